use std::io::Read;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use carrel_indexer::load::{Input, Load, Notice, Watcher};
use carrel_services::Clock;
use carrel_store::{Counts, Destination};

use super::{Error, RecordFile, Result};

const MOST_MESSAGES: usize = 100;

/// Where a load puts its records. By default that is the catalogue, under no source.
///
/// ```
/// let options = carrel::LoadOptions::default().into_file(carrel::RecordFile::Copy).source("vendor");
/// ```
#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    file: RecordFile,
    source: String,
    operator: Option<String>,
}

/// What a load has done.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadReport {
    /// The number that `carrel loads` and `carrel undo` take.
    pub id: u64,
    /// New records.
    pub added: u64,
    /// Records that replaced an earlier version.
    pub replaced: u64,
    /// Records that equal the stored ones.
    pub unchanged: u64,
    /// Records that the input deleted.
    pub deleted: u64,
    /// Records that could not be read.
    pub rejected: u64,
    /// False if the input is in no known format, or could not be read to its end.
    pub was_read: bool,
    /// The first hundred notes, warnings and rejections. `carrel loads` with the `id` prints all of them.
    pub messages: Vec<String>,
}

#[derive(Default)]
struct Messages(Mutex<Vec<String>>);

impl LoadOptions {
    /// The file of records to load into.
    #[must_use]
    pub fn into_file(self, file: RecordFile) -> LoadOptions {
        LoadOptions { file, ..self }
    }

    /// Only records of one file and source replace each other.
    #[must_use]
    pub fn source(self, name: impl Into<String>) -> LoadOptions {
        LoadOptions { source: name.into(), ..self }
    }

    /// Whom the changes are recorded as made by.
    #[must_use]
    pub fn operator(self, name: impl Into<String>) -> LoadOptions {
        LoadOptions { operator: Some(name.into()), ..self }
    }
}

impl Watcher for Messages {
    fn notice(&self, notice: &Notice) {
        let mut messages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if messages.len() < MOST_MESSAGES {
            messages.push(notice.to_string());
        }
    }
}

pub(super) fn run(
    folder: &Path,
    name: &str,
    input: impl Read + Send,
    options: &LoadOptions,
) -> Result<LoadReport> {
    let input = Input { name: name.to_owned(), open: Box::new(move || Ok(Box::new(input))) };
    let into = Destination { file: options.file.stored(), source: &options.source };
    let stamp = Clock { today: None }.stamp_of(options.operator.as_deref().unwrap_or("a program"));
    let messages = Messages::default();
    let report = Load::new(vec![input], into, stamp).run(folder, &messages).map_err(Error::fault)?;
    let Counts { added, replaced, unchanged, deleted, rejected, .. } = report.counts;
    Ok(LoadReport {
        id: report.change_set,
        added,
        replaced,
        unchanged,
        deleted,
        rejected,
        was_read: report.refused_inputs == 0,
        messages: messages.0.into_inner().unwrap_or_else(PoisonError::into_inner),
    })
}
