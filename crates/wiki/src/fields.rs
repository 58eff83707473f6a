//! The fields that the wiki's pages have in `meta`, and their dates.

use scp_base::corpus::{Date, Metadata, Record};

use crate::branch::Branch;
use crate::page::Slug;

/// A page's date is when it was posted or, where that is not known, when it was last edited.
/// `meta` has each of the two that is known. The times are in seconds since 1970.
pub fn dates(created: Option<i64>, edited: Option<i64>) -> Metadata {
    let mut metadata = Metadata::default();
    for (name, seconds) in [("created", created), ("edited", edited)] {
        if let Some(date) = seconds.and_then(Date::from_seconds) {
            metadata.meta.add(name, date.as_str());
            metadata.date.get_or_insert(date);
        }
    }
    metadata
}

/// Adds the `series`, from 1, and the `number` of an article of the main list or of a branch's own.
pub fn add_series(record: &mut Record) {
    // The id of a file has its folder and its ending.
    let name = record.id.rsplit('/').next().and_then(|name| name.split('.').next());
    let Some(slug) = name.and_then(|name| Slug::new(name).ok()) else { return };
    let own_number = || Branch::all().iter().find_map(|branch| branch.own_number(slug.as_str()));
    if let Some(number) = slug.number().or_else(own_number) {
        record.metadata.meta.add("series", number / Slug::SERIES_LENGTH + 1);
        record.metadata.meta.add("number", number);
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_numbered_article_has_a_series() {
        for (id, meta) in [
            ("scp-999", json!({"series": 1, "number": 999})),
            ("pages/SCP-1000.html", json!({"series": 2, "number": 1000})),
            ("scp-040-jp", json!({"series": 1, "number": 40})),
            ("scp-173-j", json!({})),
            ("173", json!({})),
        ] {
            let mut record = Record::new(id.into(), Metadata::default());
            add_series(&mut record);
            assert_eq!(json!(record.metadata.meta), meta, "{id}");
        }
    }
}
