//! Fines and bills. One that is settled is forgotten, with its book; a receipt keeps only the money.

use carrel_query::Catalogue;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::loans::Loan;
use super::sql;
use super::{Desk, patrons};
use crate::common::idempotency::run_once;
use crate::common::input::{self, given, refused};
use crate::{Actor, Amount, Day, Result, ServiceError};

const RECEIPTS_SHOWN: i64 = 20;

/// What a fine is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Cause {
    /// A late return.
    Overdue,
    /// An item that was lost on loan.
    Lost,
    /// Anything else, which staff have described.
    Charge,
}

/// Stores keep this and the next as JSON, so their fields are never renamed.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Fine {
    /// Its number.
    pub id: u64,
    /// When it was charged.
    pub on: Day,
    /// What it is for.
    pub cause: Cause,
    /// Of the item.
    pub barcode: String,
    /// Of the item's record; or what a charge is for.
    pub title: String,
    /// As it was charged.
    pub amount: Amount,
    /// What is neither paid nor waived.
    pub open: Amount,
}

/// The record of a payment or a waiver.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct Receipt {
    /// Its number.
    pub id: u64,
    /// Its date.
    pub on: Day,
    /// The operator who took it.
    pub by: String,
    /// Or else paid.
    pub waived: bool,
    /// The library has paid it back.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub refunded: bool,
    /// What was paid or waived.
    pub amount: Amount,
    /// As staff typed it.
    pub note: String,
    /// What the patron then still owed.
    pub owed: Amount,
}

/// How much is settled, and of which fine.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Settlement {
    /// Without it, all that is open.
    pub amount: Option<String>,
    /// Only this one; without it, the oldest first.
    pub fine: Option<u64>,
    /// Kept with the receipt.
    pub note: Option<String>,
}

impl Cause {
    /// As people read it.
    pub fn label(self) -> &'static str {
        ["overdue", "lost", "charge"][self as usize]
    }
}

impl Receipt {
    /// "paid", "waived" or "refunded".
    pub fn what(&self) -> &'static str {
        if self.refunded {
            "refunded"
        } else if self.waived {
            "waived"
        } else {
            "paid"
        }
    }
}

impl std::fmt::Display for Receipt {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "Receipt {}: {} {}. {} is still owed.",
            self.id,
            self.amount,
            self.what(),
            self.owed
        )
    }
}

/// The oldest first.
pub(crate) fn of_patron(store: &Store, id: &str) -> Result<Vec<Fine>> {
    sql::fines_of(store, id)
}

/// The latest first.
pub(crate) fn receipts_of(store: &Store, id: &str) -> Result<Vec<Receipt>> {
    sql::receipts_of(store, id, RECEIPTS_SHOWN)
}

pub(super) fn owed_by(store: &Store, id: &str) -> Result<Amount> {
    Ok(of_patron(store, id)?.iter().map(|fine| fine.open).sum())
}

pub(super) fn charge_overdue(desk: &Desk<'_>, loan: &Loan, until: Day) -> Result<Amount> {
    charge(desk, loan, Cause::Overdue, loan.fine_on(desk.store, until))
}

pub(super) fn charge(desk: &Desk<'_>, loan: &Loan, cause: Cause, amount: Amount) -> Result<Amount> {
    if amount > Amount::ZERO {
        let (barcode, title) = (loan.barcode.clone(), loan.title.clone());
        put(
            desk,
            &loan.patron,
            &Fine {
                id: desk.sql.next_number("fines")?,
                on: desk.today,
                cause,
                barcode,
                title,
                amount,
                open: amount,
            },
        )?;
    }
    Ok(amount)
}

fn put(desk: &Desk<'_>, patron: &str, fine: &Fine) -> Result<()> {
    sql::delete_fine(desk.store, fine.id)?;
    desk.store.erase_later(&["fines"])?;
    if fine.open > Amount::ZERO {
        let lost = (fine.cause == Cause::Lost).then_some(&fine.barcode);
        sql::add_fine(desk.store, patron, fine, lost)?;
    }
    Ok(())
}

/// How a fine is settled, by the name that it has in the API's routes.
#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum FineAction {
    /// The patron pays it.
    Pay,
    /// The patron is let off.
    Waive,
    /// The library pays back what the patron has paid.
    Refund,
}

/// A charge that staff make by hand.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewCharge {
    /// What it costs.
    pub amount: String,
    /// What it is for. The patron sees this.
    pub reason: String,
}

/// Once for each idempotency key.
pub fn add_charge(catalogue: &Catalogue, patron: &str, new: &NewCharge, actor: &Actor) -> Result<Fine> {
    let (amount, title) = (new.amount.parse()?, input::line(&Some(new.reason.clone()), "a reason")?);
    if amount == Amount::ZERO || title.is_empty() {
        return refused("a charge needs an amount above 0, and its reason");
    }
    Desk::run(catalogue, actor, |desk| {
        let patron = patrons::get(desk.store, patron)?.id;
        let (id, on, cause) = (desk.sql.next_number("fines")?, desk.today, Cause::Charge);
        let fine =
            |id| Fine { id, on, cause, barcode: String::new(), title: title.clone(), amount, open: amount };
        // Only the number is kept for a repeated call, since the reason may name a book.
        run_once(desk.sql, actor, &format!("charge {patron}"), || put(desk, &patron, &fine(id)).map(|()| id))
            .map(fine)
    })
}

fn refund(desk: &Desk<'_>, patron: &str, settlement: &Settlement) -> Result<Receipt> {
    let receipts = sql::receipts_of(desk.store, patron, i64::MAX)?;
    let sum =
        |what: &str| receipts.iter().filter(|own| own.what() == what).map(|own| own.amount).sum::<Amount>();
    let (paid, amount) =
        (sum("paid") - sum("refunded"), given(&settlement.amount).map_or(Ok(Amount::ZERO), str::parse)?);
    if amount == Amount::ZERO || amount > paid {
        return refused(format!(
            "a refund needs its amount, and {patron} has paid {paid} that can be refunded"
        ));
    }
    add_receipt(desk, patron, amount, settlement, FineAction::Refund)
}

/// Pays, waives or refunds, once for each idempotency key.
pub fn settle(
    catalogue: &Catalogue,
    patron: &str,
    settlement: &Settlement,
    action: FineAction,
    actor: &Actor,
) -> Result<Receipt> {
    Desk::run(catalogue, actor, |desk| {
        let patron = patrons::get(desk.store, patron)?.id;
        run_once(desk.sql, actor, &format!("settle {patron}"), || {
            if action == FineAction::Refund {
                refund(desk, &patron, settlement)
            } else {
                take(desk, &patron, settlement, action)
            }
        })
    })
}

fn take(desk: &Desk<'_>, patron: &str, settlement: &Settlement, action: FineAction) -> Result<Receipt> {
    let mut fines = of_patron(desk.store, patron)?;
    fines.retain(|fine| settlement.fine.is_none_or(|id| id == fine.id));
    let open: Amount = fines.iter().map(|fine| fine.open).sum();
    let amount = given(&settlement.amount).map_or(Ok(open), str::parse)?;
    match settlement.fine {
        Some(id) if fines.is_empty() => {
            return Err(ServiceError::NotFound(format!("open fine {id} of {patron}")));
        }
        _ if fines.is_empty() => return refused(format!("{patron} owes nothing")),
        _ if amount == Amount::ZERO || amount > open => {
            return refused(format!("give an amount from 0.01 to the {open} that is open"));
        }
        _ => {}
    }
    let mut left = amount;
    for fine in fines {
        let share = left.min(fine.open);
        left = left - share;
        put(desk, patron, &Fine { open: fine.open - share, ..fine })?;
    }
    add_receipt(desk, patron, amount, settlement, action)
}

fn add_receipt(
    desk: &Desk<'_>,
    patron: &str,
    amount: Amount,
    settlement: &Settlement,
    action: FineAction,
) -> Result<Receipt> {
    let (by, note) = (desk.actor.stamp.operator.clone(), input::line(&settlement.note, "a note")?);
    let receipt = Receipt {
        id: desk.sql.next_number("receipts")?,
        on: desk.today,
        by,
        waived: action == FineAction::Waive,
        refunded: action == FineAction::Refund,
        amount,
        note,
        owed: owed_by(desk.store, patron)?,
    };
    sql::add_receipt(desk.store, patron, &receipt)?;
    Ok(receipt)
}

/// For a lost item that has been found: waives what is open of its bill.
pub(super) fn waive_bill(desk: &Desk<'_>, barcode: &str) -> Result<Option<Receipt>> {
    let bill: Option<(u64, String)> = sql::fine_for_lost_item(desk.store, barcode)?;
    let note = Some("a lost copy was found".to_owned());
    bill.map(|(id, patron)| {
        take(desk, &patron, &Settlement { amount: None, fine: Some(id), note }, FineAction::Waive)
    })
    .transpose()
}

/// To print.
pub fn bill(store: &Store, patron: &str, today: Day) -> Result<String> {
    let patron = patrons::get(store, patron)?;
    let line = |Fine { on, cause, barcode, title, amount, open, .. }: &Fine| {
        let part = if open == amount { String::new() } else { format!(", of {amount}") };
        let indent = " ".repeat(12);
        let title = textwrap::fill(
            title,
            textwrap::Options::new(72).initial_indent(&indent).subsequent_indent(&indent),
        );
        let item = if barcode.is_empty() { String::new() } else { format!(" copy {barcode}") };
        format!("{open:>10}  {on}, {}{item}{part}\n{title}\n", cause.label())
    };
    let lines: String = of_patron(store, &patron.id)?.iter().map(line).collect();
    let (library, owed) = (store.settings().library_name(), owed_by(store, &patron.id)?);
    Ok(format!(
        "{library}\nBill of {today}\n\n{}, card {}\n\n{lines}\n{owed:>10}  to pay",
        patron.name, patron.id
    ))
}
