//! `scp cache`

use std::io;

use scp_base::cache::{self, Item, Kind, format_size};
use scp_base::context::Context;
use scp_base::error::{Error, Result};
use serde::Serialize;

use crate::cli::args::{FormatArgs, choice};
use crate::cli::terminal::{Align, Format, Output, Table};

const KINDS: &[(&str, Kind)] = &[
    ("index", Kind::Index),
    ("texts", Kind::Texts),
    ("encoder", Kind::Encoder),
    ("embeddings", Kind::Embeddings),
];

/// List or remove cached indexes, embeddings and encoders
///
/// An index holds a copy of its corpus's text. SCP_CACHE_DIR moves the cache, and SCP_CACHE_LIMIT
/// changes its size limit of 4 GiB.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  scp cache list
  scp cache clear --kind index")]
pub struct Cache {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show what is cached, the most recently used first
    List(FormatArgs),
    /// Remove what is cached; other files in the folder stay
    Clear {
        /// Only this kind; repeat it for several
        #[arg(long, value_parser = choice(KINDS))]
        kind: Vec<Kind>,
    },
}

#[derive(Serialize)]
struct Row<'a> {
    kind: &'static str,
    bytes: u64,
    last_used: String,
    source: Option<&'a str>,
    path: String,
}

impl Cache {
    pub fn run(self, context: &Context) -> Result<()> {
        let cache = cache::Cache::from_env()?.ok_or_else(|| {
            Error::data("this system has no cache folder").with_hint("set SCP_CACHE_DIR")
        })?;
        let mut items = cache.scan(context)?;
        let folder = cache.folder().display();
        match self.action {
            Action::List(output) => {
                Output::with(context, |out| print(&items, output.format, out))?;
                let limit = format_size(cache.limit());
                tracing::info!("{} in {folder}; the limit is {limit}", total(&items));
            }
            Action::Clear { kind } => {
                items.retain(|item| kind.is_empty() || kind.contains(&item.slot.kind()));
                // One item that cannot be removed must not keep the others.
                let results: Vec<_> = items.iter().map(|item| item.slot.remove()).collect();
                results.into_iter().collect::<Result<()>>()?;
                tracing::info!("removed {} from {folder}", total(&items));
            }
        }
        Ok(())
    }
}

fn total(items: &[Item]) -> String {
    let size = format_size(items.iter().map(|item| item.bytes).sum());
    format!("{} {} ({size})", items.len(), if items.len() == 1 { "item" } else { "items" })
}

fn print(items: &[Item], format: Format, out: &mut Output) -> io::Result<()> {
    let mut rows = items.iter().map(|item| Row {
        kind: item.slot.kind().name(),
        bytes: item.bytes,
        last_used: format!("{:.0}", jiff::Timestamp::try_from(item.last_used).unwrap_or_default()),
        source: item.source.as_deref(),
        path: item.slot.path().display().to_string(),
    });
    match format {
        Format::Jsonl => rows.try_for_each(|row| out.json(&row)),
        Format::Csv => {
            out.csv([["kind", "bytes", "last_used", "source", "path"]])?;
            out.csv(rows.map(|Row { kind, bytes, last_used, source, path }| {
                [kind.into(), bytes.to_string(), last_used, source.unwrap_or("").into(), path]
            }))
        }
        Format::Table if items.is_empty() => Ok(()),
        Format::Table => {
            let mut table = Table::new([
                ("kind", Align::Left),
                ("size", Align::Right),
                ("last used", Align::Left),
                ("source", Align::Left),
            ]);
            for row in rows {
                let date = row.last_used.split('T').next().unwrap_or_default();
                let source = path_end(row.source.unwrap_or("unknown"), out.width);
                table.row([row.kind, &format_size(row.bytes), date, &source]);
            }
            out.table(&table)
        }
    }
}

/// The table would cut off the end of a long path, which is the part that tells corpora apart.
fn path_end(path: &str, table_width: usize) -> String {
    const OTHER_COLUMNS: usize = 36;
    let room = table_width.saturating_sub(OTHER_COLUMNS);
    let length = path.chars().count();
    if length <= room {
        return path.into();
    }
    format!("…{}", path.chars().skip(length - room + 1).collect::<String>())
}
