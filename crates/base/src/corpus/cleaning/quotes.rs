//! Finds what a reply quotes of earlier messages.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::{Clutter, Line};

/// `quotations` are the bytes that the text's markup had as such, in order.
pub fn mark(lines: &mut [Line<'_>], quotations: impl Iterator<Item = Range<usize>>) {
    let mut quotations = quotations.peekable();
    for at in 0..lines.len() {
        let range = lines[at].range.clone();
        while quotations.next_if(|quotation| quotation.end <= range.start).is_some() {}
        let is_in_quotation =
            quotations.peek().is_some_and(|quotation| quotation.start < range.end);
        if is_in_quotation || has_quote_sign(lines, at) {
            lines[at].leave_out(Clutter::Quotes);
            mark_attribution(&mut lines[..at]);
        } else if starts_earlier_message(&lines[at..]) && lines[..at].iter().any(Line::is_kept) {
            lines[at..].iter_mut().for_each(|line| line.leave_out(Clutter::Quotes));
            return;
        }
    }
}

fn has_quote_sign(lines: &[Line<'_>], at: usize) -> bool {
    // A bar or the writer's initials may stand before the sign.
    static SIGN: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\A(?:[|:#] ?|[A-Z]{1,4})?>").unwrap());
    // Other signs are common in tables and code, so they count only in a run of lines.
    let has_colon = |line: &Line<'_>| line.text == ":" || line.text.starts_with(": ");
    let neighbours = [at.checked_sub(1), Some(at + 1)];
    SIGN.is_match(lines[at].text)
        || has_colon(&lines[at])
            && neighbours
                .into_iter()
                .any(|at| at.and_then(|at| lines.get(at)).is_some_and(has_colon))
}

/// Marks a line such as "Ann wrote:" at the end of `above`, and its start if it was wrapped.
fn mark_attribution(above: &mut [Line<'_>]) {
    static END: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?:^|\s)(?:wrote|writes|said|says|schrieb.*|a écrit|escribió|ha scritto|escreveu) ?(?::|\.\.\.)$|^In article |^Quoting .*:$").unwrap()
    });
    let mut filled = above.iter_mut().rev().take(4).filter(|line| !line.text.is_empty());
    let Some(last) = filled.next().filter(|line| line.is_kept() && END.is_match(line.text)) else {
        return;
    };
    last.leave_out(Clutter::Quotes);
    let is_opening = |line: &Line<'_>| {
        line.text.starts_with("In article ")
            || ["On ", "In <"].iter().any(|start| line.text.starts_with(start))
                && line.text.contains('<')
    };
    if !is_opening(last)
        && let Some(first) = filled.next().filter(|line| is_opening(line))
    {
        first.leave_out(Clutter::Quotes);
    }
}

/// Some programs put the earlier message below the reply, without a sign on each line.
fn starts_earlier_message(lines: &[Line<'_>]) -> bool {
    let first = lines[0].text;
    let is_divider = first.starts_with("--")
        && ["Original Message", "Ursprüngliche Nachricht", "Message d'origine", "Mensaje original"]
            .iter()
            .any(|words| first.trim_matches(['-', ' ']).eq_ignore_ascii_case(words));
    is_divider
        || first.starts_with("From: ")
            && lines.get(1).is_some_and(|next| next.text.starts_with("Sent: "))
}
