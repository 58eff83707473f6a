//! Numbers as people and spreadsheets write them: `4,5`, `1 500`, `−3`, `1.234,5`.

use unicode_normalization::UnicodeNormalization;

/// How R, pandas, databases and people write that there is no value.
const MISSING: [&str; 11] =
    ["", "-", "?", "na", "n/a", "#n/a", "nan", "nat", "none", "null", "\\n"];

/// The sign between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Number {
    Value(f64),
    Missing,
    /// Such as `1,500`, in a column that does not show what its commas are.
    Ambiguous,
    Invalid,
}

impl DecimalMark {
    /// The mark of a column, if some of its `cells` can be read only with it, and none only with the other.
    pub fn detect(cells: impl Iterator<Item = String>) -> Option<Self> {
        let mut marks = cells.filter_map(|cell| Self::shown_by(&cell));
        let first = marks.next()?;
        marks.all(|mark| mark == first).then_some(first)
    }

    /// The only mark with which `cell` can be read.
    pub fn shown_by(cell: &str) -> Option<Self> {
        match Self::readings(cell) {
            [Some(_), None] => Some(Self::Point),
            [None, Some(_)] => Some(Self::Comma),
            _ => None,
        }
    }

    /// Whether `cell` is another number with each mark.
    pub fn is_needed_by(cell: &str) -> bool {
        matches!(Self::readings(cell), [Some(one), Some(other)] if one != other)
    }

    fn readings(cell: &str) -> [Option<f64>; 2] {
        if !cell.contains(['.', ',']) {
            return [None; 2];
        }
        let cell = normalized(cell);
        [Self::Point, Self::Comma].map(|mark| mark.read(&cell))
    }

    fn read(self, cell: &str) -> Option<f64> {
        let (mark, separator) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let unsigned = cell.strip_prefix(['+', '-']).unwrap_or(cell);
        let sign = &cell[..cell.len() - unsigned.len()];
        let (whole, fraction) = match unsigned.split_once(mark) {
            Some((whole, fraction)) => (whole, format!(".{fraction}")),
            None => (unsigned, String::new()),
        };
        let groups: Vec<_> = whole.split([separator, ' ', '\'']).collect();
        if let [first, middle @ .., last] = &groups[..] {
            // In India all groups but the last have two digits.
            let is_grouped = (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3;
            if !is_grouped {
                return None;
            }
        }
        let plain = format!("{sign}{}{fraction}", groups.concat());
        plain.parse().ok().filter(|number: &f64| number.is_finite())
    }
}

/// `column_mark` settles a cell that can be read in two ways. Without it, a point is a decimal point.
pub fn parse_number(cell: &str, column_mark: Option<DecimalMark>) -> Number {
    if let Ok(whole) = cell.parse::<i64>() {
        return Number::Value(whole as f64);
    }
    let cell = normalized(cell);
    if is_missing(&cell) {
        return Number::Missing;
    }
    match (DecimalMark::Point.read(&cell), DecimalMark::Comma.read(&cell), column_mark) {
        (None, None, _) => Number::Invalid,
        (Some(_), Some(_), None) if cell.contains(',') => Number::Ambiguous,
        (_, Some(value), Some(DecimalMark::Comma)) | (None, Some(value), _) => Number::Value(value),
        (Some(value), _, _) => Number::Value(value),
    }
}

pub fn is_missing(cell: &str) -> bool {
    let cell = cell.trim();
    MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

/// Whether the digits name a thing and measure none, so that a number would lose some of them: a
/// postal code with a leading zero, a telephone number, or a long id.
pub fn is_code(cell: &str) -> bool {
    const MAX_DIGITS: usize = 15;
    const TELEPHONE_DIGITS: usize = 9;
    let cell = cell.trim();
    let digits = cell.bytes().filter(u8::is_ascii_digit).count();
    let is_whole = !cell.contains(['.', ',']);
    matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..])
        || is_whole && digits > MAX_DIGITS
        || is_whole && digits >= TELEPHONE_DIGITS && (cell.starts_with('+') || cell.contains(' '))
}

/// With ASCII in place of wide digits, narrow spaces, dashes and curly apostrophes.
fn normalized(cell: &str) -> String {
    let plain = |character| match character {
        '−' | '‐' | '‒' | '–' | '—' => '-',
        '’' => '\'',
        other => other,
    };
    let cell: String = cell.trim().nfkc().map(plain).collect();
    // Accounts write a negative number in brackets, or with its minus at the end.
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match in_brackets.or(cell.strip_suffix('-')) {
        Some(digits) if digits.starts_with(|c: char| c.is_ascii_digit()) => format!("-{digits}"),
        _ => cell,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_are_read() {
        for (cell, value) in [
            ("4,5", 4.5),
            ("4.5", 4.5),
            ("0,125", 0.125),
            ("1.500", 1.5),
            ("−3", -3.0),
            ("–0,5", -0.5),
            ("+12", 12.0),
            ("(3)", -3.0),
            ("3-", -3.0),
            ("1 500", 1500.0),
            ("1\u{202f}500,25", 1500.25),
            ("1’500.5", 1500.5),
            ("1,234.5", 1234.5),
            ("1.234,5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("12,34,567", 1_234_567.0),
            ("1,5E+03", 1500.0),
            ("４．５", 4.5),
        ] {
            assert_eq!(parse_number(cell, None), Number::Value(value), "{cell}");
        }
    }

    #[test]
    fn nothing_else_is_taken_for_a_number() {
        for cell in ["good", "4/5", "4 5", "1,2,3", "inf", "--3", "5%", "1.2.3"] {
            assert_eq!(parse_number(cell, None), Number::Invalid, "{cell}");
        }
        assert_eq!(parse_number("N/A", None), Number::Missing);
    }

    #[test]
    fn only_the_column_settles_three_digits_after_a_comma() {
        let mark = |cells: &[&str]| DecimalMark::detect(cells.iter().map(|&cell| cell.into()));
        assert_eq!(parse_number("1,500", mark(&["1,500", "7"])), Number::Ambiguous);
        assert_eq!(parse_number("1,500", mark(&["4,5", "4.5"])), Number::Ambiguous);
        assert_eq!(parse_number("1,500", mark(&["4.5"])), Number::Value(1500.0));
        assert_eq!(parse_number("1,500", mark(&["4,5"])), Number::Value(1.5));
        assert_eq!(parse_number("1.500", mark(&["4,5"])), Number::Value(1500.0));
    }
}
