//! The figures of `train` and `report` can be trusted.

use serde_json::{Value, json};

use crate::support::{Scratch, pluck};

fn random_words(random: &mut fastrand::Rng, count: usize) -> String {
    let word = |_| (0..5).map(|_| random.lowercase()).collect::<String>();
    (0..count).map(word).collect::<Vec<_>>().join(" ")
}

fn train(scratch: &Scratch, line: &str) -> Value {
    scratch.run(&format!("train --format jsonl {line}")).rows().remove(0)
}

#[test]
fn repeated_rows_with_random_labels_score_as_chance_does() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut table = String::from("label,text\n");
    for _ in 0..150 {
        let label = random.bool();
        let text = random_words(&mut random, 8);
        table += &format!("{label},{text}\n{label},{text}\n{label},{}!\n", text.to_uppercase());
    }
    scratch
        .write("a.csv", table)
        .run("train --data a.csv")
        .says("300 of 450 documents are duplicates");
    for plan in ["--folds 5", "--test-size 0.4"] {
        let report = train(&scratch, &format!("--data a.csv {plan}"));
        assert!(
            report["accuracy"].as_f64() < Some(0.65) && report["duplicates"] == 300,
            "{report}"
        );
    }
    scratch.write("same.csv", format!("label,text\n{}", "a,door\nb,door\n".repeat(4)));
    scratch.run("train --data same.csv --folds 2").succeeds().says("cannot be evaluated");
}

#[test]
fn doubtful_labels_get_a_warning() {
    for (case, data, words) in [
        ("class-float-labels", "case.csv", "\"Garden\", \"garden\" differ only in case"),
        ("class-unlabelled", "d.csv", "\"NA\" looks like a missing label"),
        ("class-multilabel", "comma.csv", "--target tags"),
        ("class-multilabel", "list.jsonl", "--target tags"),
        (
            "read-train-test-folders",
            "reviews",
            "`scp train --data reviews/train --test reviews/test`",
        ),
    ] {
        Scratch::with_case(case).run(&format!("train --data {data}")).succeeds().says(words);
    }
    let rows: String = (0..20).map(|n| format!("{n},word{n}\n")).collect();
    Scratch::new()
        .pipe("train --data -", &format!("label,text\n{rows}"))
        .fails(1, "nearly one for each");
}

#[test]
fn tags_come_from_any_kind_of_list() {
    let scratch = Scratch::with_case("class-multilabel");
    scratch.run("train --data commatags.csv").fails(1, "--target tags");
    for data in ["comma.csv", "list.jsonl", "bartags.csv", "pytags.csv", "commatags.csv"] {
        let report = train(&scratch, &format!("--target tags --data {data}"));
        assert!(
            report["terms"].as_object().unwrap().keys().eq(["baking", "garden", "motor"]),
            "{data}"
        );
    }
}

#[test]
fn a_rare_class_is_named_and_can_be_given_weight() {
    let scratch = Scratch::with_case("class-imbalance");
    let plain = scratch.run("train --data d.csv --folds 5 --format jsonl");
    let plain = plain.says("never predicted for any test document: \"fault\"").rows();
    assert_eq!(plain[0]["never_predicted"], json!(["fault"]));
    let balanced = train(&scratch, "--data d.csv --folds 5 --class-weight balanced");
    assert!(balanced["classes"][0]["recall"].as_f64() > Some(0.3), "{}", balanced["classes"]);
    let tiny = scratch.run("train --data d.csv --test-size 0.005 --format jsonl");
    assert_eq!(tiny.says("never tested: \"fault\"").rows()[0]["untested"], json!(["fault"]));
}

#[test]
fn very_many_classes_are_learnt_with_few_weights() {
    let scratch = Scratch::new();
    let mut random = fastrand::Rng::with_seed(2);
    let mut table = String::from("label,text\n");
    for class in 0..520 {
        let own = random_words(&mut random, 3);
        for _ in 0..3 {
            table += &format!("c{class},{own} {}\n", random_words(&mut random, 1));
        }
    }
    scratch
        .write("a.csv", table)
        .write("b.csv", scratch.read("a.csv").lines().take(2).collect::<Vec<_>>().join("\n"));
    let tables = scratch.run("train --data a.csv --test b.csv").succeeds().stdout;
    assert!(tables.contains("1.000") && tables.lines().count() < 100, "{tables}");
    let predicted = json!(scratch.run("predict 1 700 --data a.csv --format jsonl").rows());
    assert_eq!(pluck(&predicted, "label"), ["c0", "c233"]);
}

#[test]
fn the_report_shows_only_a_model_of_its_corpus_unasked() {
    let scratch = Scratch::new();
    let table = |animals: [&str; 2]| {
        let rows = (0..20).map(|n| format!("{},{} w{n}\n", n % 2, animals[n % 2]));
        format!("label,text\n{}", rows.collect::<String>())
    };
    scratch.write("a.csv", table(["cat", "dog"])).write("b.csv", table(["cow", "pig"]));
    scratch.run("train --data a.csv").succeeds();
    let page = |line: &str| {
        scratch.run(&format!("report --data {line}")).succeeds();
        scratch.read("data/report.html")
    };
    assert!(page("a.csv").contains("model accuracy") && !page("b.csv").contains("id=\"model\""));
    let asked = page("b.csv --model data/model.bin");
    assert!(asked.contains("on another corpus") && !asked.contains("model accuracy"));
    scratch.write("data/model.bin", "not a model");
    assert!(!page("a.csv").contains("id=\"model\""));
}
