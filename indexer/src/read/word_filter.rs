//! Tells at one look which fields surely lack a word. A typed word is sought in ten fields and in
//! several forms, and most of those searches of a dictionary would find nothing.

use std::hash::BuildHasher;

use carrel_config::Profile;
use rustc_hash::FxBuildHasher;

use crate::{IndexField, Segment};

/// By a word's hash, a bit for each field that has a word of that hash.
pub(crate) struct WordFilter(Vec<u32>);

impl WordFilter {
    pub(crate) fn of(segment: &Segment) -> WordFilter {
        let (covered, others): (Vec<_>, Vec<_>) = segment
            .profile
            .fields
            .iter()
            .map(|&(field, _)| field)
            .partition(|&field| holds_words(segment.profile, field));
        let count: usize = covered
            .iter()
            .flat_map(|&field| segment.field(field))
            .map(|field| field.terms().num_terms())
            .sum();
        let always = others.into_iter().fold(0, |bits, field| bits | bit(field));
        let mut filter = WordFilter(vec![always; count.next_power_of_two()]);
        for field in covered {
            let Ok(mut terms) = segment.field(field).and_then(|field| field.terms().stream()) else {
                return WordFilter(vec![u32::MAX]);
            };
            while terms.advance() {
                let place = filter.place_of(terms.key());
                filter.0[place] |= bit(field);
            }
        }
        filter
    }

    #[inline]
    pub(crate) fn may_have(&self, field: IndexField, word: &str) -> bool {
        self.0[self.place_of(word.as_bytes())] & bit(field) != 0
    }

    fn place_of(&self, word: &[u8]) -> usize {
        FxBuildHasher.hash_one(word) as usize & (self.0.len() - 1)
    }
}

/// Those that are ranked hold words, even where the code has made their terms.
fn holds_words(profile: &Profile, field: IndexField) -> bool {
    profile.index_of(field).is_some_and(|index| index.normalize.is_of_words() || index.weight.is_some())
}

/// The last fields share one, which only makes the filter say "maybe" more often.
fn bit(field: IndexField) -> u32 {
    1 << field.fixed_slot().unwrap_or(usize::MAX).min(u32::BITS as usize - 1)
}
