use anyhow::Result;
use carrel_services::sources::{self, Conflict, Side};
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::counted;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List them; this is the default
    List,
    /// Keep what staff have made of the field
    Keep { id: u64 },
    /// Take the source's field instead, or bring back a record that staff have deleted
    Take { id: u64 },
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let (id, side) = match arguments.action.unwrap_or(Action::List) {
        Action::Keep { id } => (id, Side::Staff),
        Action::Take { id } => (id, Side::Source),
        Action::List => {
            let conflicts = sources::conflicts(catalogue.store(), 0, i64::MAX as u64)?;
            let advice = if conflicts.is_empty() {
                ""
            } else {
                " Settle each with `carrel conflicts keep ID` or `take ID`."
            };
            let text = format!(
                "{}{}.{advice}",
                conflicts.iter().map(lines).collect::<String>(),
                counted(conflicts.len(), "conflict")
            );
            context.format.print(text, &json!({ "conflicts": conflicts }))?;
            return Ok(Ending::Done);
        }
    };
    let done = sources::resolve(catalogue.store(), id, side, &context.stamp())?;
    context.format.print(format_args!("Conflict {id} is settled."), &done)?;
    Ok(Ending::Done)
}

fn lines(Conflict { id, record, title, change_set, deleted, staff, source }: &Conflict) -> String {
    let [staff, source] = match deleted {
        true => ["the record is deleted", "the record has changed"],
        false => [staff, source].map(|side| side.as_deref().unwrap_or("the field is removed")),
    };
    format!("{id:>4}. #{record} {title} (load {change_set})\n      staff:  {staff}\n      source: {source}\n")
}
