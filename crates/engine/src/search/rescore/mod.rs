//! The stages that change the scores of the retrieved candidates. A new signal is a new stage.

mod cutoff;
mod filter;
mod fusion;
mod named_ids;
mod positions;
mod signed_words;
mod verbatim;

use scp_base::error::Result;

use self::cutoff::SimilarityCutoff;
use self::filter::ApplyFilter;
use self::fusion::Fusion;
use self::named_ids::NamedIdBoost;
use self::positions::PositionBoost;
use self::signed_words::SignedWordBoost;
use self::verbatim::VerbatimBoost;
use super::query::Method;
use super::searcher::{Candidates, Search};

/// How many of the top documents the costly stages read.
const DEPTH: usize = 32;
/// Before an encoder reads the top documents, it pays to look at more.
const HYBRID_DEPTH: usize = 200;

/// One stage of ranking. It is called once for a query, and loops over the documents itself.
pub trait Rescorer {
    fn rescore<'a>(&self, search: &Search<'a>, candidates: &mut Candidates<'a>) -> Result<()>;
}

/// The stages of a method, in the order in which they run.
pub fn stages(method: Method<'_>) -> &'static [&'static dyn Rescorer] {
    match method {
        Method::Bm25 => &[
            &ApplyFilter,
            &VerbatimBoost,
            &PositionBoost { depth: DEPTH },
            &SignedWordBoost { depth: DEPTH },
            &NamedIdBoost,
            &SimilarityCutoff,
        ],
        Method::Tfidf => &[&ApplyFilter, &NamedIdBoost, &SimilarityCutoff],
        Method::Semantic(_) => &[&NamedIdBoost, &ApplyFilter, &SimilarityCutoff],
        Method::Hybrid(_) => &[
            &ApplyFilter,
            &VerbatimBoost,
            &PositionBoost { depth: HYBRID_DEPTH },
            &SignedWordBoost { depth: HYBRID_DEPTH },
            &Fusion,
            &NamedIdBoost,
            &SimilarityCutoff,
        ],
    }
}

#[cfg(test)]
mod testing {
    use scp_base::context::Context;
    use scp_base::corpus::{Document, DocumentStream, Layout, Record};

    use super::*;
    use crate::search::parser::QueryParser;
    use crate::search::retrieve::retrieve;
    use crate::search::{Filter, Index, Query, Subject, default_options};

    pub fn words(text: &str) -> Subject {
        Subject::Text(text.into())
    }

    /// What `stage` makes of a score of 1 for each of `texts`, whose ids are `doc-0` and so on.
    pub fn rescored(stage: &dyn Rescorer, texts: &[&str], subject: &Subject) -> Vec<f64> {
        rescored_from(vec![1.0; texts.len()], stage, texts, subject)
    }

    pub fn rescored_from(
        scores: Vec<f64>,
        stage: &dyn Rescorer,
        texts: &[&str],
        subject: &Subject,
    ) -> Vec<f64> {
        let document = |(row, text): (usize, &&str)| {
            let record = Record { id: format!("doc-{row}"), ..Record::default() };
            Document::new(record, vec![text.to_string()])
        };
        let documents = texts.iter().enumerate().map(document).collect();
        let corpus = DocumentStream::from_documents(Layout::single_text(), documents);
        let context = Context::default();
        let index = Index::build(corpus, &default_options(), 0, &context).unwrap();
        let filter = Filter::default();
        let query = Query::new(subject, &filter, 10);
        let parsed = QueryParser::new(&index, &query).parse().unwrap();
        let search =
            Search::new(&index, &query, &parsed, index.row_filter(&filter).unwrap(), &context);
        let mut candidates = Candidates { scores, ..retrieve(&search).unwrap() };
        stage.rescore(&search, &mut candidates).unwrap();
        candidates.scores
    }
}
