//! One change to all the records that a query finds, as one change set.

use carrel_query::wording::counted;
use carrel_query::{Catalogue, Query};
use carrel_record::Record;
use carrel_record::bibliographic::{description, privacy};
use carrel_record::edit::global::FieldChange;
use carrel_record::items::{self, Item, ItemChange, barcode_key};
use carrel_record::systems::Layout;
use carrel_store::{
    ChangeSetId, Counts, EnteredItem, Presence, RecordFile, RecordId, Stamp, Store, StoredRecord, supervision,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::editor::text_of;
use super::history::{Difference, differences};
use super::{check_own, dated};
use crate::common::input::{self, refused};
use crate::{Result, ServiceError, finish_after};

/// Records in one transaction, so that the desk gets its turn.
const RECORDS_AT_A_TIME: usize = 5_000;
const MOST_LISTED: usize = 100;
/// Longer than any pause of a writer that waits for the lock.
const PAUSE: std::time::Duration = std::time::Duration::from_millis(5);

/// What is done.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema, strum::IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[schema(as = GlobalOperation)]
pub enum Operation {
    /// `old` becomes `new` in the field, subfield or indicator.
    #[default]
    Replace,
    /// `new` is added as the field or subfield.
    Add,
    /// The field or subfield is deleted.
    Delete,
    /// The field or subfield becomes the one that `new` names.
    Move,
    /// Items, or those at `old`, get the location `new`.
    Location,
    /// Items, or those of the type `old`, get the type `new`.
    Type,
}

/// A global change as staff describe it. What is not needed is empty.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GlobalChange {
    /// A FIND query, or `ALL`.
    pub q: String,
    /// `catalog` or `in-process`; without it, both.
    #[serde(rename = "in")]
    pub file: String,
    /// What is done.
    pub operation: Operation,
    /// Such as `650`, `6XX`, `650$x` or `650 ind2`.
    pub field: String,
    /// Only fields that have these words.
    pub having: String,
    /// What is replaced.
    pub old: String,
    /// What is added, or takes its place.
    pub new: String,
    /// `old` must be the subfield's whole text, but for case and punctuation.
    pub whole: bool,
    /// How many records the preview found. The change is refused if the query now finds another number.
    pub expected: Option<usize>,
}

/// What a change would do to one record.
#[derive(Serialize, ToSchema)]
pub struct Sample {
    /// Carrel's id of the record.
    pub id: u64,
    /// As it is now.
    pub title: String,
    /// Of its fields, its holdings records and its items.
    pub differences: Vec<Difference>,
}

/// What a global change has done, or would do.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = GlobalChangeReport)]
pub struct Report {
    /// What `undo` takes; `null` for a preview, and where nothing changed.
    #[serde(rename = "load")]
    pub change_set: Option<ChangeSetId>,
    /// How many records the query finds.
    pub found: usize,
    /// How many of them have been looked at.
    pub examined: usize,
    /// How many of those change.
    pub changed: usize,
    /// How many items go with the fields that are deleted.
    #[serde(rename = "copies_removed")]
    pub items_removed: usize,
    /// How many records are left alone, because the change would harm them.
    pub skipped: usize,
    /// Why, for the first 100 of them.
    pub reasons: Vec<String>,
    /// In a preview, the first that change.
    pub samples: Vec<Sample>,
}

/// How each record is changed.
pub(super) enum Rule<'a> {
    Fields(FieldChange),
    Items { is_location: bool, old: String, new: String },
    Other(&'a dyn Fn(&Record) -> Option<Record>),
}

/// What becomes of one title.
#[derive(Default)]
struct Plan {
    /// Its record and its holdings records, as they are and as they become.
    records: Vec<(StoredRecord, Record)>,
    items: Vec<[EnteredItem; 2]>,
}

impl GlobalChange {
    fn rule(&self) -> Result<Rule<'static>> {
        let GlobalChange { operation, field, having, old, new, whole, .. } = self;
        let change = match operation {
            Operation::Location | Operation::Type => {
                let [old, new] =
                    [old, new].map(|text| input::line(&Some(text.clone()), "a location or type"));
                let (is_location, old, new) = (*operation == Operation::Location, old?, new?);
                return if new.is_empty() {
                    refused("give the new location or type")
                } else {
                    Ok(Rule::Items { is_location, old, new })
                };
            }
            _ if field.trim().is_empty() => Err("name the field, as in 650 or 650$x".to_owned()),
            Operation::Add => field.parse().and_then(|target| FieldChange::add(target, new)),
            Operation::Delete if !old.is_empty() => {
                Err("to delete only some, give the words that they have".to_owned())
            }
            Operation::Delete => field.parse().and_then(FieldChange::delete),
            Operation::Replace => {
                field.parse().and_then(|target| FieldChange::replace(target, old, new, *whole))
            }
            Operation::Move => field.parse().and_then(|target| FieldChange::move_to(target, new.parse()?)),
        };
        Ok(Rule::Fields(change.map_err(ServiceError::Refused)?.having(having)))
    }

    fn ids(&self, catalogue: &Catalogue) -> Result<Vec<RecordId>> {
        let files = match self.file.as_str() {
            "" => RecordFile::OWN.to_vec(),
            name => vec![RecordFile::searched(name).or_else(|error| refused(error.to_string()))?],
        };
        let is_all = self.q.trim().eq_ignore_ascii_case("all");
        let (query, mut ids) = ((!is_all).then(|| catalogue.parse(&self.q)).transpose()?, Vec::new());
        for file in files {
            check_own(file)?;
            ids.extend(
                catalogue.every_hit(query.as_ref().unwrap_or(&Query::in_file(file)), Some(file))?.ids(),
            );
        }
        match self.expected.filter(|&expected| expected != ids.len()) {
            Some(expected) => refused(format!(
                "the query now finds {}, not {expected}; look at the differences again",
                counted(ids.len(), "record")
            )),
            None => Ok(ids),
        }
    }

    fn description(&self) -> String {
        let quoted = |lead: &str, text: &str| {
            if text.is_empty() { String::new() } else { format!(" {lead}\"{text}\"") }
        };
        let to = if self.operation == Operation::Add { "" } else { "to " };
        let what = format!("{} {}", <&str>::from(self.operation), self.field);
        let text = format!(
            "global change of {}: {}{}{}{}",
            self.q,
            what.trim(),
            quoted("having ", &self.having),
            quoted("", &self.old),
            quoted(to, &self.new)
        );
        carrel_record::text::display::printable(&text)
    }

    /// Changes nothing. It looks at up to `most` records, and gives the differences of up to `samples`.
    pub fn preview(&self, catalogue: &Catalogue, most: usize, samples: usize) -> Result<Report> {
        let (store, rule, ids) = (catalogue.store(), self.rule()?, self.ids(catalogue)?);
        let (mut report, presence) = (Report { found: ids.len(), ..Report::default() }, store.presence()?);
        for stored in store.records(&ids[..most.min(ids.len())]) {
            let stored = stored?;
            let (id, title) =
                (stored.id, (report.samples.len() < samples).then(|| description::title(&stored.record)));
            if let Some((plan, title)) = rule.plan(store, stored, presence, &mut report)?.zip(title) {
                report.samples.push(Sample { id, title, differences: plan.differences()? });
            }
        }
        Ok(report)
    }

    /// `progress` is told how many records are done, and of how many.
    pub fn apply(
        &self,
        catalogue: &Catalogue,
        stamp: &Stamp,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Report> {
        self.rule()?.apply(catalogue.store(), &self.ids(catalogue)?, &self.description(), stamp, progress)
    }
}

impl Plan {
    fn differences(&self) -> Result<Vec<Difference>> {
        let mut all = Vec::new();
        for (before, after) in &self.records {
            all.extend(differences(&text_of(&before.record)?, &text_of(after)?));
        }
        for (item, added) in self.items.iter().flat_map(|pair| pair.iter().zip([false, true])) {
            let line =
                format!("Copy {}: {} {} {}", item.barcode, item.library, item.location, item.item_type);
            all.push(Difference { added, line: line.split_whitespace().collect::<Vec<_>>().join(" ") });
        }
        Ok(all)
    }
}

/// A location may have a library before its shelf. Without `old`, a new shelf alone keeps the library.
fn replaced(present: &str, old: &str, new: &str) -> Option<String> {
    let is_old = |text: &str| text.to_lowercase() == old.to_lowercase();
    let mut parts: Vec<&str> = present.split(", ").collect();
    let place = match old {
        _ if is_old(present) || (old.is_empty() && new.contains(", ")) => return Some(new.to_owned()),
        "" => parts.len() - 1,
        _ => parts.iter().rposition(|part| is_old(part))?,
    };
    parts[place] = new;
    Some(parts.join(", "))
}

impl Rule<'_> {
    fn applied_to(&self, record: &Record, layout: Layout<'_>) -> Option<Record> {
        let changed = match self {
            Rule::Fields(change) => change.applied_to(record, layout),
            Rule::Other(change) => change(record),
            Rule::Items { is_location, old, new } => Some(items::with_changes(record, layout, |item| {
                let mut item: Item = item.clone();
                let own = if *is_location { &mut item.location } else { &mut item.item_type };
                *own = replaced(own, old, new)?;
                Some(ItemChange::Become(item.into()))
            })),
        };
        // Hiding is ended on the record's own page, and never as a side effect.
        let hidden = |changed: Record| {
            if layout.hides(record) && !layout.hides(&changed) {
                privacy::with_hidden_mark(&changed, true)
            } else {
                changed
            }
        };
        changed.filter(|changed| changed != record).map(hidden).filter(|changed| changed != record)
    }

    /// `None` for a title that stays as it is.
    fn plan(
        &self,
        store: &Store,
        stored: StoredRecord,
        presence: Presence,
        report: &mut Report,
    ) -> Result<Option<Plan>> {
        let (id, layout, mut plan) = (stored.id, store.layout_of(stored.id)?, Plan::default());
        report.examined += 1;
        if let Rule::Items { is_location, old, new } = self
            && presence.holdings
        {
            for holdings in store.stored_holdings_of(&stored)? {
                plan.records
                    .extend(self.applied_to(&holdings.record, layout).map(|changed| (holdings, changed)));
            }
            for before in store.owned_items_of(id)? {
                let mut after = before.clone();
                let own = if *is_location { &mut after.location } else { &mut after.item_type };
                *own = replaced(own, old, new).unwrap_or(own.clone());
                plan.items.extend((after != before).then_some([before, after]));
            }
        }
        if let Some(changed) = self.applied_to(&stored.record, layout) {
            let [before, after] = [&stored.record, &changed].map(|record| items::of(record, &[], layout));
            if let Some(harm) = harm(store, &stored.record, &changed, &before, &after)? {
                report.skipped += 1;
                report
                    .reasons
                    .extend((report.skipped <= MOST_LISTED).then(|| format!("#{id} is left alone: {harm}")));
                return Ok(None);
            }
            report.items_removed += before.len().saturating_sub(after.len());
            plan.records.insert(0, (stored, changed));
        }
        let is_changed = plan.records.len() + plan.items.len() > 0;
        report.changed += usize::from(is_changed);
        Ok(is_changed.then_some(plan))
    }

    /// Each record is read in the transaction that changes it, so that nobody's edit is lost.
    pub(super) fn apply(
        &self,
        store: &Store,
        ids: &[RecordId],
        description: &str,
        stamp: &Stamp,
        progress: &dyn Fn(usize, usize),
    ) -> Result<Report> {
        let (mut report, mut counts) = (Report { found: ids.len(), ..Report::default() }, Counts::default());
        let (mut writer, mut changes) = (store.start_change_set(stamp, description)?, 0);
        let change_set = writer.change_set();
        for some in ids.chunks(RECORDS_AT_A_TIME) {
            if writer.has_changes() {
                let items = writer.take_item_changes();
                counts +=
                    Counts { items_added: items.added, items_removed: items.removed, ..Counts::default() };
                changes += writer.change_count();
                writer.save_progress(counts, false)?;
                writer.commit()?;
                supervision::wait(PAUSE)?;
                writer = store.writer(change_set)?;
            }
            let presence = store.presence()?;
            for stored in store.records(some) {
                let Some(plan) = self.plan(store, stored?, presence, &mut report)? else { continue };
                for (before, after) in plan.records {
                    writer.replace(before, dated(&after, stamp))?;
                }
                for [_, item] in plan.items {
                    writer.set_item(item.accession, Some(&item))?;
                }
            }
            (counts.replaced, counts.unchanged) =
                (report.changed as u64, (report.examined - report.changed) as u64);
            progress(report.examined, ids.len());
        }
        if report.changed > 0 {
            report.change_set = Some(finish_after(store, writer, counts, changes)?.change_set);
        }
        Ok(report)
    }
}

fn harm(
    store: &Store,
    record: &Record,
    changed: &Record,
    before: &[Item],
    after: &[Item],
) -> Result<Option<String>> {
    if record.field("245") != changed.field("245") && description::title(changed).is_empty() {
        return Ok(Some("it would have no title".to_owned()));
    }
    let has = |items: &[Item], barcode: &str| {
        items.iter().any(|item| barcode_key(&item.barcode) == barcode_key(barcode))
    };
    for Item { barcode, .. } in
        before.iter().filter(|item| !item.barcode.is_empty() && !has(after, &item.barcode))
    {
        if let Some((_, status)) = store.status_of(barcode)?.filter(|(_, status)| status.is_for_a_patron()) {
            return Ok(Some(format!("it would lose the copy {barcode}, which is {}", status.label())));
        }
    }
    for Item { barcode, .. } in
        after.iter().filter(|item| !item.barcode.is_empty() && !has(before, &item.barcode))
    {
        if let Some(patron) = crate::circulation::patrons::find(store, barcode)? {
            return Ok(Some(format!("{} is a patron's card, and cannot be a barcode too", patron.id)));
        }
    }
    Ok(None)
}
