//! Labels and numbers. The font is the reader's, so widths are generous guesses.

use unicode_width::UnicodeWidthChar;

use super::svg::Element;

pub const FONT_SIZE: f64 = 13.0;

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

fn width_of_char(c: char) -> f64 {
    let share = match c {
        ' ' | '.' | ',' | ':' | '\'' | 'i' | 'j' | 'l' => 0.32,
        'f' | 'r' | 't' | '-' => 0.42,
        'm' | 'w' | 'M' | 'W' | '%' => 0.95,
        _ if c.is_uppercase() => 0.72,
        _ => [0.0, 0.63, 1.0][c.width().unwrap_or(0).min(2)],
    };
    share * FONT_SIZE
}

pub fn width_of(text: &str) -> f64 {
    text.chars().map(width_of_char).sum()
}

/// The width of the widest.
pub fn widest<'a>(texts: impl Iterator<Item = &'a String>) -> f64 {
    texts.map(|text| width_of(text)).fold(0.0, f64::max)
}

/// Text on the baseline at `[x, y]`. If it is wider than `room`, it is cut, and the pointer shows it whole.
pub fn label(text: &str, [x, y]: [f64; 2], anchor: Anchor, room: f64) -> Element {
    let element = Element::new("text").at("x", x).at("y", y);
    let element = match anchor {
        Anchor::Start => element,
        Anchor::Middle => element.with("text-anchor", "middle"),
        Anchor::End => element.with("text-anchor", "end"),
    };
    if width_of(text) <= room + 0.1 {
        return element.saying(text);
    }
    let mut left = room - FONT_SIZE;
    let fits = |&c: &char| {
        left -= width_of_char(c);
        left >= 0.0
    };
    let start: String = text.chars().take_while(fits).collect();
    element.saying(format!("{}…", start.trim_end())).titled(text)
}

/// With commas between the thousands.
pub fn grouped(count: u64) -> String {
    if count < 1000 {
        count.to_string()
    } else {
        format!("{},{:03}", grouped(count / 1000), count % 1000)
    }
}

/// With a decimal only where the number is small.
pub fn decimal(value: f64) -> String {
    if value > 0.0 && value < 99.95 { format!("{value:.1}") } else { grouped(value.round() as u64) }
}
