//! Cuts a stream of text between records, so that threads can parse the chunks.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::lenient_json;
use super::limit::{MAX_TEXT_BYTES, too_large};
use super::text::{BLOCK_BYTES, TextReader};
use crate::error::{Error, Result};

/// Some whole records.
pub struct Chunk {
    pub text: String,
    pub path: PathBuf,
    pub first_line: usize,
}

pub struct ChunkReader {
    reader: TextReader,
    buffer: String,
    line: usize,
    at_end: bool,
}

impl ChunkReader {
    pub fn new(reader: TextReader) -> Self {
        Self { reader, buffer: String::new(), line: 1, at_end: false }
    }

    pub fn path(&self) -> &Path {
        self.reader.path()
    }

    /// Reads on until `is_enough` accepts the unread text, and says whether that is all there is.
    pub fn peek(&mut self, mut is_enough: impl FnMut(&str) -> bool) -> Result<(&str, bool)> {
        loop {
            let within_limit = &self.buffer[..self.buffer.floor_char_boundary(MAX_TEXT_BYTES)];
            let is_whole = within_limit.len() == self.buffer.len();
            if self.at_end && is_whole || is_enough(within_limit) {
                return Ok((&self.buffer[..within_limit.len()], self.at_end && is_whole));
            }
            if !is_whole {
                return Err(too_large().at(format_args!(
                    "{}, line {}",
                    self.path().display(),
                    self.line
                )));
            }
            // Growing by a factor keeps the rescans of one long record linear.
            let wanted = (self.buffer.len() * 4).min(MAX_TEXT_BYTES);
            self.buffer.reserve_exact(wanted - self.buffer.len() + BLOCK_BYTES);
            while !self.at_end && self.buffer.len() <= wanted {
                self.reader.read_block(&mut self.buffer)?;
                self.at_end = self.reader.is_finished();
            }
        }
    }

    /// Takes the first `length` bytes of what [`ChunkReader::peek`] showed.
    pub fn take(&mut self, length: usize) -> Chunk {
        let rest = self.buffer.split_off(length);
        let text = std::mem::replace(&mut self.buffer, rest);
        let first_line = self.line;
        self.line += count_lines(&text);
        Chunk { text, path: self.path().to_owned(), first_line }
    }

    /// The next chunk. `last_cut` tells where the last whole record of a text ends, or 0.
    pub fn next(&mut self, last_cut: impl Fn(&str) -> usize) -> Result<Option<Chunk>> {
        let mut cut = 0;
        let (text, at_end) = self.peek(|text| {
            cut = last_cut(text);
            cut > 0
        })?;
        let length = if at_end { text.len() } else { cut };
        Ok((length > 0).then(|| self.take(length)))
    }

    /// The next whole lines.
    pub fn next_lines(&mut self) -> Result<Option<Chunk>> {
        self.next(|text| text.rfind('\n').map_or(0, |at| at + 1))
    }

    /// The first character that is not white space. Nothing is consumed.
    pub fn first_character(&mut self) -> Result<Option<char>> {
        Ok(self.peek(|text| !text.trim_start().is_empty())?.0.trim_start().chars().next())
    }
}

/// The members of one large JSON array or object, a chunk at a time.
pub struct JsonMembers {
    chunks: ChunkReader,
    closer: Option<char>,
}

impl JsonMembers {
    /// `chunks` must be at the opening bracket.
    pub fn new(mut chunks: ChunkReader) -> Result<Self> {
        let closer = match chunks.first_character()? {
            Some('[') => ']',
            Some('{') => '}',
            _ => return Err(Error::data(format!("{} is not JSON", chunks.path().display()))),
        };
        chunks.take(chunks.buffer.len() - chunks.buffer.trim_start().len() + 1);
        Ok(Self { chunks, closer: Some(closer) })
    }

    pub fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        let Some(closer) = self.closer else { return Ok(None) };
        let chunk = self.chunks.next(|text| json_ends(text).last().unwrap_or(0))?;
        if !(self.chunks.at_end && self.chunks.buffer.is_empty()) {
            return Ok(chunk);
        }
        self.closer = None;
        let closed = chunk.and_then(|mut chunk| {
            chunk
                .text
                .truncate(chunk.text.trim_end().trim_end_matches(';').strip_suffix(closer)?.len());
            Some(chunk)
        });
        let place = format!("{}, line {}", self.chunks.path().display(), self.chunks.line);
        closed.map(Some).ok_or_else(|| {
            Error::data(format!("{place}: the JSON ends before its closing {closer}"))
                .with_hint("the file is cut off: save or download it again")
        })
    }
}

/// Where each outermost array or object in `text` ends.
pub fn json_ends(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let mut at = 0;
    let mut depth = 0_isize;
    std::iter::from_fn(move || {
        loop {
            at += 1;
            match bytes.get(at - 1)? {
                b'"' => loop {
                    at += memchr::memchr2(b'"', b'\\', bytes.get(at..)?)? + 1;
                    match bytes[at - 1] {
                        b'"' => break,
                        _ => at += 1,
                    }
                },
                b'[' | b'{' => depth += 1,
                b']' | b'}' => {
                    depth -= 1;
                    if depth == 0 {
                        return Some(at);
                    }
                }
                _ => {}
            }
        }
    })
}

impl Chunk {
    /// The file and line of the byte at `offset`.
    pub fn place(&self, offset: usize) -> String {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        format!("{}, line {}", self.path.display(), self.first_line + count_lines(before))
    }

    /// The JSON values that stand between commas, colons or line ends, each with its offset.
    pub fn json_values(&self) -> impl Iterator<Item = Result<(usize, Value)>> {
        let mut rest = &*self.text;
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(|c: char| {
                c.is_whitespace() || matches!(c, ',' | ':' | '\u{feff}' | '\x1a' | '\x1e')
            });
            let offset = self.text.len() - rest.len();
            match lenient_json::first_value(rest)? {
                Ok((value, length)) => {
                    rest = &rest[length..];
                    Some(Ok((offset, value)))
                }
                Err(error) => {
                    rest = "";
                    Some(Err(self.json_error(offset, &error).with_source(error)))
                }
            }
        })
    }

    fn json_error(&self, offset: usize, error: &serde_json::Error) -> Error {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line").map_or(&*message, |(cause, _)| cause);
        // A record that is cut short is noticed only on the next line; name the line it began on.
        let lines: Vec<_> = self.text[offset..].split_inclusive('\n').take(error.line()).collect();
        let is_cut_short = error.is_eof() || lines.len() == 2 && error.column() <= 1;
        let skipped =
            if is_cut_short { 0 } else { lines.iter().rev().skip(1).map(|line| line.len()).sum() };
        Error::data(format!("{}: invalid JSON: {cause}", self.place(offset + skipped)))
            .with_hint("fix or remove that record")
    }
}

fn count_lines(text: &str) -> usize {
    memchr::memchr_iter(b'\n', text.as_bytes()).count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::context::Context;
    use crate::files::Decoding;

    fn members(json: String) -> Result<Vec<Value>> {
        let reader = TextReader::new(
            std::io::Cursor::new(json),
            Path::new("a.json"),
            Decoding::default(),
            &Context::default(),
        )?;
        let mut members = JsonMembers::new(ChunkReader::new(reader))?;
        let mut values = Vec::new();
        while let Some(chunk) = members.next_chunk()? {
            for value in chunk.json_values() {
                values.push(value?.1);
            }
        }
        Ok(values)
    }

    #[test]
    fn a_large_array_is_cut_only_between_its_members() {
        let rows: Vec<_> = (0..9000)
            .map(|n| serde_json::json!({"n": n, "text": "} \\\" ] é\\".repeat(n % 9)}))
            .collect();
        assert_eq!(members(serde_json::to_string_pretty(&rows).unwrap()).unwrap(), rows);
    }

    #[test]
    fn errors_name_the_line() {
        let message = |json: &str| members(json.into()).unwrap_err().to_string();
        assert_eq!(
            message("[\n{},\n{\"a\": nope}]"),
            "a.json, line 3: invalid JSON: expected ident"
        );
        assert_eq!(message("[\n{},\n{}"), "a.json, line 3: the JSON ends before its closing ]");
    }
}
