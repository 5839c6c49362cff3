use anyhow::Result;
use carrel_services::cataloguing;
use carrel_services::matching::{self, Duplicate};
use carrel_store::RecordFile;
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{counted, hit_line};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The file to look through
    #[arg(long = "in", default_value = "catalog", value_name = "FILE", value_parser = RecordFile::searched)]
    file: RecordFile,
}

#[derive(clap::Args)]
pub(crate) struct Merge {
    /// The id of the record that stays
    keep: u64,
    /// The id of the record that is deleted, once its items and local fields have gone over
    drop: u64,
    /// Merge them even if they seem to be different books
    #[arg(long)]
    force: bool,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let pairs = matching::duplicates(open_catalogue(context)?.store(), arguments.file, &|_| ())?;
    let lines = |Duplicate { keep, drop, judgement }: &Duplicate| {
        let (verdict, reasons) = (judgement.verdict.name(), judgement.reasons.join("; "));
        format!(
            "{verdict} {:.2}: {reasons}\n  {}\n  {}\n",
            judgement.score,
            hit_line(keep, 2),
            hit_line(drop, 2)
        )
    };
    let advice = if pairs.is_empty() {
        ""
    } else {
        " The fuller record is first; `carrel merge KEEP DROP` makes one of two."
    };
    let text = format!(
        "{}{} in {}.{advice}",
        pairs.iter().map(lines).collect::<String>(),
        counted(pairs.len(), "likely pair"),
        arguments.file
    );
    context.format.print(text, &json!({ "pairs": pairs }))?;
    Ok(Ending::Done)
}

pub(crate) fn merge(Merge { keep, drop, force }: Merge, context: &Context) -> Result<Ending> {
    let merged = cataloguing::merge(open_catalogue(context)?.store(), keep, drop, force, &context.stamp())?;
    context.format.print(
        format_args!("Merged #{drop} into #{keep}. To part them again: `carrel undo {}`.", merged.change_set),
        &merged,
    )?;
    Ok(Ending::Done)
}
