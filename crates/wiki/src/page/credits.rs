//! The title and authors that a page states in its licence box and its credit boxes.

use std::sync::LazyLock;

use regex::Regex;
use scp_read::html::dom::{is_non_text, selector, single_spaced, text_of};
use scraper::ElementRef;

use super::{Slug, names, segments, title};

/// What a page says of itself stands at the top of a box.
const MAX_LINES: usize = 40;
const MAX_BOXES: usize = 8;
const MAX_LINE_BYTES: usize = 1000;

#[derive(Default)]
pub struct Credits {
    pub title: Option<String>,
    pub authors: Vec<String>,
}

impl Credits {
    /// The licence box knows the authors best, and a credit box the title.
    pub fn read(root: ElementRef<'_>, slug: &Slug) -> Self {
        let mut quotes = root.select(selector!(".licensebox blockquote"));
        let cited = quotes.find_map(|quote| citation(&text_of(quote), slug)).unwrap_or_default();
        let mut found = Self { title: None, authors: cited.authors };
        let tab = tab_names(root);
        let boxes = root.select(selector!("#u-credit-view, .info-container, .authorbox"));
        for element in boxes.take(MAX_BOXES) {
            let users =
                element.select(selector!(".printuser, a[href]")).take(MAX_LINES).map(text_of);
            let known = users.chain(found.authors.iter().chain(&tab).cloned());
            let known = known.filter(|name| !name.is_empty()).collect();
            let stated = CreditBox { lines: lines(element), known, slug }.read();
            found.title = found.title.or(stated.title);
            if found.authors.is_empty() {
                found.authors = stated.authors;
            }
        }
        if found.authors.is_empty() {
            found.authors = tab;
        }
        found.title = found.title.or(cited.title);
        found
    }
}

/// `"SCP-1" by A, B and C, from the SCP Wiki`, or the same in Japanese.
fn citation(text: &str, slug: &Slug) -> Option<Credits> {
    static CITATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#"["“«「](.*?)(?:["”»] by|」 ?著作権者[:：]) ?(.*?)(?:,? from the | ?出典)"#)
            .unwrap()
    });
    let found = CITATION.captures(text)?;
    Some(Credits { title: title::clean(&found[1], slug), authors: names::split(&found[2]) })
}

/// The tab that opens an author box mostly bears the authors' names, but may say anything.
fn tab_names(root: ElementRef<'_>) -> Vec<String> {
    static PROSE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\b(?:an?|not|is|my|me) |(?i)\b(?:authors?|info|more|click|credits?|warning)\b")
            .unwrap()
    });
    let tab = root.select(selector!(".authorlink-wrapper > a")).next().map(text_of);
    tab.filter(|tab| !PROSE.is_match(tab)).map(|tab| names::leading(&tab)).unwrap_or_default()
}

fn lines(credit_box: ElementRef<'_>) -> Vec<String> {
    let controls = selector!(
        ".modalbox-title, .close-credits, .fader, .collapsible-block-link, #u-author_block, h2"
    );
    let is_shown = |inner: ElementRef<'_>| !is_non_text(inner) && !controls.matches(&inner);
    let segments = segments::split_elements(credit_box, is_shown);
    // The Hangul filler serves as a space that Wikidot does not trim.
    let lines = segments
        .iter()
        .map(|line| single_spaced(&line.text.replace(['\u{3164}', '\u{2800}'], " ")));
    lines
        .filter(|line| !matches!(line.as_str(), "" | "close" | "Info" | "X"))
        .filter(|line| line.len() <= MAX_LINE_BYTES)
        .take(MAX_LINES)
        .collect()
}

struct CreditBox<'a> {
    lines: Vec<String>,
    /// Names that tell a byline from a title such as "Death by Water".
    known: Vec<String>,
    slug: &'a Slug,
}

impl CreditBox<'_> {
    fn read(&self) -> Credits {
        // Pictures and music are credited with the same fields, further down.
        static OTHER_WORK: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?i)^\W*(?:(?:images?|photos?|pictures?|music|file ?name|name|source(?: link)?)(?: \w+){0,2} ?(?::|$)|ソース|ファイル|画像)").unwrap()
        });
        let end = self.lines.iter().position(|line| OTHER_WORK.is_match(line));
        let own = &self.lines[..end.unwrap_or(self.lines.len())];
        let heading =
            self.labelled_line().or_else(|| title_field(own)).or_else(|| self.first_line(own));
        let (title, byline) = self.split_byline(heading.unwrap_or_default());
        let authors = own.iter().find_map(|line| self.authors_in(line));
        Credits {
            title: title::clean(title, self.slug),
            authors: authors.unwrap_or_else(|| names::leading(byline)),
        }
    }

    /// What follows the page's label. A contest entry may still bear the number that it ran for.
    fn labelled_line(&self) -> Option<&str> {
        self.lines.iter().enumerate().find_map(|(at, line)| {
            let (label, rest) = title::split_label(line)?;
            // "SCP-173 Image Credits" and "SCP-7000 Contest Entry" are remarks.
            let is_run_on = rest.starts_with(char::is_uppercase)
                && line.strip_suffix(rest).is_some_and(|start| start.trim_end().ends_with(label));
            let is_title = if title::is_label_of(label, self.slug) {
                at == 0 || !is_run_on
            } else {
                at == 0 && !is_run_on && label.ends_with("000") && self.slug.number().is_some()
            };
            (is_title && !rest.is_empty()).then_some(rest)
        })
    }

    /// A first line without a label is the title only if a byline ends or follows it.
    fn first_line<'l>(&self, lines: &'l [String]) -> Option<&'l str> {
        static REMARK: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?i)[:：⚠]|\b(?:written|authors?|articles?|thanks?|entry|words|warnings?|more|contest)\b").unwrap()
        });
        let labels = lines.iter().take_while(|line| title::is_label_of(line, self.slug)).count();
        let lines = &lines[labels..];
        let first = lines.first().filter(|line| line.len() <= 100 && !REMARK.is_match(line))?;
        let (title, byline) = self.split_byline(first);
        let is_title = if byline.is_empty() {
            !first.ends_with(['.', '!'])
                && lines.get(1).is_some_and(|line| self.authors_in(line).is_some())
        } else {
            title.ends_with(['"', '”']) || first[title.len()..].starts_with(',')
        };
        is_title.then_some(first)
    }

    fn split_byline<'l>(&self, line: &'l str) -> (&'l str, &'l str) {
        static BY: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"(?i)(?:^|,? (?:[-–—] )?)(?:written )?by:? ").unwrap());
        let is_byline = |by: &regex::Match<'_>| {
            self.starts_with_name(&line[by.end()..])
                || line[..by.start()].ends_with(['"', '”'])
                || by.as_str().contains([',', ':'])
        };
        let by = BY.find_iter(line).filter(is_byline).last();
        by.map_or((line, ""), |by| (&line[..by.start()], &line[by.end()..]))
    }

    fn authors_in(&self, line: &str) -> Option<Vec<String>> {
        static FIELD: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"(?i)^\W*(?:(?:(?:original |co-?)?author(?:s|\(s\))?|by|原?著者|著作権者|原?作者) ?[:：]|(?:(?:this )?(?:article|scp|tale|page) (?:was |is )?)?(?:(?:co-?)?(?:written|authored)|article) by:? |(by ))(.+)").unwrap()
        });
        let found = FIELD.captures(line)?;
        let list = found[2].trim();
        let is_prose = found.get(1).is_some() && !self.starts_with_name(list);
        Some(names::leading(list)).filter(|names| !is_prose && !names.is_empty())
    }

    fn starts_with_name(&self, text: &str) -> bool {
        self.known.iter().any(|name| {
            text.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name))
        })
    }
}

/// A translation's own title comes before that of its original.
fn title_field(lines: &[String]) -> Option<&str> {
    ["Title", "タイトル", "メタタイトル", "原題"].iter().find_map(|field| {
        lines.iter().find_map(|line| {
            let value = line.strip_prefix(field)?.trim_start().strip_prefix([':', '：'])?.trim();
            let is_bare_label = title::split_label(value).is_some_and(|(_, rest)| rest.is_empty());
            (!is_bare_label).then_some(value)
        })
    })
}
