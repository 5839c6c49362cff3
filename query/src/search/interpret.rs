//! Chooses how a text is read: as operators and a question, or as a title that only looks like them.

use std::cell::RefCell;

use carrel_indexer::IndexField::*;
use carrel_indexer::{Segment, Snapshot};
use carrel_record::text::fold;
use carrel_store::{Store, StoreError};

use super::rank::Ranker;
use super::reading::{Reading, Role, Synonyms, Vocabulary};
use super::spelling::is_public_word;
use crate::Result;
use crate::criteria::Audience;
use crate::criteria::IndexNames;

#[derive(Clone, Copy)]
pub(super) struct Interpreter<'a> {
    pub snapshot: &'a Snapshot,
    pub store: &'a Store,
    pub synonyms: &'a Synonyms,
}

impl Interpreter<'_> {
    pub(super) fn read(&self, text: &str) -> Result<Reading> {
        let reading = self.with_vocabulary(|vocabulary| Reading::of(text, vocabulary))?;
        if !reading.may_be_a_title {
            return Ok(reading);
        }
        let as_title = self.with_vocabulary(|vocabulary| Reading::of_title(text, vocabulary))?;
        let is_searched = |word: &str| {
            reading
                .terms
                .iter()
                .any(|term| term.word == word && matches!(term.role, Role::Content | Role::Excluded))
        };
        let disputed = as_title
            .content()
            .filter(|(_, term)| !fold::is_stop_word(&term.word) && !is_searched(&term.word));
        let disputed: Vec<usize> = disputed.map(|(number, _)| number).collect();
        let ranker = Ranker::new(self.snapshot, &as_title)?;
        let is_title = ranker.has_title_with(&ranker.matching()?, &disputed);
        Ok(if is_title { as_title } else { reading })
    }

    fn with_vocabulary(&self, read: impl FnOnce(&Vocabulary<'_>) -> Reading) -> Result<Reading> {
        let in_field = |field, word: &str| -> u32 {
            let count = |segment: &Segment| {
                Some({
                    let term = segment.term(field, word).ok()??;
                    segment.records_with(segment.field(field).ok()?, &term)
                })
            };
            self.snapshot.segments().iter().filter_map(count).sum()
        };
        // The first field that has it is measure enough.
        let frequency = |word: &str| {
            let fields = [Title, Subject, PersonalName, CorporateName, Summary, Note];
            fields
                .into_iter()
                .find(|&field| is_public_word(self.snapshot, &[field], word))
                .map_or(0, |field| in_field(field, word))
        };
        let fault: RefCell<Option<StoreError>> = RefCell::default();
        let references = |key: &str| {
            self.store.references_from(key).map_err(|error| fault.replace(Some(error))).unwrap_or_default()
        };
        let references = self.store.has_references()?.then_some(&references as _);
        let indexes = IndexNames { profile: self.store.settings().profile, audience: Audience::Patrons };
        let reading =
            read(&Vocabulary { frequency: &frequency, indexes, synonyms: self.synonyms, references });
        fault.into_inner().map_or(Ok(reading), |error| Err(error.into()))
    }
}
