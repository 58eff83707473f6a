//! `--render`, with the real browser where one is installed.

use std::io::Write;

use crate::crawl_cookies::COOKIES;
use crate::server::{Reply, Server};
use crate::support::{Done, Scratch, words};

/// `None`, after a note, if there is no browser.
fn render(scratch: &Scratch, server: &Server, flags: &str) -> Option<Done> {
    // Not in the scratch folder: the path of the browser's socket has to be short.
    let temporary = tempfile::tempdir().unwrap();
    let line = format!("crawl out --render --start {} {flags}", server.url);
    let done = Done::of(scratch.command(&words(&line)).env("TMPDIR", temporary.path()), "");
    if done.stderr.contains("neither was found") {
        // The test harness hides what the print macros write.
        std::io::stderr().write_all(b"skipped: --render needs Chromium\n").unwrap();
        return None;
    }
    assert_eq!(temporary.path().read_dir().unwrap().count(), 0, "the profile is left");
    Some(done)
}

const SHELL: &str = "<link rel=stylesheet href=/a.css><div id=app>Loading…</div><img src=/a.png><script src=/app.js></script>";

fn application(other: &str) -> String {
    let socket = other.replace("http", "ws");
    format!(
        "(async () => {{
            alert('Hello');
            new WebSocket('{socket}/socket');
            navigator.sendBeacon('/beacon');
            const get = (url, options) => fetch(url, options).then(it => it.text(), () => 'refused');
            const parts = [
                await get('/api', {{method: 'POST', body: location.pathname}}),
                await get('/private'),
                await get('/away'),
                await get('{other}/private'),
            ];
            setTimeout(() => {{
                document.title = 'Written';
                app.innerHTML = `<p>${{parts.join(' ')}}</p><a href=/second></a><a href=/jump></a>`;
            }}, 2000);
        }})()"
    )
}

#[test]
fn a_pages_requests_obey_the_rules_of_the_crawl() {
    const ROBOTS: &str = "User-agent: *\nDisallow: /private";
    let other = Server::start(|request| match &*request.path {
        "/robots.txt" => Reply::ok(ROBOTS),
        _ => Reply::with(200, "Access-Control-Allow-Origin: *\r\n", "shared"),
    });
    let elsewhere = other.url.clone();
    let server = Server::start(move |request| match &*request.path {
        "/robots.txt" => Reply::ok(ROBOTS),
        "/" | "/second" => Reply::ok(SHELL),
        "/app.js" => Reply::typed("text/javascript", application(&elsewhere)),
        "/api" => Reply::ok(format!("Data for {}", request.body)),
        "/away" => Reply::redirect(&format!("{elsewhere}/shared")),
        "/jump" => Reply::ok("<script>location = '/static'</script>"),
        "/static" => Reply::ok("<p>Plain</p>"),
        _ => Reply::status(404),
    });
    let scratch = Scratch::new();
    scratch.write("cookies.txt", COOKIES);
    let flags = "--cookies cookies.txt --header X-Secret:opal";
    let Some(done) = render(&scratch, &server, flags) else { return };
    done.succeeds().says("3 saved");
    assert_eq!(scratch.read("out/index.txt"), "Data for / refused shared refused\n");
    assert_eq!(scratch.read("out/second.txt"), "Data for /second refused shared refused\n");
    assert_eq!(scratch.read("out/static.txt"), "Plain\n");
    assert_eq!(
        server.paths(0, "/").join(" "),
        "/ /api /api /app.js /away /away /jump /robots.txt /second /static"
    );
    assert_eq!(other.paths(0, "/"), ["/robots.txt", "/shared", "/shared"]);
    for request in server.requests() {
        for header in ["cookie: login=opal", "x-secret: opal", "user-agent: scp-corpus/"] {
            assert!(request.head.contains(header), "{}", request.head);
        }
    }
    assert!(other.requests().iter().all(|request| !request.head.contains("opal")));
}

#[test]
fn a_page_that_hangs_or_stays_empty_is_named_and_the_rest_is_saved() {
    let server = Server::of(&[
        ("/", "<p>Home</p><a href=hang></a><a href=empty></a>"),
        ("/hang", "<script>for (;;) {}</script>"),
        ("/empty", SHELL),
    ]);
    let scratch = Scratch::new();
    let Some(done) = render(&scratch, &server, "--timeout 8 --max-workers 1") else { return };
    done.fails(1, "/hang: its scripts were still running").says("/empty is empty after rendering");
    assert_eq!(scratch.names("out"), ["index.txt"]);
}

#[test]
fn a_missing_or_broken_browser_is_named_before_any_request() {
    let (scratch, server) = (Scratch::new(), Server::of(&[]));
    let with = |browser| {
        let mut command = scratch.command(&["crawl", "out", "--render", "--start", &server.url]);
        Done::of(command.env("SCP_BROWSER", browser), "")
    };
    with("no-such-browser").fails(1, "SCP_BROWSER names no-such-browser");
    with(env!("CARGO_BIN_EXE_scp")).fails(1, "did not start");
    assert!(server.requests().is_empty());
}
