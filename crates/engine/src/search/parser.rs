//! From a query to what is searched for: operators, typos, prefixes, function words and ids.

use std::slice::from_ref;

use scp_base::error::{Error, Result};

use super::ids::{Ids, rows_with_id};
use super::index::Index;
use super::matcher::{Matcher, Matches};
use super::more_like_this::terms_of_document;
use super::query::{MAX_QUERY_BYTES, Method, Query, Subject};
use super::query_terms::{QueryAnalyzer, QueryTerms};
use super::signed_words::{literal_signs, signed_word};
use super::syntax::{self, Clause, LeafKind, MAX_OPERATORS, Node, Occur, positive_leaves};
use super::typos::TypoCorrector;
use crate::analysis::{FunctionWord, Language, TermId, Unit, is_word_part};

/// In a query of up to this many words, even function words may tell: `vitamin a`, `can opener`.
const SHORT_QUERY: usize = 3;
/// A word that is being typed is completed unless it is at least this share as common as a completion.
const COMPLETE_SHARE: u32 = 10;

#[derive(Default)]
pub struct ParsedQuery {
    /// The terms in each language of the index.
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
    /// Whether the query only says what to leave out.
    pub only_excludes: bool,
    /// The words to look for, as an encoder should read them.
    pub text: String,
    pub corrected: Option<String>,
    pub notes: Vec<String>,
    /// The documents whose id the query is.
    pub named_rows: Vec<NamedRow>,
}

pub struct NamedRow {
    pub row: usize,
    /// Whether the query spells the id just as the document does.
    pub is_exact: bool,
}

impl ParsedQuery {
    /// The reason why nothing can be searched, if there is one.
    pub fn why_unsearchable(&self, query: &Query<'_>) -> Option<&'static str> {
        if !self.named_rows.is_empty() {
            return None;
        }
        if self.only_excludes {
            return Some("the query only says what to leave out; add a word to look for");
        }
        let text = match query.subject {
            Subject::Draft { text, .. } => text,
            _ => &self.text,
        };
        if !self.has_no_terms {
            None
        } else if !text.contains(is_word_part) {
            Some("the query has no searchable word: signs and emoji are not indexed")
        } else if matches!(query.method, Method::Bm25 | Method::Tfidf) {
            Some(
                "the query has no searchable word: its words are stop words, or the token pattern drops them",
            )
        } else {
            // An encoder reads the words that the index leaves out.
            None
        }
    }
}

/// Parses one query against the words and ids of an index.
pub struct QueryParser<'a> {
    index: &'a Index,
    query: &'a Query<'a>,
    analyzer: QueryAnalyzer<'a>,
    matcher: Matcher<'a>,
}

impl<'a> QueryParser<'a> {
    pub fn new(index: &'a Index, query: &'a Query<'a>) -> Self {
        Self { index, query, analyzer: QueryAnalyzer::new(index), matcher: Matcher::new(index) }
    }

    pub fn parse(&self) -> Result<ParsedQuery> {
        let index = self.index;
        let [all, distinctive] = match self.query.subject {
            Subject::Text(text) if text.len() > MAX_QUERY_BYTES => {
                return Err(Error::data("the query is larger than the limit of 1 MiB")
                    .with_hint("`scp search file=FILE` finds what is like a long text"));
            }
            Subject::Text(text) => {
                let mut parsed = self.parse_text(text)?;
                self.find_named_rows(text, &mut parsed)?;
                return Ok(parsed);
            }
            Subject::Like(row) => {
                let subject_end = index.documents()[*row].subject_end;
                terms_of_document(
                    index,
                    &index.text(*row)?,
                    subject_end,
                    index.language_of(*row),
                    1,
                )?
            }
            Subject::Draft { text, subject_end } => {
                terms_of_document(index, text, *subject_end, index.analyzer.language_of(text), 0)?
            }
        };
        let terms = if matches!(self.query.method, Method::Tfidf) { all } else { distinctive };
        let has_no_terms = match self.query.subject {
            Subject::Draft { text, .. } => {
                terms.terms.is_empty() && self.analyzer.has_no_terms(text)?
            }
            _ => false,
        };
        Ok(ParsedQuery {
            has_no_terms,
            terms: vec![terms; index.contents.languages.len()],
            ..ParsedQuery::default()
        })
    }

    /// Fills [`ParsedQuery::named_rows`], or adds a note if the query only looks like an id.
    fn find_named_rows(&self, typed: &str, parsed: &mut ParsedQuery) -> Result<()> {
        let index = self.index;
        let without_operators = parsed.corrected.is_none().then_some(parsed.text.as_str());
        let ids: Vec<_> =
            [typed].into_iter().chain(without_operators).filter(|id| Ids::may_be_one(id)).collect();
        for id in &ids {
            let named =
                |&row: &usize| NamedRow { row, is_exact: index.documents()[row].id == id.trim() };
            if let rows @ [_, ..] = rows_with_id(index, id)? {
                parsed.named_rows = rows.iter().map(named).collect();
                return Ok(());
            }
        }
        if let Some(id) = ids.iter().find(|id| index.ids().has_the_form(id)) {
            parsed
                .notes
                .push(format!("no document has the id {id:?}, so its words are searched instead"));
        } else if let Some(id) = ids.iter().find(|id| index.ids().is_doubtful(id)) {
            parsed.notes.push(format!(
                "{id:?} is also in an id, but the ids look like row numbers, so only the texts are searched"
            ));
        }
        Ok(())
    }

    fn parse_text(&self, typed: &str) -> Result<ParsedQuery> {
        let query = self.query;
        let mut parsed = ParsedQuery::default();
        let mut clauses = self.clauses(typed, &[], &mut parsed.notes)?;
        if query.options.corrects_typos {
            // A word in quotes is meant as it is written.
            let words = positive_leaves(&clauses)
                .into_iter()
                .filter(|(leaf, _)| leaf.kind == LeafKind::Word);
            parsed.corrected = TypoCorrector::new(self.index)
                .corrected(typed, words.map(|(leaf, _)| leaf.text.clone()))?;
        }
        let text = parsed.corrected.as_deref().unwrap_or(typed);
        if parsed.corrected.is_some() {
            parsed.notes.clear();
            clauses = self.clauses(text, &[], &mut parsed.notes)?;
        }
        let mut notes_on_signs = Vec::new();
        let literal_signs = literal_signs(self.index, text, &clauses, &mut notes_on_signs)?;
        if !literal_signs.is_empty() {
            parsed.notes.clear();
            clauses = self.clauses(text, &literal_signs, &mut parsed.notes)?;
        }
        parsed.notes.append(&mut notes_on_signs);
        if clauses.iter().any(|clause| clause.occur != Occur::Should) {
            parsed.allowed = Some(self.matcher.clauses(text, &clauses, false)?);
            parsed.allows_only_hits = clauses.iter().any(|clause| clause.occur == Occur::Must);
        }
        let leaves = positive_leaves(&clauses);
        parsed.only_excludes = leaves.is_empty() && !clauses.is_empty();
        let all: Vec<_> = leaves.iter().map(|(leaf, _)| &text[leaf.text.clone()]).collect();
        parsed.text = all.join(" ");
        parsed.signed_words =
            all.iter().filter_map(|word| signed_word(word)).map(String::from).collect();
        let mut words = Vec::new();
        let mut meant = Vec::new();
        let mut completions = Vec::new();
        for (at, &(leaf, is_required)) in leaves.iter().enumerate() {
            if leaf.kind == LeafKind::Prefix {
                completions.push(self.matcher.completions(all[at])?);
                continue;
            }
            words.push(all[at]);
            if is_required || leaf.kind == LeafKind::Phrase || is_meant(&all, at) {
                meant.push(all[at]);
            }
        }
        let drops_words = query.options.drops_function_words
            && self.index.analyzer.options().unit == Unit::Word
            && meant.len() < words.len()
            && (meant.iter().any(|word| word.contains(is_word_part)) || !completions.is_empty());
        if drops_words && all.len() <= SHORT_QUERY && completions.is_empty() {
            parsed.verbatim = Some(self.matcher.phrase(&parsed.text)?);
        }
        for &language in &self.index.contents.languages {
            let is_english = language.is_none_or(|language| language == Language::ENGLISH);
            let kept = if drops_words && is_english { &meant } else { &words }.join(" ");
            let mut terms =
                self.analyzer.terms_of_text(&kept, language, query.options.drops_function_words)?;
            for completion in &completions {
                self.analyzer.add_terms(&mut terms, completion, 1.0);
            }
            for &(leaf, _) in &leaves {
                if leaf.kind == LeafKind::Phrase && query.options.makes_snippets {
                    terms.phrases.extend(self.analyzer.phrase(&text[leaf.text.clone()], language)?);
                }
            }
            parsed.terms.push(terms);
        }
        parsed.has_no_terms = completions.is_empty()
            && parsed.terms.iter().all(|query| query.terms.is_empty())
            && self.analyzer.has_no_terms(&parsed.text)?;
        Ok(parsed)
    }

    fn clauses(
        &self,
        text: &str,
        literal_signs: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Clause>> {
        let parsed = self.query.options.has_operators.then(|| syntax::parse(text, literal_signs));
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
        if self.query.options.completes_last_word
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
            || self.matcher.clauses(text, from_ref(clause), true)?.contains(&true)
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
            Node::Group(inner) | Node::Any(inner) => {
                inner.iter_mut().try_fold(false, |any, clause| {
                    Ok(self.loosen_phrases(text, clause, notes)? || any)
                })
            }
        }
    }

    /// Whether `word` is likelier the start of a word than a whole one.
    fn is_unfinished(&self, word: &str) -> Result<bool> {
        if word.len() < 2
            || !word.chars().all(char::is_alphabetic)
            || FunctionWord::parse(&word.to_lowercase()).is_some()
        {
            return Ok(false);
        }
        let frequency = |term: TermId| self.index.contents.terms.frequency(term);
        let own = self.index.analyzed(
            word,
            self.index.contents.languages[0],
            &mut self.index.scratch(),
        )?;
        let own =
            own.last().and_then(|term| self.index.contents.terms.find(term)).map_or(0, frequency);
        Ok(self
            .matcher
            .completions(word)?
            .into_iter()
            .any(|term| frequency(term) > COMPLETE_SHARE * own))
    }
}

/// English function words would only blur a question, unless capitals show that one is a name:
/// `IT`, `Plan B`, `Will Smith`. With a minus it is an option: `ls -a`.
fn is_meant(words: &[&str], at: usize) -> bool {
    let word = words[at].trim_matches(|c| !is_word_part(c));
    let has_capital =
        |at: usize| words.get(at).is_some_and(|word| word.starts_with(char::is_uppercase));
    if FunctionWord::parse(&word.to_lowercase()).is_none() || signed_word(words[at]).is_some() {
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
