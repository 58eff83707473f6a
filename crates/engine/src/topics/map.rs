//! Lays documents out in a plane, in the manner of UMAP (McInnes, Healy and Melville, 2018): each
//! is pulled to its nearest neighbours, and pushed from others at random.

use rayon::prelude::*;

use super::points::Points;
use super::sample;
use crate::tfidf::top_k;

const NEIGHBOURS: usize = 10;
const ROUNDS: usize = 120;
const PUSHES_PER_PULL: usize = 3;
/// The side of the square that the points start in.
const START_SIZE: f32 = 10.0;
const MAX_STEP: f32 = 4.0;

#[derive(Debug, Clone, Copy)]
pub struct MapPoint {
    pub row: usize,
    /// From 0 to 1, across and down.
    pub place: [f32; 2],
}

pub fn lay_out(vectors: &Points, size: usize) -> Vec<MapPoint> {
    let rows = sample(vectors.len(), size);
    let points = vectors.select(&rows);
    let cosines = points.dots(&points);
    let nearest = |point: usize| {
        let others = cosines.row(point).iter().enumerate().filter(|&(other, _)| other != point);
        let others = others.map(|(other, &cosine)| (other, f64::from(cosine)));
        top_k(others, NEIGHBOURS.min(rows.len() / 6 + 1))
    };
    let neighbours: Vec<_> = (0..rows.len()).into_par_iter().map(nearest).collect();
    // The first direction is what all documents share. The next two keep the corpus's rough shape.
    let start =
        |point: usize| [1, 2].map(|axis| points.row(point).get(axis).copied().unwrap_or(0.0));
    let mut places = fitted((0..rows.len()).map(start).collect());
    let mut random = fastrand::Rng::with_seed(1);
    places
        .as_flattened_mut()
        .iter_mut()
        .for_each(|value| *value = *value * START_SIZE + 0.1 * random.f32());
    for round in 0..ROUNDS {
        let rate = 1.0 - round as f32 / ROUNDS as f32;
        for (point, neighbours) in neighbours.iter().enumerate() {
            for &(neighbour, _) in neighbours {
                let pull = |squared: f32| -1.0 / (1.0 + squared);
                step(&mut places, point, neighbour, rate, pull);
                step(&mut places, neighbour, point, rate, pull);
                for _ in 0..PUSHES_PER_PULL {
                    let push = |squared: f32| 2.0 / ((0.01 + squared) * (1.0 + squared));
                    step(&mut places, point, random.u32(..rows.len() as u32) as usize, rate, push);
                }
            }
        }
    }
    rows.into_iter().zip(fitted(places)).map(|(row, place)| MapPoint { row, place }).collect()
}

/// Moves `point` away from `other`, by the `force` at the square of their distance.
#[inline]
fn step(
    places: &mut [[f32; 2]],
    point: usize,
    other: usize,
    rate: f32,
    force: impl Fn(f32) -> f32,
) {
    let across = places[point][0] - places[other][0];
    let down = places[point][1] - places[other][1];
    let force = force(across * across + down * down);
    places[point][0] += rate * (force * across).clamp(-MAX_STEP, MAX_STEP);
    places[point][1] += rate * (force * down).clamp(-MAX_STEP, MAX_STEP);
}

/// Stretches each axis from 0 to 1.
fn fitted(mut places: Vec<[f32; 2]>) -> Vec<[f32; 2]> {
    for axis in 0..2 {
        let low = places.iter().map(|place| place[axis]).fold(f32::INFINITY, f32::min);
        let high = places.iter().map(|place| place[axis]).fold(low, f32::max);
        for place in &mut places {
            place[axis] = if high > low { (place[axis] - low) / (high - low) } else { 0.5 };
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_points_nearest_neighbour_on_the_map_is_of_its_own_kind() {
        let mut random = fastrand::Rng::with_seed(5);
        let point = |row: usize| {
            std::array::from_fn::<_, 6, _>(|at| f32::from(at == 3 + row % 3) + 0.3 * random.f32())
        };
        let map = lay_out(&Points::from_rows(6, (0..300).map(point)).normalized(), 150);
        assert_eq!(map.len(), 150);
        for point in &map {
            let distance = |other: &MapPoint| {
                (other.place[0] - point.place[0]).hypot(other.place[1] - point.place[1])
            };
            let others = map.iter().filter(|other| other.row != point.row);
            let nearest = others.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            assert_eq!(nearest.row % 3, point.row % 3);
        }
    }
}
