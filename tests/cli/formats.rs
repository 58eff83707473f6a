//! The files in `tests/formats` must give the same answers for good. Never make them again.

use serde_json::{Value, json};

use crate::support::{Done, ROOT, Scratch};

const VERSIONS: [&str; 2] = ["v1", "v2"];

/// A scratch folder with the saved files, and the articles that they were made from.
fn with_saved_files() -> Scratch {
    let scratch = Scratch::new();
    for (from, to) in [
        ("text/articles.csv", "articles.csv"),
        ("v1/vectorizer.bin", "features/vectorizer.bin"),
        ("v1/model.bin", "model.bin"),
        ("v1/crawl-state.jsonl", "raw/.crawl-state.jsonl"),
        ("text/article.txt", "raw/scp-90002.txt"),
    ] {
        scratch.write(to, std::fs::read(format!("{ROOT}/tests/formats/{from}")).unwrap());
    }
    scratch
}

/// What the files of one version answer today, in the order of `tests/formats/answers`.
fn answers(version: &str) -> Vec<Value> {
    let scratch = Scratch::new();
    let mut answers = Vec::new();
    let saved = |name: &str| format!("{ROOT}/tests/formats/{version}/{name}.bin");
    let table = |name: &str| format!("{ROOT}/tests/formats/text/{name}.csv");
    let draft = std::fs::read_to_string(format!("{ROOT}/tests/formats/text/draft.txt")).unwrap();
    let has_languages = version != "v1";
    let models = [("model", "articles"), ("tags-model", "articles"), ("notes-model", "notes")];
    for (model, data) in
        models.into_iter().chain(has_languages.then_some(("languages-model", "languages")))
    {
        let predict = |subject: &[&str]| {
            let model = saved(model);
            let arguments =
                [&["predict", "--format", "jsonl", "--model", &model], subject].concat();
            Done::capture(&mut scratch.command(&arguments), &draft).rows()
        };
        answers.extend(predict(&["--all", "--data", &table(data)]));
        if data == "articles" {
            answers.extend(predict(&["--file", "-"]));
        }
    }
    let vectorizers = [("vectorizer", "articles"), ("notes-vectorizer", "notes")];
    for (vectorizer, data) in vectorizers
        .into_iter()
        .chain(has_languages.then_some(("languages-vectorizer", "languages")))
    {
        scratch
            .run_args(&[
                "tfidf",
                &table(data),
                "out",
                "--matrix",
                "mtx",
                "--vectorizer",
                &saved(vectorizer),
            ])
            .succeeds();
        let matrix = scratch.read("out/train.mtx");
        let numbers = matrix.lines().skip(1).flat_map(str::split_whitespace);
        let numbers: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
        answers.push(json!({"columns": scratch.json("out/features.json"), "matrix": numbers}));
    }
    answers
}

/// Later releases may add fields, and another system's logarithm may round in another way.
fn matches(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Number(old), Value::Number(new)) => {
            (old.as_f64().unwrap() - new.as_f64().unwrap()).abs() < 1e-12
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| matches(old, new))
        }
        (Value::Object(old), _) => old.iter().all(|(name, old)| matches(old, &new[name])),
        _ => old == new,
    }
}

#[test]
fn saved_models_and_vectorizers_answer_as_they_did_when_they_were_saved() {
    for version in VERSIONS {
        let recorded =
            std::fs::read_to_string(format!("{ROOT}/tests/formats/answers/{version}.jsonl"))
                .unwrap();
        let answers = answers(version);
        assert_eq!(recorded.lines().count(), answers.len());
        for (old, new) in recorded.lines().zip(answers) {
            assert!(matches(&serde_json::from_str(old).unwrap(), &new), "{version}:\n{old}\n{new}");
        }
    }
}

#[test]
fn a_vectorizer_that_was_fitted_on_prose_still_leaves_out_markup() {
    let scratch = Scratch::new();
    let folder = format!("{ROOT}/tests/formats");
    let data = format!("{folder}/text/marked.csv");
    let saved = format!("{folder}/v2/prose-vectorizer.bin");
    scratch
        .run_args(&["tfidf", &data, "out", "--matrix", "mtx", "--vectorizer", &saved])
        .succeeds();
    assert_eq!(scratch.json("out/features.json"), json!(["blue", "door", "kettle", "loud", "red"]));
    let matrix = scratch.read("out/train.mtx");
    let places: Vec<_> = matrix.lines().skip(2).map(|line| &line[..3]).collect();
    assert_eq!(places, ["1 2", "1 5", "2 1", "2 3", "3 3", "3 4"]);
}

#[test]
fn a_version_1_crawl_state_gives_its_metadata() {
    let scratch = with_saved_files();
    assert!(!scratch.run("process raw out").succeeds().stderr.contains("warning"));
    let row = &scratch.json("out/data.json")[0];
    assert_eq!(
        (&row["Title"], &row["Rating"], &row["Authors"][0]),
        (&"The Night Porter".into(), &86.into(), &"scp-corpus".into())
    );
}

#[test]
fn a_cut_changed_newer_or_foreign_file_is_refused_with_a_remedy() {
    let scratch = with_saved_files();
    for (file, command, remedy) in [
        ("model.bin", "predict a --data articles.csv --model model.bin", "scp train"),
        ("features/vectorizer.bin", "tfidf articles.csv out --vectorizer features", "scp tfidf"),
    ] {
        let whole = std::fs::read(scratch.path(file)).unwrap();
        let with_byte = |at: usize| [&whole[..at], &[whole[at] ^ 2], &whole[at + 1..]].concat();
        for (bytes, words) in [
            (whole[..99].to_vec(), "cut off"),
            (with_byte(99), "checksum"),
            ([&whole[..8], &[9], &whole[9..]].concat(), "version 9, newer"),
            (with_byte(0), "is not a saved"),
        ] {
            scratch.write(file, bytes).run(command).fails(1, words).says(remedy).says(file);
        }
    }
}
