//! All that the server knows: read once at the start, and shared by every request.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};
use tracing::subscriber::{NoSubscriber, with_default};

use super::draft::Models;
use super::error::ApiError;
use super::methods::{MethodName, Methods};
use crate::analysis::LanguageChoice;
use crate::corpus::{CorpusReader, Document, Layout, ReadOptions};
use crate::error::{Error, Result};
use crate::files::changed_while_read;
use crate::keywords::PhraseRanker;
use crate::progress::Progress;
use crate::search::{Index, IndexSource, default_options};
use crate::tfidf::Options;
use crate::wiki::{find_row, is_wiki};

pub const KEYPHRASES: usize = 10;

pub struct Settings {
    pub data: PathBuf,
    pub read: ReadOptions,
    pub language: Option<LanguageChoice>,
    pub models: Vec<PathBuf>,
    /// For a request that names none.
    pub method: MethodName,
    pub encoder: Option<PathBuf>,
    /// Rewrites the names of settings in an error message, as the user knows them.
    pub wording: fn(&str) -> Cow<'_, str>,
}

impl Settings {
    fn options(&self, default: Options) -> Options {
        let language = self.language.unwrap_or(default.analyzer.language);
        default.with_language(language)
    }
}

pub struct App {
    pub(super) settings: Settings,
    pub(super) layout: Layout,
    /// By the rows of the index, which has neither their links nor their texts as they are written.
    pub(super) documents: Arc<[Document]>,
    pub(super) index: Index,
    pub(super) methods: Methods,
    pub(super) models: Models,
    /// Fitted on first use, since a search does not need it.
    phrases: OnceLock<Result<PhraseRanker>>,
}

impl App {
    pub fn load(settings: Settings, progress: &dyn Progress) -> Result<Self> {
        let models = Models::load(&settings.models)?;
        let methods = Methods::new(settings.encoder.clone())?;
        let (data, read) = (&*settings.data, &settings.read);
        let options = &settings.options(default_options());
        let (index, (layout, documents)) = if CorpusReader::can_reopen(&read.locate(data)?) {
            let source = IndexSource { data, read, options };
            let index = source.open(progress)?;
            let documents =
                without_warnings(|| documents_of(CorpusReader::open(data, read)?, progress))?;
            source.expect_unchanged(&index)?;
            (index, documents)
        } else {
            let [indexed, kept] = CorpusReader::open_twice(data, read)?;
            (Index::build(indexed, options, 0, progress)?, documents_of(kept, progress)?)
        };
        if !documents.iter().map(|it| &it.record.id).eq(index.documents().iter().map(|it| &it.id)) {
            return Err(changed_while_read(data.display()));
        }
        methods.load_at_start(settings.method, &index, progress)?;
        Ok(Self { settings, layout, documents, index, methods, models, phrases: OnceLock::new() })
    }

    pub fn document_count(&self) -> usize {
        self.documents.len()
    }

    /// The row of an id, in any spelling that the command line accepts.
    pub(super) fn row(&self, typed: &str) -> Result<usize, ApiError> {
        let names = self.documents.iter().map(|it| (&*it.record.id, it.record.url.as_deref()));
        // That error names the server's files, which are no business of a client.
        find_row(names, typed, &self.settings.data)
            .map_err(|_| ApiError::not_found(format!("no document has the id {typed:?}")))
    }

    pub(super) fn phrase_ranker(&self) -> Result<&PhraseRanker> {
        let ranker = self.phrases.get_or_init(|| {
            let documents = Arc::clone(&self.documents);
            let corpus = CorpusReader::from_fn(self.layout.clone(), documents.len(), move |row| {
                documents[row].clone()
            });
            Ok(PhraseRanker::fit(&self.settings.options(Options::stems()), corpus, &())?.0)
        });
        ranker.as_ref().map_err(Error::clone)
    }

    /// What the page needs to know to leave out what does not apply.
    pub(super) fn describe(&self) -> Value {
        let data = self.settings.data.canonicalize().ok();
        let name = data.as_deref().and_then(Path::file_name).map(|it| it.to_string_lossy());
        let labels = self.documents.iter().filter_map(|it| it.record.label.as_deref());
        let mut scale: Vec<_> =
            labels.filter(|it| self.layout.profile.label_value(it).is_some()).collect();
        scale.sort_by_key(|label| self.layout.label_order(label));
        scale.dedup();
        json!({
            "name": name,
            "documents": self.documents.len(),
            "is_wiki": is_wiki(&self.layout),
            "has_ratings": self.documents.iter().any(|it| it.record.rating.is_some()),
            "label_scale": scale,
            "method": self.settings.method.as_str(),
            "methods": self.methods.offered().into_iter().map(MethodName::as_str).collect::<Vec<_>>(),
            "predicts_label": self.models.label.is_some(),
            "predicts_tags": self.models.tags.is_some(),
        })
    }
}

fn documents_of(
    corpus: CorpusReader,
    progress: &dyn Progress,
) -> Result<(Layout, Arc<[Document]>)> {
    Ok((corpus.layout().clone(), corpus.documents(progress)?.into()))
}

/// For a second reading of the corpus, which would repeat the warnings of the first.
fn without_warnings<T>(work: impl FnOnce() -> T) -> T {
    with_default(NoSubscriber::new(), work)
}
