//! The vectorizer's flags, named after the parameters of scikit-learn's `TfidfVectorizer`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::values::{choice, ngram_range, positive};
use crate::analysis::{
    Analyzer, LETTERS_PATTERN, Language, LanguageChoice, NgramRange, Normalize, StopWords,
    StripAccents, Unit, WORDS_PATTERN, detect_main, read_stop_words, read_vocabulary,
};
use crate::corpus::CorpusReader;
use crate::error::{Error, Result};
use crate::tfidf::{DocumentFrequency, Idf, Norm, Options, Precision, TermFrequency};
use crate::wiki::is_wiki;

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    Words,
    Sklearn,
}

#[derive(Args)]
#[command(next_help_heading = "Vectorizer")]
pub struct VectorizerArgs {
    /// What the flags below start from. words: English stop words, accents stripped, words of two or more letters. sklearn: TfidfVectorizer() [default: words; search, train and --phrases have their own]
    #[arg(long, value_enum)]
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

    /// Whether the user has said which words to drop, by flag or by preset.
    pub fn chooses_stop_words(&self) -> bool {
        self.preset.is_some() || self.stop_words.is_some()
    }

    /// Warns of each of `flags` that was given. `why` completes "has no effect …".
    pub fn warn_unused(&self, flags: &[&str], why: &str) {
        for flag in self.given().into_iter().filter(|flag| flags.contains(flag)) {
            tracing::warn!("{flag} has no effect {why}");
        }
    }

    /// [`VectorizerArgs::options`] for a command that writes no matrix.
    pub fn options_for_question(&self, default: Options) -> Result<Options> {
        if self.dtype.is_some() {
            tracing::warn!("--dtype has no effect where no matrix is written");
        }
        self.options(default)
    }

    /// The options of `keywords` and `report`. On the English wiki, their terms are those of `tfidf`.
    pub fn options_for_keywords(&self, corpus: &CorpusReader) -> Result<Options> {
        let is_english_wiki =
            is_wiki(corpus.layout()) && detect_main(corpus.excerpts()) == Language::ENGLISH;
        let language = if is_english_wiki { LanguageChoice::None } else { LanguageChoice::Auto };
        self.options_for_question(Options::words().with_language(language))
    }

    /// For the commands that never guess a language: warns if `sample` needs one.
    pub fn warn_of_language<T: AsRef<str>>(options: &Options, sample: &[T]) {
        let analyzer = &options.analyzer;
        let has_own_pattern = ![WORDS_PATTERN, LETTERS_PATTERN].contains(&&*analyzer.token_pattern);
        if analyzer.language != LanguageChoice::None
            || analyzer.unit != Unit::Word
            || has_own_pattern
        {
            return;
        }
        // A few words in ASCII, such as "men die young", are never plainly another language.
        let texts = || sample.iter().map(AsRef::as_ref);
        if texts().all(str::is_ascii) && texts().flat_map(str::split_whitespace).nth(9).is_none() {
            return;
        }
        let language = detect_main(sample);
        let assumes_english = analyzer.stop_words == StopWords::English
            || analyzer.strip_accents != StripAccents::None
            || analyzer.normalize != Normalize::None;
        if language != Language::ENGLISH && (assumes_english || !language.suits_token_pattern()) {
            tracing::warn!(
                "the text looks like {}, for which these rules give poor tokens; --language {} uses that language's rules",
                language.name(),
                language.code()
            );
        }
    }

    /// Phrases are made of single words, whatever the flags say.
    pub fn options_for_phrases(&self) -> Result<Options> {
        let mut options = self.options_for_question(Options::stems())?;
        (options.analyzer.unit, options.analyzer.ngram_range) =
            (Unit::Word, NgramRange::new(1, 1)?);
        Ok(options)
    }

    /// Tells the flags for reading what these imply.
    pub fn settle(&self, file: &mut super::FileArgs) -> Result<()> {
        file.settle(self.language, matches!(self.preset, Some(Preset::Sklearn)))
    }

    /// The flags applied to their preset, or to the command's `default`.
    pub fn options(&self, default: Options) -> Result<Options> {
        // These say exactly what a term is, so no language is guessed beside them.
        let is_exact = matches!(self.preset, Some(Preset::Sklearn))
            || self.token_pattern.is_some()
            || self.vocabulary.is_some();
        let language = self.language.unwrap_or(if is_exact {
            LanguageChoice::None
        } else {
            default.analyzer.language
        });
        let options = match self.preset {
            Some(Preset::Words) => Options::words(),
            Some(Preset::Sklearn) => Options::sklearn(),
            None => default,
        };
        let is_of_characters = self.analyzer.is_some_and(|unit| unit != Unit::Word);
        let mut options =
            options.with_language(if is_of_characters { LanguageChoice::None } else { language });
        let analyzer = &mut options.analyzer;
        set(&mut analyzer.unit, self.analyzer);
        set(&mut analyzer.ngram_range, self.ngram_range);
        set(&mut analyzer.token_pattern, self.token_pattern.clone());
        set(&mut analyzer.stop_words, self.read_stop_words()?);
        set(&mut analyzer.strip_accents, self.strip_accents);
        set(&mut analyzer.normalize, self.normalize);
        analyzer.lowercase &= !self.no_lowercase;
        let spaces_count = analyzer.unit != Unit::Word;
        options.vocabulary =
            self.vocabulary.as_ref().map(|path| read_vocabulary(path, spaces_count)).transpose()?;
        set(&mut options.min_df, self.min_df);
        set(&mut options.max_df, self.max_df);
        set(&mut options.max_features, self.max_features.map(Some));
        options.binary |= self.binary;
        if self.sublinear_tf && self.tf == Some(TermFrequency::Relative) {
            return Err(Error::usage("--sublinear-tf and --tf relative contradict each other")
                .with_hint("drop one of them"));
        }
        set(&mut options.tf, self.sublinear_tf.then_some(TermFrequency::Sublinear).or(self.tf));
        set(&mut options.idf, self.idf);
        set(&mut options.norm, self.norm);
        self.warn_of_idle_flags(&options)?;
        Ok(options)
    }

    fn read_stop_words(&self) -> Result<Option<StopWords>> {
        let Some(words) = &self.stop_words else { return Ok(None) };
        Ok(Some(match words.to_str() {
            Some("english") => StopWords::English,
            Some("none") => StopWords::None,
            _ if !words.exists() => {
                return Err(Error::usage(format!(
                    "--stop-words {}: expected english, none or a file that exists",
                    words.display()
                )));
            }
            _ => StopWords::List(read_stop_words(words)?),
        }))
    }

    fn warn_of_idle_flags(&self, options: &Options) -> Result<()> {
        if options.analyzer.unit != Unit::Word {
            self.warn_unused(&Self::WORD_FLAGS, "unless --analyzer is word");
        }
        if options.vocabulary.is_some() {
            self.warn_unused(&Self::LIMIT_FLAGS, "with --vocabulary");
        }
        if options.binary {
            self.warn_unused(&["--sublinear-tf"], "with --binary");
        }
        if options.tf == TermFrequency::Relative && options.norm != Norm::None {
            self.warn_unused(
                &["--tf"],
                "unless --norm is none, since a norm undoes any scaling of a row",
            );
        }
        let analyzer = Analyzer::new(&options.analyzer)?;
        let stop_words = match &options.analyzer.stop_words {
            StopWords::List(words) if self.stop_words.is_some() => {
                Some(words).filter(|_| options.analyzer.language == LanguageChoice::None)
            }
            _ => None,
        };
        for (flag, words) in
            [("--stop-words", stop_words), ("--vocabulary", options.vocabulary.as_ref())]
        {
            if let Some(word) =
                words.into_iter().flatten().find(|word| analyzer.prepared(word) != **word)
            {
                tracing::warn!(
                    "{flag}: {word:?} never matches, because in the text it becomes {:?}",
                    analyzer.prepared(word)
                );
            }
        }
        Ok(())
    }
}

fn set<T>(option: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *option = value;
    }
}
