//! Prepares a text and splits it into words.

use scp_base::error::Result;

use super::{Analyzer, Scratch, Tokenizer, check_size};
use crate::analysis::characters::reader_class_of;
use crate::analysis::language::{is_inner_mark, segment};
use crate::analysis::prepare::prepare;
use crate::analysis::words::{self, Words};
use crate::analysis::{Language, Segmentation, StripAccents};

impl Analyzer {
    /// Fills `prepared` and `words`, and `offsets` if asked. Says whether the words are known to be ASCII.
    pub(super) fn find_words(
        &self,
        language: Option<Language>,
        how: Segmentation,
        text: &str,
        scratch: &mut Scratch,
        keeps_offsets: bool,
    ) -> Result<bool> {
        let Scratch { prepared, words, parts, offsets, pattern, .. } = scratch;
        offsets.changes.clear();
        check_size(text)?;
        if let (Some(language), Tokenizer::Words(_)) = (language, &self.tokenizer) {
            // Folding ASCII here halves the distinct words, and moves no offset.
            text.clone_into(prepared);
            if self.options.lowercase && !language.is_turkic() {
                prepared.make_ascii_lowercase();
            }
            let is_ascii = !Words::All.find_by(reader_class_of, prepared, words);
            if language.is_turkic() {
                words::keep(words, |word| !is_suffix(&prepared[..word.start as usize]));
            }
            if !is_ascii {
                std::mem::swap(words, parts);
                words.clear();
                let mut rest = &parts[..];
                while let Some(at) = words::first_outside_ascii(prepared, rest) {
                    words.extend(&rest[..at]);
                    let mut run = rest[at];
                    rest = &rest[at + 1..];
                    while let [next, later @ ..] = rest
                        && is_inner_mark(
                            run.slice(prepared),
                            &prepared[run.end as usize..next.start as usize],
                            next.slice(prepared),
                        )
                    {
                        run.end = next.end;
                        rest = later;
                    }
                    segment(prepared, run, how, words);
                }
                words.extend(rest);
            }
            return Ok(is_ascii);
        }
        let accents =
            if language.is_some() { StripAccents::None } else { self.options.strip_accents };
        prepare(text, self.options.lowercase, accents, prepared, |old, new| {
            offsets.changes.extend(keeps_offsets.then_some((old, new)));
        });
        check_size(prepared)?;
        match &self.tokenizer {
            Tokenizer::Words(kind) => kind.find(prepared, words),
            Tokenizer::Pattern(shared) => {
                pattern.get_or_insert_with(|| shared.clone()).find(prepared, words)?
            }
        }
        Ok(false)
    }
}

/// Whether a word after this text is a suffix of a name, as `da` is in `İstanbul'da`.
fn is_suffix(before: &str) -> bool {
    before.strip_suffix(['\'', '’']).is_some_and(|name| name.ends_with(char::is_alphanumeric))
}
