use std::path::PathBuf;

use anyhow::Result;
use carrel_query::Catalogue;
use carrel_services::ServiceError;
use carrel_services::backups::{self, Dated};
use carrel_store::{Store, Unpacked};
use serde_json::json;

use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, counted};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A file, or a folder for dated backups; without it, the folder that the settings name
    file: Option<PathBuf>,
    /// Replace the file
    #[arg(long)]
    force: bool,
    /// How many dated backups to keep in the folder
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    keep: Option<u16>,
}

#[derive(clap::Args)]
pub(crate) struct RestoreArguments {
    file: PathBuf,
    /// Set the present catalogue aside
    #[arg(long)]
    force: bool,
}

pub(crate) fn back_up(arguments: Arguments, context: &Context) -> Result<Ending> {
    let Dated { file, faults, removed } = write(&Store::open(&context.data)?, arguments, context)?;
    let bytes = file.metadata()?.len();
    let mut text = format!("Wrote {}, of {}.", file.display(), counted(bytes, "byte"));
    if !removed.is_empty() {
        text += &format!(" Removed {}.", counted(removed.len(), "older backup"));
    }
    for fault in &faults {
        output::tell(format_args!(
            "warning: the store is damaged, and so is this backup ({fault}); run `carrel check`"
        ));
    }
    let removed: Vec<_> = removed.iter().map(|path| path.to_string_lossy()).collect();
    let json =
        json!({ "file": file.to_string_lossy(), "bytes": bytes, "faults": faults, "removed": removed });
    context.format.print(text, &json)?;
    Ok(Ending::refused_if(!faults.is_empty()))
}

fn write(
    store: &Store,
    Arguments { file, force, keep }: Arguments,
    context: &Context,
) -> Result<Dated, ServiceError> {
    match file {
        Some(file) if !file.is_dir() && keep.is_none() => {
            let faults = store.back_up(&file, force)?;
            backups::note_made(store, &faults, context.clock());
            Ok(Dated { faults, file, removed: Vec::new() })
        }
        folder => {
            let own = backups::folder_of(store)?;
            let keep = keep.unwrap_or(store.settings().backup.keep);
            backups::make(store, &folder.unwrap_or(own), keep, context.clock())
        }
    }
}

pub(crate) fn restore(
    RestoreArguments { file, force }: RestoreArguments,
    context: &Context,
) -> Result<Ending> {
    let aside = Unpacked::of(&file, &context.data)
        .and_then(|backup| backup.put_in_place(force))
        .map_err(ServiceError::from)?;
    let (records, aside) =
        (Catalogue::open(&context.data)?.size()?, aside.map(|path| path.display().to_string()));
    let kept = aside.as_ref().map(|path| format!(" What was there before is in {path}.")).unwrap_or_default();
    context.format.print(
        format_args!("Restored {}.{kept}", counted(records, "record")),
        &json!({ "records": records, "replaced": aside }),
    )?;
    Ok(Ending::Done)
}
