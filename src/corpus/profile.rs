//! What the engine can be told about one kind of corpus. Every default suits a corpus of unknown kind.

use std::collections::HashMap;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::{Path, PathBuf};

use super::{Document, Layout, LengthColumn, Mask};
use crate::error::Result;
use crate::formats::Article;

/// How to treat the documents of one kind of corpus.
pub trait Profile: Debug + Sync + RefUnwindSafe {
    /// Saved files refer to a profile by this, so it never changes.
    fn name(&self) -> &'static str;

    /// What the feature names of each field start with. One field alone needs no prefix.
    fn prefixes(&self, fields: &[String]) -> Vec<String> {
        match fields {
            [_] => vec![String::new()],
            _ => fields.iter().map(|name| format!("{name}__")).collect(),
        }
    }

    /// Puts a document's texts in the order in which they are read as one. If only their start says
    /// what the document is about, and the rest is much the same in all, gives that start's length.
    fn reorder(&self, _texts: &mut [String]) -> Option<usize> {
        None
    }

    /// A text from outside the corpus, as `fields` texts. What cannot be told apart goes in the last.
    fn split(&self, text: &str, fields: usize) -> Vec<String> {
        let mut texts = vec![String::new(); fields - 1];
        texts.push(text.to_owned());
        texts
    }

    /// Lengths that are features beside the terms. Statistics describe these if there are any.
    fn length_features(&self) -> Vec<LengthColumn> {
        Vec::new()
    }

    /// A label's place on an ordered scale. Such labels are listed first, and in this order.
    fn label_value(&self, _label: &str) -> Option<i8> {
        None
    }

    /// What statistics call that scale.
    fn label_scale(&self) -> &'static str {
        "Label"
    }

    /// Whether a word, in lower case, only names a thing, and so is no part of a keyphrase.
    fn is_designation(&self, _word: &str) -> bool {
        false
    }

    /// Whether search should find a document by this id of its own.
    fn is_searchable_id(&self, _id: &str) -> bool {
        false
    }

    /// The ids that a person may mean by `typed`, beside that text itself.
    fn id_spellings(&self, _typed: &str) -> Vec<String> {
        Vec::new()
    }

    /// What all spellings of one id have in common.
    fn canonical_id(&self, _id: &str) -> Option<String> {
        None
    }

    /// Where the document with this id can be read, if the corpus does not say.
    fn address(&self, _id: &str) -> Option<String> {
        None
    }

    /// What a user can do about labels that few documents have.
    fn advice_on_rare_labels(&self) -> &'static str {
        "merge them into larger classes, or make their labels empty to leave them out"
    }

    /// Whether a tag says something about the text, so that a model should learn it.
    fn is_content_tag(&self, _tag: &str) -> bool {
        true
    }

    /// What a model of labels reads. `None` means each field, whole.
    fn label_model(&self) -> Option<ModelDesign> {
        None
    }

    /// The same for a model of tags.
    fn tag_model(&self) -> Option<ModelDesign> {
        None
    }
}

pub struct ModelDesign {
    pub views: Vec<FieldView>,
    /// Hides what would give the answer away.
    pub mask: Mask,
    /// If the first of these fields is empty, the second is read in its place.
    pub fallback: Option<(usize, usize)>,
    /// The views whose lengths are features, and the share of a row's squared length that each gets.
    pub lengths: Vec<(usize, f64)>,
    /// The default for `LinearSVC`'s C.
    pub cost: f32,
}

/// A field or its start, with a TF-IDF of its own.
pub struct FieldView {
    pub field: usize,
    /// How many bytes of the field's start.
    pub opening: Option<usize>,
    /// Its share of a row's squared length.
    pub share: f64,
    /// Whether word pairs are left out, unless the user asks for them.
    pub is_words_only: bool,
}

/// Knows one kind of corpus when it sees it.
pub trait Recognizer: Debug + Sync {
    /// Fields that are read as the texts of any table that has them all.
    fn text_fields(&self) -> &'static [&'static str] {
        &[]
    }

    /// The layout, if the corpus is of this kind. `columns` are all of a table's fields, and
    /// `texts` those that `sample`, its first documents, was read from.
    fn layout(
        &self,
        _texts: &[String],
        _columns: &[String],
        _sample: &[Document],
    ) -> Option<Layout> {
        None
    }

    /// The text of an HTML page, if it is from a site that this knows.
    fn page_text(&self, _html: &str) -> Result<Option<String>> {
        Ok(None)
    }

    /// The prose of a text in a markup that this knows. `ending` is its file's, or empty.
    fn source_text(&self, _source: &str, _ending: &str) -> Option<Article> {
        None
    }

    /// Whether a table with these fields is known to hold prose, so that no markup is looked for.
    fn holds_prose(&self, _columns: &[String]) -> bool {
        false
    }

    /// The SQL that reads a database with these tables, if it is of this kind.
    fn database_query(&self, _tables: &[String]) -> Option<&'static str> {
        None
    }

    /// Where the files of `folder` came from, by their paths.
    fn sources_in(&self, _folder: &Path) -> HashMap<PathBuf, Source> {
        HashMap::new()
    }

    /// The table in `folder` that may stand for the whole folder.
    fn dataset_in(&self, _folder: &Path) -> Option<Dataset> {
        None
    }

    /// May warn that these files would be better read in another way.
    fn check_folder(&self, _folder: &Path, _files: &[PathBuf]) {}
}

/// What a file of plain text cannot say about itself.
pub struct Source {
    pub title: Option<String>,
    pub url: Option<String>,
}

pub struct Dataset {
    pub table: PathBuf,
    /// A table that also has the documents which are left out of `table`.
    pub complete: Option<PathBuf>,
    /// The files that are written together with it, itself included.
    pub files: Vec<PathBuf>,
    /// Whether the folder is known to have been written for it.
    pub is_certain: bool,
}

/// The profile of any corpus, and the recognizer of none.
#[derive(Debug)]
pub struct Plain;

impl Profile for Plain {
    fn name(&self) -> &'static str {
        "plain"
    }
}

impl Recognizer for Plain {}
