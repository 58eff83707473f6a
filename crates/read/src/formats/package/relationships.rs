//! How the parts of an Office file refer to each other. Their names are only a custom.

use std::collections::HashMap;
use std::io::Read;

use percent_encoding::percent_decode_str;
use scp_base::error::Result;
use scp_base::files::decode_html;

use super::{Package, folded};
use crate::formats::xml::{self, Step};

/// Every ZIP file is asked for its main part, so little is unpacked for the answer.
const PEEK_BYTES: u64 = 64 << 10;

pub struct Relationship {
    pub id: String,
    /// The last step of its type, which is the same in the strict and the transitional standard.
    pub kind: String,
    /// The name of a part.
    pub target: String,
}

/// The part that holds the document.
pub(super) struct MainPart {
    name: String,
    /// The name of its root element, which tells the format.
    root: String,
}

/// The media types of parts, by their name or by a dot and their ending.
pub struct ContentTypes(HashMap<String, String>);

impl ContentTypes {
    pub fn get(&self, name: &str) -> Option<&str> {
        let name = folded(name);
        let by_ending = || self.0.get(&name[name.rfind('.')?..]);
        self.0.get(&name).or_else(by_ending).map(String::as_str)
    }
}

impl Package {
    /// The main part if its root element is `root`. Where none is named, one of the `usual` parts.
    pub fn main_part(&self, root: &str, usual: &[&str]) -> Option<String> {
        match &self.main_part {
            Some(main) => (main.root == root).then(|| main.name.clone()),
            None => usual.iter().find(|name| self.has(name)).map(|&name| name.to_owned()),
        }
    }

    pub(super) fn find_main_part(&mut self) -> Option<MainPart> {
        let relationships = parse(&self.peek("_rels/.rels")?, "").ok()?;
        let name = first_target(relationships, "officeDocument")?;
        let root = xml::root_name(&self.peek(&name)?)?.to_owned();
        Some(MainPart { name, root })
    }

    fn peek(&mut self, name: &str) -> Option<String> {
        let mut bytes = Vec::new();
        let part = self.zip.by_index(self.index(name)?).ok()?;
        part.take(PEEK_BYTES).read_to_end(&mut bytes).ok()?;
        Some(decode_html(&bytes, None))
    }

    /// What the part `source` refers to within the package. The empty name is the package itself.
    pub fn relationships(&mut self, source: &str) -> Result<Vec<Relationship>> {
        let (folder, file) = split_name(source);
        parse(&self.optional_part(&format!("{folder}_rels/{file}.rels"))?, source)
    }

    /// The first part of this kind that `source` refers to.
    pub fn related_part(&mut self, source: &str, kind: &str) -> Result<Option<String>> {
        Ok(first_target(self.relationships(source)?, kind))
    }

    pub fn content_types(&mut self) -> Result<ContentTypes> {
        let mut types = HashMap::new();
        // Without this part, the content and the name of a part still tell its type.
        let _ = xml::walk(&self.optional_part("[Content_Types].xml")?, &[], |step| {
            if let Step::Start(_, entry) = step {
                let ending = entry.get("Extension").map(|ending| format!(".{ending}"));
                let key = entry.get("PartName").or(ending).map(|key| folded(&key));
                types.extend(key.zip(entry.get("ContentType")));
            }
            Ok(())
        });
        Ok(ContentTypes(types))
    }
}

fn first_target(relationships: Vec<Relationship>, kind: &str) -> Option<String> {
    let found = relationships.into_iter().find(|relationship| relationship.kind == kind)?;
    Some(found.target)
}

fn parse(list: &str, source: &str) -> Result<Vec<Relationship>> {
    let mut relationships = Vec::new();
    xml::walk(list, &[], |step| {
        if let Step::Start("Relationship", entry) = step
            && entry.get("TargetMode").is_none_or(|mode| mode != "External")
            && let (Some(kind), Some(target)) = (entry.get("Type"), entry.get("Target"))
        {
            relationships.push(Relationship {
                id: entry.get("Id").unwrap_or_default(),
                kind: split_name(&kind).1.to_owned(),
                target: resolve(source, &target),
            });
        }
        Ok(())
    })?;
    Ok(relationships)
}

/// The folder of a part with its last slash, and the rest of the name.
pub fn split_name(name: &str) -> (&str, &str) {
    name.split_at(name.rfind('/').map_or(0, |slash| slash + 1))
}

/// The name of the part that `href` leads to from the part `base`.
pub fn resolve(base: &str, href: &str) -> String {
    let href = percent_decode_str(href.split('#').next().unwrap_or_default()).decode_utf8_lossy();
    let folder = if href.starts_with(['/', '\\']) { "" } else { split_name(base).0 };
    let mut steps = Vec::new();
    for step in folder.split('/').chain(href.split(['/', '\\'])) {
        match step {
            ".." => _ = steps.pop(),
            "." | "" => {}
            name => steps.push(name),
        }
    }
    steps.join("/")
}
