use std::io::{self, BufWriter, Write};

use anyhow::Result;
use carrel_record::write;
use carrel_store::{RecordFile, StoredRecord};
use clap::ValueEnum;

use super::{answer, open_catalogue};
use crate::arguments::Context;
use crate::{Ending, output};

#[derive(clap::Args)]
pub struct Arguments {
    /// A FIND request; without one, every record
    #[arg(allow_negative_numbers = true)]
    request: Vec<String>,
    /// The format to write
    #[arg(long = "as", value_enum, value_name = "FORMAT")]
    layout: Layout,
    /// Only this file: catalog, in-process, copy, authority or holdings
    #[arg(long = "in", value_name = "FILE")]
    file: Option<RecordFile>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    /// ISO 2709 in UTF-8
    Marc,
}

pub fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let store = catalogue.store();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut is_whole = true;
    let mut export = |stored: StoredRecord| -> Result<()> {
        let Layout::Marc = arguments.layout;
        match write::iso2709(&stored.record) {
            _ if arguments.file.is_some_and(|file| file != stored.file) => {}
            Ok(bytes) => out.write_all(&bytes)?,
            Err(cause) => {
                is_whole = false;
                output::tell(format_args!("error: record #{} was left out: {cause}", stored.id));
            }
        }
        Ok(())
    };
    if arguments.request.is_empty() {
        store.each_record(export)?;
    } else {
        let Some(mut found) = answer(&catalogue, &arguments.request, arguments.file, usize::MAX, context)?
        else {
            return Ok(Ending::Refused);
        };
        found.ids.sort_unstable();
        store.snapshot(|| {
            found.ids.iter().try_for_each(|&id| store.record(id)?.map_or(Ok(()), &mut export))
        })?;
    }
    out.flush()?;
    Ok(Ending::refused_if(!is_whole))
}
