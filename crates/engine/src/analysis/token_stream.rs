//! The words of a text with their positions and offsets, for callers that do more than count.

use super::terms::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token {
    /// The number of the word in its text. Stop words have one too.
    pub position: u32,
    /// The bytes of the word as it is written.
    pub offsets: Span,
    /// Both are in the stream's `terms`. A stop word has no term.
    pub(super) term: Option<Span>,
    pub(super) folded: Span,
}

/// What [`Analyzer::token_stream`](super::Analyzer::token_stream) returns. Its terms are the very ones
/// that are counted.
#[derive(Clone, Copy)]
pub struct TokenStream<'a> {
    /// In order. Their offsets never overlap.
    pub tokens: &'a [Token],
    pub(super) terms: &'a str,
}

impl<'a> TokenStream<'a> {
    /// The token's term, or `None` for a stop word.
    #[inline]
    pub fn term(self, token: &Token) -> Option<&'a str> {
        token.term.map(|term| term.slice(self.terms))
    }

    /// The term before it was stemmed; empty where no language is chosen.
    #[inline]
    pub fn folded(self, token: &Token) -> &'a str {
        token.folded.slice(self.terms)
    }
}

/// Leads from places in a prepared text back to the original.
#[derive(Default)]
pub struct OffsetMap {
    /// The old and the new place of each character that changed its length, in order.
    pub changes: Vec<(Span, Span)>,
}

impl OffsetMap {
    /// A span that starts or ends within a changed character takes in all of it. Marks that were
    /// removed belong to the letter before them.
    #[inline]
    pub fn original(&self, span: Span) -> Span {
        if self.changes.is_empty() {
            return span;
        }
        let map = |at: u32, edge: fn(&Span) -> u32| {
            let passed = self.changes.partition_point(|(_, new)| new.end <= at);
            match (self.changes.get(passed), self.changes[..passed].last()) {
                (Some((old, new)), _) if new.start < at => edge(old),
                (_, Some((old, new))) => old.end + (at - new.end),
                (_, None) => at,
            }
        };
        Span { start: map(span.start, |old| old.start), end: map(span.end, |old| old.end) }
    }
}
