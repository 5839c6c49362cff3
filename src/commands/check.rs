use std::path::PathBuf;

use anyhow::Result;
use carrel_indexer::{Findings, IndexError};
use carrel_services::repair::{self, Repaired};
use carrel_store::{Repair, Store, StoreError};
use serde_json::{Map, json};

use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Bring damaged records back from their earlier versions or a backup, and rebuild a damaged index
    #[arg(long)]
    repair: bool,
    /// The backup to take records from; without it, the latest dated one
    #[arg(long, value_name = "BACKUP", requires = "repair")]
    from: Option<PathBuf>,
    /// Put a hidden placeholder in the place of a record of which no version is left
    #[arg(long, requires = "repair")]
    force: bool,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let (mut findings, mut repaired) = (examine(context)?, Vec::new());
    if arguments.repair && (findings.needs_reindex || !findings.damaged.is_empty()) {
        let (store, backup) = (Store::open(&context.data)?, arguments.from.as_deref());
        repaired = repair::run(&store, &findings, backup, arguments.force, &context.stamp())?;
        findings = examine(context)?;
        if !findings.damaged.is_empty() {
            output::tell(
                "No version of these records is left. Name a backup with --from, or add --force and load them again.",
            );
        }
    }
    report(&findings, &repaired, context)
}

fn examine(context: &Context) -> Result<Findings> {
    let store = Store::open(&context.data);
    store.iter().try_for_each(|store| super::refuse_unless_there(store, context))?;
    match store.map_err(IndexError::from).and_then(|store| carrel_indexer::check(&store)) {
        Err(IndexError::Store(damage @ (StoreError::Damaged(_) | StoreError::DamagedRecord(_)))) => {
            Ok(Findings { faults: vec![damage.to_string()], ..Findings::default() })
        }
        findings => Ok(findings?),
    }
}

fn report(findings: &Findings, repaired: &[Repaired], context: &Context) -> Result<Ending> {
    let is_ok = findings.faults.is_empty();
    if context.format == Format::Json {
        let records: Map<_, _> =
            findings.records.iter().map(|(file, count)| (file.to_string(), json!(count))).collect();
        output::print_json(
            &json!({ "ok": is_ok, "records": records, "faults": findings.faults, "damaged": findings.damaged, "repaired": repaired }),
        )?;
    } else {
        for Repaired { id, outcome } in repaired {
            let how = match outcome {
                Repair::Whole => "is back as it was",
                Repair::EarlierVersion => {
                    "is back in an earlier version, and hidden until staff show it; its later changes are lost"
                }
                Repair::Placeholder => "is now a hidden placeholder; load it again, and merge the two",
            };
            output::print(format_args!("Record #{id} {how}."))?;
        }
        for (file, &count) in &findings.records {
            output::print(format_args!("{file:<11} {}", counted(count, "record")))?;
        }
        findings.faults.iter().try_for_each(|fault| output::print(format_args!("Fault: {fault}.")))?;
        match (is_ok, findings.records.is_empty()) {
            (true, true) => {
                output::print(format_args!("There are no records in {}.", Store::place_of(&context.data)))?
            }
            (true, false) => output::print("The store is sound and the index agrees with it.")?,
            (false, _) => {}
        }
    }
    Ok(Ending::refused_if(!is_ok))
}
