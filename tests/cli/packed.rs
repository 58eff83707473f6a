//! The ways in which files are compressed and named within archives.

use std::io::Cursor;

use zip::write::{FullFileOptions, SimpleFileOptions};

use crate::support::{Scratch, gzip, zip};

/// Writes other bytes over each `placeholder`, for names that the zip crate would not write.
fn renamed(mut archive: Vec<u8>, placeholder: &str, name: &[u8]) -> Vec<u8> {
    while let Some(at) = memchr::memmem::find(&archive, placeholder.as_bytes()) {
        archive[at..at + placeholder.len()].copy_from_slice(name);
    }
    archive
}

#[test]
fn zeros_after_gzip_data_are_padding() {
    let read = Scratch::with_case("read-gzip-padding").show("padded.jsonl.gz");
    assert_eq!(read.never_says("warning").fields("text"), ["calm sea"]);
}

#[test]
fn every_codec_allows_padding_and_reports_other_data() {
    let row = b"{\"text\": \"calm\"}\n";
    let members = [
        gzip(row),
        #[cfg(feature = "compression")]
        zstd::encode_all(&row[..], 1).unwrap(),
        #[cfg(feature = "compression")]
        packed_by(zip::CompressionMethod::BZIP2, row),
        #[cfg(feature = "compression")]
        packed_by(zip::CompressionMethod::XZ, row),
    ];
    let scratch = Scratch::new();
    for member in members {
        // With the last, the next signature lies across two buffers.
        for zeros in [0, 1, (32 << 10) - member.len() - 1] {
            let padded = [member.clone(), vec![0; zeros]].concat();
            assert_eq!(scratch.write("a", padded.repeat(2)).show("a").fields("text"), ["calm"; 2]);
            scratch.write("a", [&padded[..], row].concat());
            scratch.show("a").fails(1, "is followed by other data");
        }
    }
}

#[cfg(feature = "compression")]
fn zip_by(method: zip::CompressionMethod, content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("a.md", SimpleFileOptions::default().compression_method(method)).unwrap();
    std::io::Write::write_all(&mut archive, content).unwrap();
    archive.finish().unwrap().into_inner()
}

/// The codec's own stream, as a zip file holds it.
#[cfg(feature = "compression")]
fn packed_by(method: zip::CompressionMethod, content: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(zip_by(method, content))).unwrap();
    let mut packed = Vec::new();
    std::io::copy(&mut archive.by_index_raw(0).unwrap(), &mut packed).unwrap();
    packed
}

#[test]
#[cfg(feature = "compression")]
fn a_zip_may_use_other_methods_than_deflate() {
    let scratch = Scratch::with_case("read-zip-methods");
    for name in ["bz.zip", "lzma.zip"] {
        assert_eq!(scratch.show(name).fields("id text"), ["a|calm sea", "b|rough sea"]);
    }
    for method in [zip::CompressionMethod::XZ, zip::CompressionMethod::ZSTD] {
        scratch.write("a.zip", zip_by(method, b"tide"));
        assert_eq!(scratch.show("a.zip").fields("text"), ["tide"]);
    }
    // So short a text is the same in Deflate and in Deflate64, which is method 9.
    let mut archive = zip(&[("a.md", "tide")]);
    let directory = memchr::memmem::find(&archive, b"PK\x01\x02").unwrap();
    archive[8] = 9;
    archive[directory + 10] = 9;
    assert_eq!(scratch.write("a.zip", archive).show("a.zip").fields("text"), ["tide"]);
}

#[test]
fn a_backslash_within_a_shift_jis_letter_is_no_separator() {
    let scratch = Scratch::with_case("read-zip-names");
    assert_eq!(scratch.show("a.zip").fields("id"), ["料理/味噌汁", "旅行/温泉の予定表"]);
    let archive = zip(&[("######", "plan"), ("b.txt", "other")]);
    scratch.write("b.zip", renamed(archive, "######", &encoding_rs::SHIFT_JIS.encode("予定表").0));
    assert_eq!(scratch.show("b.zip").fields("id text"), ["b|other", "予定表|plan"]);
}

#[test]
fn the_unicode_path_field_gives_the_name() {
    let mut checksum = flate2::Crc::new();
    checksum.update(b"__.md");
    let field = [&[1][..], &checksum.sum().to_le_bytes(), "Ωρα.md".as_bytes()].concat();
    let mut options = FullFileOptions::default();
    options.add_extra_field(u16::from_le_bytes(*b"##"), field, false).unwrap();
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("__.md", options).unwrap();
    std::io::Write::write_all(&mut archive, b"hour").unwrap();
    let archive = renamed(archive.finish().unwrap().into_inner(), "##\x0e", b"up\x0e");
    assert_eq!(Scratch::new().write("a.zip", archive).show("a.zip").fields("id"), ["Ωρα.md"]);
}

#[test]
fn a_tar_may_have_legacy_names() {
    let mut archive = tar::Builder::new(Vec::new());
    for name in ["目录.txt", "年度总结报告.txt"] {
        let name = encoding_rs::GBK.encode(name).0;
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(&name);
        header.set_size(4);
        header.set_cksum();
        archive.append(&header, &b"text"[..]).unwrap();
    }
    let scratch = Scratch::new();
    scratch.write("a.tgz", gzip(&archive.into_inner().unwrap()));
    assert_eq!(scratch.show("a.tgz").fields("id"), ["目录", "年度总结报告"]);
}

#[test]
fn files_that_share_a_name_are_all_read() {
    let archive = renamed(zip(&[("a.txt", "first"), ("b.txt", "second")]), "b.txt", b"a.txt");
    let read = Scratch::new().write("a.zip", archive).show("a.zip");
    assert_eq!(read.fields("text"), ["first", "second"]);
}

#[test]
fn a_link_in_a_zip_is_reported() {
    let mut archive = zip::ZipWriter::new_append(Cursor::new(zip(&[("a.txt", "text")]))).unwrap();
    archive.add_symlink("b.txt", "a.txt", SimpleFileOptions::default()).unwrap();
    let scratch = Scratch::new();
    scratch.write("a.zip", archive.finish().unwrap().into_inner());
    assert_eq!(scratch.show("a.zip").says("b.txt: it is a link").fields("id"), ["a"]);
}

#[test]
fn a_zip_that_counts_too_few_files_is_refused() {
    let mut archive = zip(&[("a.txt", "first"), ("b.txt", "second")]);
    let end = memchr::memmem::rfind(&archive, b"PK\x05\x06").unwrap();
    archive[end + 8..end + 12].copy_from_slice(&[1, 0, 1, 0]);
    Scratch::new().write("a.zip", archive).show("a.zip").fails(1, "more files than it says");
}
