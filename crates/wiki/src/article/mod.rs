//! Raw text to an [`Article`]: label, sections and lengths.

mod lengths;
mod sections;

pub use lengths::{LENGTH_COLUMNS, Lengths};
pub use sections::Sections;

use crate::page::{Label, NO_CLASS, Section};

/// Which classes a dataset includes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Classes {
    /// Safe, Euclid and Keter.
    Main,
    All,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Article {
    pub label: String,
    pub sections: Sections,
}

/// Why a raw text is not a usable article.
#[derive(Debug, Clone, PartialEq)]
pub enum Unusable {
    Empty,
    NoClass,
    OtherClass(String),
    Missing(Section),
    EmptySection(Section),
}

impl Unusable {
    /// The words that a summary counts it under.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Empty => "empty file",
            Self::NoClass => "no class",
            Self::OtherClass(_) => "other class",
            Self::Missing(Section::Procedures) => "no procedures",
            Self::Missing(Section::Description) => "no description",
            Self::EmptySection(Section::Procedures) => "empty procedures",
            Self::EmptySection(Section::Description) => "empty description",
        }
    }

    pub fn detail(&self) -> String {
        match self {
            Self::Empty => "the file is empty".into(),
            Self::NoClass => "it names no object class".into(),
            Self::OtherClass(class) => format!("class {class:?} is not Safe, Euclid or Keter"),
            Self::Missing(Section::Procedures) => {
                "it has no Special Containment Procedures heading".into()
            }
            Self::Missing(Section::Description) => "it has no Description heading".into(),
            Self::EmptySection(section) => format!("its {section:?} section is empty"),
        }
    }
}

impl Article {
    /// From the two parts that [`split_class`] gives.
    pub fn new(class: &str, body: &str, classes: Classes) -> Result<Self, Unusable> {
        Ok(Self { label: label_of(class, classes)?, sections: Sections::parse(body)? })
    }
}

/// Line 1 and the rest. Other crawlers leave the field's name or a stray colon before the class.
pub fn split_class(raw: &str) -> Option<(&str, &str)> {
    let raw = Some(raw.trim()).filter(|raw| !raw.is_empty())?;
    let (line, body) = raw.split_once('\n').unwrap_or((raw, ""));
    let is_name =
        |name: &str| name.trim().is_empty() || name.trim().to_lowercase().ends_with(" class");
    let class =
        line.split_once(':').filter(|(name, _)| is_name(name) && Label::from_class(line).is_none());
    Some((class.map_or(line, |(_, class)| class).trim(), body))
}

fn label_of(class: &str, classes: Classes) -> Result<String, Unusable> {
    match (Label::from_class(class), classes) {
        (Some(label), _) => Ok(label.as_str().into()),
        _ if class.is_empty() || class == NO_CLASS || class.to_lowercase().starts_with("item") => {
            Err(Unusable::NoClass)
        }
        (None, Classes::All) => Ok(crate::page::plain_class(class)),
        (None, Classes::Main) => Err(Unusable::OtherClass(class.chars().take(80).collect())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BODY: &str = "Item #: 002\nSpecial Containment Procedures: TestTest\nDescription: Test";

    fn label(class: &str, classes: Classes) -> Result<String, Unusable> {
        Article::new(split_class(&format!("{class}\n{BODY}")).unwrap().0, BODY, classes)
            .map(|article| article.label)
    }

    #[test]
    fn the_parts_and_their_lengths() {
        let Sections { name, procedures, description } =
            Article::new("EUCLID", BODY, Classes::Main).unwrap().sections;
        assert_eq!((&*name, &*procedures, &*description), ("Item #: 002", "TestTest", "Test"));
        let lengths = Lengths::count(&procedures, &description);
        assert_eq!((lengths.procedures, lengths.description, lengths.ratio()), (8, 4, 2.0));
    }

    #[test]
    fn a_label_is_known_by_its_start() {
        for (class, expected) in [
            ("EUCLID-IMPETUS", "EUCLID"),
            ("SAFESOMETHING", "SAFE"),
            (": Keter ", "KETER"),
            ("Object Class: Safe", "SAFE"),
        ] {
            assert_eq!(label(class, Classes::Main).unwrap(), expected);
        }
        assert_eq!(label("THAUMIEL", Classes::Main), Err(Unusable::OtherClass("THAUMIEL".into())));
        assert_eq!(label("NEUTRALIZED (WAS KETER)", Classes::All).unwrap(), "NEUTRALIZED");
        assert_eq!(label("UNKNOWN", Classes::All), Err(Unusable::NoClass));
        assert_eq!(split_class(" \n"), None);
    }
}
