//! The prose of Wikidot source, as writers keep their drafts.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use scp_read::formats::{FileText, without_addresses};

const ENDINGS: [&str; 3] = ["wikidot", "ftml", "wd"];
/// Files that may be source without saying so. Others, such as programs, use double brackets too.
const PLAIN_ENDINGS: [&str; 4] = ["", "txt", "text", "wiki"];

/// Each pattern with what replaces it, in the order in which they are applied.
const RULES: [(&str, &str); 19] = [
    (r"(?s)\[!--.*?--\]", ""),
    (r"(?is)\[\[module\s+css[^\]]*\]\].*?\[\[/module\]\]", ""),
    (
        r"(?is)\[\[(?:code|html|embed\w*|math|iftags)\b[^\]]*\]\].*?\[\[/(?:code|html|embed\w*|math|iftags)\]\]|\[\[\$.*?\$\]\]",
        "",
    ),
    (r"\[\[\[[^\]|\n]*\|\s*([^\]\n]+)\]\]\]", "$1"),
    (r"\[\[\[\*?([^\]|\n]*)\|?\s*\]\]\]", "$1"),
    (r"\[(?:\*?(?:https?://|/|mailto:)[^\s\]]*|#[\w-]*)\s+([^\]\n]*)\]", "$1"),
    (r"(?i)\[\[\*?user\s+([^\]\n]*)\]\]", "$1"),
    (r"(?i)\[\[footnote\]\]", " ["),
    (r"(?i)\[\[/footnote\]\]", "] "),
    (r"(?i)\[\[tab\s+([^\]\n]*)\]\]", "\n$1\n"),
    (r"(?i)\[\[/(?:h?cell|div|li)\]\]", "\n"),
    // Quotations, headings, lists, centred lines and rules.
    (r"(?m)^[ \t]*(?:>+ ?)*(?:\++\*? |[*#=] |-{4,}[ \t]*$|~{4,}[<>]?[ \t]*$|={4,}[ \t]*$)?", ""),
    (r"(?m)[ \t]*\|\|+[~<>=]?[ \t]*", " | "),
    (r"(?m)^ \| | \| $| _$", ""),
    (r"###?\w+\|", ""),
    (r"\*\*|##|\{\{|\}\}|@@|@<|>@|\^\^|,,", ""),
    (r"(?m)(^|[^:/])//", "$1"),
    (r"(?m)(^|[^_\w])(?:__|--)([^\s_-][^\n]*?)(?:__|--)", "$1$2"),
    (r"\n\s*\n\s*", "\n\n"),
];

/// `ending` is that of the file, or empty.
pub fn is_source(text: &str, ending: &str) -> bool {
    static BLOCK: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\[\[(?:module|include)\s+[a-z:<]|\[\[/(?:div|span|collapsible|footnote|size|module|tab|table|code|[<>=])\]\]|\[\[\[[a-z0-9:/ -]+\|[^\]\n]*\]\]\]")
            .unwrap()
    });
    ENDINGS.contains(&ending) || PLAIN_ENDINGS.contains(&ending) && BLOCK.is_match(text)
}

pub fn prose(source: &str) -> FileText {
    static PATTERNS: LazyLock<Vec<Regex>> =
        LazyLock::new(|| RULES.iter().map(|(pattern, _)| Regex::new(pattern).unwrap()).collect());
    let mut text = source.replace("\r\n", "\n");
    for (number, (pattern, (_, replacement))) in PATTERNS.iter().zip(RULES).enumerate() {
        if number == FIRST_LINE_RULE {
            text = without_blocks(&text);
        }
        text = pattern.replace_all(&text, replacement).into_owned();
    }
    without_addresses(text.into()).trimmed().into()
}

/// The rules before it read the blocks that hold text.
const FIRST_LINE_RULE: usize = 11;

/// Of an included component, only a picture's caption and a class bar's class are text.
fn without_blocks(text: &str) -> String {
    static BLOCK: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\[\[(?:[^\[\]]|\[[^\[\]]*\])*\]\]\]?").unwrap());
    static VALUE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?i)\b(caption|container-class|object-class)\s*=\s*([^|\]]+)").unwrap()
    });
    let replace = |block: &Captures<'_>| {
        let mut kept = String::new();
        for value in VALUE.captures_iter(&block[0]) {
            let label =
                if value[1].eq_ignore_ascii_case("caption") { "" } else { "Object Class: " };
            kept.extend([label, value[2].trim(), "\n"]);
        }
        kept
    };
    BLOCK.replace_all(text, replace).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_prose_is_left() {
        let source = "[[>]]\n[[module Rate]]\n[[/>]]\n[[module CSS]]\n#a { color: red }\n[[/module]]\n\
            [[include component:image-block name=k.png|\ncaption=The kettle.|\nwidth=3px]]\n\
            [!-- to do --]\n+ Notes\n\
            **Description:** A //blue// ##red|kettle## near [[[scp-90001|the door]]][[footnote]]It is warm.[[/footnote]]\n\n\
            > [[span class=\"x\"]]Log[[/span]] by [[*user Ann]], see [*https://a.example/x the plan] -- or\x20--not--.\n\
            ||~ Test ||~ Result ||\n----\n[[image k.png]]";
        assert!(is_source(source, "txt") && !is_source(source, "py"));
        assert_eq!(
            prose(source).text,
            "The kettle.\n\nNotes\nDescription: A blue kettle near the door [It is warm.] \n\n\
             Log by Ann, see the plan -- or not.\nTest | Result"
        );
        assert!(!is_source("See [[Kettle]] and a[[0]], or [[[1, 2]]]", "txt"));
    }
}
