//! Reads a block row by row.

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::bidi;
use super::spans::Span;

/// A gap this wide within a line is between the cells of a table.
const MIN_CELL_GAP: f32 = 1.8;
/// A row of a table has no more lines than this.
const MAX_CELL_LINES: usize = 12;

#[derive(Debug, Default)]
pub struct Line {
    /// The line's text, in logical order.
    pub text: String,
    /// Along the direction of writing, so they are negative for Arabic and Hebrew.
    pub start: f32,
    pub end: f32,
    pub y: f32,
    pub size: f32,
    pub has_cells: bool,
}

impl Line {
    /// A whole paragraph, without a place.
    pub fn alone(text: &str) -> Self {
        Self { text: text.to_owned(), has_cells: true, ..Self::default() }
    }
}

pub fn from_spans(spans: Vec<Span>) -> Vec<Line> {
    let right_to_left =
        spans.iter().filter(|span| bidi::is_mostly_right_to_left(&span.text)).count();
    let is_right_to_left = right_to_left * 2 > spans.len();
    let edge = spans.iter().map(|span| span.right).fold(f32::MIN, f32::max);
    let mut rows = rows(spans);
    let mut lines = Vec::new();
    let mut rest = &mut rows[..];
    while !rest.is_empty() {
        let count = wrapped_row(rest).unwrap_or(1);
        let (taken, after) = rest.split_at_mut(count);
        if let [row] = taken {
            lines.extend(line(std::mem::take(row), edge, is_right_to_left));
        } else {
            let mut cells: Vec<Span> = taken.iter_mut().flat_map(std::mem::take).collect();
            cells.sort_by_key(|span| span.order);
            let texts: Vec<_> =
                cells.iter().map(|cell| tidy(&cell.text, is_right_to_left)).collect();
            lines.push(Line::alone(&texts.join(" ")));
        }
        rest = after;
    }
    lines
}

/// From the top down, and each from left to right.
fn rows(mut spans: Vec<Span>) -> Vec<Vec<Span>> {
    // By the middle of the small letters, which is near for a superscript too.
    let middle = |span: &Span| span.y - 0.3 * span.size;
    spans.sort_by(|a, b| middle(a).total_cmp(&middle(b)));
    let mut rows: Vec<Vec<Span>> = Vec::new();
    // The middle and the size of the widest span of the last row, and its width.
    let mut y = 0.0;
    let mut size = 0.0;
    let mut width = 0.0;
    for span in spans {
        let is_level = middle(&span) - y < 0.6 * span.size.min(size);
        if !is_level || span.right - span.left > width {
            y = middle(&span);
            size = span.size;
            width = span.right - span.left;
        }
        match rows.last_mut() {
            Some(row) if is_level => row.push(span),
            _ => rows.push(vec![span]),
        }
    }
    for row in &mut rows {
        row.sort_by(|a, b| a.left.total_cmp(&b.left));
    }
    rows
}

/// How many of the first rows are one row of a table whose cells have several lines. Such a row is
/// drawn cell by cell, and so its lines are interleaved in the content.
fn wrapped_row(rows: &[Vec<Span>]) -> Option<usize> {
    let orders = |row: &[Span]| {
        row.iter()
            .fold((usize::MAX, 0), |(low, high), span| (low.min(span.order), high.max(span.order)))
    };
    let is_close = |pair: &&[Vec<Span>]| pair[1][0].y - pair[0][0].y < 2.0 * pair[0][0].size;
    let rows = &rows[..=rows.windows(2).take(MAX_CELL_LINES).take_while(is_close).count()];
    let mut count = 1;
    let mut last = orders(&rows[0]).1;
    while let Some(ahead) = rows[count..].iter().position(|row| orders(row).0 < last) {
        count += ahead + 1;
        last = rows[..count].iter().map(|row| orders(row).1).max()?;
    }
    if count == 1 || count > MAX_CELL_LINES {
        return None;
    }
    let mut spans: Vec<&Span> = rows[..count].iter().flatten().collect();
    spans.sort_by_key(|span| span.order);
    // The last cell may go on below the others.
    while let Some([next]) = rows.get(count).map(Vec::as_slice)
        && (next.left - spans.last()?.left).abs() < next.size
        && next.starts_small()
    {
        spans.push(next);
        count += 1;
    }
    // A small table that is drawn column by column is interleaved too, but no text runs on in it.
    let runs_on = spans.windows(2).any(|pair| {
        let step = (pair[1].y - pair[0].y) / pair[0].size;
        (0.8..1.6).contains(&step)
            && pair[0].text.contains(' ')
            && pair[1].text.starts_with(char::is_lowercase)
    });
    // Nor does the content go back up and to the left within one row of a table.
    let goes_back = spans
        .windows(2)
        .any(|pair| pair[1].y < pair[0].y - pair[0].size && pair[1].left < pair[0].right);
    (runs_on && !goes_back).then_some(count)
}

fn line(row: Vec<Span>, edge: f32, is_right_to_left: bool) -> Option<Line> {
    let is_justified = edge - row.last()?.right < row[0].size / 4.0
        && row.windows(2).all(|pair| pair[1].starts_small() || pair[0].is_stretched_to(&pair[1]));
    let mut spans = row.into_iter();
    let mut whole = spans.next()?;
    let mut has_cells = false;
    for span in spans {
        let gap = (span.left - whole.right) / span.size;
        // The gap after a bullet or an item's number does not make a table.
        let is_marker =
            whole.text.chars().nth(3).is_none() && !whole.text.ends_with(char::is_alphanumeric);
        has_cells |= gap > MIN_CELL_GAP && !is_marker && !is_justified;
        // Words that are drawn over each other are still separate words.
        if gap < -1.0 {
            whole.text.push(' ');
        }
        whole.append(&span);
    }
    let Span { left, right, y, size, .. } = whole;
    let (start, end) = if is_right_to_left { (-right, -left) } else { (left, right) };
    Some(Line { text: tidy(&whole.text, is_right_to_left), start, end, y, size, has_cells })
}

fn tidy(visual: &str, is_right_to_left: bool) -> String {
    let visual = visual.trim();
    if visual.is_ascii() {
        return visual.to_owned();
    }
    let text = bidi::to_logical(visual, is_right_to_left);
    if is_nfc(&text) { text } else { text.nfc().collect() }
}
