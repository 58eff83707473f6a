//! Improves clusters with a mixture of multinomials, which sees the rare words that LSA loses.
//!
//! In each round, a document goes to the cluster under whose word counts it is likeliest. Its own
//! words are left out of those counts, or it would always stay.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;

use super::points::{Points, best};
use super::sparse::Sparse;

const ROUNDS: usize = 5;
/// Is added to each count.
const SMOOTHING: f32 = 0.1;
/// The log-odds in favour of a document's first cluster. A few words alone do not outweigh them.
const FIRST_BONUS: f32 = 4.0;

/// `first` has each document's cluster, of `count`.
pub fn refine(
    frequencies: &Sparse,
    first: Vec<usize>,
    count: usize,
    context: &Context,
) -> Result<Vec<usize>> {
    let mut labels = first.clone();
    for _ in 0..ROUNDS {
        context.check()?;
        let mut counts = Points::zeros(frequencies.width, count);
        let mut totals = vec![f64::from(SMOOTHING) * frequencies.width as f64; count];
        for (row, &label) in frequencies.rows().zip(&labels) {
            for &(term, frequency) in row {
                counts.row_mut(term as usize)[label] += frequency;
                totals[label] += f64::from(frequency);
            }
        }
        let mut logs = counts.clone();
        let unseen = SMOOTHING.ln();
        logs.par_rows_mut().with_min_len(1024).for_each(|row| {
            row.iter_mut().for_each(|count| {
                *count = if *count == 0.0 { unseen } else { (*count + SMOOTHING).ln() }
            });
        });
        let log_totals: Vec<_> = totals.iter().map(|total| total.ln() as f32).collect();
        let likeliest = |scores: &mut Vec<f32>, row: usize| {
            let terms = frequencies.row(row);
            let length: f32 = terms.iter().map(|(_, frequency)| frequency).sum();
            scores.clear();
            scores.extend(log_totals.iter().map(|total| -length * total));
            logs.add_weighted(terms, scores);
            let own = labels[row];
            let others = |&(term, frequency): &(u32, f32)| {
                frequency * ((counts.row(term as usize)[own] - frequency).max(0.0) + SMOOTHING).ln()
            };
            let other_total =
                (totals[own] - f64::from(length)).max(f64::from(SMOOTHING)).ln() as f32;
            scores[own] = terms.iter().map(others).sum::<f32>() - length * other_total;
            scores[first[row]] += FIRST_BONUS;
            best(scores)
        };
        let rows = (0..labels.len()).into_par_iter().with_min_len(256);
        let next: Vec<_> = rows.map_init(Vec::new, likeliest).collect();
        if next == labels || loses_cluster(&first, &next, count) {
            break;
        }
        labels = next;
    }
    Ok(labels)
}

/// Whether some cluster has lost nearly all of its documents.
fn loses_cluster(first: &[usize], now: &[usize], count: usize) -> bool {
    let sizes = |labels: &[usize]| {
        let mut sizes = vec![0; count];
        labels.iter().for_each(|&label| sizes[label] += 1);
        sizes
    };
    sizes(first).into_iter().zip(sizes(now)).any(|(first, now): (usize, usize)| 10 * now < first)
}
