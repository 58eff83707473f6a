//! The crawler against RFC 9309 and RFC 9110.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use crate::server::{Reply, Server, article, plain_wiki};
use crate::support::{Done, Scratch, gzip, words};

fn crawl(server: &Server, flags: &str) -> Done {
    Scratch::new().run(&format!("crawl --base-url {} {flags}", server.url))
}

fn with_robots(reply: impl Fn() -> Reply + Send + Sync + 'static) -> Server {
    Server::start(
        move |request| if request.path == "/robots.txt" { reply() } else { plain_wiki(request) },
    )
}

#[test]
fn every_server_error_for_robots_txt_forbids_everything() {
    for status in [500, 501, 502, 505, 511, 599, 600] {
        let server = with_robots(move || Reply::status(status));
        crawl(&server, "--upper 3 --retries 0").fails(1, "robots.txt cannot be read");
        assert!(server.paths(0, "/scp").is_empty(), "{status}");
    }
}

#[test]
fn the_rules_hold_whatever_the_size_type_or_spelling_of_the_file() {
    let rules = "User-agent: *\nDisallow: /%73cp%2d003\n";
    let oversized = format!("{rules}Allow: /scp-003{}", "*".repeat(17 << 20));
    for (status, headers, body) in [
        (200, "", oversized.clone().into_bytes()),
        (200, "Content-Encoding: gzip\r\n", gzip(oversized.as_bytes())),
        (200, "", format!("{rules}Disallow: /{}\n", "a*".repeat(50_000)).into_bytes()),
        (202, "Content-Type: image/png\r\n", rules.into()),
    ] {
        let server = with_robots(move || Reply::with(status, headers, &body));
        crawl(&server, "--upper 3").succeeds().says("1 saved, 1 disallowed");
    }
}

#[test]
fn a_site_that_refuses_everything_is_left_early() {
    for (status, hint) in [(401, "asks for a login"), (403, "block crawlers"), (451, "--from")] {
        let server = Server::start(move |_| Reply::status(status));
        crawl(&server, "").fails(1, "refuses every request").says(&status.to_string()).says(hint);
        assert!(server.requests().len() < 40);
    }
    let count = AtomicUsize::new(0);
    let banning = Server::start(move |request| {
        if count.fetch_add(1, Ordering::SeqCst) < 20 {
            plain_wiki(request)
        } else {
            Reply::status(403)
        }
    });
    crawl(&banning, "").fails(1, "refuses every request");
    assert!(banning.requests().len() < 100);
}

#[test]
fn a_long_run_of_closed_pages_does_not_hide_the_open_ones_after_it() {
    let server = Server::start(|request| {
        let is_closed = ("/scp-020".."/scp-070").contains(&request.path.as_str());
        if is_closed { Reply::status(403) } else { plain_wiki(request) }
    });
    let scratch = Scratch::new();
    let line = format!("crawl --base-url {}", server.url);
    scratch.run(&format!("{line} --upper 71")).fails(1, "20 saved, 50 failed");
    scratch.run(&format!("{line} --upper 72")).fails(1, "1 saved, 20 already there, 50 failed");
}

#[test]
fn a_compressed_page_is_whole_if_its_stream_is() {
    let server = Server::start(|request| {
        let packed = gzip(article("Whole.").replace("</html>", "").as_bytes());
        let until_close = |body: &[u8]| {
            Reply::Bytes([b"HTTP/1.0 200 OK\r\nContent-Encoding: gzip\r\n\r\n", body].concat())
        };
        match &*request.path {
            "/scp-002" => Reply::with(200, "Content-Encoding: gzip\r\n", packed),
            "/scp-003" => until_close(&packed),
            "/scp-004" => Reply::with(200, "Content-Encoding: X-GZip, gzip\r\n", gzip(&packed)),
            "/scp-005" => until_close(&packed[..packed.len() - 9]),
            "/scp-006" => Reply::with(200, "Content-Encoding: compress\r\n", article("Not so.")),
            _ => Reply::status(404),
        }
    });
    crawl(&server, "--upper 6 --retries 0")
        .fails(1, "3 saved, 2 failed")
        .says("scp-005: the compressed answer is cut off")
        .says("\"compress\" is not supported");
}

#[test]
fn an_unknown_status_counts_as_its_class_and_a_redirect_may_ask_for_a_pause() {
    let server = Server::start(|request| match &*request.path {
        "/scp-002" => Reply::with(399, "Location: /scp-002/moved\r\nRetry-After: 1\r\n", ""),
        "/scp-002/moved" => Reply::with(299, "", article("Moved.")),
        _ => Reply::status(404),
    });
    crawl(&server, "--upper 2").succeeds().says("1 saved");
    let requests = server.requests();
    let at = |path| requests.iter().find(|request| request.path == path).unwrap().at;
    assert!(at("/scp-002/moved") - at("/scp-002") >= Duration::from_secs(1));
}

#[test]
fn connecting_may_take_as_long_as_the_time_out() {
    // It accepts the connection, and never answers the TLS handshake.
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let line =
        format!("crawl --upper 2 --timeout 6 --base-url https://{}", silent.local_addr().unwrap());
    let began = std::time::Instant::now();
    Scratch::new().run(&line).fails(1, "timed out").says("--timeout");
    assert!(began.elapsed() >= Duration::from_secs(6));
}

#[test]
fn plain_http_needs_no_root_certificates() {
    let scratch = Scratch::new();
    let server = Server::start(plain_wiki);
    scratch.write("no-roots/empty.pem", "");
    let line = format!("crawl --upper 2 --base-url {}", server.url);
    let mut command = scratch.command(&words(&line));
    command.env("SSL_CERT_FILE", "no-roots/empty.pem").env("SSL_CERT_DIR", "no-roots");
    Done::capture(&mut command, "").succeeds().says("1 saved");
}

#[test]
fn a_lastmod_without_a_time_hides_no_later_edit_on_that_day() {
    let today = jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date().to_string();
    // A day that is over needs one more fetch, and one that is not needs one each time.
    for (day, last_version) in [("2001-09-09".to_owned(), 1), (today, 2)] {
        let morning = format!("{day}T00:00:01Z");
        let edited = morning.parse::<jiff::Timestamp>().unwrap().as_second();
        let server = Server::start(move |request| match &*request.path {
            "/sitemap.xml" => Reply::ok(format!(
                "<urlset><url><loc>/scp-002</loc><lastmod>{day}</lastmod></url></urlset>"
            )),
            "/scp-002" => Reply::ok(format!(
                "{}<div id='page-info'><span class='odate time_{edited}'></span></div>",
                article(&format!("Version {}.", request.repeat))
            )),
            _ => Reply::status(404),
        });
        let scratch = Scratch::new();
        for flag in ["", "--refresh", "--refresh"] {
            scratch
                .run(&format!("crawl --upper 2 --base-url {} raw {flag}", server.url))
                .succeeds();
        }
        assert!(scratch.read("raw/scp-002.txt").ends_with(&format!("Version {last_version}.\n")));
    }
}
