//! What the library's work says about a record, beside its fields.

use crate::{RecordId, Result, Store, StoreError, Writer, params};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Note {
    /// These six are searched by staff.
    Requester,
    Vendor,
    Stage,
    Order,
    Fund,
    Requested,
    /// What patrons are told of an order.
    Status,
    /// Why the record may not be deleted.
    OpenRequest,
}

impl Note {
    const ALL: [Note; 8] = [
        Note::Requester,
        Note::Vendor,
        Note::Stage,
        Note::Order,
        Note::Fund,
        Note::Requested,
        Note::Status,
        Note::OpenRequest,
    ];

    fn name(self) -> &'static str {
        ["requester", "vendor", "stage", "order", "fund", "requested", "status", "open-request"]
            [self as usize]
    }
}

impl Store {
    /// Sorted.
    pub fn notes_on(&self, id: RecordId) -> Result<Vec<(Note, String)>> {
        let mut notes = self.connection.all(
            "SELECT kind, text FROM record_notes WHERE record_id = $1",
            params![id],
            |row| {
                let (name, unknown) =
                    (row.text(0)?, || StoreError::Damaged("a note is of no known kind".to_owned()));
                Ok((Note::ALL.into_iter().find(|note| note.name() == name).ok_or_else(unknown)?, row.get(1)?))
            },
        )?;
        notes.sort();
        Ok(notes)
    }

    pub fn note_on(&self, id: RecordId, note: Note) -> Result<Option<String>> {
        let sql = "SELECT text FROM record_notes WHERE record_id = $1 AND kind = $2";
        self.connection.first(sql, params![id, note.name()], |row| row.get(0))
    }

    /// What keeps the record from being deleted, if anything does.
    pub fn use_of(&self, id: RecordId) -> Result<Option<String>> {
        self.note_on(id, Note::OpenRequest)?
            .map_or_else(|| self.patrons_use_of(id), |reason| Ok(Some(reason)))
    }
}

impl Writer<'_> {
    /// Replaces all of the record's notes. Empty ones are left out.
    pub fn set_notes(&mut self, id: RecordId, mut notes: Vec<(Note, String)>) -> Result<()> {
        notes.retain(|(_, text)| !text.is_empty());
        notes.sort();
        notes.dedup();
        if notes == self.store.notes_on(id)? {
            return Ok(());
        }
        let sql = &self.store.connection;
        sql.execute("DELETE FROM record_notes WHERE record_id = $1", params![id])?;
        for (note, text) in &notes {
            sql.execute(
                "INSERT INTO record_notes (record_id, kind, text) VALUES ($1, $2, $3)",
                params![id, note.name(), text],
            )?;
        }
        self.touch(id)
    }
}
