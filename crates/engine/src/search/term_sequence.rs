//! A document as the ids of its terms, in order: all that is kept of it while an index is built.
//!
//! Ids are given out as terms are met, so the common ones are small and take two bytes.

use scp_base::error::Result;

use super::spill::{Bytes, Spill};
use crate::analysis::TermId;

/// A code from here on is the high half of an id, and the next is its low half.
const LARGE: u16 = 0xf000;
/// The next term has the position of the one before.
const SAME_POSITION: u16 = 0xfffe;
/// A position without a term.
const GAP: u16 = 0xffff;
/// The id of a stop word, which leaves a gap.
pub const NO_TERM: TermId = TermId::MAX;

#[derive(Default)]
pub struct TermSequence {
    codes: Vec<[u8; 2]>,
    /// The position of the next term.
    pub next_position: u32,
}

impl TermSequence {
    #[inline]
    pub fn push(&mut self, term: TermId) {
        self.next_position += 1;
        match term {
            _ if term < LARGE.into() => self.push_code(term as u16),
            NO_TERM => self.push_code(GAP),
            _ => {
                self.codes.extend([LARGE + (term >> 16) as u16, term as u16].map(u16::to_ne_bytes))
            }
        }
    }

    #[inline]
    fn push_code(&mut self, code: u16) {
        self.codes.push(code.to_ne_bytes());
    }

    /// Returns how many of them are not [`NO_TERM`].
    #[inline]
    pub fn extend(&mut self, terms: impl ExactSizeIterator<Item = TermId> + Clone) -> u32 {
        // Most stretches have only small ids, and then nothing branches.
        let start = self.codes.len();
        let count = terms.len() as u32;
        let mut largest = 0;
        self.codes.extend(terms.clone().map(|term| {
            largest = largest.max(term);
            (term as u16).to_ne_bytes()
        }));
        if largest < LARGE.into() {
            self.next_position += count;
            return count;
        }
        self.codes.truncate(start);
        terms
            .map(|term| {
                self.push(term);
                u32::from(term != NO_TERM)
            })
            .sum()
    }

    /// Adds a term at the position of the last one.
    pub fn push_beside(&mut self, term: TermId) {
        self.push_code(SAME_POSITION);
        self.next_position -= 1;
        self.push(term);
    }

    /// This one is left empty, and keeps its room.
    pub fn finish(&mut self, spill: &Spill) -> FinishedSequence {
        let codes = spill.store(self.codes.as_flattened());
        self.codes.clear();
        FinishedSequence { codes, positions: std::mem::take(&mut self.next_position) }
    }
}

pub struct FinishedSequence {
    codes: Bytes,
    pub positions: u32,
}

impl FinishedSequence {
    /// It has at most this many terms.
    pub fn size(&self) -> usize {
        self.codes.len() / 2
    }

    /// Replaces the contents of `terms` with its own, and those of `positions` with where each is.
    pub fn decode(
        &self,
        spill: &Spill,
        terms: &mut Vec<TermId>,
        positions: &mut Vec<u32>,
    ) -> Result<()> {
        let bytes = spill.read(&self.codes, 0..self.codes.len())?;
        let mut codes = bytes.as_chunks().0.iter().map(|&code| u16::from_ne_bytes(code));
        terms.resize(self.size(), 0);
        positions.resize(self.size(), 0);
        let mut position = 0;
        let mut count = 0;
        let term_slots = &mut terms[..];
        let position_slots = &mut positions[..];
        while let Some(code) = codes.next() {
            term_slots[count] = match code {
                ..LARGE => code.into(),
                SAME_POSITION | GAP => {
                    position = if code == GAP { position + 1 } else { position - 1 };
                    continue;
                }
                _ => u32::from(code - LARGE) << 16 | codes.next().map_or(0, u32::from),
            };
            position_slots[count] = position;
            position += 1;
            count += 1;
        }
        terms.truncate(count);
        positions.truncate(count);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_ids_gaps_and_shared_positions_come_back() {
        let mut sequence = TermSequence::default();
        let mut terms = vec![9];
        let mut positions = vec![9];
        for term in [7, NO_TERM, 0xf000, 0x12_ffff] {
            sequence.push(term);
        }
        sequence.push_beside(0xfffe);
        sequence.push(0);
        let spill = Spill::holding(0);
        sequence.finish(&spill).decode(&spill, &mut terms, &mut positions).unwrap();
        assert_eq!([terms, positions], [[7, 0xf000, 0x12_ffff, 0xfffe, 0], [0, 2, 3, 3, 4]]);
    }
}
