use serde_json::{Value, json};

use crate::support::{ROOT, Scratch, pluck};

const PROCEDURES: &str = "In the event of a breach, a Mobile Task Force is to evacuate the cities.";
const DESCRIPTION: &str = "A hostile entity that spreads, with thousands of casualties.";

fn predict(scratch: &Scratch, draft: &str) -> Value {
    scratch.pipe("predict --file - --format jsonl", draft).rows().remove(0)
}

#[test]
fn training_reports_honestly_and_gives_the_same_model_on_any_number_of_threads() {
    let scratch = Scratch::with_sample();
    let report = &scratch.run("train --folds 4 --format jsonl --threads 3").rows()[0];
    assert_eq!(pluck(&report["classes"], "label"), ["SAFE", "EUCLID", "KETER"]);
    let confusion: Vec<Vec<f64>> = serde_json::from_value(report["confusion"].clone()).unwrap();
    assert_eq!(
        confusion.iter().map(|row| row.iter().sum()).collect::<Vec<f64>>(),
        [13.0, 13.0, 12.0]
    );
    assert_eq!(report["accuracy"], (0..3).map(|at| confusion[at][at]).sum::<f64>() / 38.0);
    assert!(
        report["accuracy"].as_f64() > Some(0.6) && report["baseline_accuracy"].as_f64() < Some(0.4)
    );
    assert!(pluck(&report["terms"]["SAFE"], "term").contains(&"locker"));
    assert!(
        scratch
            .run("train --folds 4 --threads 1 --model data/other.bin")
            .succeeds()
            .stdout
            .contains("macro f1")
    );
    assert_eq!(scratch.files("data")["other.bin"], scratch.files("data")["model.bin"]);
}

#[test]
fn a_draft_is_judged_by_its_words_in_any_form_and_never_by_its_class_line() {
    let scratch = Scratch::with_sample();
    scratch.run("train").succeeds();
    let sections =
        format!("Special Containment Procedures: {PROCEDURES}\nDescription: {DESCRIPTION}");
    let expected = predict(&scratch, &sections);
    assert_eq!(expected["label"], "KETER");
    let total: f64 =
        expected["probabilities"].as_object().unwrap().values().filter_map(Value::as_f64).sum();
    assert!((total - 1.0).abs() < 1e-12 && !expected["evidence"].as_array().unwrap().is_empty());
    let page =
        crate::server::page(&format!("<p>Object Class: Safe<p>{}", sections.replace('\n', "<p>")));
    for draft in [
        format!("SAFE\n{sections}"),
        format!("Item #: SCP-1\nObject Class: Safe\n{sections}"),
        page,
    ] {
        assert_eq!(predict(&scratch, &draft), expected);
    }
    let loose = predict(&scratch, &format!("{PROCEDURES} SCP-682 is Safe."));
    assert_eq!(
        (&loose["label"], &loose),
        (
            &json!("KETER"),
            &predict(&scratch, &format!("EUCLID\n{PROCEDURES} SCP-90003 is Euclid."))
        )
    );
    scratch.pipe("predict --file -", " \n").fails(1, "no text");
    assert_eq!(
        pluck(&json!(scratch.run("predict 90003 90001 --format jsonl").rows()), "label"),
        ["KETER", "SAFE"]
    );
    assert_eq!(
        scratch.run("predict --all --format csv").succeeds().stdout.lines().count(),
        1 + 38 * 3
    );
}

#[test]
fn nothing_but_the_text_can_leak_the_label() {
    let row = |n: usize| {
        let label = ["SAFE", "KETER"][n % 2];
        let text =
            format!("SCP-{} is {label}. Word{}", 100 + n % 2, ["a", "b", "c", "d", "e"][n / 2 % 5]);
        json!({"id": n, "label": label, "title": label, "tags": [label], "rating": n % 2, "procedures": text, "description": text}).to_string() + "\n"
    };
    let report = Scratch::new()
        .pipe("train --data - --folds 5 --format jsonl", &(0..100).map(row).collect::<String>())
        .rows();
    assert!(report[0]["accuracy"].as_f64() < Some(0.6), "{}", report[0]["accuracy"]);
}

#[test]
fn a_test_corpus_is_scored_but_never_fitted() {
    let scratch = Scratch::new();
    scratch.write(
        "train.csv",
        format!("label,text\n,unlabelled\n{}", "cat,purr purr\ndog,woof\n".repeat(4)),
    );
    scratch.write("test.csv", "label,text\ncat,purr\ndog,woof\nbird,tweet\ncat,woof\n");
    let report = scratch
        .run("train --data train.csv --test test.csv --format jsonl")
        .says("1 of 9 documents lack a label")
        .rows();
    assert_eq!(
        json!([report[0]["accuracy"], report[0]["tested"], report[0]["documents"]]),
        json!([0.5, 4, 8])
    );
    let guess = predict(&scratch, "tweet");
    assert!(guess["probabilities"].get("bird").is_none() && guess["evidence"] == json!([]));
}

#[test]
fn too_little_to_learn_from_is_said_plainly() {
    for (table, words) in [
        ("text\nhello\n", "no document of standard input has a label"),
        ("label,text\na,one\na,two\na,three\n", "only one class"),
        ("label,text\na,one\nb,two\na,three\n", "too few examples"),
    ] {
        Scratch::new().pipe("train --data -", table).fails(1, words);
    }
}

#[test]
fn tags_are_about_content() {
    let scratch = Scratch::with_sample();
    let report = &scratch.run("train --target tags --format jsonl").rows()[0];
    assert!(report["precision_at_3"].is_f64() && report["terms"].get("reptile").is_some());
    assert!(["scp", "keter", "_licensebox"].iter().all(|tag| report["terms"].get(tag).is_none()));
    let page = format!("{ROOT}/data/sample/scp-90006.html");
    let suggested =
        scratch.run_args(&["predict", "--file", &page, "--top", "3", "--format", "jsonl"]).rows();
    let mut tags = pluck(&suggested[0]["tags"], "tag");
    tags.sort_unstable();
    assert_eq!(tags, ["auditory", "contagion", "memetic"]);
}

#[test]
fn the_corpus_is_neither_overwritten_nor_quietly_tested_on() {
    let scratch = Scratch::with_sample();
    scratch.run("train --model data/processed/data.json").fails(2, "would replace");
    scratch.run("report --output data/processed/data.json").fails(2, "would replace");
    scratch.run("train --test data/processed").succeeds().says("38 of 38 test documents");
    scratch.run("stats --data data/raw").succeeds().says("`scp process`");
}

#[test]
fn the_wikis_masks_are_for_the_wiki_whatever_the_columns_are_called() {
    let table = |header: &str, name: &str| {
        let row = |n: usize| {
            format!(
                "{},{name} code {},visit v{n}\n",
                ["knee", "heart"][n % 2],
                [27447, 33533][n % 2]
            )
        };
        format!("label,{header}\n{}", (0..60).map(row).collect::<String>())
    };
    let accuracy = |table: String, fields: &str| {
        let line = format!("train --data - --folds 3 --format jsonl {fields}");
        Scratch::new().pipe(&line, &table).rows()[0]["accuracy"].as_f64().unwrap()
    };
    assert_eq!(accuracy(table("procedures,description", "Billing"), ""), 1.0);
    assert_eq!(accuracy(table("a,b", "Billing"), "--text-field a --text-field b"), 1.0);
    assert!(accuracy(table("procedures,description", "SCP-173"), "") < 0.7);
}

#[test]
fn a_draft_without_evidence_says_so() {
    let scratch = Scratch::with_sample();
    let german = "Das Objekt wird in einem Locker aufbewahrt, und niemand darf es ohne Erlaubnis der Leitung berühren oder bewegen.";
    for target in ["label", "tags"] {
        scratch.run(&format!("train --target {target}")).succeeds();
        for draft in
            ["xqzt blorp wuggle", "the of and it", "?!", "zzxq locker qqpw vbnmk hjklw", german]
        {
            assert_eq!(predict(&scratch, draft)["has_evidence"], false, "{target}: {draft}");
            let table = scratch.pipe("predict --file -", draft).succeeds().stdout;
            assert!(table.contains("no evidence") && !table.contains("0."), "{table}");
        }
        assert_eq!(predict(&scratch, DESCRIPTION)["has_evidence"], true);
        let csv = scratch.pipe("predict --file - --format csv", "xqzt").says("no evidence").stdout;
        let lines: Vec<_> = csv.lines().collect();
        assert!(
            lines[0].ends_with(",has_evidence,is_present") && lines[1].ends_with(",false,false")
        );
    }
}

#[test]
fn a_known_number_is_evidence() {
    let scratch = Scratch::new();
    let table = format!("label,text\n{}", "knee,code 27447\nheart,code 33533\n".repeat(4));
    scratch.pipe("train --data -", &table).succeeds();
    assert_eq!(predict(&scratch, "27447")["has_evidence"], true);
    assert_eq!(predict(&scratch, "11111")["has_evidence"], false);
}

#[test]
fn suggested_tags_say_which_the_article_has() {
    let scratch = Scratch::with_sample();
    scratch.run("train --target tags").succeeds();
    let own = scratch.run("show 90006 --format jsonl").rows().remove(0)["tags"].take();
    let suggested = scratch.run("predict 90006 --format jsonl").rows().remove(0)["tags"].take();
    let mut present = 0;
    for tag in suggested.as_array().unwrap() {
        assert_eq!(tag["is_present"], own.as_array().unwrap().contains(&tag["tag"]));
        present += usize::from(tag["is_present"] == true);
    }
    let table = scratch.run("predict 90006").succeeds().stdout;
    assert_eq!((present, table.matches("(already has it)").count()), (3, 3));
}

#[test]
fn no_piece_of_a_contraction_is_shown_for_a_class() {
    let scratch = Scratch::new();
    let row = |n: usize| {
        format!("chat,I don’t know and we've no kettle{n}\nsport,The team won race{n}\n")
    };
    scratch.write("d.csv", format!("label,text\n{}", (0..8).map(row).collect::<String>()));
    let has_piece = |terms: Vec<&str>| {
        terms.iter().flat_map(|term| term.split(' ')).any(|word| ["don", "t", "ve"].contains(&word))
    };
    let report = scratch.run("train --data d.csv --format jsonl").rows().remove(0);
    assert!(!has_piece(pluck(&report["terms"]["chat"], "term")));
    assert!(pluck(&report["terms"]["sport"], "term").contains(&"won"));
    let guess = predict(&scratch, "I don't know, we’ve none");
    assert!(guess["has_evidence"] == true && !has_piece(pluck(&guess["evidence"], "term")));
    let report = |flags: &str| {
        scratch.run(&format!("report d.csv --output r.html {flags}")).succeeds();
        let html = scratch.read("r.html");
        let terms = html.split("<section id=\"").find(|part| part.starts_with("terms")).unwrap();
        let words: Vec<_> = terms.split(|c: char| !c.is_alphabetic()).collect();
        ["don", "ve", "won"].map(|word| words.contains(&word))
    };
    assert_eq!([report(""), report("--preset sklearn")], [[false, false, true], [true; 3]]);
}
