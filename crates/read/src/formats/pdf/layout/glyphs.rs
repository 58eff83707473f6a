//! Repairs what only makes sense to the eye: glyphs drawn twice, and accents drawn apart.

use crate::formats::pdf::drawing::Glyph;

/// A copy for a bold or shadow effect is no farther away than this.
const MAX_COPY_SHIFT: f32 = 0.12;
/// How many glyphs back the first drawing is looked for: about two lines.
const LOOK_BACK: usize = 200;

pub fn clean(glyphs: Vec<Glyph>, text: &mut String) -> Vec<Glyph> {
    let mut kept: Vec<Glyph> = Vec::with_capacity(glyphs.len());
    for glyph in glyphs {
        if is_copy(&glyph, &kept, text) {
            continue;
        }
        if let Some(last) = kept.last_mut()
            && let Some(both) =
                accented(last, &glyph, text).or_else(|| accented(&glyph, last, text))
        {
            *last = both;
        } else {
            kept.push(glyph);
        }
    }
    kept
}

fn is_copy(glyph: &Glyph, kept: &[Glyph], text: &str) -> bool {
    let Some(last) = kept.last() else { return false };
    let shift = MAX_COPY_SHIFT * glyph.size;
    let goes_back = glyph.x < last.x + last.width / 2.0 && glyph.y < last.y + shift;
    goes_back
        && kept.iter().rev().take(LOOK_BACK).any(|other| {
            (other.x - glyph.x).abs() < shift.min(glyph.width / 2.0)
                && (other.y - glyph.y).abs() < shift
                && text[other.text.clone()] == text[glyph.text.clone()]
        })
}

/// One glyph for both, if `accent` is a spacing accent over or under `base`.
fn accented(base: &Glyph, accent: &Glyph, text: &mut String) -> Option<Glyph> {
    let middle = accent.x + accent.width / 2.0;
    if !(base.x..base.x + base.width).contains(&middle)
        || (accent.y - base.y).abs() > base.size / 2.0
    {
        return None;
    }
    let mark = combining_mark(&text[accent.text.clone()])?;
    // TeX puts accents on an i or j without a dot.
    let letter = text[base.text.clone()].replace('ı', "i").replace('ȷ', "j");
    if !letter.starts_with(char::is_alphabetic) {
        return None;
    }
    let start = text.len();
    text.push_str(&letter);
    text.push(mark);
    Some(Glyph { text: start..text.len(), ..base.clone() })
}

fn combining_mark(accent: &str) -> Option<char> {
    Some(match accent {
        "`" | "ˋ" => '\u{300}',
        "´" | "ˊ" => '\u{301}',
        "^" | "ˆ" => '\u{302}',
        "~" | "˜" => '\u{303}',
        "¯" | "ˉ" => '\u{304}',
        "˘" => '\u{306}',
        "˙" => '\u{307}',
        "¨" => '\u{308}',
        "˚" => '\u{30a}',
        "˝" => '\u{30b}',
        "ˇ" => '\u{30c}',
        "¸" => '\u{327}',
        "˛" => '\u{328}',
        _ => return None,
    })
}
