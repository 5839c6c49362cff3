//! The letters that steps have made necessary, and that have not been issued.

use super::Kind;
use crate::Result;
use crate::acquisitions::sql;
use crate::common::unit_of_work::UnitOfWork;

/// A letter to the requester has no vendor.
pub(in super::super) fn owe(work: &UnitOfWork<'_>, request: u64, kind: Kind, vendor: &str) -> Result<()> {
    let added = sql::add_owed_letter(work.store, request, kind, vendor)?;
    sql::tally(work.store, &kind.tally_name(), None, added as i64)
}

pub(in super::super) fn forget(work: &UnitOfWork<'_>, request: u64, kind: Kind, vendor: &str) -> Result<()> {
    let removed = sql::delete_owed_letter(work.store, request, kind, vendor)?;
    sql::tally(work.store, &kind.tally_name(), None, -(removed as i64))
}

/// Forgets it, whomever it was owed to.
pub(in super::super) fn settle(work: &UnitOfWork<'_>, request: u64, kind: Kind) -> Result<()> {
    sql::vendors_owed(work.store, request, kind)?
        .iter()
        .try_for_each(|vendor| forget(work, request, kind, vendor))
}
