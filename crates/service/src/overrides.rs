//! What the user has said about terms and weights. Each job has its own defaults for the rest.

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::{message, warn};
use scp_engine::analysis::{
    Analyzer, LETTERS_PATTERN, Language, LanguageChoice, NgramRange, Normalize, StopWords,
    StripAccents, Unit, WORDS_PATTERN, detect_main,
};
use scp_engine::tfidf::{DocumentFrequency, Idf, Norm, Options, TermFrequency};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Preset {
    Words,
    Sklearn,
}

/// Each field is the one of [`Options`] with its name, if the user has set it.
#[derive(Debug, Clone, Default)]
pub struct Overrides {
    /// Stands in for the job's defaults.
    pub preset: Option<Preset>,
    pub language: Option<LanguageChoice>,
    pub unit: Option<Unit>,
    pub ngram_range: Option<NgramRange>,
    pub token_pattern: Option<String>,
    pub stop_words: Option<StopWords>,
    pub strip_accents: Option<StripAccents>,
    pub normalize: Option<Normalize>,
    pub lowercase: Option<bool>,
    pub vocabulary: Option<Vec<String>>,
    pub min_df: Option<DocumentFrequency>,
    pub max_df: Option<DocumentFrequency>,
    pub max_features: Option<usize>,
    pub binary: Option<bool>,
    pub tf: Option<TermFrequency>,
    pub idf: Option<Idf>,
    pub norm: Option<Norm>,
}

impl Overrides {
    pub fn with_language(language: Option<LanguageChoice>) -> Self {
        Self { language, ..Self::default() }
    }

    /// Whether the user has said which words to drop, by a list or by a preset.
    pub fn chooses_stop_words(&self) -> bool {
        self.preset.is_some() || self.stop_words.is_some()
    }

    /// These, on top of the preset or else of a job's `default`.
    pub fn apply(&self, default: Options) -> Options {
        let language = self.language_or(default.analyzer.language);
        let base = match self.preset {
            Some(Preset::Words) => Options::words(),
            Some(Preset::Sklearn) => Options::sklearn(),
            None => default,
        };
        let mut options = base.with_language(language);
        let analyzer = &mut options.analyzer;
        set(&mut analyzer.unit, &self.unit);
        set(&mut analyzer.ngram_range, &self.ngram_range);
        set(&mut analyzer.token_pattern, &self.token_pattern);
        set(&mut analyzer.stop_words, &self.stop_words);
        set(&mut analyzer.strip_accents, &self.strip_accents);
        set(&mut analyzer.normalize, &self.normalize);
        set(&mut analyzer.lowercase, &self.lowercase);
        options.vocabulary = self.vocabulary.clone();
        set(&mut options.min_df, &self.min_df);
        set(&mut options.max_df, &self.max_df);
        set(&mut options.max_features, &self.max_features.map(Some));
        set(&mut options.binary, &self.binary);
        set(&mut options.tf, &self.tf);
        set(&mut options.idf, &self.idf);
        set(&mut options.norm, &self.norm);
        options
    }

    /// The same. It also fails on an invalid pattern, and warns of listed words that never match.
    pub fn resolve(&self, default: Options, context: &Context) -> Result<Options> {
        let options = self.apply(default);
        let analyzer = Analyzer::new(&options.analyzer)?;
        let stop_words = match &self.stop_words {
            Some(StopWords::List(words)) if options.analyzer.language == LanguageChoice::None => {
                Some(words)
            }
            _ => None,
        };
        for (setting, words) in
            [("stop_words", stop_words), ("vocabulary", self.vocabulary.as_ref())]
        {
            let mut words = words.into_iter().flatten();
            if let Some(word) = words.find(|word| analyzer.prepared(word) != **word) {
                let found = analyzer.prepared(word);
                let fact =
                    format!("{word:?} never matches, because in the text it becomes {found:?}");
                warn!(context, message!("`{}`: {}", setting, fact));
            }
        }
        Ok(options)
    }

    fn language_or(&self, default: LanguageChoice) -> LanguageChoice {
        // These say exactly what a term is, so no language is guessed beside them.
        let is_exact = self.preset == Some(Preset::Sklearn)
            || self.token_pattern.is_some()
            || self.vocabulary.is_some();
        let is_of_characters = self.unit.is_some_and(|unit| unit != Unit::Word);
        match self.language {
            _ if is_of_characters => LanguageChoice::None,
            Some(language) => language,
            None if is_exact => LanguageChoice::None,
            None => default,
        }
    }
}

fn set<T: Clone>(option: &mut T, value: &Option<T>) {
    if let Some(value) = value {
        *option = value.clone();
    }
}

/// For the jobs that never guess a language: warns if `sample` needs one.
pub fn warn_of_language<T: AsRef<str>>(options: &Options, sample: &[T], context: &Context) {
    let analyzer = &options.analyzer;
    let has_own_pattern = ![WORDS_PATTERN, LETTERS_PATTERN].contains(&&*analyzer.token_pattern);
    if analyzer.language != LanguageChoice::None || analyzer.unit != Unit::Word || has_own_pattern {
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
        warn!(
            context,
            "the text looks like {}, for which these rules give poor tokens", language.name();
            message!("`language={}` uses that language's rules", language.code())
        );
    }
}
