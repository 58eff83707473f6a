//! Finds the element that holds the content.

use super::hints::{Hint, attribute, is_price};
use super::outline::{Outline, Part, ROOT};

/// The share of the prose that makes a part the container, if it is declared to be the content,
const MIN_MAIN_SHARE: f32 = 0.3;
/// if it is named like content,
const MIN_CONTENT_SHARE: f32 = 0.6;
/// and if nothing is known of it.
const MIN_PLAIN_SHARE: f32 = 0.87;
/// On a page with less prose, shares say little, and every line may matter.
const MIN_CONTAINER_PROSE: f32 = 300.0;
/// This much prose between the heading and the container is an introduction, or a question.
const MIN_LEAD_PROSE: f32 = 100.0;
/// A list with more of its text in links is a menu.
const MAX_LINKED_SHARE: f32 = 0.3;

pub fn find(outline: &Outline<'_>) -> usize {
    let main = declared(outline).unwrap_or(ROOT);
    let mut container = descend(outline, main);
    if let Some(heading) = heading_before(outline, container) {
        let between = &outline.parts[outline.parts[heading].end..container];
        let lead: f32 =
            between.iter().filter(|part| !part.is_removed).map(|part| part.own.prose).sum();
        if heading > main && lead >= MIN_LEAD_PROSE {
            container = common_ancestor(outline, container, heading);
        }
    }
    // A signature or an example often stands outside the description that it belongs to.
    for code in outline.outermost(main, |_, part| part.tag() == "pre" && part.size.text > 0.0) {
        container = common_ancestor(outline, container, code);
    }
    container
}

/// The page's heading, if it stands before the container and not in it.
pub fn heading_before(outline: &Outline<'_>, container: usize) -> Option<usize> {
    let is_heading = |index: usize| {
        let part = &outline.parts[index];
        part.tag() == "h1" && part.size.text > 0.0
    };
    if outline.descendants(container).any(is_heading) {
        return None;
    }
    (ROOT..container).rfind(|&index| is_heading(index) && outline.parts[index].end <= container)
}

/// The lists, tables and prices between the heading and the container, such as a recipe's
/// ingredients. Their lines are too short to count as prose.
pub fn facts_between(outline: &Outline<'_>, heading: usize, container: usize) -> Vec<usize> {
    let between = outline.parts[heading].end..container;
    outline.outermost(common_ancestor(outline, container, heading), |index, part| {
        let is_fact = matches!(part.tag(), "ul" | "ol" | "dl" | "table") || is_price(part.element);
        is_fact
            && between.contains(&index)
            && part.end <= container
            && part.size.linked <= MAX_LINKED_SHARE * part.size.text
    })
}

fn declared(outline: &Outline<'_>) -> Option<usize> {
    let found = outline.outermost(ROOT, |_, part| part.hint == Hint::Main && part.size.prose > 0.0);
    // Several are the posts of a thread or of a blog.
    let [main] = found[..] else { return None };
    (outline.parts[main].size.prose >= MIN_MAIN_SHARE * outline.prose()).then_some(main)
}

/// Follows the prose down from `start`, to the smallest part that has enough of it.
fn descend(outline: &Outline<'_>, start: usize) -> usize {
    let prose = |index: usize| outline.parts[index].size.prose;
    let mut container = start;
    let mut at = start;
    while let Some(child) = outline.children(at).max_by(|&a, &b| prose(a).total_cmp(&prose(b))) {
        let part = &outline.parts[child];
        if part.size.prose < MIN_CONTAINER_PROSE
            || is_piece_of_text(part)
            || has_twin(outline, child)
        {
            break;
        }
        let min_share = match part.hint {
            Hint::Main | Hint::Content => MIN_CONTENT_SHARE,
            _ => MIN_PLAIN_SHARE,
        };
        if part.size.prose >= min_share * prose(start) {
            container = child;
        }
        at = child;
    }
    container
}

/// However long it is, what stands around it belongs to it.
fn is_piece_of_text(part: &Part<'_>) -> bool {
    part.hint == Hint::Comments
        || part.is_verbatim
        || matches!(part.tag(), "p" | "ul" | "ol" | "dl" | "blockquote")
}

/// Whether the part is one of a thread's posts, or one of a text's sections.
fn has_twin(outline: &Outline<'_>, index: usize) -> bool {
    let part = &outline.parts[index];
    let class = first_class(part);
    if class.is_none() && !matches!(part.tag(), "article" | "section") {
        return false;
    }
    outline.children(part.parent).filter(|&other| other != index).any(|other| {
        let other = &outline.parts[other];
        other.tag() == part.tag() && other.size.prose > 0.0 && first_class(other) == class
    })
}

/// Later classes tell odd rows from even ones, and the like.
fn first_class<'a>(part: &Part<'a>) -> Option<&'a str> {
    attribute(part.element, "class")?.split_ascii_whitespace().next()
}

fn common_ancestor(outline: &Outline<'_>, mut index: usize, other: usize) -> usize {
    while index != ROOT && !outline.descendants(index).contains(&other) {
        index = outline.parts[index].parent;
    }
    index
}
