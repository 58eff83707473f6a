//! `scp process`

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::PathBuf;

use scp_base::context::Context;
use scp_base::error::Result;
use scp_base::{inform, warn};
use scp_wiki::article::Classes;
use scp_wiki::dataset::{self, DATABASE_FILE, DatasetFormat, PAGES_FILE, Skipped};
use scp_wiki::page::ClassSource;

use crate::cli::args::{DecodingArgs, choice, class_source};

#[derive(Clone, Copy, PartialEq)]
enum Export {
    Dataset(DatasetFormat),
    Database,
}

const FORMATS: &[(&str, Export)] = &[
    ("json", Export::Dataset(DatasetFormat::Json)),
    ("jsonl", Export::Dataset(DatasetFormat::JsonLines)),
    ("csv", Export::Dataset(DatasetFormat::Csv)),
    ("parquet", Export::Dataset(DatasetFormat::Parquet)),
    ("sqlite", Export::Database),
];

/// Turn raw articles into a dataset
///
/// Writes OUT/data.json for training, OUT/skipped.csv with the reason for each page that is not in
/// it, and OUT/pages.jsonl with every page, for search and show.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp process
  scp process --to sqlite
  scp process --all-classes --to parquet data/raw data/everything")]
pub struct Process {
    /// The folder of raw articles
    #[arg(default_value = "data/raw")]
    raw: PathBuf,

    /// The folder to write to
    #[arg(default_value = "data/processed")]
    out: PathBuf,

    /// Keep Thaumiel, Neutralized and the rest, beside Safe, Euclid and Keter
    #[arg(long)]
    all_classes: bool,

    /// Label by the article or by its tag, without crawling again [default: as crawled]
    #[arg(long, value_name = "SOURCE", value_parser = class_source())]
    class_from: Option<ClassSource>,

    /// Also write the dataset in this format, or every page as sqlite; repeat it for several
    #[arg(long, value_name = "FORMAT", value_delimiter = ',', value_parser = choice(FORMATS))]
    to: Vec<Export>,

    #[command(flatten)]
    decoding: DecodingArgs,
}

impl Process {
    pub fn run(self, context: &Context) -> Result<()> {
        let classes = if self.all_classes { Classes::All } else { Classes::Main };
        let process = dataset::Process {
            classes,
            class_source: self.class_from,
            decoding: self.decoding.decoding(),
            exports: DatasetFormat::EXPORTS
                .into_iter()
                .filter(|&format| self.to.contains(&Export::Dataset(format)))
                .collect(),
            wants_database: self.to.contains(&Export::Database),
        };
        let processed = process.run(&self.raw, &self.out, context)?;
        context.end();
        let path = |name| self.out.join(name).display().to_string();
        inform!(context, "{}: {} pages, for search and show", path(PAGES_FILE), processed.pages);
        let dataset = path(DatasetFormat::Json.file_name());
        match processed.labels.values().sum::<usize>() {
            0 => warn!(
                context,
                "{dataset} is empty; for keywords or statistics, name {}",
                path(PAGES_FILE)
            ),
            total => {
                inform!(context, "{dataset}: {total} articles ({})", describe(&processed.labels))
            }
        }
        if !processed.skipped.is_empty() {
            let count = processed.skipped.len();
            let reasons = Skipped::summary(&processed.skipped);
            inform!(context, "{}: {count} skipped ({reasons})", path(Skipped::FILE_NAME));
        }
        if process.wants_database {
            inform!(
                context,
                "{}: the pages, with their tags, authors and links",
                path(DATABASE_FILE)
            );
        }
        Ok(())
    }
}

/// The largest classes, by name.
fn describe(labels: &BTreeMap<String, usize>) -> String {
    const MAX_CLASSES: usize = 6;
    let mut largest: Vec<_> = labels.iter().collect();
    largest.sort_by_key(|&(_, count)| Reverse(count));
    largest.truncate(MAX_CLASSES);
    largest.sort();
    let counts = largest.iter().map(|(label, count)| format!("{count} {label}"));
    let others = labels.len() - largest.len();
    counts
        .chain((others > 0).then(|| format!("and {others} more classes")))
        .collect::<Vec<_>>()
        .join(", ")
}
