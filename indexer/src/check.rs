//! Holds the store against itself, and the index against the store.

use std::collections::{BTreeMap, HashMap};

use carrel_store::{RecordFile, RecordId, Store};

use crate::folder::{Commit, IndexFolder};
use crate::{Result, SearchIndex};

const BARCODES_NAMED: usize = 50;

#[derive(Debug, Default)]
pub struct Findings {
    pub records: BTreeMap<RecordFile, u64>,
    /// Each says what is wrong and how to mend it.
    pub faults: Vec<String>,
}

pub fn check(store: &Store) -> Result<Findings> {
    let mut findings = Findings::default();
    let Some(folder) = IndexFolder::of(store)? else { return Ok(findings) };
    let restore = "restore the data folder from a backup";
    findings.faults.extend(
        store.file_faults()?.iter().map(|fault| format!("the store is damaged ({fault}); {restore}")),
    );
    if !findings.faults.is_empty() {
        return Ok(findings);
    }
    let snapshot = SearchIndex::default().snapshot(store)?;
    let reindex = "run `carrel reindex`";
    if folder
        .open(store)?
        .is_none_or(|Commit { index, .. }| !index.validate_checksum().is_ok_and(|damaged| damaged.is_empty()))
    {
        findings.faults.push(format!("a file of the index is damaged; {reindex}"));
        return Ok(findings);
    }

    let (mut damaged, mut missing, mut surplus) = (Vec::new(), Vec::new(), Vec::new());
    let mut indexed = HashMap::new();
    for (id, sequence) in snapshot.segments().iter().flat_map(|segment| segment.versions()) {
        surplus.extend(indexed.insert(id, sequence).map(|_| id));
    }
    store.snapshot(|| {
        store.audit_records(|id, file, sequence, is_intact| {
            *findings.records.entry(file).or_default() += 1;
            damaged.extend((!is_intact).then_some(id));
            let is_indexed = indexed.remove(&id) == Some(sequence);
            missing
                .extend((file.is_searched() && !is_indexed && sequence <= snapshot.sequence()).then_some(id));
        })?;
        // Another program may have deleted records since the snapshot was taken.
        store.each_change(snapshot.sequence(), store.last_sequence()?, |change| -> Result<()> {
            indexed.remove(&change.record_id);
            Ok(())
        })
    })?;
    surplus.extend(indexed.into_keys());
    findings.faults.extend(fault(&damaged, "damaged in the store", restore));
    findings.faults.extend(fault(&missing, "missing or out of date in the index", reindex));
    findings.faults.extend(fault(&surplus, "in the index, but not in the store", reindex));
    for (barcode, [one, other]) in store
        .snapshot(|| if damaged.is_empty() { store.doubled_barcodes() } else { Ok(Vec::new()) })?
        .into_iter()
        .take(BARCODES_NAMED)
    {
        findings.faults.push(format!("the barcode {barcode} is on copies of both #{one} and #{other}; {reindex}, which leaves it to one"));
    }
    Ok(findings)
}

fn fault(ids: &[RecordId], what: &str, remedy: &str) -> Option<String> {
    let first = ids.iter().min()?;
    Some(format!("records {what}: {}, from id {first} on; {remedy}", ids.len()))
}
