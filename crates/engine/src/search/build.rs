//! Builds an index from a corpus, of which only a few documents are in memory at a time.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Metadata, Record, Scan};
use scp_base::error::Result;

use super::details;
use super::index::{Contents, Index, StoredDocument};
use super::indexer::{Fields, IndexedDocument, Indexer};
use super::inverter::{self, Unsorted};
use super::spill::Spill;
use super::storage::Storage;
use super::word_list::WordList;
use crate::analysis::{Analyzer, Language};
use crate::tfidf::{Options, TermDictionary, sorted_union};

impl Index {
    pub fn build(
        corpus: DocumentStream,
        options: &Options,
        fingerprint: u128,
        context: &Context,
    ) -> Result<Self> {
        Self::build_with(corpus, options, fingerprint, context, &Spill::default())
    }

    fn build_with(
        corpus: DocumentStream,
        options: &Options,
        fingerprint: u128,
        context: &Context,
        spill: &Spill,
    ) -> Result<Self> {
        let mut options = options.adapted_to(corpus.excerpts());
        let settings = &mut options.analyzer;
        settings.has_subwords = settings.main_language().is_some() && settings.ngram_range.max == 1;
        let analyzer = Analyzer::new(&options.analyzer)?;
        let storage = Storage::temporary();
        let layout = corpus.layout().clone();
        let skipped = corpus.skipped();
        let Scan { records, states, results } =
            corpus.scan_documents(context, Indexer::default, |indexer, document| {
                read(indexer, &analyzer, &layout, document, &storage, spill)
            })?;
        context.begin("indexing", None);

        let languages =
            Vec::from_iter(results.iter().map(|(_, read)| read.language).collect::<BTreeSet<_>>());
        let mut documents = Vec::new();
        let mut texts = Vec::new();
        let mut indexed = Vec::new();
        let mut entries = Vec::new();
        for (record, (worker, read)) in records.into_iter().zip(results) {
            let url = record.address(layout.profile);
            let Record { id, metadata, .. } = record;
            let rating = metadata.rating.filter(|rating| !rating.is_nan());
            let metadata = Metadata { url, rating, ..metadata };
            let language = languages.partition_point(|&known| known < read.language) as u8;
            documents.push(StoredDocument { id, metadata, language, ..read.stored });
            texts.push(read.text);
            entries.push(read.details);
            indexed.push((worker, read.indexed));
        }
        let details = details::into_blocks(entries);
        let (vocabularies, words): (Vec<_>, Vec<_>) =
            states.into_par_iter().map(Indexer::finish).unzip();
        let (terms, renumbered) = sorted_union(&vocabularies);
        drop(vocabularies);

        context.check()?;
        let unsorted = Unsorted { spill, documents: indexed, renumbered, terms: terms.len() };
        let (segments, words) =
            rayon::join(|| unsorted.measure(), || WordList::encode(words, &unsorted.renumbered));
        let mut segments = segments?;
        let sum = |pick: fn(&(u32, u32)) -> u32| {
            let term_total = |term: usize| {
                segments.iter().map(|segment| u64::from(pick(&segment.frequencies[term]))).sum()
            };
            (0..unsorted.terms).map(term_total).collect::<Vec<u64>>()
        };
        let frequencies =
            sum(|counts| counts.0).into_iter().map(|frequency| frequency as u32).collect();
        let terms = TermDictionary::limited(
            &options,
            Arc::new(terms),
            documents.len(),
            frequencies,
            || sum(|counts| counts.1),
        )?;
        let idf: Vec<_> = (0..terms.len() as u32).map(|term| terms.idf(term)).collect();
        // Most counts are small, and a weight may take a logarithm.
        let small: Vec<_> = (0..64).map(|count| options.term_weight(count)).collect();
        let squares = unsorted.fill(&mut segments, |term, count| {
            let weight =
                small.get(count as usize).copied().unwrap_or_else(|| options.term_weight(count));
            (weight * idf[term]).powi(2)
        })?;
        for (document, square) in documents.iter_mut().zip(squares) {
            document.norm = square.sqrt();
        }
        let blocks = inverter::merge(&segments, &terms.frequencies, spill, &storage)?;
        let skipped = skipped.list();
        let profile = layout.profile;
        Self::new(
            Contents {
                fingerprint,
                skipped,
                profile,
                aliases: layout.aliases(),
                options,
                documents,
                languages,
                terms,
                blocks,
                words,
                details,
            },
            texts,
            storage,
        )
    }
}

/// What is kept of a document beside its record.
struct Read {
    stored: StoredDocument,
    language: Option<Language>,
    indexed: IndexedDocument,
    /// `None` if it is in the storage.
    text: Option<String>,
    details: Vec<u8>,
}

fn read(
    indexer: &mut Indexer,
    analyzer: &Analyzer,
    layout: &Layout,
    document: Document,
    storage: &Storage,
    spill: &Spill,
) -> Result<(Read, Record)> {
    let places = layout.places(&document);
    let Document { mut record, texts, .. } = document;
    let trailing_space = |text: &str| text.len() - text.trim_end().len();
    let last_word_end = texts.iter().map(|text| text.len() + 1).sum::<usize>()
        - 1
        - texts.last().map_or(0, |text| trailing_space(text));
    let is_field = layout.fields.iter().any(|name| name.eq_ignore_ascii_case("title"));
    let id = Some(record.id.as_str()).filter(|id| layout.profile.is_searchable_id(id));
    let title = if is_field { None } else { record.metadata.title.as_deref() };
    let heading: String = id.into_iter().chain(title).flat_map(|part| [part, "\n"]).collect();
    let (mut text, subject_length) = layout.joined_with_subject(texts);
    let is_reordered = subject_length < text.len();
    let subject_start = if is_reordered {
        last_word_end.saturating_sub(text[..subject_length].trim_end().len())
    } else {
        0
    };
    let details = details::encode(&mut record.metadata, places, subject_start);
    text.insert_str(0, &heading);
    let tags = record
        .metadata
        .tags
        .iter()
        .map(String::as_str)
        .filter(|tag| !layout.profile.is_hidden_tag(tag));
    let fields = Fields {
        heading: &heading,
        tags: tags.collect(),
        authors: &record.metadata.authors,
        body: &text[heading.len()..],
    };
    let language = analyzer.language_of(&text);
    let indexed = indexer.index(analyzer, language, &fields, spill)?;
    let (extent, text) = storage.store(text);
    let stored = StoredDocument {
        length: indexed.length,
        starts: indexed.starts,
        text: extent,
        body_start: heading.len(),
        subject_end: heading.len() + subject_length,
        ..StoredDocument::default()
    };
    Ok((Read { stored, language, indexed, text, details }, record))
}

#[cfg(test)]
mod tests {
    use scp_base::corpus::Document;

    use super::*;
    use crate::search::default_options;

    #[test]
    fn the_file_is_the_same_whatever_waited_on_disk() {
        let file = |held_bytes| {
            let document = |number: usize| {
                let text = format!("Der Kessel {number} steht auf dem Herd. ").repeat(number % 9);
                Document::new(Record { id: format!("d{number}"), ..Record::default() }, vec![text])
            };
            let corpus = DocumentStream::from_documents(
                Layout::single_text(),
                (0..3000).map(document).collect(),
            );
            let spill = Spill::holding(held_bytes);
            let mut bytes = Vec::new();
            let index =
                Index::build_with(corpus, &default_options(), 0, &Context::default(), &spill)
                    .unwrap();
            index.write(&mut bytes).unwrap();
            assert_eq!(spill.has_begun(), held_bytes < usize::MAX);
            bytes
        };
        assert!(file(usize::MAX) == file(999));
    }
}
