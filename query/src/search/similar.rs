//! Finds the records that share most of a description's rare words, for the matcher to compare.

use std::cmp::Reverse;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::{Segment, Snapshot};
use carrel_record::bibliographic::edition::{Edition, Scheme};
use carrel_record::bibliographic::work::TitleForm;
use carrel_store::{RecordFile, RecordId};
use tantivy::DocId;

use super::spelling::{self, Misspelling};
use crate::catalogue::in_file;
use crate::exec::{self, Terms};
use crate::tree::{Node, Pattern, Spellings};
use crate::{Catalogue, Result};

/// Each with what a word is worth there.
type Fields = &'static [(IndexField, f32)];

const IN_TITLE: Fields = &[(Title, 0.6), (MainTitle, 0.4)];
const IN_SUBTITLE: Fields = &[(Title, 0.5)];
const IN_PERSON: Fields = &[(PersonalName, 1.0)];
const IN_BODY: Fields = &[(CorporateName, 0.4)];
const IN_IMPRINT: Fields = &[(Publisher, 0.25)];
/// Of each kind, only the rarest words are sought.
const MOST_WORDS: usize = 8;
const MOST_TYPOS: usize = 3;
const GUESSES_FOR_A_TYPO: usize = 3;
/// Records below this share of the best one's weight are not worth a look.
const LEAST_SHARE: f32 = 0.5;
const FOR_THE_YEAR: f32 = 0.2;
const FOR_THE_WHOLE_TITLE: f32 = 0.25;
const MOST_BY_NUMBER: usize = 20;

struct Probe<'a> {
    profile: &'a Edition,
    /// Each with its weight in one field.
    words: Vec<(IndexField, Spellings, f32)>,
    title_hashes: Vec<u64>,
}

impl Catalogue {
    /// All that share a standard number with it, and up to `limit` more.
    pub fn similar(&self, profile: &Edition, file: RecordFile, limit: usize) -> Result<Vec<RecordId>> {
        if !self.may_search(file) {
            return Ok(Vec::new());
        }
        self.with_snapshot(|snapshot| {
            among(snapshot, profile, &self.limited(in_file(file), None), limit, |_| None)
        })
    }
}

pub(super) fn among(
    snapshot: &Snapshot,
    profile: &Edition,
    records: &Node,
    limit: usize,
    within: impl Fn(usize) -> Option<Vec<DocId>>,
) -> Result<Vec<RecordId>> {
    let probe = Probe::of(snapshot, profile)?;
    let (mut ids, mut weighed) = (Vec::new(), Vec::new());
    for (number, segment) in snapshot.segments().iter().enumerate() {
        let mut documents = exec::evaluate(segment, records, within(number).as_deref())?;
        segment.drop_deleted(&mut documents);
        if documents.is_empty() {
            continue;
        }
        for standard in &profile.numbers {
            let field: &[IndexField] = match standard.scheme {
                Scheme::Isbn => &[Isbn],
                Scheme::Issn => &[Issn],
                Scheme::CardNumber => &[CardNumber],
                Scheme::Oclc => &[Oclc],
            };
            let found = exec::evaluate(
                segment,
                &Node::key(field, vec![Pattern::Exact(standard.value.clone())]),
                None,
            )?;
            let found = found.into_iter().filter(|document| documents.binary_search(document).is_ok());
            ids.extend(found.take(MOST_BY_NUMBER).map(|document| segment.id(document)));
        }
        weighed.extend(probe.weigh(segment, &documents, limit)?);
    }
    weighed.sort_by_key(|&(weight, id)| (Reverse(weight.to_bits()), id));
    let least = weighed.first().map_or(0.0, |&(best, _)| best * LEAST_SHARE);
    ids.extend(weighed.into_iter().take(limit).filter(|&(weight, _)| weight >= least).map(|(_, id)| id));
    ids.sort_unstable();
    ids.dedup();
    Ok(ids)
}

impl<'a> Probe<'a> {
    fn of(snapshot: &Snapshot, profile: &'a Edition) -> Result<Probe<'a>> {
        let names = |are_people: bool| {
            profile.names.iter().filter(move |name| name.is_person == are_people).flat_map(|name| &name.entry)
        };
        let kinds: [(Fields, Vec<&String>); 5] = [
            (
                IN_TITLE,
                profile.titles.iter().flat_map(|title| title.main.iter().chain(&title.part)).collect(),
            ),
            (IN_SUBTITLE, profile.titles.iter().flat_map(|title| &title.subtitle).collect()),
            (IN_PERSON, names(true).collect()),
            (IN_BODY, names(false).collect()),
            (IN_IMPRINT, profile.publisher.iter().take(3).collect()),
        ];
        let title_hashes = profile
            .titles
            .iter()
            .map(|title| TitleForm::Main.hash(&[&title.main[..], &title.part].concat().concat()));
        let mut probe = Probe { profile, words: Vec::new(), title_hashes: title_hashes.collect() };
        let mut typos = 0;
        for (fields, mut words) in kinds {
            words.sort_unstable();
            words.dedup();
            let mut counted = Vec::new();
            for word in words {
                let mut spellings = vec![Pattern::Exact(word.clone())];
                let mut count = frequency(snapshot, fields[0].0, &spellings)?;
                if count == 0 && typos < MOST_TYPOS && (fields == IN_TITLE || fields == IN_PERSON) {
                    typos += 1;
                    let guesses = spelling::guesses(snapshot, word, Misspelling::EditDistance(1))?;
                    spellings = guesses.into_iter().take(GUESSES_FOR_A_TYPO).map(Pattern::Exact).collect();
                    count = frequency(snapshot, fields[0].0, &spellings)?;
                }
                counted.extend((count > 0).then_some((count, spellings)));
            }
            counted.sort_by_key(|&(count, _)| count);
            for (count, spellings) in counted.into_iter().take(MOST_WORDS) {
                // Capped, or one word that a copy spells otherwise would outweigh all the rest.
                let idf = (1.0 + snapshot.record_count() as f32 / count as f32).ln().min(7.0);
                probe
                    .words
                    .extend(fields.iter().map(|&(field, worth)| (field, spellings.clone(), worth * idf)));
            }
        }
        Ok(probe)
    }

    /// The best `limit` of the documents.
    fn weigh(&self, segment: &Segment, documents: &[DocId], limit: usize) -> Result<Vec<(f32, RecordId)>> {
        let mut weights = vec![0.0_f32; segment.document_limit() as usize];
        for (field, spellings, weight) in &self.words {
            let found = Terms::matching(segment, &[*field], spellings)?.documents(None)?;
            found.into_iter().for_each(|document| weights[document as usize] += weight);
        }
        // Weights are not negative, so their bits are in their order.
        let best = documents.iter().map(|&document| weights[document as usize].to_bits()).max().unwrap_or(0);
        let least = f32::MIN_POSITIVE.max(f32::from_bits(best) * LEAST_SHARE);
        let heavy = documents.iter().filter(|&&document| weights[document as usize] >= least);
        let mut weighed: Vec<(f32, RecordId)> = heavy
            .map(|&document| {
                (weights[document as usize] * self.bonus(segment, document), segment.id(document))
            })
            .collect();
        weighed.sort_unstable_by_key(|&(weight, id)| (Reverse(weight.to_bits()), id));
        weighed.truncate(limit);
        Ok(weighed)
    }

    /// Picks the wanted one out of many editions, and out of longer titles with the same words.
    fn bonus(&self, segment: &Segment, document: DocId) -> f32 {
        let has_year = self.profile.all_years.contains(&segment.years(document).0);
        let mut has_title = false;
        segment.each_title_hash(document, |hash| has_title |= self.title_hashes.contains(&hash));
        1.0 + FOR_THE_YEAR * f32::from(has_year) + FOR_THE_WHOLE_TITLE * f32::from(has_title)
    }
}

fn frequency(snapshot: &Snapshot, field: IndexField, spellings: &Spellings) -> Result<usize> {
    snapshot
        .segments()
        .iter()
        .map(|segment| Ok(Terms::matching(segment, &[field], spellings)?.records(segment)))
        .sum()
}
