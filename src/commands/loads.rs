use anyhow::Result;
use carrel_indexer::load::logged_notices;
use carrel_record::text::display::printable;
use carrel_services::ServiceError;
use carrel_store::{ChangeSet, ChangeSetId};
use serde::Serialize;
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted};

const NOTICES_IN_LIST: usize = 3;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Show only this load, with all its warnings
    load: Option<ChangeSetId>,
}

#[derive(Serialize)]
struct Listed {
    #[serde(flatten)]
    load: ChangeSet,
    notices: Vec<String>,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let mut loads = open_catalogue(context)?.store().change_sets()?;
    loads.retain(|load| arguments.load.is_none_or(|wanted| wanted == load.id));
    if let Some(wanted) = arguments.load.filter(|_| loads.is_empty()) {
        return Err(ServiceError::Refused(format!("there is no load {wanted}")).into());
    }
    let most = if arguments.load.is_some() { usize::MAX } else { NOTICES_IN_LIST };
    let listed = |load: ChangeSet| Listed {
        notices: logged_notices(&context.data, load.id).take(most).collect(),
        load,
    };
    let loads: Vec<Listed> = loads.into_iter().map(listed).collect();
    let text = if loads.is_empty() {
        "There have been no loads.".to_owned()
    } else {
        loads.iter().map(lines).collect::<Vec<_>>().join("\n")
    };
    context.format.print(text, &json!({ "loads": loads }))?;
    Ok(Ending::Done)
}

fn lines(Listed { load, notices }: &Listed) -> String {
    let state = match load.undone_by {
        Some(undo) => format!("  (undone by load {undo})"),
        None if !load.finished => "  (still running, or interrupted)".to_owned(),
        None => String::new(),
    };
    let who: Vec<&str> = [&load.operator, &load.library, &load.function]
        .into_iter()
        .filter(|part| !part.is_empty())
        .map(String::as_str)
        .collect();
    let who = if who.is_empty() { String::new() } else { format!("  [{}]", printable(&who.join(", "))) };
    let heading =
        format!("{:>4}  {}  {}{who}{state}", load.id, load.started_at, printable(&load.description));
    let counts = format!("{}, {}", output::changes(load.counts), counted(load.counts.warnings, "warning"));
    let has_more = notices.len() == NOTICES_IN_LIST
        && load.counts.warnings + load.counts.rejected > NOTICES_IN_LIST as u64;
    let more = has_more.then(|| format!("`carrel loads {}` shows them all.", load.id));
    [heading, counts]
        .into_iter()
        .chain(notices.iter().cloned())
        .chain(more)
        .collect::<Vec<_>>()
        .join("\n      ")
}
