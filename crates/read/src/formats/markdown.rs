//! The prose of Markdown: no code blocks, addresses or embedded images.

use std::sync::LazyLock;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};
use regex::Regex;

use super::markup::{html_prose, is_known_tag};
use super::{FileText, InputFormat, Markup, Reader, Signature, front_matter, without_addresses};

pub static MARKDOWN: InputFormat = InputFormat {
    name: "markdown",
    endings: &["md", "markdown", "mdown", "mdx", "qmd", "rmd"],
    signature: Signature::None,
    reader: Reader::Text(|text, request| {
        Ok(if request.settings.markup() == Markup::Raw { text.into() } else { prose(&text) })
    }),
};

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_MATH)
    .union(Options::ENABLE_WIKILINKS);

/// The title is that of the front matter, or else a first heading of the top level.
pub fn prose(source: &str) -> FileText {
    // The tags of site generators, and the ids and classes that they let a heading have.
    static TEMPLATE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?s)\{% ?highlight.*?endhighlight ?%\}|\{%[^{}]*%\}|\{\{[<%][^{}]*\}\}|\{(?:[#.]|: )[\w-][^{}\n]*\}").unwrap()
    });
    let (mut file_text, body) =
        front_matter::split_markdown(source).unwrap_or((FileText::default(), source));
    let body = TEMPLATE.replace_all(body, "");
    let mut text = String::new();
    let mut html = String::new();
    // What is left out ends with this tag.
    let mut hidden = None;
    for event in Parser::new_ext(&body, EXTENSIONS) {
        match event {
            Event::End(tag) if hidden == Some(tag) => hidden = None,
            _ if hidden.is_some() => {}
            Event::Start(
                tag @ (Tag::CodeBlock(CodeBlockKind::Fenced(_))
                | Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }),
            ) => hidden = Some(tag.to_end()),
            Event::Text(words) | Event::Code(words) => text.push_str(&words),
            // Prices look like this too.
            Event::InlineMath(words) if !words.contains('\\') => text.extend(["$", &words, "$"]),
            Event::Html(piece) => html.push_str(&piece),
            Event::End(TagEnd::HtmlBlock) => {
                text.push_str(&html_prose(&std::mem::take(&mut html)));
                end_with(&mut text, "\n\n");
            }
            Event::InlineHtml(tag) if !is_known_tag(&tag) => text.push_str(&tag),
            Event::InlineHtml(tag) if tag.starts_with("<br") => text.push('\n'),
            Event::SoftBreak | Event::HardBreak => text.push('\n'),
            Event::End(TagEnd::Heading(level)) => {
                if level == HeadingLevel::H1
                    && file_text.metadata.title.is_none()
                    && !text.trim().contains('\n')
                {
                    file_text.metadata.title =
                        Some(text.trim().to_owned()).filter(|title| !title.is_empty());
                }
                end_with(&mut text, "\n\n");
            }
            Event::End(TagEnd::TableCell) => text.push_str(" | "),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                text.truncate(text.trim_end_matches([' ', '|']).len());
                end_with(&mut text, "\n");
            }
            Event::Start(Tag::List(_) | Tag::CodeBlock(_))
            | Event::End(TagEnd::Paragraph | TagEnd::CodeBlock | TagEnd::Item | TagEnd::Table) => {
                end_with(&mut text, "\n\n");
            }
            _ => {}
        }
    }
    FileText { text: without_addresses(&text).trim().to_owned(), ..file_text }
}

fn end_with(text: &mut String, line_ends: &str) {
    text.truncate(text.trim_end().len());
    text.push_str(line_ends);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_prose_is_left() {
        let file_text = prose(
            "# Rye *bread* {#top}\n\nUse `rye` and a [starter][s], see <https://a.example/x>.\n\
             ![A crumb](data:image/png;base64,AAAA)\n\n```python\nimport oven\n```\n\n\
             - one\n  - two\n\n| Flour | Grams |\n|---|---|\n| rye | 500 |\n\n\
             <div class=\"note\">Keep it <b>warm</b></div>\n\n<!-- todo -->\n\
             A Vec<String> costs $5-$9 at www.shop.example/rye today.\n\n[s]: https://a.example/s\n",
        );
        assert_eq!(file_text.metadata.title.unwrap(), "Rye bread");
        assert_eq!(
            file_text.text,
            "Rye bread\n\nUse rye and a starter, see .\nA crumb\n\none\n\ntwo\n\nFlour | Grams\nrye | 500\n\n\
             Keep it warm\n\nA Vec<String> costs $5-$9 at  today."
        );
    }
}
