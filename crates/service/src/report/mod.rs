//! One self-contained HTML page about a corpus.

mod articles;
mod charts;
mod content;
mod coverage;
mod page;
mod pages;

use std::path::{Path, PathBuf};

use page::Page;
use pages::Pages;
use scp_base::context::Context;
use scp_base::corpus::{Field, Layout, Record};
use scp_base::error::Result;
use scp_base::{inform, warn};
use scp_engine::classify::{Evaluation, Model};
use scp_wiki::crawl::State;
use scp_wiki::dataset::Skipped;

use crate::saved::load_model;
use crate::{Corpus, Overrides};

pub struct ReportRequest {
    pub corpus: Corpus,
    pub overrides: Overrides,
    pub output: PathBuf,
    /// The model whose evaluation is shown.
    pub model: PathBuf,
    /// Whether the user named the model. If not, it is shown only if it loads and is of this corpus.
    pub is_model_named: bool,
    /// The crawled folder, for its unwritten slots. By default `raw`, beside a dataset's folder.
    pub raw: Option<PathBuf>,
    /// Other files that the request was made from, which must not be written over.
    pub other_inputs: Vec<PathBuf>,
}

impl ReportRequest {
    pub fn run(&self, context: &Context) -> Result<()> {
        let inputs = self.other_inputs.iter().chain([&self.model]).cloned();
        self.corpus.inputs(inputs).protect(&self.output)?;
        let output = Page::claim(&self.output)?;
        let model = self.load_model(context)?;
        let stream = self.corpus.open(context)?;
        let file = self.corpus.locate()?.unwrap_or_else(|| stream.name().into());
        let skipped = Skipped::beside(&file);
        stream.expect_same_file()?;
        let crawl = match self.raw.clone().or_else(|| skipped.as_ref().and(raw_beside(&file))) {
            Some(raw) => State::load(&raw, context)?,
            None => State::default(),
        };
        let mut own = Pages::read(&self.corpus, stream, context)?;
        let evaluation = model
            .as_ref()
            .and_then(|model| self.evaluation(model, &own.layout, &own.records, context));
        let phrases = articles::keyphrases(&self.overrides, &own, context)?;
        // Labels that differ only in letter case are one class.
        for (label, rows) in Field::new("label").group(&own.records, &own.layout) {
            rows.into_iter().for_each(|row| own.records[row].metadata.label = Some(label.clone()));
        }
        let complete = self.corpus.complete();
        let mut all = None;
        if complete.locate()? != self.corpus.locate()? {
            all = Some(Pages::read(&complete, complete.open(&context.quiet())?, context)?);
        }
        let classes = page::classes(&own.layout, &own.records);
        let page = Page {
            name: &file.file_name().unwrap_or(file.as_os_str()).to_string_lossy(),
            layout: &own.layout,
            records: &own.records,
            phrases: &phrases,
            content: content::describe(
                all.as_ref().unwrap_or(&own),
                &classes,
                &self.overrides,
                context,
            )?,
            crawl: &crawl,
            skipped: skipped.as_deref().unwrap_or_default(),
            evaluation,
        };
        page.write(&output, context)
    }

    fn load_model(&self, context: &Context) -> Result<Option<Model>> {
        if !self.is_model_named && !self.model.is_file() {
            return Ok(None);
        }
        match load_model(&self.model) {
            Err(error) if !self.is_model_named => {
                warn!(context, "{error}; the report leaves it out");
                Ok(None)
            }
            loaded => loaded.map(Some),
        }
    }

    /// The model's evaluation, and whether it is of this corpus.
    fn evaluation<'a>(
        &self,
        model: &'a Model,
        layout: &Layout,
        records: &[Record],
        context: &Context,
    ) -> Option<(&'a Evaluation, bool)> {
        let path = self.model.display();
        let Some(evaluation @ Evaluation { labels: Some(_), .. }) = &model.evaluation else {
            inform!(context, "{path} has no confusion matrix, so the report shows none");
            return None;
        };
        let is_of_corpus = model.is_of_corpus(layout, records);
        if !is_of_corpus && !self.is_model_named {
            inform!(context, "{path} was trained on another corpus, so the report leaves it out");
            return None;
        }
        if !is_of_corpus {
            warn!(context, "{path} was trained and tested on another corpus; the report says so");
        }
        Some((evaluation, is_of_corpus))
    }
}

fn raw_beside(dataset: &Path) -> Option<PathBuf> {
    Some(dataset.parent()?.join("../raw"))
}
