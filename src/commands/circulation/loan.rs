use anyhow::Result;
use carrel_services::circulation::loans::{self, Loan};
use carrel_services::circulation::{ItemAction, Scan, daily};
use carrel_services::outbox::{Round, deliver};
use serde_json::json;

use crate::Ending;
use crate::arguments::Context;
use crate::commands::{open_catalogue, outbox};
use crate::output::table;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Lend an item to a patron
    Issue {
        patron: String,
        /// Or # and the accession number
        barcode: String,
        /// Instead of the day that the rules give
        #[arg(long, value_name = "DATE")]
        due: Option<String>,
        /// Lend it despite the patron's expiry, fines or limit
        #[arg(long = "override")]
        overrides: bool,
    },
    /// Charge any fine, and lend it anew from today
    Renew {
        barcode: String,
        /// Instead of the day that the rules give
        #[arg(long, value_name = "DATE")]
        due: Option<String>,
    },
    /// Take an item back, or put one aside for a hold
    Return {
        barcode: String,
        /// The day on which it came back, for the fine
        #[arg(long, value_name = "DATE")]
        on: Option<String>,
    },
    /// Ask for an item back early
    Recall { barcode: String },
    /// List 100 overdue loans, the oldest first
    Overdue {
        /// How many to pass over
        #[arg(long, default_value_t)]
        offset: u32,
    },
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let (catalogue, actor) = (&open_catalogue(context)?, &context.actor());
    let (action, scan) = match action {
        Action::Issue { patron, barcode, due, overrides } => {
            (ItemAction::Issue, Scan { patron: Some(patron), due, overrides, ..Scan::of(barcode) })
        }
        Action::Renew { barcode, due } => (ItemAction::Renew, Scan { due, ..Scan::of(barcode) }),
        Action::Return { barcode, on } => (ItemAction::Return, Scan { on, ..Scan::of(barcode) }),
        Action::Recall { barcode } => (ItemAction::Recall, Scan::of(barcode)),
        Action::Overdue { offset } => {
            let all = loans::overdue(catalogue.store(), actor.clock.today_in(catalogue.store()), offset)?;
            return Ok(context
                .format
                .print(listed(&all), &json!({ "loans": all }))
                .map(|()| Ending::Done)?);
        }
    };
    let scanned = action.perform(catalogue, &scan, actor)?;
    context.format.print(&scanned.message, &scanned)?;
    if action == ItemAction::Recall || scanned.hold.is_some() {
        outbox::send_due(catalogue.store(), context)
    } else {
        Ok(Ending::Done)
    }
}

pub(super) fn listed(loans: &[Loan]) -> String {
    table(
        ["due", "patron", "barcode", "title"],
        loans.iter().cloned().map(|one| [one.due.to_string(), one.patron, one.barcode, one.title]),
    )
}

pub(crate) fn daily(context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let summary = daily::run(&catalogue, context.clock())?;
    let (mail, mut json) = (deliver(catalogue.store(), Round::Waiting, context.clock())?, json!(summary));
    json["mail"] = json!(mail);
    context.format.print(format_args!("{summary}\n{mail}"), &json)?;
    Ok(Ending::refused_if(!mail.failures.is_empty()))
}
