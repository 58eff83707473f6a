//! Terms as places in one string, so that none needs an allocation of its own.

use std::cmp::Ordering;
use std::ops::Range;

/// A term's position in a [`Terms`], and so a matrix column.
pub type TermId = u32;

/// A term's bytes within some text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn slice(self, text: &str) -> &str {
        &text[self.range()]
    }
}

/// A list of terms.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Terms {
    text: String,
    ends: Vec<usize>,
}

impl Terms {
    /// The terms end to end, and where each ends. `None` if an end is out of place.
    pub fn from_parts(text: String, ends: Vec<usize>) -> Option<Self> {
        let is_valid = ends.is_sorted() && ends.iter().all(|&end| text.is_char_boundary(end));
        is_valid.then_some(Self { text, ends })
    }

    /// The same from the length of each.
    pub fn from_lengths(text: String, mut lengths: Vec<usize>) -> Option<Self> {
        let mut end = 0_usize;
        for length in &mut lengths {
            end = end.checked_add(*length)?;
            *length = end;
        }
        Self::from_parts(text, lengths)
    }

    pub fn parts(&self) -> (&str, &[usize]) {
        (&self.text, &self.ends)
    }

    #[inline]
    pub fn push(&mut self, term: &str) -> TermId {
        self.text.push_str(term);
        self.ends.push(self.text.len());
        (self.ends.len() - 1) as TermId
    }

    #[inline]
    pub fn get(&self, id: TermId) -> &str {
        &self.text[self.start(id)..self.ends[id as usize]]
    }

    /// The term and all those after it, for a load that is wider than the term.
    #[inline]
    pub fn bytes_from(&self, id: TermId) -> &[u8] {
        &self.text.as_bytes()[self.start(id)..]
    }

    #[inline]
    fn start(&self, id: TermId) -> usize {
        (id as usize).checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// With room for as much as `lists` hold together.
    pub fn with_room_for(lists: &[Self]) -> Self {
        let bytes = lists.iter().map(|terms| terms.text.len()).sum();
        Self {
            text: String::with_capacity(bytes),
            ends: Vec::with_capacity(lists.iter().map(Self::len).sum()),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as TermId).map(|id| self.get(id))
    }

    /// Binary search, for terms that are sorted.
    pub fn find_sorted(&self, term: &str) -> Option<TermId> {
        self.first_from(term).filter(|&found| self.get(found) == term)
    }

    /// The same within `range`, where `compare` says how a term stands to the one that is wanted.
    pub fn find_within(
        &self,
        mut range: Range<usize>,
        compare: impl Fn(&str) -> Ordering,
    ) -> Option<TermId> {
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match compare(self.get(middle as TermId)) {
                Ordering::Less => range.start = middle + 1,
                Ordering::Greater => range.end = middle,
                Ordering::Equal => return Some(middle as TermId),
            }
        }
        None
    }

    /// In a sorted list, the first term that is not before `term`.
    pub fn first_from(&self, term: &str) -> Option<TermId> {
        let mut low = 0;
        let mut high = self.len() as TermId;
        let wanted = first_bytes(term.as_bytes(), term.len());
        while low < high {
            let middle = low + (high - low) / 2;
            let own = first_bytes(
                self.bytes_from(middle),
                self.ends[middle as usize] - self.start(middle),
            );
            let is_before = if own == wanted { self.get(middle) < term } else { own < wanted };
            if is_before { low = middle + 1 } else { high = middle }
        }
        ((low as usize) < self.len()).then_some(low)
    }
}

/// Up to eight of the first `length` bytes, as a number that sorts as they do.
#[inline]
fn first_bytes(bytes: &[u8], length: usize) -> u64 {
    let padded = || std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0));
    let beyond = u64::MAX.checked_shr(8 * length.min(8) as u32).unwrap_or(0);
    u64::from_be_bytes(bytes.first_chunk().copied().unwrap_or_else(padded)) & !beyond
}

impl<'a> FromIterator<&'a str> for Terms {
    fn from_iter<I: IntoIterator<Item = &'a str>>(terms: I) -> Self {
        let mut all = Self::default();
        for term in terms {
            all.push(term);
        }
        all
    }
}
