//! Tells a text's language from a few hundred bytes of it.
//!
//! The steps go from cheap to expensive: plain English, the script, function words, and only where those
//! leave a doubt, a trigram model.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use unicode_script::{Script, UnicodeScript};

use super::{Language, fold_case};
use crate::analysis::{TermTable, is_word_part};

const WINDOW_BYTES: usize = 160;
/// Scripts in which several of our languages are written.
const SHARED_SCRIPTS: [Script; 5] =
    [Script::Latin, Script::Cyrillic, Script::Arabic, Script::Devanagari, Script::Hebrew];
/// English borrows words with these, so they do not show another language.
const BORROWED_LETTERS: &str = "áàâçéèêëíîïóôúû";

/// `usual` is the corpus's main language, which a text is taken to be in unless it shows otherwise.
pub fn detect(text: &str, usual: Option<Language>) -> Language {
    if windows(text, 2).all(is_plain_english) {
        return Language::ENGLISH;
    }
    let sample = windows(text, 5).collect::<Vec<_>>().join(" ");
    let Some(script) = main_script(&sample) else { return usual.unwrap_or(Language::ENGLISH) };
    let usual = usual.filter(|usual| usual.uses(script));
    let expected = usual.or(Language::commonest_in(script)).unwrap_or(Language::ENGLISH);
    match SHARED_SCRIPTS.iter().position(|&shared| shared == script) {
        Some(shared) => choose(&sample, shared, expected),
        // A Japanese title may have no kana, but a Japanese sentence has.
        None if script == Script::Han
            && (sample.len() > WINDOW_BYTES || sample.contains(['。', '，', '？'])) =>
        {
            Language::commonest_in(script).unwrap_or(expected)
        }
        None => expected,
    }
}

/// The language of most of `texts`. Short ones are joined, since they say little alone.
pub fn detect_main<T: AsRef<str>>(texts: &[T]) -> Language {
    const MAX_TEXTS: usize = 64;
    const MAX_VOTES: usize = 15;
    let mut samples = Vec::new();
    let mut joined = String::new();
    for text in texts.iter().take(MAX_TEXTS) {
        joined.extend(windows(text.as_ref(), 2).flat_map(|window| [window, " "]));
        if joined.len() > WINDOW_BYTES && samples.len() < MAX_VOTES {
            samples.push(std::mem::take(&mut joined));
        }
    }
    // The lists of all languages take milliseconds to load, which plain English need not wait for.
    if 2 * samples.iter().filter(|sample| is_plain_english(sample)).count() > samples.len() {
        return Language::ENGLISH;
    }
    let votes: Vec<_> = samples.iter().map(|sample| detect(sample, None)).collect();
    let count = |language: &&Language| votes.iter().filter(|vote| vote == language).count();
    votes.iter().rev().max_by_key(count).copied().unwrap_or_else(|| detect(&joined, None))
}

/// The whole of a short text, or `count` parts that are spread evenly over a long one. Its start is
/// avoided, since headers and titles are there.
fn windows(text: &str, count: usize) -> impl Iterator<Item = &str> {
    let is_short = text.len() <= count * WINDOW_BYTES;
    (1..=if is_short { 1 } else { count }).map(move |part| {
        if is_short {
            return text;
        }
        let start = (text.len() - WINDOW_BYTES) / (count + 1) * part;
        &text[text.floor_char_boundary(start)..text.floor_char_boundary(start + WINDOW_BYTES)]
    })
}

/// Whether it has words that are common in English and in no other language.
fn is_plain_english(window: &str) -> bool {
    let is_english = |word: &&[u8]| {
        matches!(
            *word,
            b"the"
                | b"The"
                | b"and"
                | b"that"
                | b"with"
                | b"this"
                | b"This"
                | b"you"
                | b"from"
                | b"which"
                | b"were"
                | b"been"
                | b"its"
                | b"they"
        )
    };
    let bytes = window.as_bytes();
    let found = bytes.split(|&byte| byte == b' ').filter(is_english).take(2).count();
    // A short text in another language can quote an English title, but then has letters of its own.
    found > usize::from(bytes.len() > WINDOW_BYTES)
        && (window.is_ascii() || !window.contains(|c: char| !c.is_ascii() && c.is_alphabetic()))
}

/// By the number of letters. Texts in other scripts often have Latin names and addresses in them, and
/// a Chinese character says as much as several letters, so those count more.
fn main_script(sample: &str) -> Option<Script> {
    if sample.is_ascii() {
        return sample.contains(|c: char| c.is_ascii_alphabetic()).then_some(Script::Latin);
    }
    let mut weights = BTreeMap::<u8, (usize, Script)>::new();
    let mut han = 0;
    let mut kana = 0;
    let is_greek = |c: char| matches!(c, '\u{370}'..='\u{3ff}');
    // A Greek letter alone is a symbol.
    let words =
        sample.split(|c: char| !c.is_alphabetic()).filter(|word| !word.parse().is_ok_and(is_greek));
    for c in words.flat_map(str::chars) {
        let (script, weight) = match if c.is_ascii() { Script::Latin } else { c.script() } {
            Script::Hiragana | Script::Katakana => {
                kana += 1;
                (Script::Han, 4)
            }
            Script::Han => {
                han += 1;
                (Script::Han, 4)
            }
            Script::Hangul => (Script::Hangul, 4),
            Script::Latin => (Script::Latin, 1),
            Script::Common | Script::Inherited => continue,
            script => (script, 2),
        };
        weights.entry(script as u8).or_insert((0, script)).0 += weight;
    }
    let (_, script) = weights.into_values().max_by_key(|&(weight, _)| weight)?;
    Some(if script == Script::Han && 10 * kana > han { Script::Hiragana } else { script })
}

/// Picks among the languages of the script `SHARED_SCRIPTS[shared]`.
fn choose(sample: &str, shared: usize, expected: Language) -> Language {
    let script = SHARED_SCRIPTS[shared];
    let (votes, words) = count_function_words(sample, shared);
    let votes_for = |language: Language| votes[usize::from(language.0)];
    let best = Language::all()
        .fold(expected, |best, next| if votes_for(next) > votes_for(best) { next } else { best });
    let has_rival = best != expected && 7 * votes_for(best) >= words;
    let is_own_letter = |c: char| {
        !c.is_ascii()
            && c.script() == Script::Latin
            && c.to_lowercase().all(|c| !BORROWED_LETTERS.contains(c))
    };
    let has_own_letters = votes_for(expected) == 0 && sample.contains(is_own_letter);
    if script == Script::Latin && !has_rival && !has_own_letters {
        return expected;
    }
    let candidates = Language::all().filter(|language| language.uses(script));
    let detector = whatlang::Detector::with_allowlist(
        candidates.filter_map(|language| language.row().detected_as).collect(),
    );
    let sample: String =
        sample.chars().filter(|c| !c.is_alphabetic() || c.script() == script).collect();
    let found = detector.detect(&sample);
    let guess = found.as_ref().and_then(|found| {
        Language::all().find(|language| language.row().detected_as == Some(found.lang()))
    });
    let is_well_supported = |language| votes_for(language) >= 2 && 7 * votes_for(language) >= words;
    match guess {
        Some(guess)
            if best.row().detected_as.is_none()
                && is_well_supported(best)
                && votes_for(best) > 2 * votes_for(guess) =>
        {
            best
        }
        Some(guess) if found.is_some_and(|found| found.is_reliable()) => guess,
        _ if has_rival && best == Language::ENGLISH => best,
        Some(guess)
            if votes_for(guess) > votes_for(expected)
                && (is_well_supported(guess) || !sample.is_ascii()) =>
        {
            guess
        }
        _ if has_rival && is_well_supported(best) && votes_for(best) > votes_for(expected) + 1 => {
            best
        }
        Some(guess) if has_own_letters && expected == Language::ENGLISH => guess,
        _ => expected,
    }
}

/// For each language, how many different function words of it `sample` has; and the number of all words.
fn count_function_words(sample: &str, shared: usize) -> (Vec<usize>, usize) {
    /// The words of a script, each with a bit for every language that has it.
    static LISTS: [OnceLock<(TermTable, Vec<u128>)>; SHARED_SCRIPTS.len()] =
        [const { OnceLock::new() }; SHARED_SCRIPTS.len()];
    let (table, languages) = LISTS[shared].get_or_init(|| {
        let mut table = TermTable::default();
        let mut languages = Vec::new();
        for language in Language::all().filter(|language| language.uses(SHARED_SCRIPTS[shared])) {
            for word in language.function_words() {
                let id = table.insert(&word) as usize;
                languages.resize(languages.len().max(id + 1), 0);
                languages[id] |= 1 << language.0;
            }
        }
        (table, languages)
    });
    // A single Latin letter is as often an initial or a symbol as a word.
    let words: Vec<_> = sample.split(|c| !is_word_part(c)).filter(|word| word.len() > 1).collect();
    let mut found: Vec<_> = words
        .iter()
        .filter_map(|word| table.get(&fold_case(word, Language::ENGLISH, true)))
        .collect();
    found.sort_unstable();
    found.dedup();
    let votes = |language: Language| {
        found.iter().filter(|&&id| languages[id as usize] >> language.0 & 1 == 1).count()
    };
    // A long text repeats its function words, so it cannot have many more different ones.
    (Language::all().map(votes).collect(), words.len().min(40))
}
