//! How often terms occur: the commonest ones, given ones, or those near a word; in all or by group.

use scp_base::context::Context;
use scp_base::corpus::Field;
use scp_base::error::{Error, Result};
use scp_base::inform;
use scp_engine::analysis::TermId;
use scp_engine::explore::{Matcher, Subject, Tally, Usage, log_dice};
use scp_engine::tfidf::top_k;
use serde::Serialize;

use super::{Group, Tabular, group_title, groups, keep_for, word_options};
use crate::chart::{Bar, Chart, Figure, Link, Panel, Series, decimal, grouped, is_scale};
use crate::{Corpus, Overrides};

pub const DEFAULT_TOP: usize = 20;

pub struct TermsRequest {
    pub corpus: Corpus,
    /// Words or phrases, as a concordance takes them. Without any, the `top` terms are found.
    pub terms: Vec<String>,
    pub by: Option<Field>,
    /// The word whose collocates are wanted.
    pub near: Option<String>,
    /// How many for each group.
    pub top: usize,
    pub overrides: Overrides,
}

pub struct TermsAnswer {
    /// Group by group.
    pub rows: Vec<TermRow>,
    /// The name of the field that makes the groups.
    pub by: Option<String>,
    pub near: Option<String>,
    /// The terms that were asked for, if each group has a row for each of them.
    pub given: Vec<String>,
}

#[derive(Serialize)]
pub struct TermRow {
    pub term: String,
    /// For a collocate, these count only its uses near the word.
    pub count: u64,
    pub documents: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    pub per_million: f64,
    /// How many words the group has, or the corpus.
    pub words: usize,
    /// A collocate's logDice.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
}

impl TermsRequest {
    pub fn run(&self, context: &Context) -> Result<TermsAnswer> {
        let named = |term: &String| Ok((term.clone(), Matcher::words(term)?));
        let given: Vec<_> = self.terms.iter().map(named).collect::<Result<_>>()?;
        let centre = self.near.as_deref().map(Matcher::words).transpose()?;
        let subject = Subject { given: &given, centre: centre.as_ref() };
        let options = word_options(&self.overrides, context)?;
        let corpus = self.corpus.complete().keeping(keep_for(self.by.as_ref())).open(context)?;
        let layout = corpus.layout().clone();
        let usage = Usage::count(&options, &subject, corpus, context)?;
        let groups = match &self.by {
            Some(by) => groups(by, &usage.records, &layout, context)?,
            None => vec![Group { name: String::new(), rows: (0..usage.records.len()).collect() }],
        };
        let mut all = Tally::new(usage.counts.terms.len());
        let mut near = Tally::new(if centre.is_some() { usage.counts.terms.len() } else { 0 });
        let mut ids = Vec::new();
        let mut rows = Vec::new();
        for group in &groups {
            context.check()?;
            all.count(&usage.counts.rows, &group.rows);
            let chosen = if centre.is_some() {
                near.count(&usage.near, &group.rows);
                let centres: usize = group.rows.iter().map(|&row| usage.centres[row]).sum();
                collocates(&all, &near, centres as u64, self.top.max(given.len()))
            } else if given.is_empty() {
                top_k(all.iter().map(|(term, tally)| (term, tally.count as f64)), self.top)
            } else {
                (0..given.len() as TermId).map(|term| (term, 0.0)).collect()
            };
            let words: usize = group.rows.iter().map(|&row| usage.lengths[row]).sum();
            for (term, score) in chosen {
                let tally = if centre.is_some() { near.get(term) } else { all.get(term) };
                ids.push(term);
                rows.push(TermRow {
                    term: String::new(),
                    count: tally.count,
                    documents: tally.documents,
                    group: self.by.is_some().then(|| group.name.clone()),
                    per_million: 1e6 * tally.count as f64 / words.max(1) as f64,
                    words,
                    score: centre.is_some().then_some(score),
                });
            }
        }
        for (row, term) in rows.iter_mut().zip(usage.spell(ids.into_iter())) {
            row.term = term;
        }
        if let Some(near) =
            self.near.as_ref().filter(|_| usage.centres.iter().all(|&count| count == 0))
        {
            inform!(context, "no document has {near:?}");
        }
        let given = if centre.is_some() { Vec::new() } else { self.terms.clone() };
        Ok(TermsAnswer {
            rows,
            by: self.by.as_ref().map(|by| by.name().into()),
            near: self.near.clone(),
            given,
        })
    }
}

/// One meeting may be chance, so such terms are listed only where there are too few others.
fn collocates(all: &Tally, near: &Tally, centres: u64, top: usize) -> Vec<(TermId, f64)> {
    let repeated = near.iter().filter(|(_, tally)| tally.count > 1).count();
    let kept = near.iter().filter(|(_, tally)| tally.count > 1 || repeated < top);
    top_k(
        kept.map(|(term, tally)| (term, log_dice(tally.count, centres, all.get(term).count))),
        top,
    )
}

impl TermsAnswer {
    /// The rows of each group.
    pub fn groups(&self) -> impl Iterator<Item = &[TermRow]> {
        self.rows.chunk_by(|a, b| a.group == b.group)
    }

    pub fn chart(&self) -> Result<Chart> {
        if self.rows.is_empty() {
            return Err(Error::data("there are no terms to draw"));
        }
        let by = self.by.as_ref().map(|by| format!(", by {by}")).unwrap_or_default();
        if self.by.is_some() && !self.given.is_empty() {
            let title = format!("{}{by}", self.given.join(", "));
            return Ok(Chart::new(title, "Occurrences per million words", self.trend()));
        }
        let bar = |row: &TermRow| {
            let (value, text) = match row.score {
                Some(score) => (score, format!("{score:.1}")),
                None => (row.count as f64, grouped(row.count)),
            };
            Bar {
                label: row.term.clone(),
                value,
                text,
                link: Link::term(&row.term, row.group.as_deref()),
            }
        };
        let panel = |rows: &[TermRow]| Panel {
            title: self
                .by
                .as_ref()
                .zip(rows[0].group.as_ref())
                .map(|(by, group)| group_title(by, group)),
            size: rows[0].words,
            bars: rows.iter().map(bar).collect(),
        };
        let figure = Figure::Bars(self.groups().map(panel).collect());
        Ok(match &self.near {
            Some(near) => {
                Chart::new(format!("Words near “{near}”{by}"), "logDice, within five words", figure)
            }
            None if self.given.is_empty() => {
                Chart::new(format!("The commonest terms{by}"), "Occurrences", figure)
            }
            None => Chart::new(self.given.join(", "), "Occurrences", figure),
        })
    }

    /// Lines where the groups have an order, and otherwise bars.
    fn trend(&self) -> Figure {
        let groups: Vec<_> = self.groups().filter_map(|rows| rows[0].group.clone()).collect();
        let of_term = |at: usize| self.rows.iter().skip(at).step_by(self.given.len());
        let terms = self.given.iter().enumerate();
        if is_scale(&groups) {
            let series = |(at, term): (usize, &String)| Series {
                name: term.clone(),
                values: of_term(at).map(|row| row.per_million).collect(),
            };
            return Figure::Lines { series: terms.map(series).collect(), groups };
        }
        let bar = |row: &TermRow| Bar {
            label: row.group.clone().unwrap_or_default(),
            value: row.per_million,
            text: decimal(row.per_million),
            link: Link::term(&row.term, row.group.as_deref()),
        };
        let panel = |(at, term): (usize, &String)| {
            let mut bars: Vec<_> = of_term(at).map(bar).collect();
            if bars.len() > 2 {
                bars.sort_by(|a, b| b.value.total_cmp(&a.value));
            }
            Panel { title: Some(term.clone()), size: 0, bars }
        };
        Figure::Bars(terms.map(panel).collect())
    }
}

impl Tabular for TermsAnswer {
    type Row = TermRow;

    fn rows(&self) -> &[TermRow] {
        &self.rows
    }

    fn header(&self) -> Vec<&'static str> {
        let mut header = vec!["term", "count", "documents"];
        header.extend(self.by.as_ref().map(|_| "group"));
        header.extend(["per_million", "words"]);
        header.extend(self.near.as_ref().map(|_| "score"));
        header
    }
}
