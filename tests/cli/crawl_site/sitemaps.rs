//! Crawling the pages that a sitemap lists.

use super::crawl;
use crate::server::{Reply, Request, Server};
use crate::support::{Scratch, gzip};

fn site_of(request: &Request) -> String {
    let host = request.head.lines().find_map(|line| line.strip_prefix("host: "));
    format!("http://{}", host.unwrap())
}

fn nursery() -> Server {
    let case = Scratch::with_case("crawl-sitemap");
    Server::start(move |request| match &*request.path {
        "/sitemap.xml" => {
            Reply::typed("text/xml", case.read("sitemap.in").replace("SITE", &site_of(request)))
        }
        "/" => Reply::ok(case.read("site/index.html")),
        "/a.html" | "/b.html" => Reply::ok(case.read(&format!("site{}", request.path))),
        _ => Reply::status(404),
    })
}

/// robots.txt names an index of a gzipped sitemap and one in plain text.
fn indexed() -> Server {
    Server::start(|request| {
        let site = site_of(request);
        let list = |root: &str, entry: &str, paths: &[&str]| {
            let entries =
                paths.iter().map(|path| format!("<{entry}><loc>{site}{path}</loc></{entry}>"));
            format!("<{root}>{}</{root}>", entries.collect::<String>())
        };
        match &*request.path {
            "/robots.txt" => {
                Reply::ok(format!("User-agent: *\nDisallow: /closed\nSitemap: {site}/map"))
            }
            "/map" => Reply::typed(
                "application/xml",
                list("sitemapindex", "sitemap", &["/1.xml.gz", "/map", "/2.txt"]),
            ),
            "/1.xml.gz" => {
                let xml = list("urlset", "url", &["/docs/a", "/closed", "/logo.png"]);
                Reply::typed("application/octet-stream", gzip(xml.as_bytes()))
            }
            "/2.txt" => Reply::typed("text/plain", format!("{site}/b\nhttp://127.0.0.1:1/c\n")),
            "/cut.xml" => Reply::typed("text/xml", "<urlset><url>"),
            "/empty.xml" => Reply::typed("text/xml", "<urlset/>"),
            path => Reply::ok(format!("<p>Page {path}")),
        }
    })
}

#[test]
fn the_listed_pages_are_saved_from_a_sitemap_as_the_start_or_with_the_flag() {
    let server = nursery();
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/sitemap.xml --depth 0").succeeds().says("2 saved");
    assert_eq!(scratch.names("out"), ["a.txt", "b.txt"]);
    crawl(&scratch, &server, "/ --sitemap").succeeds().says("1 saved, 2 already there");
}

#[test]
fn otherwise_a_note_names_the_sitemap_without_a_request_for_it() {
    for (server, path) in [(nursery(), "/sitemap.xml"), (indexed(), "/map")] {
        let done = crawl(&Scratch::new(), &server, "/").succeeds();
        done.says(&format!("{}{path}", server.url)).says("--sitemap");
        assert_eq!(server.paths(0, "/"), ["/", "/robots.txt"]);
    }
}

#[test]
fn an_index_is_followed_under_the_rules_of_the_crawl() {
    for (start, names, paths) in [
        ("/map", "b.txt docs-a.txt", "/1.xml.gz /2.txt /b /docs/a /map /robots.txt"),
        ("/map --sitemap", "b.txt docs-a.txt", "/1.xml.gz /2.txt /b /docs/a /map /robots.txt"),
        ("/1.xml.gz", "docs-a.txt", "/1.xml.gz /docs/a /robots.txt"),
        ("/map --max-pages 1", "docs-a.txt", "/1.xml.gz /docs/a /map /robots.txt"),
        (
            "/docs/ --sitemap --no-parent",
            "docs-a.txt docs.txt",
            "/1.xml.gz /2.txt /docs/ /docs/a /map /robots.txt",
        ),
    ] {
        let server = indexed();
        let scratch = Scratch::new();
        crawl(&scratch, &server, start).succeeds();
        assert_eq!(scratch.names("out").join(" "), names, "{start}");
        assert_eq!(server.paths(0, "/").join(" "), paths, "{start}");
    }
}

#[test]
fn what_a_sitemap_does_not_give_is_named() {
    let run = |server: &Server, start| crawl(&Scratch::new(), server, start);
    let server = indexed();
    run(&server, "/map").succeeds().says("another site").says("http://127.0.0.1:1/c");
    run(&server, "/map --max-pages 1").succeeds().says("1 of the sitemaps unread");
    run(&server, "/cut.xml").fails(1, "the sitemap is damaged");
    run(&server, "/empty.xml").fails(1, "leads to no page");
    run(&Server::with_pages(&[("/", "Home")]), "/ --sitemap")
        .succeeds()
        .says("/sitemap.xml is not read");
}
