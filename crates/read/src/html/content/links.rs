//! Removes lists of links, unless they are what the page is for.

use super::outline::Outline;

/// A page with more than this share of its text in links is an index.
const INDEX_LINK_SHARE: f32 = 0.5;
/// A block with more than this share is a list of links.
const LIST_LINK_SHARE: f32 = 0.7;
/// A list belongs to the text if the paragraphs beside it have this many letters.
const MIN_TEXT_BESIDE: f32 = 10.0;

pub fn remove_lists(outline: &mut Outline<'_>, container: usize) {
    let whole = outline.parts[container].size;
    if whole.linked > INDEX_LINK_SHARE * whole.text {
        return;
    }
    let mut paragraph_text = vec![0.0; outline.parts.len()];
    for part in &outline.parts[outline.descendants(container)] {
        if part.tag() == "p" {
            paragraph_text[part.parent] += part.size.text - part.size.linked;
        }
    }
    let mut kept_until = 0;
    outline.remove(container, |index, part| {
        let is_list = matches!(part.tag(), "ul" | "ol");
        if part.is_verbatim || is_list && paragraph_text[part.parent] >= MIN_TEXT_BESIDE {
            kept_until = kept_until.max(part.end);
        }
        let mut below = part.element.child_elements();
        index >= kept_until
            && (is_list || matches!(part.tag(), "div" | "section" | "header"))
            && part.size.linked > LIST_LINK_SHARE * part.size.text
            // A post's heading often links to the post.
            && !below.any(|child| child.value().name() == "h1")
    });
}
