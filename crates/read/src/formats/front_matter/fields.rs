//! What the settings of Jekyll, Hugo, Zola, Quarto, Pandoc and Obsidian say about a document.

use std::collections::HashSet;

use serde_json::Value;

use crate::formats::FileText;

/// Keys that hardly any text starts a line with.
const USUAL_KEYS: [&str; 7] = ["title", "author", "authors", "tags", "categories", "date", "draft"];
/// Hugo and Zola keep some settings one level down.
const SECTIONS: [&str; 3] = ["taxonomies", "params", "extra"];
/// The keys for the parts of a person's name, in the order in which the parts are written.
const NAME_PARTS: [&[&str]; 3] = [
    &["given", "given-names", "given_name", "first", "first_name", "firstname"],
    &["non-dropping-particle", "name-particle"],
    &["family", "family-names", "family_name", "last", "last_name", "lastname", "surname"],
];

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    Yaml,
    Toml,
    Json,
}

pub fn is_usual(key: &str) -> bool {
    USUAL_KEYS.contains(&key)
}

pub fn from_settings(settings: &Value, syntax: Syntax) -> FileText {
    let mut file_text = FileText::default();
    let sections = SECTIONS.iter().filter_map(|section| settings.get(section));
    for (key, value) in
        [settings].into_iter().chain(sections).filter_map(Value::as_object).flatten()
    {
        let key = key.to_lowercase();
        match &*key {
            "title" if file_text.metadata.title.is_none() => {
                file_text.metadata.title = names(value).into_iter().next()
            }
            "author" | "authors" => {
                let names = names(value);
                let people = names.iter().flat_map(|name| name.split(';'));
                file_text
                    .metadata
                    .authors
                    .extend(people.map(|person| bare_name(person).to_owned()));
            }
            "url" | "source" if file_text.metadata.url.is_none() => {
                file_text.metadata.url =
                    names(value).into_iter().find(|url| url.starts_with("http"));
            }
            "tags" | "tag" | "keywords" | "keyword" | "categories" | "category" => {
                // Jekyll splits the string of these two keys at spaces. It reads only YAML.
                let is_spaced = syntax == Syntax::Yaml && matches!(&*key, "tags" | "categories");
                let tags =
                    value.as_str().map_or_else(|| names(value), |list| split(list, is_spaced));
                let tags = tags.iter().map(|tag| bare_name(tag).trim_start_matches('#').to_owned());
                file_text.metadata.tags.extend(tags);
            }
            _ => {}
        }
    }
    // The date is taken from among these later, since the user may name its key and its order.
    for (key, value) in settings.as_object().into_iter().flatten() {
        let is_taken = match &*key.to_lowercase() {
            "title" | "author" | "authors" | "tags" | "tag" => true,
            "url" => file_text.metadata.url.as_deref() == value.as_str(),
            _ => false,
        };
        if !is_taken {
            file_text.metadata.meta.0.push((key.clone(), value.clone()));
        }
    }
    for list in [&mut file_text.metadata.authors, &mut file_text.metadata.tags] {
        let mut seen = HashSet::new();
        list.retain(|item| !item.is_empty() && seen.insert(item.clone()));
    }
    file_text
}

/// The items of a list that is written as one string.
fn split(list: &str, is_spaced: bool) -> Vec<String> {
    let has_separators = list.contains([',', ';', '，', '、']);
    if !has_separators && !list.starts_with("[[") && (is_spaced || list.starts_with('#')) {
        return list.split_whitespace().map(String::from).collect();
    }
    list.split([',', ';', '，', '、']).map(String::from).collect()
}

/// A scalar, the name of an object, or those of each item of a list.
fn names(value: &Value) -> Vec<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => vec![text.trim().to_owned()],
        Value::Number(_) | Value::Bool(_) => vec![value.to_string()],
        Value::Array(items) => items.iter().flat_map(names).collect(),
        Value::Object(fields) => {
            let first = |keys: &[&str]| keys.iter().find_map(|&key| fields.get(key));
            if let Some(name) = first(&["name", "literal", "text"]) {
                return names(name);
            }
            let parts: Vec<_> = NAME_PARTS.into_iter().filter_map(first).flat_map(names).collect();
            match fields.iter().next() {
                _ if !parts.is_empty() => vec![parts.join(" ")],
                // Pandoc's scholarly filters have the name as the key of the details.
                Some((name, Value::Object(_))) if fields.len() == 1 && name.contains(' ') => {
                    vec![name.clone()]
                }
                _ => Vec::new(),
            }
        }
        _ => Vec::new(),
    }
}

/// A name without Pandoc's footnote and without the brackets of Obsidian's link.
fn bare_name(name: &str) -> &str {
    let name = name.split("^[").next().unwrap_or(name).trim();
    match name.strip_prefix("[[").and_then(|link| link.strip_suffix("]]")) {
        Some(link) => link.rsplit('|').next().unwrap_or(link),
        None => name,
    }
}
