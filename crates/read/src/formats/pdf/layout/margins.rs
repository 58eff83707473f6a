//! Drops running headers, running footers and page numbers, where other pages confirm them.

use std::collections::{HashMap, HashSet};

use super::PageText;
use super::spans::Span;

/// How many rows at each end of a page are looked at.
const EDGE_ROWS: usize = 2;
/// The white space that sets a header or footer apart from the body.
const MIN_CLEARANCE: f32 = 0.9;
/// The share of the page's height, at each end, in which they lie.
const MARGIN: f32 = 0.17;
/// Text that repeats on fewer pages may be chance, unless that is every page.
const MIN_PAGES: usize = 3;
/// In points. The commonest size may be that of small print in figures.
const MAX_HEADER_SIZE: f32 = 12.5;
/// Rows at the same height on different pages differ by no more than this, in points.
const GRID: f32 = 4.0;

/// What a row of the margin has in common with its like on other pages.
#[derive(PartialEq, Eq, Hash, Clone)]
enum Pattern {
    /// The same words at the same height.
    Text(i32, String),
    /// At the same height, a first or last word that counts up with the pages, from this offset.
    Numbered(i32, i64),
}

struct Row {
    page: usize,
    orders: Vec<usize>,
    size: f32,
    patterns: Vec<Pattern>,
    /// It holds nothing but the page's own number.
    is_page_number: bool,
    is_number: bool,
}

pub fn remove(pages: &mut [PageText]) {
    let mut rows = Vec::new();
    let mut letters_by_size = HashMap::<u32, usize>::new();
    for (page, text) in pages.iter().enumerate() {
        if let PageText::Drawn { directions, height } = text
            && let Some(spans) = directions.first()
        {
            rows.extend(edge_rows(spans, *height).iter().map(|row| describe(row, page)));
            for span in spans {
                *letters_by_size.entry(span.size.round() as u32).or_default() += span.text.len();
            }
        }
    }
    let commonest = letters_by_size.into_iter().max_by_key(|&(size, count)| (count, size));
    let body_size = commonest.map_or(0.0, |(size, _)| size as f32);
    let mut pages_with = HashMap::<&Pattern, HashSet<usize>>::new();
    for row in &rows {
        for pattern in &row.patterns {
            pages_with.entry(pattern).or_default().insert(row.page);
        }
    }

    let needed = MIN_PAGES.min(pages.len()).max(2);
    for row in &rows {
        let repeats = row.patterns.iter().any(|pattern| match pattern {
            Pattern::Numbered(..) if row.is_number => pages_with[pattern].len() >= 2,
            _ => pages_with[pattern].len() >= needed,
        });
        // Headings such as "Chapter 2" repeat too, but they are larger than the body.
        let is_heading = row.size > (1.15 * body_size).max(MAX_HEADER_SIZE) && !row.is_number;
        if (row.is_page_number || repeats && !is_heading)
            && let PageText::Drawn { directions, .. } = &mut pages[row.page]
        {
            directions[0].retain(|span| !row.orders.contains(&span.order));
        }
    }
}

/// The rows in the top and bottom margins that stand apart from a body.
fn edge_rows(spans: &[Span], height: f32) -> Vec<Vec<&Span>> {
    let mut sorted: Vec<&Span> = spans.iter().collect();
    sorted.sort_by(|a, b| a.y.total_cmp(&b.y));
    let rows: Vec<_> = sorted.chunk_by(|a, b| b.y - a.y < a.size / 2.0).collect();
    let is_clear = |at: usize| {
        let above = rows[at - 1][0];
        let below = rows[at][0];
        below.top() - above.bottom() > MIN_CLEARANCE * above.size.min(below.size)
    };
    // A turned page has its own frame, in which y may be negative.
    let depth = |at: usize| (rows[at][0].y / height).rem_euclid(1.0);
    let count = rows.len();
    let mut edges = 1..=EDGE_ROWS.min(count.saturating_sub(1));
    let header = edges.clone().find(|&n| depth(n - 1) < MARGIN && is_clear(n)).unwrap_or(0);
    let footer = edges.rfind(|&n| depth(count - n) > 1.0 - MARGIN && is_clear(count - n));
    let footer_start = (count - footer.unwrap_or(0)).max(header);
    let mut found: Vec<_> =
        rows[..header].iter().chain(&rows[footer_start..]).map(|row| row.to_vec()).collect();
    // More pieces make a row of a table.
    found.retain(|row| row.len() <= 3);
    for row in &mut found {
        row.sort_by(|a, b| a.left.total_cmp(&b.left));
    }
    found
}

fn describe(row: &[&Span], page: usize) -> Row {
    let text = row.iter().map(|span| span.text.to_lowercase()).collect::<Vec<_>>().join(" ");
    let words: Vec<_> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let level = (row[0].y / GRID).round() as i32;
    let offset = |word: &str| Some(number(word)? - page as i64);
    let own = match words[..] {
        [word] | ["page", word] | ["page", word, "of", _] => offset(word),
        [word, _total] if text.contains('/') => offset(word),
        _ => None,
    };

    let mut patterns = vec![Pattern::Text(level, text.clone())];
    patterns.extend(own.map(|offset| Pattern::Numbered(level, offset)));
    if row.len() > 1 {
        // A number on its own at one end; the rest may be the name of the chapter.
        for end in [row[0], row[row.len() - 1]] {
            let first = end.text.split('/').next().and_then(|number| offset(number.trim()));
            patterns.extend(first.map(|offset| Pattern::Numbered(level, offset)));
        }
    }
    // The same words around the page's number, as in "Annual report, page 3".
    for (at, word) in words.iter().enumerate().rev().take(4) {
        let is_set_off = at > 0 && (words[at - 1] == "page" || words.len() > 3);
        if is_set_off
            && !text.ends_with('.')
            && let Some(offset) = offset(word)
        {
            let before = words[..at].join(" ");
            let after = words[at + 1..].join(" ");
            patterns.push(Pattern::Text(level, format!("{before} #{offset} {after}")));
        }
    }
    Row {
        page,
        orders: row.iter().map(|span| span.order).collect(),
        size: row[0].size,
        patterns,
        is_page_number: own == Some(1),
        is_number: own.is_some(),
    }
}

/// Arabic, or Roman as far as front matter goes.
fn number(word: &str) -> Option<i64> {
    const UNITS: [&str; 10] = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"];
    if let Ok(number) = word.parse::<u32>() {
        return Some(number.into());
    }
    let units = word.trim_start_matches('x');
    let value =
        10 * (word.len() - units.len()) + UNITS.iter().position(|numeral| *numeral == units)?;
    (value > 0).then_some(value as i64)
}
