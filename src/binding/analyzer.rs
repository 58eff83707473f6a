//! An analyzer that keeps its buffers between calls.

use std::sync::Mutex;

use scp_base::error::Result;
use scp_engine::analysis::{Analyzer, LanguageChoice, Scratch, detect_main};

/// A process that serves for months must not remember every word that it has seen.
const MAX_CACHE_BYTES: usize = 1 << 20;

/// Turns texts into terms.
pub struct TextAnalyzer {
    pub(super) analyzer: Analyzer,
    scratch: Mutex<Scratch>,
}

impl TextAnalyzer {
    /// `options` are [`AnalyzerOptions`](crate::AnalyzerOptions) as JSON.
    pub fn new(options: &str) -> Result<Self> {
        let analyzer = Analyzer::new(&super::from_json(options)?)?;
        Ok(Self { analyzer, scratch: Mutex::default() })
    }

    /// The code of the main language of the first texts.
    pub fn main_language<T: AsRef<str>>(texts: &[T]) -> &'static str {
        detect_main(texts).code()
    }

    /// Fails unless `code` is `auto` or the code of a language.
    pub fn check_language(code: &str) -> Result<()> {
        code.parse::<LanguageChoice>().map(drop)
    }

    /// The terms of `text`, repeats included.
    pub fn terms(&self, text: &str) -> Result<Vec<String>> {
        let mut terms = Vec::new();
        self.with_scratch(|scratch| {
            self.analyzer.analyze(text, scratch, |text, spans| {
                terms.extend(spans.iter().map(|span| span.slice(text).to_owned()));
            })
        })?;
        Ok(terms)
    }

    /// It never waits for the lock, whose holder may not exist after a fork.
    pub(super) fn with_scratch<T>(&self, work: impl FnOnce(&mut Scratch) -> T) -> T {
        let Ok(mut scratch) = self.scratch.try_lock() else {
            return work(&mut Scratch::default());
        };
        if scratch.size() > MAX_CACHE_BYTES {
            *scratch = Scratch::default();
        }
        work(&mut scratch)
    }
}
