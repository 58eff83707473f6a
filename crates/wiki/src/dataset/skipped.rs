//! The list, beside a dataset, of the articles that are not in it.

use std::path::Path;

use scp_base::files::{first_bytes, unguard_cell};

const COLUMNS: [&str; 3] = ["id", "reason", "detail"];

#[derive(Debug, Clone, PartialEq, serde::Serialize)]
pub struct Skipped {
    pub id: String,
    /// A few fixed words, to count by.
    pub reason: String,
    pub detail: String,
}

impl Skipped {
    pub const FILE_NAME: &str = "skipped.csv";
    pub const DUPLICATE: &str = "duplicate";
    pub const UNREADABLE: &str = "unreadable";
    pub const ONLY_ON_SITE: &str = "only on the site";

    #[cfg(feature = "crawl")]
    pub(super) fn write(all: &[Self], out: impl std::io::Write) -> std::io::Result<()> {
        let mut csv = scp_base::files::CsvWriter::new(out);
        csv.row(COLUMNS)?;
        for skipped in all {
            csv.row([&skipped.id, &skipped.reason, &skipped.detail])?;
        }
        csv.finish()
    }

    /// Whether `folder` has such a list.
    pub fn is_in(folder: &Path) -> bool {
        let header = COLUMNS.join(",") + "\n";
        first_bytes(&folder.join(Self::FILE_NAME), header.len()) == header.as_bytes()
    }

    /// The list that goes with a dataset, given as its folder or its file; `None` for another corpus.
    pub fn beside(data: &Path) -> Option<Vec<Self>> {
        let folder = if data.is_dir() {
            data
        } else if data.file_stem()? == "data" {
            data.parent()?
        } else {
            return None;
        };
        if !Self::is_in(folder) {
            return None;
        }
        let rows =
            csv::Reader::from_path(folder.join(Self::FILE_NAME)).ok()?.into_records().flatten();
        let cell =
            |row: &csv::StringRecord, at| unguard_cell(row.get(at).unwrap_or_default()).to_owned();
        Some(
            rows.map(|row| Self {
                id: cell(&row, 0),
                reason: cell(&row, 1),
                detail: cell(&row, 2),
            })
            .collect(),
        )
    }

    /// The pages of a processed folder, or of its list of pages, whose text is only on the site.
    pub fn only_on_site(data: &Path) -> Vec<Self> {
        let folder = if data.ends_with(super::PAGES_FILE) {
            &data.with_file_name("data.json")
        } else {
            data
        };
        let mut skipped = Self::beside(folder).unwrap_or_default();
        skipped.retain(|page| page.reason == Self::ONLY_ON_SITE);
        skipped
    }

    /// Such as "3 other class, 1 no description".
    pub fn summary(all: &[Self]) -> String {
        let counts =
            Self::by_reason(all).into_iter().map(|(reason, count)| format!("{count} {reason}"));
        counts.collect::<Vec<_>>().join(", ")
    }

    /// How many were skipped for each reason, the commonest first.
    pub fn by_reason(all: &[Self]) -> Vec<(&str, usize)> {
        let mut counts = std::collections::BTreeMap::new();
        for skipped in all {
            *counts.entry(&*skipped.reason).or_insert(0) += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}
