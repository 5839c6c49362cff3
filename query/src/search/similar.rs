//! Finds the records that share most of a description's rare words, for the matcher to compare.

use std::cmp::Reverse;

use carrel_indexer::IndexField::{self, *};
use carrel_indexer::{Segment, Snapshot};
use carrel_record::bibliographic::edition::{Edition, Scheme};
use carrel_record::bibliographic::work::TitleForm;
use carrel_store::{RecordFile, RecordId};
use tantivy::DocId;

use super::rank::{added, least_of_best};
use super::spelling::{self, Misspelling};
use super::{Scored, documents};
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
/// The rarest words give the candidates, as far as their postings add up to this. So the work hardly grows with the catalogue.
const MOST_CANDIDATES: usize = 3_000;
/// Each further word is looked up for the better half of the candidates, or for this many.
const FEWEST_CANDIDATES: usize = 200;
/// A word of the main title counts twice. One or two rare words may be just those that a copy lacks.
const FEWEST_RARE_WORDS: usize = 5;

struct Probe<'a> {
    profile: &'a Edition,
    /// The rarest first.
    words: Vec<Word>,
    title_hashes: Vec<u64>,
}

/// A word in one field.
struct Word {
    field: IndexField,
    spellings: Spellings,
    weight: f32,
    /// How many records have it in its first field.
    count: usize,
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
    let admit = |number: usize, mut documents: Vec<DocId>| {
        let segment = &snapshot.segments()[number];
        segment.drop_deleted(&mut documents);
        let documents =
            within(number).map(|within| exec::intersection(&within, &documents)).unwrap_or(documents);
        exec::evaluate(segment, records, Some(&documents))
    };
    let mut ids = Vec::new();
    for (number, segment) in snapshot.segments().iter().enumerate() {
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
            if !found.is_empty() {
                ids.extend(
                    admit(number, found)?
                        .into_iter()
                        .take(MOST_BY_NUMBER)
                        .map(|document| segment.id(document)),
                );
            }
        }
    }
    let mut weighed = probe.weigh(snapshot.segments(), admit)?;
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
                let word = |&(field, worth)| Word {
                    field,
                    spellings: spellings.clone(),
                    weight: worth * idf,
                    count,
                };
                probe.words.extend(fields.iter().map(word));
            }
        }
        probe.words.sort_by_key(|word| word.count);
        Ok(probe)
    }

    /// The likeliest of the documents that `admit` keeps of each segment's.
    fn weigh(
        &self,
        segments: &[Segment],
        admit: impl Fn(usize, Vec<DocId>) -> Result<Vec<DocId>>,
    ) -> Result<Vec<(f32, RecordId)>> {
        let mut counts = self.words.iter().scan(0, |sum, word| {
            *sum += word.count;
            Some(*sum)
        });
        let rare = counts.position(|sum| sum > MOST_CANDIDATES).unwrap_or(self.words.len());
        let (mut sums, mut titled): (Vec<Scored>, Vec<Vec<DocId>>) = Default::default();
        for (number, segment) in segments.iter().enumerate() {
            titled.push(exec::evaluate(segment, &Node::TitleHash(self.title_hashes.clone()), None)?);
            let mut own: Scored = titled[number].iter().map(|&document| (document, 0.0)).collect();
            let share = MOST_CANDIDATES / segments.len();
            own = added(
                &own,
                self.sharing_common_words(segment, rare, share)?.into_iter().map(|document| (document, 0.0)),
            );
            for word in &self.words[..rare] {
                own = added(
                    &own,
                    word.documents(segment, None)?.into_iter().map(|document| (document, word.weight)),
                );
            }
            exec::retain_among(&admit(number, documents(&own))?, &mut own);
            sums.push(own);
        }
        for word in &self.words[rare..] {
            for (segment, own) in segments.iter().zip(&mut sums).filter(|(_, own)| !own.is_empty()) {
                let found = word.documents(segment, Some(&documents(own)))?;
                *own = added(own, found.into_iter().map(|document| (document, word.weight)));
            }
            let count = sums.iter().map(Vec::len).sum::<usize>();
            let least = least_of_best(&sums, FEWEST_CANDIDATES.max(count / 2));
            for (own, titled) in sums.iter_mut().zip(&titled) {
                own.retain(|(document, sum)| *sum >= least || titled.binary_search(document).is_ok());
            }
        }
        let least = f32::MIN_POSITIVE.max(least_of_best(&sums, 1) * LEAST_SHARE);
        let mut weighed = Vec::new();
        for ((segment, own), titled) in segments.iter().zip(sums).zip(titled) {
            for (document, sum) in own.into_iter().filter(|&(_, sum)| sum >= least) {
                // These pick the wanted one out of many editions, and out of longer titles with the same words.
                let has_year = self.profile.all_years.contains(&segment.years(0)(document).0);
                let has_title = titled.binary_search(&document).is_ok();
                let bonus = FOR_THE_YEAR * f32::from(has_year) + FOR_THE_WHOLE_TITLE * f32::from(has_title);
                weighed.push((sum * (1.0 + bonus), segment.id(document)));
            }
        }
        Ok(weighed)
    }

    /// Where hardly a word is rare: the documents that have the next rarest ones together, narrowed to about `enough`.
    fn sharing_common_words(&self, segment: &Segment, rare: usize, enough: usize) -> Result<Vec<DocId>> {
        let mut common =
            self.words[rare..].iter().filter(|word| rare < FEWEST_RARE_WORDS && word.field != MainTitle);
        let Some(first) = common.next() else { return Ok(Vec::new()) };
        let mut documents = first.documents(segment, None)?;
        for word in common {
            if documents.len() <= enough {
                break;
            }
            // A word that none of them has is spelt otherwise in the copy.
            documents = Some(word.documents(segment, Some(&documents))?)
                .filter(|own| !own.is_empty())
                .unwrap_or(documents);
        }
        Ok(documents)
    }
}

impl Word {
    fn documents(&self, segment: &Segment, within: Option<&[DocId]>) -> Result<Vec<DocId>> {
        Terms::matching(segment, &[self.field], &self.spellings)?.documents(within)
    }
}

fn frequency(snapshot: &Snapshot, field: IndexField, spellings: &Spellings) -> Result<usize> {
    snapshot
        .segments()
        .iter()
        .map(|segment| Ok(Terms::matching(segment, &[field], spellings)?.records(segment)))
        .sum()
}
