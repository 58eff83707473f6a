//! The paragraphs of one part of a Word or PowerPoint file, a line each.

use std::rc::Rc;

use scp_base::corpus::Part;

use super::styles::{Styles, heading};
use crate::formats::FileText;
use crate::formats::rtf::SymbolFont;
use crate::formats::xml::{Attributes, Step, end_line};

/// Deleted and moved text, earlier formats, readings above words, tab stops, and the slide's number.
pub const HIDDEN: [&str; 8] =
    ["del", "moveFrom", "pPrChange", "rPrChange", "rt", "tabs", "tabLst", "fld"];

/// What a part holds that is shown within another.
#[derive(Clone, Copy)]
pub enum Inclusion {
    /// SmartArt has paragraphs as a document or a slide does.
    Paragraphs,
    Chart,
    /// A file in another format, which Word converts when it opens the document.
    Chunk,
}

#[derive(Default)]
pub struct Paragraphs {
    styles: Rc<Styles>,
    /// What the paragraph is by its style, and where it starts in the text.
    styled: Option<(Part, usize)>,
    /// Whether the shape is the title of a slide.
    is_slide_title: bool,
    open_tables: usize,
    is_in_text: bool,
    /// Where the paragraph starts in the text, if it has the style of a title.
    title_start: Option<usize>,
    /// The font of the run, if it shows symbols in place of letters.
    run_font: Option<SymbolFont>,
    /// PowerPoint names a second font, which is only for the private use area.
    private_font: Option<SymbolFont>,
    /// How many pieces of text were found so far.
    pieces: usize,
    /// The number of pieces at the start of each open `AlternateContent`.
    alternates: Vec<usize>,
    /// How many elements are open within an alternative that is passed over.
    skipped_depth: usize,
}

impl Paragraphs {
    pub fn new(styles: Rc<Styles>) -> Self {
        Self { styles, ..Self::default() }
    }

    /// Adds a step to `file_text`. Gives the id of a relationship if its part is shown here.
    pub fn take(
        &mut self,
        step: &Step<'_>,
        file_text: &mut FileText,
    ) -> Option<(Inclusion, String)> {
        if self.is_skipped(step) {
            return None;
        }
        let inclusion = self.take_text(step, file_text);
        self.take_structure(step, file_text);
        inclusion
    }

    fn take_structure(&mut self, step: &Step<'_>, FileText { text, structure, .. }: &mut FileText) {
        let part = match step {
            Step::Start("p", _) if self.is_slide_title => Some(Part::Heading(1)),
            Step::Start("p", _) if self.open_tables > 0 => Some(Part::Table),
            Step::Start("pStyle", style) => style.get("val").and_then(|id| self.styles.part(&id)),
            Step::Start("outlineLvl", level) => level.get("val").and_then(|level| heading(&level)),
            _ => None,
        };
        match step {
            _ if let Some(part) = part => self.styled = Some((part, text.len())),
            Step::Start("ph", placeholder) => {
                self.is_slide_title = placeholder
                    .get("type")
                    .is_some_and(|kind| kind == "title" || kind == "ctrTitle");
            }
            Step::End("sp") => self.is_slide_title = false,
            Step::Start("tbl", _) => self.open_tables += 1,
            Step::End("tbl") => self.open_tables = self.open_tables.saturating_sub(1),
            Step::End("p") => {
                if let Some((part, start)) =
                    self.styled.take().filter(|(_, start)| *start < text.len())
                {
                    structure.extend(part, start..text.trim_end().len());
                }
            }
            _ => {}
        }
    }

    fn take_text(
        &mut self,
        step: &Step<'_>,
        file_text: &mut FileText,
    ) -> Option<(Inclusion, String)> {
        let text = &mut file_text.text;
        match step {
            Step::Start("r", _) => {
                self.run_font = None;
                self.private_font = None;
            }
            Step::Start("rFonts", fonts) => self.run_font = symbol_font(fonts, "ascii"),
            Step::Start("t", _) => self.is_in_text = true,
            Step::End("t") => self.is_in_text = false,
            // SmartArt has a `t` of its own around its paragraphs.
            Step::Start("bodyPr" | "lstStyle", _) => self.is_in_text = false,
            Step::Text(words) if self.is_in_text => self.push(words, text),
            Step::Start("sym" | "symEx", symbol) => self.push_symbol(symbol, text),
            Step::Start("textpath", word_art) => {
                let words = word_art.get("string")?;
                end_line(text);
                self.push(&words, text);
                end_line(text);
            }
            Step::Start("tab" | "ptab", _) => text.push(' '),
            Step::Start("noBreakHyphen", _) => text.push('-'),
            Step::Start("den", _) => text.push('/'),
            Step::Start("br" | "cr" | "p", _) => {
                self.is_in_text = false;
                end_line(text);
            }
            Step::Start("pStyle", style) => {
                let is_title =
                    |style: String| style == "Title" || style == "Heading1" && text.is_empty();
                self.title_start = style.get("val").is_some_and(is_title).then_some(text.len());
            }
            // A paragraph in the style of a title stands in for a missing title.
            Step::End("p") => {
                if let Some(line) = self.title_start.take().and_then(|start| text.get(start..))
                    && !line.trim().is_empty()
                {
                    file_text.metadata.title.get_or_insert_with(|| line.trim().replace('\n', " "));
                }
                end_line(text);
            }
            Step::Start(name, attributes) => {
                let reference = match *name {
                    "relIds" => (Inclusion::Paragraphs, attributes.get("dm")?),
                    "chart" => (Inclusion::Chart, attributes.get("id")?),
                    "altChunk" => (Inclusion::Chunk, attributes.get("id")?),
                    _ => return None,
                };
                self.pieces += 1;
                return Some(reference);
            }
            _ => {}
        }
        None
    }

    /// `AlternateContent` says one thing in several ways. The first way that gives text is read.
    fn is_skipped(&mut self, step: &Step<'_>) -> bool {
        let was_skipping = self.skipped_depth > 0;
        match step {
            Step::Start(..) if was_skipping => self.skipped_depth += 1,
            Step::End(_) if was_skipping => self.skipped_depth -= 1,
            Step::Start("AlternateContent", _) => self.alternates.push(self.pieces),
            Step::End("AlternateContent") => _ = self.alternates.pop(),
            Step::Start("Choice" | "Fallback", _)
                if self.alternates.last().is_some_and(|&before| before < self.pieces) =>
            {
                self.skipped_depth = 1;
            }
            _ => {}
        }
        was_skipping
    }

    fn push(&mut self, words: &str, text: &mut String) {
        self.pieces += usize::from(!words.trim().is_empty());
        match (self.run_font, self.private_font) {
            (Some(font), _) => text.extend(words.chars().map(|code| font.character(code))),
            (None, Some(font)) => text.extend(words.chars().map(|code| font.private(code))),
            (None, None) => text.push_str(words),
        }
    }

    fn push_symbol(&mut self, symbol: &Attributes<'_>, text: &mut String) {
        let Some(code) = symbol.get("char") else {
            self.private_font = symbol_font(symbol, "typeface");
            return;
        };
        if let Some(code) = u32::from_str_radix(&code, 16).ok().and_then(char::from_u32) {
            let character = symbol_font(symbol, "font").unwrap_or(SymbolFont::Text).character(code);
            self.pieces += 1;
            text.push(if character.is_control() { ' ' } else { character });
        }
    }
}

fn symbol_font(attributes: &Attributes<'_>, name: &str) -> Option<SymbolFont> {
    SymbolFont::named(&attributes.get(name)?)
}
