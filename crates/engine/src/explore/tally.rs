//! How often each term occurs in a group of documents, and in how many of them.

use crate::analysis::TermId;
use crate::tfidf::CountRow;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TermTally {
    pub count: u64,
    pub documents: usize,
    /// The sum of the square roots of the documents' counts.
    roots: f64,
}

impl TermTally {
    /// In how many documents the term is, where one with little of it counts for little. It is
    /// `documents` if all have equally much, and near 1 if one has nearly all.
    pub fn spread(&self) -> f64 {
        self.roots * self.roots / self.count as f64
    }
}

/// It can count one small group after another, in time that does not depend on the vocabulary.
pub struct Tally {
    by_term: Vec<TermTally>,
    present: Vec<TermId>,
}

impl Tally {
    pub fn new(term_count: usize) -> Self {
        Self { by_term: vec![TermTally::default(); term_count], present: Vec::new() }
    }

    /// Forgets the last group, and counts the documents in `rows`.
    pub fn count(&mut self, documents: &[CountRow], rows: &[usize]) {
        for term in self.present.drain(..) {
            self.by_term[term as usize] = TermTally::default();
        }
        for entry in rows.iter().flat_map(|&row| documents[row].iter()) {
            let tally = &mut self.by_term[entry.term as usize];
            if tally.documents == 0 {
                self.present.push(entry.term);
            }
            tally.count += u64::from(entry.count);
            tally.documents += 1;
            tally.roots += f64::from(entry.count).sqrt();
        }
    }

    pub fn get(&self, term: TermId) -> TermTally {
        self.by_term[term as usize]
    }

    /// The terms that occur.
    pub fn iter(&self) -> impl Iterator<Item = (TermId, TermTally)> + Clone {
        self.present.iter().map(|&term| (term, self.get(term)))
    }
}
