//! For each term, the sets that have it; and the sums that a walk through those lists gives.

use std::ops::Range;

use crate::analysis::TermId;

pub struct Postings {
    starts: Vec<usize>,
    /// All lists, end to end. Each is sorted.
    pub sets: Vec<u32>,
}

impl Postings {
    /// `listed` has, for each set, the terms under which it is to be found.
    pub fn new(listed: &[&[TermId]], term_count: usize) -> Self {
        let mut starts = vec![0; term_count + 1];
        for &term in listed.iter().copied().flatten() {
            starts[term as usize] += 1;
        }
        for term in 1..starts.len() {
            starts[term] += starts[term - 1];
        }
        let mut sets = vec![0; starts[term_count]];
        // Each list is filled from its end, which leaves its start behind.
        for (set, terms) in listed.iter().enumerate().rev() {
            for &term in *terms {
                starts[term as usize] -= 1;
                sets[starts[term as usize]] = set as u32;
            }
        }
        Self { starts, sets }
    }

    /// The places in `sets` of the term's list.
    pub fn list(&self, term: TermId) -> Range<usize> {
        self.starts[term as usize]..self.starts[term as usize + 1]
    }

    /// Those places of the list whose sets are within `wanted`.
    pub fn list_within(&self, term: TermId, wanted: Range<usize>) -> Range<usize> {
        let list = self.list(term);
        let sets = &self.sets[list.clone()];
        let place = |set: usize| list.start + sets.partition_point(|&other| (other as usize) < set);
        place(wanted.start)..place(wanted.end)
    }
}

/// How much weight one set shares with each other, as far as its terms have been looked up.
#[derive(Default)]
pub struct Overlaps {
    /// By set. All are zero between two uses.
    sums: Vec<u64>,
    touched: Vec<u32>,
}

impl Overlaps {
    pub fn make_room(&mut self, set_count: usize) {
        self.sums.resize(set_count, 0);
    }

    #[inline]
    pub fn add(&mut self, sets: &[u32], weight: u64) {
        for &set in sets {
            let sum = &mut self.sums[set as usize];
            if *sum == 0 {
                self.touched.push(set);
            }
            *sum += weight;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, u64)> {
        self.touched.iter().map(|&set| (set as usize, self.sums[set as usize]))
    }

    pub fn clear(&mut self) {
        for set in self.touched.drain(..) {
            self.sums[set as usize] = 0;
        }
    }
}
