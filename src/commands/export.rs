use std::io::{self, BufWriter};

use anyhow::Result;
use carrel_query::Catalogue;
use carrel_record::edit::Draft;
use carrel_record::formats::write::{Format, Writer, Written};
use carrel_record::text::display::printable;
use carrel_store::{RecordFile, Store, StoredRecord, as_exported};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::{answer, refuse_unless_there};
use crate::arguments::Context;
use crate::{Ending, output};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A FIND query; without one, every record
    #[arg(allow_negative_numbers = true)]
    query: Vec<String>,
    /// The format to write
    #[arg(long = "as", value_parser = formats(), value_name = "FORMAT", ignore_case = true)]
    export_format: Format,
    /// Only this file: catalog, in-process, copy, authority or holdings
    #[arg(long = "in", value_name = "FILE")]
    file: Option<RecordFile>,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let choice = |format: Format| {
        format.summary().into_iter().fold(PossibleValue::new(format.name()), PossibleValue::help)
    };
    PossibleValuesParser::new(Format::ALL.map(choice))
        .try_map(|name| Format::named(&name.to_lowercase()).ok_or("it is no format"))
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = Catalogue::open(&context.data)?;
    let store = catalogue.store();
    refuse_unless_there(store, context)?;
    let found = match arguments.query.is_empty() {
        true => None,
        false => match answer(&catalogue, &arguments.query, arguments.file, usize::MAX, context)? {
            None => return Ok(Ending::Refused),
            found => found,
        },
    };
    let format = arguments.export_format;
    let mut writer = Writer::new(BufWriter::with_capacity(1 << 16, io::stdout().lock()), format)?;
    let has_items = store.latest_item()?.is_some();
    let (mut is_whole, mut not_bibliographic) = (true, 0_u64);
    let mut export = |stored: StoredRecord| -> Result<()> {
        if arguments.file.is_some_and(|file| file != stored.file) {
            return Ok(());
        }
        let holdings = if format.is_brief() { store.holdings_of(&stored)? } else { Vec::new() };
        let stored = if has_items && !format.is_brief() { with_items(store, stored)? } else { stored };
        let name = || {
            format!(
                "record #{} ({})",
                stored.id,
                printable(stored.record.control_number().unwrap_or("no 001"))
            )
        };
        match writer.write(&stored.record, stored.id, &holdings, store.layout_of(stored.id)?)? {
            Written::Whole => {}
            Written::NotBibliographic => not_bibliographic += 1,
            Written::Altered => output::tell(format_args!(
                "warning: {}: a subfield code that XML cannot hold became U+FFFD",
                name()
            )),
            Written::LeftOut(cause) => {
                is_whole = false;
                output::tell(format_args!(
                    "error: {} was left out: {cause}; marcxml and json can hold it",
                    name()
                ));
            }
        }
        Ok(())
    };
    match found {
        None => store.each_record(export)?,
        Some(mut found) => {
            found.ids.sort_unstable();
            store.snapshot(|| store.records(&found.ids).try_for_each(|stored| export(stored?)))?;
        }
    }
    writer.finish()?;
    if not_bibliographic > 0 {
        let records = output::counted(not_bibliographic, "authority or holdings record");
        output::tell(format_args!("This format describes titles only, and leaves out {records}."));
    }
    Ok(Ending::refused_if(!is_whole))
}

/// The items that staff have entered go out as 852 fields.
fn with_items(store: &Store, stored: StoredRecord) -> Result<StoredRecord> {
    let items = store.owned_items_of(stored.id)?;
    if items.is_empty() {
        return Ok(stored);
    }
    let mut draft = Draft::of(&stored.record);
    as_exported(&items).fields().for_each(|field| draft.insert(field));
    Ok(StoredRecord { record: draft.finish(), ..stored })
}
