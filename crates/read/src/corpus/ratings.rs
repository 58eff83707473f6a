//! A table's ratings, and what its user should know about those that cannot be read.

use std::sync::Mutex;

use scp_base::context::Context;
use scp_base::corpus::values::unwrapped;
use scp_base::warn;
use serde_json::Value;

use super::numbers::{DecimalMark, Number, parse_number};
use super::unread::Unread;

#[derive(Debug, Default)]
pub struct Ratings {
    mark: Option<DecimalMark>,
    invalid: Mutex<Unread>,
    ambiguous: Mutex<Unread>,
}

impl Ratings {
    /// `sample` has the ratings of the first rows.
    pub fn new<'a>(sample: impl Iterator<Item = &'a Value>) -> Self {
        let cells = sample.filter_map(|value| Some(value.as_str()?.to_owned()));
        Self { mark: DecimalMark::detect(cells), ..Self::default() }
    }

    pub fn read(&self, value: &Value) -> Option<f64> {
        let value = unwrapped(value);
        let number = match value {
            Value::Null => Number::Missing,
            Value::Number(number) => return number.as_f64(),
            Value::String(cell) => parse_number(cell, self.mark),
            _ => Number::Invalid,
        };
        let mut unread = match number {
            Number::Value(rating) => return Some(rating),
            Number::Missing => return None,
            Number::Ambiguous => self.ambiguous.lock().unwrap(),
            Number::Invalid => self.invalid.lock().unwrap(),
        };
        unread.add(&value.as_str().map_or_else(|| value.to_string(), String::from));
        None
    }

    pub fn warn(&self, table: &str, context: &Context) {
        for (unread, one, many) in [
            (&self.invalid, "is not a number", "are not numbers"),
            (
                &self.ambiguous,
                "has a comma that may mark thousands or decimals",
                "have a comma that may mark thousands or decimals",
            ),
        ] {
            let Unread { count, example } = &*unread.lock().unwrap();
            match count {
                0 => {}
                1 => {
                    warn!(context, "{table}: 1 rating, {example:?}, {one}; its row has no rating");
                }
                _ => warn!(
                    context,
                    "{table}: {count} ratings, such as {example:?}, {many}; their rows have no rating"
                ),
            }
        }
    }
}
