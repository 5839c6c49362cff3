//! Pulls what has changed in an OAI-PMH repository into `copy`.

use std::collections::HashSet;
use std::fmt;
use std::path::Path;
use std::time::Duration;

use carrel_config::settings::Harvest;
use carrel_indexer::load::{Input, Load, Watcher};
use carrel_query::wording::changes;
use carrel_record::formats::write::MARCXML_NAMESPACE;
use carrel_record::text::display::printable;
use carrel_store::{ChangeSetId, Counts, Destination, RecordFile, Stamp, Store};
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;

use super::reply::Reply;
use super::sql::{self, Checkpoint};
use super::web::Web;
use super::{Patience, credentials};
use crate::Result;

/// Pages are gathered up to this size for one load, which bounds memory and what a kill can undo.
const BYTES_IN_A_LOAD: usize = 64 << 20;
/// The fullest first.
const NAMESPACES: [&str; 3] =
    [MARCXML_NAMESPACE, "http://www.loc.gov/mods/v3", "http://www.openarchives.org/OAI/2.0/oai_dc"];
const ATTEMPTS: u32 = 5;
const LONGEST_PAUSE: Duration = Duration::from_secs(15 * 60);
/// So many pages in a row without a record are a repository that is going round in circles.
const MOST_EMPTY_PAGES: usize = 1_000;

/// What one harvest has brought.
#[derive(Debug, Default, Serialize)]
pub struct Harvested {
    /// As the settings name it.
    pub name: String,
    /// The repository's time from which changes were asked for. Without one, all records were.
    pub from: Option<String>,
    /// The change sets that stored its pages.
    pub loads: Vec<ChangeSetId>,
    /// What became of the records.
    #[serde(flatten)]
    pub counts: Counts,
    /// Why it broke off. The next harvest goes on from there.
    pub error: Option<String>,
}

struct Harvester<'a> {
    store: &'a Store,
    folder: &'a Path,
    source: &'a Harvest,
    stamp: &'a Stamp,
    watcher: &'a dyn Watcher,
    web: Web,
    checkpoint: Checkpoint,
    /// Fetched, and not loaded yet.
    pages: Vec<Vec<u8>>,
    done: Harvested,
}

/// The inner result is for what goes wrong with the repository.
type Outcome = Result<Result<(), String>>;

/// With `is_full`, every record is asked for, whatever has been harvested before.
pub fn run(
    folder: &Path,
    source: &Harvest,
    is_full: bool,
    stamp: &Stamp,
    watcher: &dyn Watcher,
) -> Result<Harvested> {
    let store = &Store::create(folder)?;
    let _lock = store.lock("harvest")?;
    let known = sql::checkpoint(store, &key(source))?;
    let timeout = Duration::from_secs(source.timeout_seconds.into());
    let patience =
        Patience { timeout, attempts: ATTEMPTS, longest_pause: LONGEST_PAUSE, retries_timeouts: true };
    let mut harvester = Harvester {
        store,
        folder,
        source,
        stamp,
        watcher,
        web: Web::new(&source.url, credentials(source.username.as_ref(), source.password.as_ref()), patience),
        checkpoint: known.filter(|_| !is_full).unwrap_or_default(),
        pages: Vec::new(),
        done: Harvested { name: source.name.clone(), ..Harvested::default() },
    };
    let fetched = harvester.fetch()?;
    let error =
        fetched.and(harvester.load()?).err().map(|cause| printable(&cause).chars().take(400).collect());
    Ok(Harvested { error, ..harvester.done })
}

fn key(source: &Harvest) -> String {
    format!("{}\n{}\n{}", source.name, source.url, source.set.as_deref().unwrap_or_default())
}

impl Harvester<'_> {
    fn ask(&self, parameters: &[(&str, &str)]) -> Result<Reply, String> {
        self.web.get(parameters, "OAI-PMH")
    }

    /// The arguments of a list's first page.
    fn opening(&mut self) -> Result<Vec<(&'static str, String)>, String> {
        let prefix = match &self.source.prefix {
            Some(prefix) => prefix.clone(),
            None => {
                let formats = self.ask(&[("verb", "ListMetadataFormats")])?;
                let offered: Vec<_> =
                    formats.all("metadataPrefix").zip(formats.all("metadataNamespace")).collect();
                // Koha gives the namespace, a space and the address of its schema.
                let is_of = |text: &str, namespace: &str| {
                    text.split_whitespace().any(|own| own.trim_end_matches('/') == namespace)
                };
                let found = NAMESPACES
                    .into_iter()
                    .find_map(|namespace| offered.iter().find(|(_, own)| is_of(own, namespace)));
                let names = || formats.all("metadataPrefix").collect::<Vec<_>>().join(", ");
                found
                    .ok_or_else(|| format!("it offers no MARCXML, MODS or Dublin Core, only: {}", names()))?
                    .0
                    .to_owned()
            }
        };
        if let Some(last) =
            self.checkpoint.complete_to.as_ref().and_then(|time| time.parse::<Timestamp>().ok())
        {
            let has_seconds =
                self.ask(&[("verb", "Identify")])?.text("granularity").is_some_and(|form| form.contains('T'));
            // One step of overlap, for changes that were dated just before they could be seen.
            let (step, form) =
                if has_seconds { (1, "%Y-%m-%dT%H:%M:%SZ") } else { (24 * 60 * 60, "%Y-%m-%d") };
            self.done.from = last
                .checked_sub(SignedDuration::from_secs(step))
                .ok()
                .map(|from| from.strftime(form).to_string());
        }
        let optional = [("from", self.done.from.clone()), ("set", self.source.set.clone())];
        Ok([("metadataPrefix", prefix)]
            .into_iter()
            .chain(optional.into_iter().filter_map(|(name, value)| Some((name, value?))))
            .collect())
    }

    fn next_page(&mut self) -> Result<Reply, String> {
        let arguments = match self.checkpoint.token.clone() {
            Some(token) => vec![("resumptionToken", token)],
            None => self.opening()?,
        };
        let arguments = arguments.iter().map(|(name, value)| (*name, value.as_str()));
        self.ask(&[("verb", "ListRecords")].into_iter().chain(arguments).collect::<Vec<_>>())
    }

    fn fetch(&mut self) -> Outcome {
        let (mut may_restart, mut seen, mut empty_pages) = (true, HashSet::new(), 0);
        loop {
            let reply = match self.next_page() {
                Ok(reply) => reply,
                Err(cause) => return Ok(Err(cause)),
            };
            match reply.text("error").filter(|error| !error.starts_with("noRecordsMatch")) {
                Some(error)
                    if error.starts_with("badResumptionToken") && std::mem::take(&mut may_restart) =>
                {
                    (self.checkpoint.token, seen) = (None, HashSet::new());
                    continue;
                }
                Some(error) => return Ok(Err(format!("it answers: {error}"))),
                None if self.checkpoint.token.is_none() => {
                    self.checkpoint.began_at = reply.text("responseDate").map(str::to_owned)
                }
                None => {}
            }
            // A token may stay the same while the pages change, so the records tell of a circle.
            let page = xxhash_rust::xxh3::xxh3_64(
                reply.all("identifier").chain(reply.all("resumptionToken")).collect::<String>().as_bytes(),
            );
            empty_pages = if reply.all("header").next().is_some() { 0 } else { empty_pages + 1 };
            self.checkpoint.token = reply.text("resumptionToken").map(str::to_owned);
            if self.checkpoint.token.is_some() && (!seen.insert(page) || empty_pages > MOST_EMPTY_PAGES) {
                self.checkpoint.token = None;
                return Ok(Err("it sends the same page again and again".to_owned()));
            }
            self.pages.extend((empty_pages == 0).then_some(reply.bytes));
            if self.checkpoint.token.is_none() {
                self.checkpoint.complete_to =
                    self.checkpoint.began_at.take().or(self.checkpoint.complete_to.take());
                return Ok(Ok(()));
            }
            if self.pages.iter().map(Vec::len).sum::<usize>() >= BYTES_IN_A_LOAD
                && let Err(cause) = self.load()?
            {
                return Ok(Err(cause));
            }
        }
    }

    /// The checkpoint is kept only after the pages before it are stored.
    fn load(&mut self) -> Outcome {
        let pages = std::mem::take(&mut self.pages);
        if !pages.is_empty() {
            let name = |number: usize| format!("page {number} of {}", self.source.name);
            let inputs =
                pages.iter().zip(1..).map(|(page, number)| Input::from_bytes(&name(number), page)).collect();
            let into = Destination { file: RecordFile::Copy, source: &self.source.name };
            let report = Load::new(inputs, into, self.stamp.clone()).run(self.folder, self.watcher)?;
            self.done.loads.push(report.change_set);
            self.done.counts += report.counts;
            if report.refused_inputs > 0 {
                self.checkpoint = Checkpoint::default();
                return Ok(Err(format!(
                    "it sent pages that could not be read; `carrel loads {}` says why",
                    report.change_set
                )));
            }
        }
        let Checkpoint { complete_to, began_at, .. } = &self.checkpoint;
        if complete_to.is_some() || began_at.is_some() {
            sql::put_checkpoint(self.store, &key(self.source), &self.checkpoint)?;
        }
        Ok(Ok(()))
    }
}

impl Harvested {
    /// Whether it stopped short, or had records rejected.
    pub fn has_failed(&self) -> bool {
        self.error.is_some() || self.counts.rejected > 0
    }
}

impl fmt::Display for Harvested {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let since = self.from.as_ref().map(|from| format!(" since {from}")).unwrap_or_default();
        let outcome = if self.loads.is_empty() { "no records".to_owned() } else { changes(self.counts) };
        write!(formatter, "Harvest of {}{since}: {outcome}.", printable(&self.name))?;
        if self.loads.is_empty() && self.from.is_none() && self.error.is_none() {
            write!(formatter, " If a set is named, see that the repository has it.")?;
        }
        self.error.iter().try_for_each(|cause| {
            write!(formatter, " It broke off, as {cause}. The next one takes it up again.")
        })
    }
}
