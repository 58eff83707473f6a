//! The terms that topics are made of: the stems that some documents share, but not nearly all.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;
use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Layout, Record};
use scp_base::error::{Error, Result};

use super::sparse::Sparse;
use crate::analysis::{Analyzer, Language, Readings, Spellings, Terms, without_contractions};
use crate::keywords::clean_words;
use crate::tfidf::{CorpusCounts, Options, TermFrequency, top_k};

/// Only the commonest are kept, so that time and memory grow with the documents alone.
const MAX_TERMS: usize = 60_000;
/// Cleaning leaves this header of a mail.
const SUBJECT: &str = "Subject:";

pub struct TopicTerms {
    pub(super) layout: Layout,
    pub(super) analyzer: Analyzer,
    /// By document, the sublinear frequency of each of the `terms`.
    pub(super) matrix: Sparse,
    pub(super) terms: Terms,
    pub(super) spellings: Spellings,
}

impl TopicTerms {
    /// `options` must make single words.
    pub fn count(
        options: &Options,
        corpus: DocumentStream,
        context: &Context,
    ) -> Result<(Self, Vec<Record>)> {
        let analyzer = Analyzer::new(&options.adapted_to(corpus.excerpts()).analyzer)?;
        if analyzer.options().main_language() == Some(Language::ENGLISH) {
            Readings::preload();
        }
        let layout = corpus.layout().clone();
        let name = corpus.name().to_owned();
        let view = |texts| {
            let prose = Self::prose(&layout, texts);
            vec![if let Cow::Owned(changed) = without_contractions(&prose) {
                changed
            } else {
                prose
            }]
        };
        let CorpusCounts { records, fields, spellings, .. } =
            CorpusCounts::count_views(corpus, std::slice::from_ref(&analyzer), context, view)?;
        let counts = &fields[0];
        let frequencies = counts.document_frequencies(&(0..records.len()).collect::<Vec<_>>());
        let prefix = layout.profile.designation_word();
        let is_useful = |&(term, frequency): &(u32, u32)| {
            let term = counts.terms.get(term);
            frequency > 1
                && term.contains(char::is_alphabetic)
                && term.len() > 1
                && Some(term) != prefix
        };
        let useful = (0..).zip(frequencies).filter(is_useful);
        let mut kept =
            top_k(useful.map(|(term, frequency)| (term, f64::from(frequency))), MAX_TERMS);
        if kept.is_empty() {
            return Err(Error::data(format!(
                "no two documents of {name} share a word that is no stop word, so it has no topics"
            ))
            .with_hint("`scp keywords` tells what single documents are about"));
        }
        kept.sort_unstable_by_key(|&(term, _)| term);
        let mut columns = vec![None; counts.terms.len()];
        for (column, &(term, _)) in (0..).zip(&kept) {
            columns[term as usize] = Some(column);
        }
        let rows = counts.rows.iter().map(|row| {
            row.iter().filter_map(|entry| {
                Some((
                    columns[entry.term as usize]?,
                    TermFrequency::Sublinear.weight(entry.count, 1.0) as f32,
                ))
            })
        });
        let matrix = Sparse::from_rows(kept.len(), rows);
        let terms = kept.iter().map(|&(term, _)| counts.terms.get(term)).collect();
        Ok((Self { layout, analyzer, matrix, terms, spellings }, records))
    }

    pub(super) fn is_english(&self) -> bool {
        self.analyzer.options().main_language() == Some(Language::ENGLISH)
    }

    /// What a document says about its subject, without mail headers, addresses, codes and tags.
    pub fn prose(layout: &Layout, texts: Vec<String>) -> String {
        static HTML: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"</?[A-Za-z][^<>@]*>|&[a-z]{2,6};").unwrap());
        let text = layout.subject(texts);
        // A mail may have the source of a page, where prose may have `vector<int>`.
        let is_html = text
            .match_indices('<')
            .any(|(at, _)| ["</", "<br>", "<BR>"].iter().any(|sign| text[at..].starts_with(sign)));
        let mut prose =
            if is_html { clean_words(&HTML.replace_all(&text, " ")) } else { clean_words(&text) };
        if prose.starts_with(SUBJECT) {
            prose.drain(..SUBJECT.len());
        }
        prose
    }
}
