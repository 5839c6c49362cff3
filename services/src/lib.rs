//! The library's work, a module each.

pub mod accounts;
pub mod acquisitions;
pub mod administration;
pub mod backups;
pub mod cataloguing;
pub mod circulation;
pub mod citations;
mod common;
pub mod deletion;
pub mod holdings;
pub mod images;
pub mod lists;
pub mod locale;
pub mod matching;
pub mod outbox;
pub mod printing;
pub mod remote;
pub mod repair;
pub mod repository;
pub mod search_report;
pub mod sources;
pub mod standing;
pub mod statistics;
pub mod title_use;
pub mod undo;
pub mod vocabulary;
pub mod weekly;
pub mod yearly;

use carrel_indexer::IndexError;
use carrel_store::{ChangeSetId, Counts, Store, StoreError, Warning, Writer};

pub use common::clock::Clock;
pub use common::error::{Result, ServiceError};
pub use common::input::{Amount, Day};
pub use common::links;
pub use common::sheet::SheetReport;
pub use common::unit_of_work::Actor;

/// A piece of work that is on record as a change set, and so can be undone.
#[derive(Debug, serde::Serialize)]
pub struct Done {
    /// The number by which it can be undone.
    #[serde(rename = "load")]
    pub change_set: ChangeSetId,
    /// What became of the records.
    #[serde(flatten)]
    pub counts: Counts,
}

/// 128 random bits, in hexadecimal.
pub fn secret() -> Result<String> {
    let mut random = [0; 16];
    getrandom::fill(&mut random).map_err(|error| std::io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_ne_bytes(random)))
}

/// Commits a change set of one transaction, and returns when searches see it.
/// Once it is committed it is done, so a fault of the index is only a warning.
fn finish(store: &Store, writer: Writer<'_>, counts: Counts) -> Result<Done> {
    finish_after(store, writer, counts, 0)
}

/// The same for the last of several transactions. The earlier ones have made so many changes.
fn finish_after(store: &Store, mut writer: Writer<'_>, mut counts: Counts, earlier: usize) -> Result<Done> {
    let items = writer.take_item_changes();
    counts += Counts { items_added: items.added, items_removed: items.removed, ..Counts::default() };
    let (change_set, changes) = (writer.change_set(), earlier + writer.change_count());
    writer.save_progress(counts, true)?;
    let sequence = writer.commit()?;
    match (changes > 0).then(|| carrel_indexer::catch_up(store, sequence, changes)) {
        // The index is sound, and the next search that reaches the store brings it level.
        None | Some(Ok(()) | Err(IndexError::Store(StoreError::Unreachable(_)))) => {}
        Some(Err(fault)) => Warning::NotIndexed(fault.to_string()).report(),
    }
    Ok(Done { change_set, counts })
}
