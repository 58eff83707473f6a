use super::*;

fn composite(encoding: &str, ordering: &str) -> Builder {
    let info = format!("/CIDSystemInfo<</Registry(Adobe)/Ordering({ordering})>>");
    Builder::with_font(&format!(
        "<</Subtype/Type0/Encoding{encoding}/DescendantFonts[<<{info}>>]>>"
    ))
}

fn codes(hex: &str) -> String {
    format!("BT /F 10 Tf 50 700 Td <{hex}> Tj ET")
}

#[test]
fn ligatures_and_accents_become_letters() {
    let font =
        "<</Subtype/Type1/BaseFont/Times-Roman/Encoding<</Differences[1/fi/acute/dotlessi]>>>>";
    let content =
        r"BT /F 10 Tf 50 700 Td [(\001ne caf) -55 (\002) 388 (e Mart) 28 (\002) 305 (\003n)] TJ ET";
    assert_eq!(Builder::with_font(font).page(content).file_text().text, "fine café Martín");
}

#[test]
fn to_unicode_maps_codes_and_arabic_is_turned_round() {
    let map = "1 beginbfrange <0001> <0002> <0416> endbfrange \
               3 beginbfchar <0003> <0645> <0004> <FEFC> <0005> <0633> endbfchar";
    let text = |hex| {
        let file = composite("/Identity-H/ToUnicode 4 0 R", "Identity").stream("", map);
        file.page(&codes(hex)).file_text().text
    };
    assert_eq!(text("00010002"), "ЖЗ");
    assert_eq!(text("000300040005"), "سلام");
}

#[test]
fn the_usual_cmaps_need_no_to_unicode() {
    let text =
        |encoding, ordering, hex| composite(encoding, ordering).page(&codes(hex)).file_text().text;
    assert_eq!(text("/90ms-RKSJ-H", "Japan1", "93fa967b41"), "日本A");
    assert_eq!(text("/90ms-RKSJ-V", "Japan1", "93fa967b"), "日本");
    assert_eq!(text("/UniGB-UCS2-H", "GB1", "4e2d6587"), "中文");
    assert_eq!(text("/Identity-H", "Japan1", "00220023"), "AB");
}

#[test]
fn a_font_without_a_mapping_is_named() {
    let error = composite("/Identity-H", "Identity").page(&codes("002400250026")).error();
    assert_eq!(error, "the PDF's fonts have no Unicode mapping");
}

#[test]
fn a_graphics_state_sets_the_font_only_if_it_has_one() {
    let mut file = Builder::new();
    file.more_resources = "/ExtGState<</G<</Font[3 0 R 10]>>/H<</LW 2>>>>".into();
    assert_eq!(file.page("/G gs /H gs BT 50 700 Td (Set) Tj ET").file_text().text, "Set");
}
