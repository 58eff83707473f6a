//! Finds the words of a query in the text of a hit.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::sync::OnceLock;

use scp_base::error::Result;

use super::index::Index;
use super::postings::PostingList;
use super::query_terms::{Phrase, QueryTerms};
use super::snippet::Snippet;
use crate::analysis::{Scratch, TermTable, Token, TokenStream, Unit, find_variants};

/// In a body of more bytes than this, the index says where to look for the passage.
const LONG_BODY: usize = 2000;
/// With more highlights than this, reading the text is quicker than reading their postings.
const MAX_PLACED: usize = 8192;

/// A token's index, and that of the highlight that it matches.
pub type Match = (usize, usize);

/// Made once for all hits in one language.
pub struct Highlighter<'a> {
    index: &'a Index,
    query: &'a QueryTerms,
    firsts: TermTable,
    /// By its number in `firsts`, the highlights that start with a term.
    by_first: HashMap<u32, Vec<usize>>,
    with_parts: Vec<usize>,
    weights: Vec<f64>,
    /// By term, once a long text needs them.
    lists: OnceLock<Result<HashMap<&'a str, PostingList<'a>>>>,
}

impl<'a> Highlighter<'a> {
    pub fn new(index: &'a Index, query: &'a QueryTerms) -> Self {
        let mut firsts = TermTable::default();
        let mut by_first = HashMap::<_, Vec<_>>::new();
        for (at, highlight) in query.highlights.iter().enumerate() {
            by_first.entry(firsts.insert(&highlight.terms[0])).or_default().push(at);
        }
        let with_parts =
            (0..query.highlights.len()).filter(|&at| query.highlights[at].part.is_some()).collect();
        let weights = query.highlights.iter().map(|highlight| highlight.weight).collect();
        Self { index, query, firsts, by_first, with_parts, weights, lists: OnceLock::new() }
    }

    /// The passage of a document that shows the words best. A `passage` that is given is shown
    /// instead, unless the document has a phrase of the query.
    pub fn snippet(&self, row: usize, passage: Option<Range<usize>>) -> Result<Snippet> {
        let text = self.index.text(row)?;
        let mut snippet = self.cut(row, &text, passage)?;
        snippet.place = self.index.place(row, self.index.body(row, &text), snippet.offset)?;
        Ok(snippet)
    }

    fn cut(&self, row: usize, text: &str, passage: Option<Range<usize>>) -> Result<Snippet> {
        let body = self.index.body(row, text);
        let heading = text.len() - body.len();
        let by_words = || {
            let window = self.window(row, body)?.unwrap_or(0..body.len());
            self.with_matches(row, &body[window.clone()], |stream, matches| {
                let tokens = &shifted(stream.tokens, window.start);
                let seam = self.index.documents()[row].subject_end.saturating_sub(heading);
                let phrases = self.phrases_in(stream);
                let snippet = Snippet::cut(body, seam, tokens, matches, &phrases, &self.weights);
                (snippet, !phrases.is_empty())
            })
        };
        let Some(passage) = passage else { return Ok(by_words()?.0) };
        if !self.query.phrases.is_empty()
            && let (snippet, true) = by_words()?
        {
            return Ok(snippet);
        }
        self.with_matches(row, &text[passage.clone()], |stream, matches| {
            let passage = passage.start - heading..passage.end - heading;
            let tokens = shifted(stream.tokens, passage.start);
            Snippet::from_passage(body, passage, &tokens, matches)
        })
    }

    /// The tokens of each occurrence of a phrase of the query.
    fn phrases_in(&self, stream: TokenStream<'_>) -> Vec<Range<usize>> {
        let term_at = |at: usize| stream.term(stream.tokens.get(at)?);
        let mut found = Vec::new();
        for phrase in &self.query.phrases {
            let starts = (0..stream.tokens.len()).filter(|start| {
                phrase.iter().all(|(offset, term)| term_at(start + offset) == Some(term))
            });
            found.extend(starts.map(|start| tokens_of_phrase(phrase, start)));
        }
        found
    }

    /// The same from the index. `positions` gives those of a term in a body, in order.
    fn placed_phrases(&self, positions: impl Fn(&str) -> Vec<usize>) -> Vec<Range<usize>> {
        let mut found = Vec::new();
        for phrase in &self.query.phrases {
            let mut starts = positions(&phrase[0].1);
            for (offset, term) in &phrase[1..] {
                let own = positions(term);
                starts.retain(|start| own.binary_search(&(start + offset)).is_ok());
            }
            found.extend(starts.into_iter().map(|start| tokens_of_phrase(phrase, start)));
        }
        found
    }

    /// The weight of the distinct words of the query that `text` has.
    #[cfg(feature = "semantic")]
    pub fn weight_of(&self, row: usize, text: &str) -> Result<f64> {
        self.with_matches(row, text, |_, matches| {
            let distinct: std::collections::BTreeSet<_> =
                matches.iter().map(|&(_, highlight)| highlight).collect();
            distinct.into_iter().map(|highlight| self.weights[highlight]).sum()
        })
    }

    /// The bytes around the best passage of a long body, as the positions in the index show it.
    /// That saves looking up each of its words.
    fn window(&self, row: usize, body: &str) -> Result<Option<Range<usize>>> {
        let highlights = &self.query.highlights;
        let analyzer = &self.index.analyzer;
        let is_plain = highlights.len() <= MAX_PLACED
            && highlights
                .iter()
                .all(|highlight| highlight.terms.len() == 1 && highlight.part.is_none());
        if !is_plain || body.len() <= LONG_BODY || !analyzer.has_variants() {
            return Ok(None);
        }
        let Some(language) = self.index.language_of(row) else {
            return Ok(None);
        };
        let lists = self.lists.get_or_init(|| self.read_lists()).as_ref().map_err(Clone::clone)?;
        let start = self.index.documents()[row].starts.body;
        let positions = |term: &str| {
            let list = &lists[term];
            let all = list.find(row).into_iter().flat_map(|posting| list.positions(posting));
            all.filter_map(|at| Some(at.checked_sub(start)? as usize)).collect::<Vec<_>>()
        };
        let mut matches = Vec::new();
        for (number, highlight) in highlights.iter().enumerate() {
            matches.extend(positions(&highlight.terms[0]).into_iter().map(|at| (at, number)));
        }
        matches.sort_unstable();
        let phrases = self.placed_phrases(positions);
        let wanted = Snippet::words_around_best(&matches, &phrases, &self.weights);
        let mut scratch = self.index.scratch();
        let words = analyzer.word_spans(language, body, &mut scratch)?;
        let from = match words.get(wanted.start) {
            Some(word) if wanted.start > 0 => word.start as usize,
            _ => 0,
        };
        Ok(Some(from..words.get(wanted.end).map_or(body.len(), |word| word.end as usize)))
    }

    /// The postings of the terms of the highlights and the phrases.
    fn read_lists(&self) -> Result<HashMap<&'a str, PostingList<'a>>> {
        let highlighted = self.query.highlights.iter().map(|highlight| &highlight.terms[0]);
        let in_phrases = self.query.phrases.iter().flatten().map(|(_, term)| term);
        let mut lists = HashMap::new();
        for term in highlighted.chain(in_phrases) {
            if let Entry::Vacant(entry) = lists.entry(term.as_str()) {
                let id = self.index.contents.terms.find(term);
                entry.insert(id.map_or(Ok(PostingList::default()), |id| self.index.postings(id))?);
            }
        }
        Ok(lists)
    }

    /// `text` is some of the document in `row`. The matches are in order.
    fn with_matches<T>(
        &self,
        row: usize,
        text: &str,
        take: impl FnOnce(TokenStream<'_>, &[Match]) -> T,
    ) -> Result<T> {
        let analyzer = &self.index.analyzer;
        let language = self.index.language_of(row);
        let mut scratch = self.index.scratch();
        let stream = self.index.tokens(text, language, &mut scratch)?;
        let mut matches = if analyzer.options().unit == Unit::Word {
            self.word_matches(stream)
        } else {
            self.ngram_matches(text, stream)?
        };
        if let Some(language) = language
            && analyzer.has_variants()
        {
            let words: Vec<_> = stream.tokens.iter().map(|token| token.offsets).collect();
            let mut scratch = self.index.scratch();
            find_variants(text, &words, |variant| {
                let found =
                    self.starting_with(analyzer.term_of_word(language, variant.text, &mut scratch));
                matches.extend(
                    found.first().into_iter().flat_map(|&highlight| {
                        variant.words.clone().map(move |at| (at, highlight))
                    }),
                );
            });
        }
        matches.sort_by_key(|&(at, _)| at);
        matches.dedup_by_key(|&mut (at, _)| at);
        Ok(take(stream, &matches))
    }

    #[inline]
    fn starting_with(&self, term: &str) -> &[usize] {
        self.firsts.get(term).map_or(&[], |first| &self.by_first[&first])
    }

    fn word_matches(&self, stream: TokenStream<'_>) -> Vec<Match> {
        let mut matches = Vec::new();
        for (at, token) in stream.tokens.iter().enumerate() {
            for &index in stream.term(token).map_or(&[][..], |term| self.starting_with(term)) {
                let wanted = &self.query.highlights[index].terms;
                let terms = stream.tokens[at..].iter().map(|token| stream.term(token));
                if terms.take(wanted.len()).eq(wanted.iter().map(|term| Some(&**term))) {
                    matches.extend((at..at + wanted.len()).map(|at| (at, index)));
                }
            }
            let is_within = |&&index: &&usize| {
                self.query.highlights[index]
                    .part
                    .as_ref()
                    .is_some_and(|part| stream.folded(token).contains(part))
            };
            matches.extend(self.with_parts.iter().find(is_within).map(|&index| (at, index)));
        }
        matches
    }

    /// The words that have one of the query's character n-grams.
    fn ngram_matches(&self, text: &str, stream: TokenStream<'_>) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        let mut scratch = Scratch::default();
        for (at, token) in stream.tokens.iter().enumerate() {
            let mut found = None;
            self.index.analyzer.analyze(
                token.offsets.slice(text),
                &mut scratch,
                |text, ngrams| {
                    found = found.or_else(|| {
                        ngrams
                            .iter()
                            .find_map(|ngram| self.starting_with(ngram.slice(text)).first())
                    });
                },
            )?;
            matches.extend(found.map(|&highlight| (at, highlight)));
        }
        Ok(matches)
    }
}

fn tokens_of_phrase(phrase: &Phrase, start: usize) -> Range<usize> {
    start..start + phrase.last().map_or(0, |(offset, _)| offset + 1)
}

/// The tokens of a part of a text that starts at `start`, as tokens of the whole.
fn shifted(tokens: &[Token], start: usize) -> Vec<Token> {
    let mut tokens = tokens.to_vec();
    for Token { offsets, .. } in &mut tokens {
        offsets.start += start as u32;
        offsets.end += start as u32;
    }
    tokens
}
