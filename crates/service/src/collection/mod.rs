//! A corpus that is read once and kept in memory, for a server's many requests.

mod article;
mod draft;
mod listing;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub use article::Article;
pub use draft::DraftAnswer;
use draft::Models;
pub use listing::Listing;
#[cfg(feature = "explore")]
pub(crate) use listing::opening;
use scp_base::context::Context;
use scp_base::corpus::{Document, FieldSummary, Layout, Survey};
use scp_base::error::{Error, IoContext, Result};
use scp_base::files::changed_while_read;
use scp_base::inform;
use scp_engine::keywords::PhraseRanker;
use scp_read::corpus::{ReadOptions, can_reopen};
use serde::Serialize;

use crate::keywords::{DocumentKeywords, fit_phrases};
use crate::search::{Download, Filter, IndexSource, Method, Searcher, default_options};
use crate::show::ShownDocument;
use crate::{Corpus, Overrides};

const KEYPHRASES: usize = 10;

pub struct CollectionRequest {
    pub data: PathBuf,
    pub read: ReadOptions,
    pub overrides: Overrides,
    /// At most one of labels and one of tags, for drafts.
    pub models: Vec<PathBuf>,
    /// It is made ready at once, and is the method of a search that names none.
    pub method: Method,
    pub encoder: Option<PathBuf>,
}

pub struct Collection {
    request: CollectionRequest,
    layout: Layout,
    /// By the rows of the index, which has neither their links nor their texts as they are written.
    documents: Arc<[Document]>,
    searcher: Searcher,
    models: Models,
    /// Fitted on first use, since a search does not need it.
    phrases: OnceLock<Result<PhraseRanker>>,
    fields: OnceLock<Vec<FieldSummary>>,
}

/// What a page needs to know to leave out what does not apply.
#[derive(Serialize)]
pub struct Description<'a> {
    name: Option<String>,
    documents: usize,
    /// Whether the wiki's rules apply.
    is_wiki: bool,
    /// Whether the text came from the wiki, and so has its name and its licence.
    is_from_wiki: bool,
    has_ratings: bool,
    label_scale: Vec<&'a str>,
    method: &'static str,
    methods: Vec<&'static str>,
    predicts_label: bool,
    predicts_tags: bool,
    fields: &'a [FieldSummary],
}

impl CollectionRequest {
    pub fn run(self, context: &Context) -> Result<Collection> {
        let models = Models::load(&self.models)?;
        if let Some(folder) = &self.encoder {
            folder.read_dir().reading(folder)?;
        }
        let options = self.overrides.resolve(default_options(), context)?;
        let corpus = Corpus::from_path(&self.data, self.read.clone()).complete();
        let read_all = |context: &Context| {
            let stream = corpus.open(context)?;
            Ok::<_, Error>((stream.layout().clone(), Arc::from(stream.documents(context)?)))
        };
        let (searcher, layout, documents) = if can_reopen(&self.read.locate(&self.data)?) {
            let source = IndexSource::new(&self.data, &self.read, &options);
            let searcher = source.open(context)?;
            // The index has given the corpus's warnings.
            let (layout, documents): (_, Arc<[Document]>) = read_all(&context.quiet())?;
            source.expect_unchanged(searcher.index(), context)?;
            (searcher, layout, documents)
        } else {
            let (layout, documents) = read_all(context)?;
            let held = Corpus::from_documents(layout.clone(), Arc::clone(&documents));
            (Searcher::build(&held, &options, context)?, layout, documents)
        };
        // A file that fails only in one of the two readings leaves no trace in the fingerprint.
        let indexed = searcher.index().documents().iter().map(|document| &document.id);
        if !documents.iter().map(|document| &document.record.id).eq(indexed) {
            return Err(changed_while_read(self.data.display()));
        }
        let searcher = searcher.without_path().with_encoder(self.encoder.as_deref());
        searcher.prepare(self.method, Download::IfNeeded, context)?;
        Ok(Collection {
            request: self,
            layout,
            documents,
            searcher,
            models,
            phrases: OnceLock::new(),
            fields: OnceLock::new(),
        })
    }
}

impl Collection {
    pub fn searcher(&self) -> &Searcher {
        &self.searcher
    }

    pub fn default_method(&self) -> Method {
        self.request.method
    }

    pub fn document_count(&self) -> usize {
        self.documents.len()
    }

    /// The documents that pass `filter`, for any other request.
    pub fn corpus(&self, filter: &Filter, context: &Context) -> Result<Corpus> {
        let filter = self.searcher.index().row_filter(filter)?;
        let rows: Vec<_> = filter.rows().collect();
        match filter.note() {
            Some(note) if rows.is_empty() => return Err(Error::data(note)),
            Some(note) => inform!(context, "{note}"),
            None => {}
        }
        let documents = Arc::clone(&self.documents);
        let count = rows.len();
        let document = Arc::new(move |row: usize| documents[rows[row]].clone());
        Ok(Corpus::Memory { layout: self.layout.clone(), count, document })
    }

    pub fn overrides(&self) -> &Overrides {
        &self.request.overrides
    }

    pub fn document(&self, id: &str, context: &Context) -> Result<ShownDocument<'_>> {
        Ok(ShownDocument::new(self.find(id, context)?, &self.layout))
    }

    pub fn keyphrases(&self, id: &str, context: &Context) -> Result<DocumentKeywords> {
        let Document { record, texts, .. } = self.find(id, context)?.clone();
        let keywords = self.phrase_ranker(context)?.keyphrases(texts, KEYPHRASES)?;
        Ok(DocumentKeywords { record, keywords })
    }

    pub fn describe(&self) -> Description<'_> {
        let data = self.request.data.canonicalize().ok();
        let name = data.as_deref().and_then(Path::file_name);
        let records = self.documents.iter().map(|document| &document.record);
        let labels = records.clone().filter_map(|record| record.metadata.label.as_deref());
        let mut label_scale: Vec<_> =
            labels.filter(|label| self.layout.profile.label_value(label).is_some()).collect();
        label_scale.sort_by_key(|label| self.layout.label_order(label));
        label_scale.dedup();
        Description {
            name: name.map(|name| name.to_string_lossy().into_owned()),
            documents: self.documents.len(),
            is_wiki: scp_wiki::is_wiki(&self.layout),
            is_from_wiki: scp_wiki::is_from_wiki(&self.layout, records.clone()),
            has_ratings: records.clone().any(|record| record.metadata.rating.is_some()),
            label_scale,
            method: self.request.method.name(),
            methods: self.searcher.quick_methods().into_iter().map(Method::name).collect(),
            predicts_label: self.models.label.is_some(),
            predicts_tags: self.models.tags.is_some(),
            fields: self.fields.get_or_init(|| Survey::new(records).summaries()),
        }
    }

    fn find(&self, id: &str, context: &Context) -> Result<&Document> {
        Ok(&self.documents[self.searcher.find(id, context)?])
    }

    fn phrase_ranker(&self, context: &Context) -> Result<&PhraseRanker> {
        let ranker = self.phrases.get_or_init(|| {
            let corpus = Corpus::from_documents(self.layout.clone(), Arc::clone(&self.documents));
            Ok(fit_phrases(corpus.open(context)?, &self.request.overrides, context)?.0)
        });
        ranker.as_ref().map_err(Error::clone)
    }
}
