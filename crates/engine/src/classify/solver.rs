//! Linear support vector machines by dual coordinate descent (Hsieh et al., ICML 2008), the
//! method of LIBLINEAR and of scikit-learn's `LinearSVC`.
//!
//! The time goes into fetching weights, and one fetch brings a whole cache line. So sixteen
//! two-class problems over the same rows are solved together, one in each lane of that line.

use rand_mt::Mt;

use super::example::Example;
use crate::tfidf::shuffle;

pub const LANES: usize = 16;
/// Real texts need about five passes. Near-duplicates slow the duals down but not the answers, so a
/// large corpus gets only as many passes as `MAX_STEPS` allows, and its cost stays linear.
const MAX_STEPS: usize = 500_000;
const FEWEST_ALLOWED_PASSES: usize = 5;
const MAX_PASSES: usize = 200;

/// One value for each problem, aligned as a cache line is.
pub type Lanes = wide::f32x16;

/// What one example is to each problem.
pub struct Sample {
    /// Its y: 1, −1, or 0 to leave it out.
    pub signs: Lanes,
    /// Its C: how much an error on it costs.
    pub costs: Lanes,
}

/// Minimizes ½‖w‖² + Σ C · max(0, 1 − y·w·x)² in each lane, and returns the weights by column.
///
/// The passes end once one moves the duals by less than `tolerance` of their size, or at their limit.
pub fn solve(examples: &[Example], samples: &[Sample], width: usize, tolerance: f32) -> Vec<Lanes> {
    let mut weights = vec![Lanes::ZERO; width];
    let mut duals = vec![Lanes::ZERO; examples.len()];
    let mut order: Vec<usize> = (0..examples.len()).collect();
    let mut random = Mt::new(0);
    let last = allowed_passes(examples.len());
    for pass in 1..=last {
        shuffle(&mut order, &mut random);
        let mut moved = 0.0;
        let mut size = 0.0;
        for &at in &order {
            let sign = samples[at].signs;
            let dual = duals[at];
            let ridge = Lanes::splat(0.5) / samples[at].costs;
            let gradient = sign * (score(&weights, &examples[at]) - sign) + dual * ridge;
            let step = (-gradient / (ridge + examples[at].squared_norm)).max(-dual);
            duals[at] += step;
            if step != Lanes::ZERO {
                let change = step * sign * examples[at].unit;
                for (column, steps) in examples[at].steps() {
                    weights[column] += change * steps;
                }
            }
            let square = |lanes: Lanes| (lanes * lanes).to_array().iter().sum::<f32>();
            moved += square(step);
            size += square(duals[at]);
        }
        if moved <= tolerance * tolerance * size || pass == last {
            tracing::debug!("the solver took {pass} passes");
            break;
        }
    }
    weights
}

fn allowed_passes(examples: usize) -> usize {
    (MAX_STEPS / examples.max(1)).clamp(FEWEST_ALLOWED_PASSES, MAX_PASSES)
}

#[inline]
pub fn score(weights: &[Lanes], example: &Example) -> Lanes {
    example.steps().fold(Lanes::ZERO, |sums, (column, steps)| sums + weights[column] * steps)
        * example.unit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_examples_get_fewer_passes() {
        assert_eq!([0, 5_000, 100_000, 10_000_000].map(allowed_passes), [200, 100, 5, 5]);
    }

    #[test]
    fn the_weights_are_scikit_learns() {
        #[derive(serde::Deserialize)]
        struct Golden {
            cost: f32,
            rows: Vec<Vec<f32>>,
            signs: Vec<Vec<f32>>,
            weights: Vec<Vec<f32>>,
        }
        let golden: Golden = serde_json::from_str(
            &std::fs::read_to_string("../../tests/golden/linear_svc.json").unwrap(),
        )
        .unwrap();
        let example = |values: &Vec<f32>| {
            let (columns, values) = (0..).zip(values.iter().map(|&value| f64::from(value))).unzip();
            Example::from_row(&crate::tfidf::Row { columns, values })
        };
        let examples: Vec<_> = golden.rows.iter().map(example).collect();
        let lanes = |signs: &Vec<f32>| {
            Lanes::from(std::array::from_fn::<_, LANES, _>(|lane| {
                signs.get(lane).copied().unwrap_or(0.0)
            }))
        };
        let sample = |signs| Sample { signs: lanes(signs), costs: Lanes::splat(golden.cost) };
        let samples: Vec<_> = golden.signs.iter().map(sample).collect();
        let weights = solve(&examples, &samples, golden.rows[0].len(), 1e-6);
        for (lane, expected) in golden.weights.iter().enumerate() {
            assert!(
                weights
                    .iter()
                    .zip(expected)
                    .all(|(ours, theirs)| (ours.to_array()[lane] - theirs).abs() < 1e-4),
                "lane {lane}"
            );
        }
    }
}
