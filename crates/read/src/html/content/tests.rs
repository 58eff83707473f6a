//! Whole pages through all the steps.

use scraper::Html;

use super::content_text;

fn text(html: &str) -> String {
    content_text(&Html::parse_document(html)).text
}

/// Paragraphs that all differ, as markup and as text.
fn prose(topic: &str, paragraphs: usize) -> (String, String) {
    let mut html = String::new();
    let mut text = String::new();
    for number in 0..paragraphs {
        let line = format!(
            "Step {number} of {topic}.{}",
            " Work slowly and keep the clay damp.".repeat(5)
        );
        html += &format!("<p>{line}</p>");
        text += &format!("{line}\n");
    }
    (html, text)
}

#[test]
fn a_short_article_loses_the_longer_frame_around_it() {
    let html =
        "<div class=cookie-notice>We store cookies on your device to learn how you read.</div>
        <header><a href=/>Skip</a></header><article><h1>Glazes</h1><p>Stir well.</p></article>
        <aside>Most read this week</aside><footer>All rights are reserved by the club.</footer>";
    assert_eq!(text(html), "Glazes\nStir well.\n");
}

#[test]
fn a_short_page_keeps_its_only_text() {
    for html in [
        "Open",
        "<a href=a>Open</a>",
        "<nav>Open</nav>",
        "<footer>Open</footer>",
        "<form><p>Open</form>",
        "<main></main><p>Open",
        "<div class=sidebar>Open</div>",
        "<div class=comments>Open</div>",
        "<nav><a href=a>Home</a></nav><main>Open</main>",
        "<p>Open</p><noscript><p>Please turn JavaScript on to see the map.</noscript>",
    ] {
        assert_eq!(text(html), "Open\n", "{html}");
    }
    for html in ["", "<html hidden>", "<frameset><frame src=a></frameset>", "<script>a</script>"] {
        assert_eq!(text(html), "", "{html}");
    }
}

#[test]
fn an_article_keeps_its_heading_and_loses_what_surrounds_it() {
    let (body, wanted) = prose("throwing", 9);
    let (comment, _) = prose("my reply", 12);
    let html = format!(
        "<div>Free delivery</div><div class=sidebar-layout><h1>Bowls</h1><div>{body}
        <div class=share>Tell a friend</div><div><a href=a>Cups</a> <a href=b>Jugs</a></div></div>
        <div id=comments>{comment}</div></div><div>Made in Delft</div>"
    );
    assert_eq!(text(&html), format!("Bowls\n{wanted}"));
}

#[test]
fn documentation_keeps_code_tables_lists_and_notes() {
    let (body, wanted) = prose("setup", 9);
    let html = format!(
        "<main>{body}<section id=cookies><h2>Cookies</h2><p>Press <b class=button>Save</b> now.</p>
        <pre><span class=comment># greet</span>\necho {{$name}}</pre>
        <table><tr><th>Key<th>Owner<tr><td><div><a href=a>jar</a></div><td class=author>Ann</table>
        <ul><li><a href=b>Sessions</a></ul><aside class=warning>They expire.</aside></section></main>"
    );
    let rest = "Cookies\nPress Save now.\n# greet\necho {$name}\nKey Owner\njar\nAnn\nSessions\nThey expire.\n";
    assert_eq!(text(&html), wanted + rest);
}

#[test]
fn code_outside_the_description_is_kept() {
    let (body, wanted) = prose("the call", 9);
    let html = format!("<main><h1>fire</h1><pre>fn fire()</pre><div>{body}</div></main>");
    assert_eq!(text(&html), format!("fire\nfn fire()\n{wanted}"));
}

#[test]
fn short_facts_below_the_heading_are_kept() {
    let (body, wanted) = prose("the glaze", 9);
    let html = format!(
        "<main><h1>Celadon</h1><ul><li><a href=a>Print</a></ul><p class=price>£12</p>
        <ul><li>Feldspar<li>Whiting</ul><table><tr><td>Cone<td>10</table><div>{body}</div></main>"
    );
    assert_eq!(text(&html), format!("Celadon\n£12\nFeldspar\nWhiting\nCone 10\n{wanted}"));
}

#[test]
fn folded_questions_and_answers_are_kept() {
    let html = "<h2><button class=accordion-button>Is it food safe?</button></h2>
        <div hidden role=region>Yes, once it is glazed.</div><div hidden role=dialog>Sign in</div>";
    assert_eq!(text(html), "Is it food safe?\nYes, once it is glazed.\n");
}

#[test]
fn a_chapter_on_comments_is_no_discussion() {
    let (body, wanted) = prose("strings", 9);
    let comments = "<section id=comments><h2>Comments</h2><p>They start with #.</section>";
    let manual = format!("<section id=strings><h2>Strings</h2>{body}</section>{comments}");
    assert_eq!(text(&manual), format!("Strings\n{wanted}Comments\nThey start with #.\n"));
    assert_eq!(text(&format!("<article>{body}</article>{comments}")), wanted);
}

#[test]
fn an_empty_script_of_xhtml_does_not_take_the_page() {
    let page = "<html xmlns='http://www.w3.org/1999/xhtml'><script src='a.js'/><p>Open</p></html>";
    assert_eq!(content_text(&crate::html::dom::parse_any(page).unwrap()).text, "Open\n");
}

#[test]
fn a_thread_keeps_every_post() {
    let (long, wanted) = prose("my answer", 20);
    let (question, asked) = prose("my question", 1);
    for class in ["post", "comment", "message"] {
        let html = format!(
            "<div class='{class} odd'>Why?</div><div class='{class} even'>{long}</div>
            <div class='{class} odd'>Thanks!</div>"
        );
        assert_eq!(text(&html), format!("Why?\n{wanted}Thanks!\n"), "{class}");
    }
    for id in ["comments", "answers"] {
        let html = format!("<h1>Cracks</h1>{question}<div id={id}>{long}</div>");
        assert_eq!(text(&html), format!("Cracks\n{asked}{wanted}"), "{id}");
    }
}

#[test]
fn an_index_keeps_its_links() {
    let html = "<h1>Guides</h1><ul><li><a href=a>Wedging clay</a><li><a href=b>Trimming</a></ul>";
    assert_eq!(text(html), "Guides\nWedging clay\nTrimming\n");
}

#[test]
fn text_without_spaces_counts_as_prose() {
    let body = "粘土をよく練ってから、ろくろの中心に置きます。".repeat(7);
    let html =
        format!("<div><a href=a>ホーム</a>送料無料</div><div><p>{body}</div><div>会社概要</div>");
    assert_eq!(text(&html), body + "\n");
}

#[test]
fn a_paragraph_for_two_screen_sizes_is_read_once() {
    let (body, wanted) = prose("firing", 1);
    assert_eq!(text(&format!("{body}<p>£5{body}<p>£5")), wanted + "£5\n£5\n");
}

#[test]
fn text_that_a_script_would_show_is_found() {
    let (body, wanted) = prose("drying", 4);
    assert_eq!(text(&format!("<p>Loading</p><noscript>{body}</noscript>")), wanted);
    assert_eq!(text(&format!("<p>Loading</p><div hidden id=S:0>{body}</div>")), wanted);
    assert_eq!(text(&format!("<p>Loading</p><div hidden>{body}</div>")), "Loading\n");
}

#[test]
fn text_on_both_sides_of_a_removed_block_stays_apart() {
    assert_eq!(text("<div>wet<nav>Home</nav>clay</div>"), "wet\nclay\n");
}

#[test]
fn deep_and_wide_pages_are_read() {
    let (body, wanted) = prose("coiling", 3);
    assert_eq!(text(&("<span class=post>".repeat(50_000) + &body)), wanted);
    assert_eq!(text(&"<p class=entry>a".repeat(50_000)).len(), 100_000);
}
