//! One self-contained HTML page about a corpus.

mod articles;
mod charts;
mod coverage;

use std::io::Write;
use std::path::Path;

use minijinja::Environment;
use minijinja::value::{Serde, Value};
use serde_json::json;

use crate::analysis::Analyzer;
use crate::classify::{Evaluation, is_class_name};
use crate::corpus::{Corpus, Layout, Skipped, rows_by_label};
use crate::crawl::State;
use crate::error::{Error, Result};
use crate::files::write_durably;
use crate::progress::Progress;
use crate::stats::{Stats, distinctive_terms};
use crate::tfidf::{CorpusCounts, Options};

const TERMS_PER_CLASS: usize = 14;
/// Charts and term lists are drawn for the largest classes only.
const MOST_CLASSES: usize = 24;

/// What is known beside the corpus itself.
pub struct Report<'a> {
    pub title: &'a str,
    pub options: &'a Options,
    pub crawl: &'a State,
    pub skipped: &'a [Skipped],
    pub evaluation: Option<&'a Evaluation>,
}

impl Report<'_> {
    pub fn write(&self, corpus: Corpus, path: &Path, progress: &dyn Progress) -> Result<()> {
        let counts = CorpusCounts::of(corpus, &Analyzer::new(&self.options.analyzer)?, progress)?;
        progress.begin("writing the report", None);
        let html = self.render(&counts)?;
        write_durably(path, |out| out.write_all(html.as_bytes()))
    }

    fn render(&self, counts: &CorpusCounts) -> Result<String> {
        let (records, is_wiki) = (&counts.records, counts.layout == Layout::Article);
        let stats = Stats::of(&counts.layout, records);
        let mut groups = rows_by_label(records);
        let mut sizes: Vec<_> = groups.iter().map(|(_, rows)| rows.len()).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        groups.retain(|(_, rows)| sizes.get(MOST_CLASSES).is_none_or(|&cut| rows.len() > cut));
        let rows: Vec<&[usize]> = groups.iter().map(|(_, rows)| &rows[..]).collect();
        let terms = distinctive_terms(&counts.fields, &rows, TERMS_PER_CLASS, |term| {
            !(is_wiki && is_class_name(term))
        });
        let classes = groups.iter().zip(terms).map(|((label, rows), terms)| {
            json!({"label": label, "count": rows.len(), "share": rows.len() as f64 / records.len() as f64, "bar": rows.len() as f64 / sizes[0] as f64, "terms": terms})
        });
        let context = json!({
            "title": self.title,
            "is_wiki": is_wiki,
            "documents": records.len(),
            "class_count": sizes.len(),
            "classes": classes.collect::<Vec<_>>(),
            "lengths": stats.columns.iter().map(|column| charts::lengths(column, &groups)).collect::<Vec<_>>(),
            "correlations": stats.correlations,
            "evaluation": self.evaluation,
            "coverage": coverage::by_series(records, self.skipped, self.crawl),
            "skipped": self.skipped,
            "reasons": Skipped::by_reason(self.skipped),
            "articles": articles::as_script_data(counts, self.options, groups.iter().map(|(label, _)| *label))?,
            "style": include_str!("report.css"),
            "script": include_str!("report.js"),
        });
        let mut templates = Environment::new();
        templates.add_filter("fixed", |value: f64, decimals: usize| format!("{value:.decimals$}"));
        templates.add_filter("percent", |share: f64| format!("{:.1}%", 100.0 * share));
        templates.add_filter("grouped", charts::grouped);
        // The name's ending turns escaping on for every value.
        let html = templates.render_named_str(
            "report.html",
            include_str!("report.html"),
            Value::from(Serde(&context)),
        );
        html.map_err(|cause| Error::data(format!("cannot make the report: {cause}")))
    }
}
