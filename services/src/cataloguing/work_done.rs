//! How much each operator has done in each month. Loans are not among it, since they leave no trace.

use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

use super::sql;
use crate::Result;
use crate::common::csv_file;

/// The headings of a month's counts, in their order.
pub const COUNTS: [&str; 6] = ["Entered", "Changed", "Deleted", "Loaded", "Copies added", "Other steps"];

/// One operator's work in one month. What has been undone does not count.
#[derive(Serialize, ToSchema)]
pub struct Month {
    /// As YYYY-MM.
    pub month: String,
    /// An account's name, or the user of the command line.
    pub operator: String,
    /// New records: original ones, and copy that was taken.
    pub entered: u64,
    /// Records that were edited, overlaid or changed globally.
    pub changed: u64,
    /// Records that were deleted, or merged into others.
    pub deleted: u64,
    /// Records that loads added or replaced.
    pub loaded: u64,
    /// Items that were entered, outside loads.
    #[serde(rename = "copies_added")]
    pub items_added: u64,
    /// Steps of acquisitions, withdrawals and the like.
    pub steps: u64,
}

impl Month {
    /// In the order of [`COUNTS`].
    pub fn counts(&self) -> [u64; 6] {
        [self.entered, self.changed, self.deleted, self.loaded, self.items_added, self.steps]
    }
}

/// The latest month first; with a year, only its months.
pub fn report(store: &Store, year: Option<u16>) -> Result<Vec<Month>> {
    sql::work_by_month(store, &year.map(|year| format!("{year:04}")).unwrap_or_default())
}

/// For a spreadsheet.
pub fn as_csv(months: &[Month]) -> Result<Vec<u8>> {
    let row = |month: &Month| {
        [month.month.clone(), month.operator.clone()]
            .into_iter()
            .chain(month.counts().map(|count| count.to_string()))
            .collect()
    };
    csv_file(&[&["Month", "Operator"][..], &COUNTS].concat(), months.iter().map(row))
}
