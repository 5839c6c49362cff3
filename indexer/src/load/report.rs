//! What a load has to tell, and the files in which it keeps what it could not take.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use carrel_record::Kind;
use carrel_record::formats::read::{Event, InputPosition};
use carrel_record::text::display::printable;
use carrel_store::{ChangeSetId, Counts, ItemChanges, Loss};

use super::Watcher;
use crate::{IndexError, Result};

/// The log names them all.
const MOST_LOSSES_LISTED: usize = 10_000;
const BARCODES_NAMED: usize = 20;

/// What a load has done.
#[derive(Debug, Default)]
pub struct Report {
    /// The number by which it can be undone.
    pub change_set: ChangeSetId,
    /// What became of the records.
    pub counts: Counts,
    /// Records that went to their own files, whichever file was named.
    pub authority_records: u64,
    /// They went to `holdings`, whichever file was named.
    pub holdings_records: u64,
    /// They are searched by their MARC 21 equivalent.
    pub unimarc_records: u64,
    /// How many records each recognised system wrote.
    pub systems: BTreeMap<String, u64>,
    /// Parts of a split record, and rows for further items, that became part of an earlier one.
    pub joined: u64,
    /// Titles that have fewer items than before.
    pub losses: Vec<Loss>,
    /// Records in which staff's edits and merges stand, and records that stay deleted.
    pub kept_edits: u64,
    /// Records that staff deleted, and that stay so.
    pub kept_deletions: u64,
    /// Fields that both the source and staff have changed.
    pub conflicts: u64,
    /// What a complete load lacked but did not remove.
    pub unremoved: Option<Unremoved>,
    /// How many notices were only notes.
    pub notes: u64,
    /// Inputs that were not read, or not to their end.
    pub refused_inputs: u64,
    /// Every notice, a line each.
    pub log: Option<PathBuf>,
    /// The bytes of the rejected records.
    pub rejects: Option<PathBuf>,
    /// The bytes of the records that lost some in a repair.
    pub originals: Option<PathBuf>,
}

/// The titles that a complete load lacks, and has not removed.
#[derive(Clone, Copy, Debug)]
pub struct Unremoved {
    /// How many titles the inputs lack.
    pub titles: u64,
    /// How many the source had.
    pub all_titles: u64,
    /// Not all of the input could be read. Otherwise they were too many.
    pub is_damaged: bool,
}

/// How much a notice matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Nothing is wrong, but someone may want to know.
    Note,
    /// Loaded, but not just as it stood.
    Warning,
    /// One record was not loaded.
    Rejected,
    /// An input was not read, or not to its end.
    Refused,
}

/// One thing that a load has to say.
#[derive(Clone, Debug)]
pub struct Notice {
    /// How much it matters.
    pub severity: Severity,
    /// The name of the input.
    pub input: String,
    /// Of the record, if it is about one.
    pub place: Option<InputPosition>,
    /// What happened.
    pub message: String,
}

/// Tells a watcher of each notice of one load, and keeps it.
pub struct Reporter<'a> {
    pub(super) report: Report,
    input: String,
    /// The file inside the input that is being read, if it has any.
    member: String,
    watcher: &'a dyn Watcher,
    log: SideFile,
    rejects: SideFile,
    originals: SideFile,
}

/// A file that is made only when there is something to put in it.
struct SideFile {
    path: PathBuf,
    file: Option<BufWriter<File>>,
}

fn side_path(folder: &Path, change_set: ChangeSetId, kind: &str) -> PathBuf {
    folder.join("rejects").join(format!("load-{change_set}.{kind}"))
}

/// The notices of a past load, a line each. There are none if its log has been removed.
pub fn logged_notices(folder: &Path, change_set: ChangeSetId) -> impl Iterator<Item = String> {
    File::open(side_path(folder, change_set, "log"))
        .into_iter()
        .flat_map(|log| BufReader::new(log).lines().map_while(Result::ok))
}

impl<'a> Reporter<'a> {
    /// Its files go in the data folder, under the change set's number.
    pub fn new(folder: &Path, change_set: ChangeSetId, watcher: &'a dyn Watcher) -> Reporter<'a> {
        let side_file = |kind: &str| SideFile { path: side_path(folder, change_set, kind), file: None };
        Reporter {
            report: Report { change_set, ..Report::default() },
            input: String::new(),
            member: String::new(),
            watcher,
            log: side_file("log"),
            rejects: side_file("rejects"),
            originals: side_file("originals"),
        }
    }

    /// Later notices are about this input.
    pub fn start_input(&mut self, name: &str) {
        (self.input, self.member) = (name.to_owned(), String::new());
    }

    /// Reports all that an event has to tell. Storing its record is the caller's part.
    pub fn pass_on(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Record { place, record, repairs, original, .. } => {
                self.report.authority_records += u64::from(record.kind() == Kind::Authority);
                self.report.holdings_records += u64::from(record.kind() == Kind::Holdings);
                self.report.unimarc_records += u64::from(record.is_unimarc());
                repairs
                    .into_iter()
                    .try_for_each(|repair| self.notice(Severity::Warning, Some(place), repair))?;
                original.map_or(Ok(()), |bytes| self.originals.append(&bytes))
            }
            Event::Rejected { place, cause, bytes } => {
                self.notice(Severity::Rejected, Some(place), cause)?;
                self.rejects.append(&bytes)
            }
            Event::Warning { place, message } => self.notice(Severity::Warning, place, message),
            Event::MemberFailed(cause) => self.notice(Severity::Refused, None, cause),
            Event::Member(name) => {
                self.member = name;
                Ok(())
            }
            Event::Deletion { .. } => Ok(()),
        }
    }

    pub(super) fn count_system(&mut self, name: &str) {
        match self.report.systems.get_mut(name) {
            Some(count) => *count += 1,
            None => drop(self.report.systems.insert(name.to_owned(), 1)),
        }
    }

    pub(super) fn count_items(&mut self, changes: ItemChanges, place: Option<InputPosition>) -> Result<()> {
        self.report.counts.items_added += changes.added;
        self.report.counts.items_removed += changes.removed;
        for loss in changes.losses {
            let listed = |barcodes: &[String], what: &str| {
                let names: Vec<&str> = barcodes
                    .iter()
                    .map(|own| if own.is_empty() { "no barcode" } else { own })
                    .take(BARCODES_NAMED)
                    .collect();
                let (noun, more) = (
                    if barcodes.len() == 1 { "copy" } else { "copies" },
                    if barcodes.len() > names.len() { ", …" } else { "" },
                );
                (!names.is_empty())
                    .then(|| format!("{} {noun} {what} ({}{more})", barcodes.len(), names.join(", ")))
            };
            let parts: Vec<String> =
                [listed(&loss.barcodes, "removed"), listed(&loss.withdrawn, "withdrawn")]
                    .into_iter()
                    .flatten()
                    .collect();
            self.notice(
                Severity::Note,
                place,
                format!("#{} \"{}\": {}", loss.id, loss.title, parts.join(", ")),
            )?;
            self.report.losses.extend((self.report.losses.len() < MOST_LOSSES_LISTED).then_some(loss));
        }
        Ok(())
    }

    pub(super) fn agrees(&self, titles: u64, all_titles: u64) -> bool {
        self.watcher.agrees(titles, all_titles)
    }

    pub(super) fn input_failed(&mut self, cause: String) -> Result<()> {
        self.member.clear();
        self.notice(Severity::Refused, None, cause)
    }

    pub(super) fn notice(
        &mut self,
        severity: Severity,
        place: Option<InputPosition>,
        message: String,
    ) -> Result<()> {
        match severity {
            Severity::Note => self.report.notes += 1,
            Severity::Warning => self.report.counts.warnings += 1,
            Severity::Rejected => self.report.counts.rejected += 1,
            Severity::Refused => self.report.refused_inputs += 1,
        }
        let input = if self.member.is_empty() {
            self.input.clone()
        } else {
            format!("{}: {}", self.input, self.member)
        };
        let notice = Notice { severity, input, place, message };
        self.watcher.notice(&notice);
        self.log.append(format!("{notice}\n").as_bytes())
    }

    /// Closes its files.
    pub fn finish(self) -> Result<Report> {
        Ok(Report {
            log: self.log.close()?,
            rejects: self.rejects.close()?,
            originals: self.originals.close()?,
            ..self.report
        })
    }
}

impl SideFile {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                let created = self
                    .path
                    .parent()
                    .map_or(Ok(()), fs::create_dir_all)
                    .and_then(|()| File::create(&self.path));
                self.file.insert(BufWriter::new(created.map_err(IndexError::at(&self.path))?))
            }
        };
        file.write_all(bytes).map_err(IndexError::at(&self.path))
    }

    fn close(self) -> Result<Option<PathBuf>> {
        let Some(mut file) = self.file else { return Ok(None) };
        file.flush().and_then(|()| file.get_ref().sync_all()).map_err(IndexError::at(&self.path))?;
        Ok(Some(self.path))
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (input, message) = (printable(&self.input), printable(&self.message));
        let place = self.place.map(|place| format!(", {place}")).unwrap_or_default();
        match self.severity {
            Severity::Note => write!(formatter, "note: {input}{place}: {message}"),
            Severity::Warning => write!(formatter, "warning: {input}{place}: {message}"),
            Severity::Rejected => write!(formatter, "rejected: {input}{place}: {message}"),
            Severity::Refused => write!(formatter, "error: {input} {message}"),
        }
    }
}

impl fmt::Display for Unremoved {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = if self.is_damaged { "not all of it could be read" } else { "that is more than a tenth" };
        write!(
            formatter,
            "it lacks {} of its source's {} titles, which were not removed, as {cause}",
            self.titles, self.all_titles
        )
    }
}
