use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use crate::server::{Reply, Request, Server, article, page, plain_wiki};
use crate::support::{Scratch, words};

fn crawl(server: &Server, folder: &str) -> String {
    format!("crawl --upper 81 --timeout 2 --base-url {} {folder}", server.url)
}

fn clean_run() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&crawl(&Server::start(plain_wiki), "clean")).succeeds();
    scratch
}

/// Fails a fifth of all requests, in six ways.
fn flaky_wiki(request: &Request) -> Reply {
    let Reply::Bytes(whole) = plain_wiki(request) else { unreachable!() };
    let html = article("Never finished.");
    match xxhash_rust::xxh3::xxh3_64_with_seed(request.path.as_bytes(), request.repeat as u64) % 30
    {
        0 => Reply::status(503),
        1 => Reply::with(429, "Retry-After: 0\r\n", ""),
        2 => Reply::Bytes(Vec::new()),
        3 => Reply::Stall,
        4 => Reply::Bytes(whole[..whole.len() - 30].to_vec()),
        5 => Reply::Bytes(
            format!("HTTP/1.0 200 OK\r\n\r\n{}", &html[..html.len() - 30]).into_bytes(),
        ),
        _ => Reply::Bytes(whole),
    }
}

#[test]
fn a_fifth_of_requests_failing_changes_no_byte() {
    let scratch = clean_run();
    let server = Server::start(flaky_wiki);
    scratch.run(&crawl(&server, "flaky")).succeeds();
    assert!(server.requests().len() >= 82 * 6 / 5, "only {} requests", server.requests().len());
    assert_eq!(scratch.files("flaky"), scratch.files("clean"));
}

#[test]
fn a_second_run_fetches_only_what_is_missing_or_failed() {
    let server = Server::start(|request| match (&*request.path, request.repeat) {
        ("/scp-007", 0) => Reply::status(403),
        _ => plain_wiki(request),
    });
    let scratch = clean_run();
    scratch.run(&crawl(&server, "raw")).fails(1, "1 of 80 pages could not be fetched");
    std::fs::remove_file(scratch.path("raw/scp-009.txt")).unwrap();
    let before = server.requests().len();
    scratch.run(&crawl(&server, "raw")).succeeds().says("2 saved, 78 already there");
    assert_eq!(server.paths(before, "/scp"), ["/scp-007", "/scp-009"]);
    assert_eq!(scratch.files("raw"), scratch.files("clean"));
}

/// Stops a crawl halfway with `stop`, and returns its exit code once a rerun has mended all.
fn stopped_halfway(stop: impl FnOnce(&mut std::process::Child)) -> Option<i32> {
    let (reached, halfway) = mpsc::channel();
    let is_holding = Arc::new(AtomicBool::new(true));
    let holds = Arc::clone(&is_holding);
    let server = Server::start(move |request| match &*request.path {
        "/scp-040" if holds.load(Ordering::SeqCst) => {
            reached.send(()).map_or(Reply::Stall, |()| Reply::Stall)
        }
        _ => plain_wiki(request),
    });
    let scratch = clean_run();
    let mut child = scratch.command(&words(&crawl(&server, "raw"))).spawn().unwrap();
    halfway.recv().unwrap();
    scratch.run(&crawl(&server, "raw")).fails(1, "another crawl is already writing");
    stop(&mut child);
    let code = child.wait().unwrap().code();
    is_holding.store(false, Ordering::SeqCst);
    let checksum = xxhash_rust::xxh3::xxh3_64(&[0; 8]) as u32;
    scratch.write(&format!("raw/.scp-tmp-{:016x}{checksum:08x}", 0), "half a file");
    scratch.run(&crawl(&server, "raw")).succeeds().says("already there");
    assert_eq!(scratch.files("raw"), scratch.files("clean"));
    code
}

#[test]
fn a_killed_crawl_goes_on_to_the_same_files() {
    assert_ne!(stopped_halfway(|child| child.kill().unwrap()), Some(0));
}

#[cfg(unix)]
#[test]
fn ctrl_c_exits_with_130_and_loses_nothing() {
    let interrupt = |child: &mut std::process::Child| {
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap();
    };
    assert_eq!(stopped_halfway(interrupt), Some(130));
}

#[test]
fn refresh_goes_by_the_sitemap_and_never_trades_a_good_file_for_an_error_page() {
    let server = Server::start(|request| {
        let entry = |number, date| {
            format!(
                "<url><loc>http://www.scp-wiki.net/scp-00{number}</loc><lastmod>{date}</lastmod></url>"
            )
        };
        let edited_in_2001 =
            "<div id='page-info'><span class='odate time_1000000000'></span></div>";
        match (&*request.path, request.repeat) {
            ("/sitemap.xml", _) => Reply::ok(
                "<sitemapindex><sitemap><loc>/sitemap_page_1.xml</loc></sitemap></sitemapindex>",
            ),
            ("/sitemap_page_1.xml", _) => Reply::ok(format!(
                "<urlset>{}{}</urlset>",
                entry(3, "2020-01-01"),
                entry(2, "2001-09-09T01:46:40Z")
            )),
            ("/scp-004", 1..) => Reply::ok(page("The database is on fire.")),
            ("/scp-005", 1..) => Reply::status(404),
            (path, version) if path.starts_with("/scp-0") => {
                Reply::ok(article(&format!("Version {version}.")) + edited_in_2001)
            }
            _ => Reply::status(404),
        }
    });
    let scratch = Scratch::new();
    let line = format!("crawl --upper 5 --base-url {} raw", server.url);
    scratch.run(&line).succeeds();
    for _ in 0..2 {
        scratch
            .run(&format!("{line} --refresh"))
            .fails(1, "looks like an error page")
            .says("no longer on the wiki");
        for (number, version) in [(2, 0), (3, 1), (4, 0), (5, 0)] {
            assert!(
                scratch
                    .read(&format!("raw/scp-00{number}.txt"))
                    .ends_with(&format!("Version {version}.\n"))
            );
        }
    }
}

#[test]
fn neither_a_wrong_address_nor_an_apology_is_remembered_as_the_truth() {
    let server = Server::start(|request| match (&*request.path, request.repeat) {
        ("/scp-002", 0) => Reply::ok(page("The database is on fire.")),
        _ => plain_wiki(request),
    });
    let scratch = clean_run();
    scratch
        .run(&format!("crawl --upper 9 --base-url {}/wrong raw", server.url))
        .succeeds()
        .says("check --base-url");
    scratch.run(&crawl(&server, "raw")).succeeds().says("80 saved");
    scratch.run(&crawl(&server, "raw")).succeeds().says("1 saved");
    assert_eq!(scratch.files("raw"), scratch.files("clean"));
}
