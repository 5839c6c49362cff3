use anyhow::Result;
use carrel_services::search_report::{self, Counted};

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::number;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// How many of each kind to list
    #[arg(long, default_value_t = 50)]
    limit: u32,
    /// Start the counts again, after printing them
    #[arg(long)]
    clear: bool,
}

pub(super) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let report = search_report::report(catalogue.store(), arguments.limit)?;
    let lines = |searches: &[Counted]| match searches {
        [] => "\n  None has come three times.".to_owned(),
        _ => searches
            .iter()
            .map(|Counted { words, count }| format!("\n{:>9}  {words}", number(*count)))
            .collect(),
    };
    let state = if report.enabled {
        ""
    } else {
        "Searches are not being counted. To count them, set report = true under [search].\n\n"
    };
    let (commonest, in_vain) = (lines(&report.commonest), lines(&report.found_nothing));
    context.format.print(
        format_args!("{state}Commonest searches{commonest}\n\nSearches that found nothing{in_vain}"),
        &report,
    )?;
    if arguments.clear {
        search_report::clear(catalogue.store())?;
    }
    Ok(Ending::Done)
}
