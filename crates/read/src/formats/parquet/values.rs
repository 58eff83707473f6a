//! The values of a Parquet file as JSON values.

use parquet::record::{Field, Row};
use scp_base::files::cell_of;
use serde_json::Value;

use super::schema::Meaning;
use crate::formats::rows::value_of_bytes;
use crate::formats::times::{self, DAY, SECOND};

/// The Julian day of 1 January 1970.
const JULIAN_1970: i128 = 2_440_588;
const MILLISECOND: i128 = SECOND / 1000;

/// The names and values of a row or a group.
pub fn columns(row: Row, meaning: &Meaning) -> impl Iterator<Item = (String, Value)> {
    let fields = row.into_columns().into_iter().enumerate();
    fields.map(|(index, (name, field))| (name, value(field, meaning.field(index))))
}

fn value(field: Field, meaning: &Meaning) -> Value {
    match field {
        Field::Null => Value::Null,
        Field::Bool(truth) => truth.into(),
        Field::Byte(number) => integer(number.into(), meaning),
        Field::Short(number) => integer(number.into(), meaning),
        Field::Int(number) => integer(number.into(), meaning),
        Field::UByte(number) => integer(number.into(), meaning),
        Field::UShort(number) => integer(number.into(), meaning),
        Field::UInt(number) => integer(number.into(), meaning),
        Field::Long(number) | Field::TimestampMillis(number) | Field::TimestampMicros(number) => {
            integer(number, meaning)
        }
        Field::ULong(number) => {
            i64::try_from(number).map_or(number.into(), |number| integer(number, meaning))
        }
        // NaN and the infinities become missing values, as they do in JSON.
        Field::Float16(number) => short_float(number.to_f32()),
        Field::Float(number) => short_float(number),
        Field::Double(number) => number.into(),
        // A string keeps all the digits. The crate ends a whole number with a point.
        decimal @ Field::Decimal(_) => decimal.to_string().trim_end_matches('.').into(),
        Field::Date(days) => infinity(days.into(), i32::MAX.into())
            .unwrap_or_else(|| times::date(days.into()))
            .into(),
        Field::TimeMillis(time) => times::clock(i128::from(time) * MILLISECOND).into(),
        Field::TimeMicros(time) => times::clock(i128::from(time) * 1000).into(),
        Field::Str(text) => text.into(),
        Field::Bytes(bytes) => binary(bytes.data(), meaning),
        Field::Group(row) => columns(row, meaning).collect(),
        Field::ListInternal(list) => match (meaning, list.elements()) {
            (Meaning::TwoLevelList(item), [inner @ Field::ListInternal(_)]) => {
                value(inner.clone(), item)
            }
            (_, items) => items.iter().map(|item| value(item.clone(), meaning)).collect(),
        },
        Field::MapInternal(map) => {
            let entry = |(key, field)| {
                (cell_of(value(key, meaning.field(0))), value(field, meaning.field(1)))
            };
            map.entries().iter().cloned().map(entry).collect()
        }
    }
}

fn integer(number: i64, meaning: &Meaning) -> Value {
    match meaning {
        // This is how pandas writes a missing time.
        Meaning::Timestamp { .. } if number == i64::MIN => Value::Null,
        Meaning::Timestamp { unit, is_utc } => {
            let zone = if *is_utc { "+00:00" } else { "" };
            let finite = || times::timestamp(i128::from(number) * unit) + zone;
            infinity(number, i64::MAX).unwrap_or_else(finite).into()
        }
        Meaning::Time { unit } => times::clock(i128::from(number) * unit).into(),
        // A row without a class has the number -1.
        Meaning::Class(names) => usize::try_from(number)
            .map_or(Value::Null, |index| names.get(index).cloned().unwrap_or(number.into())),
        _ => number.into(),
    }
}

/// DuckDB and PostgreSQL write an open end as the largest number, and an open start as its negative.
fn infinity(number: i64, largest: i64) -> Option<String> {
    let sign = if number < 0 { "-" } else { "" };
    (number.saturating_abs() >= largest).then(|| format!("{sign}infinity"))
}

/// Goes by way of the digits, since a plain cast turns 0.1 into 0.10000000149011612.
fn short_float(number: f32) -> Value {
    number.to_string().parse::<f64>().map_or(Value::Null, Value::from)
}

fn binary(bytes: &[u8], meaning: &Meaning) -> Value {
    match (meaning, bytes.as_chunks::<4>()) {
        (Meaning::Uuid, ([_, _, _, _], [])) => {
            let mut digits: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
            for at in [20, 16, 12, 8] {
                digits.insert(at, '-');
            }
            digits.into()
        }
        (Meaning::Int96, (&[low, high, day], [])) => {
            let time =
                i128::from(i32::from_le_bytes(high)) << 32 | i128::from(u32::from_le_bytes(low));
            let days = i128::from(i32::from_le_bytes(day)) - JULIAN_1970;
            times::timestamp(days * DAY + time).into()
        }
        (Meaning::Interval, (&[months, days, milliseconds], [])) => {
            let [months, days, milliseconds] =
                [months, days, milliseconds].map(|part| i128::from(u32::from_le_bytes(part)));
            let clock = times::clock(days * DAY + milliseconds * MILLISECOND);
            match months {
                0 => clock.into(),
                1 => format!("1 month {clock}").into(),
                _ => format!("{months} months {clock}").into(),
            }
        }
        _ => value_of_bytes(bytes),
    }
}
