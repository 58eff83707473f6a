//! Which field has a document's date, and the date of a file.

use scp_base::corpus::values::unwrapped;
use scp_base::corpus::{Date, DateOrder, Metadata, ParsedDate};
use scp_base::message::Notice;
use serde_json::Value;

use super::FieldNames;

pub const ORDER_HINT: &str = "`date_order=dmy` or `date_order=mdy` says which is first";

/// What programs call the time at which something was written, without spaces and underscores.
const USUAL_NAMES: &str = "datetime timestamp published publishedat pubdate publishdate datepublished \
    publicationdate created createdat createdutc creationdate datecreated createtime posted postedat \
    sent sentat time ts datum fecha дата 日付 日期 날짜";

/// How much a field's name says that it has the document's date. The earliest is the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DateName {
    /// It is `date`, or the user has named it.
    Certain,
    Usual,
    /// One of its words is of time, as in `order_date` and `updatedAt`.
    Related,
    Unrelated,
    Year,
}

impl DateName {
    /// Of a dotted path, the last step counts.
    pub fn new(name: &str) -> Self {
        let words = words(name.rsplit('.').next().unwrap_or(name));
        match &*words.concat() {
            "date" => Self::Certain,
            "year" => Self::Year,
            whole if USUAL_NAMES.split(' ').any(|usual| usual == whole) => Self::Usual,
            _ if words
                .iter()
                .any(|word| ["date", "time", "timestamp", "datum", "at"].contains(&&**word)) =>
            {
                Self::Related
            }
            _ => Self::Unrelated,
        }
    }
}

/// Whether `name` says that a short number in its field is a year or a spreadsheet's day, and not an amount.
pub fn names_a_day(name: &str) -> bool {
    words(name)
        .iter()
        .any(|word| ["date", "datum", "fecha", "year", "published"].contains(&&**word))
}

/// In lower case. A capital after a small letter starts one.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<_> = name.chars().collect();
    let runs = letters.chunk_by(|a, b| {
        a.is_alphabetic() && b.is_alphabetic() && !(a.is_lowercase() && b.is_uppercase())
    });
    let runs = runs.filter(|run| run[0].is_alphanumeric());
    runs.map(|run| run.iter().collect::<String>().to_lowercase()).collect()
}

/// The text of a cell that may be a date.
pub fn date_text(value: &Value) -> Option<String> {
    match unwrapped(value) {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// Gives a file the date of its front matter, or else the one that it has, or else `modified`.
/// If it states a date that cannot be read, it gets none, and the notice says why.
pub fn settle_file_date(
    metadata: &mut Metadata,
    wanted: &FieldNames,
    modified: Option<Date>,
) -> Option<Notice> {
    let is_guessed = wanted.date.is_none();
    if metadata.date.is_some()
        && wanted.date.as_ref().is_none_or(|name| name.eq_ignore_ascii_case("date"))
    {
        return None;
    }
    let keys = metadata.meta.0.iter().filter(|(_, value)| !value.is_null());
    let guess = keys
        .map(|(key, _)| (DateName::new(key), key))
        .min()
        .filter(|(rank, _)| *rank <= DateName::Usual);
    let key = wanted.date.clone().or_else(|| guess.map(|(_, key)| key.clone()));
    let text = key.as_ref().and_then(|key| date_text(&metadata.meta.get(key)?));
    metadata.date = text.as_ref().and_then(|text| Date::parse(text, wanted.date_order));
    let is_own_key = key.is_some_and(|key| key.eq_ignore_ascii_case("date"));
    if metadata.date.is_some() {
        metadata.meta.0.retain(|(key, _)| !(is_own_key && key.eq_ignore_ascii_case("date")));
        return None;
    }
    match text {
        Some(text) if is_ambiguous(&text, wanted.date_order) => Some(
            Notice::new(format!("in the date {text:?}, the day and the month could be either way round, so the document has no date"))
                .or_hint(ORDER_HINT),
        ),
        Some(text) if is_own_key || !is_guessed => {
            Some(Notice::new(format!("{text:?} is not a date, so the document has none")))
        }
        _ => {
            metadata.date = if is_guessed { modified } else { None };
            None
        }
    }
}

pub fn is_ambiguous(text: &str, order: Option<DateOrder>) -> bool {
    order.is_none() && matches!(ParsedDate::new(text), ParsedDate::Either { usual: None, .. })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_counts_by_its_words() {
        let names =
            ["Date", "tweet.created_at", "orderDate", "updated at", "runtime", "candidate", "YEAR"];
        assert_eq!(
            names.map(DateName::new),
            [
                DateName::Certain,
                DateName::Usual,
                DateName::Related,
                DateName::Related,
                DateName::Unrelated,
                DateName::Unrelated,
                DateName::Year
            ]
        );
    }
}
