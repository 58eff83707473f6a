//! A corpus as a folder of TF-IDF features.

use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::files::OutputFolder;
use scp_engine::tfidf::{
    CorpusCounts, FeatureSpec, Features, Featurizer, MatrixFormat, Options, Precision, Rows, Split,
};
use scp_read::corpus::Keep;

use crate::saved::{FeatureFolder, load_vectorizer, vectorizer_file};
use crate::train::DEFAULT_TEST_SIZE;
use crate::{Corpus, Overrides, warn_of_language};

pub struct TfidfRequest {
    pub corpus: Corpus,
    pub overrides: Overrides,
    /// The folder or file of an earlier run, whose vectorizer is applied in place of `overrides`.
    pub vectorizer: Option<PathBuf>,
    /// The share of rows to hold out. By default a tenth, if a vectorizer is fitted on labelled rows.
    pub test_size: Option<f64>,
    pub seed: u32,
    pub out: PathBuf,
    pub format: MatrixFormat,
    /// By default that of the earlier vectorizer, or 64 bits.
    pub precision: Option<Precision>,
    /// Other files that the request was made from, which must not be written over.
    pub other_inputs: Vec<PathBuf>,
}

pub struct TfidfAnswer {
    pub training_rows: usize,
    pub test_rows: usize,
    pub columns: usize,
}

impl TfidfRequest {
    pub fn run(&self, context: &Context) -> Result<TfidfAnswer> {
        let earlier = self.vectorizer.as_deref().map(vectorizer_file);
        let inputs = self.corpus.inputs(self.other_inputs.iter().cloned().chain(earlier));
        // Without a share, only the data can tell whether rows are held out.
        let has_test_rows = self.test_size.is_some_and(|share| share > 0.0);
        let folder = FeatureFolder::claim(&self.out, self.format, has_test_rows, &inputs, context)?;
        let write = |featurizer: &Featurizer, features: &Features<'_>, split: &Split, precision| {
            self.write(featurizer, features, split, precision, folder, context)
        };
        if let Some(earlier) = &self.vectorizer {
            let (featurizer, precision) = load_vectorizer(earlier)?;
            let corpus =
                self.corpus.keeping(Keep::Texts).preferring(&featurizer.layout).open(context)?;
            let counts = featurizer.count(corpus, "vectorizer", context)?;
            let split = self.split(&counts, 0.0)?;
            return write(&featurizer, &featurizer.transform(&counts), &split, precision);
        }
        let options = self.overrides.resolve(Options::words(), context)?;
        let corpus = self.corpus.keeping(Keep::Texts).open(context)?;
        warn_of_language(&options, corpus.excerpts(), context);
        let spec = FeatureSpec::for_corpus(&corpus, &options);
        let counts = spec.count(corpus, context)?;
        let is_labelled = counts.records.iter().any(|record| record.metadata.label.is_some());
        let split = self.split(&counts, if is_labelled { DEFAULT_TEST_SIZE } else { 0.0 })?;
        let (featurizer, features) = Featurizer::fit(&spec, &counts, &split.train)?;
        write(&featurizer, &features, &split, Precision::F64)
    }

    fn split(&self, counts: &CorpusCounts, default_size: f64) -> Result<Split> {
        Split::random(counts.records.len(), self.test_size.unwrap_or(default_size), self.seed)
    }

    fn write(
        &self,
        featurizer: &Featurizer,
        features: &Features<'_>,
        split: &Split,
        default_precision: Precision,
        folder: OutputFolder<'_>,
        context: &Context,
    ) -> Result<TfidfAnswer> {
        let contents = FeatureFolder {
            featurizer,
            features,
            split,
            format: self.format,
            precision: self.precision.unwrap_or(default_precision),
            earlier: self.vectorizer.as_deref(),
        };
        contents.write(folder, context)?;
        Ok(TfidfAnswer {
            training_rows: split.train.len(),
            test_rows: split.test.len(),
            columns: features.width(),
        })
    }
}
