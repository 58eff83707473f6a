//! Joins hard-wrapped lines, and leaves headings, list items and paragraphs apart.

use super::addresses;
use super::hyphens::Dehyphenator;
use crate::analysis::FunctionWord;
use crate::keywords::abbreviations::{is_dotted, is_title};

/// Nobody wraps lines wider than this many characters.
const MAX_WIDTH: usize = 160;
/// Lines this wide are seldom the items of a list.
const PROSE_WIDTH: usize = 50;
/// How much of the width a wrapped line and the next word must fill. A small letter is good
/// evidence of a wrap, and a capital is none.
const FILL_BEFORE_SMALL_LETTER: f64 = 0.55;
const FILL_BEFORE_CAPITAL: f64 = 0.88;

#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Without the indent and the marks of quoted mail.
    pub text: &'a str,
    pub quote_depth: usize,
    pub is_indented: bool,
    width: usize,
}

pub fn split(text: &str) -> Vec<Line<'_>> {
    text.lines().map(Line::new).collect()
}

impl<'a> Line<'a> {
    fn new(line: &'a str) -> Self {
        let is_quote_mark = |c: char| matches!(c, '>' | '|' | ':');
        let text = line.trim_start_matches(|c: char| c.is_whitespace() || is_quote_mark(c));
        let margin = &line[..line.len() - text.len()];
        let text = text.trim_end();
        Self {
            text,
            quote_depth: margin.matches(is_quote_mark).count(),
            is_indented: margin.len() > margin.trim_end().len() + usize::from(margin.contains('>')),
            width: text.chars().count(),
        }
    }

    /// A rule or an underline is as good as an empty line.
    fn is_blank(&self) -> bool {
        !self.text.contains(char::is_alphanumeric)
    }

    fn first_word(&self) -> &'a str {
        self.text.split(char::is_whitespace).next().unwrap_or_default()
    }

    fn last_word(&self) -> &'a str {
        self.text.rsplit(char::is_whitespace).next().unwrap_or_default()
    }

    fn is_heading(&self) -> bool {
        self.first_word().bytes().all(|byte| matches!(byte, b'#' | b'='))
    }

    /// `- x`, `12. x` or `(a) x`.
    fn is_list_item(&self) -> bool {
        let word = self.first_word();
        let Some(counter) = word.trim_start_matches('(').strip_suffix(['.', ')']) else {
            return matches!(word, "-" | "*" | "+" | "o") || word.starts_with(['•', '◦', '▪', '·']);
        };
        counter.len() <= 2 && counter.bytes().all(|byte| byte.is_ascii_digit())
            || counter.len() == 1 && counter.bytes().all(|byte| byte.is_ascii_lowercase())
    }

    /// `Speaker: x` or `Item number: x`.
    fn has_label(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
            && self.text.split(' ').take(2).any(|word| word.ends_with(':'))
    }

    fn has_sentence_end(&self) -> bool {
        self.text.split(' ').any(|word| word.len() > 3 && word.ends_with(['.', '!', '?']))
    }

    /// Headings and list items seldom have an article or a preposition.
    fn has_function_word(&self) -> bool {
        self.text.split(' ').any(|word| FunctionWord::parse(&word.to_lowercase()).is_some())
    }

    fn starts_with_article(&self) -> bool {
        matches!(self.first_word(), "The" | "the" | "A" | "An")
    }

    fn ends_in_abbreviation(&self) -> bool {
        self.last_word().strip_suffix('.').is_some_and(|word| is_title(word) || is_dotted(word))
    }

    /// Whether it is neither in title case nor in capitals.
    fn has_small_content_word(&self) -> bool {
        self.text.split(' ').any(|word| {
            word.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
                && FunctionWord::parse(word).is_none()
        })
    }
}

/// `lines`, which are those of `text`, with a space or nothing for each wrap.
pub fn unwrap(text: &str, lines: &[Line<'_>]) -> String {
    let mut out = String::with_capacity(text.len());
    let mut dehyphenator = Dehyphenator::new(text);
    let blocks = lines.chunk_by(|a, b| a.quote_depth == b.quote_depth);
    for block in blocks.flat_map(|block| block.split(Line::is_blank)) {
        let has_long_line = block.iter().any(|line| line.width > MAX_WIDTH);
        let mut follows_wrap = false;
        for (at, line) in block.iter().enumerate() {
            if at == 0 && !out.is_empty() {
                out.push('\n');
            }
            push_single_spaced(line.text, &mut out);
            let Some(next) = block.get(at + 1) else { break };
            let may_go_on = !line.is_heading() && !next.is_heading() && !next.is_list_item();
            if may_go_on
                && (addresses::is_wrapped(line.last_word(), next.first_word())
                    || dehyphenator.join(line.last_word(), next.first_word(), &mut out))
            {
                follows_wrap = true;
                continue;
            }
            follows_wrap = may_go_on && is_wrapped(block, at, follows_wrap, has_long_line);
            out.push(if follows_wrap { ' ' } else { '\n' });
        }
    }
    out
}

/// Whether `block[at]` ends only because the next word did not fit.
fn is_wrapped(block: &[Line<'_>], at: usize, follows_wrap: bool, has_long_line: bool) -> bool {
    let line = &block[at];
    let next = &block[at + 1];
    if line.width > MAX_WIDTH || next.has_label() {
        return false;
    }
    let ahead = &block[at..block.len().min(at + 4)];
    let near = || block[at.saturating_sub(2)..at].iter().chain(ahead);
    let width = near().map(|line| line.width).max().unwrap_or_default();
    let filled = (line.width + 1 + next.first_word().chars().count()) as f64;
    let is_nearly_full = filled >= FILL_BEFORE_SMALL_LETTER * width.min(80) as f64;
    let is_prose = || {
        width >= PROSE_WIDTH
            || ahead.iter().any(Line::has_sentence_end)
            || line.text.starts_with(char::is_uppercase) && line.has_function_word()
            || near().any(|line| FunctionWord::parse(line.last_word()).is_some())
    };
    let starts_small = |word: &str| {
        word.trim_start_matches(|c: char| !c.is_alphanumeric()).starts_with(char::is_lowercase)
    };
    if starts_small(next.first_word()) {
        let is_sentence = || line.has_function_word() && line.has_small_content_word();
        return line.starts_with_article() || (is_nearly_full || is_sentence()) && is_prose();
    }
    // Here a sentence has begun, and has not ended.
    let is_open = follows_wrap && line.text.ends_with(char::is_alphabetic);
    if line.ends_in_abbreviation()
        || is_open
            && is_nearly_full
            && !has_long_line
            && line.last_word().starts_with(char::is_uppercase)
    {
        return true;
    }
    if has_long_line || filled < FILL_BEFORE_CAPITAL * width as f64 || !is_prose() {
        return false;
    }
    if follows_wrap {
        return true;
    }
    if line.is_list_item() || line.has_label() {
        return next.is_indented;
    }
    // A long heading can be as wide as the short paragraph below it.
    let may_be_heading = starts_small(line.last_word())
        && FunctionWord::parse(line.last_word()).is_none()
        && !line.has_sentence_end();
    line.has_small_content_word() && !may_be_heading
}

/// Justified text has two spaces between words. More than two part the columns of a table.
fn push_single_spaced(line: &str, out: &mut String) {
    let start = out.len();
    if line.contains("  ") {
        for (at, part) in line.split("  ").enumerate() {
            if at > 0 {
                out.push(' ');
            }
            out.push_str(part);
        }
    } else {
        out.push_str(line);
    }
    if !line.is_ascii() && line.contains('\u{a0}') {
        let spaced = out.split_off(start).replace('\u{a0}', " ");
        out.push_str(&spaced);
    }
}

#[cfg(test)]
mod tests {
    use crate::keywords::clean::clean;

    #[test]
    fn wrapped_lines_are_joined() {
        for (text, joined) in [
            (
                "The steel\nbridge was shut after the storm.",
                "The steel bridge was shut after the storm.",
            ),
            ("Ask Dr.\nLee about the old steel bridge.", "Ask Dr. Lee about the old steel bridge."),
            (
                "They shut the steel\r\nbridge for a month.",
                "They shut the steel bridge for a month.",
            ),
            (
                "We crossed the Golden Gate\nBridge at dawn.",
                "We crossed the Golden Gate Bridge at dawn.",
            ),
            (
                "> They shut the steel\n> bridge  today.\nno way",
                "They shut the steel bridge today.\nno way",
            ),
            (
                "- Shut the old steel\n  bridge today.\n- pumps",
                "- Shut the old steel bridge today.\n- pumps",
            ),
            (
                "They shut the *steel\nbridge* for a month.",
                "They shut the steel bridge for a month.",
            ),
        ] {
            assert_eq!(clean(text), joined);
        }
    }

    #[test]
    fn headings_items_and_paragraphs_stay_apart() {
        for text in [
            "Pump Maintenance Guide\nSteel cables rust.",
            "Notes on winter pump repair\nSteel cables rust.",
            "# Notes on pump repair\nsteel cables rust.",
            "Parts\nwater pump\npressure valve\nsteel cable",
            "a) check the water pump\nb) replace the valve.",
            "Ann: we saw the old Ford\nBob: it was red.",
        ] {
            assert_eq!(clean(text), text);
        }
        assert_eq!(
            clean("They shut the steel\n\nbridge today."),
            "They shut the steel\nbridge today."
        );
    }
}
