//! What documents are about: their highest-weighted terms, or their keyphrases.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout, Record};
use scp_base::error::Result;
use scp_engine::analysis::{
    LETTERS_PATTERN, Language, LanguageChoice, NgramRange, Unit, detect_main,
};
use scp_engine::keywords::{PhraseRanker, Pieces, TermRanker};
use scp_engine::tfidf::{FeatureSpec, Keyword, Options};
use scp_read::corpus::Keep;
use scp_wiki::is_wiki;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Answers, Corpus, Overrides, Selection};

/// How many rows are ranked at a time where no text is needed.
const ROWS_PER_BATCH: usize = 256;

/// Weights are fitted on the corpus and the selection together.
pub struct KeywordsRequest {
    pub corpus: Corpus,
    pub selection: Selection,
    /// Whether noun phrases are wanted, and not single terms.
    pub wants_phrases: bool,
    /// How many for each document.
    pub top: usize,
    pub overrides: Overrides,
}

pub struct DocumentKeywords {
    pub record: Record,
    /// Best first. Where a document has several fields, a term starts with the prefix of its field.
    pub keywords: Vec<Keyword>,
}

impl KeywordsRequest {
    /// The answers borrow what was fitted, so they are handed to `take`, with the corpus's layout.
    pub fn run<T>(
        &self,
        context: &Context,
        take: impl FnOnce(&Layout, Answers<'_, DocumentKeywords>) -> Result<T>,
    ) -> Result<T> {
        // The first pass counts the terms, and the second shows how the texts spell them.
        let [counted, read] = self.corpus.keeping(Keep::Texts).open_passes(context)?;
        let layout = counted.layout().clone();
        let added = self.selection.additions(&self.corpus, &layout, context)?;
        let added_count = added.len();
        let rows_in = |records: &[Record]| {
            self.selection.rows(records, added_count, &layout, self.corpus.path(), context)
        };
        let counted = counted.followed_by(added.clone());
        let read = read.followed_by(added);
        let top = self.top;
        if self.wants_phrases {
            let (ranker, records) = fit_phrases(counted, &self.overrides, context)?;
            let documents = self.selection.documents(read, rows_in(&records)?, &records);
            let answers = documents.map(context, |(_, document)| {
                let keywords = ranker.keyphrases(document.texts, top)?;
                Ok(DocumentKeywords { record: document.record, keywords })
            });
            return take(&layout, answers);
        }
        let spec = term_spec(&counted, &self.overrides, context)?;
        let pieces = pieces(&spec, &layout);
        let counts = TermRanker::count(&spec, pieces, counted, context)?;
        let rows = rows_in(&counts.records)?;
        let ranker = TermRanker::fit(&spec, pieces, &counts)?;
        let prefixes = layout.prefixes();
        let rank = |row: usize, record: Record, texts: &[String]| {
            let with_prefix = |(field, mut keyword): (usize, Keyword)| {
                keyword.term.insert_str(0, &prefixes[field]);
                keyword
            };
            let keywords = ranker.words(row, top, texts)?.into_iter().map(with_prefix).collect();
            Ok(DocumentKeywords { record, keywords })
        };
        if rows.par_iter().any(|&row| ranker.needs_texts(row, top)) {
            let documents = self.selection.documents(read, rows, &counts.records);
            let answers = documents
                .map(context, |(row, document)| rank(row, document.record, &document.texts));
            return take(&layout, answers);
        }
        let batches = rows.chunks(ROWS_PER_BATCH).map(|rows| Ok(rows.to_vec()));
        let rows = Answers { count: rows.len(), batches: Box::new(batches) };
        take(&layout, rows.map(context, |row| rank(row, counts.records[row].clone(), &[])))
    }
}

/// Learns how rare each word is. Phrases are made of single words, whatever `overrides` say.
pub fn fit_phrases(
    corpus: DocumentStream,
    overrides: &Overrides,
    context: &Context,
) -> Result<(PhraseRanker, Vec<Record>)> {
    let mut options = overrides.resolve(Options::stems(), context)?;
    options.analyzer.unit = Unit::Word;
    options.analyzer.ngram_range = NgramRange::new(1, 1)?;
    PhraseRanker::fit(&options, corpus, context)
}

/// On the English wiki, the terms are those of `tfidf`.
fn term_spec(
    corpus: &DocumentStream,
    overrides: &Overrides,
    context: &Context,
) -> Result<FeatureSpec> {
    let is_english_wiki =
        is_wiki(corpus.layout()) && detect_main(corpus.excerpts()) == Language::ENGLISH;
    let language = if is_english_wiki { LanguageChoice::None } else { LanguageChoice::Auto };
    let options = overrides.resolve(Options::words().with_language(language), context)?;
    Ok(FeatureSpec::for_corpus(corpus, &options))
}

/// On the wiki, the scores are those of `tfidf`, so all that it counts is counted.
fn pieces(spec: &FeatureSpec, layout: &Layout) -> Pieces {
    let options = &spec.views[0].options;
    let has_own_terms =
        options.vocabulary.is_some() || options.analyzer.token_pattern != LETTERS_PATTERN;
    if has_own_terms || !options.analyzer.hides_contractions() {
        Pieces::Shown
    } else if is_wiki(layout) {
        Pieces::Hidden
    } else {
        Pieces::Removed
    }
}

impl Serialize for DocumentKeywords {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("id", &self.record.id)?;
        map.serialize_entry("keywords", &self.keywords)?;
        map.end()
    }
}
