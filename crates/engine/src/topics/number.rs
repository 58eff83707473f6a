//! Chooses how many topics a corpus has: the number whose clusters are clearest, beside those that
//! k-means finds in points without any. That is the idea of the gap statistic (Tibshirani, 2001).

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;

use super::kmeans::Clustering;
use super::lsa::Lsa;
use super::points::{Points, best};
use super::{DIMENSIONS_PER_TOPIC, sample};

/// More than the last are too many to take in at a glance.
const CANDIDATES: [usize; 15] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20, 24, 30];
const REDUCED_DOCUMENTS: usize = 20_000;
const CLUSTERED_DOCUMENTS: usize = 2500;
/// Real corpora with many topics stay far below this when they are cut in two.
const CLEAR_MARGIN: f32 = 0.55;

pub fn choose(lsa: &Lsa, context: &Context) -> Result<usize> {
    // The square root is the usual upper bound.
    let candidates: Vec<_> =
        CANDIDATES.into_iter().filter(|count| count * count <= lsa.document_count()).collect();
    let Some(&most) = candidates.last() else { return Ok(1) };
    let reduced = lsa.sample(REDUCED_DOCUMENTS).reduce(DIMENSIONS_PER_TOPIC * most, context)?;
    let reduced = reduced.select(&sample(reduced.len(), CLUSTERED_DOCUMENTS));
    context.begin("choosing the number of topics", None);
    let score = |&count: &usize| {
        let points = reduced.leading(DIMENSIONS_PER_TOPIC * count);
        let fit = |points: &Points| margin(points, &Clustering::try_once(points, count, 1));
        [fit(&points), fit(&shuffled(points))]
    };
    let margins: Vec<_> = candidates.par_iter().map(score).collect();
    // Two clusters differ along one dimension, so shuffling leaves them as clear as they were.
    if margins[0][0] > CLEAR_MARGIN && margins.iter().all(|[own, _]| *own <= margins[0][0]) {
        return Ok(candidates[0]);
    }
    Ok(candidates
        [best(&margins.iter().map(|[own, by_chance]| own - by_chance).collect::<Vec<_>>())])
}

/// The mean margin by which a point is nearer to its own centre than to the next.
fn margin(points: &Points, clustering: &Clustering) -> f32 {
    let cosines = points.dots(&clustering.centres.clone().normalized());
    let margin = |(row, &own): (usize, &usize)| {
        let cosines = cosines.row(row);
        let others = cosines.iter().enumerate().filter(|&(cluster, _)| cluster != own);
        let next = others.map(|(_, &cosine)| cosine).reduce(f32::max).unwrap_or(1.0);
        cosines[own] - next
    };
    clustering.labels.iter().enumerate().map(margin).sum::<f32>() / points.len() as f32
}

/// Points with the same values in each dimension, but no clusters.
fn shuffled(mut points: Points) -> Points {
    let mut random = fastrand::Rng::with_seed(1);
    for dimension in 0..points.width() {
        for point in 1..points.len() {
            points.0.swap((dimension, point), (dimension, random.u32(..=point as u32) as usize));
        }
    }
    points.normalized()
}
