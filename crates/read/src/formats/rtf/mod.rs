//! Rich Text Format: groups in braces, control words after a backslash, and text.

mod charset;
mod symbol_font;

use std::collections::HashMap;

use charset::Charset;
use scp_base::corpus::{Metadata, Structure};
use scp_base::error::Result;
pub use symbol_font::SymbolFont;

use super::xml::end_line;
use super::{FileText, InputFormat, Reader, Signature, damaged};

pub static RTF: InputFormat = InputFormat {
    name: "rtf",
    endings: &["rtf"],
    signature: Signature::Start(starts),
    reader: Reader::Document(|bytes, _| read(&bytes)),
};

const MAX_DEPTH: usize = 4096;
/// Groups that hold no text of the document, beside those that say so with `\*`.
const HIDDEN: [&str; 26] = [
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
    "shprslt",
    "nonesttables",
];

pub fn starts(bytes: &[u8]) -> bool {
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
    /// Whether this is the copy of a text for readers that know no Unicode.
    is_ansi_copy: bool,
    /// Whether the run is marked as East Asian or as written from right to left.
    is_eastern: bool,
}

struct Parser {
    state: State,
    texts: [String; 4],
    charset: Charset,
    font_charsets: HashMap<i32, Charset>,
    /// A code page that some text is in, and that cannot be decoded.
    unknown_code_page: Option<i32>,
    default_font: i32,
    /// Text that waits to be decoded, since a character may span several escapes.
    bytes: Vec<u8>,
    units: Vec<u16>,
    to_skip: usize,
}

pub fn read(bytes: &[u8]) -> Result<FileText> {
    let start = if starts(bytes) { bytes.iter().position(|&byte| byte == b'{') } else { None };
    let mut rest = &bytes[start.ok_or_else(|| damaged("it is not RTF"))?..];
    let mut parser = Parser {
        state: State {
            destination: Destination::Body,
            font: 0,
            fallback_length: 1,
            is_deleted: false,
            is_ansi_copy: false,
            is_eastern: false,
        },
        texts: Default::default(),
        charset: Charset::WESTERN,
        font_charsets: HashMap::new(),
        unknown_code_page: None,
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

/// The control word at the start of `bytes`, or nothing.
fn first_word(bytes: &[u8]) -> &[u8] {
    let rest = bytes.trim_ascii_start().strip_prefix(b"\\").unwrap_or_default();
    rest.split(|byte| !byte.is_ascii_alphabetic()).next().unwrap_or_default()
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
            .split_at(sign + after[sign..].iter().take_while(|byte| byte.is_ascii_digit()).count());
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
            // A text box and a text in Unicode are optional for a reader, but they are text.
            [b'*', after @ ..] if !matches!(first_word(after), b"shpinst" | b"ud") => {
                self.flush();
                self.state.destination = Destination::Nowhere;
            }
            _ => {}
        }
        rest.get(1..).unwrap_or_default()
    }

    fn word(&mut self, word: &str, number: Option<i32>) {
        let state = &mut self.state;
        match (word, number) {
            ("fonttbl", _) => state.destination = Destination::Fonts,
            ("title", _) => state.destination = Destination::Title,
            ("author", _) => state.destination = Destination::Author,
            ("footnote", _) => state.destination = Destination::Notes,
            _ if HIDDEN.contains(&word) => state.destination = Destination::Nowhere,
            ("upr" | "ud", _) => state.is_ansi_copy = word == "upr",
            ("mac", _) => self.charset = Charset::from_code_page(10000),
            ("pc", _) => self.charset = Charset::from_code_page(437),
            ("pca", _) => self.charset = Charset::from_code_page(850),
            ("ansicpg", Some(page @ 1..)) => self.charset = Charset::from_code_page(page),
            ("deff", Some(font)) => {
                self.default_font = font;
                state.font = font;
            }
            ("f", Some(font)) => {
                state.font = font;
                state.is_eastern = false;
            }
            ("plain", _) => {
                state.font = self.default_font;
                state.is_deleted = false;
                state.is_eastern = false;
            }
            ("dbch" | "rtlch", _) => state.is_eastern = true,
            ("loch" | "hich" | "ltrch", _) => state.is_eastern = false,
            ("fcharset", Some(number)) => {
                self.font_charsets.extend(Charset::from_font(number).map(|set| (state.font, set)));
            }
            ("cpg", Some(page @ 1..)) if state.destination == Destination::Fonts => {
                self.font_charsets.insert(state.font, Charset::from_code_page(page));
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
                if self.to_skip > 0 {
                    self.to_skip -= 1;
                } else if let Some(text) = self.output() {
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
        let bytes = std::mem::take(&mut self.bytes);
        let units = std::mem::take(&mut self.units);
        if bytes.is_empty() && units.is_empty() {
            return;
        }
        if self.state.destination == Destination::Fonts {
            let name = String::from_utf8_lossy(&bytes);
            if let Some(font) = SymbolFont::named(name.trim_end_matches([';', ' '])) {
                self.font_charsets.insert(self.state.font, Charset::Symbols(font));
            }
        }
        let charset = self.charset_for(&bytes);
        let Some(text) = self.output() else { return };
        text.push_str(&charset.decode(&bytes));
        let unicode = String::from_utf16_lossy(&units);
        match charset {
            Charset::Symbols(font) => text.extend(unicode.chars().map(|code| font.private(code))),
            _ => text.push_str(&unicode),
        }
        if let Charset::Unknown(page) = charset
            && !bytes.is_ascii()
        {
            self.unknown_code_page = Some(page);
        }
    }

    /// The code page of the font, unless that is Western and the text is not.
    fn charset_for(&self, bytes: &[u8]) -> Charset {
        let font = *self.font_charsets.get(&self.state.font).unwrap_or(&self.charset);
        let is_foreign = || self.state.is_eastern || self.charset.has_word(bytes);
        if font == Charset::WESTERN && is_foreign() { self.charset } else { font }
    }

    fn output(&mut self) -> Option<&mut String> {
        if self.state.is_deleted || self.state.is_ansi_copy {
            return None;
        }
        self.texts.get_mut(self.state.destination as usize)
    }

    fn finish(self) -> FileText {
        let [mut text, notes, title, author] = self.texts;
        for part in ["", notes.trim()] {
            text.push_str(part);
            end_line(&mut text);
        }
        let filled = |text: String| Some(text.trim().to_owned()).filter(|text| !text.is_empty());
        let warning =
            |page| format!("the code page {page} is not known, so some letters are wrong");
        FileText {
            notes: self.unknown_code_page.map(warning).into_iter().collect(),
            structure: Structure::line_by_line(),
            metadata: Metadata {
                title: filled(title),
                authors: filled(author).into_iter().collect(),
                ..Metadata::default()
            },
            ..text.into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_text_is_read_in_the_code_page_of_its_font() {
        let file_text = read(
            br"{\rtf1\ansi\ansicpg1252{\fonttbl{\f0 Arial;}{\f1\fcharset204 Cyr;}{\f2\fcharset128 Min;}}
{\info{\title Tides}{\author Ann}{\company X}}{\*\generator W;}{\header Page}
caf\'e9 {\f1\'ec\'ee\'f0\'e5} {\f2\'8a\'43} \u8364? \u-10179?\u-8704?{\footnote Later.} a\{b\}{\deleted gone}\par
{\field{\*\fldinst HYPERLINK x}{\fldrslt link}}{\pict\bin3 }}}}\tab end}",
        )
        .unwrap();
        assert_eq!(file_text.text, "café море 海 € 😀 a{b}\nlink end\nLater.\n");
        assert_eq!(
            (file_text.metadata.title.unwrap(), file_text.metadata.authors),
            ("Tides".into(), vec!["Ann".into()])
        );
    }

    #[test]
    fn every_way_to_name_a_code_page_is_followed() {
        let western = r"\ansicpg1251{\fonttbl{\f0\fcharset0 Arial;}}";
        for (source, text) in [
            (r"\pc caf\'82 \'9b", "café ¢"),
            (r"\pca caf\'82 \'9b", "café ø"),
            (r"\ansi\ansicpg850 \'9b", "ø"),
            (r"\ansicpg1251{\fonttbl{\f0\fcharset1 A;}}\'ea\'ee\'f2", "кот"),
            (r"{\fonttbl\f0\cpg1253 A;\f1\fcharset89 B;}\'e1\f1\'80", "αА"),
            (&format!(r"{western}a\'e7\'e3o \'85\'85\'85\'85"), "ação …………"),
            (&format!(r"{western}\'ec\'ee\'f0\'e5"), "море"),
            (r"\ansicpg932{\fonttbl{\f0\fcharset0 A;}}\dbch\af1\'8a\'43\hich\'e9", "海é"),
            (r"{\fonttbl{\f1\fcharset2{\*\panose 0}Symbol;}}5 {\f1 m}m {\f1\u-3999?}", "5 μm α"),
            (r"{\upr{a?}{\*\ud{a\u1103?}}} b\u8212\emdash c", "aя b—c"),
        ] {
            let file_text = read(format!(r"{{\rtf1{source}}}").as_bytes()).unwrap();
            assert_eq!((file_text.text.trim(), file_text.notes.len()), (text, 0), "{source}");
        }
        assert!(read(br"{\rtf1\ansicpg852 \'a5}").unwrap().notes[0].contains("code page 852"));
    }

    #[test]
    fn a_file_that_is_cut_off_is_refused() {
        assert!(read(br"{\rtf1 {\b half").unwrap_err().to_string().contains("cut off"));
    }
}
