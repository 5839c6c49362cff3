use anyhow::Result;
use carrel_services::circulation::account;
use carrel_services::circulation::fines::{self, FineAction, NewCharge};
use serde_json::json;

use super::arguments::Settlement;
use crate::Ending;
use crate::arguments::Context;
use crate::commands::open_catalogue;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Print what a patron owes
    Bill { patron: String },
    /// Take a payment
    Pay(Settling),
    /// Let the patron off
    Waive(Settling),
    /// Charge for something other than a late or lost item
    Charge {
        patron: String,
        amount: String,
        /// What it is for; the patron sees this
        #[arg(long)]
        reason: String,
    },
    /// Pay back what the patron has paid
    Refund {
        patron: String,
        amount: String,
        /// Kept with the receipt
        #[arg(long)]
        note: Option<String>,
    },
}

#[derive(clap::Args)]
pub(crate) struct Settling {
    patron: String,
    #[command(flatten)]
    settlement: Settlement,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let how = if matches!(action, Action::Waive(_)) { FineAction::Waive } else { FineAction::Pay };
    match action {
        Action::Bill { patron } => {
            let (store, own) = (catalogue.store(), account::of(catalogue.store(), &patron)?);
            let bill = fines::bill(store, &patron, context.clock().today_in(store))?;
            context.format.print(bill, &json!({ "fines": own.fines, "owed": own.owed }))?;
        }
        Action::Charge { patron, amount, reason } => {
            let fine =
                fines::add_charge(&catalogue, &patron, &NewCharge { amount, reason }, &context.actor())?;
            context.format.print(format_args!("Charged {} for {}.", fine.amount, fine.title), &fine)?;
        }
        Action::Refund { patron, amount, note } => {
            let settlement = fines::Settlement { amount: Some(amount), fine: None, note };
            let receipt =
                fines::settle(&catalogue, &patron, &settlement, FineAction::Refund, &context.actor())?;
            context.format.print(&receipt, &receipt)?;
        }
        Action::Pay(Settling { patron, settlement }) | Action::Waive(Settling { patron, settlement }) => {
            let receipt = fines::settle(&catalogue, &patron, &settlement.into(), how, &context.actor())?;
            context.format.print(&receipt, &receipt)?;
        }
    }
    Ok(Ending::Done)
}
