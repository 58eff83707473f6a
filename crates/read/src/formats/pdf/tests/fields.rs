use super::*;

const WIDGET: &str = "/Subtype/Widget/Rect[150 695 400 712]";

/// The text of a page with a label and these annotations.
fn filled(file: Builder, annotations: &str) -> String {
    let page = file.stream("", at(100, 700, "Answer:"));
    page.page_of_last_stream(&format!("/Annots[{annotations}]")).file_text().text
}

#[test]
fn a_value_without_an_appearance_stands_beside_its_label() {
    for (field, expected) in [
        ("/FT/Tx/V(late)/DA(/F 0 Tf)", "Answer: late"),
        ("/FT/Tx/V<feff04160443043a>", "Answer: Жук"),
        ("/FT/Tx/V<feff05d005d1002000310032>", "Answer: 12 \u{5d0}\u{5d1}"),
        ("/FT/Tx/V 4 0 R", "Answer: streamed"),
        ("/FT/Tx/V(secret)/Ff 8192", "Answer:"),
        ("/FT/Tx/V(hidden)/F 2", "Answer:"),
        ("/FT/Tx/DV(default)", "Answer:"),
        ("/FT/Ch/V(Oslo)/Opt[(Bern)(Oslo)]", "Answer: Oslo"),
        ("/FT/Ch/V(no)/Opt[(Peru)[(no)(Norway)]]", "Answer: Norway"),
        ("/FT/Btn/V/Yes", "Answer: Yes"),
        ("/FT/Btn/AS/Yes", "Answer: Yes"),
        ("/FT/Btn/V/Off", "Answer:"),
        ("/FT/Btn/V/1/Opt[(Bus)(Ferry)]", "Answer: Ferry"),
        ("/FT/Sig/V<</Name(Ann)>>", "Answer:"),
        ("/Parent<</Parent<</FT/Tx/V(inherited)>>>>", "Answer: inherited"),
        ("/V(own)/Parent<</FT/Tx/V(inherited)>>", "Answer: own"),
    ] {
        let file = Builder::new().stream("", "streamed");
        assert_eq!(filled(file, &format!("<<{WIDGET}{field}>>")), expected, "{field}");
    }
}

#[test]
fn several_lines_and_several_choices_are_all_read() {
    for field in ["/FT/Tx/V(Bus\\rFerry)", "/FT/Ch/V[(Bus)(f)]/Opt[[(f)(Ferry)]]"] {
        let widget = format!("<</Subtype/Widget/Rect[100 600 400 680]{field}>>");
        assert_eq!(filled(Builder::new(), &widget), "Answer:\nBus\nFerry");
    }
}

#[test]
fn a_group_of_radio_buttons_gives_its_value_once() {
    for [first, second] in [["", ""], ["/AS/Off", "/AS/Ferry"], ["", "/AP<</N<</Ferry 1>>>>"]] {
        let file = Builder::new()
            .object("<</FT/Btn/V/Ferry/Kids[5 0 R 6 0 R]>>")
            .object(&format!("<</Subtype/Widget/Rect[150 697 162 709]/Parent 4 0 R{first}>>"))
            .object(&format!("<</Subtype/Widget/Rect[170 697 182 709]/Parent 4 0 R{second}>>"));
        assert_eq!(filled(file, "5 0 R 6 0 R"), "Answer: Ferry");
    }
}

#[test]
fn an_appearance_counts_unless_it_is_empty_or_stale() {
    let read = |catalog: &str, appearance: &str| {
        let mut file = Builder::new().stream("/BBox[0 0 250 17]", appearance);
        file.catalog = catalog.into();
        filled(file, &format!("<<{WIDGET}/FT/Tx/V(value)/AP<</N 4 0 R>>>>"))
    };
    assert_eq!(read("", &at(0, 5, "drawn")), "Answer: drawn");
    assert_eq!(read("", "/Tx BMC EMC"), "Answer: value");
    assert_eq!(read("/AcroForm<</NeedAppearances true>>", &at(0, 5, "drawn")), "Answer: value");
}

#[test]
fn a_field_that_is_its_own_parent_ends() {
    let file = Builder::new().object(&format!("<<{WIDGET}/Parent 4 0 R/V(loop)>>"));
    assert_eq!(filled(file, "4 0 R"), "Answer: loop");
}
