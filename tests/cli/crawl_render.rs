//! `--render`, with the real browser where one is installed.

use std::io::Write;

use crate::crawl_cookies::COOKIES;
use crate::server::{Reply, Server};
use crate::support::{Done, Scratch, words};

/// `None`, after a note, if there is no browser. Under `CI` there has to be one.
fn render(scratch: &Scratch, server: &Server, flags: &str) -> Option<Done> {
    // Not in the scratch folder: the path of the browser's socket has to be short.
    let temporary = tempfile::tempdir().unwrap();
    let line = format!("crawl out --render --start {} {flags}", server.url);
    let done = Done::capture(scratch.command(&words(&line)).env("TMPDIR", temporary.path()), "");
    if done.stderr.contains("neither was found") {
        assert!(std::env::var_os("CI").is_none(), "CI needs Chromium: {}", done.stderr);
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
    let server = Server::with_pages(&[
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
    let scratch = Scratch::new();
    let server = Server::with_pages(&[]);
    let with = |browser| {
        let mut command = scratch.command(&["crawl", "out", "--render", "--start", &server.url]);
        Done::capture(command.env("SCP_BROWSER", browser), "")
    };
    with("no-such-browser").fails(1, "SCP_BROWSER names no-such-browser");
    with(env!("CARGO_BIN_EXE_scp")).fails(1, "did not start");
    assert!(server.requests().is_empty());
}

/// The text that `--render` saves for each of the pages. `None` if there is no browser.
fn rendered_texts(pages: &[String]) -> Option<Vec<String>> {
    let served = pages.to_vec();
    let server = Server::start(move |request| match request.path[1..].parse::<usize>() {
        Ok(number) => Reply::ok(&served[number]),
        Err(_) => Reply::ok(
            (0..served.len()).map(|number| format!("<a href={number}>Go</a>")).collect::<String>(),
        ),
    });
    let scratch = Scratch::new();
    render(&scratch, &server, "")?.succeeds().says(&format!("{} saved", pages.len() + 1));
    Some((0..pages.len()).map(|number| scratch.read(&format!("out/{number}.txt"))).collect())
}

#[test]
fn the_clock_waits_for_what_the_browser_does_on_other_threads() {
    let page = |work: &str| {
        format!(
            "<div id=app>Loading</div><script>(async () => {{
                const late = setTimeout(() => app.remove(), 3000);
                const text = await (async () => {{ {work} }})();
                clearTimeout(late);
                setTimeout(() => app.textContent = text, 1000);
            }})()</script>"
        )
    };
    let pages = [
        Scratch::with_case("crawl-render-indexeddb").read("index.html"),
        page(
            "const cache = await caches.open('a'); await cache.put('/a', new Response('1')); return 'Cached'",
        ),
        page(
            "await crypto.subtle.generateKey({name: 'ECDSA', namedCurve: 'P-521'}, true, ['sign']); return 'Signed'",
        ),
        page("return new Blob(['Read']).text()"),
        page(
            "const open = version => new Promise(done => indexedDB.open('a', version).onsuccess = done);
            const first = (await open(1)).target.result;
            setTimeout(() => first.close(), 500);
            await open(2);
            return 'Upgraded'",
        ),
    ];
    let Some(texts) = rendered_texts(&pages) else { return };
    assert_eq!(
        texts,
        ["The ferry timetable is ready.\n", "Cached\n", "Signed\n", "Read\n", "Upgraded\n"]
    );
}

#[test]
fn shadow_roots_are_read_with_their_slots_filled() {
    let case = Scratch::with_case("crawl-render-shadow");
    let pages = [
        case.read("slot.html"),
        case.read("declared.html").replace("open", "closed") + "<script></script>",
        "<div id=host>two</div><script>
            const root = host.attachShadow({mode: 'closed'});
            root.innerHTML = '<span><slot></slot></span> three';
            root.firstChild.attachShadow({mode: 'open'}).innerHTML = 'One <slot></slot>';
        </script>"
            .into(),
    ];
    let Some(texts) = rendered_texts(&pages) else { return };
    assert_eq!(
        texts,
        [
            "Captain Ann steers the ferry.\n",
            "Declared shadow text about the ferry.\nThe ferry crossed the grey water and nobody spoke.\n",
            "One two three\n",
        ]
    );
}

#[cfg(target_os = "linux")]
#[test]
fn each_browser_is_tried_until_one_starts() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::new();
    let server = Server::with_pages(&[("/", "<p>Home")]);
    let install = |name: &str, script: &str| {
        let file = scratch.write(name, format!("#!/bin/sh\n{script}")).path(name);
        std::fs::set_permissions(file, PermissionsExt::from_mode(0o755)).unwrap();
    };
    let run = || {
        let mut command = scratch.command(&["crawl", "out", "--render", "--start", &server.url]);
        Done::capture(command.env("PATH", scratch.path("bin")).env_remove("SCP_BROWSER"), "")
    };
    install("bin/chromium", "echo 'FATAL: No usable sandbox!' >&2; echo '#0 0x55' >&2");
    install("bin/chromium-browser", "echo 'It requires the snap.' >&2; echo 'Install it.' >&2");
    run().fails(1, "No usable sandbox").says("requires the snap");
    // This one answers the greeting, which is all that a page without scripts needs.
    install(
        "bin/google-chrome",
        r#"/usr/bin/head -c1 <&3; printf '{"id":1,"result":{}}\000' >&4; exec /bin/grep -qz Browser.close <&3"#,
    );
    run().succeeds().says("google-chrome is used instead");
}
