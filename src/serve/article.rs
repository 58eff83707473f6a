//! One document, laid out for reading.

use serde_json::{Value, json};
use url::Url;

use super::app::App;
use crate::corpus::Record;
use crate::wiki::is_wiki;
use crate::wiki::page::find_headings;

impl App {
    /// As `show` gives it, with the text in blocks, and the titles of the documents at its links.
    pub(super) fn article(&self, row: usize) -> Value {
        let document = &self.documents[row];
        let mut blocks = Vec::new();
        for (name, text) in self.layout.fields.iter().zip(&document.texts) {
            if document.texts.len() > 1 && !text.trim().is_empty() {
                blocks.push(json!({"heading": name}));
            }
            if is_wiki(&self.layout) {
                add_wiki_blocks(text, &mut blocks);
            } else if !text.trim().is_empty() {
                blocks.push(json!({"text": text.trim()}));
            }
        }
        let mut article = crate::json::document(document, &self.layout);
        article["text"] = blocks.into();
        article["links"] = self.links(&document.record, &document.record.links);
        article["linked_from"] = self.links(&document.record, &document.record.linked_from);
        article
    }

    /// A link may lead out of the corpus. On a wiki, that page is on the site of `source`.
    fn links(&self, source: &Record, ids: &[String]) -> Value {
        let address = source.address(self.layout.profile).filter(|_| is_wiki(&self.layout));
        let site = address.and_then(|it| Url::parse(&it).ok());
        let link = |id: &String| {
            if let Some(target) = self.documents.iter().find(|it| it.record.id == *id) {
                return json!({"id": id, "title": target.record.title, "is_here": true});
            }
            let url = site.as_ref().and_then(|site| site.join(&format!("./{id}")).ok());
            json!({"id": id, "url": url.map(String::from), "is_here": false})
        };
        ids.iter().map(link).collect()
    }
}

/// The wiki's text has a paragraph on each line, and a section's heading in its first one.
fn add_wiki_blocks(text: &str, blocks: &mut Vec<Value>) {
    for mut line in text.lines() {
        if let Some(heading) = find_headings(line).next().filter(|heading| heading.is_certain) {
            blocks.push(json!({"heading": line[..heading.end].trim_end_matches([':', '：', ' '])}));
            line = &line[heading.end..];
        }
        if !line.trim().is_empty() {
            blocks.push(json!({"text": line.trim()}));
        }
    }
}
