//! N-grams as spans: once the units stand side by side in one text, an n-gram is a slice of it.

use super::characters::is_space;
use super::options::NgramRange;
use super::terms::Span;

/// How many spans are handed on at a time, so that they stay in the first-level cache.
const BATCH: usize = 1024;

/// Collects spans of one text and hands them on in batches.
pub struct Batcher<'a, F> {
    pub text: &'a str,
    pub batch: &'a mut Vec<Span>,
    pub emit: F,
}

impl<F: FnMut(&str, &[Span])> Batcher<'_, F> {
    /// Every n-gram of `units`, the shortest first.
    pub fn ngrams(&mut self, units: &[Span], range: NgramRange) {
        for n in range.min..=range.max.min(units.len()) {
            for (firsts, lasts) in units.chunks(BATCH).zip(units[n - 1..].chunks(BATCH)) {
                self.batch.extend(
                    firsts
                        .iter()
                        .zip(lasts)
                        .map(|(first, last)| Span { start: first.start, end: last.end }),
                );
                if self.batch.len() >= BATCH {
                    self.flush();
                }
            }
        }
    }

    /// The n-grams of characters within one padded word. A word shorter than n counts once, whole.
    pub fn within_word(&mut self, characters: &[Span], range: NgramRange) {
        self.ngrams(characters, NgramRange { min: range.min.min(characters.len()), ..range });
    }

    pub fn flush(&mut self) {
        (self.emit)(self.text, self.batch);
        self.batch.clear();
    }
}

/// Replaces the contents of `units` with the characters of `text[span]`.
pub fn characters(text: &str, span: Span, units: &mut Vec<Span>) {
    let base = span.start as usize;
    units.clear();
    units.extend(
        span.slice(text)
            .char_indices()
            .map(|(at, c)| Span::new(base + at, base + at + c.len_utf8())),
    );
}

/// `text` with one space for each run of two or more white-space characters. A lone one stays as it is.
pub fn collapse_spaces(text: &str, out: &mut String) {
    out.clear();
    let mut after_space = false;
    for c in text.chars() {
        if after_space && is_space(c) {
            out.pop();
            out.push(' ');
        } else {
            out.push(c);
        }
        after_space = is_space(c);
    }
}

/// Writes each word of `text` with a space on both sides, and notes where those padded words are.
pub fn pad_words(text: &str, out: &mut String, words: &mut Vec<Span>) {
    out.clear();
    out.push(' ');
    words.clear();
    for word in text.split(is_space).filter(|word| !word.is_empty()) {
        let start = out.len() - 1;
        out.push_str(word);
        out.push(' ');
        words.push(Span::new(start, out.len()));
    }
}
