//! An EPUB book, with its chapters in reading order.

use std::collections::{HashMap, HashSet};

use scp_base::error::{Error, Result};

use super::package::{Package, resolve};
use super::xml::{self, Step};
use super::{FileText, InputFormat, Reader, Signature, damaged};
use crate::html::dom::with_end_tags;
use crate::html::main_text;

pub static EPUB: InputFormat = InputFormat {
    name: "epub",
    endings: &["epub"],
    signature: Signature::Package(|package| package.media_type() == "application/epub+zip"),
    reader: Reader::Document(|bytes, _| read(Package::from_bytes(bytes)?)),
};

fn read(mut package: Package) -> Result<FileText> {
    let container = package.optional_part("META-INF/container.xml")?;
    let mut file_text = FileText::default();
    let mut chapters = Vec::new();
    // A book may also list a copy of itself in another format.
    let roots = values_of(&container, "rootfile", "full-path")?;
    if let Some(root) = roots.iter().find(|root| root.ends_with(".opf")).or(roots.first()) {
        let description = package.part(root)?;
        file_text = xml::metadata(&description);
        chapters = spine(&description, root)?;
    }
    if chapters.is_empty() {
        chapters = package.names();
        chapters.retain(|name| name.ends_with("html") || name.ends_with(".htm"));
    }
    // Fonts are often encrypted too, in books that anyone may read.
    let encrypted =
        values_of(&package.optional_part("META-INF/encryption.xml")?, "CipherReference", "URI")?;
    if encrypted.iter().any(|name| chapters.contains(&resolve("", name))) {
        return Err(Error::data("the book is protected by DRM").with_hint("use a copy without it"));
    }
    if !chapters.iter().any(|name| package.has(name)) {
        return Err(damaged("the book has no chapters"));
    }
    for name in chapters {
        if package.has(&name) {
            file_text.append(main_text(&with_end_tags(&package.part(&name)?))?.into());
        } else {
            file_text.notes.push(format!("the chapter {name:?} is missing"));
        }
    }
    Ok(file_text)
}

fn values_of(xml: &str, element: &str, attribute: &str) -> Result<Vec<String>> {
    let mut values = Vec::new();
    xml::walk(xml, &[], |step| {
        if let Step::Start(name, attributes) = step
            && name == element
        {
            values.extend(attributes.get(attribute));
        }
        Ok(())
    })?;
    Ok(values)
}

/// The names of the chapters' parts. `root` is the name of the part that holds `description`.
fn spine(description: &str, root: &str) -> Result<Vec<String>> {
    let mut parts = HashMap::new();
    let mut order = Vec::new();
    xml::walk(description, &[], |step| {
        match step {
            Step::Start("item", item)
                if item.get("media-type").is_none_or(|kind| !kind.starts_with("image")) =>
            {
                parts.extend(item.get("id").zip(item.get("href")));
            }
            Step::Start("itemref", item) => order.extend(item.get("idref")),
            _ => {}
        }
        Ok(())
    })?;
    let mut seen = HashSet::new();
    let names = order.iter().filter_map(|id| Some(resolve(root, parts.get(id)?)));
    Ok(names.filter(|name| seen.insert(name.clone())).collect())
}
