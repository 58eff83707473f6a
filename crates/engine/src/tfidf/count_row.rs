//! The counts of one document, in four bytes a term.
//!
//! An entry is the term shifted left by four bits, and its count in those. Zero there means a
//! larger count, which is in a second list that has the same order. Entries sort as their terms do.

use super::row_sorter::RowSorter;
use crate::analysis::TermId;

pub const COUNT_BITS: u32 = 4;
const COUNT_MASK: u32 = (1 << COUNT_BITS) - 1;
/// How many distinct terms there can be.
pub const MAX_TERMS: usize = 1 << (32 - COUNT_BITS);

/// How often a term is in a document.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TermCount {
    pub term: TermId,
    pub count: u32,
}

#[derive(Debug, Clone, Default)]
pub struct CountRow {
    entries: Box<[u32]>,
    large: Box<[TermCount]>,
}

impl FromIterator<TermCount> for CountRow {
    #[inline]
    fn from_iter<I: IntoIterator<Item = TermCount>>(counts: I) -> Self {
        let mut large = Vec::new();
        let pack = |entry: TermCount| {
            if entry.count <= COUNT_MASK {
                return entry.term << COUNT_BITS | entry.count;
            }
            large.push(entry);
            entry.term << COUNT_BITS
        };
        Self { entries: counts.into_iter().map(pack).collect(), large: large.into() }
    }
}

impl CountRow {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn terms(&self) -> impl ExactSizeIterator<Item = TermId> {
        self.entries.iter().map(|entry| entry >> COUNT_BITS)
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = TermCount> {
        let mut large = self.large.iter();
        self.entries.iter().map(move |entry| {
            let count = match entry & COUNT_MASK {
                0 => large.next().map_or(0, |large| large.count),
                count => count,
            };
            TermCount { term: entry >> COUNT_BITS, count }
        })
    }

    /// Gives each term its number in `renumbered`, which are below `terms`, and sorts them by it.
    pub fn renumber(&mut self, renumbered: &[TermId], terms: usize, sorter: &mut RowSorter) {
        for entry in &mut self.entries {
            *entry =
                renumbered[(*entry >> COUNT_BITS) as usize] << COUNT_BITS | *entry & COUNT_MASK;
        }
        sorter.sort(&mut self.entries, terms);
        for entry in &mut self.large {
            entry.term = renumbered[entry.term as usize];
        }
        self.large.sort_unstable_by_key(|entry| entry.term);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]

        #[test]
        fn it_is_a_sorted_list_of_counts(counts in prop::collection::vec(1..40_u32, 0..300), bits in 9..22_u32) {
            let terms = (1 << bits) + 1;
            // A power of two has no factor in common with `terms`, so no number comes twice.
            let renumbered: Vec<_> = (0..300_u32).map(|term| (term << 8) % terms).collect();
            let entries = (0..).zip(counts).map(|(term, count)| TermCount { term, count });
            let mut row: CountRow = entries.clone().collect();
            row.renumber(&renumbered, terms as usize, &mut RowSorter::default());
            let mut expected: Vec<_> = entries.map(|entry| TermCount { term: renumbered[entry.term as usize], ..entry }).collect();
            expected.sort_by_key(|entry| entry.term);
            prop_assert_eq!(row.iter().collect::<Vec<_>>(), expected);
        }
    }
}
