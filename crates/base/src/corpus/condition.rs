//! A test of one field, such as `year>=2020` or `path~*.md`.

use std::cmp::Ordering;
use std::time::SystemTime;

use regex::{Regex, RegexBuilder};
use serde_json::Value;

use super::meta::folded;
use super::values::split_unit;
use super::{Date, Field, Metadata, ParsedDate};
use crate::error::{Error, Result};
use crate::files::cell_of;

/// A longer sign stands before the one that it starts with.
const OPERATORS: [(&str, Operator); 8] = [
    ("!=", Operator::NotEqual),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("==", Operator::Equal),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("~", Operator::Matches),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Operator {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Matches,
}

#[derive(Debug, Clone)]
pub struct Condition {
    pub field: Field,
    operator: Operator,
    /// The value in lower case. The next three are the same value in other forms.
    text: String,
    number: Option<f64>,
    period: Option<Date>,
    glob: Option<Regex>,
}

impl PartialEq for Condition {
    fn eq(&self, other: &Self) -> bool {
        (&self.field, self.operator, &self.text, &self.period)
            == (&other.field, other.operator, &other.text, &other.period)
    }
}

impl Condition {
    /// Reads `FIELD=VALUE`, or the same with `!=`, `<`, `<=`, `>`, `>=` or `~`.
    pub fn parse(typed: &str) -> Result<Self> {
        let operator_at = |(at, _): (usize, char)| {
            let (sign, operator) =
                OPERATORS.iter().find(|(sign, _)| typed[at..].starts_with(sign))?;
            Some((&typed[..at], *operator, &typed[at + sign.len()..]))
        };
        match typed.char_indices().find_map(operator_at) {
            Some((name, operator, value)) if !name.trim().is_empty() => {
                Self::new(Field::new(unquoted(name)), operator, unquoted(value))
            }
            _ => Err(Error::usage(format!(
                "{typed:?} is no condition: write FIELD=VALUE, or the same with !=, <, <=, >, >= or ~"
            ))),
        }
    }

    /// Documents of this date or later.
    pub fn since(date: &str) -> Result<Self> {
        Self::new(Field::new("date"), Operator::AtLeast, date.trim())
    }

    /// Documents of this date or earlier.
    pub fn until(date: &str) -> Result<Self> {
        Self::new(Field::new("date"), Operator::AtMost, date.trim())
    }

    fn new(field: Field, operator: Operator, value: &str) -> Result<Self> {
        let number = parse_number(&split_unit(value).0);
        let period =
            ParsedDate::new(value).resolve(None).or_else(|| Date::ago(value, SystemTime::now()));
        // Beside a date, four digits are a year and eight are a day.
        let period = period.or_else(|| {
            Date::from_number(value).filter(|date| date.as_str().len() <= 10 && value.len() != 5)
        });
        let is_order = !matches!(operator, Operator::Equal | Operator::NotEqual);
        let needs_type = operator != Operator::Matches && (is_order || !value.is_empty());
        let expected = match field.name() {
            "date" if needs_type && period.is_none() => {
                Some("a date such as 2024, 2024-03 or 2024-03-05, or an age such as 7d")
            }
            "rating" | "year" if needs_type && is_order && number.is_none() => Some("a number"),
            _ if is_order && value.is_empty() => Some("a value"),
            _ => None,
        };
        if let Some(expected) = expected {
            let name = field.name();
            return Err(Error::usage(format!(
                "{name} is compared with {expected}, not with {value:?}"
            )));
        }
        let text = folded(value);
        let glob = (operator == Operator::Matches).then(|| glob_pattern(&text)).transpose()?;
        Ok(Self { field, operator, text, number, period, glob })
    }

    /// A list passes if one of its items does, and `!=` if none is equal. An empty field is equal
    /// only to an empty value.
    pub fn accepts(&self, id: &str, metadata: &Metadata) -> bool {
        let values = self.field.values(id, metadata);
        let has = |is_wanted: fn(Ordering) -> bool| {
            values.iter().any(|value| self.compare(value).is_some_and(is_wanted))
        };
        let is_equal =
            || if self.text.is_empty() { values.is_empty() } else { has(Ordering::is_eq) };
        match (self.operator, &self.glob) {
            (_, Some(glob)) => {
                values.into_iter().any(|value| glob.is_match(&folded(&cell_of(value))))
            }
            (Operator::Less, _) => has(Ordering::is_lt),
            (Operator::AtMost, _) => has(Ordering::is_le),
            (Operator::Greater, _) => has(Ordering::is_gt),
            (Operator::AtLeast, _) => has(Ordering::is_ge),
            (Operator::NotEqual, _) => !is_equal(),
            _ => is_equal(),
        }
    }

    /// How a document's `value` stands to ours, or `None` if they are not of one type.
    fn compare(&self, value: &Value) -> Option<Ordering> {
        let text = match value {
            // A float cannot hold every long whole number.
            Value::Number(own) => match (own.as_i128(), self.text.parse::<i128>()) {
                (Some(own), Ok(wanted)) => return Some(own.cmp(&wanted)),
                _ => return own.as_f64()?.partial_cmp(&self.number?),
            },
            Value::String(text) => text,
            other => return Some(folded(&other.to_string()).cmp(&self.text)),
        };
        let is_date = self.field.name() == "date";
        let date = if is_date { Some(Date(text.as_str().into())) } else { Date::from_iso(text) };
        if let Some(date) = date {
            // `month=3` means March of any year.
            if self.field.name() == "month" && self.period.is_none() {
                return parse_number(text.get(5..7)?)?.partial_cmp(&self.number?);
            }
            return Some(date.cmp_to_period(self.period.as_ref()?));
        }
        // Text is equal only letter by letter, so that the code 007 is not 7.
        let is_order = !matches!(self.operator, Operator::Equal | Operator::NotEqual);
        match (self.number, &self.period) {
            (Some(wanted), _) if is_order => parse_number(text)?.partial_cmp(&wanted),
            // A date that could not be read is neither before nor after another.
            (_, Some(_)) if is_order => None,
            _ => Some(folded(text.trim()).cmp(&self.text)),
        }
    }
}

fn parse_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn unquoted(text: &str) -> &str {
    let text = text.trim();
    let within = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    ['"', '\''].into_iter().find_map(within).unwrap_or(text)
}

/// `*` is any text, `?` one character, and `[a-c]` or `[!a-c]` one of a set.
fn glob_pattern(glob: &str) -> Result<Regex> {
    let mut pattern = String::from(r"\A");
    let mut rest = glob;
    while let Some(first) = rest.chars().next() {
        // As in a shell, `**/` may stand for no folder at all.
        if let Some(after) = rest.strip_prefix("**/") {
            pattern += "(?:.*/)?";
            rest = after;
            continue;
        }
        rest = &rest[first.len_utf8()..];
        match (first, rest.split_once(']')) {
            ('*', _) => pattern += ".*",
            ('?', _) => pattern += ".",
            ('[', Some((set, after))) if !set.is_empty() => {
                let (not, set) = set.strip_prefix('!').map_or(("", set), |set| ("^", set));
                pattern += &format!("[{not}{}]", regex::escape(set).replace(r"\-", "-"));
                rest = after;
            }
            _ => pattern += &regex::escape(first.encode_utf8(&mut [0; 4])),
        }
    }
    let built = RegexBuilder::new(&(pattern + r"\z")).dot_matches_new_line(true).build();
    built.map_err(|_| Error::usage(format!("{glob:?} is not a pattern such as *.md or [a-c]?")))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn numbers_dates_and_text_are_each_compared_in_their_own_way() {
        let meta = json!({
            "size": 9, "zip": "00501", "big": 9_007_199_254_740_993_u64, "is_new": true, "none": null,
            "seen": "2023-12-31T23:00:00", "path": "Notes/März.md", "vague": "03/04/2024",
        });
        let metadata = Metadata {
            label: Some("Bug".into()),
            tags: vec!["ui".into(), "slow".into()],
            date: Date::from_iso("2024-03-05"),
            meta: serde_json::from_value(meta).unwrap(),
            ..Metadata::default()
        };
        let passing = "size<10|size = 9.0|size!=8|zip=00501|zip<600|big=9007199254740993|is_new=TRUE|\
            none=|none!=x|label=bug|label=='BUG'|label>a|tag=slow|tags!=fast|id=7|date=2024-03|date<=2024|\
            date>2024-03-04|date=20240305|year>=2024|month=3|month=2024-03|seen<2024|seen>=31.12.2023|\
            path~notes/*|path~*M?RZ.[k-n]d|path~**/notes/*|title=|date!=";
        let failing = "size>10|size=x|zip=501|big=9007199254740992|none<1|none!=|label!=BUG|tag!=ui|\
            date<2024-03|date>2024|month=4|seen=2024|path~*.txt|path~notes|path~[!n]*|rating>0|vague<2025-01";
        for (conditions, expected) in [(passing, true), (failing, false)] {
            for typed in conditions.split('|') {
                assert_eq!(
                    Condition::parse(typed).unwrap().accepts("7", &metadata),
                    expected,
                    "{typed}"
                );
            }
        }
    }

    #[test]
    fn what_can_match_nothing_is_refused() {
        for typed in
            ["year", "=5", "date>soon", "date=03/04/2024", "rating>good", "size<", "a~[z-a]"]
        {
            assert!(Condition::parse(typed).is_err(), "{typed}");
        }
    }
}
