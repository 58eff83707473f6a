//! What a model is to learn: each document's label, or its tags.

use std::collections::{BTreeMap, BTreeSet};

use scp_base::context::Context;
use scp_base::corpus::{Layout, Record};
use scp_base::error::{Error, Result};
use scp_base::warn;
use serde::{Deserialize, Serialize};

use super::label_checks::doubts;

/// Two labels must have this many examples: one to hold out, and two to learn from.
const MIN_EXAMPLES: usize = 3;
/// A tag is learnt from this many documents on; a small corpus asks for one document in as many.
const TAG_DOCUMENTS: usize = 20;

/// What a model learns.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Target {
    /// The one label of each document.
    #[default]
    Label,
    /// Any number of tags.
    Tags,
}

/// The classes of some training rows.
pub struct Targets {
    pub names: Vec<String>,
    /// For each of those rows, its classes as indexes into `names`, in order.
    pub classes_by_row: Vec<Vec<usize>>,
    /// How many rows each class has.
    pub sizes: Vec<usize>,
}

impl Target {
    /// What `record` says of itself.
    pub(super) fn answers<'a>(self, record: &'a Record, layout: &Layout) -> BTreeSet<&'a str> {
        let is_about_content = |tag: &&str| layout.profile.is_content_tag(tag);
        match self {
            Self::Label => record.metadata.label.as_deref().into_iter().collect(),
            Self::Tags => {
                record.metadata.tags.iter().map(String::as_str).filter(is_about_content).collect()
            }
        }
    }

    /// The rows that have an answer. `name` is the corpus's, for messages.
    pub(super) fn usable_rows(
        self,
        records: &[Record],
        layout: &Layout,
        name: &str,
        context: &Context,
    ) -> Result<Vec<usize>> {
        let rows: Vec<_> = (0..records.len())
            .filter(|&row| !self.answers(&records[row], layout).is_empty())
            .collect();
        let (what, hint) = match self {
            Self::Label if records.iter().any(|record| !record.metadata.tags.is_empty()) => (
                "a label",
                "they have tags, which `target=tags` learns; or name the label's field with `label_field`",
            ),
            Self::Label => (
                "a label",
                "name its field with `label_field`, or sort the files into a sub-folder for each label",
            ),
            Self::Tags => (
                "tags",
                "they come from a field called tags, or from lists in the field that `label_field` names",
            ),
        };
        if rows.is_empty() {
            return Err(Error::data(format!("no document of {name} has {what}")).with_hint(hint));
        }
        if rows.len() < records.len() {
            warn!(
                context,
                "{name}: {} of {} documents lack {what} and are left out",
                records.len() - rows.len(),
                records.len()
            );
        }
        Ok(rows)
    }

    /// Warns of doubtful labels. Fails if the corpus `name` is too small or too uniform to learn them from.
    pub(super) fn check(
        self,
        records: &[Record],
        layout: &Layout,
        name: &str,
        context: &Context,
    ) -> Result<()> {
        let groups = layout.rows_by_label(records);
        if self == Self::Label {
            let sizes: Vec<_> = groups.iter().map(|(label, rows)| (*label, rows.len())).collect();
            for doubt in doubts(&sizes, name, layout.profile) {
                warn!(context, doubt);
            }
        }
        let message = match &groups[..] {
            _ if self == Self::Tags
                || groups.iter().filter(|(_, rows)| rows.len() >= MIN_EXAMPLES).count() >= 2 =>
            {
                return Ok(());
            }
            [(only, _)] => {
                format!("there is only one class, {only:?}, so there is nothing to tell apart")
            }
            _ => format!(
                "too few examples: at least two of the {} classes need {MIN_EXAMPLES} documents each",
                groups.len()
            ),
        };
        Err(Error::data(message).with_hint("add documents, or check `label_field`"))
    }

    /// The classes that can be learnt from `rows`.
    pub(super) fn learnable(
        self,
        records: &[Record],
        layout: &Layout,
        rows: &[usize],
    ) -> Result<Targets> {
        let answers: Vec<_> = rows.iter().map(|&row| self.answers(&records[row], layout)).collect();
        let mut counts = BTreeMap::new();
        for &name in answers.iter().flatten() {
            *counts.entry(name).or_insert(0) += 1;
        }
        let fewest = if self == Self::Label {
            1
        } else {
            (rows.len() / TAG_DOCUMENTS).clamp(2, TAG_DOCUMENTS)
        };
        let mut names: Vec<&str> =
            counts.iter().filter(|&(_, &count)| count >= fewest).map(|(&name, _)| name).collect();
        if names.is_empty() {
            return Err(Error::data(format!(
                "too few examples: the {} training rows have no tag that {fewest} of them share",
                rows.len()
            ))
            .with_hint("add documents, or hold fewer out with `test_size`"));
        }
        names.sort_by_key(|name| layout.label_order(name));
        let places: BTreeMap<_, _> = names.iter().zip(0..).collect();
        let classes_by_row = answers
            .iter()
            .map(|answers| answers.iter().filter_map(|name| places.get(name).copied()).collect())
            .collect();
        let sizes = names.iter().map(|name| counts[name]).collect();
        Ok(Targets { sizes, names: names.into_iter().map(String::from).collect(), classes_by_row })
    }
}
