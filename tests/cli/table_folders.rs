//! Corpora as they lie on disk: tables in parts, tables among documents, and files to leave out.

use serde_json::json;

use crate::support::{Scratch, zip};

#[test]
fn a_folder_of_parts_is_one_table() {
    let scratch = Scratch::with_case("read-table-folders");
    assert_eq!(
        scratch.show("ds").fields("id text meta"),
        [r#"1|calm sea 0|{"split":"train"}"#, r#"2|calm sea 1|{"split":"train"}"#]
    );
    assert_eq!(scratch.show("spark").says("_SUCCESS").fields("text"), ["calm sea"]);
    for hive in ["hive.parquet", "hive.zip"] {
        assert_eq!(scratch.show(hive).fields("label text"), ["calm|calm sea", "storm|rough sea"]);
    }
}

#[test]
fn a_card_names_the_classes_and_the_files_their_splits() {
    let scratch = Scratch::new();
    let card = "---\ndataset_info:\n  features:\n  - name: label\n    dtype:\n      class_label:\n        names:\n          '0': calm\n          '1': storm\n---\nSeas.";
    scratch
        .write("d/README.md", card)
        .write("d/load.py", "pass")
        .write("d/test.csv", "text,label\nfog,-1\n")
        .write("d/train.jsonl", "{\"text\": \"gale\", \"label\": 1}\n");
    assert_eq!(
        scratch.show("d").says("--where 'split=train'").fields("label text"),
        ["|fog", "storm|gale"]
    );
    assert_eq!(scratch.show("d --where split=train").fields("id text"), ["2|gale"]);
    assert_eq!(scratch.show("d --table test.csv").fields("text"), ["fog"]);
}

#[test]
fn a_partition_may_be_the_label_and_a_part_needs_no_ending() {
    let scratch = Scratch::new();
    scratch
        .write("d/sea=north/year=2024/part-0", "text\ngale\n")
        .write("d/sea=red/year=2023/part-0", "text\nsun\n");
    let read = scratch.show("d --input-format csv --label-field sea --since 2024");
    assert_eq!(read.fields("label text date"), ["north|gale|2024"]);
}

#[test]
fn numbered_tables_are_one_and_settle_each_others_dates() {
    let scratch = Scratch::new();
    scratch
        .write("d/log-1.csv", "text,date\ngale,01/02/2024\n")
        .write("d/log-2.csv", "text,date\nsun,13/02/2024\n");
    assert_eq!(scratch.show("d --where path~*1.csv").fields("id date"), ["1|2024-02-01"]);
}

#[test]
fn a_folder_of_json_files_is_searched() {
    let scratch = Scratch::with_case("read-json-folder");
    let search = || scratch.run("search printer --data export --format jsonl");
    assert_eq!(search().says("users.json").hit_ids(), ["general/2025-03-01.json#1"]);
    search().never_says("users.json").says("2 files skipped");
    scratch
        .write("one/a.json", r#"{"id": 7, "body": "tea"}"#)
        .write("one/x/b.json", r#"{"text": "cake"}"#);
    assert_eq!(scratch.show("one").fields("id label text"), ["7||tea", "x/b.json|x|cake"]);
}

#[test]
fn a_table_among_documents_is_read_with_them() {
    let scratch = Scratch::new();
    scratch
        .write("n/README.md", "About the shed.")
        .write("n/calls.csv", "id,text,who\n7,ladder lent,Ann\n9,ladder back,Bo\n")
        .write("n/stock.csv", "item,shelf\nladder,3\n")
        .write("n/torn.csv", "text,who\nladder,Ann\nx\n");
    let read = scratch.show("n").says("stock.csv has no field of text").says("torn.csv, line 3");
    assert_eq!(read.fields("id"), ["README.md", "calls.csv#7", "calls.csv#9", "stock.csv"]);
    assert_eq!(
        scratch.run("search ladder --data n --format jsonl --where who=bo").hit_ids(),
        ["calls.csv#9"]
    );
}

#[test]
fn a_large_table_among_documents_keeps_its_rows_in_order() {
    let scratch = Scratch::new();
    let filler = "sand ".repeat(900);
    let rows: String =
        (1..=1000).map(|number| format!("{{\"text\": \"{filler}\", \"n\": {number}}}\n")).collect();
    scratch
        .write("n/a.txt", "first")
        .write("n/log.jsonl", rows + "{\"text\": ")
        .write("n/z.txt", "last");
    assert_eq!(
        scratch.show("n --where n=700").says("only its first").fields("id"),
        ["log.jsonl#700"]
    );
    assert_eq!(scratch.show("n --where n=").fields("id"), ["a", "z"]);
}

#[test]
fn files_are_left_out_only_on_request() {
    let scratch = Scratch::with_case("read-ignored-folders");
    // Tools that copy a repository often drop such a folder, so the test makes its own.
    for package in ["looper", "padder", "tinter"] {
        scratch.write(&format!("project/node_modules/{package}/README.md"), "How to install it.");
    }
    let files = scratch.files("project");
    let packed: Vec<_> = files.iter().map(|(name, bytes)| (&**name, bytes)).collect();
    scratch.write("project.zip", zip(&packed));
    for data in ["project", "project.zip"] {
        let search = |flags: &str| {
            scratch.run(&format!("search install --format jsonl --data {data} {flags}"))
        };
        assert_eq!(search("").says("3 of its files are in node_modules").hit_ids().len(), 4);
        for flags in ["--gitignore", "--exclude node_modules", "--exclude /*/**/*.md"] {
            assert_eq!(
                search(flags).never_says("node_modules").hit_ids(),
                ["README.md"],
                "{flags}"
            );
        }
        search("--exclude nothing").says("--exclude matches nothing");
        search("--exclude {").fails(2, "faulty pattern");
    }
}

#[test]
fn gitignore_follows_the_rules_above_and_below_the_folder() {
    let scratch = Scratch::new();
    scratch
        .write("repo/.git/info/exclude", "private*\n")
        .write("repo/.gitignore", "*.log\n/docs/old\n");
    scratch.write("repo/docs/sub/.gitignore", "!keep.log\n");
    for name in ["a.md", "a.log", "private.md", "old/b.md", "sub/keep.log", "sub/old/c.md"] {
        scratch.write(&format!("repo/docs/{name}"), "door");
    }
    let search =
        || scratch.run("search door --format jsonl --data repo/docs --gitignore").hit_ids();
    assert_eq!(json!(search()), json!(["a.md", "sub/keep.log", "sub/old/c.md"]));
    scratch.write("repo/.gitignore", "sub\nold\n");
    assert_eq!(search(), ["a.log", "a.md"]);
}
