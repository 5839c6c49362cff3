//! Searches other libraries for a book, and puts in `copy` what may be it.

use std::time::Duration;

use carrel_config::settings::Target;
use carrel_query::wording::counted;
use carrel_query::{Catalogue, Query};
use carrel_record::formats::read::{Event, Options, read};
use carrel_record::text::display::printable;
use carrel_record::{Kind, Record};
use carrel_store::{Counts, Destination, RecordFile, Stamp, Store};
use carrel_z3950::client::{Client, ClientError};
use carrel_z3950::rpn::Rpn;

use super::queries::{as_written, queries_for};
use super::web::Web;
use super::{Miss, Patience, Setback, credentials, sru};
use crate::matching::{self, Matches, Verdict};
use crate::{Result, finish};

/// Of one search of one target.
const MOST_RECORDS: usize = 30;
const ATTEMPTS: u32 = 3;

/// The targets of the settings, for one piece of work. One that is dead is not asked again in it.
pub struct Targets<'a> {
    catalogue: &'a Catalogue,
    stamp: Stamp,
    remotes: Vec<Remote<'a>>,
    /// For the user, each once.
    notes: Vec<String>,
    told: usize,
}

/// What a target has for one query.
#[derive(Default)]
pub(super) struct Found {
    pub total: usize,
    /// Each holds records.
    pub answers: Vec<Vec<u8>>,
    /// The diagnostics that stand for records.
    pub surrogates: Vec<String>,
}

struct Remote<'a> {
    target: &'a Target,
    web: Option<Web>,
    z3950: Option<Client>,
    is_dead: bool,
}

impl<'a> Targets<'a> {
    /// The servers that the settings name. None is asked yet.
    pub fn new(catalogue: &'a Catalogue, stamp: Stamp) -> Targets<'a> {
        let remote = |target| Remote { target, web: None, z3950: None, is_dead: false };
        let remotes = catalogue.store().settings().targets.iter().map(remote).collect();
        Targets { catalogue, stamp, remotes, notes: Vec::new(), told: 0 }
    }

    /// What has gone wrong or been left out since this was last called.
    pub fn new_messages(&mut self) -> Vec<String> {
        self.notes[std::mem::replace(&mut self.told, self.notes.len())..].to_vec()
    }

    /// As [`matching::find`]. Where `copy` has nothing that looks like this very edition, the targets are asked first.
    pub fn matches(&mut self, record: &Record, file: RecordFile) -> Result<Matches> {
        let matches = matching::find(self.catalogue, record, file)?;
        let has_lead = matches.candidates.iter().any(|own| own.judgement.ends_search());
        if file != RecordFile::Copy || has_lead || !self.fetch_book(record, false)? {
            return Ok(matches);
        }
        matching::find(self.catalogue, record, file)
    }

    /// Stops at the first target that has a sure match, unless it `asks_all`. Returns whether any sent something of use.
    pub fn fetch_book(&mut self, record: &Record, asks_all: bool) -> Result<bool> {
        let (store, mut has_kept) = (self.catalogue.store(), false);
        let queries = if self.remotes.is_empty() { Vec::new() } else { queries_for(record) };
        for place in 0..self.remotes.len() {
            let (mut kept, mut best) = (Vec::new(), Verdict::Related);
            for query in &queries {
                for other in self.search(place, query).1 {
                    if let Some(judgement) = matching::compare(store, record, &other)? {
                        best = best.min(judgement.verdict);
                        kept.push(other);
                    }
                }
                if best != Verdict::Related {
                    break;
                }
            }
            has_kept |= !kept.is_empty();
            keep(store, &kept, self.remotes[place].target, &self.stamp)?;
            if best == Verdict::Match && !asks_all {
                break;
            }
        }
        Ok(has_kept)
    }

    /// Puts in `copy` the first records that each target has for a request, which was made from `typed`.
    pub fn fetch_request(&mut self, request: &Query, typed: &str) -> Result<()> {
        let Some(query) = request.outline() else {
            self.note("Other libraries cannot be searched by these indexes.".to_owned());
            return Ok(());
        };
        for place in 0..self.remotes.len() {
            let (written, target) = (as_written(query.clone(), typed), self.remotes[place].target);
            let (total, records) = match self.search(place, &written) {
                (0, _) if written != query => self.search(place, &query),
                found => found,
            };
            if total > MOST_RECORDS && !records.is_empty() {
                self.note(format!(
                    "{} has {}, of which the first {} were fetched.",
                    target.name,
                    counted(total, "record"),
                    records.len()
                ));
            }
            keep(self.catalogue.store(), &records, target, &self.stamp)?;
        }
        Ok(())
    }

    /// The count, and the first records.
    fn search(&mut self, place: usize, query: &Rpn) -> (usize, Vec<Record>) {
        let remote = &mut self.remotes[place];
        let name = &remote.target.name;
        let Found { total, answers, surrogates } =
            match if remote.is_dead { Ok(Found::default()) } else { remote.search(query) } {
                Ok(found) => found,
                Err(miss) => {
                    remote.is_dead = matches!(miss, Miss::Dead(_));
                    let (Miss::Dead(cause) | Miss::Refused(cause)) = miss;
                    self.note(format!("{name} could not be searched: {cause}."));
                    return (0, Vec::new());
                }
            };
        let (mut records, mut is_whole) = (Vec::new(), true);
        for answer in &answers {
            let mut take = |event| {
                match event {
                    Event::Record { record, .. }
                        if record.kind() == Kind::Bibliographic && !record.is_deletion() =>
                    {
                        records.push(record)
                    }
                    Event::Rejected { .. } => is_whole = false,
                    _ => {}
                }
                Ok(())
            };
            let was_read = read(&answer[..], &Options::default(), &mut take).is_ok();
            is_whole &= was_read;
        }
        for cause in &surrogates {
            self.note(format!("{name} sent {cause} in place of a record."));
        }
        if !is_whole && surrogates.is_empty() {
            self.note(format!("{name} sent records that are not MARC, or are damaged."));
        }
        records.truncate(MOST_RECORDS);
        (total, records)
    }

    fn note(&mut self, note: String) {
        let note: String = printable(&note).chars().take(400).collect();
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

impl Remote<'_> {
    fn search(&mut self, query: &Rpn) -> Result<Found, Miss> {
        let (target, timeout) = (self.target, Duration::from_secs(self.target.timeout_seconds.into()));
        let patience =
            Patience { timeout, attempts: ATTEMPTS, longest_pause: timeout, retries_timeouts: false };
        let credentials = || credentials(target.username.as_ref(), target.password.as_ref());
        let Some((address, database)) = target.z3950_address() else {
            let web = self.web.get_or_insert_with(|| Web::new(&target.url, credentials(), patience));
            return sru::search(web, target, query, MOST_RECORDS);
        };
        let attempt = || {
            let connected =
                self.z3950.take().map_or_else(|| Client::connect(&address, credentials(), timeout), Ok);
            match connected.and_then(|client| self.z3950.insert(client).search(database, query, MOST_RECORDS))
            {
                Ok((total, answers)) => Ok(Ok(Found { total, answers, surrogates: Vec::new() })),
                Err(ClientError::Refused(diagnostic)) => {
                    let cause = format!("it answers with {diagnostic}");
                    match diagnostic.condition.0 {
                        2 => Err(Setback::Passing(cause, None)),
                        101 | 109 | 235 | 236 | 239 => Err(Setback::Lasting(cause)),
                        _ => Ok(Err(Miss::Refused(cause))),
                    }
                }
                Err(error) => {
                    self.z3950 = None;
                    Err(if let ClientError::Io(error) = error {
                        error.into()
                    } else {
                        Setback::Lasting(error.to_string())
                    })
                }
            }
        };
        patience.retry(attempt).map_err(Miss::Dead)?
    }
}

/// Under the target's name as their source, so that fetching one again replaces it.
fn keep(store: &Store, records: &[Record], target: &Target, stamp: &Stamp) -> Result<()> {
    if records.is_empty() {
        return Ok(());
    }
    let (mut writer, mut counts) =
        (store.start_change_set(stamp, &format!("fetch copy from {}", target.name))?, Counts::default());
    for record in records {
        counts.count(writer.put(record, Destination { file: RecordFile::Copy, source: &target.name })?);
    }
    if counts.added + counts.replaced > 0 { finish(store, writer, counts).map(drop) } else { Ok(()) }
}
