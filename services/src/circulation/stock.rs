//! Copies that are missing, lost or withdrawn.

use carrel_query::Catalogue;
use carrel_record::items::Absence;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::fines::{self, Cause};
use super::holds::{self, Hold};
use super::loans::{self, Scanned};
use super::sql;
use super::{Desk, Piece, piece, pieces};
use crate::common::input::{self, given, refused};
use crate::common::unit_of_work::Work;
use crate::{Actor, Amount, Day, Result};

pub const PAGE: u64 = 100;

#[derive(Clone, Copy, PartialEq, Eq, Deserialize, ToSchema, strum::EnumString)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "kebab-case")]
pub enum Mark {
    /// It is not where it should be. A loan ends, with no fine.
    Missing,
    /// It is given up. A loan ends, and its patron is billed.
    Lost,
}

/// Stores keep this as JSON, so its fields are never renamed.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Withdrawal {
    pub id: u64,
    pub on: Day,
    pub by: String,
    pub reason: String,
    pub accession: Option<u64>,
    pub barcode: String,
    pub record: u64,
    pub title: String,
    pub call_number: String,
}

impl Piece {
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

/// `fee` takes the place of the usual one for a lost copy.
pub fn mark(
    catalogue: &Catalogue,
    barcode: &str,
    mark: Mark,
    fee: &Option<String>,
    actor: &Actor,
) -> Result<Scanned> {
    Desk::run(catalogue, actor, |desk| {
        let (piece, absence) =
            (piece(catalogue, barcode)?, if mark == Mark::Lost { Absence::Lost } else { Absence::Missing });
        if given(fee).is_some() && (mark, piece.absence) != (Mark::Lost, Some(Absence::OnLoan)) {
            return refused("a fee is billed only for a copy that is lost on loan");
        }
        let fee = given(fee).map_or(Ok(desk.policy.lost_fee.into()), str::parse)?;
        let (loan, mut fine) = (loans::of_copy(desk.store, barcode)?, Amount::ZERO);
        if let Some(loan) = &loan {
            fine = match mark {
                Mark::Lost => loans::end(desk, loan)? + fines::charge(desk, loan, Cause::Lost, fee)?,
                Mark::Missing => {
                    loans::end(desk, &loans::Loan { fine_per_day: Amount::ZERO, ..loan.clone() })?
                }
            };
        }
        requeue(desk, barcode)?;
        desk.store.set_absence(piece.record, barcode, Some(absence), None)?;
        let billed = loan.as_ref().map(|loan| {
            format!(" The loan of {}, due on {}, has ended, and is billed {fine}.", loan.patron, loan.due)
        });
        let message =
            format!("\"{}\" is marked as {}.{}", piece.title, absence.label(), billed.unwrap_or_default());
        Ok(Scanned { fine, patron: loan.map(|loan| loan.patron), ..piece.scanned(message) })
    })
}

/// Whoever the copy waited for has their old place in the queue again.
fn requeue(desk: &Desk<'_>, barcode: &str) -> Result<()> {
    holds::kept_for(desk.store, barcode)?
        .map_or(Ok(()), |hold| sql::put_hold(desk.store, &Hold { barcode: None, kept_until: None, ..hold }))
}

/// For a copy that is in hand and not on loan. The message is empty if there is nothing to say.
pub(super) fn check_in(desk: &Desk<'_>, piece: Piece) -> Result<Scanned> {
    let Some(absence) =
        piece.absence.filter(|absence| piece.is_absent_at_source || !absence.is_for_a_patron())
    else {
        return Ok(piece.scanned(String::new()));
    };
    desk.store.check_in(piece.record, &piece.barcode)?;
    if piece.is_absent_at_source {
        let message = format!(
            "\"{}\" was {} in the system that it was loaded from, and is on the shelf again.",
            piece.title,
            absence.label()
        );
        return Ok(piece.scanned(message));
    }
    desk.store.set_absence(piece.record, &piece.barcode, None, None)?;
    let waived = fines::waive_bill(desk, &piece.barcode)?
        .map(|receipt| format!(" The open {} of its bill is waived.", receipt.amount));
    let message = format!(
        "\"{}\" was {}, and is found.{}",
        piece.title,
        absence.label(),
        waived.unwrap_or(
            if absence == Absence::Lost { " If a fee was paid for it, a refund may be due." } else { "" }
                .to_owned()
        )
    );
    Ok(piece.scanned(message))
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
    Work::run(catalogue, actor, "withdraw a copy", |work| {
        let (desk, Piece { barcode, record, title, call_number, accession, absence, .. }) =
            (&Desk::at(catalogue, actor), piece(catalogue, barcode)?);
        if absence == Some(Absence::OnLoan) && loans::of_copy(desk.store, &barcode)?.is_some() {
            return refused(format!("\"{title}\" is on loan; return it, or mark it as lost"));
        }
        requeue(desk, &barcode)?;
        desk.store.set_absence(record, &barcode, Some(Absence::Withdrawn), None)?;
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

/// The missing and lost copies of up to 200 titles, in the order of their call numbers.
pub fn sought(catalogue: &Catalogue) -> Result<Vec<Piece>> {
    let mut all = Vec::new();
    for record in sql::records_with_sought_items(catalogue.store())? {
        all.extend(
            pieces::of_record(catalogue, record)?
                .into_iter()
                .filter(|piece| matches!(piece.absence, Some(Absence::Missing | Absence::Lost))),
        );
    }
    all.sort_by_cached_key(|piece| {
        carrel_record::bibliographic::headings::List::Shelf.key(&piece.call_number)
    });
    Ok(all)
}
