//! The phrases that say what a text is about.

use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::keywords::PhraseRanker;
use scp_engine::tfidf::Keyword;
use scp_service::Overrides;
use scp_service::keywords::fit_phrases;

use super::{Corpus, Document};

/// Ranks the noun phrases of a text by how rare their words are in a corpus.
pub struct KeyphraseExtractor(PhraseRanker);

impl KeyphraseExtractor {
    /// Learns how rare each word is. A word that `corpus` lacks is in no phrase.
    pub fn fit(corpus: &Corpus) -> Result<Self> {
        let context = Context::default();
        let stream = corpus.to_service().open(&context)?;
        Ok(Self(fit_phrases(stream, &Overrides::default(), &context)?.0))
    }

    /// The `top` phrases of a document as they are written, best first.
    pub fn extract(&self, document: &Document, top: usize) -> Result<Vec<Keyword>> {
        self.0.keyphrases(document.texts.clone(), top)
    }
}
