//! A trained model: its predictions, and the words behind them.

use std::collections::BTreeMap;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, DocumentStream, Layout, Mask, Record, fingerprint, split_list};
use scp_base::error::Result;

use super::calibration::softmax;
use super::evaluation::Evaluation;
use super::targets::Target;
use super::weights::Weights;
use crate::analysis::Spellings;
use crate::tfidf::{Featurizer, Keyword, Row, Rows, Speller, top_k};

const EVIDENCE_TERMS: usize = 8;
/// A term has a column in several views, so this many times more columns are looked at than terms shown.
const COLUMNS_PER_TERM: usize = 20;

pub struct Model {
    pub target: Target,
    pub classes: Vec<String>,
    /// How many documents it was fitted on.
    pub documents: usize,
    /// How many of those repeat an earlier one.
    pub duplicates: usize,
    /// The fingerprints of the corpora that it was trained and tested on. Version 1 has none.
    pub corpora: Vec<u64>,
    /// That of the training run, where it had one.
    pub evaluation: Option<Evaluation>,
    /// Its last column is the constant for the intercept.
    pub featurizer: Featurizer,
    pub weights: Weights,
    /// Those of the training corpus. They are not saved.
    pub spellings: Spellings,
}

/// One label or tag that a document may have.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// The label or the tag.
    pub name: String,
    /// A label's probability. For a tag, a score from 0 to 1 at which 0.5 is the model's "yes".
    pub score: f64,
    /// The terms that count most for it. Of the labels, only the best has them.
    pub evidence: Vec<Keyword>,
    /// False for all predictions of a text that gives the model nothing to go by, because it is
    /// empty, nonsense or in another language. The scores then only say what was common in training.
    pub has_evidence: bool,
    /// Whether the document has this tag or label already.
    pub is_present: bool,
}

impl Model {
    /// Whether what a file held can be used without going out of bounds.
    pub fn is_consistent(&self) -> bool {
        let mut scores = self.evaluation.iter().flat_map(|evaluation| &evaluation.labels);
        self.featurizer.is_consistent()
            && !self.featurizer.scalers.is_empty()
            && self.weights.has_shape(self.featurizer.width(), self.classes.len())
            && scores.all(|scores| {
                scores.confusion.cells().all(|(a, b, _)| a.max(b) < scores.classes.len())
            })
    }

    pub fn layout(&self) -> &Layout {
        &self.featurizer.layout
    }

    /// Whether it was trained or tested on these documents.
    pub fn is_of_corpus(&self, layout: &Layout, records: &[Record]) -> bool {
        if !self.corpora.is_empty() {
            return self.corpora.contains(&fingerprint(records));
        }
        let labels = layout.rows_by_label(records);
        self.layout().fields == layout.fields
            && labels.len() == self.classes.len()
            && labels.iter().all(|(label, _)| self.classes.iter().any(|class| class == label))
            && labels.iter().map(|(_, rows)| rows.len()).sum::<usize>() == self.documents
    }

    pub fn features(&self) -> usize {
        self.featurizer.width() - 1
    }

    /// All labels of each document, or its `top` tags; the best first.
    pub fn predict(&self, documents: Vec<Document>, top: usize) -> Result<Vec<Vec<Prediction>>> {
        if documents.is_empty() {
            return Ok(Vec::new());
        }
        let speller = Speller::new(&self.featurizer.spec)?;
        let texts: Vec<_> = documents.iter().map(|document| document.texts.join("\n")).collect();
        let counts = self.featurizer.spec.count(
            DocumentStream::from_documents(self.layout().clone(), documents),
            &Context::default(),
        )?;
        let rows = self.featurizer.transform(&counts);
        let (top, explained) =
            if self.target == Target::Label { (usize::MAX, 1) } else { (top, top) };
        let predict = |at: usize| {
            let row = rows.row(at);
            let is_piece = speller.piece_test(&texts[at]);
            let own = self.own_answers(&counts.records[at]);
            let prediction = |(rank, (class, score)): (usize, (usize, f64))| {
                let contributions = row
                    .iter()
                    .map(|(column, value)| (column, value * self.weights.get(column, class)));
                let evidence = if rank < explained {
                    self.top_terms(contributions, EVIDENCE_TERMS, &is_piece)
                } else {
                    Vec::new()
                };
                let name = self.classes[class].clone();
                let is_present = own.contains(&name.to_lowercase());
                Prediction { name, score, evidence, has_evidence: true, is_present }
            };
            let mut predictions: Vec<_> =
                self.rank(&row, top).into_iter().enumerate().map(prediction).collect();
            let is_supported = predictions.iter().any(|prediction| !prediction.evidence.is_empty())
                || self.knows_number(&row);
            if !is_supported
                || self.is_foreign(&counts, at, &row, || speller.language_of(&texts[at]))
            {
                predictions.iter_mut().for_each(|prediction| prediction.has_evidence = false);
            }
            if speller.changes_terms() {
                speller.spell(
                    &texts[at],
                    predictions
                        .iter_mut()
                        .flat_map(|prediction| &mut prediction.evidence)
                        .map(|evidence| &mut evidence.term),
                )?;
            }
            Ok(predictions)
        };
        (0..counts.records.len()).into_par_iter().map(predict).collect()
    }

    /// The label or the tags that `record` has, in lower case. Without tags, the items of its label
    /// stand for them, as in training.
    fn own_answers(&self, record: &Record) -> Vec<String> {
        let answers = match self.target {
            Target::Label => record.metadata.label.iter().cloned().collect(),
            Target::Tags if record.metadata.tags.is_empty() => {
                record.metadata.label.as_deref().map(split_list).unwrap_or_default()
            }
            Target::Tags => record.metadata.tags.clone(),
        };
        answers.iter().map(|answer| answer.to_lowercase()).collect()
    }

    /// The `top` classes for an input row, each with its [`Prediction::score`].
    pub(super) fn rank(&self, row: &Row, top: usize) -> Vec<(usize, f64)> {
        let mut scores = self.weights.scores(row);
        match self.target {
            Target::Label => softmax(&mut scores),
            // Under the squared hinge loss, (1 + score) / 2 estimates the probability. This curve
            // has the same slope at zero, and never makes a tie at either end.
            Target::Tags => {
                for score in &mut scores {
                    *score = 1.0 / (1.0 + (-2.0 * *score).exp());
                }
            }
        }
        top_k(scores.into_iter().enumerate(), top)
    }

    /// The terms that count most for each class.
    pub fn strongest_terms(&self, top: usize) -> Vec<Vec<Keyword>> {
        let is_piece = |term: &str| self.spellings.has_piece(term);
        let class_terms = |class| self.top_terms(self.weights.for_class(class), top, is_piece);
        let mut terms: Vec<_> = (0..self.classes.len()).into_par_iter().map(class_terms).collect();
        self.spellings.spell(terms.iter_mut().flatten().map(|keyword| &mut keyword.term));
        terms
    }

    /// Adds up a term's columns, and leaves out terms that are nothing but grammar, or hold a masked
    /// number or a piece of a contraction.
    fn top_terms(
        &self,
        contributions: impl Iterator<Item = (u32, f64)>,
        top: usize,
        is_piece: impl Fn(&str) -> bool,
    ) -> Vec<Keyword> {
        let has_content = |term: &str| {
            !term.split(' ').any(|word| word == Mask::NUMBER)
                && term.split(' ').any(|word| self.is_content_word(word))
        };
        let mut totals = BTreeMap::new();
        for (column, contribution) in top_k(
            contributions.filter(|&(_, contribution)| contribution > 0.0),
            top * COLUMNS_PER_TERM,
        ) {
            if let Some((_, term)) = self.featurizer.term(column)
                && has_content(term)
            {
                *totals.entry(term).or_insert(0.0) += contribution;
            }
        }
        top_k(totals, usize::MAX)
            .into_iter()
            .filter(|(term, _)| !is_piece(term))
            .take(top)
            .map(|(term, score)| Keyword { term: term.into(), score })
            .collect()
    }
}
