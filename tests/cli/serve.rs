//! The server gives the answers that the commands give.

use serde_json::{Value, json};

use crate::serve_client::Served;
use crate::support::{ROOT, Scratch, pluck};

pub const NOTES: &str = r#"{"id": "a/b c.md", "text": "red kettle", "label": "x", "tags": ["hot", "tin"], "authors": ["Ann"], "rating": 5}
{"id": "水 100%", "text": "blue kettle", "label": "x", "tags": ["hot"], "authors": ["Bo"], "rating": 9}
{"id": "c", "text": "green kettle lid", "label": "y", "tags": ["tin"], "authors": ["Cy"], "rating": -1}
{"id": "d", "text": "red door", "label": "z", "tags": [], "authors": ["Ann"], "rating": 2}
"#;

pub fn with_notes(flags: &str) -> (Scratch, Served) {
    let scratch = Scratch::new();
    scratch.write("notes.jsonl", NOTES);
    let served = Served::start(&scratch, &format!("--data notes.jsonl {flags}"));
    (scratch, served)
}

fn answer(scratch: &Scratch, line: &str) -> Value {
    scratch.run(&format!("{line} --format jsonl")).rows().remove(0)
}

#[test]
fn a_search_is_that_of_the_command_and_shares_its_index() {
    let (scratch, served) = with_notes("");
    for (parameters, flags) in [
        ("q=kettle", "kettle"),
        ("q=ketle&top=1", "ketle --top 1"),
        ("q=kettle+-red", "kettle -red"),
        ("q=red+kettle&label=y&label=z", "red kettle --label y --label z"),
        ("q=kettle&tag=hot&tag=tin", "kettle --tag hot --tag tin"),
        ("q=kettle&author=ann&author=Cy", "kettle --author ann --author Cy"),
        ("q=kettle&min_rating=0&sort=rating", "kettle --min-rating 0 --sort rating"),
        ("like=d&method=tfidf", "--like d --method tfidf"),
    ] {
        let expected = answer(&scratch, &format!("search --data notes.jsonl {flags}"));
        assert_ne!(expected["hits"], json!([]), "{flags}");
        assert_eq!(served.get(&format!("/api/search?{parameters}")).json(), expected);
    }
    assert_eq!(scratch.names(".cache").iter().filter(|name| name.ends_with(".bin")).count(), 1);
}

#[test]
fn a_damaged_index_is_built_again_at_the_start() {
    let (scratch, served) = with_notes("");
    let expected = served.get("/api/search?q=door").json();
    drop(served);
    let (name, mut bytes) =
        scratch.files(".cache").into_iter().find(|(name, _)| name.ends_with(".bin")).unwrap();
    let at = bytes.windows(8).rposition(|window| window == b"red door").unwrap();
    bytes[at] ^= 1;
    scratch.write(&format!(".cache/{name}"), bytes);
    let served = Served::start(&scratch, "--data notes.jsonl");
    assert_eq!(served.get("/api/search?q=door").json(), expected);
}

#[test]
fn facets_count_all_matches_and_what_another_label_would_add() {
    let (_scratch, served) = with_notes("");
    let facets =
        served.get("/api/search?q=kettle&top=1&label=x&facets=true").json()["facets"].take();
    assert_eq!(facets["total"], 2);
    assert_eq!(facets["label"], json!([{"value": "x", "count": 2}, {"value": "y", "count": 1}]));
    assert_eq!(facets["tag"], json!([{"value": "hot", "count": 2}, {"value": "tin", "count": 1}]));
    let listed = served.get("/api/browse?author=Ann&author=Bo&sort=rating").json();
    assert_eq!(pluck(&listed["hits"], "id"), ["水 100%", "a/b c.md", "d"]);
    assert_eq!(pluck(&served.get("/api/search?q=gre&complete=true").json()["hits"], "id"), ["c"]);
}

#[test]
fn an_id_may_have_any_characters_and_the_corpus_may_be_a_pipe() {
    let served = Served::with_input(&Scratch::new(), "--data -", NOTES);
    for (path, id) in [
        ("a/b%20c.md", "a/b c.md"),
        ("a%2Fb%20c.md", "a/b c.md"),
        ("%E6%B0%B4%20100%25", "水 100%"),
    ] {
        assert_eq!(served.get(&format!("/api/documents/{path}")).json()["id"], id);
    }
    served.get("/api/documents/%ff").fails(404, "no document");
}

#[test]
fn the_sample_is_shown_and_a_draft_judged_as_by_the_commands() {
    let scratch = Scratch::with_sample();
    let text = std::fs::read_to_string(format!("{ROOT}/data/sample/draft.txt")).unwrap();
    scratch.write("draft.txt", &text).run("train --folds 2").succeeds();
    let served = Served::start(&scratch, "--model data/model.bin");
    for id in ["scp-90003", "SCP-90003", "90003"] {
        assert_eq!(
            served.get(&format!("/api/documents/{id}")).json(),
            answer(&scratch, "show 90003")
        );
    }
    let draft = served.post_draft(&text).json();
    let mut prediction = answer(&scratch, "predict --file draft.txt");
    prediction["id"] = json!("draft");
    assert_eq!(draft["prediction"], prediction);
    assert_eq!(draft["similar"], answer(&scratch, "search --file draft.txt")["hits"]);
    assert_eq!(draft.get("tags"), Some(&Value::Null));
    let article = served.get("/api/article?id=90003").json();
    assert!(
        article["text"]
            .as_array()
            .unwrap()
            .contains(&json!({"heading": "Description", "level": 2, "kind": "heading"}))
    );
    scratch
        .run("serve --port 0 --model data/model.bin --model data/model.bin")
        .fails(2, "second model");
}

#[test]
fn a_draft_has_tags_and_keyphrases_with_words_that_the_corpus_lacks() {
    let scratch = Scratch::with_case("class-multilabel");
    let text = "The brass zeppelin has a red kettle. A brass zeppelin is slow.";
    scratch.write("draft.txt", text).write("notes.jsonl", NOTES);
    scratch.run("train --data list.jsonl --target tags --folds 2 --model tags.bin").succeeds();
    let served = Served::start(&scratch, "--data notes.jsonl --model tags.bin");
    let draft = served.post_draft(text).json();
    let phrases = answer(&scratch, "keywords --data notes.jsonl --phrases --file draft.txt");
    assert_eq!(draft["keyphrases"], phrases["keywords"]);
    assert_eq!(draft["keyphrases"][0]["term"], "brass zeppelin");
    assert_eq!(
        draft["tags"],
        answer(&scratch, "predict --model tags.bin --file draft.txt")["tags"]
    );
    assert_eq!(draft.get("prediction"), Some(&Value::Null));
    let best = &draft["tags"][0];
    let tagged = served.post_draft(format!("---\ntags: [{}]\n---\n{text}", best["tag"])).json();
    assert_eq!([&best["is_present"], &tagged["tags"][0]["is_present"]], [false, true]);
    assert_eq!(served.post_draft("xqzt blorp").json()["tags_have_evidence"], false);
    assert_eq!(served.get("/api/search?q=%3F").json()["is_unsearchable"], true);
}

#[cfg(feature = "semantic")]
#[test]
fn an_encoder_is_loaded_when_a_request_needs_it() {
    let scratch = Scratch::new();
    crate::tiny_model::write(&scratch).write("notes.jsonl", NOTES);
    let served = Served::start(&scratch, "--data notes.jsonl --encoder model");
    assert_eq!(served.get("/api/corpus").json()["methods"], json!(["bm25", "tfidf", "hybrid"]));
    for method in ["hybrid", "semantic"] {
        let found = served.get(&format!("/api/search?q=blue&method={method}")).json();
        let line = format!("search blue --data notes.jsonl --encoder model --method {method}");
        assert_eq!(found, answer(&scratch, &line));
    }
}
