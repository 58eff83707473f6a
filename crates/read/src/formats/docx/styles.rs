//! Which of a Word file's styles are those of headings, quotations and code.

use std::collections::HashMap;

use scp_base::corpus::Part;

use crate::formats::package::Package;
use crate::formats::xml::{self, Step, part_for_style};

/// A style's id is in the language of its Word, but the names of built-in styles are in English.
#[derive(Default)]
pub struct Styles(HashMap<String, Part>);

impl Styles {
    /// Damage to the styles loses no text, so it is no error.
    pub fn read(package: &mut Package, document: &str) -> Self {
        let mut styles = Self::default();
        let Ok(Some(name)) = package.related_part(document, "styles") else { return styles };
        let source = package.optional_part(&name).unwrap_or_default();
        let mut id = None;
        let _ = xml::walk(&source, &["latentStyles", "rPr", "tblStylePr"], |step| {
            let part = match step {
                Step::Start("style", style) => {
                    id = style.get("styleId");
                    None
                }
                Step::Start("name", name) => name.get("val").and_then(|name| part_for_style(&name)),
                Step::Start("outlineLvl", level) => {
                    level.get("val").and_then(|level| heading(&level))
                }
                _ => None,
            };
            styles.0.extend(id.clone().zip(part));
            Ok(())
        });
        styles
    }

    pub fn part(&self, id: &str) -> Option<Part> {
        self.0.get(id).cloned().or_else(|| part_for_style(id))
    }
}

/// Word counts the levels of an outline from 0, and 9 is ordinary text.
pub fn heading(outline_level: &str) -> Option<Part> {
    outline_level
        .parse::<u8>()
        .ok()
        .filter(|&level| level < 9)
        .map(|level| Part::Heading(level + 1))
}
