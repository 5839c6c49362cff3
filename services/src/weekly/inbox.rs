//! Loads the files of the inbox that it has not loaded before: into `copy`, unless a source has their folder.
//! It never moves or changes them.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use carrel_config::settings::Source;
use carrel_indexer::load::{Input, Load, Watcher};
use carrel_record::formats::read::is_litter;
use carrel_store::{Destination, RecordFile, Rules, Store};
use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use super::sql;
use crate::{Clock, Done, Result, ServiceError};

/// What programs call a file that they are still writing.
const UNFINISHED: [&str; 5] = ["part", "partial", "filepart", "crdownload", "tmp"];

/// One file of the inbox that has been loaded.
#[derive(Serialize)]
pub struct Loaded {
    /// Its path within the inbox.
    pub file: String,
    /// Whether it was not read, or not to its end.
    pub refused: bool,
    /// The titles that a complete file lacks, and that wait for staff to agree to their removal.
    pub unremoved: u64,
    /// What became of its records.
    #[serde(flatten)]
    pub done: Done,
}

/// Also returns what could not be opened, which the next run tries again.
pub(super) fn load_new(
    store: &Store,
    folder: &Path,
    inbox: &Path,
    clock: Clock,
    watcher: &dyn Watcher,
) -> Result<(Vec<Loaded>, Vec<String>)> {
    let (mut files, mut loaded, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    if store.settings().weekly.inbox.is_none() {
        fs::create_dir_all(inbox).map_err(ServiceError::at(inbox))?;
    }
    gather(inbox, &mut files, &mut faults);
    files.sort_by_cached_key(|path| filing_key(&path.to_string_lossy()));
    for path in files {
        let name = path.strip_prefix(inbox).unwrap_or(&path).display().to_string();
        match load_if_new(store, folder, &path, name, clock, watcher) {
            Ok(new) => loaded.extend(new),
            Err(ServiceError::Io(error)) => faults.push(error.to_string()),
            Err(fault) => return Err(fault),
        }
    }
    Ok((loaded, faults))
}

fn gather(folder: &Path, files: &mut Vec<PathBuf>, faults: &mut Vec<String>) {
    let entries = match fs::read_dir(folder) {
        Ok(entries) => entries,
        Err(error) => return faults.push(ServiceError::at(folder)(error).to_string()),
    };
    for entry in entries.flatten().filter(|entry| !is_litter(&entry.file_name().to_string_lossy())) {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            gather(&path, files, faults);
        } else if path.is_file()
            && !path.extension().is_some_and(|ending| UNFINISHED.iter().any(|known| ending == *known))
        {
            files.push(path);
        }
    }
}

/// Puts week2 before week10, as corrections must be loaded in their order.
fn filing_key(name: &str) -> Vec<String> {
    let runs = name.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    let key = |run: &[u8]| {
        let text = String::from_utf8_lossy(run);
        if run[0].is_ascii_digit() { format!("{text:0>20}") } else { text.to_lowercase() }
    };
    runs.map(key).collect()
}

/// A file is known by its content, so that renaming or touching it does not bring back old versions.
fn load_if_new(
    store: &Store,
    folder: &Path,
    path: &Path,
    name: String,
    clock: Clock,
    watcher: &dyn Watcher,
) -> Result<Option<Loaded>> {
    let stamp = stamp_of(path, &name).map_err(ServiceError::at(path))?;
    if sql::has_stamp(store, &stamp)? {
        return Ok(None);
    }
    let has_folder =
        |source: &&Source| source.inbox.as_ref().is_some_and(|own| Path::new(&name).starts_with(own));
    let source = store.settings().sources.iter().find(has_folder);
    let digest = digest_of(path).map_err(ServiceError::at(path))?;
    let digest = source.map_or(digest.clone(), |source| format!("{digest} {}", source.name));
    let mut loaded = None;
    if !sql::has_digest(store, &digest)? {
        let input = Input { name: name.clone(), open: Box::new(|| Ok(Box::new(File::open(path)?))) };
        let into = source.map_or(Destination { file: RecordFile::Copy, source: "" }, |source| Destination {
            file: source.into,
            source: &source.name,
        });
        let rules = Rules { is_complete: source.is_some_and(|source| source.complete), ..Rules::default() };
        let report = Load { rules, ..Load::new(vec![input], into, clock.stamp_of(super::OPERATOR)) }
            .run(folder, watcher)?;
        loaded = Some(Loaded {
            file: name,
            refused: report.refused_inputs > 0,
            unremoved: report.unremoved.map_or(0, |unremoved| unremoved.titles),
            done: Done { change_set: report.change_set, counts: report.counts },
        });
    }
    sql::add_file(store, &stamp, &digest)?;
    Ok(loaded)
}

fn stamp_of(path: &Path, name: &str) -> io::Result<String> {
    let file = path.metadata()?;
    let changed = file.modified()?.duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    Ok(format!("{name} {} {changed}", file.len()))
}

fn digest_of(path: &Path) -> io::Result<String> {
    let (mut file, mut digest) = (BufReader::with_capacity(1 << 16, File::open(path)?), Xxh3::new());
    while let bytes @ [_, ..] = file.fill_buf()? {
        digest.update(bytes);
        let length = bytes.len();
        file.consume(length);
    }
    Ok(format!("{:032x}", digest.digest128()))
}
