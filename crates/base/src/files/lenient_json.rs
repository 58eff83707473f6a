//! JSON as Python, JavaScript and MongoDB's shell write it, which goes beyond the standard.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde_json::{Deserializer, Value};

use super::json_ends;

/// From here on a whole number may not fit 64 bits, and would lose digits.
const LONG_NUMBER: f64 = 9e18;

/// The value at the start of `text`, and its length. `None` if there is only white space.
pub fn first_value(text: &str) -> Option<serde_json::Result<(Value, usize)>> {
    let mut values = Deserializer::from_str(text).into_iter::<Value>();
    let strict = values.next()?.map(|value| (value, values.byte_offset()));
    if strict.as_ref().is_ok_and(|(value, _)| !has_long_number(value)) {
        return Some(strict);
    }
    let length =
        if text.starts_with(['{', '[']) { json_ends(text).next() } else { scalar_length(text) };
    let Some(length) = length else { return Some(strict) };
    // No line is added or removed, so an error still names the right one.
    Some(serde_json::from_str(&standardize(&text[..length])).map(|value| (value, length)))
}

fn has_long_number(record: &Value) -> bool {
    let is_long = |value: &Value| {
        value.is_f64() && value.as_f64().is_some_and(|number| number.abs() > LONG_NUMBER)
    };
    record.as_object().is_some_and(|fields| fields.values().any(is_long))
}

/// A string, a value that is not a number, a long number, or a constructor around a value.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?x)
        (?<string> "(?:[^"\\\n]|\\.)*" )
      | (?<missing> -?Infinity | NaN | undefined )
      | (?:new\x20)?[A-Z][A-Za-z0-9]{0,15}\( (?<inner> "[^"\\\n]*" | -?[0-9.]+ ) \)
      | (?<number> -?[0-9][0-9.eE+-]* )"#;
    Regex::new(pattern).unwrap()
});

fn scalar_length(text: &str) -> Option<usize> {
    TOKEN.find(text).filter(|token| token.start() == 0).map(|token| token.end())
}

fn standardize(json: &str) -> String {
    let replace = |token: &Captures<'_>| {
        if let Some(string) = token.name("string") {
            return standardize_string(string.as_str());
        }
        if let Some(number) = token.name("number").map(|number| number.as_str()) {
            let is_whole = !number.contains(['.', 'e', 'E']);
            let is_long =
                is_whole && number.parse::<i64>().is_err() && number.parse::<u64>().is_err();
            return if is_long { format!("\"{number}\"") } else { number.to_owned() };
        }
        token.name("inner").map_or("null", |inner| inner.as_str()).to_owned()
    };
    TOKEN.replace_all(json, replace).into_owned()
}

/// Replaces half of a surrogate pair, as is left when an emoji is cut in two, and escapes tabs.
fn standardize_string(string: &str) -> String {
    static ESCAPE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?xi)
            \\ud[89ab][0-9a-f]{2} \\ud[c-f][0-9a-f]{2}
          | (?<half> \\ud[89a-f][0-9a-f]{2} )
          | \\.
          | (?<control> [\x00-\x1f] )";
        Regex::new(pattern).unwrap()
    });
    let replace = |found: &Captures<'_>| match (found.name("half"), found.name("control")) {
        (Some(_), _) => char::REPLACEMENT_CHARACTER.to_string(),
        (_, Some(control)) => format!("\\u{:04x}", control.as_str().as_bytes()[0]),
        _ => found[0].to_owned(),
    };
    ESCAPE.replace_all(string, replace).into_owned()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn read(text: &str) -> Value {
        first_value(text).unwrap().unwrap().0
    }

    #[test]
    fn what_is_not_a_number_is_null_but_only_outside_strings() {
        let text = r#"{"a": NaN, "b": [-Infinity, Infinity], "c": "NaN \" NaN", "d": -1.5e3}"#;
        assert_eq!(
            read(text),
            json!({"a": null, "b": [null, null], "c": "NaN \" NaN", "d": -1500.0})
        );
        assert_eq!(read("NaN, 1"), Value::Null);
    }

    #[test]
    fn half_an_emoji_is_replaced_and_a_whole_one_stays() {
        assert_eq!(
            read(r#""\ud83d\ude00 \ud83d x \ude00 \\ud83d""#),
            "😀 \u{fffd} x \u{fffd} \\ud83d"
        );
    }

    #[test]
    fn ids_keep_their_digits() {
        let text = r#"{"a": 123456789012345678901234567890, "b": 18446744073709551615}"#;
        assert_eq!(read(text), json!({"a": "123456789012345678901234567890", "b": u64::MAX}));
        assert_eq!(
            read(r#"{"a": ObjectId("5f1"), "b": NumberLong(7)}"#),
            json!({"a": "5f1", "b": 7})
        );
    }
}
