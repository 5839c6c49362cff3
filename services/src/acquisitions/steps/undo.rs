//! Takes back a mistaken step. Each step that staff take leaves what it found, so they can go back one after another.

use carrel_store::{RecordFile, Store, StoredRecord};
use serde::{Deserialize, Serialize};

use super::{Step, drop_unwanted_record};
use crate::acquisitions::letters::{self, Kind as Letter};
use crate::acquisitions::vendors::{self, Performance};
use crate::acquisitions::{Request, register, sql};
use crate::common::input::{self, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Result, outbox};

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Serialize, Deserialize)]
pub(in crate::acquisitions) struct TakenStep {
    /// Its place in the history.
    pub place: usize,
    /// How long the history is while this is the last step.
    history: usize,
    /// Without its history and its requester.
    before: Request,
    /// Whether the record was in the catalogue.
    was_catalogued: bool,
    /// Whether the step deleted the record.
    deleted_record: bool,
    owed: Vec<(Letter, String)>,
    /// Each vendor's figures before and after.
    vendors: Vec<(String, [Performance; 2])>,
    /// The first and the last of the notices that it sent. The last is lower if it sent none.
    letters: [u64; 2],
}

pub(super) fn recording(
    work: &mut UnitOfWork<'_>,
    id: u64,
    step: &Step,
    take: impl FnOnce(&mut UnitOfWork<'_>) -> Result<Request>,
) -> Result<Request> {
    let (store, before) = (work.store, register::get(work.store, id)?);
    let codes = [
        given(&step.details.vendor),
        before.next_vendor(),
        Some(&before.vendor),
        before.order().map(|order| &*order.vendor),
    ];
    let mut involved: Vec<_> =
        codes.into_iter().flatten().filter_map(|code| vendors::get(store, code).ok()).collect();
    involved.sort_by(|one, other| one.code.cmp(&other.code));
    involved.dedup_by(|one, other| one.code == other.code);
    let file =
        before.record.map(|record| store.record(record)).transpose()?.flatten().map(|stored| stored.file);
    let (owed, last_letter) = (sql::letters_owed(store, id)?, sql::last_letter(store)?);
    let after = take(work)?;
    // No name is kept here, where forgetting a patron would not reach it.
    if [&before.requester, &before.email, &before.patron] != [&after.requester, &after.email, &after.patron] {
        return Ok(after);
    }
    let is_gone = before.record.map(|record| store.record(record)).transpose()?.flatten().is_none();
    let figures = |vendor: vendors::Vendor| {
        Ok((vendor.code.clone(), [vendor.record, vendors::get(store, &vendor.code)?.record]))
    };
    let [requester, email, patron] = Default::default();
    let taken = TakenStep {
        place: before.history.len(),
        history: after.history.len(),
        before: Request { history: Vec::new(), requester, email, patron, key: String::new(), ..before },
        deleted_record: file.is_some() && is_gone,
        was_catalogued: file == Some(RecordFile::Catalog),
        owed,
        vendors: involved.into_iter().map(figures).collect::<Result<_>>()?,
        letters: [last_letter + 1, sql::last_letter(store)?],
    };
    sql::put_step(store, id, &taken).map(|()| after)
}

/// What the last step did, if it can be taken back.
pub fn last_step<'a>(store: &Store, request: &'a Request) -> Result<Option<&'a str>> {
    let taken = sql::last_step(store, request.id)?.filter(|taken| taken.history == request.history.len());
    Ok(taken.and_then(|taken| request.history.get(taken.place)).map(|entry| entry.what.as_str()))
}

pub(super) fn take_back(work: &mut UnitOfWork<'_>, id: u64, step: &Step) -> Result<Request> {
    let (store, present) = (work.store, register::get(work.store, id)?);
    let Some((taken, what)) = sql::last_step(store, id)?.zip(last_step(store, &present)?) else {
        let last = present.history.last().map_or("", |entry| &entry.what);
        return refused(format!(
            "request {id} has no step to take back: its last entry is \"{last}\". Steps before an invoice, a letter or a change of requester stay; to correct them, make the invoice void, cancel the order or edit the request"
        ));
    };
    let Request { history, requester, email, patron, key, .. } = present.clone();
    let mut request = Request { history, requester, email, patron, key, ..taken.before };
    // A merge may have given it another record meanwhile.
    if request.record.is_some() {
        (request.record, request.owns_record) = (present.record, present.owns_record);
    }
    // The requester is not shown a step that never should have been.
    let status = request.status().to_owned();
    request.history.iter_mut().skip(taken.place).for_each(|entry| entry.status.clone_from(&status));
    restore_record(work, &present, &request, (taken.was_catalogued, taken.deleted_record))?;
    for (kind, vendor) in sql::letters_owed(store, id)? {
        letters::forget(work, id, kind, &vendor)?;
    }
    taken.owed.iter().try_for_each(|(kind, vendor)| letters::owe(work, id, *kind, vendor))?;
    for (code, [before, after]) in &taken.vendors {
        vendors::note(work, code, |figures| figures.take_back(before, after))?;
    }
    (taken.letters[0]..=taken.letters[1])
        .try_for_each(|number| outbox::withdraw(store, &letters::topic(number)))?;
    let note = input::line(&step.details.note, "a note")?;
    let what = format!("took back \"{what}\"{}{note}", if note.is_empty() { "" } else { ": " });
    register::restore(work, &mut request, what)?;
    if let Some(record) = present.record.filter(|_| request.record.is_none()) {
        register::annotate_record(store, &mut work.writer, record)?;
        drop_unwanted_record(work, &present)?;
    }
    sql::delete_step(store, id, taken.place)?;
    if let Some(earlier) = sql::last_step(store, id)?.filter(|earlier| earlier.history == taken.place) {
        sql::put_step(store, id, &TakenStep { history: request.history.len(), ..earlier })?;
    }
    Ok(request)
}

/// Takes out the items that the step entered, and brings back a record that it deleted or moved.
fn restore_record(
    work: &mut UnitOfWork<'_>,
    present: &Request,
    before: &Request,
    (was_catalogued, was_deleted): (bool, bool),
) -> Result<()> {
    let (store, Some(record)) = (work.store, before.record) else { return Ok(()) };
    let entered = present
        .items
        .iter()
        .zip(&before.items)
        .filter_map(|(now, then)| now.accession.filter(|_| then.accession.is_none()));
    let entered: Vec<u64> = entered.collect();
    for &accession in &entered {
        if store.item(accession)?.is_none() {
            return refused(format!("the item with the accession number {accession} has been removed since"));
        }
        work.writer.set_item(accession, None)?;
        sql::delete_accession(store, accession)?;
    }
    let version = match store.record(record)? {
        None if was_deleted => store.earlier_versions(record)?.pop(),
        None => return refused(format!("the record of request {} has been deleted since", present.id)),
        Some(stored) if !entered.is_empty() && !was_catalogued && store.items_of(record)?.is_empty() => {
            Some(StoredRecord { file: RecordFile::InProcess, ..stored })
        }
        Some(_) => None,
    };
    version.into_iter().try_for_each(|version| Ok(work.writer.set(record, Some(&version)).map(drop)?))
}
