//! Groups glyphs into spans, and finds the spaces between words.

use scp_base::hyphens::is_unspaced;

use crate::formats::pdf::drawing::Glyph;

/// Kerning is below this, and the tightest space above it.
const MIN_SPACE: f32 = 0.14;
/// Justified Chinese or Japanese has gaps between its letters that are not spaces.
const MIN_UNSPACED_SPACE: f32 = 0.5;
/// A wider gap may be a gutter or the border of a cell.
const MAX_SPACE: f32 = 0.75;
const MAX_STRETCHED_SPACE: f32 = 3.5;
const MAX_OVERLAP: f32 = 0.5;
/// Superscripts and subscripts stay within this of the baseline.
const MAX_RISE: f32 = 0.5;
/// So many gaps in a row between single letters are letter spacing.
const MIN_SPACED_GAPS: usize = 3;

/// Glyphs side by side, with no gap wider than a space.
#[derive(Debug)]
pub struct Span {
    /// From left to right, whatever the script.
    pub text: String,
    pub left: f32,
    pub right: f32,
    /// The position of the baseline.
    pub y: f32,
    pub size: f32,
    /// The span's place in the page's content.
    pub order: usize,
}

impl Span {
    pub fn top(&self) -> f32 {
        self.y - 0.65 * self.size
    }

    pub fn bottom(&self) -> f32 {
        self.y + 0.1 * self.size
    }

    pub fn ems(&self) -> f32 {
        (self.right - self.left) / self.size
    }

    pub fn starts_small(&self) -> bool {
        self.text.starts_with(|c: char| c.is_alphabetic() && !c.is_uppercase())
    }

    /// Whether only a stretched space, as in a narrow justified column, may lie before `next`.
    pub fn is_stretched_to(&self, next: &Self) -> bool {
        let gap = (next.left - self.right) / self.size;
        let widest = if next.starts_small() { MAX_STRETCHED_SPACE } else { 2.0 * MAX_SPACE };
        let is_word = next.text.contains(char::is_alphabetic);
        (next.y - self.y).abs() < MAX_RISE * self.size && (0.0..widest).contains(&gap) && is_word
    }

    /// Adds a span that stands to its right.
    pub fn append(&mut self, next: &Self) {
        let gap = (next.left - self.right) / self.size.min(next.size);
        if is_space(gap, &self.text, &next.text) {
            push_space(&mut self.text);
        }
        if next.right - next.left > self.right - self.left {
            self.y = next.y;
            self.size = next.size;
        }
        self.text += &next.text;
        self.right = self.right.max(next.right);
        self.order = self.order.min(next.order);
    }
}

pub fn build(glyphs: &[Glyph], text: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut run: Vec<Letter> = Vec::new();
    let mut follows_space = false;
    for glyph in glyphs {
        let text = &text[glyph.text.clone()];
        // Spaces take no room here, so that a gutter that is filled with them is still a gap.
        if !text.is_empty() && text.bytes().all(|byte| byte == b' ') {
            follows_space = true;
            continue;
        }
        let mut letter =
            Letter { glyph, text, gap: 0.0, follows_space, right: glyph.x + glyph.width };
        if let Some(last) = run.last() {
            let size = glyph.size.max(last.glyph.size);
            letter.gap = (glyph.x - last.right) / size;
            let is_level = (glyph.y - last.glyph.y).abs() < MAX_RISE * size;
            // A combining mark has no width, and is drawn back over its letter.
            let is_mark = glyph.width == 0.0 && glyph.x >= last.glyph.x - size;
            let is_forward = letter.gap > -MAX_OVERLAP && glyph.x >= last.glyph.x;
            letter.follows_space |= is_level && is_footnote_mark(&letter, &run);
            if is_level && letter.gap < widest_space(&run) && (is_forward || is_mark) {
                letter.right = if is_mark { last.right } else { letter.right.max(last.right) };
            } else {
                spans.extend(span(&mut run, spans.len()));
                letter.gap = 0.0;
            }
        }
        run.push(letter);
        follows_space = false;
    }
    spans.extend(span(&mut run, spans.len()));
    merge_neighbors(spans)
}

struct Letter<'a> {
    glyph: &'a Glyph,
    text: &'a str,
    /// The distance from the previous letter.
    gap: f32,
    follows_space: bool,
    right: f32,
}

/// Letter spacing is added on both sides of a space.
fn widest_space(run: &[Letter]) -> f32 {
    let spacing = |letter: &Letter| if letter.follows_space { 0.0 } else { letter.gap };
    let [.., a, b] = run else { return MAX_SPACE };
    MAX_SPACE + 2.0 * spacing(a).min(spacing(b)).clamp(0.0, MAX_SPACE / 2.0)
}

/// A small raised digit after a word or a number. After something shorter it is an exponent.
fn is_footnote_mark(letter: &Letter, before: &[Letter]) -> bool {
    let [.., first, second, last] = before else { return false };
    letter.glyph.size < 0.85 * last.glyph.size
        && letter.glyph.y < last.glyph.y - 0.15 * last.glyph.size
        && letter.text.starts_with(|c: char| c.is_ascii_digit())
        && [first, second, last].iter().all(|letter| letter.text.starts_with(char::is_alphanumeric))
        && [second, last].iter().all(|letter| !letter.follows_space && letter.gap < MIN_SPACE)
}

/// Makes a span of the letters in `run`, and empties it.
fn span(run: &mut Vec<Letter>, order: usize) -> Option<Span> {
    remove_letter_spacing(run);
    let mut text = String::new();
    for letter in run.iter() {
        if letter.follows_space || is_space(letter.gap, &text, letter.text) {
            push_space(&mut text);
        }
        text += letter.text;
    }
    let left = run.first()?.glyph.x;
    let right = run.last()?.right;
    // The larger of two, in case one is a superscript.
    let a = run[run.len() / 3].glyph;
    let b = run[run.len() * 2 / 3].glyph;
    let Glyph { y, size, .. } = *if a.size >= b.size { a } else { b };
    run.clear();
    (!text.trim().is_empty()).then_some(Span { text, left, right, y, size, order })
}

fn remove_letter_spacing(run: &mut [Letter]) {
    let has_spaces = run.iter().skip(1).any(|letter| letter.follows_space);
    for spaced in run.chunk_by_mut(|_, next| next.gap > MIN_SPACE / 2.0) {
        if spaced.len() <= MIN_SPACED_GAPS {
            continue;
        }
        // Formulas and rows of digits have real spaces between single glyphs.
        let letters =
            spaced.iter().filter(|letter| letter.text.starts_with(char::is_alphabetic)).count();
        let mut gaps: Vec<f32> = spaced[1..]
            .iter()
            .filter(|letter| !letter.follows_space)
            .map(|letter| letter.gap)
            .collect();
        if gaps.len() >= MIN_SPACED_GAPS && (has_spaces || letters * 4 >= spaced.len() * 3) {
            gaps.sort_by(f32::total_cmp);
            for letter in &mut spaced[1..] {
                letter.gap -= gaps[(gaps.len() - 1) / 2];
            }
        }
    }
}

fn is_space(gap: f32, before: &str, after: &str) -> bool {
    gap > MIN_SPACE
        && (gap > MIN_UNSPACED_SPACE
            || !(before.ends_with(is_unspaced) && after.starts_with(is_unspaced)))
}

fn push_space(text: &mut String) {
    if !text.is_empty() && !text.ends_with(' ') {
        text.push(' ');
    }
}

/// Joins the pieces of a line that were drawn out of order, and drops those drawn twice.
fn merge_neighbors(mut spans: Vec<Span>) -> Vec<Span> {
    spans.sort_by(|a, b| a.y.total_cmp(&b.y));
    for level in spans.chunk_by_mut(is_level) {
        level.sort_by(|a, b| a.left.total_cmp(&b.left));
    }
    spans.dedup_by(|next, last| {
        let is_near = (next.left - last.left).abs() < MIN_SPACE * last.size;
        is_level(last, next) && is_near && next.ems() > MAX_OVERLAP && next.text == last.text
    });
    spans.dedup_by(|next, last| {
        let gap = (next.left - last.right) / last.size.min(next.size);
        let touches = is_level(last, next) && (-MAX_OVERLAP..MAX_SPACE).contains(&gap);
        if touches {
            last.append(next);
        }
        touches
    });
    spans
}

fn is_level(a: &Span, b: &Span) -> bool {
    (a.y - b.y).abs() < 0.1 * a.size.min(b.size)
}
