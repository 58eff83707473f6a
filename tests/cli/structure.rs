//! Pages, headings and lines stand beside the text, and hits and `show` use them.

use serde_json::{Value, json};

use crate::office::{docx, open_document, paragraph};
use crate::support::{Scratch, zip};

/// Each part of the one document as its kind and its text.
fn parts(shown: &Value) -> Vec<String> {
    let text: Vec<_> = shown["text"].as_str().unwrap().chars().collect();
    let part = |span: &Value| {
        let [start, end] = ["start", "end"].map(|key| span[key].as_u64().unwrap() as usize);
        format!(
            "{}: {}",
            span["kind"].as_str().unwrap(),
            String::from_iter(&text[start..end]).trim()
        )
    };
    shown["structure"].as_array().unwrap().iter().map(part).collect()
}

fn parts_of_file(name: &str, bytes: impl AsRef<[u8]>) -> Vec<String> {
    parts(
        &Scratch::new()
            .write(name, bytes)
            .run(&format!("show --format jsonl --file {name}"))
            .rows()[0],
    )
}

/// The page, the heading and the line of the best hit.
fn place(scratch: &Scratch, arguments: &str) -> Value {
    let hit = &scratch.run(&format!("search --format jsonl {arguments}")).rows()[0]["hits"][0];
    json!([hit["page"], hit["heading"], hit["line"]])
}

#[test]
fn every_format_gives_the_same_parts() {
    let expected =
        ["heading: Thé", "paragraph: Boil it.", "quotation: Hot.", "code: pour", "table: a\nb"];
    assert_eq!(
        parts_of_file(
            "a.md",
            "## Thé\nBoil it. https://a.example\n> Hot.\n\n\tpour\n\n|a|\n|-|\n|b|"
        ),
        expected
    );
    let html = "<h2>Thé</h2><p>Boil it.<blockquote><p>Hot.</blockquote><pre>pour</pre><table><tr><td>a<tr><td>b</table>";
    assert_eq!(parts_of_file("a.html", html), expected);

    let styled = |style: &str, text: &str| {
        paragraph(text)
            .replace("<w:r>", &format!("<w:pPr><w:pStyle w:val='{style}'/></w:pPr><w:r>"))
    };
    let table = format!("<w:tbl>{}{}</w:tbl>", paragraph("a"), paragraph("b"));
    let body = [
        styled("Titre2", "Thé"),
        paragraph("Boil it."),
        styled("Quote", "Hot."),
        styled("SourceCode", "pour"),
        table,
    ];
    let styles =
        b"<w:styles><w:style w:styleId='Titre2'><w:name w:val='heading 2'/></w:style></w:styles>";
    assert_eq!(
        parts_of_file("a.docx", docx(&body.concat(), &[("styles", "s.xml", styles)])),
        expected
    );

    let content = "<o><t:h>Thé</t:h><t:p>Boil it.</t:p><t:p t:style-name='Quotations'>Hot.</t:p>\
        <t:p t:style-name='Preformatted_20_Text'>pour</t:p><t:table><t:p>a</t:p><t:p>b</t:p></t:table></o>";
    assert_eq!(parts_of_file("a.odt", open_document("text", content, &[])), expected);
}

#[test]
fn a_hit_has_the_line_of_its_file_and_a_path_that_opens() {
    let scratch = Scratch::new();
    let filler = "Some more words.\n".repeat(200);
    let note = format!(
        "---\ntitle: Shed\n---\n# Tools\n\n```\nls\n```\n{{% a\nb %}}\n## Paint\n\n{filler}A *red* ladder.\n"
    );
    scratch
        .write("n/sub/shed.md", &note)
        .write("n/log.txt", format!("{filler}\x0c> old\nA green kettle.\n"));
    let line = note.lines().count();
    assert_eq!(place(&scratch, "ladder --data n"), json!([null, "Paint", line]));
    assert_eq!(place(&scratch, "kettle --data n"), json!([2, null, 202]));
    assert_eq!(place(&scratch, "kettle --data n --drop quotes"), json!([2, null, 202]));
    let table = scratch.run("search ladder --data n").succeeds().stdout.replace('\\', "/");
    assert!(table.contains(&format!("n/sub/shed.md:{line} · Paint")), "{table}");

    scratch.write("n.zip", zip(&[("a.txt", "ladder"), ("b.txt", "door")]));
    assert!(scratch.run("search ladder --data n.zip").stdout.contains("n.zip (a.txt) · line 1"));
    scratch.write("t.csv", "text,path\nladder,a.txt\n");
    assert_eq!(place(&scratch, "ladder --data t.csv"), json!([null, null, null]));
    assert!(!scratch.run("search ladder --data t.csv").stdout.contains("a.txt"));
}

#[test]
fn a_slide_has_its_number_and_only_its_own_title() {
    let titled = format!(
        "<p:sp><p:ph type='title'/>{}</p:sp>{}",
        paragraph("Tides"),
        paragraph("high water")
    );
    let slides = zip(&[
        ("ppt/presentation.xml", "<p:presentation/>"),
        ("ppt/slides/slide1.xml", &titled),
        ("ppt/slides/slide2.xml", &paragraph("low sand")),
    ]);
    let scratch = Scratch::new();
    scratch.write("a.pptx", slides);
    assert_eq!(place(&scratch, "water --data a.pptx"), json!([1, "Tides", null]));
    assert_eq!(place(&scratch, "sand --data a.pptx"), json!([2, null, null]));
    assert!(scratch.run("search sand --data a.pptx").stdout.contains("a.pptx · slide 2"));
    assert!(scratch.run("show --file a.pptx").stdout.contains("── slide 2 ──"));
}

fn with_article() -> Scratch {
    let html = "<div id='page-content'><p><strong>Object Class:</strong> Safe\
        <p><strong>Special Containment Procedures:</strong> Use a locker.\
        <p><strong>Description:</strong> A cup<sup class='footnoteref'><a class='footnoteref'>1</a></sup> like <a href='/scp-2'>the other</a>.\
        <p><strong>Addendum 1:</strong> Interview\
        <blockquote><p>Ann: Is it warm?<br>Cup: Scalding.</p></blockquote>\
        <div class='footnotes-footer'><div class='footnote-footer'><a>1</a>. Made of tin.</div></div></div>";
    let scratch = Scratch::new();
    scratch
        .write("content.json", json!({"a": {"link": "scp-100", "raw_content": html}}).to_string());
    scratch.run("crawl --from content.json").succeeds();
    scratch.run("process").succeeds();
    scratch
}

#[test]
fn an_article_has_its_addenda_logs_footnotes_and_links() {
    let scratch = with_article();
    let shown = scratch.run("show 100").succeeds().stdout;
    let expected = "Description\n\nA cup[1] like the other (→ scp-2).\n\nAddendum 1: Interview\n\n│ Ann: Is it warm?\n│ Cup: Scalding.\n\n[1] Made of tin.";
    assert!(shown.contains(expected), "{shown}");
    // The index has the description first, in either table.
    for (data, procedures) in
        [("pages.jsonl", "Special Containment Procedures"), ("data.json", "Procedures")]
    {
        for (word, heading) in
            [("locker", procedures), ("like", "Description"), ("scalding", "Addendum 1: Interview")]
        {
            assert_eq!(
                place(&scratch, &format!("{word} --data data/processed/{data}"))[1],
                heading,
                "{data}"
            );
        }
    }
}

#[test]
fn an_edited_raw_file_keeps_its_headings_and_loses_its_old_marks() {
    let scratch = with_article();
    scratch.write(
        "data/raw/scp-100.txt",
        scratch.read("data/raw/scp-100.txt").replace("Use a", "Always use a"),
    );
    scratch.run("process").succeeds();
    let parts = parts(&scratch.show("data/processed").rows()[0]);
    assert!(parts.contains(&"heading: Addendum 1: Interview".into()));
    assert!(parts.iter().all(|part| part.starts_with("heading") || part.starts_with("paragraph")));
}
