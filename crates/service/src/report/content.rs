//! What the corpus is about: the answers and the charts of `topics`, `terms`, `compare` and `duplicates`.

use std::collections::{BTreeMap, HashMap};

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Field, Record, same_name};
use scp_base::error::{Error, ErrorKind, Result};
use scp_engine::analysis::LanguageChoice;
use scp_engine::explore::Matcher;
use serde_json::{Value, json};
use url::form_urlencoded::byte_serialize;

use super::articles::{link, script_data};
use super::pages::Pages;
use crate::Overrides;
use crate::chart::{Canvas, Chart, Link};
use crate::explore::compare::{self, CompareRequest, Comparison};
use crate::explore::concordance::{DEFAULT_WIDTH, Line, lines_in};
use crate::explore::duplicates::{DEFAULT_THRESHOLD, DuplicatesRequest};
use crate::explore::terms::TermsRequest;
use crate::explore::topics::{Method, TopicRow, Topics, TopicsRequest};

/// Each chart is drawn for a desk and for a phone, and the style sheet shows one.
const WIDTHS: [f64; 2] = [1000.0, 340.0];
/// The first of these that has enough values is the time of the trends.
const TIMES: [&str; 3] = ["series", "year", "month"];
const TREND_TERMS: usize = 5;
const COPY_GROUPS: usize = 6;
const CONTEXTS_PER_TERM: usize = 5;

/// A part that the corpus cannot give is null. `classes` are the labels to describe.
pub(super) fn describe(
    pages: &Pages,
    classes: &[(&str, Vec<usize>)],
    overrides: &Overrides,
    context: &Context,
) -> Result<Value> {
    let context = &context.quiet();
    let sample = pages.sample(context)?;
    let pages = sample.as_ref().unwrap_or(pages);
    let records = &pages.records;
    let by_id: HashMap<_, _> = records.iter().map(|record| (&*record.id, record)).collect();
    let picture = |chart: Chart| draw(&chart, pages, &by_id);
    let comparison = optional(compare(pages, classes, overrides, context))?;
    let request = TopicsRequest {
        corpus: pages.corpus.clone(),
        count: None,
        method: Method::Words,
        encoder: None,
        output: None,
        overrides: overrides.clone(),
    };
    let topics = optional(request.run(context))?.filter(|topics| topics.rows.len() > 1);
    let mut content = json!({
        "documents": records.len(),
        "is_sample": pages.is_sample,
        "contrast": comparison.as_ref().map(|comparison| picture(comparison.chart())),
        "contexts": script_data(&json!(contexts(pages, comparison.as_ref(), topics.as_ref())?)),
    });
    if let Some(topics) = &topics {
        let row = |row: &TopicRow| {
            let terms: Vec<_> =
                row.terms.iter().map(|term| json!([term, fragment("term", term)])).collect();
            let examples = row
                .previews
                .iter()
                .map(|preview| json!([preview, address(&preview.id, pages, &by_id)]));
            json!({"topic": row.topic, "name": row.name, "size": row.size, "terms": terms, "examples": examples.collect::<Vec<_>>()})
        };
        content["topics"] = topics.rows.iter().map(row).collect();
        content["map"] = picture(topics.map(None, context)?.1);
        let is_time =
            |field: &Field| (3..=120).contains(&field.group(records, &pages.layout).len());
        if let Some(time) = TIMES.map(Field::new).into_iter().find(is_time) {
            content["shares"] = json!(topics.table(Some(&time), context)?.chart().map(picture));
            content["trend"] = picture(trend(pages, topics, time, overrides, context)?);
        }
    }
    // A sample has few of the pairs, so it would hide most copies.
    if pages.is_sample {
        return Ok(content);
    }
    let language = overrides.language.unwrap_or(LanguageChoice::Auto);
    let request = DuplicatesRequest {
        corpus: pages.corpus.clone(),
        threshold: DEFAULT_THRESHOLD,
        language,
        output: None,
        previewed: COPY_GROUPS,
    };
    let duplicates = request.run(context)?;
    content["copies"] = json!({"count": duplicates.copies(), "group_count": duplicates.groups.len(), "groups": duplicates.side_by_side()});
    Ok(content)
}

fn optional<T>(answer: Result<T>) -> Result<Option<T>> {
    match answer {
        Err(error) if error.kind() == ErrorKind::Data => Ok(None),
        answer => answer.map(Some),
    }
}

fn compare(
    pages: &Pages,
    classes: &[(&str, Vec<usize>)],
    overrides: &Overrides,
    context: &Context,
) -> Result<Comparison> {
    if classes.is_empty() {
        return Err(Error::data("no document has a label"));
    }
    let request = CompareRequest {
        corpus: pages.corpus.clone(),
        by: Field::new("label"),
        values: Vec::new(),
        top: compare::DEFAULT_TOP,
        overrides: overrides.clone(),
    };
    let mut comparison = request.run(context)?;
    let is_shown = |group: &str| classes.iter().any(|(label, _)| same_name(label, group));
    comparison.sides.retain(|side| is_shown(&side.group));
    comparison.rows.retain(|row| is_shown(&row.group));
    Ok(comparison)
}

/// Follows the first term of each of the largest topics.
fn trend(
    pages: &Pages,
    topics: &Topics,
    time: Field,
    overrides: &Overrides,
    context: &Context,
) -> Result<Chart> {
    let mut terms = Vec::new();
    for row in topics.rows.iter().take(TREND_TERMS) {
        terms.extend(row.terms.iter().find(|term| !terms.contains(*term)).cloned());
    }
    let request = TermsRequest {
        corpus: pages.corpus.clone(),
        terms,
        by: Some(time),
        near: None,
        top: TREND_TERMS,
        overrides: overrides.clone(),
    };
    request.run(context)?.chart()
}

/// For each term that is shown, a line from each of a few documents of its class or its topic.
fn contexts(
    pages: &Pages,
    comparison: Option<&Comparison>,
    topics: Option<&Topics>,
) -> Result<BTreeMap<String, Vec<Line>>> {
    let classes = Field::new("label").group(&pages.records, &pages.layout);
    let mut wanted = BTreeMap::new();
    for row in comparison.iter().flat_map(|comparison| &comparison.rows) {
        let class = classes.iter().find(|(label, _)| same_name(label, &row.group));
        wanted.entry(&row.term).or_insert(class.map_or(&[][..], |(_, rows)| rows));
    }
    let mut members = Vec::new();
    for (topics, row) in
        topics.iter().flat_map(|topics| topics.rows.iter().map(move |row| (topics, row)))
    {
        let mut rows = topics.members(row.topic).to_vec();
        rows.sort_unstable();
        members.push((&row.terms, rows));
    }
    for (terms, rows) in &members {
        terms.iter().for_each(|term| _ = wanted.entry(term).or_insert(rows));
    }
    let find = |(term, rows): (&String, &[usize])| {
        let matcher = Matcher::words(term)?;
        let first_line = |&row: &usize| {
            lines_in(&pages.documents[row], &pages.layout, &matcher, DEFAULT_WIDTH, 1).1
        };
        Ok((term.clone(), rows.iter().flat_map(first_line).take(CONTEXTS_PER_TERM).collect()))
    };
    wanted.into_par_iter().map(find).collect()
}

fn draw(chart: &Chart, pages: &Pages, by_id: &HashMap<&str, &Record>) -> Value {
    let address = |link: &Link| {
        Some(match link {
            Link::Term { term, .. } => fragment("term", term),
            Link::Document(id) => address(id, pages, by_id),
            Link::Topic(number) => format!("#topic-{number}"),
        })
    };
    let [wide, narrow] =
        WIDTHS.map(|width| chart.draw(&Canvas { width, address: &address }).to_string());
    json!({"title": chart.title, "subtitle": chart.subtitle, "wide": wide, "narrow": narrow})
}

/// A document's own address, or else its row in the list.
fn address(id: &str, pages: &Pages, by_id: &HashMap<&str, &Record>) -> String {
    by_id
        .get(id)
        .and_then(|record| link(record, &pages.layout))
        .unwrap_or_else(|| fragment("document", id))
}

/// What the page's script acts on.
fn fragment(name: &str, value: &str) -> String {
    format!("#{name}={}", byte_serialize(value.as_bytes()).collect::<String>())
}
