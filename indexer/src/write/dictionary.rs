//! Numbers the terms of one field as they come, and sorts them at the end.

use std::collections::HashMap;

use foldhash::fast::RandomState;

pub(super) type TermNumber = u32;

const HEAD_BYTES: usize = 15;

/// Nearly all words fit a [`Head`], and so are found and sorted without following a pointer.
#[derive(Default)]
pub(super) struct Dictionary {
    short: HashMap<Head, TermNumber, RandomState>,
    long: HashMap<Box<[u8]>, TermNumber, RandomState>,
    long_bytes: usize,
}

/// A term's first 15 bytes, filled up with zeros, and its length, or 16 for any more. Heads sort as their terms do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Head(u64, u64);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    head: Head,
    /// Empty for a term that fits its head.
    whole: Box<[u8]>,
    pub number: TermNumber,
}

impl Head {
    /// `None` if the term does not fit.
    #[inline]
    pub(super) fn of_short(term: &[u8]) -> Option<Head> {
        (term.len() <= HEAD_BYTES).then(|| Head::of(term))
    }

    #[inline]
    fn of(term: &[u8]) -> Head {
        let (first, rest) = term.split_at(term.len().min(8));
        let length = term.len().min(HEAD_BYTES + 1) as u64;
        Head(left_aligned(first), left_aligned(&rest[..rest.len().min(HEAD_BYTES - 8)]) | length)
    }
}

/// Up to eight bytes, read in pieces that may overlap: a copy of unknown length would cost more than the look-up.
#[inline]
fn left_aligned(bytes: &[u8]) -> u64 {
    let at = |place: usize| u64::from(bytes[place]) << (56 - 8 * place);
    match (bytes.first_chunk(), bytes.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_be_bytes(first)) << 32
                | u64::from(u32::from_be_bytes(last)) << (64 - 8 * bytes.len())
        }
        _ if bytes.is_empty() => 0,
        _ => at(0) | at(bytes.len() / 2) | at(bytes.len() - 1),
    }
}

impl Dictionary {
    pub(super) fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    #[inline]
    pub(super) fn number_of_short(&mut self, term: Head) -> TermNumber {
        let next = self.len() as TermNumber;
        *self.short.entry(term).or_insert(next)
    }

    pub(super) fn number_of_long(&mut self, term: &[u8]) -> TermNumber {
        let next = self.len() as TermNumber;
        self.long.get(term).copied().unwrap_or_else(|| {
            self.long_bytes += term.len();
            self.long.insert(term.into(), next);
            next
        })
    }

    pub(super) fn memory(&self) -> usize {
        (self.short.capacity() + self.long.capacity()) * size_of::<(Head, TermNumber)>() + self.long_bytes
    }

    pub(crate) fn into_sorted(self) -> Vec<Entry> {
        let short =
            self.short.into_iter().map(|(head, number)| Entry { head, whole: Box::default(), number });
        let long =
            self.long.into_iter().map(|(whole, number)| Entry { head: Head::of(&whole), whole, number });
        let mut entries: Vec<Entry> = short.chain(long).collect();
        entries.sort_unstable();
        entries
    }
}

impl Entry {
    /// Compares as the term does, also with entries of other dictionaries.
    pub(super) fn order(&self) -> impl Ord {
        (self.head, &self.whole)
    }

    pub(super) fn term<'a>(&'a self, buffer: &'a mut [u8; HEAD_BYTES + 1]) -> &'a [u8] {
        if !self.whole.is_empty() {
            return &self.whole;
        }
        *buffer = (u128::from(self.head.0) << 64 | u128::from(self.head.1)).to_be_bytes();
        &buffer[..usize::from(buffer[HEAD_BYTES])]
    }
}
