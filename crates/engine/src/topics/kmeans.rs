//! k-means. From a random start it often leaves two subjects in one cluster and cuts another in
//! half. So it starts from many small clusters, and merges those by Ward's rule.

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;

use super::points::{Points, add_scaled, best, dot};
use super::sample;

/// So many tries are made on a sample of so many points.
const TRIES: u64 = 4;
const TRIED_POINTS: usize = 4000;
/// A try starts with so many small clusters for each, which get only a few rounds.
const SMALL_PER_CLUSTER: usize = 3;
const SMALL_ROUNDS: usize = 5;
const MAX_ROUNDS: usize = 30;
/// A round that moves a smaller share of the points is the last.
const SETTLED: f64 = 0.002;

/// Directions that differ by less than this are the same but for rounding.
const SAME_POINT: f32 = 1e-5;

pub struct Clustering {
    /// By point, its cluster.
    pub labels: Vec<usize>,
    /// By cluster, the mean of its points. That of an empty one is zero.
    pub centres: Points,
    sizes: Vec<usize>,
}

impl Clustering {
    /// The best of several tries. There are fewer than `count` clusters if the points differ too little.
    pub fn fit(points: &Points, count: usize, context: &Context) -> Result<Self> {
        let tried = points.select(&sample(points.len(), TRIED_POINTS.max(20 * count)));
        let tries = (0..TRIES).into_par_iter();
        let tries = tries.map(|seed| context.check().map(|()| Self::try_once(&tried, count, seed)));
        let tries: Vec<_> = tries.collect::<Result<_>>()?;
        let fits: Vec<_> = tries.iter().map(Self::explained).collect();
        Ok(Self::converge(points, &tries[best(&fits)].centres, MAX_ROUNDS))
    }

    pub fn try_once(points: &Points, count: usize, seed: u64) -> Self {
        let small = Self::converge(
            points,
            &spread_centres(points, SMALL_PER_CLUSTER * count, seed),
            SMALL_ROUNDS,
        );
        Self::converge(points, &small.merged(count), MAX_ROUNDS)
    }

    pub fn from_labels(points: &Points, labels: Vec<usize>, count: usize) -> Self {
        let mut sizes = vec![0; count];
        labels.iter().for_each(|&label| sizes[label] += 1);
        let mut centres = Points::zeros(count, points.width());
        for (row, &label) in labels.iter().enumerate() {
            add_scaled(centres.row_mut(label), points.row(row), 1.0 / sizes[label] as f32);
        }
        Self { labels, centres, sizes }
    }

    /// How much of the points' sum of squares the centres explain.
    fn explained(&self) -> f32 {
        let squares = (0..self.sizes.len()).map(|cluster| self.centres.squared_length(cluster));
        squares.zip(&self.sizes).map(|(square, &size)| square * size as f32).sum()
    }

    /// Lloyd's rounds.
    fn converge(points: &Points, centres: &Points, rounds: usize) -> Self {
        let count = centres.len();
        let mut clustering = Self::from_labels(points, nearest(points, centres), count);
        for _ in 1..rounds {
            let labels = nearest(points, &clustering.centres);
            let moved =
                labels.iter().zip(&clustering.labels).filter(|(new, old)| new != old).count();
            clustering = Self::from_labels(points, labels, count);
            if moved as f64 <= SETTLED * points.len() as f64 {
                break;
            }
        }
        clustering
    }

    /// The centres after merging the two clusters that lose the least by it, until there are `count`.
    fn merged(self, count: usize) -> Points {
        let Self { mut centres, mut sizes, .. } = self;
        let mut products = centres.dots(&centres).0;
        let mut left: Vec<_> = (0..sizes.len()).filter(|&cluster| sizes[cluster] > 0).collect();
        while left.len() > count {
            let mut cheapest = (f32::INFINITY, 0, 0);
            for (at, &a) in left.iter().enumerate() {
                for &b in &left[..at] {
                    let distance = products[(a, a)] + products[(b, b)] - 2.0 * products[(b, a)];
                    let loss =
                        distance * (sizes[a] * sizes[b]) as f32 / (sizes[a] + sizes[b]) as f32;
                    if loss < cheapest.0 {
                        cheapest = (loss, at, b);
                    }
                }
            }
            let (_, at, kept) = cheapest;
            let gone = left.remove(at);
            sizes[kept] += sizes[gone];
            let share = sizes[gone] as f32 / sizes[kept] as f32;
            let step: Vec<_> = centres
                .row(gone)
                .iter()
                .zip(centres.row(kept))
                .map(|(to, from)| to - from)
                .collect();
            add_scaled(centres.row_mut(kept), &step, share);
            for &other in &left {
                products[(kept, other)] = dot(centres.row(kept), centres.row(other));
                products[(other, kept)] = products[(kept, other)];
            }
        }
        centres.select(&left)
    }
}

/// For each point, the nearest of `centres`.
fn nearest(points: &Points, centres: &Points) -> Vec<usize> {
    let squares: Vec<_> = (0..centres.len()).map(|centre| centres.squared_length(centre)).collect();
    let mut products = points.dots(centres);
    let closest = |products: &mut [f32]| {
        add_scaled(products, &squares, -0.5);
        best(products)
    };
    products.par_rows_mut().with_min_len(1024).map(closest).collect()
}

/// k-means++: the further a point is from all centres so far, the likelier it is to be the next.
fn spread_centres(points: &Points, count: usize, seed: u64) -> Points {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut distances = vec![1.0_f32; points.len()];
    let mut chosen = Vec::new();
    let mut next = Some(random.u64(..points.len() as u64) as usize);
    while let Some(centre) = next.filter(|_| chosen.len() < count) {
        chosen.push(centre);
        for (row, distance) in distances.iter_mut().enumerate() {
            let new = 1.0 - dot(points.row(row), points.row(centre));
            *distance = if new < SAME_POINT { 0.0 } else { distance.min(new) };
        }
        let mut left = random.f32() * distances.iter().sum::<f32>();
        next = distances.iter().position(|&distance| {
            left -= distance;
            left < 0.0
        });
        next = next.or_else(|| distances.iter().position(|&distance| distance > 0.0));
    }
    points.select(&chosen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bundle_of_directions_is_a_cluster_however_small() {
        let mut random = fastrand::Rng::with_seed(3);
        let bundles: Vec<_> = [200, 40, 40, 12]
            .into_iter()
            .enumerate()
            .flat_map(|(axis, size)| vec![axis; size])
            .collect();
        let point = |&axis: &usize| {
            std::array::from_fn::<_, 4, _>(|at| f32::from(at == axis) + 0.2 * random.f32())
        };
        let points = Points::from_rows(4, bundles.iter().map(point)).normalized();
        let labels = Clustering::fit(&points, 4, &Context::default()).unwrap().labels;
        let changes =
            |values: &[usize]| values.windows(2).map(|pair| pair[0] != pair[1]).collect::<Vec<_>>();
        assert_eq!(changes(&labels), changes(&bundles));
    }
}
