//! Superscripts and subscripts, written so that plain text keeps their meaning.

use scraper::ElementRef;

use super::dom::short_text;

const PLAIN: &str = "0123456789+-−–";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₋₋";

/// What to write for a `<sup>` or `<sub>` after `before`, if not just its text.
pub fn rewrite(element: ElementRef<'_>, before: &str) -> Option<String> {
    let name = element.value().name();
    if !matches!(name, "sup" | "sub") {
        return None;
    }
    let last = before.chars().next_back().filter(|c| !c.is_whitespace())?;
    let whole = short_text(element, 8)?;
    let text = whole.trim_end();
    let written = match (name, last.is_ascii_digit()) {
        ("sup", _) if text == "TM" => "(TM)".to_owned(),
        // Unicode normalization would turn 10⁶ back into 106.
        ("sup", true) => exponent(text)?,
        ("sup", false) if text.contains('.') => exponent(text)?,
        ("sup", false) => transcribe(text, RAISED)?,
        (_, true) => transcribe(text, LOWERED)?,
        // H2O is how plain text spells it.
        (_, false) => return None,
    };
    Some(written + &whole[text.len()..])
}

fn exponent(text: &str) -> Option<String> {
    let is_sign = |c| matches!(c, '+' | '-' | '−' | '–');
    let unsigned = text.strip_prefix(is_sign).unwrap_or(text);
    let is_word =
        |word: &str| word.chars().nth(1).is_some() && word.chars().all(char::is_alphabetic);
    // 1st, 2e and 3o are ordinals; what starts with a bracket or a space is set off already.
    if !unsigned.starts_with(|c: char| c.is_alphanumeric() || c == '█')
        || matches!(text, "a" | "d" | "e" | "o" | "º" | "ª")
        || text.split([' ', '.', ',']).any(is_word)
    {
        return None;
    }
    let is_one_term = unsigned.chars().all(|c| c.is_alphanumeric() || ".,█".contains(c));
    Some(if is_one_term { format!("^{text}") } else { format!("^({text})") })
}

fn transcribe(text: &str, forms: &str) -> Option<String> {
    let form = |c| PLAIN.chars().zip(forms.chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
    text.chars().map(form).collect()
}
