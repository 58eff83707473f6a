//! Which field of a row is the text, the label, the id and so on.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering};

use scp_base::context::Context;
use scp_base::corpus::paths::{same_path, value_at};
use scp_base::corpus::values::{self, list, scalar, without_decimal_point};
use scp_base::corpus::{DateOrder, Metadata, Record, Row};
use scp_base::error::{Error, Result};
use scp_base::{message, warn};
use serde_json::Value;

use super::ReadOptions;
use super::ratings::Ratings;
use crate::formats::{Columns, prose_of_field};

const TEXT_NAMES: [&str; 3] = ["text", "content", "body"];
const OTHER_ID_NAMES: [&str; 7] =
    ["doc_id", "docid", "docno", "document_id", "pid", "passage_id", "id_str"];

/// The fields that the user named, and those to look for where none is named.
#[derive(Debug, Clone, Default)]
pub struct FieldNames {
    pub text: Vec<String>,
    pub label: Option<String>,
    pub id: Option<String>,
    /// The field or the key of front matter with the date.
    pub date: Option<String>,
    /// For dates that do not show it themselves.
    pub date_order: Option<DateOrder>,
    /// The text fields, if the table has them all.
    pub preferred_text: Vec<String>,
    /// The field with the label, if the table has it.
    pub preferred_label: Option<String>,
    /// The field with the id, if the table has it.
    pub preferred_id: Option<String>,
    /// Names for the text, tried in order after the usual ones.
    pub other_texts: &'static [&'static str],
    /// Names for the id, tried in order after the usual ones.
    pub other_ids: &'static [&'static str],
}

impl FieldNames {
    pub fn are_named(&self) -> bool {
        !self.text.is_empty() || self.label.is_some() || self.id.is_some()
    }

    /// For a corpus that has no fields.
    pub(super) fn warn_if_named(&self, corpus: &str, context: &Context) {
        if self.are_named() {
            warn!(
                context,
                message!("`text_field`, `label_field` and `id_field` have no effect on {}", corpus)
            );
        }
    }

    /// Takes the path to the records off each name that is not one of their `fields` as it is.
    pub(super) fn strip_prefix(&mut self, wrapper: &str, fields: &[String]) {
        for name in
            self.text.iter_mut().chain(&mut self.label).chain(&mut self.id).chain(&mut self.date)
        {
            if let Some(rest) = name.strip_prefix(&format!("{wrapper}."))
                && !fields.iter().any(|field| same_path(field, name))
            {
                *name = rest.to_owned();
            }
        }
    }
}

#[derive(Debug)]
pub struct Schema {
    /// All that the table is known to have.
    pub fields: Vec<String>,
    pub texts: Vec<String>,
    /// The label's field, or `None` for the usual name.
    pub label: Option<String>,
    pub id: Option<String>,
    /// The object that holds the text, with a dot, if it is nested. The rest of the record is there too.
    pub envelope: Option<String>,
    pub has_links: bool,
    /// Named fields that the first rows lack, and whether a later one had them.
    awaited: Vec<(String, AtomicBool)>,
    /// A field that looks like an id, in a table whose rows are numbered.
    pub unused_id: Option<&'static str>,
    pub ratings: Ratings,
}

impl Schema {
    /// Matches the wanted fields against those of the header or the first rows.
    pub fn resolve(options: &ReadOptions, fields: &[String], columns: Columns) -> Result<Self> {
        let wanted = &options.fields;
        let has = |name: &&str| {
            fields
                .iter()
                .any(|field| is_named(field, name) || field.contains('.') && same_path(field, name))
        };
        // A nested field may be named without its path, if only one has that name.
        let nested = |name: &str| {
            let is_meant = |field: &&String| {
                !field.contains(".0.")
                    && field.rsplit_once('.').is_some_and(|(_, last)| is_named(last, name))
            };
            match fields.iter().filter(is_meant).collect::<Vec<_>>()[..] {
                [only] if columns == Columns::Sampled => Some(only.clone()),
                _ => None,
            }
        };
        let full = |name: &String| {
            if has(&name.as_str()) {
                name.clone()
            } else {
                nested(name).unwrap_or_else(|| name.clone())
            }
        };
        let named_texts: Vec<_> = wanted.text.iter().map(full).collect();
        let label = wanted.label.as_ref().map(full);
        let named_id = wanted.id.as_ref().map(full);
        let absent =
            named_texts.iter().chain(&label).chain(&named_id).filter(|name| !has(&name.as_str()));
        let awaited: Vec<_> = absent.map(|name| (name.clone(), AtomicBool::new(false))).collect();
        let has_text = named_texts.is_empty() || named_texts.iter().any(|name| has(&name.as_str()));
        if let Some((name, _)) = awaited.first()
            && (columns != Columns::Sampled || !has_text)
        {
            return Err(absent_field(name, fields));
        }
        let known = options.recognizer.text_fields();
        let texts = if !named_texts.is_empty() {
            named_texts
        } else if !wanted.preferred_text.is_empty()
            && wanted.preferred_text.iter().all(|name| has(&name.as_str()))
        {
            wanted.preferred_text.clone()
        } else if !known.is_empty() && known.iter().all(has) {
            known.iter().map(|&name| name.into()).collect()
        } else {
            let absent = || {
                no_such_field("text, content or body", fields)
                    .with_hint("name the text's field with `text_field`")
            };
            let names = TEXT_NAMES.iter().chain(wanted.other_texts).copied();
            let found = names.clone().find(has).map(String::from);
            vec![found.or_else(|| names.chain(["full_text"]).find_map(nested)).ok_or_else(absent)?]
        };
        let is_text = |name: &str| texts.iter().any(|text| is_named(text, name));
        let if_present = |name: &Option<String>| name.clone().filter(|name| has(&name.as_str()));
        let label = label.or_else(|| if_present(&wanted.preferred_label));
        let id = named_id.or_else(|| if_present(&wanted.preferred_id)).or_else(|| {
            let mut names = ["id", "_id"].iter().chain(wanted.other_ids).copied();
            names
                .find(|name| has(name) && !is_text(name))
                .filter(|&name| name != "_id")
                .map(String::from)
        });
        let envelope = match texts[0].rfind('.') {
            Some(dot) if columns == Columns::Sampled => Some(texts[0][..=dot].to_owned()),
            _ => None,
        };
        let has_id = id.is_some() || has(&"_id");
        Ok(Self {
            unused_id: if has_id { None } else { OTHER_ID_NAMES.into_iter().find(has) },
            has_links: has(&"links"),
            fields: fields.to_vec(),
            texts,
            label,
            id,
            envelope,
            awaited,
            ratings: Ratings::default(),
        })
    }

    /// Whether the table is known to have a field of this name.
    pub fn has(&self, name: &str) -> bool {
        self.fields.iter().any(|field| is_named(field, name))
    }

    /// Learns from the first `rows` how the table writes its ratings.
    pub fn ratings_in(rows: &[Row]) -> Ratings {
        let ratings: Vec<_> = rows.iter().filter_map(|row| field(row, "rating").ok()?).collect();
        Ratings::new(ratings.iter().map(|rating| &**rating))
    }

    /// The record and its texts, which are taken out of `row`. A record without an id gets its row
    /// number later.
    pub fn read(&self, row: &mut Row) -> Result<(Record, Vec<String>)> {
        for (name, is_seen) in &self.awaited {
            if field(row, name)?.is_some() {
                is_seen.store(true, Ordering::Relaxed);
            }
        }
        let record = self.record(row)?;
        let mut texts = Vec::new();
        let mut has_text = false;
        for name in &self.texts {
            let text = match position(row, name)?.map(|at| &mut row[at].1) {
                Some(Value::String(text)) => Some(std::mem::take(text)),
                _ => field(row, name)?.map(|value| values::text(name, &value)).transpose()?,
            };
            has_text |= text.is_some();
            texts.push(text.unwrap_or_default());
        }
        // A row may lack its text, but one that has it under another name would lose it.
        let is_stray =
            |(name, value): &(String, Value)| value.is_string() && !self.fields.contains(name);
        if !has_text && self.texts.len() == 1 && row.iter().any(is_stray) {
            let fields: Vec<_> = row.iter().map(|(field, _)| field.clone()).collect();
            return Err(no_such_field(&format!("{:?}", self.texts[0]), &fields).with_hint(
                "name each field that may hold the text with a `text_field` of its own",
            ));
        }
        Ok((record, texts))
    }

    fn record(&self, row: &Row) -> Result<Record> {
        let enveloped = |name: &str| {
            value_at(row, &format!("{}{name}", self.envelope.as_ref()?)).map(Cow::Owned)
        };
        let usual = |name: &str| Ok::<_, Error>(field(row, name)?.or_else(|| enveloped(name)));
        // Extras are taken where they make sense, and are never a reason to refuse a corpus.
        let extra = |name| usual(name).ok().flatten();
        let extra_scalar = |name| scalar(name, &*extra(name)?).ok().flatten();
        let extra_list = |name, spaces_separate| {
            extra(name).map(|value| list(&value, spaces_separate)).unwrap_or_default()
        };
        let links = |name| if self.has_links { extra_list(name, false) } else { Vec::new() };
        let label_name = self.label.as_deref().unwrap_or("label");
        let label = match usual(label_name)?.as_deref() {
            // As a table would have it. Training tells the user about tags.
            Some(labels @ Value::Array(items))
                if !items.iter().any(|item| item.is_object() || item.is_array()) =>
            {
                Some(list(labels, false).join(", ")).filter(|joined| !joined.is_empty())
            }
            Some(value) => scalar(label_name, value)?,
            None => None,
        };
        let id_name = self.id.as_deref().unwrap_or("id");
        let id = field(row, id_name)?.map_or(Ok(None), |value| scalar(id_name, &value))?;
        // A tweet's id is also there as a number, which some programs round.
        let enveloped_id = || {
            ["id_str", "id"].into_iter().find_map(|name| scalar(name, &*enveloped(name)?).ok()?)
        };
        // A title that has been rendered is HTML.
        let is_rendered = extra("title").is_some_and(|title| title.is_object());
        let title = extra_scalar("title").map(|text| {
            is_rendered
                .then(|| prose_of_field(&text, &()))
                .flatten()
                .map_or(text, |prose| prose.text)
        });
        let metadata = Metadata {
            label: label.map(without_decimal_point),
            title,
            url: extra_scalar("url"),
            authors: ["authors", "author"]
                .into_iter()
                .filter_map(|name| Some(values::authors(&*extra(name)?)))
                .find(|authors| !authors.is_empty())
                .unwrap_or_default(),
            rating: extra("rating").and_then(|rating| self.ratings.read(&rating)),
            tags: extra_list("tags", true),
            ..Metadata::default()
        };
        let id = id.or_else(|| extra_scalar("_id")).or_else(enveloped_id).unwrap_or_default();
        Ok(Record {
            links: links("links"),
            linked_from: links("linked_from"),
            ..Record::new(id, metadata)
        })
    }

    /// Fails if a field that the user named was in no row.
    pub fn check_all_seen(&self) -> Result<()> {
        let unseen = self.awaited.iter().find(|(_, is_seen)| !is_seen.load(Ordering::Relaxed));
        unseen.map_or(Ok(()), |(name, _)| Err(absent_field(name, &self.fields)))
    }
}

/// The value of a field, or of a dotted path.
pub fn field<'a>(row: &'a Row, name: &str) -> Result<Option<Cow<'a, Value>>> {
    let nested = || name.contains('.').then(|| value_at(row, name)).flatten().map(Cow::Owned);
    Ok(position(row, name)?.map(|at| Cow::Borrowed(&row[at].1)).or_else(nested))
}

pub fn absent_field(name: &str, fields: &[String]) -> Error {
    no_such_field(&format!("{name:?}"), fields).with_hint("name one of those instead")
}

pub fn is_named(field: &str, name: &str) -> bool {
    // This runs for each field of each row, and most names differ in their first letter.
    if let ([a, ..], [b, ..]) = (field.as_bytes(), name.as_bytes())
        && a.is_ascii_alphabetic()
        && b.is_ascii_alphabetic()
        && !a.eq_ignore_ascii_case(b)
    {
        return false;
    }
    let field = field.trim_ascii();
    let name = name.trim_ascii();
    field.eq_ignore_ascii_case(name)
        || !name.is_ascii() && field.to_lowercase() == name.to_lowercase()
}

/// Where the field `name` is. Of `Text` and `text`, the exact spelling is meant.
fn position(row: &Row, name: &str) -> Result<Option<usize>> {
    let matches = |is_match: fn(&str, &str) -> bool| {
        let mut found = (0..row.len()).filter(|&at| is_match(&row[at].0, name));
        (found.next(), found.next())
    };
    match matches(is_named) {
        (only, None) => Ok(only),
        _ => match matches(|field, name| field == name) {
            (Some(exact), None) => Ok(Some(exact)),
            _ => Err(Error::data(format!("more than one field is called {name:?}"))
                .with_hint("rename one of them")),
        },
    }
}

fn no_such_field(name: &str, fields: &[String]) -> Error {
    let shown: Vec<_> = fields
        .iter()
        .take(30)
        .map(|field| format!("{:?}", &field[..field.floor_char_boundary(40)]))
        .collect();
    Error::data(format!(
        "no field {name}; the fields are {}",
        if shown.is_empty() { "none".into() } else { shown.join(", ") }
    ))
}
