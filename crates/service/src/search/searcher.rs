//! An index with all that it takes to answer requests from it.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::Result;
use scp_engine::search::{self, Filter, Index, Query, Sort};
use scp_engine::tfidf::Options;

use super::methods::{Download, Method, Methods};
use super::{Facets, SearchAnswer, SearchRequest, Subject};
use crate::Corpus;

/// Any number of threads may search it at once.
pub struct Searcher {
    index: Index,
    methods: Methods,
    /// The corpus's path, beside which there may be a list of the pages that it lacks.
    data: Option<PathBuf>,
}

impl Searcher {
    pub(super) fn new(index: Index, data: Option<&Path>) -> Self {
        Self { index, methods: Methods::default(), data: data.map(Path::to_owned) }
    }

    /// Indexes every page of `corpus`, without the cache.
    pub fn build(corpus: &Corpus, options: &Options, context: &Context) -> Result<Self> {
        let index = Index::build(corpus.complete().open(context)?, options, 0, context)?;
        Ok(Self::new(index, corpus.path()))
    }

    /// Opens a saved index. Its texts stay on disk until a snippet needs them.
    pub fn load(path: &Path) -> Result<Self> {
        Ok(Self::new(Index::open(path, &scp_wiki::PROFILES)?, None))
    }

    /// Writes the index with a copy of the texts. Only an earlier index is replaced.
    pub fn save(&self, path: &Path) -> Result<()> {
        Index::claim(path)?.write_durably(|out| self.index.write(out))
    }

    /// Searches by meaning with the encoder in `folder`, if one is named, and not with the default one.
    #[must_use]
    pub fn with_encoder(self, folder: Option<&Path>) -> Self {
        Self { methods: Methods::new(folder), ..self }
    }

    /// Keeps the corpus's path out of errors, for callers that must not learn it.
    #[must_use]
    pub(crate) fn without_path(self) -> Self {
        Self { data: None, ..self }
    }

    pub fn index(&self) -> &Index {
        &self.index
    }

    /// Makes `method` ready. A search does this too, but never downloads an encoder for it.
    pub fn prepare(&self, method: Method, download: Download, context: &Context) -> Result<()> {
        self.methods.get(method, &self.index, download, context).map(drop)
    }

    /// The methods that answer within seconds.
    pub fn quick_methods(&self) -> Vec<Method> {
        self.methods.quick()
    }

    /// The row of a document, by its id in any spelling or by its address.
    pub fn find(&self, id: &str, context: &Context) -> Result<usize> {
        let documents = self.index.documents().iter();
        let names = documents.map(|document| (&*document.id, document.metadata.url.as_deref()));
        scp_wiki::find_row(names, id, self.index.profile(), self.data.as_deref(), context)
    }

    pub fn search(
        &self,
        subject: &Subject,
        request: &SearchRequest,
        context: &Context,
    ) -> Result<SearchAnswer> {
        let (name, subject) = self.resolve(subject, context)?;
        let query = Query {
            subject: &subject,
            method: self.methods.get(request.method, &self.index, Download::Never, context)?,
            filter: &request.filter,
            top: request.top,
            sort: request.sort,
            options: request.options,
            lists_rows: request.counts_facets,
        };
        let search::Answer { hits, corrected, mut notes, is_unsearchable, rows } =
            self.index.search(&query, context)?;
        notes.extend(self.index.row_filter(&request.filter)?.note());
        let mut documents = self.index.documents().iter().map(|document| &document.metadata);
        if request.sort == Sort::Rating && documents.all(|metadata| metadata.rating.is_none()) {
            notes.push("no document has a rating, so the best matches come first".into());
        }
        let matching = |filter: &Filter| {
            Ok(self.index.search(&Query { filter, top: 0, ..query }, context)?.rows)
        };
        let facets = request
            .counts_facets
            .then(|| Facets::count(&self.index, &rows, &request.filter, matching));
        let facets = facets.transpose()?;
        Ok(SearchAnswer { query: name, hits, corrected, notes, is_unsearchable, facets })
    }

    /// An answer for each subject, made on all threads. `adjust` sees each as soon as it is made.
    pub fn search_many(
        &self,
        subjects: &[&Subject],
        request: &SearchRequest,
        context: &Context,
        adjust: impl Fn(&mut SearchAnswer) + Sync,
    ) -> Result<Vec<SearchAnswer>> {
        self.prepare(request.method, Download::Never, context)?;
        // Otherwise each thread would test the conditions for itself.
        self.index.row_filter(&request.filter)?;
        context.begin("searching", Some(subjects.len() as u64));
        let answer = |subject: &&Subject| {
            context.check()?;
            let mut answer = self.search(subject, request, context)?;
            adjust(&mut answer);
            context.advance(1);
            Ok(answer)
        };
        subjects.par_iter().map(answer).collect()
    }

    /// What the answer calls the subject, and the subject as the index takes it.
    fn resolve(&self, subject: &Subject, context: &Context) -> Result<(String, search::Subject)> {
        Ok(match subject {
            Subject::Words(words) => (words.clone(), search::Subject::Text(words.clone())),
            Subject::Like(id) => {
                let row = self.find(id, context)?;
                (self.index.documents()[row].id.clone(), search::Subject::Like(row))
            }
            Subject::Draft(text) => {
                let mut text = text.clone();
                let subject_end = (self.index.profile().rules.reorder_draft)(&mut text);
                let subject_end = subject_end.unwrap_or(text.len());
                ("draft".into(), search::Subject::Draft { text, subject_end })
            }
        })
    }
}
