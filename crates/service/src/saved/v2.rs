//! Version 2: the settings as JSON, and then the large arrays.
//!
//! The arrays' types never change. In the settings a field is found by its name, so one may be
//! added if it has a default, but none may be renamed. `tests/formats/v2` holds this to its word.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use scp_base::corpus::{Cleaning, Layout, Markup};
use scp_base::error::Result;
use scp_base::files::Payload;
use scp_engine::analysis::{Spellings, Terms};
use scp_engine::classify::{DenseWeights, Evaluation, Model, Target, Weights};
use scp_engine::tfidf::{FeatureSpec, Featurizer, FittedVocabulary, Precision, Scaler};
use scp_wiki::PROFILES;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct FeatureSettings {
    fields: Vec<String>,
    profile: String,
    spec: FeatureSpec,
    scalers: Vec<Scaler>,
    /// Files without it were read raw.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    reads_prose: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    label_field: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    id_field: Option<String>,
    #[serde(default, skip_serializing_if = "Cleaning::is_empty")]
    cleaning: Cleaning,
}

#[derive(Serialize, Deserialize)]
struct VectorizerSettings {
    features: FeatureSettings,
    precision: Precision,
}

#[derive(Serialize, Deserialize)]
struct ModelSettings {
    features: FeatureSettings,
    target: Target,
    classes: Vec<String>,
    documents: usize,
    duplicates: usize,
    corpora: Vec<u64>,
    evaluation: Option<Evaluation>,
}

#[derive(Serialize, Deserialize)]
struct Vocabulary<'a> {
    documents: usize,
    /// The terms end to end, and where each ends.
    text: Cow<'a, str>,
    ends: Cow<'a, [usize]>,
    frequencies: Cow<'a, [u32]>,
}

#[derive(Serialize, Deserialize)]
enum WeightArrays<'a> {
    Dense {
        classes: usize,
        unit: f64,
        #[serde(with = "serde_bytes", borrow)]
        steps: Cow<'a, [u8]>,
    },
    Sparse(Cow<'a, [Vec<(u32, f32)>]>),
}

pub fn vectorizer(featurizer: &Featurizer, precision: Precision) -> io::Result<impl Serialize> {
    let (features, vocabularies) = split(featurizer);
    Ok((serde_json::to_string(&VectorizerSettings { features, precision })?, vocabularies))
}

pub fn read_vectorizer(payload: &Payload<'_>) -> Result<Option<(Featurizer, Precision)>> {
    let (json, vocabularies) = payload.decode()?;
    let VectorizerSettings { features, precision } = payload.parse_json(json)?;
    Ok(join(features, vocabularies).map(|featurizer| (featurizer, precision)))
}

pub fn model(model: &Model) -> io::Result<impl Serialize> {
    let (features, vocabularies) = split(&model.featurizer);
    let settings = ModelSettings {
        features,
        target: model.target,
        classes: model.classes.clone(),
        documents: model.documents,
        duplicates: model.duplicates,
        corpora: model.corpora.clone(),
        evaluation: model.evaluation.clone(),
    };
    let weights = match &model.weights {
        Weights::Dense(DenseWeights { classes, unit, steps }) => {
            WeightArrays::Dense { classes: *classes, unit: *unit, steps: steps.into() }
        }
        Weights::Sparse(sparse) => WeightArrays::Sparse(Cow::from(&sparse.by_class)),
    };
    Ok((serde_json::to_string(&settings)?, vocabularies, weights))
}

pub fn read_model(payload: &Payload<'_>) -> Result<Option<Model>> {
    let (json, vocabularies, weights) = payload.decode()?;
    let ModelSettings { features, target, classes, documents, duplicates, corpora, evaluation } =
        payload.parse_json(json)?;
    let weights = match weights {
        WeightArrays::Dense { classes, unit, steps } => {
            Weights::Dense(DenseWeights { classes, unit, steps: steps.into_owned() })
        }
        WeightArrays::Sparse(by_class) => Weights::sparse(by_class.into_owned()),
    };
    let model = |featurizer| Model {
        target,
        classes,
        documents,
        duplicates,
        corpora,
        evaluation,
        featurizer,
        weights,
        spellings: Spellings::default(),
    };
    Ok(join(features, vocabularies).map(model))
}

fn split<'a>(featurizer: &'a Featurizer) -> (FeatureSettings, Vec<Vocabulary<'a>>) {
    let Featurizer { layout, spec, vocabularies, scalers } = featurizer;
    let vocabulary = |fitted: &'a FittedVocabulary| {
        let (text, ends) = fitted.terms().parts();
        Vocabulary {
            documents: fitted.documents(),
            text: text.into(),
            ends: ends.into(),
            frequencies: fitted.frequencies().into(),
        }
    };
    let fields = layout.fields.clone();
    let profile = layout.profile.name.to_owned();
    (
        FeatureSettings {
            fields,
            profile,
            spec: spec.clone(),
            scalers: scalers.clone(),
            reads_prose: layout.markup == Markup::Auto,
            label_field: layout.label_field.clone(),
            id_field: layout.id_field.clone(),
            cleaning: layout.cleaning.clone(),
        },
        vocabularies.iter().map(vocabulary).collect(),
    )
}

fn join(settings: FeatureSettings, vocabularies: Vec<Vocabulary<'_>>) -> Option<Featurizer> {
    let FeatureSettings {
        fields,
        profile,
        spec,
        scalers,
        reads_prose,
        label_field,
        id_field,
        cleaning,
    } = settings;
    let markup = if reads_prose { Markup::Auto } else { Markup::Raw };
    let profile = PROFILES.into_iter().find(|known| known.name == profile)?;
    let mut fitted = Vec::new();
    for (view, Vocabulary { documents, text, ends, frequencies }) in
        spec.views.iter().zip(vocabularies)
    {
        let terms = Arc::new(Terms::from_parts(text.into_owned(), ends.into_owned())?);
        fitted.push(FittedVocabulary::from_parts(
            view.options.clone(),
            documents,
            terms,
            frequencies.into_owned(),
        ));
    }
    Some(Featurizer {
        layout: Layout { fields, profile, markup, label_field, id_field, cleaning },
        spec,
        vocabularies: fitted,
        scalers,
    })
}
