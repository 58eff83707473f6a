//! How one CSV or TSV file marks its cells and rows.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Dialect {
    pub delimiter: u8,
    pub has_quoting: bool,
}

impl Dialect {
    /// Each row's place in `text`, and its cells.
    pub fn rows(self, text: &str) -> impl Iterator<Item = (Range<usize>, csv::StringRecord)> {
        let mut builder = csv::ReaderBuilder::new();
        builder
            .has_headers(false)
            .flexible(true)
            .delimiter(self.delimiter)
            .quoting(self.has_quoting);
        let mut reader = builder.from_reader(text.as_bytes());
        std::iter::from_fn(move || {
            let start = reader.position().byte() as usize;
            let mut cells = csv::StringRecord::new();
            // Valid text in memory, read flexibly, has no errors.
            reader.read_record(&mut cells).ok()?.then_some(())?;
            let end = reader.position().byte() as usize;
            Some((end - text[start..end].trim_start_matches(['\r', '\n']).len()..end, cells))
        })
    }

    /// Where the last whole row ends, or 0.
    pub fn last_cut(self, text: &str) -> usize {
        let ends_row = |&end: &usize| matches!(text.as_bytes().get(end), Some(b'\r' | b'\n'));
        self.cell_ends(text).map(|(end, _)| end).filter(ends_row).last().map_or(0, |end| end + 1)
    }

    /// The csv crate forgives a stray quote by swallowing the rows after it, which would lose them.
    pub fn is_well_quoted(self, text: &str) -> bool {
        self.cell_ends(text).all(|(_, is_well_quoted)| is_well_quoted)
    }

    /// Where each cell ends, and whether its quotes are in order. Unlike parsing, this copies nothing.
    fn cell_ends(self, text: &str) -> impl Iterator<Item = (usize, bool)> {
        let bytes = text.as_bytes();
        let mut start = 0;
        std::iter::from_fn(move || {
            let mut at = Some(start).filter(|&start| start < bytes.len())?;
            while self.has_quoting && bytes.get(at) == Some(&b'"') {
                let Some(length) = memchr::memchr(b'"', &bytes[at + 1..]) else {
                    start = bytes.len();
                    return Some((start, false));
                };
                at += length + 2;
            }
            let end = memchr::memchr3(self.delimiter, b'\r', b'\n', &bytes[at..])
                .map_or(bytes.len(), |length| at + length);
            let is_well_quoted = at == start || bytes[at..end].trim_ascii().is_empty();
            start = end + 1;
            Some((end, is_well_quoted))
        })
    }
}
