use anyhow::Result;
use carrel_indexer::load::{Notice, Severity, Watcher};
use carrel_query::Catalogue;
use carrel_services::weekly;

use super::standing::first_hits;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format};

/// Tells why a file was refused. Each load's log has the rest.
pub(super) struct Refusals;

impl Watcher for Refusals {
    fn notice(&self, notice: &Notice) {
        if notice.severity == Severity::Refused {
            output::tell(notice);
        }
    }
}

pub(super) fn run(context: &Context) -> Result<Ending> {
    let summary = weekly::run(&context.data, context.clock(), &Refusals)?;
    let catalogue = Catalogue::open(&context.data)?;
    let hits = if context.format == Format::Text {
        first_hits(&catalogue, &summary.standing)?
    } else {
        String::new()
    };
    context.format.print(format_args!("{hits}{summary}"), &summary)?;
    summary.acknowledge(catalogue.store(), context.clock())?;
    Ok(Ending::refused_if(summary.has_failures()))
}
