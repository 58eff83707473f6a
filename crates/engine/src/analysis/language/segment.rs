//! Divides runs of letters where spaces do not: Chinese, Japanese, Korean, Thai and their neighbours.

use std::sync::LazyLock;

use icu_segmenter::options::WordBreakInvariantOptions;
use icu_segmenter::{WordSegmenter, WordSegmenterBorrowed};
use unicode_normalization::UnicodeNormalization;
use unicode_script::{Script, UnicodeScript};

use super::fold::is_invisible;
use crate::analysis::Span;
use crate::analysis::characters::is_mark;

/// Chinese characters that are nearly always words of their own.
const PARTICLES: &str = "的了是在和与與及或也都就而被把将將对對从從向为為以于於之其这這那我你他她它们們\
        有不没沒很更最又还還再一个個着著过過到由所等中上下内內后後前但并並因已会會能要可该該此每各年月日时時";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Segmentation {
    /// By a dictionary. These are what people are shown.
    Words,
    /// Characters with their marks. A search for these finds a word however the dictionary would
    /// divide the text around it.
    Clusters,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Spaced,
    HanOrHiragana,
    Katakana,
    Hangul,
    /// Thai, Lao, Khmer and Burmese.
    SouthEastAsian,
}

fn kind_of(c: char) -> Kind {
    match c {
        ..'\u{e00}' => Kind::Spaced,
        '\u{4e00}'..='\u{9fff}' | 'ぁ'..='ゖ' | '〆' | 'ヶ' => Kind::HanOrHiragana,
        'ー' | 'ｰ' => Kind::Katakana,
        _ => match c.script() {
            Script::Han | Script::Hiragana => Kind::HanOrHiragana,
            Script::Katakana => Kind::Katakana,
            Script::Hangul => Kind::Hangul,
            Script::Thai | Script::Lao | Script::Khmer | Script::Myanmar if !c.is_numeric() => {
                Kind::SouthEastAsian
            }
            _ => Kind::Spaced,
        },
    }
}

/// Whether [`Segmentation`] makes a difference to `c`. Korean has spaces, but joins particles and nouns.
pub fn is_unspaced(c: char) -> bool {
    kind_of(c) != Kind::Spaced
}

/// Whether words in the script of `c` have no spaces between them. Korean has them.
pub fn has_no_spaces(c: char) -> bool {
    is_unspaced(c) && !matches!(c, '가'..='힣')
}

/// Whether `gap` is inside a word: the apostrophe of Ukrainian, or the mark of a Hebrew acronym.
pub fn is_inner_mark(before: &str, gap: &str, after: &str) -> bool {
    let script = match gap {
        "'" | "’" => Script::Cyrillic,
        "\"" | "״" => Script::Hebrew,
        _ => return false,
    };
    let is_in_script = |c: char| c.script() == script;
    // In Hebrew it stands before the last letter; elsewhere it opens a quotation.
    before.ends_with(is_in_script)
        && after.starts_with(is_in_script)
        && (script == Script::Cyrillic || after.chars().count() == 1)
}

/// Marks, the later parts of a decomposed Korean syllable, and half-width voicing marks.
fn extends_cluster(c: char) -> bool {
    c >= '\u{ad}'
        && (is_mark(c) || is_invisible(c) || matches!(c, '\u{1160}'..='\u{11ff}' | 'ﾞ' | 'ﾟ'))
}

/// Appends the words or clusters of `text[run]`, which is a run of word characters.
pub fn segment(text: &str, run: Span, how: Segmentation, out: &mut Vec<Span>) {
    let rest = run.slice(text).trim_start_matches(extends_cluster);
    let mut start = run.end as usize - rest.len();
    let mut rest = rest.trim_end_matches(is_invisible);
    // Characters of one or two bytes are all in scripts with spaces.
    if rest.bytes().all(|byte| byte < 0xe0) {
        return out.extend((!rest.is_empty()).then(|| Span::new(start, start + rest.len())));
    }
    while let Some(kind) = rest.chars().next().map(kind_of) {
        let is_same = |c: char| {
            kind_of(c) == kind || extends_cluster(c) || c == 'ー' && kind == Kind::HanOrHiragana
        };
        let (part, after) = rest.split_at(rest.find(|c| !is_same(c)).unwrap_or(rest.len()));
        let mut add = |from: usize, to: usize| out.push(Span::new(start + from, start + to));
        match (kind, how) {
            (Kind::Spaced, _) | (Kind::Katakana, Segmentation::Words) => add(0, part.len()),
            (Kind::Hangul, Segmentation::Words) => add(0, length_without_particle(part)),
            (_, Segmentation::Words) => whole_words(part, add),
            (_, Segmentation::Clusters) => clusters(part, add),
        }
        start += part.len();
        rest = after;
    }
}

/// The dictionary leaves a word that it lacks as single characters, which are joined again here.
fn whole_words(text: &str, mut add: impl FnMut(usize, usize)) {
    const SUFFIXES: &str =
        "馆館者家性化学學院局部器机機员員国國市省州县縣県队隊党黨法率式型论論室场場站师師剂劑症";
    let is_han = |c: char| c.script() == Script::Han;
    let mut word = 0..0;
    let mut is_open = false;
    dictionary_words(text, |start, end| {
        let piece = &text[start..end];
        let is_loose = piece.parse().is_ok_and(|c| is_han(c) && !PARTICLES.contains(c));
        let is_suffix = is_loose
            && SUFFIXES.contains(piece)
            && text[word.clone()].chars().filter(|&c| is_han(c)).count() > 1;
        // A Thai letter alone is no word, but for these.
        let is_stray = piece
            .trim_end_matches('\u{e4c}')
            .parse()
            .is_ok_and(|c| kind_of(c) == Kind::SouthEastAsian && !matches!(c, 'ณ' | 'ๆ' | 'ໆ'));
        if !(word.is_empty() || is_stray || is_suffix || is_loose && is_open) {
            add(word.start, word.end);
            word.start = start;
        }
        word.end = end;
        is_open = is_loose && !is_suffix;
    });
    add(word.start, word.end);
}

fn dictionary_words(text: &str, mut add: impl FnMut(usize, usize)) {
    /// The segmenter slows down on very long runs, which ordinary text does not have.
    const MAX_BYTES: usize = 3000;
    static SEGMENTER: LazyLock<WordSegmenterBorrowed<'static>> =
        LazyLock::new(|| WordSegmenter::new_dictionary(WordBreakInvariantOptions::default()));
    let mut start = 0;
    while start < text.len() {
        let base = start;
        let part = until_de(&text[base..text.floor_char_boundary(base + MAX_BYTES)]);
        for end in SEGMENTER.segment_str(part).skip(1).map(|end| base + end) {
            add(start, end);
            start = end;
        }
    }
}

/// The dictionary takes the longest word, and would join `的` to what follows it.
fn until_de(text: &str) -> &str {
    let mut ends = text.match_indices('的').map(|(at, de)| at + de.len());
    &text[..ends.find(|&end| !text[end..].starts_with(['确', '確', '士'])).unwrap_or(text.len())]
}

fn clusters(text: &str, mut add: impl FnMut(usize, usize)) {
    let mut start = 0;
    let mut joins_next = true;
    for (at, c) in text.char_indices() {
        // Thai and Lao write some vowels as letters, before or after their consonant.
        let is_later_vowel = matches!(c, 'ะ' | 'า' | 'ำ' | 'ະ' | 'າ' | 'ຳ');
        if !(joins_next || is_later_vowel || extends_cluster(c)) {
            add(start, at);
            start = at;
        }
        // The last two put the next consonant below this one, in Khmer and Burmese.
        joins_next = matches!(c, 'เ'..='ไ' | 'ເ'..='ໄ' | '\u{17d2}' | '\u{1039}');
    }
    add(start, text.len());
}

fn length_without_particle(word: &str) -> usize {
    if !word.contains(|c| matches!(c, '\u{1100}'..='\u{11ff}')) {
        return without_particle(word).len();
    }
    let stem: String = without_particle(&word.nfc().collect::<String>()).nfd().collect();
    if word.starts_with(&stem) { stem.len() } else { word.len() }
}

/// A Korean word without the particle at its end. `이`, `도` and `로` stay, since many nouns end so.
fn without_particle(word: &str) -> &str {
    const ANYWHERE: &str = "에서는 에서도 에서의 에게서 입니다 에서 에게 에는 에도 부터 까지 보다 처럼 들이 들은 들을 들의 들과 에 의";
    const AFTER_CONSONANT: &str = "으로는 으로 이다 은 을 과";
    const AFTER_VOWEL: &str = "는 를 가 와";
    // Syllables are numbered by their initial, their vowel, and then one of 28 finals; 0 is none.
    let ends_in_consonant = |stem: &str| {
        stem.chars().next_back().is_some_and(|c| u32::from(c).wrapping_sub(0xac00) % 28 != 0)
    };
    let strip = |particles: &'static str| {
        particles.split(' ').filter_map(move |particle| word.strip_suffix(particle))
    };
    let stems = strip(ANYWHERE)
        .chain(strip(AFTER_CONSONANT).filter(|stem| ends_in_consonant(stem)))
        .chain(strip(AFTER_VOWEL).filter(|stem| !ends_in_consonant(stem)));
    // One syllable is left only by a particle that ends no noun.
    let is_word = |stem: &&str| match (stem.chars().count(), &word[stem.len()..]) {
        (0, _) => false,
        (1, particle) => {
            matches!(particle, "을" | "를" | "에서" | "에") && word != "마을" && word != "가을"
        }
        _ => !word.ends_with("주의"),
    };
    stems.filter(is_word).min_by_key(|stem| stem.len()).unwrap_or(word)
}

/// Japanese writes its particles and endings as a few hiragana, and Chinese joins its particles, in more
/// forms than a list can hold.
pub fn is_particle(word: &str) -> bool {
    let is_short = (1..="ました".len()).contains(&word.len());
    is_short && word.chars().all(|c| matches!(c, 'ぁ'..='ゖ') || c >= '一' && PARTICLES.contains(c))
}
