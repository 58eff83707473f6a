//! Reads one sitemap: a list of pages or an index of other sitemaps, as XML or text, gzipped or not.

use std::io::Read;

use flate2::read::MultiGzDecoder;
use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use scp_base::error::{Error, Result};
use scp_base::files::decode_html;
use url::Url;

use crate::reply::MAX_DOCUMENT_BYTES;
use crate::{Answer, Body, Client, off_thread, without_credentials};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

#[derive(Default)]
pub struct Sitemap {
    pub pages: Vec<Entry>,
    pub sitemaps: Vec<Entry>,
}

#[derive(Default)]
pub struct Entry {
    pub address: String,
    /// The `lastmod` as it is written, or empty.
    pub last_modified: String,
}

impl Sitemap {
    /// `None` if there is no sitemap at `url` that may be read.
    pub async fn fetch(
        client: &Client,
        url: &Url,
        in_bounds: impl Fn(&Url) -> bool,
    ) -> Result<Option<Self>> {
        match client.get_linked_or_sitemap(url, in_bounds).await? {
            Answer::Found(body) => off_thread(move || Self::read(&body)).await,
            _ => Ok(None),
        }
    }

    /// `None` if the content is not that of a sitemap.
    pub fn read(body: &Body) -> Result<Option<Self>> {
        let text = if body.bytes.starts_with(GZIP_MAGIC) {
            gunzip(&body.bytes).map(|bytes| decode_html(&bytes, None))
        } else {
            Ok(body.text())
        };
        let sitemap = text.and_then(|text| Self::parse(&text));
        sitemap.map_err(|error| error.at(without_credentials(&body.url)))
    }

    fn parse(text: &str) -> Result<Option<Self>> {
        if text.trim_start().starts_with('<') { parse_xml(text) } else { Ok(parse_lines(text)) }
    }
}

fn gunzip(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut plain = Vec::new();
    let mut decoder = MultiGzDecoder::new(bytes).take(MAX_DOCUMENT_BYTES as u64 + 1);
    decoder
        .read_to_end(&mut plain)
        .map_err(|cause| Error::data(format!("its gzip data is damaged: {cause}")))?;
    if plain.len() > MAX_DOCUMENT_BYTES {
        return Err(Error::data("it is larger than the limit of 64 MiB once it is decompressed"));
    }
    Ok(plain)
}

/// A sitemap in plain text has an address on each line, and nothing else.
fn parse_lines(text: &str) -> Option<Sitemap> {
    let mut pages = Vec::new();
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if !(line.starts_with("http://") || line.starts_with("https://")) || line.contains(' ') {
            return None;
        }
        pages.push(Entry { address: line.to_owned(), ..Entry::default() });
    }
    (!pages.is_empty()).then_some(Sitemap { pages, sitemaps: Vec::new() })
}

/// Only the direct children of an entry count, since an image has a `loc` too.
fn parse_xml(xml: &str) -> Result<Option<Sitemap>> {
    let damaged = |cause: &str| Error::data(format!("the sitemap is damaged: {cause}"));
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    // Many sitemaps do not escape the `&` of a query.
    reader.config_mut().allow_dangling_amp = true;
    let mut sitemap = Sitemap::default();
    let mut entry = Entry::default();
    let mut text = String::new();
    let mut depth = 0;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag)) => {
                if depth == 0 && !matches!(tag.local_name().into_inner(), "urlset" | "sitemapindex")
                {
                    return Ok(None);
                }
                depth += 1;
                text.clear();
            }
            Ok(Event::End(tag)) => {
                match (depth, tag.local_name().into_inner()) {
                    (0, _) => return Ok(None),
                    (1, _) => return Ok(Some(sitemap)),
                    (2, name) => {
                        let entry = std::mem::take(&mut entry);
                        match name {
                            _ if entry.address.is_empty() => {}
                            "sitemap" => sitemap.sitemaps.push(entry),
                            _ => sitemap.pages.push(entry),
                        }
                    }
                    (3, "loc") => entry.address = text.trim().to_owned(),
                    (3, "lastmod") => entry.last_modified = text.trim().to_owned(),
                    _ => {}
                }
                depth -= 1;
            }
            Ok(Event::Text(part)) => text.push_str(&part),
            Ok(Event::CData(part)) => text.push_str(&part),
            Ok(Event::GeneralRef(name)) => {
                match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                    (Ok(Some(character)), _) => text.push(character),
                    (_, Some(replacement)) => text.push_str(replacement),
                    _ => text.extend(["&", &name, ";"]),
                }
            }
            Ok(Event::Eof) | Err(_) if depth == 0 => return Ok(None),
            Ok(Event::Eof) => return Err(damaged("it ends too early")),
            Err(cause) => return Err(damaged(&cause.to_string())),
            Ok(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pages(text: &str) -> Option<Vec<String>> {
        let sitemap = Sitemap::parse(text).unwrap()?;
        Some(sitemap.pages.into_iter().map(|entry| entry.address).collect())
    }

    #[test]
    fn an_address_is_read_in_each_spelling() {
        for text in [
            "\n<?xml version='1.0'?><urlset><url><loc> http://a/?b&amp;c </loc></url><url/></urlset>",
            "<urlset><url><loc>http://a/?b&c</loc><i:image><i:loc>x</i:loc></i:image></url></urlset>",
            "<s:urlset><s:url><s:loc><![CDATA[http://a/?b&c]]></s:loc></s:url></s:urlset>",
            "http://a/?b&c\r\n\r\n",
        ] {
            assert_eq!(pages(text).unwrap(), ["http://a/?b&c"], "{text}");
        }
    }

    #[test]
    fn other_content_is_no_sitemap_and_half_of_one_is_an_error() {
        for text in ["", "<!doctype html><p>http://a/", "</p>", "http://a/ is our site"] {
            assert_eq!(pages(text), None, "{text}");
        }
        assert!(Sitemap::parse("<urlset><url><loc>http://a/</loc></url>").is_err());
    }
}
