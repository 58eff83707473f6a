//! Dates as people and spreadsheets write them.

use std::ops::Range;
use std::sync::LazyLock;

use jiff::{SignedDuration, Timestamp, civil};
use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use super::Date;

/// No spelling of a date is longer.
const MAX_BYTES: usize = 80;
/// A year of two digits is in the last century from here on, as in POSIX.
const CENTURY_PIVOT: i16 = 69;

/// The names of each month in English, German, French, Spanish, Italian, Portuguese, Dutch, Polish
/// and Russian, without accents. Their first three letters or more stand for them.
const MONTHS: [&str; 12] = [
    "january januar janner janvier enero gennaio janeiro januari styczen stycznia январь января",
    "february februar fevrier febrero febbraio fevereiro februari luty lutego февраль февраля",
    "march marz maerz mrz mars marzo marco maart mrt marzec marca март марта",
    "april avril abril aprile kwiecien kwietnia апрель апреля",
    "may mai mayo maggio maio mei maj maja маи мая",
    "june juni juin junio giugno junho czerwiec czerwca июнь июня",
    "july juli juillet julio luglio julho lipiec lipca июль июля",
    "august aout agosto augustus sierpien sierpnia август августа",
    "september septembre septiembre settembre setembro wrzesien wrzesnia сентябрь сентября",
    "october oktober octobre octubre ottobre outubro pazdziernik pazdziernika октябрь октября",
    "november novembre noviembre novembro listopad listopada ноябрь ноября",
    "december dezember decembre diciembre dicembre dezembro grudzien grudnia декабрь декабря",
];
/// The days of the week, which may be cut short too.
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag \
    mittwoch donnerstag freitag samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche \
    lunes martes miercoles jueves viernes sabado domingo";
/// Words that stand between the parts of a date.
const FILLERS: &str =
    "st nd rd th er of the at de del le a um den uhr t r г года 年 月 日 년 월 일";
/// The zones that mail may name, with their hours from UTC.
const ZONES: [(&str, i8); 10] = [
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
    ("cet", 1),
    ("cest", 2),
];

/// Which number comes first in a date such as 03/04/2024.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// It is the third of April.
    DayFirst,
    /// It is the fourth of March.
    MonthFirst,
}

#[doc(hidden)]
impl DateOrder {
    pub const NAMES: &[(&str, Self)] = &[("dmy", Self::DayFirst), ("mdy", Self::MonthFirst)];
}

#[derive(Debug, Clone, PartialEq)]
pub enum ParsedDate {
    /// The text can mean only this.
    Certain(Date),
    /// The text is a date only in this order, and so shows how its column is written.
    InOrder(Date, DateOrder),
    /// The day and the month may be either way round. With dots, the day comes first wherever
    /// people write so, and then that order is `usual`.
    Either {
        day_first: Date,
        month_first: Date,
        usual: Option<DateOrder>,
    },
    Invalid,
}

impl ParsedDate {
    /// Reads a date with at least a month. A bare number is no date: see [`Date::from_number`].
    pub fn new(text: &str) -> Self {
        parse(text).unwrap_or(Self::Invalid)
    }

    /// `None` if it is no date in `order`, or if it needs an order and there is none.
    pub fn resolve(self, order: Option<DateOrder>) -> Option<Date> {
        match self {
            Self::Certain(date) => Some(date),
            Self::InOrder(date, own) => order.is_none_or(|order| order == own).then_some(date),
            Self::Either { day_first, month_first, usual } => Some(match order.or(usual)? {
                DateOrder::DayFirst => day_first,
                DateOrder::MonthFirst => month_first,
            }),
            Self::Invalid => None,
        }
    }
}

impl Date {
    /// Reads text that is known to be a date, be it written out or a number.
    pub fn parse(text: &str, order: Option<DateOrder>) -> Option<Self> {
        Self::from_number(text).or_else(|| ParsedDate::new(text).resolve(order))
    }

    /// Reads a year, `20240305`, a spreadsheet's count of days, or Unix time in any usual unit.
    /// The number of digits tells which it is.
    pub fn from_number(text: &str) -> Option<Self> {
        let text = text.trim();
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let number: i128 = whole.parse().ok()?;
        let is_whole = fraction.bytes().all(|byte| byte == b'0');
        let unix = |nanoseconds_per_unit: i128| {
            Self::from_timestamp(Timestamp::from_nanosecond(number * nanoseconds_per_unit).ok()?)
        };
        match whole.len() {
            4 if is_whole && (1000..3000).contains(&number) => Some(Self(whole.into())),
            5 if (10_000..80_000).contains(&number) => from_serial(text.parse().ok()?),
            8 if is_whole => {
                let day = day(whole[..4].parse().ok()?, &whole[4..6], &whole[6..])?;
                Some(Self(day.into()))
            }
            9 | 10 => unix(1_000_000_000),
            12 | 13 => unix(1_000_000),
            15 | 16 => unix(1000),
            18 | 19 => unix(1),
            _ => None,
        }
    }
}

/// A spreadsheet counts days from the end of 1899.
fn from_serial(days: f64) -> Option<Date> {
    let elapsed = SignedDuration::from_secs((days * 86_400.0).round() as i64);
    let moment = civil::date(1899, 12, 30).at(0, 0, 0, 0).checked_add(elapsed).ok()?;
    let text = if days.fract() == 0.0 { moment.date().to_string() } else { moment.to_string() };
    Some(Date(text.into()))
}

fn parse(text: &str) -> Option<ParsedDate> {
    if text.len() > MAX_BYTES || !text.contains(char::is_numeric) {
        return None;
    }
    let mut text = folded(text.trim());
    let mut time = String::new();
    if text.contains(':') {
        let (range, found) = find_time(&text)?;
        text.replace_range(range, " ");
        time = found;
    }
    let (numbers, month) = split(&text)?;
    let date = |year: &str, month: &str, day_of_month: &str| {
        Some(Date((day(full_year(year)?, month, day_of_month)? + &time).into()))
    };
    let whole_month = |year: &str, month: &str| {
        if year.len() != 4 || !time.is_empty() {
            return None;
        }
        let first = date(year, month, "1")?;
        Some(Date(first.month()?.into()))
    };
    let certain = match (&numbers[..], month.as_deref()) {
        (&[year], Some(month)) => whole_month(year, month),
        (&[year, day], Some(month)) if year.len() == 4 => date(year, month, day),
        (&[day, year], Some(month)) => date(year, month, day),
        // With a point, two numbers are a decimal fraction.
        (&[_, _], None) if !text.contains(['-', '/', '年', '년']) => None,
        (&[year, month], None) if year.len() == 4 => whole_month(year, month),
        (&[month, year], None) => whole_month(year, month),
        (&[year, month, day], None) if year.len() == 4 => date(year, month, day),
        // In 24-03-05 the year may be at either end.
        (&[_, _, year], None) if year.len() == 2 && text.contains('-') => None,
        (&[first, second, year], None) if text.contains(['/', '.', '-']) => {
            return Some(match (date(year, second, first), date(year, first, second)) {
                (Some(day_first), Some(month_first)) if day_first == month_first => {
                    ParsedDate::Certain(day_first)
                }
                (Some(day_first), Some(month_first)) => {
                    let usual = text.contains('.').then_some(DateOrder::DayFirst);
                    ParsedDate::Either { day_first, month_first, usual }
                }
                (Some(date), None) => ParsedDate::InOrder(date, DateOrder::DayFirst),
                (None, date) => ParsedDate::InOrder(date?, DateOrder::MonthFirst),
            });
        }
        _ => None,
    };
    certain.map(ParsedDate::Certain)
}

/// In lower case, without accents, and with ASCII in place of wide digits and odd spaces.
fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let letters = text.nfkd().filter(|letter| !('\u{300}'..='\u{36f}').contains(letter));
    letters.nfc().collect::<String>().to_lowercase()
}

/// Where the time of day is in `text`, and what ISO 8601 puts after the date for it.
fn find_time(text: &str) -> Option<(Range<usize>, String)> {
    static TIME: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?x-u)
            (\d{1,2}) : (\d\d) (?: : (\d\d) (?: [.,] (\d{1,9}) )? )?
            (?: \ * ([ap]) \.? \ ? m \b \.? )?
            (?: \ * (?: (?: utc | gmt )? ([+-]\d{1,2}) :? (\d\d)? | (z | utc? | gmt | [a-z]{2,3}t) \b ) )?
            (?: \ * \( [a-z\ ]* \) )?";
        Regex::new(pattern).unwrap()
    });
    let found = TIME.captures(text)?;
    let part = |group| found.get(group).map(|part| part.as_str());
    let number = |group| part(group).map_or(Some(0), |digits| digits.parse::<i8>().ok());
    let hour = match (number(1)?, part(5)) {
        (hour, None) => hour,
        (hour @ 0..=12, Some(half)) => hour % 12 + if half == "p" { 12 } else { 0 },
        _ => return None,
    };
    let clock = civil::Time::new(hour, number(2)?, number(3)?, 0).ok()?;
    let fraction = part(4).map(|digits| format!(".{digits}")).unwrap_or_default();
    let zone = match (part(6), part(8)) {
        (Some(hours), _) => {
            let (sign, hours) = hours.split_at(1);
            let minutes = number(7).filter(|&minutes| minutes < 60)?;
            format!(
                "{sign}{:02}:{minutes:02}",
                hours.parse::<u8>().ok().filter(|&hours| hours < 24)?
            )
        }
        (_, Some("z" | "ut" | "utc" | "gmt")) => "Z".into(),
        // The time stays as it is written if its zone is not known.
        (_, name) => {
            let known = ZONES.iter().find(|(known, _)| Some(*known) == name);
            known.map(|(_, hours)| format!("{hours:+03}:00")).unwrap_or_default()
        }
    };
    Some((found.get(0)?.range(), format!("T{clock}{fraction}{zone}")))
}

/// The numbers in `text`, and the number of the month that it names. `None` if it has other words.
fn split(text: &str) -> Option<(Vec<&str>, Option<String>)> {
    let mut numbers = Vec::new();
    let mut month = None;
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches([' ', ',', '.', '/', '-', '\'', '\u{200e}', '\u{200f}']);
        let Some(first) = rest.chars().next() else { return Some((numbers, month)) };
        let is_alike = if first.is_ascii_digit() { char::is_numeric } else { char::is_alphabetic };
        let (token, after) = rest.split_at(rest.find(|next| !is_alike(next)).unwrap_or(rest.len()));
        rest = after;
        let starts = |names: &str| names.split(' ').any(|name| name.starts_with(token));
        let letters = token.chars().count();
        if first.is_ascii_digit() {
            numbers.push(token);
        } else if letters >= 3
            && let Some(index) = MONTHS.iter().position(|names| starts(names))
        {
            // A weekday such as the Spanish "mar" comes before the month.
            month = Some((index + 1).to_string());
        } else if !(letters >= 2 && starts(WEEKDAYS)
            || FILLERS.split(' ').any(|word| word == token))
        {
            return None;
        }
    }
}

fn full_year(digits: &str) -> Option<i16> {
    match (digits.len(), digits.parse().ok()?) {
        (4, year) => Some(year),
        (2, year) => Some(year + if year < CENTURY_PIVOT { 2000 } else { 1900 }),
        _ => None,
    }
}

/// The day in ISO 8601, if the calendar has it.
fn day(year: i16, month: &str, day: &str) -> Option<String> {
    let is_short = month.len() <= 2 && day.len() <= 2;
    let date = civil::Date::new(year, month.parse().ok()?, day.parse().ok()?).ok()?;
    (is_short && (1000..3000).contains(&year)).then(|| date.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, order: Option<DateOrder>) -> String {
        Date::parse(text, order).map(|date| date.to_string()).unwrap_or_default()
    }

    #[test]
    fn every_usual_spelling_gives_the_same_day() {
        let spellings = "2024-03-05|2024/3/5|2024.03.05|20240305|45356|05.03.2024|5.3.24|5 March 2024|\
            March 5th, 2024|Mar. 5, 2024|05-Mar-24|Tuesday, the 5th of March 2024|5. März 2024|\
            5 mars 2024|5 de marzo de 2024|5 марта 2024 г.|2024年3月5日|2024. 3. 5.|2024년 3월 5일|\
            ２０２４／０３／０５|2024-Mar-05";
        for text in spellings.split('|') {
            assert_eq!(read(text, None), "2024-03-05", "{text}");
        }
    }

    #[test]
    fn a_time_and_its_zone_are_kept() {
        for (text, iso) in [
            ("2024-03-05T13:05:07.250Z", "2024-03-05T13:05:07.250Z"),
            ("2024-03-05 13:05:07+00:00", "2024-03-05T13:05:07+00:00"),
            ("2024-03-05 13:05:07 -0330", "2024-03-05T13:05:07-03:30"),
            ("Tue, 5 Mar 2024 13:05:07 +0100 (CET)", "2024-03-05T13:05:07+01:00"),
            ("Tue Mar 05 13:05:07 +0000 2024", "2024-03-05T13:05:07+00:00"),
            ("5 Mar 93 13:05 EST", "1993-03-05T13:05:00-05:00"),
            ("3/25/2024 12:05\u{202f}AM", "2024-03-25T00:05:00"),
            ("25.03.2024, 1:05 p.m.", "2024-03-25T13:05:00"),
            ("1709643907", "2024-03-05T13:05:07Z"),
            ("1709643907250", "2024-03-05T13:05:07.25Z"),
            ("45356.5", "2024-03-05T12:00:00"),
            ("March 2024", "2024-03"),
            ("03/2024", "2024-03"),
            ("2024.0", "2024"),
        ] {
            assert_eq!(read(text, None), iso, "{text}");
        }
    }

    #[test]
    fn a_day_and_a_month_that_can_change_places_need_an_order() {
        let orders = [None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst)];
        assert_eq!(orders.map(|order| read("03/04/2024", order)), ["", "2024-04-03", "2024-03-04"]);
        assert_eq!(orders.map(|order| read("13/04/2024", order)), ["2024-04-13", "2024-04-13", ""]);
        assert_eq!(read("4/4/2024", None), "2024-04-04");
    }

    #[test]
    fn nothing_else_is_a_date() {
        let others = "|soon|2023-02-29|2024-13-01|14:30|2024-03-05 25:00|3.2024|2024.5|1 2 2024|\
            24-03-05|555-12-3456|may 5|room 5 March 2024|170.0|10.0.0.1|5%|0000-00-00";
        for text in others.split('|') {
            assert_eq!(read(text, None), "", "{text}");
        }
    }
}
