//! Which texts each document of a corpus has, and its profile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Document, PLAIN, Profile, Record};

/// What becomes of Markdown, HTML and the like.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Markup {
    /// Only the prose is read.
    Auto,
    /// It is read as it stands. An HTML file gives all its text.
    Raw,
}

#[derive(Debug, Clone)]
pub struct Layout {
    /// The names of the text fields; at least one.
    pub fields: Vec<String>,
    pub profile: &'static Profile,
    /// How its files were read. Texts that were handed over count as raw.
    pub markup: Markup,
    /// The table's field with the label, if it has not the usual name.
    pub label_field: Option<String>,
    /// The table's field with the id, if it has not the usual name.
    pub id_field: Option<String>,
}

/// A field's length in characters, or the ratio of two.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LengthColumn {
    pub name: String,
    pub field: usize,
    pub divided_by: Option<usize>,
}

impl LengthColumn {
    /// A ratio to an empty field is zero.
    pub fn value(&self, record: &Record) -> f64 {
        match self.divided_by.map_or(1, |field| record.lengths[field]) {
            0 => 0.0,
            divisor => record.lengths[self.field] as f64 / divisor as f64,
        }
    }
}

impl Layout {
    pub fn plain(fields: Vec<String>) -> Self {
        Self::new(fields, &PLAIN)
    }

    pub fn new(fields: Vec<String>, profile: &'static Profile) -> Self {
        Self { fields, profile, markup: Markup::Raw, label_field: None, id_field: None }
    }

    /// That of a folder of files, or of a list of strings.
    pub fn single_text() -> Self {
        Self::plain(vec!["text".into()])
    }

    /// What the feature names of each field start with. One field alone needs no prefix.
    pub fn prefixes(&self) -> Vec<String> {
        match (self.profile.field_prefixes, &self.fields[..]) {
            ([], [_]) => vec![String::new()],
            ([], fields) => fields.iter().map(|name| format!("{name}__")).collect(),
            (prefixes, _) => prefixes.iter().map(|&prefix| prefix.into()).collect(),
        }
    }

    /// A document's texts as one.
    pub fn joined(&self, texts: Vec<String>) -> String {
        self.joined_with_subject(texts).0
    }

    /// The same, and how many bytes at its start say what the document is about.
    pub fn joined_with_subject(&self, mut texts: Vec<String>) -> (String, usize) {
        let subject = (self.profile.rules.reorder)(&mut texts);
        let text = texts.into_iter().reduce(|all, text| all + "\n" + &text).unwrap_or_default();
        let length = subject.unwrap_or(text.len());
        (text, length)
    }

    /// A text from outside the corpus, with one part for each field.
    pub fn split(&self, text: &str) -> Vec<String> {
        (self.profile.rules.split)(text, self.fields.len())
    }

    /// A `document` of a corpus with the layout `own`, with one text for each field of this one.
    pub fn adopt(&self, document: Document, own: &Self) -> Document {
        if own.fields.len() == self.fields.len() {
            return document;
        }
        Document::new(document.record, self.split(&own.joined(document.texts)))
    }

    /// The lengths that statistics describe.
    pub fn length_columns(&self) -> Vec<LengthColumn> {
        let features = self.profile.length_columns();
        if !features.is_empty() {
            return features;
        }
        let column = |(field, name)| LengthColumn {
            name: format!("{name}_Length"),
            field,
            divided_by: None,
        };
        self.fields.iter().enumerate().map(column).collect()
    }

    /// A sort key: the labels on the profile's scale first, and then the others by name.
    pub fn label_order<'a>(&self, label: &'a str) -> (i8, &'a str) {
        (self.profile.label_value(label).unwrap_or(i8::MAX), label)
    }

    /// The rows of each label, in [`Layout::label_order`].
    pub fn rows_by_label<'a>(&self, records: &'a [Record]) -> Vec<(&'a str, Vec<usize>)> {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for (row, record) in records.iter().enumerate() {
            if let Some(label) = &record.metadata.label {
                groups.entry(self.label_order(label)).or_default().push(row);
            }
        }
        groups.into_iter().map(|((_, label), rows)| (label, rows)).collect()
    }
}
