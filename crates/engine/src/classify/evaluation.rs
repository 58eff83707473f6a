//! How good a model's answers were on documents that it had not seen.

use std::collections::BTreeSet;

use scp_base::corpus::Layout;
use serde::{Deserialize, Serialize};

use super::confusion::Confusion;
use super::targets::Target;

const CALIBRATION_BINS: usize = 10;
pub const SUGGESTED_TAGS: usize = 3;

/// One test document.
pub struct TestCase {
    pub truth: BTreeSet<String>,
    /// The model's answers, best first, and its confidence in the first.
    pub answers: Vec<String>,
    pub confidence: f64,
    /// The answers that are commonest in the training rows.
    pub baseline: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Evaluation {
    /// Which documents, as in "5 stratified folds".
    pub method: String,
    pub tested: usize,
    /// The model's classes that no test document has. The scores say nothing about them.
    pub untested: Vec<String>,
    pub labels: Option<LabelScores>,
    pub tags: Option<TagScores>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct LabelScores {
    pub accuracy: f64,
    pub macro_f1: f64,
    /// Of always answering the commonest class.
    pub baseline_accuracy: f64,
    /// The mean gap between confidence and accuracy, over ten bins of confidence.
    pub calibration_error: f64,
    pub classes: Vec<ClassScores>,
    /// Its rows and columns are in the order of `classes`.
    pub confusion: Confusion,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct ClassScores {
    pub label: String,
    pub precision: f64,
    pub recall: f64,
    pub f1: f64,
    pub support: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TagScores {
    pub precision_at_3: f64,
    /// Of always answering the commonest tags.
    pub baseline_precision_at_3: f64,
}

impl Evaluation {
    /// `classes` are those of the model that is saved.
    pub fn new(
        cases: &[TestCase],
        target: Target,
        layout: &Layout,
        classes: &[String],
        method: String,
    ) -> Self {
        let tested: BTreeSet<_> = cases.iter().flat_map(|case| &case.truth).collect();
        let untested = classes.iter().filter(|class| !tested.contains(class)).cloned().collect();
        let tags = || TagScores {
            precision_at_3: precision(cases, SUGGESTED_TAGS, |case| &case.answers),
            baseline_precision_at_3: precision(cases, SUGGESTED_TAGS, |case| &case.baseline),
        };
        let labels = (target == Target::Label).then(|| LabelScores::new(cases, layout));
        Self {
            method,
            tested: cases.len(),
            untested,
            labels,
            tags: (target == Target::Tags).then(tags),
        }
    }
}

impl LabelScores {
    /// The tested classes that were not the answer for any document.
    pub fn never_predicted(&self) -> Vec<&str> {
        let predicted: BTreeSet<_> =
            self.confusion.cells().map(|(_, predicted, _)| predicted).collect();
        let classes = self.classes.iter().enumerate().filter(|(at, _)| !predicted.contains(at));
        classes.map(|(_, class)| &*class.label).collect()
    }

    fn new(cases: &[TestCase], layout: &Layout) -> Self {
        let names = cases.iter().flat_map(|case| case.truth.iter().chain(&case.answers[..1]));
        let labels: Vec<_> = names
            .map(|name| layout.label_order(name))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let place = |name: &str| labels.partition_point(|label| *label < layout.label_order(name));
        let mut confusion = Confusion::default();
        let mut gaps = [0.0; CALIBRATION_BINS];
        for case in cases {
            for truth in &case.truth {
                confusion.add(place(truth), place(&case.answers[0]));
            }
            let bin =
                ((case.confidence * CALIBRATION_BINS as f64) as usize).min(CALIBRATION_BINS - 1);
            gaps[bin] += case.confidence - f64::from(case.truth.contains(&case.answers[0]));
        }
        let [mut right, mut support, mut answered] = [(); 3].map(|()| vec![0; labels.len()]);
        for (truth, predicted, count) in confusion.cells() {
            right[truth] += if truth == predicted { count } else { 0 };
            support[truth] += count;
            answered[predicted] += count;
        }
        let scores = |(at, (.., label)): (usize, &(_, &str))| {
            let right = right[at];
            let support = support[at];
            let answered = answered[at];
            let f1 = share(2 * right, support + answered);
            ClassScores {
                label: (*label).into(),
                precision: share(right, answered),
                recall: share(right, support),
                f1,
                support,
            }
        };
        let classes: Vec<_> = labels.iter().enumerate().map(scores).collect();
        Self {
            accuracy: precision(cases, 1, |case| &case.answers),
            macro_f1: classes.iter().map(|class| class.f1).sum::<f64>() / classes.len() as f64,
            baseline_accuracy: precision(cases, 1, |case| &case.baseline),
            calibration_error: gaps.iter().map(|gap| gap.abs()).sum::<f64>() / cases.len() as f64,
            classes,
            confusion,
        }
    }
}

/// The share of the first `top` answers that are true.
fn precision(cases: &[TestCase], top: usize, answers: fn(&TestCase) -> &Vec<String>) -> f64 {
    let right = |case: &TestCase| {
        answers(case).iter().take(top).filter(|answer| case.truth.contains(*answer)).count()
    };
    share(cases.iter().map(right).sum(), top * cases.len())
}

fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_measures_can_be_checked_on_paper() {
        let case = |(truth, answer): (&str, &str)| TestCase {
            truth: [truth.into()].into(),
            answers: vec![answer.into()],
            confidence: 0.75,
            baseline: vec!["c".into()],
        };
        let scores = LabelScores::new(
            &[("a", "a"), ("a", "b"), ("b", "b"), ("c", "b")].map(case),
            &Layout::single_text(),
        );
        assert_eq!(
            [0, 1, 2].map(|row| scores.confusion.row(row, 3)),
            [[1, 1, 0], [0, 1, 0], [0, 1, 0]]
        );
        assert_eq!(scores.never_predicted(), ["c"]);
        assert_eq!(
            (scores.accuracy, scores.baseline_accuracy, scores.calibration_error),
            (0.5, 0.25, 0.25)
        );
        assert_eq!((scores.classes[1].precision, scores.classes[0].recall), (1.0 / 3.0, 0.5));
        assert_eq!(scores.macro_f1, (2.0 / 3.0 + 0.5) / 3.0);
    }
}
