//! Lending, renewing, recalling and taking back.

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use carrel_record::items::ItemStatus;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::holds::{self, Hold};
use super::patrons::{self, Patron};
use super::policy::{self, Terms};
use super::sql;
use super::{CirculatingItem, Desk, fines, item_by_barcode, reserves};
use crate::common::input::refused;
use crate::locale::Locale;
use crate::{Actor, Amount, Day, Result, ServiceError};

/// How many overdue loans a page has.
pub const PAGE: u32 = 100;
/// A later day is a mistyped year.
const MOST_DAYS: u16 = 5 * 366;

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Loan {
    /// Of the item.
    pub barcode: String,
    /// The borrower's card.
    pub patron: String,
    /// The title's id.
    pub record: u64,
    /// With its volume.
    pub title: String,
    /// What the lending rules call the item.
    pub item_type: String,
    /// When it was lent.
    pub issued_on: Day,
    /// The operator who lent it.
    pub by: String,
    /// The last day of the loan.
    pub due: Day,
    /// How often it has been renewed.
    pub renewals: u16,
    /// Whether it has been asked back early.
    pub recalled: bool,
    /// These two are as they were when it was issued or last renewed.
    pub(crate) fine_per_day: Amount,
    pub(crate) fine_cap: Option<Amount>,
}

/// What has been done with an item.
#[derive(Serialize, ToSchema)]
pub struct Scanned {
    /// Of the item.
    pub barcode: String,
    /// With its volume.
    pub title: String,
    /// These two are of its loan, if it is or was on one.
    pub patron: Option<String>,
    /// The last day of its loan.
    pub due: Option<Day>,
    /// What this has added to the patron's fines.
    pub fine: Amount,
    /// The hold for which it goes to the pick-up shelf.
    pub hold: Option<Hold>,
    /// A sentence for the desk.
    pub message: String,
}

impl Loan {
    /// If it came back on that day. Closed days cost nothing.
    pub fn fine_on(&self, store: &Store, day: Day) -> Amount {
        let fine = self.fine_per_day.times(policy::open_days(&store.settings().circulation, self.due, day));
        self.fine_cap.map_or(fine, |cap| fine.min(cap))
    }

    fn scanned(self, fine: Amount, what: String) -> Scanned {
        let charged = if fine > Amount::ZERO { format!(" The fine is {fine}.") } else { String::new() };
        let message = format!("\"{}\" {what}.{charged}", self.title);
        Scanned {
            barcode: self.barcode,
            title: self.title,
            patron: Some(self.patron),
            due: Some(self.due),
            fine,
            hold: None,
            message,
        }
    }
}

pub(crate) fn of_patron(store: &Store, id: &str) -> Result<Vec<Loan>> {
    sql::loans_of(store, id)
}

/// The longest overdue first.
pub fn overdue(store: &Store, today: Day, offset: u32) -> Result<Vec<Loan>> {
    sql::overdue_loans(store, today, PAGE.into(), offset.into())
}

pub(crate) fn of_item(store: &Store, barcode: &str) -> Result<Option<Loan>> {
    sql::loan(store, barcode)
}

fn running(desk: &Desk<'_>, barcode: &str) -> Result<Loan> {
    of_item(desk.store, barcode)?.map_or_else(
        || refused(format!("\"{}\" is not on loan", item_by_barcode(desk.catalogue, barcode)?.title)),
        Ok,
    )
}

fn put(desk: &Desk<'_>, loan: &Loan) -> Result<()> {
    // A loan so short that it is due soon at once gets no such notice.
    let soon = Some(loan.due.plus(-i64::from(desk.policy.due_soon_days))).filter(|&day| day > desk.today);
    sql::put_loan(desk.store, loan, soon.unwrap_or(loan.due.plus(1)))?;
    Ok(desk.store.set_item_status(
        loan.record,
        &loan.barcode,
        Some(ItemStatus::OnLoan),
        Some(&loan.due.to_string()),
    )?)
}

fn terms(desk: &Desk<'_>, patron: &Patron, record: u64, barcode: &str, item_type: &str) -> Result<Terms> {
    let usual = policy::terms(desk.policy, &patron.category, item_type);
    let on_reserve = reserves::days_of(desk, record, barcode)?.filter(|_| usual.days > 0);
    Ok(on_reserve.map_or(usual, |days| Terms { days: days.min(usual.days), ..usual }))
}

pub(super) fn check_standing(desk: &Desk<'_>, patron: &Patron) -> Result<()> {
    if let Some(last) = patron.expires.filter(|_| patron.has_expired(desk.today)) {
        return refused(format!("the card {} was good until {last}", patron.id));
    }
    let Some(limit) = desk.policy.fine_limit.map(Amount::from) else { return Ok(()) };
    let running: Amount =
        of_patron(desk.store, &patron.id)?.iter().map(|loan| loan.fine_on(desk.store, desk.today)).sum();
    match fines::owed_by(desk.store, &patron.id)? + running {
        owed if owed > limit => refused(format!(
            "the card {} owes {owed} with its overdue loans, and may owe {limit} at most",
            patron.id
        )),
        _ => Ok(()),
    }
}

/// With `overrides`, the patron's expiry, fines and limits do not stand in the way.
pub fn issue(
    catalogue: &Catalogue,
    patron: &str,
    barcode: &str,
    chosen_due: Option<Day>,
    overrides: bool,
    actor: &Actor,
) -> Result<Scanned> {
    Desk::run(catalogue, actor, |desk| {
        let (patron, item) = (patrons::get(desk.store, patron)?, item_by_barcode(catalogue, barcode)?);
        if let Some(Loan { title, due, patron: holder, .. }) = of_item(desk.store, barcode)? {
            let whose = if holder == patron.id { "on this card already" } else { "on loan to someone else" };
            return refused(format!("\"{title}\" is {whose}, and is due on {due}"));
        }
        let terms = terms(desk, &patron, item.record, barcode, &item.item_type)?;
        if terms.days == 0 || item.not_for_loan {
            return refused(format!("\"{}\" is not for loan", item.title));
        }
        if !overrides {
            check_standing(desk, &patron).and_then(|()| check_limits(desk, &patron, &item, &terms))?;
        }
        if item.status == Some(ItemStatus::Lost) {
            return refused(format!("\"{}\" is marked as lost; return it first", item.title));
        }
        if let Some(status @ (ItemStatus::OnLoan | ItemStatus::Unavailable)) = item.status {
            return refused(format!(
                "\"{}\" is {} in the system that it was loaded from; return it first",
                item.title,
                status.label()
            ));
        }
        desk.store.check_in(item.record, barcode)?;
        holds::give(desk, &item, &patron)?;
        fines::waive_bill(desk, &item.barcode)?;
        let CirculatingItem { barcode, record, title, item_type, .. } = item;
        let Terms { days, fine_per_day, fine_cap, .. } = terms;
        let (due, by) = (due_day(desk, chosen_due, days)?, actor.stamp.operator.clone());
        let card = patron
            .expires
            .filter(|&last| last < due)
            .map(|last| format!(", though the card is good only until {last}"))
            .unwrap_or_default();
        let loan = Loan {
            barcode,
            patron: patron.id,
            record,
            title,
            item_type,
            issued_on: desk.today,
            by,
            due,
            renewals: 0,
            recalled: false,
            fine_per_day,
            fine_cap,
        };
        sql::count_loan(desk.store, desk.today, &loan.item_type, false)?;
        put(desk, &loan).map(|()| loan.scanned(Amount::ZERO, format!("is lent until {due}{card}")))
    })
}

/// A chosen day stands, even if the library is closed on it.
fn due_day(desk: &Desk<'_>, chosen: Option<Day>, days: u16) -> Result<Day> {
    match chosen {
        Some(day) if day < desk.today || day > desk.today.plus(MOST_DAYS) => {
            refused(format!("a loan cannot be due on {day}; choose a day from today to five years on"))
        }
        _ => Ok(chosen.unwrap_or_else(|| policy::open_day(desk.policy, desk.today, days))),
    }
}

fn check_limits(desk: &Desk<'_>, patron: &Patron, item: &CirculatingItem, terms: &Terms) -> Result<()> {
    let loans = of_patron(desk.store, &patron.id)?;
    let alike = loans.iter().filter(|loan| loan.item_type.eq_ignore_ascii_case(&item.item_type)).count();
    match terms.limit_of_type {
        _ if loans.len() >= terms.limit.into() => refused(format!(
            "the card {} has reached the limit of {}",
            patron.id,
            counted(terms.limit, "loan")
        )),
        Some(limit) if alike >= limit.into() => refused(format!(
            "the card {} has reached the limit of {} of the type {}",
            patron.id,
            counted(limit, "loan"),
            item.item_type
        )),
        _ => Ok(()),
    }
}

/// The fine so far is charged, and the new period runs from today. With `own`, the loan must be that patron's.
pub fn renew(
    catalogue: &Catalogue,
    barcode: &str,
    own: Option<&str>,
    chosen_due: Option<Day>,
    actor: &Actor,
) -> Result<Scanned> {
    Desk::run(catalogue, actor, |desk| {
        let mut loan = match own {
            Some(id) => of_item(desk.store, barcode)?
                .filter(|loan| loan.patron == id)
                .ok_or_else(|| ServiceError::NotFound("such loan on this card".to_owned()))?,
            None => running(desk, barcode)?,
        };
        let patron = patrons::get(desk.store, &loan.patron)?;
        let terms = terms(desk, &patron, loan.record, barcode, &loan.item_type)?;
        check_standing(desk, &patron)?;
        let obstacle = match () {
            () if loan.recalled => "it has been recalled".to_owned(),
            () if reserves::days_of(desk, loan.record, barcode)?.is_some() => {
                "it is on reserve for a course".to_owned()
            }
            () if loan.renewals >= terms.renewals || terms.days == 0 => {
                format!("the limit is {}", counted(terms.renewals, "renewal"))
            }
            () if holds::is_awaited(desk, loan.record, barcode)? => {
                "someone has placed a hold on it".to_owned()
            }
            () => String::new(),
        };
        if !obstacle.is_empty() {
            return refused(format!("\"{}\" cannot be renewed: {obstacle}", loan.title));
        }
        let due = due_day(desk, chosen_due, terms.days)?;
        // So that a second scan uses up no renewal.
        if due <= loan.due {
            let what = format!("stays due on {}", loan.due);
            return Ok(loan.scanned(Amount::ZERO, what));
        }
        let fine = fines::charge_overdue(desk, &loan, desk.today)?;
        sql::count_loan(desk.store, desk.today, &loan.item_type, true)?;
        (loan.due, loan.renewals, loan.fine_per_day, loan.fine_cap) =
            (due, loan.renewals + 1, terms.fine_per_day, terms.fine_cap);
        put(desk, &loan).map(|()| loan.scanned(fine, format!("is renewed until {due}")))
    })
}

/// Also takes an item that was missing or lost, or has been fetched for a hold. With `on`, the fine runs until that day.
pub fn take_back(catalogue: &Catalogue, barcode: &str, on: Option<Day>, actor: &Actor) -> Result<Scanned> {
    Desk::run(catalogue, actor, |desk| {
        let day = on.unwrap_or(desk.today);
        if day > desk.today {
            return refused(format!("{day} is after today"));
        }
        let what = on.map_or("is returned".to_owned(), |day| format!("is returned as of {day}"));
        let loan = of_item(desk.store, barcode)?;
        let mut scanned = match loan {
            Some(loan) if on.is_some() && day < loan.issued_on => {
                return refused(format!("\"{}\" was lent on {}, after {day}", loan.title, loan.issued_on));
            }
            Some(loan) => end(desk, &loan, day).map(|fine| loan.scanned(fine, what))?,
            None => super::stock::check_in(desk, item_by_barcode(catalogue, barcode)?)?,
        };
        // A load may have taken the item out of its record meanwhile.
        scanned.hold = match item_by_barcode(catalogue, barcode) {
            Ok(item) => holds::offer(desk, &item)?,
            Err(fault) if fault.is_fault() => return Err(fault),
            Err(_) => None,
        };
        match &scanned.hold {
            Some(Hold { patron, kept_until: Some(last), .. }) => {
                scanned.message +=
                    &format!(" Put \"{}\" on the pick-up shelf for {patron}, until {last}.", scanned.title)
            }
            _ if scanned.message.is_empty() => {
                return refused(format!("\"{}\" is not on loan", scanned.title));
            }
            _ => {}
        }
        Ok(Scanned { message: scanned.message.trim().to_owned(), ..scanned })
    })
}

/// Forgets the loan, unless its patron keeps a history. Returns the fine.
pub(super) fn end(desk: &Desk<'_>, loan: &Loan, day: Day) -> Result<Amount> {
    sql::delete_loan(desk.store, loan)?;
    desk.store.erase_later(&["loans"])?;
    desk.store.set_item_status(loan.record, &loan.barcode, None, None)?;
    if patrons::get(desk.store, &loan.patron)?.keeps_history {
        sql::add_past_loan(desk.store, loan)?;
    }
    fines::charge_overdue(desk, loan, day)
}

/// Brings the due date forward, ends renewals, and tells the patron.
pub fn recall(catalogue: &Catalogue, barcode: &str, actor: &Actor) -> Result<Scanned> {
    Desk::run(catalogue, actor, |desk| {
        let loan = running(desk, barcode)?;
        if loan.recalled {
            return refused(format!(
                "\"{}\" has been recalled already, and is due on {}",
                loan.title, loan.due
            ));
        }
        let due = loan.due.min(policy::open_day(desk.policy, desk.today, desk.policy.recall_days));
        let loan = Loan { due, recalled: true, ..loan };
        let text =
            |locale: &Locale| format!("{}\n\n  {}", locale.with("recall-text", "day", due), loan.title);
        let is_told = desk.write_to(&patrons::get(desk.store, &loan.patron)?, "recall", text)?;
        put(desk, &loan)?;
        Ok(loan.scanned(
            Amount::ZERO,
            format!(
                "is recalled for {due}{}",
                if is_told { "" } else { ", but its patron has no e-mail address" }
            ),
        ))
    })
}

/// The patron's loans, to print. It has the card's number and no name, since it is often left in a book.
pub fn slip(store: &Store, card: &str, today: Day) -> Result<String> {
    let patron = patrons::get(store, card)?;
    let line = |Loan { title, barcode, due, .. }: &Loan| {
        format!("Due {due}  {barcode}\n{}\n\n", textwrap::fill(title, 40))
    };
    let lines: String = of_patron(store, &patron.id)?.iter().map(line).collect();
    Ok(format!(
        "{}\nLoans of the card {}, {today}\n\n{}",
        store.settings().library_name(),
        patron.id,
        lines.trim_end()
    ))
}
