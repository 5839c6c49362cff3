use anyhow::Result;
use carrel_services::outbox::{self, Round, Waiting};
use carrel_store::Store;
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted};

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// List the mail that has not been delivered, and why
    List,
    /// Try all of it now, also what was set aside
    Send,
    /// Give up on one message
    Discard { id: u64 },
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    match action {
        Action::List => {
            let messages = outbox::waiting(catalogue.store())?;
            let lines: String = messages.iter().map(line).collect();
            let text = format!("{lines}The outbox has {}.", counted(messages.len(), "message"));
            context.format.print(text, &json!({ "messages": messages }))?;
        }
        Action::Send => {
            let delivery = outbox::deliver(catalogue.store(), Round::All, context.clock())?;
            context.format.print(&delivery, &delivery)?;
            return Ok(Ending::refused_if(!delivery.failures.is_empty()));
        }
        Action::Discard { id } => {
            outbox::discard(catalogue.store(), id)?;
            context.format.print(format_args!("Discarded message {id}."), &json!({ "id": id }))?;
        }
    }
    Ok(Ending::Done)
}

/// After work that may have put mail in the outbox. The work stands whatever becomes of the mail.
pub(super) fn send_due(store: &Store, context: &Context) -> Result<Ending> {
    if outbox::size(store)? > 0 {
        output::tell(outbox::deliver(store, Round::Waiting, context.clock())?);
    }
    Ok(Ending::Done)
}

fn line(Waiting { id, recipient, subject, attempts, set_aside, failure, .. }: &Waiting) -> String {
    let state = if *set_aside { "set aside" } else { "waiting" };
    let failure = failure.as_ref().map(|cause| format!(": {cause}")).unwrap_or_default();
    format!(
        "{id:>4}. {recipient}: {subject}\n      {state} after {}{failure}\n",
        counted(*attempts, "attempt")
    )
}
