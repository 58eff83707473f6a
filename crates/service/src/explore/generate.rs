//! New text in the manner of a corpus.

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::analysis::LanguageChoice;
use scp_engine::explore::Chain;
use scp_engine::tfidf::Options;
use scp_read::corpus::Keep;
use serde::Serialize;

use crate::Corpus;

pub struct GenerateRequest {
    pub corpus: Corpus,
    /// The length of the text, with its `start`.
    pub words: usize,
    pub seed: u64,
    pub start: String,
    pub language: LanguageChoice,
}

#[derive(Serialize)]
pub struct Generated {
    pub text: String,
    pub seed: u64,
}

impl GenerateRequest {
    pub fn run(&self, context: &Context) -> Result<Generated> {
        let corpus = self.corpus.complete().keeping(Keep::Texts).open(context)?;
        let options = Options::stems().with_language(self.language);
        let chain = Chain::learn(&options.analyzer, corpus, context)?;
        Ok(Generated {
            text: chain.write(&self.start, self.words, self.seed, context)?,
            seed: self.seed,
        })
    }
}
