//! With a tiny encoder of random weights. The real one is checked by `make parity`.

use crate::support::{Done, Scratch, pluck};
use crate::tiny_model::{self, random_weights};

const NOTES: &str = "id,text\na,red door\nb,blue kettle\nc,\"\"\nd,red door\n";

fn with_encoder() -> Scratch {
    let scratch = Scratch::new();
    tiny_model::write(&scratch).write("notes.csv", NOTES);
    scratch
}

fn search(scratch: &Scratch, line: &str) -> Done {
    scratch.run(&format!("search --data notes.csv --encoder model --format jsonl {line}"))
}

#[test]
fn the_same_text_is_nearest_and_an_empty_one_is_no_hit() {
    let scratch = with_encoder();
    for method in ["semantic", "hybrid"] {
        let hits = &search(&scratch, &format!("blue kettle --method {method}")).rows()[0]["hits"];
        assert_eq!(pluck(hits, "id"), ["b", "a", "d"]);
        assert!(hits[0]["score"].as_f64().unwrap() > 0.99999);
        assert_eq!(
            search(&scratch, &format!("--like a --method {method}")).rows()[0]["hits"][0]["id"],
            "d"
        );
    }
    search(&scratch, &format!("--method semantic {}", "door ".repeat(99))).succeeds();
}

#[test]
fn only_new_and_lost_embeddings_are_made() {
    let scratch = with_encoder();
    let first = search(&scratch, "red --method semantic").says("embedding 3 of 4").stdout;
    let (name, whole) = scratch.files(".cache/embeddings").pop_first().unwrap();
    scratch.write(&format!(".cache/embeddings/{name}"), &whole[..whole.len() - 5]);
    assert_eq!(search(&scratch, "red --method semantic").says("embedding 1 of 4").stdout, first);
    scratch.write("notes.csv", format!("{NOTES}e,blue door\n"));
    search(&scratch, "red --method semantic").says("embedding 1 of 5");
    assert!(!search(&scratch, "red --method semantic").succeeds().stderr.contains("embedding"));
}

#[test]
fn a_broken_encoder_is_named() {
    let scratch = with_encoder();
    search(
        scratch.write("model/model.safetensors", &random_weights()[..999]),
        "red --method semantic",
    )
    .fails(1, "model.safetensors cannot be used");
    scratch
        .run("search red --data notes.csv --method hybrid --encoder absent")
        .fails(1, "config.json");
}

#[test]
fn version_1_embeddings_are_used_as_they_are() {
    let fresh = with_encoder();
    let cached = with_encoder();
    let expected = search(&fresh, "--like a --method semantic").rows();
    // As release 0.1 names the file for this model.
    let name = "v1-5725ca95dd2cec51.bin";
    cached.write(
        &format!(".cache/embeddings/{name}"),
        include_bytes!("../formats/v1/embeddings.bin"),
    );
    let done = search(&cached, "--like a --method semantic");
    assert!(!done.stderr.contains("embedding"));
    assert_eq!(pluck(&done.rows()[0]["hits"], "id"), pluck(&expected[0]["hits"], "id"));
}

#[test]
fn embeddings_are_not_appended_to_a_users_file() {
    let scratch = with_encoder();
    let name = ".cache/embeddings/v1-5725ca95dd2cec51.bin";
    search(scratch.write(name, "mine"), "red --method semantic").succeeds().says("not cached");
    assert_eq!(scratch.read(name), "mine");
}

#[test]
fn an_english_encoder_warns_of_other_languages() {
    let scratch = with_encoder();
    let tokenizer = scratch.read("model/tokenizer.json");
    let english = [("red", "although"), ("door", "government"), ("blue", "children")]
        .iter()
        .fold(tokenizer, |json, (old, new)| {
            json.replace(&format!("\"{old}\""), &format!("\"{new}\""))
        });
    scratch.write("model/tokenizer.json", english);
    search(&scratch, "--method semantic kettle").succeeds().never_says("only English");
    search(&scratch, "--method semantic чайник").succeeds().says("a query looks like Russian");
    scratch.write("notes.csv", "id,text\na,図書館は九時に開きます。\n");
    search(&scratch, "--method semantic kettle").succeeds().says("mostly Japanese");
}

#[test]
fn the_end_of_a_long_text_is_read_and_shown() {
    let scratch = with_encoder();
    let long = format!("{}\n{}", "red door ".repeat(46), "blue kettle ".repeat(20));
    scratch.write("notes.csv", format!("id,text\nshort,red door\nlong,\"{long}\"\n"));
    for method in ["semantic", "hybrid"] {
        let found = search(&scratch, &format!("--method {method} {}", "blue kettle ".repeat(20)));
        let hits = &found.rows()[0]["hits"];
        // Random weights put all texts close together, so the rank says little here.
        let hit = hits.as_array().unwrap().iter().find(|hit| hit["id"] == "long").unwrap();
        assert!(hit["snippet"].as_str().unwrap().starts_with("…blue kettle"), "{hit}");
    }
    assert_eq!(
        pluck(&search(&scratch, "--method semantic door -kettle").rows()[0]["hits"], "id"),
        ["short"]
    );
}

#[test]
fn a_hybrid_search_of_a_large_corpus_embeds_only_its_best_hits() {
    let scratch = with_encoder();
    let filler: String = (0..2000).map(|n| format!("n{n},{n} {}\n", "red ".repeat(20))).collect();
    scratch.write("notes.csv", format!("{NOTES}{filler}"));
    assert_eq!(pluck(&search(&scratch, "--method hybrid kettle").rows()[0]["hits"], "id"), ["b"]);
    assert!(scratch.files(".cache/embeddings").pop_first().unwrap().1.len() < 1000);
}
