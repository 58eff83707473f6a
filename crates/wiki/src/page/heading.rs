//! The two section headings, in the many wordings that authors give them.

use std::sync::LazyLock;

use regex::Regex;

use crate::branch::{Term, leading_name};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Procedures,
    Description,
}

/// A heading at the start of a line.
#[derive(Debug, Clone, Copy)]
pub struct Heading {
    pub section: Section,
    /// False for looser wordings, such as `Summary:`, which also head other things.
    pub is_certain: bool,
    /// Where the line starts.
    pub start: usize,
    /// Where the section's text starts.
    pub end: usize,
}

/// Words that say which version of a section follows.
const VERSION: &str = "archived|revised|updated|amended|current|original|previous|former|old|new|outdated|\
    provisional|temporary|proposed|final|initial|preliminary|emergency|interim|brief|general|basic";

static WORDINGS: LazyLock<[(Section, bool, Regex); 4]> = LazyLock::new(|| {
    // Bullets, quotation marks and numbering.
    let lead =
        r"[[:^alnum:]]{0,8}(?:(?:(?:part|section|tape|page) )?(?:[0-9]{1,2}|[IVX]{1,3})[.):] ?)?";
    // A number, a date or a remark in brackets; then a colon, a dash, or nothing more.
    let tail = r"(?:[ ,]*(?:[(\[][^)\]]{0,70}[)\]]|(?:for|of) [^ :]{1,20}|(?:as of |updated? |revised |rev\. ?|v)?[0-9█][0-9█/.-]*))*\s*(?:[*_\]]*[:：;][*_]*| [-–—] |[[:^alnum:]]{0,8}$)";
    let heading = |words: &str| Regex::new(&format!("(?i)^{lead}(?:{words}){tail}")).unwrap();
    let word = r"(?:[^ :.]{1,24} )";
    [
        (
            Section::Procedures,
            true,
            heading(&format!(
                r"{word}{{0,3}}contai?n?e?ment (?:[^ :.]{{1,16}} )?(?:proce+d[a-z]*|protocols?)(?:\(s\))?|{word}?special {word}{{0,2}}(?:proce+dures?|protocols?)"
            )),
        ),
        (
            Section::Description,
            true,
            heading(&format!(
                r"(?:[(\[]?(?:{VERSION})[)\]]? )?(?:(?:object|item|anomaly|entity|scp-\S+) )?d[ei]s?cr?i?pt?ion"
            )),
        ),
        (
            Section::Procedures,
            false,
            heading(&format!(
                r"(?:(?:{VERSION}|special|secure|standard) ){{0,2}}(?:containment(?: [a-z]+)?|procedures?|(?:[a-z]+ ){{1,2}}(?:procedures|protocols|instructions))"
            )),
        ),
        (
            Section::Description,
            false,
            heading(&format!(
                r"(?:(?:{VERSION}|object|item|anomaly) )?(?:summary|overview|abstract|explanation)|{word}{{1,2}}description"
            )),
        ),
    ]
});

/// Every line of `text` that starts with a heading, in order.
pub fn find_headings(text: &str) -> impl Iterator<Item = Heading> + '_ {
    static HINT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(
            "(?i-u)contain|proce|protocol|instruct|d[ei]s?cr?i?p|summary|overview|abstract|explan",
        )
        .unwrap()
    });
    let mut next = 0;
    text.split_inclusive('\n').filter_map(move |line| {
        let start = next;
        next += line.len();
        let line = line.trim_end();
        let in_english = || {
            // Nearly every line is ruled out by this one search of its start.
            HINT.is_match(&line[..line.floor_char_boundary(160)]).then_some(())?;
            WORDINGS.iter().find_map(|(section, is_certain, wording)| {
                Some((*section, *is_certain, wording.find(line)?.end()))
            })
        };
        let (section, is_certain, length) = in_english().or_else(|| in_a_branch(line))?;
        Some(Heading { section, is_certain, start, end: start + length })
    })
}

fn in_a_branch(line: &str) -> Option<(Section, bool, usize)> {
    let name = leading_name(line)?;
    match name.term {
        Term::Procedures => Some((Section::Procedures, true, name.end)),
        Term::Description => Some((Section::Description, true, name.end)),
        Term::Summary => Some((Section::Description, false, name.end)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Option<(Section, &str)> {
        find_headings(line).next().map(|heading| (heading.section, line[heading.end..].trim()))
    }

    #[test]
    fn reworded_headings_are_found() {
        for line in [
            "Special Containment Procedures: Lock it.",
            "Special Containment Procedure : Lock it.",
            "Secure Containment Procedures: Lock it.",
            "ARCHIVED CONTAINMENT PROCEDURES 05/05/15: Lock it.",
            "Special Containment Procedures (Revised 1999): Lock it.",
            "**Special Containment Procedures:** Lock it.",
        ] {
            assert_eq!(read(line), Some((Section::Procedures, "Lock it.")), "{line}");
        }
        for line in [
            "Description: A cup.",
            "Summary: A cup.",
            "Revised Description: A cup.",
            "Description - A cup.",
        ] {
            assert_eq!(read(line), Some((Section::Description, "A cup.")), "{line}");
        }
        assert_eq!(read("DESCRIPTION"), Some((Section::Description, "")));
    }

    #[test]
    fn prose_is_no_heading() {
        for line in [
            "Containment procedures were revised in May.",
            "Description of the room follows.",
            "See the description below.",
        ] {
            assert_eq!(read(line), None, "{line}");
        }
    }
}
