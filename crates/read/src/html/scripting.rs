//! Tells a page whose text is written by JavaScript from one that merely has scripts.

use std::sync::LazyLock;

use regex::Regex;
use scraper::ElementRef;

use super::dom::{select_first, selector};

/// A page with more text than this is worth saving as it is.
const SHORT_CHARS: usize = 200;

/// How far a page depends on its scripts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scripting {
    #[default]
    None,
    Some,
    /// It has a few words around an empty element that an application would fill.
    Shell,
    /// It has no text, or only a placeholder.
    Empty,
}

impl Scripting {
    /// `text` is the page's main text.
    pub fn detect(root: ElementRef<'_>, text: &str) -> Self {
        let has_scripts = root.select(selector!("script")).any(is_code)
            || select_first(root, selector!("body[onload]")).is_some();
        if !has_scripts {
            return Self::None;
        }
        let has_frames = select_first(root, selector!("frame[src]")).is_some();
        if has_frames || text.chars().nth(SHORT_CHARS).is_some() {
            return Self::Some;
        }
        if text.lines().all(is_placeholder) {
            return Self::Empty;
        }
        let mounts = selector!(
            "#root, #app, #__next, #__nuxt, #___gatsby, app-root, [ng-view], main, div#main, div#content"
        );
        let is_unfilled = |mount: ElementRef<'_>| mount.text().all(is_placeholder);
        if root.select(mounts).any(is_unfilled) || text.lines().any(is_notice) {
            Self::Shell
        } else {
            Self::Some
        }
    }
}

/// Scripts of other types hold data or templates.
fn is_code(script: ElementRef<'_>) -> bool {
    let kind = script.attr("type").unwrap_or_default().trim().to_ascii_lowercase();
    kind.is_empty() || kind == "module" || kind.ends_with("script") || kind == "text/babel"
}

fn is_placeholder(line: &str) -> bool {
    !line.contains(char::is_alphanumeric) || is_notice(line)
}

fn is_notice(line: &str) -> bool {
    static NOTICE: LazyLock<Regex> = LazyLock::new(|| {
        let waiting = "(?:app is |now )?loading|please wait|wird geladen|chargement|cargando|caricamento|загрузка|読み込み中|加载中";
        let request = r"(?:enable|turn on|activate|requires?|needs?) javascript|javascript (?:is |must be )?(?:required|disabled|enabled)";
        Regex::new(&format!(
            r"(?i)^\W*(?:(?:{waiting})\W*)+$|^(?:{waiting})[\w ]{{0,20}}(?:\.\.\.|…)$|{request}"
        ))
        .unwrap()
    });
    NOTICE.is_match(line.trim())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::html::{content_text, dom};

    #[test]
    fn a_short_page_needs_its_scripts_only_if_something_is_missing() {
        for (html, scripting) in [
            ("<div id=root></div><script src=a.js></script>", Scripting::Empty),
            ("<p>Loading…</p><script type=module></script>", Scripting::Empty),
            ("<p>Please enable JavaScript.</p><script></script>", Scripting::Empty),
            ("<p>Our shop</p><div id=app></div><script></script>", Scripting::Shell),
            ("<p>Loading a kiln takes a day.</p><script></script>", Scripting::Some),
            ("<div id=root></div><script type='application/ld+json'></script>", Scripting::None),
        ] {
            let page = dom::parse(html).unwrap();
            assert_eq!(
                Scripting::detect(page.root_element(), &content_text(&page).text),
                scripting,
                "{html}"
            );
        }
    }
}
