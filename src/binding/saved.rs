//! The command's vectorizer files.

use std::path::Path;
use std::sync::Arc;

use scp_base::context::Context;
use scp_base::corpus::{Layout, Markup};
use scp_base::error::{Error, Result};
use scp_engine::tfidf::{FeatureSpec, Featurizer, FittedVocabulary, Options, Precision};
use scp_service::saved;
use serde_json::json;

use super::{Csr, ValueType, Vocabulary};
use crate::library::Corpus;

/// What a vectorizer file holds.
pub struct SavedVectorizer {
    featurizer: Featurizer,
    precision: Precision,
}

impl SavedVectorizer {
    /// One of single texts. `settings` are the options and the precision, as a JSON pair.
    pub fn new(
        settings: &str,
        documents: usize,
        vocabulary: &Vocabulary,
        frequencies: Vec<u32>,
    ) -> Result<Self> {
        let (options, precision): (Options, _) = super::from_json(settings)?;
        let layout = Layout::single_text();
        let terms = Arc::clone(&vocabulary.terms);
        let featurizer = Featurizer {
            spec: FeatureSpec::for_layout(&layout, &options),
            layout,
            vocabularies: vec![FittedVocabulary::from_parts(
                options,
                documents,
                terms,
                frequencies,
            )],
            scalers: Vec::new(),
        };
        if !featurizer.is_consistent() {
            return Err(Error::usage("the vocabulary and its document frequencies do not match"));
        }
        Ok(Self { featurizer, precision })
    }

    /// Opens a file of any version, or that of a features folder.
    pub fn load(path: &Path) -> Result<Self> {
        let (featurizer, precision) = saved::load_vectorizer(path)?;
        Ok(Self { featurizer, precision })
    }

    /// Only an earlier vectorizer is replaced.
    pub fn save(&self, path: &Path) -> Result<()> {
        saved::claim_vectorizer(path)?
            .write_durably(|out| saved::write_vectorizer(&self.featurizer, self.precision, out))
    }

    /// As JSON. `options` and `documents` are those of the first field.
    pub fn settings(&self) -> String {
        let Featurizer { layout, spec, vocabularies, .. } = &self.featurizer;
        let settings = json!({
            "fields": layout.fields,
            "cleans": !layout.cleaning.is_empty(),
            "reads_prose": layout.markup == Markup::Auto,
            "is_of_single_texts": spec.views.len() == 1 && spec.numeric.is_empty(),
            "precision": self.precision,
            "options": spec.views[0].options,
            "documents": vocabularies[0].documents(),
        });
        settings.to_string()
    }

    /// The terms of the first field, and their document frequencies.
    pub fn first_vocabulary(&self) -> (Vocabulary, Vec<u32>) {
        let fitted = &self.featurizer.vocabularies[0];
        (Vocabulary::new(Arc::new(fitted.terms().clone())), fitted.frequencies().to_vec())
    }

    /// The name of each column.
    pub fn column_names(&self) -> Vec<String> {
        self.featurizer.column_names().map(|(prefix, term)| format!("{prefix}{term}")).collect()
    }

    /// The matrix of `corpus`, and its width.
    pub fn transform(&self, corpus: &Corpus, context: &Context) -> Result<(Csr, usize)> {
        let counts =
            self.featurizer.count(corpus.to_service().open(context)?, "vectorizer", context)?;
        let value_type = match self.precision {
            Precision::F32 => ValueType::F32,
            Precision::F64 => ValueType::F64,
        };
        let features = self.featurizer.transform(&counts);
        let matrix = Csr::from_rows(&features, counts.records.len(), value_type, true);
        Ok((matrix, self.featurizer.width()))
    }
}
