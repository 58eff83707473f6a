//! Counts a document's words and sentences, in any language.

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Record};
use scp_base::error::Result;

use crate::analysis::{
    ALL_WORDS_PATTERN, Analyzer, AnalyzerOptions, Language, LanguageChoice, Scratch, Segmentation,
    is_unspaced,
};

pub struct Prose {
    /// The language of the document's longest text.
    pub language: Language,
    pub words: usize,
    pub sentences: usize,
}

impl Prose {
    /// Of each document, with its record.
    pub fn count(
        corpus: DocumentStream,
        language: LanguageChoice,
        context: &Context,
    ) -> Result<(Vec<Record>, Vec<Self>)> {
        let mut options = AnalyzerOptions {
            token_pattern: ALL_WORDS_PATTERN.into(),
            language,
            ..AnalyzerOptions::default()
        };
        options.adapt_to(corpus.excerpts());
        let analyzer = Analyzer::new(&options)?;
        let scan = corpus.scan(context, Scratch::default, |scratch, _, texts| {
            Self::measure(&analyzer, &texts, scratch)
        })?;
        Ok((scan.records, scan.results.into_iter().map(|(_, prose)| prose).collect()))
    }

    fn measure(analyzer: &Analyzer, texts: &[String], scratch: &mut Scratch) -> Result<Self> {
        let longest = texts.iter().max_by_key(|text| text.len());
        let language =
            longest.and_then(|text| analyzer.language_of(text)).unwrap_or(Language::ENGLISH);
        let mut prose = Self { language, words: 0, sentences: 0 };
        for text in texts {
            let mut last_end = None;
            for token in
                analyzer.token_stream_in(Some(language), Segmentation::Words, text, scratch)?.tokens
            {
                let word = token.offsets.range();
                let (before, gap) =
                    last_end.map_or(("", "\n\n"), |end| (&text[..end], &text[end..word.start]));
                let is_number = || {
                    before.ends_with(char::is_numeric)
                        && text[word.start..].starts_with(char::is_numeric)
                };
                prose.words += usize::from(
                    !(matches!(gap, "'" | "’" | "-") || matches!(gap, "." | ",") && is_number()),
                );
                prose.sentences += usize::from(ends_sentence(before, gap, &text[word.start..]));
                last_end = Some(word.end);
            }
        }
        Ok(prose)
    }
}

/// Whether `gap`, which lies between two words, ends a sentence.
fn ends_sentence(before: &str, gap: &str, after: &str) -> bool {
    // Thai and Lao have no full stop, and put a space between sentences or clauses.
    let is_thai = |c: char| matches!(c, '\u{e00}'..='\u{eff}') && is_unspaced(c);
    if gap == " " {
        return after.starts_with(is_thai) && before.ends_with(is_thai);
    }
    let starts_anew = !after.starts_with(char::is_lowercase);
    gap.contains(['。', '！', '？', '।', '॥', '؟', '۔', '։', '።', '။', '។'])
        || gap.matches('\n').nth(1).is_some()
        || starts_anew && gap.contains(['.', '!', '?']) && gap.contains(char::is_whitespace)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_and_sentences_are_counted_with_and_without_spaces() {
        let options = AnalyzerOptions {
            token_pattern: ALL_WORDS_PATTERN.into(),
            language: LanguageChoice::Auto,
            ..Default::default()
        };
        for (text, expected) in [
            ("It's a well-known door, 2.5 m high. Open it!", (9, 2)),
            ("我喜欢猫。他喜欢狗！", (6, 2)),
            ("แมวกินปลา หมากินข้าว", (6, 2)),
            ("यह घर है। वह पेड़ है।", (6, 2)),
            ("", (0, 0)),
        ] {
            let prose = Prose::measure(
                &Analyzer::new(&options).unwrap(),
                &[text.into()],
                &mut Scratch::default(),
            )
            .unwrap();
            assert_eq!((prose.words, prose.sentences), expected, "{text}");
        }
    }
}
