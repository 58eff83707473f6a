//! The library's work on whole corpora, with the caller's context.

use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::corpus::{Date, Layout};
use scp_base::error::{Error, Result};
use scp_engine::tfidf::Keyword;
use scp_service::keywords::KeywordsRequest;
use scp_service::search::default_options;
use scp_service::{Overrides, Selection};

use crate::library::{Answer, Corpus, Document, Index, Query, ReadOptions};

/// Where an index gets its documents.
pub enum Source {
    /// As [`Index::read`] reads it.
    Path(PathBuf),
    /// As [`Index::build`] takes it.
    Corpus(Corpus),
}

/// [`Corpus::read_with`].
pub fn read_corpus(path: &Path, options: &ReadOptions, context: &Context) -> Result<Corpus> {
    Corpus::read_reporting(path, options, context)
}

/// Fails unless each document has a text for each of `fields`.
pub fn corpus_of(fields: Vec<String>, documents: Vec<Document>) -> Result<Corpus> {
    if fields.is_empty() || documents.iter().any(|document| document.texts.len() != fields.len()) {
        return Err(Error::usage(format!("each document needs a text for each of {fields:?}")));
    }
    Ok(Corpus::recognized(Layout::plain(fields), documents))
}

/// Gives `document` the `meta` in this JSON. Fails if that is no object, or its date cannot be read.
pub fn complete(document: &mut Document, meta: &str) -> Result<()> {
    let id = &document.id;
    document.meta = serde_json::from_str(meta).map_err(|cause| {
        Error::usage(format!("the meta of document {id:?} is no JSON object: {cause}"))
    })?;
    match &document.date {
        Some(date) if Date::parse(date, None).is_none() => {
            Err(Error::usage(format!("the date {date:?} of document {id:?} cannot be read"))
                .with_hint("write it as 2024-03-05"))
        }
        _ => Ok(()),
    }
}

/// `language` is `auto` or a code.
pub fn build_index(source: &Source, language: &str, context: &Context) -> Result<Index> {
    let corpus = match source {
        Source::Path(path) => ReadOptions::default().corpus_at(path)?,
        Source::Corpus(corpus) => corpus.to_service(),
    };
    let options = Overrides::with_language(Some(language.parse()?)).apply(default_options());
    Index::build_reporting(&corpus, &options, context)
}

/// [`Index::answer`].
pub fn answer(index: &Index, query: &Query, context: &Context) -> Result<Answer> {
    index.answer_reporting(query, context)
}

/// The `top` phrases of each of `documents`. Words are weighed by how rare they are in
/// `documents` and `background` together.
pub fn keyphrases(
    documents: &Corpus,
    background: Option<&Corpus>,
    language: &str,
    top: usize,
    context: &Context,
) -> Result<Vec<Vec<Keyword>>> {
    let request = KeywordsRequest {
        corpus: background.unwrap_or(documents).to_service(),
        selection: match background {
            Some(_) => Selection::Outside(Box::new(documents.to_service())),
            None => Selection::All,
        },
        wants_phrases: true,
        top,
        overrides: Overrides::with_language(Some(language.parse()?)),
    };
    let answers = request.run(context, |_, answers| answers.into_vec())?;
    Ok(answers.into_iter().map(|answer| answer.keywords).collect())
}
