//! A Jupyter notebook. Its prose is in the Markdown cells.

use memchr::memmem;
use scp_base::error::Result;
use serde::Deserialize;

use super::{
    FileText, InputFormat, Markup, Reader, Request, Signature, damaged, front_matter, markdown,
};

pub static NOTEBOOK: InputFormat = InputFormat {
    name: "ipynb",
    endings: &["ipynb"],
    signature: Signature::Start(|head| {
        head.starts_with(b"{")
            && [&b"\"cells\":"[..], b"\"cell_type\":"]
                .iter()
                .all(|key| memmem::find(head, key).is_some())
    }),
    reader: Reader::Text(read),
};

#[derive(Deserialize)]
struct Notebook {
    #[serde(default)]
    cells: Vec<Cell>,
    /// Where the cells were before version 4.
    #[serde(default)]
    worksheets: Vec<Notebook>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    source: Option<Source>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Whole(String),
    Lines(Vec<String>),
}

fn read(json: String, request: &Request<'_>) -> Result<FileText> {
    if request.settings.markup() == Markup::Raw {
        return Ok(json.into());
    }
    let Notebook { cells, worksheets, metadata } = serde_json::from_str(&json).map_err(damaged)?;
    let mut whole = FileText::default();
    for cell in cells.into_iter().chain(worksheets.into_iter().flat_map(|sheet| sheet.cells)) {
        let source = match cell.source {
            Some(Source::Whole(text)) if cell.cell_type != "code" => text,
            Some(Source::Lines(lines)) if cell.cell_type != "code" => lines.concat(),
            _ => continue,
        };
        let part = markdown::prose(&source);
        if whole.text.is_empty() {
            fill_in(&mut whole, part);
        } else if !part.text.is_empty() {
            whole.text += "\n\n";
            whole.append(part);
        }
    }
    let mut settings = front_matter::from_settings(&metadata, front_matter::Syntax::Json);
    // The objects there are the settings of programs, and the state of widgets is very large.
    settings.metadata.meta.0.retain(|(_, value)| !value.is_object());
    fill_in(&mut whole, settings);
    Ok(whole)
}

/// Adds the text of `part`, and what else it has that `whole` lacks.
fn fill_in(whole: &mut FileText, mut part: FileText) {
    let known = std::mem::take(&mut part.metadata);
    whole.append(part);
    whole.metadata.date = whole.metadata.date.take().or(known.date);
    for (name, value) in known.meta.0 {
        whole.metadata.meta.add(&name, value);
    }
    whole.metadata.title = whole.metadata.title.take().or(known.title);
    whole.metadata.url = whole.metadata.url.take().or(known.url);
    if whole.metadata.authors.is_empty() {
        whole.metadata.authors = known.authors;
    }
    if whole.metadata.tags.is_empty() {
        whole.metadata.tags = known.tags;
    }
}
