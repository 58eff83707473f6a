//! Reading order, by recursive XY-cut: a page is cut at gutters between columns of prose, but not
//! between the columns of a table.

use std::ops::Range;

use super::bidi;
use super::spans::Span;

const MIN_GUTTER: f32 = 0.7;
/// A span of this width is a line of prose rather than a cell.
const MIN_LINE: f32 = 7.0;
/// Where a page is drawn row by row, narrower columns need more evidence that they are prose.
const WIDE_LINE: f32 = 11.0;
/// So many rows are a column, and no accident of spacing.
const LONG_COLUMN: usize = 4;
const MAX_EDGE_OFFSET: f32 = 0.03;
/// Up to this many rows beyond white space across the page, such as authors or footnotes, are not
/// part of the columns.
const MAX_LOOSE_ROWS: usize = 4;
const LOOSE_CLEARANCE: f32 = 1.6;
/// These bound the work on a page that is a chart or a huge table.
const MAX_DEPTH: usize = 24;
const MAX_GUTTERS: usize = 64;

/// White space from `left` to `right` through some bands.
#[derive(Clone)]
struct Gutter {
    left: f32,
    right: f32,
    bands: Range<usize>,
}

/// Spans that no horizontal cut divides.
struct Band {
    spans: Range<usize>,
    top: f32,
    bottom: f32,
    /// The white stretches, with those at either side.
    gaps: Vec<(f32, f32)>,
}

/// Divides spans into blocks, in reading order. Each block is read row by row.
pub fn blocks(spans: Vec<Span>) -> Vec<Vec<Span>> {
    let mut blocks = Vec::new();
    cut(spans, 0, &mut blocks);
    blocks
}

fn cut(mut spans: Vec<Span>, depth: usize, blocks: &mut Vec<Vec<Span>>) {
    if spans.is_empty() {
        return;
    }
    spans.sort_by(|a, b| a.top().total_cmp(&b.top()));
    let found = if depth < MAX_DEPTH { best_gutter(&spans) } else { None };
    let Some((x, range)) = found else { return blocks.push(spans) };
    let below = spans.split_off(range.end);
    let beside = spans.split_off(range.start);
    let right_to_left =
        beside.iter().filter(|span| bidi::is_mostly_right_to_left(&span.text)).count();
    let starts_left = right_to_left * 2 <= beside.len();
    let (first, second) = beside.into_iter().partition(|span| (span.left < x) == starts_left);
    for part in [spans, first, second, below] {
        cut(part, depth + 1, blocks);
    }
}

/// Where the tallest gutter between columns is, and the spans beside it.
fn best_gutter(spans: &[Span]) -> Option<(f32, Range<usize>)> {
    let mut sizes: Vec<f32> = spans.iter().map(|span| span.size).collect();
    let em = *sizes.select_nth_unstable_by(spans.len() / 2, f32::total_cmp).1;
    let bands = bands(spans, MIN_GUTTER * em);
    let mut gutters = gutters(&bands, MIN_GUTTER * em);
    gutters.retain(|gutter| gutter.left.is_finite() && gutter.right.is_finite());
    let height =
        |gutter: &Gutter| bands[gutter.bands.end - 1].bottom - bands[gutter.bands.start].top;
    gutters.sort_by(|a, b| height(b).total_cmp(&height(a)));
    for gutter in gutters.iter().take(MAX_GUTTERS) {
        let x = gutter.left.midpoint(gutter.right);
        let whole = extended(gutter, &bands, MIN_GUTTER * em);
        let whole = first_section(whole, &bands, spans, x);
        for range in [without_loose_rows(whole.clone(), &bands, spans, em), whole] {
            let range = bands[range.start].spans.start..bands[range.end - 1].spans.end;
            if divides_columns(&spans[range.clone()], x) {
                return Some((x, range));
            }
        }
    }
    None
}

fn bands(spans: &[Span], min_gap: f32) -> Vec<Band> {
    let mut bands: Vec<Band> = Vec::new();
    for (at, span) in spans.iter().enumerate() {
        match bands.last_mut() {
            Some(band) if span.top() < band.bottom => {
                band.spans.end = at + 1;
                band.bottom = band.bottom.max(span.bottom());
            }
            _ => {
                let top = span.top();
                let bottom = span.bottom();
                bands.push(Band { spans: at..at + 1, top, bottom, gaps: Vec::new() });
            }
        }
    }
    for band in &mut bands {
        let mut inked: Vec<_> = spans[band.spans.clone()].iter().collect();
        inked.sort_by(|a, b| a.left.total_cmp(&b.left));
        let mut edge = f32::NEG_INFINITY;
        for span in inked {
            if span.left - edge >= min_gap && band.gaps.len() < MAX_GUTTERS {
                band.gaps.push((edge, span.left));
            }
            edge = edge.max(span.right);
        }
        band.gaps.push((edge, f32::INFINITY));
    }
    bands
}

/// Follows each gap down the page for as long as enough of it stays white.
fn gutters(bands: &[Band], min_gap: f32) -> Vec<Gutter> {
    let mut open = Vec::<Gutter>::new();
    let mut closed = Vec::new();
    for (at, band) in bands.iter().enumerate() {
        let mut next = Vec::new();
        let mut goes_on = vec![false; open.len()];
        for &(gap_left, gap_right) in &band.gaps {
            let count = next.len();
            for (gutter, goes_on) in open.iter().zip(&mut goes_on) {
                let left = gutter.left.max(gap_left);
                let right = gutter.right.min(gap_right);
                if right - left >= min_gap && next.len() < 2 * MAX_GUTTERS {
                    next.push(Gutter { left, right, bands: gutter.bands.start..at + 1 });
                    // One that only goes on in the outer margin has ended as well.
                    *goes_on |= gap_left.is_finite() && gap_right.is_finite()
                        || (left, right) == (gutter.left, gutter.right)
                        || right - left > (gutter.right - gutter.left) / 2.0;
                }
            }
            if next.len() == count {
                next.push(Gutter { left: gap_left, right: gap_right, bands: at..at + 1 });
            }
        }
        closed.extend(
            open.into_iter()
                .zip(goes_on)
                .filter_map(|(gutter, goes_on)| (!goes_on).then_some(gutter)),
        );
        open = next;
    }
    closed.extend(open);
    closed
}

/// A gutter may start higher than where it was first followed, if a narrower one hid it.
fn extended(gutter: &Gutter, bands: &[Band], min_gap: f32) -> Range<usize> {
    let x = gutter.left.midpoint(gutter.right);
    let is_white = |band: &&Band| {
        band.gaps
            .iter()
            .any(|&(left, right)| left <= x - min_gap / 2.0 && x + min_gap / 2.0 <= right)
    };
    let above = bands[..gutter.bands.start].iter().rev().take_while(is_white).count();
    gutter.bands.start - above..gutter.bands.end
}

/// The gutter may run on into what follows the columns. If that is drawn after both of them, the
/// order of the content shows where they end.
fn first_section(all: Range<usize>, bands: &[Band], spans: &[Span], x: f32) -> Range<usize> {
    let spans_in_band = |at: usize| &spans[bands[at].spans.clone()];
    let mut earliest_below = vec![usize::MAX; all.len() + 1];
    for at in all.clone().rev() {
        let orders = spans_in_band(at).iter().map(|span| span.order);
        earliest_below[at - all.start] =
            orders.fold(earliest_below[at - all.start + 1], usize::min);
    }
    let mut latest = 0;
    let mut start = all.start;
    let mut counts = [0, 0];
    for at in all.clone() {
        for span in spans_in_band(at) {
            latest = latest.max(span.order);
            counts[usize::from(span.left < x)] += 1;
        }
        if latest < earliest_below[at - all.start + 1] {
            if at - start >= MAX_LOOSE_ROWS && counts.iter().all(|&count| count > MAX_LOOSE_ROWS) {
                return all.start..at + 1;
            }
            start = at + 1;
            counts = [0, 0];
        }
    }
    all
}

fn without_loose_rows(all: Range<usize>, bands: &[Band], spans: &[Span], em: f32) -> Range<usize> {
    let is_clear = |&at: &usize| bands[at].top - bands[at - 1].bottom > LOOSE_CLEARANCE * em;
    // Columns whose lines are not level make one band of many rows.
    let is_few = |part: &[Band]| {
        let count: usize = part.iter().map(|band| spans[band.spans.clone()].len()).sum();
        part.len() <= MAX_LOOSE_ROWS && count <= 3 * MAX_LOOSE_ROWS
    };
    let head = (all.start + 1..all.end).take_while(|&at| is_few(&bands[all.start..at]));
    let start = head.filter(is_clear).last().unwrap_or(all.start);
    let tail = (start + 1..all.end).rev().take_while(|&at| is_few(&bands[at..all.end]));
    start..tail.filter(is_clear).last().unwrap_or(all.end)
}

fn divides_columns(spans: &[Span], x: f32) -> bool {
    let (left, right): (Vec<&Span>, Vec<&Span>) = spans.iter().partition(|span| span.left < x);
    if left.is_empty() || right.is_empty() {
        return false;
    }
    let left = Side::new(&left);
    let right = Side::new(&right);
    let rows = left.rows.min(right.rows);
    let mut drawn: Vec<_> = spans.iter().map(|span| (span.order, span.left < x)).collect();
    drawn.sort_unstable();
    let crossings = drawn.windows(2).filter(|pair| pair[0].1 != pair[1].1).count();

    if crossings == 1 || crossings * 6 <= rows {
        // One side was drawn after the other. A list or a sidebar beside prose is a column too.
        let is_uneven = left.rows.max(right.rows) * 4 > rows * 5;
        let has_prose = left.is_prose() || right.is_prose();
        let is_list = rows >= 3 && is_uneven && has_prose;
        left.rows + right.rows > 2 && (left.has_lines && right.has_lines || is_list)
    } else {
        // Fewer crossings than this come from a table that is drawn cell by cell.
        let is_row_by_row = crossings * 2 >= rows * 3 && rows >= 2;
        // The wide spaces of a few justified lines may overlap, but no straight edge follows them.
        let is_river = rows < LONG_COLUMN && !right.has_edge;
        is_row_by_row && !is_river && left.is_prose() && right.is_prose()
    }
}

/// What the text on one side of a gutter is like.
struct Side {
    rows: usize,
    /// Most of its text is in long spans.
    has_lines: bool,
    /// Most spans are about as long as the longest.
    is_filled: bool,
    is_wide: bool,
    /// Sentences run on from one line to the next.
    runs_on: bool,
    /// Several rows start at its left edge.
    has_edge: bool,
}

impl Side {
    fn new(spans: &[&Span]) -> Self {
        let rows = spans.chunk_by(|a, b| (a.y - b.y).abs() < a.size / 2.0).count();
        let mut drawn = spans.to_vec();
        drawn.sort_by_key(|span| span.order);
        let mut widths = Vec::new();
        let mut in_all = 0.0;
        let mut continued = 0;
        for line in drawn.chunk_by(|a, b| a.is_stretched_to(b)) {
            let width = (line[line.len() - 1].right - line[0].left) / line[0].size;
            in_all += width;
            if width >= MIN_LINE {
                widths.push(width);
                continued += usize::from(line[0].starts_small());
            }
        }
        let in_lines: f32 = widths.iter().sum();
        let longest = widths.iter().copied().fold(0.0, f32::max);
        let full = widths.iter().filter(|&&width| width >= 0.7 * longest).count();
        let edge = spans.iter().map(|span| span.left).fold(f32::INFINITY, f32::min);
        let mut at_edge =
            spans.iter().filter(|span| span.left - edge < MAX_EDGE_OFFSET * span.size);
        Self {
            rows,
            has_edge: at_edge.nth(1).is_some(),
            has_lines: in_lines >= 0.6 * in_all,
            is_filled: full * 2 >= rows,
            is_wide: longest >= WIDE_LINE,
            runs_on: continued * 4 >= rows,
        }
    }

    fn is_prose(&self) -> bool {
        let is_long = self.rows >= LONG_COLUMN;
        self.has_lines
            && self.is_filled
            && (self.is_wide && is_long || self.runs_on && (self.is_wide || is_long))
    }
}
