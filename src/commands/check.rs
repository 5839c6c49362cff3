use anyhow::Result;
use carrel_indexer::{Findings, IndexError};
use carrel_store::{Store, StoreError};
use serde_json::{Map, json};

use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted};

pub fn run(context: &Context) -> Result<Ending> {
    let store = Store::open(&context.data);
    store.iter().try_for_each(|store| super::refuse_unless_there(store, context))?;
    let findings = match store.map_err(IndexError::from).and_then(|store| carrel_indexer::check(&store)) {
        Err(IndexError::Store(damage @ StoreError::Damaged(_))) => Findings {
            faults: vec![format!("{damage}; `carrel restore FILE --force` brings a backup back")],
            ..Findings::default()
        },
        findings => findings?,
    };
    let is_ok = findings.faults.is_empty();
    if context.format == Format::Json {
        let records: Map<_, _> =
            findings.records.iter().map(|(file, count)| (file.to_string(), json!(count))).collect();
        output::print_json(&json!({ "ok": is_ok, "records": records, "faults": findings.faults }))?;
    } else {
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
