//! Type 0 fonts, whose codes of one to four bytes lead through a CMap to a CID.

use std::collections::HashMap;

use hayro_cmap::{CMap, CMapName, CidFamily, WritingMode, load_embedded};
use hayro_syntax::object::{self, Array, Dict, Name, Object, Stream};
use scp_base::error::Result;
use ttf_parser::{RawFace, Tag, cmap};

use super::{Code, GLYPH_UNIT, embedded_cmap, glyph_text, look_up};
use crate::formats::pdf::streams::Budget;

const MAX_CODE_BYTES: usize = 4;
const MAX_CID: usize = u16::MAX as usize;

pub struct Composite {
    encoding: CMap,
    to_unicode: Option<CMap>,
    fallback: Fallback,
    /// The first CID, the last CID and their width, in order.
    widths: Vec<(u32, u32, f32)>,
    default_width: f32,
}

/// Where the text comes from if `ToUnicode` does not give it.
enum Fallback {
    /// The codes are UTF-16.
    Codes,
    /// The CIDs are those of one of Adobe's character collections.
    Collection(Box<CMap>),
    /// By CID, from the character map of the font program.
    Program(HashMap<u32, char>),
}

impl Composite {
    pub fn load(dict: &Dict, to_unicode: Option<CMap>, budget: &Budget) -> Result<Self> {
        let descendants = dict.get::<Array>("DescendantFonts").unwrap_or_default();
        let font = descendants.iter::<Dict>().next().unwrap_or_default();
        let name = dict.get::<Name>("Encoding");
        let name = name.as_ref().map_or("", Name::as_str);
        let encoding = match name {
            "" => embedded_cmap(dict, "Encoding", budget)?,
            "Identity-H" => None,
            "Identity-V" => Some(CMap::identity_v()),
            _ => predefined(CMapName::from_bytes(name.as_bytes()), budget)?,
        };
        let is_identity =
            dict.get::<Name>("ToUnicode").is_some_and(|name| name.starts_with(b"Ident"));
        let fallback = if name.contains("UCS2") || name.contains("UTF16") || is_identity {
            Fallback::Codes
        } else if let Some(name) = collection(&font)
            && let Some(cmap) = predefined(name, budget)?
        {
            Fallback::Collection(Box::new(cmap))
        } else if to_unicode.is_none() {
            Fallback::Program(program_characters(&font, budget)?)
        } else {
            Fallback::Program(HashMap::new())
        };
        let widths = widths(&font.get("W").unwrap_or_default());
        budget.spend(size_of_val(&widths[..]))?;
        let default_width = font.get::<f32>("DW").map_or(1.0, |width| width * GLYPH_UNIT);
        let encoding = encoding.unwrap_or_else(CMap::identity_h);
        Ok(Self { encoding, to_unicode, fallback, widths, default_width })
    }

    pub fn is_vertical(&self) -> bool {
        self.encoding.metadata().writing_mode == Some(WritingMode::Vertical)
    }

    pub fn read(&self, bytes: &[u8], text: &mut String) -> Code {
        let (length, cid) = self.first_cid(bytes).unwrap_or((bytes.len().min(2), 0));
        let code = big_endian(&bytes[..length]);
        let mapped = self.to_unicode.as_ref().and_then(|cmap| look_up(cmap, code));
        let known = mapped.or_else(|| match &self.fallback {
            Fallback::Codes => {
                let units = [(code >> 16) as u16, code as u16];
                glyph_text(&String::from_utf16(&units[usize::from(length <= 2)..]).ok()?)
            }
            Fallback::Collection(cmap) => look_up(cmap, cid),
            Fallback::Program(characters) => glyph_text(&characters.get(&cid)?.to_string()),
        });
        text.push_str(known.as_deref().unwrap_or_default());
        Code { length, width: self.width(cid), is_mapped: known.is_some() }
    }

    fn first_cid(&self, bytes: &[u8]) -> Option<(usize, u32)> {
        (1..=bytes.len().min(MAX_CODE_BYTES)).find_map(|length| {
            let cid = self.encoding.lookup_cid_code(big_endian(&bytes[..length]), length as u8)?;
            Some((length, cid))
        })
    }

    fn width(&self, cid: u32) -> f32 {
        if self.is_vertical() {
            return 1.0;
        }
        let after = self.widths.partition_point(|&(first, ..)| first <= cid);
        match self.widths[..after].last() {
            Some(&(_, last, width)) if cid <= last => width,
            _ => self.default_width,
        }
    }
}

fn big_endian(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |code, &byte| code << 8 | u32::from(byte))
}

fn predefined(name: CMapName, budget: &Budget) -> Result<Option<CMap>> {
    let Some(data) = load_embedded(name) else { return Ok(None) };
    budget.spend(data.len())?;
    Ok(CMap::parse(data, load_embedded))
}

fn collection(font: &Dict) -> Option<CMapName<'static>> {
    let info = font.get::<Dict>("CIDSystemInfo")?;
    let field = |key| info.get::<object::String>(key);
    CidFamily::from_registry_ordering(&field("Registry")?, &field("Ordering")?).ucs2_cmap()
}

/// The entries are `first [width width …]` and `first last width`.
fn widths(entries: &Array) -> Vec<(u32, u32, f32)> {
    let mut widths = Vec::new();
    let mut items = entries.iter::<Object>();
    while let Some(Object::Number(first)) = items.next()
        && widths.len() <= MAX_CID
    {
        let first = first.as_i64() as u32;
        match items.next() {
            Some(Object::Array(each)) => {
                for (cid, width) in (first..=MAX_CID as u32).zip(each.iter::<f32>()) {
                    widths.push((cid, cid, width * GLYPH_UNIT));
                }
            }
            Some(Object::Number(last)) => {
                let width = items.next().and_then(Object::into_f32).unwrap_or(0.0);
                widths.push((first, last.as_i64() as u32, width * GLYPH_UNIT));
            }
            _ => break,
        }
    }
    widths.sort_by_key(|&(first, ..)| first);
    widths
}

/// Reads the character map of an embedded TrueType program backward.
fn program_characters(font: &Dict, budget: &Budget) -> Result<HashMap<u32, char>> {
    let descriptor = font.get::<Dict>("FontDescriptor").unwrap_or_default();
    let Some(program) = descriptor.get::<Stream>("FontFile2") else { return Ok(HashMap::new()) };
    let program = budget.decode(&program)?.data;
    let Some(table) = unicode_table(&program) else { return Ok(HashMap::new()) };
    let mut by_glyph = HashMap::new();
    for letter in ' '..='\u{fffc}' {
        if let Some(glyph) = table.glyph_index(letter.into()).filter(|glyph| glyph.0 != 0) {
            by_glyph.entry(u32::from(glyph.0)).or_insert(letter);
        }
    }
    let Some(glyphs) = font.get::<Stream>("CIDToGIDMap") else { return Ok(by_glyph) };
    let mut by_cid = HashMap::new();
    for (cid, glyph) in (0..=MAX_CID as u32).zip(budget.decode(&glyphs)?.data.chunks(2)) {
        if let Some(&letter) = by_glyph.get(&big_endian(glyph)) {
            by_cid.insert(cid, letter);
        }
    }
    Ok(by_cid)
}

fn unicode_table(program: &[u8]) -> Option<cmap::Subtable<'_>> {
    let data = RawFace::parse(program, 0).ok()?.table(Tag::from_bytes(b"cmap"))?;
    cmap::Table::parse(data)?.subtables.into_iter().find(cmap::Subtable::is_unicode)
}
