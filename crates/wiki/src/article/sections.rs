//! Splits an article's text at its two headings.

use std::sync::LazyLock;

use regex::Regex;

use super::Unusable;
use crate::branch::{Term, leading_name};
use crate::page::{Heading, Section, find_headings, without_class_fields};

/// Each part is trimmed, and only the name may be empty.
#[derive(Debug, Clone, PartialEq)]
pub struct Sections {
    pub name: String,
    pub procedures: String,
    /// From its heading to the article's end.
    pub description: String,
}

impl Sections {
    pub fn parse(text: &str) -> Result<Self, Unusable> {
        let text = &without_class_fields(text);
        let headings: Vec<_> = find_headings(text).collect();
        let find = |section, from| {
            first_heading(&headings, section, from).or_else(|| within_a_line(text, section, from))
        };
        // A table of contents has the two headings with nothing between them.
        let is_listed = |heading: &Heading| {
            let next = headings.get(headings.partition_point(|other| other.start <= heading.start));
            next.is_some_and(|next| {
                next.section == Section::Description
                    && text[heading.end..next.start].trim().is_empty()
            })
        };
        let filled: Vec<_> = headings
            .iter()
            .copied()
            .filter(|heading| heading.is_certain && !is_listed(heading))
            .collect();
        let procedures =
            first_heading(&filled, Section::Procedures, 0).or_else(|| find(Section::Procedures, 0));
        let procedures = procedures.ok_or(Unusable::Missing(Section::Procedures))?;
        let (name, procedures, description) = match find(Section::Description, procedures.end) {
            Some(next) => {
                (&text[..procedures.start], &text[procedures.end..next.start], &text[next.end..])
            }
            // A few articles have the description before the procedures.
            None => {
                let earlier =
                    find(Section::Description, 0).filter(|earlier| earlier.end <= procedures.start);
                let earlier = earlier.ok_or(Unusable::Missing(Section::Description))?;
                (
                    &text[..earlier.start],
                    &text[procedures.end..],
                    &text[earlier.end..procedures.start],
                )
            }
        };
        let filled = |text: &str, section| match text.trim() {
            "" => Err(Unusable::EmptySection(section)),
            text => Ok(text.to_owned()),
        };
        Ok(Self {
            name: name_in(name),
            procedures: filled(procedures, Section::Procedures)?,
            description: filled(description, Section::Description)?,
        })
    }

    /// A writer's draft, in which a section may be missing. Text without a heading is description.
    pub fn parse_draft(text: &str) -> Self {
        Self::parse(text).unwrap_or_else(|_| {
            let text = &without_class_fields(text);
            let headings: Vec<_> =
                find_headings(text).filter(|heading| heading.is_certain).collect();
            let below = |section| {
                let start = first_heading(&headings, section, 0)?.end;
                let next =
                    headings.iter().find(|next| next.start >= start && next.section != section);
                Some(text[start..next.map_or(text.len(), |next| next.start)].trim().to_owned())
            };
            let loose = || if headings.is_empty() { text.trim().to_owned() } else { String::new() };
            let procedures = below(Section::Procedures).unwrap_or_default();
            let description = below(Section::Description).unwrap_or_else(loose);
            Self { name: String::new(), procedures, description }
        })
    }
}

/// The first heading for `section` from `from` on, with the certain wordings before the loose ones.
fn first_heading(headings: &[Heading], section: Section, from: usize) -> Option<Heading> {
    let candidates =
        headings.iter().filter(|heading| heading.section == section && heading.start >= from);
    candidates.min_by_key(|heading| !heading.is_certain).copied()
}

/// Other crawlers run paragraphs together, so the exact wording counts in the middle of a line too.
fn within_a_line(text: &str, section: Section, from: usize) -> Option<Heading> {
    static PROCEDURES: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i)special containment procedures? ?:").unwrap());
    static DESCRIPTION: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?:Description|DESCRIPTION|Summary) ?:").unwrap());
    let wording = match section {
        Section::Procedures => &PROCEDURES,
        Section::Description => &DESCRIPTION,
    };
    wording.find_at(text, from).map(|found| Heading {
        section,
        is_certain: false,
        start: found.start(),
        end: found.end(),
    })
}

/// The item line, without the warnings and epigraphs around it.
fn name_in(preamble: &str) -> String {
    static ITEM: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?im)(?:item|object|anomaly) ?(?:#|№|no[.:]|number|designation|:)[ :#]*(?:\n(?:SCP[- ]?)?[0-9]+\b|(?:SCP[- ]?)?[^\s:]+)|^SCP-[^\s\p{Han}\p{Hiragana}\p{Katakana}]+$").unwrap()
    });
    let preamble = preamble.trim();
    let is_short = !preamble.contains('\n') && preamble.chars().count() <= 80;
    let is_item_line = |line: &&str| {
        line.chars().count() <= 80
            && leading_name(line)
                .is_some_and(|name| name.term == Term::Item && name.end < line.len())
    };
    match ITEM.find(preamble) {
        Some(item) if !is_short || preamble.to_lowercase().contains(" level ") => item.as_str(),
        _ if is_short => preamble,
        _ => preamble.lines().find(is_item_line).unwrap_or_default(),
    }
    .replace('\n', " ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(text: &str) -> [String; 3] {
        let Sections { name, procedures, description } = Sections::parse(text).unwrap();
        [name, procedures, description]
    }

    #[test]
    fn a_second_description_is_just_text() {
        let text =
            "Special Containment Procedures: Lock it.\nDescription: A cup.\nDescription: Test 1.";
        assert_eq!(parts(text), ["", "Lock it.", "A cup.\nDescription: Test 1."]);
    }

    #[test]
    fn other_layouts_give_the_same_parts() {
        for text in [
            "Item #: SCP-1\nSpecial Containment Procedures: Lock it.\nSummary: A cup.",
            "Item #: SCP-1 \nSpecial\u{a0}Containment Procedures: Lock\u{a0}it.\nDescription: A cup.",
            "WARNING\nItem #: SCP-1\nObject Class: Safe\nCONTAINMENT PROCEDURES\nLock it.\n\nDESCRIPTION\nA cup.",
            "Item #: SCP-1 Object Class: Safe Special Containment Procedures: Lock it. Description: A cup.",
            "Item #: SCP-1\nContainment Procedures\nDescription\nContainment Procedures\nLock it.\nDescription\nA cup.",
            "Item #:\nSCP-1\nContainment Procedures: Lock it.\nDescription: A cup.",
            "Item #: SCP-1\nDescription: A cup.\nSpecial Containment Procedures: Lock it.",
        ] {
            assert_eq!(parts(text), ["Item #: SCP-1", "Lock it.", "A cup."], "{text}");
        }
    }

    #[test]
    fn a_draft_may_lack_a_section_or_all_headings() {
        for (text, expected) in [
            ("Containment Procedures: Lock it.\nDescription:", ["Lock it.", ""]),
            ("Item #: 1\nDescription: A cup.", ["", "A cup."]),
            ("A cup.", ["", "A cup."]),
        ] {
            let Sections { procedures, description, .. } = Sections::parse_draft(text);
            assert_eq!([procedures, description], expected);
        }
    }

    #[test]
    fn a_missing_or_empty_section_is_named() {
        assert_eq!(
            Sections::parse("Description: A cup."),
            Err(Unusable::Missing(Section::Procedures))
        );
        assert_eq!(
            Sections::parse("Containment Procedures: Lock it."),
            Err(Unusable::Missing(Section::Description))
        );
        let empty = "Special Containment Procedures:\nDescription: A cup.";
        assert_eq!(Sections::parse(empty), Err(Unusable::EmptySection(Section::Procedures)));
    }
}
