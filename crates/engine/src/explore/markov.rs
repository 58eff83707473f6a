//! Writes text in which each word follows the two before it somewhere in a corpus.

use scp_base::context::Context;
use scp_base::corpus::{DocumentStream, Scan};
use scp_base::error::{Error, Result};
use scp_base::warn;

use super::sentences::{is_complete, sentences};
use crate::analysis::{
    Analyzer, AnalyzerOptions, Scratch, Segmentation, TermId, TermTable, Terms, has_no_spaces,
};
use crate::keywords::clean;
use crate::tfidf::sorted_union;

/// No more words than this stand in a row both in the text and in one document.
const MAX_RUN: usize = 7;
/// From a run of this length on, a word that ends the run is preferred.
const LONG_RUN: usize = 4;
/// At least the last so many words are written again, at most so often, until they end a sentence.
const ENDING_WORDS: usize = 10;
const ENDINGS_TRIED: usize = 100;
/// Stands before and after each document.
const BREAK: TermId = TermId::MAX;

pub struct Chain {
    analyzer: Analyzer,
    /// Sorted. Each has its punctuation, and starts with a space if one stands before it.
    words: Terms,
    /// By word, a number that is the same for all words with the same letters and digits.
    keys: Vec<TermId>,
    /// All documents, as words.
    text: Vec<TermId>,
    /// By key, its places in `text`.
    places: Vec<Vec<usize>>,
    /// The places at which sentences start.
    openings: Vec<usize>,
}

impl Chain {
    pub fn learn(
        options: &AnalyzerOptions,
        corpus: DocumentStream,
        context: &Context,
    ) -> Result<Self> {
        let mut options = options.clone();
        options.adapt_to(corpus.excerpts());
        let analyzer = Analyzer::new(&options)?;
        let name = corpus.name().to_owned();
        let read = |(table, scratch): &mut (TermTable, Scratch), _: &_, texts: Vec<String>| {
            let prose = clean(&texts.join("\n\n"));
            let mut all: Vec<_> = prose.lines().flat_map(sentences).collect();
            // Headings and the cells of tables would break the flow.
            if all.iter().any(|sentence| is_complete(sentence)) {
                all.retain(|sentence| is_complete(sentence));
            }
            let mut words = Vec::new();
            let mut openings = Vec::new();
            for sentence in all {
                openings.push(words.len());
                split(&analyzer, sentence, scratch, |word| words.push(table.insert(word)))?;
            }
            Ok((words, openings))
        };
        let Scan { states, results, .. } = corpus.scan(context, Default::default, read)?;
        let vocabularies: Vec<_> =
            states.into_iter().map(|(table, _)| table.into_terms()).collect();
        let (words, renumbered) = sorted_union(&vocabularies);
        let mut key_table = TermTable::default();
        let keys: Vec<_> = words.iter().map(|word| key_table.insert(&key_of(word))).collect();
        let places = vec![Vec::new(); key_table.terms().len()];
        let mut chain =
            Self { analyzer, words, keys, text: vec![BREAK], places, openings: Vec::new() };
        for (worker, (words, openings)) in results {
            chain.openings.extend(openings.iter().map(|opening| chain.text.len() + opening));
            for word in words.into_iter().map(|word| renumbered[worker][word as usize]) {
                chain.places[chain.keys[word as usize] as usize].push(chain.text.len());
                chain.text.push(word);
            }
            chain.text.push(BREAK);
        }
        if chain.openings.is_empty() {
            return Err(Error::data(format!("{name} has no words to write with")));
        }
        Ok(chain)
    }

    /// A text of `length` words that begins with `start`.
    pub fn write(
        &self,
        start: &str,
        length: usize,
        seed: u64,
        context: &Context,
    ) -> Result<String> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut written = Vec::new();
        split(&self.analyzer, start, &mut Scratch::default(), |word| {
            written.push(self.closest(word))
        })?;
        if written.last() == Some(&BREAK) {
            warn!(
                context,
                "the corpus lacks the last word of {start:?}, so a new sentence follows it"
            );
        }
        let given = written.len();
        for tried in 1.. {
            while written.len() < length
                && let Some(word) = self.next(&written, &mut random)
            {
                context.check()?;
                written.push(word);
            }
            let ends_sentence = |&word: &TermId| is_complete(self.words.get(word));
            if written[given..].last().is_none_or(ends_sentence) || tried == ENDINGS_TRIED {
                break;
            }
            // A sentence seldom fits into only a few words.
            let earlier = &written[given..written.len().saturating_sub(ENDING_WORDS).max(given)];
            let kept = earlier.iter().rposition(ends_sentence).map_or(0, |last| last + 1);
            if earlier.len() - kept > 4 * ENDING_WORDS {
                break;
            }
            written.truncate(given + kept);
        }
        if written.len() < length {
            warn!(context, "the corpus is too small for more words without copying it");
        }
        let added: String = written[given..].iter().map(|&word| self.words.get(word)).collect();
        Ok(format!("{}{added}", start.trim()).trim_start().to_owned())
    }

    /// The word itself, or else one with the same letters, or else [`BREAK`].
    fn closest(&self, word: &str) -> TermId {
        let key = key_of(word);
        let alike =
            || self.words.iter().position(|known| key_of(known) == key).map(|at| at as TermId);
        self.words.find_sorted(word).or_else(alike).unwrap_or(BREAK)
    }

    fn key(&self, word: TermId) -> Option<TermId> {
        self.keys.get(word as usize).copied()
    }

    /// `None` if any word would make the copied run too long.
    fn next(&self, written: &[TermId], random: &mut fastrand::Rng) -> Option<TermId> {
        let last = written.last().copied().unwrap_or(BREAK);
        // Each word that follows the last one somewhere, and how many words before it agree there.
        let mut followers = Vec::new();
        let mut forbidden = Vec::new();
        for &place in self.key(last).map_or(&[][..], |key| &self.places[key as usize]) {
            let pairs = self.text[..=place].iter().rev().zip(written.iter().rev()).take(MAX_RUN);
            let run =
                pairs.take_while(|&(&a, &b)| a != BREAK && self.key(a) == self.key(b)).count();
            let follower = self.text[place + 1];
            if run == MAX_RUN {
                forbidden.push(self.key(follower));
            } else if follower != BREAK && self.text[place] == last {
                followers.push((follower, run));
            }
        }
        forbidden.sort_unstable();
        let is_allowed = |word: TermId| forbidden.binary_search(&self.key(word)).is_err();
        for runs in [2..LONG_RUN, 2..MAX_RUN, 1..MAX_RUN] {
            let fitting =
                followers.iter().filter(|&&(word, run)| runs.contains(&run) && is_allowed(word));
            if let Some(word) = pick(fitting.map(|&(word, _)| word), random) {
                return Some(word);
            }
        }
        pick(
            self.openings.iter().map(|&place| self.text[place]).filter(|&word| is_allowed(word)),
            random,
        )
    }
}

fn pick(
    mut words: impl Iterator<Item = TermId> + Clone,
    random: &mut fastrand::Rng,
) -> Option<TermId> {
    let count = words.clone().count() as u64;
    if count == 0 { None } else { words.nth(random.u64(..count) as usize) }
}

fn key_of(word: &str) -> String {
    word.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Cuts at white space, and in scripts that have none, between the words.
fn split(
    analyzer: &Analyzer,
    text: &str,
    scratch: &mut Scratch,
    mut take: impl FnMut(&str),
) -> Result<()> {
    let mut word = String::new();
    for (at, run) in text.split_whitespace().enumerate() {
        word.clear();
        if at > 0 || !run.starts_with(has_no_spaces) {
            word.push(' ');
        }
        let mut start = 0;
        if !run.is_ascii() && run.contains(has_no_spaces) {
            let stream = analyzer.token_stream_in(
                analyzer.options().main_language(),
                Segmentation::Words,
                run,
                scratch,
            )?;
            for token in stream.tokens.iter().skip(1) {
                word += &run[start..token.offsets.start as usize];
                take(&word);
                word.clear();
                start = token.offsets.start as usize;
            }
        }
        word += &run[start..];
        take(&word);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use scp_base::corpus::{Document, Layout, Record};

    use super::*;
    use crate::tfidf::Options;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn no_long_run_is_copied(texts in prop::collection::vec("([a-e] |A |b, ){1,40}", 1..4), seed: u64) {
            let context = Context::default();
            let documents = texts.iter().map(|text| Document::new(Record::default(), vec![text.clone()]));
            let corpus = DocumentStream::from_documents(Layout::single_text(), documents.collect());
            let chain = Chain::learn(&Options::stems().analyzer, corpus, &context).unwrap();
            let written = key_of(&chain.write("", 60, seed, &context).unwrap());
            prop_assert!(written.len() >= MAX_RUN);
            for start in 0..written.len().saturating_sub(MAX_RUN) {
                let run = &written[start..=start + MAX_RUN];
                prop_assert!(texts.iter().all(|text| !key_of(text).contains(run)), "{run}");
            }
        }
    }
}
