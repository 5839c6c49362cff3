use super::RecordFile;

/// The answer to a query or a search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hits {
    /// How many records match, however few were asked for.
    pub total: usize,
    /// How many of them have every word. A search may add partial matches after those.
    pub complete: usize,
    /// The first of them.
    pub hits: Vec<Hit>,
    /// The words that a search took in place of misspelt ones.
    pub corrected: Option<String>,
}

/// A record in brief.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hit {
    /// Carrel's number for the record. It survives a reload, and is never used again.
    pub id: u64,
    /// The file that it is in.
    pub file: RecordFile,
    /// The 001, trimmed.
    pub control_number: Option<String>,
    /// With its subtitle and parts.
    pub title: String,
    /// The main entry, or else the first added one.
    pub author: Option<String>,
    /// A year, or a span of years.
    pub date: Option<String>,
    /// The typed words that a partial match lacks.
    pub missing: Vec<String>,
}

impl Hit {
    pub(super) fn of(hit: carrel_query::Hit) -> Hit {
        let carrel_query::Hit { id, file, control_number, title, author, date, missing, .. } = hit;
        let file = file.parse().map(RecordFile::of).unwrap_or_default();
        Hit { id, file, control_number, title, author, date, missing }
    }
}
