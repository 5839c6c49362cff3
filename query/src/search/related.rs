//! "More like this": the other works that share most of a record's rare headings and title words.

use std::collections::HashSet;

use carrel_indexer::{IndexField, Segment, Snapshot};
use carrel_record::Record;
use carrel_record::bibliographic::description;
use carrel_record::bibliographic::headings::{self, List};
use carrel_record::text::fold;
use carrel_store::{RecordId, StoredRecord, supervision};
use tantivy::DocId;

use super::rank::{added, least_of_best};
use super::reading::is_stop_word;
use super::{Scored, documents, public, public_work};
use crate::exec::{self, Terms};
use crate::tree::Pattern;
use crate::{Catalogue, Result};

/// What a shared heading of each list, and a shared word of the title, count beside their IDF.
const WEIGHTS: [(List, f32); 6] = [
    (List::Subject, 2.0),
    (List::Topic, 0.6),
    (List::Studied, 0.6),
    (List::Place, 0.3),
    (List::Form, 0.2),
    (List::Author, 0.4),
];
const TITLE_WEIGHT: f32 = 0.4;
/// The rarest features give the candidates, as far as their postings add up to this.
const MOST_POSTINGS: usize = 20_000;
/// The other features are looked up for so many of them.
const MOST_CANDIDATES: usize = 1_000;
const MOST_FEATURES: usize = 60;

/// A heading by its key, or without a list a word of the title.
struct Feature {
    list: Option<List>,
    key: String,
    records: usize,
    weight: f32,
}

impl Catalogue {
    /// One record of each of up to `limit` other works, the likest first. Only what patrons may see is among them.
    pub fn more_like(&self, stored: &StoredRecord, limit: usize) -> Result<Vec<RecordId>> {
        let record = &*stored.record.as_marc21();
        let keywords = self.level_terms(stored.id)?;
        let ranked = self.with_snapshot(|snapshot| {
            let features = features(snapshot, record, &keywords)?;
            rank(snapshot, &features, public_work(snapshot, stored.id))
        })?;
        // A work that is catalogued under another name still has its title.
        let title = |record: &Record| fold::key(&description::title(record));
        let (mut titles, mut ids) = (HashSet::from([title(record)]), Vec::new());
        for some in ranked.chunks(limit.max(1)) {
            for other in self.store().records(some) {
                let other = other?;
                ids.extend(titles.insert(title(&other.record)).then_some(other.id));
            }
            if ids.len() >= limit {
                break;
            }
        }
        ids.truncate(limit);
        Ok(ids)
    }
}

/// The rarest first. Those that no other record has are left out.
fn features(snapshot: &Snapshot, record: &Record, keywords: &[(u8, String)]) -> Result<Vec<Feature>> {
    let mut keys: Vec<(Option<List>, String)> = Vec::new();
    headings::each(record, |list, heading| keys.push((Some(list), list.key(heading))));
    keys.extend(keywords.iter().map(|(_, keyword)| (Some(List::Subject), List::Subject.key(keyword))));
    let title = fold::key(&description::title(record));
    keys.extend(
        title
            .split(' ')
            .filter(|word| word.len() > 2 && !is_stop_word(word))
            .map(|word| (None, word.to_owned())),
    );
    keys.sort();
    keys.dedup();
    // Headings before words.
    keys.reverse();
    let mut features = Vec::new();
    for (list, key) in keys.into_iter().take(MOST_FEATURES) {
        let (records, weight) = match (list, WEIGHTS.iter().find(|(own, _)| Some(*own) == list)) {
            (_, Some(&(list, weight))) => {
                (snapshot.lexicon(list).exactly(&key).map_or(0, |heading| heading.records as usize), weight)
            }
            (None, _) => {
                let counts =
                    snapshot.segments().iter().map(|segment| Ok(in_titles(segment, &key)?.records(segment)));
                (counts.sum::<Result<usize>>()?, TITLE_WEIGHT)
            }
            _ => continue,
        };
        let idf = (1.0 + snapshot.record_count() as f32 / records as f32).ln();
        features.extend((records > 1).then_some(Feature { list, key, records, weight: weight * idf }));
    }
    features.sort_by_key(|feature| feature.records);
    Ok(features)
}

/// The best record of each work but `own_work`, the likest first.
fn rank(snapshot: &Snapshot, features: &[Feature], own_work: Option<u64>) -> Result<Vec<RecordId>> {
    let is_subject =
        |feature: &Feature| matches!(feature.list, Some(List::Subject | List::Topic | List::Studied));
    let (has_subjects, mut postings) = (features.iter().any(is_subject), 0);
    // Where there are subjects, a record that shares only an author or a word is not like this one.
    let (sources, others): (Vec<&Feature>, Vec<&Feature>) = features.iter().partition(|feature| {
        let may_lead = if has_subjects {
            is_subject(feature)
        } else {
            matches!(feature.list, None | Some(List::Author))
        };
        let leads = may_lead && (postings == 0 || postings + feature.records <= MOST_POSTINGS);
        postings += if leads { feature.records } else { 0 };
        leads
    });
    let mut sums: Vec<Scored> = Vec::new();
    for segment in snapshot.segments() {
        let mut own =
            sources.iter().try_fold(Scored::new(), |own, feature| feature.add_to(&own, segment, None))?;
        let editions: Vec<DocId> = own_work.into_iter().flat_map(|work| segment.editions_of(work)).collect();
        exec::retain_among(&exec::difference(&public(segment, documents(&own)), &editions), &mut own);
        sums.push(own);
    }
    let (least, mut ranked) = (least_of_best(&sums, MOST_CANDIDATES), Vec::new());
    for (segment, mut own) in snapshot.segments().iter().zip(sums) {
        own.retain(|&(_, sum)| sum >= least);
        let candidates = documents(&own);
        for feature in others.iter().filter(|_| !candidates.is_empty()) {
            own = feature.add_to(&own, segment, Some(&candidates))?;
        }
        let id = segment.ids(own.len());
        ranked.extend(own.into_iter().map(|(document, sum)| (sum, id(document), segment, document)));
    }
    ranked.sort_by(|one, other| other.0.total_cmp(&one.0).then(other.1.cmp(&one.1)));
    let mut works = HashSet::new();
    let best = ranked.into_iter().filter(|&(_, _, segment, document)| works.insert(segment.work(document)));
    Ok(best.take(MOST_CANDIDATES).map(|(_, id, ..)| id).collect())
}

impl Feature {
    fn add_to(&self, sums: &Scored, segment: &Segment, within: Option<&[DocId]>) -> Result<Scored> {
        supervision::check()?;
        let documents = match self.list {
            Some(list) => super::limits::with_heading(segment, list, &self.key, within),
            None => in_titles(segment, &self.key)?.documents(within)?,
        };
        Ok(added(sums, documents.into_iter().map(|document| (document, self.weight))))
    }
}

fn in_titles<'a>(segment: &'a Segment, word: &str) -> Result<Terms<'a>> {
    Terms::matching(segment, &[IndexField::Title], &vec![Pattern::Exact(word.to_owned())])
}
