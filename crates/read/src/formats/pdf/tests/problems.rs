use scp_base::files::{MAX_TEXT_BYTES, too_much_text};

use super::*;
use crate::formats::ocr::{self, Ocr};

const FULL_PAGE: &str = "600 0 0 800 0 0 cm /X4 Do";

fn scan(width: usize, pixels: &[u8]) -> Builder {
    let size = format!("/Width {width}/Height {}", pixels.len() / width);
    let entries = format!("/Subtype/Image/BitsPerComponent 8/Filter/FlateDecode{size}");
    Builder::new().xobject(&entries, deflated(pixels)).page(FULL_PAGE)
}

#[test]
fn a_scan_is_an_error_and_a_scanned_page_is_a_note() {
    assert_eq!(scan(1, &[0]).error(), "the PDF is a scan with no text layer");
    let file_text = scan(1, &[0]).page(&at(50, 700, "Typed")).file_text();
    assert_eq!(file_text.text, "Typed");
    assert!(file_text.notes[0].starts_with("page 1 of 2 has a scan"), "{:?}", file_text.notes);
}

#[test]
fn tesseract_reads_a_scan() {
    const SCALE: usize = 4;
    const MARGIN: usize = 10;
    if !ocr::is_installed() {
        return;
    }
    let letters = [
        "#   #  #####  #      #      ### ",
        "#   #  #      #      #     #   #",
        "#   #  #      #      #     #   #",
        "#####  ####   #      #     #   #",
        "#   #  #      #      #     #   #",
        "#   #  #      #      #     #   #",
        "#   #  #####  #####  ####   ### ",
    ];
    let width = (letters[0].len() + 2 * MARGIN) * SCALE;
    let mut pixels = vec![255; width * (letters.len() + 2 * MARGIN) * SCALE];
    for (at, pixel) in pixels.iter_mut().enumerate() {
        let [y, x] = [at / width, at % width].map(|pixel| (pixel / SCALE).wrapping_sub(MARGIN));
        if letters.get(y).and_then(|row| row.as_bytes().get(x)) == Some(&b'#') {
            *pixel = 0;
        }
    }
    assert_eq!(read(scan(width, &pixels).bytes(), Some(Ocr::default())).unwrap().text, "HELLO");
}

#[test]
fn a_password_is_named() {
    let mut file = Builder::new().page(&at(50, 700, "Secret"));
    let hash = "ab".repeat(32);
    file.trailer =
        format!("/ID[(a)(a)]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O<{hash}>/U<{hash}>>>");
    assert_eq!(file.error(), "the PDF needs a password");
}

#[test]
fn a_file_that_is_cut_off_anywhere_says_so() {
    let whole = Builder::new().page(&at(50, 700, "Some text")).bytes();
    for length in 0..whole.len() - "F\n".len() {
        let message = match read(whole[..length].to_vec(), None) {
            Ok(file_text) => file_text.notes.concat(),
            Err(error) => error.to_string(),
        };
        assert!(message.contains("cut off"), "{length}: {message}");
    }
}

#[test]
fn a_bomb_is_refused_in_a_page_and_in_an_object_stream() {
    // Each pair of bytes stands for 128 spaces.
    let bomb = deflated(&b"\x81 ".repeat(MAX_TEXT_BYTES / 128 + 1));
    let filters = "/Filter[/FlateDecode/RunLengthDecode]";
    let in_page = Builder::new().stream(filters, &bomb).page_of_last_stream("");
    assert_eq!(in_page.error(), too_much_text().to_string());
    let in_objects = Builder::new().stream(&format!("/Type/ObjStm/N 1/First 4{filters}"), &bomb);
    assert_eq!(in_objects.error(), too_much_text().to_string());
}

#[test]
fn forms_that_multiply_are_refused() {
    let mut file = Builder::new().xobject("/Subtype/Form", at(50, 700, "Again"));
    for number in 4..24 {
        file = file.xobject("/Subtype/Form", format!("/X{number} Do ").repeat(10));
    }
    assert_eq!(file.page("/X24 Do").error(), too_much_text().to_string());
}

#[test]
fn cycles_and_deep_nesting_end() {
    let cycle = Builder::new().xobject("/Subtype/Form", at(50, 700, "Once") + "/X4 Do /X4 Do");
    assert_eq!(cycle.page("/X4 Do").file_text().text, "Once");

    let mut chain = Builder::new();
    for next in 5..2000 {
        chain = chain.xobject("/Subtype/Form", format!("/X{next} Do"));
    }
    assert_eq!(chain.page("/X4 Do").error(), "the PDF is damaged");
    for opening in ["[", "<</A"] {
        assert_eq!(text_of(&(at(50, 700, "Before") + &opening.repeat(50_000))), "Before");
    }
}
