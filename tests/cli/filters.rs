//! `--where`, `--since` and `--until` choose the same documents everywhere.

use serde_json::json;

use crate::serve_client::Served;
use crate::support::{Scratch, pluck};

/// The rows have no ids, so they are known by their numbers.
fn tickets() -> Scratch {
    let scratch = Scratch::new();
    let row = |number: usize| {
        let (kind, text) =
            [("Bug", "the printer jams"), ("idea", "the printer could sing")][number % 2];
        format!("{text} {number},{kind},{},{}-03-05\n", number * 5, 2016 + number / 2)
    };
    scratch.write(
        "t.csv",
        format!("text,kind,size,opened\n{}", (1..=16).map(row).collect::<String>()),
    );
    scratch
}

#[test]
fn every_command_keeps_the_same_rows_under_their_own_numbers() {
    let scratch = tickets();
    scratch.run("train --data t.csv --label-field kind --model m.bin").succeeds();
    let served = Served::start(&scratch, "--data t.csv --label-field kind");
    for (flags, parameters, ids) in [
        ("--where size<=15", "where=size%3C%3D15", &["1", "2", "3"][..]),
        (
            "--since 2019 --until 2020-03-05 --where kind=BUG",
            "since=2019&until=2020-03-05&where=kind%3DBUG",
            &["6", "8"],
        ),
        ("--where id~1? --where year=2021", "where=id~1%3F&where=year%3D2021", &["10", "11"]),
    ] {
        let run = |command: &str| {
            scratch
                .run(&format!("{command} --data t.csv --label-field kind --format jsonl {flags}"))
        };
        for command in ["show --all", "keywords --all", "predict --all --model m.bin"] {
            assert_eq!(run(command).says("of 16 documents pass").fields("id"), ids, "{command}");
        }
        assert_eq!(run("search printer").hit_ids(), ids);
        assert_eq!(run("stats").rows()[0]["documents"], ids.len());
        let browsed = served.get(&format!("/api/browse?{parameters}")).json();
        assert_eq!(
            (pluck(&browsed["hits"], "id"), &browsed["facets"]["total"]),
            (ids.to_vec(), &json!(ids.len()))
        );
        scratch
            .run(&format!("tfidf t.csv out --label-field kind --test-size 0 {flags}"))
            .succeeds();
        assert_eq!(scratch.read("out/train.csv").lines().count(), 1 + ids.len());
    }
    assert_eq!(scratch.names(".cache").iter().filter(|name| name.ends_with(".bin")).count(), 1);
    scratch.run("report t.csv --where size>60 --output r.html").says("4 of 16").succeeds();
    let part = Served::start(&scratch, "--data t.csv --where size>60");
    assert_eq!(part.get("/api/corpus").json()["documents"], 4);
    let piped =
        scratch.pipe("show --all --format jsonl --data - --where size=80", &scratch.read("t.csv"));
    assert_eq!(piped.fields("id"), ["16"]);
}

#[test]
fn a_filter_does_not_change_the_scores_of_a_search() {
    let scratch = tickets();
    let best = |flags: &str| {
        scratch.run(&format!("search jams --data t.csv --format jsonl {flags}")).rows()[0]["hits"]
            [0]
        .clone()
    };
    assert_eq!(best("--where kind=bug"), best(""));
    assert_eq!(best("")["meta"], json!({"kind": "Bug", "size": 10, "opened": "2017-03-05"}));
}

#[test]
fn a_faulty_filter_says_what_there_is() {
    let scratch = tickets();
    let served = Served::start(&scratch, "--data t.csv");
    let fields = "the fields are id, date, year, month, kind, size, opened";
    let values = r#"the values of kind are "Bug" (8), "idea" (8)"#;
    for command in ["search printer", "stats", "keywords --all"] {
        scratch.run(&format!("{command} --data t.csv --where knid!=bug")).fails(2, fields);
        scratch.run(&format!("{command} --data t.csv --where kind=task")).says(values);
        scratch
            .run(&format!("{command} --data t.csv --since 7d"))
            .says("date runs from 2016-03-05 to 2024-03-05");
    }
    scratch.run("stats t.csv --where kind=task").fails(1, "none of its 16 documents");
    scratch.run("stats t.csv --since 03/04/2024").fails(2, "a date such as 2024");
    scratch.run("stats t.csv --where size").fails(2, "is no condition");
    served.get("/api/search?q=printer&where=knid%3Dbug").fails(400, fields);
    served.get("/api/browse?since=soon").fails(400, "a date such as 2024");
}

#[test]
fn the_test_rows_may_have_a_condition_of_their_own() {
    let train = "train --data t.csv --label-field kind --model m.bin --format jsonl --where size<=50 --test t.csv";
    let summary =
        tickets().run(&format!("{train} --test-where size>50")).says("6 of 16").rows().remove(0);
    assert_eq!(summary["documents"], 10);
}
