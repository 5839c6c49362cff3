use anyhow::Result;
use indicatif::ProgressBar;
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::counted;

pub(super) fn run(context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    catalogue.store().follow_layouts(&context.stamp())?;
    let bar = ProgressBar::new(catalogue.store().last_sequence()?);
    let rebuilt = carrel_indexer::rebuild(catalogue.store(), &|sequence| bar.set_position(sequence));
    bar.finish_and_clear();
    rebuilt?;
    let records = catalogue.size()?;
    context
        .format
        .print(format_args!("Indexed {}.", counted(records, "record")), &json!({ "indexed": records }))?;
    Ok(Ending::Done)
}
