//! Word processors' files, slides, workbooks and front matter.

#[cfg(feature = "tables")]
mod parquet_values;
mod sheets;

use crate::support::{Done, Scratch, zip};

/// A part that lists relationships, each as its id, kind and target.
fn relationships(entries: &[(&str, &str, &str)]) -> String {
    let entry = |(id, kind, target): &(&str, &str, &str)| {
        format!("<Relationship Id='{id}' Type='http://a/relationships/{kind}' Target='{target}'/>")
    };
    format!("<Relationships>{}</Relationships>", entries.iter().map(entry).collect::<String>())
}

pub fn paragraph(text: &str) -> String {
    format!("<w:p><w:r><w:t>{text}</w:t></w:r></w:p>")
}

/// A Word file with more `parts`, each as its kind, name and content. The name is its id too.
pub fn docx(body: &str, parts: &[(&str, &str, &[u8])]) -> Vec<u8> {
    let root = relationships(&[("a", "officeDocument", "/text/main.xml")]);
    let main = format!("<?xml version='1.0'?>\n<w:document><w:body>{body}</w:body></w:document>");
    let entries: Vec<_> = parts.iter().map(|&(kind, name, _)| (name, kind, name)).collect();
    let entries = relationships(&entries);
    let names: Vec<_> = parts.iter().map(|(_, name, _)| format!("text/{name}")).collect();
    let mut files = vec![
        ("_rels/.rels", root.as_bytes()),
        ("text/Main.xml", main.as_bytes()),
        ("text/_rels/main.xml.rels", entries.as_bytes()),
    ];
    files.extend(names.iter().zip(parts).map(|(name, part)| (name.as_str(), part.2)));
    zip(&files)
}

pub fn open_document(kind: &str, content: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    let media_type = format!("application/vnd.oasis.opendocument.{kind}");
    zip(&[&[("mimetype", &*media_type), ("content.xml", content)], parts].concat())
}

/// Reads one document, whose name does not tell its format.
fn show_file(bytes: Vec<u8>) -> Done {
    Scratch::new().write("a", bytes).run("show --format jsonl --file a")
}

#[track_caller]
fn text(bytes: Vec<u8>) -> String {
    show_file(bytes).never_says("warning").fields("text").concat()
}

#[test]
fn documents_that_were_misread_give_their_text() {
    for (case, texts) in [
        ("read-docx-altchunk", &["The ferry leaves at noon."][..]),
        ("read-docx-main-part", &["The ferry leaves at noon."]),
        ("read-docx-emoji", &["good😊morning"]),
        ("read-odt-frame-title", &["Before after the ferry."]),
        ("read-smartart", &["How we brew\nSoak barley\nRoast malt\nBoil hops"]),
        (
            "read-pptx-order",
            &["Slide third\nNote of third\nSlide first\nNote of first\nSlide second"],
        ),
        ("read-rtf-charset", &["It’s a café table", "кот café Müller", "café"]),
    ] {
        assert_eq!(Scratch::with_case(case).show(".").fields("text"), texts, "{case}");
    }
}

#[test]
fn front_matter_gives_tags_and_authors() {
    assert_eq!(
        Scratch::with_case("read-front-matter").show(".").fields("tags authors"),
        [r#"["ferry","harbour","travel","notes"]|[]"#, r#"[]|["Ann Lee"]"#]
    );
    let notebook = r##"{"metadata": {"authors": [{"name": "Ann"}]}, "cells": [
        {"cell_type": "raw", "source": "---\ncategories: [sea]\n---"},
        {"cell_type": "markdown", "source": "# Tides"}]}"##;
    assert_eq!(
        Scratch::new().write("a.ipynb", notebook).show("a.ipynb").fields("title tags authors"),
        [r#"Tides|["sea"]|["Ann"]"#]
    );
}

#[test]
fn parts_are_found_by_their_relationships() {
    let notes = paragraph("Note");
    assert_eq!(
        text(docx(&paragraph("Body"), &[("endnotes", "n.xml", notes.as_bytes())])),
        "Body\nNote"
    );
    let root = [("a", "officeDocument", "deck.xml"), ("b", "core-properties", "about.xml")];
    let slides = zip(&[
        ("_rels/.rels", &*relationships(&root)),
        ("about.xml", "<core><dc:title>Tides</dc:title></core>"),
        (
            "deck.xml",
            "<p:presentation><p:sldId id='a' r:id='b'/><p:sldId r:id='a'/></p:presentation>",
        ),
        (
            "_rels/deck.xml.rels",
            &relationships(&[("a", "slide", "lost.xml"), ("b", "slide", "a%20b.xml")]),
        ),
        ("a b.xml", &paragraph("Shown")),
        ("ppt/slides/slide1.xml", &paragraph("Removed")),
    ]);
    assert_eq!(
        show_file(slides).says("\"lost.xml\" is missing").fields("title text"),
        ["Tides|Shown"]
    );
}

#[test]
fn diagrams_and_charts_are_read_where_they_stand() {
    let series = |name| {
        format!(
            "<c:ser><c:tx><c:strRef><c:f>A!B1</c:f><c:pt><c:v>{name}</c:v></c:pt></c:strRef></c:tx>\
            <c:cat><c:pt><c:v>May</c:v></c:pt></c:cat><c:numRef><c:pt><c:v>4</c:v></c:pt></c:numRef></c:ser>"
        )
    };
    let chart =
        format!("<c:chart>{}{}{}</c:chart>", paragraph("Yield"), series("Rye"), series("Oat"));
    let body = format!(
        "{}<dgm:relIds r:dm='d.xml'/><c:chart r:id='c.xml'/><mc:AlternateContent>\
        <mc:Choice><cx:chart r:id='x.xml'/></mc:Choice><mc:Fallback>{}</mc:Fallback></mc:AlternateContent>{}",
        paragraph("Before"),
        paragraph("This chart is not available"),
        paragraph("After")
    );
    let diagram = format!("<dgm:t>{}</dgm:t>", paragraph("Soak"));
    let parts = [
        ("diagramData", "d.xml", diagram.as_bytes()),
        ("chart", "c.xml", chart.as_bytes()),
        ("chartEx", "x.xml", b"<cx:strDim><cx:pt>Barley</cx:pt></cx:strDim>"),
    ];
    assert_eq!(text(docx(&body, &parts)), "Before\nSoak\nYield\nRye\nMay\nOat\nBarley\nAfter");
}

#[test]
fn a_chunk_may_be_in_any_format_that_word_imports() {
    let body = format!("{}<w:altChunk r:id='c.dat'/>{}", paragraph("Before"), paragraph("After"));
    let with_chunk = |chunk: &[u8]| docx(&body, &[("aFChunk", "c.dat", chunk)]);
    let utf16: Vec<_> = "\u{feff}Un café".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let word_xml = format!("<w:wordDocument>{}</w:wordDocument>", paragraph("Un café"));
    for chunk in [
        &b"<meta charset=latin1><style>p{}</style><p>Un caf\xe9<main></main>"[..],
        br"{\rtf1 Un caf\'e9}",
        &utf16,
        word_xml.as_bytes(),
        &docx(&paragraph("Un café"), &[]),
        b"MIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n boundary=\"=_A\"\r\n\r\n--=_A\r\n\
          Content-Type: image/png\r\n\r\nAAAA\r\n--=_A\r\nContent-Type: text/html;\r\n\tcharset=\"utf-8\"\r\n\
          Content-Transfer-Encoding: quoted-printable\r\n\r\n<p id=3Da>Un c=\r\naf=C3=A9\r\n--=_A--",
        b"Content-Type: text/plain\nContent-Transfer-Encoding: BASE64\n\nVW4gY2Fm\nw6k=",
    ] {
        assert_eq!(text(with_chunk(chunk)), "Before\nUn café\nAfter", "{}", chunk.escape_ascii());
    }
    let unreadable = show_file(with_chunk(br"{\rtf1 cut")).says("\"text/c.dat\" cannot be read");
    assert_eq!(unreadable.fields("text"), ["Before\nAfter"]);
    let deep = (0..12).fold(b"Core".to_vec(), |inner, _| with_chunk(&inner));
    assert!(!show_file(deep).says("nested too deep").fields("text")[0].contains("Core"));
}

#[test]
fn alternatives_are_read_once_and_symbols_as_they_are_shown() {
    let choices = |first: &str| {
        format!(
            "<mc:AlternateContent><mc:Choice>{first}</mc:Choice><mc:Choice><w:t>b</w:t></mc:Choice>\
            <mc:Fallback><w:t>c</w:t></mc:Fallback></mc:AlternateContent>"
        )
    };
    for (runs, shown) in [
        (&*choices("<w:t>a</w:t>"), "a"),
        (&choices(&choices("<x:unknown/>")), "b"),
        ("<w:t>5 </w:t><w:sym w:font='Symbol' w:char='F06D'/><w:t>m</w:t>", "5 μm"),
        ("<w:t>a</w:t><w:sym w:font='Webdings' w:char='F021'/><w:t>b</w:t>", "a b"),
        ("<w:sym w:font='Wingdings' w:char='F0FC'/><w:sym w:font='Arial' w:char='00E9'/>", "✓é"),
        ("<w:r><w:rFonts w:ascii='Symbol'/><w:t>b</w:t></w:r><w:r><w:t>-ray</w:t></w:r>", "β-ray"),
        ("<a:r><a:sym typeface='Symbol'/><a:t>\u{f062}-ray</a:t></a:r>", "β-ray"),
        ("<v:textpath string='Word art'/>", "Word art"),
    ] {
        assert_eq!(text(docx(&format!("<w:p>{runs}</w:p>"), &[])), shown);
    }
}

#[test]
fn an_open_document_gives_only_what_it_shows() {
    let content = "<office:text><text:h><text:number>1.</text:number><text:title>Tides</text:title></text:h>\
        <text:p>wa<draw:rect text:anchor-type='char'><svg:title>Box</svg:title></draw:rect>ter<text:script>x()</text:script></text:p>\
        <table:covered-table-cell><text:p>Stale</text:p></table:covered-table-cell>\
        <text:p><draw:frame><draw:object xlink:href='./Object 1'/></draw:frame></text:p></office:text>";
    let chart = "<chart:chart><text:p>Yield</text:p><table:table-cell><text:p>May</text:p></table:table-cell>\
        <table:table-cell office:value='4'><text:p>4</text:p></table:table-cell></chart:chart>";
    let file = open_document("text", content, &[("Object 1/content.xml", chart)]);
    assert_eq!(text(file), "Tides\nwater\nYield\nMay");
}
