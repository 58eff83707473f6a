mod discovery;
mod sitemaps;

use crate::server::{Reply, Server, page};
use crate::support::{Done, Scratch, pluck};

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
    let scratch = Scratch::new();
    let server = site(other.url.clone());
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
    let scratch = Scratch::new();
    let server = site("/b".into());
    scratch
        .run(&format!("crawl --start {} --selector article --max-pages 1 pages", server.url))
        .succeeds();
    assert_eq!(scratch.names("pages"), ["a.txt"]);
    assert_eq!(scratch.read("pages/a.txt"), "Lighthouse\n");
    scratch
        .run(&format!("crawl --start {} --selector [ pages", server.url))
        .fails(2, "not a CSS selector");
}

/// Crawls `server` from `start` into `out`.
pub fn crawl(scratch: &Scratch, server: &Server, start_and_flags: &str) -> Done {
    scratch.run(&format!("crawl out --start {}{start_and_flags}", server.url))
}

fn crawl_case(name: &str) -> (Scratch, Server) {
    let scratch = Scratch::new();
    let server = Server::for_case(name);
    crawl(&scratch, &server, "/").succeeds();
    (scratch, server)
}

#[test]
fn a_page_is_saved_as_its_main_text() {
    let (scratch, _) = crawl_case("crawl-boilerplate");
    assert_eq!(scratch.read("out/index.txt"), "Sharpening a scythe\nPeen the blade first.\n");
}

#[test]
fn an_id_alone_does_not_make_a_page_the_wikis() {
    let (scratch, _) = crawl_case("crawl-page-content-id");
    assert_eq!(scratch.names("out"), ["index.txt", "prices.txt", "rooms.txt"]);
    let saved = Scratch::with_case("crawl-page-content-id").run("show --file site/index.html");
    for text in [scratch.read("out/index.txt"), saved.succeeds().stdout] {
        for word in ["hostel", "terrace", "Check-in", "maps", "Credit"] {
            assert!(text.contains(word), "{word}: {text}");
        }
    }
    let wiki =
        page("<div class='page-rate-widget-box'>+5</div><p class='preview'>Soon</p><p>A tale.</p>");
    let scratch = Scratch::new();
    crawl(&scratch, &Server::with_pages(&[("/", &wiki)]), "/").succeeds();
    assert_eq!(scratch.read("out/index.txt"), "A tale.\n");
}

#[test]
fn a_hit_has_its_title_and_address_and_follows_a_change_of_title() {
    let server = Server::start(|request| match &*request.path {
        "/" => Reply::ok("<p>Birds</p><a href='птицы.html?utm_source=x'></a>"),
        "/robots.txt" => Reply::status(404),
        _ => Reply::ok(format!("<title>Cranes {}</title><p>They fly south.</p>", request.repeat)),
    });
    let scratch = Scratch::new();
    for title in ["Cranes 0", "Cranes 1"] {
        let start = server.url.replace("//", "//me:opal@");
        scratch.run(&format!("crawl out --refresh --start {start}")).succeeds();
        let hit = &scratch.run("search --data out cranes --format jsonl").rows()[0]["hits"][0];
        assert_eq!([&hit["id"], &hit["title"]], ["птицы", title]);
        assert_eq!(hit["url"], format!("{}/%D0%BF%D1%82%D0%B8%D1%86%D1%8B.html", server.url));
    }
    assert_eq!(scratch.read("out/птицы.txt"), "They fly south.\n");
}

#[test]
fn refreshes_and_frames_cost_no_depth() {
    for (case, name, word) in
        [("crawl-meta-refresh", "latest.txt", "kiln"), ("crawl-frameset", "news.txt", "chess")]
    {
        let scratch = Scratch::new();
        crawl(&scratch, &Server::for_case(case), "/ --depth 0").succeeds();
        assert!(scratch.read(&format!("out/{name}")).contains(word));
        assert!(!scratch.path("out/index.txt").exists());
    }
    let other = Server::with_pages(&[]);
    let home = format!(
        "<meta http-equiv=Refresh content='600; url=/loop'><p>Home</p><iframe src=/in></iframe><iframe src={}></iframe>",
        other.url
    );
    let server = Server::with_pages(&[
        ("/", &home),
        ("/in", "<p>Inner</p>"),
        ("/loop", "<meta http-equiv=refresh content='0; url=/back'>"),
        ("/back", "<meta http-equiv=refresh content='0; url=/loop'>"),
    ]);
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/").fails(1, "10 redirects");
    assert_eq!(scratch.names("out"), ["in.txt", "index.txt"]);
    assert!(other.requests().is_empty());
}

#[test]
fn a_start_that_leads_to_another_site_names_it() {
    let other = Server::with_pages(&[]);
    let target = format!("{}/new", other.url);
    let stub = Server::with_pages(&[(
        "/",
        &format!("<meta http-equiv=refresh content='0; url={target}'>"),
    )]);
    let moved = target.clone();
    let moved = Server::start(move |request| match &*request.path {
        "/" => Reply::redirect(&moved),
        _ => Reply::status(404),
    });
    for server in [stub, moved] {
        let scratch = Scratch::new();
        for _ in 0..2 {
            crawl(&scratch, &server, "/").fails(1, &format!("another site: {target}"));
        }
    }
    assert!(other.requests().is_empty());
}

#[test]
fn documents_are_read_and_other_files_are_not_downloaded() {
    let server = Server::start(|request| {
        match &*request.path {
        "/" => Reply::ok(
            "<p>Files</p><a href=big.ISO></a><a href=get></a><a href=guide.md></a><a href=c.pdf></a><a href=notes.txt></a>",
        ),
        // Reading this body would fail, because it is not there.
        "/get" => Reply::Bytes(
            "HTTP/1.1 200 X\r\nContent-Type: application/octet-stream\r\nContent-Length: 99999999\r\n\r\n".into(),
        ),
        "/guide.md" => Reply::typed("application/octet-stream", "# Guide\n\nOil the [hinge](http://localhost/x).\n"),
        "/c.pdf" => Reply::typed("application/pdf", "%PDF-1.4\n"),
        "/notes.txt" => Reply::typed("text/plain; charset=latin1", b"Caf\xe9\n"),
        _ => Reply::status(404),
    }
    });
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/")
        .succeeds()
        .says("c.pdf is skipped")
        .says("1 not downloaded, 1 unreadable");
    assert_eq!(scratch.names("out"), ["guide-md.txt", "index.txt", "notes-txt.txt"]);
    assert!(scratch.read("out/guide-md.txt").contains("Oil the hinge."));
    assert_eq!(scratch.read("out/notes-txt.txt"), "Café\n");
    assert!(server.paths(0, "/big").is_empty());
}

#[test]
fn no_parent_keeps_to_the_folder_and_a_limit_is_noted() {
    let server = Server::for_case("crawl-path-scope");
    for start in ["/docs/", "/docs/index.html"] {
        let scratch = Scratch::new();
        crawl(&scratch, &server, &format!("{start} --no-parent")).succeeds().never_says("limit");
        assert_eq!(scratch.names("out"), ["docs-setup.txt", "docs.txt"]);
    }
    assert!(server.paths(0, "/shop").is_empty());
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/docs/ --depth 0")
        .succeeds()
        .says("--depth 0 cut the crawl short: 3 links");
    crawl(&scratch, &server, "/docs/ --max-pages 3")
        .succeeds()
        .says("--max-pages 3 cut the crawl short");
    crawl(&scratch, &server, "/docs/ --max-pages 4").succeeds().never_says("limit");

    let server = Server::start(|request| match &*request.path {
        "/docs" => Reply::ok("<p>Docs</p><a href=/docs/moved></a><a href=/docs-old></a>"),
        "/docs/moved" => Reply::redirect("/shop"),
        _ => Reply::status(404),
    });
    crawl(&Scratch::new(), &server, "/docs --no-parent").succeeds().says("1 redirected elsewhere");
    assert_eq!(server.paths(0, "/"), ["/docs", "/docs/moved", "/robots.txt"]);
}

#[test]
fn noindex_and_nofollow_are_honoured() {
    let server = Server::start(|request| match &*request.path {
        "/" => Reply::ok(
            "<meta name=ROBOTS content=noindex><p>Hub</p><a href=a></a><a href=b></a><a rel='ugc NoFollow' href=never></a>",
        ),
        "/a" => Reply::with(200, "X-Robots-Tag: none\r\n", "<p>Secret</p><a href=never></a>"),
        "/b" => Reply::with(
            200,
            "X-Robots-Tag: otherbot: noindex\r\n",
            "<meta name=scp-corpus content=nofollow><p>Open</p><a href=never></a>",
        ),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/").succeeds().says("1 saved, 2 marked noindex");
    assert_eq!(scratch.names("out"), ["b.txt"]);
    assert!(server.paths(0, "/never").is_empty());
}

#[test]
fn a_page_that_needs_javascript_is_reported() {
    let server = Server::with_pages(&[
        ("/", "<p>Home</p><a href=app></a>"),
        (
            "/app",
            "<noscript>You need to enable JavaScript to run this app.</noscript><div id=root></div><script src=a.js></script>",
        ),
    ]);
    let scratch = Scratch::new();
    crawl(&scratch, &server, "/app").fails(1, "/app is empty without JavaScript").says("--render");
    crawl(&scratch, &server, "/")
        .succeeds()
        .says("/app is empty without JavaScript")
        .says("--render");
    assert_eq!(scratch.names("out"), ["index.txt"]);
}
