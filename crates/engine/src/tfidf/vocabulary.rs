//! Chooses which of the counted terms become columns.

use std::cmp::Reverse;

use scp_base::error::{Error, Result};
use scp_base::message;

use super::options::Options;
use crate::analysis::TermId;

/// The terms that pass the limits, in order. `frequencies` says how many of the `documents` have each
/// term, and `totals` how often it occurs in them.
pub fn select(
    options: &Options,
    documents: usize,
    frequencies: &[u32],
    totals: impl FnOnce() -> Vec<u64>,
) -> Result<Vec<TermId>> {
    let least = options.min_df.in_documents(documents);
    let most = options.max_df.in_documents(documents);
    if frequencies.iter().all(|&df| df == 0) {
        return Err(Error::data("the vocabulary is empty: the documents hold no terms, or only stop words")
            .with_hint("try `stop_words=none`, another `token_pattern` or `ngram_range`, or check `text_field`"));
    }
    if most < least {
        return Err(Error::usage(message!(
            "`max_df` allows {} of {} documents, fewer than the {} that `min_df` asks for",
            most,
            documents,
            least
        ))
        .with_hint("lower `min_df` or raise `max_df`; 1 is a count, and 1.0 is all documents"));
    }
    let passes = |&term: &TermId| {
        frequencies[term as usize] > 0
            && (least..=most).contains(&f64::from(frequencies[term as usize]))
    };
    let mut kept: Vec<TermId> = (0..frequencies.len() as TermId).filter(passes).collect();
    if let Some(limit) = options.max_features.filter(|&limit| limit < kept.len()) {
        let totals = if options.binary {
            frequencies.iter().map(|&df| df.into()).collect()
        } else {
            totals()
        };
        kept.select_nth_unstable_by_key(limit, |&term| (Reverse(totals[term as usize]), term));
        kept.truncate(limit);
        kept.sort_unstable();
    }
    if kept.is_empty() {
        return Err(Error::data("the vocabulary is empty: no term is left within the limits")
            .with_hint("lower `min_df`, or raise `max_df` or `max_features`"));
    }
    Ok(kept)
}
