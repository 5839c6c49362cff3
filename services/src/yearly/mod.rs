//! Figures of stock, loans and spending for each fiscal year. None of them tells of a borrower.

mod sql;

use std::collections::BTreeMap;

use carrel_store::Store;
use serde::Serialize;
use utoipa::ToSchema;

use crate::acquisitions::budgets::{self, year_of};
use crate::common::csv_file;
use crate::{Amount, Clock, Day, Result};

/// The headings of a year's figures, in their order.
pub const HEADS: [&str; 9] =
    ["Year", "Titles", "Copies", "Accessioned", "Withdrawn", "Loans", "Renewals", "Invoiced", "Committed"];

/// One fiscal year, named by the calendar year in which it starts.
#[derive(Default, Serialize, ToSchema)]
#[schema(as = YearlyFigures)]
pub struct Year {
    /// Which one.
    pub year: i16,
    /// In the catalogue when it was last counted in that year; `null` if it never was.
    pub titles: Option<u64>,
    /// Likewise, without the withdrawn ones.
    #[serde(rename = "copies")]
    pub items: Option<u64>,
    /// Items that staff entered.
    pub accessioned: u64,
    /// Items in the register of withdrawals.
    pub withdrawn: u64,
    /// Without renewals.
    pub loans: u64,
    /// Of loans.
    pub renewals: u64,
    /// For that year's orders.
    pub invoiced: Amount,
    /// Likewise, and not yet invoiced.
    pub committed: Amount,
    /// By YYYY-MM.
    pub loans_by_month: BTreeMap<String, u64>,
    /// By the type of item.
    pub loans_by_type: BTreeMap<String, u64>,
}

impl Year {
    /// In the order of [`HEADS`].
    pub fn cells(&self) -> [String; 9] {
        let [titles, items] =
            [self.titles, self.items].map(|count| count.map(|count| count.to_string()).unwrap_or_default());
        let [accessioned, withdrawn, loans, renewals] =
            [self.accessioned, self.withdrawn, self.loans, self.renewals].map(|count| count.to_string());
        [
            self.year.to_string(),
            titles,
            items,
            accessioned,
            withdrawn,
            loans,
            renewals,
            self.invoiced.into(),
            self.committed.into(),
        ]
    }
}

/// Keeps today's stock as its year's, so that the last count of a year stays. The daily routine does it.
pub(crate) fn count_stock(store: &Store, today: Day) -> Result<()> {
    sql::put_stock(store, year_of(store, today), sql::present_stock(store)?)
}

/// The earliest year first.
pub fn figures(store: &Store, clock: Clock) -> Result<Vec<Year>> {
    let mut years: BTreeMap<i16, Year> = BTreeMap::new();
    let year_on = |day: &str| day.parse().ok().map(|date| year_of(store, Day(date)));
    let present = (year_of(store, clock.today_in(store)), sql::present_stock(store)?);
    for (year, [titles, items]) in sql::yearly_stock(store)?.into_iter().chain([present]) {
        let own = years.entry(year).or_default();
        (own.titles, own.items) = (Some(titles), Some(items));
    }
    for year in sql::days_of_accession(store)?.iter().filter_map(|day| year_on(day)) {
        years.entry(year).or_default().accessioned += 1;
    }
    for day in sql::days_of_withdrawal(store)? {
        years.entry(year_of(store, day)).or_default().withdrawn += 1;
    }
    for (month, item_type, [loans, renewals]) in sql::loan_counts(store)? {
        let Some(own) = year_on(&format!("{month}-01")).map(|year| years.entry(year).or_default()) else {
            continue;
        };
        (own.loans, own.renewals) = (own.loans + loans, own.renewals + renewals);
        *own.loans_by_month.entry(month).or_default() += loans;
        *own.loans_by_type.entry(item_type).or_default() += loans;
    }
    for year in sql::years_with_spending(store)? {
        let (own, total) = (years.entry(year).or_default(), budgets::total(store, year)?);
        (own.invoiced, own.committed) = (total.invoiced, total.committed);
    }
    Ok(years.into_iter().map(|(year, own)| Year { year, ..own }).collect())
}

/// For a spreadsheet.
pub fn as_csv(years: &[Year]) -> Result<Vec<u8>> {
    csv_file(&HEADS, years.iter().map(|year| year.cells().to_vec()))
}
