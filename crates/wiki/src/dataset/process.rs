//! A folder of raw files to a dataset, and to the list of all pages.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use scp_base::files::{Decoding, InputFiles, OutputFolder, Stamp, changed_while_read};
use scp_base::{detail, warn};

use super::pages::Pages;
use super::raw_folder::{RawFile, RawFolder};
use super::skipped::Skipped;
use super::writer::{DatasetRow, DatasetWriter, FILES, Out};
use super::{DATABASE_FILE, DatasetFormat, PAGES_FILE, sqlite};
use crate::article::{Article, Classes, Lengths, Sections, Unusable, split_class};
use crate::crawl::State;
use crate::page::ClassSource;

/// Beyond this many, files that are skipped are only counted and listed in a file.
const MAX_WARNINGS: usize = 5;

pub struct Process {
    pub classes: Classes,
    /// Overrules the choice that was made when crawling.
    pub class_source: Option<ClassSource>,
    pub decoding: Decoding,
    /// The formats wanted beside `data.json`.
    pub exports: Vec<DatasetFormat>,
    pub wants_database: bool,
}

#[derive(Default)]
pub struct Processed {
    pub labels: BTreeMap<String, usize>,
    pub skipped: Vec<Skipped>,
    pub pages: usize,
}

impl Process {
    pub fn run(&self, raw: &Path, out: &Path, context: &Context) -> Result<Processed> {
        let files = RawFolder::list(raw, context)?;
        // Each output is a pass of its own over the files, so they must stay as they are.
        let paths = files.clone();
        let stamps = || paths.par_iter().map(|path| Stamp::read(path)).collect::<Vec<_>>();
        let stamps_at_start = stamps();
        let state = State::load(raw, context)?;
        let inputs = InputFiles::default();
        let staged = OutputFolder::new(out, &FILES, &inputs, context).stage()?;
        // An earlier export is renewed too, or it would contradict the dataset beside it.
        let mut exports = DatasetFormat::EXPORTS.to_vec();
        exports
            .retain(|format| self.exports.contains(format) || staged.replaces(format.file_name()));
        let wants_database = self.wants_database || staged.replaces(DATABASE_FILE);
        let database = wants_database.then_some(DATABASE_FILE);
        let mut names = vec![DatasetFormat::Json.file_name(), PAGES_FILE, Skipped::FILE_NAME];
        names.extend(exports.iter().map(|format| format.file_name()).chain(database));
        staged.check(&names)?;
        let folder = RawFolder::new(files, &state, self.decoding, context);
        let mut processed = Processed::default();
        let mut is_useless = false;
        let written = staged.write(DatasetFormat::Json.file_name(), |file| {
            processed = self.write(&folder, DatasetFormat::Json, file, context)?;
            // A crawl of tales alone has no article, but is worth searching.
            is_useless =
                processed.labels.is_empty() && folder.files.iter().all(|file| file.entry.is_none());
            if is_useless { Err(io::ErrorKind::InvalidData.into()) } else { Ok(()) }
        });
        log(&processed.skipped, context);
        if is_useless {
            let reasons = Skipped::summary(&processed.skipped);
            return Err(Error::data(format!("{} holds no usable article ({reasons}); nothing was written", raw.display()))
                .with_hint("a raw file has its class on line 1, then both sections; `all_classes` keeps every class"));
        }
        written?;
        staged.write(Skipped::FILE_NAME, |file| Skipped::write(&processed.skipped, file))?;
        for format in exports {
            staged.write(format.file_name(), |file| {
                self.write(&folder, format, file, context).map(drop)
            })?;
        }
        let pages = Pages::new(&folder, self.class_source);
        staged.write(PAGES_FILE, |file| {
            processed.pages = pages.for_each(PAGES_FILE, context, |page| {
                serde_json::to_writer(&mut *file, &page)?;
                file.write_all(b"\n")
            })?;
            Ok(())
        })?;
        if let Some(name) = database {
            staged.write_at(name, |path, _| sqlite::write(&pages, path, context))?;
        }
        if stamps() != stamps_at_start {
            return Err(changed_while_read(raw.display()));
        }
        staged.commit()?;
        Ok(processed)
    }

    fn write(
        &self,
        folder: &RawFolder<'_>,
        format: DatasetFormat,
        out: Out<'_>,
        context: &Context,
    ) -> io::Result<Processed> {
        context.begin(format.file_name(), Some(folder.files.len() as u64));
        let mut writer = DatasetWriter::new(format, out)?;
        let mut processed = Processed::default();
        folder.stream(
            |file, raw| self.row(file, raw),
            |row| {
                context.advance(1);
                match row {
                    Ok(row) => {
                        *processed.labels.entry(row.label.clone()).or_default() += 1;
                        writer.write(row)?;
                    }
                    Err(skipped) => processed.skipped.push(skipped),
                }
                Ok(())
            },
        )?;
        writer.finish()?;
        Ok(processed)
    }

    fn row(&self, file: &RawFile<'_>, raw: &str) -> Result<DatasetRow, Skipped> {
        let entry = file.entry;
        let chosen = file.class_by(self.class_source);
        let article = split_class(raw).ok_or(Unusable::Empty).and_then(|(class, body)| {
            Article::new(chosen.as_deref().unwrap_or(class), body, self.classes)
        });
        let Article { label, sections } =
            article.map_err(|unusable| file.skipped(unusable.reason(), unusable.detail()))?;
        let Sections { name, procedures, description } = sections;
        let lengths = Lengths::count(&procedures, &description);
        Ok(DatasetRow {
            id: file.id.clone(),
            label,
            name,
            procedures,
            description,
            procedures_length: lengths.procedures,
            description_length: lengths.description,
            ratio: lengths.ratio(),
            title: file.title.map(String::from),
            url: entry.map(|entry| entry.url.clone()),
            authors: entry.map(|entry| entry.authors.clone()).filter(|authors| !authors.is_empty()),
            rating: entry.and_then(|entry| entry.rating),
            tags: entry.and_then(|entry| entry.tags.clone()),
            article_class: entry.and_then(|entry| entry.article_class.clone()),
        })
    }
}

/// Among many, the warnings go to files that are not in the list of pages either.
fn log(skipped: &[Skipped], context: &Context) {
    let mut warnings = 0;
    for Skipped { id, reason, detail } in skipped {
        let is_lost = [Skipped::DUPLICATE, Skipped::UNREADABLE].contains(&&**reason);
        if skipped.len() <= MAX_WARNINGS || is_lost && warnings < MAX_WARNINGS {
            warnings += 1;
            warn!(context, "{id} is skipped: {detail}");
        } else {
            detail!(context, "{id} is skipped: {detail}");
        }
    }
}
