//! A crawl replaces only what a crawl wrote.

use serde_json::json;

use crate::server::{Reply, Server, article, page};
use crate::support::Scratch;

/// A wiki and a linked site in one, whose pages differ at each request.
fn changing_site() -> Server {
    Server::start(|request| {
        let version = format!("Version {}.", request.repeat);
        match &*request.path {
            "/" => Reply::ok(format!("{version}<a href='/a'></a><a href='/scp-002'></a>")),
            "/a" | "/scp-003/html/a" => Reply::ok(version),
            "/scp-002" => Reply::ok(article(&version)),
            "/scp-003" => Reply::ok(article(
                "<iframe class='html-block-iframe' src='/scp-003/html/a'></iframe>",
            )),
            "/scp-series" => {
                Reply::ok(page(&format!("<li><a href='/scp-002'>SCP-002</a> - {version}")))
            }
            _ => Reply::status(404),
        }
    })
}

/// A command for each way in, all writing to `raw`.
fn modes(scratch: &Scratch, server: &Server) -> [String; 5] {
    let item = |link| json!({"link": link, "raw_content": article("Dumped.")});
    scratch.write("dump.json", json!({"a": item("scp-002"), "b": item("scp-003")}).to_string());
    scratch.write("saved/scp-002.html", article("Saved."));
    [
        format!("crawl raw --upper 3 --base-url {}", server.url),
        format!("crawl raw --upper 3 --base-url {} --keep-html html", server.url),
        "crawl raw --from saved".into(),
        "crawl raw --from dump.json".into(),
        format!("crawl raw --start {}", server.url),
    ]
}

const PAGE_FILES: [&str; 9] = [
    "raw/scp-002.txt",
    "raw/scp-003.txt",
    "raw/index.txt",
    "raw/a.txt",
    "raw/notes.md",
    "html/scp-002.html",
    "html/scp-003.html",
    "html/scp-series.html",
    "html/.parts/scp-003%2Fhtml%2Fa.html",
];
const RECORD_FILES: [&str; 4] = [
    "raw/.crawl-state.jsonl",
    "raw/.crawl-lock",
    "raw/.crawl-checksums.jsonl",
    "html/.crawl-html-checksums.jsonl",
];

#[test]
fn no_sequence_of_crawls_touches_a_foreign_file() {
    let server = changing_site();
    // Some look much like what a crawl writes.
    let contents = [
        "My notes.\n".into(),
        "SAFE\nDescription: Mine.\n".into(),
        article("Mine."),
        "{\"format\":\"mine\",\"version\":1}\n".into(),
    ];
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let scratch = Scratch::new();
        let modes = modes(&scratch, &server);
        let mut foreign = std::collections::BTreeMap::new();
        let mut mode = seed as usize % modes.len();
        for _ in 0..3 {
            // After the first round, these also replace files that a crawl wrote.
            for (names, odds) in [(&PAGE_FILES[..], 4), (&RECORD_FILES[..], 24)] {
                for name in names {
                    if random.u32(..odds) == 0 {
                        let content = random.choice(&contents).unwrap();
                        scratch.write(name, content);
                        foreign.insert(*name, content);
                    }
                }
            }
            let line = format!("{} {}", modes[mode], if random.bool() { "--refresh" } else { "" });
            let done = scratch.run(&line);
            assert!(matches!(done.code, Some(0 | 1)), "seed {seed}, {line}: {}", done.stderr);
            for (name, content) in &foreign {
                assert_eq!(scratch.read(name), **content, "seed {seed}, {line}: {name}");
            }
            if random.bool() {
                mode = random.usize(..modes.len());
            }
        }
    }
}

#[test]
fn a_blocked_page_is_reported_and_saved_once_its_name_is_free() {
    let server = changing_site();
    let blocked = [
        "raw/scp-002.txt",
        "html/scp-002.html",
        "raw/scp-002.txt",
        "raw/scp-002.txt",
        "raw/index.txt",
    ];
    for (mode, name) in blocked.into_iter().enumerate() {
        let scratch = Scratch::new();
        let line = &modes(&scratch, &server)[mode];
        scratch.write(name, "Mine.");
        for flag in ["", "--refresh"] {
            scratch
                .run(&format!("{line} {flag}"))
                .fails(1, "1 blocked")
                .says(name)
                .says("move or delete");
        }
        std::fs::remove_file(scratch.path(name)).unwrap();
        scratch.run(line).succeeds();
        assert!(scratch.path(name).is_file());
        scratch.run(&format!("{line} --refresh")).succeeds();
        let edited = scratch.read(name) + "My remark.\n";
        scratch.write(name, &edited).run(&format!("{line} --refresh")).fails(1, name);
        assert_eq!(scratch.read(name), edited);
    }
}

#[test]
fn a_foreign_record_or_an_input_in_the_way_is_refused_before_any_work() {
    let server = changing_site();
    for name in RECORD_FILES {
        let scratch = Scratch::new();
        let line = &modes(&scratch, &server)[1];
        let before = scratch.write(name, "Mine.\n").files("");
        scratch.run(line).fails(1, name);
        assert!(scratch.files("") == before && server.requests().is_empty());
    }
    let scratch = Scratch::new();
    modes(&scratch, &server);
    let before = scratch.write("raw/scp-003.txt", scratch.read("dump.json")).files("");
    scratch.run("crawl --from raw/scp-003.txt raw").fails(2, "is an input");
    scratch.run("crawl --from dump.json dump.json").fails(2, "is an input");
    assert!(scratch.files("") == before);
    scratch.run("crawl --from saved saved").succeeds();
}

#[test]
fn a_folder_holds_one_site_and_one_kind_of_crawl() {
    let scratch = Scratch::new();
    let first = changing_site();
    let second = changing_site();
    let [wiki, _, saved, _, site] = modes(&scratch, &first);
    let [mirror, .., other_site] = modes(&scratch, &second);
    scratch.run(&site).succeeds();
    let before = scratch.files("raw");
    for line in [&other_site, &format!("{other_site} --refresh"), &wiki, &saved] {
        scratch.run(line).fails(1, "raw holds pages linked within 127.0.0.1");
    }
    assert!(scratch.files("raw") == before && second.requests().is_empty());

    for name in scratch.names("raw") {
        std::fs::remove_file(scratch.path("raw").join(name)).unwrap();
    }
    scratch.run(&saved).succeeds();
    scratch.run(&wiki).succeeds().says("1 saved, 1 already there");
    scratch.run(&mirror).succeeds().says("2 already there");
    scratch.run(&site).fails(1, "raw holds articles of the wiki");
    scratch
        .run(&format!("{saved} --base-url http://wiki.invalid"))
        .fails(1, "not articles of the wiki at wiki.invalid");
}

#[test]
fn a_crash_between_a_file_and_its_entry_blocks_nothing() {
    let scratch = Scratch::new();
    let server = changing_site();
    let line = &modes(&scratch, &server)[1];
    scratch.run(line).succeeds();
    let header = scratch.read("raw/.crawl-state.jsonl").lines().next().unwrap().to_owned();
    scratch.write("raw/.crawl-state.jsonl", header + "\n{\"xxh3\":\"12");
    scratch.run(line).succeeds().says("2 saved");
    assert!(scratch.read("raw/scp-002.txt").ends_with("Version 1.\n"));
    // The HTML folder has its own record, so another raw folder may share it.
    scratch.run(&line.replace("crawl raw", "crawl other")).succeeds();
}

#[cfg(unix)]
#[test]
fn links_and_folders_under_the_name_of_a_page_are_left_alone() {
    let scratch = Scratch::new();
    let server = Server::start(crate::server::plain_wiki);
    scratch.write("raw/scp-002.txt/inside", "Mine.").write("empty", "");
    for (target, link) in [("../empty", "raw/scp-003.txt"), ("../absent", "raw/scp-004.txt")] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
    }
    scratch
        .run(&format!("crawl raw --upper 5 --base-url {}", server.url))
        .fails(1, "1 saved, 3 blocked");
    assert!(scratch.path("raw/scp-003.txt").is_symlink() && !scratch.path("absent").exists());
}
