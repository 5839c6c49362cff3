//! The SQL of the yearly figures.

use carrel_store::{EnteredItem, Store, params};

use crate::circulation::stock::Withdrawal;
use crate::common::unit_of_work::document;
use crate::{Day, Result};

/// Titles and items. An item that has moved to another title counts once.
pub(super) fn present_stock(store: &Store) -> Result<[u64; 2]> {
    let titles = "SELECT count(*) FROM records WHERE file = 'catalog' AND fingerprint IS NOT NULL";
    let items = "SELECT count(*) FROM title_copies WHERE claim < 2 AND absence <> 'withdrawn'
                 AND barcode_key NOT IN (SELECT barcode_key FROM absences WHERE cause = 'withdrawn')";
    Ok([store.sql().integer(titles, &[])?, store.sql().integer(items, &[])?].map(i64::cast_unsigned))
}

pub(super) fn put_stock(store: &Store, year: i16, [titles, items]: [u64; 2]) -> Result<()> {
    let sql = "INSERT INTO yearly_stock (year, titles, items) VALUES ($1, $2, $3) ON CONFLICT (year) DO UPDATE SET titles = $2, items = $3";
    Ok(store.sql().execute(sql, params![i64::from(year), titles, items]).map(drop)?)
}

pub(super) fn yearly_stock(store: &Store) -> Result<Vec<(i16, [u64; 2])>> {
    let sql = "SELECT year, titles, items FROM yearly_stock";
    Ok(store.sql().all(sql, &[], |row| Ok((row.integer(0)? as i16, [row.count(1)?, row.count(2)?])))?)
}

pub(super) fn days_of_accession(store: &Store) -> Result<Vec<String>> {
    Ok(store
        .sql()
        .all("SELECT item FROM items", &[], |row| row.get(0).map(|item: EnteredItem| item.added_on))?)
}

pub(super) fn days_of_withdrawal(store: &Store) -> Result<Vec<Day>> {
    Ok(store
        .sql()
        .all("SELECT data FROM withdrawals", &[], |row| document(row).map(|own: Withdrawal| own.on))?)
}

/// Each month and type of item, with its loans and renewals.
pub(super) fn loan_counts(store: &Store) -> Result<Vec<(String, String, [u64; 2])>> {
    let sql = "SELECT month, item_type, loans, renewals FROM loan_counts";
    Ok(store.sql().all(sql, &[], |row| Ok((row.get(0)?, row.get(1)?, [row.count(2)?, row.count(3)?])))?)
}

pub(super) fn years_with_spending(store: &Store) -> Result<Vec<i16>> {
    Ok(store
        .sql()
        .all("SELECT year FROM ledger WHERE scope = 'all'", &[], |row| Ok(row.integer(0)? as i16))?)
}
