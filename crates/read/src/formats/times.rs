//! Dates, times and durations as text, in one form for every kind of table.

use std::sync::LazyLock;

use regex::Regex;

/// All amounts are in nanoseconds.
pub const SECOND: i128 = 1_000_000_000;
pub const DAY: i128 = 86_400 * SECOND;

/// A time of day or a duration, such as `26:00:00`. A fraction is there only if it is not zero.
pub fn clock(nanoseconds: i128) -> String {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let seconds = nanoseconds.abs() / SECOND;
    let fraction = format!(".{:09}", nanoseconds.abs() % SECOND);
    let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
    format!("{sign}{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// The date that is `days` after 1 January 1970, by Howard Hinnant's `civil_from_days`.
#[cfg(feature = "tables")]
pub fn date(days: i128) -> String {
    // Years start in March here, so that a leap day is the last of its year.
    let days = days + 719_468;
    let era = days.div_euclid(146_097);
    let day_of_era = days.rem_euclid(146_097);
    let year_of_era =
        (day_of_era - day_of_era / 1460 + day_of_era / 36_524 - day_of_era / 146_096) / 365;
    let day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    let months_since_march = (5 * day_of_year + 2) / 153;
    let day = day_of_year - (153 * months_since_march + 2) / 5 + 1;
    let month = (months_since_march + 2) % 12 + 1;
    let year = era * 400 + year_of_era + i128::from(month <= 2);
    format!("{year:04}-{month:02}-{day:02}")
}

/// The date and time that is `nanoseconds` after the start of 1970.
#[cfg(feature = "tables")]
pub fn timestamp(nanoseconds: i128) -> String {
    format!("{} {}", date(nanoseconds.div_euclid(DAY)), clock(nanoseconds.rem_euclid(DAY)))
}

/// A cell's date, time or duration that is written in ISO 8601.
pub fn from_iso(text: &str) -> String {
    if let Some(nanoseconds) = duration(text) {
        return clock(nanoseconds);
    }
    let Some((date, time)) = text.split_once('T').filter(|(date, _)| !date.contains('P')) else {
        return text.to_owned();
    };
    let time = if time.contains('.') && !time.contains(['+', '-']) {
        time.trim_end_matches('0').trim_end_matches('.')
    } else {
        time
    };
    match (date, time) {
        // A spreadsheet keeps a time without a date on its day zero.
        ("" | "1899-12-30", _) => time.to_owned(),
        (_, "00:00:00") => date.to_owned(),
        _ => format!("{date} {time}"),
    }
}

/// The length of a duration such as `PT26H00M00S`, to the millisecond.
fn duration(text: &str) -> Option<i128> {
    static DURATION: LazyLock<Regex> = LazyLock::new(|| {
        let amount = r"([0-9]{1,12}(?:\.[0-9]+)?)";
        let time = format!("(?:T(?:{amount}H)?(?:{amount}M)?(?:{amount}S)?)?");
        Regex::new(&format!("^-?P(?:0+Y)?(?:0+M)?(?:{amount}D)?{time}$")).unwrap()
    });
    let amounts = DURATION.captures(text)?;
    let mut seconds = 0.0;
    for (amount, unit) in amounts.iter().skip(1).zip([DAY / SECOND, 3600, 60, 1]) {
        if let Some(amount) = amount {
            seconds += amount.as_str().parse::<f64>().ok()? * unit as f64;
        }
    }
    let sign = if text.starts_with('-') { -1 } else { 1 };
    Some(sign * (seconds * 1000.0).round() as i128 * (SECOND / 1000))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn iso_values_get_the_same_form_as_numbers() {
        for (iso, text) in [
            ("PT14H30M00S", "14:30:00"),
            ("P1DT2H", "26:00:00"),
            ("-PT0H1M2.50S", "-00:01:02.5"),
            ("PT09H29M59.999999997S", "09:30:00"),
            ("P1M2DT3H", "P1M2DT3H"),
            ("2020-02-29T13:05:00", "2020-02-29 13:05:00"),
            ("2020-02-29T00:00:00.000", "2020-02-29"),
            ("1899-12-30T14:30:00", "14:30:00"),
        ] {
            assert_eq!(from_iso(iso), text);
        }
    }

    #[test]
    #[cfg(feature = "tables")]
    fn dates_are_those_of_the_calendar() {
        for days in (-700_000..2_900_000).step_by(367) {
            let expected = jiff::Timestamp::from_second(days * 86_400).unwrap().to_string();
            assert_eq!(date(days.into()), expected[..10]);
        }
        assert_eq!(timestamp(-1), "1969-12-31 23:59:59.999999999");
    }
}
