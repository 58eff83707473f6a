//! `--markup`

use crate::support::{Scratch, pluck};

#[test]
fn markdown_gives_its_prose_title_and_tags() {
    let scratch = Scratch::with_case("read-markdown");
    let keywords = scratch.run("keywords --data notes --format jsonl bread.md").rows();
    let mut terms = pluck(&keywords[0]["keywords"], "term");
    terms.sort();
    assert_eq!(terms, ["crumb", "flour", "needs", "rye", "sour", "starter"]);
    let found = scratch.run("search --data notes --format jsonl --tag baking rye").rows();
    assert_eq!(pluck(&found[0]["hits"], "title"), ["Rye bread"]);
    assert_eq!(
        scratch.show("notes --markup raw").fields("text")[0],
        scratch.read("notes/bike.md").trim()
    );
}

#[test]
fn notebooks_pages_and_wiki_source_give_their_prose() {
    let notebook = r##"{"cells": [{"cell_type": "markdown", "source": ["# Tides\n", "High *water*"]},
        {"cell_type": "code", "source": "import sea", "outputs": [{"data": {"image/png": "AAAA"}}]}]}"##;
    let scratch = Scratch::new();
    scratch
        .write("f/a.ipynb", notebook)
        .write("f/b.txt", "<!DOCTYPE html><title>Rocks</title><p>Low water");
    scratch
        .write("f/c.txt", "[[module Rate]]\n**Slack** water")
        .write("f/d.txt", "Write <b>bold</b> so");
    let expected =
        ["Tides|Tides\n\nHigh water", "Rocks|Low water", "|Slack water", "|Write <b>bold</b> so"];
    assert_eq!(scratch.show("f").fields("title text"), expected);
}

#[test]
fn a_vectorizer_reads_markup_as_it_did_when_it_was_fitted() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "text\n<strong>kettle</strong>\nstrong door\n");
    scratch.write("plain.csv", "text\nkettle\nstrong door\n");
    let matrix = |flags: &str| {
        scratch.run(&format!("tfidf --matrix mtx {flags} out")).succeeds();
        scratch.read("out/train.mtx")
    };
    assert_eq!(matrix("a.csv"), matrix("plain.csv"));
    assert_eq!(matrix("--preset sklearn a.csv"), matrix("--preset sklearn --markup raw a.csv"));
    for (flags, is_prose) in [("", true), ("--preset sklearn", false)] {
        scratch.run(&format!("tfidf {flags} plain.csv fitted")).succeeds();
        assert_eq!(
            matrix("--vectorizer fitted a.csv") == matrix("--vectorizer fitted plain.csv"),
            is_prose
        );
    }
}
