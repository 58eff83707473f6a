//! Reading drops nothing in silence.

use serde_json::json;

use crate::support::{Done, Scratch, pluck};

fn ids(done: Done) -> Vec<String> {
    pluck(&json!(done.rows()), "id").into_iter().map(String::from).collect()
}

fn read(scratch: &Scratch, data: &str) -> Done {
    scratch.run(&format!("keywords --all --format jsonl --data {data}"))
}

#[test]
fn stray_quotes_swallow_no_rows() {
    let scratch = Scratch::with_case("read-tsv-quotes");
    assert_eq!(ids(read(&scratch, "a.tsv").says("line 11")), ids(read(&scratch, "control.tsv")));
    // Far below the part of the file that decides about quoting.
    let filler = format!("0\t{}\n", "word ".repeat(50_000)).repeat(20);
    for ending in [
        "1\t\"open\n2\tplain\n3\tinches\"\n",
        "1\t\"open\n2\tplain\n3\t\"a\" b\n",
        "1\t\"open\n2\tb\n3\tc\n",
    ] {
        scratch.write("late.tsv", format!("id\ttext\n{filler}{ending}"));
        assert_eq!(ids(read(&scratch, "late.tsv"))[20..], ["1", "2", "3"], "{ending}");
    }
    scratch.write("quoted.tsv", "id\ttext\n1\t\"a \"\"word\"\"\"\n2\t\"two\nlines\twith a tab\"\n");
    assert_eq!(ids(read(&scratch, "quoted.tsv")), ["1", "2"]);
    scratch.write("a.csv", "id,text\n1,\"open\n2,plain\n3,inches\"\n");
    assert_eq!(ids(read(&scratch, "a.csv").says("line 2: a quoted cell has 3 lines")), ["1"]);
}

#[test]
fn prose_is_one_document_unless_the_user_says_otherwise() {
    let scratch = Scratch::new();
    for (name, content) in [
        ("a.md", "id,text\n1,door\n"),
        ("b.md", "# Notes\n\n| id | text |\n|---|---|\n| 1 | door |\n"),
        ("c.txt", "Mind, body, spirit\nDoors, gates, walls\n"),
        ("d.txt", "A title\nsize,content,colour\nand then a long story about a door\n"),
        ("e.txt", "{{template}} for a door"),
        ("f.html", "<p>Title, text<p>a door, ajar"),
    ] {
        assert_eq!(ids(read(scratch.write(name, content), name)), [name.trim_end_matches(".txt")]);
    }
    assert_eq!(ids(read(&scratch, "a.md --input-format csv")), ["1"]);
    scratch
        .write("table.txt", "id,text\n7,door\n")
        .write("rows.csv", "{\"id\": 8, \"text\": \"door\"}\n");
    assert_eq!(ids(read(&scratch, "table.txt").says("read as a table")), ["7"]);
    assert_eq!(ids(read(&scratch, "table.txt --input-format text")), ["table"]);
    assert_eq!(ids(read(&scratch, "rows.csv --input-format jsonl")), ["8"]);
    scratch.pipe("stats --data -", "just some words").fails(1, "--input-format text");
}

#[test]
fn a_stray_dataset_name_hides_nothing() {
    let scratch = Scratch::new();
    scratch.write("notes/data.json", r#"[{"text": "kettle"}]"#);
    assert_eq!(ids(read(&scratch, "notes")), ["1"]);
    scratch.write("notes/a.txt", "door");
    assert_eq!(ids(read(&scratch, "notes")), ["a", "data.json"]);
    let processed = Scratch::with_sample();
    read(&processed, "data/processed").never_says("warning");
    processed.write("data/processed/README.md", "about");
    assert_eq!(ids(read(&processed, "data/processed").says("README.md is not part")).len(), 38);
}

#[cfg(unix)]
#[test]
fn a_bad_file_in_a_folder_is_skipped_and_counted_but_fails_on_its_own() {
    let scratch = Scratch::new();
    let russian = encoding_rs::KOI8_R.encode("закрытый ящик").0;
    scratch
        .write("notes/a.txt", "door")
        .write("notes/b.txt", b"caf\xc3\xa9 \xff")
        .write("notes/c.txt", russian);
    scratch.write("notes/d.txt.gz", b"\x1f\x8bbroken").write("notes/e.png", [0; 99]);
    std::os::unix::fs::symlink("nowhere", scratch.path("notes/link.txt")).unwrap();
    std::os::unix::fs::symlink(".", scratch.path("notes/loop")).unwrap();
    for line in ["keywords --all", "keywords --all --phrases", "search door", "search door"] {
        let done = scratch.run(&format!("{line} --data notes")).succeeds();
        assert_eq!(
            done.stderr.matches("6 files skipped (1 not text, 5 unreadable)").count(),
            1,
            "{line}"
        );
    }
    read(&scratch, "notes").says("link.txt is a broken link").says("b.txt, line 1");
    read(&scratch, "notes/b.txt").fails(1, "not valid UTF-8");
}

#[test]
fn queries_keep_their_ids_under_any_usual_name() {
    let scratch = Scratch::new();
    scratch.write("notes.csv", "text\ndoor\n");
    for (name, content) in [
        ("a.jsonl", r#"{"qid": "q7", "query": "door"}"#),
        ("b.jsonl", r#"{"query_id": "q7", "text": "door"}"#),
        ("c.csv", "Topic,Title\nq7,door\n"),
        ("d.tsv", "query-id\tquestion\nq7\tdoor\n"),
        ("e.txt", "q7\tdoor\n"),
        ("f.tsv", "q7\tdoor\nq7\tdoor again\n"),
    ] {
        let run = scratch
            .write(name, content)
            .run(&format!("search --data notes.csv --format trec --queries {name}"));
        let run = run.succeeds().stdout;
        assert!(run.starts_with("q7 Q0 1 1 ") && run.lines().count() == 1, "{name}: {run}");
    }
    scratch
        .write("docs.csv", "docno,text\nd1,door\n")
        .run("stats --data docs.csv")
        .says("--id-field docno");
}

#[test]
fn a_trec_run_has_each_id_once() {
    let scratch = Scratch::with_case("search-duplicate-ids");
    for _ in ["fresh", "cached"] {
        let run = scratch
            .run("search --data d.jsonl --format trec --top 2 apple")
            .says("duplicate ids")
            .stdout;
        let hits: Vec<_> =
            run.lines().map(|line| line.split(' ').skip(2).take(2).collect::<Vec<_>>()).collect();
        assert_eq!(hits, [["d%202", "1"], ["d1", "2"]]);
    }
}

#[test]
fn saved_files_remember_their_text_field() {
    let scratch = Scratch::new();
    let rows: String =
        (0..8).map(|n| format!("{},{} w{n},other\n", n % 2, ["purr", "woof"][n % 2])).collect();
    scratch.write("a.csv", format!("label,review,text\n{rows}")).write("b.csv", "text\nwoof\n");
    scratch.run("train --data a.csv --text-field review").succeeds();
    let predict =
        |data| json!(scratch.run(&format!("predict --all --format jsonl --data {data}")).rows());
    assert_eq!(pluck(&predict("a.csv"), "label")[..4], ["0", "1", "0", "1"]);
    assert_eq!(pluck(&predict("b.csv"), "label"), ["1"]);
    scratch.run("tfidf a.csv first --text-field review --test-size 0").succeeds();
    scratch.run("tfidf a.csv second --vectorizer first").succeeds();
    assert!(scratch.files("first") == scratch.files("second"));
}

#[test]
fn svmlight_keeps_the_numbers_of_the_run_that_it_continues() {
    let scratch = Scratch::new();
    scratch
        .write("a.csv", "label,text\ncat,purr\ndog,woof\n")
        .write("b.csv", "label,text\ndog,woof\n");
    scratch.run("tfidf a.csv a --matrix svmlight --test-size 0").succeeds();
    scratch.run("tfidf b.csv b --matrix svmlight --vectorizer a").succeeds();
    assert_eq!(scratch.read("b/train.svmlight"), "1 2:1\n");
}

#[test]
fn ratings_are_read_as_people_write_them() {
    let scratch = Scratch::with_case("read-ratings");
    let read = scratch.show("r.csv").says("1 rating, \"good\", is not a number");
    assert_eq!(read.fields("rating"), ["4.5", "3", "1500", "-3", ""]);
    scratch.write("a.csv", "text,rating\na,\"1,500\"\nb,7\nc,NA");
    let read = scratch.show("a.csv").says("thousands or decimals").never_says("not a number");
    assert_eq!(read.fields("rating"), ["", "7", ""]);
}

#[test]
fn authors_are_found_under_either_name_and_keep_their_commas() {
    let scratch = Scratch::new();
    scratch.write(
        "a.csv",
        "text,Author\na,\"Smith, John\"\nb,\"['Doe, Jane', 'Roe, Al']\"\nc,\"Ann Lee, Bob Ray\"",
    );
    assert_eq!(
        scratch.show("a.csv").fields("authors"),
        [r#"["Smith, John"]"#, r#"["Doe, Jane","Roe, Al"]"#, r#"["Ann Lee","Bob Ray"]"#]
    );
    scratch.write("a.jsonl", r#"{"text":"a","author":{"id":7,"name":"Smith, John"}}"#);
    assert_eq!(scratch.show("a.jsonl").fields("authors"), [r#"["Smith, John"]"#]);
}

#[test]
fn each_file_is_found_by_its_own_name() {
    let scratch = Scratch::with_case("read-nfd-names");
    scratch.write("docs/notes", "first").write("docs/notes.txt", "second");
    let show = |id: &str| scratch.run(&format!("show {id} --data docs --format jsonl"));
    assert_eq!(show("r\u{e9}sum\u{e9}").fields("id"), ["re\u{301}sume\u{301}"]);
    assert_eq!(show("notes notes.txt").never_says("duplicate").fields("text"), ["first", "second"]);
}

#[test]
fn text_that_is_encoded_twice_is_repaired_with_a_warning() {
    let scratch = Scratch::with_case("read-double-encoded");
    let found = scratch.run("search --data message_1.json --table messages --format csv Kraków");
    assert!(found.succeeds().says("UTF-8 encoded twice").stdout.contains("Pociąg do stacji"));
    scratch.write("f/a.txt", "itâ€™s a cafÃ©");
    assert_eq!(scratch.show("f").says("UTF-8 encoded twice").fields("text"), ["it’s a café"]);
    assert_eq!(scratch.show("f --markup raw").fields("text"), ["itâ€™s a cafÃ©"]);
}

#[test]
fn a_model_and_a_vectorizer_remember_the_fields_of_ids_and_labels() {
    let scratch = Scratch::new();
    scratch.write(
        "a.csv",
        "key,kind,text\nk1,x,red door\nk2,y,blue pot\nk3,x,red gate\nk4,y,blue pan\nk5,x,red\nk6,y,blue",
    );
    scratch.write("b.csv", "text\nred door");
    let fields = "--id-field key --label-field kind --test-size 0";
    scratch.run(&format!("train --data a.csv {fields}")).succeeds();
    let predicted = scratch.run("predict --all --data a.csv --format jsonl");
    assert_eq!(predicted.fields("id"), ["k1", "k2", "k3", "k4", "k5", "k6"]);
    scratch.run("predict --all --data b.csv").succeeds().says("lacks the field \"key\"");
    scratch.run(&format!("tfidf a.csv first {fields}")).succeeds();
    scratch.run("tfidf a.csv second --vectorizer first").succeeds();
    assert_eq!(scratch.read("second/train.csv"), scratch.read("first/train.csv"));
}
