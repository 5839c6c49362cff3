use anyhow::Result;
use carrel_services::circulation::holds::{self, Hold};
use serde_json::json;

use crate::Ending;
use crate::arguments::Context;
use crate::commands::{open_catalogue, outbox};
use crate::output::table;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Put a patron in the queue for a title
    Place {
        patron: String,
        #[arg(value_name = "RECORD_ID")]
        record: u64,
        /// Which one, for a title that has several
        #[arg(long)]
        volume: Option<String>,
    },
    /// End a hold. An item that waited for it passes to the next
    Cancel { id: u64 },
    /// List the items to fetch for holds, and the pick-up shelf
    List,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let (catalogue, actor) = (&open_catalogue(context)?, &context.actor());
    match action {
        Action::Place { patron, record, volume } => {
            let hold = holds::place(catalogue, &patron, record, &volume.unwrap_or_default(), actor)?;
            context.format.print(hold.placed(), &hold)?;
        }
        Action::Cancel { id } => {
            let (hold, next) = holds::cancel(catalogue, id, None, actor)?;
            context.format.print(hold.cancelled(next.as_ref()), &json!({ "id": id, "next": next }))?;
            return outbox::send_due(catalogue.store(), context);
        }
        Action::List => {
            let shelves = holds::shelves(catalogue, actor)?;
            let rows = shelves
                .to_fetch
                .iter()
                .cloned()
                .map(|(_, one)| [one.location, one.call_number, one.barcode, one.title]);
            let to_fetch = table(["location", "call number", "barcode", "title"], rows);
            context.format.print(
                format_args!("To fetch\n{to_fetch}\n\nOn the pick-up shelf\n{}", listed(&shelves.ready)),
                &shelves,
            )?;
        }
    }
    Ok(Ending::Done)
}

pub(super) fn listed(holds: &[Hold]) -> String {
    table(
        ["#id", "patron", "state", "title"],
        holds.iter().map(|one| [one.id.to_string(), one.patron.clone(), one.state(), one.title.clone()]),
    )
}
