use std::path::PathBuf;

use anyhow::{Context as _, Result};
use carrel_services::circulation::stocktaking::{self, ShelfScan};

use crate::Ending;
use crate::arguments::Context;
use crate::commands::{open_catalogue, read_text};
use crate::output::{counted, table};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The barcodes in the order of the shelf, one to a line; - is standard input
    file: PathBuf,
    /// Without it, that of most of the scanned items
    #[arg(long, value_name = "NAME")]
    location: Option<String>,
    /// The whole location was scanned, and not only a run of call numbers
    #[arg(long)]
    whole: bool,
}

pub(crate) fn run(Arguments { file, location, whole }: Arguments, context: &Context) -> Result<Ending> {
    let barcodes = read_text(&file).with_context(|| format!("cannot read {}", file.display()))?;
    let found = stocktaking::check(
        &open_catalogue(context)?,
        &ShelfScan { barcodes, location: location.unwrap_or_default(), whole },
    )?;
    let lists = [
        ("missing", &found.missing),
        ("misplaced", &found.misplaced),
        ("out of order", &found.out_of_order),
        ("recorded as", &found.recorded_as_away),
    ];
    let rows = lists.into_iter().flat_map(|(what, items)| {
        items.iter().map(move |item| {
            let status = item
                .status
                .filter(|_| what == "recorded as")
                .map(|status| format!(" {}", status.label()))
                .unwrap_or_default();
            [
                format!("{what}{status}"),
                item.barcode.clone(),
                item.location.clone(),
                item.call_number.clone(),
                item.title.clone(),
            ]
        })
    });
    let range =
        found.range.as_ref().map(|(first, last)| format!(", from {first} to {last}")).unwrap_or_default();
    let head = format!("{} scanned at \"{}\"{range}.", counted(found.scanned, "barcode"), found.location);
    let lines = [head, table(["finding", "barcode", "location", "call number", "title"], rows)]
        .into_iter()
        .chain(found.unknown.iter().cloned());
    context.format.print(lines.collect::<Vec<_>>().join("\n"), &found)?;
    Ok(Ending::Done)
}
