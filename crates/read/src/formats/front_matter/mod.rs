//! The settings at the top of a Markdown file, in YAML, TOML or JSON, or as Pandoc's title block.

mod fields;
mod yaml;

pub use fields::{Syntax, from_settings};
use serde_json::{Value, json};

use super::FileText;

/// Front matter is a few lines. A longer block is the text between two rules.
const MAX_BYTES: usize = 64 << 10;

/// What the front matter between two fences says, and the text after it.
pub fn split(source: &str) -> Option<(FileText, &str)> {
    let (settings, syntax, body) = split_settings(source)?;
    Some((from_settings(&settings, syntax), body))
}

/// All of that front matter.
pub fn settings(source: &str) -> Option<Value> {
    split_settings(source).map(|(settings, ..)| settings)
}

fn split_settings(source: &str) -> Option<(Value, Syntax, &str)> {
    let fence = ["---", "+++"].into_iter().find(|fence| source.starts_with(fence))?;
    let mut lines = source.split_inclusive('\n');
    let start = lines.next().filter(|line| line.trim_end() == fence)?.len();
    let mut end = start;
    let closing = loop {
        if end >= MAX_BYTES {
            return None;
        }
        let line = lines.next()?;
        if [fence, "..."].contains(&line.trim_end()) {
            break line;
        }
        end += line.len();
    };
    let block = &source[start..end];
    let body = &source[end + closing.len()..];
    Some(if fence == "+++" {
        (from_toml(toml::Value::Table(block.parse().ok()?)), Syntax::Toml, body)
    } else {
        (yaml::parse(block)?, Syntax::Yaml, body)
    })
}

fn from_toml(value: toml::Value) -> Value {
    match value {
        toml::Value::Datetime(date) => date.to_string().into(),
        toml::Value::Array(items) => items.into_iter().map(from_toml).collect(),
        toml::Value::Table(fields) => {
            fields.into_iter().map(|(key, value)| (key, from_toml(value))).collect()
        }
        scalar => json!(scalar),
    }
}

/// The same for text that is known to be Markdown, where forms without a fence are safe to take.
pub fn split_markdown(source: &str) -> Option<(FileText, &str)> {
    let source = source.trim_start_matches(['\r', '\n']);
    split(source).or_else(|| split_json(source)).or_else(|| split_title_block(source))
}

/// Hugo takes a JSON object at the start of a file.
fn split_json(source: &str) -> Option<(FileText, &str)> {
    if !source.starts_with('{') {
        return None;
    }
    let head = &source[..source.floor_char_boundary(MAX_BYTES)];
    let mut values = serde_json::Deserializer::from_str(head).into_iter::<Value>();
    let settings = values.next()?.ok()?;
    let is_front_matter = settings.as_object()?.keys().any(|key| fields::is_usual(key));
    is_front_matter
        .then(|| (from_settings(&settings, Syntax::Json), &source[values.byte_offset()..]))
}

/// Pandoc takes up to three lines that start with `%`: the title, the authors and the date.
fn split_title_block(source: &str) -> Option<(FileText, &str)> {
    let mut entries: Vec<Vec<&str>> = Vec::new();
    let mut end = 0;
    for line in source.split_inclusive('\n') {
        if line.starts_with("% ") || line.trim_end() == "%" {
            entries.push(vec![line[1..].trim()]);
        } else if line.starts_with(' ') && !line.trim().is_empty() {
            entries.last_mut()?.push(line.trim());
        } else {
            break;
        }
        end += line.len();
        if entries.len() > 3 || end > MAX_BYTES {
            return None;
        }
    }
    let authors = entries.get(1).map(|lines| lines.join(";"));
    let mut settings = json!({"title": entries.first()?.join(" "), "author": authors});
    if let Some(date) = entries.get(2) {
        settings["date"] = date.join(" ").into();
    }
    Some((from_settings(&settings, Syntax::Json), &source[end..]))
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
            let (file_text, body) = split(source).unwrap();
            assert_eq!(
                (&*file_text.metadata.title.unwrap(), body),
                ("Rye: a loaf", "Text"),
                "{source}"
            );
            assert_eq!(file_text.metadata.tags, ["sour dough", "rye"]);
        }
    }

    fn read(block: &str) -> FileText {
        split(&format!("---\n{block}\n---\nText")).unwrap().0
    }

    #[test]
    fn tags_are_split_as_their_generator_splits_them() {
        for (block, tags) in [
            ("tags: rye oat\ncategories: loaf", &["rye", "oat", "loaf"][..]),
            ("tags: [sour dough]\ncategory: Daily bread", &["sour dough", "Daily bread"]),
            ("categories:\n- Paris, Texas\n- [a, b]", &["Paris, Texas", "a", "b"]),
            ("keywords: sour dough", &["sour dough"]),
            ("keywords: sour dough; rye", &["sour dough", "rye"]),
            ("Tags: #rye #food/oat", &["rye", "food/oat"]),
            ("tags: # none yet", &[]),
            ("tags: [#rye, '#oat']", &["rye", "oat"]),
            ("title: a: b\ntags: ['sour dough']", &["sour dough"]),
            ("date of last review: 2020\ntags: [2020, {name: rye}]", &["2020", "rye"]),
        ] {
            assert_eq!(read(block).metadata.tags, tags, "{block}");
        }
        assert_eq!(
            split("+++\ntags = 'sour dough'\n+++\n").unwrap().0.metadata.tags,
            ["sour dough"]
        );
    }

    #[test]
    fn authors_may_be_names_or_objects() {
        for (block, authors) in [
            ("author: Smith, John", &["Smith, John"][..]),
            ("author: Smith, John; Ann Lee^[Port]", &["Smith, John", "Ann Lee"]),
            ("author:\n  name: Ann Lee\n  affiliation: {name: Port}", &["Ann Lee"]),
            ("authors:\n- name: {given: Ann, family: Lee}\n- Bo", &["Ann Lee", "Bo"]),
            ("author:\n- Ann Lee:\n    institute: port\n- email: a@b", &["Ann Lee"]),
            ("author:\n- '[[People/Ann|Ann Lee]]'\n- [[Bo]]", &["Ann Lee", "Bo"]),
            ("owner: &me Ann Lee\nparams:\n  author: *me", &["Ann Lee"]),
            ("title: a: b\nauthor:\n  - name: Ann Lee\n    url: x", &["Ann Lee"]),
        ] {
            assert_eq!(read(block).metadata.authors, authors, "{block}");
        }
    }

    #[test]
    fn markdown_may_have_front_matter_without_a_fence() {
        for source in [
            "{\n\"title\": \"Rye loaf\", \"authors\": [\"Ann\", \"Bo\"]\n}\nText",
            "% Rye\n  loaf\n% Ann; Bo\n% 2020\n\nText",
            "\n+++\ntitle = 'Rye loaf'\ndate = 2020-01-02\n[[authors]]\nname = 'Ann'\n[[authors]]\nname = 'Bo'\n+++\nText",
        ] {
            let (file_text, body) = split_markdown(source).unwrap();
            assert_eq!(
                (&*file_text.metadata.title.unwrap(), body.trim()),
                ("Rye loaf", "Text"),
                "{source}"
            );
            assert_eq!(file_text.metadata.authors, ["Ann", "Bo"]);
            assert!(split(source).is_none());
        }
        assert!(split_markdown("{\"a\": 1} is JSON").is_none());
    }

    #[test]
    fn text_between_two_rules_is_text() {
        assert!(split("---\nShe had one thing to say: no.\n---\nText").is_none());
        assert!(split("---\ntitle: never closed\nText").is_none());
    }
}
