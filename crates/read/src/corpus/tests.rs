use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, repeated_ids};
use scp_base::error::Result;
use scp_base::files::{Decoding, TextReader};

use super::*;

/// Each document as `id|label|text`.
fn read(name: &str, content: &str) -> Result<Vec<String>> {
    let reader = TextReader::new(
        Cursor::new(content.to_owned()),
        Path::new(name),
        Decoding::default(),
        &Context::default(),
    )?;
    let documents = open_text(reader, &ReadOptions::default(), &Context::default())?
        .documents(&Context::default())?
        .into_iter();
    Ok(documents
        .map(|document| {
            format!(
                "{}|{}|{}",
                document.record.id,
                document.record.metadata.label.unwrap_or_default(),
                document.texts.join("+")
            )
        })
        .collect())
}

#[test]
fn every_shape_of_table_gives_the_same_documents() {
    for (name, content) in [
        (
            "a.jsonl",
            "{\"id\":1,\"label\":7.0,\"text\":\"a, b\"}\r\n\r\n{\"ID\":\"2\",\"Label\":\"x\",\"Text\":null}",
        ),
        ("a.json", "{\n\"label\":7,\"body\":\"a, b\"\n}\n{\n\"label\":\"x\",\"body\":\"\"}"),
        ("a.json", r#" [{"label":7,"content":"a, b"}, {"label":"x","content":""}] "#),
        ("a.json", r#"{"label":{"0":7,"1":"x"},"text":{"0":"a, b","1":null}}"#),
        ("a.json", r#"{"0":{"label":7,"text":"a, b"},"1":{"label":"x","text":""}}"#),
        ("a.json", r#"{"columns":["label","text"],"index":[0,1],"data":[[7,"a, b"],["x",""]]}"#),
        ("a.json", r#"{"label":[7,"x"],"text":["a, b",""]}"#),
        ("a.json", r#"{"count":2,"rows":[{"label":7,"text":"a, b"},{"label":"x","text":""}]}"#),
        ("a.csv", "id,label,text\n1,7,\"a, b\"\n2,x,\n"),
        ("a.csv", "\u{feff}My notes;;\r\n\r\n ID ;Label;TEXT\r\n1;7;a, b\r\n;;\r\n2;x;\r\n"),
        ("a.csv", "sep=;\rlabel;text\r7;a, b\rx;"),
        ("a.csv", "Text\nlabel,text\n7,\"a, b\"\nx,\"\""),
        ("a.txt", "label\ttext\n7\ta, b\nx\t\n"),
        ("standard input", "label|text\n7|a, b\nx|\n"),
    ] {
        assert_eq!(read(name, content).unwrap(), ["1|7|a, b", "2|x|"], "{content}");
    }
}

#[test]
fn quotation_marks_in_a_plain_tsv_are_text() {
    assert_eq!(
        read("a.tsv", "id\ttext\na\t\"Run\nb\t\"No,\" it said\n").unwrap(),
        ["a||\"Run", "b||\"No,\" it said"]
    );
    assert_eq!(read("a.tsv", "id\ttext\na\t\"two\nlines\"\n").unwrap(), ["a||two\nlines"]);
}

#[test]
fn what_would_lose_a_row_is_an_error_with_its_line() {
    for (name, content, message) in [
        (
            "a.csv",
            "id,text\n1,ok\n2,\"open\n3,lost\n",
            "a.csv, line 3: a quoted cell is not closed",
        ),
        ("a.csv", "id,text\n1,\"open\n2,\"lost\"\n", "a.csv, line 2: a quoted cell is not closed"),
        ("a.csv", "id,text\r\n1,ok\r\n2,a, b\r\n", "a.csv, line 3: the row has 3 cells"),
        (
            "a.csv",
            "id,words\n1,text\n",
            "a.csv: no field text, content or body; the fields are \"id\", \"words\"",
        ),
        ("a.csv", "text,text\na,b\n", "a.csv, line 2: more than one field"),
        (
            "a.jsonl",
            "{\"text\":\"a\"}\n{\"text\":\"b\"\n{\"text\":\"c\"}\n",
            "a.jsonl, line 2: invalid JSON",
        ),
        (
            "a.jsonl",
            "{\"text\":\"a\"}\n{\"txt\":\"b\"}\n",
            "a.jsonl, line 2: no field \"text\"; the fields are \"txt\"",
        ),
        ("a.json", "[]", "a.json has no documents"),
    ] {
        let error = read(name, content).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn rows_and_line_numbers_survive_being_cut_into_pieces() {
    let rows: String = (1..=20_000).map(|n| format!("{n},\"line\n\"\"{n}\"\"\"\r\n")).collect();
    let documents = read("a.csv", &format!("id,text\n{rows}")).unwrap();
    assert!(documents.into_iter().eq((1..=20_000).map(|n| format!("{n}||line\n\"{n}\""))));
    assert!(
        read("a.csv", &format!("id,text\n{rows}a,b,c"))
            .unwrap_err()
            .to_string()
            .contains("line 40002")
    );
}

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

#[track_caller]
fn assert_changed<T>(result: Result<T>) {
    let error = result.err().expect("the change is noticed").to_string();
    assert!(error.ends_with("changed while it was read"), "{error}");
}

#[test]
fn a_later_pass_over_a_folder_that_has_changed_fails() {
    let names: Vec<_> = (100..200).map(|number| format!("{number}.txt")).collect();
    let files: Vec<_> = names.iter().map(|name| (&**name, "text")).collect();
    let changes: [fn(&Path); 3] = [
        |folder| fs::remove_file(folder.join("150.txt")).unwrap(),
        |folder| fs::remove_file(folder.join("199.txt")).unwrap(),
        |folder| fs::write(folder.join("150.txt"), "next").unwrap(),
    ];
    for change in changes {
        let folder = folder_with(&files);
        let [first, scanned, streamed] =
            open_passes(folder.path(), &ReadOptions::default(), &Context::default()).unwrap();
        first.records(&Context::default()).unwrap();
        change(folder.path());
        assert_changed(scanned.records(&Context::default()));
        assert_changed(streamed.batches().collect::<Result<Vec<_>>>());
    }
}

#[test]
fn a_table_may_grow_or_be_replaced_while_it_is_read_but_not_be_rewritten() {
    let rows = |word: &str, count| format!("{{\"text\":\"{word}\"}}\n").repeat(count);
    let folder = folder_with(&[("a.jsonl", &rows("old", 100_000))]);
    let path = folder.path().join("a.jsonl");
    let open = || open_passes::<2>(&path, &ReadOptions::default(), &Context::default()).unwrap();
    let count =
        |corpus: DocumentStream| corpus.batches().map(|batch| batch.unwrap().len()).sum::<usize>();

    let [first, second] = open();
    first.records(&Context::default()).unwrap();
    let mut log = fs::File::options().append(true).open(&path).unwrap();
    log.write_all(rows("new", 5).as_bytes()).unwrap();
    assert_eq!(count(second), 100_000);

    let [first, _] = open();
    fs::write(folder.path().join("next"), rows("new", 100_000)).unwrap();
    fs::rename(folder.path().join("next"), &path).unwrap();
    assert_changed(first.expect_same_file());
    assert_eq!(count(first), 100_005);

    let [first, _] = open();
    fs::write(&path, rows("cut", 90_000)).unwrap();
    assert_changed(first.records(&Context::default()));
}

/// Files of every kind that is read or passed over, with names that resemble one another.
fn random_files(random: &mut fastrand::Rng) -> BTreeMap<String, &'static [u8]> {
    const FOLDERS: [&str; 4] = ["", "", "a/", "a/b/"];
    const STEMS: [&str; 7] =
        ["notes", "citations", "README", "license", "notice-2", "données", ".hidden"];
    const KINDS: [(&str, &[u8]); 10] = [
        ("", b"plain words"),
        (".txt", b"plain words"),
        (".txt.txt", b""),
        (".md", b"# Title"),
        (".csv", b"text\none row"),
        (".jsonl", b"{\"text\":\"one row\"}"),
        (".tsv", b"other\tfields\n1\t2"),
        (".docx", b"no document"),
        (".png", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"),
        (".bin", b"\0\x01\x02\0\xff\0\0\x07"),
    ];
    // Every third corpus has only tables, which an archive joins.
    let kinds = if random.u8(..3) == 0 { &KINDS[4..7] } else { &KINDS[..] };
    let count = random.usize(1..10);
    let mut file = || {
        let (ending, content) = *random.choice(kinds).unwrap();
        let folder = random.choice(FOLDERS).unwrap();
        (format!("{folder}{}{ending}", random.choice(STEMS).unwrap()), content)
    };
    (0..count).map(|_| file()).collect()
}

#[test]
fn every_file_of_a_folder_or_an_archive_is_read_or_reported() {
    let mut random = fastrand::Rng::with_seed(20);
    let mut read = 0;
    for _ in 0..80 {
        let files = random_files(&mut random);
        let root = tempfile::tempdir().unwrap();
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        let mut tar = tar::Builder::new(Vec::new());
        for (name, content) in &files {
            let path = root.path().join("folder").join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, content).unwrap();
            tar.append_path_with_name(&path, name).unwrap();
            zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(content).unwrap();
        }
        fs::create_dir(root.path().join("outer")).unwrap();
        fs::write(root.path().join("outer/a.zip"), zip.finish().unwrap().into_inner()).unwrap();
        fs::write(root.path().join("a.tar"), tar.into_inner().unwrap()).unwrap();
        let present = files.keys().filter(|name| !name.contains(".hidden")).count();
        for name in ["folder", "outer", "outer/a.zip", "a.tar"] {
            // A corpus of which nothing can be read is an error, and so no silent loss.
            let Ok(corpus) =
                super::open(&root.path().join(name), &ReadOptions::default(), &Context::default())
            else {
                continue;
            };
            let skipped = corpus.skipped();
            let Ok(records) = corpus.records(&Context::default()) else { continue };
            assert_eq!(
                records.len() + skipped.list().files.len(),
                present,
                "{name}: {:?}",
                files.keys()
            );
            let ids = records.iter().map(|record| &*record.id);
            assert_eq!(repeated_ids(ids), [""; 0], "{name}: {:?}", files.keys());
            read += 1;
        }
    }
    assert!(read > 160, "{read}");
}
