//! Counts terms in each document so that a concordance finds the same: the words of an n-gram
//! stand side by side, with nothing but white space between them.

use std::ops::Range;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Record, Scan};
use scp_base::error::Result;

use super::matcher::Matcher;
use crate::analysis::{
    Analyzer, AnalyzerOptions, Language, NgramRange, Scratch, Segmentation, Span, Spellings,
    StopWords, TermId, Token, TokenStream, contractions,
};
use crate::tfidf::{CountRow, Counter, Counts, TermCount};

/// A collocate is at most so many words away.
const WINDOW: usize = 5;

/// What is counted.
#[derive(Default)]
pub struct Subject<'a> {
    /// Each under its name. Without any, all n-grams that neither start nor end with a stop word.
    pub given: &'a [(String, Matcher)],
    /// The uses near an occurrence of this are also counted apart.
    pub centre: Option<&'a Matcher>,
}

pub struct Usage {
    pub records: Vec<Record>,
    /// By document, how many words it has, stop words and numbers included.
    pub lengths: Vec<usize>,
    pub counts: Counts,
    /// With a centre, the collocates under the same ids as in `counts`.
    pub near: Vec<CountRow>,
    /// By document, how often the centre occurs.
    pub centres: Vec<usize>,
    spellings: Option<Spellings>,
}

/// One document's part of a [`Usage`].
#[derive(Default)]
struct Counted {
    length: usize,
    counts: CountRow,
    near: CountRow,
    centres: usize,
}

impl Usage {
    /// `options` must find every word, however short.
    pub fn count(
        options: &AnalyzerOptions,
        subject: &Subject<'_>,
        corpus: DocumentStream,
        context: &Context,
    ) -> Result<Self> {
        let mut options = options.clone();
        options.adapt_to(corpus.excerpts());
        let analyzer = Analyzer::new(&options)?.with_function_words();
        let count_document = |counter: &mut Counter, _: &Record, texts: Vec<String>| {
            // A blank line keeps n-grams within one field.
            let text =
                texts.into_iter().reduce(|all, text| all + "\n\n" + &text).unwrap_or_default();
            count(&analyzer, subject, &text, counter)
        };
        let Scan { records, states, results } =
            corpus.scan(context, Counter::default, count_document)?;
        let lengths = results.iter().map(|(_, counted)| counted.length).collect();
        let centres = results.iter().map(|(_, counted)| counted.centres).collect();
        let (mut rows, near): (Vec<_>, Vec<_>) = results
            .into_iter()
            .map(|(worker, counted)| ((worker, counted.counts), (worker, counted.near)))
            .unzip();
        if !subject.given.is_empty() {
            let terms = Arc::new(subject.given.iter().map(|(name, _)| &**name).collect());
            let [rows, near] =
                [rows, near].map(|rows| rows.into_iter().map(|(_, row)| row).collect());
            return Ok(Self {
                records,
                lengths,
                counts: Counts { terms, rows },
                near,
                centres,
                spellings: None,
            });
        }
        context.begin("sorting terms", None);
        if subject.centre.is_some() {
            rows.extend(near);
        }
        let mut spellings = Spellings::default();
        let mut counts = Counts::merged(states, rows, &mut spellings)?;
        let near = counts.rows.split_off(records.len());
        Ok(Self { records, lengths, counts, near, centres, spellings: Some(spellings) })
    }

    /// Each of `terms` as it is usually written.
    pub fn spell(&self, terms: impl Iterator<Item = TermId>) -> Vec<String> {
        let mut written: Vec<_> =
            terms.map(|term| self.counts.terms.get(term).to_owned()).collect();
        if let Some(spellings) = &self.spellings {
            spellings.spell(written.iter_mut());
        }
        written
    }
}

fn count(
    analyzer: &Analyzer,
    subject: &Subject<'_>,
    text: &str,
    counter: &mut Counter,
) -> Result<Counted> {
    let language = analyzer.language_of(text);
    let mut counted = Counted::default();
    let mut ngrams = Ngrams::default();
    let mut centres = Vec::new();
    let mut given = Vec::new();
    counted.counts = counter.count_found(|scratch: &mut Scratch, add| {
        let stream = analyzer.token_stream_in(language, Segmentation::Words, text, scratch)?;
        let find = |matcher: &Matcher| -> Vec<_> {
            matcher.find_all(text).map(|found| words_within(stream.tokens, &found)).collect()
        };
        counted.length = stream.tokens.len();
        centres = subject.centre.map(find).unwrap_or_default();
        given = subject.given.iter().map(|(_, matcher)| find(matcher)).collect();
        if given.is_empty() {
            ngrams = Ngrams::find(text, stream, language, analyzer.options());
            add(&ngrams.text, &ngrams.spans);
        }
        Ok(())
    })?;
    counted.centres = centres.len();
    if !given.is_empty() {
        let count_if = |is_counted: &dyn Fn(&Range<usize>) -> bool| {
            let counts = given
                .iter()
                .map(|found| found.iter().filter(|words| is_counted(words)).count() as u32);
            (0..)
                .zip(counts)
                .filter(|&(_, count)| count > 0)
                .map(|(term, count)| TermCount { term, count })
                .collect()
        };
        counted.counts = count_if(&|_| true);
        counted.near = count_if(&|words| is_near(words, &centres));
    } else if !centres.is_empty() {
        let near = ngrams
            .spans
            .iter()
            .zip(&ngrams.words)
            .filter(|(_, words)| is_near(&words.range(), &centres));
        counted.near = counter.count_found(|_, add| {
            add(&ngrams.text, &near.map(|(&span, _)| span).collect::<Vec<_>>());
            Ok(())
        })?;
    }
    Ok(counted)
}

/// Whether the `words` lie within the window of one of the `centres`, and are no part of any.
fn is_near(words: &Range<usize>, centres: &[Range<usize>]) -> bool {
    let (before, after) =
        centres.split_at(centres.partition_point(|centre| centre.end <= words.start));
    after.first().is_none_or(|next| next.start >= words.end)
        && (after.first().is_some_and(|next| next.start - words.start <= WINDOW)
            || before.last().is_some_and(|last| words.end - last.end <= WINDOW))
}

/// The positions of the words that have some of `bytes`.
fn words_within(tokens: &[Token], bytes: &Range<usize>) -> Range<usize> {
    let start = tokens.partition_point(|token| token.offsets.end as usize <= bytes.start);
    start..tokens.partition_point(|token| (token.offsets.start as usize) < bytes.end)
}

/// The n-grams of one document.
#[derive(Default)]
struct Ngrams {
    /// The terms of its words, with a space after each.
    text: String,
    spans: Vec<Span>,
    /// The positions of each n-gram's words.
    words: Vec<Span>,
}

impl Ngrams {
    fn find(
        text: &str,
        stream: TokenStream<'_>,
        language: Option<Language>,
        options: &AnalyzerOptions,
    ) -> Self {
        let NgramRange { min, max } = options.ngram_range;
        let keeps_all = options.stop_words == StopWords::None;
        let is_english = language.is_none_or(|language| language == Language::ENGLISH);
        let pieces = if is_english && !keeps_all { contractions(text) } else { Vec::new() };
        let mut pieces = pieces.iter().peekable();
        let mut ngrams = Self::default();
        // The position and the offset of each earlier word that an n-gram may start with.
        let mut starts: Vec<(usize, usize)> = Vec::new();
        let mut last_end = 0;
        for (position, token) in stream.tokens.iter().enumerate() {
            let word = token.offsets.range();
            while pieces.next_if(|piece| piece.end <= word.start).is_some() {}
            let is_piece = pieces.peek().is_some_and(|piece| piece.start < word.end);
            let term = stream.term(token).filter(|term| !is_piece && (keeps_all || is_word(term)));
            if max == 1 || !joins(&text[last_end..word.start]) {
                starts.clear();
            }
            last_end = word.end;
            starts.retain(|&(start, _)| position - start < max);
            let offset = ngrams.text.len();
            match term {
                Some(term) => ngrams.text += term,
                None if starts.is_empty() => continue,
                None => ngrams.text += &text[word].to_lowercase(),
            }
            if term.is_some() {
                starts.push((position, offset));
                for &(start, offset) in
                    starts.iter().filter(|(start, _)| position - start + 1 >= min)
                {
                    ngrams.spans.push(Span::new(offset, ngrams.text.len()));
                    ngrams.words.push(Span::new(start, position + 1));
                }
            }
            ngrams.text.push(' ');
        }
        ngrams
    }
}

/// Numbers and single Latin letters are left out with the stop words.
fn is_word(term: &str) -> bool {
    term.len() > 1 && term.contains(char::is_alphabetic)
}

/// Whether the words on both sides of `gap` are in one phrase.
fn joins(gap: &str) -> bool {
    gap == " " || gap.trim().is_empty() && gap.matches('\n').nth(1).is_none()
}
