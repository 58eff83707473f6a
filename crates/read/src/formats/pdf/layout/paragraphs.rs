//! Decides which lines continue a paragraph, also from one column or page to the next.

use std::collections::HashMap;

use scp_base::hyphens::{HYPHENS, SOFT_HYPHEN, Vocabulary, is_unspaced};

use super::lines::Line;

/// Lines of one paragraph differ in size by less than this share.
const SIZE_TOLERANCE: f32 = 0.1;
/// How much more than the usual distance between baselines is space between paragraphs.
const MIN_EXTRA_LEADING: f32 = 0.2;
const SINGLE_LEADING: f32 = 1.2;
/// Double spacing is below this.
const MAX_LEADING: f32 = 2.6;
const MIN_INDENT: f32 = 0.7;
/// Lines that are all shorter than this are a list or an address.
const MIN_MEASURE: f32 = 12.0;
/// How many lines on each side show where the text's right edge is.
const NEIGHBORS: usize = 3;
const BULLETS: &str = "•◦▪▫■□●○‣∙·*–-";
const SENTENCE_ENDS: &str = ".!?:。！？؟।";

/// The text, and where each line of each block starts in it.
pub fn join(blocks: &[Vec<Line>]) -> (String, Vec<usize>) {
    let vocabulary = Vocabulary::new(blocks.iter().flatten().map(|line| line.text.as_str()));
    let leadings = usual_leadings(blocks);
    let mut text = String::new();
    let mut starts = Vec::new();
    let mut last: Option<(&Line, f32)> = None;
    for block in blocks {
        for (at, line) in block.iter().enumerate() {
            let continues = last.is_some_and(|(above, edge)| {
                if at == 0 {
                    continues_in_next_block(above, edge, line)
                } else {
                    is_near(above, line, &leadings) && continues(above, edge, line)
                }
            });
            if continues {
                vocabulary.append_line(&mut text, &line.text);
            } else {
                if !text.is_empty() {
                    text.push('\n');
                }
                text += &line.text;
            }
            starts.push(text.len().saturating_sub(line.text.len()));
            last = Some((line, edge(block, at)));
        }
    }
    // Those that are left did not break a word, and some fonts use them as plain hyphens.
    let hyphens: Vec<_> = text.match_indices(SOFT_HYPHEN).map(|(at, _)| at).collect();
    if hyphens.is_empty() {
        return (text, starts);
    }
    for start in &mut starts {
        *start -= hyphens.partition_point(|&at| at < *start) * (SOFT_HYPHEN.len_utf8() - 1);
    }
    (text.replace(SOFT_HYPHEN, "-"), starts)
}

/// The commonest distance between baselines, for each font size in whole points.
fn usual_leadings(blocks: &[Vec<Line>]) -> HashMap<u32, f32> {
    let mut by_size = HashMap::<u32, Vec<f32>>::new();
    for pair in blocks.iter().flat_map(|block| block.windows(2)) {
        let leading = (pair[1].y - pair[0].y) / pair[0].size;
        let is_open = !pair[0].has_cells && !ends_sentence(&pair[0].text);
        if is_open && is_alike(&pair[0], &pair[1]) && (0.8..MAX_LEADING).contains(&leading) {
            by_size.entry(pair[0].size.round() as u32).or_default().push(leading);
        }
    }
    let mut usual = HashMap::new();
    for (size, mut leadings) in by_size {
        // Below the median, since short paragraphs have as many gaps as lines.
        let at = leadings.len() / 3;
        usual.insert(size, *leadings.select_nth_unstable_by(at, f32::total_cmp).1);
    }
    usual
}

/// Where the lines around this one are wrapped.
fn edge(block: &[Line], at: usize) -> f32 {
    // A sentence's end may well be a paragraph's, so it takes more to call that line full.
    let reach = if ends_sentence(&block[at].text) { 4 * NEIGHBORS } else { NEIGHBORS };
    let around = &block[at.saturating_sub(reach)..block.len().min(at + reach + 1)];
    let alike = around.iter().filter(|line| is_alike(line, &block[at]));
    alike.map(|line| line.end).fold(block[at].end, f32::max)
}

fn is_alike(a: &Line, b: &Line) -> bool {
    (a.size - b.size).abs() < SIZE_TOLERANCE * a.size
}

fn is_near(above: &Line, line: &Line, leadings: &HashMap<u32, f32>) -> bool {
    let leading = (line.y - above.y) / above.size;
    let usual = leadings.get(&(above.size.round() as u32));
    let overlaps = line.start < above.end && above.start < line.end;
    let is_usual = leading < usual.unwrap_or(&SINGLE_LEADING) + MIN_EXTRA_LEADING;
    overlaps && (is_usual || leading < MAX_LEADING && runs_on(above, line) && !line.has_cells)
}

fn continues(above: &Line, edge: f32, line: &Line) -> bool {
    if !is_alike(above, line) || starts_item(&line.text) {
        return false;
    }
    let is_rest_of_cell =
        above.has_cells && !line.has_cells && line.start > above.start + line.size;
    if (is_broken(above) || is_rest_of_cell) && runs_on(above, line) {
        return true;
    }
    if above.has_cells
        || line.has_cells
        || above.text.contains(". . . .")
        || above.text.contains(".....")
    {
        return false;
    }
    if runs_on(above, line) {
        let is_long = above.end - above.start > 0.65 * (edge - above.start);
        return is_long && above.text.contains(' ') || is_full(above, edge, line);
    }
    let is_indented = line.start - above.start > MIN_INDENT * line.size;
    let is_new = is_indented && ends_sentence(&above.text) && !starts_item(&above.text);
    !is_new && is_full(above, edge, line)
}

fn continues_in_next_block(above: &Line, edge: f32, line: &Line) -> bool {
    // Only the words can tell, since a block's last line is often its longest.
    let is_cut =
        runs_on(above, line) || line.text.starts_with(is_unspaced) && !ends_sentence(&above.text);
    is_cut && continues(above, edge, line)
}

/// Whether the first word of `line` would not have fitted on the line above.
fn is_full(above: &Line, edge: f32, line: &Line) -> bool {
    let word = line.text.chars().take_while(|&c| c != ' ' && !is_unspaced(c)).count();
    let letter_width = (line.end - line.start) / line.text.chars().count() as f32;
    // One letter for the space, and some for letters that are wider than the average.
    let needed = (word as f32 * 1.2 + 2.0) * letter_width;
    edge - above.start >= MIN_MEASURE * above.size && above.end + needed >= edge
}

fn runs_on(above: &Line, line: &Line) -> bool {
    line.text.starts_with(char::is_lowercase) && !ends_sentence(&above.text)
}

fn is_broken(line: &Line) -> bool {
    let stem = line.text.strip_suffix(HYPHENS);
    stem.is_some_and(|stem| stem.ends_with(char::is_alphabetic))
}

fn ends_sentence(text: &str) -> bool {
    text.trim_end_matches(['"', '\'', '”', '’', ')']).ends_with(|c| SENTENCE_ENDS.contains(c))
}

/// Whether it starts with a bullet, or with a number such as "2.", "2)" or "\[2\]".
fn starts_item(text: &str) -> bool {
    let Some((first, rest)) = text.split_once(' ') else { return false };
    let number = first.trim_start_matches('[').strip_suffix(['.', ')', ']']).unwrap_or_default();
    let is_number = number.len() <= 2 && number.parse::<u8>().is_ok();
    is_number && !rest.starts_with(char::is_lowercase)
        || first.chars().count() == 1 && BULLETS.contains(first)
}
