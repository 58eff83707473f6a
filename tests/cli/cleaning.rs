//! `--drop` leaves clutter out, says how much, and is remembered by what was fitted.

use serde_json::json;

use crate::support::Scratch;

const ALL: &str = "--drop quotes,signatures,boilerplate";

/// Each class has one writer, whose signature gives it away.
fn messages() -> Scratch {
    let message = |number: usize| {
        let (label, words, name) =
            [("kitchen", "hot kettle", "Annabel"), ("hall", "red door", "Bonifaz")][number % 2];
        let text = format!(
            "Carl wrote:\n> any news\nThe {words} of day {number}.\nPosted through the House List\n-- \n{name}"
        );
        json!({"label": label, "text": text}).to_string() + "\n"
    };
    let scratch = Scratch::new();
    scratch.write("m.jsonl", (0..12).map(message).collect::<String>());
    scratch
}

#[test]
fn each_kind_is_left_out_and_counted() {
    let scratch = messages();
    let said = "26.1% as quotes and 12.5% as signatures and 34.0% as boilerplate is left out, in 12 document(s)";
    assert_eq!(
        scratch.show(&format!("m.jsonl {ALL}")).says(said).fields("text")[1],
        "The red door of day 1."
    );
    let piped =
        scratch.pipe(&format!("show 2 --format jsonl --data - {ALL}"), &scratch.read("m.jsonl"));
    assert_eq!(piped.fields("text"), ["The red door of day 1."]);
    let search = |flags| {
        scratch
            .run(&format!("search annabel --data m.jsonl --format jsonl {flags}"))
            .hit_ids()
            .len()
    };
    assert_eq!([search(""), search("--drop signatures")], [6, 0]);
}

#[test]
fn a_model_and_a_vectorizer_clean_as_they_did_when_they_were_fitted() {
    let scratch = messages();
    // One text is too few to learn boilerplate from.
    let cluttered = "> hot kettle, hot kettle\nThe red door.\nPosted through the House List\n-- \nHot Kettle Ltd";
    scratch
        .write("cluttered.jsonl", json!({"text": cluttered}).to_string())
        .write("cluttered.txt", cluttered);
    scratch.write("clean.jsonl", json!({"text": "The red door."}).to_string());

    let summary =
        scratch.run(&format!("train --data m.jsonl --model m.bin {ALL}")).succeeds().stdout;
    assert!(summary.contains("kettle") && !summary.to_lowercase().contains("annabel"), "{summary}");
    let predict = |subject: &str| {
        scratch
            .run(&format!("predict --model m.bin --format jsonl {subject}"))
            .column("probabilities")
    };
    let clean = predict("--all --data clean.jsonl");
    assert_eq!(
        [predict("--all --data cluttered.jsonl"), predict("--file cluttered.txt")],
        [clean.clone(), clean]
    );

    scratch.run(&format!("tfidf m.jsonl fitted --max-df 1.0 {ALL}")).succeeds();
    let matrix = |name: &str| {
        scratch
            .run(&format!("tfidf {name}.jsonl {name} --vectorizer fitted --matrix mtx"))
            .succeeds();
        scratch.read(&format!("{name}/train.mtx"))
    };
    assert_eq!(matrix("cluttered"), matrix("clean"));
}
