//! Removes the marks around `*x*`, `**x**`, `_x_`, `~~x~~` and code, which would cut a phrase.

use std::ops::Range;

const MARKS: [u8; 4] = *b"*_`~";

/// Only pairs within a line are removed, so that `A*` and `snake_case` stay.
pub fn remove(text: &str) -> String {
    let bytes = text.as_bytes();
    if memchr::memchr3(b'*', b'_', b'`', bytes).is_none() && !text.contains('~') {
        return text.to_owned();
    }
    let mut open: [Option<Range<usize>>; MARKS.len()] = Default::default();
    let mut edits = Vec::new();
    let mut end = 0;
    while let Some(skipped) =
        bytes[end..].iter().position(|byte| matches!(byte, b'*' | b'_' | b'`' | b'~' | b'\n'))
    {
        let start = end + skipped;
        end = start + bytes[start..].iter().take_while(|&&byte| byte == bytes[start]).count();
        let Some(kind) = MARKS.iter().position(|&mark| mark == bytes[start]) else {
            open = Default::default();
            continue;
        };
        let before = &text[..start];
        let after = &text[end..];
        let is_visible = |c: char| !c.is_whitespace();
        let can_close = before.ends_with(is_visible) && !after.starts_with(char::is_alphanumeric);
        if can_close && let Some(opening) = open[kind].take() {
            // `**Warning** Steel rusts` starts with a heading.
            let is_heading = (opening.start == 0 || bytes[opening.start - 1] == b'\n')
                && opening.len() > 1
                && after.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_uppercase));
            edits.extend([(opening, ""), (start..end, if is_heading { "\n" } else { "" })]);
        } else if after.starts_with(is_visible) && !before.ends_with(char::is_alphanumeric) {
            open[kind] = Some(start..end);
        }
    }
    edits.sort_by_key(|(marks, _)| marks.start);
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for (marks, replacement) in edits {
        out.push_str(&text[copied..marks.start]);
        out.push_str(replacement);
        copied = marks.end;
    }
    out + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_pairs_are_removed() {
        assert_eq!(remove("a *b* **c d** _e_ `f_g` ~~h~~ **_i_**."), "a b c d e f_g h i.");
        assert_eq!(remove("**Warning** Steel rusts"), "Warning\n Steel rusts");
        let text = "A* search, 2 * 3 * 4, snake_case_name, *one\ntwo*";
        assert_eq!(remove(text), text);
    }
}
