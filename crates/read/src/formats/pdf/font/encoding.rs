//! What the codes of a simple font mean, by its encoding and the names of its glyphs.

use hayro_syntax::object::{Array, Dict, Name, Object, Stream};
use memchr::memmem;
use pdf_encoding::{ForwardMap, MACEXPERT, MACROMAN, STANDARD, SYMBOL, WINANSI, ZDINGBAT};
use scp_base::error::Result;

use crate::formats::pdf::streams::Budget;

/// The font flag for a character set of the font's own.
const SYMBOLIC: u32 = 4;
/// TeX's ligatures, from code 11 in its old encoding and from code 27 in its newer one.
const TEX_LIGATURES: [&str; 5] = ["ff", "fi", "fl", "ffi", "ffl"];

/// The text of each of the 256 codes.
type Texts = Vec<Option<String>>;

pub fn texts(font: &Dict, budget: &Budget) -> Result<Texts> {
    let encoding = font.get::<Dict>("Encoding").unwrap_or_default();
    let base = font.get::<Name>("Encoding").or_else(|| encoding.get("BaseEncoding"));
    let mut texts = match base.as_deref() {
        Some(b"WinAnsiEncoding") => from_table(&WINANSI),
        Some(b"MacRomanEncoding") => from_table(&MACROMAN),
        Some(b"MacExpertEncoding") => from_table(&MACEXPERT),
        _ => built_in(font, budget)?,
    };
    let is_type3 = font.contains_key("CharProcs");
    let mut code = 0usize;
    for item in encoding.get::<Array>("Differences").unwrap_or_default().iter::<Object>() {
        match item {
            Object::Number(number) => code = number.as_i64() as usize,
            Object::Name(name) if code < texts.len() => {
                texts[code] = name_text(name.as_str());
                if is_type3 && name.as_str() == format!("a{code}") {
                    texts[code] = tex_bitmap_text(code);
                }
                code += 1;
            }
            _ => {}
        }
    }
    Ok(texts)
}

fn from_table(table: &ForwardMap) -> Texts {
    let text = |code| match (code, table.get(code)?) {
        // The tables give the second meaning of these two glyphs.
        (b' ', _) => Some(" ".to_owned()),
        (b'-', '\u{ad}') => Some("-".to_owned()),
        (_, letter) => Some(letter.to_string()),
    };
    (0..=255).map(text).collect()
}

/// The encoding of the font program itself.
fn built_in(font: &Dict, budget: &Budget) -> Result<Texts> {
    let descriptor = font.get::<Dict>("FontDescriptor").unwrap_or_default();
    if let Some(program) = descriptor.get::<Stream>("FontFile")
        && let Some(texts) = parse_type1(&budget.decode(&program)?.data)
    {
        return Ok(texts);
    }
    if let Some(program) = descriptor.get::<Stream>("FontFile3")
        && let Some(table) = ttf_parser::cff::Table::parse(&budget.decode(&program)?.data)
    {
        let text = |code| name_text(table.glyph_name(table.glyph_index(code)?)?);
        return Ok((0..=255).map(text).collect());
    }
    let name = font.get::<Name>("BaseFont");
    let name = name.as_ref().map_or("", Name::as_str);
    let is_symbolic = descriptor.get::<u32>("Flags").unwrap_or(0) & SYMBOLIC != 0;
    Ok(if descriptor.contains_key("FontFile2") && is_symbolic && is_renumbered(font) {
        vec![None; 256]
    } else if name.contains("Symbol") {
        from_table(&SYMBOL)
    } else if name.contains("Dingbats") {
        from_table(&ZDINGBAT)
    } else if font.get::<Name>("Subtype").as_deref() == Some(b"TrueType") {
        from_table(&WINANSI)
    } else {
        from_table(&STANDARD)
    })
}

/// Whether the codes that a subset uses cannot be those of ASCII text.
fn is_renumbered(font: &Dict) -> bool {
    let first = font.get::<u8>("FirstChar").unwrap_or(0);
    let widths = font.get::<Vec<f32>>("Widths").unwrap_or_default();
    let used: Vec<u8> = (first..127)
        .zip(&widths)
        .filter(|(_, width)| **width > 0.0)
        .map(|(code, _)| code)
        .collect();
    let is_subset = usize::from(first) + widths.len() < 127;
    // Writers that number glyphs as they come start at 0, 1 or 33, and leave no gaps.
    let is_counted = is_subset && used.len() == widths.len() && (first < b' ' || first == b'!');
    let letters = used.iter().filter(|code| code.is_ascii_alphanumeric()).count();
    is_counted || letters * 3 < used.len()
}

/// Reads each `dup 65 /A put` in the clear part of a Type 1 program.
fn parse_type1(program: &[u8]) -> Option<Texts> {
    let clear = String::from_utf8_lossy(&program[..memmem::find(program, b"eexec")?]);
    let mut texts = vec![None; 256];
    for entry in clear.split_once("/Encoding")?.1.split("dup ").skip(1) {
        if let Some((code, rest)) = entry.split_once('/')
            && let Ok(code) = code.trim().parse::<u8>()
        {
            texts[usize::from(code)] = rest.split_whitespace().next().and_then(name_text);
        }
    }
    texts.iter().any(Option::is_some).then_some(texts)
}

/// pdfTeX names the glyphs of a bitmap font by their codes.
fn tex_bitmap_text(code: usize) -> Option<String> {
    Some(match code {
        11..=15 => TEX_LIGATURES[code - 11].to_owned(),
        27..=31 => TEX_LIGATURES[code - 27].to_owned(),
        16 => "“".to_owned(),
        17 => "”".to_owned(),
        21 => "–".to_owned(),
        22 => "—".to_owned(),
        255 => "ß".to_owned(),
        32..=126 | 192..=254 => char::from(code as u8).to_string(),
        _ => return None,
    })
}

/// By the rules of the Adobe Glyph List: `A`, `a.sc`, `f_i`, `uni0041` and `u1D400`.
pub fn name_text(name: &str) -> Option<String> {
    let hex = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let mut text = String::new();
    for part in name.split('.').next()?.split('_') {
        // The list has small capitals and old-style figures only as private characters.
        if let Some(letter) = part.strip_suffix("small").filter(|stem| stem.len() == 1) {
            text += &letter.to_lowercase();
        } else if let Some(known) =
            pdf_encoding::glyphname_to_unicode(part.trim_end_matches("oldstyle"))
        {
            text += known;
        } else if let Some(digits) = part.strip_prefix("uni") {
            for at in (0..digits.len()).step_by(4) {
                text.push(hex(digits.get(at..at + 4)?)?);
            }
        } else {
            text.push(hex(part.strip_prefix('u').filter(|digits| digits.len() >= 4)?)?);
        }
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn glyph_names_follow_the_glyph_list() {
        let known = [("eacute", "é"), ("f_i", "fi"), ("a.sc", "a"), ("uni04160416", "ЖЖ")];
        for (name, text) in known.into_iter().chain([("u1D400", "𝐀"), ("oneoldstyle", "1")]) {
            assert_eq!(name_text(name).as_deref(), Some(text));
        }
        for name in ["g17", ".notdef", "uniéé"] {
            assert_eq!(name_text(name), None);
        }
    }

    #[test]
    fn a_type1_program_has_its_own_encoding() {
        let texts =
            parse_type1(b"/Encoding 256 array dup 12 /fi put dup 65/B put def eexec").unwrap();
        assert_eq!((texts[12].as_deref(), texts[65].as_deref()), (Some("ﬁ"), Some("B")));
    }
}
