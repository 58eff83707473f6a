//! The headings of addenda and logs, which authors write as a bold start of a line.

use std::sync::LazyLock;

use regex::Regex;

/// A heading and the title after its colon have no more bytes than this together.
const MAX_BYTES: usize = 100;

/// The length of the heading of an addendum, a log or the like that `line` starts with.
pub fn addendum_heading(line: &str) -> Option<usize> {
    static START: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?x) \A \[? (?:
            (?i-u: addend(?:um|a) | appendix | annex ) (?-u:\b)
          | (?i-u: (?:[a-z-]{3,16}\ ){0,2} (?:logs?|reports?|transcripts?) ) (?: \ [^\ a-z] | \ ?: | \z )
          | (?i-u: document|incident|interview|experiment|exploration|event|excerpt ) \ [\#A-Z-]* \ ? [0-9█]
          | (?i-u: discovery|recovery|history|acquisition|footnotes|bibliography ) (?: : | \z )
          | 補遺 | 付録 | 附录 | 附錄 | 부록 | Приложение | \p{Han}{2,4}記録 [^\p{Hiragana}] | インタビュー(?:記録|ログ)
        )";
        Regex::new(pattern).unwrap()
    });
    let first = line.trim_start_matches('[').chars().next()?;
    if first.is_lowercase()
        || !START.is_match(&line[..line.floor_char_boundary(MAX_BYTES)])
        || is_bracket_of_log(line)
    {
        return None;
    }
    let is_sentence = line.ends_with(['.', '!', '?', '"', '”', '。', '」', ',']);
    if line.len() <= MAX_BYTES && !is_sentence {
        return Some(line.len());
    }
    // A colon between digits is that of a time.
    let colon = line.match_indices([':', '：']).find(|(at, sign)| {
        !line[at + sign.len()..].starts_with(|next: char| next.is_ascii_digit())
    });
    let (at, sign) = colon.filter(|&(at, _)| at <= MAX_BYTES && !line[..at].contains(". "))?;
    Some(at + sign.len())
}

/// Such as `[BEGIN LOG]` and `End Log`, which stand within a log.
fn is_bracket_of_log(line: &str) -> bool {
    let first_word = line.trim_start_matches('[').split(' ').next().unwrap_or_default();
    ["begin", "start", "end", "close", "resume", "pause", "see", "the", "all", "this"]
        .iter()
        .any(|word| first_word.eq_ignore_ascii_case(word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_has_its_title_but_not_its_first_sentence() {
        for (line, heading) in [
            ("Addendum 12.1: Discovery", "Addendum 12.1: Discovery"),
            ("Addendum 12-B: The kettle boiled at noon.", "Addendum 12-B:"),
            ("Test Log 3", "Test Log 3"),
            ("INCIDENT REPORT 12-A", "INCIDENT REPORT 12-A"),
            ("Document #12-2: The lid was found on the roof.", "Document #12-2:"),
            ("補遺1: 発見", "補遺1: 発見"),
            ("Addendum 4 was lost in the fire.", ""),
            ("Interviewer: Dr. Lee", ""),
            ("[BEGIN LOG]", ""),
            ("Staff report that the lid is warm: it glows.", ""),
            ("Document the lid daily", ""),
        ] {
            assert_eq!(&line[..addendum_heading(line).unwrap_or(0)], heading);
        }
    }
}
