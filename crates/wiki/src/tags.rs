//! Which of the wiki's tags a text can earn.

use super::page::is_class_tag;

/// These say how a page was made, or what became of it.
const OF_THE_PAGE: [&str; 26] = [
    "scp",
    "co-authored",
    "collaboration",
    "rewrite",
    "rewritable",
    "in-rewrite",
    "in-deletion",
    "archived",
    "illustrated",
    "audio",
    "video",
    "interactive",
    "reviewers-spotlight",
    "translation",
    "international",
    "author",
    "admin",
    "adult",
    "art-exchange",
    "guest-author",
    "unlisted",
    "共著",
    "注目記事",
    "殿堂入り",
    "コンテスト",
    "合作",
];
/// The endings of the names of prizes, contests and other events.
const EVENT_ENDINGS: [&str; 9] = [
    "featured",
    "-feature",
    "contest",
    "-con",
    "postcon",
    "fest",
    "-anthology",
    "-unofficial",
    "コンテスト",
];

pub fn is_content_tag(tag: &str) -> bool {
    let tag = tag.to_lowercase();
    // A leading underscore marks a tag that is for the wiki's own maintenance.
    !(tag.starts_with('_')
        || is_class_tag(&tag)
        || OF_THE_PAGE.contains(&&*tag)
        || EVENT_ENDINGS.iter().any(|ending| tag.ends_with(ending))
        || has_year(&tag)
        || is_series(&tag))
}

/// Contests have theirs in their name: `jam-con2020`.
fn has_year(tag: &str) -> bool {
    tag.split(|c: char| !c.is_ascii_digit())
        .any(|number| number.len() == 4 && number.starts_with("20"))
}

/// `3000` is the contest for that slot.
fn is_series(tag: &str) -> bool {
    let number = tag.strip_prefix("series").map_or(tag, |number| number.trim_start_matches('-'));
    number.trim_end_matches("jp").bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_cannot_earn_a_prize_a_contest_or_a_series() {
        for tag in [
            "event-featured",
            "co-authored",
            "jam-con2020",
            "spook-2024-unofficial",
            "8000",
            "series-2",
            "Keter",
            "_cc",
        ] {
            assert!(!is_content_tag(tag), "{tag}");
        }
        for tag in ["humanoid", "falcon", "class-of-76", "d-11424", "auditory", "forest"] {
            assert!(is_content_tag(tag), "{tag}");
        }
    }
}
