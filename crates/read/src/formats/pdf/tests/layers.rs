use super::*;

/// Group 4 is on and group 5 is off, unless `configuration` says more.
fn layered(configuration: &str, properties: &str) -> Builder {
    let mut file = Builder::new().object("<</Type/OCG/Name(a)>>");
    file = file.object("<</Type/OCG/Name(b)/Usage<</View<</ViewState/OFF>>>>>>");
    file.catalog = format!("/OCProperties<</OCGs[4 0 R 5 0 R]/D<<{configuration}>>>>");
    file.more_resources = format!("/Properties<<{properties}>>");
    file
}

fn is_shown(configuration: &str, layer: &str) -> bool {
    let content = at(50, 700, "Plain") + "/OC/L BDC " + &at(50, 600, "Layer") + "EMC";
    let file_text = layered(configuration, &format!("/L {layer}")).page(&content).file_text();
    let is_shown = file_text.text == "Plain\nLayer";
    assert!(is_shown || file_text.text == "Plain", "{}", file_text.text);
    assert_eq!(file_text.notes.concat().contains("hidden layer"), !is_shown);
    is_shown
}

#[test]
fn the_default_configuration_says_which_groups_are_shown() {
    let automatic = |event| format!("/AS[<</Event/{event}/Category[/View]/OCGs[5 0 R]>>]");
    for (configuration, expected) in [
        ("", true),
        ("/OFF[4 0 R]", true),
        ("/OFF[5 0 R]", false),
        ("/BaseState/OFF", false),
        ("/BaseState/OFF/ON[5 0 R]", true),
        (&automatic("View"), false),
        (&automatic("Print"), true),
    ] {
        assert_eq!(is_shown(configuration, "5 0 R"), expected, "{configuration}");
    }
}

#[test]
fn a_membership_follows_its_policy_or_its_expression() {
    for (membership, expected) in [
        ("", true),
        ("/OCGs 5 0 R", false),
        ("/OCGs[4 0 R 5 0 R]", true),
        ("/OCGs[4 0 R 5 0 R]/P/AllOn", false),
        ("/OCGs[4 0 R 5 0 R]/P/AnyOff", true),
        ("/OCGs[4 0 R 5 0 R]/P/AllOff", false),
        ("/OCGs[5 0 R]/P/AllOff", true),
        ("/OCGs[5 0 R]/VE[/And 4 0 R[/Not 5 0 R]]", true),
        ("/OCGs[4 0 R]/VE[/Or 5 0 R[/Not 4 0 R]]", false),
    ] {
        let layer = format!("<</Type/OCMD{membership}>>");
        assert_eq!(is_shown("/OFF[5 0 R]", &layer), expected, "{membership}");
    }
}

#[test]
fn an_expression_that_holds_itself_hides_nothing() {
    let file = layered("", "/L<</Type/OCMD/VE 6 0 R>>").object("[/And 6 0 R 6 0 R]");
    assert_eq!(
        file.page(&format!("/OC/L BDC {} EMC", at(50, 700, "Loop"))).file_text().text,
        "Loop"
    );
}

#[test]
fn a_hidden_layer_hides_all_within_it_and_still_moves_the_pen() {
    let content = "BT /F 10 Tf 50 700 Td (One) Tj /OC/Off BDC /OC/On BDC (x) Tj EMC /P BMC EMC \
                   (y) Tj EMC (two) Tj ET";
    let file = layered("/OFF[5 0 R]", "/On 4 0 R/Off 5 0 R");
    assert_eq!(file.page(content).file_text().text, "One two");
}

#[test]
fn forms_images_and_annotations_have_layers() {
    let comment = |group| {
        format!("<</Subtype/FreeText/Rect[50 100 200 115]/Contents(Note {group})/OC {group} 0 R>>")
    };
    let file_text = layered("/OFF[5 0 R]", "")
        .xobject("/Subtype/Form/OC 5 0 R", at(50, 700, "Hidden"))
        .xobject("/Subtype/Form/OC 4 0 R", at(50, 600, "Shown"))
        .xobject("/Subtype/Image/Width 1/Height 1/OC 5 0 R", "x")
        .stream("", "/X6 Do /X7 Do 600 0 0 800 0 0 cm /X8 Do")
        .page_of_last_stream(&format!("/Annots[{}{}]", comment(4), comment(5)))
        .file_text();
    assert_eq!(file_text.text, "Shown\nNote 4");
    assert_eq!(file_text.notes, ["page 1 of 1 has text left out because it is on a hidden layer"]);
}

#[test]
fn hidden_text_is_read_only_where_it_lies_over_a_scan() {
    let hidden = format!("/OC/L BDC {} EMC ", at(50, 700, &"word ".repeat(10)));
    let file = || layered("/OFF[5 0 R]", "/L 5 0 R").xobject("/Subtype/Image", "x");
    assert_eq!(file().page(&hidden).error(), "all of the PDF's text is on hidden layers");
    let scan = file().page(&(hidden + "600 0 0 800 0 0 cm /X6 Do")).file_text();
    assert!(scan.text.starts_with("word word") && scan.notes.is_empty());
}
