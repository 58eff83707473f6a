//! Compressed files and archives.

use crate::support::{Scratch, gzip, zip};

fn tar(files: &[(&str, &str)]) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, content) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        tar.append_data(&mut header, name, content.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap()
}

#[test]
#[cfg(all(feature = "compression", feature = "tables"))]
fn every_container_gives_the_same_hit_with_any_name() {
    let scratch = Scratch::with_case("read-containers");
    let hits = |name: &str| {
        scratch.run(&format!("search apple --format jsonl --data {name}")).rows()[0]["hits"][0]["snippet"].clone()
    };
    for name in scratch.names("") {
        let bytes = std::fs::read(scratch.path(&name)).unwrap();
        scratch.write("unnamed", &bytes).write("cut", &bytes[..bytes.len() - 9]);
        assert_eq!([hits(&name), hits("unnamed")], ["red apple"; 2], "{name}");
        scratch.show("cut").fails(1, "damaged or cut off");
    }
}

#[test]
fn an_archive_of_documents_is_read_as_its_folder() {
    let files = [
        ("mail/ham/1.txt", "lunch"),
        ("mail/spam/2.md", "**prize**"),
        ("mail/.hidden", "no"),
        ("mail/index.csv", "text\nlist"),
        ("__MACOSX/mail/._1.txt", "no"),
    ];
    let scratch = Scratch::new();
    scratch.write("f/a.zip", zip(&files)).write("a.tgz", gzip(&tar(&files)));
    for name in ["f/a.zip", "a.tgz"] {
        let mut read = scratch.show(name).fields("id label text");
        read.sort();
        assert_eq!(read, ["ham/1|ham|lunch", "index.csv||list", "spam/2.md|spam|prize"]);
    }
    assert_eq!(
        scratch.show("f").fields("id label"),
        ["a.zip/mail/ham/1|", "a.zip/mail/index.csv|", "a.zip/mail/spam/2.md|"]
    );
    scratch.write("b.zip", zip(&[("../../up.txt", &b"here"[..]), ("in.zip", &zip(&files))]));
    assert_eq!(scratch.show("b.zip").says("an archive within an archive").fields("id"), ["up"]);
    assert_eq!(scratch.names(""), ["a.tgz", "b.zip", "f/a.zip"]);
}

#[test]
fn an_archive_of_tables_is_one_table() {
    let files = [
        ("README.md", "About"),
        ("labels.csv", "name\nham"),
        ("test.csv", "id,text\n1,a"),
        ("train.jsonl", "{\"id\":2,\"text\":\"b\"}"),
    ];
    let scratch = Scratch::new();
    scratch.write("a.tar", tar(&files));
    assert_eq!(
        scratch.show("a.tar").says("labels.csv: no field").fields("id text"),
        ["1|a", "2|b"]
    );
    assert_eq!(scratch.show("a.tar --table train.jsonl").fields("id"), ["2"]);
    scratch.show("a.tar --table dev.csv").fails(1, "\"train.jsonl\"");
}

#[test]
fn a_bomb_is_refused() {
    let block = gzip("{\"text\": \"again\"}\n".repeat(1 << 18).as_bytes());
    let scratch = Scratch::new();
    scratch.write("a.jsonl.gz", block.repeat(64)).show("a.jsonl.gz").fails(1, "limit of 256 MiB");
    // The size that the directory gives a part is at these bytes.
    for (name, part) in [("a.zip", "a.txt"), ("a.docx", "word/document.xml")] {
        let mut bytes = zip(&[(part, "small")]);
        let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
        scratch.write(name, &bytes).show(name).fails(1, "limit of 256 MiB");
        bytes[entry + 24..entry + 28].copy_from_slice(&1_u32.to_le_bytes());
        scratch.write(name, &bytes).show(name).fails(1, "damaged");
    }
}

#[test]
fn a_table_that_is_named_like_a_readme_is_read() {
    let read = Scratch::with_case("read-archive-tables").show("t.zip");
    assert_eq!(read.fields("id text"), ["1|red door", "2|blue kettle"]);
    let scratch = Scratch::new();
    scratch.write("a.zip", zip(&[("LICENSE-MIT", "Free"), ("notice.csv", "text\nferry")]));
    let read = scratch.show("a.zip").says("LICENSE-MIT is not a table").says("1 file skipped");
    assert_eq!(read.fields("text"), ["ferry"]);
}
