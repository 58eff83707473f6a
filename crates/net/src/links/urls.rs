//! How addresses map to page keys. A key is a path and a query, in normal form.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use url::{Position, Url};

pub fn key_of(url: &Url) -> String {
    normalize(raw_key_of(url))
}

pub fn raw_key_of(url: &Url) -> &str {
    &url[Position::BeforePath..Position::AfterQuery]
}

/// Drops tracking and session parameters, and spells each escape in one way.
pub fn normalize(key: &str) -> String {
    static ESCAPE: LazyLock<Regex> = LazyLock::new(|| Regex::new("%([0-9a-fA-F]{2})").unwrap());
    static PATH_SESSION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new("(?i-u);(?:jsessionid|phpsessid|sessionid)=[!-.0-:<-~]*").unwrap()
    });
    let key =
        ESCAPE.replace_all(key, |escape: &Captures<'_>| match u8::from_str_radix(&escape[1], 16) {
            Ok(byte) if byte.is_ascii_alphanumeric() || b"-_~".contains(&byte) => {
                char::from(byte).into()
            }
            _ => escape[0].to_ascii_uppercase(),
        });
    let (path, query) = split_key(&key);
    let kept: Vec<_> =
        query.split('&').filter(|pair| !pair.is_empty() && !is_tracking(pair)).collect();
    join_key(&PATH_SESSION.replace_all(path, ""), &kept)
}

/// The same for addresses that usually lead to one page, though a server may tell them apart.
pub fn loose_key(key: &str) -> String {
    let (path, query) = split_key(key);
    let mut parameters: Vec<_> = query.split('&').filter(|pair| !pair.is_empty()).collect();
    parameters.sort_unstable();
    join_key(without_index(path).trim_end_matches('/'), &parameters)
}

/// Whether a canonical link is of a kind that sites often get wrong: to the home page, to a
/// section above the page, or from a later page of a list.
pub fn is_doubtful_canonical(key: &str, canonical: &str) -> bool {
    static LATER_PAGE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)[?&](?:p|pg|paged?|offset|start|from|skip)=[0-9]|\bpage[-_/]?[0-9]")
            .unwrap()
    });
    let key = loose_key(key);
    let canonical = loose_key(canonical);
    let below = key.strip_prefix(&canonical).and_then(|rest| rest.strip_prefix('/'));
    canonical.is_empty()
        || below.is_some_and(|rest| !matches!(rest, "amp" | "print"))
        || LATER_PAGE.is_match(&key)
}

/// Whether a request for the key may end the user's session.
pub fn is_logout(key: &str) -> bool {
    static LOGOUT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i-u)[/?&=:](?:user|do)?(?:log|sign)[-_]?(?:out|off)(?:$|[/?&=.;])").unwrap()
    });
    LOGOUT.is_match(key)
}

pub fn split_key(key: &str) -> (&str, &str) {
    key.split_once('?').unwrap_or((key, ""))
}

/// The path up to its last slash.
pub fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// `/docs/` for `/docs/index.html`.
pub fn without_index(path: &str) -> &str {
    let folder = folder_of(path);
    let name = path[folder.len()..].to_ascii_lowercase();
    match name.split_once('.') {
        Some(("index" | "default", "html" | "htm" | "shtml" | "php" | "asp" | "aspx" | "jsp")) => {
            folder
        }
        _ => path,
    }
}

fn join_key(path: &str, parameters: &[&str]) -> String {
    if parameters.is_empty() { path.to_owned() } else { format!("{path}?{}", parameters.join("&")) }
}

/// Whether the parameter says who is asking, and not what for.
fn is_tracking(parameter: &str) -> bool {
    const PREFIXES: [&str; 5] = ["utm_", "mtm_", "hsa_", "__hs", "aspsessionid"];
    const NAMES: &str = "fbclid gclid gclsrc gad_source dclid gbraid wbraid msclkid yclid twclid ttclid \
        igshid srsltid mc_cid mc_eid mkt_tok _ga _gl _hsenc _hsmi pk_campaign pk_kwd ref_src \
        phpsessid jsessionid cfid cftoken oscsid zenid";
    let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
    let name = name.to_ascii_lowercase();
    // `sid=12` may be a story and `session=3` a talk. A token is long, and mixes letters with digits.
    let is_token = value.len() >= 16
        && value.chars().all(|c| c.is_ascii_alphanumeric())
        && value.contains(|c: char| c.is_ascii_digit())
        && value.contains(|c: char| c.is_ascii_alphabetic());
    PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || NAMES.split(' ').any(|known| known == name)
        || is_token && matches!(&*name, "sid" | "sessid" | "session" | "sessionid" | "session_id")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_keeps_only_what_selects_the_page() {
        for (written, key) in [
            ("/a?utm_source=x&id=2&fbclid=y", "/a?id=2"),
            ("/a;jsessionid=1F.node2/b?PHPSESSID=1", "/a/b"),
            ("/a?sid=0123456789abcdef&", "/a"),
            ("/a?sid=12&session=keynote", "/a?sid=12&session=keynote"),
            ("/%7eme/%d0%bf%2f?", "/~me/%D0%BF%2F"),
        ] {
            assert_eq!((normalize(written), normalize(key)), (key.into(), key.into()));
        }
        assert_eq!(loose_key("/a/Index.html?c=1&b=2"), loose_key("/a?b=2&c=1"));
    }

    #[test]
    fn a_logout_is_a_whole_step_or_parameter() {
        for key in ["/logout", "/users/sign_out", "/a?action=logout&t=1", "/Special:UserLogout"] {
            assert!(is_logout(key), "{key}");
        }
        assert!(!is_logout("/help/how-to-log-out") && !is_logout("/logout-problems"));
    }

    #[test]
    fn a_canonical_link_upwards_or_to_the_first_page_is_doubtful() {
        for (key, canonical) in [("/?id=1", "/index.html"), ("/a/b", "/a/"), ("/a?page=2", "/a")] {
            assert!(is_doubtful_canonical(key, canonical), "{key}");
        }
        for (key, canonical) in [("/a?sort=up", "/a"), ("/a/amp/", "/a/"), ("/print/a", "/a")] {
            assert!(!is_doubtful_canonical(key, canonical), "{key}");
        }
    }
}
