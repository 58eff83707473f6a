//! Titles, authors, links, and the text that needs more than its tags taken off.

use super::*;

fn draft_at(base: &Url, slug: &str, around: &str, content: &str) -> Box<PartialPage> {
    let html = format!("{around}<div id='page-content'>{content}</div>");
    match parse(&html, &Slug::new(slug).unwrap(), base).unwrap() {
        Parsed::Article(draft) => draft,
        _ => panic!("not an article"),
    }
}

fn page(content: &str) -> Page {
    draft_at(&wiki_url(), "scp-002", "", content).finish()
}

fn text(content: &str) -> String {
    page(content).paragraphs.join("\n")
}

fn credits(lines: &str) -> Metadata {
    page(&format!("<div id='u-credit-view'><h2>Info</h2><p>{lines}</p></div>")).metadata
}

fn collapsible(toggle: &str, content: &str) -> String {
    format!(
        "<div class='collapsible-block'><div class='collapsible-block-folded'>\
         <a class='collapsible-block-link'>{toggle}</a></div><div>{content}</div></div>"
    )
}

fn links(page: Page) -> Vec<String> {
    page.metadata.links.iter().map(Slug::to_string).collect()
}

#[test]
fn a_credit_box_gives_the_title() {
    for (lines, title) in [
        ("<b>SCP-002:</b> The Cup<br>Author: Ann", Some("The Cup")),
        ("SCP-002 The Cup", Some("The Cup")),
        ("SCP-002 — Death by Tea by <a href='/ann'>Ann</a>", Some("Death by Tea")),
        ("SCP-002 - Death by Tea", Some("Death by Tea")),
        ("SCP-002, \"The Cup,\" by Ann.", Some("The Cup")),
        ("SCP-002<br>The Cup<br>Written by Ann", Some("The Cup")),
        ("The Cup<br>Written by Ann", Some("The Cup")),
        ("タイトル: SCP-002 - 茶碗<br>原題: The Cup", Some("茶碗")),
        ("SCP-002<br>Author: Ann<br>SCP-003 - Another", None),
        ("SCP-002: {$title}", None),
        ("Image: cup.png<br>Title: A Photograph", None),
    ] {
        assert_eq!(credits(lines).title.as_deref(), title, "{lines}");
    }
}

#[test]
fn the_page_title_counts_unless_it_is_a_label() {
    for (slug, heading, title) in [
        ("tea", "Tea Time - SCP Foundation", Some("Tea Time")),
        ("scp-002", "SCP-002 (The Cup)", Some("The Cup")),
        ("scp-002", "Scp 002", None),
    ] {
        let around = format!("<div id='page-title'>{heading}</div>");
        let page = draft_at(&wiki_url(), slug, &around, "").finish();
        assert_eq!(page.metadata.title.as_deref(), title);
    }
}

#[test]
fn a_credit_box_gives_the_authors() {
    for (lines, authors) in [
        ("Author: Ann (author page)", "Ann"),
        ("Author: Dr. Ann. More of her work is here.", "Dr. Ann"),
        ("Co-authored by Ann, Bo, and Cy for a contest", "Ann|Bo|Cy"),
        ("SCP-002: \"Cup\" by: Ann &amp; Bo", "Ann|Bo"),
        ("翻訳責任者: Bo<br>著作権者: ©︎Ann(アカウント削除済)", "Ann"),
        ("By the way, hello", ""),
        ("Filename: cup.png<br>Author: Ann", ""),
    ] {
        assert_eq!(credits(lines).authors.join("|"), authors, "{lines}");
    }
    assert!(page("<p>Author: Dr. Gray</p>").metadata.authors.is_empty());
}

#[test]
fn a_citation_gives_names_without_roles_and_placeholders() {
    for (citation, authors) in [
        ("\"SCP-002\" by Written by Ann and Bo,, from the SCP Wiki", "Ann|Bo"),
        ("\"SCP-002\" by an Unknown Author, rewritten by Ann, from the SCP Wiki", "Ann"),
        ("\"SCP-002\" by (account deleted), {$author}, from the SCP Wiki", ""),
        ("「SCP-002」著作権者: Ann, Bo 出典: SCP財団Wiki", "Ann|Bo"),
    ] {
        let page =
            page(&format!("<div class='licensebox'><blockquote>{citation}</blockquote></div>"));
        assert_eq!((page.metadata.title, page.metadata.authors.join("|")), (None, authors.into()));
    }
}

#[test]
fn a_byline_above_the_article_is_no_text() {
    let read = page("<p>by <a href='/ann'>Ann</a><p>⚠ content warning ↑<p>A cup.");
    assert_eq!(read.paragraphs, ["A cup."]);
    assert_eq!(read.metadata.authors, ["Ann"]);
    assert!(links(read).is_empty());
    let read = page("<div style='text-align: right;'><p>by Ann &amp; Bo</p></div>");
    assert_eq!((read.paragraphs.len(), read.metadata.authors.join("|")), (0, "Ann|Bo".into()));
    assert_eq!(text("<p>By order of the Council"), "By order of the Council");
}

#[test]
fn links_are_those_of_the_text_to_other_written_pages() {
    let mut content = String::new();
    for href in "/scp-009 http://www.scp-wiki.net/Tea#top /scp-009/offset/1 /scp-002 #toc \
        /theme:dark /forum/t-1 /local--files/a/b.png /system:join http://other.example/a"
        .split(' ')
    {
        content += &format!("<a href='{href}'>x</a>");
    }
    content += "<a class='newpage' href='/scp-004'>x</a><div class='licensebox'><a href='/guide'>x</a></div>\
        <p>« <a href='/scp-001'>a</a> | b | <a href='/scp-003'>c</a> »</p>";
    let mut draft = draft_at(&wiki_url(), "scp-002", "", &content);
    let part = "<div id='page-content'><a href='/tea'>Tea</a> and <a href='/milk'>milk</a></div>";
    draft.add_part(&PartLink::Offset("scp-002/offset/1".into()), part).unwrap();
    assert_eq!(links(draft.finish()), ["scp-009", "tea", "milk"]);

    let branch = Url::parse("https://branch.example/").unwrap();
    assert_eq!(links(draft_at(&branch, "scp-002", "", &content).finish()), ["scp-009"]);
}

#[test]
fn other_works_hidden_blocks_and_one_way_navigation_are_left_out() {
    let works = "<a href='/a'>One</a> <a href='/b'>Two</a>";
    for toggle in ["+ More by Ann +", "Other articles of mine", "Ann's Works"] {
        assert_eq!(page(&collapsible(toggle, works)), page(""), "{toggle}");
    }
    assert_eq!(text(&collapsible("More from Ann", "Hello.")), "More from Ann\nHello.");
    assert_eq!(
        text("<div style='height: 0px; overflow: hidden'>x</div><p>Hub | Tea »<p>Next »"),
        ""
    );
}

#[test]
fn a_toggle_stays_where_it_is_a_title() {
    for (toggle, title) in [
        ("+ Addendum 2: Tea", "Addendum 2: Tea\n"),
        ("► Show Document 2-A ◄", "Document 2-A\n"),
        ("(Access Interview 3)", "Interview 3\n"),
        ("Enter Credentials: Incident 4", "Incident 4\n"),
        ("+ Description", "Description\n"),
        ("+ show block", ""),
        ("ACCESS GRANTED", ""),
        ("Level 4 clearance required", ""),
        ("+ Open Test Log", ""),
    ] {
        assert_eq!(text(&collapsible(toggle, "Test log 1")), format!("{title}Test log 1"));
    }
}

#[test]
fn a_toggle_starts_no_section_ahead_of_the_articles_heading() {
    let content = "<p>Item #: 2<p>Special Containment Procedures: Lock it.";
    assert_eq!(text(&collapsible("Archived Containment Procedures", content)), text(content));
}

#[test]
fn inline_notes_and_glosses_are_set_off() {
    let note = "Tea<span class='fnnum'>.</span><span class='fncon'>A drink.</span> is hot.";
    assert_eq!(text(note), "Tea [A drink.] is hot.");
    assert_eq!(text("<span class='ruby'><span class='rt'>Negate</span>0</span>"), "(Negate) 0");
}
