//! The sparse core: counting, vocabulary, weighting, split and export.

mod count_row;
mod counter;
mod counts;
mod dictionary;
mod export;
mod features;
mod fitted;
mod label_numbers;
mod matrix;
mod merge;
mod npz;
mod options;
mod ranking;
mod row_sorter;
mod scaler;
mod spec;
mod speller;
mod split;
mod vocabulary;
mod weighting;

#[cfg(feature = "binding")]
pub use count_row::{CountRow, MAX_TERMS, TermCount};
#[cfg(feature = "binding")]
pub use counter::Counter;
pub use counts::{CorpusCounts, Counts};
pub use dictionary::TermDictionary;
pub use export::{MatrixFormat, Precision, Selection};
pub use features::{Features, Featurizer};
pub use fitted::FittedVocabulary;
pub use label_numbers::LabelNumbers;
pub use matrix::{Matrix, Row, Rows};
pub use merge::sorted_union;
pub use options::{DocumentFrequency, Idf, Norm, Options, TermFrequency};
pub use ranking::{Keyword, top_k};
pub use scaler::Scaler;
pub use spec::{FeatureSpec, NumericColumn, View};
pub use speller::Speller;
pub use split::{Split, shuffle};
