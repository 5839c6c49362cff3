//! The postings that ranking reads: for a word and a record, its BM25F frequency and the fields that have it.
//!
//! The frequency is worked out when a segment is written. So a search reads one list for each form of a word, and
//! knows from that list alone how much a record can score.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use carrel_config::Profile;
use carrel_config::profile::IndexDefinition;
use carrel_record::text::stem::Language;

use crate::IndexField;

/// A set of the fields that ranking tells apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct FieldMask(u16);

/// How BM25F takes one field.
pub(crate) struct Zone {
    pub field: IndexField,
    mask: FieldMask,
    index: &'static IndexDefinition,
    /// What one occurrence counts for, by the field's length.
    weights: [f32; 256],
}

/// The field of each bit of a [`FieldMask`], and what explanations call it. The commonest come first, which keeps postings
/// small. `Title` stands for its words that are in neither `MainTitle` nor `Subtitle`.
const BITS: [(IndexField, &str); 11] = [
    (IndexField::Note, "note"),
    (IndexField::Publisher, "publisher"),
    (IndexField::CorporateName, "corporate name"),
    (IndexField::Subject, "subject"),
    (IndexField::Title, "other title"),
    (IndexField::Summary, "summary"),
    (IndexField::Subtitle, "subtitle"),
    (IndexField::MainTitle, "title"),
    (IndexField::MainAuthor, "main author"),
    (IndexField::PersonalName, "personal name"),
    (IndexField::Studied, "name studied"),
];

impl FieldMask {
    /// No field.
    pub const NONE: FieldMask = FieldMask(0);
    /// Notes, and the words of no other field.
    pub const NOTE: FieldMask = FieldMask::of(&[IndexField::Note]);
    /// Corporate and conference names.
    pub const CORPORATE_NAME: FieldMask = FieldMask::of(&[IndexField::CorporateName]);
    /// Subject headings.
    pub const SUBJECT: FieldMask = FieldMask::of(&[IndexField::Subject]);
    /// The summary.
    pub const SUMMARY: FieldMask = FieldMask::of(&[IndexField::Summary]);
    /// The 245's subtitle.
    pub const SUBTITLE: FieldMask = FieldMask::of(&[IndexField::Subtitle]);
    /// The title proper.
    pub const MAIN_TITLE: FieldMask = FieldMask::of(&[IndexField::MainTitle]);
    /// The main entry.
    pub const MAIN_AUTHOR: FieldMask = FieldMask::of(&[IndexField::MainAuthor]);
    /// Any personal name.
    pub const PERSONAL_NAME: FieldMask = FieldMask::of(&[IndexField::PersonalName]);
    /// A person or body as a subject.
    pub const STUDIED: FieldMask = FieldMask::of(&[IndexField::Studied]);
    /// All kinds of title.
    pub const TITLES: FieldMask =
        FieldMask::of(&[IndexField::MainTitle, IndexField::Subtitle, IndexField::Title]);
    /// All kinds of name.
    pub const NAMES: FieldMask = FieldMask::of(&[IndexField::PersonalName, IndexField::CorporateName]);
    /// No posting has it. It stands for a format or an edition.
    pub const ATTRIBUTE: FieldMask = FieldMask(1 << 15);
    /// Every ranked field.
    pub const ALL: FieldMask = FieldMask((1 << BITS.len()) - 1);

    /// Fields that ranking does not read are left out.
    pub const fn of(fields: &[IndexField]) -> FieldMask {
        let (mut bits, mut pair) = (0, 0);
        while pair < BITS.len() * fields.len() {
            let (bit, field) = (pair % BITS.len(), fields[pair / BITS.len()]);
            if let (Some(own), Some(other)) = (BITS[bit].0.fixed_slot(), field.fixed_slot()) {
                bits |= ((own == other) as u16) << bit;
            }
            pair += 1;
        }
        FieldMask(bits)
    }

    /// Whether they share a field.
    #[inline]
    pub fn intersects(self, other: FieldMask) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it has every field of `other`.
    #[inline]
    pub fn contains(self, other: FieldMask) -> bool {
        self.0 & other.0 == other.0
    }

    /// What an explanation calls its fields.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        self.bits().map(|(_, name)| name)
    }

    fn bits(self) -> impl Iterator<Item = (IndexField, &'static str)> {
        BITS.into_iter().enumerate().rev().filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, own)| own)
    }
}

impl BitOr for FieldMask {
    type Output = FieldMask;

    #[inline]
    fn bitor(self, other: FieldMask) -> FieldMask {
        FieldMask(self.0 | other.0)
    }
}

impl BitAnd for FieldMask {
    type Output = FieldMask;

    #[inline]
    fn bitand(self, other: FieldMask) -> FieldMask {
        FieldMask(self.0 & other.0)
    }
}

impl BitOrAssign for FieldMask {
    #[inline]
    fn bitor_assign(&mut self, other: FieldMask) {
        self.0 |= other.0;
    }
}

/// A field mask above a frequency. The frequency is a tiny float: three bits each of exponent and mantissa.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Impact(pub u32);

const FREQUENCY_BITS: u32 = 6;
/// The bits of an `f32` that are dropped.
const DROPPED_BITS: u32 = 20;
const LEAST_FREQUENCY: f32 = 0.125;

impl Zone {
    /// Those with a bit of their own, in the order of the bits, and then the profile's keyword indexes, which show as notes.
    pub(crate) fn all(profile: &'static Profile) -> Vec<Zone> {
        let own =
            BITS.iter().filter_map(|&(field, _)| Some((profile.index_of(field)?, FieldMask::of(&[field]))));
        let added = profile
            .indexes
            .iter()
            .filter(|index| index.adds_keywords())
            .map(|index| (index, FieldMask::NOTE));
        let zone = |(index, mask): (&'static IndexDefinition, FieldMask)| {
            Some(Zone {
                field: index.field?,
                mask,
                index,
                weights: std::array::from_fn(|length| weight_at(index, length as u16)),
            })
        };
        own.chain(added).filter_map(zone).collect()
    }
}

fn weight_at(index: &IndexDefinition, length: u16) -> f32 {
    let [weight, b, usual] =
        [index.weight.unwrap_or(0.0), index.ranking.b, index.ranking.length].map(|number| number as f32);
    weight / (1.0 - b + b * f32::from(length.max(1)) / usual)
}

/// A record's occurrences of one word, while they are added up.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub fields: FieldMask,
    frequency: f32,
}

impl Tally {
    #[inline]
    pub(crate) fn add(&mut self, zone: &Zone, occurrences: u32, length: u16) {
        let weight =
            zone.weights.get(usize::from(length)).copied().unwrap_or_else(|| weight_at(zone.index, length));
        self.fields.0 |= u16::from(occurrences > 0) * zone.mask.0;
        self.frequency += weight * occurrences.min(zone.index.ranking.cap) as f32;
    }

    #[inline]
    pub(crate) fn impact(self) -> Impact {
        let above_least = self.frequency.max(LEAST_FREQUENCY).to_bits() - LEAST_FREQUENCY.to_bits();
        let rounded = (above_least + (1 << (DROPPED_BITS - 1))) >> DROPPED_BITS;
        Impact(u32::from(self.fields.0) << FREQUENCY_BITS | rounded.min((1 << FREQUENCY_BITS) - 1))
    }
}

impl Impact {
    /// That of one occurrence in a field of the usual length.
    pub(crate) fn usual(profile: &Profile, fields: FieldMask) -> Impact {
        let weights = fields.bits().filter_map(|(field, _)| profile.index_of(field)?.weight);
        Tally { fields, frequency: weights.map(|weight| weight as f32).sum() }.impact()
    }

    /// The fields that have the word.
    #[inline]
    pub fn fields(self) -> FieldMask {
        FieldMask((self.0 >> FREQUENCY_BITS) as u16)
    }

    /// The word's occurrences, each weighted by its field and that field's length.
    #[inline]
    pub fn frequency(self) -> f32 {
        f32::from_bits(LEAST_FREQUENCY.to_bits() + ((self.0 & ((1 << FREQUENCY_BITS) - 1)) << DROPPED_BITS))
    }
}

/// The terms of the `Ranked` field. The forms of a stem lie side by side: a term is the stem and the number of the language.
/// If the word is not its stem, there follow how many of the stem's last bytes it lacks, and what it has instead.
pub mod ranked_term {
    use super::Language;

    /// Above the number of any language, and below any letter.
    pub const AFTER_FORMS: u8 = b' ';

    /// Appends the term of a folded word: its stem, its language, and then its own form.
    pub fn push(word: &str, language: Language, term: &mut Vec<u8>) {
        let stem = language.stem(word);
        term.extend_from_slice(stem.as_bytes());
        term.push(language.number());
        if stem != word {
            let shared = stem.bytes().zip(word.bytes()).take_while(|(one, other)| one == other).count();
            term.push((stem.len() - shared) as u8);
            term.extend_from_slice(&word.as_bytes()[shared..]);
        }
    }

    /// The term's stem.
    pub(crate) fn stem(term: &[u8]) -> &[u8] {
        term.split(|&byte| byte < AFTER_FORMS).next().unwrap_or(term)
    }

    /// The number of the language, and the word in two parts.
    pub fn read(term: &[u8], stem_length: usize) -> Option<(u8, [&[u8]; 2])> {
        let (stem, [language, rest @ ..]) = term.split_at_checked(stem_length)? else { return None };
        let (lacking, ending) = rest.split_first().unwrap_or((&0, rest));
        Some((*language, [&stem[..stem.len().checked_sub(usize::from(*lacking))?], ending]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frequency(field: IndexField, occurrences: u32, length: u16) -> f32 {
        let mut tally = Tally::default();
        tally.add(
            Zone::all(Profile::built_in()).iter().find(|zone| zone.field == field).unwrap(),
            occurrences,
            length,
        );
        assert_eq!(tally.impact().fields(), FieldMask::of(&[field]));
        assert!((tally.impact().frequency() / tally.frequency - 1.0).abs() < 0.07);
        tally.impact().frequency()
    }

    #[test]
    fn a_word_counts_by_its_field_its_occurrences_and_the_fields_length() {
        use IndexField::*;
        assert!(
            frequency(MainTitle, 1, 8) > frequency(Subject, 1, 20)
                && frequency(Subject, 1, 20) > frequency(Note, 1, 40)
        );
        assert!(frequency(MainTitle, 1, 2) > frequency(MainTitle, 1, 12));
        assert!(frequency(Summary, 3, 300) > frequency(Summary, 1, 300));
        assert_eq!(frequency(CorporateName, 5, 10), frequency(CorporateName, 1, 10));
    }

    #[test]
    fn a_term_gives_back_its_word() {
        for word in ["libraries", "dying", "tide", "1984", "圖"] {
            let mut term = Vec::new();
            ranked_term::push(word, Language::ENGLISH, &mut term);
            let (_, parts) = ranked_term::read(&term, Language::ENGLISH.stem(word).len()).unwrap();
            assert_eq!(parts.concat(), word.as_bytes());
        }
    }
}
