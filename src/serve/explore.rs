//! The routes of the Explore page. Each gives its answer as JSON, as a CSV table or as an SVG chart.

use std::sync::{Arc, Mutex};

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use scp_base::context::Context;
use scp_base::corpus::Field;
use scp_base::error::{Error, IoContext, Result};
use scp_base::files::CsvWriter;
use scp_engine::analysis::LanguageChoice;
use scp_service::chart::{Canvas, Chart, Link};
use scp_service::collection::Collection;
use scp_service::explore::Tabular;
use scp_service::explore::compare::{self, CompareRequest};
use scp_service::explore::concordance::{self, ConcordanceRequest, Order};
use scp_service::explore::duplicates::{DEFAULT_THRESHOLD, DuplicatesRequest};
use scp_service::explore::terms::{self, TermsRequest};
use scp_service::explore::topics::{Method, Topics, TopicsRequest};
use scp_service::{Corpus, Overrides};
use serde_json::{Value, json};

use super::error::JSON;
use super::jobs::Job;
use super::params::Pairs;

const SHOWN_DOCUMENTS: usize = 20;
const SHOWN_LINES: usize = 100;
const CHART_WIDTHS: std::ops::RangeInclusive<usize> = 240..=2000;

/// The parameters of all views, beside the filters.
const NAMES: &str = "view job format chart_width top q regex width sort term near by a b ngram_range topics topic colour threshold";

pub type View = fn(&Question<'_>) -> Result<Response>;

/// Each is at `/api/` and its name.
pub const VIEWS: [(&str, View); 6] = [
    ("concordance", concordance),
    ("terms", terms),
    ("compare", compare),
    ("topics", topics),
    ("map", map),
    ("duplicates", duplicates),
];

/// The last topics that were found, with their filter and number. Most views of them need no more.
#[derive(Default)]
pub struct LastTopics(Mutex<Option<(TopicsKey, Arc<Topics>)>>);

type TopicsKey = (Vec<(String, String)>, Option<usize>);

pub struct Question<'a> {
    pub name: &'static str,
    pub pairs: &'a Pairs,
    pub collection: &'a Collection,
    pub last_topics: &'a LastTopics,
    pub job: &'a Job,
    pub context: &'a Context,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Csv,
    Svg,
}

fn concordance(question: &Question<'_>) -> Result<Response> {
    let pairs = question.pairs;
    let is_download = question.format()? == Format::Csv;
    let request = ConcordanceRequest {
        corpus: question.corpus()?,
        query: pairs.get("q").unwrap_or_default().into(),
        is_regex: pairs.switch("regex")?,
        width: pairs.number("width", 0..=1000)?.unwrap_or(concordance::DEFAULT_WIDTH),
        order: pairs.choice("sort", Order::NAMES)?.unwrap_or(Order::Document),
        top: pairs.top()?.or((!is_download).then_some(SHOWN_LINES)),
    };
    let answer = request.run(question.context)?;
    question.reply(&answer, None, json!({"rows": answer.lines, "totals": answer.totals}))
}

fn terms(question: &Question<'_>) -> Result<Response> {
    let pairs = question.pairs;
    let request = TermsRequest {
        corpus: question.corpus()?,
        terms: pairs.all("term").map(String::from).collect(),
        by: pairs.get("by").map(Field::new),
        near: pairs.get("near").map(String::from),
        top: pairs.top()?.unwrap_or(terms::DEFAULT_TOP),
        overrides: question.overrides()?,
    };
    let answer = request.run(question.context)?;
    question.reply(&answer, answer.chart().ok(), json!({"rows": answer.rows}))
}

fn compare(question: &Question<'_>) -> Result<Response> {
    let pairs = question.pairs;
    let request = CompareRequest {
        corpus: question.corpus()?,
        by: Field::new(pairs.get("by").unwrap_or("label")),
        values: ["a", "b"]
            .into_iter()
            .filter_map(|name| pairs.get(name))
            .map(String::from)
            .collect(),
        top: pairs.top()?.unwrap_or(compare::DEFAULT_TOP),
        overrides: question.overrides()?,
    };
    let answer = request.run(question.context)?;
    question.reply(
        &answer,
        Some(answer.chart()),
        json!({"rows": answer.rows, "sides": answer.sides}),
    )
}

fn topics(question: &Question<'_>) -> Result<Response> {
    let Question { pairs, context, .. } = question;
    let topics = question.topics()?;
    let table = topics.table(pairs.get("by").map(Field::new).as_ref(), context)?;
    let previews = match pairs.number("topic", 1..=topics.rows.len())? {
        Some(topic) => {
            json!({topic.to_string(): topics.previews(topic, pairs.top()?.unwrap_or(SHOWN_DOCUMENTS), &question.corpus()?, context)?})
        }
        None => table.rows.iter().map(|row| (row.topic.to_string(), json!(row.previews))).collect(),
    };
    question.reply(&table, table.chart(), json!({"rows": table.rows, "previews": previews}))
}

fn map(question: &Question<'_>) -> Result<Response> {
    let topics = question.topics()?;
    let (table, chart) =
        topics.map(question.pairs.get("colour").map(Field::new).as_ref(), question.context)?;
    question.reply(&table, Some(chart), json!({}))
}

fn duplicates(question: &Question<'_>) -> Result<Response> {
    let pairs = question.pairs;
    let request = DuplicatesRequest {
        corpus: question.corpus()?,
        threshold: pairs.parsed("threshold", "a number")?.unwrap_or(DEFAULT_THRESHOLD),
        language: question.collection.overrides().language.unwrap_or(LanguageChoice::Auto),
        output: None,
        previewed: pairs.top()?.unwrap_or(SHOWN_DOCUMENTS),
    };
    let answer = request.run(question.context)?;
    let totals = json!({"copies": answer.copies(), "groups": answer.groups.len(), "documents": answer.documents});
    let rows = &answer.groups[..answer.groups.len().min(request.previewed)];
    question.reply(
        &answer,
        None,
        json!({"rows": rows, "totals": totals, "side_by_side": answer.side_by_side()}),
    )
}

impl Question<'_> {
    fn format(&self) -> Result<Format> {
        let formats = [("json", Format::Json), ("csv", Format::Csv), ("svg", Format::Svg)];
        Ok(self.pairs.choice("format", &formats)?.unwrap_or(Format::Json))
    }

    fn corpus(&self) -> Result<Corpus> {
        self.collection.corpus(&self.pairs.filter()?, self.context)
    }

    fn overrides(&self) -> Result<Overrides> {
        let ngram_range = self.pairs.parsed("ngram_range", "two whole numbers, such as 1,2")?;
        Ok(Overrides { ngram_range, ..self.collection.overrides().clone() })
    }

    fn topics(&self) -> Result<Arc<Topics>> {
        let key = (
            self.pairs.filter_pairs().cloned().collect(),
            self.pairs.parsed("topics", "a whole number")?,
        );
        let last = || self.last_topics.0.lock().unwrap();
        if let Some((_, topics)) = last().as_ref().filter(|(known, _)| *known == key) {
            return Ok(Arc::clone(topics));
        }
        let request = TopicsRequest {
            corpus: self.corpus()?,
            count: key.1,
            method: Method::Words,
            encoder: None,
            output: None,
            overrides: self.collection.overrides().clone(),
        };
        let topics = Arc::new(request.run(self.context)?);
        *last() = Some((key, Arc::clone(&topics)));
        Ok(topics)
    }

    fn reply(
        &self,
        table: &impl Tabular,
        chart: Option<Chart>,
        mut fields: Value,
    ) -> Result<Response> {
        let download = |content_type: &str, ending: &str, body: Vec<u8>| {
            let disposition = format!("attachment; filename=\"{}.{ending}\"", self.name);
            ([(CONTENT_TYPE, content_type.to_owned()), (CONTENT_DISPOSITION, disposition)], body)
                .into_response()
        };
        match (self.format()?, chart) {
            (Format::Csv, _) => {
                let mut body = Vec::new();
                let mut csv = CsvWriter::new(&mut body);
                table
                    .csv()
                    .try_for_each(|row| csv.row(row))
                    .and_then(|()| csv.finish())
                    .writing("the table".as_ref())?;
                Ok(download("text/csv; charset=utf-8", "csv", body))
            }
            (Format::Svg, Some(chart)) => {
                Ok(download("image/svg+xml", "svg", chart.to_svg().into_bytes()))
            }
            (Format::Svg, None) => Err(Error::usage("this answer has no chart")),
            (Format::Json, chart) => {
                if let (Some(chart), Some(width)) =
                    (chart, self.pairs.number("chart_width", CHART_WIDTHS)?)
                {
                    let drawing = chart.draw(&Canvas {
                        width: width as f64,
                        address: &|link| Some(self.address(link)),
                    });
                    fields["chart"] = json!({"title": chart.title, "subtitle": chart.subtitle, "drawing": drawing});
                }
                fields["notes"] = self
                    .job
                    .notes()
                    .into_iter()
                    .chain(self.pairs.notes_on_unknown(NAMES))
                    .collect();
                Ok(([(CONTENT_TYPE, JSON)], fields.to_string()).into_response())
            }
        }
    }

    /// Where the page shows what a part of a chart stands for, with this question's filter.
    fn address(&self, link: &Link) -> String {
        let mut query = url::form_urlencoded::Serializer::new(String::new());
        match link {
            Link::Document(id) => return format!("/?{}", query.append_pair("id", id).finish()),
            Link::Term { term, group } => {
                query.extend_pairs([("view", "concordance"), ("q", term)]);
                let by = self.pairs.get("by").unwrap_or("label");
                query.extend_pairs(group.iter().map(|group| ("where", format!("{by}={group}"))));
            }
            Link::Topic(number) => {
                query.extend_pairs([("view", "topics"), ("topic", &number.to_string())]);
                query.extend_pairs(self.pairs.get("topics").map(|count| ("topics", count)));
            }
        }
        query.extend_pairs(self.pairs.filter_pairs());
        format!("/?{}", query.finish())
    }
}
