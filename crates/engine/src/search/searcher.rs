//! Answers queries from an index.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::Metadata;
use scp_base::error::{Error, Result};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::highlights::Highlighter;
use super::ids::Ids;
use super::index::{Index, StoredDocument};
use super::interpret::Interpretation;
use super::query::{MAX_QUERY_BYTES, Method, Query, Sort, Subject};
use super::scoring::fuse;
use super::snippet::Snippet;
use crate::analysis::is_word_part;
use crate::tfidf::top_k;

/// How many of the best documents are scored again by positions. Before an encoder reads the best
/// of them, it pays to look at more.
const RESCORED: usize = 32;
const RESCORED_FOR_HYBRID: usize = 200;
/// What the score of a document is multiplied by that has a short query word for word.
const VERBATIM_BOOST: f64 = 2.0;
/// The score of a document that the operators ask for, although no term ranks it.
const LOWEST_SCORE: f64 = 1e-6;
/// Nearly every document is a little like any other, so only this many count as hits to be sorted.
const ALIKE: usize = 100;
/// How many scores share a maximum in the search for the best.
const BLOCK: usize = 16;

pub struct Hit {
    pub id: String,
    pub score: f64,
    pub metadata: Metadata,
    pub snippet: Snippet,
}

impl Serialize for Hit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.id)?;
        map.serialize_entry("score", &self.score)?;
        self.metadata.serialize_around(&mut map, |map| {
            map.serialize_entry("snippet", &self.snippet.text)?;
            map.serialize_entry("highlights", &self.snippet.highlights())
        })?;
        map.end()
    }
}

pub struct Answer {
    pub hits: Vec<Hit>,
    /// The query as it was searched, if a typo was corrected.
    pub corrected: Option<String>,
    /// Other things that were not done as they were typed.
    pub notes: Vec<String>,
    /// Whether nothing was searched, for want of a word to look for. A note says so.
    pub is_unsearchable: bool,
    /// The row of every document that matches, among the best or not, if the query lists them.
    pub rows: Vec<usize>,
}

impl Index {
    /// The best documents that score above zero. Ties go by document order.
    pub fn search(&self, query: &Query<'_>, context: &Context) -> Result<Answer> {
        let meaning = self.interpret_subject(query)?;
        let mut notes = meaning.notes.clone();
        let named = self.named_rows(query, &meaning, &mut notes)?;
        if named.is_empty()
            && let Some(reason) = why_unsearchable(query, &meaning)
        {
            notes.push(reason.into());
            return Ok(Answer {
                hits: Vec::new(),
                corrected: None,
                notes,
                is_unsearchable: true,
                rows: Vec::new(),
            });
        }
        let is_wanted = |&row: &usize| {
            !matches!(query.subject, Subject::Like(own) if *own == row)
                && meaning.allowed.as_ref().is_none_or(|allowed| allowed[row])
                && query.filter.accepts(&self.documents()[row].metadata)
        };
        let wanted = (0..self.documents().len()).filter(is_wanted);
        let is_filtered = meaning.allowed.is_some()
            || !query.filter.is_empty()
            || matches!(query.subject, Subject::Like(_));
        let keep_wanted = |scores: &mut [f64]| {
            for row in (0..scores.len()).filter(|_| is_filtered) {
                if scores[row] > 0.0 && !is_wanted(&row) {
                    scores[row] = 0.0;
                }
            }
        };
        let reads_texts = query.makes_snippets || matches!(query.method, Method::Hybrid(_));
        let highlighters: Vec<_> = meaning
            .terms
            .iter()
            .filter(|_| reads_texts)
            .map(|it| Highlighter::new(self, it))
            .collect();
        let (mut scores, similarities) = match query.method {
            Method::Bm25 | Method::Tfidf => {
                (self.scores_by_words(query, &meaning, keep_wanted)?, None)
            }
            Method::Semantic(embeddings) => {
                let similarities =
                    embeddings.of_all(self, query.subject, &meaning.text, context)?;
                (similarities.scores.clone(), Some(similarities))
            }
            Method::Hybrid(embeddings) => {
                let by_words = self.scores_by_words(query, &meaning, keep_wanted)?;
                let similarities = embeddings.of_best(
                    self,
                    query.subject,
                    &meaning.text,
                    &by_words,
                    &highlighters,
                    context,
                )?;
                (fuse(by_words, &similarities.scores, wanted), Some(similarities))
            }
        };
        if !named.is_empty() {
            let best = scores.iter().copied().fold(0.0, f64::max);
            named.iter().for_each(|&(row, rank)| scores[row] += rank * (best + 1.0));
        }
        keep_wanted(&mut scores);
        if similarities.is_some() || !matches!(query.subject, Subject::Text(_)) {
            let floor = best(&scores, query.top.max(ALIKE)).last().map_or(0.0, |&(_, score)| score);
            scores.iter_mut().filter(|score| **score < floor).for_each(|score| *score = 0.0);
        }
        let mut rows = Vec::new();
        if query.lists_rows {
            rows.extend((0..scores.len()).filter(|&row| scores[row] > 0.0));
        }

        let hit = |(row, score): (usize, f64)| {
            let mut snippet = Snippet::default();
            if query.makes_snippets {
                let highlighter = &highlighters[self.language_index(row)];
                snippet = match &similarities {
                    Some(similarities) => {
                        similarities.snippet(self, row, highlighter, query.method)?
                    }
                    None => highlighter.snippet(row, None)?,
                };
            }
            let StoredDocument { id, metadata, .. } = &self.documents()[row];
            Ok(Hit { id: id.clone(), score, metadata: metadata.clone(), snippet })
        };
        let ranked = self.ranked(&scores, query, &named);
        // Only an encoder takes long enough over a snippet to pay for the threads.
        let hits = if similarities.is_some() {
            ranked.into_par_iter().map(hit).collect::<Result<_>>()?
        } else {
            ranked.into_iter().map(hit).collect::<Result<_>>()?
        };
        Ok(Answer {
            hits,
            corrected: meaning.corrected.clone(),
            notes,
            is_unsearchable: false,
            rows,
        })
    }

    /// The rows whose id the query is, each with 2 if it is spelt just so, and else with 1.
    fn named_rows(
        &self,
        query: &Query<'_>,
        meaning: &Interpretation,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(usize, f64)>> {
        let Subject::Text(typed) = query.subject else { return Ok(Vec::new()) };
        let without_operators = Some(&meaning.text).filter(|_| meaning.corrected.is_none());
        let ids: Vec<_> =
            [typed].into_iter().chain(without_operators).filter(|it| Ids::may_be_one(it)).collect();
        for id in &ids {
            let rank = |row: usize| if self.documents()[row].id == id.trim() { 2.0 } else { 1.0 };
            if let rows @ [_, ..] = self.rows_with_id(id)? {
                return Ok(rows.iter().map(|&row| (row, rank(row))).collect());
            }
        }
        if let Some(id) = ids.iter().find(|id| self.ids().has_the_form(id)) {
            notes.push(format!("no document has the id {id:?}, so its words are searched instead"));
        } else if let Some(id) = ids.iter().find(|id| self.ids().is_doubtful(id)) {
            notes.push(format!(
                "{id:?} is also in an id, but the ids look like row numbers, so only the texts are searched"
            ));
        }
        Ok(Vec::new())
    }

    fn interpret_subject(&self, query: &Query<'_>) -> Result<Interpretation> {
        let [all, distinctive] = match query.subject {
            Subject::Text(text) if text.len() > MAX_QUERY_BYTES => {
                return Err(Error::data("the query is larger than the limit of 1 MiB")
                    .with_hint("`scp search file=FILE` finds what is like a long text"));
            }
            Subject::Text(text) => return self.interpret(text, query),
            Subject::Like(row) => {
                let subject_end = self.documents()[*row].subject_end;
                self.terms_of_document(&self.text(*row)?, subject_end, self.language_of(*row), 1)?
            }
            Subject::Draft { text, subject_end } => {
                self.terms_of_document(text, *subject_end, self.analyzer.language_of(text), 0)?
            }
        };
        let terms = if matches!(query.method, Method::Tfidf) { all } else { distinctive };
        let has_no_terms = match query.subject {
            Subject::Draft { text, .. } => terms.terms.is_empty() && self.has_no_terms(text)?,
            _ => false,
        };
        Ok(Interpretation {
            has_no_terms,
            terms: vec![terms; self.contents.languages.len()],
            ..Interpretation::default()
        })
    }

    fn scores_by_words(
        &self,
        query: &Query<'_>,
        meaning: &Interpretation,
        keep_wanted: impl Fn(&mut [f64]),
    ) -> Result<Vec<f64>> {
        let is_cosine = matches!(query.method, Method::Tfidf);
        let (mut scores, terms) =
            if is_cosine { self.cosine(&meaning.terms)? } else { self.bm25(&meaning.terms)? };
        if meaning.allows_only_hits {
            scores.iter_mut().for_each(|score| *score = score.max(LOWEST_SCORE));
        } else {
            self.keep_required(&meaning.terms, &terms, &mut scores);
        }
        keep_wanted(&mut scores);
        if is_cosine {
            return Ok(scores);
        }
        for (score, _) in
            scores.iter_mut().zip(meaning.verbatim.iter().flatten()).filter(|(_, is_so)| **is_so)
        {
            *score *= VERBATIM_BOOST;
        }
        let depth =
            if matches!(query.method, Method::Hybrid(_)) { RESCORED_FOR_HYBRID } else { RESCORED };
        let rows: Vec<_> = best(&scores, depth).into_iter().map(|(row, _)| row).collect();
        self.rescore(&meaning.terms, &terms, &rows, &mut scores);
        self.boost_signed_words(&meaning.signed_words, &rows, &mut scores)?;
        Ok(scores)
    }

    fn ranked(
        &self,
        scores: &[f64],
        query: &Query<'_>,
        named: &[(usize, f64)],
    ) -> Vec<(usize, f64)> {
        if query.sort == Sort::Relevance {
            return best(scores, query.top);
        }
        let mut hits = best(scores, usize::MAX);
        let rating = |&(row, _): &(usize, f64)| {
            self.documents()[row].metadata.rating.unwrap_or(f64::NEG_INFINITY)
        };
        hits.sort_by(|a, b| rating(b).total_cmp(&rating(a)));
        hits.sort_by_key(|hit| named.iter().all(|it| it.0 != hit.0));
        hits.truncate(query.top);
        hits
    }
}

fn why_unsearchable(query: &Query<'_>, parsed: &Interpretation) -> Option<&'static str> {
    if parsed.only_excludes {
        return Some("the query only says what to leave out; add a word to look for");
    }
    let text = match query.subject {
        Subject::Draft { text, .. } => text,
        _ => &parsed.text,
    };
    if !parsed.has_no_terms {
        None
    } else if !text.contains(is_word_part) {
        Some("the query has no searchable word: signs and emoji are not indexed")
    } else if matches!(query.method, Method::Bm25 | Method::Tfidf) {
        Some(
            "the query has no searchable word: its words are stop words, or the token pattern drops them",
        )
    } else {
        // An encoder reads the words that the index leaves out.
        None
    }
}

/// The rows with the highest scores above zero.
pub fn best(scores: &[f64], count: usize) -> Vec<(usize, f64)> {
    // The `count` highest maxima of the blocks are that many scores, so no lower block has one of the best.
    let (whole, rest) = scores.as_chunks();
    let mut last = [0.0; BLOCK];
    last[..rest.len()].copy_from_slice(rest);
    let mut maxima = Vec::with_capacity(whole.len() + 1);
    maxima.extend(whole.iter().map(maximum));
    maxima.push(maximum(&last));
    let mut sorted = maxima.clone();
    let lowest = (1..sorted.len())
        .contains(&count)
        .then(|| *sorted.select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a)).1);
    let floor = lowest.unwrap_or(0.0).max(f64::MIN_POSITIVE);
    let mut rows = Vec::new();
    for (block, scores) in scores.chunks(BLOCK).enumerate().filter(|it| maxima[it.0] >= floor) {
        rows.extend((block * BLOCK..).zip(scores.iter().copied()).filter(|it| it.1 >= floor));
    }
    top_k(rows, count)
}

/// By halves, so that it is vectorized.
#[inline]
fn maximum(block: &[f64; BLOCK]) -> f64 {
    let mut block = *block;
    for half in [BLOCK / 2, BLOCK / 4, BLOCK / 8, 1] {
        for at in 0..half {
            block[at] = if block[at + half] > block[at] { block[at + half] } else { block[at] };
        }
    }
    block[0]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn the_best_are_the_top_of_all_above_zero(scores in prop::collection::vec(0..20_u8, 0..600), count in 0..30_usize) {
            let scores: Vec<_> = scores.into_iter().map(f64::from).collect();
            prop_assert_eq!(best(&scores, count), top_k(scores.iter().copied().enumerate().filter(|it| it.1 > 0.0), count));
        }
    }
}
