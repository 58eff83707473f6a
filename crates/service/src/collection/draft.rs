//! What the corpus and the models say about a text that is not in the corpus.

use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, Input};
use scp_engine::classify::{Model, Target};
use scp_engine::tfidf::Keyword;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Collection, KEYPHRASES};
use crate::Draft;
use crate::predict::{Predicted, predict};
use crate::saved::load_model;
use crate::search::{Hit, SearchRequest, Subject};

const SUGGESTED_TAGS: usize = 5;

#[derive(Default)]
pub(super) struct Models {
    pub label: Option<Model>,
    pub tags: Option<Model>,
}

impl Models {
    pub fn load(paths: &[PathBuf]) -> Result<Self> {
        let mut models = Self::default();
        for path in paths {
            let model = load_model(path)?;
            let (slot, kind) = match model.target {
                Target::Label => (&mut models.label, "classes"),
                _ => (&mut models.tags, "tags"),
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

pub struct DraftAnswer {
    keyphrases: Vec<Keyword>,
    similar: Vec<Hit>,
    label: Option<Predicted>,
    tags: Option<Predicted>,
}

impl Collection {
    /// `request` says how similar documents are searched for.
    pub fn draft(
        &self,
        text: &str,
        request: &SearchRequest,
        context: &Context,
    ) -> Result<DraftAnswer> {
        // It is read as a text file. The corpus's encoding says nothing about it, and it is not cached.
        let mut options = self.request.read.clone();
        options.settings.decoding = Decoding::default();
        options.settings.ocr = None;
        options.uses_cache = false;
        // Front matter makes it Markdown, so that it can say which tags it has already.
        let name = if text.lines().next() == Some("---") { "draft.md" } else { "draft.txt" };
        let input = Input::from_bytes(text.into(), Path::new(name))?;
        let draft = Draft::new("draft".into(), input, &options)?;

        let subject = Subject::Draft(draft.prose(context)?);
        let predicted = |model: &Option<Model>| {
            let Some(model) = model else { return Ok(None) };
            let document = draft.document(model.layout(), context)?;
            Ok::<_, Error>(predict(model, vec![document], SUGGESTED_TAGS)?.pop())
        };
        let texts = draft.document(&self.layout, context)?.texts;
        let ranker = self.phrase_ranker(context)?.for_draft(texts.clone())?;
        Ok(DraftAnswer {
            keyphrases: ranker.keyphrases(texts, KEYPHRASES)?,
            similar: self.searcher.search(&subject, request, context)?.hits,
            label: predicted(&self.models.label)?,
            tags: predicted(&self.models.tags)?,
        })
    }
}

impl Serialize for DraftAnswer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("keyphrases", &self.keyphrases)?;
        map.serialize_entry("similar", &self.similar)?;
        map.serialize_entry("prediction", &self.label)?;
        map.serialize_entry(
            "tags_have_evidence",
            &self.tags.as_ref().map(Predicted::has_evidence),
        )?;
        map.serialize_entry("tags", &self.tags.as_ref().map(Predicted::tags))?;
        map.end()
    }
}
