//! PDF. `hayro-syntax` parses and decrypts the objects; the steps from there to text are ours.
//!
//! ```text
//! open → forms (with fields) → content (with font, layers) → drawing → layout → text
//!                                                               └ images → tesseract ┘
//! ```

mod bitmap;
mod content;
mod drawing;
mod fields;
mod font;
mod forms;
mod images;
mod layers;
mod layout;
mod matrix;
mod metadata;
mod open;
mod problems;
mod streams;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use content::Interpreter;
use drawing::Drawing;
use forms::Forms;
use hayro_syntax::object::Dict;
use layers::Layers;
use layout::PageText;
use problems::Problem;
use scp_base::corpus::Metadata;
use scp_base::error::Result;
use streams::Budget;

use super::FileText;
use super::ocr::Ocr;

/// A page without text is a scan if images cover this share of it.
const MIN_SCAN_COVER: f32 = 0.02;
/// So is a page that is covered by images and has no more text than a scanner's stamp.
const FULL_COVER: f32 = 0.8;
const MAX_STAMP_GLYPHS: usize = 40;
/// Up to this share of unknown glyphs are symbols in formulas and lists, and not worth a note.
const MAX_SILENT_UNMAPPED: f32 = 0.1;
/// Past this share, what is left of a page would be garbage.
const MAX_UNMAPPED: f32 = 0.7;

/// Reads a PDF, a paragraph to a line. With `ocr`, tesseract reads the pages that are scans.
pub fn read(bytes: Vec<u8>, ocr: Option<Ocr>) -> Result<FileText> {
    let budget = Budget::new();
    let is_cut_off = open::is_cut_off(&bytes);
    let pdf = open::open(bytes, &budget)?;
    let catalog = pdf.xref().get::<Dict>(pdf.xref().root_id()).unwrap_or_default();
    let layers = Layers::new(pdf.xref(), &catalog);

    // All content is unpacked before any is drawn, so that a file past the limit is refused early.
    let mut forms = Forms::new(&budget, &layers, &catalog);
    let contents =
        pdf.pages().iter().map(|page| forms.load_page(page)).collect::<Result<Vec<_>>>()?;

    let mut interpreter = Interpreter::new(&budget, &layers);
    let mut pages = Vec::new();
    let mut problems = BTreeMap::<Problem, Vec<usize>>::new();
    for (page, content) in pdf.pages().iter().zip(contents) {
        let [mut drawing, mut hidden] = interpreter.draw(page, content)?;
        let size = page.render_dimensions();
        // Some scanners put the text that they recognized on a layer that is switched off.
        if drawing.glyphs.is_empty() && drawing.cover(size) >= FULL_COVER {
            drawing.take_text(&mut hidden);
        }
        let (text, problem) = read_page(drawing, size, ocr)?;
        budget.spend(text.overhead())?;
        pages.push(text);
        let has_hidden_text = !hidden.text.trim().is_empty();
        for problem in problem.into_iter().chain(has_hidden_text.then_some(Problem::Hidden)) {
            problems.entry(problem).or_default().push(pages.len());
        }
    }

    let total = pages.len();
    let marked = layout::text(pages);
    if marked.text.is_empty() {
        return Err(match problems.keys().next() {
            _ if is_cut_off => problems::cut_off(),
            Some(problem) => problem.error(),
            None if total == 0 => problems::damaged(),
            None => problems::no_text(),
        });
    }
    let mut notes: Vec<_> =
        problems.iter().map(|(problem, pages)| problem.note(pages, total)).collect();
    if is_cut_off {
        notes.insert(0, problems::CUT_OFF_NOTE.to_owned());
    }
    let (title, authors) = metadata::title_and_authors(&pdf, &catalog, &budget)?;
    Ok(FileText {
        metadata: Metadata { title, authors, ..Metadata::default() },
        notes,
        ..marked.into()
    })
}

fn read_page(
    mut drawing: Drawing,
    (width, height): (f32, f32),
    ocr: Option<Ocr>,
) -> Result<(PageText, Option<Problem>)> {
    let unmapped = drawing.unmapped as f32 / drawing.glyphs.len().max(1) as f32;
    let mut problem = if drawing.is_damaged {
        Some(Problem::Damaged)
    } else {
        (unmapped > MAX_SILENT_UNMAPPED).then_some(Problem::Unmapped)
    };
    if unmapped > MAX_UNMAPPED {
        drawing.glyphs.clear();
    }

    let cover = drawing.cover((width, height));
    let is_blank = drawing.text.trim().is_empty() && problem.is_none();
    let is_scan = is_blank && cover >= MIN_SCAN_COVER
        || drawing.glyphs.len() <= MAX_STAMP_GLYPHS && cover >= FULL_COVER;
    if is_scan {
        problem = Some(Problem::Scan);
        if let Some(ocr) = ocr {
            problem = Some(Problem::UndecodableScan);
            let mut text = String::new();
            for file in images::files(&drawing.images)? {
                problem = Some(Problem::NothingRecognized);
                text += &ocr.read_image(&file)?;
                text.push('\n');
            }
            if !text.trim().is_empty() {
                return Ok((PageText::Recognized(text), None));
            }
        }
    }
    Ok((PageText::new(drawing.glyphs, drawing.text, height), problem))
}
