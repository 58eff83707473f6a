//! One file for each page, whatever its address.

use crate::crawl_site::crawl;
use crate::server::{Reply, Server};
use crate::support::Scratch;

const BEES: &str = "<p>Bees swarm in May, when the old queen leaves the hive.</p>";

fn links(paths: &[&str]) -> String {
    paths
        .iter()
        .fold("<p>Home</p>".to_owned(), |html, path| html + &format!("<a href='{path}'></a>"))
}

fn canonical(path: &str, html: &str) -> String {
    format!("<link rel=canonical href='{path}'>{html}")
}

#[test]
fn tracking_parameters_cost_no_request_and_the_index_page_no_file() {
    let scratch = Scratch::new();
    let server = Server::for_case("crawl-duplicates");
    crawl(&scratch, &server, "/").succeeds().says("2 saved, 1 duplicate");
    assert_eq!(scratch.names("out"), ["bees.txt", "index.txt"]);
    assert_eq!(server.paths(0, "/bees"), ["/bees.html"]);
}

#[test]
fn a_canonical_link_is_believed_only_if_the_texts_agree() {
    let server = Server::with_pages(&[
        ("/", &links(&["/print/bees", "/wasps", "/ants", "/moths"])),
        ("/print/bees", &canonical("/bees", &format!("{BEES}<p>Printed today.</p>"))),
        ("/bees", BEES),
        ("/wasps", &canonical("/", "<p>Wasps nest in June.</p>")),
        ("/ants", &canonical("/bees", "<p>Ants fly in July.</p>")),
        ("/moths", &canonical("/gone", "<p>Moths come at night.</p>")),
    ]);
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/ --depth 1").succeeds();
    assert_eq!(
        scratch.names("out"),
        ["ants.txt", "bees.txt", "index.txt", "moths.txt", "wasps.txt"]
    );
    assert!(!scratch.read("out/bees.txt").contains("Printed"));
}

#[test]
fn a_crawl_in_steps_ends_with_the_same_files() {
    let server = Server::start(|request| match &*request.path {
        "/" => Reply::ok(links(&[
            "/old",
            "/a/b",
            "/a-b",
            "/copy",
            "/c;jsessionid=1",
            "/c/",
            "/v",
            "/d",
        ])),
        "/old" => Reply::redirect("/a/b"),
        "/a/b" | "/copy" => Reply::ok("<p>First</p>"),
        "/a-b" => Reply::ok("<p>Second</p>"),
        "/c" => Reply::ok(BEES),
        "/c/" => Reply::ok(format!("{BEES}<p>Visitor 17</p>")),
        "/v" => Reply::ok(canonical("/d", "<p>Third</p>")),
        "/d" => Reply::ok("<p>Third</p>"),
        _ => Reply::status(404),
    });
    let whole = Scratch::new();
    let steps = Scratch::new();
    crawl(&whole, &server, "/").succeeds().says("5 saved");
    assert_eq!(whole.read("out/a-b.txt"), "First\n");
    assert_eq!(whole.read("out/d.txt"), "Third\n");
    for limit in 1..=6 {
        crawl(&steps, &server, &format!("/ --max-pages {limit}")).succeeds();
        assert_eq!(steps.names("out").len(), limit.min(5));
    }
    assert!(steps.files("out") == whole.files("out"));
    let before = server.requests().len();
    crawl(&steps, &server, "/").succeeds().says("5 already there");
    assert_eq!(server.requests().len(), before);
    crawl(&steps, &server, "/ --refresh").succeeds();
    assert!(steps.files("out") == whole.files("out"));
}

#[test]
fn a_refresh_follows_pages_that_move_or_come_apart() {
    let server = Server::start(|request| match (&*request.path, request.repeat) {
        ("/", _) => Reply::ok(links(&["/a", "/b", "/old", "/private"])),
        ("/a", _) | ("/b", 0) => Reply::ok("<p>Coming soon</p>"),
        ("/b", _) => Reply::ok("<p>Here at last</p>"),
        ("/old", 0) | ("/new", _) => Reply::ok(BEES),
        ("/old", _) => Reply::redirect("/new"),
        ("/private", 0) => Reply::ok("<p>Minutes</p>"),
        ("/private", _) => Reply::redirect("/login"),
        ("/login", _) => Reply::ok("<p>Who are you?</p>"),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/").succeeds().says("4 saved, 1 duplicate");
    crawl(&scratch, &server, "/ --refresh").succeeds();
    assert_eq!(
        scratch.names("out"),
        ["a.txt", "b.txt", "index.txt", "login.txt", "old.txt", "private.txt"]
    );
    assert_eq!(scratch.read("out/private.txt"), "Minutes\n");
}
