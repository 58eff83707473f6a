//! The graphical headers that newer articles have in place of the item and class lines.

use std::sync::LazyLock;

use percent_encoding::percent_decode_str;
use regex::Regex;
use scp_read::html::Segment;
use scp_read::html::dom::{select_first, selector};
use scraper::{ElementRef, Selector};

use super::class::standard_class;
use super::class_field::{self, choose_class, normalize_class};
use super::heading::find_headings;
use super::{boilerplate, segments};
use crate::branch::{Term, leading_name};

pub struct ClassBar {
    /// The line that a classic header would have, such as `Item #: SCP-3000`.
    pub item: Option<String>,
    pub class: Option<String>,
}

impl ClassBar {
    /// What `element` shows, if it is a bar.
    pub fn read(element: ElementRef<'_>) -> Option<Self> {
        if let Some(bar) = Self::named_by_style(element) {
            return Some(bar);
        }
        let is_bar = element.value().attr("class")?.split_whitespace().any(|class| match class {
            "anom-bar-container"
            | "anom-bar"
            | "acs-hybrid-text-bar"
            | "objclassbar"
            | "itemInfo"
            | "disruptionHeader"
            | "desktop-aim"
            | "mobile-aim"
            | "cdver2" => true,
            "scale" => select_first(element, selector!(".item1")).is_some(),
            _ => false,
        });
        if !is_bar {
            return None;
        }
        let mut inside =
            segments::split_elements(element, |inner| !boilerplate::is_boilerplate(inner));
        // A bar that its author left unclosed holds the whole article.
        if inside
            .iter()
            .any(|segment| find_headings(&segment.text).any(|heading| heading.is_certain))
        {
            return None;
        }
        inside.extend(svg_text(element).map(|text| Segment { text, ..Segment::default() }));
        let item = item_line(&inside);
        let primary = value_in(element, selector!(".contain-class, .acs-contain, .obj-text"));
        let secondary = value_in(element, selector!(".second-class, .acs-secondary"));
        Some(Self {
            item,
            class: choose_class(primary, secondary).or_else(|| class_field::extract(inside).0),
        })
    }

    /// One kind of bar holds a picture for every class, and its CSS class says which one shows.
    fn named_by_style(element: ElementRef<'_>) -> Option<Self> {
        let styles = element.value().attr("class")?.strip_prefix("baseHeading ")?;
        let class = standard_class(styles.trim_start())?;
        let text = segments::split_elements(element, |_| true);
        let holds_article =
            text.iter().any(|segment| find_headings(&segment.text).next().is_some());
        (!holds_article).then(|| Self { item: item_line(&text), class: Some(class.to_uppercase()) })
    }
}

fn value_in(bar: ElementRef<'_>, selector: &Selector) -> Option<String> {
    let shown = segments::split_elements(select_first(bar, selector)?, |_| true);
    let text = shown
        .iter()
        .map(|segment| segment.without_struck(0..segment.text.len()))
        .collect::<Vec<_>>()
        .join(" ");
    normalize_class(text.split_once([':', '：']).map_or(&text, |(_, value)| value))
}

fn item_line(inside: &[Segment]) -> Option<String> {
    static ITEM: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?i)^item ?#?: ?(?:scp-)?(\S+)").unwrap());
    inside.iter().find_map(|Segment { text, .. }| {
        if let Some(number) = ITEM.captures(text) {
            return Some(format!("Item #: SCP-{}", &number[1]));
        }
        let (name, value) =
            text.split_at(leading_name(text).filter(|name| name.term == Term::Item)?.end);
        Some(format!("{name} SCP-{}", value.split_whitespace().next()?.trim_start_matches("SCP-")))
    })
}

/// One kind of bar is an SVG picture in its own `style`, with the fields as `<text>` elements.
fn svg_text(bar: ElementRef<'_>) -> impl Iterator<Item = String> {
    static TAG: LazyLock<Regex> = LazyLock::new(|| Regex::new("<[^<>]*>").unwrap());
    let style = percent_decode_str(bar.attr("style").unwrap_or_default()).decode_utf8_lossy();
    let texts = style
        .split("<text")
        .skip(1)
        .filter_map(|text| text.split_once('>')?.1.split("</text>").next());
    texts.map(|text| TAG.replace_all(text, "").into_owned()).collect::<Vec<_>>().into_iter()
}
