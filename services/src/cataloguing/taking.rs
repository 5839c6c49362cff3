//! Takes MARC copy into the library's files, as a new record or over a brief one.

use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::bibliographic::description;
use carrel_record::edit::{Draft, is_local};
use carrel_record::systems::Layout;
use carrel_store::{Outcome, RecordFile, RecordId, Stamp, Store, StoredRecord, Writer};

use super::sql;
use super::{Entered, check_own, dated, entered, insert, keep_number_of, own_record, record};
use crate::matching::{self, Candidate, Verdict};
use crate::{Result, ServiceError};

/// The library's own records that may be of this edition, the best first.
pub fn held(catalogue: &Catalogue, record: &Record) -> Result<Vec<Candidate>> {
    let mut held = matching::find(catalogue, record, RecordFile::Catalog)?.candidates;
    held.extend(matching::find(catalogue, record, RecordFile::InProcess)?.candidates);
    held.sort_by_key(|candidate| candidate.judgement.verdict);
    Ok(held)
}

/// Unless `is_forced`, it is refused if the library has this edition already.
pub fn take(
    catalogue: &Catalogue,
    copy: RecordId,
    into: RecordFile,
    is_forced: bool,
    stamp: &Stamp,
) -> Result<Entered> {
    check_own(into)?;
    let store = catalogue.store();
    let mut writer = store.start_change_set(stamp, &format!("take #{copy} into {into}"))?;
    let copy = copy_record(store, copy)?;
    if let Some((id, file)) = if is_forced { None } else { holder_of(catalogue, &copy)? } {
        return Err(ServiceError::Refused(format!(
            "{file} has this edition already, as #{id}; add a copy to that, or overlay it"
        )));
    }
    let id = add_from(store, &mut writer, &copy, None, into, stamp)?;
    entered(store, writer, id, &[Outcome::Added])
}

/// The target keeps its id, control number, local fields and items.
pub fn overlay(store: &Store, copy: RecordId, target: RecordId, stamp: &Stamp) -> Result<Entered> {
    let mut writer = store.start_change_set(stamp, &format!("overlay #{target} with #{copy}"))?;
    let outcome =
        put_over(store, &mut writer, &copy_record(store, copy)?, own_record(store, target)?, stamp)?;
    entered(store, writer, target, &[outcome])
}

/// Why the copy seems to be of another book than the record that it would overlay, if it does.
pub fn overlay_warning(store: &Store, copy: RecordId, target: RecordId) -> Result<Option<String>> {
    let (copy, target) = (copy_record(store, copy)?.record, own_record(store, target)?.record);
    let reason = match matching::compare(store, &target, &copy)? {
        Some(judgement) if !judgement.has_conflict() && !judgement.has_other_title => return Ok(None),
        Some(judgement) => judgement.reasons.into_iter().next(),
        None => None,
    };
    let [this, that] = [&copy, &target].map(description::title);
    let reason = reason.unwrap_or_else(|| "they have little in common".to_owned());
    Ok(Some(format!("\"{this}\" and \"{that}\" seem to be different books: {reason}")))
}

pub(super) fn copy_record(store: &Store, id: RecordId) -> Result<StoredRecord> {
    let stored = record(store, id)?;
    if stored.file == RecordFile::Copy {
        Ok(stored)
    } else {
        Err(ServiceError::Refused(format!("record #{id} is in {}, not in copy", stored.file)))
    }
}

/// A record that was taken from this copy, or else one that surely matches it.
pub(super) fn holder_of(catalogue: &Catalogue, copy: &StoredRecord) -> Result<Option<(RecordId, String)>> {
    if let Some(taken) = sql::taken_from(catalogue.store(), copy.id)? {
        return Ok(Some(taken));
    }
    let best = held(catalogue, &copy.record)?
        .into_iter()
        .find(|candidate| candidate.judgement.verdict == Verdict::Match);
    Ok(best.map(|Candidate { hit, .. }| (hit.id, hit.file.to_owned())))
}

pub(crate) fn add_from(
    store: &Store,
    writer: &mut Writer<'_>,
    copy: &StoredRecord,
    brief: Option<&Record>,
    into: RecordFile,
    stamp: &Stamp,
) -> Result<RecordId> {
    let mut draft = shared_part(store, &copy.record);
    brief.iter().for_each(|brief| keep_local(store.settings().layout(""), brief, &mut draft));
    let id = insert(store, writer, draft.finish(), into, stamp)?;
    sql::add_copy_use(store, copy.id, id).map(|()| id)
}

pub(super) fn put_over(
    store: &Store,
    writer: &mut Writer<'_>,
    copy: &StoredRecord,
    target: StoredRecord,
    stamp: &Stamp,
) -> Result<Outcome> {
    let mut draft = shared_part(store, &copy.record);
    draft.retain(|field| {
        !matches!(field.tag.number(), Some(90 | 92)) || target.record.field(field.tag.as_str()).is_none()
    });
    keep_local(store.layout_of(target.id)?, &target.record, &mut draft);
    if target.record.control_number() != copy.record.control_number() {
        keep_number_of(&copy.record, &mut draft);
        // Holdings records and later loads know the record by these.
        draft.set_control(b"001", target.record.control_text("001"));
        draft.set_control(b"003", target.record.control_text("003"));
    }
    sql::add_copy_use(store, copy.id, target.id)?;
    Ok(writer.set(target.id, Some(&StoredRecord { record: dated(&draft.finish(), stamp), ..target }))?)
}

/// Gives one of the library's records the local fields and items of a brief one that it lacks.
pub(super) fn add_local(
    store: &Store,
    writer: &mut Writer<'_>,
    id: RecordId,
    brief: &Record,
) -> Result<Outcome> {
    let (stored, own) = (own_record(store, id)?, store.layout_of(id)?);
    let mut lacking = Draft::of(brief);
    lacking.retain(|field| is_local(field, own) && stored.record.fields().all(|present| present != field));
    let mut draft = Draft::of(&stored.record);
    keep_local(own, &lacking.finish(), &mut draft);
    Ok(writer.set(id, Some(&StoredRecord { record: draft.finish(), ..stored }))?)
}

/// In MARC 21, and without the fields of the library that made it, whose items are not this one's.
pub(super) fn shared_part(store: &Store, copy: &Record) -> Draft {
    let copy = copy.as_marc21();
    let mut draft = Draft::of(&copy);
    draft.retain(|field| !is_local(field, store.settings().layout("")));
    // Another library's class number is better than none.
    for (local, tag, shared) in [("090", b"090", "050"), ("092", b"092", "082")] {
        if let Some(field) = copy.field(local).filter(|_| copy.field(shared).is_none()) {
            let parts = ['a', 'b'].map(|code| (code, field.value(code).unwrap_or_default()));
            if !parts[0].1.is_empty() {
                draft.add(tag, &parts);
            }
        }
    }
    draft
}

/// Adds a record's local fields, links and items to the draft.
pub(super) fn keep_local(layout: Layout<'_>, record: &Record, draft: &mut Draft) {
    let record = &*record.as_marc21();
    record
        .fields()
        .filter(|&field| (is_local(field, layout) || field.tag == "856") && !layout.is_item_field(field))
        .for_each(|field| draft.insert(field));
    draft.add_items_of(record, layout);
}
