//! Items that are missing, lost or withdrawn.

use carrel_query::Catalogue;
use carrel_record::items::ItemStatus;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::fines::{self, Cause};
use super::holds::{self, Hold};
use super::loans::{self, Scanned};
use super::sql;
use super::{CirculatingItem, Desk, item_by_barcode, items};
use crate::common::input::{self, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Amount, Day, Result};

/// How many withdrawals a page has.
pub const PAGE: u64 = 100;

/// What an item that cannot be found is marked as.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize, ToSchema, strum::EnumString)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "kebab-case")]
pub enum Mark {
    /// It is not where it should be. A loan ends, with no fine.
    Missing,
    /// It is given up. A loan ends, and its patron is billed.
    Lost,
}

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Withdrawal {
    /// Its number in the register.
    pub id: u64,
    /// Its date.
    pub on: Day,
    /// The operator who withdrew it.
    pub by: String,
    /// As staff typed it.
    pub reason: String,
    /// Only an item that staff entered has one.
    pub accession: Option<u64>,
    /// Of the item.
    pub barcode: String,
    /// Its title's id.
    pub record: u64,
    /// Of that record.
    pub title: String,
    /// As on its label.
    pub call_number: String,
}

impl CirculatingItem {
    fn scanned(self, message: String) -> Scanned {
        Scanned {
            barcode: self.barcode,
            title: self.title,
            patron: None,
            due: None,
            fine: Amount::ZERO,
            hold: None,
            message,
        }
    }
}

/// `fee` takes the place of the usual one for a lost item.
pub fn mark(
    catalogue: &Catalogue,
    barcode: &str,
    mark: Mark,
    fee: &Option<String>,
    actor: &Actor,
) -> Result<Scanned> {
    Desk::run(catalogue, actor, |desk| {
        let (item, status) = (
            item_by_barcode(catalogue, barcode)?,
            if mark == Mark::Lost { ItemStatus::Lost } else { ItemStatus::Missing },
        );
        if given(fee).is_some() && (mark, item.status) != (Mark::Lost, Some(ItemStatus::OnLoan)) {
            return refused("a fee is billed only for a copy that is lost on loan");
        }
        let fee = given(fee).map_or(Ok(desk.policy.lost_fee.into()), str::parse)?;
        let (loan, mut fine) = (loans::of_item(desk.store, barcode)?, Amount::ZERO);
        if let Some(loan) = &loan {
            fine = match mark {
                Mark::Lost => {
                    loans::end(desk, loan, desk.today)? + fines::charge(desk, loan, Cause::Lost, fee)?
                }
                Mark::Missing => {
                    loans::end(desk, &loans::Loan { fine_per_day: Amount::ZERO, ..loan.clone() }, desk.today)?
                }
            };
        }
        requeue(desk, barcode)?;
        desk.store.set_item_status(item.record, barcode, Some(status), None)?;
        let billed = loan.as_ref().map(|loan| {
            format!(" The loan of {}, due on {}, has ended, and is billed {fine}.", loan.patron, loan.due)
        });
        let message =
            format!("\"{}\" is marked as {}.{}", item.title, status.label(), billed.unwrap_or_default());
        Ok(Scanned { fine, patron: loan.map(|loan| loan.patron), ..item.scanned(message) })
    })
}

/// Whoever the item waited for has their old place in the queue again.
fn requeue(desk: &Desk<'_>, barcode: &str) -> Result<()> {
    holds::kept_for(desk.store, barcode)?
        .map_or(Ok(()), |hold| sql::put_hold(desk.store, &Hold { barcode: None, kept_until: None, ..hold }))
}

/// For an item that is in hand and not on loan. The message is empty if there is nothing to say.
pub(super) fn check_in(desk: &Desk<'_>, item: CirculatingItem) -> Result<Scanned> {
    let Some(status) = item.status.filter(|status| item.has_status_from_source || !status.is_for_a_patron())
    else {
        return Ok(item.scanned(String::new()));
    };
    desk.store.check_in(item.record, &item.barcode)?;
    if item.has_status_from_source {
        let message = format!(
            "\"{}\" was {} in the system that it was loaded from, and is on the shelf again.",
            item.title,
            status.label()
        );
        return Ok(item.scanned(message));
    }
    desk.store.set_item_status(item.record, &item.barcode, None, None)?;
    let waived = fines::waive_bill(desk, &item.barcode)?
        .map(|receipt| format!(" The open {} of its bill is waived.", receipt.amount));
    let message = format!(
        "\"{}\" was {}, and is found.{}",
        item.title,
        status.label(),
        waived.unwrap_or(
            if status == ItemStatus::Lost { " If a fee was paid for it, a refund may be due." } else { "" }
                .to_owned()
        )
    );
    Ok(item.scanned(message))
}

/// For good: neither its barcode nor its accession number is used again.
pub fn withdraw(
    catalogue: &Catalogue,
    barcode: &str,
    reason: &Option<String>,
    actor: &Actor,
) -> Result<Withdrawal> {
    let reason = input::line(reason, "a reason")?;
    if reason.is_empty() {
        return refused("a withdrawal needs its reason");
    }
    UnitOfWork::run(catalogue, actor, "withdraw a copy", |work| {
        let (desk, CirculatingItem { barcode, record, title, call_number, accession, status, .. }) =
            (&Desk::at(catalogue, actor), item_by_barcode(catalogue, barcode)?);
        if status == Some(ItemStatus::OnLoan) && loans::of_item(desk.store, &barcode)?.is_some() {
            return refused(format!("\"{title}\" is on loan; return it, or mark it as lost"));
        }
        requeue(desk, &barcode)?;
        desk.store.set_item_status(record, &barcode, Some(ItemStatus::Withdrawn), None)?;
        work.writer.touch(record)?;
        let (id, by) = (desk.sql.next_number("withdrawals")?, actor.stamp.operator.clone());
        let entry =
            Withdrawal { id, on: desk.today, by, reason, accession, barcode, record, title, call_number };
        sql::add_withdrawal(desk.store, &entry)?;
        Ok(entry)
    })
}

/// The latest first.
pub fn withdrawals(store: &Store, before: Option<u64>) -> Result<Vec<Withdrawal>> {
    let before = before.unwrap_or(u64::MAX).min(i64::MAX as u64);
    sql::withdrawals_before(store, before, PAGE)
}

/// The missing and lost items of up to 200 titles, in the order of their call numbers.
pub fn sought(catalogue: &Catalogue) -> Result<Vec<CirculatingItem>> {
    let mut all = Vec::new();
    for record in sql::records_with_sought_items(catalogue.store())? {
        all.extend(
            items::of_record(catalogue, record)?
                .into_iter()
                .filter(|item| matches!(item.status, Some(ItemStatus::Missing | ItemStatus::Lost))),
        );
    }
    all.sort_by_cached_key(|item| carrel_record::bibliographic::headings::List::Shelf.key(&item.call_number));
    Ok(all)
}

/// For stocktaking. An item that has been lent or held since the shelf was scanned stays so.
pub fn mark_missing_from_shelf(catalogue: &Catalogue, barcode: &str, actor: &Actor) -> Result<()> {
    Desk::run(catalogue, actor, |desk| match item_by_barcode(catalogue, barcode)? {
        CirculatingItem { status: Some(status), title, .. } => {
            refused(format!("\"{title}\" is now {}, and was left so", status.label()))
        }
        item => {
            Ok(desk.store.set_item_status(item.record, barcode, Some(ItemStatus::Missing), None).map(drop)?)
        }
    })
}
