//! Which texts each document of a corpus has, and its profile.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Aliases, Cleaning, Document, Mark, PLAIN, Part, Places, Profile, Record, Structure};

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
    /// What was left out of the texts.
    pub cleaning: Cleaning,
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
        Self {
            fields,
            profile,
            markup: Markup::Raw,
            label_field: None,
            id_field: None,
            cleaning: Cleaning::default(),
        }
    }

    /// That of a folder of files, or of a list of strings.
    pub fn single_text() -> Self {
        Self::plain(vec!["text".into()])
    }

    pub fn aliases(&self) -> Aliases {
        Aliases { label: self.label_field.clone(), id: self.id_field.clone() }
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

    /// What says what a document is about. With a profile that finds headings, it ends at the first.
    pub fn subject(&self, texts: Vec<String>) -> String {
        let (mut text, length) = self.joined_with_subject(texts);
        if length == 0 || length == text.len() {
            return text;
        }
        text.truncate(length);
        if let Some(heading_length) = self.profile.rules.heading_length {
            let mut lines = text.split_inclusive('\n');
            let first = lines.next().map_or(0, str::len);
            let rest = lines.take_while(|line| heading_length(line.trim_end()).is_none());
            text.truncate(first + rest.map(str::len).sum::<usize>());
        }
        text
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

    /// The structure that `document` was read with, and the headings that the profile finds in it.
    pub fn structure(&self, document: &Document) -> Structure {
        let mut structure = document.structure.clone();
        let Some(heading_length) = self.profile.rules.heading_length else { return structure };
        structure.has_line_paragraphs = true;
        let text = document.text();
        let own = document.structure.marks.iter();
        let mut own =
            own.filter(|Mark(part, _)| matches!(part, Part::Heading(_) | Part::Code)).peekable();
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            while own.next_if(|Mark(_, range)| range.end <= start).is_some() {}
            if own.peek().is_none_or(|Mark(_, range)| range.start > start)
                && let Some(length) = heading_length(line.trim_end())
            {
                structure.add(Part::Heading(2), start..start + length);
            }
            start += line.len();
        }
        structure.fit(&text);
        structure
    }

    /// What names the page, heading and line of any offset into the text of `document`.
    pub fn places(&self, document: &Document) -> Places {
        let structure = self.structure(document);
        let mut places = Places::default();
        if !structure.marks.is_empty() {
            places = Places::new(&structure, &document.text());
        }
        // A profile that finds headings has cut them off where it made fields of the sections.
        if self.profile.rules.heading_length.is_some() && self.fields.len() > 1 {
            for (name, range) in self.fields.iter().zip(document.field_ranges()) {
                places.add_heading(range.start, name);
            }
        }
        places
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
