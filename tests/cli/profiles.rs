//! The wiki's rules apply only to the wiki, and its name only to its text.

use serde_json::json;

use crate::serve_client::Served;
use crate::support::{Scratch, pluck};

/// Whether the wiki's rules apply, and whether its name and its licence are shown.
fn claims(scratch: &Scratch, flags: &str) -> serde_json::Value {
    let corpus = Served::start(scratch, flags).get("/api/corpus").json();
    json!([corpus["is_wiki"], corpus["is_from_wiki"]])
}

#[test]
fn notes_that_speak_of_the_wiki_are_not_the_wiki() {
    let scratch = Scratch::with_sample();
    scratch.write("notes/a.md", "Search for SCP-173.").write("notes/b.md", "Try scp-682 next.");
    assert_eq!(claims(&scratch, "--data notes"), json!([false, false]));
    assert_eq!(claims(&scratch, "--data notes --profile wiki"), json!([true, false]));
    assert_eq!(claims(&scratch, ""), json!([true, true]));
    assert_eq!(claims(&scratch, "--profile plain"), json!([false, false]));

    // `show` writes any corpus with the fields that the wiki's pages have.
    scratch
        .write("own/a.txt", "red door")
        .write("own.jsonl", scratch.show("own").succeeds().stdout);
    assert_eq!(claims(&scratch, "--data own.jsonl"), json!([false, false]));
}

#[test]
fn a_report_has_the_wikis_licence_only_for_its_text() {
    let scratch = Scratch::with_sample();
    scratch.write("own.csv", "id,label,procedures,description\nmine,Keter,Lock it.,A red door.");
    for (data, has_licence) in [("data/processed", true), ("own.csv", false)] {
        scratch.run(&format!("report {data}")).succeeds();
        assert_eq!(scratch.read("data/report.html").contains("CC BY-SA"), has_licence, "{data}");
    }
}

#[test]
fn only_a_draft_for_the_wiki_is_read_from_its_description() {
    let scratch = Scratch::new();
    scratch.write("notes.csv", "id,text\na,ferry timetable\nb,kettle manual\nc,garden shed");
    let hits = |flags: &str| {
        let line = format!("search --data notes.csv --file - --format jsonl {flags}");
        let answer =
            scratch.pipe(&line, "The ferry timetable.\nDescription: a kettle").rows().remove(0);
        pluck(&answer["hits"], "id").join(" ")
    };
    assert_eq!(hits(""), "a b");
    assert_eq!(hits("--profile wiki"), "b");
}

#[test]
#[cfg(feature = "semantic")]
fn only_the_wikis_designations_are_hidden_from_the_encoder() {
    let scratch = Scratch::new();
    crate::tiny_model::write(&scratch);
    let best_score = |id: &str, name: &str| {
        scratch.write("notes.csv", format!("id,text\n{id},{name} door"));
        let line = format!(
            "search {name} door --data notes.csv --encoder model --method semantic --format jsonl"
        );
        scratch.run(&line).rows()[0]["hits"][0]["score"].as_f64().unwrap()
    };
    assert!(best_score("covid-19-notes", "covid-19") > 0.99999);
    assert!(best_score("scp-019", "scp-019") < 0.99999);
}
