//! The headings and see-references of the stored authority records.

use carrel_record::Record;
use carrel_record::bibliographic::authority::{Reference, Relation, established, references, see_also};
use carrel_record::bibliographic::headings::List;

use crate::db::connection::Row;
use crate::{RecordFile, RecordId, Result, Store, Writer, params};

impl Store {
    /// Whether any authority record has given a heading.
    pub fn has_references(&self) -> Result<bool> {
        Ok(self.connection.integer("SELECT 1 FROM see_references LIMIT 1", &[])? > 0)
    }

    /// The authority records whose headings are filed from `first` up to but not with `end`, in order.
    pub fn authorities_between(&self, first: &str, end: &str, limit: u64) -> Result<Vec<Record>> {
        let sql = "SELECT id, file, dictionary, data FROM established_headings JOIN records ON id = record_id
                   WHERE filing_key >= $1 AND filing_key < $2 ORDER BY filing_key LIMIT $3";
        self.connection
            .all(sql, &[first.into(), end.into(), limit.into()], |row| Ok(self.stored_record(&row)?.record))
    }

    /// The headings that the authority records relate to this one, from either side.
    pub fn see_also(&self, heading: &str, limit: u64) -> Result<Vec<(Relation, String)>> {
        let sql = "SELECT DISTINCT relation, heading FROM see_also_references WHERE from_key = $1 ORDER BY relation, heading LIMIT $2";
        self.connection.all(sql, params![&List::Subject.key(heading), limit], |row| {
            Ok((*Relation::ALL.get(row.count(0)? as usize).unwrap_or(&Relation::Related), row.get(1)?))
        })
    }

    /// For a store from before there were these tables.
    pub(crate) fn file_all_headings(&self) -> Result<()> {
        let sql = "SELECT id FROM records WHERE file = 'authority'";
        for id in self.connection.all(sql, &[], |row| row.count(0))? {
            self.file_heading(
                id,
                crate::skip_damaged(self.record(id))?.flatten().map(|stored| stored.record).as_ref(),
            )?;
        }
        Ok(())
    }

    fn file_heading(&self, id: RecordId, record: Option<&Record>) -> Result<()> {
        self.connection.execute("DELETE FROM established_headings WHERE record_id = $1", &[id.into()])?;
        self.connection.execute("DELETE FROM see_also_references WHERE record_id = $1", &[id.into()])?;
        if let Some((list, heading)) = record.and_then(established) {
            for (relation, other) in record.map(see_also).unwrap_or_default() {
                let sql = "INSERT INTO see_also_references (record_id, from_key, relation, heading) VALUES ($1, $2, $3, $4)";
                for (from, relation, to) in
                    [(&heading, relation, &other), (&other, relation.reversed(), &heading)]
                {
                    self.connection
                        .execute(sql, params![id, &List::Subject.key(from), relation as u64, to])?;
                }
            }
            let sql = "INSERT INTO established_headings (record_id, filing_key) VALUES ($1, $2)";
            self.connection.execute(sql, &[id.into(), (&list.key(&heading)).into()])?;
        }
        Ok(())
    }

    /// Takes a key as `authority::search_key` makes it.
    pub fn references_from(&self, search_key: &str) -> Result<Vec<Reference>> {
        let sql =
            "SELECT DISTINCT list, variant, established FROM see_references WHERE search_key = $1 LIMIT 10";
        self.connection.all(sql, &[search_key.into()], |row| reference(&row))
    }

    /// The references filed from `first` up to but not with `end`, each with its filing key, in order.
    pub fn references_between(&self, first: &str, end: &str, limit: u64) -> Result<Vec<(String, Reference)>> {
        let sql = "SELECT DISTINCT list, variant, established, filing_key FROM see_references
                   WHERE filing_key >= $1 AND filing_key < $2 ORDER BY filing_key LIMIT $3";
        self.connection.all(sql, &[first.into(), end.into(), limit.into()], |row| {
            Ok((row.text(3)?.to_owned(), reference(&row)?))
        })
    }
}

fn reference(row: &Row<'_>) -> Result<Reference> {
    let list = List::named(row.text(0)?).unwrap_or(List::Subject);
    Ok(Reference { list, variant: row.text(1)?.to_owned(), established: row.text(2)?.to_owned() })
}

impl Writer<'_> {
    pub(crate) fn update_references(
        &self,
        id: RecordId,
        file: RecordFile,
        record: Option<&Record>,
    ) -> Result<()> {
        if file != RecordFile::Authority {
            return Ok(());
        }
        self.store.file_heading(id, record)?;
        self.store.connection.execute("DELETE FROM see_references WHERE record_id = $1", &[id.into()])?;
        for (Reference { list, variant, established }, keys) in record.map(references).unwrap_or_default() {
            let filing_key = list.key(&variant);
            for key in &keys {
                let texts = [list.name(), key, &filing_key, &variant, &established].map(Into::into);
                let sql = "INSERT INTO see_references (list, search_key, filing_key, variant, established, record_id)
                           VALUES ($1, $2, $3, $4, $5, $6)";
                self.store.connection.execute(sql, &[&texts[..], &[id.into()]].concat())?;
            }
        }
        Ok(())
    }
}
