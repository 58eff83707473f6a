//! Leaves quoted replies, signatures and shared lines out of texts.
//!
//! A saved model cleans as it did when it was fitted, so these rules never change. A better rule is
//! a new [`Clutter`].

mod boilerplate;
mod quotes;
mod signatures;

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};

use super::{Document, DocumentStream, Mark, Part};
use crate::context::Context;
use crate::error::Result;

/// A kind of text that says little about its document.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Clutter {
    /// Quoted replies, with the lines that introduce them.
    Quotes,
    /// The name and address at the end of a message.
    Signatures,
    /// Lines that many documents of the corpus share.
    Boilerplate,
}

#[doc(hidden)]
impl Clutter {
    pub const NAMES: &[(&str, Self)] = &[
        ("quotes", Self::Quotes),
        ("signatures", Self::Signatures),
        ("boilerplate", Self::Boilerplate),
    ];
}

/// What is left out of each text. Saved vectorizers and models hold this.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Cleaning {
    drops: Vec<Clutter>,
    /// The hashes of the lines that are boilerplate, sorted.
    #[serde(default)]
    shared_lines: Arc<Vec<u64>>,
}

/// A line of a text, and why it is left out.
struct Line<'a> {
    /// The line without the white space at its ends.
    text: &'a str,
    /// Its bytes in the text, with its line end.
    range: Range<usize>,
    clutter: Option<Clutter>,
}

/// How many characters were read, and how many of each [`Clutter`] were left out.
#[derive(Default)]
pub struct Removed {
    read: AtomicUsize,
    documents: AtomicUsize,
    by_kind: [AtomicUsize; Clutter::NAMES.len()],
}

impl Cleaning {
    /// Whether [`Cleaning::learn`] reads the corpus. Only boilerplate has to be learnt.
    pub fn needs_pass(drops: &[Clutter]) -> bool {
        drops.contains(&Clutter::Boilerplate)
    }

    pub fn learn(
        drops: &[Clutter],
        open: impl FnOnce() -> Result<DocumentStream>,
        context: &Context,
    ) -> Result<Self> {
        let mut shared_lines = Vec::new();
        if Self::needs_pass(drops) {
            shared_lines = boilerplate::learn(open()?, context)?;
        }
        let drops =
            Clutter::NAMES.iter().map(|&(_, kind)| kind).filter(|kind| drops.contains(kind));
        Ok(Self { drops: drops.collect(), shared_lines: shared_lines.into() })
    }

    pub fn is_empty(&self) -> bool {
        self.drops.is_empty()
    }

    /// `document` without its clutter.
    pub fn apply(&self, document: Document) -> Document {
        self.apply_counting(document, &Removed::default())
    }

    pub(super) fn apply_counting(&self, mut document: Document, removed: &Removed) -> Document {
        if self.is_empty() {
            return document;
        }
        removed.read.fetch_add(document.record.lengths.iter().sum(), Ordering::Relaxed);
        let mut offset = 0;
        let mut is_changed = false;
        for text in &mut document.texts {
            let mut ranges: Vec<Range<usize>> = Vec::new();
            for Line { range, clutter, .. } in self.lines(text, offset, &document.structure.marks) {
                let Some(kind) = clutter else { continue };
                let characters = text[range.clone()].chars().count();
                removed.by_kind[kind as usize].fetch_add(characters, Ordering::Relaxed);
                let start = ranges
                    .pop_if(|last| last.end == range.start)
                    .map_or(range.start, |last| last.start);
                ranges.push(start..range.end);
            }
            is_changed |= !ranges.is_empty();
            document.structure.cut(text, offset, &ranges);
            offset += text.len() + 1;
        }
        if is_changed {
            removed.documents.fetch_add(1, Ordering::Relaxed);
            document.measure();
        }
        document
    }

    /// `text` stands at `offset` in the document that has these `marks`.
    fn lines<'a>(&self, text: &'a str, offset: usize, marks: &[Mark]) -> Vec<Line<'a>> {
        let mut lines = split_lines(text);
        for kind in &self.drops {
            match kind {
                Clutter::Quotes => {
                    let quotations = marks.iter().filter(|Mark(part, _)| *part == Part::Quotation);
                    let within = |Mark(_, range): &Mark| {
                        range.start.saturating_sub(offset)..range.end.saturating_sub(offset)
                    };
                    quotes::mark(&mut lines, quotations.map(within));
                }
                Clutter::Signatures => signatures::mark(&mut lines),
                Clutter::Boilerplate => boilerplate::mark(&mut lines, &self.shared_lines),
            }
        }
        lines
    }

    /// Says how much was `removed`.
    pub(super) fn describe(&self, removed: &Removed) -> String {
        let read = removed.read.load(Ordering::Relaxed).max(1);
        let share = |&kind: &Clutter| {
            let count = removed.by_kind[kind as usize].load(Ordering::Relaxed);
            format!(
                "{:.1}% as {}",
                100.0 * count as f64 / read as f64,
                Clutter::NAMES[kind as usize].0
            )
        };
        let shares: Vec<_> = self.drops.iter().map(share).collect();
        let documents = removed.documents.load(Ordering::Relaxed);
        format!("of the text, {} is left out, in {documents} document(s)", shares.join(" and "))
    }
}

fn split_lines(text: &str) -> Vec<Line<'_>> {
    let mut end = 0;
    let line = |line| {
        let start = end;
        end += str::len(line);
        Line { text: line.trim(), range: start..end, clutter: None }
    };
    text.split_inclusive('\n').map(line).collect()
}

impl Line<'_> {
    /// Whether it has text that is still kept.
    fn is_kept(&self) -> bool {
        self.clutter.is_none() && !self.text.is_empty()
    }

    fn leave_out(&mut self, kind: Clutter) {
        self.clutter.get_or_insert(kind);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::{Layout, Record};

    /// Each of `texts` after a cleaning that is learnt from them all, with a slash for a line end.
    fn cleaned(kind: Clutter, texts: &[&str]) -> Vec<String> {
        let document =
            |text: &&str| Document::new(Record::default(), vec![text.replace('/', "\n")]);
        let documents: Vec<_> = texts.iter().map(document).collect();
        let open = || Ok(DocumentStream::from_documents(Layout::single_text(), documents.clone()));
        let cleaning = Cleaning::learn(&[kind], open, &Context::default()).unwrap();
        let clean = |document| cleaning.apply(document).texts[0].trim().replace('\n', "/");
        documents.iter().cloned().map(clean).collect()
    }

    #[test]
    fn quotes_go_with_the_lines_that_introduce_them() {
        for (text, kept) in [
            ("In article <1@a>, bo@b (Bo) writes://> Tea?/>> No./Yes./ |> Milk?/No.", "Yes./No."),
            ("Yes.//On 5 March 2024, Bo Ray <bo@b>/wrote:/> Tea?", "Yes."),
            ("Bo writes:/: Tea?/: Milk?/BR> Sugar?/Yes.", "Yes."),
            ("Yes./-----Original Message-----/From: Bo/Tea?", "Yes."),
            ("Yes./From: Bo/Sent: Monday/To: Ann/Tea?", "Yes."),
            ("From: Bo/Sent: Monday/To: Ann/Tea?", "From: Bo/Sent: Monday/To: Ann/Tea?"),
            (
                "She wrote:/Tea is hot./2 > 1/:-)/| a | b |",
                "She wrote:/Tea is hot./2 > 1/:-)/| a | b |",
            ),
        ] {
            assert_eq!(cleaned(Clutter::Quotes, &[text]), [kept]);
        }
    }

    #[test]
    fn a_signature_is_the_end_of_a_message_and_never_all_of_it() {
        for (text, kept) in [
            ("Tea./-- /Ann Lee/\"Drink up.\"", "Tea."),
            ("Tea./--/Ann/--/The Tea Co.", "Tea."),
            ("Tea.//*******/* Ann Lee */*******", "Tea."),
            ("Tea.//Best regards,/Ann Lee/Head of Kettles", "Tea."),
            ("Tea.//Ann Lee/ann@example.org", "Tea."),
            ("Tea./Sent from my phone", "Tea."),
            ("Tea.//Ann B. Lee", "Tea."),
            ("Tea./-ann/(my own views)", "Tea."),
            (
                "Tea.//Ann/ann@example.org//These are my own views, and not those of anybody else in the house.",
                "Tea.",
            ),
            ("Buy these./- Tea/- Milk", ""),
            ("Buy/Tea", ""),
            ("--/Only this.", "--/Only this."),
            (
                "Tea.//Thanks,/but I would rather have a large cup of coffee with my cake this afternoon, if there is any.",
                "",
            ),
            ("Tea.//Please write to ann@example.org if you would like some more of it.", ""),
            ("Menu/----/Tea and cake.", ""),
        ] {
            assert_eq!(
                cleaned(Clutter::Signatures, &[text]),
                [if kept.is_empty() { text } else { kept }]
            );
        }
    }

    #[test]
    fn boilerplate_is_shared_by_different_documents_that_have_more_to_say() {
        let texts = [
            "Tea./All  rights reserved.",
            "Cake./All rights reserved.",
            "all rights reserved./Pie.",
        ];
        assert_eq!(cleaned(Clutter::Boilerplate, &texts), ["Tea.", "Cake.", "Pie."]);
        let copies = ["Tea./Cake."; 9];
        assert_eq!(cleaned(Clutter::Boilerplate, &copies), copies);
        let short = [&texts[..], &["All rights reserved."]].concat();
        assert_eq!(cleaned(Clutter::Boilerplate, &short)[3], "All rights reserved.");
    }
}
