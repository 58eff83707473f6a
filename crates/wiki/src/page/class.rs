//! The object classes, and how to choose between the article's class and the page's tags.

use crate::branch::english_class;

/// The label of an article that names no class.
pub const NO_CLASS: &str = "UNKNOWN";

pub const STANDARD_CLASSES: [&str; 12] = [
    "safe",
    "euclid",
    "keter",
    "thaumiel",
    "neutralized",
    "apollyon",
    "archon",
    "cernunnos",
    "ticonderoga",
    "explained",
    "decommissioned",
    "pending",
];
/// The tag for every class that has no tag of its own.
const ESOTERIC_TAG: &str = "esoteric-class";

/// Which class is used when the article and its tags disagree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClassSource {
    Tags,
    Article,
}

/// Whether a tag, in lower case, names an object class.
pub fn is_class_tag(tag: &str) -> bool {
    class_of_tag(tag).is_some()
}

fn class_of_tag(tag: &str) -> Option<&str> {
    if tag == ESOTERIC_TAG || STANDARD_CLASSES.contains(&tag) {
        return Some(tag);
    }
    english_class(tag).filter(|(_, rest)| rest.is_empty()).map(|(class, _)| class)
}

fn class_tags(tags: &[String]) -> Vec<&str> {
    let mut classes: Vec<_> = tags.iter().filter_map(|tag| class_of_tag(tag)).collect();
    classes.sort_unstable();
    classes.dedup();
    classes
}

/// The label: the article's class, unless it is missing or contradicts the page's only class tag.
pub fn resolve_class(written: Option<&str>, tags: &[String], source: ClassSource) -> String {
    let agrees =
        |tag| written.is_some_and(|class| standard_class(class).unwrap_or(ESOTERIC_TAG) == tag);
    match (source, &class_tags(tags)[..]) {
        (ClassSource::Tags, &[tag]) if !agrees(tag) => tag.to_uppercase(),
        _ => written.unwrap_or(NO_CLASS).to_owned(),
    }
}

/// A class without its qualifiers: `NEUTRALIZED (PREVIOUSLY KETER)` is `NEUTRALIZED`.
pub fn plain_class(class: &str) -> String {
    let unqualified = class.split(" (").next().unwrap_or(class);
    standard_class(class).unwrap_or(unqualified).to_uppercase()
}

pub(super) fn standard_class(value: &str) -> Option<&'static str> {
    let value = value.to_lowercase().replace("neutralised", "neutralized");
    let standard = STANDARD_CLASSES.into_iter().find(|class| value.starts_with(class));
    standard.or_else(|| Some(english_class(&value)?.0))
}
