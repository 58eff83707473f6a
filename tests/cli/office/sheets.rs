//! Merged cells, times and hidden sheets, in xlsx and ods.

use super::open_document;
use crate::support::Scratch;

#[test]
#[cfg(feature = "tables")]
fn a_workbook_gives_what_its_visible_cells_show() {
    let labels = Scratch::with_case("read-xlsx-merged").show("t.xlsx").fields("label");
    assert_eq!(labels, [["fruit"; 4], ["tool"; 4]].concat());
    assert_eq!(
        Scratch::with_case("read-xlsx-times").show(".").fields("text"),
        ["task | start\nFeed the goats | 14:30:00"]
    );
    let scratch = Scratch::with_case("read-xlsx-cells");
    assert_eq!(
        scratch.show("time.xlsx").fields("label title text"),
        [
            "09:30:00|2020-02-29|calm sea",
            "26:00:00|2020-02-29 13:05:00|rough sea",
            "0.3|true|line\nnext"
        ]
    );
    assert_eq!(scratch.show("hidden.xlsx").says("\"old\" is hidden").fields("text"), ["calm sea"]);
    let named = scratch.show("hidden.xlsx --table old").never_says("is hidden");
    assert_eq!(named.fields("text"), ["stale draft"]);
    assert!(!scratch.show(".").says("\"old\" is hidden").fields("text")[0].contains("stale"));
}

#[test]
#[cfg(feature = "tables")]
fn a_format_tells_a_date_from_a_time_in_parts_of_any_name() {
    use super::relationships;
    for (system, format, serial, shown) in [
        ("0", "h:mm", "1.5", "36:00:00"),
        ("0", "h:mm", "43890.5", "2020-02-29 12:00:00"),
        ("0", "mm:ss.0", "0.000723379629", "00:01:02.5"),
        ("0", "[h]:mm", "-0.25", "-06:00:00"),
        ("0", "yyyy-mm-dd", "1", "1900-01-01"),
        ("0", "yyyy-mm-dd", "-363", "1899-01-01"),
        ("0", "yyyy-mm-dd", "20200229", "20200229"),
        ("1", "yyyy-mm-dd", "42428", "2020-02-29"),
        ("1", "h:mm", "0.5", "12:00:00"),
    ] {
        let parts = [
            ("a", "worksheet", "a.xml"),
            ("b", "styles", "b.xml"),
            ("c", "sharedStrings", "c.xml"),
        ];
        let file = crate::support::zip(&[
            ("_rels/.rels", relationships(&[("a", "officeDocument", "x/book.xml")])),
            ("x/_rels/book.xml.rels", relationships(&parts)),
            (
                "x/book.xml",
                format!(
                    "<workbook><workbookPr date1904='{system}'/><sheet name='A' r:id='a'/></workbook>"
                ),
            ),
            (
                "x/a.xml",
                format!(
                    "<worksheet><sheetData><row><c t='s'><v>0</v></c><c s='0'><v>{serial}</v></c></row></sheetData></worksheet>"
                ),
            ),
            (
                "x/b.xml",
                format!(
                    "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='{format}'/></numFmts><cellXfs><xf numFmtId='164'/></cellXfs></styleSheet>"
                ),
            ),
            ("x/c.xml", "<sst><si><t>At</t></si></sst>".into()),
        ]);
        assert_eq!(super::text(file), format!("At | {shown}"), "{format}");
    }
}

#[test]
fn an_open_document_sheet_has_merged_cells_times_and_hidden_sheets() {
    let content = "<style name='off'><table-properties display='false'/></style>\
        <table name='old' style-name='off'><row><cell><p>text</p></cell></row><row><cell><p>stale</p></cell></row></table>\
        <table name='new'><row><cell number-columns-spanned='3'><p>Rota</p></cell><covered-table-cell><p>x</p></covered-table-cell></row>\
        <row><cell number-rows-spanned='2'><p>label</p></cell><cell><p>text</p></cell><cell><p>title</p></cell></row>\
        <row><covered-table-cell/><cell><p>zero</p></cell></row>\
        <row><cell number-rows-spanned='999999999'><p>goats</p></cell><cell><p>feed</p><frame><p>Logo</p></frame></cell>\
        <cell time-value='PT14H30M00S'><p>2:30 PM</p></cell></row>\
        <row><covered-table-cell><p>sheep</p></covered-table-cell><cell><p>milk</p></cell><cell date-value='2020-02-29T13:05:00'/></row></table>";
    let content = content
        .replace("row>", "table-row>")
        .replace("<cell", "<table-cell")
        .replace("</cell", "</table-cell");
    let scratch = Scratch::new();
    scratch.write("f/a.ods", open_document("spreadsheet", &content, &[]));
    assert_eq!(
        scratch.show("f/a.ods").says("\"old\" is hidden").fields("label text title"),
        ["|zero|", "goats|feed|14:30:00", "goats|milk|2020-02-29 13:05:00"]
    );
    assert_eq!(scratch.show("f/a.ods --table old").fields("text"), ["stale"]);
    assert_eq!(
        scratch.show("f").fields("text"),
        [
            "Rota\nlabel | text | title\nzero\ngoats | feed | 14:30:00\nmilk | 2020-02-29 13:05:00\nLogo"
        ]
    );
}
