//! The links between the documents of a corpus.

use std::collections::{HashMap, VecDeque};

use scp_base::context::Context;
use scp_base::corpus::{Layout, Record};
use scp_base::error::Result;
use scp_base::inform;
use scp_read::corpus::Keep;
use serde::Serialize;

use crate::Corpus;

pub struct LinkGraph {
    corpus: Corpus,
    layout: Layout,
    records: Vec<Record>,
    /// By id, the first document that has it.
    rows: HashMap<String, usize>,
}

#[derive(Serialize)]
pub struct PageLinks<'a> {
    pub id: &'a str,
    /// Some may lead out of the corpus.
    pub links: &'a [String],
    pub linked_from: Vec<&'a str>,
}

#[derive(Serialize)]
pub struct LinkPath<'a> {
    /// With both its ends. It is empty if there is none.
    pub path: Vec<&'a str>,
}

impl LinkGraph {
    pub fn read(corpus: &Corpus, context: &Context) -> Result<Self> {
        let stream = corpus.complete().keeping(Keep::Texts).open(context)?;
        let layout = stream.layout().clone();
        let records = stream.records(context)?;
        if records.iter().all(|record| record.links.is_empty()) {
            inform!(context, "no document of this corpus has links"; "crawled pages have them, and so does a table with a column of that name");
        }
        let rows = records
            .iter()
            .enumerate()
            .rev()
            .map(|(row, record)| (record.id.clone(), row))
            .collect();
        Ok(Self { corpus: corpus.clone(), layout, records, rows })
    }

    /// `None` for a page outside the corpus.
    pub fn record(&self, id: &str) -> Option<&Record> {
        self.rows.get(id).map(|&row| &self.records[row])
    }

    pub fn links_of(&self, typed: &str, context: &Context) -> Result<PageLinks<'_>> {
        let Record { id, links, .. } = &self.records[self.find(typed, context)?];
        let sources = self.records.iter().filter(|source| source.links.contains(id));
        Ok(PageLinks { id, links, linked_from: sources.map(|source| &*source.id).collect() })
    }

    /// The fewest links that a reader can follow from one page to the other, within the corpus.
    pub fn shortest_path(&self, from: &str, to: &str, context: &Context) -> Result<LinkPath<'_>> {
        let start = self.find(from, context)?;
        let goal = self.find(to, context)?;
        // By document that has been reached, the one before it.
        let mut previous = HashMap::from([(start, None)]);
        let mut queue = VecDeque::from([start]);
        while let Some(row) = queue.pop_front().filter(|_| !previous.contains_key(&goal)) {
            for &next in self.records[row].links.iter().filter_map(|id| self.rows.get(id)) {
                previous.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some(row)
                });
            }
        }
        let end = previous.contains_key(&goal).then_some(goal);
        let mut path: Vec<_> = std::iter::successors(end, |row| previous[row])
            .map(|row| &*self.records[row].id)
            .collect();
        path.reverse();
        if path.is_empty() {
            inform!(
                context,
                "no links lead from {} to {}",
                self.records[start].id,
                self.records[goal].id
            );
        }
        Ok(LinkPath { path })
    }

    fn find(&self, typed: &str, context: &Context) -> Result<usize> {
        let names = self.records.iter().map(Record::names);
        scp_wiki::find_row(names, typed, self.layout.profile, self.corpus.path(), context)
    }
}
