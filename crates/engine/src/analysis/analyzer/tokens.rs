//! Words with their places in the text, for phrases and snippets.

use scp_base::error::Result;

use super::{Analyzer, Scratch, cache_of};
use crate::analysis::{Language, Segmentation, Span, Token, TokenStream};

impl Analyzer {
    /// The words of `text`, with their places. N-grams are made of their terms.
    pub fn token_stream<'a>(
        &self,
        text: &str,
        scratch: &'a mut Scratch,
    ) -> Result<TokenStream<'a>> {
        self.token_stream_in(self.language_of(text), self.segmentation(), text, scratch)
    }

    pub fn token_stream_in<'a>(
        &self,
        language: Option<Language>,
        how: Segmentation,
        text: &str,
        scratch: &'a mut Scratch,
    ) -> Result<TokenStream<'a>> {
        self.find_words(language, how, text, scratch, true)?;
        let Scratch { prepared, words, tokens, offsets, normalizer, caches, .. } = scratch;
        let mut last_end = 0;
        let mut token = |position, word, term, folded| {
            let Span { start, end } = offsets.original(word);
            // One character can become two words, as ½ does.
            let offsets = Span { start: start.max(last_end), end: end.max(last_end) };
            last_end = offsets.end;
            Token { position, offsets, term, folded }
        };
        tokens.clear();
        let Some(language) = language else {
            for (position, &word) in (0..).zip(&*words) {
                let is_stop_word =
                    self.stop_words.as_ref().is_some_and(|list| list.contains(prepared, word));
                let mut term = [word];
                normalizer.apply(self.options.normalize, prepared, &mut term);
                tokens.push(token(
                    position,
                    word,
                    (!is_stop_word).then_some(term[0]),
                    Span::default(),
                ));
            }
            return Ok(TokenStream {
                tokens,
                terms: normalizer.apply(self.options.normalize, prepared, &mut []),
            });
        };
        let cache = cache_of(caches, language);
        let rules = self.rules();
        for (position, &word) in (0..).zip(&*words) {
            let id = cache.look_up(language, &rules, prepared, word);
            let term = Some(cache.term(id)).filter(|term| term.start < term.end);
            tokens.push(token(position, word, term, cache.details(id).folded));
        }
        Ok(TokenStream { tokens, terms: &cache.text })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::{
        ALL_WORDS_PATTERN, AnalyzerOptions, LanguageChoice, Normalize, StopWords, StripAccents,
    };

    #[test]
    fn tokens_have_positions_and_their_words_as_written() {
        let options = AnalyzerOptions {
            stop_words: StopWords::English,
            strip_accents: StripAccents::Unicode,
            normalize: Normalize::Stem,
            ..Default::default()
        };
        let text = "The CAFE\u{301}S of İzmir… ﬁnding Café";
        let mut scratch = Scratch::default();
        let stream = Analyzer::new(&options).unwrap().token_stream(text, &mut scratch).unwrap();
        let tokens = stream.tokens;
        let show = |token: &Token| {
            format!(
                "{} {} {}",
                token.position,
                token.offsets.slice(text),
                stream.term(token).unwrap_or("-")
            )
        };
        let shown: Vec<_> = tokens.iter().map(show).collect();
        assert_eq!(
            shown,
            [
                "0 The -",
                "1 CAFE\u{301}S cafe",
                "2 of -",
                "3 İzmir izmir",
                "4 ﬁnding find",
                "5 Café cafe"
            ]
        );
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded(256))]

        #[test]
        fn the_stream_has_the_terms_that_are_counted(text in "([a-cA-C .ΣİÉ™ﬁ½한\u{301}]|the |\\PC){0,40}", kind in 0..12_usize) {
            let analyzer = Analyzer::new(&AnalyzerOptions {
                token_pattern: [ALL_WORDS_PATTERN, r"\S\S?"][kind % 2].into(),
                strip_accents: [StripAccents::None, StripAccents::Unicode, StripAccents::Ascii][kind / 2 % 3], language: [LanguageChoice::None, LanguageChoice::Auto][kind / 6],
                stop_words: StopWords::English,
                normalize: Normalize::Stem,
                ..Default::default()
            }).unwrap();
            let mut counted = Vec::new();
            let mut streamed = Vec::new();
            let mut scratch = Scratch::default();
            analyzer.analyze(&text, &mut scratch, |text, spans| counted.extend(spans.iter().map(|span| span.slice(text).to_owned()))).unwrap();
            let stream = analyzer.token_stream(&text, &mut scratch).unwrap();
            let mut end = 0;
            for token in stream.tokens {
                proptest::prop_assert!(token.offsets.start >= end && text.get(token.offsets.range()).is_some());
                end = token.offsets.end;
                streamed.extend(stream.term(token).map(String::from));
            }
            proptest::prop_assert_eq!(streamed, counted);
        }
    }
}
