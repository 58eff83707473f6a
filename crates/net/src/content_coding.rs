//! Undoing `Content-Encoding` (RFC 9110, 8.4).
//!
//! reqwest can do this, but it hides that it did, and passes on as text what it does not know.

use std::io::{self, Read};

use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use reqwest::header::{CONTENT_ENCODING, HeaderMap};

pub const ACCEPTED_CODINGS: &str = "gzip, deflate, br";
const MAX_CODINGS: usize = 4;

#[derive(Clone, Copy)]
pub enum Coding {
    Gzip,
    Deflate,
    Brotli,
}

/// The codings of a body, in the order in which they were applied. The error says what is unsupported.
pub fn codings(headers: &HeaderMap) -> Result<Vec<Coding>, String> {
    let mut codings = Vec::new();
    for value in headers.get_all(CONTENT_ENCODING) {
        let value = String::from_utf8_lossy(value.as_bytes()).to_ascii_lowercase();
        for name in value.split(',').map(str::trim) {
            match name {
                "gzip" | "x-gzip" => codings.push(Coding::Gzip),
                "deflate" => codings.push(Coding::Deflate),
                "br" => codings.push(Coding::Brotli),
                "" | "identity" | "none" => {}
                // Some servers put the charset here.
                _ if encoding_rs::Encoding::for_label(name.as_bytes()).is_some() => {}
                _ => return Err(format!("its Content-Encoding {name:?} is not supported")),
            }
        }
    }
    if codings.len() > MAX_CODINGS {
        return Err(format!("it is compressed more than the limit of {MAX_CODINGS} times"));
    }
    Ok(codings)
}

impl Coding {
    /// Decodes up to `limit` bytes into `plain`. A stream that is cut off is an error.
    pub fn decode(self, bytes: &[u8], limit: usize, plain: &mut Vec<u8>) -> io::Result<()> {
        let decoder: Box<dyn Read> = match self {
            Self::Gzip => Box::new(MultiGzDecoder::new(bytes)),
            Self::Deflate if has_zlib_header(bytes) => Box::new(ZlibDecoder::new(bytes)),
            // The RFC notes that some servers leave the zlib wrapper out.
            Self::Deflate => Box::new(DeflateDecoder::new(bytes)),
            Self::Brotli => Box::new(brotli_decompressor::Decompressor::new(bytes, 1 << 16)),
        };
        decoder.take(limit as u64).read_to_end(plain).map(drop)
    }
}

/// The low four bits of byte 0 are the method, 8, and bytes 0 and 1 as a big-endian number are
/// a multiple of 31 (RFC 1950).
fn has_zlib_header(bytes: &[u8]) -> bool {
    let [method, flags, ..] = *bytes else { return false };
    method & 0x0f == 8 && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::read::{DeflateEncoder, GzEncoder, ZlibEncoder};

    use super::*;

    #[test]
    fn a_whole_stream_is_decoded_and_a_cut_one_is_an_error() {
        let text = &b"some text"[..];
        let level = Compression::fast();
        let all = |encoder: &mut dyn Read| {
            let mut bytes = Vec::new();
            encoder.read_to_end(&mut bytes).unwrap();
            bytes
        };
        for (coding, bytes) in [
            (Coding::Gzip, all(&mut GzEncoder::new(text, level))),
            (Coding::Deflate, all(&mut ZlibEncoder::new(text, level))),
            (Coding::Deflate, all(&mut DeflateEncoder::new(text, level))),
            // One uncompressed block of nine bytes, and an empty last one.
            (Coding::Brotli, [b"\x0b\x04\x80", text, b"\x03"].concat()),
        ] {
            let mut plain = Vec::new();
            coding.decode(&bytes, 99, &mut plain).unwrap();
            assert_eq!(plain, text);
            for length in 1..bytes.len() {
                assert!(coding.decode(&bytes[..length], 99, &mut Vec::new()).is_err(), "{length}");
            }
        }
    }
}
