//! What a corpus is about: a topic for each document, and a description of each topic.

use std::collections::HashSet;
use std::path::PathBuf;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::corpus::{Document, Field, Layout, Record};
use scp_base::error::Result;
use scp_base::files::parquet::{Column, ValueType};
use scp_base::inform;
use scp_engine::topics::{TopicModel, TopicTerms};
use scp_read::corpus::Keep;
use serde::Serialize;
use serde_json::json;

use super::{Passes, Preview, Tabular, cells, groups, meanings, stem_options};
use crate::chart::{COLOUR_COUNT, Chart, Dot, Figure, Legend, Link, Series, grouped, keep_largest};
use crate::output::TableFile;
use crate::{Corpus, Overrides};

const EXAMPLES: usize = 3;
/// A name is made of the phrases in so many of a topic's most typical documents.
const NAMING_DOCUMENTS: usize = 30;
/// More dots would only cover each other.
const MAP_SIZE: usize = 1500;
const TOPIC_COLUMNS: [&str; 6] = ["topic", "name", "size", "coherence", "terms", "examples"];
const SHARE_COLUMNS: [&str; 3] = ["group", "documents", "share"];

pub struct TopicsRequest<'a> {
    pub corpus: Corpus,
    /// `None` lets the corpus decide.
    pub count: Option<usize>,
    pub method: Method,
    /// The folder of the encoder for [`Method::Meaning`], if it is not the default one.
    pub encoder: Option<PathBuf>,
    /// Gets the corpus, with each document's topic.
    pub output: Option<&'a TableFile>,
    pub overrides: Overrides,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Words,
    /// By the words and by a sentence encoder.
    Meaning,
}

impl Method {
    pub const NAMES: &[(&str, Self)] = &[("words", Self::Words), ("meaning", Self::Meaning)];
}

pub struct Topics {
    /// The largest first.
    pub rows: Vec<TopicRow>,
    layout: Layout,
    records: Vec<Record>,
    model: TopicModel,
}

#[derive(Clone, Serialize)]
pub struct TopicRow {
    /// From 1.
    pub topic: usize,
    pub name: String,
    pub size: usize,
    pub coherence: f64,
    pub terms: Vec<String>,
    /// The ids of its most typical documents.
    pub examples: Vec<String>,
    #[serde(skip)]
    pub previews: Vec<Preview>,
    /// Only in [`Topics::table`], by a field.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub shares: Vec<Share>,
}

/// How much of a group is of one topic.
#[derive(Clone, Serialize)]
pub struct Share {
    pub group: String,
    pub documents: usize,
    pub share: f64,
}

pub struct TopicTable {
    pub rows: Vec<TopicRow>,
    /// The name of the field that the shares are by.
    pub by: Option<String>,
}

/// The dots of a map.
pub struct MapTable(Vec<MapRow>);

#[derive(Serialize)]
pub struct MapRow {
    id: String,
    x: f32,
    y: f32,
    topic: usize,
    /// What its colour stands for.
    colour: Option<String>,
}

impl TopicsRequest<'_> {
    pub fn run(&self, context: &Context) -> Result<Topics> {
        let options = stem_options(&self.overrides, context)?;
        let own_passes = if self.method == Method::Meaning { 3 } else { 2 };
        let mut passes =
            Passes::open(&self.corpus, own_passes, Keep::Fields, self.output, context)?;
        let corpus = passes.take();
        let layout = corpus.layout().clone();
        let (terms, records) = TopicTerms::count(&options, corpus, context)?;
        let meanings = match self.method {
            Method::Words => None,
            Method::Meaning => Some(meanings::embed(
                passes.take(),
                records.len(),
                self.encoder.as_deref(),
                context,
            )?),
        };
        let model = TopicModel::fit(&terms, self.count, meanings.as_ref(), context)?;
        if self.count.is_none() {
            inform!(context, "chose {} topic(s), which fit the corpus best", model.topics.len(); "`topics` sets another number");
        }
        context.begin("naming the topics", None);
        let typical: Vec<_> =
            model.topics.iter().map(|topic| distinct(&topic.rows, &records)).collect();
        let mut documents = passes.gather(typical.concat(), &records)?.into_iter();
        let typical: Vec<Vec<_>> =
            typical.iter().map(|rows| documents.by_ref().take(rows.len()).collect()).collect();
        let describe = |(at, documents): (usize, Vec<Document>)| {
            let topic = &model.topics[at];
            let previews: Vec<_> = documents
                .iter()
                .take(EXAMPLES)
                .map(|document| preview(document, &layout))
                .collect();
            Ok(TopicRow {
                topic: at + 1,
                name: terms
                    .name(topic, documents.into_iter().map(|document| document.texts).collect())?,
                size: topic.rows.len(),
                coherence: topic.coherence,
                terms: topic.terms.clone(),
                examples: previews.iter().map(|preview| preview.id.clone()).collect(),
                previews,
                shares: Vec::new(),
            })
        };
        let rows: Vec<_> =
            typical.into_par_iter().enumerate().map(describe).collect::<Result<_>>()?;
        if let Some(file) = self.output {
            let added = vec![
                Column::new("topic", ValueType::Integer),
                Column::new("topic_name", ValueType::Text),
            ];
            let cells = |row: usize| {
                let TopicRow { topic, name, .. } = &rows[model.assignments[row]];
                vec![json!(topic), json!(name)]
            };
            file.write_all([passes.take(), passes.take()], added, cells, context)?;
        }
        Ok(Topics { rows, layout, records, model })
    }
}

fn preview(document: &Document, layout: &Layout) -> Preview {
    Preview::new(&document.record, &TopicTerms::prose(layout, document.texts.clone()))
}

/// The first of `rows` that are no exact copies of each other.
fn distinct(rows: &[usize], records: &[Record]) -> Vec<usize> {
    let mut seen = HashSet::new();
    rows.iter()
        .copied()
        .filter(|&row| seen.insert(records[row].checksum))
        .take(NAMING_DOCUMENTS)
        .collect()
}

impl Topics {
    /// The rows of the topic with this number, the most typical first.
    pub fn members(&self, topic: usize) -> &[usize] {
        let topic = topic.checked_sub(1).and_then(|at| self.model.topics.get(at));
        topic.map_or(&[], |topic| &topic.rows)
    }

    /// The `top` most typical documents of a topic, read again from the `corpus` of the request.
    pub fn previews(
        &self,
        topic: usize,
        top: usize,
        corpus: &Corpus,
        context: &Context,
    ) -> Result<Vec<Preview>> {
        let rows = self.members(topic).iter().copied().take(top).collect();
        let documents =
            Passes::open(corpus, 1, Keep::Texts, None, context)?.gather(rows, &self.records)?;
        Ok(documents.iter().map(|document| preview(document, &self.layout)).collect())
    }

    /// The topics, with their shares of each group if there is a field.
    pub fn table(&self, by: Option<&Field>, context: &Context) -> Result<TopicTable> {
        let mut rows = self.rows.clone();
        let groups = by.map(|by| groups(by, &self.records, &self.layout, context)).transpose()?;
        for group in groups.into_iter().flatten() {
            let mut counts = vec![0; rows.len()];
            group.rows.iter().for_each(|&row| counts[self.model.assignments[row]] += 1);
            for (row, documents) in rows.iter_mut().zip(counts) {
                let share = documents as f64 / group.rows.len() as f64;
                row.shares.push(Share { group: group.name.clone(), documents, share });
            }
        }
        Ok(TopicTable { rows, by: by.map(|by| by.name().into()) })
    }

    /// A dot for each of some documents, in the colour of its topic or of its value of a field.
    pub fn map(&self, colour: Option<&Field>, context: &Context) -> Result<(MapTable, Chart)> {
        let mut colours: Vec<_> = self.model.assignments.iter().copied().map(Some).collect();
        let mut legend: Vec<_> = self.rows.iter().map(TopicRow::legend).collect();
        if let Some(field) = colour {
            let mut groups = groups(field, &self.records, &self.layout, context)?;
            keep_largest(&mut groups, COLOUR_COUNT, |group| group.rows.len());
            colours.fill(None);
            // A document with several values gets the colour of its first.
            for (at, group) in groups.iter().enumerate().rev() {
                group.rows.iter().for_each(|&row| colours[row] = Some(at));
            }
            legend = groups
                .into_iter()
                .map(|group| Legend { name: group.name, count: group.rows.len(), link: None })
                .collect();
        }
        context.begin("drawing the map", None);
        let points = self.model.map(MAP_SIZE);
        let rows = points.iter().map(|point| MapRow {
            id: self.records[point.row].id.clone(),
            x: point.place[0],
            y: point.place[1],
            topic: self.model.assignments[point.row] + 1,
            colour: colours[point.row].map(|at| legend[at].name.clone()),
        });
        let table = MapTable(rows.collect());
        let dots = points.iter().map(|point| {
            let record = &self.records[point.row];
            let mark = colour.is_none().then(|| self.model.assignments[point.row] + 1);
            Dot {
                place: point.place,
                colour: colours[point.row],
                mark,
                caption: record.caption(),
                id: record.id.clone(),
            }
        });
        let dots: Vec<_> = dots.collect();
        let shown = if dots.len() < self.records.len() {
            format!(
                "{} of the {} documents",
                grouped(dots.len() as u64),
                grouped(self.records.len() as u64)
            )
        } else {
            "The documents".into()
        };
        let title = format!("A map of the corpus, by {}", colour.map_or("topic", Field::name));
        Ok((
            table,
            Chart::new(
                title,
                format!("{shown}; similar ones lie near each other"),
                Figure::Map { dots, legend },
            ),
        ))
    }
}

impl TopicRow {
    fn legend(&self) -> Legend {
        Legend {
            name: format!("{}. {}", self.topic, self.name),
            count: self.size,
            link: Some(Link::Topic(self.topic)),
        }
    }
}

impl TopicTable {
    /// The shares, if there are any.
    pub fn chart(&self) -> Option<Chart> {
        let by = self.by.as_ref()?;
        let groups = self.rows[0].shares.iter().map(|share| share.group.clone()).collect();
        let series = |row: &TopicRow| Series {
            name: row.legend().name,
            values: row.shares.iter().map(|share| share.share).collect(),
        };
        let figure = Figure::Shares { groups, series: self.rows.iter().map(series).collect() };
        Some(Chart::new(
            format!("Topics by {by}"),
            format!("Each topic’s share of the documents of each {by}"),
            figure,
        ))
    }
}

impl Tabular for TopicTable {
    type Row = TopicRow;

    fn rows(&self) -> &[TopicRow] {
        &self.rows
    }

    fn header(&self) -> Vec<&'static str> {
        let shares = self.by.iter().flat_map(|_| SHARE_COLUMNS);
        TOPIC_COLUMNS.into_iter().chain(shares).collect()
    }

    /// With shares, a line for each.
    fn lines(&self, row: &TopicRow) -> Vec<Vec<String>> {
        let own = cells(row, &TOPIC_COLUMNS);
        if row.shares.is_empty() {
            return vec![own];
        }
        row.shares
            .iter()
            .map(|share| [own.clone(), cells(share, &SHARE_COLUMNS)].concat())
            .collect()
    }
}

impl Tabular for MapTable {
    type Row = MapRow;

    fn rows(&self) -> &[MapRow] {
        &self.0
    }

    fn header(&self) -> Vec<&'static str> {
        vec!["id", "x", "y", "topic", "colour"]
    }
}
