//! The terms that set a group of documents apart from the rest, or two groups from each other.

use scp_base::context::Context;
use scp_base::corpus::{Field, Layout, same_name};
use scp_base::error::{Error, Result};
use scp_engine::analysis::TermId;
use scp_engine::explore::{Subject, Tally, Usage, contrasts};
use scp_read::corpus::Keep;
use serde::Serialize;

use super::{Group, Tabular, group_title, groups, word_options};
use crate::chart::{Bar, Chart, Figure, Link, Panel, decimal};
use crate::{Corpus, Overrides};

pub const DEFAULT_TOP: usize = 10;
/// An error names no more values than this.
const MAX_LISTED: usize = 30;

pub struct CompareRequest {
    pub corpus: Corpus,
    pub by: Field,
    /// None, to set each group against the rest; one, for only that group; or two.
    pub values: Vec<String>,
    /// How many for each group.
    pub top: usize,
    pub overrides: Overrides,
}

pub struct Comparison {
    pub by: String,
    pub sides: Vec<Side>,
    /// Side by side, and each side's by falling G².
    pub rows: Vec<ContrastRow>,
}

/// A group, and what it is compared with.
#[derive(Serialize)]
pub struct Side {
    pub group: String,
    pub documents: usize,
    /// `None` for the rest.
    pub other: Option<String>,
    pub other_documents: usize,
}

#[derive(Serialize)]
pub struct ContrastRow {
    pub group: String,
    pub term: String,
    pub count: u64,
    pub other_count: u64,
    /// How many of the group's documents have it.
    pub documents: usize,
    pub log_ratio: f64,
    pub g2: f64,
    /// The lengths of the two sides, which the measures rest on.
    pub words: usize,
    pub other_words: usize,
}

impl CompareRequest {
    pub fn run(&self, context: &Context) -> Result<Comparison> {
        let options = word_options(&self.overrides, context)?;
        let corpus = self.corpus.complete().keeping(Keep::Fields).open(context)?;
        let layout = corpus.layout().clone();
        let usage = Usage::count(&options, &Subject::default(), corpus, context)?;
        let is_pair = self.values.len() == 2;
        let groups = groups(
            &self.by,
            &usage.records,
            &layout,
            &if is_pair { context.quiet() } else { context.clone() },
        )?;
        let named: Vec<_> =
            self.values.iter().map(|value| self.find(&groups, value)).collect::<Result<_>>()?;
        let compared = if named.is_empty() { groups.iter().collect() } else { named };
        if is_pair && compared[0].name == compared[1].name {
            return Err(Error::usage(format!("both sides are {:?}", compared[0].name))
                .with_hint("name two values, or one to compare with the rest"));
        }
        // A document without a value may be of another kind altogether, as a tale is among articles.
        let mut all_rows: Vec<_> = if is_pair {
            compared.iter().flat_map(|group| &group.rows).copied().collect()
        } else if groups.len() == 1 {
            (0..usage.records.len()).collect()
        } else {
            groups.iter().flat_map(|group| &group.rows).copied().collect()
        };
        if !is_pair {
            all_rows.sort_unstable();
            all_rows.dedup();
        }
        if compared.iter().all(|group| group.rows.len() == all_rows.len()) {
            return Err(Error::data(format!(
                "there is nothing to compare {} {:?} with",
                self.by.name(),
                compared[0].name
            ))
            .with_hint("`by` needs a field in which the documents differ"));
        }
        let length = |rows: &[usize]| rows.iter().map(|&row| usage.lengths[row]).sum::<usize>();
        let all_words = length(&all_rows);
        let mut all = Tally::new(usage.counts.terms.len());
        all.count(&usage.counts.rows, &all_rows);
        let is_idle = self.idle_terms(&layout);
        let mut own = Tally::new(usage.counts.terms.len());
        let mut answer =
            Comparison { by: self.by.name().into(), sides: Vec::new(), rows: Vec::new() };
        let mut ids = Vec::new();
        for (at, group) in compared.iter().enumerate() {
            context.check()?;
            own.count(&usage.counts.rows, &group.rows);
            let words = length(&group.rows);
            let other_words = all_words - words;
            let other_count = |term: TermId| {
                (!is_idle(usage.counts.terms.get(term)))
                    .then(|| all.get(term).count - own.get(term).count)
            };
            for found in
                contrasts(&own, group.rows.len(), [words, other_words], other_count, self.top)
            {
                ids.push(found.term);
                answer.rows.push(ContrastRow {
                    group: group.name.clone(),
                    term: String::new(),
                    count: found.own.count,
                    other_count: found.other_count,
                    documents: found.own.documents,
                    log_ratio: found.log_ratio,
                    g2: found.g2,
                    words,
                    other_words,
                });
            }
            answer.sides.push(Side {
                group: group.name.clone(),
                documents: group.rows.len(),
                other: is_pair.then(|| compared[1 - at].name.clone()),
                other_documents: all_rows.len() - group.rows.len(),
            });
        }
        for (row, term) in answer.rows.iter_mut().zip(usage.spell(ids.into_iter())) {
            row.term = term;
        }
        Ok(answer)
    }

    fn find<'a>(&self, groups: &'a [Group], value: &str) -> Result<&'a Group> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let by_name = groups.iter().find(|group| same_name(&group.name, value.trim()));
        let by_number = || {
            groups
                .iter()
                .find(|group| number(value).is_some() && number(&group.name) == number(value))
        };
        by_name.or_else(by_number).ok_or_else(|| {
            let mut listed: Vec<_> =
                groups.iter().take(MAX_LISTED).map(|group| format!("{:?}", group.name)).collect();
            listed.extend(
                (groups.len() > MAX_LISTED)
                    .then(|| format!("and {} more", groups.len() - MAX_LISTED)),
            );
            Error::usage(format!(
                "no document has the {} {value:?}; the values are {}",
                self.by.name(),
                listed.join(", ")
            ))
        })
    }

    /// Tells the terms that say nothing: the start of every item's name, and on the wiki, where each
    /// article names its class, those that only repeat the label.
    fn idle_terms(&self, layout: &Layout) -> impl Fn(&str) -> bool {
        let is_by_class =
            scp_wiki::is_wiki(layout) && self.by.resolved(&layout.aliases()).name() == "label";
        let mask = is_by_class.then(scp_wiki::class_mask);
        let prefix = layout.profile.designation_word();
        move |term| {
            term.split(' ').any(|word| {
                Some(word) == prefix || mask.as_ref().is_some_and(|mask| mask.hides_word(word))
            })
        }
    }
}

impl Comparison {
    /// Each side with its rows.
    pub fn by_side(&self) -> impl Iterator<Item = (&Side, &[ContrastRow])> {
        let mut rest = &self.rows[..];
        self.sides.iter().map(move |side| {
            let (own, later) =
                rest.split_at(rest.iter().take_while(|row| row.group == side.group).count());
            rest = later;
            (side, own)
        })
    }

    pub fn chart(&self) -> Chart {
        let bar = |row: &ContrastRow| Bar {
            label: row.term.clone(),
            value: row.g2,
            text: decimal(row.g2),
            link: Link::term(&row.term, Some(&row.group)),
        };
        let panel = |(side, rows): (&Side, &[ContrastRow])| Panel {
            title: Some(group_title(&self.by, &side.group)),
            size: side.documents,
            bars: rows.iter().map(bar).collect(),
        };
        let title = match &self.sides[..] {
            [Side { group, other: Some(other), .. }, _] => {
                format!("{}: {group} against {other}", self.by)
            }
            [only] => format!("{}: {} against the rest", self.by, only.group),
            _ => format!("What sets each {} apart", self.by),
        };
        let figure = Figure::Bars(self.by_side().map(panel).collect());
        Chart::new(title, "Terms that a group uses more often, by log-likelihood (G²)", figure)
    }
}

impl Tabular for Comparison {
    type Row = ContrastRow;

    fn rows(&self) -> &[ContrastRow] {
        &self.rows
    }

    fn header(&self) -> Vec<&'static str> {
        vec![
            "group",
            "term",
            "count",
            "other_count",
            "documents",
            "log_ratio",
            "g2",
            "words",
            "other_words",
        ]
    }
}
