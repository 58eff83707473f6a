//! Bytes to text, in the one place that knows about byte-order marks and encodings.

use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Decoder, DecoderResult, Encoding, ISO_2022_JP, UTF_8, WINDOWS_1252};

use super::charset::{is_binary, is_iso_2022_jp, meta_charset, unmarked_utf16};
use super::decoding::{DecodeErrors, Decoding};
use super::folder::is_page;
use super::input::Input;
use super::legacy::{Sample, Verdict};
use super::limit::{MAX_TEXT_BYTES, too_large};
use crate::context::Context;
use crate::error::{Error, ErrorKind, IoContext, Result};
use crate::{message, warn};

pub(super) const BLOCK_BYTES: usize = 128 << 10;
/// How far to read ahead for evidence of an encoding.
const LOOKAHEAD_BYTES: usize = 8 << 20;

/// Reads a file, or standard input for `-`, as blocks of text.
pub struct TextReader {
    path: PathBuf,
    input: Box<dyn Read + Send>,
    errors: DecodeErrors,
    /// `None` while the input is taken for UTF-8, which needs no copying.
    decoder: Option<Decoder>,
    /// Holds while all has been ASCII and the user has named nothing.
    may_guess: bool,
    /// What a page's `<meta>` says. Valid UTF-8 is believed first, since saving a page often outdates it.
    declared: Option<&'static Encoding>,
    /// The evidence for a detected encoding, while later bytes may still overturn it.
    sample: Option<Sample>,
    /// Bytes that were read ahead as evidence.
    ahead: Cursor<Vec<u8>>,
    /// The start of a character that the last block cut in two.
    pending: Vec<u8>,
    lines: usize,
    finished: bool,
    context: Context,
}

impl TextReader {
    pub fn open(path: &Path, decoding: Decoding, context: &Context) -> Result<Self> {
        Self::decode(Input::open(path)?, decoding, context)
    }

    /// `path` names the input in messages.
    pub fn new(
        input: impl Read + Send + 'static,
        path: &Path,
        decoding: Decoding,
        context: &Context,
    ) -> Result<Self> {
        Self::decode(Input::new(input, path)?, decoding, context)
    }

    pub fn decode(input: Input, decoding: Decoding, context: &Context) -> Result<Self> {
        let Input { path, mut head, rest: mut input, .. } = input;
        let path = &*path;
        let marked = Encoding::for_bom(&head).map(|(encoding, length)| {
            head.drain(..length);
            encoding
        });
        let known = marked.or(decoding.encoding).or_else(|| unmarked_utf16(&head));
        let errors = decoding.errors.unwrap_or(DecodeErrors::Strict);
        let is_plain = known.is_none_or(|known| known == UTF_8) && errors == DecodeErrors::Strict;
        let is_utf32 =
            head.starts_with(b"\0\0\xfe\xff") || marked.is_some() && head.starts_with(b"\0\0");
        if is_utf32 || known.is_none() && decoding.errors.is_none() && is_binary(&head) {
            return Err(Error::new(
                ErrorKind::NotText,
                format!("{} is not text in a supported encoding", path.display()),
            )
            .with_hint("save it as UTF-8 text, CSV or JSON"));
        }
        let mut declared = None;
        if is_page(path) || head.trim_ascii_start().starts_with(b"<") {
            input.by_ref().take(4096).read_to_end(&mut head).reading(path)?;
            declared = meta_charset(&head).filter(|&declared| declared != UTF_8);
        }
        Ok(Self {
            path: path.to_owned(),
            input: Box::new(Cursor::new(head).chain(input)),
            declared,
            sample: None,
            ahead: Cursor::default(),
            errors,
            decoder: (!is_plain).then(|| known.unwrap_or(UTF_8).new_decoder_without_bom_handling()),
            may_guess: known.is_none() && decoding.errors.is_none(),
            pending: Vec::new(),
            lines: 0,
            finished: false,
            context: context.clone(),
        })
    }

    /// The name that messages give the input.
    pub fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn is_finished(&self) -> bool {
        self.finished
    }

    /// Appends the next block to `text`.
    pub(super) fn read_block(&mut self, text: &mut String) -> Result<()> {
        let mut bytes = std::mem::take(&mut self.pending);
        bytes.reserve(BLOCK_BYTES);
        let unsampled = bytes.len() + self.ahead.get_ref().len() - self.ahead.position() as usize;
        let mut block = self.ahead.by_ref().chain(&mut self.input).take(BLOCK_BYTES as u64);
        self.finished = block.read_to_end(&mut bytes).reading(&self.path)? < BLOCK_BYTES;
        self.check_detected(bytes.get(unsampled..).unwrap_or_default())?;
        let start = text.len();
        let decoded = match self.decoder {
            None => self.append_utf8(&bytes, text),
            Some(_) => self.append_decoded(&bytes, text),
        };
        self.lines += memchr::memchr_iter(b'\n', &text.as_bytes()[start..]).count();
        decoded.map_err(|error| {
            error.at(format_args!("{}, line {}", self.path.display(), self.lines + 1))
        })
    }

    /// Reads the rest as one document, with `\n` for line ends.
    pub fn read_document(mut self) -> Result<String> {
        let mut text = String::new();
        while !self.finished {
            // Doubling past the limit would ask for twice what is ever used.
            if text.len() > MAX_TEXT_BYTES / 4 {
                text.reserve_exact(MAX_TEXT_BYTES + 4 * BLOCK_BYTES - text.len());
            }
            self.read_block(&mut text)?;
            if text.len() > MAX_TEXT_BYTES {
                return Err(too_large().at(self.path.display()));
            }
        }
        Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
    }

    fn append_utf8(&mut self, mut bytes: &[u8], text: &mut String) -> Result<()> {
        if self.may_guess && is_iso_2022_jp(bytes) {
            self.switch_to(ISO_2022_JP);
            return self.append_decoded(bytes, text);
        }
        // An escape sequence that the block cuts in two is looked at with the next block.
        if self.may_guess
            && !self.finished
            && let [whole @ .., 0x1b] | [whole @ .., 0x1b, b'$'] = bytes
            && whole.is_ascii()
        {
            self.pending = bytes[whole.len()..].to_vec();
            bytes = whole;
        }
        let (valid, is_cut) = match simdutf8::compat::from_utf8(bytes) {
            Ok(valid) => (valid, true),
            Err(error) => (
                simdutf8::basic::from_utf8(&bytes[..error.valid_up_to()]).unwrap_or_default(),
                error.error_len().is_none() && !self.finished,
            ),
        };
        if is_cut {
            self.may_guess = self.may_guess && valid.is_ascii();
            text.push_str(valid);
            self.pending.extend_from_slice(&bytes[valid.len()..]);
            return Ok(());
        }
        let detected = if self.may_guess { self.detect(bytes) } else { Err(invalid_bytes(UTF_8)) };
        // The valid part gives the error its line.
        detected.inspect_err(|_| text.push_str(valid))?;
        self.append_decoded(bytes, text)
    }

    /// Chooses the decoder for input whose first `block` outside ASCII is not UTF-8.
    fn detect(&mut self, block: &[u8]) -> Result<()> {
        let mut sample = Sample::default();
        sample.add(block, self.finished);
        let mut ahead = Vec::new();
        let mut at_end = self.finished;
        while !at_end && !sample.is_full() && ahead.len() < LOOKAHEAD_BYTES {
            let start = ahead.len();
            let mut next = self.input.by_ref().take(BLOCK_BYTES as u64);
            at_end = next.read_to_end(&mut ahead).reading(&self.path)? < BLOCK_BYTES;
            sample.add(&ahead[start..], at_end);
        }
        self.ahead = Cursor::new(ahead);
        if let Some(declared) = self.declared
            && !sample.is_mostly_utf8()
        {
            self.decoder = Some(declared.new_decoder_without_bom_handling());
            return Ok(());
        }
        match sample.verdict() {
            Verdict::Sure(encoding) => self.switch_to(encoding),
            verdict => return Err(undetected(verdict)),
        }
        self.sample = (!at_end && !sample.is_full()).then_some(sample);
        Ok(())
    }

    fn switch_to(&mut self, encoding: &'static Encoding) {
        let name = if encoding == WINDOWS_1252 { "Windows-1252" } else { encoding.name() };
        let path = self.path.display();
        warn!(self.context, "{path} is not UTF-8; reading it as {name}"; "`encoding` overrides");
        self.decoder = Some(encoding.new_decoder_without_bom_handling());
    }

    /// Fails if bytes beyond the lookahead show that the detected encoding was wrong.
    fn check_detected(&mut self, bytes: &[u8]) -> Result<()> {
        let (Some(sample), Some(decoder)) = (&mut self.sample, &self.decoder) else {
            return Ok(());
        };
        sample.add(bytes, self.finished);
        if !sample.is_full() && !self.finished {
            return Ok(());
        }
        let verdict = sample.verdict();
        self.sample = None;
        if verdict == Verdict::Sure(decoder.encoding()) {
            return Ok(());
        }
        Err(undetected(verdict).at(self.path.display()))
    }

    fn append_decoded(&mut self, mut bytes: &[u8], text: &mut String) -> Result<()> {
        let Some(decoder) = &mut self.decoder else { return Ok(()) };
        // A buffer of its own, since the decoder touches all spare capacity on each call.
        let mut piece = String::with_capacity(4096);
        loop {
            let (result, read) =
                decoder.decode_to_string_without_replacement(bytes, &mut piece, self.finished);
            bytes = &bytes[read..];
            text.push_str(&piece);
            piece.clear();
            match (result, self.errors) {
                (DecoderResult::InputEmpty, _) => return Ok(()),
                (DecoderResult::OutputFull, _) | (_, DecodeErrors::Ignore) => {}
                (_, DecodeErrors::Replace) => text.push(char::REPLACEMENT_CHARACTER),
                (_, DecodeErrors::Strict) => return Err(invalid_bytes(decoder.encoding())),
            }
        }
    }
}

/// Reads a whole file as one document.
pub fn read_text(path: &Path, decoding: Decoding, context: &Context) -> Result<String> {
    decode_document(Input::open(path)?, decoding, context)
}

pub fn decode_document(input: Input, decoding: Decoding, context: &Context) -> Result<String> {
    input.check_size()?;
    TextReader::decode(input, decoding, context)?.read_document()
}

fn invalid_bytes(encoding: &'static Encoding) -> Error {
    Error::data(format!("the text is not valid {}", encoding.name())).with_hint(
        "save it as UTF-8; a corpus can also be read with `encoding` or `decode_error=replace`",
    )
}

fn undetected(verdict: Verdict) -> Error {
    let (Verdict::Sure(likely) | Verdict::Likely(likely)) = verdict else {
        return invalid_bytes(UTF_8);
    };
    let name = likely.name();
    invalid_bytes(UTF_8).with_hint(message!(
        "it may be {}: save it as UTF-8, or read a corpus with `encoding={}`",
        name,
        name.to_lowercase()
    ))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use encoding_rs::WINDOWS_1251;

    use super::*;

    fn read(bytes: &[u8], decoding: Decoding) -> Result<String> {
        TextReader::new(
            Cursor::new(bytes.to_vec()),
            Path::new("a.txt"),
            decoding,
            &Context::default(),
        )?
        .read_document()
    }

    #[test]
    fn every_common_way_of_saving_gives_the_same_text() {
        let text = "The café’s crème brûlée\nis gone\n";
        let utf16 =
            |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect();
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        for saved in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            utf16(u16::to_le_bytes, &format!("\u{feff}{text}")),
            utf16(u16::to_be_bytes, text),
            WINDOWS_1252.encode(text).0.into_owned(),
            gzip.finish().unwrap(),
        ] {
            assert_eq!(read(&saved, Decoding::default()).unwrap(), text);
        }
    }

    #[test]
    fn a_character_may_straddle_two_blocks() {
        let text = format!("{}███", "a".repeat(BLOCK_BYTES - 1));
        assert_eq!(read(text.as_bytes(), Decoding::default()).unwrap(), text);
    }

    #[test]
    fn damage_is_an_error_with_its_line_unless_the_user_says_otherwise() {
        let damaged = b"caf\xc3\xa9\nb\xffd";
        let error = read(damaged, Decoding::default()).unwrap_err();
        assert_eq!(error.to_string(), "a.txt, line 2: the text is not valid UTF-8");
        let with =
            |errors| read(damaged, Decoding { encoding: None, errors: Some(errors) }).unwrap();
        assert_eq!(with(DecodeErrors::Ignore), "café\nbd");
        assert_eq!(with(DecodeErrors::Replace), "café\nb\u{fffd}d");
    }

    const RUSSIAN: &str = "Объект должен храниться в закрытом ящике. Ключ находится у дежурного.";

    fn detected(bytes: &[u8]) -> Result<String> {
        read(bytes, Decoding::default())
    }

    #[test]
    fn a_few_words_are_refused_with_the_likely_encoding() {
        let error = detected(&WINDOWS_1251.encode("закрытый ящик").0).unwrap_err();
        assert!(error.hint().unwrap().contains("`encoding=windows-1251`"));
    }

    #[test]
    fn evidence_may_come_late_or_begin_with_one_letter() {
        let filler = "plain words\n".repeat(BLOCK_BYTES / 4);
        for text in [format!("{filler}{RUSSIAN}"), format!("я\n{filler}{RUSSIAN}\n{filler}")] {
            assert!(detected(&WINDOWS_1251.encode(&text).0).unwrap() == text);
        }
    }

    #[test]
    fn a_stray_byte_long_before_utf8_is_damage() {
        for length in [BLOCK_BYTES, LOOKAHEAD_BYTES + 2 * BLOCK_BYTES] {
            let bytes = [b"caf\xe9", &*vec![b'\n'; length], RUSSIAN.as_bytes()].concat();
            assert!(detected(&bytes).err().unwrap().to_string().contains("not valid UTF-8"));
        }
    }

    #[test]
    fn a_file_that_joins_two_encodings_is_refused() {
        let bytes = [&WINDOWS_1251.encode(RUSSIAN).0, " дежурный".as_bytes()].concat();
        assert!(detected(&bytes).is_err());
    }

    #[test]
    fn an_escape_sequence_may_straddle_two_blocks() {
        for short in 0..4 {
            let text = format!("{}図書館", "a".repeat(BLOCK_BYTES - short));
            assert!(detected(&ISO_2022_JP.encode(&text).0).unwrap() == text);
        }
        let coloured = "\x1b[1mbold\x1b(B\x1b[m";
        assert_eq!(detected(coloured.as_bytes()).unwrap(), coloured);
    }

    #[test]
    fn western_text_needs_little_evidence() {
        for text in ["It’s £5", "café", "Søren, José and Zoë ate crème brûlée", "Não está, não é"]
        {
            assert_eq!(detected(&WINDOWS_1252.encode(text).0).unwrap(), text);
        }
    }

    #[test]
    fn a_polish_letter_is_not_taken_for_spanish_punctuation() {
        assert!(detected(&encoding_rs::WINDOWS_1250.encode("To może być także duży").0).is_err());
    }

    #[test]
    fn dos_text_is_not_taken_for_western() {
        assert!(detected(b"F\x81r die T\x81r w\x84re ein Schl\x81ssel n\x94tig").is_err());
    }
}
