//! Version 1, as release 0.1 wrote it. These types are the files' layout, so they never change.
//!
//! That release kept the wiki's masks and length columns in its code, not in its files. They are
//! spelt out here, so that later changes to the wiki's profile do not reach old files.

use std::sync::Arc;

use scp_base::corpus::{self, LengthColumn, Mask};
use scp_engine::analysis::{Spellings, Terms};
use scp_engine::classify::{self, DenseWeights};
use scp_engine::tfidf::options_v1::Options;
use scp_engine::tfidf::{self, FeatureSpec, Featurizer, NumericColumn};
use scp_wiki::article_layout;
use serde::Deserialize;

const CLASS_NAMES: &str = "safe euclid keter thaumiel neutralized apollyon archon cernunnos ticonderoga explained decommissioned pending";
const LENGTH_COLUMNS: [(&str, usize, Option<usize>); 3] = [
    ("Procedures_Length", 0, None),
    ("Description_Length", 1, None),
    ("Procedures_Description_Ratio", 0, Some(1)),
];
const LENGTH_SHARE: f64 = 0.02;
const CONSTANT: f64 = 0.2;

#[derive(Deserialize)]
pub struct Vectorizer {
    layout: Layout,
    fields: Vec<Vocabulary>,
    scalers: Vec<Scaler>,
    precision: Precision,
}

#[derive(Deserialize)]
pub struct Model {
    target: Target,
    classes: Vec<String>,
    documents: usize,
    evaluation: Option<Evaluation>,
    layout: Layout,
    views: Vec<View>,
    /// It matters only while a model is fitted.
    _prunes_large_corpora: bool,
    vocabularies: Vec<Vocabulary>,
    scalers: Vec<Scaler>,
    weights: Weights,
}

#[derive(Deserialize, PartialEq)]
enum Layout {
    Article,
    Fields(Vec<String>),
}

#[derive(Deserialize)]
enum Precision {
    F64,
    F32,
}

#[derive(Deserialize)]
enum Target {
    Label,
    Tags,
}

#[derive(Deserialize)]
struct Vocabulary {
    options: Options,
    documents: usize,
    text: String,
    ends: Vec<usize>,
    frequencies: Vec<u32>,
}

#[derive(Deserialize)]
struct Scaler {
    mean: f64,
    scale: f64,
}

#[derive(Deserialize)]
struct View {
    field: usize,
    opening: Option<usize>,
    share: f64,
    options: Options,
}

#[derive(Deserialize)]
struct Weights {
    classes: usize,
    unit: f64,
    #[serde(with = "serde_bytes")]
    steps: Vec<u8>,
}

#[derive(Deserialize)]
struct Evaluation {
    method: String,
    tested: usize,
    labels: Option<LabelScores>,
    /// The precision at 3, and that of the baseline.
    tags: Option<(f64, f64)>,
}

#[derive(Deserialize)]
struct LabelScores {
    accuracy: f64,
    macro_f1: f64,
    baseline_accuracy: f64,
    calibration_error: f64,
    /// Label, precision, recall, F1 and support.
    classes: Vec<(String, f64, f64, f64, usize)>,
    confusion: Vec<Vec<usize>>,
}

fn empty_spec() -> FeatureSpec {
    FeatureSpec {
        views: Vec::new(),
        numeric: Vec::new(),
        mask: None,
        fallback: None,
        prune_from_rows: None,
    }
}

impl Vectorizer {
    /// `None` if its parts do not match.
    pub fn convert(self) -> Option<(Featurizer, tfidf::Precision)> {
        let mut spec = empty_spec();
        for (field, vocabulary) in self.fields.iter().enumerate() {
            spec.views.push(tfidf::View {
                field,
                opening: None,
                scale: 1.0,
                options: vocabulary.options.convert()?,
            });
        }
        if self.layout == Layout::Article {
            for (name, field, divided_by) in LENGTH_COLUMNS {
                spec.numeric.push(NumericColumn::Length(LengthColumn {
                    name: name.into(),
                    field,
                    divided_by,
                }));
            }
        }
        let precision = match self.precision {
            Precision::F64 => tfidf::Precision::F64,
            Precision::F32 => tfidf::Precision::F32,
        };
        Some((featurizer(self.layout, spec, self.fields, self.scalers)?, precision))
    }
}

impl Model {
    /// `None` if its parts do not match.
    pub fn convert(mut self) -> Option<classify::Model> {
        let mut spec = empty_spec();
        let total: f64 = self.views.iter().map(|view| view.share).sum();
        for View { field, opening, share, options } in self.views {
            spec.views.push(tfidf::View {
                field,
                opening,
                scale: (share / total).sqrt(),
                options: options.convert()?,
            });
        }
        if self.layout == Layout::Article {
            spec.numeric.extend([0, 1].map(|view| NumericColumn::LogTerms {
                view,
                scale: (LENGTH_SHARE / total).sqrt(),
            }));
            spec.fallback = Some((0, 1));
            spec.mask = Some(Mask {
                words: CLASS_NAMES.split(' ').map(String::from).collect(),
                replacement: "classname".into(),
                min_digits: 3,
                number_prefix: "scp-".into(),
            });
        }
        spec.numeric.push(NumericColumn::Constant(CONSTANT));
        self.scalers.push(Scaler { mean: CONSTANT, scale: 1.0 });
        let Weights { classes, unit, steps } = self.weights;
        Some(classify::Model {
            target: match self.target {
                Target::Label => classify::Target::Label,
                Target::Tags => classify::Target::Tags,
            },
            classes: self.classes,
            documents: self.documents,
            duplicates: 0,
            corpora: Vec::new(),
            spellings: Spellings::default(),
            evaluation: self.evaluation.map(Evaluation::convert),
            featurizer: featurizer(self.layout, spec, self.vocabularies, self.scalers)?,
            weights: classify::Weights::Dense(DenseWeights { classes, unit, steps }),
        })
    }
}

fn featurizer(
    layout: Layout,
    spec: FeatureSpec,
    vocabularies: Vec<Vocabulary>,
    scalers: Vec<Scaler>,
) -> Option<Featurizer> {
    let layout = match layout {
        Layout::Article => article_layout(),
        Layout::Fields(names) => corpus::Layout::plain(names),
    };
    let vocabulary = |Vocabulary { options, documents, text, ends, frequencies }| {
        let terms = Arc::new(Terms::from_parts(text, ends)?);
        Some(tfidf::FittedVocabulary::from_parts(options.convert()?, documents, terms, frequencies))
    };
    Some(Featurizer {
        layout,
        spec,
        vocabularies: vocabularies.into_iter().map(vocabulary).collect::<Option<_>>()?,
        scalers: scalers
            .into_iter()
            .map(|Scaler { mean, scale }| tfidf::Scaler { mean, scale })
            .collect(),
    })
}

impl Evaluation {
    fn convert(self) -> classify::Evaluation {
        let tags = |(precision_at_3, baseline_precision_at_3)| classify::TagScores {
            precision_at_3,
            baseline_precision_at_3,
        };
        classify::Evaluation {
            method: self.method,
            tested: self.tested,
            untested: Vec::new(),
            labels: self.labels.map(LabelScores::convert),
            tags: self.tags.map(tags),
        }
    }
}

impl LabelScores {
    fn convert(self) -> classify::LabelScores {
        let class = |(label, precision, recall, f1, support)| classify::ClassScores {
            label,
            precision,
            recall,
            f1,
            support,
        };
        let mut cells = Vec::new();
        for (truth, row) in self.confusion.into_iter().enumerate() {
            cells.extend(
                row.into_iter().enumerate().map(|(predicted, count)| (truth, predicted, count)),
            );
        }
        classify::LabelScores {
            accuracy: self.accuracy,
            macro_f1: self.macro_f1,
            baseline_accuracy: self.baseline_accuracy,
            calibration_error: self.calibration_error,
            classes: self.classes.into_iter().map(class).collect(),
            confusion: classify::Confusion::from(cells),
        }
    }
}
