//! Crawling a site that the user is logged in to.

use crate::crawl_site::crawl;
use crate::server::{Reply, Server, plain_wiki};
use crate::support::Scratch;

pub const COOKIES: &str = "# Netscape HTTP Cookie File\r\n\
    #HttpOnly_127.0.0.1\tFALSE\t/\tFALSE\t0\tlogin\topal\r\n\
    localhost\tFALSE\t/\tFALSE\t0\tother\topal\r\n";

#[test]
fn cookies_open_the_site_and_are_neither_logged_nor_stored() {
    let server = Server::start(|request| match &*request.path {
        "/" if request.head.contains("cookie: login=opal") => Reply::ok("<p>Minutes</p>"),
        "/" => Reply::redirect("/login"),
        "/login" => Reply::ok("<p>Who are you?</p>"),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    crawl(scratch.write("cookies.txt", COOKIES), &server, "/").succeeds();
    crawl(&scratch, &server, "/ --cookies cookies.txt -v").succeeds().never_says("opal");
    assert_eq!(scratch.read("out/index.txt"), "Minutes\n");
    assert!(
        scratch.files("out").values().all(|bytes| !String::from_utf8_lossy(bytes).contains("opal"))
    );
}

#[test]
fn a_redirect_takes_them_to_no_other_host_or_port() {
    let other = Server::start(plain_wiki);
    let port = other.url.clone();
    let host = other.url.replace("127.0.0.1", "localhost");
    let home = Server::start(move |request| match &*request.path {
        "/scp-002" => Reply::redirect(&format!("{port}/scp-002")),
        "/scp-003" => Reply::redirect(&format!("{host}/scp-003")),
        _ => Reply::status(404),
    });
    let line = format!("crawl --upper 3 --cookies cookies.txt --base-url {}", home.url);
    Scratch::new().write("cookies.txt", COOKIES).run(&line).succeeds().says("2 saved");
    assert!(home.requests().iter().all(|request| request.head.contains("login=opal")));
    assert!(other.requests().iter().all(|request| !request.head.contains("opal")));
}

#[test]
fn a_file_that_is_of_no_use_is_reported() {
    let scratch = Scratch::new();
    let server = Server::with_pages(&[("/", "<p>Home</p>")]);
    let run = |file: &str| crawl(scratch.write("c.txt", file), &server, "/ --cookies c.txt");
    run("[{\"name\": \"login\"}]").fails(1, "c.txt: it is JSON").says("Netscape");
    assert!(server.requests().is_empty() && !scratch.path("out").exists());
    run("localhost\tFALSE\t/\tFALSE\t0\ta\tb").succeeds().says("no cookie for 127.0.0.1");
    run("127.0.0.1\tFALSE\t/\tFALSE\t1\ta\tb").succeeds().says("expired");
}

#[test]
fn new_cookies_open_what_stale_ones_did_not_and_the_crawl_does_not_log_out() {
    let server = Server::start(|request| match &*request.path {
        "/" => Reply::ok("<p>Club</p><a href=/logout>Leave</a> <a href=/minutes>Read</a>"),
        "/minutes" if request.head.contains("login=opal") => Reply::ok("<p>Minutes</p>"),
        "/minutes" => Reply::redirect("/login"),
        "/login" => Reply::ok("<p>Who are you?</p>"),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    for cookies in [&COOKIES.replace("opal", "stale"), COOKIES] {
        crawl(scratch.write("c.txt", cookies), &server, "/ --cookies c.txt").succeeds();
    }
    assert_eq!(scratch.read("out/minutes.txt"), "Minutes\n");
    assert!(server.requests().iter().all(|request| request.path != "/logout"));
}

#[test]
fn a_stray_line_is_skipped_with_a_warning() {
    let scratch = Scratch::with_case("crawl-cookies-stray-line");
    let server = Server::with_pages(&[("/", "<p>Home</p>")]);
    let done = crawl(&scratch, &server, "/ --cookies cookies.txt").succeeds();
    done.says("line 2 is not a cookie").never_says("pref");
    assert!(server.requests().last().unwrap().head.contains("cookie: sid=one"));
}
