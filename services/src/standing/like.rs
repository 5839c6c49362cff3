//! Standing searches that hold a description, and ask the matcher.

use carrel_query::{Like, SavedQuery};
use carrel_record::Record;
use carrel_record::bibliographic::description;
use carrel_record::bibliographic::edition::Edition;
use carrel_record::formats::read::{Event, Options, read};
use carrel_store::{RecordId, Store};

use crate::cataloguing::editor::text_of;
use crate::{Result, ServiceError, matching};

/// Wants MARC copy for the book that this record describes.
pub fn query_like(record: &Record) -> Result<SavedQuery> {
    let isbn = record.values("020", "a").next().map(|isbn| format!("ISBN {isbn}"));
    let parts = [description::author(record), Some(description::title(record)), isbn];
    let label = parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" / ");
    Ok(SavedQuery { like: Some(Like { label, record: text_of(record)? }), ..SavedQuery::default() })
}

/// The sorted ids of the candidates, among the records that `similar` offers.
pub(super) fn candidates(
    store: &Store,
    like: &Like,
    similar: impl FnOnce(&Edition) -> carrel_query::Result<Vec<RecordId>>,
) -> Result<Vec<RecordId>> {
    let mut profile = None;
    let mut keep = |event| {
        if let Event::Record { record, .. } = event {
            profile = Some(Edition::of(&record));
        }
        Ok(())
    };
    let is_read = read(like.record.as_bytes(), &Options::default(), &mut keep).is_ok();
    let profile = profile
        .filter(|_| is_read)
        .ok_or_else(|| ServiceError::Refused("its description cannot be read".to_owned()))?;
    let found = matching::among(store, &profile, &similar(&profile)?)?;
    let mut ids: Vec<RecordId> = found.candidates.into_iter().map(|candidate| candidate.hit.id).collect();
    ids.sort_unstable();
    Ok(ids)
}
