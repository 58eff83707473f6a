//! What the corpus and the models say about a text that is not in the corpus.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::app::{App, KEYPHRASES};
use super::error::ApiError;
use super::params::Params;
use crate::classify::{Model, Prediction, Target};
use crate::corpus::{Document, Layout, ReadOptions};
use crate::error::{Error, Result};
use crate::files::Input;
use crate::formats::{Markup, Settings};
use crate::search::Subject;
use crate::wiki::Pages;

const ID: &str = "draft";
const SUGGESTED_TAGS: usize = 5;

#[derive(Default)]
pub struct Models {
    pub label: Option<Model>,
    pub tags: Option<Model>,
}

impl Models {
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut models = Self::default();
        for path in paths {
            let model = crate::saved::load_model(path)?;
            let (slot, kind) = match model.target {
                Target::Label => (&mut models.label, "classes"),
                Target::Tags => (&mut models.tags, "tags"),
            };
            if slot.replace(model).is_some() {
                return Err(Error::usage(format!(
                    "{} is a second model of {kind}",
                    path.display()
                ))
                .with_hint("give `model` at most once for classes and once for tags"));
            }
        }
        Ok(models)
    }
}

impl App {
    pub(super) fn draft(&self, text: &str, params: &Params) -> Result<Value, ApiError> {
        // A draft of the wiki has its sections told apart, whatever the corpus's fields are.
        let plain = Layout { markup: Markup::Auto, ..Layout::single_text() };
        let texts =
            if text.trim().is_empty() { Vec::new() } else { self.read(text, &plain)?.texts };
        if texts.iter().all(|text| text.trim().is_empty()) {
            return Err(ApiError::bad_request(
                "the draft has no text; send it as the request's body",
            ));
        }
        let subject = Subject::draft(&Layout { profile: &Pages, ..plain }, texts);
        let label = self.predict(text, self.models.label.as_ref())?;
        let tags = self.predict(text, self.models.tags.as_ref())?;
        let fields = self.read(text, &self.layout)?.texts;
        let ranker = self.phrase_ranker()?.for_draft(fields.clone())?;
        Ok(json!({
            "keyphrases": ranker.keyphrases(fields, KEYPHRASES)?,
            "similar": self.index.search(&self.query(&subject, params)?)?.hits,
            "prediction": label.map(|it| crate::json::label(ID, &it)),
            "tags_have_evidence": tags.as_deref().map(crate::json::has_evidence),
            "tags": tags.map(|it| crate::json::tags(ID, &it)["tags"].take()),
        }))
    }

    fn predict(&self, text: &str, model: Option<&Model>) -> Result<Option<Vec<Prediction>>> {
        let Some(model) = model else { return Ok(None) };
        Ok(model.predict(vec![self.read(text, model.layout())?], SUGGESTED_TAGS)?.pop())
    }

    /// As a text file is read. The corpus's format and encoding say nothing about it, and it is not cached.
    fn read(&self, text: &str, layout: &Layout) -> Result<Document> {
        let corpus = &self.settings.read;
        let settings = Settings { markup: corpus.settings.markup, ..Settings::default() };
        let options =
            ReadOptions { settings, recognizer: corpus.recognizer, ..ReadOptions::default() };
        options.draft(layout, ID, Input::of_bytes(text.into(), Path::new("draft.txt"))?)
    }
}
