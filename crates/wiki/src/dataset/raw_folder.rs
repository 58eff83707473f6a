//! The files that a crawl wrote, with what its state knows of each.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, read_text, visible_files};
use scp_base::{parallel, warn};

use super::Skipped;
use crate::crawl::{ArticleState, State};
use crate::page::{ClassSource, Slug, only_on_site, resolve_class};

pub struct RawFolder<'a> {
    /// The files are in the order of their articles.
    pub files: Vec<RawFile<'a>>,
    decoding: Decoding,
    context: Context,
}

pub struct RawFile<'a> {
    pub id: String,
    /// The page's name on the wiki. It differs from the id where that has a number which it lacks.
    pub slug: String,
    pub title: Option<&'a str>,
    /// `None` for a file of another crawler.
    pub entry: Option<&'a ArticleState>,
    path: PathBuf,
}

impl<'a> RawFolder<'a> {
    pub fn new(
        paths: Vec<PathBuf>,
        state: &'a State,
        decoding: Decoding,
        context: &Context,
    ) -> Self {
        let titles = state.titles();
        let mut files: Vec<_> =
            paths.into_iter().map(|path| RawFile::new(path, state, &titles)).collect();
        let mut taken: HashSet<_> = files.iter().map(|file| file.id.clone()).collect();
        for file in &mut files {
            if let Some(number) = file.entry.and_then(|entry| entry.number)
                && taken.insert(Slug::numbered(number).to_string())
            {
                file.id = Slug::numbered(number).to_string();
                file.title = titles.get(&*file.id).copied().or(file.title);
            }
        }
        files.sort_by(|a, b| Slug::order(&a.id, &b.id));
        Self { files, decoding, context: context.clone() }
    }

    /// The text files in `raw`; never none.
    pub fn list(raw: &Path, context: &Context) -> Result<Vec<PathBuf>> {
        let is_text = |file: &PathBuf| {
            file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt"))
        };
        let found = if raw.exists() { visible_files(raw, 1, context)? } else { Vec::new() };
        let (files, others): (Vec<_>, Vec<_>) = found.into_iter().partition(is_text);
        if files.is_empty() {
            return Err(Error::data(format!(
                "there are no raw articles (*.txt) in {}",
                raw.display()
            ))
            .with_hint("run `scp crawl` first"));
        }
        if let Some(first) = others.first() {
            warn!(
                context,
                "{} files are not named *.txt and are left out, such as {}",
                others.len(),
                first.display()
            );
        }
        Ok(files)
    }

    /// Makes something of each file's text on all threads, and hands the results over in order.
    pub fn stream<T: Send>(
        &self,
        make: impl Fn(&RawFile<'a>, &str) -> Result<T, Skipped> + Sync,
        mut take: impl FnMut(Result<T, Skipped>) -> io::Result<()>,
    ) -> io::Result<()> {
        let read = |range: std::ops::Range<usize>| {
            range.map(|at| make(&self.files[at], &self.read(at)?)).collect::<Vec<_>>()
        };
        parallel::stream(self.files.len(), 16, read, |made| {
            made.into_iter().try_for_each(&mut take)
        })
    }

    pub fn read(&self, at: usize) -> Result<String, Skipped> {
        let file = &self.files[at];
        if let Some(first) = self.files[..at].last().filter(|earlier| earlier.id == file.id) {
            let detail = format!("{} repeats {}", file.path.display(), first.path.display());
            return Err(file.skipped(Skipped::DUPLICATE, detail));
        }
        read_text(&file.path, self.decoding, &self.context).map_err(|error| {
            let detail =
                error.hint().map_or_else(|| error.to_string(), |hint| format!("{error}; {hint}"));
            file.skipped(Skipped::UNREADABLE, detail)
        })
    }
}

impl<'a> RawFile<'a> {
    fn new(path: PathBuf, state: &'a State, titles: &BTreeMap<&'a str, &'a str>) -> Self {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        // Our own `173.txt` is the tale of that name, but another crawler's is SCP-173.
        let slug = match stem.replace('~', ":") {
            exact if state.article(&exact).is_some() => exact,
            name => Slug::forgiving(&name).map_or(stem, |slug| slug.to_string()),
        };
        let entry = state.article(&slug);
        let title = titles.get(&*slug).copied().or_else(|| entry?.title.as_deref());
        Self { id: slug.clone(), slug, title, entry, path }
    }

    /// The class by `source`, where that overrules line 1.
    pub fn class_by(&self, source: Option<ClassSource>) -> Option<String> {
        let entry = self.entry?;
        let tags = entry.tags.as_deref().unwrap_or_default();
        Some(resolve_class(entry.article_class.as_deref(), tags, source?))
    }

    /// If the page's text is only on the site, that is the reason for whatever the text lacks.
    pub fn skipped(&self, reason: &str, detail: String) -> Skipped {
        if let Some(entry) = self.entry
            && entry.only_on_site
            && ![Skipped::DUPLICATE, Skipped::UNREADABLE].contains(&reason)
        {
            let detail = only_on_site(&entry.url);
            return Skipped { id: self.id.clone(), reason: Skipped::ONLY_ON_SITE.into(), detail };
        }
        Skipped { id: self.id.clone(), reason: reason.into(), detail }
    }
}
