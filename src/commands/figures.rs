use std::io::Write;

use anyhow::Result;
use carrel_services::yearly::{self, HEADS, Year};
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::table;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Print them for a spreadsheet
    #[arg(long)]
    csv: bool,
}

pub(crate) fn run(Arguments { csv }: Arguments, context: &Context) -> Result<Ending> {
    let years = yearly::figures(open_catalogue(context)?.store(), context.clock())?;
    if csv {
        std::io::stdout().write_all(&yearly::as_csv(&years)?)?;
    } else {
        let heads = HEADS.map(|head| format!("#{}", head.to_lowercase()));
        context.format.print(
            table(heads.each_ref().map(String::as_str), years.iter().map(Year::cells)),
            &json!({ "years": years }),
        )?;
    }
    Ok(Ending::Done)
}
