//! Makes and changes the library's own records.

pub mod authority_control;
pub mod batches;
pub mod editor;
pub mod global_change;
pub mod headings;
mod hiding;
pub mod history;
mod merging;
pub mod search;
mod sql;
pub mod suggestions;
mod taking;
pub mod work_done;

use carrel_record::Record;
use carrel_record::edit::Draft;
use carrel_store::{Counts, Destination, Outcome, RecordFile, RecordId, Stamp, Store, StoredRecord, Writer};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{Result, ServiceError, finish};
pub use hiding::set_hidden;
pub use merging::merge;
pub(crate) use taking::add_from;
pub use taking::{held, overlay, overlay_warning, take};

/// A record that has been stored, and can be found.
#[derive(Debug, Serialize, ToSchema)]
pub struct Entered {
    /// Carrel's id of the record.
    pub id: u64,
    /// What `undo` takes.
    #[serde(rename = "load")]
    pub change_set: u64,
}

/// The stored record, or an error that names the id.
pub fn record(store: &Store, id: RecordId) -> Result<StoredRecord> {
    store.record(id)?.ok_or_else(|| ServiceError::NotFound(format!("record #{id}")))
}

/// One of `catalog` or `in-process`.
pub fn own_record(store: &Store, id: RecordId) -> Result<StoredRecord> {
    let stored = record(store, id)?;
    check_own(stored.file).map(|()| stored)
}

fn check_own(file: RecordFile) -> Result<()> {
    match file {
        RecordFile::Catalog | RecordFile::InProcess => Ok(()),
        _ => {
            Err(ServiceError::Refused(format!("this is done only in catalog and in-process, not in {file}")))
        }
    }
}

/// Stores a new record. It gets a number of the library's own if it has none, or if a load would take it for another.
pub(crate) fn insert(
    store: &Store,
    writer: &mut Writer<'_>,
    mut record: Record,
    file: RecordFile,
    stamp: &Stamp,
) -> Result<RecordId> {
    let into = Destination { file, source: "" };
    while record.control_number().is_none() || writer.would_replace(&record, into)? {
        let mut draft = Draft::of(&record);
        keep_number_of(&record, &mut draft);
        draft.set_control(b"001", Some(&format!("crl{:07}", store.sql().next_number("control_numbers")?)));
        draft.set_control(b"003", None);
        record = draft.finish();
    }
    Ok(writer.add(&dated(&record, stamp), file, into.source)?)
}

/// Keeps in 035 the control number that the record is about to lose.
fn keep_number_of(record: &Record, draft: &mut Draft) {
    if let Some(number) = record.control_number().filter(|_| !record.is_unimarc()) {
        let agency =
            record.control_text("003").map(|agency| format!("({})", agency.trim())).unwrap_or_default();
        draft.add(b"035", &[('a', &format!("{agency}{number}"))]);
    }
}

pub(crate) fn dated(record: &Record, stamp: &Stamp) -> Record {
    let mut draft = Draft::of(record);
    draft.set_control(
        b"005",
        Some(&format!("{}.0", stamp.at.replace(|sign: char| !sign.is_ascii_digit(), ""))),
    );
    draft.finish()
}

fn entered(store: &Store, writer: Writer<'_>, id: RecordId, outcomes: &[Outcome]) -> Result<Entered> {
    let mut counts = Counts::default();
    outcomes.iter().for_each(|&outcome| counts.count(outcome));
    Ok(Entered { id, change_set: finish(store, writer, counts)?.change_set })
}
