//! Sets of documents: sorted lists, and bit sets for gathering many lists into one.

use tantivy::DocId;

use crate::simd;

pub(crate) fn union(one: Vec<DocId>, other: Vec<DocId>) -> Vec<DocId> {
    if one.is_empty() || other.is_empty() {
        return if one.is_empty() { other } else { one };
    }
    let mut merged = Vec::with_capacity(one.len() + other.len());
    let (mut left, mut right) = (0, 0);
    while let (Some(&first), Some(&second)) = (one.get(left), other.get(right)) {
        merged.push(first.min(second));
        left += usize::from(first <= second);
        right += usize::from(second <= first);
    }
    merged.extend_from_slice(&one[left..]);
    merged.extend_from_slice(&other[right..]);
    merged
}

pub(crate) fn intersection<T: Ord + Copy>(one: &[T], other: &[T]) -> Vec<T> {
    let mut common = Vec::new();
    let (mut left, mut right) = (0, 0);
    while let (Some(&first), Some(&second)) = (one.get(left), other.get(right)) {
        if first == second {
            common.push(first);
        }
        left += usize::from(first <= second);
        right += usize::from(second <= first);
    }
    common
}

/// `part` must be part of `whole`.
pub(crate) fn difference(whole: &[DocId], part: &[DocId]) -> Vec<DocId> {
    let mut part = part.iter().peekable();
    whole.iter().filter(|document| part.next_if_eq(document).is_none()).copied().collect()
}

/// `kept` must be among the documents of `scored`.
pub(crate) fn retain_among<T>(kept: &[DocId], scored: &mut Vec<(DocId, T)>) {
    if kept.len() < scored.len() {
        let mut kept = kept.iter().peekable();
        scored.retain(|(document, _)| kept.next_if_eq(&document).is_some());
    }
}

pub(crate) struct BitSet(Vec<u64>);

impl BitSet {
    pub(crate) fn below(limit: DocId) -> BitSet {
        BitSet(vec![0; limit.div_ceil(64) as usize])
    }

    #[inline]
    pub(crate) fn insert(&mut self, document: DocId) {
        if let Some(word) = self.0.get_mut(document as usize / 64) {
            *word |= 1 << (document % 64);
        }
    }

    #[inline(always)]
    pub(crate) fn insert_all(&mut self, documents: &[DocId]) {
        // The halves take turns, since a write to a word waits for the one before it.
        let (first, second) = documents.split_at(documents.len() / 2);
        for (&one, &other) in first.iter().zip(second) {
            self.insert(one);
            self.insert(other);
        }
        documents.last().into_iter().for_each(|&last| self.insert(last));
    }

    /// Whether it was not there before.
    #[inline]
    pub(crate) fn insert_new(&mut self, number: u32) -> bool {
        let Some(word) = self.0.get_mut(number as usize / 64) else { return false };
        let bit = 1 << (number % 64);
        std::mem::replace(word, *word | bit) & bit == 0
    }

    pub(crate) fn contains(&self, document: DocId) -> bool {
        self.0[document as usize / 64] >> (document % 64) & 1 == 1
    }

    /// Those of `documents` that are in the set. It does not branch, since the answers follow no pattern.
    pub(crate) fn among(&self, documents: &[DocId]) -> Vec<DocId> {
        let (mut kept, mut count) = (vec![0; documents.len()], 0);
        for &document in documents {
            kept[count] = document;
            count += usize::from(self.contains(document));
        }
        kept.truncate(count);
        kept
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    pub(crate) fn to_list(&self) -> Vec<DocId> {
        simd::dispatch(
            #[inline(always)]
            || {
                let mut count = 0;
                for word in &self.0 {
                    count += word.count_ones() as usize;
                }
                let (mut list, mut end) = (vec![0; count + u64::BITS as usize], 0);
                for (number, &word) in (0..).zip(&self.0).filter(|&(_, &word)| word != 0) {
                    // Four at a time, whether or not there are so many: the loop's end is then mostly predicted.
                    let mut rest = word;
                    for four in list[end..][..u64::BITS as usize].as_chunks_mut::<4>().0 {
                        for document in four {
                            *document = number * u64::BITS + rest.trailing_zeros();
                            rest &= rest.wrapping_sub(1);
                        }
                        if rest == 0 {
                            break;
                        }
                    }
                    end += word.count_ones() as usize;
                }
                list.truncate(count);
                list
            },
        )
    }
}

/// A sorted list that tells at once where in it a document stands.
pub(crate) struct Candidates<'a> {
    pub documents: &'a [DocId],
    members: BitSet,
    /// For each word of `members` that has any, the place of its first.
    first_places: Vec<u32>,
}

impl<'a> Candidates<'a> {
    pub(crate) fn new(documents: &'a [DocId], limit: DocId) -> Candidates<'a> {
        let mut members = BitSet::below(limit);
        let mut first_places = vec![0; members.0.len()];
        let (mut last, mut bits) = (usize::MAX, 0);
        for (place, &document) in documents.iter().enumerate().rev() {
            // A word is gathered in a register, so that no write waits for the one before.
            let word = document as usize / 64;
            bits = bits & u64::from(std::mem::replace(&mut last, word) == word).wrapping_neg()
                | 1 << (document % 64);
            (members.0[word], first_places[word]) = (bits, place as u32);
        }
        Candidates { documents, members, first_places }
    }

    /// Fills `met` with the place and the value of each of `documents` that is among them, and says how many those are.
    /// It does not branch, since the answers follow no pattern.
    #[inline(always)]
    pub(crate) fn meet<const N: usize>(
        &self,
        documents: &[DocId],
        values: &[u32],
        met: &mut [(u32, u32); N],
    ) -> usize {
        let (words, mut count) = (&self.members.0[..], 0);
        let first_places = &self.first_places[..words.len()];
        for (&document, &value) in documents.iter().zip(values) {
            let (word, bit) = (document as usize / 64, 1_u64 << (document % 64));
            if word < words.len() {
                met[count % N] = (first_places[word] + (words[word] & (bit - 1)).count_ones(), value);
                count += usize::from(words[word] & bit != 0);
            }
        }
        count
    }

    #[inline]
    pub(crate) fn place_of(&self, document: DocId) -> Option<usize> {
        let (word, bit) = (document as usize / 64, 1 << (document % 64));
        let members = self.members.0.get(word).filter(|&members| members & bit != 0)?;
        Some((self.first_places[word] + (members & (bit - 1)).count_ones()) as usize)
    }
}
