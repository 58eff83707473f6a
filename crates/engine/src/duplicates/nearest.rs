//! For each document of one corpus, the most similar ones of another.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::parallel::Pool;

use super::postings::{Overlaps, Postings};
use super::sets::TermSets;
use crate::tfidf::top_k;

/// The search for the best matches starts as one for those that are this similar.
const FIRST_GUESS: f64 = 0.7;
/// Comparing two sets costs as much for each term as so many entries of a list.
const COMPARISON_COST: usize = 4;

#[derive(Debug, Clone, Copy)]
pub enum Wanted {
    /// All that are at least so similar.
    Above(f64),
    /// So many, of those that share any term.
    Best(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Match {
    pub row: usize,
    pub similarity: f64,
}

/// For each of the first `query_count` documents, its matches among the rest, the best first.
pub fn find_matches(
    sets: &TermSets,
    query_count: usize,
    wanted: Wanted,
    context: &Context,
) -> Result<Vec<Vec<Match>>> {
    let sides = |set: usize| {
        let rows = &sets.rows[set];
        rows.split_at(rows.partition_point(|&row| row < query_count))
    };
    let all_sets = 0..sets.sets.len();
    let listed = |set: usize| if sides(set).1.is_empty() { &[][..] } else { &sets.sets[set] };
    let postings =
        Postings::new(&all_sets.clone().map(listed).collect::<Vec<_>>(), sets.weights.len());
    let queries: Vec<_> = all_sets.filter(|&set| !sides(set).0.is_empty()).collect();
    context.begin("comparing", Some(queries.len() as u64));
    let top = match wanted {
        Wanted::Above(_) => usize::MAX,
        Wanted::Best(top) => top,
    };
    let pool = Pool::<Overlaps>::default();
    let found = queries.par_iter().map_init(
        || pool.get(),
        |overlaps, &set| {
            context.check()?;
            context.advance(1);
            let similar = similar_sets(sets, &postings, set, wanted, overlaps).into_iter();
            let rows = similar.flat_map(|(other, similarity)| {
                sides(other).1.iter().take(top).map(move |&row| (row, similarity))
            });
            Ok(top_k(rows, top)
                .into_iter()
                .map(|(row, similarity)| Match { row, similarity })
                .collect())
        },
    );
    let found: Vec<Vec<Match>> = found.collect::<Result<_>>()?;
    let mut by_row = vec![Vec::new(); query_count];
    for (set, matches) in queries.into_iter().zip(found) {
        for &row in sides(set).0 {
            by_row[row].clone_from(&matches);
        }
    }
    Ok(by_row)
}

/// All that are `wanted`, and for the best ones perhaps some more.
fn similar_sets(
    sets: &TermSets,
    postings: &Postings,
    set: usize,
    wanted: Wanted,
    overlaps: &mut Overlaps,
) -> Vec<(usize, f64)> {
    overlaps.make_room(sets.sets.len());
    let mut looked_up = 0;
    let mut rest = sets.totals[set];
    // Goes on until each set that is so similar has been met, and gives the weight that is left.
    let mut look_up = |similarity: f64, overlaps: &mut Overlaps| {
        for &term in sets.prefix(set, similarity).0.iter().skip(looked_up) {
            overlaps.add(&postings.sets[postings.list(term)], sets.weight(term));
            rest -= sets.weight(term);
            looked_up += 1;
        }
        rest
    };
    let floor = match wanted {
        Wanted::Above(threshold) => threshold,
        // The best are at least as similar as the worst of any so many.
        Wanted::Best(top) => {
            look_up(FIRST_GUESS, overlaps);
            let guesses =
                overlaps.iter().map(|(other, shared)| (other, sets.cosine(set, other, shared)));
            let guesses = top_k(guesses, top);
            let similarities = guesses.iter().map(|&(other, _)| sets.similarity(set, other));
            if guesses.len() < top { 0.0 } else { similarities.fold(1.0, f64::min) }
        }
    };
    let mut rest = look_up(floor, overlaps);
    let may_reach = |(other, shared): (usize, u64), rest: u64| {
        sets.cosine(set, other, sets.totals[other].min(shared + rest)) >= floor
    };
    // Without a good match, the other lists may be quicker to add than the candidates to compare.
    let terms = &sets.sets[set];
    let unread: usize = terms[sets.prefix(set, floor).0.len()..]
        .iter()
        .map(|&term| postings.list(term).len())
        .sum();
    if unread
        < COMPARISON_COST
            * terms.len()
            * overlaps.iter().filter(|&found| may_reach(found, rest)).count()
    {
        rest = look_up(0.0, overlaps);
    }
    let compared =
        overlaps.iter().filter(|&found| may_reach(found, rest)).map(|(other, shared)| {
            (
                other,
                if rest == 0 {
                    sets.cosine(set, other, shared)
                } else {
                    sets.similarity(set, other)
                },
            )
        });
    let similar = compared.filter(|&(_, similarity)| similarity >= floor).collect();
    overlaps.clear();
    similar
}
