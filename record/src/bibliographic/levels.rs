//! The five subject levels, and a library's own vocabulary for them.

use std::collections::{BTreeSet, HashMap};

use crate::bibliographic::privacy;
use crate::text::fold;
use crate::{Field, Record};

/// One term of a library's vocabulary.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Term {
    /// 1 to 5.
    pub level: u8,
    /// May be empty, as may `broader`.
    pub code: String,
    /// The preferred form.
    pub keyword: String,
    /// The keyword, code or a synonym of a term of the same level.
    pub broader: String,
    /// Other forms that lead to it.
    pub synonyms: Vec<String>,
}

/// A library's own subject terms.
#[derive(Default)]
pub struct Vocabulary {
    terms: Vec<Term>,
    /// From a folded keyword or synonym, and from a folded code, to places in `terms`.
    by_name: HashMap<String, Vec<usize>>,
    by_code: HashMap<String, Vec<usize>>,
}

/// What the vocabulary and the level fields say that a record is about.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Subjects {
    /// Each with its level.
    pub keywords: BTreeSet<(u8, String)>,
    /// The [`search_key`] of every name and code of those terms, and of all broader ones.
    pub search_keys: BTreeSet<String>,
}

/// The level of a field such as `690 _7 $a Karnataka $2 level1`.
pub(crate) fn level_of(field: Field<'_>) -> Option<u8> {
    let level = (field.tag == "690").then(|| field.value('2'))??.strip_prefix("level")?.parse().ok()?;
    (1..=5).contains(&level).then_some(level)
}

/// The index term under which a level's keyword or code is found.
pub fn search_key(level: u8, name_or_code: &str) -> String {
    format!("{level}:{}", folded(name_or_code))
}

/// A spreadsheet drops the leading zeros of a code.
fn folded(name_or_code: &str) -> String {
    let key = fold::key(name_or_code);
    key.parse::<u64>().map_or(key, |number| number.to_string())
}

impl Vocabulary {
    /// Holds these terms.
    pub fn new(terms: impl IntoIterator<Item = Term>) -> Vocabulary {
        let mut vocabulary = Vocabulary::default();
        terms.into_iter().for_each(|term| vocabulary.push(term));
        vocabulary
    }

    /// Adds one term.
    pub fn push(&mut self, term: Term) {
        let place = self.terms.len();
        let names = std::iter::once(&term.keyword).chain(&term.synonyms);
        names.for_each(|name| self.by_name.entry(folded(name)).or_default().push(place));
        self.by_code.entry(folded(&term.code)).or_default().push(place);
        self.terms.push(term);
    }

    /// In the order in which they were added.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The term of a level with this keyword, code or synonym, preferred in that order.
    pub fn find(&self, level: u8, name_or_code: &str) -> Option<&Term> {
        let key = folded(name_or_code);
        let named = || self.listed(&self.by_name, &key).filter(|term| term.level == level);
        let by_keyword = named().find(|term| folded(&term.keyword) == key);
        by_keyword
            .or_else(|| self.listed(&self.by_code, &key).find(|term| term.level == level))
            .or_else(|| named().next())
    }

    /// The terms above this one, nearest first. In a circle it stops after one round or more.
    pub fn broader<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = &'a Term> {
        std::iter::successors(Some(term), |term| self.find(term.level, &term.broader))
            .skip(1)
            .take(self.terms.len())
    }

    /// The terms directly below this one.
    pub fn narrower<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = &'a Term> {
        let is_below = move |other: &&Term| {
            other.level == term.level && self.find(other.level, &other.broader) == Some(term)
        };
        self.terms.iter().filter(is_below)
    }

    fn listed<'a>(
        &'a self,
        table: &'a HashMap<String, Vec<usize>>,
        key: &str,
    ) -> impl Iterator<Item = &'a Term> + use<'a> {
        table.get(key).filter(|_| !key.is_empty()).into_iter().flatten().map(|&place| &self.terms[place])
    }

    /// The terms of it that the record has.
    pub fn subjects_of(&self, record: &Record) -> Subjects {
        let mut subjects = Subjects::default();
        for field in record.fields() {
            match (level_of(field), field.meaning()) {
                (Some(level), _) => field.values("a").for_each(|text| match self.find(level, text) {
                    Some(term) => self.add(term, &mut subjects),
                    None => _ = subjects.keywords.insert((level, text.to_owned())),
                }),
                _ if self.terms.is_empty() => {}
                (None, Some(590)) if privacy::is_marked_private(record, field) == Some(true) => {}
                (None, Some(tag @ (590 | 600..=699 | 900..=999))) => {
                    self.add_named_in(field, tag, &mut subjects)
                }
                _ => {}
            }
        }
        subjects
    }

    fn add_named_in(&self, field: Field<'_>, tag: u16, subjects: &mut Subjects) {
        let is_local_subject = tag == 653 || (690..700).contains(&tag);
        let texts = field
            .subfields()
            // In a local field, $x is a nonpublic note.
            .filter(|subfield| subfield.code.is_ascii_lowercase() && (subfield.code != 'x' || tag < 900))
            .map(|subfield| subfield.text);
        for key in texts.flat_map(|text| text.split(';')).flat_map(|text| text.split("--")).map(folded) {
            self.listed(&self.by_name, &key).for_each(|term| self.add(term, subjects));
            // Other local fields are full of numbers, and one number may be a code on several levels.
            let takes_codes = is_local_subject || (tag / 100 != 6 && key.parse::<u64>().is_err());
            if let [term] = self.listed(&self.by_code, &key).filter(|_| takes_codes).collect::<Vec<_>>()[..] {
                self.add(term, subjects);
            }
        }
    }

    fn add(&self, term: &Term, subjects: &mut Subjects) {
        if !subjects.keywords.insert((term.level, term.keyword.clone())) {
            return;
        }
        for term in std::iter::once(term).chain(self.broader(term)) {
            let names =
                [&term.keyword, &term.code].into_iter().chain(&term.synonyms).filter(|name| !name.is_empty());
            subjects.search_keys.extend(names.map(|name| search_key(term.level, name)));
        }
    }
}
