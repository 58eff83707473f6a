use serde_json::json;

use crate::server::{Reply, Server, article, page, plain_wiki};
use crate::support::Scratch;

#[test]
fn pages_become_raw_files_and_one_bad_page_stops_nothing() {
    let server = Server::start(|request| match &*request.path {
        "/scp-998" => Reply::status(404),
        "/scp-999" => Reply::status(403),
        "/scp-1000" => Reply::ok("<html>Maintenance</html>"),
        "/scp-series-2" => Reply::ok(page("<li><a href='/scp-1001'>SCP-1001</a> - A Title</li>")),
        _ => plain_wiki(request),
    });
    let scratch = Scratch::new();
    let done = scratch
        .run(&format!("crawl --lower 997 --upper 1001 --max_workers 2 --base-url {}", server.url));
    done.fails(1, "2 saved, 1 not found (404), 2 failed").says("scp-999: the server answered 403");
    assert_eq!(scratch.names("data/raw"), ["scp-1001.txt", "scp-997.txt"]);
    assert_eq!(
        scratch.read("data/raw/scp-997.txt"),
        "SAFE\nSpecial Containment Procedures: Lock it.\nDescription: Number 997.\n"
    );
    assert_eq!(server.paths(0, "/scp-999").len(), 1, "a refusal is not retried");
    scratch.run("process").succeeds();
    assert_eq!(scratch.json("data/processed/data.json")[1]["Title"], "A Title");
}

#[test]
fn gates_offsets_and_frames_are_followed_and_kept_html_gives_the_same_offline() {
    let server = Server::start(|request| match &*request.path {
        "/scp-002" => Reply::ok(page(
            "<div id='u-adult-warning'>18+? <a href='/adult:scp-002/noredirect/true'>Yes</a></div>",
        )),
        "/adult:scp-002/noredirect/true" => Reply::ok(article("Gated.")),
        "/scp-173-j" => Reply::ok(article(
            "One.</p><iframe class='html-block-iframe' src='/scp-173-j/html/a'></iframe><p><a href='/scp-173-j/offset/1'>Three.</a>",
        )),
        "/scp-173-j/html/a" => Reply::ok("<style>p{}</style><p>Two.</p>"),
        "/scp-173-j/offset/1" => Reply::ok(page("<a href='/scp-173-j/offset/1'>Four.</a>")),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    scratch
        .run(&format!(
            "crawl --page 2 --page SCP-173-J --keep-html html --base-url {} live",
            server.url
        ))
        .succeeds();
    assert!(scratch.read("live/scp-002.txt").ends_with("Description: Gated.\n"));
    assert!(
        scratch.read("live/scp-173-j.txt").ends_with("Description: One.\nTwo.\nThree.\nFour.\n")
    );
    scratch.run("crawl --from html offline").succeeds();
    for name in ["scp-002.txt", "scp-173-j.txt"] {
        assert_eq!(scratch.files("offline")[name], scratch.files("live")[name]);
    }
    scratch.run("crawl --from html --upper 100 bounded").succeeds();
    assert_eq!(scratch.names("bounded"), ["scp-002.txt"]);
}

#[test]
fn the_dump_is_imported_with_its_metadata() {
    let item = |link| json!({"link": link, "raw_content": article("Dumped."), "tags": ["keter"], "rating": 7, "creator": "writer", "title": "SCP-005"});
    let scratch = Scratch::new();
    scratch.write(
        "dump.json",
        json!({"SCP-005": item("scp-005"), "Bad": item("../escape")}).to_string(),
    );
    scratch
        .run("crawl --from dump.json")
        .fails(1, "1 saved, 1 failed")
        .says("its tag KETER is used");
    scratch.run("process").succeeds();
    let row = &scratch.json("data/processed/data.json")[0];
    let fields =
        ["Label", "Article_Class", "Authors", "Rating", "Title", "Url"].map(|field| &row[field]);
    assert_eq!(
        json!(fields),
        json!(["KETER", "SAFE", ["writer"], 7, null, "https://scp-wiki.wikidot.com/scp-005"])
    );
    scratch.run("crawl --from dump.json --page 5 --class-from article").succeeds();
    assert!(scratch.read("data/raw/scp-005.txt").starts_with("SAFE\n"));
}

#[test]
fn pages_past_a_limit_are_refused_and_the_rest_go_on() {
    let server = Server::start(|request| match &*request.path {
        "/scp-002" => Reply::with(
            200,
            "Content-Encoding: gzip\r\n",
            crate::support::gzip(&vec![b' '; 17 << 20]),
        ),
        "/scp-003" => Reply::ok(page(&"<div>".repeat(2000))),
        "/scp-004" => Reply::redirect("/scp-004"),
        _ => plain_wiki(request),
    });
    let done = Scratch::new().run(&format!("crawl --upper 5 --base-url {}", server.url));
    done.fails(1, "1 saved, 3 failed").says("16 MiB").says("1,024 levels").says("10 redirects");
    assert_eq!(server.paths(0, "/scp-004").len(), 11);
}

#[test]
fn bad_usage_is_refused_before_anything_is_fetched() {
    let scratch = Scratch::new();
    let server = Server::start(plain_wiki);
    for (flags, words) in [
        ("--lower 9 --upper 3", "--lower 9 is above --upper 3"),
        ("--max-workers 257", "1..=256"),
        ("--page ../etc", "not a page name"),
        ("--header nonsense", "expected a header"),
        ("--delay nan", "expected seconds"),
    ] {
        scratch.run(&format!("crawl --base-url {} {flags}", server.url)).fails(2, words);
    }
    assert!(server.requests().is_empty() && scratch.files("").is_empty());
}
