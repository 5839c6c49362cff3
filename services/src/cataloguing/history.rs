//! What has been done to a record, by whom, and how to go back.

use carrel_record::bibliographic::privacy;
use carrel_record::edit::Draft;
use carrel_store::{ChangeSet, RecordId, Sequence, Stamp, Store, StoredRecord};
use serde::Serialize;
use similar::{ChangeTag, TextDiff};
use utoipa::ToSchema;

use super::editor::text_of;
use super::{Entered, check_own, entered};
use crate::{Result, ServiceError};

/// One line that a version added or removed.
#[derive(Debug, Serialize, ToSchema)]
pub struct Difference {
    /// Whether the line came, or else went.
    pub added: bool,
    /// In the editor's notation.
    pub line: String,
}

/// One version of a record.
#[derive(Serialize, ToSchema)]
pub struct Revision {
    /// What `restore` takes.
    pub sequence: u64,
    /// The change set that made it.
    #[serde(rename = "load")]
    pub change_set: u64,
    /// When it was made.
    pub at: String,
    /// Who made it.
    pub operator: String,
    /// What was being done.
    pub description: String,
    /// `null` where the record was deleted.
    pub file: Option<&'static str>,
    /// From the version before.
    pub differences: Vec<Difference>,
}

pub(super) fn differences(before: &str, after: &str) -> Vec<Difference> {
    let lines = TextDiff::from_lines(before, after);
    let changed = lines
        .iter_all_changes()
        .filter(|change| change.tag() != ChangeTag::Equal && !change.value().starts_with("=005"));
    changed
        .map(|change| Difference {
            added: change.tag() == ChangeTag::Insert,
            line: change.value().trim_end().to_owned(),
        })
        .collect()
}

/// The latest first.
pub fn of(store: &Store, id: RecordId) -> Result<Vec<Revision>> {
    let (mut revisions, mut before) = (Vec::new(), String::new());
    for version in store.history(id)? {
        let text =
            version.stored.as_ref().map_or_else(|| Ok(before.clone()), |stored| text_of(&stored.record))?;
        revisions.push(Revision {
            sequence: version.sequence,
            change_set: version.change_set.id,
            at: version.change_set.started_at,
            operator: version.change_set.operator,
            description: version.change_set.description,
            file: version.stored.map(|stored| stored.file.name()),
            differences: differences(&before, &text),
        });
        before = text;
    }
    revisions.reverse();
    if revisions.is_empty() { Err(ServiceError::NotFound(format!("record #{id}"))) } else { Ok(revisions) }
}

/// Makes an earlier version the present one. Items that the record has gained since stay on it, and a hidden one stays hidden.
pub fn restore(store: &Store, id: RecordId, sequence: Sequence, stamp: &Stamp) -> Result<Entered> {
    let version = store.history(id)?.into_iter().find(|version| version.sequence == sequence);
    let version = version.and_then(|version| Some((version.stored?, version.change_set)));
    let (stored, ChangeSet { started_at: at, is_unlisted, .. }) =
        version.ok_or_else(|| ServiceError::NotFound(format!("version {sequence} of record #{id}")))?;
    check_own(stored.file)?;
    let mut writer = store.start_change_set(stamp, &format!("restore #{id} as it was at {at}"))?;
    let Some(present) = store.record(id)? else {
        return Err(ServiceError::Refused(format!(
            "record #{id} was deleted or merged; undo load {} first",
            store.last_change_set_of(id)?
        )));
    };
    let (mut gained, mut draft) = (Draft::of(&present.record), Draft::of(&stored.record));
    gained.retain(|field| stored.record.fields().all(|earlier| earlier != field));
    draft.add_items_of(&gained.finish(), store.layout_of(id)?);
    let record = draft.finish();
    let must_hide = store.layout_of(id)?.hides(&present.record) && !store.layout_of(id)?.hides(&record);
    let record = if must_hide { privacy::with_hidden_mark(&record, true) } else { record };
    // Acquisitions moves a title between the files as its items arrive, and they stay.
    let file = if is_unlisted { present.file } else { stored.file };
    let outcome = writer.set(id, Some(&StoredRecord { id, file, record }))?;
    entered(store, writer, id, &[outcome])
}
