//! What the engine can be told about one kind of corpus.

use super::{LengthColumn, Mask, Record};

/// How to treat the documents of one kind of corpus. [`PLAIN`] suits any corpus, and the others
/// say only what differs from it.
#[derive(Debug)]
pub struct Profile {
    /// Saved files refer to a profile by this, so it never changes.
    pub name: &'static str,
    /// What the feature names of each field start with, in place of the fields' names.
    pub field_prefixes: &'static [&'static str],
    /// Lengths that are features beside the terms. Statistics describe these if there are any.
    pub length_features: &'static [LengthFeature],
    /// Labels that have an order, each with its place on the scale. They are listed first.
    pub label_scale: &'static [(&'static str, i8)],
    /// What statistics call that scale.
    pub label_scale_name: &'static str,
    /// What a user can do about labels that few documents have.
    pub advice_on_rare_labels: &'static str,
    /// What stands before the number in the names of the things that the documents are about, in
    /// lower case and with its hyphen. Such a name says nothing about its thing.
    pub designation_prefix: Option<&'static str>,
    /// Whether any word with a digit is such a name too.
    pub has_coded_names: bool,
    /// Whether an id with the designation prefix is searched as a part of its document's text.
    pub has_searchable_ids: bool,
    /// Tags that start with this are for housekeeping, and are neither shown nor searched.
    pub hidden_tag_prefix: Option<char>,
    /// What a model of labels reads. `None` means each field, whole.
    pub label_model: Option<ModelDesign>,
    /// What a model of tags reads.
    pub tag_model: Option<ModelDesign>,
    pub rules: Rules,
}

/// The parts of a profile that take code.
#[derive(Debug)]
pub struct Rules {
    /// If only the end of a document's texts says what it is about, and the rest is much the same in
    /// all, moves that end to the start and gives its length.
    pub reorder: fn(texts: &mut [String]) -> Option<usize>,
    /// The same for a text from outside the corpus.
    pub reorder_draft: fn(text: &mut String) -> Option<usize>,
    /// A text from outside the corpus, as so many texts. What cannot be told apart goes in the last.
    pub split: fn(text: &str, fields: usize) -> Vec<String>,
    /// The length of the heading that a line starts with. With this rule, each line of a text is a
    /// paragraph.
    pub heading_length: Option<fn(line: &str) -> Option<usize>>,
    /// Adds the fields that follow from a document's id.
    pub add_fields: fn(record: &mut Record),
    /// What all spellings of one id have in common.
    pub canonical_id: fn(id: &str) -> Option<String>,
    /// Where the document with this id can be read, if the corpus does not say.
    pub address: fn(id: &str) -> Option<String>,
    /// Whether a tag says something about the text, so that a model should learn it.
    pub is_content_tag: fn(tag: &str) -> bool,
}

pub const PLAIN: Profile = Profile {
    name: "plain",
    field_prefixes: &[],
    length_features: &[],
    label_scale: &[],
    label_scale_name: "Label",
    advice_on_rare_labels: "merge them into larger classes, or make their labels empty to leave them out",
    designation_prefix: None,
    has_coded_names: false,
    has_searchable_ids: false,
    hidden_tag_prefix: None,
    label_model: None,
    tag_model: None,
    rules: Rules {
        reorder: |_| None,
        reorder_draft: |_| None,
        split: |text, fields| {
            let mut texts = vec![String::new(); fields - 1];
            texts.push(text.to_owned());
            texts
        },
        heading_length: None,
        add_fields: |_| (),
        canonical_id: |_| None,
        address: |_| None,
        is_content_tag: |_| true,
    },
};

impl Profile {
    /// A label's place on the scale, in any letter case.
    pub fn label_value(&self, label: &str) -> Option<i8> {
        let found = self.label_scale.iter().find(|(name, _)| name.eq_ignore_ascii_case(label));
        found.map(|&(_, value)| value)
    }

    /// Whether a word, in lower case, only names a thing, and so is no part of a keyphrase.
    pub fn is_designation(&self, word: &str) -> bool {
        self.designation_prefix.is_some_and(|prefix| word.starts_with(prefix))
            || self.has_coded_names && word.contains(|c: char| c.is_ascii_digit() || c == '_')
    }

    /// The term that the designation prefix becomes.
    pub fn designation_word(&self) -> Option<&'static str> {
        self.designation_prefix.map(|prefix| prefix.trim_end_matches('-'))
    }

    /// Whether search should find a document by this id of its own, even if its text never gives it.
    pub fn is_searchable_id(&self, id: &str) -> bool {
        let prefix = self.designation_prefix.unwrap_or_default();
        self.has_searchable_ids && id.to_lowercase().starts_with(prefix)
    }

    pub fn is_hidden_tag(&self, tag: &str) -> bool {
        self.hidden_tag_prefix.is_some_and(|prefix| tag.starts_with(prefix))
    }

    pub fn is_content_tag(&self, tag: &str) -> bool {
        (self.rules.is_content_tag)(tag)
    }

    pub fn canonical_id(&self, id: &str) -> Option<String> {
        (self.rules.canonical_id)(id)
    }

    /// The ids that a person may mean by `typed`, beside that text itself.
    pub fn id_spellings(&self, typed: &str) -> Vec<String> {
        let prefixed = self.designation_prefix.map(|prefix| format!("{prefix}{typed}"));
        self.canonical_id(typed).into_iter().chain(prefixed).collect()
    }

    pub fn length_columns(&self) -> Vec<LengthColumn> {
        let column = |&LengthFeature { name, field, divided_by }| LengthColumn {
            name: name.into(),
            field,
            divided_by,
        };
        self.length_features.iter().map(column).collect()
    }
}

/// A [`LengthColumn`] as a constant.
#[derive(Debug)]
pub struct LengthFeature {
    pub name: &'static str,
    pub field: usize,
    pub divided_by: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub struct ModelDesign {
    pub views: &'static [FieldView],
    /// Makes the mask, which hides what would give the answer away.
    pub mask: fn() -> Mask,
    /// If the first of these fields is empty, the second is read in its place.
    pub fallback: Option<(usize, usize)>,
    /// The views whose lengths are features, and the share of a row's squared length that each gets.
    pub lengths: &'static [(usize, f64)],
    /// The default for `LinearSVC`'s C.
    pub cost: f32,
}

/// A field or its start, with a TF-IDF of its own.
#[derive(Debug, Clone, Copy)]
pub struct FieldView {
    pub field: usize,
    /// How many bytes of the field's start.
    pub opening: Option<usize>,
    /// Its share of a row's squared length.
    pub share: f64,
    /// Whether word pairs are left out, unless the user asks for them.
    pub is_words_only: bool,
}
