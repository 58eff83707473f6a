//! A saved web page.

use std::sync::LazyLock;

use regex::bytes::Regex;
use scp_base::corpus::Metadata;
use scp_base::error::Result;

use super::{FileText, InputFormat, Markup, Reader, Request, Signature, without_addresses};
use crate::html::{content_text, dom, main_text, page_date, page_title};

pub static HTML: InputFormat = InputFormat {
    name: "html",
    endings: &["html", "htm", "xhtml"],
    signature: Signature::None,
    reader: Reader::Text(read),
};

pub fn is_whole_page(text: &[u8]) -> bool {
    static START: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?is-u)\A(\s|<\?xml[^>]*>|<!--.*?-->)*<(!doctype html|html|head|body)[\s>]")
            .unwrap()
    });
    text.trim_ascii_start().starts_with(b"<") && START.is_match(text)
}

pub fn read(html: String, request: &Request<'_>) -> Result<FileText> {
    let known = request.hooks.page_text(&html)?;
    if request.settings.markup() == Markup::Raw {
        return known.map_or_else(|| main_text(&html).map(FileText::from), Ok);
    }
    dom::check_size(&html)?;
    let page = dom::parse_any(&html)?;
    let mut file_text = known.unwrap_or_else(|| {
        let metadata = Metadata { date: page_date(&page), ..Metadata::default() };
        FileText { metadata, ..without_addresses(content_text(&page)).into() }
    });
    file_text.metadata.title = page_title(&page);
    Ok(file_text)
}
