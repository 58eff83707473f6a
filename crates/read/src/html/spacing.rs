//! Where scripts that are written without spaces get none.

/// Whether a line break in the source between these two is no space (CSS Text, segment breaks).
pub fn joins_across_lines(before: char, after: char) -> bool {
    // These have no fixed width, and are wide beside Chinese and Japanese.
    let is_shared = |c| matches!(c, '‘' | '’' | '“' | '”' | '…' | '‥' | '—' | '―' | '·');
    is_cjk(before) && (is_cjk(after) || is_shared(after)) || is_shared(before) && is_cjk(after)
}

/// Wide, full-width and half-width characters, but not Hangul: Korean has spaces between words.
pub fn is_cjk(c: char) -> bool {
    matches!(c,
        '\u{2e80}'..='\u{312f}' // Radicals, punctuation, kana, Bopomofo
        | '\u{3190}'..='\u{31ff}' // Strokes, small kana
        | '\u{3220}'..='\u{325f}' | '\u{3280}'..='\u{4dbf}' // Enclosed signs, rare Han
        | '\u{4e00}'..='\u{a4cf}' // Han, Yi
        | '\u{f900}'..='\u{faff}' // Compatibility Han
        | '\u{fe10}'..='\u{fe1f}' | '\u{fe30}'..='\u{fe6f}' // Vertical and small forms
        | '\u{ff01}'..='\u{ff9f}' | '\u{ffe0}'..='\u{ffe6}' // Full and half width
        | '\u{1aff0}'..='\u{1b2ff}' // Old kana
        | '\u{20000}'..='\u{3ffff}' // More Han
    )
}

/// These choose the shape of the character before them, and have no width of their own.
pub fn is_variation_selector(c: char) -> bool {
    matches!(c, '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}')
}
