//! What the engine is told about the wiki.

use scp_base::corpus::{
    FieldView, Layout, LengthFeature, Mask, ModelDesign, PLAIN, Profile, Rules,
};

use crate::article::{LENGTH_COLUMNS, Sections, split_class};
use crate::page::{
    Label, STANDARD_CLASSES, Section, Slug, addendum_heading, find_headings, wiki_url,
};

const PROCEDURES: usize = 0;
const DESCRIPTION: usize = 1;
/// The share of a row's squared length that each of an article's two lengths gets.
const LENGTH_SHARE: f64 = 0.02;

/// Every profile that a saved file can name.
pub const PROFILES: [&Profile; 4] = [&PLAIN, &TEXTS, &PAGES, &ARTICLES];

/// Texts of the wiki, in fields of any name.
pub const TEXTS: Profile = Profile {
    name: "wiki-texts",
    label_scale: &[("SAFE", -1), ("EUCLID", 0), ("KETER", 1)],
    label_scale_name: "Complexity",
    designation_prefix: Some("scp-"),
    hidden_tag_prefix: Some('_'),
    rules: Rules {
        reorder_draft: put_description_first,
        heading_length: Some(heading_length),
        add_fields: crate::fields::add_series,
        canonical_id: |id| Some(Slug::forgiving(id).ok()?.to_string()),
        is_content_tag: crate::tags::is_content_tag,
        ..PLAIN.rules
    },
    ..PLAIN
};

/// Whole pages of any kind, each as one text.
pub const PAGES: Profile = Profile {
    name: "wiki-pages",
    // `Site-19` and `D-9341` name things as `SCP-682` does.
    has_coded_names: true,
    has_searchable_ids: true,
    rules: Rules {
        reorder: |texts| put_description_first(texts.first_mut()?),
        address: article_address,
        ..TEXTS.rules
    },
    ..TEXTS
};

/// Articles that are split into procedures and description.
pub const ARTICLES: Profile = Profile {
    name: "wiki-articles",
    field_prefixes: &["proc__", "desc__"],
    length_features: &[
        LengthFeature { name: LENGTH_COLUMNS[0], field: PROCEDURES, divided_by: None },
        LengthFeature { name: LENGTH_COLUMNS[1], field: DESCRIPTION, divided_by: None },
        LengthFeature { name: LENGTH_COLUMNS[2], field: PROCEDURES, divided_by: Some(DESCRIPTION) },
    ],
    advice_on_rare_labels: "run `scp process` without `all_classes` for the three main classes; search reads every page either way",
    label_model: Some(LABEL_MODEL),
    tag_model: Some(TAG_MODEL),
    rules: Rules {
        // The description comes first, since it says what the thing is.
        reorder: |texts| {
            texts.reverse();
            texts.first().map(String::len)
        },
        split: split_sections,
        ..PAGES.rules
    },
    ..PAGES
};

/// The class shows most in the procedures and in how the description opens. Classes are noisy
/// labels, so they need a lower cost than topics do.
const LABEL_MODEL: ModelDesign = ModelDesign {
    views: &[
        view(PROCEDURES, None, 1.0),
        view(DESCRIPTION, None, 0.7),
        view(PROCEDURES, Some(250), 0.35),
        view(DESCRIPTION, Some(2000), 0.5),
        view(DESCRIPTION, Some(400), 0.1),
    ],
    mask: class_mask,
    // A draft without headings stands for both sections.
    fallback: Some((PROCEDURES, DESCRIPTION)),
    // The first two views are the whole sections.
    lengths: &[(PROCEDURES, LENGTH_SHARE), (DESCRIPTION, LENGTH_SHARE)],
    cost: 0.4,
};

const TAG_MODEL: ModelDesign = ModelDesign {
    views: &[
        view(PROCEDURES, None, 0.2),
        view(DESCRIPTION, None, 1.0),
        view(DESCRIPTION, Some(1000), 0.3),
    ],
    cost: 1.0,
    ..LABEL_MODEL
};

const fn view(field: usize, opening: Option<usize>, share: f64) -> FieldView {
    // Word pairs from the addenda cost more than all the rest, and tell nothing.
    FieldView { field, opening, share, is_words_only: field == DESCRIPTION && opening.is_none() }
}

pub fn article_layout() -> Layout {
    Layout::new(vec!["Procedures".into(), "Description".into()], &ARTICLES)
}

/// Whether the wiki's rules apply. [`is_from_wiki`](crate::is_from_wiki) tells whose text it is.
pub fn is_wiki(layout: &Layout) -> bool {
    [ARTICLES.name, TEXTS.name, PAGES.name].contains(&layout.profile.name)
}

pub fn is_articles(layout: &Layout) -> bool {
    layout.profile.name == ARTICLES.name
}

/// Hides class names, and the numbers that would let a model recognize an article. Articles' numbers
/// have at least three digits. Smaller ones, as in `Level 4`, stay.
pub fn class_mask() -> Mask {
    Mask {
        words: STANDARD_CLASSES.map(String::from).to_vec(),
        replacement: "classname".into(),
        min_digits: 3,
        number_prefix: "scp-".into(),
    }
}

/// An article is read from its description on, and then from its start.
fn put_description_first(text: &mut String) -> Option<usize> {
    let heading = find_headings(text)
        .find(|heading| heading.section == Section::Description && heading.is_certain)?;
    let description = text[heading.end..].trim();
    let length = description.len();
    *text = [description, &text[..heading.start]].join("\n");
    Some(length)
}

fn split_sections(text: &str, _fields: usize) -> Vec<String> {
    let is_class = |line: &str| {
        let first_word = line.split([' ', '-']).next().unwrap_or(line);
        Label::exactly(first_word).is_some() && line.len() < 40
    };
    let body = match split_class(text) {
        Some((class, body)) if is_class(class) => body,
        _ => text,
    };
    let Sections { procedures, description, .. } = Sections::parse_draft(body);
    vec![procedures, description]
}

/// The heading of a section or an addendum stands in its first paragraph.
fn heading_length(line: &str) -> Option<usize> {
    let section = find_headings(line).next().filter(|heading| heading.is_certain);
    section.map(|heading| heading.end).or_else(|| addendum_heading(line))
}

fn article_address(id: &str) -> Option<String> {
    let slug = Slug::new(id).ok().filter(|slug| slug.as_str().starts_with("scp-"))?;
    Some(format!("{}{slug}", wiki_url()))
}
