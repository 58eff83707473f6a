//! The toggle of a collapsible block, which is often the only title of what it hides.

use std::sync::LazyLock;

use regex::Regex;
use scp_read::html::{Role, Segment};

use super::heading::find_headings;

/// A toggle's text, until [`keep_titles`] has decided on it.
pub const TOGGLE: Role = Role::Marker("toggle");

/// Words that work the block and say nothing of its content.
const CONTROL_WORDS: &str = "show hide open close view access accessing display expand collapse \
    reveal see read click here to the a an this for of and or more less all full please continue \
    proceed enter submit yes no y n ok play load loading begin start next unlock decrypt toggle \
    開く 閉じる 表示 表示する 展開 展開する 隠す アクセス";
/// Words that are a title only together with a number.
const GENERIC_WORDS: &str = "block file files document documents attachment attachments attached \
    content contents text details data log logs table list message code component source css \
    theme footnotes scp";
/// A line that has a title's words among this many more repeats it.
const SLACK_WORDS: usize = 6;

/// Turns the toggles that are titles into text, and removes the others.
pub fn keep_titles(segments: &mut Vec<Segment>) {
    if !segments.iter().any(|segment| segment.role == TOGGLE) {
        return;
    }
    let headings = segments.iter().enumerate().filter(|(_, segment)| segment.role == Role::Text);
    let mut first_headings: Vec<_> = headings
        .filter_map(|(at, segment)| Some((find_headings(&segment.text).next()?, at)))
        .map(|(heading, at)| (heading.section, at))
        .collect();
    first_headings.sort_by_key(|&(section, at)| (section as u8, at));
    first_headings.dedup_by_key(|&mut (section, _)| section);

    for at in 0..segments.len() {
        if segments[at].role != TOGGLE {
            continue;
        }
        let Some(title) = title_in(&segments[at].text) else { continue };
        let neighbours = segments[at.saturating_sub(1)..].iter().take(3);
        let is_repeated = neighbours
            .filter(|segment| segment.role == Role::Text)
            .any(|segment| repeats(&segment.text, title));
        // It would start a section ahead of the article's own heading.
        let is_early = find_headings(title).any(|heading| {
            first_headings.iter().any(|&(section, first)| section == heading.section && first > at)
        });
        if !is_repeated && !is_early {
            segments[at] = Segment { text: title.to_owned(), ..Segment::default() };
        }
    }
    segments.retain(|segment| segment.role != TOGGLE);
}

/// The toggle without its ornaments and its "Show", if that leaves a title.
fn title_in(toggle: &str) -> Option<&str> {
    static VERB: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)^(?:please )?(?:(?:enter|input|submit) [^:]{0,30}credentials: ?|(?:click (?:here )?to )?(?:show|hide|open|view|access|display|expand|reveal|see)(?: ?[:,] ?| ))").unwrap()
    });
    static LOCK: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)clearance|credential|authori[sz]|restricted|password|passcode|\blog ?in\b|\blevel[ -]?\d|\bclick|\bproceed\b|new message|eyes only|access (?:granted|denied|required|only)|承認|クリアランス").unwrap()
    });
    static SUBJECT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\b(?:addend|appendix|interview|incident|experiment|report|transcript|(?:document|log|file)[ #-]+(?:scp-)?\d)").unwrap()
    });
    let text = without_ornaments(toggle);
    if LOCK.is_match(text) && !SUBJECT.is_match(text) {
        return None;
    }
    let text = without_ornaments(&text[VERB.find(text).map_or(0, |verb| verb.end())..]);
    let words = telling_words(text);
    let is_number = |word: &String| word.chars().all(char::is_numeric);
    let names_something = words.iter().any(|word| !is_number(word) && !is_in(GENERIC_WORDS, word));
    let is_numbered = words.iter().any(is_number) && !words.iter().all(is_number);
    (names_something || is_numbered).then_some(text)
}

fn without_ornaments(text: &str) -> &str {
    let is_ornament = |c: char| !c.is_alphanumeric() && !"█[]()\"'“”‘’「」.?!".contains(c);
    let text = text.trim_start_matches("[+]").trim_matches(is_ornament);
    let unwrapped = [('[', ']'), ('(', ')')].iter().find_map(|&(open, close)| {
        let inner = text.strip_prefix(open).unwrap_or(text).strip_suffix(close)?;
        (!inner.contains(open)).then_some(inner)
    });
    unwrapped.map_or(text, |inner| inner.trim_matches(is_ornament))
}

fn repeats(line: &str, title: &str) -> bool {
    let title = telling_words(title);
    let start: Vec<_> = words(line).take(title.len() + SLACK_WORDS).collect();
    title.len() < 64 && title.iter().all(|word| start.contains(word) || is_in("file scp", word))
}

fn telling_words(text: &str) -> Vec<String> {
    words(text).filter(|word| !is_in(CONTROL_WORDS, word)).collect()
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}
