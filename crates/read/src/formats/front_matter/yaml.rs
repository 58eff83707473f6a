//! The YAML of front matter as JSON values. A scalar is a number only if it is written as JSON
//! would write it, so `007` and `1.10` stay text.

use std::collections::HashMap;

use scp_base::corpus::values::exact_number;
use scp_base::files::cell_of;
use serde_json::{Map, Value};
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use super::fields::is_usual;

const MAX_DEPTH: usize = 32;
/// An alias is followed only to a scalar of this size, since a few aliases can fill the memory.
const MAX_ALIAS_BYTES: usize = 256;

/// `None` if the block is text and not settings.
pub fn parse(block: &str) -> Option<Value> {
    let fields = match strict(block) {
        Some(Value::Object(fields)) => with_hashtags(fields, block),
        _ => loose(block)?,
    };
    // A sentence with a colon in it is valid YAML too.
    let are_settings =
        fields.keys().all(|key| is_key(key)) || fields.keys().any(|key| is_usual(key));
    (are_settings && !fields.is_empty()).then(|| fields.into())
}

fn strict(block: &str) -> Option<Value> {
    let mut parser = Parser::new_from_str(block);
    let mut anchors = HashMap::new();
    // The items of each open collection. In a mapping, keys and values take turns.
    let mut open: Vec<Vec<Value>> = Vec::new();
    let mut root = None;
    loop {
        let value = match parser.next_token().ok()?.0 {
            Event::StreamEnd => return root,
            Event::MappingStart(..) | Event::SequenceStart(..) if open.len() < MAX_DEPTH => {
                open.push(Vec::new());
                continue;
            }
            Event::MappingStart(..) | Event::SequenceStart(..) => return None,
            Event::SequenceEnd => open.pop()?.into(),
            Event::MappingEnd => {
                let mut items = open.pop()?.into_iter();
                let pairs = std::iter::from_fn(|| items.next().zip(items.next()));
                let is_name = |key: &Value| !(key.is_null() || key.is_array() || key.is_object());
                pairs
                    .filter(|(key, _)| is_name(key))
                    .map(|(key, value)| (cell_of(key), value))
                    .collect()
            }
            Event::Scalar(text, style, anchor, _) => {
                let value = if style == TScalarStyle::Plain { typed(&text) } else { scalar(&text) };
                if anchor > 0 && text.len() <= MAX_ALIAS_BYTES {
                    anchors.insert(anchor, value.clone());
                }
                value
            }
            Event::Alias(anchor) => anchors.get(&anchor).cloned().unwrap_or_default(),
            _ => continue,
        };
        match open.last_mut() {
            Some(items) => items.push(value),
            None => _ = root.get_or_insert(value),
        }
    }
}

fn typed(text: &str) -> Value {
    match text {
        "true" | "True" => true.into(),
        "false" | "False" => false.into(),
        _ => exact_number(text).unwrap_or_else(|| scalar(text)),
    }
}

fn scalar(text: &str) -> Value {
    match text.trim() {
        "" | "~" | "null" => Value::Null,
        text => text.into(),
    }
}

/// People write `tags: #rye #oat`, which is a comment in YAML.
fn with_hashtags(mut fields: Map<String, Value>, block: &str) -> Map<String, Value> {
    for (key, value) in block.lines().filter_map(|line| line.split_once(':')) {
        let is_hashtag = |word: &str| word.len() > 1 && word.starts_with('#');
        if key.eq_ignore_ascii_case("tags")
            && value.split_whitespace().all(is_hashtag)
            && let Some(tags @ Value::Null) = fields.get_mut(key)
        {
            *tags = scalar(value);
        }
    }
    fields
}

/// People write `title: Bread: a history`, which is not YAML. Each entry is read by itself, so
/// that one mistake does not spoil the others.
fn loose(block: &str) -> Option<Map<String, Value>> {
    let mut entries: Vec<String> = Vec::new();
    for line in block.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#')) {
        if !line.starts_with([' ', '\t']) && !line.starts_with("- ") {
            entries.push(String::new());
        }
        entries.last_mut()?.extend([line, "\n"]);
    }
    let mut fields = Map::new();
    for entry in entries {
        let (key, rest) =
            entry.split_once(':').filter(|(key, _)| is_key(key) && !key.contains('\n'))?;
        let parsed = strict(&entry).and_then(|mut parsed| Some(parsed.get_mut(key)?.take()));
        fields.insert(key.to_owned(), parsed.unwrap_or_else(|| loose_value(rest)));
    }
    Some(with_hashtags(fields, block))
}

fn loose_value(text: &str) -> Value {
    let item = |text: &str| scalar(text.trim().trim_matches(['"', '\'']));
    let first = text.lines().next().unwrap_or_default().trim();
    if first.is_empty() {
        return text.lines().filter_map(|line| line.trim().strip_prefix("- ")).map(item).collect();
    }
    match first.strip_prefix('[').and_then(|list| list.strip_suffix(']')) {
        Some(list) => list.split(',').map(item).collect(),
        None => scalar(first.trim_matches('"')),
    }
}

fn is_key(text: &str) -> bool {
    text.split(' ').count() <= 3 && !text.contains([',', '*'])
}
