//! What the user has said about the encoding of files.

use encoding_rs::Encoding;

use crate::error::{Error, Result};
use crate::message;

/// What to do with bytes that are invalid in the encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecodeErrors {
    Strict,
    Ignore,
    Replace,
}

impl DecodeErrors {
    pub const NAMES: &[(&str, Self)] =
        &[("strict", Self::Strict), ("ignore", Self::Ignore), ("replace", Self::Replace)];

    pub fn named(name: &str) -> Result<Self> {
        let found = Self::NAMES.iter().find(|(own, _)| *own == name).map(|&(_, errors)| errors);
        found.ok_or_else(|| {
            Error::usage(message!(
                "`decode_error` must be strict, ignore or replace, not {}",
                format!("{name:?}")
            ))
        })
    }
}

/// The user's word on the encoding. With neither part given, it is detected.
#[derive(Debug, Clone, Copy, Default)]
pub struct Decoding {
    pub encoding: Option<&'static Encoding>,
    pub errors: Option<DecodeErrors>,
}

impl Decoding {
    /// Takes the web's names for encodings, and Python's.
    pub fn encoding_named(name: &str) -> Result<&'static Encoding> {
        let name = name.to_lowercase().replace("-sig", "").replace("_sig", "");
        let spellings = [
            name.clone(),
            name.replace('_', "-"),
            name.replace(['-', '_'], ""),
            name.replace("16-", "16"),
        ];
        let found =
            spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        found.ok_or_else(|| {
            Error::usage("expected an encoding such as utf-8, utf-16, windows-1252 or shift_jis")
        })
    }
}
