//! Fonts that show a symbol where the file has a letter.

/// Word moves the codes of such a font here, into the private use area.
const PRIVATE_CODES: std::ops::RangeInclusive<char> = '\u{f020}'..='\u{f0ff}';
/// The font Symbol from 0x20 and from 0xA0. Pieces of tall brackets are spaces.
const SYMBOL: [&str; 2] = [
    " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_ αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
    "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…  ↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑           〉∫",
];

#[derive(Clone, Copy, PartialEq)]
pub enum SymbolFont {
    /// Greek letters and mathematical signs.
    Symbol,
    Wingdings,
    /// Another font of small pictures.
    Pictures,
    /// A font whose codes are those of Latin-1.
    Text,
}

impl SymbolFont {
    /// `None` for a font of ordinary text.
    pub fn named(name: &str) -> Option<Self> {
        match &*name.trim().to_lowercase() {
            "symbol" | "symbolmt" => Some(Self::Symbol),
            "wingdings" => Some(Self::Wingdings),
            "wingdings 2" | "wingdings 3" | "webdings" | "zapfdingbats" => Some(Self::Pictures),
            _ => None,
        }
    }

    /// What the font shows for `code`. A picture that is not known here is a space.
    pub fn character(self, code: char) -> char {
        if !PRIVATE_CODES.contains(&code) && !(' '..='\u{ff}').contains(&code) {
            return code;
        }
        let byte = code as u8;
        let symbol = |half: usize, at: u8| SYMBOL[half].chars().nth(at.into()).unwrap_or(' ');
        match (self, byte) {
            (Self::Text, _) => byte.into(),
            // The code of the euro sign is more often meant as a no-break space.
            (Self::Symbol, 0xa1..) => symbol(1, byte - 0xa0),
            (Self::Symbol, _) => symbol(0, byte - 0x20),
            (Self::Wingdings, b'J') => '☺',
            (Self::Wingdings, b'L') => '☹',
            (Self::Wingdings, b'o' | 0xa8) => '☐',
            (Self::Wingdings, 0xdf | 0xe7) => '←',
            (Self::Wingdings, 0xe0 | 0xe8) => '→',
            (Self::Wingdings, 0xfb) => '✗',
            (Self::Wingdings, 0xfc) => '✓',
            (Self::Wingdings, 0xfd) => '☒',
            (Self::Wingdings, 0xfe) => '☑',
            _ => ' ',
        }
    }

    /// The same for a code of the private use area. Any other code stays as it is.
    pub fn private(self, code: char) -> char {
        if PRIVATE_CODES.contains(&code) { self.character(code) } else { code }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rows_of_the_font_symbol_are_in_place() {
        let shown = "Aaz~\u{f06d}\u{b0}\u{d6}\u{e5}\u{f2}я".chars();
        let shown: String = shown.map(|code| SymbolFont::Symbol.character(code)).collect();
        assert_eq!(shown, "Ααζ∼μ°√∑∫я");
    }
}
