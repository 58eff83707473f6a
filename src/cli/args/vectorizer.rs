//! The vectorizer's flags, named after the parameters of scikit-learn's `TfidfVectorizer`.

use std::path::PathBuf;

use clap::Args;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_engine::analysis::{LanguageChoice, NgramRange, Normalize, StripAccents, Unit};
use scp_engine::tfidf::{DocumentFrequency, Idf, Norm, Precision, TermFrequency};
use scp_service::word_lists::read_vocabulary;
use scp_service::{Overrides, Preset};

use super::values::{choice, ngram_range, positive};
use super::words::stop_words;

#[derive(Args)]
#[command(next_help_heading = "Vectorizer")]
pub struct VectorizerArgs {
    /// What the flags below start from. words: English stop words, accents stripped, words of two or more letters. sklearn: TfidfVectorizer() [default: words; search, train and --phrases have their own]
    #[arg(long, value_parser = choice(&[("words", Preset::Words), ("sklearn", Preset::Sklearn)]))]
    preset: Option<Preset>,

    /// The texts' language, as a code such as de, or auto to detect each text's [default: auto; for tfidf and tokens, none]
    #[arg(long, value_name = "CODE")]
    language: Option<LanguageChoice>,

    /// What n-grams are made of [default: word]
    #[arg(long, value_parser = choice(&[("word", Unit::Word), ("char", Unit::Char), ("char_wb", Unit::CharWb)]))]
    analyzer: Option<Unit>,

    /// The shortest and the longest n-gram [default: 1,1]
    #[arg(long, value_name = "MIN,MAX", value_parser = ngram_range)]
    ngram_range: Option<NgramRange>,

    /// What a word is, as a Python regular expression [default: the preset's]
    #[arg(long, value_name = "RE", allow_hyphen_values = true)]
    token_pattern: Option<String>,

    /// Words to drop: english, none or a file [default: the preset's]
    #[arg(long, value_name = "WORDS")]
    stop_words: Option<PathBuf>,

    /// How accents are removed [default: the preset's]
    #[arg(long, value_name = "HOW", value_parser = choice(&[("unicode", StripAccents::Unicode), ("ascii", StripAccents::Ascii), ("none", StripAccents::None)]))]
    strip_accents: Option<StripAccents>,

    /// Keep capitals
    #[arg(long)]
    no_lowercase: bool,

    /// Reduce words to their stem, or English ones to their dictionary form [default: the preset's]
    #[arg(long, value_name = "HOW", value_parser = choice(&[("none", Normalize::None), ("stem", Normalize::Stem), ("lemma", Normalize::Lemma)]))]
    normalize: Option<Normalize>,

    /// Drop terms in fewer documents: 5 is a count, 0.5 a share [default: 1]
    #[arg(long, value_name = "N")]
    min_df: Option<DocumentFrequency>,

    /// Drop terms in more documents [default: 1.0]
    #[arg(long, value_name = "N")]
    max_df: Option<DocumentFrequency>,

    /// Keep only the N most frequent terms; ties go by term [default: all]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_features: Option<usize>,

    /// Use these columns: a term a line, or JSON
    #[arg(long, value_name = "FILE")]
    vocabulary: Option<PathBuf>,

    /// Count a term once per document
    #[arg(long)]
    binary: bool,

    /// Use 1 + ln(count) for a count
    #[arg(long)]
    sublinear_tf: bool,

    /// Whether counts are divided by the document's length [default: count]
    #[arg(long, value_parser = choice(&[("count", TermFrequency::Count), ("relative", TermFrequency::Relative)]))]
    tf: Option<TermFrequency>,

    /// The formula that favours rare terms [default: smooth]
    #[arg(long, value_parser = choice(&[("smooth", Idf::Smooth), ("plus-one", Idf::PlusOne), ("textbook", Idf::Textbook), ("reciprocal", Idf::Reciprocal), ("none", Idf::None)]))]
    idf: Option<Idf>,

    /// How each row is scaled [default: l2]
    #[arg(long, value_parser = choice(&[("l2", Norm::L2), ("l1", Norm::L1), ("none", Norm::None)]))]
    norm: Option<Norm>,

    /// The precision of a written matrix [default: f64]
    #[arg(long, value_parser = choice(&[("f64", Precision::F64), ("f32", Precision::F32)]))]
    pub dtype: Option<Precision>,
}

impl VectorizerArgs {
    pub const WORD_FLAGS: [&str; 4] =
        ["--language", "--token-pattern", "--stop-words", "--normalize"];
    pub const LIMIT_FLAGS: [&str; 3] = ["--min-df", "--max-df", "--max-features"];
    pub const WEIGHT_FLAGS: [&str; 5] = ["--binary", "--sublinear-tf", "--tf", "--idf", "--norm"];

    /// The flags that were given, but for `--dtype`.
    pub fn given(&self) -> Vec<&'static str> {
        let flags = [
            ("--preset", self.preset.is_some()),
            ("--language", self.language.is_some()),
            ("--analyzer", self.analyzer.is_some()),
            ("--ngram-range", self.ngram_range.is_some()),
            ("--token-pattern", self.token_pattern.is_some()),
            (
                "--stop-words",
                self.stop_words.as_ref().is_some_and(|words| words.as_os_str() != "none"),
            ),
            ("--strip-accents", self.strip_accents.is_some()),
            ("--no-lowercase", self.no_lowercase),
            ("--normalize", self.normalize.is_some_and(|how| how != Normalize::None)),
            ("--min-df", self.min_df.is_some()),
            ("--max-df", self.max_df.is_some()),
            ("--max-features", self.max_features.is_some()),
            ("--vocabulary", self.vocabulary.is_some()),
            ("--binary", self.binary),
            ("--sublinear-tf", self.sublinear_tf),
            ("--tf", self.tf.is_some()),
            ("--idf", self.idf.is_some()),
            ("--norm", self.norm.is_some()),
        ];
        flags.into_iter().filter(|(_, is_given)| *is_given).map(|(flag, _)| flag).collect()
    }

    /// The files that the flags name.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.stop_words.iter().chain(&self.vocabulary).cloned()
    }

    /// Warns of each of `flags` that was given. `why` completes "has no effect …".
    pub fn warn_unused(&self, flags: &[&str], why: &str) {
        for flag in self.given().into_iter().filter(|flag| flags.contains(flag)) {
            tracing::warn!("{flag} has no effect {why}");
        }
    }

    /// [`VectorizerArgs::overrides`] for a command that writes no matrix.
    pub fn overrides_for_question(&self, context: &Context) -> Result<Overrides> {
        if self.dtype.is_some() {
            tracing::warn!("--dtype has no effect where no matrix is written");
        }
        self.overrides(context)
    }

    /// Tells the flags for reading what these imply.
    pub fn settle(&self, file: &mut super::FileArgs) -> Result<()> {
        file.settle(self.language, matches!(self.preset, Some(Preset::Sklearn)))
    }

    /// What the flags say, with the files that they name read.
    pub fn overrides(&self, context: &Context) -> Result<Overrides> {
        if self.sublinear_tf && self.tf == Some(TermFrequency::Relative) {
            return Err(Error::usage("--sublinear-tf and --tf relative contradict each other")
                .with_hint("drop one of them"));
        }
        self.warn_of_idle_flags();
        let read_vocabulary = |path| read_vocabulary(path, self.is_of_characters(), context);
        Ok(Overrides {
            preset: self.preset,
            language: self.language,
            unit: self.analyzer,
            ngram_range: self.ngram_range,
            token_pattern: self.token_pattern.clone(),
            stop_words: self
                .stop_words
                .as_deref()
                .map(|words| stop_words(words, context))
                .transpose()?,
            strip_accents: self.strip_accents,
            normalize: self.normalize,
            lowercase: self.no_lowercase.then_some(false),
            vocabulary: self.vocabulary.as_deref().map(read_vocabulary).transpose()?,
            min_df: self.min_df,
            max_df: self.max_df,
            max_features: self.max_features,
            binary: self.binary.then_some(true),
            tf: self.sublinear_tf.then_some(TermFrequency::Sublinear).or(self.tf),
            idf: self.idf,
            norm: self.norm,
        })
    }

    fn is_of_characters(&self) -> bool {
        self.analyzer.is_some_and(|unit| unit != Unit::Word)
    }

    fn warn_of_idle_flags(&self) {
        if self.is_of_characters() {
            self.warn_unused(&Self::WORD_FLAGS, "unless --analyzer is word");
        }
        if self.vocabulary.is_some() {
            self.warn_unused(&Self::LIMIT_FLAGS, "with --vocabulary");
        }
        if self.binary {
            self.warn_unused(&["--sublinear-tf"], "with --binary");
        }
        if self.tf == Some(TermFrequency::Relative) && self.norm != Some(Norm::None) {
            self.warn_unused(
                &["--tf"],
                "unless --norm is none, since a norm undoes any scaling of a row",
            );
        }
    }
}
