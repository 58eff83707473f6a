use super::*;

const SECTIONS: &str =
    "<p><b>Special Containment Procedures:</b> Lock it.</p><p><b>Description:</b> A cup.</p>";

fn draft(content: &str) -> Box<PartialPage> {
    let html = format!(
        "<html><body><div id='side-bar'>Menu</div><div id='page-content'>{content}</div></body></html>"
    );
    match parse(&html, &Slug::numbered(2), &wiki_url()).unwrap() {
        Parsed::Article(draft) => draft,
        _ => panic!("not an article"),
    }
}

fn text(content: &str) -> String {
    draft(content).finish().paragraphs.join("\n")
}

#[test]
fn every_header_gives_its_class_and_leaves_no_trace() {
    let bar = |primary: &str, secondary: &str| {
        format!(
            "<div class='anom-bar-container'><div class='contain-class'><div>Containment Class:</div><div>{primary}</div></div>\
             <div class='second-class'><div>Secondary Class:</div><div>{secondary}</div></div><div>Risk Class: notice</div></div>"
        )
    };
    let drawn = "<div class='cdver2' style='background: url(%3Ctext x=1%3EObject Class:%3Ctspan%3E Keter%3C/tspan%3E%3C/text%3E)'></div>";
    for (header, class) in [
        ("<p><b>Object Class</b>: Keter</p>", "KETER"),
        ("<p><b>Object&nbsp;Class:</b> Euclid-impetus</p>", "EUCLID-IMPETUS"),
        ("<p><b>Object Class:</b> Euclid (potentially Keter)</p>", "EUCLID (POTENTIALLY KETER)"),
        (
            "<p><b>Object Class:</b> <span style='text-decoration: line-through'>Safe</span> Keter</p>",
            "KETER",
        ),
        ("<p><s>Object Class: Safe</s></p><p>Object Class: Euclid</p>", "EUCLID"),
        ("<p>Object Class: (<s>Keter</s>) Reclassified as Euclid.</p>", "EUCLID"),
        ("<h2>Object Class</h2><p>Thaumiel</p>", "THAUMIEL"),
        ("<table><tr><td>Object Class:</td><td>Scarf</td></tr></table>", "SCARF"),
        ("<p>Object Class: Plant<br>Containment Class: Euclid<br>Risk Class: Notice</p>", "EUCLID"),
        (
            "<div class='scale'><div class='item1'><div class='obj-text'>Safe</div></div></div>",
            "SAFE",
        ),
        (&bar("euclid", "{$secondary-class}"), "EUCLID"),
        (&bar("esoteric", "archon"), "ARCHON"),
        (drawn, "KETER"),
    ] {
        let page = draft(&format!("{header}{SECTIONS}<p>Object Class: Apollyon</p>")).finish();
        assert_eq!(page.class.as_deref(), Some(class), "{header}");
        assert_eq!(
            page.paragraphs,
            ["Special Containment Procedures: Lock it.", "Description: A cup."],
            "{header}"
        );
    }
    assert_eq!(draft("<p>Object Class: <s>Safe</s></p>").finish().class.as_deref(), Some("SAFE"));
}

#[test]
fn a_class_within_a_sentence_takes_no_other_words_with_it() {
    assert_eq!(
        text("<p>A move to Object Class: Keter is under review again.</p>"),
        "A move to is under review again."
    );
}

#[test]
fn the_only_class_tag_wins_a_disagreement() {
    let label = |written, tags: &[&str], source| {
        resolve_class(written, &tags.iter().map(|&tag| tag.into()).collect::<Vec<_>>(), source)
    };
    assert_eq!(label(Some("SCARF"), &["safe", "scp"], ClassSource::Tags), "SAFE");
    assert_eq!(label(None, &["keter"], ClassSource::Tags), "KETER");
    assert_eq!(label(Some("EUCLID-IMPETUS"), &["euclid"], ClassSource::Tags), "EUCLID-IMPETUS");
    assert_eq!(label(Some("TIAMAT"), &["esoteric-class"], ClassSource::Tags), "TIAMAT");
    assert_eq!(label(Some("SAFE"), &["euclid", "keter"], ClassSource::Tags), "SAFE");
    assert_eq!(label(Some("SAFE"), &["keter"], ClassSource::Article), "SAFE");
    assert_eq!(label(None, &["keter"], ClassSource::Article), NO_CLASS);
}

#[test]
fn cells_and_breaks_separate_words_and_inline_tags_do_not() {
    assert_eq!(
        text(
            "<p>un<em>break</em>able<br>next</p><table><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></table>"
        ),
        "unbreakable\nnext\na b\nc"
    );
}

#[test]
fn a_heading_starts_a_line_wherever_it_stands() {
    assert_eq!(
        text(
            "<p>Item #: 2<br><b>Containment Procedures:</b> Lock it. <b>Description:</b> A cup.</p>"
        ),
        "Item #: 2\nContainment Procedures: Lock it.\nDescription: A cup."
    );
    assert_eq!(
        text("<p><b>Special Containment Procedures</b> Lock it.</p>"),
        "Special Containment Procedures\nLock it."
    );
}

#[test]
fn boilerplate_goes_and_folded_text_stays() {
    let content = "<div class='page-rate-widget-box'>rating</div><script>x</script><div style='display: none'>theme</div>\
        <div class='code'><div class='hl-main'>a{}</div></div><div class='code'>LOGIN</div><p>{$unfilled}</p>\
        <div class='collapsible-block'><div class='collapsible-block-folded'>+ open</div>\
        <div class='collapsible-block-unfolded' style='display:none'>Folded<sup class='footnoteref'>1</sup></div></div>\
        <div class='collapsible-block'><div class='collapsible-block-folded'>More from this author</div><div>Links</div></div>\
        <p>« SCP-001 | SCP-002 | SCP-003 »</p><div class='licensebox'>Cite</div>\
        <div class='footnotes-footer'><div class='title'>Footnotes</div><div class='footnote-footer'><a>1</a>. A <a>note</a>.</div></div>";
    assert_eq!(text(content), "LOGIN\nFolded\nFootnotes\n[1] A note.");
}

#[test]
fn authors_come_from_the_licence_box() {
    let citation = "<div class='licensebox'><blockquote>\"SCP-002\" by one, two and three, rewritten again by one, from the SCP Wiki.</blockquote></div>";
    assert_eq!(draft(citation).finish().metadata.authors, ["one", "two", "three"]);
}

#[test]
fn only_the_articles_own_parts_are_followed_and_only_so_many() {
    let mut links = String::from(
        "<a href='/scp-003/offset/1'>x</a><a href='http://elsewhere.example/scp-002/offset/9'>x</a>\
         <iframe class='html-block-iframe' src='//elsewhere.example/frame'></iframe>",
    );
    for n in (1..99).rev() {
        links += &format!("<a href='http://www.scp-wiki.net/scp-002/offset/{n}'>x</a>");
    }
    let parts = draft(&links).next_parts();
    assert_eq!((parts.len(), parts[0].path()), (MAX_PARTS, "scp-002/offset/1"));
}

#[test]
fn titles_go_by_the_links_target() {
    let index = "<div id='page-content'><ul><li><a href='/scp-002'>Odd - Name</a> - A - B</li>\
        <li><a class='newpage' href='/scp-003'>SCP-003</a> - Nothing</li><li><a href='/faq'>FAQ</a> - Help</li></ul></div>";
    assert_eq!(
        Vec::from_iter(series_titles(index, &wiki_url()).unwrap()),
        [(Slug::numbered(2), "A - B".into())]
    );
}

#[test]
fn nesting_is_limited() {
    let nested = |levels| {
        parse(
            &format!("<div id='page-content'>{}x", "<div>".repeat(levels)),
            &Slug::numbered(2),
            &wiki_url(),
        )
        .err()
    };
    assert!(nested(1000).is_none());
    for levels in [1030, 1_000_000] {
        assert!(nested(levels).unwrap().to_string().contains("1,024 levels"));
    }
}

#[test]
fn only_a_page_of_the_wiki_has_article_text() {
    let read = |html| article_text(html).unwrap();
    assert_eq!(
        read("<div id='page-content'><p>Object Class: Safe<p>A cup.").unwrap().text,
        "A cup."
    );
    assert_eq!(read("<div id='page-content'><p id='404-message'>Gone.").unwrap().text, "Gone.\n");
    assert_eq!(read("<main>A cup.</main>"), None);
}

#[test]
fn a_reading_in_spans_is_left_out_of_its_word() {
    let ruby = "<span class='ruby'>図書<span class='rt'>としょ</span></span>館";
    assert_eq!(text(&format!("<p>{ruby} <span class='rt'>right</span></p>")), "図書館 right");
}
