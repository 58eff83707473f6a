//! Removes the parts that their markup marks as boilerplate, unless they prove to be the content.

use std::collections::HashMap;

use super::hints::{Hint, attribute};
use super::outline::{Outline, Part, ROOT};

/// A part that is named like boilerplate is kept if it has more than this share of the prose.
const MAX_SUSPECT_SHARE: f32 = 0.4;
/// One that is declared to be boilerplate needs this share, as an unclosed `<nav>` has.
const MAX_DECLARED_SHARE: f32 = 0.85;
/// With this share of the prose, comments are a discussion, unless they follow an article.
const MIN_DISCUSSION_SHARE: f32 = 0.5;
/// More prose than a notice or a forum's opening question usually has.
const ARTICLE_LENGTH: f32 = 1200.0;

pub fn remove(outline: &mut Outline<'_>) {
    remove_declared(outline, &holds_landmark(outline, |part| part.hint == Hint::Main));
    // Only now, since a heading in a dialog or a side bar is not the page's.
    let holds_landmark =
        holds_landmark(outline, |part| part.hint == Hint::Main || part.tag() == "h1");
    remove_comments(outline, &holds_landmark);
    remove_suspects(outline, &holds_landmark);
}

/// For each part, whether it is a landmark with text of its own, or holds one.
fn holds_landmark(outline: &Outline<'_>, is_landmark: impl Fn(&Part<'_>) -> bool) -> Vec<bool> {
    let mut holds = vec![false; outline.parts.len()];
    for index in outline.descendants(ROOT).rev() {
        let part = &outline.parts[index];
        holds[index] |= part.size.prose > 0.0 && is_landmark(part);
        holds[part.parent] |= holds[index];
    }
    holds
}

fn remove_declared(outline: &mut Outline<'_>, holds_landmark: &[bool]) {
    let most = (MAX_DECLARED_SHARE * outline.prose()).max(ARTICLE_LENGTH);
    outline.remove(ROOT, |index, part| {
        part.hint == Hint::Boilerplate && !holds_landmark[index] && part.size.prose <= most
    });
}

fn remove_comments(outline: &mut Outline<'_>, holds_landmark: &[bool]) {
    let is_comment =
        |index: usize, part: &Part<'_>| part.hint == Hint::Comments && !holds_landmark[index];
    let found = outline.outermost(ROOT, is_comment);
    let comments: f32 = found.iter().map(|&index| outline.parts[index].size.prose).sum();
    let total = outline.prose();
    let is_discussion =
        comments > MIN_DISCUSSION_SHARE * total && total - comments < ARTICLE_LENGTH;
    if !is_discussion {
        outline.remove(ROOT, is_comment);
    }
}

fn remove_suspects(outline: &mut Outline<'_>, holds_landmark: &[bool]) {
    // The cards of a list are judged together.
    let mut prose_by_class: HashMap<&str, f32> = HashMap::new();
    for part in &outline.parts {
        if part.hint == Hint::Suspect
            && let Some(class) = attribute(part.element, "class")
        {
            *prose_by_class.entry(class).or_default() += part.size.prose;
        }
    }
    let most = MAX_SUSPECT_SHARE * outline.prose();
    outline.remove(ROOT, |index, part| {
        if part.hint != Hint::Suspect || holds_landmark[index] {
            return false;
        }
        let class_prose =
            attribute(part.element, "class").and_then(|class| prose_by_class.get(class));
        class_prose.copied().unwrap_or(part.size.prose) <= most
    });
}
