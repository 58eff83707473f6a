//! Which documents a word, a phrase or a clause matches. Nothing is scored here.

use scp_base::error::Result;

use super::ids::rows_with_id;
use super::index::Index;
use super::indexer::has_positions;
use super::postings::PostingList;
use super::query_terms::QueryAnalyzer;
use super::syntax::{Clause, LeafKind, Node, Occur};
use super::word_list::starting_with;
use crate::analysis::{Language, TermId, VariantKind, fold_case, is_unspaced, is_word_part};

/// By row, whether it matches.
pub type Matches = Vec<bool>;
/// A term of a phrase, with its position if that counts.
type PhraseTerm = (TermId, Option<u32>);

/// Finds the documents of an index that match.
pub struct Matcher<'a> {
    index: &'a Index,
}

impl<'a> Matcher<'a> {
    pub fn new(index: &'a Index) -> Self {
        Self { index }
    }

    /// The documents that pass all of the `clauses` of `query` that must or must not match. With
    /// `needs_one`, also one of the others if none must.
    pub fn clauses(&self, query: &str, clauses: &[Clause], needs_one: bool) -> Result<Matches> {
        let mut passed = vec![true; self.index.documents().len()];
        let (optional, strict): (Vec<_>, Vec<_>) =
            clauses.iter().partition(|clause| clause.occur == Occur::Should);
        for clause in &strict {
            combine(&mut passed, self.clause(query, clause)?, |a, b| a & b);
        }
        if needs_one
            && !optional.is_empty()
            && strict.iter().all(|clause| clause.occur != Occur::Must)
        {
            combine(&mut passed, self.any(query, optional)?, |a, b| a & b);
        }
        Ok(passed)
    }

    fn any<'c>(
        &self,
        query: &str,
        clauses: impl IntoIterator<Item = &'c Clause>,
    ) -> Result<Matches> {
        let mut found = vec![false; self.index.documents().len()];
        for clause in clauses {
            combine(&mut found, self.clause(query, clause)?, |a, b| a | b);
        }
        Ok(found)
    }

    fn clause(&self, query: &str, clause: &Clause) -> Result<Matches> {
        let found = match &clause.node {
            Node::Leaf(leaf) if leaf.kind == LeafKind::Prefix => {
                let mut found = vec![false; self.index.documents().len()];
                for term in self.completions(&query[leaf.text.clone()])? {
                    self.index.postings(term)?.rows().for_each(|row| found[row] = true);
                }
                found
            }
            Node::Leaf(leaf) => {
                let text = &query[leaf.text.clone()];
                let mut found = self.phrase(text)?;
                // `ab-49` is also the document `ab-049`.
                if leaf.kind == LeafKind::Word && text.contains(|c: char| c.is_ascii_digit()) {
                    rows_with_id(self.index, text)?.iter().for_each(|&row| found[row] = true);
                }
                found
            }
            Node::Group(inner) => self.clauses(query, inner, true)?,
            Node::Any(inner) => self.any(query, inner)?,
        };
        Ok(if clause.occur == Occur::MustNot {
            found.into_iter().map(|is_found| !is_found).collect()
        } else {
            found
        })
    }

    /// The documents that have the words of `text` side by side, or as one word.
    pub fn phrase(&self, text: &str) -> Result<Matches> {
        let mut found = vec![false; self.index.documents().len()];
        for (language_index, &language) in self.index.contents.languages.iter().enumerate() {
            for terms in self.spellings_of_phrase(text, language)? {
                for row in self.rows_with(&terms)? {
                    found[row] |= self.index.language_index(row) == language_index;
                }
            }
        }
        Ok(found)
    }

    /// Each way in which the index may hold the phrase.
    fn spellings_of_phrase(
        &self,
        text: &str,
        language: Option<Language>,
    ) -> Result<Vec<Vec<PhraseTerm>>> {
        let dictionary = &self.index.contents.terms;
        let scratch = &mut *self.index.scratch();
        if !has_positions(&self.index.analyzer) {
            let terms = self.index.analyzed(text, language, scratch)?;
            return Ok(terms
                .iter()
                .map(|term| Some((dictionary.find(term)?, None)))
                .collect::<Option<_>>()
                .into_iter()
                .collect());
        }
        let stream = self.index.tokens(text, language, scratch)?;
        let mut terms: Vec<_> =
            stream.tokens.iter().map(|token| Some(dictionary.find(stream.term(token)?))).collect();
        let mut spellings = Vec::new();
        for variant in QueryAnalyzer::new(self.index).variants(text, stream.tokens, language) {
            match variant.kind {
                // A phrase may be shouted, and still mean the plain words.
                VariantKind::Exact if terms.len() == 1 || variant.is_symbol => {
                    terms[variant.words.start] = Some(variant.term)
                }
                VariantKind::Joined if variant.words.len() == terms.len() => {
                    spellings.extend(variant.term.map(|term| vec![(term, None)]));
                }
                _ => {}
            }
        }
        // A stop word only leaves a gap.
        let placed = (0..)
            .zip(terms)
            .filter_map(|(position, term)| Some(term?.map(|term| (term, Some(position)))));
        spellings.extend(placed.collect::<Option<Vec<_>>>());
        Ok(spellings)
    }

    fn rows_with(&self, terms: &[PhraseTerm]) -> Result<Vec<usize>> {
        let mut terms = terms.to_vec();
        terms.sort_by_key(|&(term, _)| self.index.contents.terms.frequency(term));
        let Some((&(rarest, first_offset), others)) = terms.split_first() else {
            return Ok(Vec::new());
        };
        let list = self.index.postings(rarest)?;
        let (Some(first_offset), [_, ..]) = (first_offset, others) else {
            let mut rows: Vec<_> = list.rows().collect();
            for &(term, _) in others {
                let list = self.index.postings(term)?;
                rows.retain(|&row| list.find(row).is_some());
            }
            return Ok(rows);
        };
        // Each place where the phrase may start, as a row and a position.
        let mut starts = Vec::new();
        for &posting in &*list.postings {
            starts.extend(
                list.positions(posting)
                    .filter_map(|at| Some((posting.row as usize, at.checked_sub(first_offset)?))),
            );
        }
        for &(term, offset) in others {
            if !starts.is_empty() {
                starts = followed_by(&starts, &self.index.postings(term)?, offset.unwrap_or(0));
            }
        }
        Ok(starts.chunk_by(|a, b| a.0 == b.0).map(|same_row| same_row[0].0).collect())
    }

    /// The terms of the words that start with `prefix`.
    pub fn completions(&self, prefix: &str) -> Result<Vec<TermId>> {
        let list = self.index.word_list()?;
        let dictionary = &self.index.contents.terms;
        // Words with a hyphen are listed without it too.
        let typed = prefix.replace(|c| !is_word_part(c), "").to_lowercase();
        let mut terms = list.terms[starting_with(&list.words, &typed)].to_vec();
        // Terms have no accents, or the wrong ones would hide a word.
        for language in &self.index.contents.languages {
            let folded = match language {
                Some(language) => {
                    language.fold_accents(&fold_case(&typed, *language, true)).into_owned()
                }
                None => self.index.analyzer.prepared(&typed),
            };
            terms.extend(starting_with(&dictionary.terms, &folded).map(|term| term as TermId));
        }
        if typed.starts_with(is_unspaced) {
            terms.extend(
                self.index
                    .analyzed(&typed, self.index.contents.languages[0], &mut self.index.scratch())?
                    .iter()
                    .filter_map(|term| dictionary.find(term)),
            );
        }
        terms.retain(|&term| dictionary.frequency(term) > 0);
        terms.sort_unstable();
        terms.dedup();
        Ok(terms)
    }
}

/// Those of the sorted `starts` that have a position of `list` at `offset` after them.
fn followed_by(starts: &[(usize, u32)], list: &PostingList<'_>, offset: u32) -> Vec<(usize, u32)> {
    let mut kept = Vec::new();
    for same_row in starts.chunk_by(|a, b| a.0 == b.0) {
        let Some(posting) = list.find(same_row[0].0) else { continue };
        let mut positions = list.positions(posting).peekable();
        for &(row, start) in same_row {
            let wanted = start.saturating_add(offset);
            while positions.next_if(|&at| at < wanted).is_some() {}
            kept.extend((positions.peek() == Some(&wanted)).then_some((row, start)));
        }
    }
    kept
}

fn combine(all: &mut Matches, other: Matches, operator: fn(bool, bool) -> bool) {
    for (row, is_found) in all.iter_mut().zip(other) {
        *row = operator(*row, is_found);
    }
}
