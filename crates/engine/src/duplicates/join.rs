//! Groups the sets that are similar, directly or through others, without comparing all pairs.
//!
//! Two similar sets share one of their rarest terms (Bayardo, Ma and Srikant, 2007). So only those
//! prefixes are indexed, and a pair is compared only if what its prefixes share could suffice.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::parallel::Pool;

use super::postings::{Overlaps, Postings};
use super::sets::{ROUNDING, TermSets};
use crate::analysis::TermId;

/// Groups are joined after each block of sets. The size is fixed, so threads change no result.
const BLOCK: usize = if cfg!(test) { 8 } else { 128 };
/// One link into a group of so many sets is enough, or its near copies would take quadratic time.
const LARGE_GROUP: usize = if cfg!(test) { 3 } else { 32 };

#[derive(Debug, PartialEq)]
pub struct Group {
    /// In order, and at least two.
    pub rows: Vec<usize>,
    /// Each of its distinct texts is at least this similar to some other.
    pub similarity: f64,
}

/// The largest group first.
pub fn group_copies(sets: &TermSets, threshold: f64, context: &Context) -> Result<Vec<Group>> {
    let count = sets.sets.len();
    context.begin("comparing", Some(count as u64));
    let mut join = Join::new(sets, threshold);
    let mut best_similarities = vec![0.0_f64; count];
    let pool = Pool::<Overlaps>::default();
    for start in (0..count).step_by(BLOCK) {
        context.check()?;
        let block = start..count.min(start + BLOCK);
        let links = block.clone().into_par_iter();
        let links: Vec<_> =
            links.map_init(|| pool.get(), |overlaps, set| join.links(set, overlaps)).collect();
        for (set, links) in block.clone().zip(links) {
            for (other, similarity) in links {
                join.groups.unite(set, other);
                for end in [set, other] {
                    best_similarities[end] = best_similarities[end].max(similarity);
                }
            }
        }
        context.advance(block.len() as u64);
        join.extend_runs(block);
    }
    let mut members: Vec<_> = (0..count).map(|set| (join.groups.root(set), set)).collect();
    members.sort_unstable();
    let mut groups = Vec::new();
    for members in members.chunk_by(|a, b| a.0 == b.0) {
        let mut rows: Vec<_> =
            members.iter().flat_map(|&(_, set)| &sets.rows[set]).copied().collect();
        rows.sort_unstable();
        let weakest = members.iter().map(|&(_, set)| best_similarities[set]).fold(1.0, f64::min);
        if rows.len() > 1 {
            groups.push(Group { rows, similarity: if members.len() == 1 { 1.0 } else { weakest } });
        }
    }
    groups.sort_unstable_by_key(|group| (Reverse(group.rows.len()), group.rows[0]));
    Ok(groups)
}

struct Join<'a> {
    sets: &'a TermSets,
    threshold: f64,
    prefixes: Vec<&'a [TermId]>,
    outlines: Vec<Outline>,
    postings: Postings,
    /// By place in the postings, how many places straight before it are known to be of its group.
    runs: Vec<u32>,
    /// By term, whether its list has a run of [`LARGE_GROUP`] places.
    has_long_run: Vec<bool>,
    groups: DisjointSets,
}

/// What rules out most pairs without a look at their sets, which lie all over the memory.
#[derive(Clone, Copy)]
struct Outline {
    /// The last term of the set's prefix, and the weight that comes after it.
    rest: (TermId, u64),
    /// The square root of its total weight.
    length: f64,
    /// Has the [`bit`] of each of its terms.
    bits: u64,
}

fn bit(term: TermId) -> u64 {
    1 << (term % u64::BITS)
}

impl<'a> Join<'a> {
    fn new(sets: &'a TermSets, threshold: f64) -> Self {
        let cut = |set: usize| {
            let (prefix, rest) = sets.prefix(set, threshold);
            let bits = sets.sets[set].iter().fold(0, |bits, &term| bits | bit(term));
            let length = (sets.totals[set] as f64).sqrt();
            (prefix, Outline { rest: (prefix[prefix.len() - 1], rest), length, bits })
        };
        let (prefixes, outlines): (Vec<_>, _) =
            (0..sets.sets.len()).into_par_iter().map(cut).unzip();
        let postings = Postings::new(&prefixes, sets.weights.len());
        let runs = vec![0; postings.sets.len()];
        let has_long_run = vec![false; sets.weights.len()];
        let groups = DisjointSets::new(prefixes.len());
        Self { sets, threshold, prefixes, outlines, postings, runs, has_long_run, groups }
    }

    /// The earlier sets that `set` is similar to, but only one of each large group.
    fn links(&self, set: usize, overlaps: &mut Overlaps) -> Vec<(usize, f64)> {
        let sets = self.sets;
        let mut links = Vec::new();
        let mut linked_groups = Vec::new();
        // Says whether `set` is now linked to a large group that has `other`.
        let mut compare = |other: usize| {
            let group = self.groups.root(other);
            if linked_groups.contains(&group) {
                return true;
            }
            let similarity = sets.similarity(set, other);
            if similarity < self.threshold {
                return false;
            }
            links.push((other, similarity));
            let is_large = self.groups.size(group) >= LARGE_GROUP;
            linked_groups.extend(is_large.then_some(group));
            is_large
        };
        // A much lighter set cannot be similar, even if it is a subset.
        let lightest = sets.totals.partition_point(|&total| {
            (total as f64) < sets.totals[set] as f64 * self.threshold.powi(2) * (1.0 - ROUNDING)
        });
        overlaps.make_room(sets.sets.len());
        for &term in self.prefixes[set] {
            let Range { start, mut end } = self.postings.list_within(term, lightest..set);
            while start < end {
                let run = if self.has_long_run[term as usize] {
                    self.runs[end - 1] as usize + 1
                } else {
                    end
                };
                let from = end.saturating_sub(run).max(start);
                let is_long = self.has_long_run[term as usize] && end - from >= LARGE_GROUP;
                if !(is_long && compare(self.postings.sets[end - 1] as usize)) {
                    overlaps.add(&self.postings.sets[from..end], sets.weight(term));
                }
                end = from;
            }
        }
        let own = self.outlines[set];
        for (other, shared) in overlaps.iter() {
            let Outline { rest, length, bits } = self.outlines[other];
            let needed = self.threshold * own.length * length * (1.0 - ROUNDING);
            // All that was not looked up lies beyond the prefix that ends first.
            let is_open = (shared + own.rest.min(rest).1) as f64 >= needed;
            let may_share = || {
                let terms = sets.sets[set].iter();
                terms.map(|&term| sets.weight(term) * u64::from(bits & bit(term) != 0)).sum::<u64>()
            };
            if is_open && (bits == u64::MAX || may_share() as f64 >= needed) {
                compare(other);
            }
        }
        overlaps.clear();
        links
    }

    /// Notes which neighbours in the lists are of one group, now that the `block` is joined.
    fn extend_runs(&mut self, block: Range<usize>) {
        for set in block {
            let group = self.groups.root(set);
            if self.groups.size(group) < LARGE_GROUP {
                continue;
            }
            for &term in self.prefixes[set] {
                let earlier = self.postings.list_within(term, 0..set);
                if let Some(before) = earlier.clone().next_back()
                    && self.groups.root(self.postings.sets[before] as usize) == group
                {
                    self.runs[earlier.end] = self.runs[before] + 1;
                    self.has_long_run[term as usize] |=
                        self.runs[earlier.end] as usize >= LARGE_GROUP;
                }
            }
        }
    }
}

/// Union by size, which keeps the trees so flat that a search need not change them.
struct DisjointSets {
    parents: Vec<usize>,
    sizes: Vec<usize>,
}

impl DisjointSets {
    fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), sizes: vec![1; count] }
    }

    fn root(&self, mut item: usize) -> usize {
        while self.parents[item] != item {
            item = self.parents[item];
        }
        item
    }

    fn size(&self, root: usize) -> usize {
        self.sizes[root]
    }

    fn unite(&mut self, a: usize, b: usize) {
        let mut roots = [self.root(a), self.root(b)];
        roots.sort_by_key(|&root| self.sizes[root]);
        let [smaller, larger] = roots;
        if smaller != larger {
            self.parents[smaller] = larger;
            self.sizes[larger] += self.sizes[smaller];
        }
    }
}
