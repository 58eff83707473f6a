//! Text to terms and tokens.

use std::ops::Range;

use scp_base::error::Result;
use scp_base::parallel::Pool;
use scp_engine::analysis::{self, AnalyzerOptions, Scratch};

/// Turns a text into the terms that a [`Vectorizer`](crate::Vectorizer) counts.
///
/// ```
/// use scp_corpus::{Analyzer, Options};
///
/// let analyzer = Analyzer::new(&Options::words().analyzer)?;
/// assert_eq!(analyzer.terms("The Café")?, ["cafe"]);
///
/// let token = &analyzer.tokens("The Café")?[0];
/// assert_eq!((token.word, token.position, token.offsets.clone()), ("Café", 1, 4..9));
/// # Ok::<(), scp_corpus::Error>(())
/// ```
pub struct Analyzer {
    inner: analysis::Analyzer,
    scratch: Pool<Scratch>,
}

/// One word of a text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token<'a> {
    /// What the word is counted as.
    pub term: String,
    /// The word as it is written.
    pub word: &'a str,
    /// Its number in the text, from 0. Stop words leave gaps.
    pub position: usize,
    /// The token's bytes in the text.
    pub offsets: Range<usize>,
}

impl Analyzer {
    /// Fails if the token pattern is not valid.
    pub fn new(options: &AnalyzerOptions) -> Result<Self> {
        Ok(Self { inner: analysis::Analyzer::new(options)?, scratch: Pool::default() })
    }

    /// All terms of `text`, n-grams included.
    pub fn terms(&self, text: &str) -> Result<Vec<String>> {
        let mut terms = Vec::new();
        self.inner.analyze(text, &mut self.scratch.get(), |text, spans| {
            terms.extend(spans.iter().map(|span| span.slice(text).to_owned()));
        })?;
        Ok(terms)
    }

    /// The words of `text` that are not stop words.
    pub fn tokens<'a>(&self, text: &'a str) -> Result<Vec<Token<'a>>> {
        let mut scratch = self.scratch.get();
        let stream = self.inner.token_stream(text, &mut scratch)?;
        let tokens = stream.tokens.iter().filter_map(|token| {
            Some(Token {
                term: stream.term(token)?.to_owned(),
                word: token.offsets.slice(text),
                position: token.position as usize,
                offsets: token.offsets.range(),
            })
        });
        Ok(tokens.collect())
    }
}
