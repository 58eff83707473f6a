//! Addresses and text that are not in a page's plain links and paragraphs.

use super::{crawl, crawl_case};
use crate::server::{Reply, Server};
use crate::support::Scratch;

#[test]
fn a_link_element_leads_to_the_next_page() {
    let (scratch, _server) = crawl_case("crawl-link-next");
    assert!(scratch.read("out/p2.txt").contains("We lifted the onions."));
}

#[test]
fn the_link_header_leads_to_both_neighbours_and_other_relations_to_nothing() {
    let server = Server::start(|request| match &*request.path {
        "/3" => Reply::with(
            200,
            "Link: </4>; rel=\"next\", </2>; rel=prev, </x>; rel=preload\r\n",
            "Three",
        ),
        "/2" => Reply::ok("<link rel=prev href=1><link rel=alternate href=x>Two"),
        "/1" | "/4" => Reply::ok(format!("Page {}", request.path)),
        _ => Reply::status(404),
    });
    crawl(&Scratch::new(), &server, "/3").succeeds().says("4 saved");
    assert_eq!(server.paths(0, "/"), ["/1", "/2", "/3", "/4", "/robots.txt"]);
}

#[test]
fn the_canonical_address_of_a_link_header_gets_the_file() {
    const TEXT: &str = "<p>The ferry leaves the harbour at noon on each day of the week.";
    let server = Server::start(|request| match &*request.path {
        "/" => Reply::ok("<p>Home</p><a href=/copy></a>"),
        "/copy" => {
            Reply::with(200, "Link: </ferry>; rel=\"canonical\"\r\n", format!("{TEXT} Print it."))
        }
        "/ferry" => Reply::ok(TEXT),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/").succeeds().says("1 duplicate");
    assert_eq!(scratch.names("out"), ["ferry.txt", "index.txt"]);
}

#[test]
fn a_query_is_sent_in_the_encoding_of_its_page() {
    let case = Scratch::with_case("crawl-query-charset").files("")["index.html"].clone();
    let pages: [(&str, &[u8], &str); 7] = [
        ("", &case, "/?w=%EA%EE%F2"),
        (
            "; charset=koi8-r",
            b"<p>Go<a href='/\xcb?w=\xcb&x=%D0%BA'></a>",
            "/%D0%BA?w=%CB&x=%D0%BA",
        ),
        ("", b"<meta charset=shift_jis><p>Go<a href='/?w=\x94\x4c'></a>", "/?w=%94L"),
        (
            "",
            b"<meta charset=windows-1251><p>Go<a href='/?w=&#1082;&#29483;'></a>",
            "/?w=%EA%26%2329483%3B",
        ),
        ("", b"<meta charset=latin1><meta http-equiv=refresh content='0;/?w=\xe9'>", "/?w=%E9"),
        ("; charset=latin1", "\u{feff}<p>Go<a href='/?w=é'></a>".as_bytes(), "/?w=%C3%A9"),
        ("", "<p>Go<a href='/?w=é'></a>".as_bytes(), "/?w=%C3%A9"),
    ];
    for (charset, page, wanted) in pages {
        let page = page.to_vec();
        let server = Server::start(move |request| match &*request.path {
            "/" => Reply::typed(&format!("text/html{charset}"), &page),
            _ => Reply::ok("Found"),
        });
        crawl(&Scratch::new(), &server, "/").succeeds();
        assert_eq!(server.requests().last().unwrap().path, wanted);
    }
}

#[test]
fn a_declared_shadow_root_needs_no_browser() {
    let scratch = Scratch::with_case("crawl-render-shadow");
    crawl(&scratch, &Server::with_pages(&[("/", &scratch.read("declared.html"))]), "/").succeeds();
    assert_eq!(
        scratch.read("out/index.txt"),
        "Declared shadow text about the ferry.\nThe ferry crossed the grey water and nobody spoke.\n"
    );
}
