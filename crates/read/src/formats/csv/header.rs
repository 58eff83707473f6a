//! Finds the header of a table, which may have a title above it.

use scp_base::error::{Error, Result};
use scp_base::files::ChunkReader;
use scp_base::{inform, warn};

use super::dialect::Dialect;
use super::{Header, is_blank};
use crate::formats::table::numbered_fields;
use crate::formats::{Columns, Request};

/// How far down the header may be.
const HEADER_LINES: usize = 20;
const HEADER_BYTES: usize = 1 << 20;

/// The header is the first line that, with one of the `delimiters`, names a text field.
pub fn find_header(
    chunks: &mut ChunkReader,
    request: &Request<'_>,
    delimiters: &[u8],
) -> Result<Header> {
    let path = chunks.path().display().to_string();
    let (text, _) = chunks.peek(|text| text.trim_start().contains(['\n', '\r']))?;
    let text = &text[..text.floor_char_boundary(HEADER_BYTES)];
    if request.settings.no_header {
        return numbered(text, request, delimiters).map_err(|error| error.at(path));
    }
    let mut end = 0;
    let lines = text.split_inclusive(['\n', '\r']).map(|line| {
        end += line.len();
        (line, end)
    });
    let mut candidates = lines
        .filter(|(line, _)| line.contains(char::is_alphanumeric))
        .take(HEADER_LINES)
        .enumerate()
        .map(|(lines_above, (line, end))| {
            let splits = delimiters.iter().rev().map(|&delimiter| {
                let dialect = Dialect { delimiter, has_quoting: true };
                let columns: Vec<_> = dialect
                    .rows(line)
                    .flat_map(|(_, cells)| {
                        cells
                            .iter()
                            .map(|cell| cell.trim().trim_matches('"').to_owned())
                            .collect::<Vec<_>>()
                    })
                    .collect();
                let checked = request.hooks.check_fields(&columns, Columns::Named);
                (
                    columns.len(),
                    checked.map(|()| Header {
                        columns,
                        dialect,
                        lines_above,
                        end,
                        may_be_unquoted: false,
                        context: request.context.clone(),
                        has_warned: false.into(),
                    }),
                )
            });
            splits
                .max_by_key(|(width, header)| (header.is_ok(), *width))
                .expect("there are delimiters")
        });
    let mut refusals = Vec::new();
    while let Some((width, header)) = candidates.next() {
        match header {
            // A title of one word may happen to be a field's name.
            Ok(header) if width == 1 && refusals.is_empty() => {
                return Ok(match candidates.next() {
                    Some((width, Ok(next))) if width > 1 => next,
                    _ => header,
                });
            }
            // Below a line as wide, this is a row that happens to hold a field's name.
            Ok(header)
                if !refusals.iter().any(|(above, _)| *above >= width)
                    || is_padded(text, &header) =>
            {
                return Ok(header);
            }
            Ok(_) => break,
            Err(error) => refusals.push((width, error)),
        }
    }
    let header_like =
        refusals.iter().position(|(width, _)| *width > 1).filter(|&at| at < 3).unwrap_or(0);
    let refusal = refusals.into_iter().nth(header_like).map(|(_, error)| error);
    Err(suggest_no_header(refusal.unwrap_or_else(|| Error::data("there is no header line")))
        .at(path))
}

/// Adds to the advice for a table in which no header was found.
pub fn suggest_no_header(error: Error) -> Error {
    error.or_hint("add `no_header` if the first row is data")
}

/// For a table without a header. Its delimiter is the one that gives most rows one width.
fn numbered(text: &str, request: &Request<'_>, delimiters: &[u8]) -> Result<Header> {
    let splits = delimiters.iter().map(|&delimiter| {
        let rows = Dialect { delimiter, has_quoting: delimiter != b'\t' }.rows(text);
        let widths: Vec<_> = rows
            .filter(|(_, cells)| !is_blank(cells))
            .take(HEADER_LINES)
            .map(|(_, cells)| cells.len())
            .collect();
        let commonest = widths
            .iter()
            .rev()
            .max_by_key(|&width| widths.iter().filter(|&other| other == width).count());
        let width = commonest.copied().unwrap_or(1);
        let fitting = widths.iter().filter(|&&other| other == width).count();
        // Prose has commas but no tabs, and a list of lines is a table too.
        let is_table = width > 1 && (delimiter == b'\t' || 10 * fitting >= 8 * widths.len());
        let is_list = width == 1 && fitting == widths.len();
        ((is_table, is_list, delimiter == b'\t', fitting, width), delimiter)
    });
    let ((.., width), delimiter) = splits.max().expect("there are delimiters");
    let columns = numbered_fields(width);
    request.hooks.check_fields(&columns, Columns::Numbered)?;
    let dialect = Dialect { delimiter, has_quoting: true };
    Ok(Header {
        columns,
        dialect,
        lines_above: 0,
        end: 0,
        may_be_unquoted: false,
        context: request.context.clone(),
        has_warned: false.into(),
    })
}

/// The header of a text file that is plainly a table. Prose has commas too, but with spaces after
/// them, and not the same number on each line.
pub fn find_plain_header(
    chunks: &mut ChunkReader,
    request: &Request<'_>,
) -> Result<Option<Header>> {
    let Ok(header) = find_header(chunks, request, b",;\t|") else { return Ok(None) };
    let (text, _) = chunks.peek(|_| true)?;
    let (above, below) = text.split_at(header.end);
    let width = header.columns.len();
    let delimiter = header.dialect.delimiter;
    let rows = header.dialect.rows(below).filter(|(_, cells)| !is_blank(cells)).take(HEADER_LINES);
    let fits: Vec<_> = rows.map(|(_, cells)| cells.len() == width).collect();
    let fitting = fits.iter().filter(|fits| **fits).count();
    let is_regular = width > 1 && (2 * fitting > fits.len() || delimiter == b'\t' && fitting > 0);
    let line = above.trim_end().rsplit(['\r', '\n']).next().unwrap_or_default();
    let has_spaces = line.as_bytes().windows(2).any(|pair| pair == [delimiter, b' ']);
    let is_plain = delimiter == b'\t' || !has_spaces && is_padded(text, &header);
    let path = chunks.path().display();
    if is_regular && is_plain {
        inform!(request.context, "{path} is read as a table"; "`input_format=text` reads it as one document");
    } else if is_regular {
        warn!(request.context, "{path} is read as one document"; "`input_format=csv` reads it as a table");
    }
    Ok((is_regular && is_plain).then_some(header))
}

/// A spreadsheet pads a title to the table's width with empty cells.
fn is_padded(text: &str, header: &Header) -> bool {
    let mut above = header
        .dialect
        .rows(&text[..header.end])
        .filter(|(_, cells)| !is_blank(cells))
        .take(header.lines_above);
    above.all(|(_, cells)| {
        cells.iter().filter(|cell| !cell.trim().is_empty()).count() < header.columns.len()
    })
}
