//! A query's terms. It is analyzed once for each language in the index, as those documents were.

use std::ops::Range;

use scp_base::error::Result;

use super::index::Index;
use super::marks::restore_marks;
use crate::analysis::{
    Language, SUBWORD_MARK, Scratch, Segmentation, TermId, Token, VariantKind, WORD_EDGES,
    find_variants, fold_case, is_unspaced, is_word_part,
};

/// A joined word is rare, and its parts count already.
const JOINED_BOOST: f64 = 0.25;
/// From this many characters on, a word is also found inside longer ones.
const MIN_COMPOUND_PART: usize = 7;
/// A snippet shows this many tokens of a longer phrase.
const MAX_SHOWN_PHRASE: usize = 64;

#[derive(Clone, Copy)]
pub struct QueryTerm {
    pub id: TermId,
    pub count: u32,
    /// What its weight is multiplied by.
    pub boost: f64,
}

#[derive(Default, Clone)]
pub struct QueryTerms {
    /// The distinct terms that the index has.
    pub terms: Vec<QueryTerm>,
    /// Terms that follow each other in the query.
    pub pairs: Vec<[TermId; 2]>,
    /// A hit has all terms of one of these groups. Without any, a hit has any of `terms`.
    /// Parts of words and function words improve the ranking, but are no reason for a hit.
    pub required: Option<Vec<Vec<TermId>>>,
    pub highlights: Vec<Highlight>,
    /// A snippet shows one of these if its document has any.
    pub phrases: Vec<Phrase>,
}

/// The terms of some words that are side by side, each after its distance from the first. A stop
/// word leaves a gap.
pub type Phrase = Vec<(usize, String)>;

impl QueryTerms {
    pub fn can_match(&self) -> bool {
        self.required.as_ref().map_or(!self.terms.is_empty(), |groups| !groups.is_empty())
    }
}

/// A variant of some of a text's words.
pub struct FoundVariant {
    pub kind: VariantKind,
    pub words: Range<usize>,
    /// This is `None` if the index lacks the term.
    pub term: Option<TermId>,
    pub is_symbol: bool,
}

/// A word of the query, as a snippet finds it.
#[derive(Clone)]
pub struct Highlight {
    /// The terms of consecutive tokens; several where a token is less than a word.
    pub terms: Vec<String>,
    /// Text that matches within a longer word too.
    pub part: Option<String>,
    pub weight: f64,
}

/// Turns the words of a query into the terms of an index.
pub struct QueryAnalyzer<'a> {
    index: &'a Index,
}

impl<'a> QueryAnalyzer<'a> {
    pub fn new(index: &'a Index) -> Self {
        Self { index }
    }

    /// English function words are in `text` only if they are meant. Others are dropped here.
    pub fn terms_of_text(
        &self,
        text: &str,
        language: Option<Language>,
        drops_function_words: bool,
    ) -> Result<QueryTerms> {
        let mut query = self.terms_of_words(text, language, drops_function_words)?;
        if !self.index.analyzer.has_variants() {
            return Ok(query);
        }
        let scratch = &mut *self.index.scratch();
        let stream = self.index.tokens(text, language, scratch)?;
        for FoundVariant { kind, words, term, is_symbol } in
            self.variants(text, stream.tokens, language)
        {
            let Some(term) = term else { continue };
            let own = stream
                .term(&stream.tokens[words.start])
                .and_then(|term| self.index.contents.terms.find(term));
            match kind {
                VariantKind::Joined => self.add_terms(&mut query, &[term], JOINED_BOOST),
                VariantKind::Part if own.is_none() => self.add_terms(&mut query, &[term], 1.0),
                // In a query that is all in capitals, they say nothing.
                VariantKind::Exact
                    if is_symbol
                        || stream.tokens.len() == 1
                        || text.contains(char::is_lowercase) =>
                {
                    let spelt = own.map(|own| self.index.contents.terms.term(own));
                    query.terms.retain(|term| Some(term.id) != own);
                    query.highlights.retain(|highlight| {
                        highlight.terms.len() > 1 || Some(&*highlight.terms[0]) != spelt
                    });
                    self.add_terms(&mut query, &[term], 1.0);
                }
                _ => {}
            }
        }
        Ok(query)
    }

    /// Whether `text` is nothing but signs, stop words, and words that the token pattern drops.
    pub fn has_no_terms(&self, text: &str) -> Result<bool> {
        for &language in &self.index.contents.languages {
            if !self.index.analyzed(text, language, &mut self.index.scratch())?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `None` unless `text` has several terms.
    pub fn phrase(&self, text: &str, language: Option<Language>) -> Result<Option<Phrase>> {
        let scratch = &mut *self.index.scratch();
        let stream = self.index.tokens(text, language, scratch)?;
        let terms =
            stream.tokens.iter().map(|token| stream.term(token)).skip_while(Option::is_none);
        let phrase: Phrase = terms
            .take(MAX_SHOWN_PHRASE)
            .enumerate()
            .filter_map(|(at, term)| Some((at, term?.to_owned())))
            .collect();
        Ok((phrase.len() > 1).then_some(phrase))
    }

    /// Adds terms that stand for one word. All get the weight of the commonest, so that a rare
    /// misspelling among them does not win.
    pub fn add_terms(&self, query: &mut QueryTerms, terms: &[TermId], boost: f64) {
        let idf = terms.iter().map(|&term| self.index.idf(term)).fold(f64::MAX, f64::min);
        let known: std::collections::HashSet<_> = query.terms.iter().map(|term| term.id).collect();
        for &id in terms.iter().filter(|id| !known.contains(id)) {
            query.terms.push(QueryTerm { id, count: 1, boost: boost * idf / self.index.idf(id) });
            query.highlights.push(Highlight { weight: boost * idf, ..self.highlight_of(id) });
            query.required.iter_mut().for_each(|groups| groups.push(vec![id]));
        }
    }

    /// The variants of the `tokens` of `text`, such as two words joined.
    pub fn variants(
        &self,
        text: &str,
        tokens: &[Token],
        language: Option<Language>,
    ) -> Vec<FoundVariant> {
        if !self.index.analyzer.has_variants() {
            return Vec::new();
        }
        let Some(language) = language else {
            return Vec::new();
        };
        let mut found = Vec::new();
        let mut scratch = self.index.scratch();
        let words: Vec<_> = tokens.iter().map(|token| token.offsets).collect();
        find_variants(text, &words, |variant| {
            let term = self.index.contents.terms.find(self.index.analyzer.term_of_word(
                language,
                variant.text,
                &mut scratch,
            ));
            let is_symbol = variant.text.contains(['+', '#', '.']);
            found.push(FoundVariant { kind: variant.kind, words: variant.words, term, is_symbol });
        });
        found
    }

    fn terms_of_words(
        &self,
        text: &str,
        language: Option<Language>,
        drops_function_words: bool,
    ) -> Result<QueryTerms> {
        let scratch = &mut *self.index.scratch();
        let is_english = language.is_none_or(|language| language == Language::ENGLISH);
        let has_subwords = self.index.analyzer.options().has_subwords;
        let restored = match language {
            Some(language) if !is_english && text.is_ascii() && has_subwords => {
                Some(restore_marks(self.index, text, language, scratch)?)
            }
            _ => None,
        };
        let text = restored.as_deref().unwrap_or(text);
        let terms = self.index.analyzed(text, language, scratch)?;
        let found: Vec<_> = terms.iter().map(|term| self.index.contents.terms.find(term)).collect();
        // Parts of words must not favour their language.
        let whole_words = terms.iter().filter(|term| !term.starts_with(SUBWORD_MARK)).count();
        let boost = whole_words.max(1) as f64 / terms.len().max(1) as f64;
        let mut query = self.with_highlights(count(found.iter().flatten().copied(), boost));
        query.pairs = found[found.len() - whole_words..]
            .windows(2)
            .filter_map(|pair| Some([pair[0]?, pair[1]?]))
            .collect();
        let language = match language {
            Some(language) if has_subwords && !(is_english && text.is_ascii()) => language,
            _ => return Ok(query),
        };

        let tokens = self
            .index
            .analyzer
            .token_stream_in(Some(language), Segmentation::Words, text, scratch)?
            .tokens;
        let mut words: Vec<_> = tokens.iter().map(|token| token.offsets.slice(text)).collect();
        let has_english = self.index.contents.languages.contains(&Some(Language::ENGLISH));
        let is_content = |word: &&str| {
            let own = language.for_word(word);
            let word = fold_case(word, own, true);
            !(own.is_function_word(&word)
                || has_english && Language::ENGLISH.is_function_word(&word))
        };
        if !words.iter().any(is_content) && text.contains(is_unspaced) {
            // A word in kana may be divided into what look like particles.
            words = text.split(|c| !is_word_part(c)).filter(|run| !run.is_empty()).collect();
        } else if drops_function_words && words.iter().any(is_content) {
            words.retain(is_content);
        }
        words.sort_unstable();
        words.dedup();
        query.highlights.clear();
        let mut required = Vec::new();
        for word in words {
            let mut highlight = self.require(word, language, scratch, &mut required)?;
            // These Korean particles also end nouns, so they go only if the word is unknown with them.
            if let Some(noun) = word.strip_suffix(['이', '도', '로', '만'])
                && highlight.weight == 0.0
                && !noun.is_empty()
            {
                highlight = self.require(noun, language, scratch, &mut required)?;
            }
            query
                .highlights
                .extend(Some(highlight).filter(|highlight| !highlight.terms.is_empty()));
        }
        Ok(QueryTerms { required: Some(required), ..query })
    }

    /// Adds the groups of terms by which a document has `word`: its stem or its clusters, or all its parts.
    fn require(
        &self,
        word: &str,
        language: Language,
        scratch: &mut Scratch,
        required: &mut Vec<Vec<TermId>>,
    ) -> Result<Highlight> {
        let (mut parts, whole): (Vec<_>, Vec<_>) = self
            .index
            .analyzed(word, Some(language), scratch)?
            .into_iter()
            .partition(|term| term.starts_with(SUBWORD_MARK));
        let stream = self.index.analyzer.token_stream_in(
            Some(language),
            Segmentation::Clusters,
            word,
            scratch,
        )?;
        let folded = stream.tokens.first().map_or("", |token| stream.folded(token));
        let is_compound_part = !parts.is_empty() && folded.chars().count() >= MIN_COMPOUND_PART;
        if is_compound_part {
            parts.retain(|part| !part.contains(WORD_EDGES));
        }
        let mut weight = 0.0_f64;
        for group in [whole, parts].iter().filter(|group| !group.is_empty()) {
            let found: Option<Vec<_>> =
                group.iter().map(|term| self.index.contents.terms.find(term)).collect();
            weight =
                found.iter().flatten().map(|&term| self.index.idf(term)).fold(weight, f64::max);
            required.extend(found);
        }
        let terms =
            stream.tokens.iter().filter_map(|token| stream.term(token)).map(String::from).collect();
        Ok(Highlight { terms, part: is_compound_part.then(|| folded.to_owned()), weight })
    }

    pub fn with_highlights(&self, terms: Vec<QueryTerm>) -> QueryTerms {
        let highlights = terms.iter().map(|term| self.highlight_of(term.id)).collect();
        QueryTerms { terms, highlights, ..QueryTerms::default() }
    }

    fn highlight_of(&self, term: TermId) -> Highlight {
        Highlight {
            terms: vec![self.index.contents.terms.term(term).into()],
            part: None,
            weight: self.index.idf(term),
        }
    }
}

/// The distinct `terms`, in rising order.
pub fn count(terms: impl Iterator<Item = TermId>, boost: f64) -> Vec<QueryTerm> {
    let mut terms: Vec<_> = terms.collect();
    terms.sort_unstable();
    terms
        .chunk_by(|a, b| a == b)
        .map(|same| QueryTerm { id: same[0], count: same.len() as u32, boost })
        .collect()
}
