//! Records as their sources last sent them, where staff have changed them since.

use carrel_record::edit::identity;

use crate::{ChangeSetId, RecordFile, RecordId, Result, Store, StoredRecord, Value, Writer, params};

#[derive(Clone)]
pub(crate) struct SourceVersion {
    /// Its file is the one that it was loaded into.
    pub sent: StoredRecord,
    pub(crate) merged_into: Option<RecordId>,
}

const VERSIONS: &str =
    "SELECT record_id, file, dictionary, data, merged_into FROM source_versions WHERE is_current = 1";

impl Store {
    pub(crate) fn source_version(&self, id: RecordId) -> Result<Option<SourceVersion>> {
        Ok(self.source_versions("record_id", id)?.pop())
    }

    pub(crate) fn source_versions(&self, column: &str, value: u64) -> Result<Vec<SourceVersion>> {
        let sql = format!("{VERSIONS} AND {column} = $1 ORDER BY record_id");
        self.connection.all(&sql, params![value], |row| {
            Ok(SourceVersion { sent: self.stored_record(&row)?, merged_into: row.get(4)? })
        })
    }

    /// Those that were merged into this record, directly or not.
    pub(crate) fn merged_into(&self, id: RecordId) -> Result<Vec<StoredRecord>> {
        let (mut merged, mut open): (Vec<StoredRecord>, _) = (Vec::new(), vec![id]);
        while let Some(target) = open.pop() {
            for SourceVersion { sent, .. } in self.source_versions("merged_into", target)? {
                if sent.id != id && merged.iter().all(|known| known.id != sent.id) {
                    open.push(sent.id);
                    merged.push(sent);
                }
            }
        }
        merged.sort_by_key(|sent| sent.id);
        Ok(merged)
    }

    /// The record itself, or the one that it has been merged into. `None` if that has been deleted.
    pub(crate) fn successor(&self, mut id: RecordId) -> Result<Option<StoredRecord>> {
        let mut passed = Vec::new();
        loop {
            if let Some(stored) = self.record(id)? {
                return Ok(Some(stored));
            }
            passed.push(id);
            match self.source_version(id)?.and_then(|version| version.merged_into) {
                Some(next) if !passed.contains(&next) => id = next,
                _ => return Ok(None),
            }
        }
    }

    pub(crate) fn was_imported(&self, id: RecordId) -> Result<bool> {
        let sql = "SELECT 1 FROM changes JOIN loads ON loads.id = load_id WHERE record_id = $1 AND kind <> 'touched' AND is_import = 1 LIMIT 1";
        Ok(self.connection.integer(sql, params![id])? > 0)
    }
}

impl Writer<'_> {
    /// Before staff change the record. One that they made themselves leaves no trace when they delete it.
    pub(crate) fn keep_source_version(&mut self, present: &StoredRecord, is_deletion: bool) -> Result<()> {
        match self.store.source_version(present.id)? {
            _ if !present.file.is_own() => Ok(()),
            Some(SourceVersion { merged_into: Some(_), .. }) => Ok(()),
            _ if is_deletion && !self.store.was_imported(present.id)? => {
                self.set_source_version(present.id, None)
            }
            Some(_) => Ok(()),
            None => self.set_source_version(
                present.id,
                Some(&SourceVersion { sent: present.clone(), merged_into: None }),
            ),
        }
    }

    /// As `keep_source_version` before an edit. It copies the stored bytes, which saves compressing them again.
    pub(crate) fn keep_stored_as_source_version(&mut self, id: RecordId) -> Result<()> {
        let sql = "INSERT INTO source_versions (id, record_id, is_current, file, source, identity_key, second_key, fingerprint, dictionary, data)
                   SELECT (SELECT coalesce(max(id), 0) + 1 FROM source_versions), id, 1, file, source, identity_key, second_key, fingerprint, dictionary, data
                   FROM records WHERE id = $1 AND NOT EXISTS (SELECT 1 FROM source_versions WHERE record_id = $1 AND is_current = 1)";
        if self.store.connection.execute(sql, params![id])? > 0 {
            let sql = "INSERT INTO source_version_changes (load_id, record_id) VALUES ($1, $2) ON CONFLICT (load_id, record_id) DO NOTHING";
            self.store.connection.execute(sql, params![self.change_set, id])?;
            self.has_source_versions = true;
        }
        Ok(())
    }

    /// Before `from` is deleted: what its source says of its items then goes to `to`.
    pub fn save_merge(&mut self, from: &StoredRecord, to: RecordId) -> Result<()> {
        let sent = self.store.source_version(from.id)?.map_or_else(|| from.clone(), |version| version.sent);
        self.set_source_version(from.id, Some(&SourceVersion { sent, merged_into: Some(to) }))
    }

    pub(crate) fn set_source_version(&mut self, id: RecordId, version: Option<&SourceVersion>) -> Result<()> {
        let Some(SourceVersion { sent, merged_into }) = version else { return self.make_current(id, None) };
        let (store, source) = (self.store, self.store.source_of(id)?);
        let number =
            store.connection.integer("SELECT max(id) FROM source_versions", &[])?.cast_unsigned() + 1;
        let (key, second_key) =
            (identity::key(&sent.record), identity::second_key(&sent.record, store.settings.layout(&source)));
        [Some(key), second_key].iter().flatten().for_each(|key| _ = self.unused_keys.remove(key));
        let sql = "INSERT INTO source_versions (id, record_id, is_current, file, source, identity_key, second_key, fingerprint, dictionary,
                   data, merged_into) VALUES ($1, $2, 0, $3, $4, $5, $6, $7, $8, $9, $10)";
        let dictionary = self.encoder.dictionary;
        let data = Value::Bytes(self.encoder.encode(id, &sent.record)?);
        store.connection.execute(
            sql,
            params![
                number,
                id,
                sent.file.name(),
                &source,
                key,
                second_key,
                sent.record.fingerprint(),
                dictionary,
                data,
                *merged_into
            ],
        )?;
        self.make_current(id, Some(number))
    }

    fn make_current(&mut self, id: RecordId, number: Option<u64>) -> Result<()> {
        let sql = &self.store.connection;
        let current = "SELECT id FROM source_versions WHERE record_id = $1 AND is_current = 1";
        let before: Option<u64> =
            if self.has_source_versions { sql.first(current, params![id], |row| row.get(0))? } else { None };
        if before == number {
            return Ok(());
        }
        sql.execute(
            "INSERT INTO source_version_changes (load_id, record_id, version_before) VALUES ($1, $2, $3) ON CONFLICT (load_id, record_id) DO NOTHING",
            params![self.change_set, id, before],
        )?;
        for (number, is_current) in [(before, false), (number, true)] {
            sql.execute(
                "UPDATE source_versions SET is_current = $1 WHERE id = $2",
                params![is_current, number.unwrap_or(0)],
            )?;
        }
        if number.is_none() {
            sql.execute("DELETE FROM conflicts WHERE record_id = $1", params![id])?;
        }
        self.has_source_versions = true;
        Ok(())
    }

    /// For an undo: gives a record an earlier version, without taking that for staff's work.
    pub fn revert(&mut self, id: RecordId, version: Option<&StoredRecord>) -> Result<crate::Outcome> {
        if version.is_none() {
            self.make_current(id, None)?;
        }
        self.write(id, version)
    }

    /// For an undo, after its records have been reverted.
    pub fn revert_source_versions(&mut self, change_set: ChangeSetId) -> Result<()> {
        let sql = "SELECT record_id, version_before FROM source_version_changes WHERE load_id = $1";
        for (id, before) in
            self.store.connection.all(sql, params![change_set], |row| Ok((row.get(0)?, row.get(1)?)))?
        {
            self.make_current(id, before)?;
        }
        for table in ["conflicts", "pending_removals"] {
            self.store
                .connection
                .execute(&format!("DELETE FROM {table} WHERE load_id = $1"), params![change_set])?;
        }
        Ok(())
    }

    pub(crate) fn rekey_source_versions(&mut self) -> Result<()> {
        let store = self.store;
        let sql = "SELECT record_id, file, dictionary, data, id, source FROM source_versions";
        let keyed = |row: crate::Row<'_>| {
            let layout = store.settings.layout(row.text(5)?);
            Ok((
                store.unless_damaged(&row)?.and_then(|sent| identity::second_key(&sent.record, layout)),
                row.count(4)?,
            ))
        };
        for (key, number) in store.connection.all(sql, &[], keyed)? {
            store
                .connection
                .execute("UPDATE source_versions SET second_key = $1 WHERE id = $2", params![key, number])?;
        }
        Ok(())
    }

    /// For a store from before there was this table: its history tells what staff have done since each record was loaded.
    pub(crate) fn derive_source_versions(&mut self) -> Result<()> {
        let (store, standing) =
            (self.store, "kind <> 'touched' AND undone_by IS NULL AND description NOT LIKE 'undo load %'");
        let sql = format!(
            "SELECT record_id, min(sequence), max(CASE WHEN kind = 'deleted' THEN load_id ELSE 0 END) FROM changes AS edit JOIN loads ON loads.id = load_id
             WHERE is_import = 0 AND {standing} AND sequence >
             (SELECT max(sequence) FROM changes JOIN loads ON loads.id = load_id WHERE record_id = edit.record_id AND is_import = 1 AND {standing})
             GROUP BY record_id ORDER BY record_id"
        );
        for (id, edit, deletion) in
            store.connection.all(&sql, &[], |row| Ok((row.count(0)?, row.count(1)?, row.count(2)?)))?
        {
            let sql = "SELECT record_id, file, dictionary, data FROM earlier_versions WHERE sequence = $1";
            let sent = store.connection.first(sql, params![edit], |row| store.unless_damaged(&row))?;
            let Some(sent) = sent.flatten().filter(|sent| sent.file != RecordFile::Copy) else { continue };
            let description =
                store.change_set(deletion)?.map(|change_set| change_set.description).unwrap_or_default();
            let merged_into = description
                .strip_prefix(&format!("merge #{id} into #"))
                .and_then(|target| target.parse().ok());
            self.set_source_version(id, Some(&SourceVersion { sent, merged_into }))?;
        }
        Ok(())
    }
}
