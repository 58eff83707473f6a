//! The command, the server and the library give the same answers. `python/tests` adds Python.

use scp_corpus::{Corpus, Index, KeyphraseExtractor, Method, Model, Query, Sort};
use serde_json::{Value, json};

use crate::serve_client::Served;
use crate::support::{Done, ROOT, Scratch, pluck};

/// The sample, with a tale that only `pages.jsonl` has.
fn with_a_tale() -> Scratch {
    let scratch = Scratch::with_sample();
    scratch.write("data/raw/the-ferry.txt", "The night ferry carried salt and one passenger.");
    scratch.run("process").succeeds();
    scratch
}

fn draft() -> String {
    std::fs::read_to_string(format!("{ROOT}/data/sample/draft.txt")).unwrap()
}

/// As the command and the server print it.
fn library_answer(index: &Index, query: &Query) -> Value {
    let answer = index.answer(query).unwrap();
    let hit = |hit: &scp_corpus::Hit| {
        let characters = |bytes: usize| hit.snippet[..bytes].chars().count();
        let highlights: Vec<_> = hit
            .highlights
            .iter()
            .map(|bytes| [characters(bytes.start), characters(bytes.end)])
            .collect();
        json!({
            "id": hit.id, "score": hit.score, "title": hit.title, "label": hit.label,
            "snippet": hit.snippet, "highlights": highlights, "url": hit.url,
            "authors": hit.authors, "rating": hit.rating.map(|rating| rating as i64), "tags": hit.tags,
            "date": hit.date, "meta": hit.meta, "page": hit.page, "heading": hit.heading, "line": hit.line,
        })
    };
    let hits: Vec<_> = answer.hits.iter().map(hit).collect();
    json!([hits, answer.corrected, answer.notes])
}

fn comparable(answer: &Value) -> Value {
    json!([answer["hits"], answer["corrected"], answer.get("notes").unwrap_or(&json!([]))])
}

/// Puts one request to all three, and returns the hits.
#[track_caller]
fn same_answer(
    scratch: &Scratch,
    served: &Served,
    index: &Index,
    request: (&[&str], &str, Query),
) -> Value {
    let (flags, parameters, query) = request;
    let printed =
        scratch.run_args(&[&["search", "--format", "jsonl"], flags].concat()).rows().remove(0);
    assert_eq!(served.get(&format!("/api/search?{parameters}")).json(), printed, "{parameters}");
    assert_eq!(library_answer(index, &query), comparable(&printed), "{parameters}");
    printed["hits"].clone()
}

#[test]
fn a_search_has_one_answer() {
    let scratch = with_a_tale();
    let served = Served::start(&scratch, "");
    let built = Index::read(scratch.path("data/processed")).unwrap();
    built.save(scratch.path("saved.bin")).unwrap();
    for index in [&built, &Index::load(scratch.path("saved.bin")).unwrap()] {
        let ask = |request| same_answer(&scratch, &served, index, request);
        assert_eq!(
            pluck(&ask((&["passenger"], "q=passenger", Query::parse("passenger"))), "id")[0],
            "the-ferry"
        );
        for request in [
            (&["reptlie"][..], "q=reptlie", Query::parse("reptlie")),
            (&["salt -lizard"], "q=salt+-lizard", Query::parse("salt -lizard")),
            (&["90003"], "q=90003", Query::parse("90003")),
            (&["--like", "90003", "--top", "3"], "like=90003&top=3", Query::like("90003").top(3)),
            (
                &["salt", "--method", "tfidf"],
                "q=salt&method=tfidf",
                Query::parse("salt").method(Method::Tfidf),
            ),
            (
                &["room", "--label", "keter", "--label", "safe", "--sort", "rating"],
                "q=room&label=keter&label=safe&sort=rating",
                Query::parse("room").label("keter").label("safe").sort(Sort::Rating),
            ),
            (
                &["room", "--where", "number>90004", "--where", "label~*e*"],
                "q=room&where=number%3E90004&where=label~*e*",
                Query::parse("room").filter("number>90004").filter("label~*e*"),
            ),
        ] {
            assert_ne!(ask(request), json!([]));
        }
        assert_eq!(
            ask((&["salt", "--tag", "none"], "q=salt&tag=none", Query::parse("salt").tag("none"))),
            json!([])
        );
        assert_eq!(ask((&["???"], "q=%3F%3F%3F", Query::parse("???"))), json!([]));

        let like_draft = scratch.pipe("search --file - --format jsonl", &draft()).rows().remove(0);
        assert_eq!(served.post_draft(draft()).json()["similar"], like_draft["hits"]);
        assert_eq!(library_answer(index, &Query::like_text(draft())), comparable(&like_draft));
    }
}

#[test]
#[cfg(feature = "semantic")]
fn a_search_by_meaning_has_one_answer() {
    // The library finds its cache by a variable, which only a new process can be given.
    const MARK: &str = "SCP_TEST_HAS_OWN_CACHE";
    let scratch = Scratch::new();
    if std::env::var_os(MARK).is_none() {
        let arguments = ["--exact", "front_ends::a_search_by_meaning_has_one_answer"];
        let mut again = scratch.program(&std::env::current_exe().unwrap(), &arguments);
        let done = Done::capture(again.env(MARK, "1"), "");
        return assert!(done.stdout.contains("ok. 1 passed"), "{}", done.stdout);
    }
    crate::tiny_model::write(&scratch)
        .write("notes.csv", "id,text\na,red door\nb,blue kettle\nc,red kettle");
    let served = Served::start(&scratch, "--data notes.csv --encoder model");
    let index = Index::read(scratch.path("notes.csv")).unwrap().with_encoder(scratch.path("model"));
    for (name, method) in [("hybrid", Method::Hybrid), ("semantic", Method::Semantic)] {
        let flags = ["kettle", "--data", "notes.csv", "--encoder", "model", "--method", name];
        let request = (
            &flags[..],
            &*format!("q=kettle&method={name}"),
            Query::parse("kettle").method(method),
        );
        assert_ne!(same_answer(&scratch, &served, &index, request), json!([]));
    }
}

#[test]
fn documents_keyphrases_and_predictions_have_one_answer() {
    let scratch = with_a_tale();
    scratch.run("train").succeeds();
    let pages = "data/processed/pages.jsonl";
    let served = Served::start(&scratch, "--model data/model.bin");
    let printed =
        |line: &str| scratch.pipe(&format!("{line} --format jsonl"), &draft()).rows().remove(0);
    assert_eq!(served.get("/api/documents/90003").json(), printed("show 90003"));

    let phrases = printed(&format!("keywords --phrases 90003 --data {pages}"));
    assert_eq!(served.get("/api/keyphrases?id=90003").json(), phrases);
    let corpus = Corpus::read(scratch.path(pages)).unwrap();
    let article = corpus.documents().iter().find(|document| document.id == "scp-90003").unwrap();
    let extracted = KeyphraseExtractor::fit(&corpus).unwrap().extract(article, 10).unwrap();
    assert_eq!(json!(extracted), phrases["keywords"]);

    let mut prediction = printed("predict --file -");
    prediction["id"] = "draft".into();
    assert_eq!(served.post_draft(draft()).json()["prediction"], prediction);
    let best =
        &Model::load(scratch.path("data/model.bin")).unwrap().predict(&draft(), 1).unwrap()[0];
    assert_eq!(prediction["label"], best.name);
    assert_eq!(prediction["probabilities"][&best.name], best.score);
}

#[test]
fn backticks_in_a_path_are_the_users_text() {
    let done = Scratch::new().run_args(&["stats", "--data", "my `top` notes"]);
    done.fails(1, "there is no data at my `top` notes").says("make one with `scp crawl`");
}
