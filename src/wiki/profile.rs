//! What the engine is told about the wiki.

use super::article::{LENGTH_COLUMNS, Sections, split_class};
use super::page::{Label, STANDARD_CLASSES, Section, Slug, find_headings, wiki_url};
use crate::corpus::{FieldView, Layout, LengthColumn, Mask, ModelDesign, Profile};

const PROCEDURES: usize = 0;
const DESCRIPTION: usize = 1;
/// The share of a row's squared length that each of an article's two lengths gets.
const LENGTH_SHARE: f64 = 0.02;

/// Texts of the wiki, in fields of any name.
#[derive(Debug)]
pub struct Texts;

/// Articles that are split into procedures and description.
#[derive(Debug)]
pub struct Articles;

/// Whole pages of any kind, each as one text.
#[derive(Debug)]
pub struct Pages;

impl Articles {
    pub fn layout() -> Layout {
        Layout::new(vec!["Procedures".into(), "Description".into()], &Self)
    }
}

pub fn is_wiki(layout: &Layout) -> bool {
    [Articles.name(), Texts.name(), Pages.name()].contains(&layout.profile.name())
}

pub fn is_articles(layout: &Layout) -> bool {
    layout.profile.name() == Articles.name()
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

impl Profile for Texts {
    fn name(&self) -> &'static str {
        "wiki-texts"
    }

    fn label_value(&self, label: &str) -> Option<i8> {
        Some(Label::exactly(label)?.complexity() as i8)
    }

    fn label_scale(&self) -> &'static str {
        "Complexity"
    }

    fn is_designation(&self, word: &str) -> bool {
        word.starts_with("scp-")
    }

    fn id_spellings(&self, typed: &str) -> Vec<String> {
        self.canonical_id(typed).into_iter().chain([format!("scp-{typed}")]).collect()
    }

    fn canonical_id(&self, id: &str) -> Option<String> {
        Some(Slug::forgiving(id).ok()?.to_string())
    }

    fn is_content_tag(&self, tag: &str) -> bool {
        super::tags::is_content_tag(tag)
    }
}

impl Profile for Articles {
    fn name(&self) -> &'static str {
        "wiki-articles"
    }

    fn prefixes(&self, _: &[String]) -> Vec<String> {
        vec!["proc__".into(), "desc__".into()]
    }

    /// The description comes first, since it says what the thing is.
    fn reorder(&self, texts: &mut [String]) -> Option<usize> {
        texts.reverse();
        texts.first().map(String::len)
    }

    fn split(&self, text: &str, _: usize) -> Vec<String> {
        let is_class = |line: &str| {
            Label::exactly(line.split([' ', '-']).next().unwrap_or(line)).is_some()
                && line.len() < 40
        };
        let body =
            split_class(text).filter(|(class, _)| is_class(class)).map_or(text, |(_, body)| body);
        let Sections { procedures, description, .. } = Sections::of_draft(body);
        vec![procedures, description]
    }

    fn length_features(&self) -> Vec<LengthColumn> {
        let parts = [(PROCEDURES, None), (DESCRIPTION, None), (PROCEDURES, Some(DESCRIPTION))];
        let column = |(name, (field, divided_by)): (&str, _)| LengthColumn {
            name: name.into(),
            field,
            divided_by,
        };
        LENGTH_COLUMNS.into_iter().zip(parts).map(column).collect()
    }

    fn label_value(&self, label: &str) -> Option<i8> {
        Texts.label_value(label)
    }

    fn label_scale(&self) -> &'static str {
        Texts.label_scale()
    }

    /// `SCP-682`, `Site-19` and `D-9341` name things without saying anything about them.
    fn is_designation(&self, word: &str) -> bool {
        Texts.is_designation(word) || word.contains(|c: char| c.is_ascii_digit() || c == '_')
    }

    /// An article is found by its number even if its text never gives it.
    fn is_searchable_id(&self, id: &str) -> bool {
        id.to_lowercase().starts_with("scp-")
    }

    fn id_spellings(&self, typed: &str) -> Vec<String> {
        Texts.id_spellings(typed)
    }

    fn canonical_id(&self, id: &str) -> Option<String> {
        Texts.canonical_id(id)
    }

    fn address(&self, id: &str) -> Option<String> {
        let slug = Slug::new(id).ok().filter(|slug| slug.as_str().starts_with("scp-"))?;
        Some(format!("{}{slug}", wiki_url()))
    }

    fn advice_on_rare_labels(&self) -> &'static str {
        "run `process` without `all_classes` for the three main classes; search reads every page either way"
    }

    fn is_content_tag(&self, tag: &str) -> bool {
        Texts.is_content_tag(tag)
    }

    /// The class shows most in the procedures and in how the description opens. Classes are noisy
    /// labels, so they need a lower cost than topics do.
    fn label_model(&self) -> Option<ModelDesign> {
        let views = [
            (PROCEDURES, None, 1.0),
            (DESCRIPTION, None, 0.7),
            (PROCEDURES, Some(250), 0.35),
            (DESCRIPTION, Some(2000), 0.5),
            (DESCRIPTION, Some(400), 0.1),
        ];
        Some(design(&views, 0.4))
    }

    fn tag_model(&self) -> Option<ModelDesign> {
        Some(design(
            &[(PROCEDURES, None, 0.2), (DESCRIPTION, None, 1.0), (DESCRIPTION, Some(1000), 0.3)],
            1.0,
        ))
    }
}

impl Profile for Pages {
    fn name(&self) -> &'static str {
        "wiki-pages"
    }

    /// An article is read from its description on, and then from its start.
    fn reorder(&self, texts: &mut [String]) -> Option<usize> {
        let text = texts.first_mut()?;
        let heading =
            find_headings(text).find(|it| it.section == Section::Description && it.is_certain)?;
        let description = text[heading.end..].trim();
        let length = description.len();
        *text = [description, &text[..heading.start]].join("\n");
        Some(length)
    }

    fn label_value(&self, label: &str) -> Option<i8> {
        Texts.label_value(label)
    }

    fn label_scale(&self) -> &'static str {
        Texts.label_scale()
    }

    fn is_designation(&self, word: &str) -> bool {
        Articles.is_designation(word)
    }

    fn is_searchable_id(&self, id: &str) -> bool {
        Articles.is_searchable_id(id)
    }

    fn id_spellings(&self, typed: &str) -> Vec<String> {
        Texts.id_spellings(typed)
    }

    fn canonical_id(&self, id: &str) -> Option<String> {
        Texts.canonical_id(id)
    }

    fn address(&self, id: &str) -> Option<String> {
        Articles.address(id)
    }

    fn is_content_tag(&self, tag: &str) -> bool {
        Articles.is_content_tag(tag)
    }
}

/// `views` are field, opening and share. The first two are the whole sections.
fn design(views: &[(usize, Option<usize>, f64)], cost: f32) -> ModelDesign {
    // Word pairs from the addenda cost more than all the rest, and tell nothing.
    let view = |&(field, opening, share): &(_, Option<_>, _)| FieldView {
        field,
        opening,
        share,
        is_words_only: field == DESCRIPTION && opening.is_none(),
    };
    ModelDesign {
        views: views.iter().map(view).collect(),
        mask: class_mask(),
        // A draft without headings stands for both sections.
        fallback: Some((PROCEDURES, DESCRIPTION)),
        lengths: vec![(PROCEDURES, LENGTH_SHARE), (DESCRIPTION, LENGTH_SHARE)],
        cost,
    }
}
