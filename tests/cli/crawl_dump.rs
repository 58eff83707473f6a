use serde_json::{Value, json};

use crate::server::{Reply, Server, article, page, plain_wiki};
use crate::support::Scratch;

/// What the state of `raw` records for an article.
pub fn recorded(scratch: &Scratch, raw: &str, slug: &str) -> Value {
    let state = scratch.read(&format!("{raw}/.crawl-state.jsonl"));
    let mut lines = state.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.find(|line| line["page"][0] == slug).unwrap()["page"][1]["article"].clone()
}

#[test]
fn a_whole_folder_is_read_with_the_saved_pages_in_it() {
    let scratch = Scratch::new();
    let item = |link, number| json!({"link": link, "raw_content": article("Dumped."), "scp_number": number, "creator": "deleted", "title": "SCP-7"});
    let items = json!({"a": item("nameless", 7), "b": item("a-proposal", 1), "c": item("scp-7-j", 7), "d": {"link": "scp-009"}});
    let tale = json!({"link": "173", "raw_content": page("<p>Once.</p>"), "title": "Once - SCP Foundation"});
    scratch
        .write("in/content_series-1.json", items.to_string())
        .write("in/content_2009.json", json!({"173": tale}).to_string())
        .write("in/index.json", r#"{"a": {"link": "nameless"}}"#)
        .write("in/content_index.json", r#"{"2009": "content_2009.json"}"#)
        .write("in/scp-173.html", article("Saved."));
    scratch
        .run("crawl --from in raw")
        .succeeds()
        .says("5 saved, 1 without content")
        .never_says("class");
    let of = |slug| recorded(&scratch, "raw", slug);
    let numbers = ["nameless", "a-proposal", "scp-7-j"].map(|slug| of(slug)["number"].clone());
    assert_eq!(json!(numbers), json!([7, null, null]));
    assert_eq!(
        json!([of("nameless")["authors"], of("nameless")["title"], of("173")["title"]]),
        json!([[], null, "Once"])
    );
    scratch.run("crawl --from in --page 7 --page 173 two").succeeds();
    assert_eq!(scratch.names("two"), ["nameless.txt", "scp-173.txt"]);
    scratch.run("crawl --from in/index.json none").fails(1, "content_*.json");
}

#[test]
fn the_sitemap_gives_every_page_and_a_tale_may_have_a_number_for_a_name() {
    let server = Server::start(|request| match &*request.path {
        "/sitemap.xml" => {
            let entry = |name| format!("<url><loc>https://scp-wiki.wikidot.com/{name}</loc></url>");
            let names = ["173", "scp-173", "taboo", "theme:dark", "forum/t-1", "_default"];
            Reply::ok(format!("<urlset>{}</urlset>", names.map(entry).concat()))
        }
        "/173" => Reply::ok(page("<script>WIKIREQUEST.info.pageUnixName = \"173\";</script>Once.")),
        "/taboo" => Reply::ok(article("A wood.")),
        _ => plain_wiki(request),
    });
    let scratch = Scratch::new();
    let url = &server.url;
    scratch
        .run(&format!("crawl --all --keep-html html --base-url {url} live"))
        .succeeds()
        .never_says("404");
    assert_eq!(recorded(&scratch, "live", "taboo")["number"], 4000);
    scratch.run("crawl --from html saved").succeeds();
    scratch
        .run(&format!("crawl --page /173 --page 173 --page taboo --base-url {url} named"))
        .succeeds();
    for folder in ["live", "saved", "named"] {
        assert_eq!(scratch.names(folder), ["173.txt", "scp-173.txt", "taboo.txt"]);
    }
}

#[test]
fn remarks_and_failures_take_a_few_lines() {
    let scratch = Scratch::new();
    for number in 100..120 {
        scratch.write(&format!("in/scp-{number}.html"), page("<p>No class.</p>"));
        scratch.write(&format!("in/scp-1{number}.html"), "<html>Maintenance</html>");
    }
    let done =
        scratch.run("crawl --from in").fails(1, "20 articles have no class, such as scp-100");
    assert!(done.stderr.lines().count() <= 10, "{}", done.stderr);
    scratch.run("crawl --from in -v").fails(1, "scp-119: no object class").says("scp-1119");
}

#[test]
fn the_last_version_of_a_file_has_its_class() {
    let version = |item, class| {
        format!("<p>Item #: SCP-{item}</p><p>Object Class: {class}</p><p>Description: A cup.</p>")
    };
    let scratch = Scratch::new();
    let first = version("5", "Safe");
    for (html, label) in [
        (first.clone() + &version("5", "Keter"), "KETER"),
        (first.clone() + &version("5-1", "Keter"), "SAFE"),
        (first.clone() + "<p>The original file follows.</p>" + &version("5", "Keter"), "SAFE"),
        (first.clone() + "<p>SCP-5 has been reclassified as Euclid.</p>", "EUCLID"),
        ("<div class='baseHeading euclid'>KETER</div><p>Description: A cup.</p>".into(), "EUCLID"),
    ] {
        scratch.write("scp-005.html", page(&html)).run("crawl --from scp-005.html raw").succeeds();
        assert!(scratch.read("raw/scp-005.txt").starts_with(label), "{html}");
    }
}
