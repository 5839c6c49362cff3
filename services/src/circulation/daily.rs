//! The daily look at loans and holds. What it has handled is then not due, so it may be repeated or killed.

use std::fmt;

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

use super::loans::Loan;
use super::sql;
use super::{Desk, holds, patrons};
use crate::locale::Argument::Text;
use crate::locale::Locale;
use crate::{Actor, Clock, Result};

/// The property that holds the day of the last run.
const LAST_RUN: &str = "daily_run";
const DAYS_BETWEEN_OVERDUE_NOTICES: u16 = 7;
/// Patrons in one transaction, so that the desk gets its turn.
const AT_ONCE: usize = 200;

/// What a daily run has done.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct DailySummary {
    /// These two count loans.
    pub(crate) due_soon: u64,
    /// How many overdue loans were in a notice.
    pub overdue: u64,
    /// The patrons who could not be written to.
    pub(crate) without_email: Vec<String>,
    /// The barcodes of holds that were not picked up: to take back to the shelf, and to keep for the next in the queue.
    pub(crate) to_reshelve: Vec<String>,
    pub(crate) passed_on: Vec<String>,
}

pub(crate) fn is_due(store: &Store, clock: Clock) -> Result<bool> {
    Ok(store.sql().property(LAST_RUN)? != Some(clock.today_in(store).to_string()))
}

/// Of all the servers that find it due, the first runs it.
pub fn run_if_due(catalogue: &Catalogue, clock: Clock) -> Result<Option<DailySummary>> {
    let store = catalogue.store();
    if !is_due(store, clock)? {
        return Ok(None);
    }
    let _lock = store.lock("daily")?;
    is_due(store, clock)?.then(|| run(catalogue, clock)).transpose()
}

/// Sends the notices that are due, and ends the holds that have run out.
pub fn run(catalogue: &Catalogue, clock: Clock) -> Result<DailySummary> {
    let (actor, store, mut summary) =
        (Actor::named("the daily routine", clock), catalogue.store(), DailySummary::default());
    let day = clock.today_in(store).to_string();
    let cards: Vec<String> = sql::cards_due_a_notice(store, &day)?;
    for cards in cards.chunks(AT_ONCE) {
        Desk::run(catalogue, &actor, |desk| {
            cards.iter().try_for_each(|card| remind(desk, card, &mut summary))
        })?;
    }
    Desk::run(catalogue, &actor, |desk| {
        for hold in sql::expired_holds(store, &day)? {
            if holds::expire(desk, &hold)?.is_some() {
                &mut summary.passed_on
            } else {
                &mut summary.to_reshelve
            }
            .extend(hold.barcode);
        }
        for hold in sql::waiting_holds(store)? {
            if !holds::is_hopeless(desk, &hold)? {
                continue;
            }
            let text = |locale: &Locale| format!("{}\n\n  {}", locale.text("hold-hopeless-text"), hold.title);
            desk.write_to(&patrons::get(store, &hold.patron)?, "hold-ended", text)?;
            holds::end(desk, &hold)?;
        }
        Ok(desk.sql.set_property(LAST_RUN, &day)?)
    })?;
    if store.folder().is_some() {
        crate::yearly::count_stock(store, clock.today_in(store))?;
    }
    Ok(summary)
}

/// One message for all of a patron's loans that are due for one.
fn remind(desk: &Desk<'_>, card: &str, summary: &mut DailySummary) -> Result<()> {
    let due = sql::loans_due_a_notice(desk.store, card, desk.today)?;
    let Some(first) = due.first() else { return Ok(()) };
    let (patron, mut lines) = (patrons::get(desk.store, card)?, String::new());
    let locale = patron.locale(desk.store);
    for loan @ Loan { barcode, title, due, .. } in &due {
        let (count, next, state) = if *due < desk.today {
            let state = locale.format(
                "overdue-line",
                &[("day", Text(due)), ("amount", Text(&loan.fine_on(desk.store, desk.today)))],
            );
            (&mut summary.overdue, desk.today.plus(DAYS_BETWEEN_OVERDUE_NOTICES), state)
        } else {
            (&mut summary.due_soon, due.plus(1), locale.with("due-soon-line", "day", due))
        };
        *count += 1;
        lines += &format!("\n\n  {title}\n  {state}");
        sql::set_next_notice(desk.store, barcode, next)?;
    }
    let subject = if first.due < desk.today { "overdue" } else { "due-soon" };
    let is_told =
        desk.write_to(&patron, subject, |locale| format!("{}{lines}", locale.text("return-or-renew")))?;
    summary.without_email.extend((!is_told).then(|| card.to_owned()));
    Ok(())
}

impl DailySummary {
    /// Whether nothing was due.
    pub fn is_empty(&self) -> bool {
        self.due_soon + self.overdue == 0 && self.to_reshelve.is_empty() && self.passed_on.is_empty()
    }
}

/// It names no patron, as it may go to a log.
impl fmt::Display for DailySummary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Notices: {} due soon, {} overdue.", counted(self.due_soon, "loan"), self.overdue)?;
        if !self.without_email.is_empty() {
            write!(
                formatter,
                " {} could not be written to, for want of an address.",
                counted(self.without_email.len(), "patron")
            )?;
        }
        for (what, barcodes) in
            [("to go back on the shelf", &self.to_reshelve), ("kept for the next patron", &self.passed_on)]
        {
            if !barcodes.is_empty() {
                write!(formatter, "\nNot picked up, and {what}: {}.", barcodes.join(", "))?;
            }
        }
        Ok(())
    }
}
