//! The library's records whose descriptions are most like one that has no subjects yet, by the cosine of TF-IDF vectors.

use std::collections::BTreeMap;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::{Segment, Snapshot};
use carrel_record::Record;
use carrel_record::text::fold;
use carrel_store::{RecordId, StoredRecord, supervision};
use rustc_hash::FxHashMap;

use super::rank::{added, least_of_best};
use super::reading::is_stop_word;
use super::{Scored, documents, public};
use crate::exec::{self, Terms};
use crate::tree::Pattern;
use crate::{Catalogue, Result};

/// What a description's words are taken from: tags, subfields, the index that has them, and their weight.
const SOURCES: [(&[u16], &str, IndexField, f32); 7] = [
    (&[245], "abnp", Title, 1.0),
    (&[130, 240, 246], "abnp", Title, 0.7),
    (&[440, 490, 830], "ap", Title, 0.4),
    (&[505, 520], "abt", Title, 0.4),
    (&[110, 111, 710, 711], "ab", CorporateName, 0.5),
    (&[100, 700], "a", PersonalName, 0.4),
    (&[260, 264], "b", Publisher, 0.2),
];
/// Of a word in a neighbour's subject headings, beside one in its title.
const IN_SUBJECT: f32 = 0.5;
const MOST_WORDS: usize = 40;
/// The rarest words give the candidates, as far as their postings add up to this.
const MOST_POSTINGS: usize = 60_000;
/// So many are read and compared in full.
const MOST_CANDIDATES: usize = 150;

/// A record, and how like the sought one it is.
pub struct Neighbour {
    /// With all its fields.
    pub stored: StoredRecord,
    /// From 0 to 1.
    pub similarity: f32,
}

/// By the place of its index in [`FIELDS`], and the folded word.
type Vector = BTreeMap<(usize, String), f32>;

const FIELDS: [IndexField; 4] = [Title, CorporateName, PersonalName, Publisher];

struct Frequencies<'a> {
    snapshot: &'a Snapshot,
    known: FxHashMap<(usize, String), usize>,
}

impl Catalogue {
    /// The likest first. The record's own subjects and class numbers play no part, and `copy` is not among them.
    pub fn neighbours(&self, record: &Record, limit: usize) -> Result<Vec<Neighbour>> {
        self.with_snapshot(|snapshot| {
            let mut frequencies = Frequencies { snapshot, known: FxHashMap::default() };
            let sought = frequencies.weighed(words_of(&record.as_marc21(), false))?;
            let (ids, mut neighbours) = (candidates(&mut frequencies, &sought)?, Vec::new());
            for stored in self.store().records(&ids) {
                let stored = stored?;
                let other = frequencies.weighed(words_of(&stored.record.as_marc21(), true))?;
                let similarity =
                    sought.iter().map(|(word, weight)| weight * other.get(word).unwrap_or(&0.0)).sum();
                neighbours.push(Neighbour { stored, similarity });
            }
            neighbours.sort_by(|one, other| {
                other.similarity.total_cmp(&one.similarity).then(one.stored.id.cmp(&other.stored.id))
            });
            neighbours.truncate(limit);
            Ok(neighbours)
        })
    }
}

fn words_of(record: &Record, takes_subjects: bool) -> Vector {
    let mut words = Vector::new();
    for field in record.fields() {
        let Some(tag) = field.meaning() else { continue };
        let source = SOURCES
            .iter()
            .find(|(tags, ..)| tags.contains(&tag))
            .map(|&(_, codes, index, weight)| (codes, index, weight));
        let subject = (takes_subjects && (600..=699).contains(&tag)).then_some(("abxz", Title, IN_SUBJECT));
        let Some((codes, index, weight)) = source.or(subject) else { continue };
        let index = FIELDS.iter().position(|&own| own == index).unwrap_or(0);
        let text = fold::key(&field.joined(codes));
        for word in text.split(' ').filter(|word| word.len() > 1 && !is_stop_word(word)) {
            // A year or a number says little of what a book is about.
            let weight =
                if word.starts_with(|sign: char| sign.is_ascii_digit()) { weight * 0.3 } else { weight };
            let known = words.entry((index, word.to_owned())).or_default();
            *known = known.max(weight);
        }
    }
    words
}

fn terms<'a>(segment: &'a Segment, (index, word): &(usize, String)) -> Result<Terms<'a>> {
    let fields: &[IndexField] =
        if *index == 0 { &[Title, Subject] } else { std::slice::from_ref(&FIELDS[*index]) };
    Terms::matching(segment, fields, &vec![Pattern::Exact(word.clone())])
}

impl Frequencies<'_> {
    fn of(&mut self, word: &(usize, String)) -> Result<usize> {
        if let Some(&known) = self.known.get(word) {
            return Ok(known);
        }
        let counts =
            self.snapshot.segments().iter().map(|segment| Ok(terms(segment, word)?.records(segment)));
        let count = counts.sum::<Result<usize>>()?;
        self.known.insert(word.clone(), count);
        Ok(count)
    }

    /// With length 1.
    fn weighed(&mut self, mut words: Vector) -> Result<Vector> {
        let records = self.snapshot.record_count() as f32;
        for (word, weight) in &mut words {
            *weight *= (1.0 + records / (self.of(word)? as f32 + 3.0)).ln();
        }
        let length = words.values().map(|weight| weight * weight).sum::<f32>().sqrt().max(f32::MIN_POSITIVE);
        words.values_mut().for_each(|weight| *weight /= length);
        Ok(words)
    }
}

fn candidates(frequencies: &mut Frequencies<'_>, sought: &Vector) -> Result<Vec<RecordId>> {
    let mut words = Vec::new();
    for (word, &weight) in sought {
        words.push((word, weight * weight, frequencies.of(word)?));
    }
    words.retain(|&(.., count)| count > 0);
    words.sort_by(|one, other| other.1.total_cmp(&one.1));
    words.truncate(MOST_WORDS);
    words.sort_by_key(|&(.., count)| count);
    let (segments, mut sums) = (frequencies.snapshot.segments(), Vec::new());
    for segment in segments {
        let (mut own, mut postings) = (Scored::new(), 0);
        for &(word, weight, count) in &words {
            supervision::check()?;
            let within = (postings > 0 && postings + count > MOST_POSTINGS).then(|| documents(&own));
            postings += count;
            own = added(
                &own,
                terms(segment, word)?
                    .documents(within.as_deref())?
                    .into_iter()
                    .map(|document| (document, weight)),
            );
        }
        exec::retain_among(&public(segment, documents(&own)), &mut own);
        sums.push(own);
    }
    let (least, mut best) = (least_of_best(&sums, MOST_CANDIDATES), Vec::new());
    for (segment, own) in segments.iter().zip(sums) {
        best.extend(
            own.into_iter()
                .filter(|&(_, sum)| sum >= least)
                .map(|(document, sum)| (sum, segment.id(document))),
        );
    }
    best.sort_by(|one, other| other.0.total_cmp(&one.0).then(other.1.cmp(&one.1)));
    Ok(best.into_iter().take(MOST_CANDIDATES).map(|(_, id)| id).collect())
}
