//! HTML to a [`Page`]: content, class and metadata. No I/O.

mod addenda;
mod boilerplate;
mod byline;
mod class;
mod class_bar;
mod class_field;
mod credits;
mod embedded;
mod error_page;
mod heading;
mod label;
mod links;
mod markup;
mod metadata;
mod names;
mod references;
mod segments;
mod series;
mod slug;
mod title;
mod toggle;

pub use addenda::addendum_heading;
pub use class::{
    ClassSource, NO_CLASS, STANDARD_CLASSES, is_class_tag, plain_class, resolve_class,
};
pub use class_field::without_class_fields;
use credits::Credits;
pub use embedded::only_on_site;
pub use error_page::is_error_message;
use error_page::is_error_page;
pub use heading::{Heading, Section, find_headings};
pub use label::Label;
pub use links::{PartLink, is_wiki_host, own_path, wiki_url};
pub use markup::{PlainPage, is_wiki_page};
pub use metadata::Metadata;
use scp_base::corpus::{MarkedText, Structure};
use scp_base::error::Result;
use scp_read::formats::FileText;
use scp_read::html::Segment;
use scp_read::html::dom::{self, select_first, selector};
pub use scp_read::html::{MAX_PAGE_BYTES, page_too_large};
use segments::FRAME;
pub use series::series_titles;
pub use slug::Slug;
use url::Url;

/// The most offset pages, frames and age gates that one article may lead to.
pub const MAX_PARTS: usize = 32;

/// One article of the wiki.
#[derive(Debug, Clone, PartialEq)]
pub struct Page {
    /// The object class as the article gives it, in capitals.
    pub class: Option<String>,
    /// The article's text, without class lines. A `<br>` starts a new one.
    pub paragraphs: Vec<String>,
    /// Its offsets count in the paragraphs when a line end stands between each two.
    pub structure: Structure,
    pub metadata: Metadata,
    /// Whether the paragraphs are only a shell around something that could not be read.
    pub is_only_on_site: bool,
}

impl Page {
    /// The raw article format: the label, then a paragraph a line.
    pub fn to_raw_text(&self, label: &str) -> String {
        let lines = std::iter::once(label).chain(self.paragraphs.iter().map(String::as_str));
        lines.flat_map(|line| [line, "\n"]).collect()
    }

    /// The text with its structure, its date and the times that the date is from.
    pub fn into_file_text(self) -> FileText {
        let metadata = crate::fields::dates(self.metadata.created, self.metadata.edited);
        FileText { structure: self.structure, metadata, ..self.paragraphs.join("\n").into() }
    }

    /// Whether anything marks this as a page of the wiki and not a server's error page.
    pub fn is_from_wiki(&self) -> bool {
        self.metadata.has_page_id
            || self.class.is_some()
            || self.paragraphs.iter().any(|text| find_headings(text).next().is_some())
    }
}

/// What kind of page some HTML is.
pub enum Parsed {
    Article(Box<PartialPage>),
    /// The wiki's "page does not exist" page, as it is found among saved files.
    Unwritten,
    /// There is no `#page-content`.
    Foreign,
}

/// What the HTML of a part gave.
pub enum Added {
    Text,
    /// The page is an error page.
    Nothing,
}

/// An article that may still have parts to be fetched.
pub struct PartialPage {
    slug: Slug,
    base: Url,
    segments: Vec<Segment>,
    metadata: Metadata,
    wanted: Vec<PartLink>,
    seen: Vec<PartLink>,
    has_too_many_parts: bool,
    /// How many of the parts in `seen` have been added.
    parts_added: usize,
    /// Whether it shows something that only a browser can read.
    needs_browser: bool,
}

/// Reads the first page of the article `slug`, of the site at `base`.
pub fn parse(html: &str, slug: &Slug, base: &Url) -> Result<Parsed> {
    let document = dom::parse(html)?;
    let root = document.root_element();
    let Some(content) = select_first(root, selector!("#page-content")) else {
        return Ok(Parsed::Foreign);
    };
    let mut metadata = Metadata::read(root, html, slug);
    if !metadata.has_page_id && select_first(content, selector!("[id='404-message']")).is_some() {
        return Ok(Parsed::Unwritten);
    }
    let (mut segments, linked) = segments::split_article(content, base);
    byline::extract(&mut segments, content, &mut metadata.authors);
    metadata.add_links(linked, slug);
    let mut draft = PartialPage {
        slug: slug.clone(),
        base: base.clone(),
        segments,
        metadata,
        wanted: Vec::new(),
        seen: Vec::new(),
        has_too_many_parts: false,
        parts_added: 0,
        needs_browser: embedded::has_file_frame(content),
    };
    draft.queue_parts(links::parts(content, slug, base));
    Ok(Parsed::Article(Box::new(draft)))
}

/// The text of one saved page of the wiki, or `None` if the page has no `#page-content`.
pub fn article_text(html: &str) -> Result<Option<FileText>> {
    dom::check_size(html)?;
    let base = wiki_url();
    Ok(match parse(html, &Slug::numbered(0), &base)? {
        Parsed::Article(draft) => Some(draft.finish().into_file_text()),
        Parsed::Unwritten => Some(PlainPage::parse(html, &base, None)?.text.into()),
        Parsed::Foreign => None,
    })
}

impl PartialPage {
    /// The parts to fetch next, and to add in this order. One that does not exist is simply not added.
    pub fn next_parts(&mut self) -> Vec<PartLink> {
        std::mem::take(&mut self.wanted)
    }

    /// Adds the HTML that `link` led to.
    pub fn add_part(&mut self, link: &PartLink, html: &str) -> Result<Added> {
        let document = dom::parse(html)?;
        let root = document.root_element();
        let content = select_first(root, selector!("#page-content"));
        let (mut added, linked) = segments::split_article(content.unwrap_or(root), &self.base);
        if is_error_page(root, html, &added) {
            return Ok(Added::Nothing);
        }
        if let PartLink::Frame(path) = link {
            let is_its_place = |segment: &Segment| segment.role == FRAME && segment.text == *path;
            if let Some(at) = self.segments.iter().position(is_its_place) {
                self.segments.splice(at..=at, added);
                self.metadata.add_links(linked, &self.slug);
            }
            self.parts_added += 1;
            self.needs_browser |= embedded::has_own_script(root);
            return Ok(Added::Text);
        }
        let Some(content) = content else { return Ok(Added::Nothing) };
        if let PartLink::AgeGate(_) = link {
            self.metadata = Metadata::read(root, html, &self.slug);
            self.segments.clear();
        } else {
            self.metadata.fill_in(Credits::read(root, &self.slug));
        }
        byline::extract(&mut added, content, &mut self.metadata.authors);
        self.metadata.add_links(linked, &self.slug);
        segments::drop_repeated_ends(&self.segments, &mut added);
        self.segments.append(&mut added);
        self.parts_added += 1;
        self.needs_browser |= embedded::has_file_frame(content);
        self.queue_parts(links::parts(content, &self.slug, &self.base));
        Ok(Added::Text)
    }

    /// Whether parts were left out because of [`MAX_PARTS`].
    pub fn has_too_many_parts(&self) -> bool {
        self.has_too_many_parts
    }

    pub fn finish(self) -> Page {
        let (class, mut segments) = class_field::extract(self.segments);
        // Interviews, logs and poems have their lines in one paragraph.
        for segment in &mut segments {
            segment.continues &= !segment.follows_break;
        }
        let MarkedText { text, structure } = segments::into_text(segments);
        let paragraphs: Vec<_> = text.split_terminator('\n').map(String::from).collect();
        let is_partial = self.needs_browser || self.parts_added < self.seen.len();
        let is_only_on_site = is_partial && embedded::is_shell(&paragraphs);
        Page { class, paragraphs, structure, metadata: self.metadata, is_only_on_site }
    }

    /// Asks for `links`, and for the frames in the text, but not those in boilerplate.
    fn queue_parts(&mut self, links: Vec<PartLink>) {
        let frames = self.segments.iter().filter(|segment| segment.role == FRAME);
        for link in frames.map(|frame| PartLink::Frame(frame.text.clone())).chain(links) {
            if self.seen.contains(&link) {
                continue;
            }
            if self.seen.len() < MAX_PARTS {
                self.seen.push(link.clone());
                self.wanted.push(link);
            } else {
                self.has_too_many_parts = true;
            }
        }
    }
}

#[cfg(test)]
mod content_tests;
#[cfg(test)]
mod tests;
