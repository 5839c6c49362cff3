//! Keeps a record from patrons, or shows it again. It is an edit, so a reload keeps it and `undo` takes it back.

use carrel_record::bibliographic::privacy;
use carrel_store::{RecordId, Stamp, Store, StoredRecord};

use super::{Entered, entered, own_record};
use crate::{Result, ServiceError};

/// Hides the record, or shows it again.
pub fn set_hidden(store: &Store, id: RecordId, is_hidden: bool, stamp: &Stamp) -> Result<Entered> {
    let description =
        if is_hidden { format!("hide #{id} from patrons") } else { format!("show #{id} to patrons") };
    let mut writer = store.start_change_set(stamp, &description)?;
    let stored = own_record(store, id)?;
    let record = privacy::with_hidden_mark(&stored.record, is_hidden);
    if !is_hidden && store.layout_of(id)?.hides(&record) {
        return Err(ServiceError::Refused(format!(
            "record #{id} is hidden by a field of the system that it came from; change it there, or in the editor"
        )));
    }
    let outcome = writer.set(id, Some(&StoredRecord { record, ..stored }))?;
    entered(store, writer, id, &[outcome])
}
