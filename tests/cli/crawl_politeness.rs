use std::net::TcpListener;
use std::time::Duration;

use crate::server::{Reply, Server, article, plain_wiki};
use crate::support::{Done, Scratch, gzip, words};

fn crawl(server: &Server, flags: &str) -> Done {
    Scratch::new().run(&format!("crawl --base-url {} {flags}", server.url))
}

#[test]
fn robots_txt_is_obeyed_with_its_delay_and_after_redirects() {
    let server = Server::start(|request| match &*request.path {
        "/robots.txt" => Reply::redirect("/rules"),
        "/rules" => {
            Reply::ok("\u{feff}User-agent: *\r\nCrawl-delay: 0.2\r\nDisallow: /scp-003\r\n")
        }
        "/scp-004" => Reply::redirect("/scp-003"),
        _ => plain_wiki(request),
    });
    crawl(&server, "--upper 5").succeeds().says("2 saved, 2 disallowed");
    assert!(server.paths(0, "/scp-003").is_empty());
    let requests = server.requests();
    // Three pauses lie between the four requests, less however late the first was noted.
    assert!(requests[5].at - requests[2].at >= Duration::from_millis(400));
    assert!(requests.iter().all(|request| request.head.contains("user-agent: scp-corpus/")));
}

#[test]
fn a_robots_txt_that_fails_forbids_and_one_that_is_refused_allows() {
    let with_robots = |status| {
        Server::start(move |request| {
            if request.path == "/robots.txt" { Reply::status(status) } else { plain_wiki(request) }
        })
    };
    let failing = with_robots(500);
    crawl(&failing, "--upper 3000 --retries 1").fails(1, "robots.txt cannot be read");
    assert!(failing.paths(0, "/scp").is_empty());
    crawl(&with_robots(403), "--upper 2").succeeds();
}

#[test]
fn retry_after_holds_back_other_pages_too() {
    let server = Server::start(|request| match (&*request.path, request.repeat) {
        ("/scp-002", 0) => Reply::with(429, "Retry-After: 1\r\n", ""),
        _ => plain_wiki(request),
    });
    crawl(&server, "--upper 5 --max-workers 1").succeeds().says("4 saved");
    let requests: Vec<_> =
        server.requests().into_iter().skip_while(|request| request.path != "/scp-002").collect();
    assert!(requests[1].at - requests[0].at >= Duration::from_secs(1));
}

#[test]
fn headers_and_cookies_stay_with_their_host() {
    let other = Server::start(plain_wiki);
    let elsewhere = format!("{}/scp-003", other.url.replace("127.0.0.1", "localhost"));
    let home = Server::start(move |request| match &*request.path {
        "/scp-002" => Reply::with(302, "Set-Cookie: seen=yes\r\nLocation: /next\r\n", ""),
        "/next" => Reply::redirect(&elsewhere),
        _ => Reply::status(404),
    });
    crawl(&home, "--upper 2 --header X-Secret:opal --user-agent mine/1").succeeds();
    let next = home.requests().into_iter().find(|request| request.path == "/next").unwrap();
    assert!(
        ["x-secret: opal", "cookie: seen=yes", "user-agent: mine/1"]
            .iter()
            .all(|header| next.head.contains(header))
    );
    assert_eq!(other.paths(0, "/"), ["/robots.txt", "/scp-003"]);
    assert!(
        other
            .requests()
            .iter()
            .all(|request| !request.head.contains("opal") && !request.head.contains("seen"))
    );
}

#[test]
fn compression_and_charsets_are_undone() {
    let server = Server::start(|request| {
        let html = article("Un café très noir.");
        let legacy = encoding_rs::WINDOWS_1252.encode(&html).0;
        match &*request.path {
            "/scp-002" => Reply::with(200, "Content-Encoding: gzip\r\n", gzip(html.as_bytes())),
            "/scp-003" => {
                Reply::with(200, "Content-Type: text/html; charset=ISO-8859-1\r\n", legacy)
            }
            "/scp-004" => Reply::ok(legacy),
            _ => Reply::status(404),
        }
    });
    let scratch = Scratch::new();
    scratch.run(&format!("crawl --upper 4 --base-url {} raw", server.url)).succeeds();
    for number in 2..=4 {
        assert!(scratch.read(&format!("raw/scp-00{number}.txt")).ends_with("Un café très noir.\n"))
    }
}

/// An address on this machine at which nothing listens.
fn closed_port() -> String {
    format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap())
}

#[test]
fn proxy_variables_are_honoured() {
    let proxy = Server::start(|request| {
        if request.path.ends_with("/scp-002") {
            Reply::ok(article("Proxied."))
        } else {
            Reply::status(404)
        }
    });
    let scratch = Scratch::new();
    let line = format!("crawl --upper 2 --base-url {}", closed_port());
    Done::capture(scratch.command(&words(&line)).env("http_proxy", &proxy.url), "")
        .succeeds()
        .says("1 saved");
}

#[test]
fn a_host_that_is_down_ends_the_crawl_with_advice() {
    let done = Scratch::new().run(&format!("crawl --upper 3000 --base-url {}", closed_port()));
    assert_eq!(
        done.fails(1, "cannot reach").says("--from").says("make demo").stderr.lines().count(),
        2
    );
    let dying = Server::start(|request| {
        if request.path == "/robots.txt" { Reply::status(404) } else { Reply::status(500) }
    });
    crawl(&dying, "--upper 3000 --retries 0").fails(1, "cannot reach");
    assert!(dying.requests().len() < 100);
}
