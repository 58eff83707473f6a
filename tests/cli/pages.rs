//! Every crawled page can be found and read, whether or not it is in the dataset.

use serde_json::{Value, json};

use crate::support::{Scratch, pluck};

fn article(class: &str, description: &str) -> String {
    format!(
        "<p><strong>Object Class:</strong> {class}</p>\
         <p><strong>Special Containment Procedures:</strong> Keep it in a locker.</p>\
         <p><strong>Description:</strong> {description}</p>"
    )
}

fn item(link: &str, number: Option<u32>, title: &str, tag: &str, content: &str) -> (String, Value) {
    let html = format!("<html><body><div id=\"page-content\">{content}</div></body></html>");
    let item = json!({"link": link, "scp_number": number, "title": title, "creator": "Writer A",
        "rating": 12, "tags": [tag], "raw_content": html});
    (link.into(), item)
}

fn crawled(items: impl IntoIterator<Item = (String, Value)>) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("content.json", Value::Object(items.into_iter().collect()).to_string());
    scratch.run("crawl --from content.json").succeeds();
    scratch
}

fn tale() -> (String, Value) {
    let text = r#"<p>A night guard met <a href="/scp-173">the statue</a> and <a href="/taboo">trees</a>.</p>"#;
    item("173", None, "Night Shift - SCP Foundation", "tale", text)
}

fn wiki() -> Scratch {
    let engine = r#"A buried engine, unlike <a href="/scp-173">SCP-173</a>."#;
    let scratch = crawled([
        item("scp-173", Some(173), "SCP-173", "euclid", &article("Euclid", "A painted statue.")),
        item("scp-174", Some(174), "SCP-174", "safe", &article("Safe", "A wooden puppet.")),
        item("scp-2000", Some(2000), "SCP-2000", "thaumiel", &article("Thaumiel", engine)),
        item("taboo", Some(4000), "Taboo", "keter", "<p>A forest without a name.</p>"),
        tale(),
    ]);
    scratch.run("process").succeeds().says("5 pages");
    scratch
}

fn show(scratch: &Scratch, id: &str) -> Value {
    scratch.run(&format!("show --format jsonl {id}")).rows().remove(0)
}

fn hits(scratch: &Scratch, arguments: &str) -> Value {
    scratch.run(&format!("search --format jsonl {arguments}")).rows().remove(0)["hits"].take()
}

#[test]
fn search_finds_pages_outside_the_dataset_and_credits_them() {
    let scratch = wiki();
    assert_eq!(pluck(&scratch.json("data/processed/data.json"), "Id"), ["scp-173", "scp-174"]);
    let hit = hits(&scratch, "buried engine")[0].take();
    assert_eq!(
        ["id", "label", "url", "authors", "rating", "tags"]
            .map(|field| hit[field].to_string())
            .join(" "),
        r#""scp-2000" "THAUMIEL" "https://scp-wiki.wikidot.com/scp-2000" ["Writer A"] 12 ["thaumiel"]"#
    );
    assert_eq!(pluck(&hits(&scratch, "--top 1 SCP-4000"), "id"), ["scp-4000"]);
    assert_eq!(pluck(&hits(&scratch, "guard"), "id"), ["173"]);
    let table = scratch.run("search puppet").succeeds().stdout;
    assert!(table.contains("https://scp-wiki.wikidot.com/scp-174  by Writer A"), "{table}");
    let csv = scratch.run("search puppet --format csv").succeeds().stdout;
    let header = "query,rank,id,score,title,label,snippet,url,authors,rating,tags,date,page,heading,line,meta\n";
    assert!(csv.starts_with(header));
    // A field of the dataset is still searched there.
    assert_eq!(pluck(&hits(&scratch, "--text-field Procedures locker"), "id").len(), 2);
}

#[test]
fn a_page_is_shown_with_its_links_in_both_directions() {
    let scratch = wiki();
    assert_eq!(
        show(&scratch, "173"),
        json!({"id": "173", "title": "Night Shift", "label": null, "url": "https://scp-wiki.wikidot.com/173",
        "authors": ["Writer A"], "rating": 12, "tags": ["tale"], "links": ["scp-173", "scp-4000"],
        "linked_from": [], "text": "A night guard met the statue and trees.",
        "date": null, "meta": {}, "structure": [
            {"kind": "paragraph", "start": 0, "end": 39},
            {"kind": "link", "start": 18, "end": 28, "target": "scp-173"},
            {"kind": "link", "start": 33, "end": 38, "target": "taboo"},
        ]})
    );
    scratch.run("show 173").succeeds().says("the article with that number is scp-173");
    assert_eq!(show(&scratch, "SCP-173")["linked_from"], json!(["scp-2000", "173"]));
    for name in ["4000", "taboo", "https://scp-wiki.wikidot.com/taboo"] {
        assert_eq!(show(&scratch, name)["id"], "scp-4000");
    }
    // `show` adds the paragraphs and the headings of sections to the structure.
    let without_structure = |lines: String| {
        Vec::from_iter(
            lines.lines().map(|line| line.split_once(r#","structure""#).unwrap().0.to_owned()),
        )
    };
    let all = scratch.run("show --all --format jsonl").succeeds().stdout;
    assert_eq!(
        without_structure(all),
        without_structure(scratch.read("data/processed/pages.jsonl"))
    );
    assert_eq!(
        scratch.run("show 2000").succeeds().stdout,
        "scp-2000\nClass    THAUMIEL\nAuthors  Writer A\nRating   12\nTags     thaumiel\n\
         series   3\nnumber   2000\n\
         Address  https://scp-wiki.wikidot.com/scp-2000\n\nSpecial Containment Procedures\n\n\
         Keep it in a locker.\n\nDescription\n\nA buried engine, unlike SCP-173.\n\nLinks to\nscp-173\n"
    );
    let stats = scratch.run("stats data/processed --format jsonl").rows().remove(0);
    assert_eq!(stats["most_linked"][0], json!({"id": "scp-173", "title": null, "count": 2}));
    assert_eq!(stats["documents"], 2);
}

#[test]
fn any_page_has_keywords_but_a_number_means_the_article_of_the_dataset() {
    let scratch = wiki();
    let rows = scratch.run("keywords --format jsonl 173 2000 taboo").rows();
    assert_eq!(pluck(&Value::from(rows.clone()), "id"), ["scp-173", "scp-2000", "scp-4000"]);
    assert!(pluck(&rows[1]["keywords"], "term").contains(&"desc__engine"));
    let done = scratch.run("keywords 174").succeeds().says("--phrases");
    assert!(done.stdout.contains("puppet  description") && !done.stdout.contains("desc__"));
    scratch.run("keywords 9").fails(1, "it was not crawled");
}

#[test]
fn tales_alone_can_be_searched() {
    let scratch = crawled([tale()]);
    scratch.run("process --to csv,parquet").succeeds().says("data.json is empty");
    assert_eq!(scratch.json("data/processed/data.json"), json!([]));
    assert_eq!(pluck(&hits(&scratch, "guard"), "id"), ["173"]);
}

#[test]
fn a_folder_without_our_pages_is_searched_by_its_dataset() {
    let scratch = wiki();
    scratch.write("data/processed/pages.jsonl", "{\"id\":\"mine\",\"text\":\"puppet\"}\n");
    assert_eq!(pluck(&hits(&scratch, "puppet"), "id"), ["scp-174"]);
    assert_eq!(show(&scratch, "174")["text"], "Keep it in a locker.\nA wooden puppet.");
    scratch.run("process").fails(1, "pages.jsonl");
}

#[test]
fn any_document_is_shown_and_its_text_stays_text() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "text,label\n\"one\u{1b}[2J\n  two\",x\nthree,y\n");
    scratch
        .write("a.html", "<html><body><p>A <b>bold</b> line</p><script>x()</script></body></html>");
    let shown = scratch.run("show --data a.csv 1").succeeds().stdout;
    assert_eq!(shown, "1\nLabel    x\n\none\\u{1b}[2J\n  two\n");
    assert_eq!(show(&scratch, "--data a.csv 2")["text"], "three");
    assert_eq!(show(&scratch, "--file a.html")["text"], "A bold line\n");
    scratch.run("show --data a.csv 3").fails(1, "no document");
}

#[test]
fn the_database_answers_the_queries_of_the_manual() {
    let scratch = wiki();
    scratch.run("process --to sqlite").succeeds();
    let database = rusqlite::Connection::open(scratch.path("data/processed/data.sqlite")).unwrap();
    let first_column = |query: &str| -> Vec<String> {
        let mut statement = database.prepare(query).unwrap();
        statement.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect()
    };
    assert_eq!(first_column("PRAGMA integrity_check"), ["ok"]);
    let manual = include_str!("../../docs/formats.md");
    let (queries, _) = manual.split_once("```sql").unwrap().1.split_once("```").unwrap();
    let answers: Vec<_> = queries.trim().split_terminator(';').map(first_column).collect();
    assert_eq!(answers, [vec!["173", "scp-173"], vec!["Writer A"], vec!["173", "scp-2000"]]);
}

#[test]
fn every_command_takes_its_corpus_as_data() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "text\nred door\nblue kettle\n");
    scratch.run("tfidf --data a.csv out").succeeds();
    scratch.run("tfidf a.csv same").succeeds();
    assert_eq!(scratch.files("out"), scratch.files("same"));
    scratch.run("tfidf --data a.csv a.csv out").fails(2, "cannot be used with");
    scratch.run("report a.csv --output a.html").succeeds();
    let stats = scratch.run("stats a.csv").succeeds().stdout;
    assert!(stats.contains("Characters in the text") && !stats.contains("Correlations"), "{stats}");
}

#[test]
fn many_skipped_pages_are_summed_up() {
    let scratch = Scratch::new();
    scratch.write("raw/scp-002.txt", "SAFE\nContainment Procedures: Lock it.\nDescription: A cup.");
    for number in 10..50 {
        scratch.write(&format!("raw/scp-0{number}.txt"), "THAUMIEL\nA note.");
    }
    let done = scratch
        .run("process raw out")
        .succeeds()
        .says("out/skipped.csv: 40 skipped (40 other class)");
    assert_eq!(done.stderr.lines().count(), 3);
    assert_eq!(show(&scratch, "--data out 49")["text"], "A note.");
}
