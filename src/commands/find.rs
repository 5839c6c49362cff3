use anyhow::Result;
use carrel_store::RecordFile;

use super::{answer, open_catalogue};
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Answer, Format};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// For example: PN Darwin AND T origin
    #[arg(required = true, allow_negative_numbers = true)]
    query: Vec<String>,
    /// Search only catalog, in-process or copy
    #[arg(long = "in", value_name = "FILE", value_parser = RecordFile::searched)]
    file: Option<RecordFile>,
    /// How many hits to list
    #[arg(long, default_value = "10", value_name = "N|all", value_parser = limit)]
    limit: usize,
}

pub(super) fn limit(text: &str) -> Result<usize, &'static str> {
    if text.eq_ignore_ascii_case("all") {
        Ok(usize::MAX)
    } else {
        text.parse().map_err(|_| "give a number, or all")
    }
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let Some(found) = answer(&catalogue, &arguments.query, arguments.file, arguments.limit, context)? else {
        return Ok(Ending::Refused);
    };
    let hits = catalogue.hits_with_items(&found.ids)?;
    if context.format == Format::Json {
        output::print_json(&Answer { total: found.total, hits: &hits, message: None })?;
    } else {
        let more = if found.total > found.ids.len() { "; --limit all lists every one" } else { "" };
        output::print(format_args!(
            "{}{}{more}.",
            output::hit_list(&hits),
            output::counted(found.total, "record")
        ))?;
    }
    Ok(Ending::Done)
}
