//! Fonts with one byte for a code: Type 1, TrueType and Type 3.

use hayro_cmap::CMap;
use hayro_syntax::object::{Array, Dict, Name};
use pdf_core_14_font_afms as afm;
use scp_base::error::Result;

use super::{Code, GLYPH_UNIT, encoding, glyph_text, look_up};
use crate::formats::pdf::streams::Budget;

/// The width of an average letter at size 1.
const USUAL_WIDTH: f32 = 0.5;

pub struct Simple {
    texts: Vec<Option<String>>,
    widths: [f32; 256],
    pub em: f32,
}

impl Simple {
    pub fn load(dict: &Dict, to_unicode: Option<&CMap>, budget: &Budget) -> Result<Self> {
        let encoded = encoding::texts(dict, budget)?;
        let widths = match dict.get::<Array>("Widths") {
            Some(listed) => listed_widths(dict, &listed),
            None => standard_widths(dict, &encoded),
        };
        let mut texts = Vec::new();
        for (code, encoded) in (0..).zip(&encoded) {
            let mapped = to_unicode.and_then(|cmap| look_up(cmap, code));
            texts.push(mapped.or_else(|| glyph_text(encoded.as_ref()?)));
        }
        let em = if dict.contains_key("FontMatrix") { estimated_em(&widths) } else { 1.0 };
        Ok(Self { texts, widths, em })
    }

    pub fn read(&self, code: u8, text: &mut String) -> Code {
        let known = self.texts[usize::from(code)].as_deref();
        text.push_str(known.unwrap_or_default());
        Code { length: 1, width: self.widths[usize::from(code)], is_mapped: known.is_some() }
    }
}

fn listed_widths(dict: &Dict, listed: &Array) -> [f32; 256] {
    let unit = dict.get::<[f32; 6]>("FontMatrix").map_or(GLYPH_UNIT, |matrix| matrix[0]);
    let missing = dict
        .get::<Dict>("FontDescriptor")
        .and_then(|descriptor| descriptor.get::<f32>("MissingWidth"));
    let mut widths = [missing.unwrap_or(0.0) * unit; 256];
    let first = dict.get::<usize>("FirstChar").unwrap_or(0);
    for (slot, width) in widths.iter_mut().skip(first).zip(listed.iter::<f32>()) {
        *slot = width * unit;
    }
    widths
}

/// The 14 standard fonts need not list their widths. Other fonts without widths get those of Helvetica.
fn standard_widths(dict: &Dict, texts: &[Option<String>]) -> [f32; 256] {
    let name =
        dict.get::<Name>("BaseFont").map(|name| name.as_str().to_owned()).unwrap_or_default();
    let metrics = match (name.contains("Times"), name.contains("Bold")) {
        _ if name.contains("Courier") => return [0.6; 256],
        (true, false) if name.contains("Italic") => afm::TIMES_ITALIC,
        (true, false) => afm::TIMES_ROMAN,
        (true, true) if name.contains("Italic") => afm::TIMES_BOLD_ITALIC,
        (true, true) => afm::TIMES_BOLD,
        (false, false) if name.contains("Symbol") => afm::SYMBOL,
        (false, false) => afm::HELVETICA,
        (false, true) => afm::HELVETICA_BOLD,
    };
    let mut widths = [USUAL_WIDTH; 256];
    for line in metrics.lines().take_while(|line| !line.starts_with("EndCharMetrics")) {
        let fields: Vec<_> = line.split(' ').take(8).collect();
        if let ["C", _, ";", "WX", width, ";", "N", glyph] = fields[..]
            && let (Ok(width), Some(text)) = (width.parse::<f32>(), encoding::name_text(glyph))
        {
            for (slot, known) in widths.iter_mut().zip(texts) {
                if known.as_ref() == Some(&text) {
                    *slot = width * GLYPH_UNIT;
                }
            }
        }
    }
    widths
}

/// A Type 3 font may use any unit, so only its widths tell how large it is.
fn estimated_em(widths: &[f32]) -> f32 {
    let used: Vec<f32> =
        widths.iter().map(|width| width.abs()).filter(|&width| width > 0.0).collect();
    let mean = used.iter().sum::<f32>() / used.len() as f32;
    if used.is_empty() || (0.2..1.5).contains(&mean) { 1.0 } else { mean / USUAL_WIDTH }
}
