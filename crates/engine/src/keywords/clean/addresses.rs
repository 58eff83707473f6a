//! Finds URLs, host names, mail addresses, message ids, file paths and codes.

use std::ops::Range;

use super::codes::is_code;
use crate::analysis::{SIEVE, has_no_spaces, passing};

/// Without a path, only these tell a host from a name such as `node.js`.
const TOP_LEVEL_DOMAINS: [&str; 24] = [
    "com", "org", "net", "edu", "gov", "mil", "int", "info", "biz", "io", "dev", "app", "example",
    "eu", "uk", "de", "fr", "nl", "ru", "jp", "cn", "ca", "au", "ch",
];
const SCHEMES: [&str; 5] = ["mailto:", "doi:", "urn:", "data:image", "www."];
/// What stands for an address. It ends a phrase, as the address did.
const PLACEHOLDER: char = ';';

pub fn remove(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    let mut seen = 0;
    let bytes = text.as_bytes();
    // An id may have no sign in it, but it has a digit.
    let is_mark = |byte: u8| matches!(byte, b'.' | b'/' | b'@' | b'\\' | b'=' | b'0'..=b'9');
    let sieved = bytes.chunks(SIEVE).enumerate();
    for at in
        sieved.flat_map(|(chunk, bytes)| passing(bytes, is_mark).map(move |at| chunk * SIEVE + at))
    {
        let ends_word = bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace);
        if at < seen || ends_word && !bytes[at].is_ascii_digit() {
            continue;
        }
        let word = word_around(text, seen, at);
        seen = word.end;
        let rest = text[word.clone()].trim_start_matches(['*', '_', '\'']);
        let bare = rest.trim_end_matches(['.', ',', ';', ':', '!', '?', '*', '_', '\'']);
        let is_message_id = bare.contains('@') && text[..word.start].ends_with('<');
        if is_address(bare) || is_message_id || is_code(bare) {
            let start = word.end - rest.len();
            out.push_str(&text[copied..start]);
            out.push(PLACEHOLDER);
            copied = start + bare.len();
        }
    }
    out + &text[copied..]
}

/// Whether an address at the end of a line goes on in `next`, the first word of the next line.
pub fn is_wrapped(last: &str, next: &str) -> bool {
    let has_more_parts =
        || next.trim_end_matches(['.', ',', '?']).contains(['/', '.', '=', '_', '-']);
    (last.ends_with(['-', '_', '=', '&']) || last.ends_with('/') && has_more_parts())
        && is_address(last.trim_start_matches(['<', '(', '[']))
}

/// The characters around `at` that one address could hold, from `earliest` on.
fn word_around(text: &str, earliest: usize, at: usize) -> Range<usize> {
    let is_edge = |c: char| {
        c.is_whitespace()
            || matches!(c, '<' | '>' | '"' | '`' | '[' | ']' | '|')
            || !c.is_ascii() && (has_no_spaces(c) || matches!(c, '—' | '“' | '”' | '。' | '，'))
    };
    let is_edge_or_bracket = |c: char| is_edge(c) || matches!(c, '(' | ')');
    let start = earliest + text[earliest..at].trim_end_matches(|c| !is_edge_or_bracket(c)).len();
    let end_by = |edge: &dyn Fn(char) -> bool| text[at..].find(edge).map_or(text.len(), |n| at + n);
    let end = end_by(&is_edge_or_bracket);
    // Only a URL can have brackets in it.
    start..if text[start..end].contains("://") { end_by(&is_edge) } else { end }
}

fn is_address(word: &str) -> bool {
    word.contains("://")
        || SCHEMES.iter().any(|scheme| word.starts_with(scheme))
        || word.split_once('@').is_some_and(|(user, host)| !user.is_empty() && host.len() > 2)
        || has_host(word)
        || is_path(word)
}

fn has_host(word: &str) -> bool {
    let host = word.split(['/', ':', '?']).next().unwrap_or_default();
    let Some((name, domain)) = host.rsplit_once('.') else { return false };
    let has_path = host.len() < word.len();
    let has_subdomain = name.contains('.');
    let is_small = |part: &str| part.len() > 1 && part.bytes().all(|b| b.is_ascii_lowercase());
    if name.len() < 2 || host.contains("..") {
        return false;
    }
    // `Amazon.com` is a name.
    if name.starts_with(char::is_uppercase) && !has_subdomain {
        return has_path && TOP_LEVEL_DOMAINS.contains(&domain);
    }
    TOP_LEVEL_DOMAINS.contains(&domain)
        || is_small(domain)
            && (has_path || has_subdomain && name.split('.').all(|part| part.len() > 1))
        || has_path && host.split('.').count() == 4 && domain.parse::<u8>().is_ok()
}

fn is_path(word: &str) -> bool {
    let Some((folder, file)) = word.rsplit_once(['/', '\\']) else { return false };
    let has_extension = file.rsplit_once('.').is_some_and(|(_, extension)| {
        (1..=5).contains(&extension.len()) && extension.starts_with(char::is_lowercase)
    });
    // `React/Node.js` is two names.
    let is_two_names = file.starts_with(char::is_uppercase)
        && folder.starts_with(char::is_uppercase)
        && !folder.contains('/');
    word.contains('\\')
        || word.starts_with(['/', '~', '$']) && word.contains(char::is_alphabetic)
        || word.starts_with('.') && !word.starts_with(".NET")
        || has_extension && !is_two_names
}

#[cfg(test)]
mod tests {
    use crate::keywords::clean::clean;

    #[test]
    fn addresses_are_removed() {
        for address in [
            "https://docs.example/help/Pump_(tool)_guide?a=b",
            "https://docs.example/getting-\nstarted",
            "www.pumps.example",
            "pumps.co.nz",
            "pumps.xyz/valve-guide",
            "10.0.0.1/admin",
            "help-desk@pumps.example",
            "/etc/pump/valves",
            "~/notes",
            "src/pump/main.rs",
            r"C:\Pumps\valve.txt",
        ] {
            assert_eq!(clean(&format!("See {address}, then go.")), "See ;, then go.", "{address}");
        }
        assert_eq!(clean("[pump manual](docs/pump.md) <1a$b@host>"), "[pump manual](;) <;>");
        assert_eq!(clean("请看https://a.example/b的说明"), "请看;的说明");
    }

    #[test]
    fn names_are_not_addresses() {
        let text =
            "Node.js, ASP.NET, Amazon.com, React/Node.js, TCP/IP, U.S., e.g., v2.1, km/h, .NET/C#";
        assert_eq!(clean(text), text);
    }
}
