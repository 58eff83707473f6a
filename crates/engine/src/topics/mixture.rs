//! Improves clusters with a mixture of multinomials, which sees the rare words that LSA loses.
//!
//! In each round, a document goes to the cluster under whose word counts it is likeliest. Its own
//! words are left out of those counts, or it would always stay.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;
use wide::f32x4;

use super::points::{Points, best};
use super::sparse::Sparse;

const ROUNDS: usize = 4;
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
    let mut mixture = Mixture {
        counts: Points::zeros(frequencies.width, count),
        totals: vec![f64::from(SMOOTHING) * frequencies.width as f64; count],
    };
    for (terms, &label) in frequencies.rows().zip(&labels) {
        mixture.add(terms, label, 1.0);
    }
    for _ in 0..ROUNDS {
        context.check()?;
        let next = mixture.likeliest(frequencies, &labels, &first);
        if next == labels || loses_cluster(&first, &next, count) {
            break;
        }
        for row in (0..labels.len()).filter(|&row| labels[row] != next[row]) {
            mixture.add(frequencies.row(row), labels[row], -1.0);
            mixture.add(frequencies.row(row), next[row], 1.0);
        }
        labels = next;
    }
    Ok(labels)
}

struct Mixture {
    /// By term, its count in each cluster.
    counts: Points,
    /// By cluster, the sum of its smoothed counts.
    totals: Vec<f64>,
}

impl Mixture {
    fn add(&mut self, terms: &[(u32, f32)], cluster: usize, sign: f32) {
        for &(term, frequency) in terms {
            self.counts.row_mut(term as usize)[cluster] += sign * frequency;
            self.totals[cluster] += f64::from(sign * frequency);
        }
    }

    /// For each document, which is counted under its label, the cluster that explains it best.
    fn likeliest(&self, frequencies: &Sparse, labels: &[usize], first: &[usize]) -> Vec<usize> {
        let mut logs = self.counts.clone();
        logs.0.as_mut_slice().par_chunks_mut(1 << 14).for_each(to_smoothed_logs);
        let log_totals: Vec<_> = self.totals.iter().map(|total| total.ln() as f32).collect();
        let choose = |[scores, own_logs]: &mut [Vec<f32>; 2], row: usize| {
            let terms = frequencies.row(row);
            let length: f32 = terms.iter().map(|(_, frequency)| frequency).sum();
            scores.clear();
            scores.extend(log_totals.iter().map(|total| -length * total));
            logs.add_weighted(terms, scores);
            let own = labels[row];
            own_logs.clear();
            own_logs.extend(
                terms
                    .iter()
                    .map(|&(term, frequency)| self.counts.row(term as usize)[own] - frequency),
            );
            to_smoothed_logs(own_logs);
            let own_total = (self.totals[own] - f64::from(length)).max(f64::from(SMOOTHING));
            let own_terms =
                terms.iter().zip(&*own_logs).map(|((_, frequency), log)| frequency * log);
            scores[own] = own_terms.sum::<f32>() - length * own_total.ln() as f32;
            scores[first[row]] += FIRST_BONUS;
            best(scores)
        };
        (0..labels.len())
            .into_par_iter()
            .with_min_len(256)
            .map_init(Default::default, choose)
            .collect()
    }
}

/// Four at a time. Rounding may have left a count a little below zero.
fn to_smoothed_logs(counts: &mut [f32]) {
    let (lanes, last) = counts.as_chunks_mut::<4>();
    for lane in lanes {
        *lane = (f32x4::from(*lane).fast_max(f32x4::ZERO) + SMOOTHING).ln().into();
    }
    last.iter_mut().for_each(|count| *count = (count.max(0.0) + SMOOTHING).ln());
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
