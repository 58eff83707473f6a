//! The settings at the top of a Markdown file, in YAML or TOML.

use yaml_rust2::parser::{Event, Parser};

use super::Article;

/// Front matter is a few lines. A longer block is the text between two rules.
const MAX_BYTES: usize = 64 << 10;

/// Each key of the top level, with its value or the items of its list.
type Fields = Vec<(String, Vec<String>)>;

/// What the front matter says, and the text after it.
pub fn split(source: &str) -> Option<(Article, &str)> {
    let fence = ["---", "+++"].into_iter().find(|fence| source.starts_with(fence))?;
    let mut lines = source.split_inclusive('\n');
    let start = lines.next().filter(|line| line.trim_end() == fence)?.len();
    let mut end = start;
    let closing = loop {
        let line = lines.next().filter(|_| end < MAX_BYTES)?;
        if [fence, "..."].contains(&line.trim_end()) {
            break line;
        }
        end += line.len();
    };
    let block = &source[start..end];
    let fields = if fence == "+++" {
        toml_fields(block)?
    } else {
        yaml_fields(block).or_else(|| loose_fields(block))?
    };
    Some((article(fields), &source[end + closing.len()..]))
}

fn article(fields: Fields) -> Article {
    let mut article = Article::default();
    for (key, values) in fields {
        match &*key.to_lowercase() {
            "title" => article.title = values.into_iter().next(),
            "author" | "authors" => article.authors.extend(values),
            "url" | "source" => {
                article.url = values.into_iter().find(|url| url.starts_with("http"))
            }
            "tags" | "tag" | "keywords" | "categories" => {
                // One string is a list too, between commas or else between spaces.
                let has_spaces =
                    matches!(&values[..], [only] if !only.contains(',') && only.starts_with('#'));
                let tags =
                    values.iter().flat_map(|value| value.split(if has_spaces { ' ' } else { ',' }));
                for tag in tags.map(|tag| tag.trim().trim_start_matches('#')) {
                    if !tag.is_empty() && !article.tags.iter().any(|known| known == tag) {
                        article.tags.push(tag.to_owned());
                    }
                }
            }
            _ => {}
        }
    }
    article
}

/// By events, because a loader expands aliases, and a few lines of those can fill the memory.
fn yaml_fields(block: &str) -> Option<Fields> {
    let (mut parser, mut fields) = (Parser::new_from_str(block), Fields::new());
    // For each open collection, whether it is a list.
    let (mut open, mut expects_key) = (Vec::new(), true);
    loop {
        match parser.next_token().ok()?.0 {
            Event::StreamEnd => return (!fields.is_empty()).then_some(fields),
            Event::MappingStart(..) => open.push(false),
            Event::SequenceStart(..) => open.push(true),
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                expects_key |= open.len() == 1;
            }
            Event::Alias(_) => expects_key |= open.len() == 1,
            Event::Scalar(text, ..) => match open[..] {
                [false] if expects_key => {
                    fields.push((Some(text).filter(|key| is_key(key))?, Vec::new()));
                    expects_key = false;
                }
                [false] | [false, true] => {
                    let value = Some(text.trim()).filter(|text| !["", "~", "null"].contains(text));
                    fields.last_mut()?.1.extend(value.map(String::from));
                    expects_key = open.len() == 1;
                }
                _ => {}
            },
            _ => {}
        }
    }
}

/// People write `title: Bread: a history`, which is not YAML.
fn loose_fields(block: &str) -> Option<Fields> {
    let mut fields = Fields::new();
    for line in block.lines().filter(|line| !line.trim().is_empty()) {
        let value = match line.trim_start().strip_prefix("- ") {
            Some(item) => item,
            None if line.starts_with([' ', '\t', '#']) => continue,
            None => {
                let (key, value) = line.split_once(':').filter(|(key, _)| is_key(key))?;
                fields.push((key.to_owned(), Vec::new()));
                value
            }
        };
        let value =
            Some(value.trim().trim_matches(['[', ']', '"'])).filter(|value| !value.is_empty());
        fields.last_mut()?.1.extend(value.map(String::from));
    }
    (!fields.is_empty()).then_some(fields)
}

/// A sentence with a colon in it is valid YAML too.
fn is_key(text: &str) -> bool {
    text.split(' ').count() <= 3 && !text.contains([',', '*'])
}

fn toml_fields(block: &str) -> Option<Fields> {
    let mut table: toml::Table = block.parse().ok()?;
    if let Some(toml::Value::Table(taxonomies)) = table.remove("taxonomies") {
        table.extend(taxonomies);
    }
    let strings = |value: &toml::Value| {
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        items.iter().filter_map(toml::Value::as_str).map(String::from).collect()
    };
    Some(table.iter().map(|(key, value)| (key.clone(), strings(value))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_writing_gives_the_same_title_and_tags() {
        for source in [
            "---\ntitle: \"Rye: a loaf\"\nimage:\n  title: no\ntags: [sour dough, rye]\n---\nText",
            "---\r\ntags:\r\n  - sour dough\r\n  - '#rye'\r\ntitle: >\r\n  Rye: a\r\n  loaf\r\n...\r\nText",
            "---\ndraft:\ntitle: Rye: a loaf\ntags: sour dough, rye\n---\nText",
            "+++\ntitle = 'Rye: a loaf'\n[taxonomies]\ntags = ['sour dough', 'rye']\n+++\nText",
        ] {
            let (article, body) = split(source).unwrap();
            assert_eq!((&*article.title.unwrap(), body), ("Rye: a loaf", "Text"), "{source}");
            assert_eq!(article.tags, ["sour dough", "rye"]);
        }
    }

    #[test]
    fn text_between_two_rules_is_text() {
        assert!(split("---\nShe had one thing to say: no.\n---\nText").is_none());
        assert!(split("---\ntitle: never closed\nText").is_none());
    }
}
