//! A row's values as text, whichever program wrote them.

use std::borrow::Cow;

use serde_json::Value;

use super::split_authors;
use crate::error::{Error, Result};

/// pandas writes the label 1 as 1.0 once any label is missing.
pub fn without_decimal_point(number: String) -> String {
    number
        .strip_suffix(".0")
        .filter(|whole| whole.parse::<i64>().is_ok())
        .map(String::from)
        .unwrap_or(number)
}

/// `amount` without its sign of a currency or of percent, and that sign: `-$5` is `-5` and `$`.
pub fn split_unit(amount: &str) -> (Cow<'_, str>, Option<char>) {
    const UNITS: [char; 11] = ['%', '$', '€', '£', '¥', '￥', '₹', '₩', '₽', '₺', '₴'];
    let has_digit = |text: &str| text.contains(char::is_numeric);
    match amount.split_once(UNITS) {
        Some((before, after)) if has_digit(before) != has_digit(after) => {
            let unit = amount[before.len()..].chars().next();
            ([before.trim(), after.trim()].concat().into(), unit)
        }
        _ => (amount.into(), None),
    }
}

/// The number that `text` is, if it is written back letter for letter and any program can hold it.
pub fn exact_number(text: &str) -> Option<Value> {
    const MAX_DIGITS: usize = 15;
    let number: serde_json::Number = text.parse().ok()?;
    let is_exact = number.to_string() == text && (number.is_f64() || text.len() <= MAX_DIGITS);
    is_exact.then(|| number.into())
}

/// Databases and APIs wrap a value to say its type: MongoDB, DynamoDB and WordPress.
const WRAPPERS: [&str; 11] = [
    "$oid",
    "$date",
    "$uuid",
    "$numberLong",
    "$numberInt",
    "$numberDouble",
    "$numberDecimal",
    "S",
    "N",
    "BOOL",
    "rendered",
];

/// Where an object that stands for a person has the name.
const PERSON_NAMES: [&str; 4] = ["name", "display_name", "username", "login"];

pub fn unwrapped(value: &Value) -> &Value {
    let inner = |fields: &'_ serde_json::Map<_, _>| {
        WRAPPERS
            .into_iter()
            .find(|&key| fields.contains_key(key) && (fields.len() == 1 || key == "rendered"))
    };
    value.as_object().and_then(inner).map_or(value, |key| unwrapped(&value[key]))
}

/// `field` names the value in an error.
pub fn scalar(field: &str, value: &Value) -> Result<Option<String>> {
    Ok(match unwrapped(value) {
        Value::Null => None,
        Value::String(text) => Some(text.trim()).filter(|text| !text.is_empty()).map(String::from),
        Value::Bool(truth) => Some(truth.to_string()),
        Value::Number(number) => Some(without_decimal_point(number.to_string())),
        Value::Object(fields) if !fields.is_empty() => {
            let keys: Vec<_> = fields
                .keys()
                .take(8)
                .map(|key| format!("{:?}", format!("{field}.{key}")))
                .collect();
            return Err(Error::data(format!("the field {field:?} holds an object, not one value"))
                .with_hint(format!("name a field within it: {}", keys.join(", "))));
        }
        Value::Array(_) | Value::Object(_) => {
            return Err(Error::data(format!(
                "the field {field:?} holds a list or an object, not one value"
            ))
            .with_hint("name another field with `text_field`, `label_field` or `id_field`"));
        }
    })
}

/// The items of a label that is a list, or the label alone.
pub fn split_list(cell: &str) -> Vec<String> {
    list(&cell.into(), false)
}

/// An array, or a cell that holds one: JSON, Python's `['a', 'b']`, or `a, b`.
pub fn list(value: &Value, spaces_separate: bool) -> Vec<String> {
    match value {
        Value::Array(items) => items
            .iter()
            .filter_map(|item| scalar("", item.get("name").unwrap_or(item)).ok()?)
            .collect(),
        Value::String(cell) => {
            if let Some(array) = array_in(cell) {
                return list(&array, spaces_separate);
            }
            let is_listed = cell.contains([',', ';', '|']) || cell.starts_with('[');
            let separators: &[char] =
                if is_listed || !spaces_separate { &[',', ';', '|'] } else { &[' '] };
            let items =
                cell.split(separators).map(|item| item.trim_matches(['[', ']', '\'', '"', ' ']));
            items.filter(|item| !item.is_empty()).map(String::from).collect()
        }
        _ => Vec::new(),
    }
}

/// A list of people, one person as an object, or a cell that names any number of them.
pub fn authors(value: &Value) -> Vec<String> {
    let value = unwrapped(value);
    let name = PERSON_NAMES.iter().find_map(|key| value.get(key).filter(|name| name.is_string()));
    match (name, value) {
        (None, Value::Array(people)) => {
            let name = |person: &Value| match person {
                Value::Object(_) => authors(person).pop(),
                _ => scalar("", person).ok()?,
            };
            people.iter().filter_map(name).collect()
        }
        (None, Value::String(cell)) => match array_in(cell) {
            Some(array) => authors(&array),
            None if cell.starts_with('[') && cell.contains(',') => list(value, false),
            None => split_authors(cell),
        },
        _ => scalar("", name.unwrap_or(value)).ok().flatten().into_iter().collect(),
    }
}

/// The array that a cell holds as JSON, or as Python prints a list of strings.
fn array_in(cell: &str) -> Option<Value> {
    let mut rest = cell.trim().strip_prefix('[')?.strip_suffix(']')?.trim();
    if let Ok(array) = serde_json::from_str(cell) {
        return Some(array);
    }
    let mut items = Vec::new();
    while !rest.is_empty() {
        let quote = rest.chars().next().filter(|first| ['\'', '"'].contains(first))?;
        let (item, after) = rest[1..].split_once(quote)?;
        items.push(item.into());
        // NumPy prints its arrays without commas.
        rest = after.trim_start_matches([',', ' ', '\n']);
    }
    Some(Value::Array(items))
}

/// The parts of a list become lines.
pub fn text(field: &str, value: &Value) -> Result<String> {
    match unwrapped(value) {
        Value::String(text) => Ok(text.clone()),
        // Chat exports mix plain parts with those that say their style.
        Value::Array(parts) if parts.iter().all(|part| text_of_part(part).is_some()) => {
            Ok(parts.iter().filter_map(text_of_part).collect::<Vec<_>>().join("\n"))
        }
        value => Ok(scalar(field, value)?.unwrap_or_default()),
    }
}

fn text_of_part(part: &Value) -> Option<&str> {
    part.get("text").unwrap_or(part).as_str()
}
