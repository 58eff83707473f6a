//! A search from start to end, and what its steps hand to each other.

use scp_base::context::Context;
use scp_base::error::Result;

use super::embeddings::Similarities;
use super::filter::RowFilter;
use super::highlights::Highlighter;
use super::index::Index;
use super::parser::{ParsedQuery, QueryParser};
use super::present::{Answer, present};
use super::query::{Method, Query, Subject};
use super::rescore::stages;
use super::retrieve::{ScoredTerm, retrieve};

impl Index {
    /// The top documents among those that score above zero. Ties go by document order.
    pub fn search(&self, query: &Query<'_>, context: &Context) -> Result<Answer> {
        let filter = self.row_filter(query.filter)?;
        let parsed = QueryParser::new(self, query).parse()?;
        if let Some(reason) = parsed.why_unsearchable(query) {
            return Ok(Answer::unsearchable(parsed.notes, reason));
        }
        let search = Search::new(self, query, &parsed, filter, context);
        let mut candidates = retrieve(&search)?;
        for stage in stages(query.method) {
            stage.rescore(&search, &mut candidates)?;
        }
        present(&search, &candidates)
    }
}

/// What every step of one search may read, and none changes.
pub struct Search<'a> {
    pub index: &'a Index,
    pub query: &'a Query<'a>,
    pub parsed: &'a ParsedQuery,
    #[cfg_attr(not(feature = "semantic"), expect(dead_code))]
    pub context: &'a Context,
    filter: RowFilter<'a>,
    /// One highlighter for each language of the index, or none if no text will be read.
    highlighters: Vec<Highlighter<'a>>,
}

/// The documents in the running. Retrieval makes this, and each stage of rescoring changes it.
pub struct Candidates<'a> {
    /// The score of each row. Only a document above zero is a candidate.
    pub scores: Vec<f64>,
    /// The terms that the documents were retrieved by, if any.
    pub terms: Vec<ScoredTerm<'a>>,
    /// What the encoder found, once it has compared the documents with the query.
    pub similarities: Option<Similarities<'a>>,
}

impl<'a> Search<'a> {
    pub fn new(
        index: &'a Index,
        query: &'a Query<'a>,
        parsed: &'a ParsedQuery,
        filter: RowFilter<'a>,
        context: &'a Context,
    ) -> Self {
        let mut highlighters = Vec::new();
        if query.options.makes_snippets || matches!(query.method, Method::Hybrid(_)) {
            highlighters.extend(parsed.terms.iter().map(|terms| Highlighter::new(index, terms)));
        }
        Self { index, query, parsed, context, filter, highlighters }
    }

    /// The highlighter for the language of the document in `row`.
    pub fn highlighter(&self, row: usize) -> &Highlighter<'a> {
        &self.highlighters[self.index.language_index(row)]
    }

    /// Whether [`Search::allows`] can be false for any row.
    pub fn is_filtered(&self) -> bool {
        self.parsed.allowed.is_some()
            || !self.filter.accepts_all()
            || matches!(self.query.subject, Subject::Like(_))
    }

    /// Whether the filter and the operators let a document be a hit. None is a hit for itself.
    #[inline]
    pub fn allows(&self, row: usize) -> bool {
        !matches!(self.query.subject, Subject::Like(own) if *own == row)
            && self.parsed.allowed.as_ref().is_none_or(|allowed| allowed[row])
            && self.filter.accepts(row)
    }
}
