//! What a crawl takes from a page, from the saved HTML to the files.

use serde_json::{Value, json};

use crate::server::{Server, article, page};
use crate::support::Scratch;

#[test]
fn a_saved_page_gives_its_title_authors_links_and_notes() {
    let html = article(
        "It holds 10<sup>6</sup> of <a href='/scp-003'>these</a>.</p>\
         <div id='u-credit-view'><p>SCP-002: The Cup<br>Author: <a href='/ann'>Ann</a></p></div>\
         <div class='footnote-footer'><a>1</a>. Roughly.</div><p>",
    );
    let scratch = Scratch::new();
    scratch.write("pages/scp-002.html", html).run("crawl --from pages raw").succeeds();
    let text = scratch.read("raw/scp-002.txt");
    assert!(text.ends_with("It holds 10^6 of these.\n[1] Roughly.\n"), "{text}");
    let state = scratch.read("raw/.crawl-state.jsonl");
    let line = state.lines().find(|line| line.contains("\"scp-002\"")).unwrap();
    let saved = &serde_json::from_str::<Value>(line).unwrap()["page"][1]["article"];
    assert_eq!(saved["title"], "The Cup");
    assert_eq!((&saved["authors"], &saved["links"]), (&json!(["Ann"]), &json!(["scp-003"])));
}

#[test]
fn an_interview_keeps_its_lines() {
    let log = "A cup.<blockquote><p><b>Ann:</b> Who?<br><br><b>Bo:</b> Me.<br>Only me.</p></blockquote>\
               <table><tr><td>Test<br></td><td>Result</td></tr></table>";
    let scratch = Scratch::new();
    scratch.write("in/scp-002.html", article(log)).run("crawl --from in").succeeds();
    scratch.run("process").succeeds();
    let pages = scratch.json("data/processed/pages.jsonl");
    let text = pages["text"].as_str().unwrap();
    assert!(text.ends_with("A cup.\nAnn: Who?\nBo: Me.\nOnly me.\nTest Result"), "{text}");
}

const FRAME: &str = "<iframe class='html-block-iframe' src='/scp-002/html/a'></iframe>";

#[test]
fn an_imported_page_whose_text_is_only_on_the_site_says_so() {
    for shell in [
        FRAME.to_owned(),
        format!("<p>Hub » SCP-002</p>{FRAME}<p>See also</p>"),
        "<p>Classified.</p><a href='/scp-002/offset/1'>Go on</a>".to_owned(),
        "<iframe src='https://files.example/local--files/scp-002/game.html'></iframe>".to_owned(),
    ] {
        let record = |link, html| json!({"link": link, "raw_content": html});
        let dump = json!({
            "a": record("scp-002", page(&shell)),
            "b": record("scp-003", article(FRAME)),
            "c": record("poem", page("A short poem.")),
        });
        for input in ["dump.json", "in"] {
            let scratch = Scratch::new();
            scratch.write("dump.json", dump.to_string());
            for item in dump.as_object().unwrap().values() {
                let name = format!("in/{}.html", item["link"].as_str().unwrap());
                scratch.write(&name, item["raw_content"].as_str().unwrap());
            }
            scratch
                .run(&format!("crawl --from {input}"))
                .succeeds()
                .says("scp-002: its text is only on the site");
            scratch.run("process").succeeds().says("1 only on the site");
            scratch.run("show 2").succeeds().says("only on the site").says("wikidot.com/scp-002");
            scratch.run("show 3 poem").succeeds().never_says("only on the site");
        }
    }
}

#[test]
fn a_fetched_frame_holds_the_text_unless_a_script_writes_it() {
    for (block, is_only_on_site) in
        [("<p>A short tale.", false), ("Code:<script>ask()</script>", true)]
    {
        let server = Server::with_pages(&[("/scp-002", &page(FRAME)), ("/scp-002/html/a", block)]);
        let done =
            Scratch::new().run(&format!("crawl --page 2 --base-url {}", server.url)).succeeds();
        assert_eq!(done.stderr.contains("only on the site"), is_only_on_site, "{}", done.stderr);
    }
}

#[test]
fn an_import_without_titles_says_how_to_get_them() {
    let index = page("<li><a href='/scp-1002'>SCP-1002</a> - The Cup</li>");
    let server = Server::with_pages(&[("/scp-series-2", &index)]);
    let from_site = format!("crawl --titles --base-url {}", server.url);
    for advice in [&from_site, "crawl --from scp-series-2.html"] {
        let scratch = Scratch::new();
        scratch.write("in/scp-1002.html", article("A cup.")).write("scp-series-2.html", &index);
        scratch.run(&from_site).fails(1, "holds no article");
        let done = scratch.run("crawl --from in").succeeds();
        done.says("crawl --titles` with the folder 'data/raw'").says("scp-series-2.html");
        scratch.run(advice).succeeds().says("1 saved");
        scratch.run("crawl --from in").succeeds().never_says("no title");
        scratch.run("process").succeeds();
        assert_eq!(scratch.json("data/processed/data.json")[0]["Title"], "The Cup");
    }
    assert_eq!(server.paths(0, "/"), ["/robots.txt", "/scp-series-2"]);
}
