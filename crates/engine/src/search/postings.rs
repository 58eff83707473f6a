//! For each term, the documents that have it and where.
//!
//! A term has its postings and then its positions. A posting is the gap to the document before,
//! shifted left. If its low bit is set, a second number follows: the count, shifted left by two,
//! and half the bytes of a position. Otherwise these are 1 and 2, so most postings take one byte.
//! Numbers are LEB128: seven bits a byte, the lowest first, with the top bit set in all but the last.
//!
//! Positions have a fixed width, so that those of one document are found without reading others.

use std::borrow::Cow;
use std::sync::OnceLock;

use scp_base::error::Result;
use serde::{Deserialize, Serialize};

use super::storage::{Extent, Storage};
use crate::analysis::TermId;

/// Bytes for a position, in a document of up to 65,536 words and in a longer one.
pub const NARROW: u8 = 2;
pub const WIDE: u8 = 4;

#[derive(Debug, Clone, Copy)]
pub struct Posting {
    pub row: u32,
    pub count: u32,
    /// Where its positions start.
    start: u32,
    /// Zero for a term without positions, such as a part of a word.
    width: u8,
}

/// The postings of one term, by rising row.
#[derive(Default)]
pub struct PostingList<'a> {
    pub postings: Cow<'a, [Posting]>,
    positions: &'a [u8],
}

impl<'a> PostingList<'a> {
    pub fn has_positions(&self) -> bool {
        !self.positions.is_empty()
    }

    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.postings.iter().map(|posting| posting.row as usize)
    }

    pub fn find(&self, row: usize) -> Option<Posting> {
        let at = self.postings.binary_search_by_key(&(row as u32), |posting| posting.row);
        at.ok().map(|at| self.postings[at])
    }

    /// In rising order. A position comes twice if a word and its variant have the same term.
    pub fn positions(&self, posting: Posting) -> impl Iterator<Item = u32> + use<'a> {
        let start = posting.start as usize;
        let width = usize::from(posting.width);
        let bytes =
            self.positions.get(start..start + posting.count as usize * width).unwrap_or_default();
        bytes.chunks_exact(width.max(1)).map(|bytes| match *bytes {
            [low, high] => u16::from_le_bytes([low, high]).into(),
            _ => bytes.first_chunk().map_or(0, |bytes| u32::from_le_bytes(*bytes)),
        })
    }
}

/// Stops at a row that is not below `documents`, which only a damaged file has.
fn decode(mut bytes: &[u8], documents: usize) -> Vec<Posting> {
    let mut postings = Vec::with_capacity(bytes.len().min(documents));
    let mut row = 0_u64;
    let mut start = 0_u32;
    while let Some((head, tail)) = read_posting(&mut bytes) {
        row = row.saturating_add(head >> 1);
        if row >= documents as u64 {
            break;
        }
        let count = (tail >> 2) as u32;
        let width = 2 * (tail & 3) as u8;
        postings.push(Posting { row: row as u32, count, start, width });
        start = start.wrapping_add(count.wrapping_mul(width.into()));
    }
    postings
}

/// Hands over the bytes of one posting.
#[inline]
pub fn encode(gap: u32, count: u32, width: u8, mut put: impl FnMut(u8)) {
    let is_usual = count == 1 && width == NARROW;
    write_number(u64::from(gap) << 1 | u64::from(!is_usual), &mut put);
    if !is_usual {
        write_number(u64::from(count) << 2 | u64::from(width / 2), &mut put);
    }
}

/// Appends `postings`, whose first gap counts from row 0, after those that end at `last_row`.
pub fn append(mut postings: &[u8], last_row: u32, out: &mut Vec<u8>) {
    if let Some(head) = read_number(&mut postings) {
        write_number(head - (u64::from(last_row) << 1), &mut |byte| out.push(byte));
        out.extend_from_slice(postings);
    }
}

#[inline]
fn write_number(mut number: u64, put: &mut impl FnMut(u8)) {
    while number >= 0x80 {
        put(number as u8 | 0x80);
        number >>= 7;
    }
    put(number as u8);
}

/// Its two numbers. Whether the second is there is unpredictable, so nothing branches on that where
/// each takes a byte.
#[inline(always)]
fn read_posting(bytes: &mut &[u8]) -> Option<(u64, u64)> {
    const USUAL: u8 = 1 << 2 | 1;
    if let [head, next, ..] = **bytes
        && let tail = std::hint::select_unpredictable(head & 1 == 1, next, USUAL)
        && (head | tail) < 0x80
    {
        *bytes = &bytes[1 + usize::from(head & 1)..];
        return Some((head.into(), tail.into()));
    }
    let head = read_number(bytes)?;
    Some((head, if head & 1 == 0 { USUAL.into() } else { read_number(bytes)? }))
}

#[inline(always)]
fn read_number(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    let mut shift = 0;
    loop {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f).checked_shl(shift)?;
        if byte < 0x80 {
            return Some(number);
        }
        shift += 7;
    }
}

/// Some consecutive terms, which are read and checked together at the first need.
///
/// It starts with offsets of four bytes: for each term where its postings and its positions start,
/// and then the block's length.
#[derive(Serialize, Deserialize)]
pub struct Block {
    /// Its first term, or in a block of details its first row.
    pub first: u32,
    pub extent: Extent,
    #[serde(skip)]
    pub bytes: OnceLock<Vec<u8>>,
}

impl Block {
    pub fn new(first: TermId, bytes: Vec<u8>) -> Self {
        Self { first, extent: Extent::new(&bytes), bytes: bytes.into() }
    }

    /// It stays in memory if the disk has no room.
    pub fn stored_in(mut self, storage: &Storage) -> Self {
        if let Some(start) = self.bytes.get().and_then(|bytes| storage.put(bytes)) {
            self.extent.start = start;
            self.bytes = OnceLock::new();
        }
        self
    }

    /// Without keeping it.
    pub fn read_once(&self, storage: &Storage) -> Result<Cow<'_, [u8]>> {
        match self.bytes.get() {
            Some(bytes) => Ok(bytes.into()),
            None => storage.read(&self.extent).map(Cow::from),
        }
    }

    pub fn read(&self, storage: &Storage) -> Result<&[u8]> {
        if let Some(bytes) = self.bytes.get() {
            return Ok(bytes);
        }
        let bytes = storage.read(&self.extent)?;
        Ok(self.bytes.get_or_init(|| bytes))
    }
}

/// `blocks` are in the order of their terms. With `kept`, the postings are decoded only once.
pub fn read<'a>(
    blocks: &'a [Block],
    storage: &Storage,
    term: TermId,
    documents: usize,
    kept: Option<&'a OnceLock<Vec<Posting>>>,
) -> Result<PostingList<'a>> {
    let Some(block) = blocks[..blocks.partition_point(|block| block.first <= term)].last() else {
        return Ok(PostingList::default());
    };
    let bytes = block.read(storage)?;
    let offset =
        |index: usize| Some(u32::from_le_bytes(*bytes.get(4 * index..)?.first_chunk()?) as usize);
    let part = |index: usize| bytes.get(offset(index)?..offset(index + 1)?);
    let index = 2 * term.saturating_sub(block.first) as usize;
    let decoded = || decode(part(index).unwrap_or_default(), documents);
    Ok(PostingList {
        postings: kept.map_or_else(|| decoded().into(), |kept| kept.get_or_init(decoded).into()),
        positions: part(index + 1).unwrap_or_default(),
    })
}
