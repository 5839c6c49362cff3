//! A store with its index, ready to answer.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use carrel_config::Profile;
use carrel_indexer::{IndexField, STAFF_ONLY, SearchIndex, Segment, Snapshot};
use carrel_record::Record;
use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::{description, privacy};
use carrel_record::items::{self, Holding, Item};
use carrel_store::{Annotation, Presence, RecordFile, RecordId, Store, StoredRecord};
use serde::Serialize;
use tantivy::DocId;

use crate::criteria::Audience;
use crate::criteria::IndexNames;
use crate::exec::stack::{self, StackStep};
use crate::search::{HitScore, Synonyms};
use crate::tree::{Node, Operator, Pattern};
use crate::{Mistake, Query, QueryError, Result, exec};

const TITLES_AT_A_TIME: usize = 20;

/// A library's records, opened for searching. Each thread opens its own.
pub struct Catalogue {
    store: Store,
    index: Arc<SearchIndex>,
    /// Patrons never see the `copy` file, hidden records, prices or requesters.
    is_for_patrons: bool,
    pub(crate) synonyms: OnceCell<Synonyms>,
}

/// A record with its items and holdings, as its reader may see them.
pub struct Title {
    /// The record.
    pub stored: StoredRecord,
    /// Those that are not withdrawn, each with its status.
    pub items: Vec<Item>,
    /// Those that its source has withdrawn. Patrons are told of none.
    pub withdrawn: Vec<Item>,
    /// It has had items, and its source has withdrawn them all.
    pub is_withdrawn: bool,
    /// Which volumes are held.
    pub holdings: Vec<Holding>,
    /// Of its holdings records, each with what to call it.
    pub holdings_links: Vec<(String, String)>,
    /// How far it has come, if it is in process or more items are: "Requested", "On order" or "Being catalogued".
    pub status: Option<String>,
}

/// The result of an exact query.
#[derive(Debug, Default)]
pub struct Found {
    /// How many records match.
    pub total: usize,
    /// As many as were asked for, in card-number order.
    pub ids: Vec<RecordId>,
}

/// A record in brief, as the JSON of every search gives it.
#[derive(Debug, Serialize, utoipa::ToSchema)]
pub struct Hit {
    /// Carrel's number for the record.
    #[schema(value_type = u64)]
    pub id: RecordId,
    /// `catalog`, `in-process` or `copy`.
    pub file: &'static str,
    /// The 001, trimmed.
    pub control_number: Option<String>,
    /// With its subtitle and parts.
    pub title: String,
    /// The main entry, or else the first added one.
    pub author: Option<String>,
    /// A year, or a span of years.
    pub date: Option<String>,
    /// Only where they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(rename = "copies")]
    pub items: Option<Vec<Item>>,
    /// Where editions are grouped: how many matching records this one stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub editions: Option<usize>,
    /// Of a partial match in the search box: the typed words that it lacks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub missing: Vec<String>,
    /// Where the search is explained.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<HitScore>,
}

impl Catalogue {
    /// A folder without a store gives an empty catalogue, and is left as it is.
    pub fn open(folder: &Path) -> Result<Catalogue> {
        Catalogue::open_for_staff(folder, Arc::default())
    }

    /// One of several that share an index.
    pub fn open_for_staff(folder: &Path, index: Arc<SearchIndex>) -> Result<Catalogue> {
        Ok(Catalogue { is_for_patrons: false, ..Catalogue::open_for_patrons(folder, index)? })
    }

    /// Likewise, but no query through it reaches the `copy` file.
    pub fn open_for_patrons(folder: &Path, index: Arc<SearchIndex>) -> Result<Catalogue> {
        Ok(Catalogue { store: Store::open(folder)?, index, is_for_patrons: true, synonyms: OnceCell::new() })
    }

    /// Whether it has `copy`, hidden records and private fields.
    pub fn is_for_staff(&self) -> bool {
        !self.is_for_patrons
    }

    /// A FIND query that stands alone, with the indexes that this catalogue's user has.
    pub fn parse(&self, query_text: &str) -> Result<Query, Mistake> {
        crate::find::parse_for(query_text, self.index_names())
    }

    /// As [`Catalogue::parse`], but the names of private indexes are words like any other.
    pub fn parse_for_patrons(&self, query_text: &str) -> Result<Query, Mistake> {
        crate::find::parse_for(query_text, IndexNames { audience: Audience::Patrons, ..self.index_names() })
    }

    /// The index profile, as it was when this was opened.
    pub fn profile(&self) -> &'static Profile {
        self.store.settings().profile
    }

    pub(crate) fn index_names(&self) -> IndexNames {
        IndexNames { profile: self.profile(), audience: Audience::staff_if(self.is_for_staff()) }
    }

    pub(crate) fn may_search(&self, file: RecordFile) -> bool {
        file.is_searched() && !(self.is_for_patrons && file == RecordFile::Copy)
    }

    pub(crate) fn snapshot(&self) -> Result<Arc<Snapshot>> {
        Ok(self.index.snapshot(&self.store)?)
    }

    /// If `read` meets damage, the index is built anew and it is called again.
    pub(crate) fn with_snapshot<T, E: From<QueryError>>(
        &self,
        mut read: impl FnMut(&Snapshot) -> Result<T, E>,
    ) -> Result<T, E> {
        let snapshot = self.snapshot()?;
        let answer = read(&snapshot);
        if !snapshot.is_damaged() {
            return answer;
        }
        let snapshot = self.snapshot()?;
        let answer = read(&snapshot);
        unless_damaged(&snapshot)?;
        answer
    }

    fn may_see(&self, stored: &StoredRecord) -> Result<bool> {
        Ok(self.may_search(stored.file)
            && !(self.is_for_patrons && self.store.layout_of(stored.id)?.hides(&stored.record)))
    }

    /// A bibliographic record with its items, as far as this catalogue's user may see it.
    pub fn title(&self, id: RecordId) -> Result<Option<Title>> {
        match self.titles([id])?.pop() {
            // A damaged record is an error, and not one that is missing.
            None => Ok(self.store.record(id).map(|_| None)?),
            title => Ok(title),
        }
    }

    /// What [`Catalogue::title`] gives for each id. They are read some at a time, so the caller may stop early.
    pub fn each_title<'a>(&'a self, ids: &'a [RecordId]) -> impl Iterator<Item = Result<Option<Title>>> + 'a {
        let mut read = Vec::new().into_iter().peekable();
        ids.iter().enumerate().map(move |(place, &id)| {
            if place % TITLES_AT_A_TIME == 0 {
                read =
                    self.titles(ids[place..].iter().take(TITLES_AT_A_TIME).copied())?.into_iter().peekable();
            }
            // Asked for alone, a record that is missing tells whether it is damaged.
            read.next_if(|title| title.stored.id == id)
                .map_or_else(|| self.title(id), |title| Ok(Some(title)))
        })
    }

    /// Leaves out records that have been deleted or may not be seen.
    pub fn titles(&self, ids: impl IntoIterator<Item = RecordId>) -> Result<Vec<Title>> {
        self.store.snapshot(|| {
            let (mut titles, presence) = (Vec::new(), self.store.presence()?);
            for stored in self.store.records(&ids.into_iter().collect::<Vec<_>>()) {
                let mut stored = stored?;
                if !self.may_see(&stored)? {
                    continue;
                }
                let layout = self.store.layout_of(stored.id)?;
                let records = if presence.holdings { self.store.holdings_of(&stored)? } else { Vec::new() };
                let (mut withdrawn, items): (Vec<Item>, _) =
                    self.items(&stored, &records, presence)?.into_iter().partition(Item::is_withdrawn);
                let is_withdrawn = items.is_empty() && !withdrawn.is_empty();
                withdrawn.retain(|_| !self.is_for_patrons);
                let holdings = items::holdings_of(&stored.record, &records, layout);
                let shown = records.iter().filter(|record| !layout.hides(record));
                let holdings_links = shown.flat_map(description::links).collect();
                if self.is_for_patrons {
                    stored.record = privacy::public_part(&stored.record, layout);
                }
                let noted = if presence.annotations {
                    self.store.annotation_on(stored.id, Annotation::Status)?
                } else {
                    None
                };
                let status = noted.or_else(|| is_on_order(&stored, &items).then(|| "On order".to_owned()));
                titles.push(Title {
                    stored,
                    items,
                    withdrawn,
                    is_withdrawn,
                    holdings,
                    holdings_links,
                    status,
                });
            }
            Ok(titles)
        })
    }

    /// The titles in whose items one without any of its own is bound or contained.
    pub fn hosts(&self, title: &Title) -> Result<Vec<Title>> {
        let is_hosted = title.items.iter().all(|item| item.barcode.is_empty());
        // Patrons' records lack the fields that some systems link by.
        let stored = if is_hosted { self.store.record(title.stored.id)? } else { None };
        let hosts = stored.map(|stored| self.store.hosts_of(&stored)).transpose()?.unwrap_or_default();
        Ok(self
            .titles(hosts.iter().map(|host| host.id))?
            .into_iter()
            .filter(|host| !host.items.is_empty())
            .collect())
    }

    /// The record's terms on the subject levels, each with its level.
    pub fn level_terms(&self, id: RecordId) -> Result<Vec<(u8, String)>> {
        let Some(stored) = self.store.record(id)? else { return Ok(Vec::new()) };
        let subjects =
            self.store.vocabulary(self.store.vocabulary_version()?)?.subjects_of(&stored.record.as_marc21());
        Ok(subjects
            .keywords
            .into_iter()
            .map(|(level, keyword)| (level, carrel_record::text::display::printable(&keyword)))
            .collect())
    }

    /// The connection that it reads.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The number of records that can be found, in all three files.
    pub fn size(&self) -> Result<u64> {
        Ok(self.snapshot()?.record_count())
    }

    /// How many of the store's changes a search does not see yet.
    pub fn index_lag(&self) -> Result<u64> {
        let held = self.snapshot()?.sequence();
        Ok(self.store.last_sequence()?.saturating_sub(held))
    }

    /// Searches one file, or with `None` all three.
    pub fn find(&self, query: &Query, file: Option<RecordFile>, limit: usize) -> Result<Found> {
        let (query_text, limits) = ((Operator::And, query.0.clone()), self.limits(file).collect::<Vec<_>>());
        let links: Vec<&(Operator, Node)> = [&query_text].into_iter().chain(&limits).collect();
        self.found(limit, |segment| exec::chain(segment, &links, None))
    }

    /// `is_new` is as for [`stack::evaluate`].
    pub(crate) fn find_stack(
        &self,
        steps: &[&StackStep],
        is_new: bool,
        file: Option<RecordFile>,
        limit: usize,
    ) -> Result<Found> {
        let limits: Vec<(Operator, Node)> = self.limits(file).collect();
        self.found(limit, |segment| {
            exec::refine(segment, stack::evaluate(segment, steps, is_new)?, &limits, None)
        })
    }

    fn found(&self, limit: usize, matching: impl Fn(&Segment) -> Result<Vec<DocId>>) -> Result<Found> {
        let (total, ids) =
            self.with_snapshot(|snapshot| exec::count_and_first(snapshot, limit, &matching))?;
        Ok(Found { total, ids })
    }

    fn limits(&self, file: Option<RecordFile>) -> impl Iterator<Item = (Operator, Node)> {
        file.map(|file| (Operator::And, in_file(file)))
            .into_iter()
            .chain(self.is_for_patrons.then(not_staff_only))
    }

    /// Within one file, or with `None` all that may be searched.
    pub(crate) fn limited(&self, node: Node, file: Option<RecordFile>) -> Node {
        Node::chain([(Operator::And, node)].into_iter().chain(self.limits(file)).collect())
    }

    /// Leaves out a record that has been deleted since it was found, or may not be seen.
    pub fn hits(&self, ids: &[RecordId]) -> Result<Vec<Hit>> {
        self.each_stored(ids, |stored| Ok(Hit::of(stored)))
    }

    /// As hits, each with its items.
    pub fn hits_with_items(&self, ids: &[RecordId]) -> Result<Vec<Hit>> {
        let presence = self.store.presence()?;
        self.each_stored(ids, |stored| {
            let holdings = if presence.holdings { self.store.holdings_of(stored)? } else { Vec::new() };
            let mut items = self.items(stored, &holdings, presence)?;
            items.retain(|item| !item.is_withdrawn());
            Ok(Hit { items: Some(items), ..Hit::of(stored) })
        })
    }

    /// The record's labelled entry, with its terms on the subject levels and its items.
    pub fn entry(&self, stored: &StoredRecord) -> Result<Vec<(String, String)>> {
        let texts = |line: description::Line| {
            [line.text].into_iter().chain(line.original).map(move |text| (line.label.to_owned(), text))
        };
        let described = description::entry(&stored.record, &self.profile().lines).into_iter().flat_map(texts);
        let levels = self
            .level_terms(stored.id)?
            .into_iter()
            .map(|(level, keyword)| (format!("Level {level}"), keyword));
        let mut lines: Vec<(String, String)> = described.chain(levels).collect();
        let Some(title) = self.title(stored.id)? else { return Ok(lines) };
        let line = |label: &str, parts: &[&String]| {
            (
                label.to_owned(),
                parts
                    .iter()
                    .filter(|part| !part.is_empty())
                    .map(|part| part.as_str())
                    .collect::<Vec<_>>()
                    .join(" | "),
            )
        };
        let item_line = |item: &Item| {
            line(
                "Copy",
                &[
                    &item.location,
                    &item.call_number,
                    &item.part,
                    &item.barcode,
                    &item.whereabouts(),
                    &item.note,
                ],
            )
        };
        lines.extend(title.holdings_links.iter().map(|(address, _)| line("Online", &[address])));
        for Holding { location, call_number, statements } in &title.holdings {
            lines.extend(
                statements.iter().map(|statement| line("Holdings", &[location, call_number, statement])),
            );
        }
        lines.extend(title.items.iter().map(item_line));
        for host in self.hosts(&title)? {
            lines.push(line("Shelved with", &[&description::title(&host.stored.record)]));
            lines.extend(host.items.iter().map(item_line));
        }
        Ok(lines)
    }

    /// Withdrawn ones too.
    fn items(&self, stored: &StoredRecord, holdings: &[Record], presence: Presence) -> Result<Vec<Item>> {
        let mut items = self.store.current_items_of(stored, holdings, presence)?;
        items.retain(|item| !(item.hidden && self.is_for_patrons));
        let settings = self.store.settings();
        for item in &mut items {
            item.location_name = settings.locations.name_of(&item.location);
            item.type_name = settings.item_types.name_of(&item.item_type);
        }
        Ok(items)
    }

    fn each_stored(&self, ids: &[RecordId], hit: impl Fn(&StoredRecord) -> Result<Hit>) -> Result<Vec<Hit>> {
        self.store.snapshot(|| {
            let mut hits = Vec::with_capacity(ids.len());
            for stored in self.store.records(ids) {
                let stored = stored?;
                hits.extend(self.may_see(&stored)?.then(|| hit(&stored)).transpose()?);
            }
            Ok(hits)
        })
    }
}

pub(crate) fn unless_damaged(snapshot: &Snapshot) -> Result<()> {
    let cause = "a file of it is damaged; it will be built anew, so try again";
    if snapshot.is_damaged() { Err(std::io::Error::other(cause).into()) } else { Ok(()) }
}

pub(crate) fn in_file(file: RecordFile) -> Node {
    Node::key(&[IndexField::File], vec![Pattern::Exact(file.name().to_owned())])
}

pub(crate) fn not_staff_only() -> (Operator, Node) {
    (Operator::Not, Node::key(&[IndexField::File], vec![Pattern::Exact(STAFF_ONLY.to_owned())]))
}

fn is_on_order(stored: &StoredRecord, items: &[Item]) -> bool {
    stored.file == RecordFile::InProcess && !items.iter().any(Item::has_arrived)
}

impl Title {
    /// Whether it is in process, and none of its items is in the library.
    pub fn is_on_order(&self) -> bool {
        is_on_order(&self.stored, &self.items)
    }

    /// The record's own and its holdings', each with what to call it.
    pub fn links(&self) -> Vec<(String, String)> {
        let mut links = description::links(&self.stored.record);
        for link in &self.holdings_links {
            links.extend(links.iter().all(|(address, _)| *address != link.0).then(|| link.clone()));
        }
        links
    }

    /// Whether it is known what is on the shelf: from circulation, or from the system that gave the items.
    pub fn tells_shelf(&self, is_lending: bool) -> bool {
        let is_told = |item: &Item| item.source_tells_loans || item.status.is_some() || item.not_for_loan;
        self.stored.file.is_own() && !self.is_on_order() && (is_lending || self.items.iter().any(is_told))
    }
}

impl Query {
    /// Every record of the file.
    pub fn in_file(file: RecordFile) -> Query {
        Query(in_file(file))
    }
}

impl Hit {
    /// Without items, editions or a score.
    pub fn of(StoredRecord { id, file, record }: &StoredRecord) -> Hit {
        Hit {
            id: *id,
            file: file.name(),
            control_number: record.control_number().map(str::to_owned),
            title: description::title(record),
            author: description::author(record),
            date: Years::of(&record.as_marc21()).map(|years| years.to_string()),
            items: None,
            editions: None,
            missing: Vec::new(),
            score: None,
        }
    }
}
