//! Gives the cells of a table's other columns their types, and a row its date.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use scp_base::context::Context;
use scp_base::corpus::values::{exact_number, split_unit, unwrapped};
use scp_base::corpus::{Date, DateOrder, ParsedDate, SkippedFiles};
use scp_base::inform;
use scp_base::message::Notice;
use serde_json::Value;

use super::dates::{ORDER_HINT, date_text, is_ambiguous};
use super::numbers::{DecimalMark, Number, is_code, is_missing, parse_number};
use super::unread::Unread;

/// A wide table could have a warning for each column.
const MAX_WARNINGS: usize = 5;

#[derive(Debug, Clone, Copy)]
pub enum ColumnType {
    /// With `doubts_point` and no `mark`, `1.500` is as unclear as `1,500` is.
    Number {
        mark: Option<DecimalMark>,
        doubts_point: bool,
        /// The sign of a currency or of percent that its cells may have.
        unit: Option<char>,
    },
    Date(Option<DateOrder>),
    Boolean,
}

/// Why a cell is left as the text that it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trouble {
    AmbiguousDate,
    NoDate,
    AmbiguousNumber,
    NoNumber,
}

pub struct ColumnTypes {
    /// A column that is not here keeps its values as they are.
    types: HashMap<String, ColumnType>,
    /// The column with the documents' dates, and its order.
    date: Option<(String, Option<DateOrder>)>,
    /// Whether another column might as well have had them.
    has_rival: bool,
    unread: Mutex<BTreeMap<(Trouble, String), Unread>>,
}

impl ColumnTypes {
    pub fn new(
        types: HashMap<String, ColumnType>,
        date: Option<(String, Option<DateOrder>)>,
        has_rival: bool,
    ) -> Self {
        Self { types, date, has_rival, unread: Mutex::default() }
    }

    pub fn date_column(&self) -> Option<&str> {
        self.date.as_ref().map(|(name, _)| &**name)
    }

    /// Reads a cell of the [`ColumnTypes::date_column`].
    pub fn date(&self, value: &Value) -> Option<Date> {
        let (name, order) = self.date.as_ref()?;
        let text = date_text(value).filter(|text| !is_missing(text))?;
        let date = Date::parse(&text, *order);
        if date.is_none() {
            self.note(date_trouble(&text, *order), name, &text);
        }
        date
    }

    /// `value` in the type of its column. A cell that does not fit stays text.
    pub fn typed(&self, name: &str, value: Value) -> Value {
        let (Some(&column_type), Value::String(text)) = (self.types.get(name), unwrapped(&value))
        else {
            return if value.as_str() == Some("") { Value::Null } else { value };
        };
        let typed = match column_type {
            _ if is_missing(text) => Ok(Value::Null),
            ColumnType::Number { mark, doubts_point, unit } => match unit.map(|_| split_unit(text))
            {
                Some((amount, own)) if own == unit => number(&amount, mark, doubts_point),
                _ => number(text, mark, doubts_point),
            },
            ColumnType::Boolean => Ok(parse_truth(text).map_or_else(|| value.clone(), Value::from)),
            ColumnType::Date(order) => {
                let date = ParsedDate::new(text).resolve(order);
                date.map(|date| date.as_str().into()).ok_or_else(|| date_trouble(text, order))
            }
        };
        match typed {
            Ok(typed) => typed,
            Err(trouble) => {
                // The dates' own column has had its say.
                if !self.date_column().is_some_and(|own| own.eq_ignore_ascii_case(name)) {
                    self.note(trouble, name, text);
                }
                value
            }
        }
    }

    fn note(&self, trouble: Trouble, column: &str, cell: &str) {
        self.unread.lock().unwrap().entry((trouble, column.into())).or_default().add(cell);
    }

    /// Says what was guessed and what could not be read, once all rows are. The latter goes into
    /// `notes`, which an index keeps.
    pub fn report(&self, table: &str, notes: &SkippedFiles, context: &Context) {
        if let Some(column) = self.date_column()
            && self.has_rival
        {
            inform!(context, "{table}: the dates are those of {column:?}"; "`date_field` names another field");
        }
        let unread = self.unread.lock().unwrap();
        for ((trouble, column), Unread { count, example }) in unread.iter().take(MAX_WARNINGS) {
            let cause = match trouble {
                Trouble::AmbiguousDate => "the day and the month could be either way round",
                Trouble::NoDate => "there is no date",
                Trouble::AmbiguousNumber => {
                    "the sign between the digits may mark thousands or decimals"
                }
                Trouble::NoNumber => "there is no number",
            };
            let is_date = self.date_column() == Some(column);
            let outcome = if is_date { "those rows have no date" } else { "they are kept as text" };
            let mut notice = Notice::new(format!(
                "{table}: in {count} value(s) of {column:?}, such as {example:?}, {cause}; {outcome}"
            ));
            if *trouble == Trouble::AmbiguousDate {
                notice = notice.or_hint(ORDER_HINT);
            }
            notes.add_note(notice);
        }
        if unread.len() > MAX_WARNINGS {
            notes.add_note(
                format!("{table}: more columns have values that are kept as text").into(),
            );
        }
    }
}

fn date_trouble(text: &str, order: Option<DateOrder>) -> Trouble {
    if is_ambiguous(text, order) { Trouble::AmbiguousDate } else { Trouble::NoDate }
}

fn number(text: &str, mark: Option<DecimalMark>, doubts_point: bool) -> Result<Value, Trouble> {
    let is_doubtful = mark.is_none() && doubts_point;
    if mark != Some(DecimalMark::Comma)
        && !is_doubtful
        && let Some(plain) = exact_number(text)
    {
        return Ok(plain);
    }
    match parse_number(text, mark) {
        Number::Missing => Ok(Value::Null),
        Number::Invalid => Err(Trouble::NoNumber),
        Number::Value(_) if is_code(text) => Ok(text.into()),
        Number::Ambiguous => Err(Trouble::AmbiguousNumber),
        Number::Value(_) if is_doubtful && DecimalMark::is_needed_by(text) => {
            Err(Trouble::AmbiguousNumber)
        }
        Number::Value(value) => Ok(crate::formats::number(value)),
    }
}

pub fn parse_truth(text: &str) -> Option<bool> {
    text.trim().to_ascii_lowercase().parse().ok()
}
