use crate::server::{Reply, Server};
use crate::support::{Scratch, pluck};

fn site(elsewhere: String) -> Server {
    Server::start(move |request| match &*request.path {
        "/" => Reply::ok(format!(
            "<nav>Menu</nav><p>Home</p><a href='a#top'></a><a href='/alias'></a><a href='/..%2f..%2fout?x=/../y'></a>\
             <a href='{elsewhere}/'></a><a href='/away'></a><a href='/logo.png'></a><a href='mailto:a@localhost'></a>"
        )),
        "/a" => Reply::ok(
            "<h1>Title</h1><article>Lighthouse</article><a href='/b'></a><a href='/'></a>",
        ),
        "/b" => Reply::ok("<article>Deep</article>"),
        "/alias" => Reply::redirect("/a"),
        "/away" => Reply::redirect(&elsewhere),
        "/robots.txt" => Reply::status(404),
        _ => Reply::ok("<p>Odd</p>"),
    })
}

#[test]
fn links_are_followed_within_the_site_into_a_flat_corpus() {
    let other = Server::start(|_| Reply::ok("Elsewhere"));
    let (scratch, server) = (Scratch::new(), site(other.url.clone()));
    scratch
        .run(&format!("crawl --start {} --depth 1 deep/pages", server.url))
        .succeeds()
        .says("3 saved");
    let names = scratch.names("deep");
    assert!(
        names.iter().all(|name| name.starts_with("pages/") && name.matches('/').count() == 1),
        "{names:?}"
    );
    assert_eq!(
        (scratch.read("deep/pages/index.txt"), scratch.read("deep/pages/a.txt")),
        ("Home\n".into(), "Title\nLighthouse\n".into())
    );
    assert!(other.requests().is_empty() && server.paths(0, "/logo").is_empty());
    assert_eq!(
        pluck(
            &scratch.run("keywords a --data deep/pages --format jsonl").rows()[0]["keywords"],
            "term"
        ),
        ["lighthouse", "title"]
    );

    let before = server.requests().len();
    scratch.run(&format!("crawl --start {} --depth 2 deep/pages", server.url)).succeeds();
    assert_eq!(server.paths(before, "/"), ["/b", "/robots.txt"]);
}

#[test]
fn a_selector_and_a_page_limit_narrow_it() {
    let (scratch, server) = (Scratch::new(), site("/b".into()));
    scratch
        .run(&format!("crawl --start {} --selector article --max-pages 1 pages", server.url))
        .succeeds();
    assert_eq!(scratch.names("pages"), ["a.txt"]);
    assert_eq!(scratch.read("pages/a.txt"), "Lighthouse\n");
    scratch
        .run(&format!("crawl --start {} --selector [ pages", server.url))
        .fails(2, "not a CSS selector");
}
