//! Brings a damaged record back from what else the store, or a backup, has of it.

use carrel_record::Record;
use carrel_record::bibliographic::privacy;
use serde::Serialize;

use crate::records::changes::ChangeKind;
use crate::records::reading::file_of;
use crate::{RecordFile, RecordId, Result, Sequence, Store, StoreError, StoredRecord, Writer, params};

/// What has taken a damaged record's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Repair {
    /// The same fields.
    Whole,
    /// Later changes to it are lost. One of them may have hidden it, so it is hidden until staff have looked.
    EarlierVersion,
    /// A hidden record that keeps its id, items and loans.
    Placeholder,
}

/// A sound version, with a change at which it was the present one.
type Candidate = (Sequence, StoredRecord);

impl Store {
    /// `decoder` lends its compression dictionary.
    fn sound_versions(&self, id: RecordId, decoder: &Store) -> Result<Vec<Candidate>> {
        let mut versions = Vec::new();
        for sql in [
            "SELECT id, file, dictionary, data, sequence FROM records WHERE id = $1",
            "SELECT record_id, file, dictionary, data, sequence - 1 FROM earlier_versions WHERE record_id = $1",
            "SELECT record_id, file, dictionary, data, CAST(0 AS BIGINT) FROM source_versions WHERE record_id = $1",
        ] {
            let sound = self
                .connection
                .all(sql, params![id], |row| Ok(row.count(4).ok().zip(decoder.unless_damaged(&row)?)))?;
            versions.extend(sound.into_iter().flatten());
        }
        Ok(versions)
    }

    /// After a restore, the same store may have given the id to another record since.
    fn shares_record(&self, other: &Store, id: RecordId) -> Result<bool> {
        let sql = "SELECT sequence, started_at FROM changes JOIN loads ON id = load_id WHERE record_id = $1 ORDER BY sequence LIMIT 1";
        let addition = |store: &Store| {
            store.connection.first(sql, params![id], |row| Ok((row.count(0)?, row.get::<String>(1)?)))
        };
        Ok(addition(self)? == addition(other)?)
    }
}

impl Writer<'_> {
    /// `None` if no version of it is left, unless a placeholder will do.
    pub fn repair(
        &mut self,
        id: RecordId,
        backup: Option<&Store>,
        takes_placeholder: bool,
    ) -> Result<Option<Repair>> {
        let store = self.store;
        let sql = "SELECT fingerprint, file FROM records WHERE id = $1";
        let (fingerprint, file) = store
            .connection
            .first(sql, params![id], |row| Ok((row.count(0).ok(), file_of(&row).ok())))?
            .ok_or_else(|| StoreError::Damaged(format!("the row of record #{id} is lost")))?;
        let mut candidates = store.sound_versions(id, store)?;
        if let Some(backup) = backup
            && store.shares_record(backup, id)?
        {
            candidates.extend(backup.sound_versions(id, backup)?);
        }
        // Where the dictionary is what is damaged, the rows are sound.
        candidates
            .extend(backup.map(|backup| store.sound_versions(id, backup)).transpose()?.into_iter().flatten());
        let readable = store.record(id).ok().flatten();
        let is_whole = |stored: &StoredRecord| {
            Some(stored.record.fingerprint()) == fingerprint || Some(stored) == readable.as_ref()
        };
        let best = candidates.into_iter().max_by_key(|(sequence, stored)| (is_whole(stored), *sequence));
        let (repair, stored) = match best {
            Some((_, stored)) if is_whole(&stored) => (Repair::Whole, stored),
            Some((_, stored)) => {
                let record = privacy::with_hidden_mark(&stored.record, stored.file.is_searched());
                (Repair::EarlierVersion, StoredRecord { record, ..stored })
            }
            None if takes_placeholder => (
                Repair::Placeholder,
                StoredRecord { id, file: RecordFile::Catalog, record: placeholder(id)? },
            ),
            None => return Ok(None),
        };
        let stored = StoredRecord { file: file.unwrap_or(stored.file), ..stored };
        self.log(id, ChangeKind::Touched)?;
        self.overwrite(id, None, Some(&stored)).map(|()| Some(repair))
    }
}

fn placeholder(id: RecordId) -> Result<Record> {
    let packed = format!("00000nam a2200000 a 450024500\u{1F}aDamaged record #{id}\u{1E}");
    let record = Record::from_stored(packed.as_bytes()).ok_or(StoreError::DamagedRecord(id))?;
    Ok(privacy::with_hidden_mark(&record, true))
}
