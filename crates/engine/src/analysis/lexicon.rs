//! English words by WordNet: which parts of speech they can be, and their dictionary forms.

use std::sync::LazyLock;

use wordnet_lemmatizer::{Lemmatizer, Pos};

static WORDNET: LazyLock<Lemmatizer> = LazyLock::new(Lemmatizer::embedded);

/// These look inflected, but are nearly always words in their own right.
const OWN_LEMMAS: [&str; 18] = [
    "bit", "clothes", "clothing", "dove", "evening", "ground", "lens", "news", "pants", "rent",
    "scissors", "series", "shot", "species", "thanks", "wedding", "willing", "wound",
];

/// The lemmas that a lower-case word has as each part of speech. The word itself comes first.
pub struct Readings {
    pub noun: Vec<String>,
    pub verb: Vec<String>,
    pub adjective: Vec<String>,
    pub adverb: Vec<String>,
}

impl Readings {
    /// Loads the dictionary on an idle thread, so that no later caller waits for it.
    pub fn preload() {
        rayon::spawn(|| {
            LazyLock::force(&WORDNET);
        });
    }

    pub fn look_up(word: &str) -> Self {
        let [noun, verb, adjective, adverb] =
            [Pos::Noun, Pos::Verb, Pos::Adj, Pos::Adv].map(|pos| Self::lemmas(word, pos));
        Self { noun, verb, adjective, adverb }
    }

    /// One of the four, for a caller that seldom needs all. A look-up is slow.
    pub fn lemmas(word: &str, part_of_speech: Pos) -> Vec<String> {
        WORDNET.morphy_all(word, part_of_speech)
    }

    pub fn is_known(&self) -> bool {
        [&self.noun, &self.verb, &self.adjective, &self.adverb]
            .iter()
            .any(|lemmas| !lemmas.is_empty())
    }
}

/// The likeliest dictionary form of a lower-case word, seen without its sentence.
pub fn lemma(word: &str) -> Option<String> {
    if word.len() <= 2 && !matches!(word, "is" | "am")
        || word.ends_with("ss")
        || OWN_LEMMAS.contains(&word)
    {
        return None;
    }
    let Readings { noun, verb, adjective, adverb } = Readings::look_up(word);
    let is_own = |lemmas: &[String]| lemmas.first().is_some_and(|first| first == word);
    let others = |lemmas: &[String]| {
        lemmas.iter().filter(|lemma| *lemma != word).cloned().collect::<Vec<_>>()
    };
    let nouns = others(&noun);
    let verbs = others(&verb);
    let chosen = if matches!(word, "is" | "was" | "has" | "does") {
        verbs.last()
    } else if word.ends_with('s') {
        let is_singular =
            is_own(&noun) && ["us", "is", "ics", "as"].iter().any(|ending| word.ends_with(ending));
        // A form that is both a plural and a verb's has the same base for both; `proves` has no `prof`.
        let shared = nouns.iter().find(|noun| verbs.contains(noun));
        let plural = nouns
            .first()
            .filter(|noun| !(word.ends_with("ves") && noun.len() <= 4 && !verbs.is_empty()));
        let is_inflected = !is_singular && (!is_own(&adverb) || nouns.len() + verbs.len() > 1);
        if is_inflected { shared.or(plural).or(verbs.first()) } else { None }
    } else if word.ends_with("ing") {
        // `amazing` is an adjective of its own, as its adverb shows.
        let is_adjective = is_own(&adjective)
            && noun.is_empty()
            && WORDNET.morphy(&format!("{word}ly"), Pos::Adv).is_some();
        verbs.iter().find(|verb| {
            !is_adjective && (verb.len() > 2 || ["be", "do", "go"].contains(&verb.as_str()))
        })
    } else if !verbs.is_empty() {
        if is_own(&verb) && word.ends_with("ed") { None } else { verbs.first() }
    } else if !nouns.is_empty() {
        let is_plural = !is_own(&noun) || word.ends_with("men") || word.ends_with("eeth");
        if is_plural { nouns.first() } else { None }
    } else {
        // `number` is no comparative, but `better` is, and that does not follow from its ending.
        let is_irregular = |base: &String| !word.starts_with(&base[..base.len() - 1]);
        let is_only_adjective = noun.is_empty() && verb.is_empty();
        return others(&adjective).into_iter().find(|base| is_only_adjective || is_irregular(base));
    };
    chosen.cloned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inflected_words_go_to_their_dictionary_form() {
        for pair in "rocks:rock corpora:corpus was:be has:have went:go mice:mouse running:run studies:study larger:large better:good proves:prove wolves:wolf".split(' ') {
            let (word, expected) = pair.split_once(':').unwrap();
            assert_eq!(lemma(word).as_deref(), Some(expected));
        }
    }

    #[test]
    fn words_that_only_look_inflected_stay() {
        for word in [
            "species", "glass", "virus", "gas", "number", "seed", "thing", "amazing", "always",
            "zorb",
        ] {
            assert_eq!(lemma(word), None, "{word}");
        }
    }
}
