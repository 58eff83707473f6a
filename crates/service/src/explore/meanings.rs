//! A vector from the sentence encoder for each document.

use std::path::Path;

use scp_base::context::Context;
use scp_base::corpus::DocumentStream;
use scp_base::error::Result;
use scp_engine::topics::Points;

/// Reads the `count` documents of `corpus`. `folder` has the encoder, unless it is the default one.
#[cfg(feature = "semantic")]
pub fn embed(
    corpus: DocumentStream,
    count: usize,
    folder: Option<&Path>,
    context: &Context,
) -> Result<Points> {
    use rayon::prelude::*;
    use scp_base::cache::Cache;
    use scp_base::corpus::Document;
    use scp_base::warn;
    use scp_engine::analysis::{Language, detect_main};
    use scp_engine::search::EmbeddingCache;
    use scp_engine::topics::TopicTerms;

    /// The opening says what a document is about, and the encoder's time grows with the length.
    const OPENING_BYTES: usize = 1000;

    let cache = Cache::from_env()?;
    let (encoder, name) = crate::search::encoder::load_encoder(folder, cache.as_ref(), context)?;
    let language = detect_main(corpus.excerpts());
    if encoder.is_for_english() && language != Language::ENGLISH {
        warn!(
            context,
            "the text looks like {}, but the encoder knows only English", language.name();
            "use `method=words`, or a multilingual `encoder`"
        );
    }
    let cache = EmbeddingCache::open(cache.as_ref(), &encoder, &name, context);
    let layout = corpus.layout().clone();
    context.begin("embedding", Some(count as u64));
    let embed = |document: Document| {
        context.check()?;
        context.advance(1);
        let prose = TopicTerms::prose(&layout, document.texts);
        cache.embed(&encoder, &prose[..prose.floor_char_boundary(OPENING_BYTES)])
    };
    let mut vectors = Vec::new();
    for batch in corpus.batches() {
        vectors.append(&mut batch?.into_par_iter().map(embed).collect::<Result<_>>()?);
    }
    Ok(Points::from_rows(encoder.width(), vectors.iter()))
}

#[cfg(not(feature = "semantic"))]
pub fn embed(_: DocumentStream, _: usize, _: Option<&Path>, _: &Context) -> Result<Points> {
    Err(scp_base::error::Error::missing_feature("semantic").or_hint("use `method=words`"))
}
