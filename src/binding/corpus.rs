//! The library's work on whole corpora, in a form that can be cancelled.

use std::path::Path;

use rayon::prelude::*;

use super::Cancel;
use crate::corpus::{self, Layout, Record};
use crate::error::{Error, Result};
use crate::keywords::PhraseRanker;
use crate::library::{Corpus, Document, Index, ReadOptions};
use crate::search;
use crate::tfidf::{Keyword, Options};

/// [`Corpus::read_with`].
pub fn read_corpus(path: &Path, options: &ReadOptions, cancel: &Cancel) -> Result<Corpus> {
    Corpus::read_reporting(path, options, cancel)
}

/// Fails unless each document has a text for each of `fields`.
pub fn corpus_of(fields: Vec<String>, documents: Vec<Document>) -> Result<Corpus> {
    if fields.is_empty() || documents.iter().any(|it| it.texts.len() != fields.len()) {
        return Err(Error::usage(format!("each document needs a text for each of {fields:?}")));
    }
    Ok(Corpus::recognized(Layout::plain(fields), documents))
}

/// `language` is `auto` or a code.
pub fn build_index(corpus: &Corpus, language: &str, cancel: &Cancel) -> Result<Index> {
    let options = search::default_options().with_language(language.parse()?);
    search::Index::build(corpus.reader(), &options, 0, cancel).map(Index)
}

/// The `top` phrases of each of `documents`. Words are weighed by how rare they are in
/// `documents` and `background` together.
pub fn keyphrases(
    documents: &Corpus,
    background: Option<&Corpus>,
    language: &str,
    top: usize,
    cancel: &Cancel,
) -> Result<Vec<Vec<Keyword>>> {
    let mut reader = background.unwrap_or(documents).reader();
    let (own_layout, layout) = (documents.reader().layout().clone(), reader.layout().clone());
    let texts_of = |document: &Document| {
        if own_layout.fields.len() == layout.fields.len() {
            return document.texts.clone();
        }
        layout.split(&own_layout.joined(document.texts.clone()))
    };
    if background.is_some() {
        let copy = |document| corpus::Document::new(Record::default(), texts_of(document));
        reader = reader.followed_by(documents.documents().iter().map(copy).collect());
    }
    let options = Options::stems().with_language(language.parse()?);
    let (ranker, _) = PhraseRanker::fit(&options, reader, cancel)?;
    let extract = |document| {
        cancel.check();
        ranker.keyphrases(texts_of(document), top)
    };
    documents.documents().par_iter().map(extract).collect()
}
