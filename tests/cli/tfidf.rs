use std::io::Read;

use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{ROOT, Scratch, gzip};

/// Row, column and value, from a Matrix Market file.
fn entries(scratch: &Scratch, file: &str) -> Vec<(usize, usize, f64)> {
    let entry = |line: &str| {
        let numbers: Vec<f64> = line.split(' ').map(|number| number.parse().unwrap()).collect();
        (numbers[0] as usize - 1, numbers[1] as usize - 1, numbers[2])
    };
    scratch.read(file).lines().skip(2).map(entry).collect()
}

#[test]
fn the_numbers_are_scikit_learns() {
    #[derive(Deserialize)]
    struct Case {
        flags: Vec<String>,
        files: serde_json::Map<String, Value>,
        columns: Value,
        entries: Vec<(usize, usize, f64)>,
    }
    let scratch = Scratch::new();
    let texts = format!("{ROOT}/tests/golden/texts.json");
    let golden = std::fs::read_to_string(format!("{ROOT}/tests/golden/sklearn.jsonl")).unwrap();
    assert!(golden.lines().count() > 40);
    for line in golden.lines() {
        let case: Case = serde_json::from_str(line).unwrap();
        for (name, words) in &case.files {
            scratch.write(name, words.to_string());
        }
        let flags = case.flags.iter().map(String::as_str);
        scratch
            .run_args(
                &["tfidf", &texts, "out", "--matrix", "mtx"]
                    .into_iter()
                    .chain(flags)
                    .collect::<Vec<_>>(),
            )
            .succeeds();
        assert_eq!(scratch.json("out/features.json"), case.columns, "{:?}", case.flags);
        let ours = entries(&scratch, "out/train.mtx");
        let is_close = |(a, b): (&(usize, usize, f64), &(usize, usize, f64))| {
            (a.0, a.1) == (b.0, b.1) && (a.2 - b.2).abs() < 1e-12
        };
        assert!(
            ours.len() == case.entries.len() && ours.iter().zip(&case.entries).all(is_close),
            "{:?}",
            case.flags
        );
    }
}

#[test]
fn a_dataset_is_split_and_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::with_sample();
    scratch.run("tfidf --threads 1").succeeds().says("34 training and 4 test rows");
    scratch.run("tfidf --threads 5 data/processed other").succeeds();
    assert_eq!(scratch.files("other"), scratch.files("data/features"));
    assert_eq!(
        scratch.names("other"),
        ["features.json", "test.csv", "test.npz", "train.csv", "train.npz", "vectorizer.bin"]
    );
    let names: Vec<String> = serde_json::from_value(scratch.json("other/features.json")).unwrap();
    assert!(names[0].starts_with("proc__") && names[names.len() - 4].starts_with("desc__"));
    assert_eq!(
        names[names.len() - 3..],
        ["Procedures_Length", "Description_Length", "Procedures_Description_Ratio"]
    );
    // SCP-90034, the warm stone, is held out, so its words are not fitted.
    assert!(
        scratch.read("other/test.csv").contains("scp-90034,SAFE")
            && !names.contains(&"desc__pebble".into())
    );
    scratch.run("tfidf --test-size 0 data/processed other").succeeds();
    assert_eq!(
        scratch.names("other"),
        ["features.json", "train.csv", "train.npz", "vectorizer.bin"]
    );
}

#[test]
fn the_three_matrix_formats_hold_the_same_values() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "label,text\nyes,aa bb bb\nno,\nno,bb\n");
    for format in ["npz", "mtx", "svmlight"] {
        scratch.run(&format!("tfidf a.csv {format} --matrix {format} --test-size 0 --idf reciprocal --norm none --dtype f32")).succeeds();
    }
    assert_eq!(entries(&scratch, "mtx/train.mtx"), [(0, 0, 1.0), (0, 1, 1.0), (2, 1, 0.5)]);
    assert_eq!(scratch.read("svmlight/train.svmlight"), "1 1:1 2:1\n0\n0 2:0.5\n");
    assert_eq!(scratch.json("svmlight/labels.json"), json!({"0": "no", "1": "yes"}));
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(scratch.path("npz/train.npz")).unwrap()).unwrap();
    let mut array = |name| {
        let mut bytes = Vec::new();
        archive.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes.split_off(128)
    };
    assert_eq!(array("data.npy"), [1.0, 1.0, 0.5].map(f32::to_ne_bytes).concat());
    assert_eq!(array("indices.npy"), [0, 1, 1].map(i32::to_ne_bytes).concat());
    assert_eq!(array("indptr.npy"), [0, 2, 2, 3].map(i32::to_ne_bytes).concat());
}

#[test]
fn a_saved_vectorizer_gives_new_text_the_same_columns() {
    let scratch = Scratch::with_sample();
    scratch.run("tfidf --test-size 0 --ngram-range 1,2").succeeds();
    scratch
        .run("tfidf data/processed again --vectorizer data/features --binary")
        .succeeds()
        .says("--binary has no effect");
    assert_eq!(scratch.files("again"), scratch.files("data/features"));
    scratch.run("tfidf --vectorizer data/features").fails(2, "is an input");
    scratch
        .pipe("tfidf - new --vectorizer again", "text\nhello")
        .fails(1, "was fitted on Procedures and Description");
}

#[test]
fn folders_gzip_and_named_fields_give_the_same_features() {
    let scratch = Scratch::new();
    scratch
        .write("notes/cats/a.txt", "purr purr")
        .write("notes/dogs/b.txt", "woof")
        .write("notes/dogs/.DS_Store", [0; 9]);
    scratch.write("notes/dogs/photo.jpg", [0; 99]).write(
        "a.tsv.gz",
        gzip(b"Key\tKind\tWords\ncats/a\tcats\tpurr purr\ndogs/b\tdogs\twoof\n"),
    );
    scratch.run("tfidf notes folder --test-size 0").succeeds().says("photo.jpg is not text");
    scratch.run("tfidf a.tsv.gz table").fails(1, "the fields are \"Key\", \"Kind\", \"Words\"");
    scratch.run("tfidf a.tsv.gz table --test-size 0 --text-field words --label-field kind --id-field key").succeeds();
    for name in ["train.npz", "train.csv", "features.json"] {
        assert_eq!(scratch.files("table")[name], scratch.files("folder")[name]);
    }
}

#[test]
fn contradictions_are_errors_idle_flags_warnings_and_the_users_files_are_safe() {
    let scratch = Scratch::new();
    scratch.write("train.csv", "text\none door\ntwo doors\n");
    scratch.run("tfidf train.csv out --min-df 2 --max-df 1").fails(2, "--min-df");
    scratch.run("tfidf train.csv out --sublinear-tf --tf relative").fails(2, "contradict");
    scratch.run("tfidf train.csv out --ngram-range 1,17").fails(2, "16");
    scratch
        .run("tfidf train.csv out --analyzer char --stop-words english")
        .succeeds()
        .says("--stop-words has no effect");
    scratch.run("tfidf train.csv .").fails(2, "train.csv is an input");
    assert_eq!(scratch.read("train.csv"), "text\none door\ntwo doors\n");
}
