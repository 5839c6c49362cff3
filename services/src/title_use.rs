//! How a title is in use: its loans, its holds and its orders.

use carrel_query::Catalogue;
use carrel_store::RecordId;

use crate::Result;
use crate::acquisitions::{Request, register};
use crate::circulation::holds::{self, Hold};
use crate::circulation::loans::{self, Loan};

/// The loans and holds name their patrons, whom only circulation staff may be told.
pub struct TitleUse {
    /// Those that are running.
    pub loans: Vec<Loan>,
    /// Those on the pick-up shelf and the queue, the oldest first.
    pub holds: Vec<Hold>,
    /// Ended ones too.
    pub requests: Vec<Request>,
}

/// Of one of the library's records.
pub fn of(catalogue: &Catalogue, id: RecordId) -> Result<TitleUse> {
    let (store, mut loans) = (catalogue.store(), Vec::new());
    for item in
        catalogue.title(id)?.into_iter().flat_map(|title| title.items).filter(|item| item.status.is_some())
    {
        loans.extend(loans::of_item(store, &item.barcode)?);
    }
    Ok(TitleUse { loans, holds: holds::of_record(store, id)?, requests: register::of_record(store, id)? })
}
