//! Holds the store against itself, and the index against the store.

use std::collections::{BTreeMap, HashMap};

use carrel_store::{RecordFile, RecordId, Store, named};

use crate::sync::folder::{Commit, IndexFolder};
use crate::{Result, SearchIndex};

const BARCODES_NAMED: usize = 50;

/// What a check has found.
#[derive(Debug, Default)]
pub struct Findings {
    /// How many sound records each file has.
    pub records: BTreeMap<RecordFile, u64>,
    /// Each says what is wrong and how to mend it.
    pub faults: Vec<String>,
    /// The records that cannot be read.
    pub damaged: Vec<RecordId>,
    /// Whether building the index anew would mend a fault.
    pub needs_reindex: bool,
}

/// Reads the whole store and the whole index, and changes neither.
pub fn check(store: &Store) -> Result<Findings> {
    let mut findings = Findings::default();
    let Some(folder) = IndexFolder::of(store)? else { return Ok(findings) };
    let restore = "`carrel restore FILE --force` brings a backup back";
    findings.faults.extend(
        store.table_faults()?.iter().map(|fault| format!("the store is damaged ({fault}); {restore}")),
    );
    if !findings.faults.is_empty() {
        return Ok(findings);
    }
    // An index that cannot even be opened is built anew by the snapshot.
    let reindex = "run `carrel reindex`";
    let is_sound = |Commit { index, .. }| index.validate_checksum().is_ok_and(|damaged| damaged.is_empty());
    // A writer may merge a file away while it is read, so a fault counts only if it stays.
    let test = || folder.open(store).map(|commit| commit.map(is_sound));
    if test()? == Some(false) && test()? != Some(true) {
        findings.faults.push(format!("a file of the index is damaged; {reindex}"));
        findings.needs_reindex = true;
        findings.damaged = store.audit_records(|_, _, _| ())?;
        return Ok(findings);
    }
    let snapshot = SearchIndex::default().snapshot(store)?;

    let (mut damaged, mut missing, mut surplus) = (Vec::new(), Vec::new(), Vec::new());
    let mut indexed = HashMap::new();
    for (id, sequence) in snapshot.segments().iter().flat_map(|segment| segment.versions()) {
        surplus.extend(indexed.insert(id, sequence).map(|_| id));
    }
    store.snapshot(|| {
        damaged = store.audit_records(|id, file, sequence| {
            *findings.records.entry(file).or_default() += 1;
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
    surplus.extend(indexed.into_keys().filter(|id| damaged.binary_search(id).is_err()));
    surplus.sort_unstable();
    findings.needs_reindex = !(missing.is_empty() && surplus.is_empty());
    findings.faults.extend(fault(&damaged, "damaged in the store", "run `carrel check --repair`"));
    findings.faults.extend(fault(&missing, "missing or out of date in the index", reindex));
    findings.faults.extend(fault(&surplus, "in the index, but not in the store", reindex));
    for (barcode, [one, other]) in store
        .snapshot(|| if damaged.is_empty() { store.doubled_barcodes() } else { Ok(Vec::new()) })?
        .into_iter()
        .take(BARCODES_NAMED)
    {
        findings.faults.push(format!("the barcode {barcode} is on copies of both #{one} and #{other}; {reindex}, which leaves it to one"));
    }
    Ok(Findings { damaged, ..findings })
}

fn fault(ids: &[RecordId], what: &str, remedy: &str) -> Option<String> {
    (!ids.is_empty()).then(|| format!("records {what}: {}; {remedy}", named(ids)))
}
