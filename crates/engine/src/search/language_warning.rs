//! Warns where an encoder that knows only English meets another language.

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::warn;

use super::Index;
use crate::analysis::{Language, detect, detect_main};

pub const ONLY_ENGLISH: &str = "but the encoder knows only English";
pub const HINT: &str = "use `method=bm25`, or a multilingual `encoder`";

/// The warning for a query, if it needs one.
pub fn query_warning(text: &str) -> Option<String> {
    let language = detect(text, Some(Language::ENGLISH));
    (language != Language::ENGLISH).then(|| format!("a query looks like {}", language.name()))
}

pub fn warn_of_languages(index: &Index, context: &Context) -> Result<()> {
    let languages = &index.contents.languages;
    let total = index.documents().len();
    let mut counts = vec![0; languages.len()];
    for row in 0..total {
        counts[index.language_index(row)] += 1;
    }
    let mut found = Vec::new();
    for (&language, count) in languages.iter().zip(counts) {
        // An index that was built without languages does not know them.
        let sample = || (0..total.min(16)).map(|row| index.text(row)).collect::<Result<Vec<_>>>();
        found
            .push((count, language.map_or_else(|| sample().map(|texts| detect_main(&texts)), Ok)?));
    }
    found.retain(|&(_, language)| language != Language::ENGLISH);
    let others: usize = found.iter().map(|(count, _)| count).sum();
    // A few odd documents in an English corpus are not worth a warning.
    if 20 * others >= total
        && let Some((_, commonest)) = found.into_iter().max()
    {
        warn!(context,
            "{others} of {total} documents are in another language, mostly {}, {ONLY_ENGLISH}",
            commonest.name(); HINT
        );
    }
    Ok(())
}
