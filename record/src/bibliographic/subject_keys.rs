//! Hashes by which typed words are recognised as a subject heading.

use xxhash_rust::xxh3::xxh3_64;

use crate::Record;
use crate::text::fold::{self, Style, Words};

/// The same for a heading's words in any order, singular or plural: "modern art" is "Art, Modern".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SubjectKey(u64);

impl SubjectKey {
    /// Of folded words.
    pub fn of<'a>(words: impl IntoIterator<Item = &'a str>) -> SubjectKey {
        words.into_iter().fold(SubjectKey::default(), SubjectKey::with)
    }

    /// Takes a folded word.
    pub fn with(self, word: &str) -> SubjectKey {
        if fold::is_stop_word(word) {
            return self;
        }
        let without_ending =
            |word: &'_ str| word.trim_end_matches('s').trim_end_matches(['e', 'i', 'y']).len();
        let length = if word.len() > 3 { without_ending(word).max(3) } else { word.len() };
        self.and(SubjectKey(xxh3_64(&word.as_bytes()[..length])))
    }

    /// Of the same heading where subdivisions or a qualifier follow it.
    pub fn subdivided(self) -> SubjectKey {
        SubjectKey(!self.0)
    }

    /// It can be short: two headings that share a key are confused only in records that have the typed words anyway.
    pub fn push_to(self, text: &mut String) {
        fold::push_hash(self.0, 4, text);
    }

    fn and(self, other: SubjectKey) -> SubjectKey {
        SubjectKey(self.0.wrapping_add(other.0))
    }
}

/// Reads records' subjects. A few subfields make up most of them, so it remembers their keys.
pub struct SubjectKeys {
    words: Words,
    /// By the hash of a subfield: that hash, and the keys of its name and of its qualifier.
    known: Vec<(u64, [SubjectKey; 2])>,
}

impl Default for SubjectKeys {
    fn default() -> SubjectKeys {
        SubjectKeys { words: Words::default(), known: vec![Default::default(); 1 << 13] }
    }
}

impl SubjectKeys {
    /// Gives the key of each whole subject, and of its main heading with and without its qualifier.
    pub fn each(&mut self, record: &Record, mut take: impl FnMut(SubjectKey)) {
        for field in record.fields().filter(|field| matches!(field.meaning(), Some(600..=653 | 690..=699))) {
            let (mut key, mut unqualified, mut main) = (SubjectKey::default(), None, None);
            for subfield in field
                .subfields()
                .filter(|subfield| matches!(subfield.code, 'a'..='d' | 'p' | 't' | 'v' | 'x'..='z'))
            {
                if subfield.code == 'a' && key != SubjectKey::default() {
                    // A 653 may hold several terms.
                    take(std::mem::take(&mut key));
                }
                main = main.or((subfield.code >= 'v').then_some(key));
                let [name, qualifier] = self.of_subfield(subfield.text);
                // The numeral of "Henry VIII" is a subfield of its own.
                let is_numeral = subfield.code == 'b' && field.meaning() == Some(600);
                unqualified = if is_numeral { Some(key.and(name)) } else { unqualified.or(Some(name)) };
                key = key.and(name).and(qualifier);
            }
            take(key);
            let parts = [unqualified.filter(|&own| Some(own) != main), main].into_iter().flatten();
            parts.filter(|&part| part != key).for_each(|part| take(part.subdivided()));
        }
    }

    fn of_subfield(&mut self, text: &str) -> [SubjectKey; 2] {
        let hash = xxh3_64(text.as_bytes());
        let place = hash as usize % self.known.len();
        if self.known[place].0 != hash {
            let (name, qualifier) = text.split_once('(').unwrap_or((text, ""));
            let keys = [name, qualifier].map(|text| {
                self.words.fill(text, Style::default());
                SubjectKey::of(self.words.iter().filter(|word| word.form.is_main()).map(|word| word.text))
            });
            self.known[place] = (hash, keys);
        }
        self.known[place].1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn a_subject_is_known_by_its_main_heading_and_as_a_whole() {
        let mut keys = Vec::new();
        let record = book("=650  \\0$aArt, Modern$zItaly$vExhibitions.\n=650  \\0$aVolcanoes (Geology)$0x");
        SubjectKeys::default().each(&record, |key| keys.push(key));
        let [whole, main, qualified, bare] =
            ["exhibition of modern art in italy", "modern art", "volcano geology", "volcano"]
                .map(|text| SubjectKey::of(text.split(' ')));
        assert_eq!(keys, [whole, main.subdivided(), qualified, bare.subdivided()]);
    }
}
