//! Keeps names whole: `New York`, `Bank of England`, `Procter & Gamble`, `Apollo 11`.

use super::abbreviations::is_honorific;
use super::acronyms::is_in_capitals;
use super::word_class::WordClass::*;
use super::words::Word;

/// Names that begin with one of these go on after `of`, and those that end in one can hold `'s`.
const INSTITUTIONS: &str = "Academy Act Association Bank Board Bureau Cathedral Center Centre Church \
    College Council Declaration Division Faculty Order Scale Court Day Department Gulf Hospital House Institute Isle Kingdom Library \
    Ministry Museum Office Republic School Society States University";
const PARTICLES: &str = "& al bin da de del der di du la le van von";
/// A number after one of these is a date or a reference, and no part of a name.
const NUMBERED: &str = "January February March April May June July August September October \
    November December Jan Feb Mar Apr Jun Jul Aug Sep Sept Oct Nov Dec Algorithm Chapter Definition \
    Equation Example Fig Figure Figures Lemma Page Part Section Sections Step Table Theorem";
/// After one of these, `A` is no article and `I` no pronoun.
const LETTERED: &str = "category class grade group hepatitis influenza level model phase plan \
    series stage tier type vitamin war";

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// Gives the words of names the class `Name`, and the small words within them `NameLink`.
pub fn mark_names(text: &str, words: &mut [Word]) {
    for words in words.split_inclusive_mut(|word| word.ends_sentence(text)) {
        // In a title, every word has a capital.
        let is_prose = words.iter().any(|word| {
            !matches!(word.class, Function(_)) && word.slice(text).starts_with(char::is_lowercase)
        });
        let mut sentence = Sentence { text, words, is_prose };
        for at in 0..sentence.words.len() {
            if sentence.has_capital(at) {
                sentence.mark(at);
            }
        }
    }
}

struct Sentence<'a> {
    text: &'a str,
    words: &'a mut [Word],
    is_prose: bool,
}

impl<'a> Sentence<'a> {
    fn written(&self, at: usize) -> &'a str {
        self.words.get(at).map_or("", |word| word.slice(self.text))
    }

    fn has_capital(&self, at: usize) -> bool {
        self.written(at).starts_with(char::is_uppercase)
    }

    fn can_be_name(&self, at: usize) -> bool {
        self.has_capital(at) && !matches!(self.words[at].class, Function(_) | Break)
    }

    /// Whether only being a name explains the capital.
    fn is_inside(&self, at: usize) -> bool {
        let last = self.written(at.wrapping_sub(1));
        self.is_prose && (last == "," || last.contains(char::is_alphabetic))
    }

    fn mark(&mut self, at: usize) {
        let word = self.written(at);
        let before = at.wrapping_sub(1);
        let is_in_row = self.can_be_name(before) || self.can_be_name(at + 1);
        let is_name = match self.words[at].class {
            Break => return,
            _ if is_honorific(word) => false,
            Function(_) if matches!(word, "A" | "I") => return self.mark_letter(at),
            Function(_) => matches!(word, "May" | "Will") && self.is_inside(at) && is_in_row,
            _ if is_in_capitals(word) => false,
            Filler if matches!(word, "New" | "First" | "Third") && self.can_be_name(at + 1) => {
                !matches!(self.written(before), "A" | "a")
            }
            // `O'Reilly`, `McNally`
            Adverb if word.chars().skip(1).any(char::is_uppercase) && !word.contains('-') => true,
            Participle => self.is_inside(at) && self.can_be_name(at + 1),
            Filler | Adjective | NounOrAdjective => self.is_inside(at) && is_in_row,
            _ => self.is_inside(at),
        };
        if is_name {
            self.words[at].class = Name;
        }
        if !self.can_be_name(at) {
            return;
        }
        if word == "Fig" && self.written(at + 1) == "." {
            self.words[at].class = Break;
            return;
        }
        if self.words.get(at + 1).is_some_and(|next| next.class == Number) {
            return self.mark_number(at);
        }
        let end = at + 1 + self.links_after(at);
        if end > at + 1 && self.can_be_name(end) {
            for word in &mut self.words[at + 1..end] {
                word.class = NameLink;
            }
            self.words[at].class = Name;
            self.words[end].class = Name;
        }
    }

    /// How many small words after `at` could be within its name.
    fn links_after(&self, at: usize) -> usize {
        let word = self.written(at);
        let next = self.written(at + 1);
        match next {
            "of" if is_in(INSTITUTIONS, word)
                || self.words[at].class == Name
                    && !self.has_capital(at.wrapping_sub(1))
                    && !is_in_capitals(self.written(at + 2)) =>
            {
                1 + usize::from(self.written(at + 2) == "the")
            }
            "'s" | "’s" => {
                usize::from(self.has_capital(at + 2) && is_in(INSTITUTIONS, self.written(at + 2)))
            }
            "&" if !self.is_prose => 0,
            _ => {
                let is_particle = |word: &str| word.len() <= 3 && is_in(PARTICLES, word);
                (1..=2).take_while(|offset| is_particle(self.written(at + offset))).count()
            }
        }
    }

    /// `vitamin A`, `World War I`
    fn mark_letter(&mut self, at: usize) {
        let before = at.wrapping_sub(1);
        let may_be_subject = self.written(at) == "I"
            && !self.has_capital(before)
            && self.words.get(at + 1).is_some_and(|next| !matches!(next.class, Noun | Break));
        if self.is_prose && !may_be_subject && is_in(LETTERED, &self.written(before).to_lowercase())
        {
            self.words[before].class = Name;
            self.words[at].class = Name;
        }
    }

    fn mark_number(&mut self, at: usize) {
        let number = self.written(at + 1);
        let is_year = matches!(number.parse(), Ok(1500..2100_u16));
        if is_in(NUMBERED, self.written(at)) {
            self.words[at].class = Break;
        } else if self.is_prose
            && matches!(self.words[at].class, Name | Noun)
            && !is_year
            && !number.contains(['-', '/', ','])
        {
            self.words[at + 1].class = Name;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::keywords::words::tests::phrases;

    #[test]
    fn names_stay_whole() {
        for name in [
            "New York",
            "Theresa May",
            "Bank of England",
            "Church of the Holy Cross",
            "Procter & Gamble",
            "Ludwig van Beethoven",
            "King's College",
            "Apollo 11",
            "Python 3.11",
            "Dr. Smith",
            "St. Louis",
            "J. R. Hartley",
            "U.S. Navy",
            "World War I",
            "vitamin A deficiency",
            "type I error",
            "Yahoo! Finance",
            "North Atlantic Deep Water Research Project Office",
        ] {
            assert_eq!(phrases(&format!("They wrote about {name} again.")), [name]);
        }
    }

    #[test]
    fn a_name_can_start_a_sentence() {
        assert_eq!(phrases("O'Reilly Media is a publisher"), ["O'Reilly Media", "publisher"]);
    }

    #[test]
    fn other_capitals_make_no_name() {
        assert_eq!(phrases("It is the class I want"), ["class"]);
        assert_eq!(phrases("Members of Congress are in Figure 2"), ["Members", "Congress"]);
        assert_eq!(phrases("A New Theory of Kettles"), ["Theory", "Kettles"]);
        assert_eq!(phrases("It is in the U.S. Engineers are here"), ["U.S.", "Engineers"]);
    }
}
