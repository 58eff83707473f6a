//! Finds the name, address and motto below a message.

use std::sync::LazyLock;

use regex::Regex;

use super::{Clutter, Line};

/// How many lines with text may follow the standard `--`, and how many any weaker sign.
const MAX_AFTER_DASHES: usize = 20;
const MAX_LINES: usize = 8;
/// A line of an address has no more words than this, and a name no more than the next.
const MAX_WORDS: usize = 8;
const MAX_NAME_WORDS: usize = 3;
/// A motto or a disclaimer may follow an address that is within so many lines.
const ADDRESS_LINES: usize = 3;

pub fn mark(lines: &mut [Line<'_>]) {
    let kept: Vec<_> = (0..lines.len()).filter(|&at| lines[at].is_kept()).collect();
    // The first line is always the message.
    let mut candidates = kept.len().saturating_sub(MAX_AFTER_DASHES + 1).max(1)..kept.len();
    let start = candidates.find(|&position| {
        let tail: Vec<_> = kept[position..].iter().map(|&at| lines[at].text).collect();
        let above = kept[position - 1];
        is_signature(&tail, above + 1 < kept[position], lines[above].text)
    });
    if let Some(position) = start {
        lines[kept[position]..].iter_mut().for_each(|line| line.leave_out(Clutter::Signatures));
    }
}

/// `tail` has the last lines of a message, and `above` is the line before them. `follows_gap` is
/// whether they start a paragraph.
fn is_signature(tail: &[&str], follows_gap: bool, above: &str) -> bool {
    let first = tail[0];
    if first == "--" {
        return true;
    }
    if tail.len() > MAX_LINES {
        return false;
    }
    let contact = tail.iter().position(|line| has_contact(line));
    if is_rule(first) {
        // A rule under a heading has no gap above it.
        return contact.is_some() || follows_gap && tail.len() > 1;
    }
    let are_short = |lines: &[&str]| lines.iter().all(|line| is_short(line));
    let is_address = |last: usize| {
        let has_sentence = tail[..=last]
            .iter()
            .any(|line| ends_sentence(line) && line.split_whitespace().count() > MAX_NAME_WORDS);
        !has_sentence && are_short(if last < ADDRESS_LINES { &tail[..=last] } else { tail })
    };
    let is_device =
        ["Sent from my ", "Get Outlook for "].iter().any(|start| first.starts_with(start));
    let is_signed =
        is_name(first) && ends_sentence(above) && (tail.len() == 1 || first.starts_with('-'));
    follows_gap && contact.is_some_and(is_address)
        || are_short(tail) && (is_closing(first) || is_device && tail.len() == 1)
        || is_signed
            && tail.len() <= ADDRESS_LINES
            && !tail[1..].iter().any(|line| line.starts_with('-'))
}

fn is_closing(line: &str) -> bool {
    static CLOSING: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?ix) \A (?:
            (?: (?:with\ )? (?:best|kind|kindest|warm|many)\  )? (?:regards|wishes|thanks)
          | thank\ you | thanks\ in\ advance | cheers | best
          | sincerely (?:\ yours)? | yours (?:\ sincerely|\ truly|\ faithfully)?
          | (?:mit\ freundlichen|viele|beste|liebe)\ grü(?:ß|ss)en?
          | (?:bien\ )?cordialement | (?:un\ )?saludos? | atentamente
        ) [,.!]? \z";
        Regex::new(pattern).unwrap()
    });
    CLOSING.is_match(line)
}

/// Whether the line has a mail address or a telephone number.
fn has_contact(line: &str) -> bool {
    static CONTACT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i-u)[a-z0-9]@[a-z0-9-]+\.[a-z]|\b(?:phone|tel|fax|mobile)\b[.:]? *[+(0-9]")
            .unwrap()
    });
    CONTACT.is_match(line)
}

/// Such as `Ann`, `-ann` and `Ann B. Lee`. A dash and a space start an item of a list.
fn is_name(line: &str) -> bool {
    let name = line.strip_prefix("-- ").unwrap_or(line).trim_start_matches(['-', '~']);
    let words: Vec<_> = name.split_whitespace().collect();
    let is_word = |word: &&str| {
        word.chars().all(|c| c.is_lowercase() || c.is_uppercase() || ".'-".contains(c))
            && word.starts_with(if words.len() == 1 {
                char::is_alphabetic
            } else {
                char::is_uppercase
            })
    };
    (1..=MAX_NAME_WORDS).contains(&words.len())
        && !name.starts_with(' ')
        && !name.ends_with('.')
        && words.iter().all(is_word)
}

/// Wide gaps and bars set a signature in columns, of which each is short.
fn is_short(line: &str) -> bool {
    let mut columns = line.split(['|', '\t']).flat_map(|part| part.split("  "));
    columns.all(|column| column.split_whitespace().count() <= MAX_WORDS)
}

fn ends_sentence(line: &str) -> bool {
    line.ends_with(['.', '?', '!', ')', '"'])
}

/// Whether the line is drawn with signs, as `-----` and `=*=*=` are.
fn is_rule(line: &str) -> bool {
    line.len() >= 3
        && line.contains(['-', '_', '=', '*', '~', '#', '+'])
        && line.chars().all(|sign| sign.is_ascii_punctuation() || sign == ' ')
}
