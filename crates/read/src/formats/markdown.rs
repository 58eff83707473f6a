//! The prose of Markdown: no code blocks, addresses or embedded images.

use std::sync::LazyLock;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};
use regex::Regex;
use scp_base::corpus::{LineCursor, MarkedText, Part};

use super::markup::{html_prose, is_known_tag};
use super::{
    FileText, InputFormat, Markup, Reader, Signature, front_matter, text, without_addresses,
};

pub static MARKDOWN: InputFormat = InputFormat {
    name: "markdown",
    endings: &["md", "markdown", "mdown", "mdx", "qmd", "rmd"],
    signature: Signature::None,
    reader: Reader::Text(|source, request| {
        Ok(if request.settings.markup() == Markup::Raw {
            text::read(source)
        } else {
            prose(&source)
        })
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
    let first_line = source[..source.len() - body.len()].matches('\n').count() as u32 + 1;
    let templates: Vec<_> = TEMPLATE.find_iter(body).map(|found| found.range()).collect();
    let mut body = MarkedText::from(body.to_owned());
    body.structure.add(Part::Line(first_line), 0..0);
    let body = body.without(&templates);

    let mut source_lines = LineCursor::new(&body.structure.marks);
    let mut writer = Writer { title: file_text.metadata.title.take(), ..Writer::default() };
    for (event, range) in Parser::new_ext(&body.text, EXTENSIONS).into_offset_iter() {
        if matches!(event, Event::Text(_) | Event::Code(_) | Event::Start(Tag::HtmlBlock)) {
            writer.note_line(source_lines.line_at(&body.text, range.start).unwrap_or(first_line));
        }
        writer.take(event);
    }
    file_text.metadata.title = writer.title;
    file_text.with_text(without_addresses(writer.prose).trimmed())
}

#[derive(Default)]
struct Writer {
    prose: MarkedText,
    title: Option<String>,
    /// The block of HTML that is being gathered.
    html: String,
    /// What is left out ends with this tag.
    hidden: Option<TagEnd>,
    /// Where each open heading, quotation, code block and table starts.
    starts: Vec<usize>,
    /// The line of the source that the last words came from.
    line: u32,
}

impl Writer {
    /// The next words are from this `line` of the source.
    fn note_line(&mut self, line: u32) {
        if self.hidden.is_none() && std::mem::replace(&mut self.line, line) != line {
            let at = self.prose.text.len();
            self.prose.structure.add(Part::Line(line), at..at);
        }
    }

    fn take(&mut self, event: Event<'_>) {
        let text = &mut self.prose.text;
        match event {
            Event::End(tag) if self.hidden == Some(tag) => self.hidden = None,
            _ if self.hidden.is_some() => {}
            Event::Start(
                tag @ (Tag::CodeBlock(CodeBlockKind::Fenced(_))
                | Tag::Link { link_type: LinkType::Autolink | LinkType::Email, .. }),
            ) => self.hidden = Some(tag.to_end()),
            Event::Text(words) | Event::Code(words) => text.push_str(&words),
            // Prices look like this too.
            Event::InlineMath(words) if !words.contains('\\') => text.extend(["$", &words, "$"]),
            Event::Html(piece) => self.html.push_str(&piece),
            Event::End(TagEnd::HtmlBlock) => {
                let mut block = html_prose(&std::mem::take(&mut self.html));
                block.structure.has_line_paragraphs = false;
                self.prose.append(block);
                end_with(&mut self.prose.text, "\n\n");
            }
            Event::InlineHtml(tag) if !is_known_tag(&tag) => text.push_str(&tag),
            Event::InlineHtml(tag) if tag.starts_with("<br") => text.push('\n'),
            Event::SoftBreak | Event::HardBreak => text.push('\n'),
            Event::Start(Tag::Heading { .. } | Tag::BlockQuote(_) | Tag::Table(_)) => {
                self.starts.push(text.len());
            }
            Event::Start(Tag::CodeBlock(_)) => {
                end_with(text, "\n\n");
                self.starts.push(text.len());
            }
            Event::End(TagEnd::Heading(level)) => {
                if level == HeadingLevel::H1 && self.title.is_none() && !text.trim().contains('\n')
                {
                    self.title = Some(text.trim().to_owned()).filter(|title| !title.is_empty());
                }
                end_with(text, "\n\n");
                self.close(Part::Heading(level as u8));
            }
            Event::End(TagEnd::BlockQuote(_)) => self.close(Part::Quotation),
            Event::End(tag @ (TagEnd::CodeBlock | TagEnd::Table)) => {
                end_with(text, "\n\n");
                self.close(if tag == TagEnd::Table { Part::Table } else { Part::Code });
            }
            Event::End(TagEnd::TableCell) => text.push_str(" | "),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                text.truncate(text.trim_end_matches([' ', '|']).len());
                end_with(text, "\n");
            }
            Event::Start(Tag::List(_)) | Event::End(TagEnd::Paragraph | TagEnd::Item) => {
                end_with(text, "\n\n");
            }
            _ => {}
        }
    }

    /// Marks the innermost open block, which ends here.
    fn close(&mut self, part: Part) {
        let end = self.prose.text.trim_end().len();
        if let Some(start) = self.starts.pop().filter(|&start| start < end) {
            self.prose.structure.add(part, start..end);
        }
    }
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
