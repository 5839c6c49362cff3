//! The desk: find copy for one book, and take it.

use std::collections::{HashMap, HashSet};

use askama::Template;
use axum::response::Response;
use carrel_query::{Catalogue, Hit, Query, SavedQuery, form_query};
use carrel_record::Record;
use carrel_record::bibliographic::identifiers;
use carrel_record::edit::TEMPLATES;
use carrel_services::cataloguing::search;
use carrel_services::cataloguing::suggestions::{self, Suggestions};
use carrel_services::remote::Targets;
use carrel_services::standing::{self, Draft, Kind};
use carrel_services::{cataloguing, matching};
use carrel_store::{RecordFile, Stamp, StoredRecord};

use super::comparison::Comparison;
use super::{Frame, Visit, file_in, go_to, id_in, record_done, text};
use crate::Failure;
use crate::address::{Address, Form, check_depth};
use crate::pages::html;

const COLUMNS: usize = 3;
const MOST_HELD: usize = 10;
const MOST_BY_WORDS: usize = 30;

#[derive(Template)]
#[template(path = "staff/desk.html")]
struct DeskPage {
    frame: Frame,
    address: Address,
    /// The library's record that copy is sought for.
    target: Option<Hit>,
    held: Vec<Hit>,
    comparison: Comparison,
    /// By the id of each copy that seems to be another book than the target.
    warnings: HashMap<u64, String>,
    /// Of the records in `copy` that could be shown.
    total: usize,
    offset: usize,
    /// Where there is no copy.
    suggestions: Option<Suggestions>,
    has_wrong_isbn: bool,
    has_targets: bool,
    /// About the other libraries that were asked.
    notes: Vec<String>,
    failure: Option<Failure>,
}

enum Sought {
    Request(Query),
    Book(Record),
}

fn target_of(catalogue: &Catalogue, address: &Address) -> Result<Option<StoredRecord>, Failure> {
    Ok(address.number("for")?.map(|id| cataloguing::own_record(catalogue.store(), id)).transpose()?)
}

impl Sought {
    fn of(catalogue: &Catalogue, address: &Address) -> Result<Option<Sought>, Failure> {
        let input = address.text("q");
        if input.is_empty() {
            return Ok(target_of(catalogue, address)?.map(|stored| Sought::Book(stored.record)));
        }
        let says_find = input.split(' ').next().is_some_and(|word| word.eq_ignore_ascii_case("find"));
        Ok(Some(match if says_find { catalogue.parse(input) } else { catalogue.parse_for_patrons(input) } {
            Ok(query) if says_find || !input.contains(" / ") => Sought::Request(query),
            Err(mistake) if says_find => return Err(mistake.into()),
            _ => Sought::Book(matching::described(catalogue, input, RecordFile::Copy)?),
        }))
    }
}

/// Where `copy` has nothing, or the cataloguer says so, puts there what other libraries have.
fn ask_targets(catalogue: &Catalogue, address: &Address, stamp: Stamp) -> Result<Vec<String>, Failure> {
    let (mut targets, is_told_to) = (Targets::new(catalogue, stamp), !address.text("remote").is_empty());
    let has_none =
        |query: &Query| catalogue.find(query, Some(RecordFile::Copy), 0).is_ok_and(|found| found.total == 0);
    // The page itself reports a mistake in what was typed.
    match Sought::of(catalogue, address).ok().flatten() {
        Some(Sought::Request(query)) if is_told_to || has_none(&query) => {
            targets.fetch_request(&query, address.text("q"))?
        }
        Some(Sought::Book(record)) if is_told_to => drop(targets.fetch_book(&record, true)?),
        Some(Sought::Book(record)) => drop(targets.matches(&record, RecordFile::Copy)?),
        _ => {}
    }
    Ok(targets.new_messages())
}

pub(super) async fn page(visit: Visit) -> Response {
    let (has_targets, address, stamp) =
        (!visit.app.latest_settings().targets.is_empty(), visit.address.clone(), visit.stamp());
    let mut notes = Vec::new();
    if has_targets && address.text("offset").is_empty() {
        let asked = visit.app.work_aside(move |catalogue| ask_targets(catalogue, &address, stamp)).await;
        notes = asked.unwrap_or_else(|failure| vec![text::capitalised(&failure.error)]);
    }
    visit
        .respond(move |catalogue, frame, address| {
            let target = target_of(catalogue, &address)?;
            let (target, offset) = (target.as_ref().map(Hit::of), address.number("offset")?.unwrap_or(0));
            check_depth(offset, COLUMNS)?;
            let address = address.without(&["offset", "done", "remote"]);
            let mut page = DeskPage {
                frame,
                address,
                target,
                held: Vec::new(),
                comparison: Comparison::default(),
                warnings: HashMap::new(),
                total: 0,
                offset,
                suggestions: None,
                has_wrong_isbn: false,
                has_targets,
                notes,
                failure: None,
            };
            page.failure = page.seek(catalogue).err();
            html(&page)
        })
        .await
}

impl DeskPage {
    fn seek(&mut self, catalogue: &Catalogue) -> Result<(), Failure> {
        match Sought::of(catalogue, &self.address)? {
            None => {}
            Some(Sought::Request(query)) => {
                self.add_held(catalogue, &query)?;
                let found = catalogue.find(&query, Some(RecordFile::Copy), self.offset + COLUMNS)?;
                self.total = found.total;
                found
                    .ids
                    .iter()
                    .skip(self.offset)
                    .try_for_each(|&id| self.comparison.add(catalogue, id, None))?;
            }
            Some(Sought::Book(record)) => {
                self.has_wrong_isbn =
                    !record.values("020", "az").all(identifiers::is_valid_isbn) && self.target.is_none();
                self.held = cataloguing::held(catalogue, &record)?
                    .into_iter()
                    .map(|candidate| candidate.hit)
                    .collect();
                if let Ok(Some(barcode)) = form_query(&[("BARCODE", self.address.text("q"))]) {
                    self.add_held(catalogue, &barcode)?;
                }
                let matching::Matches { candidates, related } =
                    matching::find(catalogue, &record, RecordFile::Copy)?;
                let mut copies: Vec<_> = candidates
                    .into_iter()
                    .chain(related)
                    .map(|own| (own.hit.id, Some(own.judgement)))
                    .collect();
                let words = self.address.text("q");
                // Words alone may be a surname or a subject, which the matcher would take for a title.
                if !words.is_empty() && !words.contains(" / ") && record.field("020").is_none() {
                    let found = |file: RecordFile, most: usize| -> Result<Vec<Hit>, Failure> {
                        let hits = search::search(catalogue, words, Some(file), 0, most)?.hits;
                        Ok(hits.into_iter().filter(|hit| hit.missing.is_empty()).collect())
                    };
                    for file in RecordFile::OWN {
                        self.held.extend(found(file, MOST_HELD)?);
                    }
                    copies.extend(
                        found(RecordFile::Copy, MOST_BY_WORDS)?.into_iter().map(|hit| (hit.id, None)),
                    );
                }
                let mut seen = HashSet::new();
                self.held.retain(|hit| seen.insert(hit.id));
                copies.retain(|(id, _)| seen.insert(*id));
                if copies.is_empty() {
                    self.suggestions = Some(suggestions::for_record(
                        catalogue,
                        &record,
                        self.target.as_ref().map(|own| own.id),
                    )?);
                }
                (self.total, self.comparison) = (copies.len(), Comparison::of_sought(catalogue, &record));
                for (id, judgement) in copies.into_iter().skip(self.offset).take(COLUMNS) {
                    self.comparison.add(catalogue, id, judgement)?;
                }
            }
        }
        if let Some(target) = &self.target {
            for id in self.comparison.columns.iter().filter_map(|column| column.id) {
                let warning = cataloguing::overlay_warning(catalogue.store(), id, target.id)?;
                self.warnings.extend(warning.map(|warning| (id, warning)));
            }
        }
        self.held.retain(|hit| self.target.as_ref().is_none_or(|target| target.id != hit.id));
        Ok(())
    }

    fn add_held(&mut self, catalogue: &Catalogue, query: &Query) -> Result<(), Failure> {
        for file in [RecordFile::Catalog, RecordFile::InProcess] {
            self.held.extend(catalogue.hits(&catalogue.find(query, Some(file), MOST_HELD)?.ids)?);
        }
        Ok(())
    }

    fn warning(&self, copy: &u64) -> Option<&String> {
        self.warnings.get(copy)
    }

    /// The plain form, with what is known of the book.
    fn editor_link(&self) -> String {
        let address = Address::default().with("face", "plain").with("suggest", true);
        let known = self
            .target
            .as_ref()
            .map_or(("q", self.address.text("q").to_owned()), |own| ("id", own.id.to_string()));
        address.with(known.0, known.1).link("/staff/edit")
    }

    fn has_sought(&self) -> bool {
        self.failure.is_none() && (self.target.is_some() || !self.address.text("q").is_empty())
    }
}

pub(super) async fn take(visit: Visit, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let copy = id_in(input.text("copy"))?;
            let entered = match input.number("over")? {
                Some(target) => match cataloguing::overlay_warning(catalogue.store(), copy, target)? {
                    Some(warning) if input.text("force").is_empty() => {
                        return Err(Failure::bad_request(warning));
                    }
                    _ => cataloguing::overlay(catalogue.store(), copy, target, &frame.stamp)?,
                },
                None => cataloguing::take(
                    catalogue,
                    copy,
                    file_in(input.text("into"), RecordFile::Catalog)?,
                    false,
                    &frame.stamp,
                )?,
            };
            Ok(record_done(entered.id, entered.change_set))
        })
        .await
}

pub(super) async fn wait(visit: Visit) -> Response {
    let clock = visit.app.clock;
    visit
        .respond(move |catalogue, _, address| {
            let wanted = match Sought::of(catalogue, &address)?
                .ok_or_else(|| Failure::bad_request("say which book to wait for"))?
            {
                Sought::Request(_) => SavedQuery::from_staff_query(
                    catalogue.profile(),
                    address.text("q"),
                    Some(RecordFile::Copy),
                )?,
                Sought::Book(record) => standing::query_like(&record)?,
            };
            let saved = standing::add(
                catalogue,
                &Draft { query: wanted, kind: Kind::UntilFound, days: None, is_daily: false },
                None,
                clock,
            )?;
            Ok(go_to(&format!("/staff/standing?kept={}", saved.search.id)))
        })
        .await
}
