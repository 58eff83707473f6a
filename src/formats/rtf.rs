//! Rich Text Format: groups in braces, control words after a backslash, and text.

use std::collections::HashMap;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::xml::end_line;
use super::{Article, InputFormat, Reader, Signature, damaged};
use crate::error::Result;

pub static RTF: InputFormat = InputFormat {
    name: "rtf",
    endings: &["rtf"],
    signature: Signature::Start(starts),
    reader: Reader::Document(|bytes, _| read(&bytes)),
};

const MAX_DEPTH: usize = 4096;
/// Groups that hold no text of the document, beside those that say so with `\*`.
const HIDDEN: [&str; 24] = [
    "colortbl",
    "stylesheet",
    "info",
    "pict",
    "object",
    "header",
    "headerl",
    "headerr",
    "headerf",
    "footer",
    "footerl",
    "footerr",
    "footerf",
    "fldinst",
    "listtable",
    "listoverridetable",
    "revtbl",
    "filetbl",
    "listtext",
    "pntext",
    "nonshppict",
    "xe",
    "tc",
    "sp",
];
/// A font's `\fcharset`, and its code page.
const CHARSETS: [(i32, u16); 14] = [
    (77, 10000),
    (128, 932),
    (129, 949),
    (134, 936),
    (136, 950),
    (161, 1253),
    (162, 1254),
    (163, 1258),
    (177, 1255),
    (178, 1256),
    (186, 1257),
    (204, 1251),
    (222, 874),
    (238, 1250),
];

fn starts(bytes: &[u8]) -> bool {
    bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start().starts_with(b"{\\rtf")
}

/// Where a group's text goes. The first four index [`Parser::texts`].
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    Body,
    Notes,
    Title,
    Author,
    Fonts,
    Nowhere,
}

/// What a group inherits, and what its end restores.
#[derive(Clone, Copy)]
struct State {
    destination: Destination,
    font: i32,
    /// How many characters follow a `\u`, for readers that know no Unicode.
    fallback_length: usize,
    is_deleted: bool,
}

struct Parser {
    state: State,
    texts: [String; 4],
    encoding: &'static Encoding,
    font_encodings: HashMap<i32, &'static Encoding>,
    default_font: i32,
    /// Text that waits to be decoded, since a character may span several escapes.
    bytes: Vec<u8>,
    units: Vec<u16>,
    to_skip: usize,
}

pub fn read(bytes: &[u8]) -> Result<Article> {
    let start = bytes.iter().position(|&byte| byte == b'{').filter(|_| starts(bytes));
    let mut rest = &bytes[start.ok_or_else(|| damaged("it is not RTF"))?..];
    let mut parser = Parser {
        state: State {
            destination: Destination::Body,
            font: 0,
            fallback_length: 1,
            is_deleted: false,
        },
        texts: Default::default(),
        encoding: WINDOWS_1252,
        font_encodings: HashMap::new(),
        default_font: 0,
        bytes: Vec::new(),
        units: Vec::new(),
        to_skip: 0,
    };
    let mut outer = Vec::new();
    while let [byte, after @ ..] = rest {
        rest = after;
        match byte {
            b'{' if outer.len() == MAX_DEPTH => {
                return Err(damaged("its groups are nested too deep"));
            }
            b'{' => {
                parser.flush();
                outer.push(parser.state);
            }
            b'}' => {
                parser.flush();
                parser.to_skip = 0;
                match outer.pop() {
                    Some(state) if !outer.is_empty() => parser.state = state,
                    _ => return Ok(parser.finish()),
                }
            }
            b'\\' => rest = parser.control(rest),
            b'\r' | b'\n' | 0 => {}
            _ => parser.byte(*byte),
        }
    }
    Err(damaged("it ends within a group"))
}

impl Parser {
    /// Reads what follows a backslash, and returns the rest.
    fn control<'a>(&mut self, rest: &'a [u8]) -> &'a [u8] {
        let (word, after) =
            rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
        if word.is_empty() {
            return self.symbol(rest);
        }
        let sign = usize::from(matches!(after, [b'-', b'0'..=b'9', ..]));
        let (number, after) = after
            .split_at(sign + after[sign..].iter().take_while(|it| it.is_ascii_digit()).count());
        let number = str::from_utf8(number).ok().and_then(|number| number.parse().ok());
        let after = after.strip_prefix(b" ").unwrap_or(after);
        match (str::from_utf8(word).unwrap_or_default(), number) {
            ("bin", Some(length @ 0..)) => return after.get(length as usize..).unwrap_or_default(),
            ("u", Some(unit)) => {
                if !self.bytes.is_empty() {
                    self.flush();
                }
                // It is written as a signed number.
                self.units.push(unit as u16);
                self.to_skip = self.state.fallback_length;
            }
            (word, number) => {
                self.flush();
                self.word(word, number);
            }
        }
        after
    }

    fn symbol<'a>(&mut self, rest: &'a [u8]) -> &'a [u8] {
        match rest {
            [b'\'', high, low, after @ ..] => {
                let digit = |byte: &u8| char::from(*byte).to_digit(16).unwrap_or(0) as u8;
                self.byte(digit(high) << 4 | digit(low));
                return after;
            }
            [byte @ (b'\\' | b'{' | b'}'), ..] => self.byte(*byte),
            [b'~', ..] => self.byte(b' '),
            [b'_', ..] => self.byte(b'-'),
            [b'\r' | b'\n', ..] => {
                self.flush();
                self.word("par", None);
            }
            // A text box is optional for a reader, but it is text.
            [b'*', after @ ..] if !after.starts_with(b"\\shpinst") => {
                self.flush();
                self.state.destination = Destination::Nowhere;
            }
            _ => {}
        }
        rest.get(1..).unwrap_or_default()
    }

    fn word(&mut self, word: &str, number: Option<i32>) {
        let code_page = |number: u16| codepage::to_encoding_no_replacement(number);
        let state = &mut self.state;
        match (word, number) {
            ("fonttbl", _) => state.destination = Destination::Fonts,
            ("title", _) => state.destination = Destination::Title,
            ("author", _) => state.destination = Destination::Author,
            ("footnote", _) => state.destination = Destination::Notes,
            _ if HIDDEN.contains(&word) => state.destination = Destination::Nowhere,
            ("ansicpg", Some(number)) => {
                self.encoding = code_page(number as u16).unwrap_or(self.encoding)
            }
            ("deff", Some(font)) => (self.default_font, state.font) = (font, font),
            ("f", Some(font)) => state.font = font,
            ("plain", _) => (state.font, state.is_deleted) = (self.default_font, false),
            ("fcharset", Some(charset)) => {
                let page = CHARSETS.iter().find(|(known, _)| *known == charset);
                self.font_encodings
                    .extend(page.and_then(|(_, page)| Some((state.font, code_page(*page)?))));
            }
            ("uc", Some(length @ 0..)) => state.fallback_length = length as usize,
            ("deleted", number) => state.is_deleted = number != Some(0),
            ("par" | "line" | "row" | "cell" | "nestcell" | "page" | "sect", _) => {
                self.output().into_iter().for_each(end_line);
            }
            _ => {
                let character = match word {
                    "tab" | "emspace" | "enspace" | "chftn" => ' ',
                    "emdash" => '—',
                    "endash" => '–',
                    "bullet" => '•',
                    "lquote" => '‘',
                    "rquote" => '’',
                    "ldblquote" => '“',
                    "rdblquote" => '”',
                    _ => return,
                };
                if let Some(text) = self.output() {
                    text.push(character);
                }
            }
        }
    }

    fn byte(&mut self, byte: u8) {
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return;
        }
        if !self.units.is_empty() {
            self.flush();
        }
        self.bytes.push(byte);
    }

    fn flush(&mut self) {
        let (bytes, units) = (std::mem::take(&mut self.bytes), std::mem::take(&mut self.units));
        let encoding = *self.font_encodings.get(&self.state.font).unwrap_or(&self.encoding);
        if let Some(text) = self.output() {
            text.extend([
                encoding.decode_without_bom_handling(&bytes).0,
                String::from_utf16_lossy(&units).into(),
            ]);
        }
    }

    fn output(&mut self) -> Option<&mut String> {
        self.texts.get_mut(self.state.destination as usize).filter(|_| !self.state.is_deleted)
    }

    fn finish(self) -> Article {
        let [mut text, notes, title, author] = self.texts;
        for part in ["", notes.trim()] {
            text.push_str(part);
            end_line(&mut text);
        }
        let filled = |text: String| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        Article {
            title: filled(title),
            authors: filled(author).into_iter().collect(),
            ..text.into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_text_is_read_in_the_code_page_of_its_font() {
        let article = read(
            br"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0 Arial;}{\f1\fcharset204 Cyr;}{\f2\fcharset128 Min;}}
{\info{\title Tides}{\author Ann}{\company X}}{\*\generator W;}{\header Page}
caf\'e9 {\f1\'ec\'ee\'f0\'e5} {\f2\'8a\'43} \u8364? \u-10179?\u-8704?{\footnote Later.} a\{b\}{\deleted gone}\par
{\field{\*\fldinst HYPERLINK x}{\fldrslt link}}{\pict\bin3 }}}}\tab end}",
        )
        .unwrap();
        assert_eq!(article.text, "café море 海 € 😀 a{b}\nlink end\nLater.\n");
        assert_eq!((article.title.unwrap(), article.authors), ("Tides".into(), vec!["Ann".into()]));
    }

    #[test]
    fn a_file_that_is_cut_off_is_refused() {
        assert!(read(br"{\rtf1 {\b half").unwrap_err().to_string().contains("cut off"));
    }
}
