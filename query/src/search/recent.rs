//! Runs kept searches on the records that have changed. Only complete matches count, and words are never corrected.

use std::sync::Arc;

use carrel_indexer::Snapshot;
use carrel_record::bibliographic::edition::Edition;
use carrel_record::text::fold;
use carrel_store::{RecordFile, RecordId, Sequence};
use tantivy::DocId;

use super::limits::Limits;
use super::rank::Ranker;
use super::{public, similar};
use crate::catalogue::unless_damaged;
use crate::tree::{Node, Operator, Pattern};
use crate::{Catalogue, Query, QueryError, Result, Search, criteria, exec};

/// Raise it with any change by which a kept search matches records that it did not match before.
const READING_VERSION: u32 = 1;

/// The records whose last change is later than some place in the log.
pub struct Recent<'a> {
    catalogue: &'a Catalogue,
    whole: Arc<Snapshot>,
    /// Only the segments that hold any, so that the size of the catalogue costs nothing.
    part: Snapshot,
    /// By segment of `part`, each with its last change.
    documents: Vec<Vec<(DocId, Sequence)>>,
}

impl Catalogue {
    /// The records that have changed since that sequence number.
    pub fn changed_after(&self, after: Sequence) -> Result<Recent<'_>> {
        let whole = self.snapshot()?;
        let (part, documents) = whole.changed_after(after);
        Ok(Recent { catalogue: self, whole, part, documents })
    }

    /// The last change that the answer is true of, and the sorted ids of all that match.
    pub fn all_matching(&self, search: &Search, sees_copy: bool) -> Result<(Sequence, Vec<RecordId>)> {
        self.with_snapshot(|snapshot| {
            Ok((snapshot.sequence(), self.matching(snapshot, snapshot, search, sees_copy, &|_| None)?))
        })
    }

    /// It changes when the same search may match more records: with a new version, or with new synonyms.
    pub fn reading_version(&self) -> String {
        let synonyms = self.store().settings().search.synonyms.iter().map(|group| group.join("\t"));
        let hash = xxhash_rust::xxh3::xxh3_64(synonyms.collect::<Vec<_>>().join("\n").as_bytes());
        format!("{READING_VERSION} {hash:x}")
    }

    fn matching(
        &self,
        whole: &Snapshot,
        part: &Snapshot,
        search: &Search,
        sees_copy: bool,
        within: &dyn Fn(usize) -> Option<Vec<DocId>>,
    ) -> Result<Vec<RecordId>> {
        let text = search.words.trim();
        let with_words = |text: &str| {
            let reading = (!text.is_empty()).then(|| self.interpreter(whole).read(text)).transpose()?;
            let ranker = reading.as_ref().map(|reading| Ranker::new(part, reading)).transpose()?;
            let (limits, numbers) =
                (Limits::of(whole, part, self.store(), search)?, criteria::numbers_in(text));
            let mut ids = Vec::new();
            for (number, segment) in part.segments().iter().enumerate() {
                let within = within(number);
                let with_words = |ranker: &Ranker<'_>| -> Result<_> {
                    let by_number = exec::evaluate(segment, &numbers, within.as_deref())?;
                    Ok(exec::union(ranker.documents(number, within.as_deref())?, by_number))
                };
                let mut documents =
                    limits.retain(number, ranker.as_ref().map(with_words).transpose()?.or(within))?;
                segment.drop_deleted(&mut documents);
                let documents = if sees_copy { documents } else { public(segment, documents) };
                ids.extend(documents.into_iter().map(|document| segment.id(document)));
            }
            ids.sort_unstable();
            unless_damaged(whole).map(|()| ids)
        };
        match with_words(text) {
            Err(QueryError::Mistake(_)) if text.contains('*') => with_words(&text.replace('*', " ")),
            found => found,
        }
    }
}

impl Recent<'_> {
    /// The last change that this holds.
    pub fn through(&self) -> Sequence {
        self.whole.sequence()
    }

    /// The sorted ids of those that match and were changed after `after`.
    pub fn matching(&self, search: &Search, sees_copy: bool, after: Sequence) -> Result<Vec<RecordId>> {
        self.catalogue
            .matching(&self.whole, &self.part, search, sees_copy, &|segment| self.later(segment, after))
    }

    /// As `matching`, but only those that have every word as it was typed, or its plural. Any version reads these alike.
    pub fn matching_plainly(
        &self,
        search: Search,
        sees_copy: bool,
        after: Sequence,
    ) -> Result<Vec<RecordId>> {
        let key = fold::key(&search.words);
        let has_word = |word: &str| {
            let forms = [word.to_owned(), format!("{word}s"), word.trim_end_matches('s').to_owned()];
            Node::key(criteria::EVERY_WORD, forms.map(Pattern::Exact).into())
        };
        let words: Vec<Node> = key
            .split(' ')
            .filter(|word| !word.is_empty() && !fold::is_stop_word(word))
            .map(has_word)
            .collect();
        let plain = (!words.is_empty() && !search.words.contains('*')).then(|| {
            Query(Node::joined(
                Operator::Or,
                [Node::joined(Operator::And, words), criteria::numbers_in(&search.words)],
            ))
        });
        let queries = search.queries.into_iter().chain(plain).collect();
        self.matching(&Search { queries, ..search }, sees_copy, after)
    }

    /// The sorted ids of all that match, changed or not.
    pub fn all_matching(&self, search: &Search, sees_copy: bool) -> Result<Vec<RecordId>> {
        self.catalogue.matching(&self.whole, &self.whole, search, sees_copy, &|_| None)
    }

    /// As [`Catalogue::similar`], among those that were changed after `after`.
    pub fn similar(
        &self,
        profile: &Edition,
        file: RecordFile,
        limit: usize,
        after: Sequence,
    ) -> Result<Vec<RecordId>> {
        similar::among(&self.part, profile, &crate::catalogue::in_file(file), limit, |segment| {
            self.later(segment, after)
        })
        .and_then(|ids| unless_damaged(&self.whole).map(|()| ids))
    }

    fn later(&self, segment: usize, after: Sequence) -> Option<Vec<DocId>> {
        let later = self.documents[segment].iter().filter(|&&(_, sequence)| sequence > after);
        Some(later.map(|&(document, _)| document).collect())
    }
}
