//! Fits one set of weights: each class against the rest, calibrated on inner folds.

use std::sync::Mutex;

use rayon::prelude::*;

use super::calibration::{Calibration, HeldOut};
use super::duplicates::Groups;
use super::example::Example;
use super::features::CONSTANT;
use super::solver::{LANES, Lanes, Sample, score, solve};
use super::targets::{Target, Targets};
use super::weights::Weights;
use crate::tfidf::{Rows, top_k};

/// Further passes change the third decimal of the accuracy.
const TOLERANCE: f32 = 0.05;
const INNER_FOLDS: usize = 4;
/// Inner folds are fitted until they hold this many rows, or while lanes are free anyway.
const CALIBRATION_ROWS: usize = 2000;
/// Calibration keeps a score for each of its rows and each class, so many classes get fewer rows.
const MAX_CALIBRATION_SCORES: usize = 1 << 20;
const MIN_CALIBRATION_ROWS: usize = 200;
/// More classes bring more words, so all weights would grow with the square of their number.
/// Past either limit, each class keeps only its largest weights.
const MAX_DENSE_CLASSES: usize = 512;
const MAX_DENSE_WEIGHTS: usize = 1 << 28;
const SPARSE_WEIGHTS_PER_CLASS: usize = 1024;

/// How much each training row counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClassWeight {
    /// All rows count the same.
    #[default]
    None,
    /// All classes count the same, so a row of a rare class counts more.
    Balanced,
}

pub struct Fit<'a> {
    pub target: Target,
    /// Both go by position in the rows that are fitted.
    pub targets: &'a Targets,
    pub groups: &'a Groups,
    /// `LinearSVC`'s C.
    pub cost: f32,
    pub class_weight: ClassWeight,
}

/// One class against the rest, on all rows or without one inner fold.
#[derive(Clone, Copy)]
struct Problem {
    class: usize,
    without_fold: Option<usize>,
}

/// The weights before calibration.
enum Solved {
    /// Each column's weight for each class.
    Dense(Vec<f32>),
    Sparse(Vec<Vec<(u32, f32)>>),
}

impl Fit<'_> {
    pub fn run(&self, features: &impl Rows, rows: &[usize]) -> Weights {
        let classes = self.targets.names.len();
        let width = features.width();
        let examples: Vec<_> =
            rows.par_iter().map(|&row| Example::from_row(&features.row(row))).collect();
        let folds = self.groups.stratified_folds(&self.targets.classes_by_row, INNER_FOLDS, 0);
        let fitted_folds = match self.target {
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
        let held_out: Vec<_> = (0..rows.len()).filter(|&at| folds[at] < fitted_folds).collect();
        let step =
            held_out.len().div_ceil((MAX_CALIBRATION_SCORES / classes).max(MIN_CALIBRATION_ROWS));
        let held_out: Vec<_> = held_out.into_iter().step_by(step.max(1)).collect();

        let is_dense = classes <= MAX_DENSE_CLASSES && classes * width <= MAX_DENSE_WEIGHTS;
        let solved = if is_dense {
            Solved::Dense(vec![0.0; width * classes])
        } else {
            Solved::Sparse(vec![Vec::new(); classes])
        };
        let results = Mutex::new((solved, vec![vec![0.0; classes]; held_out.len()]));
        problems.par_chunks(LANES).with_max_len(1).for_each(|problems| {
            let samples: Vec<_> =
                (0..rows.len()).map(|at| self.sample(at, folds[at], problems)).collect();
            let mut weights = solve(&examples, &samples, width, TOLERANCE);
            let largest = if is_dense { Vec::new() } else { prune(&mut weights) };
            let scores: Vec<_> =
                held_out.iter().map(|&at| score(&weights, &examples[at])).collect();
            let (solved, all_scores) = &mut *results.lock().unwrap();
            solved.store(problems, &weights, largest);
            for ((&at, lanes), row_scores) in held_out.iter().zip(scores).zip(all_scores) {
                for (problem, score) in problems.iter().zip(lanes.to_array()) {
                    if problem.without_fold == Some(folds[at]) {
                        row_scores[problem.class] = score.into();
                    }
                }
            }
        });

        let (mut solved, scores) = results.into_inner().unwrap();
        if self.target == Target::Label {
            let row = |(at, scores): (usize, _)| {
                let class = self.targets.classes_by_row[at][0];
                HeldOut { scores, class, weight: self.weight(at, class).into() }
            };
            let rows: Vec<_> = held_out.into_iter().zip(scores).map(row).collect();
            solved.calibrate(&rows, classes);
        }
        match solved {
            Solved::Dense(weights) => Weights::dense(&weights, classes),
            Solved::Sparse(by_class) => Weights::sparse(by_class),
        }
    }

    /// What the row `at`, which is in the inner fold `fold`, is to each of `problems`.
    fn sample(&self, at: usize, fold: usize, problems: &[Problem]) -> Sample {
        let mut signs = [0.0; LANES];
        let mut costs = [self.cost; LANES];
        for (lane, problem) in problems.iter().enumerate() {
            if problem.without_fold != Some(fold) {
                signs[lane] = if self.targets.classes_by_row[at].contains(&problem.class) {
                    1.0
                } else {
                    -1.0
                };
                costs[lane] *= self.weight(at, problem.class);
            }
        }
        Sample { signs: signs.into(), costs: costs.into() }
    }

    /// How much the row `at` counts when `class` is told from the rest: scikit-learn's
    /// rows ÷ (classes × rows of its class). For a tag, the two classes are "with" and "without".
    fn weight(&self, at: usize, class: usize) -> f32 {
        let Targets { classes_by_row, sizes, .. } = self.targets;
        let (classes, size) = match (self.class_weight, self.target) {
            (ClassWeight::None, _) => return 1.0,
            (_, Target::Label) => (sizes.len(), sizes[classes_by_row[at][0]]),
            (_, Target::Tags) if classes_by_row[at].contains(&class) => (2, sizes[class]),
            (_, Target::Tags) => (2, classes_by_row.len() - sizes[class]),
        };
        classes_by_row.len() as f32 / (classes * size) as f32
    }
}

impl Solved {
    /// Keeps the lanes that were fitted on all rows. They come first, in the order of their classes.
    fn store(&mut self, problems: &[Problem], weights: &[Lanes], largest: Vec<Vec<(u32, f32)>>) {
        let whole = problems.iter().take_while(|problem| problem.without_fold.is_none()).count();
        let classes = problems[0].class..problems[0].class + whole;
        match self {
            _ if whole == 0 => {}
            Self::Dense(all) => {
                let class_count = all.len() / weights.len();
                for (column, lanes) in all.chunks_mut(class_count).zip(weights) {
                    column[classes.clone()].copy_from_slice(&lanes.to_array()[..whole]);
                }
            }
            Self::Sparse(by_class) => {
                for (stored, weights) in by_class[classes].iter_mut().zip(largest) {
                    *stored = weights;
                }
            }
        }
    }

    fn calibrate(&mut self, rows: &[HeldOut], classes: usize) {
        match self {
            Self::Dense(weights) => {
                let calibration = Calibration::fit(rows, classes);
                let intercept = weights.len() / classes - 1;
                weights.par_chunks_mut(classes).enumerate().for_each(|(column, weights)| {
                    calibration
                        .apply(weights, if column == intercept { 1.0 / CONSTANT } else { 0.0 });
                });
            }
            Self::Sparse(by_class) => {
                let temperature = super::calibration::temperature(rows) as f32;
                for (_, weight) in by_class.iter_mut().flatten() {
                    *weight *= temperature;
                }
            }
        }
    }
}

/// Sets all but the largest weights of each lane to zero, and returns those.
fn prune(weights: &mut [Lanes]) -> Vec<Vec<(u32, f32)>> {
    let largest = |lane: usize| {
        let sizes = (0_u32..)
            .zip(&*weights)
            .map(|(column, lanes)| (column, lanes.as_array()[lane].abs().into()));
        let kept =
            top_k(sizes.filter(|&(_, size)| size > 0.0), SPARSE_WEIGHTS_PER_CLASS).into_iter();
        let mut kept: Vec<_> =
            kept.map(|(column, _)| (column, weights[column as usize].as_array()[lane])).collect();
        kept.sort_unstable_by_key(|&(column, _)| column);
        kept.shrink_to_fit();
        kept
    };
    let by_lane: Vec<_> = (0..LANES).map(largest).collect();
    weights.fill(Lanes::ZERO);
    for (lane, kept) in by_lane.iter().enumerate() {
        for &(column, weight) in kept {
            weights[column as usize].as_mut_array()[lane] = weight;
        }
    }
    by_lane
}
