use anyhow::Result;
use carrel_services::undo::undo;
use carrel_store::{ChangeSetId, Store};

use crate::Ending;
use crate::arguments::Context;
use crate::output::number;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Its number, as `carrel loads` gives it
    load: ChangeSetId,
}

pub(crate) fn run(Arguments { load }: Arguments, context: &Context) -> Result<Ending> {
    let done = undo(&Store::open(&context.data)?, load, &context.stamp())?;
    let [back, earlier, removed] = [done.counts.added, done.counts.replaced, done.counts.deleted].map(number);
    let changes =
        format!("{removed} removed, {earlier} returned to their earlier version, {back} brought back");
    context.format.print(
        format_args!("Load {load} is undone: {changes}. `carrel undo {}` does it again.", done.change_set),
        &done,
    )?;
    Ok(Ending::Done)
}
