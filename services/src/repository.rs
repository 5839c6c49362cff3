//! The catalogue as others harvest it: every record that is or was there, by the time of its last change.

use std::fmt;
use std::ops::ControlFlow;

use carrel_query::{Catalogue, form_query};
use carrel_record::Record;
use carrel_record::bibliographic::material::Material;
use carrel_store::{Entry, RecordFile, RecordId, Store};

use crate::Result;

/// A set of OAI-PMH.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Set {
    /// The records of one file.
    File(RecordFile),
    /// Holds the sets of the types, and so every record.
    Types,
    /// The records of one type of material.
    Type(Material),
}

/// Which records are wanted. They are listed by id, so that a change moves none past a reader or before it again.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// Only this set.
    pub set: Option<Set>,
    /// In seconds since 1970, both included.
    pub from: Option<i64>,
    /// The latest time, in seconds since 1970.
    pub until: Option<i64>,
    /// Only the records with higher ids.
    pub after: RecordId,
}

/// One record as a harvester sees it.
pub struct HarvestEntry {
    /// Carrel's id of it.
    pub id: RecordId,
    /// In seconds since 1970.
    pub changed_at: i64,
    /// Those that it is in.
    pub sets: Vec<Set>,
    /// `None` once it is deleted.
    pub record: Option<Record>,
}

/// What OAI-PMH serves.
pub struct Repository<'a> {
    /// It must be the patrons'.
    pub catalogue: &'a Catalogue,
    /// It is of `copy` alone, or else of the two public files.
    pub is_of_copy: bool,
}

impl Repository<'_> {
    fn files(&self) -> &'static [RecordFile] {
        if self.is_of_copy { &[RecordFile::Copy] } else { &[RecordFile::Catalog, RecordFile::InProcess] }
    }

    /// Every set that is offered.
    pub fn sets(&self) -> Vec<Set> {
        let types = Material::all_names().filter_map(Material::named).map(Set::Type);
        self.files().iter().copied().map(Set::File).chain([Set::Types]).chain(types).collect()
    }

    /// `None` for a record that has never been public.
    pub fn item(&self, id: RecordId) -> Result<Option<HarvestEntry>> {
        let store = self.catalogue.store();
        store.snapshot(|| {
            let entry = store.entry(id)?.filter(|entry| self.files().contains(&entry.file));
            entry.map(|entry| self.item_of(entry)).transpose()
        })
    }

    /// Up to `limit`, and whether there are more.
    pub fn items(&self, selection: Selection, limit: usize) -> Result<(Vec<HarvestEntry>, bool)> {
        let (store, mut entries) = (self.catalogue.store(), Vec::new());
        let wanted_type = if let Some(Set::Type(material)) = selection.set { Some(material) } else { None };
        let query =
            wanted_type.map(|material| form_query(&[("TYPE", material.name())])).transpose()?.flatten();
        let of_type = query.map(|query| self.catalogue.every_hit(&query, None)).transpose()?;
        let indexed_through = of_type.as_ref().map_or(0, |hits| hits.sequence());
        store.snapshot(|| {
            let after = selection.from.map_or(Ok(0), |from| store.last_change_before(from))?;
            let through = store
                .last_change_before(selection.until.map_or(i64::MAX, |until| until.saturating_add(1)))?;
            store.each_entry(selection.after, (after, through), |entry| {
                let is_wanted = match (selection.set, &of_type) {
                    _ if !self.files().contains(&entry.file) => false,
                    (Some(Set::File(file)), _) => file == entry.file,
                    (_, Some(hits)) if !entry.is_deleted && entry.sequence <= indexed_through => {
                        hits.ids().binary_search(&entry.id).is_ok()
                    }
                    (Some(Set::Type(material)), _) => types_of(store, entry)?.contains(&material),
                    _ => true,
                };
                entries.extend(is_wanted.then_some(entry));
                Ok(if entries.len() > limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            })?;
            let items = entries.iter().take(limit).map(|&entry| self.item_of(entry));
            Ok((items.collect::<Result<_>>()?, entries.len() > limit))
        })
    }

    fn item_of(&self, entry: Entry) -> Result<HarvestEntry> {
        let store = self.catalogue.store();
        let record =
            self.catalogue.title(entry.id)?.map(|title| title.stored.record.as_marc21().into_owned());
        let types =
            record.as_ref().map_or_else(|| types_of(store, entry), |record| Ok(Material::of(record)))?;
        Ok(HarvestEntry {
            id: entry.id,
            changed_at: store.time_of(entry.sequence)?,
            sets: [Set::File(entry.file)].into_iter().chain(types.into_iter().map(Set::Type)).collect(),
            record,
        })
    }
}

/// Of a deleted record, those that it last had.
fn types_of(store: &Store, entry: Entry) -> carrel_store::Result<Vec<Material>> {
    let last =
        if entry.is_deleted { store.earlier_versions(entry.id)?.pop() } else { store.record(entry.id)? };
    Ok(last.map(|stored| Material::of(&stored.record.as_marc21())).unwrap_or_default())
}

impl fmt::Display for Set {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Set::File(file) => file.fmt(formatter),
            Set::Types => formatter.write_str("type"),
            Set::Type(material) => write!(formatter, "type:{}", material.name()),
        }
    }
}
