//! Authors' names, out of the words around them.

use std::sync::LazyLock;

use regex::Regex;

const MAX_NAMES: usize = 64;

/// The names in a list such as `A, B and C, rewritten by D`, each once, without placeholders.
pub fn split(list: &str) -> Vec<String> {
    static SEPARATOR: LazyLock<Regex> = LazyLock::new(|| {
        let link = r"(?:and |& |then |later |originally )*";
        let role = r"(?:re-?written|written|(?:co-?)?authored|translated|revised|edited)(?: again)?(?: by:?| anonymously)?|(?:then|rewrite) by|(?:original|rewrite) author ?[:-]";
        Regex::new(&format!(r"(?i)(?:^|,? ){link}(?:{role})(?: |,|$)|,? (?:and|&|/|\+) |[,;、，]"))
            .unwrap()
    });
    static PLACEHOLDER: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\{\$|%%|^\W*(?:(?:an? )?(?:(?:account|user|author) )?(?:unknown|deleted)(?: (?:account|user|author))?|n/a|author|不明)?\W*$").unwrap()
    });
    let is_padding = |c: char| c.is_control() || matches!(c, ' ' | '©' | '\u{fe0e}' | '\u{fe0f}');
    let mut names: Vec<String> = Vec::new();
    for name in SEPARATOR.split(list).take(MAX_NAMES) {
        // Wikidot prints the two hyphens of a user name as a dash.
        let name = name.trim_matches(is_padding).replace('—', "--");
        if !PLACEHOLDER.is_match(&name)
            && !names.iter().any(|known| known.eq_ignore_ascii_case(&name))
        {
            names.push(name);
        }
    }
    names
}

/// The names with which free text starts: `A and B (author page). Thanks to C`.
pub fn leading(text: &str) -> Vec<String> {
    static REMARK: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r" [(\[]|（|\([\p{Han}\p{Katakana}]|[!|。] | [–—] |,? (?:for|with|as|on|in|who|written (?:for|on|in|as)) |https?:").unwrap()
    });
    let text = &text[..REMARK.find(text).map_or(text.len(), |remark| remark.start())];
    let ends_sentence = |&(at, _): &(usize, &str)| {
        let word = text[..at].rsplit([' ', '.']).next().unwrap_or_default();
        word.len() > 1 && !matches!(word, "Dr" | "Mr" | "Mrs" | "Ms" | "Prof" | "St")
    };
    let end = text.match_indices(". ").find(ends_sentence).map_or(text.len(), |(at, _)| at);
    let mut names = split(text[..end].trim_end_matches(['.', '!', '~', ' ']));
    names.retain(|name| name.split(' ').count() <= 5 && !name.contains(':'));
    names
}
