//! Fills the report's template.

use std::io::Write;
use std::path::Path;

use minijinja::Environment;
use minijinja::value::{Serde, Value};
use scp_base::context::Context;
use scp_base::corpus::{Field, Layout, Record};
use scp_base::error::{Error, Result};
use scp_base::files::{Destination, first_bytes, is_unedited_report, report_seal};
use scp_engine::classify::Evaluation;
use scp_engine::stats::Stats;
use scp_wiki::crawl::State;
use scp_wiki::dataset::Skipped;
use scp_wiki::is_articles;
use serde_json::json;

use super::{articles, charts, coverage};
use crate::chart::{grouped, keep_largest};

const MAX_REPORT_BYTES: usize = 256 << 20;
/// Charts and term lists are drawn for the largest classes only.
const MAX_CLASSES: usize = 24;

pub struct Page<'a> {
    /// The corpus's file or folder.
    pub name: &'a str,
    pub layout: &'a Layout,
    pub records: &'a [Record],
    /// Its topics, contrasts and copies.
    pub content: serde_json::Value,
    /// The keyphrases of each document.
    pub phrases: &'a [String],
    pub crawl: &'a State,
    pub skipped: &'a [Skipped],
    /// A model's evaluation, and whether it is of this corpus.
    pub evaluation: Option<(&'a Evaluation, bool)>,
}

impl Page<'_> {
    /// Fails if `path` holds anything but a report.
    pub fn claim(path: &Path) -> Result<Destination> {
        Destination::claim(path, "report", |path| {
            is_unedited_report(&first_bytes(path, MAX_REPORT_BYTES))
        })
    }

    pub fn write(&self, file: &Destination, context: &Context) -> Result<()> {
        context.begin("writing the report", None);
        let html = self.render()?;
        let seal = report_seal(html.as_bytes());
        // The work takes long enough for somebody to edit the earlier report.
        Self::claim(file.path())?.write_durably(|out| write!(out, "{html}{seal}"))
    }

    fn render(&self) -> Result<String> {
        let Self { layout, records, .. } = *self;
        let is_wiki = is_articles(layout);
        let stats = Stats::new(layout, records, &Field::new("label"));
        let groups = classes(layout, records);
        let largest = groups.iter().map(|(_, rows)| rows.len()).max().unwrap_or(1);
        let classes = groups.iter().map(|(label, rows)| {
            json!({"label": label, "count": rows.len(), "share": rows.len() as f64 / records.len() as f64, "bar": rows.len() as f64 / largest as f64})
        });
        let is_from_wiki = scp_wiki::is_from_wiki(layout, records.iter());
        let title = if is_wiki && is_from_wiki {
            "SCP corpus report".into()
        } else {
            format!("Report on {}", self.name)
        };
        let context = json!({
            "title": title,
            "is_from_wiki": is_from_wiki,
            "is_wiki": is_wiki,
            "documents": records.len(),
            "class_count": stats.labels.len(),
            "content": self.content,
            "classes": classes.collect::<Vec<_>>(),
            "lengths": stats.columns.iter().filter(|column| column.values.iter().any(|&value| value > 0.0)).map(|column| charts::lengths(column, &groups)).collect::<Vec<_>>(),
            "tags": charts::commonest(records.iter().flat_map(|record| &record.metadata.tags).filter(|tag| layout.profile.is_content_tag(tag))),
            "authors": charts::commonest(records.iter().flat_map(|record| &record.metadata.authors)),
            "has_titles": records.iter().any(|record| record.metadata.title.is_some()),
            "has_ratings": records.iter().any(|record| record.metadata.rating.is_some()),
            "correlations": stats.correlations,
            "model": self.evaluation.and_then(|(evaluation, is_of_corpus)| model(evaluation, is_of_corpus)),
            "coverage": coverage::by_series(records, self.skipped, self.crawl),
            "skipped": self.skipped,
            "reasons": Skipped::by_reason(self.skipped),
            "articles": articles::as_script_data(layout, records, self.phrases, groups.iter().map(|(label, _)| *label)),
            "style": include_str!("report.css"),
            "script": include_str!("report.js"),
        });
        let mut templates = Environment::new();
        templates.add_filter("fixed", |value: f64, decimals: usize| format!("{value:.decimals$}"));
        templates.add_filter("percent", |share: f64| format!("{:.1}%", 100.0 * share));
        templates.add_filter("grouped", grouped);
        // The name's ending turns escaping on for every value.
        let html = templates.render_named_str(
            "report.html",
            include_str!("report.html"),
            Value::from(Serde(&context)),
        );
        html.map_err(|cause| Error::data(format!("cannot make the report: {cause}")))
    }
}

/// The labels that are shown, with their rows.
pub fn classes<'a>(layout: &Layout, records: &'a [Record]) -> Vec<(&'a str, Vec<usize>)> {
    let mut groups = layout.rows_by_label(records);
    keep_largest(&mut groups, MAX_CLASSES, |(_, rows)| rows.len());
    groups
}

fn model(evaluation: &Evaluation, is_of_corpus: bool) -> Option<serde_json::Value> {
    let scores = evaluation.labels.as_ref()?;
    let classes = &scores.classes;
    let mistakes = scores.confusion.commonest_mistakes(MAX_CLASSES).into_iter();
    let mistakes = mistakes.map(|(truth, predicted, count)| {
        json!([classes[truth].label, classes[predicted].label, count])
    });
    Some(json!({
        "is_of_corpus": is_of_corpus,
        "tested": evaluation.tested,
        "method": evaluation.method,
        "untested": evaluation.untested,
        "accuracy": scores.accuracy,
        "baseline_accuracy": scores.baseline_accuracy,
        "classes": classes,
        "confusion": (classes.len() <= MAX_CLASSES).then(|| scores.confusion.dense(classes.len())),
        "mistakes": mistakes.collect::<Vec<_>>(),
    }))
}
