use anyhow::Result;
use carrel_query::{Changes, Hit, Search};
use serde::Serialize;

use super::find::limit;
use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted};

#[derive(clap::Args)]
pub struct Arguments {
    /// Whatever a patron might type: a title, a name, a citation, a number
    #[arg(required = true, allow_negative_numbers = true)]
    words: Vec<String>,
    /// How many hits to list
    #[arg(long, default_value = "10", value_name = "N|all", value_parser = limit)]
    limit: usize,
}

#[derive(Serialize)]
struct Answer {
    total: usize,
    hits: Vec<Hit>,
    #[serde(flatten)]
    changes: Changes,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let results = catalogue.search(&Search {
        words: arguments.words.join(" "),
        limit: arguments.limit,
        ..Search::default()
    })?;
    let ids: Vec<u64> = results.hits.iter().map(|&(id, _)| id).collect();
    let answer =
        Answer { total: results.total, hits: catalogue.hits_with_copies(&ids)?, changes: results.changes };
    let corrected = answer
        .changes
        .corrected
        .iter()
        .map(|words| format!("Nothing matches as typed. Searched for: {words}\n"));
    let notes: String = corrected
        .chain(answer.changes.see.iter().map(|heading| format!("Including books under: {heading}\n")))
        .collect();
    context.format.print(
        format_args!("{notes}{}{}.", output::hit_list(&answer.hits), counted(answer.total, "record")),
        &answer,
    )?;
    Ok(Ending::Done)
}
