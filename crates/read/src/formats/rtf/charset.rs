//! The code pages of an RTF file and of its fonts.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::SymbolFont;

/// The upper halves of two DOS code pages that `encoding_rs` does not have.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
/// Western words do not have so many letters outside ASCII in a row.
const FOREIGN_RUN: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Charset {
    Encoding(&'static Encoding),
    UpperHalf(&'static str),
    Symbols(SymbolFont),
    /// A code page that cannot be decoded, with its number.
    Unknown(i32),
}

impl Charset {
    pub const WESTERN: Self = Self::Encoding(WINDOWS_1252);

    pub fn from_code_page(number: i32) -> Self {
        let encoding = u16::try_from(number).ok().and_then(codepage::to_encoding_no_replacement);
        match number {
            437 => Self::UpperHalf(CP437),
            850 => Self::UpperHalf(CP850),
            _ => encoding.map_or(Self::Unknown(number), Self::Encoding),
        }
    }

    /// For a font's `\fcharset`. `None` means the code page of the document.
    pub fn from_font(charset: i32) -> Option<Self> {
        Some(Self::from_code_page(match charset {
            0 => 1252,
            77 => 10000,
            78 | 128 => 932,
            79 | 129 => 949,
            80 | 134 => 936,
            81 | 136 => 950,
            83 => 10005,
            84 => 10004,
            85 => 10006,
            86 => 10081,
            87 => 10021,
            88 => 10029,
            89 => 10007,
            130 => 1361,
            161 => 1253,
            162 => 1254,
            163 => 1258,
            177 => 1255,
            178 => 1256,
            186 => 1257,
            204 => 1251,
            222 => 874,
            238 => 1250,
            254 => 437,
            255 => 850,
            _ => return None,
        }))
    }

    /// Whether the bytes are a word in this code page, and not a Western one. Simple writers
    /// call every font Western, and rely on the code page of the document.
    pub fn has_word(self, bytes: &[u8]) -> bool {
        let Self::Encoding(encoding) = self else { return false };
        let first_letter = if encoding.is_single_byte() { 0xc0 } else { 0x81 };
        bytes.windows(FOREIGN_RUN).any(|run| {
            run.iter().all(|&byte| byte >= first_letter) && run.iter().any(|&byte| byte != run[0])
        })
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        let characters = bytes.iter().map(|&byte| char::from(byte));
        match self {
            Self::Encoding(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::UpperHalf(half) => {
                let upper = |code: char| half.chars().nth((code as usize).checked_sub(0x80)?);
                characters.map(|code| upper(code).unwrap_or(code)).collect()
            }
            Self::Symbols(font) => characters.map(|code| font.character(code)).collect(),
            Self::Unknown(_) => Self::WESTERN.decode(bytes),
        }
    }
}
