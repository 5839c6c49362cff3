//! Reads all that the store holds, to find damage.

use crate::db::checksum;
use crate::{RecordFile, RecordId, Result, Sequence, Store, StoreError};

/// The tables whose rows are JSON with a checksum, each with that column.
#[rustfmt::skip]
const DOCUMENTS: [(&str, &str); 14] = [
    ("items", "item"), ("vendors", "data"), ("rates", "data"), ("requests", "data"), ("invoices", "data"), ("letters", "data"),
    ("patrons", "data"), ("loans", "data"), ("past_loans", "data"), ("fines", "data"), ("receipts", "data"), ("holds", "data"),
    ("courses", "data"), ("withdrawals", "data"),
];

impl Store {
    /// What is wrong with the database's own structure, and with the rows that are not records.
    pub fn table_faults(&self) -> Result<Vec<String>> {
        let mut faults = self.connection.faults()?;
        for (table, column) in DOCUMENTS.into_iter().take_while(|_| faults.is_empty()).collect::<Vec<_>>() {
            let mut damaged = 0;
            self.connection.scan(&format!("SELECT {column} FROM {table}"), &[], |row| -> Result<()> {
                let json = row.text(0).and_then(checksum::verified);
                let is_json = |json| serde_json::from_str::<serde::de::IgnoredAny>(json).is_ok();
                damaged += usize::from(!json.is_ok_and(is_json));
                Ok(())
            })?;
            faults.extend((damaged > 0).then(|| format!("rows of {table} that cannot be read: {damaged}")));
        }
        Ok(faults)
    }

    /// Gives each sound record's id, file and last change. Returns the ids of the damaged ones.
    pub fn audit_records(
        &self,
        mut take: impl FnMut(RecordId, RecordFile, Sequence),
    ) -> Result<Vec<RecordId>> {
        let mut damaged = Vec::new();
        self.each_row(|id, row| -> Result<()> {
            match row.map(|row| (row, self.unless_deleted(row))) {
                Some((_, Ok(None))) => {}
                Some((row, Ok(Some(stored)))) if row.count(4).ok() == Some(stored.record.fingerprint()) => {
                    take(id, stored.file, row.count(5)?)
                }
                None | Some((_, Ok(_) | Err(StoreError::DamagedRecord(_)))) => damaged.push(id),
                Some((_, Err(fault))) => return Err(fault),
            }
            Ok(())
        })?;
        Ok(damaged)
    }

    /// Of the tables and the records together.
    pub(crate) fn faults(&self) -> Result<Vec<String>> {
        let mut faults = self.table_faults()?;
        if faults.is_empty() {
            let damaged = self.audit_records(|_, _, _| ())?;
            faults.extend((!damaged.is_empty()).then(|| format!("damaged records: {}", named(&damaged))));
        }
        Ok(faults)
    }
}

/// "#3, #8", or the first of many and their number.
pub fn named(ids: &[RecordId]) -> String {
    const MOST: usize = 20;
    let first = ids.iter().take(MOST).map(|id| format!("#{id}")).collect::<Vec<_>>().join(", ");
    if ids.len() > MOST { format!("{first} and {} more", ids.len() - MOST) } else { first }
}
