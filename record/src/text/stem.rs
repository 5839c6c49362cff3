//! Snowball stems of folded words, in the language of the text that they stand in.

use std::borrow::Cow;

use frostem::{Algorithm, Stemmer};

use crate::Record;

/// A language that has a stemmer, or none. Its number is part of the index's terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Language(u8);

struct Stemming {
    marc_codes: &'static str,
    algorithm: Algorithm,
    /// Folding takes off accents that the stemmer looks for. These endings get theirs back.
    endings: &'static [(&'static str, &'static str)],
}

#[rustfmt::skip]
const LANGUAGES: [Stemming; 13] = {
    const fn language(marc_codes: &'static str, algorithm: Algorithm, endings: &'static [(&'static str, &'static str)]) -> Stemming {
        Stemming { marc_codes, algorithm, endings }
    }
    [
        language("eng", Algorithm::English, &[]),
        language("fre", Algorithm::French, &[("ite", "ité"), ("ites", "ités"), ("ee", "ée"), ("ees", "ées"), ("iere", "ière"), ("ieres", "ières")]),
        language("ger", Algorithm::German, &[]),
        language("spa", Algorithm::Spanish, &[("cion", "ción"), ("logia", "logía"), ("logias", "logías")]),
        language("ita", Algorithm::Italian, &[("ita", "ità")]),
        language("por", Algorithm::Portuguese, &[("cao", "ção"), ("coes", "ção"), ("oes", "ão"), ("ao", "ão"), ("encia", "ência"), ("encias", "ências")]),
        language("dut", Algorithm::Dutch, &[]),
        language("swe", Algorithm::Swedish, &[]),
        language("dan", Algorithm::Danish, &[]),
        language("nor nob nno", Algorithm::Norwegian, &[]),
        language("fin", Algorithm::Finnish, &[]),
        language("pol", Algorithm::Polish, &[("ow", "ów")]),
        language("rus", Algorithm::Russian, &[("ыи", "ый"), ("ои", "ой"), ("еи", "ей"), ("кии", "кий")]),
    ]
};

/// Shorter words are mostly abbreviations, and longer ones are no words.
const STEMMED_LENGTHS: std::ops::RangeInclusive<usize> = 3..=60;

impl Language {
    /// Its words are their own stems.
    pub const NONE: Language = Language(0);
    /// Also for text whose language has no stemmer.
    pub const ENGLISH: Language = Language(1);

    /// Each language that has a stemmer.
    pub fn all() -> impl Iterator<Item = Language> {
        (0..=LANGUAGES.len() as u8).map(Language)
    }

    /// Its byte in an index term.
    pub fn number(self) -> u8 {
        self.0
    }

    fn of_code(code: &str) -> Language {
        let has_code = |language: &Stemming| language.marc_codes.split(' ').any(|own| own == code);
        LANGUAGES.iter().position(has_code).map_or(Language::NONE, |place| Language(place as u8 + 1))
    }

    /// That of the record's titles, and that in which it was catalogued. `codes` are the item's languages.
    pub fn of_record(record: &Record, codes: &[String]) -> [Language; 2] {
        let known = codes.first().filter(|code| !["und", "mul", "zxx"].contains(&code.as_str()));
        let of_item = known.map(|code| Language::of_code(code));
        let has_english_subjects =
            || record.fields_tagged("650").any(|field| matches!(field.indicators()[1], '0'..='2'));
        let of_cataloguing = match record.values("040", "b").next() {
            Some(code) => Language::of_code(code.trim()),
            None => of_item
                .filter(|&own| own != Language::NONE && !has_english_subjects())
                .unwrap_or(Language::ENGLISH),
        };
        [of_item.unwrap_or(of_cataloguing), of_cataloguing]
    }

    /// Itself, or none for a number or a word of another script.
    pub fn for_word(self, word: &str) -> Language {
        let Some(stemming) = self.stemming() else { return Language::NONE };
        let is_own_script = match stemming.algorithm {
            Algorithm::Russian => word.chars().all(|letter| ('а'..='я').contains(&letter)),
            _ => word.bytes().all(|letter| letter.is_ascii_lowercase()),
        };
        if is_own_script && STEMMED_LENGTHS.contains(&word.len()) { self } else { Language::NONE }
    }

    /// The word must be folded.
    pub fn stem(self, word: &str) -> Cow<'_, str> {
        let Some(Stemming { algorithm, endings, .. }) = self.for_word(word).stemming() else {
            return word.into();
        };
        let stemmer = Stemmer::new(*algorithm);
        let accented = endings
            .iter()
            .find_map(|(folded, ending)| Some(format!("{}{ending}", word.strip_suffix(folded)?)));
        accented
            .map_or_else(|| stemmer.stem(word), |word| crate::text::fold::key(&stemmer.stem(&word)).into())
    }

    fn stemming(self) -> Option<&'static Stemming> {
        LANGUAGES.get(usize::from(self.0).checked_sub(1)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;
    use crate::text::fold;

    fn stem(code: &str, word: &str) -> String {
        Language::of_code(code).stem(&fold::key(word)).into_owned()
    }

    #[test]
    fn the_forms_of_a_word_meet_although_they_are_folded() {
        for (code, one, other) in [
            ("eng", "migrating", "migration"),
            ("eng", "libraries", "library"),
            ("fre", "châteaux", "château"),
            ("fre", "universités", "université"),
            ("fre", "journaux", "journal"),
            ("ger", "Häuser", "Haus"),
            ("spa", "revolución", "revoluciones"),
            ("spa", "canción", "canciones"),
            ("ita", "giardini", "giardino"),
            ("por", "revolução", "revoluções"),
            ("por", "canção", "canções"),
            ("dut", "boeken", "boek"),
            ("swe", "skogar", "skogen"),
            ("rus", "русский", "русская"),
            ("rus", "история", "истории"),
        ] {
            assert_eq!(stem(code, one), stem(code, other), "{one}");
        }
        assert_ne!(stem("eng", "Oman"), stem("eng", "omen"));
        assert_eq!(stem("ara", "kutubs"), "kutubs");
    }

    #[test]
    fn a_french_book_may_be_catalogued_in_english() {
        let (french, codes) = (Language::of_code("fre"), ["fre".to_owned()]);
        assert_eq!(Language::of_record(&book("=650  \\0$aTides"), &codes), [french, Language::ENGLISH]);
        assert_eq!(Language::of_record(&book("=650  \\4$aMarées"), &codes), [french; 2]);
        assert_eq!(Language::of_record(&book("=040  \\\\$bfre"), &[]), [french; 2]);
        assert_eq!(Language::of_record(&book("=245  00$aTides"), &[]), [Language::ENGLISH; 2]);
    }
}
