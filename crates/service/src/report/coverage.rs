//! How much of each series was crawled, and how much of that reached the dataset.

use std::collections::BTreeMap;

use scp_base::corpus::Record;
use scp_wiki::crawl::{PageState, State};
use scp_wiki::dataset::Skipped;
use scp_wiki::page::Slug;
use serde::Serialize;

#[derive(Default, Serialize)]
pub struct Series {
    name: String,
    kept: usize,
    skipped: usize,
    /// Slots for which the wiki has no page.
    unwritten: usize,
}

/// Empty unless some ids are numbered articles.
pub fn by_series(records: &[Record], skipped: &[Skipped], crawl: &State) -> Vec<Series> {
    let thousand = |id: &str| Slug::new(id).ok()?.series();
    let mut series = BTreeMap::<u32, Series>::new();
    let mut count = |id: &str, field: fn(&mut Series) -> &mut usize| {
        *field(series.entry(thousand(id).unwrap_or(u32::MAX)).or_default()) += 1;
    };
    for record in records {
        count(&record.id, |series| &mut series.kept);
    }
    for page in skipped {
        count(&page.id, |series| &mut series.skipped);
    }
    let unwritten = crawl
        .entries
        .iter()
        .filter(|(id, entry)| **entry == PageState::Unwritten && thousand(id).is_some());
    for (id, _) in unwritten {
        count(id, |series| &mut series.unwritten);
    }
    if series.keys().all(|&number| number == u32::MAX) {
        return Vec::new();
    }
    let name = |number: u32| match u64::from(number) * u64::from(Slug::SERIES_LENGTH) {
        _ if number == u32::MAX => "Other pages".into(),
        first => format!("SCP-{first:03} to {}", first + u64::from(Slug::SERIES_LENGTH) - 1),
    };
    series.into_iter().map(|(number, series)| Series { name: name(number), ..series }).collect()
}
