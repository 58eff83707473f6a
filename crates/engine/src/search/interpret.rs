//! From the text of a query to what is searched for: operators, typos, prefixes and function words.

use std::slice::from_ref;

use scp_base::error::Result;

use super::index::Index;
use super::matcher::Matches;
use super::query::Query;
use super::query_terms::QueryTerms;
use super::signed_words::signed_word;
use super::syntax::{self, Clause, LeafKind, MAX_OPERATORS, Node, Occur, positive_leaves};
use crate::analysis::{FunctionWord, Language, TermId, Unit, is_word_part};

/// In a query of up to this many words, even function words may tell: `vitamin a`, `can opener`.
const SHORT_QUERY: usize = 3;
/// A word that is being typed is completed unless it is at least this share as common as a completion.
const COMPLETE_SHARE: u32 = 10;

#[derive(Default)]
pub struct Interpretation {
    /// One for each language of the index.
    pub terms: Vec<QueryTerms>,
    /// The documents that the operators leave.
    pub allowed: Option<Matches>,
    /// Whether each of those is a hit, as something was required of it.
    pub allows_only_hits: bool,
    /// The documents that have a short query word for word.
    pub verbatim: Option<Matches>,
    /// The words that are looked for with a minus, as `-m` and `-40` are.
    pub signed_words: Vec<String>,
    /// Whether the analyzer leaves no word to look for.
    pub has_no_terms: bool,
    /// Whether all that it has is what to leave out.
    pub only_excludes: bool,
    /// The words to look for, as an encoder should read them.
    pub text: String,
    pub corrected: Option<String>,
    pub notes: Vec<String>,
}

impl Index {
    pub(super) fn interpret(&self, typed: &str, query: &Query<'_>) -> Result<Interpretation> {
        let mut found = Interpretation::default();
        let mut clauses = self.clauses(typed, query, &[], &mut found.notes)?;
        if query.corrects_typos {
            // A word in quotes is meant as it is written.
            let words = positive_leaves(&clauses)
                .into_iter()
                .filter(|(leaf, _)| leaf.kind == LeafKind::Word);
            found.corrected = self.corrected(typed, words.map(|(leaf, _)| leaf.text.clone()))?;
        }
        let text = found.corrected.as_deref().unwrap_or(typed);
        if found.corrected.is_some() {
            found.notes.clear();
            clauses = self.clauses(text, query, &[], &mut found.notes)?;
        }
        let mut notes_on_signs = Vec::new();
        let literal_signs = self.literal_signs(text, &clauses, &mut notes_on_signs)?;
        if !literal_signs.is_empty() {
            found.notes.clear();
            clauses = self.clauses(text, query, &literal_signs, &mut found.notes)?;
        }
        found.notes.append(&mut notes_on_signs);
        if clauses.iter().any(|clause| clause.occur != Occur::Should) {
            found.allowed = Some(self.matching(text, &clauses, false)?);
            found.allows_only_hits = clauses.iter().any(|clause| clause.occur == Occur::Must);
        }
        let leaves = positive_leaves(&clauses);
        found.only_excludes = leaves.is_empty() && !clauses.is_empty();
        let all: Vec<_> = leaves.iter().map(|(leaf, _)| &text[leaf.text.clone()]).collect();
        found.text = all.join(" ");
        found.signed_words =
            all.iter().filter_map(|word| signed_word(word)).map(String::from).collect();
        let (mut words, mut meant, mut completions) = (Vec::new(), Vec::new(), Vec::new());
        for (at, &(leaf, is_required)) in leaves.iter().enumerate() {
            if leaf.kind == LeafKind::Prefix {
                completions.push(self.completions(all[at])?);
                continue;
            }
            words.push(all[at]);
            if is_required || leaf.kind == LeafKind::Phrase || is_meant(&all, at) {
                meant.push(all[at]);
            }
        }
        let drops_words = query.drops_function_words
            && self.analyzer.options().unit == Unit::Word
            && meant.len() < words.len()
            && (meant.iter().any(|word| word.contains(is_word_part)) || !completions.is_empty());
        if drops_words && all.len() <= SHORT_QUERY && completions.is_empty() {
            found.verbatim = Some(self.matching_phrase(&found.text)?);
        }
        for &language in &self.contents.languages {
            let is_english = language.is_none_or(|language| language == Language::ENGLISH);
            let kept = if drops_words && is_english { &meant } else { &words }.join(" ");
            let mut terms = self.terms_of_text(&kept, language, query.drops_function_words)?;
            for completion in &completions {
                self.add_terms(&mut terms, completion, 1.0);
            }
            for &(leaf, _) in &leaves {
                if leaf.kind == LeafKind::Phrase && query.makes_snippets {
                    terms.phrases.extend(self.phrase(&text[leaf.text.clone()], language)?);
                }
            }
            found.terms.push(terms);
        }
        found.has_no_terms = completions.is_empty()
            && found.terms.iter().all(|query| query.terms.is_empty())
            && self.has_no_terms(&found.text)?;
        Ok(found)
    }

    /// Whether `text` is nothing but signs, stop words, and words that the token pattern drops.
    pub(super) fn has_no_terms(&self, text: &str) -> Result<bool> {
        for &language in &self.contents.languages {
            if !self.analyzed(text, language, &mut self.scratch())?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn clauses(
        &self,
        text: &str,
        query: &Query<'_>,
        literal_signs: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Clause>> {
        let parsed = query.has_operators.then(|| syntax::parse(text, literal_signs));
        if let Some(None) = parsed {
            notes.push(format!(
                "the query has more than {MAX_OPERATORS} operators, so it is read as plain words"
            ));
        }
        let mut clauses = parsed.flatten().unwrap_or_else(|| syntax::words(text, 0..text.len()));
        for clause in clauses.iter_mut().filter(|clause| clause.occur == Occur::Must) {
            let is_alone = matches!(clause.node, Node::Leaf(_));
            if self.loosen_phrases(text, clause, notes)? && is_alone {
                clause.occur = Occur::Should;
            }
        }
        if query.completes_last_word
            && let Some(Clause { occur: Occur::Should | Occur::Must, node: Node::Leaf(leaf) }) =
                clauses.last_mut()
            && leaf.kind == LeafKind::Word
            && leaf.text.end == text.len()
            && self.is_unfinished(&text[leaf.text.clone()])?
        {
            leaf.kind = LeafKind::Prefix;
        }
        Ok(clauses)
    }

    /// If `clause` matches nothing, each of its phrases that no document has becomes its words.
    /// Returns whether any did.
    fn loosen_phrases(
        &self,
        text: &str,
        clause: &mut Clause,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let leaves = positive_leaves(from_ref(clause));
        if leaves.iter().all(|(leaf, _)| leaf.kind != LeafKind::Phrase)
            || self.matching(text, from_ref(clause), true)?.contains(&true)
        {
            return Ok(false);
        }
        match &mut clause.node {
            Node::Leaf(leaf) => {
                let phrase = &text[leaf.text.clone()];
                notes.push(format!(
                    "no document has the phrase {phrase:?}, so its words are searched instead"
                ));
                // One word in quotes is not a typo.
                if let words @ [_, _, ..] = &syntax::words(text, leaf.text.clone())[..] {
                    clause.node = Node::Group(words.to_vec());
                }
                Ok(true)
            }
            Node::Group(inner) | Node::Any(inner) => inner
                .iter_mut()
                .try_fold(false, |any, it| Ok(self.loosen_phrases(text, it, notes)? || any)),
        }
    }

    /// Whether it is likelier the start of a word than a whole one.
    fn is_unfinished(&self, word: &str) -> Result<bool> {
        if word.len() < 2
            || !word.chars().all(char::is_alphabetic)
            || FunctionWord::of(&word.to_lowercase()).is_some()
        {
            return Ok(false);
        }
        let frequency = |term: TermId| self.contents.terms.frequency(term);
        let own = self.analyzed(word, self.contents.languages[0], &mut self.scratch())?;
        let own = own.last().and_then(|term| self.contents.terms.find(term)).map_or(0, frequency);
        Ok(self.completions(word)?.into_iter().any(|term| frequency(term) > COMPLETE_SHARE * own))
    }
}

/// English function words would only blur a question, unless capitals show that one is a name:
/// `IT`, `Plan B`, `Will Smith`. With a minus it is an option: `ls -a`.
fn is_meant(words: &[&str], at: usize) -> bool {
    let word = words[at].trim_matches(|c| !is_word_part(c));
    let has_capital =
        |at: usize| words.get(at).is_some_and(|word| word.starts_with(char::is_uppercase));
    if FunctionWord::of(&word.to_lowercase()).is_none() || signed_word(words[at]).is_some() {
        return true;
    }
    let is_shouted = || !words.iter().take(64).any(|word| word.contains(char::is_lowercase));
    match word {
        _ if !word.starts_with(char::is_uppercase) || is_shouted() => false,
        _ if word.len() > 1 && !word.contains(char::is_lowercase) => true,
        "I" => at > 1 && has_capital(at - 1),
        _ if at == 0 => words.len() == 2 && has_capital(1),
        _ => !words[at - 1].ends_with(['.', '?', '!', ':']),
    }
}
