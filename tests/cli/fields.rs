//! A document keeps its date, and its other columns with their types.

use std::time::{Duration, SystemTime};

use serde_json::{Value, json};

use crate::support::Scratch;

/// A table with a text and one more column, which has these cells.
fn with_column(name: &str, cells: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    let rows: String = cells.iter().map(|cell| format!("door,\"{cell}\"\n")).collect();
    scratch.write("t.csv", format!("text,{name}\n{rows}"));
    scratch
}

fn typed(cells: &[&str]) -> Value {
    let rows = with_column("x", cells).show("t.csv").never_says("warning").rows();
    rows.iter().map(|row| row["meta"]["x"].clone()).collect()
}

#[test]
fn a_column_has_one_type_and_loses_no_digit() {
    assert_eq!(typed(&["12", "−3", "", "NA"]), json!([12, -3, null, null]));
    assert_eq!(typed(&["1,500", "2.5"]), json!([1500, 2.5]));
    assert_eq!(typed(&["1.500", "2,5"]), json!([1500, 2.5]));
    assert_eq!(typed(&["$1,234.50", "-$3", "($2.00)", "7"]), json!([1234.5, -3, -2, 7]));
    assert_eq!(typed(&["7,5 %", "100%"]), json!([7.5, 100]));
    assert_eq!(typed(&["$5", "5 €"]), json!(["$5", "5 €"]));
    assert_eq!(typed(&["TRUE", "false"]), json!([true, false]));
    assert_eq!(typed(&["5 March 2024", "2024/3/6"]), json!(["2024-03-05", "2024-03-06"]));
    for cells in
        [["501", "00501"], ["1", "12345678901234567890"], ["7", "+4930123456"], ["1.2.24", "NA"]]
    {
        assert_eq!(typed(&cells), json!(cells));
    }
}

#[test]
fn what_a_column_does_not_settle_is_said_and_not_guessed() {
    let dates = with_column("date", &["03/04/2024", "05/06/2024"]);
    let rows =
        dates.show("t.csv").says("either way round").says("--date-order dmy").fields("date meta");
    assert_eq!(rows[0], r#"|{"date":"03/04/2024"}"#);
    assert_eq!(dates.show("t.csv --date-order mdy").fields("date"), ["2024-03-04", "2024-05-06"]);
    let numbers = with_column("x", &["1,500", "7"]);
    assert_eq!(
        numbers.show("t.csv").says("thousands or decimals").column("meta"),
        json!([{"x": "1,500"}, {"x": 7}])
    );
    numbers.write("t.csv", "text;x\ndoor;1.500\n").show("t.csv").says("thousands or decimals");
}

#[test]
fn an_amount_is_compared_with_or_without_its_unit() {
    let prices = with_column("price", &["$1,234.50", "$20.25", "$900"]);
    for condition in ["price>100", "price>$100"] {
        assert_eq!(prices.show(&format!("t.csv --where {condition}")).fields("id"), ["1", "3"]);
    }
}

#[test]
fn a_late_row_settles_the_order_of_all_dates() {
    let mut cells = vec!["01/02/2024"; 30_000];
    cells.push("13/02/2024");
    let dates = with_column("date", &cells).run("show 1 --format jsonl --data t.csv");
    assert_eq!(dates.never_says("warning").fields("date"), ["2024-02-01"]);
}

#[test]
fn the_date_is_found_by_name_or_content_unless_the_user_names_it() {
    let date = |table: &str, flags: &str| {
        Scratch::new().write("t", table).show(&format!("t {flags}")).fields("date").concat()
    };
    assert_eq!(date("text,due,created_at\ndoor,2025-01-01,2024-03-05\n", ""), "2024-03-05");
    assert_eq!(
        date("text,due,created_at\ndoor,2025-01-01,2024-03-05\n", "--date-field DUE"),
        "2025-01-01"
    );
    assert_eq!(date("text,year,time\ndoor,1999,1500\n", ""), "1999");
    assert_eq!(date(r#"{"text": "door", "ts": "1709643907.000200"}"#, ""), "2024-03-05T13:05:07Z");
    assert_eq!(
        date(r#"{"post": {"text": "door", "date": {"$date": "2024-03-05"}}}"#, ""),
        "2024-03-05"
    );
    with_column("x", &["1"]).show("t.csv --date-field when").fails(1, "no field \"when\"");
}

#[test]
fn a_row_keeps_all_that_its_record_does_not_have() {
    let scratch = Scratch::new();
    scratch.write("t.jsonl", r#"{"key": "a", "kind": "x", "label": "y", "rating": "good", "n": "7", "post": {"body": "door", "to": [1]}}"#);
    let meta = scratch.show("t.jsonl --id-field key --label-field kind").column("meta");
    assert_eq!(meta, json!([{"label": "y", "rating": "good", "n": "7", "post": {"to": [1]}}]));
    assert_eq!(
        scratch.write("t.csv", "text,n,n,\ndoor,1,2,\n").show("t.csv").column("meta"),
        json!([{"n": 1, "n.1": 2}])
    );
}

#[test]
fn a_file_has_its_path_its_front_matter_and_a_date() {
    let scratch = Scratch::new();
    scratch
        .write("n/a/note.md", "---\ntitle: T\ndate: 5 March 2024\npages: 3\ndraft: true\nzip: 007\npath: /x\n---\ndoor")
        .write("n/b.md", "+++\ncreated = 2023-01-02\n+++\ndoor")
        .write("n/c.html", "<meta property=article:published_time content=2022-01-02><p>door")
        .write("n/d.txt", "From: Ann\nDate: Sat, 2 Jan 2021 10:00 +0100\n\ndoor")
        .write("n/e.md", "---\ndate: 03/04/2024\n---\ndoor")
        .write("n/f.txt", "door");
    let touch = |seconds| {
        let file = std::fs::File::options().write(true).open(scratch.path("n/f.txt")).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)).unwrap();
    };
    touch(86_400);
    let dates = [
        "2024-03-05",
        "2023-01-02",
        "2022-01-02",
        "2021-01-02T10:00:00+01:00",
        "",
        "1970-01-02T00:00:00Z",
    ];
    assert_eq!(scratch.show("n").says("e.md: in the date").fields("date"), dates);
    let meta =
        json!({"path": "a/note.md", "pages": 3, "draft": true, "zip": "007", "own_path": "/x"});
    assert_eq!(scratch.show("n").rows()[0]["meta"], meta);

    // The cached index follows a date that changes without its file's content.
    let old = || scratch.run("search door --data n --format jsonl --until 1970-01").hit_ids();
    assert_eq!(old(), ["f"]);
    touch(86_400 * 40);
    assert_eq!(old(), [""; 0]);
}

#[test]
fn what_show_prints_is_read_back_as_it_was() {
    let scratch = Scratch::new();
    scratch.write("n/a.md", "---\ndate: 2024-03-05\nmood: calm\n---\n# Tea\n\n> Hot.\n\nDrink it.");
    let shown = scratch.show("n").succeeds().stdout;
    assert_eq!(scratch.write("again.jsonl", &shown).show("again.jsonl").succeeds().stdout, shown);
}

#[test]
fn stats_lists_the_fields_and_groups_by_any_of_them() {
    let scratch = Scratch::new();
    scratch.write(
        "t.csv",
        "text,label,size,date\na,Bug,10,2023-05-01\nbb,bug,9,2024-01-01\ncccc,bug,10,2024-02-01\n",
    );
    let stats = |flags: &str| scratch.run(&format!("stats t.csv --format jsonl {flags}"));
    let plain = stats("").rows().remove(0);
    assert_eq!(plain["labels"], json!([{"label": "bug", "count": 3}]));
    let size = json!({"name": "size", "type": "number", "documents": 3, "distinct": 2, "min": 9, "max": 10,
        "commonest": [{"value": "10", "count": 2}, {"value": "9", "count": 1}]});
    assert_eq!(plain["fields"].as_array().unwrap().last(), Some(&size));
    let by_year = stats("--by year").rows().remove(0);
    assert_eq!(
        by_year["labels"],
        json!([{"label": "2023", "count": 1}, {"label": "2024", "count": 2}])
    );
    assert_eq!(by_year["columns"][0]["by_label"][1]["mean"], 3.0);
    stats("--by sise").fails(2, "the fields are id, label, date, year, month, size");
}

#[test]
fn the_wiki_has_series_numbers_and_dates_in_each_of_its_tables() {
    let scratch = Scratch::new();
    let html = "<div id='page-content'><p>Object Class: Safe<p>Special Containment Procedures: Lock it.<p>Description: A cup.</div>";
    let item = json!({"link": "scp-1200", "raw_content": html, "created_at": "2012-03-05T10:00:00",
        "history": [{"date": "2020-01-01T00:00:00"}]});
    scratch
        .write("content.json", json!({"a": item}).to_string())
        .run("crawl --from content.json")
        .succeeds();
    scratch.run("process --to sqlite").succeeds();
    for table in ["pages.jsonl", "data.json", "data.sqlite"] {
        let page = scratch
            .show(&format!("data/processed/{table} --where series=2 --until 2012"))
            .rows()
            .remove(0);
        assert_eq!(
            (&page["date"], &page["meta"]["number"]),
            (&json!("2012-03-05T10:00:00Z"), &json!(1200))
        );
    }
    assert!(scratch.json("data/processed/data.json")[0].get("date").is_none());
}
