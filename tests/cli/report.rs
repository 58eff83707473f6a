//! What the page holds. How it behaves in a browser is checked by `make browser`.

use serde_json::json;

use crate::support::Scratch;

#[test]
fn the_page_has_every_part_once_there_is_a_model() {
    let scratch = Scratch::with_sample();
    let sections = || {
        scratch.run("report").succeeds().says("report.html");
        let html = scratch.read("data/report.html");
        assert!(
            html.contains("https://scp-wiki.wikidot.com/scp-90003")
                && html.contains("2 skipped: other class")
        );
        html.split("<section id=\"")
            .skip(1)
            .map(|section| section.split('"').next().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        sections(),
        "topics terms balance tags authors lengths correlations coverage articles"
    );
    scratch.run("train").succeeds();
    assert_eq!(
        sections(),
        "topics terms balance tags authors lengths correlations model coverage articles"
    );
}

#[test]
fn text_stays_text_and_one_empty_document_is_enough() {
    let scratch = Scratch::new();
    let markup = "</script><img src=x onerror=alert(1)>";
    let row = json!({"id": markup, "label": markup, "title": markup, "authors": [markup], "url": "javascript:alert(1)", "text": ""});
    scratch.pipe("report --data - --output r.html", &row.to_string()).succeeds();
    let html = scratch.read("r.html");
    assert!(
        !html.contains("<img")
            && !html.contains("javascript:")
            && html.matches("</script>").count() == 3
    );
}

#[test]
fn the_list_has_phrases_and_no_empty_columns() {
    let scratch = Scratch::new();
    scratch
        .pipe("report --data - --output r.html", "text\nThe suspension bridge is old\nA red door")
        .succeeds();
    let html = scratch.read("r.html");
    assert!(html.contains("\"suspension bridge\""));
    for absent in [">Class<", ">Rating<", "Title and", "Top tags", "Top authors"] {
        assert!(!html.contains(absent), "{absent}");
    }
}

#[test]
fn thirty_classes_of_one_size_keep_their_charts() {
    let scratch = Scratch::new();
    let row = |n: usize| format!("c{0},word{0} thing {n}\n", n % 30);
    scratch.write("t.csv", format!("label,text\n{}", (0..90).map(row).collect::<String>()));
    scratch.run("report t.csv --output r.html").succeeds();
    let html = scratch.read("r.html");
    assert!(html.contains("The 24 largest classes") && html.contains("#term=word0"));
    // Each histogram has an axis of its own.
    assert_eq!(html.matches("class=\"ticks\"").count(), 24);
}
