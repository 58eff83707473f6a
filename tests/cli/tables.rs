//! Tables as programs and people save them.

use crate::support::{ROOT, Scratch, zip};

#[test]
fn json_may_be_nested_or_wrapped() {
    let scratch = Scratch::with_case("read-nested-json");
    let both = ["11|red apple", "12|blue van"];
    for flags in [
        "tweets.json",
        "tweets.json --text-field tweet.full_text",
        "wrapped.json",
        "wrapped.json --text-field data.text --id-field data.id",
    ] {
        assert_eq!(scratch.show(flags).fields("id text"), both, "{flags}");
    }
    assert_eq!(scratch.show("pages.jsonl").fields("id text"), both[..1]);
    assert_eq!(
        scratch.show("wp.json --text-field content.rendered").fields("id title text"),
        ["1|A|red apple"]
    );
    scratch.show("tweets.json --text-field tweet.words").fails(1, "\"tweet.full_text\"");
    for (json, flags) in [
        (r#"{"hits": {"total": 1, "hits": [{"_id": "7", "_source": {"body": "a"}}]}}"#, ""),
        (
            r#"{"data": {"children": [{"data": {"id": "7", "selftext": "a"}}]}}"#,
            "--text-field selftext",
        ),
        (
            r#"{"_id": {"$oid": "7"}, "at": {"$date": {"$numberLong": "1"}}, "text": "a"}"#,
            "--label-field at",
        ),
        (r#"window.posts.part0 = [{"id": 7, "text": ["a"]}];"#, ""),
        (r#"{"users": [{"name": "x"}], "posts": [{"id": 7, "text": "a"}]}"#, ""),
        (r#"{"train": [{"text": "x"}], "test": [{"id": 7, "text": "a"}]}"#, "--table test"),
        (r#"[{"id": 7, "turns": [{"say": "a"}]}]"#, "--text-field turns.say"),
        (r#"[[7, "a"]]"#, "--no-header --text-field 2 --id-field 1"),
    ] {
        assert_eq!(
            scratch.write("a.json", json).show(&format!("a.json {flags}")).fields("id text"),
            ["7|a"],
            "{json}"
        );
    }
    scratch
        .write("a.json", r#"{"a": [{"text": "x"}], "b": [{"text": "y"}]}"#)
        .show("a.json")
        .fails(1, "--table");
}

#[test]
fn rows_may_lack_fields_and_values() {
    let scratch = Scratch::with_case("read-json-nan");
    assert_eq!(
        scratch.show("d.jsonl").fields("id text"),
        ["a|red apple", "b|", "c|NaN is a word here"]
    );
    let scratch = Scratch::with_case("read-reddit-mixed");
    let read = scratch.show("kettles_all --text-field body --text-field selftext").fields("text");
    assert_eq!(read, ["descale with vinegar", "my kettle whistles", "limescale everywhere"]);
    scratch.show("kettles_all").fails(1, "line 2: no field \"body\"");
    // The second field comes long after the rows that are sampled.
    scratch.write("late.jsonl", "{\"body\": \"a\"}\n".repeat(30_000) + "{\"post\": \"b\"}\n{}\n");
    assert_eq!(
        scratch.show("late.jsonl --text-field body --text-field post").fields("text")[30_000..],
        ["b", ""]
    );
    scratch.show("late.jsonl --text-field body --text-field psot").fails(1, "no field \"psot\"");
}

#[test]
fn a_table_may_have_no_header() {
    let scratch = Scratch::with_case("read-no-header");
    scratch.show("a.tsv").fails(1, "--no-header");
    let expected = scratch.show("fasttext.txt").fields("label text");
    assert_eq!((expected.len(), &*expected[0]), (24, "ham|see you at lunch 10"));
    assert_eq!(
        scratch.show("a.tsv --no-header").says("column 2 is the text").fields("label text"),
        expected
    );
    assert_eq!(
        scratch.show("a.tsv --no-header --text-field 2 --label-field 1").fields("label text"),
        expected
    );
    scratch.write("b.csv", "\"Well, well\",1\nSo so,0\n").write("c.txt", "One, two\nthree\n");
    assert_eq!(
        scratch.show("b.csv --no-header --label-field 2").fields("label text"),
        ["1|Well, well", "0|So so"]
    );
    assert_eq!(scratch.show("c.txt --no-header").fields("text"), ["One, two", "three"]);
}

#[test]
#[cfg(feature = "tables")]
fn sheets_have_titles_and_empty_rows() {
    let scratch = Scratch::new();
    let file = std::fs::read(format!("{ROOT}/tests/tables/months.xlsx")).unwrap();
    let read = scratch
        .write("f/a.xlsx", file)
        .show("f/a.xlsx --label-field day")
        .says("\"Notes\" has other columns");
    assert_eq!(
        read.fields("id label text"),
        ["1|2020-05-01|red apple", "2|2020-05-02|blue van", "3|2020-06-01|green door"]
    );
    assert_eq!(scratch.show("f/a.xlsx --table june").fields("id"), ["3"]);
    scratch.show("f/a.xlsx --table July").fails(1, "\"May\", \"June\"");
    assert!(scratch.show("f").fields("text")[0].contains("3 | green door"));
}

#[test]
fn an_open_document_sheet_may_repeat_cells_and_rows() {
    let ods = |rows: &str| {
        let content = format!("<table:table table:name='A'>{rows}</table:table>")
            .replace("<row", "<table:table-row")
            .replace("</row", "</table:table-row")
            .replace("<cell", "<table:table-cell")
            .replace("</cell", "</table:table-cell");
        zip(&[
            ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
            ("content.xml", &content),
        ])
    };
    let header = "<row><cell><p>Stock</p></cell></row><row number-rows-repeated='3'><cell/></row>\
        <row><cell><p>id</p></cell><cell number-columns-repeated='2'/><cell><p>text</p></cell></row>";
    let row = "<row><cell value='1000' number-columns-repeated='3'><p>1,000.00</p></cell><cell><p>red</p><p>apple</p></cell></row>";
    let end = "<row number-rows-repeated='1048000'><cell number-columns-repeated='16384'/></row>";
    let scratch = Scratch::new();
    scratch.write("a.ods", ods(&format!("{header}{row}{end}")));
    assert_eq!(scratch.show("a.ods").fields("id text"), ["1000|red\napple"]);
    let bomb = format!(
        "<row number-rows-repeated='1048000'><cell><p>{}</p></cell></row>",
        "a".repeat(1 << 16)
    );
    scratch.write("a.ods", ods(&bomb)).show("a.ods").fails(1, "limit of 256 MiB");
}

#[test]
#[cfg(feature = "tables")]
fn parquet_has_nested_columns_in_any_codec() {
    let scratch = Scratch::new();
    scratch.write("a", std::fs::read(format!("{ROOT}/tests/tables/nested.parquet")).unwrap());
    let read = scratch.show("a --label-field day").fields("id label tags text");
    assert_eq!(read, ["1|2020-01-02|[\"fruit\",\"red\"]|red apple", "2||[]|blue van"]);
    assert_eq!(
        scratch.show("a --text-field turns.say --label-field post.lang").fields("label text"),
        ["en|hello\nbye", "|"]
    );
    scratch.show("a --text-field blob").fails(1, "row 1");
}

#[test]
#[cfg(feature = "tables")]
fn our_own_exports_need_no_flag() {
    let scratch = Scratch::with_sample();
    scratch.run("process --to sqlite --to parquet").succeeds();
    let same = |a: &str, b: &str, fields| {
        assert_eq!(
            scratch.show(&format!("data/processed/{a}")).fields(fields),
            scratch.show(&format!("data/processed/{b}")).fields(fields)
        );
    };
    same("data.sqlite", "pages.jsonl", "id title label url rating linked_from text");
    same("data.parquet", "data.json", "id title label url authors rating tags text");
}

#[test]
#[cfg(feature = "tables")]
fn another_database_is_read_by_table() {
    let scratch = Scratch::new();
    let database = rusqlite::Connection::open(scratch.path("a.db")).unwrap();
    let run = |sql| database.execute_batch(sql).unwrap();
    run(
        "PRAGMA journal_mode = WAL; CREATE TABLE users (name); CREATE TABLE \"my\"\"posts\" (id, body); INSERT INTO \"my\"\"posts\" VALUES (7, 'kettle')",
    );
    assert_eq!(scratch.show("a.db").fields("id text"), ["7|kettle"]);
    let hits = || scratch.run("search --data a.db --format jsonl door").fields("hits");
    assert_eq!(hits(), ["[]"]);
    run("INSERT INTO \"my\"\"posts\" VALUES (8, 'door')");
    assert_ne!(hits(), ["[]"]);
    run("CREATE TABLE notes (text); INSERT INTO notes VALUES ('lamp')");
    scratch.show("a.db").fails(1, "--table");
    assert_eq!(scratch.show("a.db --table notes").fields("text"), ["lamp"]);
}
