//! PDF, Word, OpenDocument, EPUB and RTF files.

use crate::support::{Done, Scratch, gzip, pluck, zip};

const CORE: &str = "<cp:coreProperties><dc:title>Tides &amp; rocks</dc:title><dc:creator>Ann</dc:creator></cp:coreProperties>";

fn docx(body: &str) -> Vec<u8> {
    zip(&[
        ("word/document.xml", &*format!("<w:document><w:body>{body}</w:body></w:document>")),
        ("docProps/core.xml", CORE),
    ])
}

#[test]
#[cfg(feature = "pdf")]
fn each_kind_gives_its_words_by_name_or_by_content() {
    let scratch = Scratch::with_case("read-pdf-rtf");
    let texts = scratch.show("f").fields("text");
    assert!(
        texts.len() == 5 && texts[1..].iter().all(|text| text.contains("lighthouse")),
        "{texts:?}"
    );
    assert_eq!(texts[4], "The café by the lighthouse.");
    for (number, (_, bytes)) in scratch.files("f").into_iter().enumerate() {
        scratch
            .write(&format!("renamed/{number}.txt"), &bytes)
            .write(&format!("packed/{number}"), gzip(&bytes));
        let alone = scratch.run(&format!("show --format jsonl --file renamed/{number}.txt"));
        assert_eq!(alone.fields("text"), texts[number..=number]);
    }
    assert_eq!(scratch.show("renamed").fields("text"), texts);
    assert_eq!(scratch.show("packed").fields("text"), texts);
    let keywords = scratch.run("keywords --data f --format jsonl --file f/b.pdf").rows();
    assert!(pluck(&keywords[0]["keywords"], "term").contains(&"lighthouse"));
    scratch.run("tokens --file f/c.docx").succeeds().never_says("warning");
}

#[test]
fn word_files_read_as_with_all_changes_accepted() {
    let body = "<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:t>Light</w:t></w:r><w:ins><w:r><w:t>house</w:t><w:tab/><w:t>keeper</w:t></w:r></w:ins>\
        <w:del><w:r><w:delText>gone</w:delText></w:r></w:del><w:r><w:instrText>HYPERLINK</w:instrText></w:r></w:p>\
        <mc:AlternateContent><mc:Choice><w:p><w:t>Box</w:t></w:p></mc:Choice><mc:Fallback><w:p><w:t>Box</w:t></w:p></mc:Fallback></mc:AlternateContent>\
        <w:tbl><w:tr><w:tc><w:p><w:t>one</w:t></w:p></w:tc><w:tc><w:p><w:t>caf&#233;</w:t></w:p></w:tc></w:tr></w:tbl>";
    let scratch = Scratch::new();
    let read = scratch.write("a.docx", docx(body)).show("a.docx").fields("title authors text");
    assert_eq!(read, ["Tides & rocks|[\"Ann\"]|Lighthouse keeper\nBox\none\ncafé"]);
}

#[test]
fn slides_and_open_documents_keep_their_order() {
    let slide = |text| format!("<p:sld><a:p><a:t>{text}</a:t></a:p></p:sld>");
    let slides = [
        ("ppt/presentation.xml", String::new()),
        ("ppt/slides/slide10.xml", slide("ten")),
        ("ppt/slides/slide2.xml", slide("two")),
    ];
    let content = "<office:text><text:h>Tides</text:h><text:p>High<text:s/>wa<text:span>ter</text:span>\
        <text:note><text:note-citation>1</text:note-citation><text:note-body><text:p>At noon</text:p></text:note-body></text:note> \
        comes<office:annotation><text:p>fix this</text:p></office:annotation></text:p></office:text>";
    let scratch = Scratch::new();
    scratch.write("f/a.pptx", zip(&slides));
    scratch.write(
        "f/b.odt",
        zip(&[("mimetype", "application/vnd.oasis.opendocument.text"), ("content.xml", content)]),
    );
    assert_eq!(
        scratch.show("f").fields("title text"),
        ["|two\nten", "Tides|Tides\nHigh water comes\nAt noon"]
    );
}

#[test]
fn a_book_is_read_in_the_order_of_its_spine() {
    let description = "<package><dc:title>Tides</dc:title><item id='a' href='text/a%20b.xhtml'/><item id='z' href='../z.xhtml'/>\
        <item id='x' href='lost.xhtml'/><itemref idref='z'/><itemref idref='a'/><itemref idref='x'/></package>";
    let book = zip(&[
        ("mimetype", "application/epub+zip"),
        ("META-INF/container.xml", "<container><rootfile full-path='book/a.opf'/></container>"),
        ("book/a.opf", description),
        ("book/text/a b.xhtml", "<html><head><title/></head><body><p>Second</p></body></html>"),
        ("z.xhtml", "<html><body><p>First</p></body></html>"),
    ]);
    let scratch = Scratch::new();
    let read = scratch.write("a.epub", book).show("a.epub").says("\"book/lost.xhtml\" is missing");
    assert_eq!(read.fields("title text"), ["Tides|First\nSecond"]);
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_its_cause_and_the_rest_is_read() {
    let whole = docx("<w:p><w:t>fine</w:t></w:p>");
    let office = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec();
    let locked: Vec<_> = office
        .iter()
        .copied()
        .chain("EncryptedPackage".bytes().flat_map(|byte| [byte, 0]))
        .collect();
    let scratch = Scratch::new();
    scratch.write("f/good.docx", &whole).write("f/cut.docx", &whole[..whole.len() / 2]);
    scratch
        .write("f/locked.docx", locked)
        .write("f/old.doc", office)
        .write("f/open.docx", docx("<w:p>"));
    scratch.write("f/photo.png", b"\x89PNG\r\n\x1a\n");
    // The second time from the cache.
    for _ in 0..2 {
        let read = scratch
            .show("f")
            .says("cut.docx: the file is damaged or cut off")
            .says("open.docx: the file is damaged or cut off")
            .says("locked.docx: the file is protected by a password")
            .says("old.doc is in an old format of Microsoft Office")
            .says("photo.png is not text but an image; it is skipped; --ocr");
        assert_eq!(read.fields("id"), ["good.docx"]);
    }
    let mut without_tesseract = scratch.command(&["show", "--all", "--ocr", "--data", "f"]);
    assert!(
        Done::capture(without_tesseract.env("PATH", ""), "").says("tesseract").says("install").code
            != Some(0)
    );
}

#[test]
fn a_text_is_extracted_once_until_its_file_changes() {
    let scratch = Scratch::new();
    let cached =
        || scratch.files(".cache/texts").into_values().map(|bytes| bytes.len()).sum::<usize>();
    let read = |word: &str| {
        scratch.write("f/a.docx", docx(&format!("<w:p><w:t>{word}</w:t></w:p>")));
        assert_eq!(scratch.show("f").fields("text"), [word]);
        cached()
    };
    let first = read("one");
    let again = read("one");
    let changed = read("two");
    assert!(0 < first && first == again && again < changed);
    let (name, mut bytes) = scratch.files(".cache/texts").into_iter().next().unwrap();
    let word = bytes.windows(3).position(|window| window == b"two").unwrap();
    bytes[word] = b'x';
    scratch.write(&format!(".cache/texts/{name}"), [&bytes[..], b"cut off"].concat());
    read("two");
    scratch.run("cache clear --kind texts").succeeds();
    assert_eq!(cached(), 0);
}
