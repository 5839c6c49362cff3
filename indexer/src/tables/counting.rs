//! Counts the headings of some of a segment's documents.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use tantivy::DocId;

use super::headings::{HeadingNumber, HeadingTable};

/// Kept between searches, since clearing them would cost more than a small result's facets.
static IDLE_TALLIES: Mutex<Vec<Tallies>> = Mutex::new(Vec::new());

/// Marking the counts of one document as used takes as long as looking through so many afterwards.
const NUMBERS_TO_SCAN_FOR_A_DOCUMENT: usize = 24;

/// How many of some documents have each heading of the facets.
#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    /// In order. A heading's count takes in those of its spellings.
    pub headings: Vec<(HeadingNumber, u32)>,
    /// In the order of their headings.
    pub(crate) spellings: Vec<SpellingCount>,
    /// The first and last decade of some documents, as 198 for the 1980s, and how many they are.
    pub decades: Vec<((u16, u16), u32)>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct SpellingCount {
    pub heading: HeadingNumber,
    pub number: u32,
    pub is_repeat: bool,
    pub count: u32,
}

/// All zeros between uses.
#[derive(Default)]
struct Tallies {
    counts: Vec<u32>,
    /// A bit for each count that may be above zero.
    used: Vec<u64>,
}

impl Tallies {
    fn below(limit: usize) -> Tallies {
        let mut tallies =
            IDLE_TALLIES.lock().unwrap_or_else(PoisonError::into_inner).pop().unwrap_or_default();
        if tallies.counts.len() < limit {
            tallies.used.resize(limit.div_ceil(64), 0);
            tallies.counts.resize(tallies.used.len() * 64, 0);
        }
        tallies
    }

    #[inline]
    fn add(&mut self, number: usize, count: u32) {
        if let Some((own, used)) = self.counts.get_mut(number).zip(self.used.get_mut(number / 64)) {
            *own += count;
            *used |= 1 << (number % 64);
        }
    }

    fn mark_used(&mut self, limit: usize) {
        for (used, counts) in self.used[..limit.div_ceil(64)].iter_mut().zip(self.counts.as_chunks::<64>().0)
        {
            let flags = counts.map(|count| u8::from(count > 0));
            // The product gathers the lowest bit of each byte in the highest byte.
            let gathered =
                |&flags: &[u8; 8]| u64::from_le_bytes(flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            *used = flags.as_chunks().0.iter().rev().fold(0, |bits, flags| bits << 8 | gathered(flags));
        }
    }

    /// Makes each into the count of the documents that were not counted.
    fn complement(&mut self, numbers: Range<u32>, table: &HeadingTable) {
        for number in numbers {
            let counted = std::mem::take(&mut self.counts[number as usize]);
            self.add(number as usize, table.document_count(number).saturating_sub(counted));
        }
    }

    /// Takes out those from `first` on, in order.
    fn drain(&mut self, first: u32, limit: usize) -> Vec<(u32, u32)> {
        let most = self.used[..limit.div_ceil(64)]
            .iter()
            .skip(first as usize / 64)
            .map(|used| used.count_ones() as usize);
        let (mut drained, mut kept) = (Vec::with_capacity(most.sum()), (1_u64 << (first % 64)) - 1);
        for (word, used) in self.used[..limit.div_ceil(64)].iter_mut().enumerate().skip(first as usize / 64) {
            let mut bits = *used & !kept;
            *used &= std::mem::take(&mut kept);
            while bits != 0 {
                let number = word * 64 + bits.trailing_zeros() as usize;
                drained.push((number as u32, std::mem::take(&mut self.counts[number])));
                bits &= bits - 1;
            }
        }
        drained
    }
}

impl Counts {
    /// Those of the heading's spellings that were met.
    pub(crate) fn spellings_of(&self, heading: HeadingNumber) -> &[SpellingCount] {
        let rest = &self.spellings[self.spellings.partition_point(|own| own.heading < heading)..];
        &rest[..rest.iter().take_while(|own| own.heading == heading).count()]
    }

    /// How many of the heading's documents have it as the second script of another heading.
    pub fn repeats_of(&self, heading: HeadingNumber) -> u32 {
        self.spellings_of(heading).iter().filter(|own| own.is_repeat).map(|own| own.count).sum()
    }
}

impl HeadingTable {
    /// `documents` are in order. Where they are most of the segment, the others are counted and taken from the whole.
    pub(crate) fn count(&self, documents: &[DocId]) -> Counts {
        let all = self.of_documents.len();
        if documents.len() <= all.saturating_sub(documents.len()) + self.first_combination() as usize / 2 {
            return self.counted(documents, false);
        }
        let (mut others, mut next) = (Vec::with_capacity(all - documents.len()), 0);
        for &document in documents.iter().chain([&(all as DocId)]) {
            others.extend(std::mem::replace(&mut next, document + 1)..document);
        }
        self.counted(&others, true)
    }

    fn counted(&self, documents: &[DocId], is_complement: bool) -> Counts {
        let (first_spelling, first_combination) = (self.first_spelling(), self.first_combination());
        let limit = first_combination as usize + self.combinations.len();
        let (mut tallies, mut counts) = (Tallies::below(limit), Counts::default());
        if documents.len() * NUMBERS_TO_SCAN_FOR_A_DOCUMENT < limit {
            self.of_documents.each_of(documents, |number| tallies.add(number as usize, 1));
        } else {
            let counts = &mut tallies.counts[..];
            self.of_documents.each_of(documents, |number| {
                counts.get_mut(number as usize).into_iter().for_each(|count| *count += 1)
            });
            tallies.mark_used(limit);
        }
        let mut combinations = tallies.drain(first_combination, limit);
        for &(number, count) in &combinations {
            let own = self.combinations.of((number - first_combination) as usize);
            own.for_each(|number| tallies.add(number as usize, count));
        }
        if is_complement {
            combinations.iter().for_each(|&(number, count)| tallies.add(number as usize, count));
            tallies.complement(0..limit as u32, self);
            combinations = tallies.drain(first_combination, limit);
        }
        for (number, count) in combinations.into_iter().filter(|&(_, count)| count > 0) {
            let decades = self.decades.get((number - first_combination) as usize);
            counts
                .decades
                .extend((decades > 0).then(|| (((decades as u16) - 1, (decades >> 16) as u16), count)));
        }
        for (number, count) in
            tallies.drain(first_spelling, limit).into_iter().filter(|&(_, count)| count > 0)
        {
            let (heading, is_repeat) = self.heading_of(number);
            tallies.add(heading as usize, count);
            counts.spellings.push(SpellingCount { heading, number, is_repeat, count });
        }
        counts.headings = tallies.drain(0, limit);
        if is_complement {
            counts.headings.retain(|&(_, count)| count > 0);
        }
        IDLE_TALLIES.lock().unwrap_or_else(PoisonError::into_inner).push(tallies);
        counts
    }
}
