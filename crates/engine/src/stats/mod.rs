//! A corpus's lengths: summaries, correlations, extremes and histograms.

mod histogram;
mod measures;
mod prose;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

pub use histogram::Bins;
pub use measures::Description;
pub use prose::Prose;
use scp_base::corpus::{Field, FieldSummary, Layout, LengthColumn, Record, Survey};
use serde::Serialize;

use crate::analysis::Language;

#[derive(Debug, Serialize)]
pub struct Stats {
    pub documents: usize,
    /// The field whose values the documents are grouped by, which is usually the label.
    pub by: String,
    /// The groups, in the order of [`Field::group`].
    pub labels: Vec<LabelCount>,
    pub columns: Vec<Column>,
    pub correlations: Correlations,
    /// The commonest first. This and the next are empty until [`Stats::with_prose`].
    pub languages: Vec<LanguageCount>,
    /// The words and the sentences of each document.
    pub counts: Vec<Column>,
    /// Empty until [`Stats::with_links`].
    pub most_linked: Vec<Linked>,
    /// Empty until [`Stats::with_fields`].
    pub fields: Vec<FieldSummary>,
    /// How many documents have the very text of an earlier one.
    pub exact_copies: usize,
}

#[derive(Debug, Serialize)]
pub struct Linked {
    pub id: String,
    pub title: Option<String>,
    /// How many documents link to it.
    pub count: usize,
}

#[derive(Debug, Serialize)]
pub struct LanguageCount {
    pub language: Language,
    pub count: usize,
}

#[derive(Debug, Serialize)]
pub struct LabelCount {
    pub label: String,
    pub count: usize,
    #[serde(skip)]
    pub rows: Vec<usize>,
}

#[derive(Debug, Serialize)]
pub struct Column {
    pub name: String,
    pub all: Description,
    /// In the order of [`Stats::labels`].
    pub by_label: Vec<Description>,
    /// The ids of the first documents with the least and the greatest value.
    pub min_id: String,
    pub max_id: String,
    /// The values, by document.
    #[serde(skip)]
    pub values: Vec<f64>,
}

/// Pearson's r for each pair of `names`; `None` where a column does not vary.
#[derive(Debug, Serialize)]
pub struct Correlations {
    pub names: Vec<String>,
    pub values: Vec<Vec<Option<f64>>>,
}

impl Stats {
    /// `records` must not be empty.
    pub fn new(layout: &Layout, records: &[Record], by: &Field) -> Self {
        let groups = by.group(records, layout);
        let label = |(label, rows): (String, Vec<_>)| LabelCount { label, count: rows.len(), rows };
        let labels: Vec<_> = groups.into_iter().map(label).collect();
        let column = |length: LengthColumn| {
            Column::new(
                &length.name,
                records.iter().map(|record| length.value(record)).collect(),
                records,
                &labels,
            )
        };
        let columns: Vec<_> = layout.length_columns().into_iter().map(column).collect();
        let correlations = correlations(layout, &columns, records);
        Self {
            documents: records.len(),
            by: by.name().into(),
            labels,
            columns,
            correlations,
            languages: Vec::new(),
            counts: Vec::new(),
            most_linked: Vec::new(),
            fields: Vec::new(),
            exact_copies: exact_copies(records),
        }
    }

    pub fn with_fields(self, survey: &Survey) -> Self {
        Self { fields: survey.summaries(), ..self }
    }

    /// A document that is linked to counts even if it is not among `records`.
    pub fn with_links(mut self, records: &[Record]) -> Self {
        const MAX_LINKED: usize = 10;
        let mut counts = BTreeMap::<&str, usize>::new();
        for target in records.iter().flat_map(|record| &record.links) {
            *counts.entry(target).or_default() += 1;
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let linked = |(id, count): (&str, usize)| {
            let title = records
                .iter()
                .find(|record| record.id == id)
                .and_then(|record| record.metadata.title.clone());
            Linked { id: id.into(), title, count }
        };
        self.most_linked = counts.into_iter().take(MAX_LINKED).map(linked).collect();
        self
    }

    pub fn with_prose(mut self, records: &[Record], prose: &[Prose]) -> Self {
        let mut languages = BTreeMap::new();
        for document in prose {
            *languages.entry(document.language).or_insert(0) += 1;
        }
        self.languages = languages
            .into_iter()
            .map(|(language, count)| LanguageCount { language, count })
            .collect();
        self.languages.sort_by_key(|language| Reverse(language.count));
        let column = |name, count: fn(&Prose) -> usize| {
            Column::new(
                name,
                prose.iter().map(|document| count(document) as f64).collect(),
                records,
                &self.labels,
            )
        };
        self.counts = vec![
            column("Words", |prose| prose.words),
            column("Sentences", |prose| prose.sentences),
        ];
        self
    }
}

impl Column {
    fn new(name: &str, values: Vec<f64>, records: &[Record], labels: &[LabelCount]) -> Self {
        let all = Description::new(values.clone());
        let id_with = |wanted| {
            records[values.iter().position(|&value| value == wanted).unwrap_or(0)].id.clone()
        };
        let describe_label = |label: &LabelCount| {
            Description::new(label.rows.iter().map(|&row| values[row]).collect())
        };
        let by_label = labels.iter().map(describe_label).collect();
        let min_id = id_with(all.min);
        let max_id = id_with(all.max);
        Self { name: name.into(), all, by_label, min_id, max_id, values }
    }
}

fn exact_copies(records: &[Record]) -> usize {
    let mut seen = HashSet::new();
    let with_text = records.iter().filter(|record| record.lengths.iter().any(|&length| length > 0));
    with_text.filter(|record| !seen.insert(record.checksum)).count()
}

fn correlations(layout: &Layout, columns: &[Column], records: &[Record]) -> Correlations {
    let known =
        |column: &Column| (column.name.clone(), column.values.iter().copied().map(Some).collect());
    let mut series: Vec<(String, Vec<Option<f64>>)> = columns.iter().map(known).collect();
    let on_scale = |record: &Record| {
        layout.profile.label_value(record.metadata.label.as_deref()?).map(f64::from)
    };
    if records.iter().any(|record| on_scale(record).is_some()) {
        series
            .push((layout.profile.label_scale_name.into(), records.iter().map(on_scale).collect()));
    }
    let values = series
        .iter()
        .map(|(_, a)| series.iter().map(|(_, b)| measures::pearson(a, b)).collect())
        .collect();
    Correlations { names: series.into_iter().map(|(name, _)| name).collect(), values }
}
