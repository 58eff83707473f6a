//! Records that lie within another object, as APIs answer: `{"data": [...], "meta": {...}}`.

use scp_base::error::Result;
use serde_json::Value;

use super::{elements, row};
use crate::formats::table::{all_fields, choose_table, sampled_fields};
use crate::formats::{Columns, Request};

const MAX_DEPTH: usize = 4;
const SAMPLED_RECORDS: usize = 200;

/// The keys that lead to a list of records.
pub struct Wrapper(Vec<String>);

impl Wrapper {
    /// The one list in `value` whose records have the wanted fields, and their fields.
    ///
    /// A field may be named by its whole path, as `data.text`. In a stream that could also mean the
    /// joined parts of each value, so there it takes records with an id.
    pub fn find(
        value: &Value,
        is_whole_file: bool,
        request: &Request<'_>,
    ) -> Result<Option<(Self, Vec<String>)>> {
        let mut lists = lists_in(value);
        let names: Vec<_> = lists.iter().map(|(wrapper, _)| wrapper.name()).collect();
        if let Some(wanted) = &request.settings.table {
            lists.retain(|(wrapper, _)| wrapper.name().eq_ignore_ascii_case(wanted));
            if lists.is_empty() {
                return Err(choose_table(
                    &format!("no list {wanted:?}"),
                    "lists of records",
                    &names,
                ));
            }
        }
        let mut fitting = Vec::new();
        let mut refusals = Vec::new();
        for (wrapper, records) in lists {
            let rows: Vec<_> = records
                .iter()
                .take(SAMPLED_RECORDS)
                .filter_map(|record| row(record.clone()).ok())
                .collect();
            let mut fields = sampled_fields(&rows, true, request);
            if fields.is_err() && (is_whole_file || records[0].get("id").is_some()) {
                let all = all_fields(&rows, true);
                let prefixed = all.iter().map(|field| format!("{}.{field}", wrapper.name()));
                let spellings: Vec<_> = all.iter().cloned().chain(prefixed).collect();
                if request.hooks.check_fields(&spellings, Columns::Sampled).is_ok() {
                    fields = Ok(all);
                }
            }
            match fields {
                Ok(fields) => fitting.push((wrapper, fields)),
                Err(error) => refusals.push(error),
            }
        }
        // What is nested deeper is only referred to, such as the posts that others reply to.
        let depth = fitting.first().map_or(0, |(wrapper, _)| wrapper.0.len());
        fitting.retain(|(wrapper, _)| wrapper.0.len() == depth);
        if fitting.len() > 1 {
            let names: Vec<_> = fitting.iter().map(|(wrapper, _)| wrapper.name()).collect();
            return Err(choose_table("more than one list has text", "lists", &names));
        }
        match refusals.pop() {
            Some(refusal) if fitting.is_empty() && request.settings.table.is_some() => Err(refusal),
            _ => Ok(fitting.pop()),
        }
    }

    pub fn name(&self) -> String {
        self.0.join(".")
    }

    /// A last page may have none.
    pub fn records(&self, mut value: Value) -> impl Iterator<Item = Value> + use<> {
        for key in &self.0 {
            value = value.get_mut(key).map(Value::take).unwrap_or_default();
        }
        elements(value)
    }
}

/// The lists of objects, from the top down.
fn lists_in(value: &Value) -> Vec<(Wrapper, &[Value])> {
    let mut lists = Vec::new();
    let mut level = vec![(Vec::new(), value)];
    for _ in 0..MAX_DEPTH {
        let mut below = Vec::new();
        for (path, outer) in level {
            for (key, value) in outer.as_object().into_iter().flatten() {
                let path = || [&path[..], std::slice::from_ref(key)].concat();
                match value {
                    Value::Array(items) if items.first().is_some_and(Value::is_object) => {
                        lists.push((Wrapper(path()), &items[..]));
                    }
                    Value::Object(_) => below.push((path(), value)),
                    _ => {}
                }
            }
        }
        level = below;
    }
    lists
}
