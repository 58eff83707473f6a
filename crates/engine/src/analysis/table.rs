//! A hash table from terms to their ids, built for short terms.
//!
//! A term of up to twelve bytes lies in its slot, so finding it takes one multiplication and one
//! comparison, and touches no string. A longer term's slot holds 88 bits of its hash instead: among
//! a billion such terms, the chance that two are taken for one is two in a billion.
//!
//! ```text
//! byte         0      1..12               12..16
//! short term   its bytes, padded with ff  id + 1
//! long term    fe     XXH3 hash           id + 1
//! empty        zero
//! ```

use std::hint::select_unpredictable;

use super::sieve::{SIEVE, passing};
use super::terms::{Span, TermId, Terms};

const INLINE_BYTES: usize = 12;
const ID_SHIFT: u32 = 8 * INLINE_BYTES as u32;
const KEY_MASK: u128 = (1 << ID_SHIFT) - 1;
/// No UTF-8 text starts with this byte, so the key of a long term is never that of a short one.
const LONG_MARK: u128 = 0xfe;
/// Unused key bytes are 0xff, which UTF-8 never holds, so a key tells its length.
const PADDING: [u128; INLINE_BYTES + 1] = {
    let mut padding = [0; INLINE_BYTES + 1];
    let mut length = 0;
    while length < INLINE_BYTES {
        padding[length] = KEY_MASK << (8 * length) & KEY_MASK;
        length += 1;
    }
    padding
};
/// How many look-ups have their cache misses overlapped.
const GROUP: usize = 256;
/// The number of slots from which a table counts as large.
const LARGE_TABLE: usize = 1 << 18;

pub struct TermTable {
    /// The id plus one above the key, or zero. At most half are full.
    slots: Vec<u128>,
    terms: Terms,
}

impl Default for TermTable {
    fn default() -> Self {
        Self { slots: vec![0; 1024], terms: Terms::default() }
    }
}

impl TermTable {
    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    pub fn into_terms(self) -> Terms {
        self.terms
    }

    #[inline]
    pub fn find(&self, text: &str, span: Span) -> Option<TermId> {
        self.probe(key_of(text, span)).ok()
    }

    /// The same as `find`, for where the answer is unpredictable. Two slots nearly always settle it,
    /// and nothing branches on what they hold.
    #[inline(always)]
    pub fn contains(&self, text: &str, span: Span) -> bool {
        let key = key_of(text, span);
        let home = self.home(key);
        let first = self.slots[home];
        let second = self.slots[(home + 1) & (self.slots.len() - 1)];
        let is_found = (first & KEY_MASK == key) | (second & KEY_MASK == key);
        let is_settled = is_found | (first == 0) | (second == 0);
        if std::hint::black_box(is_settled) { is_found } else { self.find(text, span).is_some() }
    }

    #[inline]
    pub fn get(&self, term: &str) -> Option<TermId> {
        self.find(term, Span::new(0, term.len()))
    }

    /// The id of `term`. Ids count up from zero as terms are first seen.
    #[inline]
    pub fn insert(&mut self, term: &str) -> TermId {
        self.intern(term, Span::new(0, term.len()))
    }

    #[inline]
    pub fn intern(&mut self, text: &str, span: Span) -> TermId {
        let key = key_of(text, span);
        self.probe(key).unwrap_or_else(|vacant| self.fill(vacant, key, span.slice(text)))
    }

    /// Interns each span, and hands over the ids a group at a time, with the number of terms so far.
    #[inline]
    pub fn intern_all(
        &mut self,
        text: &str,
        spans: &[Span],
        mut take: impl FnMut(&[TermId], usize),
    ) {
        let mut keys = [0; GROUP];
        let mut slots = [0; GROUP];
        let mut ids = [0; GROUP];
        for group in spans.chunks(GROUP) {
            for ((key, home), &span) in keys.iter_mut().zip(&mut ids).zip(group) {
                *key = key_of(text, span);
                *home = self.home(*key) as u32;
            }
            // This loop is so short that the processor has dozens of its cache misses under way at once.
            for (slot, &home) in slots.iter_mut().zip(&ids[..group.len()]) {
                *slot = self.slots[home as usize];
            }
            // Most terms are in their first slot, and the rest are in the cache by now.
            for ((id, slot), key) in ids[..group.len()].iter_mut().zip(&slots).zip(&keys) {
                let found =
                    select_unpredictable(slot & KEY_MASK == *key, (slot >> ID_SHIFT) as TermId, 0);
                *id = found.wrapping_sub(1);
            }
            for (ids, spans) in ids.chunks_mut(SIEVE).zip(group.chunks(SIEVE)) {
                for at in passing(&ids[..spans.len()], |id| id == TermId::MAX) {
                    ids[at] = self.intern(text, spans[at]);
                }
            }
            take(&ids[..group.len()], self.terms.len());
        }
    }

    /// The term's id, or else the slot where it belongs.
    #[inline(always)]
    fn probe(&self, key: u128) -> Result<TermId, usize> {
        let mut at = self.home(key);
        loop {
            let slot = self.slots[at];
            let Some(id) = ((slot >> ID_SHIFT) as TermId).checked_sub(1) else { return Err(at) };
            if slot & KEY_MASK == key {
                return Ok(id);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// The first slot to try. The two halves of the key are multiplied, and the two halves of the
    /// product are folded together, so that every byte of the key reaches the low bits.
    #[inline]
    fn home(&self, key: u128) -> usize {
        let low = key as u64 ^ 0x243f_6a88_85a3_08d3;
        let high = (key >> 64) as u64 ^ 0x9e37_79b9_7f4a_7c15;
        let product = u128::from(low) * u128::from(high);
        (product as u64 ^ (product >> 64) as u64) as usize & (self.slots.len() - 1)
    }

    #[inline(never)]
    fn fill(&mut self, vacant: usize, key: u128, term: &str) -> TermId {
        let id = self.terms.push(term);
        self.slots[vacant] = key | u128::from(id + 1) << ID_SHIFT;
        if self.terms.len() * 2 > self.slots.len() {
            self.grow();
        }
        id
    }

    /// In a small table terms go back in the order they came, so the commonest keep their first slot.
    /// A large one would miss the cache for each, so it is walked from slot to slot.
    #[cold]
    fn grow(&mut self) {
        let size = self.slots.len();
        if size >= LARGE_TABLE {
            let old = std::mem::replace(&mut self.slots, vec![0; 2 * size]);
            return old.into_iter().filter(|&slot| slot != 0).for_each(|slot| self.put_back(slot));
        }
        self.slots = vec![0; 4 * size];
        for id in 0..self.terms.len() as TermId {
            let key = key_from(self.terms.bytes_from(id), self.terms.get(id).len());
            self.put_back(key | u128::from(id + 1) << ID_SHIFT);
        }
    }

    #[inline]
    fn put_back(&mut self, slot: u128) {
        let mut at = self.home(slot & KEY_MASK);
        while self.slots[at] != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }
}

impl<'a> FromIterator<&'a str> for TermTable {
    fn from_iter<I: IntoIterator<Item = &'a str>>(terms: I) -> Self {
        let mut table = Self::default();
        for term in terms {
            table.insert(term);
        }
        table
    }
}

#[inline(always)]
fn key_of(text: &str, span: Span) -> u128 {
    key_from(&text.as_bytes()[span.start as usize..], (span.end - span.start) as usize)
}

/// The key of the term that `bytes` start with: one wide load, and a mask for what follows the term.
#[inline(always)]
fn key_from(bytes: &[u8], length: usize) -> u128 {
    match (PADDING.get(length), bytes.first_chunk()) {
        (Some(padding), Some(&window)) => u128::from_le_bytes(window) & KEY_MASK | padding,
        _ => rare_key_of(&bytes[..length]),
    }
}

#[inline(never)]
fn rare_key_of(term: &[u8]) -> u128 {
    if term.len() > INLINE_BYTES {
        return xxhash_rust::xxh3::xxh3_128(term) << 8 & KEY_MASK | LONG_MARK;
    }
    let mut window = [0xff; 16];
    window[..term.len()].copy_from_slice(term);
    u128::from_le_bytes(window) & KEY_MASK
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(24))]

        #[test]
        fn it_agrees_with_a_hash_map(words in prop::collection::vec("[ab\0é]{0,15}", 0..4000)) {
            let mut table = TermTable::default();
            let mut plain = HashMap::new();
            let text = words.concat();
            let mut start = 0;
            let mut spans = Vec::new();
            for word in &words {
                let next = plain.len() as TermId;
                let expected = *plain.entry(word).or_insert(next);
                prop_assert_eq!(table.contains(&text, Span::new(start, start + word.len())), expected != next);
                prop_assert_eq!(table.intern(&text, Span::new(start, start + word.len())), expected);
                prop_assert_eq!(table.get(word), Some(expected));
                spans.push(Span::new(start, start + word.len()));
                start += word.len();
            }
            let mut ids = Vec::new();
            TermTable::default().intern_all(&text, &spans, |some, _| ids.extend_from_slice(some));
            prop_assert!(ids.into_iter().eq(words.iter().map(|word| plain[word])));
        }
    }
}
