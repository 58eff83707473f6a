//! PDF files and scans.

use crate::support::Scratch;

#[test]
#[cfg(feature = "pdf")]
fn a_filled_in_field_is_read_without_its_appearance() {
    let read = Scratch::with_case("read-pdf-form-values").show("needapp.pdf");
    assert_eq!(read.fields("text"), ["Complaint: The ferry was late"]);
}

#[test]
#[cfg(feature = "pdf")]
fn layers_graphics_states_and_named_properties_are_obeyed() {
    let read = Scratch::with_case("read-pdf-layers").show(".").says("on a hidden layer");
    assert_eq!(
        read.fields("id text"),
        ["actual-named.pdf|ferry", "gsfont.pdf|The ferry", "ocg.pdf|Shown."]
    );
}

#[test]
fn a_photo_is_turned_as_its_camera_says() {
    let read = Scratch::with_case("read-ocr-exif").show(". --ocr");
    if read.stderr.contains("not installed") && std::env::var_os("CI").is_none() {
        eprintln!("skipped: tesseract is not installed");
        return;
    }
    let texts = read.fields("text");
    assert_eq!(texts.len(), 2);
    for text in texts {
        assert!(text.starts_with("The ferry leaves the harbour at noon each day."), "{text}");
    }
}
