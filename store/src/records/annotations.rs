//! What the library's work says about a record, beside its fields.

use crate::{RecordId, Result, Store, StoreError, Writer, params};

/// A kind of thing that the services say of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Annotation {
    /// These six are searched by staff.
    Requester,
    /// A vendor that it is ordered from.
    Vendor,
    /// The stage of a request for it.
    Stage,
    /// The number of a request for it.
    Order,
    /// The fund that pays for it.
    Fund,
    /// The day on which it was requested.
    Requested,
    /// What patrons are told of an order.
    Status,
    /// Why the record may not be deleted.
    OpenRequest,
}

impl Annotation {
    const ALL: [Annotation; 8] = [
        Annotation::Requester,
        Annotation::Vendor,
        Annotation::Stage,
        Annotation::Order,
        Annotation::Fund,
        Annotation::Requested,
        Annotation::Status,
        Annotation::OpenRequest,
    ];

    fn name(self) -> &'static str {
        ["requester", "vendor", "stage", "order", "fund", "requested", "status", "open-request"]
            [self as usize]
    }
}

impl Store {
    /// Sorted.
    pub fn annotations_on(&self, id: RecordId) -> Result<Vec<(Annotation, String)>> {
        let mut annotations = self.connection.all(
            "SELECT kind, text FROM record_notes WHERE record_id = $1",
            params![id],
            |row| {
                let (name, unknown) =
                    (row.text(0)?, || StoreError::Damaged("a note is of no known kind".to_owned()));
                Ok((
                    Annotation::ALL
                        .into_iter()
                        .find(|annotation| annotation.name() == name)
                        .ok_or_else(unknown)?,
                    row.get(1)?,
                ))
            },
        )?;
        annotations.sort();
        Ok(annotations)
    }

    /// The record's first annotation of this kind.
    pub fn annotation_on(&self, id: RecordId, annotation: Annotation) -> Result<Option<String>> {
        let sql = "SELECT text FROM record_notes WHERE record_id = $1 AND kind = $2";
        self.connection.first(sql, params![id, annotation.name()], |row| row.get(0))
    }

    /// What keeps the record from being deleted, if anything does.
    pub fn use_of(&self, id: RecordId) -> Result<Option<String>> {
        self.annotation_on(id, Annotation::OpenRequest)?
            .map_or_else(|| self.patrons_use_of(id), |reason| Ok(Some(reason)))
    }
}

impl Writer<'_> {
    /// Replaces all of the record's annotations. Empty ones are left out.
    pub fn set_annotations(
        &mut self,
        id: RecordId,
        mut annotations: Vec<(Annotation, String)>,
    ) -> Result<()> {
        annotations.retain(|(_, text)| !text.is_empty());
        annotations.sort();
        annotations.dedup();
        if annotations == self.store.annotations_on(id)? {
            return Ok(());
        }
        let sql = &self.store.connection;
        sql.execute("DELETE FROM record_notes WHERE record_id = $1", params![id])?;
        for (annotation, text) in &annotations {
            sql.execute(
                "INSERT INTO record_notes (record_id, kind, text) VALUES ($1, $2, $3)",
                params![id, annotation.name(), text],
            )?;
        }
        self.touch(id)
    }
}
