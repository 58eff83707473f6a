//! Only our own files are ever replaced or deleted.

use std::collections::BTreeMap;
use std::fs;

use crate::support::{Done, Scratch, words};

const TABLE: &str =
    "label,text\na,red door\nb,blue kettle\na,red gate\nb,blue pot\na,old door\nb,old pot\n";
const ARTICLE: &str = "SAFE\nSpecial Containment Procedures: Lock it.\nDescription: A cup.\n";
const WRITERS: [&str; 9] = [
    "process raw out",
    "process raw out --to csv,jsonl,parquet",
    "tfidf in.csv out",
    "tfidf in.csv out --test-size 0",
    "tfidf in.csv out --matrix svmlight",
    "tfidf in.csv out --matrix mtx --test-size 0",
    "train --data in.csv --model out/model.bin",
    "report --data in.csv --output out/report.html",
    "search --data in.csv door",
];
const NAMES: [&str; 19] = [
    "data.json",
    "data.jsonl",
    "data.csv",
    "data.parquet",
    "skipped.csv",
    "train.csv",
    "test.csv",
    "train.npz",
    "test.npz",
    "test.mtx",
    "train.svmlight",
    "labels.json",
    "features.json",
    "vectorizer.bin",
    "model.bin",
    "report.html",
    ".scp-files",
    ".scp-tmp-backup",
    "test.npz.d/notes.txt",
];
/// Most are like the files of ours that have those names.
const CONTENTS: [&str; 7] = [
    "my notes",
    "id,label\n1,a\n2,b\n3,a\n4,b\n5,a\n6,b\n7,a\n",
    "id,reason,detail,mine\n",
    "{\"0\": \"a\"}",
    "[\n\"door\"\n]\n",
    "[\n{\"Id\":\"a\",\"Article_Class\":null}\n]\n",
    "<!DOCTYPE html>\n<p>Made with <code>scp report</code>.",
];

fn with_inputs() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in.csv", TABLE).write("raw/scp-002.txt", ARTICLE);
    scratch
}

#[test]
fn no_sequence_of_commands_touches_a_foreign_file() {
    let mut random = fastrand::Rng::with_seed(682);
    let mut outcomes = [0; 2];
    for _ in 0..24 {
        let scratch = with_inputs();
        let mut foreign = BTreeMap::new();
        for _ in 0..8 {
            // The user may also write over a file of ours, or copy the folder without its record.
            if random.bool() {
                let name = random.choice(NAMES).unwrap();
                let content = random.choice(CONTENTS).unwrap();
                scratch.write(&format!("out/{name}"), content);
                foreign.insert(name, content);
            } else if random.u8(..4) == 0 && !foreign.contains_key(".scp-files") {
                let _ = fs::remove_file(scratch.path("out/.scp-files"));
            }
            let line = random.choice(WRITERS).unwrap();
            let before = scratch.files("out");
            let done = scratch.run(line);
            outcomes[usize::from(done.code == Some(0))] += 1;
            if done.code != Some(0) {
                done.fails(1, "did not write");
                assert!(scratch.files("out") == before, "{line} was refused, but wrote");
            }
            for (name, content) in &foreign {
                assert_eq!(scratch.read(&format!("out/{name}")), *content, "{line}: {name}");
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

#[test]
fn a_folder_without_a_record_is_known_by_its_content() {
    for first in &WRITERS[..8] {
        let scratch = with_inputs();
        scratch.run(first).succeeds();
        let before = scratch.files("out");
        let _ = fs::remove_file(scratch.path("out/.scp-files"));
        scratch.run(first).succeeds();
        assert!(scratch.files("out") == before, "{first}");
    }
}

#[test]
fn the_users_test_set_survives_features_beside_it() {
    let scratch = Scratch::new();
    scratch.write("test.csv", "text\nred door\n").write("labels.json", "{}");
    for _ in 0..2 {
        scratch.run("tfidf test.csv .").succeeds();
        assert_eq!(
            [scratch.read("test.csv"), scratch.read("labels.json")],
            ["text\nred door\n", "{}"]
        );
    }
    scratch.write("test.csv", TABLE).run("tfidf test.csv .").fails(2, "test.csv is an input");
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let scratch = with_inputs();
    scratch.run("tfidf in.csv out").succeeds();
    scratch.run("train --data in.csv").succeeds();
    fs::hard_link(scratch.path("in.csv"), scratch.path("link.csv")).unwrap();
    let before = scratch.files("");
    for line in [
        "tfidf out/train.csv out --text-field label",
        "tfidf out/test.csv out --text-field label --test-size 0",
        "tfidf in.csv out --vocabulary out/features.json",
        "tfidf in.csv out --vectorizer out",
        "train --data in.csv --model link.csv",
        "report --data in.csv --output data/model.bin",
        "report --data in.csv --stop-words raw/scp-002.txt --output raw/scp-002.txt",
    ] {
        scratch.run(line).fails(2, "is an input");
    }
    let mut redirected = scratch.command(&words("tfidf - out --text-field label"));
    redirected.stdin(fs::File::open(scratch.path("out/train.csv")).unwrap());
    assert_eq!(redirected.output().unwrap().status.code(), Some(2));
    scratch.run("train --data in.csv --model out/vectorizer.bin").fails(1, "did not write");
    assert!(scratch.files("") == before);
}

#[test]
fn output_within_a_corpus_folder_is_not_read_as_documents() {
    let scratch = Scratch::new();
    scratch.write("notes/a.txt", "red door");
    let runs = || -> [Done; 2] {
        [
            "tfidf notes notes/features --matrix mtx",
            "report --data notes --output notes/report.html",
        ]
        .map(|line| scratch.run(line).succeeds())
    };
    runs();
    let before = scratch.files("notes");
    let [features, _] = runs();
    features.says("5 earlier output");
    assert!(scratch.files("notes") == before);
}

#[test]
fn runs_into_one_folder_take_turns() {
    for (lines, has_other_file) in
        [(&WRITERS[..2], false), (&WRITERS[2..6], false), (&WRITERS[2..6], true)]
    {
        let scratch = with_inputs();
        if has_other_file {
            scratch.write("out/notes.md", "mine");
        }
        std::thread::scope(|scope| {
            for first in 0..4 {
                let lines = lines.iter().cycle().skip(first).take(5);
                scope.spawn(|| lines.for_each(|line| drop(scratch.run(line).succeeds())));
            }
        });
        let files = scratch.files("out");
        let record = scratch.read("out/.scp-files");
        let recorded = record.lines().skip(1).map(|line| line.split(' ').nth(1).unwrap());
        let mut expected: Vec<_> = recorded.chain([".scp-files"]).collect();
        expected.extend(has_other_file.then_some("notes.md"));
        expected.sort();
        assert_eq!(files.keys().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_report_that_was_edited_is_the_users() {
    let scratch = with_inputs();
    scratch.run(WRITERS[7]).succeeds();
    let edited = scratch.read("out/report.html").replace("<body>", "<body>My notes");
    scratch.write("out/report.html", &edited).run(WRITERS[7]).fails(1, "changed since");
    assert_eq!(scratch.read("out/report.html"), edited);
}
