//! What the fuzz targets and the seeded property tests feed arbitrary bytes to.
//!
//! Each function may meet any error, but panics only if something is wrong with the code.

use std::io::{Cursor, Write};
use std::path::Path;

use reqwest::cookie::CookieStore;
use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Places, Record};
use scp_base::files::{Decoding, Input, TextReader, decode_html, resealed};
use scp_engine::analysis::{NgramRange, Normalize, StopWords, StripAccents, Unit};
use scp_engine::search::{Filter, Index, Method, Query, Subject};
use scp_engine::tfidf::{Options, Rows};
use scp_net::cookies::{CookieJar, parse_cookies};
use scp_read::corpus::ReadOptions;
use scp_read::formats::{FileOptions, FileText};
use scp_service::saved::{load_model, load_vectorizer};
use scp_wiki::article::{Article, Classes, split_class};
use scp_wiki::crawl::State;
use scp_wiki::page::{self, Parsed, PlainPage, Slug, wiki_url};
use scp_wiki::{PROFILES, Wiki, article_layout};

use crate::library::Vectorizer;

const DRAFT: &str =
    "Special Containment Procedures: Lock the red door.\nDescription: A blue kettle.";

/// A page, which also stands in for each of its parts and for an index.
pub fn page(bytes: &[u8]) {
    let html = decode_html(bytes, None);
    let base = wiki_url();
    let _ = (page::series_titles(&html, &base), PlainPage::parse(&html, &base, None));
    let Ok(Parsed::Article(mut draft)) = page::parse(&html, &Slug::numbered(90_035), &base) else {
        return;
    };
    for link in draft.next_parts().iter().take(2) {
        let _ = draft.add_part(link, &html);
    }
    let page = draft.finish();
    let raw = page.to_raw_text(page.class.as_deref().unwrap_or(page::NO_CLASS));
    assert!(
        raw.lines().skip(1).eq(&page.paragraphs)
            && page.paragraphs.iter().all(|text| !text.is_empty())
    );
    article(raw.as_bytes());
}

/// A raw article, which is also tried as a draft.
pub fn article(bytes: &[u8]) {
    let raw = String::from_utf8_lossy(bytes);
    let options = ReadOptions { recognizer: &Wiki, ..ReadOptions::default() };
    let draft = Input::from_bytes(bytes.to_vec(), Path::new("draft"));
    let _ = draft
        .and_then(|draft| options.draft(&article_layout(), "draft", draft, &Context::default()));
    if let Some(Ok(Article { sections, .. })) =
        split_class(&raw).map(|(class, body)| Article::new(class, body, Classes::All))
    {
        assert!(
            [sections.procedures, sections.description]
                .iter()
                .all(|text| !text.is_empty() && text.trim() == text)
        );
    }
}

/// Two bytes of options, perhaps a token pattern on the first line, and a document a line.
pub fn analyzer(bytes: &[u8]) {
    let [kind, size, text @ ..] = bytes else { return };
    let kind = usize::from(*kind);
    let size = usize::from(*size);
    let text = String::from_utf8_lossy(text);
    let mut options = if kind & 1 == 0 { Options::sklearn() } else { Options::words() };
    let analyzer = &mut options.analyzer;
    analyzer.unit = [Unit::Word, Unit::Word, Unit::Char, Unit::CharWb][kind >> 1 & 3];
    analyzer.normalize = [Normalize::None, Normalize::Stem, Normalize::Lemma][(kind >> 3) % 3];
    analyzer.strip_accents =
        [StripAccents::None, StripAccents::Unicode, StripAccents::Ascii][size % 3];
    analyzer.ngram_range = NgramRange {
        min: 1 + (size >> 2 & 1),
        max: 2 + (size >> 3 & 3) - usize::from(size & 4 == 0),
    };
    analyzer.lowercase = size & 32 == 0;
    let documents: Vec<_> = text.split('\n').collect();
    if size & 192 == 192 && documents[0].len() < 24 {
        analyzer.token_pattern = documents[0].into();
        analyzer.stop_words = StopWords::None;
    }
    if let Ok((vectorizer, matrix)) = Vectorizer::fit_transform(&options, &documents) {
        assert!(matrix.data().iter().all(|&weight| weight > 0.0 && weight < 1.0 + 1e-12));
        assert_eq!(vectorizer.transform(&documents).ok(), Some(matrix));
    }
}

/// A corpus file, whose first byte picks its name.
pub fn corpus(bytes: &[u8]) {
    let [kind, content @ ..] = bytes else { return };
    let name = ["a.json", "a.jsonl", "a.csv", "a.tsv", "a.txt", "a"][usize::from(*kind) % 6];
    let settings = FileOptions { no_header: *kind >= 192, ..FileOptions::default() };
    let options = ReadOptions { settings, recognizer: &Wiki, ..ReadOptions::default() };
    let reader = TextReader::new(
        Cursor::new(content.to_vec()),
        Path::new(name),
        Decoding::default(),
        &Context::default(),
    );
    let _ = reader.and_then(|reader| {
        scp_read::corpus::open_text(reader, &options, &Context::default())?
            .documents(&Context::default())
    });
}

/// A document, whose first byte picks its format. For a package, the rest is its main part.
pub fn document(bytes: &[u8]) {
    let [kind, content @ ..] = bytes else { return };
    let package = |media_type: &str, part: &str| {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let stored = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored);
        let container = b"<rootfile full-path='a.opf'/>";
        for (name, content) in [
            ("mimetype", media_type.as_bytes()),
            ("META-INF/container.xml", container),
            (part, content),
        ] {
            zip.start_file(name, stored).expect("a plain name");
            zip.write_all(content).expect("room in memory");
        }
        zip.finish().expect("room in memory").into_inner()
    };
    let (name, bytes) = match kind % 9 {
        0 => ("a.md", content.to_vec()),
        1 => ("a.wikidot", content.to_vec()),
        2 => ("a.html", content.to_vec()),
        3 => ("a", content.to_vec()),
        4 => ("a", [b"{\\rtf1", content, b"}"].concat()),
        5 => ("a", package("", "word/document.xml")),
        6 => ("a", package("application/vnd.oasis.opendocument.text", "content.xml")),
        7 => ("a", package("application/vnd.oasis.opendocument.spreadsheet", "content.xml")),
        _ => ("a", package("application/epub+zip", "a.opf")),
    };
    read_without_panic(bytes, name);
}

/// A PDF file.
pub fn pdf(bytes: &[u8]) {
    read_without_panic(bytes.to_vec(), "a.pdf");
}

/// The guard around a parser turns its panic into an error, so that error is looked for.
fn read_without_panic(bytes: Vec<u8>, name: &str) {
    let options = ReadOptions { recognizer: &Wiki, ..ReadOptions::default() };
    let read = Input::from_bytes(bytes, Path::new(name))
        .and_then(|input| options.read_file(input, &Context::default()));
    match read {
        Ok(FileText { text, mut structure, .. }) => {
            structure.fit(&text);
            let blocks = structure.blocks(&text, 0..text.len());
            assert!(blocks.iter().all(|block| text.get(block.1.clone()).is_some()));
            Places::new(&structure, &text).find(&text, text.floor_char_boundary(text.len() / 2));
        }
        Err(error) => assert!(!error.to_string().contains("its reader failed")),
    }
}

/// A crawl's state, which must come back the same once it is written again.
pub fn state(bytes: &[u8]) {
    if let Ok(state) =
        State::parse(&String::from_utf8_lossy(bytes), Path::new("state"), &Context::default())
    {
        let mut written = Vec::new();
        state.write(&mut written).expect("room in memory");
        assert_eq!(
            State::parse(
                &String::from_utf8_lossy(&written),
                Path::new("state"),
                &Context::default()
            )
            .map(|again| again.entries)
            .ok(),
            Some(state.entries)
        );
    }
}

/// A cookies.txt, which is then used. No line of it may start a header of its own.
pub fn cookies(bytes: &[u8]) {
    let Ok(cookies) = parse_cookies(bytes, &Context::default()) else { return };
    let home = "https://a.example/".parse().expect("a valid address");
    let header = CookieJar::new(&home, &cookies, &Context::default()).cookies(&home);
    assert!(header.is_none_or(|header| !header.as_bytes().contains(&b'\n')));
}

/// A saved vectorizer, which is then used.
pub fn vectorizer(bytes: &[u8]) {
    with_file(bytes, |path| {
        let (featurizer, _) = load_vectorizer(path)?;
        let layout = &featurizer.layout;
        let counts = featurizer.spec.count(
            DocumentStream::from_documents(layout.clone(), vec![draft(layout)]),
            &Context::default(),
        )?;
        let features = featurizer.transform(&counts);
        assert_eq!(featurizer.column_names().count(), features.width());
        assert_eq!(features.row(0).values.len(), features.stored(0));
        Ok(())
    });
}

/// A saved model, which is then used.
pub fn model(bytes: &[u8]) {
    with_file(bytes, |path| {
        let model = load_model(path)?;
        model.strongest_terms(3);
        let predictions = model.predict(vec![draft(model.layout())], 3)?;
        assert!(!predictions[0].is_empty());
        Ok(())
    });
}

/// A saved index, which is then searched.
pub fn index(bytes: &[u8]) {
    with_file(bytes, |path| {
        let index = Index::open(path, &PROFILES)?;
        for method in [Method::Bm25, Method::Tfidf] {
            for subject in [Subject::Text(DRAFT.into()), Subject::Like(0)] {
                index.search(
                    &Query { method, ..Query::new(&subject, &Filter::default(), 3) },
                    &Context::default(),
                )?;
            }
        }
        Ok(())
    });
}

fn draft(layout: &Layout) -> Document {
    Document::new(Record::default(), layout.split(DRAFT))
}

/// The checksum is corrected first, or hardly any input would get past it.
fn with_file(bytes: &[u8], read: impl FnOnce(&Path) -> crate::Result<()>) {
    let file = tempfile::NamedTempFile::new().expect("a temporary file");
    std::fs::write(&file, resealed(bytes)).expect("room for a temporary file");
    let _ = read(file.path());
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use super::*;

    /// One of the files in `folder` whose name has `part`, with some stretches replaced.
    fn damaged(folder: &str, part: &str) -> impl Strategy<Value = Vec<u8>> + use<> {
        let files = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
        let seeds = files
            .filter(|file| file.path().to_string_lossy().contains(part))
            .filter_map(|file| std::fs::read(file.path()).ok());
        let edits = prop::collection::vec(
            (any::<Index>(), 0..3_usize, prop::collection::vec(any::<u8>(), 0..3)),
            0..3,
        );
        (prop::sample::select(seeds.collect::<Vec<_>>()), edits).prop_map(|(mut bytes, edits)| {
            for (at, length, new) in edits {
                let at = at.index(bytes.len() + 1);
                bytes.splice(at..bytes.len().min(at + length), new);
            }
            bytes
        })
    }

    proptest! {
        #![proptest_config(crate::seeded(128))]

        #[test]
        fn no_page_panics(bytes in damaged("data/sample", "")) {
            page(&bytes);
            article(&bytes);
        }

        #[test]
        fn no_text_panics(options in any::<[u8; 2]>(), text in r"([\[\]()\\wb+*|^$ \n]|\PC|the |Σ){0,60}") {
            analyzer(&[&options, text.as_bytes()].concat());
        }

        #[test]
        fn no_corpus_panics(kind in any::<u8>(), text in r#"(text|id|"text":|null|[\[\]{},;"\t\r\n1é])*"#) {
            corpus(&[&[kind], text.as_bytes()].concat());
        }

        #[test]
        fn no_document_panics(kind in any::<u8>(), text in r"(---\n|tags: |</?(p|b|w:t|note|table-row|table-cell)>|\\(u|'|bin|par)|[\[\]{}()*`|&#;\n 1é-])*") {
            document(&[&[kind], text.as_bytes()].concat());
        }

        #[test]
        fn no_pdf_panics(bytes in damaged("tests/cases/read-pdf-rtf", ".pdf")) {
            pdf(&bytes);
        }

        #[test]
        fn no_cookie_file_panics(text in r"((#HttpOnly_|\.)?(a\.example|\PC{0,3})\t(TRUE|false)\t/?\tTRUE\t(0|-1|1e99|nan|)\t\PC{0,3}\t?\PC{0,3}\r?\n){0,3}") {
            cookies(text.as_bytes());
        }

        #[test]
        fn no_saved_file_panics(bytes in damaged("tests/formats", "formats/v")) {
            for read in [state, vectorizer, model, index] { read(&bytes); }
        }

        #[test]
        fn an_article_survives_the_way_from_page_to_sections(texts in prop::array::uniform2("[a-z<&é█]{1,9}( [a-z>:]{1,9}){0,9}")) {
            let [procedures, description] = texts.each_ref().map(|text| text.replace('&', "&amp;").replace('<', "&lt;"));
            let html = format!("<div id=page-content><p>Object Class: Keter<p>Special Containment Procedures: {procedures}<p>Description: {description}");
            let Ok(Parsed::Article(draft)) = page::parse(&html, &Slug::numbered(2), &wiki_url()) else { panic!("no article") };
            let raw = draft.finish().to_raw_text("KETER");
            let (class, body) = split_class(&raw).unwrap();
            let sections = Article::new(class, body, Classes::Main).unwrap().sections;
            prop_assert_eq!([sections.procedures, sections.description], texts);
        }

        #[test]
        fn any_text_survives_the_way_through_csv(text in r#"[='"+,;\n a-c█]{0,20}"#) {
            let mut bytes = Vec::new();
            let mut csv = scp_base::files::CsvWriter::new(&mut bytes);
            [["id", "text"], ["a", &text]].into_iter().try_for_each(|row| csv.row(row)).and_then(|()| csv.finish()).unwrap();
            let reader = TextReader::new(Cursor::new(bytes), Path::new("a.csv"), Decoding::default(), &Context::default()).unwrap();
            let documents = scp_read::corpus::open_text(reader, &ReadOptions::default(), &Context::default()).unwrap().documents(&Context::default()).unwrap();
            prop_assert_eq!(&documents[0].texts, &[text]);
        }
    }
}
