//! Fields such as `Object Class: Euclid`: reading them, and taking them out of the text.

mod versions;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;
use scp_read::html::dom::single_spaced;
use scp_read::html::{Role, Segment};
use versions::Versions;

use super::class::{STANDARD_CLASSES, standard_class};
use super::heading::find_headings;
use super::segments::BAR_CLASS;
use crate::branch::{Term, english_class, leading_name};

/// A longer value is a class followed by prose.
const MAX_VALUE_BYTES: usize = 160;

/// Returns the article's class, and the segments without any class field.
pub fn extract(segments: Vec<Segment>) -> (Option<String>, Vec<Segment>) {
    let mut found = Found::default();
    let mut kept = Vec::with_capacity(segments.len());
    let mut rest = segments.into_iter().peekable();
    while let Some(mut segment) = rest.next() {
        if segment.role == BAR_CLASS {
            found.add(FieldKind::Primary, Some(segment.text.clone()));
        }
        if segment.role == Role::Text {
            found.versions.read_line(&segment.text);
        }
        let fields = if segment.role == Role::Text { fields(&segment.text) } else { Vec::new() };
        for field in &fields {
            let is_bare = normalize_class(&segment.text[field.value.clone()]).is_none();
            let below = rest.next_if(|next| is_bare && is_value(next, field));
            let (holder, range) = below
                .as_ref()
                .map_or((&segment, field.value.clone()), |next| (next, 0..next.text.len()));
            found.add(field.kind, normalize_class(&holder.without_struck(range.clone())));
            if field.kind == FieldKind::Primary && found.struck_out.is_none() {
                found.struck_out = normalize_class(&holder.text[range]);
            }
        }
        if !fields.is_empty() {
            segment.text = cut(&segment.text, &fields);
            segment.struck.clear();
        }
        found.is_past_header = found.is_past_header
            || found.primary.is_some() && find_headings(&segment.text).next().is_some();
        kept.push(segment);
    }
    let first = choose_class(found.primary, found.secondary).or(found.struck_out);
    (found.versions.settle(first), kept)
}

/// `text` without its class fields, no-break spaces and spaces at the ends of lines, as our own
/// raw files are already and those of other crawlers may not be.
pub fn without_class_fields(text: &str) -> String {
    let text = text.replace(['\u{a0}', '\u{202f}'], " ");
    let lines = text.split('\n').map(str::trim_end).filter_map(|line| match &fields(line)[..] {
        [] => Some(line.into()),
        found => Some(cut(line, found)).filter(|rest| !rest.is_empty()).map(Cow::from),
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// `ESOTERIC` only says that the secondary class is the real one.
pub fn choose_class(primary: Option<String>, secondary: Option<String>) -> Option<String> {
    match primary {
        Some(class) if class != "ESOTERIC" => Some(class),
        _ => secondary.filter(|class| class != "NONE").or(primary),
    }
}

/// A class as written, in capitals, without the punctuation and placeholders around it.
pub fn normalize_class(value: &str) -> Option<String> {
    let value = single_spaced(value.split("{$").next().unwrap_or_default()).replace("( )", "");
    let is_meaningful = |c: char| c.is_alphanumeric() || c == '█';
    let mut value = value.trim_end_matches(|c: char| !is_meaningful(c) && !")]".contains(c));
    value = value.trim_start_matches(|c: char| !is_meaningful(c) && !"([".contains(c));
    if let Some(inner) =
        value.strip_prefix(['[', '(']).filter(|inner| standard_class(inner).is_some())
    {
        value = inner.trim_end_matches([']', ')']);
    }
    // In `Reclassified as Euclid`, the class comes last.
    let last = value.rsplit_once(" as ").or(value.rsplit_once(" to ")).map(|(_, last)| last);
    value = last
        .filter(|last| standard_class(value).is_none() && standard_class(last).is_some())
        .unwrap_or(value);
    if let Some((class, rest)) = english_class(&value.to_lowercase()) {
        return Some(format!("{class}{rest}").to_uppercase());
    }
    value.contains(is_meaningful).then(|| value.to_uppercase())
}

#[derive(Default)]
struct Found {
    primary: Option<String>,
    secondary: Option<String>,
    /// The last resort, where the only class is struck out.
    struck_out: Option<String>,
    is_past_header: bool,
    versions: Versions,
}

impl Found {
    fn add(&mut self, kind: FieldKind, class: Option<String>) {
        let is_standard =
            |class: &Option<String>| class.as_deref().and_then(standard_class).is_some();
        match kind {
            FieldKind::Primary if self.is_past_header => self.versions.add(class),
            _ if self.is_past_header => {}
            // Some headers have `Object Class: Plant` above `Containment Class: Euclid`.
            FieldKind::Primary
                if self.primary.is_none() || !is_standard(&self.primary) && is_standard(&class) =>
            {
                self.primary = class
            }
            FieldKind::Secondary if self.secondary.is_none() => self.secondary = class,
            _ => {}
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum FieldKind {
    Primary,
    Secondary,
    /// Former, disruption and risk classes, which hint at the label without being it.
    Other,
}

struct Field {
    kind: FieldKind,
    start: usize,
    value: Range<usize>,
    has_colon: bool,
}

fn fields(text: &str) -> Vec<Field> {
    let found = english_fields(text);
    if found.is_empty() { branch_fields(text) } else { found }
}

/// In a branch's words, class fields count only in a line of the header, which may hold several.
fn branch_fields(text: &str) -> Vec<Field> {
    let kind = |term| match term {
        Term::Class => Some(FieldKind::Primary),
        Term::SecondaryClass => Some(FieldKind::Secondary),
        Term::OtherClass => Some(FieldKind::Other),
        _ => None,
    };
    let is_header = |term| term == Term::Item || kind(term).is_some();
    let mut next = leading_name(text).filter(|name| is_header(name.term)).map(|name| (0, name));
    let mut fields = Vec::new();
    while let Some((start, name)) = next {
        let from = start + name.end;
        let value = &text[from..text.floor_char_boundary(from + MAX_VALUE_BYTES)];
        next = value.char_indices().filter(|(_, c)| c.is_whitespace()).find_map(|(at, space)| {
            let at = from + at + space.len_utf8();
            let name = leading_name(&text[at..]).filter(|name| name.has_colon)?;
            // The value before it is no part of the name.
            let is_value = text[at..].starts_with(|c: char| !c.is_alphabetic())
                || standard_class(&text[at..at + name.end]).is_some();
            (!is_value).then_some((at, name))
        });
        let end = match next {
            Some((at, _)) => at,
            None if from + value.len() == text.len() => text.len(),
            None => {
                let word = value.trim_start().split([' ', '。']).next().unwrap_or_default();
                from + value.len() - value.trim_start().len() + word.len()
            }
        };
        let has_colon = name.has_colon;
        fields.extend(kind(name.term).map(|kind| Field {
            kind,
            start,
            value: from..end,
            has_colon,
        }));
        next = next.filter(|(_, name)| is_header(name.term));
    }
    fields
}

fn english_fields(text: &str) -> Vec<Field> {
    static HINT: LazyLock<Regex> = LazyLock::new(|| Regex::new("(?i-u)class").unwrap());
    static NAME: LazyLock<Regex> = LazyLock::new(|| {
        let version = r"(?:(?:current|former|previous|original|revised|updated|new|old|proposed|provisional|primary|final) )?";
        let noun =
            r"(?:object|containment|anomaly|anomalous|item|entity|scp|secondary|disruption|risk)";
        let class = "class(?:ification)?";
        let known = STANDARD_CLASSES.join("|");
        let gap = "[[:^alnum:]]";
        let with_colon =
            format!(r"\(?{version}{noun}[ _-]?{class}(?: ?\([^()]{{0,40}}\))?[ *)]*[:：]");
        let alone = format!(
            r"{noun}[ _-]?{class}(?:{gap}*$|(?: is)?{gap}+(?P<value>{known}))|{class}{gap}+(?P<bare>{known}){gap}*(?:\(.*)?$"
        );
        Regex::new(&format!(r"(?i){with_colon}|^{gap}{{0,4}}{version}(?:{alone})")).unwrap()
    });
    static NEXT_NAME: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)(?:special containment procedures?|description|item ?(?:#|no\.?|number)?|threat level|clearance level) *:").unwrap()
    });
    if !HINT.is_match(text) {
        return Vec::new();
    }
    let mut fields: Vec<Field> = Vec::new();
    for found in NAME.captures_iter(text) {
        let whole = found.get_match();
        let start =
            found.name("value").or(found.name("bare")).map_or(whole.end(), |value| value.start());
        let name = text[whole.start()..start].to_lowercase();
        let kind = if name.contains("secondary") {
            FieldKind::Secondary
        } else if ["disruption", "risk", "former", "previous"]
            .iter()
            .any(|word| name.contains(word))
        {
            FieldKind::Other
        } else {
            FieldKind::Primary
        };
        if let Some(before) = fields.last_mut() {
            before.value.end = whole.start();
        }
        fields.push(Field {
            kind,
            start: whole.start(),
            value: start..text.len(),
            has_colon: name.contains(':'),
        });
    }
    for field in &mut fields {
        let value = &text[field.value.clone()];
        let mut length = NEXT_NAME.find(value).map_or(value.len(), |next| next.start());
        let mut words = value.split_whitespace();
        let first_word = words.next().unwrap_or_default();
        let is_within_sentence =
            field.start > 0 && value.trim_end().ends_with('.') && words.count() > 2;
        if length > MAX_VALUE_BYTES || is_within_sentence && length == value.len() {
            length = value.len() - value.trim_start().len() + first_word.len();
        }
        field.value.end = field.value.start + length;
    }
    fields
}

/// Whether the cell or line after a bare field name holds its value.
fn is_value(next: &Segment, field: &Field) -> bool {
    let text = next.text.trim();
    let is_short = text.split(' ').count() <= 3
        && !text.contains([':', '：'])
        && find_headings(text).next().is_none();
    let is_known = text.len() <= MAX_VALUE_BYTES && standard_class(text).is_some();
    next.role == Role::Text && (is_known || is_short && (field.has_colon || !next.continues))
}

fn cut(text: &str, fields: &[Field]) -> String {
    let mut rest = String::new();
    let mut at = 0;
    for field in fields {
        rest.push_str(&text[at..field.start]);
        at = field.value.end;
    }
    rest.push_str(&text[at..]);
    if rest.contains(char::is_alphanumeric) { single_spaced(&rest) } else { String::new() }
}
