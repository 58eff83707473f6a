//! Each occurrence of a word, a phrase or a regular expression, in its context.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use scp_base::context::Context;
use scp_base::corpus::{Document, Layout, Place, Scan};
use scp_base::error::{Error, Result};
use scp_engine::analysis::{has_no_spaces, is_word_part};
use scp_engine::explore::{Matcher, context_around};
use scp_read::corpus::Keep;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Tabular;
use crate::Corpus;

pub const DEFAULT_WIDTH: usize = 40;
/// All lines are in memory, to be sorted. They may take about so much.
const MAX_BYTES: usize = 1 << 30;

pub struct ConcordanceRequest {
    pub corpus: Corpus,
    pub query: String,
    pub is_regex: bool,
    /// How many characters are given on each side.
    pub width: usize,
    pub order: Order,
    /// `None` gives every line.
    pub top: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Document,
    /// By the word before the match, then by the one before that, and so on.
    Left,
    Right,
}

impl Order {
    pub const NAMES: &[(&str, Self)] =
        &[("document", Self::Document), ("left", Self::Left), ("right", Self::Right)];
}

pub struct Concordance {
    pub lines: Vec<Line>,
    /// These count the whole corpus, however many lines were asked for.
    pub totals: Totals,
}

#[derive(Debug, Clone, Copy, Default, serde::Serialize)]
pub struct Totals {
    pub occurrences: usize,
    /// How many documents have an occurrence.
    pub documents: usize,
    pub searched_documents: usize,
}

/// Its three texts together are a part of the document, as that is written.
pub struct Line {
    pub id: Arc<str>,
    pub left: String,
    pub matched: String,
    pub right: String,
    pub place: Place,
}

impl ConcordanceRequest {
    pub fn run(&self, context: &Context) -> Result<Concordance> {
        let matcher =
            if self.is_regex { Matcher::regex(&self.query) } else { Matcher::words(&self.query) }?;
        let corpus = self.corpus.complete().keeping(Keep::Texts).open(context)?;
        let layout = corpus.layout().clone();
        // A thread meets its documents in their order, so its later lines cannot be among the first.
        let limit = self.top.filter(|_| self.order == Order::Document).unwrap_or(usize::MAX);
        let most = MAX_BYTES / (size_of::<Line>() + 2 * self.width);
        let held = AtomicUsize::new(0);
        let search = |(matcher, room): &mut (Matcher, usize), document: Document| {
            let (count, lines) =
                lines_in(&document, &layout, matcher, self.width, (*room).min(most + 1));
            if held.fetch_add(lines.len(), Ordering::Relaxed) + lines.len() > most {
                return Err(Error::data(format!(
                    "there are more than the limit of {most} lines of this width"
                ))
                .with_hint("narrow the query or the filter")
                .or_hint("give `top` with `sort=document`"));
            }
            *room -= lines.len();
            Ok(((count, lines), document.record))
        };
        let Scan { records, results, .. } =
            corpus.scan_documents(context, || (matcher.clone(), limit), search)?;
        let mut totals = Totals { searched_documents: records.len(), ..Totals::default() };
        let mut lines = Vec::new();
        for (record, (_, (count, found))) in
            records.iter().zip(results).filter(|(_, (_, (count, _)))| *count > 0)
        {
            totals.occurrences += count;
            totals.documents += 1;
            // A row without an id has got its number only now.
            let id = Arc::<str>::from(&*record.id);
            lines.extend(found.into_iter().map(|line| Line { id: Arc::clone(&id), ..line }));
        }
        match self.order {
            Order::Document => {}
            Order::Left => lines.sort_by_cached_key(|line| sort_key(words(&line.left).rev())),
            Order::Right => lines.sort_by_cached_key(|line| sort_key(words(&line.right))),
        }
        lines.truncate(self.top.unwrap_or(usize::MAX));
        Ok(Concordance { lines, totals })
    }
}

/// How many occurrences `document` has, and the lines of the first of them.
pub(crate) fn lines_in(
    document: &Document,
    layout: &Layout,
    matcher: &Matcher,
    width: usize,
    limit: usize,
) -> (usize, Vec<Line>) {
    let fields = document.texts.iter().zip(document.field_ranges());
    let mut found = fields
        .flat_map(|(text, field)| {
            matcher.find_all(text).map(move |range| (text, field.start, range))
        })
        .peekable();
    if limit == 0 || found.peek().is_none() {
        return (found.count(), Vec::new());
    }
    let id = Arc::<str>::from(&*document.record.id);
    let whole = document.text();
    let places = layout.places(document);
    let mut place_at = places.cursor(&whole);
    let mut lines = Vec::new();
    for (text, field_start, range) in found.by_ref().take(limit) {
        let [left, right] = context_around(text, &range, width).map(String::from);
        let place = place_at(field_start + range.start);
        lines.push(Line { id: Arc::clone(&id), left, matched: text[range].into(), right, place });
    }
    (lines.len() + found.count(), lines)
}

/// Punctuation makes no difference to the order. Without spaces, each character is a word.
fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    let words = text.split(|c| !is_word_part(c));
    words.flat_map(|word| word.split_inclusive(has_no_spaces))
}

fn sort_key<'a>(words: impl Iterator<Item = &'a str>) -> String {
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Serialize for Line {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.id)?;
        map.serialize_entry("left", &self.left)?;
        map.serialize_entry("match", &self.matched)?;
        map.serialize_entry("right", &self.right)?;
        self.place.serialize_into(&mut map)?;
        map.end()
    }
}

impl Tabular for Concordance {
    type Row = Line;

    fn rows(&self) -> &[Line] {
        &self.lines
    }

    fn header(&self) -> Vec<&'static str> {
        vec!["id", "left", "match", "right", "page", "heading", "line"]
    }
}
