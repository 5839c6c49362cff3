//! Holds a record's headings against the authority records, and writes the established forms.

use std::collections::{BTreeSet, HashMap};

use super::global::relink;
use super::punctuation::{bare, ended};
use super::{Draft, Subfields};
use crate::text::display::{clean, printable};
use crate::text::fold;
use crate::{Field, Record, Tag};

/// A shorter heading is too often one letter from another.
const SHORTEST_NEAR_MISS: usize = 9;
/// One slip leaves so many letters at the start or at the end of a heading as they are.
const LETTERS_OF_AN_END: usize = 4;

/// Why a heading seems to stand for an established one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    /// The authority record has it as a see reference.
    Variant,
    /// It differs only in case, accents or punctuation.
    Spelling,
    /// It lacks the dates or the fuller form that the one established name has.
    Incomplete,
    /// It differs by one letter.
    NearMiss,
}

/// A heading of a bibliographic record, with the established form that it seems to stand for.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Correction {
    /// How sure it is. The surest comes first.
    pub reason: Reason,
    /// As the record has it.
    pub heading: String,
    /// As the authority record has it.
    pub established: String,
}

/// The last two digits of a tag, which say what kind of heading it is, and the folded heading.
type Key = (u16, String);

struct Established {
    kind: u16,
    first_indicator: char,
    /// The second indicator of subject headings from its thesaurus, where that has one.
    thesaurus: Option<char>,
    subfields: Vec<(char, String)>,
    key: String,
}

/// All the headings of the authority records.
#[derive(Default)]
pub struct Authorities {
    all: Vec<Established>,
    /// These three lead to places in `all`.
    by_key: HashMap<Key, Vec<usize>>,
    by_variant: HashMap<Key, Vec<usize>>,
    by_bare_name: HashMap<Key, Vec<usize>>,
    /// By length, and the first or last letters.
    by_end: HashMap<(usize, String), Vec<usize>>,
}

fn is_in_heading(code: char, kind: u16) -> bool {
    code.is_ascii_lowercase() && !"iwu".contains(code) && code != if kind == 11 { 'j' } else { 'e' }
}

fn heading_of(field: Field<'_>, kind: u16) -> Vec<(char, String)> {
    Subfields::of(field).all.into_iter().filter(|(code, _)| is_in_heading(*code, kind)).collect()
}

/// Subdivisions are kept apart, so that "Art -- History" is not "Art history".
fn key_of(subfields: &[(char, String)]) -> String {
    let part = |(code, text): &(char, String)| {
        format!("{}{}", if *code >= 'v' { "|" } else { " " }, fold::key(text))
    };
    subfields.iter().map(part).collect::<String>().trim().to_owned()
}

fn text_of(subfields: &[(char, String)]) -> String {
    let part =
        |(code, text): &(char, String)| format!("{}{}", if *code >= 'v' { " -- " } else { " " }, text.trim());
    printable(&clean(&subfields.iter().map(part).collect::<String>()))
}

fn ends_of(key: &str) -> [String; 2] {
    [key.chars().take(LETTERS_OF_AN_END).collect(), key.chars().rev().take(LETTERS_OF_AN_END).collect()]
}

impl Reason {
    /// Whether the authority record itself says so, and no person need judge.
    pub fn is_sure(self) -> bool {
        self == Reason::Variant
    }

    /// As people read it.
    pub fn label(self) -> &'static str {
        ["a variant", "spelt otherwise", "lacks dates or fuller form", "one letter off"][self as usize]
    }
}

impl Authorities {
    /// Takes in an authority record in MARC 21.
    pub fn add(&mut self, record: &Record) {
        let in_block = |block: u16| {
            record.fields().filter_map(move |field| {
                Some((field, field.tag.number().filter(|tag| tag / 100 == block)? % 100))
            })
        };
        // 008/09 tells an established heading from a reference or a subdivision.
        let is_established =
            !record.is_unimarc() && !matches!(record.fixed_data(9..10), Some("b" | "c" | "d" | "e" | "g"));
        let Some((field, kind)) = in_block(1).next().filter(|&(_, kind)| is_established && kind <= 55) else {
            return;
        };
        let (subfields, place) = (heading_of(field, kind), self.all.len());
        let key = key_of(&subfields);
        let same = self.by_key.entry((kind, key.clone())).or_default();
        same.push(place);
        for (variant, kind) in in_block(4) {
            self.by_variant.entry((kind, key_of(&heading_of(variant, kind)))).or_default().push(place);
        }
        if kind == 0 && subfields.len() > 1 && subfields.iter().all(|(code, _)| "adq".contains(*code)) {
            self.by_bare_name.entry((kind, key_of(&subfields[..1]))).or_default().push(place);
        }
        for end in ends_of(&key) {
            self.by_end.entry((key.chars().count(), end)).or_default().push(place);
        }
        let thesaurus = ["a", "b", "c", "d", "k", "v"]
            .iter()
            .zip("012356".chars())
            .find(|(code, _)| record.fixed_data(11..12) == Some(code));
        let thesaurus = thesaurus.map(|(_, indicator)| indicator);
        self.all.push(Established {
            kind,
            first_indicator: field.indicators()[0],
            thesaurus,
            subfields,
            key,
        });
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// The established form of the heading's longest start that has one, with how many subfields that start has.
    fn look_up(&self, field: Field<'_>) -> Option<(Correction, &Established, usize)> {
        let tag =
            field.tag.number().filter(|tag| matches!(tag, 100..=111 | 600..=655 | 700..=711 | 800..=811))?;
        let (kind, is_subject) = (tag % 100, tag / 100 == 6);
        let subfields = heading_of(field, kind);
        // A heading of one thesaurus is not corrected by another's.
        let fits = |own: &&Established| match field.indicators()[1] {
            _ if !is_subject => own.kind <= 11 && own.subfields.iter().all(|(code, _)| *code < 'v'),
            '4' | ' ' => true,
            indicator => own.thesaurus.map_or(indicator == '0' && own.kind <= 11, |own| own == indicator),
        };
        let listed = |table: &HashMap<Key, Vec<usize>>, key: &Key| -> Vec<&Established> {
            table.get(key).into_iter().flatten().map(|&place| &self.all[place]).filter(fits).collect()
        };
        let mut starts = (1..=subfields.len())
            .rev()
            .filter(|&end| subfields.get(end).is_none_or(|(code, _)| *code == 't' || *code >= 'v'))
            .peekable();
        while let Some(end) = starts.next() {
            let (key, heading) = ((kind, key_of(&subfields[..end])), text_of(&subfields[..end]));
            let same = listed(&self.by_key, &key);
            if same
                .iter()
                .any(|own| text_of(&own.subfields).trim_end_matches('.') == heading.trim_end_matches('.'))
            {
                return None;
            }
            let mut found = vec![(Reason::Spelling, same), (Reason::Variant, listed(&self.by_variant, &key))];
            if starts.peek().is_none() {
                found.push((Reason::Incomplete, listed(&self.by_bare_name, &key)));
                found.push((Reason::NearMiss, self.near(&key).filter(fits).collect()));
            }
            if let Some((reason, all)) = found.into_iter().find(|(_, all)| !all.is_empty()) {
                // One that could stand for several is for a person to settle.
                let only = Some(all[0]).filter(|first| all.iter().all(|own| own.key == first.key))?;
                return Some((
                    Correction { reason, heading, established: text_of(&only.subfields) },
                    only,
                    end,
                ));
            }
        }
        None
    }

    fn near<'a>(&'a self, (kind, key): &Key) -> impl Iterator<Item = &'a Established> {
        let length = key.chars().count();
        let lengths = (length.saturating_sub(1)..=length + 1).filter(move |_| length >= SHORTEST_NEAR_MISS);
        let buckets = lengths.flat_map(|length| ends_of(key).map(|end| (length, end)));
        let digits = |key: &str| key.chars().filter(char::is_ascii_digit).collect::<String>();
        buckets.filter_map(|bucket| self.by_end.get(&bucket)).flatten().map(|&place| &self.all[place]).filter(
            move |own| {
                own.kind == *kind
                    && strsim::osa_distance(&own.key, key) == 1
                    && digits(&own.key) == digits(key)
            },
        )
    }

    /// Those of the record's headings that are not in their established form.
    pub fn corrections_for(&self, record: &Record) -> BTreeSet<Correction> {
        let fields = record.fields().filter(|_| !record.is_unimarc());
        fields.filter_map(|field| self.look_up(field)).map(|(correction, ..)| correction).collect()
    }

    /// The record with the chosen corrections made, if it needs any. Subdivisions, titles and roles stay.
    pub fn corrected(&self, record: &Record, is_chosen: impl Fn(&Correction) -> bool) -> Option<Record> {
        let (mut draft, mut is_changed) = (Draft::of(record), false);
        for (place, field) in record.fields().enumerate().filter(|_| !record.is_unimarc()) {
            let Some((_, established, length)) =
                self.look_up(field).filter(|(correction, ..)| is_chosen(correction))
            else {
                continue;
            };
            let tag = Tag::new(format!("{}{:02}", &field.tag.as_str()[..1], established.kind).as_bytes())?;
            let data = rewritten(field, established, length);
            if draft.place_of(Field { tag, data: &data }).is_some() {
                draft.put(place, None);
            } else {
                relink(record, &mut draft, field, tag);
                draft.fields[place] = (tag, data);
            }
            is_changed = true;
        }
        draft.sweep();
        is_changed.then(|| draft.finish())
    }
}

fn rewritten(field: Field<'_>, established: &Established, length: usize) -> String {
    let (mut subfields, kind) = (Subfields::of(field), field.tag.number().unwrap_or(0) % 100);
    // $0 and $1 identify the heading as it was.
    subfields.all.retain(|(code, _)| !"01".contains(*code));
    let places: Vec<usize> = (0..subfields.all.len())
        .filter(|&place| is_in_heading(subfields.all[place].0, kind))
        .take(length)
        .collect();
    let had_stop =
        places.last().is_some_and(|&last| subfields.all[last].1.trim_end().ends_with(['.', ')', '-']));
    places.iter().rev().for_each(|&place| drop(subfields.all.remove(place)));
    let (start, mut new) = (places.first().copied().unwrap_or(0), established.subfields.clone());
    let after = match subfields.all.get(start).map(|(code, _)| *code) {
        Some('e' | 'j') if new.last().is_some_and(|(_, text)| text.ends_with('-')) => "",
        Some('e' | 'j') => ",",
        Some('t') => ".",
        Some('v'..='z') => "",
        _ if had_stop => ".",
        _ => "",
    };
    new.last_mut().into_iter().for_each(|(_, text)| *text = ended(bare(text), after));
    subfields.all.splice(start..start, new);
    if established.kind != kind || kind <= 11 {
        subfields.indicators[0] = if established.kind == 30 { '0' } else { established.first_indicator };
    }
    subfields.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn variants_and_near_misses_get_the_established_form_and_keep_the_rest() {
        let mut authorities = Authorities::default();
        for fields in [
            r"=150  \\$aOlder people|=450  \\$aAged|=450  \\$aSeniors",
            r"=150  \\$aHigh school seniors|=450  \\$aSeniors",
            r"=100  1\$aWren, Zoë,$d1901-1980|=400  0\$aA Lady",
        ] {
            authorities.add(&book(&format!("=008  000000nn\\aca\n{}", fields.replace('|', "\n"))));
        }
        for (before, reason, after) in [
            (r"=650  \0$aAged$xCare.$0x", Some(Reason::Variant), r"=650  \0$aOlder people$xCare."),
            (r"=650  \0$aOlder poeple.", Some(Reason::NearMiss), r"=650  \0$aOlder people."),
            (
                r"=100  0\$aA Lady,$eauthor.",
                Some(Reason::Variant),
                r"=100  1\$aWren, Zoë,$d1901-1980,$eauthor.",
            ),
            (
                r"=700  1\$aWren, Zoe.$tTides.",
                Some(Reason::Incomplete),
                r"=700  1\$aWren, Zoë,$d1901-1980.$tTides.",
            ),
            (
                r"=600  10$aWren, Zoe,$d1901-1980.",
                Some(Reason::Spelling),
                r"=600  10$aWren, Zoë,$d1901-1980.",
            ),
            ("=650  \\0$aOlder people.\n=650  \\0$aAged.", Some(Reason::Variant), r"=650  \0$aOlder people."),
            (r"=650  \2$aAged.", None, ""),
            (r"=650  \0$aSeniors.", None, ""),
            (r"=700  1\$aWren, Zoë,$d1901-1981.", None, ""),
        ] {
            let record = book(before);
            assert_eq!(
                authorities.corrections_for(&record).first().map(|own| own.reason),
                reason,
                "{before}"
            );
            assert_eq!(authorities.corrected(&record, |_| true), reason.map(|_| book(after)), "{before}");
        }
    }
}
