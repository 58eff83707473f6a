//! Learns from a table's first rows what type each column has, and how it writes its values.

use std::collections::HashMap;

use scp_base::corpus::values::split_unit;
use scp_base::corpus::{Date, DateOrder, ParsedDate};
use serde_json::Value;

use super::FieldNames;
use super::columns::{ColumnType, ColumnTypes, parse_truth};
use super::dates::{DateName, date_text, names_a_day};
use super::numbers::{DecimalMark, Number, is_code, is_missing, parse_number};

/// The types are taken from so many rows, or from as many as have so many bytes.
const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 1 << 20;
/// A table that is sorted by date may not show its order of day and month for a long time. Rows
/// are held in memory until it does, up to this many bytes.
const LOOKAHEAD_BYTES: usize = 128 << 20;
/// No number or date is longer.
const MAX_CELL_BYTES: usize = 80;

pub struct ColumnSample<'a> {
    wanted: &'a FieldNames,
    /// `None` if the table's values have types of their own.
    delimiter: Option<u8>,
    columns: Vec<Evidence>,
    positions: HashMap<String, usize>,
    rows: usize,
    bytes: usize,
}

/// How many of a column's cells are of each kind.
struct Evidence {
    name: String,
    rank: DateName,
    /// The least number of digits that a number needs to count as a date here.
    date_digits: usize,
    filled: usize,
    truths: usize,
    numbers: usize,
    /// Whether a number has digits that only text can keep.
    has_code: bool,
    dates: usize,
    /// How many of the dates are written as numbers, and how many have a day.
    numeric_dates: usize,
    days: usize,
    marks: Vote<DecimalMark>,
    orders: Vote<DateOrder>,
    units: Vote<char>,
}

/// Cells that can be read in only one way show how their column is written.
struct Vote<T> {
    choices: Vec<T>,
    /// Whether some cell can be read in either way.
    is_needed: bool,
}

impl<T: Copy + PartialEq> Vote<T> {
    fn new() -> Self {
        Self { choices: Vec::new(), is_needed: false }
    }

    fn cast(&mut self, choice: T) {
        if !self.choices.contains(&choice) {
            self.choices.push(choice);
        }
    }

    fn is_open(&self) -> bool {
        self.is_needed && self.choices.is_empty()
    }

    /// `None` unless the cells agree. If they say nothing, `others` decides.
    fn winner(&self, others: &Self) -> Option<T> {
        match (&self.choices[..], &others.choices[..]) {
            (&[only], _) | ([], &[only]) => Some(only),
            _ => None,
        }
    }
}

impl<'a> ColumnSample<'a> {
    pub fn new(wanted: &'a FieldNames, delimiter: Option<u8>) -> Self {
        Self {
            wanted,
            delimiter,
            columns: Vec::new(),
            positions: HashMap::new(),
            rows: 0,
            bytes: 0,
        }
    }

    /// Counts a row that takes so many `bytes` in memory. Its cells follow.
    pub fn start_row(&mut self, bytes: usize) {
        self.rows += 1;
        self.bytes += bytes;
    }

    pub fn add(&mut self, name: &str, value: &Value) {
        let has_types = self.has_types();
        let text = date_text(value);
        if text.is_none() && !value.is_null() {
            return;
        }
        if !self.positions.contains_key(name) {
            self.positions.insert(name.into(), self.columns.len());
            self.columns.push(Evidence::new(name, self.wanted));
        }
        let column = &mut self.columns[self.positions[name]];
        if let Some(text) = text.filter(|text| !is_missing(text))
            && (!has_types || column.is_open(self.wanted))
        {
            column.add(&text, self.delimiter.is_some());
        }
    }

    fn has_types(&self) -> bool {
        self.rows > SAMPLE_ROWS || self.rows > 1 && self.bytes > SAMPLE_BYTES
    }

    /// Whether more rows would tell nothing that is worth their memory.
    pub fn is_complete(&self) -> bool {
        let is_open = self.columns.iter().any(|column| column.is_open(self.wanted));
        self.columns.is_empty() && self.rows > 0
            || self.has_types() && (!is_open || self.bytes > LOOKAHEAD_BYTES)
    }

    pub fn finish(self) -> ColumnTypes {
        // One program wrote all columns, so they settle each other.
        let mut marks = Vote::new();
        let mut orders = Vote::new();
        for column in &self.columns {
            if column.has_dates() {
                column.orders.choices.iter().for_each(|&order| orders.cast(order));
            } else if column.has_numbers() {
                column.marks.choices.iter().for_each(|&mark| marks.cast(mark));
            }
        }
        let order_of = |column: &Evidence| self.wanted.date_order.or(column.orders.winner(&orders));
        let mut types = HashMap::new();
        for column in &self.columns {
            let column_type = if column.has_dates() && column.numeric_dates < column.dates {
                ColumnType::Date(order_of(column))
            } else if column.has_numbers() {
                // Where a semicolon parts the cells, a point may well mark thousands.
                ColumnType::Number {
                    mark: column.marks.winner(&marks),
                    doubts_point: self.delimiter == Some(b';'),
                    unit: column.units.choices.first().copied(),
                }
            } else if column.truths == column.filled.max(1) {
                ColumnType::Boolean
            } else {
                continue;
            };
            types.insert(column.name.clone(), column_type);
        }
        let may_be_date = |column: &&Evidence| match column.rank {
            DateName::Certain => true,
            DateName::Unrelated => column.has_dates() && column.days == column.dates,
            _ => column.has_dates(),
        };
        let mut candidates: Vec<_> = self.columns.iter().filter(may_be_date).collect();
        candidates.sort_by_key(|column| column.rank);
        if let Some(named) = &self.wanted.date {
            let order = candidates
                .first()
                .filter(|column| column.rank == DateName::Certain)
                .and_then(|column| order_of(column));
            return ColumnTypes::new(
                types,
                Some((named.clone(), self.wanted.date_order.or(order))),
                false,
            );
        }
        let has_rival = matches!(&candidates[..], [first, second, ..] if first.rank != DateName::Certain && second.rank != DateName::Year);
        let date = candidates.first().map(|column| (column.name.clone(), order_of(column)));
        // The first rows may all lack their date.
        ColumnTypes::new(types, date.or(Some(("date".into(), self.wanted.date_order))), has_rival)
    }
}

impl Evidence {
    fn new(name: &str, wanted: &FieldNames) -> Self {
        let rank = match (&wanted.date, DateName::new(name)) {
            (Some(named), _) if named.trim().eq_ignore_ascii_case(name.trim()) => DateName::Certain,
            (Some(_), DateName::Certain) => DateName::Usual,
            (_, rank) => rank,
        };
        let date_digits = match rank {
            DateName::Unrelated => usize::MAX,
            DateName::Certain => 0,
            _ if names_a_day(name) => 0,
            _ => 8,
        };
        Self {
            name: name.into(),
            rank,
            date_digits,
            filled: 0,
            truths: 0,
            numbers: 0,
            has_code: false,
            dates: 0,
            numeric_dates: 0,
            days: 0,
            marks: Vote::new(),
            orders: Vote::new(),
            units: Vote::new(),
        }
    }

    /// Only where a table `is_text` are its numbers and truth values written as text.
    fn add(&mut self, text: &str, is_text: bool) {
        self.filled += 1;
        if text.len() > MAX_CELL_BYTES {
            return;
        }
        self.add_date(text);
        if !is_text {
            return;
        }
        self.truths += usize::from(parse_truth(text).is_some());
        let (amount, unit) = split_unit(text);
        if parse_number(&amount, None) != Number::Invalid {
            self.numbers += 1;
            self.has_code |= is_code(&amount);
            self.marks.is_needed |= DecimalMark::is_needed_by(&amount);
            DecimalMark::shown_by(&amount).into_iter().for_each(|mark| self.marks.cast(mark));
            unit.into_iter().for_each(|unit| self.units.cast(unit));
        }
    }

    fn add_date(&mut self, text: &str) {
        if Date::from_number(text).is_some()
            && text.find('.').unwrap_or(text.len()) >= self.date_digits
        {
            self.dates += 1;
            self.numeric_dates += 1;
            return;
        }
        // A version such as 1.2.24 is a date only under the name of one.
        let is_version = || text.contains('.') && text.split('.').all(|part| part.len() <= 2);
        if self.rank == DateName::Unrelated && is_version() {
            return;
        }
        let date = match ParsedDate::new(text) {
            ParsedDate::Invalid => return,
            ParsedDate::Certain(date) => date,
            ParsedDate::InOrder(date, order) => {
                self.orders.cast(order);
                date
            }
            ParsedDate::Either { day_first, .. } => {
                self.orders.is_needed = true;
                day_first
            }
        };
        self.dates += 1;
        self.days += usize::from(date.as_str().len() >= "2024-03-05".len());
    }

    fn has_dates(&self) -> bool {
        if self.rank == DateName::Unrelated {
            self.is_nearly_all(self.dates)
        } else {
            2 * self.dates > self.filled
        }
    }

    /// Amounts in two currencies cannot be compared.
    fn has_numbers(&self) -> bool {
        !self.has_code && self.units.choices.len() <= 1 && self.is_nearly_all(self.numbers)
    }

    /// A few slips, such as "unknown", do not make a column text.
    fn is_nearly_all(&self, count: usize) -> bool {
        count > 0 && 4 * count >= 3 * self.filled
    }

    fn is_open(&self, wanted: &FieldNames) -> bool {
        self.has_dates() && self.orders.is_open() && wanted.date_order.is_none()
            || self.has_numbers() && self.marks.is_open()
    }
}
