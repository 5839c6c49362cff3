use anyhow::Result;
use carrel_services::circulation::fines::{self, FineAction};
use carrel_services::circulation::{self, account};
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
            let bill = fines::bill(store, &patron, circulation::today(store, context.clock()))?;
            context.format.print(bill, &json!({ "fines": own.fines, "owed": own.owed }))?;
        }
        Action::Pay(Settling { patron, settlement }) | Action::Waive(Settling { patron, settlement }) => {
            let receipt = fines::settle(&catalogue, &patron, &settlement.into(), how, &context.actor())?;
            context.format.print(&receipt, &receipt)?;
        }
    }
    Ok(Ending::Done)
}
