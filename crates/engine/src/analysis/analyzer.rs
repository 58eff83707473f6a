//! Puts the stages together: prepare, split, drop stop words, normalize, build n-grams.
//!
//! Without a language, the whole text is prepared and then split, exactly as scikit-learn does it.
//! With one, the text is split first, and each distinct word is normalized once.

use scp_base::error::{Error, Result};

use super::characters::reader_class_of;
use super::contractions::CorpusContractions;
use super::language::{
    Language, LanguageChoice, Segmentation, detect, is_inner_mark, is_unspaced, segment,
};
use super::ngrams::{self, Batcher};
use super::normalize::Normalizer;
use super::options::{
    ALL_WORDS_PATTERN, AnalyzerOptions, LETTERS_PATTERN, Normalize, StopWords, StripAccents, Unit,
    WORDS_PATTERN,
};
use super::pattern::Pattern;
use super::prepare::prepare;
use super::spelling::Spellings;
use super::table::TermTable;
use super::terms::{Span, TermId};
use super::token_stream::{OffsetMap, Token, TokenStream};
use super::variants::{Variant, find_variants};
use super::word_cache::{Rules, WordCache};
use super::words::{self, Words};

/// scikit-learn's list, which it has from the Glasgow Information Retrieval Group.
const ENGLISH_STOP_WORDS: &str = include_str!("english_stop_words.txt");

/// Spans count in 32 bits, and padding each word can make a text half as long again.
const MAX_PREPARED_BYTES: usize = 1 << 31;

enum Tokenizer {
    Words(Words),
    Pattern(Box<Pattern>),
}

/// Turns text into terms. One is shared by all threads, each with a [`Scratch`] of its own.
pub struct Analyzer {
    options: AnalyzerOptions,
    tokenizer: Tokenizer,
    stop_words: Option<TermTable>,
    /// An index shows no terms, so this is false for it.
    hides_contractions: bool,
}

/// Buffers that are reused from one text to the next, by one analyzer.
#[derive(Default)]
pub struct Scratch {
    prepared: String,
    rebuilt: String,
    words: Vec<Span>,
    ids: Vec<TermId>,
    tokens: Vec<Token>,
    offsets: OffsetMap,
    /// A word's characters, a text's runs before they are segmented, or its subwords.
    parts: Vec<Span>,
    batch: Vec<Span>,
    normalizer: Normalizer,
    caches: Vec<(Language, WordCache)>,
    contractions: CorpusContractions,
    /// A regex keeps its caches in a pool that threads would fight over.
    pattern: Option<Box<Pattern>>,
}

impl Scratch {
    /// How many bytes of words it remembers.
    pub fn size(&self) -> usize {
        self.caches.iter().map(|(_, cache)| cache.text.len()).sum()
    }

    /// How the words that it has seen were written.
    pub fn into_spellings(self) -> Spellings {
        Spellings::new(self.caches.into_iter().map(|(_, cache)| cache), self.contractions)
    }
}

impl Analyzer {
    pub fn new(options: &AnalyzerOptions) -> Result<Self> {
        let bare = |pattern| str::trim_start_matches(pattern, "(?u)");
        let tokenizer = match bare(&options.token_pattern) {
            pattern if pattern == bare(ALL_WORDS_PATTERN) || pattern == r"\w+" => {
                Tokenizer::Words(Words::All)
            }
            pattern if pattern == bare(WORDS_PATTERN) => Tokenizer::Words(Words::TwoOrMore),
            pattern if pattern == bare(LETTERS_PATTERN) => {
                Tokenizer::Words(Words::TwoOrMoreLetters)
            }
            _ => Tokenizer::Pattern(Box::new(Pattern::new(&options.token_pattern)?)),
        };
        let stop_words = match &options.stop_words {
            StopWords::None => None,
            StopWords::English | StopWords::Language => {
                Some(ENGLISH_STOP_WORDS.split_whitespace().collect())
            }
            StopWords::List(words) => Some(words.iter().map(String::as_str).collect()),
        };
        let hides_contractions = options.hides_contractions() && !options.has_subwords;
        Ok(Self { options: options.clone(), tokenizer, stop_words, hides_contractions })
    }

    pub fn options(&self) -> &AnalyzerOptions {
        &self.options
    }

    /// The language that `text` is analyzed in; `None` where no language's rules apply.
    pub fn language_of(&self, text: &str) -> Option<Language> {
        let main = self.options.main_language()?;
        Some(if self.options.language == LanguageChoice::Auto {
            detect(text, self.options.usual_language)
        } else {
            main
        })
    }

    /// Calls `emit` with batches of terms, each a span of the text that comes with it.
    pub fn analyze(
        &self,
        text: &str,
        scratch: &mut Scratch,
        emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        self.analyze_in(self.language_of(text), text, scratch, emit)
    }

    /// The same for a text that is taken to be in `language`.
    pub fn analyze_in(
        &self,
        language: Option<Language>,
        text: &str,
        scratch: &mut Scratch,
        mut emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        let AnalyzerOptions { unit, ngram_range, .. } = self.options;
        if unit != Unit::Word {
            return self.character_ngrams(text, scratch, emit);
        }
        let is_ascii = self.find_words_and_parts(language, text, scratch, &mut emit)?;
        let Scratch { prepared, rebuilt, words, ids, batch, normalizer, caches, .. } = scratch;
        let is_unchanged = is_ascii
            && language == Some(Language::ENGLISH)
            && self.options.normalize == Normalize::None
            && self.stop_words.is_none()
            && self.word_kind() == Words::All;
        let terms: &str = match language {
            Some(_) if is_unchanged => prepared,
            Some(language) => {
                let (cache, rules) = (cache_of(caches, language), self.rules());
                cache.look_up_all(language, &rules, prepared, words, ids);
                words.clear();
                words.extend(ids.iter().map(|&id| cache.term(id)));
                words::keep(words, |term| term.start < term.end);
                &cache.text
            }
            None => {
                if let Some(stop_words) = &self.stop_words {
                    words::keep(words, |word| !stop_words.contains(prepared, word));
                }
                normalizer.apply(self.options.normalize, prepared, words)
            }
        };
        if ngram_range.max == 1 {
            emit(terms, words);
        } else {
            join(terms, words, rebuilt);
            let mut batcher = Batcher { text: rebuilt, batch, emit };
            batcher.ngrams(words, ngram_range);
            batcher.flush();
        }
        Ok(())
    }

    /// The same where terms are single words, for a caller that keeps something for each distinct word.
    /// `emit` gets only the parts of words. The words are returned, as their ids in the language's cache.
    pub fn word_ids<'a>(
        &self,
        language: Language,
        text: &str,
        scratch: &'a mut Scratch,
        mut emit: impl FnMut(&str, &[Span]),
    ) -> Result<(&'a mut Vec<TermId>, &'a WordCache)> {
        self.find_words_and_parts(Some(language), text, scratch, &mut emit)?;
        let Scratch { prepared, words, ids, caches, .. } = scratch;
        let cache = cache_of(caches, language);
        cache.look_up_all(language, &self.rules(), prepared, words, ids);
        Ok((ids, cache))
    }

    /// [`Analyzer::word_ids`] for an index. `variants` gets each variant's position and id, if the
    /// options ask for parts of words.
    pub fn word_ids_with_variants<'a>(
        &self,
        language: Language,
        text: &str,
        scratch: &'a mut Scratch,
        variants: &mut Vec<(usize, TermId)>,
        emit: impl FnMut(&str, &[Span]),
    ) -> Result<(&'a [TermId], &'a WordCache)> {
        self.word_ids(language, text, scratch, emit)?;
        let Scratch { words, ids, caches, .. } = scratch;
        let (cache, rules) = (cache_of(caches, language), self.rules());
        variants.clear();
        if self.has_variants() {
            find_variants(text, words, |Variant { words, text, .. }| {
                variants.push((
                    words.start,
                    cache.look_up(language, &rules, text, Span::new(0, text.len())),
                ));
            });
        }
        Ok((ids, cache))
    }

    /// Where the words of `text` are, for an analyzer that [has variants](Analyzer::has_variants).
    pub fn word_spans<'a>(
        &self,
        language: Language,
        text: &str,
        scratch: &'a mut Scratch,
    ) -> Result<&'a [Span]> {
        self.find_words(Some(language), self.segmentation(), text, scratch, false)?;
        Ok(&scratch.words)
    }

    /// With a pattern of the user's, a word is what that says and nothing else.
    pub fn has_variants(&self) -> bool {
        self.options.has_subwords && matches!(self.tokenizer, Tokenizer::Words(Words::All))
    }

    /// The term of one word or variant, which is not split again.
    pub fn term_of_word<'a>(
        &self,
        language: Language,
        word: &str,
        scratch: &'a mut Scratch,
    ) -> &'a str {
        let cache = cache_of(&mut scratch.caches, language);
        let id = cache.look_up(language, &self.rules(), word, Span::new(0, word.len()));
        cache.term(id).slice(&cache.text)
    }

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
                    self.stop_words.as_ref().is_some_and(|it| it.contains(prepared, word));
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
        let (cache, rules) = (cache_of(caches, language), self.rules());
        for (position, &word) in (0..).zip(&*words) {
            let id = cache.look_up(language, &rules, prepared, word);
            let term = Some(cache.term(id)).filter(|term| term.start < term.end);
            tokens.push(token(position, word, term, cache.details(id).folded));
        }
        Ok(TokenStream { tokens, terms: &cache.text })
    }

    pub fn segmentation(&self) -> Segmentation {
        if self.options.has_subwords { Segmentation::Clusters } else { Segmentation::Words }
    }

    /// `word` as lower-casing and accent stripping leave it where no language is chosen.
    pub fn prepared(&self, word: &str) -> String {
        let mut prepared = String::new();
        prepare(word, self.options.lowercase, self.options.strip_accents, &mut prepared, |_, _| {});
        prepared
    }

    /// [`Analyzer::find_words`], which also emits the parts of the words if the options ask for them.
    fn find_words_and_parts(
        &self,
        language: Option<Language>,
        text: &str,
        scratch: &mut Scratch,
        emit: &mut impl FnMut(&str, &[Span]),
    ) -> Result<bool> {
        let is_ascii = self.find_words(language, self.segmentation(), text, scratch, false)?;
        if self.hides_contractions && language.is_none_or(|language| language == Language::ENGLISH)
        {
            scratch.contractions.hide();
            // Without a language this is the work of `tfidf`, which shows no terms and must be quick.
            if language.is_some() {
                scratch.contractions.count_homographs(&scratch.prepared);
            }
        }
        if let Some(language) = language
            && self.options.has_subwords
            && !(is_ascii && language == Language::ENGLISH)
        {
            self.subwords(language, scratch, emit);
        }
        Ok(is_ascii)
    }

    /// Fills `prepared` and `words`, and `offsets` if asked. Says whether the words are known to be ASCII.
    fn find_words(
        &self,
        language: Option<Language>,
        how: Segmentation,
        text: &str,
        scratch: &mut Scratch,
        keeps_offsets: bool,
    ) -> Result<bool> {
        let Scratch { prepared, words, parts, offsets, pattern, .. } = scratch;
        offsets.changes.clear();
        check_size(text)?;
        if let (Some(language), Tokenizer::Words(_)) = (language, &self.tokenizer) {
            // Folding ASCII here halves the distinct words, and moves no offset.
            text.clone_into(prepared);
            if self.options.lowercase && !language.is_turkic() {
                prepared.make_ascii_lowercase();
            }
            let is_ascii = !Words::All.find_by(reader_class_of, prepared, words);
            if language.is_turkic() {
                words::keep(words, |word| !is_suffix(&prepared[..word.start as usize]));
            }
            if !is_ascii {
                std::mem::swap(words, parts);
                words.clear();
                let mut rest = &parts[..];
                while let Some(at) = words::first_outside_ascii(prepared, rest) {
                    words.extend(&rest[..at]);
                    let mut run = rest[at];
                    rest = &rest[at + 1..];
                    while let [next, later @ ..] = rest
                        && is_inner_mark(
                            run.slice(prepared),
                            &prepared[run.end as usize..next.start as usize],
                            next.slice(prepared),
                        )
                    {
                        (run.end, rest) = (next.end, later);
                    }
                    segment(prepared, run, how, words);
                }
                words.extend(rest);
            }
            return Ok(is_ascii);
        }
        let accents =
            if language.is_some() { StripAccents::None } else { self.options.strip_accents };
        prepare(text, self.options.lowercase, accents, prepared, |old, new| {
            offsets.changes.extend(keeps_offsets.then_some((old, new)));
        });
        check_size(prepared)?;
        match &self.tokenizer {
            Tokenizer::Words(kind) => kind.find(prepared, words),
            Tokenizer::Pattern(shared) => {
                pattern.get_or_insert_with(|| shared.clone()).find(prepared, words)?
            }
        }
        Ok(false)
    }

    /// Emits the parts of each word, and each pair of neighbours where a token is less than a word.
    fn subwords(
        &self,
        language: Language,
        scratch: &mut Scratch,
        emit: &mut impl FnMut(&str, &[Span]),
    ) {
        let Scratch { prepared, rebuilt: pairs, words, parts, batch: pair_spans, caches, .. } =
            scratch;
        let (cache, rules) = (cache_of(caches, language), self.rules());
        parts.clear();
        pairs.clear();
        pair_spans.clear();
        let mut last: Option<(Span, Span)> = None;
        let mut rest = &words[..];
        // English words have no parts, so only the foreign ones among them are looked at.
        let next = |rest: &[Span]| match language {
            Language::ENGLISH => words::first_outside_ascii(prepared, rest),
            _ => (!rest.is_empty()).then_some(0),
        };
        while let Some(at) = next(rest) {
            let word = rest[at];
            rest = &rest[at + 1..];
            let id = cache.look_up(language, &rules, prepared, word);
            parts.extend(cache.subwords(id));
            let is_cluster = word.slice(prepared).starts_with(is_unspaced);
            let term = cache.term(id);
            if let Some((before, its_term)) = last
                && term.start < term.end
            {
                let gap = &prepared[before.end as usize..word.start as usize];
                // A line may be wrapped within a word that has no spaces.
                let is_joined = if is_cluster {
                    matches!(gap, "" | "\n")
                } else {
                    gap == " " && language.spaces_syllables()
                };
                if is_joined {
                    let start = pairs.len();
                    pairs.extend([
                        its_term.slice(&cache.text),
                        gap.trim_matches('\n'),
                        term.slice(&cache.text),
                    ]);
                    pair_spans.push(Span::new(start, pairs.len()));
                }
            }
            last = (is_cluster || language.spaces_syllables()).then_some((word, term));
        }
        emit(&cache.text, parts);
        emit(pairs, pair_spans);
        pair_spans.clear();
    }

    fn character_ngrams(
        &self,
        text: &str,
        scratch: &mut Scratch,
        emit: impl FnMut(&str, &[Span]),
    ) -> Result<()> {
        let Scratch { prepared, rebuilt, words, parts: characters, batch, .. } = scratch;
        let AnalyzerOptions { unit, ngram_range, lowercase, strip_accents, .. } = self.options;
        prepare(text, lowercase, strip_accents, prepared, |_, _| {});
        check_size(prepared)?;
        if unit == Unit::Char {
            ngrams::collapse_spaces(prepared, rebuilt);
        } else {
            ngrams::pad_words(prepared, rebuilt, words);
        }
        let mut batcher = Batcher { text: rebuilt, batch, emit };
        if unit == Unit::Char {
            ngrams::characters(rebuilt, Span::new(0, rebuilt.len()), characters);
            batcher.ngrams(characters, ngram_range);
        } else {
            for &word in &*words {
                ngrams::characters(rebuilt, word, characters);
                batcher.within_word(characters, ngram_range);
            }
        }
        batcher.flush();
        Ok(())
    }

    fn word_kind(&self) -> Words {
        match self.tokenizer {
            Tokenizer::Words(kind) => kind,
            Tokenizer::Pattern(_) => Words::All,
        }
    }

    fn rules(&self) -> Rules<'_> {
        Rules {
            options: &self.options,
            stop_words: self.stop_words.as_ref(),
            words: self.word_kind(),
        }
    }
}

fn cache_of(caches: &mut Vec<(Language, WordCache)>, language: Language) -> &mut WordCache {
    let at = caches.iter().position(|(known, _)| *known == language).unwrap_or_else(|| {
        caches.push((language, WordCache::default()));
        caches.len() - 1
    });
    &mut caches[at].1
}

/// Whether a word after this text is a suffix of a name, as `da` is in `İstanbul'da`.
fn is_suffix(before: &str) -> bool {
    before.strip_suffix(['\'', '’']).is_some_and(|name| name.ends_with(char::is_alphanumeric))
}

fn check_size(text: &str) -> Result<()> {
    if text.len() > MAX_PREPARED_BYTES {
        return Err(Error::data("a document is larger than 2 GiB once its accents are decomposed"));
    }
    Ok(())
}

/// Writes the tokens with one space between them, and moves their spans there.
fn join(text: &str, tokens: &mut [Span], joined: &mut String) {
    joined.clear();
    for token in tokens {
        let start = joined.len();
        joined.push_str(token.slice(text));
        *token = Span::new(start, joined.len());
        joined.push(' ');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms(unit: Unit, range: &str, text: &str) -> Vec<String> {
        let options = AnalyzerOptions {
            unit,
            ngram_range: range.parse().unwrap(),
            stop_words: StopWords::English,
            ..Default::default()
        };
        let mut terms = Vec::new();
        let keep = |text: &str, spans: &[Span]| {
            terms.extend(spans.iter().map(|span| span.slice(text).to_owned()))
        };
        Analyzer::new(&options).unwrap().analyze(text, &mut Scratch::default(), keep).unwrap();
        terms
    }

    #[test]
    fn stop_words_go_before_ngrams_are_built() {
        assert_eq!(terms(Unit::Word, "1,2", "Acid, in the TANK"), ["acid", "tank", "acid tank"]);
    }

    #[test]
    fn tokens_have_positions_and_their_words_as_written() {
        let options = AnalyzerOptions {
            stop_words: StopWords::English,
            strip_accents: StripAccents::Unicode,
            normalize: Normalize::Stem,
            ..Default::default()
        };
        let (text, mut scratch) = ("The CAFE\u{301}S of İzmir… ﬁnding Café", Scratch::default());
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
            let (mut counted, mut streamed, mut scratch) = (Vec::new(), Vec::new(), Scratch::default());
            analyzer.analyze(&text, &mut scratch, |text, spans| counted.extend(spans.iter().map(|it| it.slice(text).to_owned()))).unwrap();
            let (stream, mut end) = (analyzer.token_stream(&text, &mut scratch).unwrap(), 0);
            for token in stream.tokens {
                proptest::prop_assert!(token.offsets.start >= end && text.get(token.offsets.range()).is_some());
                end = token.offsets.end;
                streamed.extend(stream.term(token).map(String::from));
            }
            proptest::prop_assert_eq!(streamed, counted);
        }
    }

    #[test]
    fn character_ngrams_have_their_own_rules_for_spaces() {
        assert_eq!(terms(Unit::Char, "2", "a\tb \n c"), ["a\t", "\tb", "b ", " c"]);
        assert_eq!(terms(Unit::CharWb, "4,5", "a\tbcd"), [" a ", " bcd", "bcd ", " bcd "]);
    }
}
