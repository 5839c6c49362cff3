//! The MARC editor. An edit lives with whoever types it, and nothing is stored until it is entered.

use carrel_query::Catalogue;
use carrel_record::edit::{self, TEMPLATES};
use carrel_record::items::barcodes_of;
use carrel_record::{Kind, Record};
use carrel_store::{Destination, Outcome, RecordFile, RecordId, Stamp, Store, StoredRecord, Writer};
use serde::Serialize;
use utoipa::ToSchema;

use super::history::{Difference, differences};
use super::{Entered, check_own, dated, entered, headings, insert, own_record, record, taking};
use crate::holdings::listed::{self, ItemValues};
use crate::holdings::{self, NewItems};
use crate::matching::Verdict;
use crate::{Clock, Result, ServiceError};

/// A record as it is being typed.
#[derive(Clone)]
pub struct Edit {
    /// `None` for a new record.
    pub id: Option<RecordId>,
    /// Of the stored record as it was when it was opened.
    pub version: String,
    /// The file that it is to go in.
    pub file: RecordFile,
    /// In the editor's notation.
    pub text: String,
    /// The record of `copy` that a new one started from.
    pub copy: Option<RecordId>,
}

/// A change to one item that comes with an edit.
pub enum ItemEdit {
    /// Without a barcode, one is made.
    Add(ItemValues),
    /// The item with this key gets these values, or with `None` is removed.
    Put(String, Option<ItemValues>),
}

fn change_items(
    catalogue: &Catalogue,
    writer: &mut Writer<'_>,
    id: RecordId,
    edits: &[ItemEdit],
    stamp: &Stamp,
) -> Result<()> {
    for edit in edits {
        match edit {
            ItemEdit::Put(key, values) => {
                listed::put_within(catalogue, writer, id, key, values.as_ref(), stamp)?
            }
            ItemEdit::Add(values) => {
                let ItemValues { location, call_number, barcode, part, item_type } = values.clone();
                let barcodes = (!barcode.is_empty()).then_some(barcode).into_iter().collect();
                let new = NewItems { location, call_number, item_type, barcodes, ..NewItems::default() };
                holdings::enter(catalogue, writer, id, &[(&part, None)], &new, stamp)?;
            }
        }
    }
    Ok(())
}

/// Each in plain words.
#[derive(Debug, Default, Serialize, ToSchema)]
pub struct Review {
    /// These must be mended.
    pub faults: Vec<String>,
    /// Breaches of MARC 21 that this edit brings, and duplicates that it would make. They must be mended, or entered on purpose.
    pub findings: Vec<String>,
    /// These hold nothing up.
    pub notes: Vec<String>,
}

/// Somebody else has changed the record since it was opened.
#[derive(Debug, Serialize, ToSchema)]
pub struct Conflict {
    /// Who saved it meanwhile.
    pub operator: String,
    /// When they did.
    pub at: String,
    /// Entering with this version replaces theirs.
    pub version: String,
    /// From their record to the typed one.
    pub differences: Vec<Difference>,
}

/// What came of entering an edit.
pub enum Entry {
    /// It is stored.
    Entered(Entered),
    /// It equals the stored record.
    Unchanged(RecordId),
    /// It has faults, or findings that have not been overridden.
    Faulty(Review),
    /// Someone else has saved the record meanwhile.
    Conflict(Conflict),
}

/// Tells this version of a record from any other.
pub fn version_of(stored: &StoredRecord) -> String {
    format!("{:016x}{}", stored.record.fingerprint(), stored.file as u8)
}

/// The record in the editor's notation.
pub fn text_of(record: &Record) -> Result<String> {
    edit::to_text(record).map_err(ServiceError::Refused)
}

impl Edit {
    /// A record of `copy` is opened as a new one for `file`, since copy itself is not changed.
    pub fn of(store: &Store, id: RecordId, file: RecordFile) -> Result<Edit> {
        let stored = record(store, id)?;
        if stored.file == RecordFile::Copy {
            let text = text_of(&taking::shared_part(store, &stored.record).finish())?;
            return Ok(Edit { copy: Some(id), ..Edit::new(text, file) });
        }
        check_own(stored.file)?;
        Ok(Edit {
            id: Some(id),
            version: version_of(&stored),
            ..Edit::new(text_of(&stored.record)?, stored.file)
        })
    }

    /// A new record, from the template of this name.
    pub fn from_template(name: &str, file: RecordFile, clock: Clock) -> Result<Edit> {
        let unknown = || {
            ServiceError::Refused(format!(
                "the templates are {}",
                TEMPLATES.map(|(name, ..)| name).join(", ")
            ))
        };
        Ok(Edit::new(
            edit::template(name, &clock.now().strftime("%y%m%d").to_string()).ok_or_else(unknown)?,
            file,
        ))
    }

    /// A new record, from typed text.
    pub fn new(text: String, file: RecordFile) -> Edit {
        Edit { id: None, version: String::new(), file, text, copy: None }
    }

    /// Puts a field's line after the last whose tag is not higher.
    pub fn add_line(&mut self, line: &str) {
        let mut lines: Vec<&str> = self.text.lines().collect();
        let place = lines.iter().rposition(|own| {
            own.starts_with("=LDR") || own.get(..4).is_some_and(|tag| Some(tag) <= line.get(..4))
        });
        lines.insert(place.map_or(0, |place| place + 1), line);
        self.text = lines.join("\n") + "\n";
    }

    /// What the checks say of the text.
    pub fn review(&self, catalogue: &Catalogue) -> Result<Review> {
        let store = catalogue.store();
        let record = match self.record() {
            Ok(record) => record,
            Err(faults) => return Ok(Review { faults, ..Review::default() }),
        };
        // What was wrong before is no reason to refuse a correction of something else.
        let original = self.id.or(self.copy).map(|id| store.record(id)).transpose()?.flatten();
        let layout = store.layout_of(self.id.unwrap_or(0))?;
        let known = original
            .as_ref()
            .filter(|_| self.id.is_some())
            .map(|stored| barcodes_of(&stored.record, layout))
            .unwrap_or_default();
        for barcode in barcodes_of(&record, layout).difference(&known) {
            if let Err(ServiceError::Refused(fault)) =
                crate::circulation::patrons::check_is_no_card(store, barcode)
            {
                return Ok(Review { faults: vec![fault], ..Review::default() });
            }
            if let Some(holder) = store.holder_of(barcode)?.filter(|&holder| Some(holder) != self.id) {
                let faults = vec![format!(
                    "the barcode {} is on a copy of record #{holder} already",
                    barcode.to_uppercase()
                )];
                return Ok(Review { faults, ..Review::default() });
            }
        }
        let earlier = original.map(|stored| edit::findings(&stored.record)).unwrap_or_default();
        let (mut notes, mut findings): (Vec<_>, Vec<_>) =
            edit::findings(&record).into_iter().partition(|finding| earlier.contains(finding));
        if self.id.is_none() {
            let held = taking::held(catalogue, &record)?
                .into_iter()
                .filter(|held| held.judgement.verdict == Verdict::Match);
            findings.extend(
                held.map(|held| format!("{} has this edition already, as #{}", held.hit.file, held.hit.id)),
            );
        }
        notes.extend(headings::variants_in(store, &record)?);
        Ok(Review { faults: Vec::new(), findings, notes })
    }

    /// From the stored record to the text.
    pub fn differences(&self, store: &Store) -> Result<Vec<Difference>> {
        let stored = self.id.map(|id| store.record(id)).transpose()?.flatten();
        let typed = self.record().map_or_else(|_| Ok(self.text.clone()), |record| text_of(&record))?;
        Ok(differences(
            &stored.map(|stored| text_of(&stored.record)).transpose()?.unwrap_or_default(),
            &typed,
        ))
    }

    /// With `overrides_findings`, only faults hold it up.
    pub fn enter(&self, catalogue: &Catalogue, overrides_findings: bool, stamp: &Stamp) -> Result<Entry> {
        self.enter_with(catalogue, &[], overrides_findings, stamp)
    }

    /// Changes the title's items too, in the same change set.
    pub fn enter_with(
        &self,
        catalogue: &Catalogue,
        items: &[ItemEdit],
        overrides_findings: bool,
        stamp: &Stamp,
    ) -> Result<Entry> {
        check_own(self.file)?;
        let (store, review) = (catalogue.store(), self.review(catalogue)?);
        let Some(typed) = self
            .record()
            .ok()
            .filter(|_| review.faults.is_empty() && (overrides_findings || review.findings.is_empty()))
        else {
            return Ok(Entry::Faulty(review));
        };
        let Some(id) = self.id else {
            let mut writer =
                store.start_change_set(stamp, &format!("enter a new record in {}", self.file))?;
            let id = insert(store, &mut writer, edit::with_coded_date(typed, None), self.file, stamp)?;
            self.copy.map_or(Ok(()), |copy| super::sql::add_copy_use(store, copy, id))?;
            change_items(catalogue, &mut writer, id, items, stamp)?;
            return entered(store, writer, id, &[Outcome::Added]).map(Entry::Entered);
        };
        let mut writer = store.start_change_set(stamp, &format!("edit #{id}"))?;
        let present = own_record(store, id)?;
        if present.record == typed && present.file == self.file {
            change_items(catalogue, &mut writer, id, items, stamp)?;
            return if items.is_empty() {
                Ok(Entry::Unchanged(id))
            } else {
                entered(store, writer, id, &[]).map(Entry::Entered)
            };
        }
        if version_of(&present) != self.version {
            let (operator, at) = store
                .history(id)?
                .pop()
                .map(|last| (last.change_set.operator, last.change_set.started_at))
                .unwrap_or_default();
            return Ok(Entry::Conflict(Conflict {
                operator,
                at,
                version: version_of(&present),
                differences: self.differences(store)?,
            }));
        }
        if typed.control_number() != present.record.control_number()
            && !store.holdings_records_of(&present)?.is_empty()
        {
            let faults =
                vec!["001 cannot be changed, since holdings records know the title by it".to_owned()];
            return Ok(Entry::Faulty(Review { faults, ..review }));
        }
        let moves = typed.control_number() != present.record.control_number() || present.file != self.file;
        if moves
            && writer.would_replace(&typed, Destination { file: self.file, source: &store.source_of(id)? })?
        {
            let fault = format!(
                "another record in {} has this 001, and a load could not tell them apart; change it",
                self.file
            );
            return Ok(Entry::Faulty(Review { faults: vec![fault], ..review }));
        }
        let typed = edit::with_coded_date(typed, Some(&present.record));
        let outcome =
            writer.set(id, Some(&StoredRecord { id, file: self.file, record: dated(&typed, stamp) }))?;
        change_items(catalogue, &mut writer, id, items, stamp)?;
        entered(store, writer, id, &[outcome]).map(Entry::Entered)
    }

    fn record(&self) -> Result<Record, Vec<String>> {
        let record = edit::from_text(&self.text)?;
        let fault = if record.kind() != Kind::Bibliographic {
            "the leader's position 06 makes this an authority or holdings record"
        } else if record.is_deletion() {
            "the leader's position 05 marks the record as deleted"
        } else if carrel_record::bibliographic::description::title(&record).is_empty() {
            "there is no title in 245 $a"
        } else {
            return Ok(record);
        };
        Err(vec![fault.to_owned()])
    }
}
