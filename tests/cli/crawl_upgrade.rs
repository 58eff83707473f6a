//! Crawling into folders that earlier releases wrote. The state of 0.1 has no checksums and no site.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::server::{Reply, Server, article};
use crate::support::{ROOT, Scratch};

/// `site` is the text of each linked page. Articles differ at each request.
fn server(site: &'static str) -> Server {
    Server::start(move |request| match &*request.path {
        "/" => Reply::ok(format!("{site}<a href='/a'></a>")),
        "/a" => Reply::ok(format!("{site} again")),
        "/scp-002" | "/scp-003" | "/scp-004" => {
            Reply::ok(article(&format!("Version {}.", request.repeat)))
        }
        _ => Reply::status(404),
    })
}

/// Runs `line`, and leaves its folders as 0.1 would have: entries have not changed since.
fn crawled_by_version_1(line: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.run(line).succeeds();
    let state = scratch.read("raw/.crawl-state.jsonl");
    let entries = state.split_once('\n').unwrap().1;
    scratch.write(
        "raw/.crawl-state.jsonl",
        format!("{{\"format\":\"scp-crawl-state\",\"version\":1}}\n{entries}"),
    );
    for name in scratch.files("").keys().filter(|name| name.ends_with("checksums.jsonl")) {
        fs::remove_file(scratch.path(name)).unwrap();
    }
    scratch
}

fn edit_an_hour_later(scratch: &Scratch, name: &str) -> String {
    let edited = scratch.read(name) + "<!-- Mine. -->\n";
    let file = File::options().append(true).open(scratch.write(name, &edited).path(name)).unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(3600)).unwrap();
    edited
}

#[test]
fn its_articles_and_html_are_replaced_unless_the_user_has_changed_them() {
    let server = server("");
    let line = format!("crawl raw --upper 4 --keep-html html --base-url {}", server.url);
    let scratch = crawled_by_version_1(&line);
    let edited = edit_an_hour_later(&scratch, "raw/scp-003.txt");
    let edited_html = edit_an_hour_later(&scratch, "html/scp-003.html");
    scratch.write("raw/scp-004.txt", "Mine.\n").write("html/scp-004.html", article("Mine."));
    scratch.run(&line).succeeds().says("3 already there");
    scratch.run(&format!("{line} --refresh")).fails(1, "1 saved, 2 blocked");
    assert!(scratch.read("raw/scp-002.txt").contains("Version 1."));
    assert!(scratch.read("html/scp-002.html").contains("Version 1."));
    assert_eq!(scratch.read("raw/scp-003.txt"), edited);
    assert_eq!(scratch.read("html/scp-003.html"), edited_html);
    assert_eq!(scratch.read("raw/scp-004.txt"), "Mine.\n");
    assert_eq!(scratch.read("html/scp-004.html"), article("Mine."));
}

#[test]
fn the_site_of_its_linked_pages_is_found_by_comparing_them() {
    let first = server("First");
    let second = server("Second");
    let [line, other] = [&first, &second].map(|server| format!("crawl raw --start {}", server.url));
    let scratch = crawled_by_version_1(&line);
    scratch.run(&other).fails(1, "no record of their site");
    scratch.run(&line).succeeds().says("2 already there");
    scratch.run(&other).fails(1, "holds pages linked within");

    let scratch = crawled_by_version_1(&line);
    let edited = edit_an_hour_later(&scratch, "raw/a.txt");
    scratch.run(&format!("{other} --refresh")).fails(1, "1 saved, 1 blocked");
    assert_eq!(
        (scratch.read("raw/index.txt"), scratch.read("raw/a.txt")),
        ("Second\n".into(), edited)
    );
}

/// The site from which release 0.2 made `tests/formats/v2/crawl`, with `--depth 1`.
fn apiary() -> Server {
    Server::start(|request| match request.path.split('?').next().unwrap() {
        "/" | "/index.html" => Reply::ok(
            "<p>Welcome to the apiary.</p><a href='/bees.html?utm_source=menu'></a><a href='/docs'></a><footer>All rights reserved.</footer>",
        ),
        "/bees.html" => Reply::ok(
            "<title>Bees</title><p>Bees swarm in May.</p><a href='/index.html'></a><a href='/bees.html'></a><a href='/docs/'></a><a href='/new.html'></a>",
        ),
        "/docs" => Reply::redirect("/docs/"),
        "/docs/" => Reply::ok("<p>How to keep them.</p>"),
        "/new.html" => Reply::ok("<p>Honey is in.</p>"),
        _ => Reply::status(404),
    })
}

#[test]
fn its_linked_pages_keep_their_names_and_get_no_second_file() {
    let server = apiary();
    for version in [1, 2] {
        let scratch = Scratch::new();
        for file in fs::read_dir(format!("{ROOT}/tests/formats/v2/crawl")).unwrap().flatten() {
            let name = file.file_name().into_string().unwrap();
            scratch.write(&format!("raw/{name}"), fs::read(file.path()).unwrap());
        }
        let mut header = serde_json::json!({"format": "scp-crawl-state", "version": version});
        if version == 2 {
            header["linked_site"] = server.url.trim_start_matches("http://").into();
        }
        let state = scratch.read("raw/.crawl-state.jsonl");
        let entries = state.split_once('\n').unwrap().1;
        scratch.write("raw/.crawl-state.jsonl", format!("{header}\n{entries}"));
        let mut names = scratch.names("raw");
        names.push("new.txt".into());
        for flag in ["", "", "--refresh", ""] {
            scratch.run(&format!("crawl raw --start {} {flag}", server.url)).succeeds();
            assert_eq!(scratch.names("raw"), names);
        }
        let hit = &scratch.run("search --data raw swarm --format jsonl").rows()[0]["hits"][0];
        assert_eq!([&hit["title"], &hit["url"]], ["Bees", &format!("{}/bees.html", server.url)]);
    }
}
