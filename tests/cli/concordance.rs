use serde_json::json;

use crate::support::Scratch;

fn notes() -> Scratch {
    let scratch = Scratch::new();
    scratch.write(
        "n/a.md",
        "# Pumps\n\nThe red door leaks.\n\n## Doors\n\nA RED\ndoor, and a reddish door.\n",
    );
    scratch.write("n/b.txt", "No colour here.").write("n/c.txt", "Big red apples");
    scratch
}

#[test]
fn each_occurrence_has_its_context_and_its_place() {
    let scratch = notes();
    let done = scratch
        .run("concordance red door --data n --width 6 --format jsonl")
        .says("2 occurrences in 1 of 3 documents");
    let rows = done.rows();
    assert_eq!(
        rows[0],
        json!({"id": "a.md", "left": "s\n\nThe ", "match": "red door", "right": " leaks", "page": null, "heading": "Pumps", "line": 3})
    );
    assert_eq!([&rows[1]["heading"], &rows[1]["line"]], [&json!("Doors"), &json!(7)]);
    let matches = |flags: &str| {
        scratch.run(&format!("concordance --data n --format jsonl {flags}")).fields("id match")
    };
    assert_eq!(matches("red* --sort right"), ["c|red", "a.md|reddish", "a.md|RED", "a.md|red"]);
    assert_eq!(matches("red --sort left --top 2"), ["a.md|RED", "c|red"]);
    assert_eq!(matches("--regex [A-Z]{2,}|ppl"), ["a.md|RED", "c|ppl"]);
    assert!(matches("absent").is_empty());
}

#[test]
fn the_matches_start_in_one_column_and_the_totals_count_all() {
    let table = notes().run("concordance door --data n --top 2").succeeds().stdout;
    let columns: Vec<_> = table
        .lines()
        .take(2)
        .map(|line| line[..line.find("door").unwrap()].chars().count())
        .collect();
    assert!(
        table.starts_with("a.md:3 ")
            && table.contains("3 occurrences in 1 of 3 documents; the first 2"),
        "{table}"
    );
    assert!(
        columns[0] > 30
            && table
                .lines()
                .nth(1)
                .unwrap()
                .chars()
                .skip(columns[0])
                .collect::<String>()
                .starts_with("door"),
        "{table}"
    );
}

#[test]
fn rows_without_ids_are_numbered_and_bad_queries_are_named() {
    let scratch = Scratch::new();
    let csv =
        scratch.pipe("concordance b --data - --format csv", "text\na\n=a b\n").succeeds().stdout;
    assert_eq!(
        csv.lines().collect::<Vec<_>>(),
        ["id,left,match,right,page,heading,line", "2,'=a ,b,,,,"]
    );
    scratch.pipe("concordance --regex (a --data -", "text\na").fails(2, "unclosed group");
    scratch.pipe("concordance * --data -", "text\na").fails(2, "empty");
}

#[test]
fn pages_outside_the_dataset_are_read() {
    let scratch = Scratch::with_sample();
    scratch.run("concordance description --format csv").says("of 40 documents");
    let sizes = scratch.run("topics --format jsonl").column("size");
    assert_eq!(
        sizes.as_array().unwrap().iter().map(|size| size.as_u64().unwrap()).sum::<u64>(),
        40
    );
}
