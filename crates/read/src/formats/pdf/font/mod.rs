//! Fonts: from the bytes of a string to text and widths.

mod composite;
mod encoding;
mod simple;

use std::collections::HashMap;
use std::rc::Rc;

use composite::Composite;
use hayro_cmap::{BfString, CMap};
use hayro_syntax::object::{Dict, Name, ObjRef, Stream};
use scp_base::error::Result;
use simple::Simple;
use unicode_normalization::UnicodeNormalization;

use super::layout::bidi;
use super::streams::Budget;

/// Widths are given in thousandths of the font size.
const GLYPH_UNIT: f32 = 0.001;

pub struct Font {
    kind: Kind,
    pub is_vertical: bool,
    /// The height of its letters at size 1. Only Type 3 fonts differ from 1.
    pub em: f32,
}

enum Kind {
    Simple(Box<Simple>),
    Composite(Box<Composite>),
}

/// One character code of a string.
pub struct Code {
    /// The code's length in bytes.
    pub length: usize,
    /// The glyph's width at font size 1.
    pub width: f32,
    pub is_mapped: bool,
}

impl Font {
    /// Reads the first code of `bytes`, which is not empty, and appends its text.
    pub fn read(&self, bytes: &[u8], text: &mut String) -> Code {
        match &self.kind {
            Kind::Simple(font) => font.read(bytes[0], text),
            Kind::Composite(font) => font.read(bytes, text),
        }
    }

    fn load(dict: &Dict, budget: &Budget) -> Result<Self> {
        let to_unicode = embedded_cmap(dict, "ToUnicode", budget)?;
        if dict.get::<Name>("Subtype").as_deref() == Some(b"Type0") {
            let font = Composite::load(dict, to_unicode, budget)?;
            let is_vertical = font.is_vertical();
            return Ok(Self { is_vertical, em: 1.0, kind: Kind::Composite(Box::new(font)) });
        }
        let font = Simple::load(dict, to_unicode.as_ref(), budget)?;
        Ok(Self { is_vertical: false, em: font.em, kind: Kind::Simple(Box::new(font)) })
    }
}

/// Loads each font of a document once.
pub struct Fonts<'a> {
    budget: &'a Budget,
    by_id: HashMap<ObjRef, Rc<Font>>,
    /// Fonts that are written out in the resources, by their source.
    direct: HashMap<&'a [u8], Rc<Font>>,
}

impl<'a> Fonts<'a> {
    /// About what a loaded font takes in memory.
    const FONT_COST: usize = 8 << 10;

    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, by_id: HashMap::new(), direct: HashMap::new() }
    }

    pub fn get(&mut self, resources: &Dict<'a>, name: &Name) -> Result<Option<Rc<Font>>> {
        self.get_or_load(resources.get_ref(name), || resources.get(name))
    }

    /// `id` is `None` for a font that is written out. Only a new font needs its dictionary.
    pub fn get_or_load(
        &mut self,
        id: Option<ObjRef>,
        dict: impl FnOnce() -> Option<Dict<'a>>,
    ) -> Result<Option<Rc<Font>>> {
        if let Some(font) = id.and_then(|id| self.by_id.get(&id)) {
            return Ok(Some(font.clone()));
        }
        let Some(dict) = dict() else { return Ok(None) };
        if let Some(font) = self.direct.get(dict.data()) {
            return Ok(Some(font.clone()));
        }
        self.budget.spend(Self::FONT_COST)?;
        let font = Rc::new(Font::load(&dict, self.budget)?);
        match id {
            Some(id) => self.by_id.insert(id, font.clone()),
            None => self.direct.insert(dict.data(), font.clone()),
        };
        Ok(Some(font))
    }
}

fn embedded_cmap(font: &Dict, key: &str, budget: &Budget) -> Result<Option<CMap>> {
    /// A parsed entry takes several times the bytes of its source.
    const GROWTH: usize = 8;
    let Some(stream) = font.get::<Stream>(key) else { return Ok(None) };
    let data = budget.decode(&stream)?.data;
    budget.spend(data.len() * GROWTH)?;
    Ok(CMap::parse(&data, hayro_cmap::load_embedded))
}

fn look_up(cmap: &CMap, code: u32) -> Option<String> {
    glyph_text(&match cmap.lookup_bf_string(code)? {
        BfString::Char(letter) => letter.to_string(),
        BfString::String(text) => text,
    })
}

/// The text that a glyph stands for, or `None` if `raw` is only a placeholder.
fn glyph_text(raw: &str) -> Option<String> {
    if raw.chars().any(|c| c == '\u{fffd}' || c.is_control() && !c.is_whitespace()) {
        return None;
    }
    let mut text = String::new();
    push_normalized(raw, &mut text);
    if text.chars().any(|c| matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{ffff}')) {
        return None;
    }
    bidi::reverse_cluster(&mut text);
    Some(text)
}

/// Turns the forms that only a typesetter tells apart into plain letters.
pub fn push_normalized(raw: &str, text: &mut String) {
    for letter in raw.chars() {
        match letter {
            // Ligatures, Arabic presentation forms, and radicals that share a glyph with a Han letter.
            '\u{fb00}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}' | '\u{2e80}'..='\u{2fdf}' => {
                text.extend(letter.nfkc());
            }
            // Word's bullets, from Symbol and Wingdings.
            '\u{f0b7}' | '\u{f0a7}' | '\u{f0d8}' | '\u{f0fc}' | '\u{f076}' => text.push('•'),
            '\u{200b}' | '\u{feff}' => {}
            _ if letter.is_whitespace() => text.push(' '),
            _ if letter.is_control() => {}
            _ => text.push(letter),
        }
    }
}
