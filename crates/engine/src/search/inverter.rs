//! Turns documents of terms into terms with their documents.
//!
//! Each thread inverts a segment of consecutive rows: one pass measures, and one fills buffers of
//! exactly that size. The segments are then joined term by term, so the result does not depend on them.
//! Of a large corpus, only the segments that are being filled are in memory.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;
use scp_base::error::Result;
use scp_base::parallel::ByWorker;

use super::indexer::IndexedDocument;
use super::postings::{self, Block, NARROW, WIDE};
use super::spill::{Bytes, Spill};
use super::storage::Storage;
use crate::analysis::{SIEVE, TermId, passing};

/// In occurrences. The upper limit keeps the offsets within a segment below 4 GiB.
const SEGMENT_SIZES: [usize; 2] = [1 << 24, 1 << 27];
/// A segment may have this many for each term of the vocabulary, so that its arrays stay the smaller part.
const SIZE_PER_TERM: usize = 32;
/// Each segment has an array as long as the vocabulary, so more of them cost more than they save.
const MAX_THREADS: usize = 8;
/// A query reads whole blocks, and each block has an entry in the header.
const BLOCK_BYTES: usize = 32 << 10;

/// Set in the count of a term without positions.
const UNPLACED: u32 = 1 << 31;

/// What a segment knows of one term.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// How often the current document has the term.
    count: u32,
    last_row: u32,
    /// While measuring, the bytes so far. While filling, where the next go.
    postings: u32,
    positions: u32,
}

/// The current document: its occurrences, and its distinct terms.
#[derive(Default)]
struct Scratch {
    terms: Vec<TermId>,
    positions: Vec<u32>,
    seen: Vec<TermId>,
}

pub struct Segment {
    rows: Range<usize>,
    cursors: Vec<Cursor>,
    /// By term, how many of its documents have it, and how often.
    pub frequencies: Vec<(u32, u32)>,
    /// The postings and the positions.
    buffers: [Bytes; 2],
}

/// The documents with their terms as the threads numbered them.
pub struct Unsorted<'a> {
    pub spill: &'a Spill,
    pub documents: Vec<ByWorker<IndexedDocument>>,
    /// By thread and then by its number for a term, the term's id.
    pub renumbered: Vec<Vec<TermId>>,
    pub terms: usize,
}

impl Unsorted<'_> {
    pub fn measure(&self) -> Result<Vec<Segment>> {
        let measure = |rows: Range<usize>| {
            let mut cursors = vec![Cursor::default(); self.terms];
            let mut frequencies = vec![(0, 0); self.terms];
            let mut scratch = Scratch::default();
            for row in rows.clone() {
                self.visit(
                    row,
                    &mut cursors,
                    &mut scratch,
                    |_, _, _| {},
                    |term, cursor, gap, count, width| {
                        postings::encode(gap, count, width, |_| cursor.postings += 1);
                        cursor.positions += count * u32::from(width);
                        frequencies[term] = (frequencies[term].0 + 1, frequencies[term].1 + count);
                    },
                )?;
            }
            Ok(Segment { rows, cursors, frequencies, buffers: Default::default() })
        };
        self.segment_rows().into_par_iter().map(measure).collect()
    }

    /// Also returns, for each document, the sum of `weigh` over its terms and their counts.
    pub fn fill(
        self,
        segments: &mut [Segment],
        weigh: impl Fn(usize, u32) -> f64 + Sync,
    ) -> Result<Vec<f64>> {
        let fill = |segment: &mut Segment| {
            let mut postings_end = 0;
            let mut positions_end = 0;
            for cursor in &mut segment.cursors {
                postings_end += std::mem::replace(&mut cursor.postings, postings_end);
                positions_end += std::mem::replace(&mut cursor.positions, positions_end);
                cursor.last_row = 0;
            }
            let mut postings = vec![0; postings_end as usize];
            let mut positions = vec![0; positions_end as usize];
            let mut scratch = Scratch::default();
            let mut sums = Vec::new();
            for row in segment.rows.clone() {
                let place = |cursor: &mut Cursor, position: u32, width: u8| {
                    let out = &mut positions[cursor.positions as usize..];
                    if width == NARROW {
                        out[..2].copy_from_slice(&(position as u16).to_le_bytes());
                    } else {
                        out[..4].copy_from_slice(&position.to_le_bytes());
                    }
                    cursor.positions += u32::from(width);
                };
                let mut sum = 0.0;
                self.visit(
                    row,
                    &mut segment.cursors,
                    &mut scratch,
                    place,
                    |term, cursor, gap, count, width| {
                        postings::encode(gap, count, width, |byte| {
                            postings[cursor.postings as usize] = byte;
                            cursor.postings += 1;
                        });
                        sum += weigh(term, count);
                    },
                )?;
                sums.push(sum);
            }
            segment.buffers = [postings, positions].map(|buffer| self.spill.keep(buffer));
            Ok(sums)
        };
        Ok(segments.par_iter_mut().map(fill).collect::<Result<Vec<_>>>()?.concat())
    }

    /// Calls `place` for each occurrence in a document, and then `post` for each distinct term,
    /// with the gap to its last row, its count and the width of its positions.
    #[inline]
    fn visit(
        &self,
        row: usize,
        cursors: &mut [Cursor],
        Scratch { terms, positions, seen }: &mut Scratch,
        mut place: impl FnMut(&mut Cursor, u32, u8),
        mut post: impl FnMut(usize, &mut Cursor, u32, u32, u8),
    ) -> Result<()> {
        let (worker, document) = &self.documents[row];
        let renumbered = &self.renumbered[*worker][..];
        let width = if document.terms.positions <= 1 << 16 { NARROW } else { WIDE };
        // Each step has a loop of its own, so that its cache misses overlap.
        let renumber = |terms: &mut [TermId]| {
            terms.iter_mut().for_each(|term| *term = renumbered[*term as usize])
        };
        seen.clear();
        document.terms.decode(self.spill, terms, positions)?;
        renumber(terms);
        note_new(terms, cursors, seen, |count| count + 1);
        for (&term, &position) in terms.iter().zip(&*positions) {
            place(&mut cursors[term as usize], position, width);
        }
        document.unplaced.decode(self.spill, terms, positions)?;
        renumber(terms);
        // A count must match its positions, so a term that has some gains nothing here.
        let has_positions = |count: u32| count != 0 && count & UNPLACED == 0;
        note_new(terms, cursors, seen, |count| {
            if has_positions(count) { count } else { (count + 1) | UNPLACED }
        });
        for &term in &*seen {
            let cursor = &mut cursors[term as usize];
            let gap = row as u32 - cursor.last_row;
            let count = std::mem::take(&mut cursor.count);
            cursor.last_row = row as u32;
            post(
                term as usize,
                cursor,
                gap,
                count & !UNPLACED,
                if count & UNPLACED == 0 { width } else { 0 },
            );
        }
        Ok(())
    }

    fn segment_rows(&self) -> Vec<Range<usize>> {
        let size = |(_, document): &ByWorker<IndexedDocument>| {
            document.terms.size() + document.unplaced.size()
        };
        let total: usize = self.documents.iter().map(size).sum();
        let threads = rayon::current_num_threads().min(MAX_THREADS);
        let largest = (SIZE_PER_TERM * self.terms).clamp(SEGMENT_SIZES[0], SEGMENT_SIZES[1]);
        let wanted = total.div_ceil(total.div_ceil(largest).max(1).next_multiple_of(threads));
        let mut segments = Vec::new();
        let mut start = 0;
        let mut sum = 0;
        for (row, document) in self.documents.iter().enumerate() {
            sum += size(document);
            if sum > wanted || row + 1 == self.documents.len() {
                segments.push(start..row + 1);
                start = row + 1;
                sum = 0;
            }
        }
        segments
    }
}

/// Raises the count of each of `terms`, and adds those that had none to `seen`.
#[inline]
fn note_new(
    terms: &[TermId],
    cursors: &mut [Cursor],
    seen: &mut Vec<TermId>,
    raise: impl Fn(u32) -> u32,
) {
    for terms in terms.chunks(SIEVE) {
        let is_new = |term: TermId| {
            let count = &mut cursors[term as usize].count;
            std::mem::replace(count, raise(*count)) == 0
        };
        seen.extend(passing(terms, is_new).map(|at| terms[at]));
    }
}

impl Segment {
    /// Where the postings and the positions of `terms` are. Once filled, a cursor is where the next
    /// term starts.
    fn places(&self, terms: &Range<usize>) -> [Range<usize>; 2] {
        let [start, end] = [terms.start, terms.end]
            .map(|term| term.checked_sub(1).map_or(Cursor::default(), |last| self.cursors[last]));
        [
            start.postings as usize..end.postings as usize,
            start.positions as usize..end.positions as usize,
        ]
    }

    fn read(&self, terms: &Range<usize>, spill: &Spill) -> Result<Slice<'_>> {
        let [postings, positions] = self.places(terms);
        Ok(Slice {
            segment: self,
            starts: [postings.start, positions.start],
            bytes: [
                spill.read(&self.buffers[0], postings)?,
                spill.read(&self.buffers[1], positions)?,
            ],
        })
    }
}

/// What a segment has of some consecutive terms.
struct Slice<'a> {
    segment: &'a Segment,
    starts: [usize; 2],
    bytes: [Cow<'a, [u8]>; 2],
}

impl Slice<'_> {
    /// The postings and the positions of a term.
    fn parts(&self, term: usize) -> [&[u8]; 2] {
        let places = self.segment.places(&(term..term + 1));
        [0, 1].map(|at| &self.bytes[at][places[at].start - self.starts[at]..][..places[at].len()])
    }
}

/// Joins the segments. `frequencies` is zero for a term that is left out.
pub fn merge(
    segments: &[Segment],
    frequencies: &[u32],
    spill: &Spill,
    storage: &Storage,
) -> Result<Vec<Block>> {
    let mut ranges = Vec::new();
    let mut start = 0;
    let mut bytes = 0;
    for (term, &frequency) in frequencies.iter().enumerate() {
        // Not the postings' own length, which depends on where the segments were cut.
        let positions: usize =
            segments.iter().map(|segment| segment.places(&(term..term + 1))[1].len()).sum();
        bytes += 8 + 2 * frequency as usize + positions;
        if bytes >= BLOCK_BYTES || term + 1 == frequencies.len() {
            ranges.push((start..term + 1, bytes));
            start = term + 1;
            bytes = 0;
        }
    }
    let block = |(terms, size): (Range<usize>, usize)| {
        let slices: Vec<_> =
            segments.iter().map(|segment| segment.read(&terms, spill)).collect::<Result<_>>()?;
        let mut bytes = Vec::with_capacity(size + 4);
        bytes.resize(4 * (2 * terms.len() + 1), 0);
        let mut offsets = vec![bytes.len() as u32];
        for term in terms.clone() {
            let holders = slices
                .iter()
                .filter(|slice| frequencies[term] > 0 && slice.segment.frequencies[term].0 > 0);
            let mut last_row = 0;
            for slice in holders.clone() {
                postings::append(slice.parts(term)[0], last_row, &mut bytes);
                last_row = slice.segment.cursors[term].last_row;
            }
            offsets.push(bytes.len() as u32);
            for slice in holders {
                bytes.extend_from_slice(slice.parts(term)[1]);
            }
            offsets.push(bytes.len() as u32);
        }
        for (place, offset) in bytes.as_chunks_mut().0.iter_mut().zip(offsets) {
            *place = offset.to_le_bytes();
        }
        let block = Block::new(terms.start as TermId, bytes);
        Ok(if spill.has_begun() { block.stored_in(storage) } else { block })
    };
    ranges.into_par_iter().map(block).collect()
}
