//! The path of a robots.txt rule, and how it is compared with an address (RFC 9309, 2.2.2 and 2.2.3).

use url::{Position, Url};

/// Characters that mean something else once they are percent-encoded.
const DELIMITERS: &[u8] = b"/?&=+;";
/// Those of them that are plain data inside a query.
const DATA_IN_QUERY: &[u8] = b"/?";

pub struct PathPattern {
    /// Normalized, so that each `*` in it is a wildcard.
    text: String,
    /// Whether it ended in `$`.
    is_anchored: bool,
}

/// The path and query of an address, normalized. A pattern such as `/*%2F` does not say whether it
/// means the query, so the query is also held with its slashes as they were written.
pub struct Target([String; 2]);

impl Target {
    pub fn new(url: &Url) -> Self {
        let path = url[Position::BeforePath..Position::AfterQuery].as_bytes();
        Self([normalize(path, "%2A", DATA_IN_QUERY), normalize(path, "%2A", &[])])
    }
}

impl PathPattern {
    pub fn new(pattern: &[u8]) -> Self {
        let before_anchor = pattern.strip_suffix(b"$");
        let text = normalize(before_anchor.unwrap_or(pattern), "*", DATA_IN_QUERY);
        Self { text, is_anchored: before_anchor.is_some() }
    }

    /// The longest pattern that matches decides.
    pub fn length(&self) -> usize {
        self.text.len() + usize::from(self.is_anchored)
    }

    pub fn matches(&self, target: &Target) -> bool {
        target.0.iter().any(|path| self.matches_path(path))
    }

    /// The first place of each piece leaves the most room for the rest, so nothing is tried twice.
    fn matches_path(&self, path: &str) -> bool {
        let mut pieces = self.text.split('*');
        let Some(mut rest) = path.strip_prefix(pieces.next().unwrap_or_default()) else {
            return false;
        };
        let Some(last) = pieces.next_back() else { return !self.is_anchored || rest.is_empty() };
        for piece in pieces {
            let Some((_, after)) = rest.split_once(piece) else { return false };
            rest = after;
        }
        if self.is_anchored { rest.ends_with(last) } else { rest.contains(last) }
    }
}

/// One spelling for all that mean the same: `%7e` is `~`, and `é` is `%C3%A9`. A bare `*` becomes `star`.
fn normalize(mut path: &[u8], star: &str, data_in_query: &[u8]) -> String {
    let mut normal = String::with_capacity(path.len());
    let mut is_in_query = false;
    while let [first, ..] = *path {
        let escaped = leading_escape(path);
        let byte = escaped.unwrap_or(first);
        path = &path[if escaped.is_some() { 3 } else { 1 }..];
        let is_delimiter =
            DELIMITERS.contains(&byte) && !(is_in_query && data_in_query.contains(&byte));
        if first == b'*' {
            normal.push_str(star);
        } else if !byte.is_ascii_graphic()
            || b"*$%#".contains(&byte)
            || escaped.is_some() && is_delimiter
        {
            normal.push_str(percent_encoding::percent_encode_byte(byte));
        } else {
            normal.push(char::from(byte));
        }
        is_in_query |= first == b'?';
    }
    normal
}

fn leading_escape(text: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *text else { return None };
    let digit = |byte| char::from(byte).to_digit(16);
    u8::try_from(digit(high)? * 16 + digit(low)?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matches(pattern: &str, path: &str) -> bool {
        let url = Url::parse(&format!("http://localhost{path}")).unwrap();
        PathPattern::new(pattern.as_bytes()).matches(&Target::new(&url))
    }

    #[test]
    fn two_spellings_of_one_path_match_both_ways() {
        for (one, other) in [
            ("/%7euser", "/~user"),
            ("/%7Euser", "/%7euser"),
            ("/%62%61%7A", "/baz"),
            ("/caf%c3%a9", "/café"),
            ("/a%20b", "/a b"),
            ("/a%7Cb%5B", "/a|b["),
            ("/100%25", "/100%"),
            ("/talk%3Ax", "/talk:x"),
            ("/a?q=it%27s", "/a?q=it's"),
            ("/a?to=https%3A%2F%2Fb", "/a?to=https://b"),
        ] {
            assert!(matches(one, other) && matches(other, one), "{one} {other}");
        }
    }

    #[test]
    fn an_encoded_delimiter_or_wildcard_is_data() {
        for (one, other) in [("/a%2Fb", "/a/b"), ("/a%3Fb", "/a?b"), ("/%257e", "/~"), ("/A", "/a")]
        {
            assert!(!matches(one, other) && !matches(other, one), "{one} {other}");
        }
        assert!(matches("/a-%2A.html", "/a-*.html") && !matches("/a-%2A.html", "/a-b.html"));
        assert!(matches("/a-%24", "/a-$b") && matches("/a$b", "/a$b") && !matches("/a%24", "/a"));
        assert!(matches("/*%2f", "/a?to=%2F"));
    }

    #[test]
    fn wildcards_and_the_end_mark() {
        assert!(matches("/*.php$", "/a.php.php") && !matches("/*.php$", "/a.php?b"));
        assert!(matches("*b*c", "/abcd") && !matches("/*c*b", "/abc") && !matches("/ab*b$", "/ab"));
        assert!(matches("/$", "/#top") && !matches("/$", "/a") && matches("/a*$", "/a"));
        assert!(!matches(&format!("/{}b", "*a".repeat(999)), &format!("/{}", "a".repeat(9999))));
    }
}
