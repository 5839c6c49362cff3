use anyhow::Result;
use indicatif::ProgressBar;
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted};

pub fn run(context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let bar = ProgressBar::new(catalogue.store().last_sequence()?);
    let rebuilt = carrel_indexer::rebuild(catalogue.store(), &|sequence| bar.set_position(sequence));
    bar.finish_and_clear();
    rebuilt?;
    let records = catalogue.size()?;
    match context.format {
        Format::Json => output::print_json(&json!({ "indexed": records }))?,
        Format::Text => output::print(format_args!("Indexed {}.", counted(records, "record")))?,
    }
    Ok(Ending::Done)
}
