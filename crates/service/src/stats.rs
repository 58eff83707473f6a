//! Counts and lengths of a corpus.

use scp_base::context::Context;
use scp_base::corpus::{Field, Layout, Survey};
use scp_base::error::Result;
use scp_engine::analysis::LanguageChoice;
use scp_engine::stats::{Prose, Stats};
use scp_read::corpus::{Keep, ReadOptions};
use scp_wiki::dataset::pages_in;

use crate::Corpus;
use crate::corpus::known_field;

pub struct StatsRequest {
    pub corpus: Corpus,
    pub language: LanguageChoice,
    /// The field that the documents are grouped by.
    pub by: Field,
}

pub struct StatsAnswer {
    pub layout: Layout,
    pub stats: Stats,
}

impl StatsRequest {
    pub fn run(&self, context: &Context) -> Result<StatsAnswer> {
        let corpus = self.corpus.open(context)?;
        let layout = corpus.layout().clone();
        // Pages outside a dataset link too.
        let mut pages = None;
        if let Some(path) = self.corpus.path().and_then(pages_in)
            && !self.corpus.is_filtered()
        {
            let options = ReadOptions { keep: Keep::Texts, ..ReadOptions::default() };
            let listed = scp_read::corpus::open(&path, &options, &context.quiet())?;
            pages = Some(listed.records(context)?);
            corpus.expect_same_file()?;
        }
        let (records, prose) = Prose::count(corpus, self.language, context)?;
        let by = known_field(&self.by, &records, &layout)?;
        let stats = Stats::new(&layout, &records, &by)
            .with_fields(&Survey::new(&records))
            .with_prose(&records, &prose)
            .with_links(pages.as_ref().unwrap_or(&records));
        Ok(StatsAnswer { layout, stats })
    }
}
