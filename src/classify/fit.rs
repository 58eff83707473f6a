//! Fits one set of weights: each class against the rest, calibrated on inner folds.

use rayon::prelude::*;

use super::calibration::{Calibration, HeldOut};
use super::folds::deal;
use super::inputs::CONSTANT;
use super::solver::{Example, LANES, Lanes, score, solve};
use super::targets::{Target, Targets};
use super::weights::Weights;
use crate::error::{Error, Result};
use crate::tfidf::Rows;

/// Further passes change the third decimal of the accuracy.
const TOLERANCE: f32 = 0.05;
const INNER_FOLDS: usize = 4;
/// Inner folds are fitted until they hold this many rows, or while lanes are free anyway.
const CALIBRATION_ROWS: usize = 2000;
const MOST_WEIGHTS: usize = 1 << 29;

/// One class against the rest, on all rows or without one inner fold.
#[derive(Clone, Copy)]
struct Problem {
    class: usize,
    without_fold: Option<usize>,
}

/// `cost` is `LinearSVC`'s C. `targets` go with `rows`.
pub fn fit(
    inputs: &impl Rows,
    rows: &[usize],
    targets: &Targets,
    target: Target,
    cost: f32,
) -> Result<Weights> {
    let (classes, width) = (targets.names.len(), inputs.width());
    if classes * width > MOST_WEIGHTS {
        return Err(Error::data(format!(
            "{classes} classes times {width} features are too many weights"
        ))
        .with_hint("check --label-field, or limit the features with --max-features or --min-df"));
    }
    let example = |&row: &usize| {
        inputs.row(row).iter().map(|(column, value)| (column, value as f32)).collect()
    };
    let examples: Vec<Example> = rows.par_iter().map(example).collect();
    let folds = deal(&targets.of_rows, INNER_FOLDS, 0);
    let fitted_folds = match target {
        Target::Label => (CALIBRATION_ROWS * INNER_FOLDS)
            .div_ceil(rows.len())
            .max((LANES / classes).saturating_sub(1))
            .min(INNER_FOLDS),
        Target::Tags => 0,
    };
    let subsets = [None].into_iter().chain((0..fitted_folds).map(Some));
    let problems: Vec<_> = subsets
        .flat_map(|without_fold| (0..classes).map(move |class| Problem { class, without_fold }))
        .collect();

    let found =
        std::sync::Mutex::new((vec![0_f32; width * classes], vec![vec![0.0; classes]; rows.len()]));
    problems.par_chunks(LANES).with_max_len(1).for_each(|problems| {
        let sign = |at: usize, problem: &Problem| match (
            problem.without_fold == Some(folds[at]),
            targets.of_rows[at].contains(&problem.class),
        ) {
            (true, _) => 0.0,
            (_, is_member) => {
                if is_member {
                    1.0
                } else {
                    -1.0
                }
            }
        };
        let lanes = |at| {
            Lanes::from(std::array::from_fn::<_, LANES, _>(|lane| {
                problems.get(lane).map_or(0.0, |problem| sign(at, problem))
            }))
        };
        let solved = solve(
            &examples,
            &(0..rows.len()).map(lanes).collect::<Vec<_>>(),
            width,
            cost,
            TOLERANCE,
        );
        let scores: Vec<_> = (0..rows.len())
            .filter(|&at| folds[at] < fitted_folds)
            .map(|at| (at, score(&solved, &examples[at])))
            .collect();
        let (weights, held_out) = &mut *found.lock().unwrap();
        let whole = problems.iter().take_while(|problem| problem.without_fold.is_none()).count();
        for (column, lanes) in weights.chunks_mut(classes).zip(&solved).filter(|_| whole > 0) {
            column[problems[0].class..][..whole].copy_from_slice(&lanes.to_array()[..whole]);
        }
        for (at, lanes) in scores {
            let left_out = problems
                .iter()
                .zip(lanes.to_array())
                .filter(|(problem, _)| problem.without_fold == Some(folds[at]));
            left_out.for_each(|(problem, score)| held_out[at][problem.class] = score.into());
        }
    });

    let (mut weights, scores) = found.into_inner().unwrap();
    if target == Target::Label {
        let held_out = scores.into_iter().enumerate().filter(|(at, _)| folds[*at] < fitted_folds);
        let held_out: Vec<HeldOut> =
            held_out.map(|(at, scores)| (scores, targets.of_rows[at][0])).collect();
        let calibration = Calibration::fit(&held_out, classes);
        weights.par_chunks_mut(classes).enumerate().for_each(|(column, weights)| {
            calibration.apply(weights, if column == width - 1 { 1.0 / CONSTANT } else { 0.0 })
        });
    }
    Ok(Weights::new(&weights, classes))
}
