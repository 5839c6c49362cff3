use anyhow::Result;
use carrel_services::cataloguing::work_done::{self, Month};
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{number, table};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Only this year's months
    #[arg(long)]
    year: Option<u16>,
}

pub(crate) fn run(Arguments { year }: Arguments, context: &Context) -> Result<Ending> {
    let months = work_done::report(open_catalogue(context)?.store(), year)?;
    let row = |month: &Month| {
        let [entered, changed, deleted, loaded, items, steps] = month.counts().map(number);
        [month.month.clone(), month.operator.clone(), entered, changed, deleted, loaded, items, steps]
    };
    let heads =
        ["month", "operator", "#entered", "#changed", "#deleted", "#loaded", "#copies added", "#other steps"];
    context.format.print(table(heads, months.iter().map(row)), &json!({ "months": months }))?;
    Ok(Ending::Done)
}
