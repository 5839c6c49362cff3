use anyhow::Result;
use carrel_services::ServiceError;
use carrel_services::deletion::delete;
use carrel_store::RecordFile;
use serde_json::json;

use super::{answer, open_catalogue};
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted};

const HITS_SHOWN: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A FIND query
    #[arg(required = true, allow_negative_numbers = true)]
    query: Vec<String>,
    /// Delete only from catalog, in-process or copy
    #[arg(long = "in", value_name = "FILE", value_parser = RecordFile::searched)]
    file: Option<RecordFile>,
    /// Do not ask
    #[arg(long, short)]
    yes: bool,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let Some(found) = answer(&catalogue, &arguments.query, arguments.file, usize::MAX, context)? else {
        return Ok(Ending::Refused);
    };
    if found.total == 0 {
        context.format.print("The query finds no records.", &json!({ "load": null, "deleted": 0 }))?;
        return Ok(Ending::Done);
    }
    if !arguments.yes {
        let first = output::hit_list(&catalogue.hits(&found.ids[..found.total.min(HITS_SHOWN)])?);
        if !output::agrees(&format!("{first}Delete {}? [y/N] ", counted(found.total, "record")))? {
            return Err(
                ServiceError::Refused("nothing was deleted; answer y, or give --yes".to_owned()).into()
            );
        }
    }
    let done = delete(
        catalogue.store(),
        &found.ids,
        &format!("delete {}", arguments.query.join(" ")),
        &context.stamp(),
    )?;
    let text = format!(
        "Deleted {}. To restore: `carrel undo {}`.",
        counted(done.counts.deleted, "record"),
        done.change_set
    );
    context.format.print(text, &done)?;
    Ok(Ending::Done)
}
