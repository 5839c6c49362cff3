//! The SQL of circulation.

use carrel_record::items::{ItemStatus, barcode_key};
use carrel_record::text::fold;
use carrel_store::{RecordId, Store, Value, Writer, params};

use super::fines::{Fine, Receipt};
use super::holds::Hold;
use super::loans::Loan;
use super::patrons::Patron;
use super::reserves::Course;
use super::sign_in::Secret;
use super::stock::Withdrawal;
use crate::accounts::digest;
use crate::common::unit_of_work::{document, json};
use crate::{Day, Result};

pub(super) fn past_loans(store: &Store, card: &str) -> Result<Vec<Loan>> {
    let sql = "SELECT data FROM past_loans WHERE card = $1 ORDER BY id DESC LIMIT 200";
    Ok(store.sql().all(sql, params![card], document)?)
}

pub(super) fn delete_past_loans(store: &Store, card: &str) -> Result<()> {
    let sql = "DELETE FROM past_loans WHERE card = $1";
    Ok(store.sql().execute(sql, params![card]).map(drop)?)
}

pub(super) fn cards_due_a_notice(store: &Store, day: &str) -> Result<Vec<String>> {
    let sql = "SELECT DISTINCT card FROM loans WHERE notice_on <= $1";
    Ok(store.sql().all(sql, params![day], |row| row.get(0))?)
}

pub(super) fn expired_holds(store: &Store, day: &str) -> Result<Vec<Hold>> {
    holds_where(store, "kept_until < $1 ORDER BY id", params![day])
}

pub(super) fn waiting_holds(store: &Store) -> Result<Vec<Hold>> {
    holds_where(store, "barcode_key IS NULL", &[])
}

pub(super) fn loans_due_a_notice(store: &Store, card: &str, today: Day) -> Result<Vec<Loan>> {
    loans_where(store, "card = $1 AND notice_on <= $2 ORDER BY due_on", params![card, &today.to_string()])
}

pub(super) fn set_next_notice(store: &Store, barcode: &str, next: Day) -> Result<()> {
    let sql = "UPDATE loans SET notice_on = $1 WHERE barcode_key = $2";
    Ok(store.sql().execute(sql, params![&next.to_string(), &barcode_key(barcode)]).map(drop)?)
}

pub(super) fn fines_of(store: &Store, card: &str) -> Result<Vec<Fine>> {
    let sql = "SELECT data FROM fines WHERE card = $1 ORDER BY id";
    Ok(store.sql().all(sql, params![card], document)?)
}

pub(super) fn receipts_of(store: &Store, card: &str, limit: i64) -> Result<Vec<Receipt>> {
    let sql = "SELECT data FROM receipts WHERE card = $1 ORDER BY id DESC LIMIT $2";
    Ok(store.sql().all(sql, params![card, limit], document)?)
}

pub(super) fn delete_fine(store: &Store, id: u64) -> Result<()> {
    let sql = "DELETE FROM fines WHERE id = $1";
    Ok(store.sql().execute(sql, params![id]).map(drop)?)
}

pub(super) fn add_fine(store: &Store, card: &str, fine: &Fine, lost_barcode: Option<&String>) -> Result<()> {
    let sql = "INSERT INTO fines (id, card, data, lost_barcode) VALUES ($1, $2, $3, $4)";
    Ok(store.sql().execute(sql, params![fine.id, card, &json(fine), lost_barcode]).map(drop)?)
}

pub(super) fn add_receipt(store: &Store, card: &str, receipt: &Receipt) -> Result<()> {
    let sql = "INSERT INTO receipts (id, card, data) VALUES ($1, $2, $3)";
    Ok(store.sql().execute(sql, params![receipt.id, card, &json(receipt)]).map(drop)?)
}

/// Its id, and the patron's card.
pub(super) fn fine_for_lost_item(store: &Store, barcode: &str) -> Result<Option<(u64, String)>> {
    let sql = "SELECT id, card FROM fines WHERE lost_barcode = $1";
    Ok(store.sql().first(sql, params![barcode], |row| Ok((row.get(0)?, row.get(1)?)))?)
}

fn holds_where(store: &Store, condition: &str, values: &[Value<'_>]) -> Result<Vec<Hold>> {
    let sql = format!(
        "SELECT data, record_id, (SELECT count(*) FROM holds AS other WHERE other.record_id = holds.record_id AND other.id <= holds.id
         AND other.barcode_key IS NULL AND (other.volume IN (holds.volume, '') OR holds.volume = '')) FROM holds WHERE {condition}"
    );
    Ok(store
        .sql()
        .all(&sql, values, |row| Ok(Hold { record: row.get(1)?, place: row.get(2)?, ..document(row)? }))?)
}

pub(super) fn holds_of(store: &Store, card: &str) -> Result<Vec<Hold>> {
    holds_where(store, "card = $1 ORDER BY id", params![card])
}

pub(super) fn hold(store: &Store, id: u64) -> Result<Option<Hold>> {
    Ok(holds_where(store, "id = $1", params![id])?.pop())
}

pub(super) fn queue_of(store: &Store, record: RecordId) -> Result<Vec<Hold>> {
    holds_where(store, "record_id = $1 AND barcode_key IS NULL ORDER BY id", params![record])
}

pub(super) fn holds_on(store: &Store, record: RecordId) -> Result<Vec<Hold>> {
    holds_where(store, "record_id = $1 ORDER BY id", params![record])
}

pub(super) fn hold_kept_for(store: &Store, barcode: &str) -> Result<Option<Hold>> {
    Ok(holds_where(store, "barcode_key = $1", params![&barcode_key(barcode)])?.pop())
}

pub(super) fn ready_holds(store: &Store, limit: u64) -> Result<Vec<Hold>> {
    holds_where(store, "kept_until IS NOT NULL ORDER BY kept_until LIMIT $1", params![limit])
}

pub(super) fn put_hold(store: &Store, hold: &Hold) -> Result<()> {
    let (key, last) = (hold.barcode.as_deref().map(barcode_key), hold.kept_until.map(|day| day.to_string()));
    store.sql().execute(
        "INSERT INTO holds (id, record_id, card, data, barcode_key, kept_until, volume) VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (id) DO UPDATE SET data = $4, barcode_key = $5, kept_until = $6",
        params![hold.id, hold.record, &hold.patron, &json(hold), key.as_ref(), last.as_ref(), &hold.volume],
    )?;
    Ok(())
}

pub(super) fn delete_hold(store: &Store, id: u64) -> Result<()> {
    let sql = "DELETE FROM holds WHERE id = $1";
    Ok(store.sql().execute(sql, params![id]).map(drop)?)
}

/// Most titles with holds have no item on the shelf, and those are passed over unread.
pub(super) fn awaited_records_on_shelf(store: &Store) -> Result<Vec<RecordId>> {
    let sql = "SELECT record_id FROM holds WHERE barcode_key IS NULL AND NOT EXISTS
                   (SELECT 1 FROM empty_shelves WHERE empty_shelves.record_id = holds.record_id AND is_empty = 1) GROUP BY record_id ORDER BY min(id)";
    Ok(store.sql().all(sql, &[], |row| row.get(0))?)
}

/// The record is taken from the item's status, which follows merges.
fn loans_where(store: &Store, condition: &str, values: &[Value<'_>]) -> Result<Vec<Loan>> {
    let sql =
        format!("SELECT data, record_id FROM loans JOIN absences USING (barcode_key) WHERE {condition}");
    Ok(store.sql().all(&sql, values, |row| Ok(Loan { record: row.get(1)?, ..document(row)? }))?)
}

pub(super) fn loans_of(store: &Store, card: &str) -> Result<Vec<Loan>> {
    loans_where(store, "card = $1 ORDER BY due_on, barcode_key", params![card])
}

pub(super) fn overdue_loans(store: &Store, today: Day, limit: u64, offset: u64) -> Result<Vec<Loan>> {
    loans_where(
        store,
        "cause = $1 AND due_on < $2 ORDER BY due_on, barcode_key LIMIT $3 OFFSET $4",
        params![ItemStatus::OnLoan.name(), &today.to_string(), limit, offset],
    )
}

pub(super) fn loan(store: &Store, barcode: &str) -> Result<Option<Loan>> {
    Ok(loans_where(store, "barcode_key = $1", params![&barcode_key(barcode)])?.pop())
}

pub(super) fn put_loan(store: &Store, loan: &Loan, notice_on: Day) -> Result<()> {
    let sql = "INSERT INTO loans (barcode_key, card, notice_on, data) VALUES ($1, $2, $3, $4)
         ON CONFLICT (barcode_key) DO UPDATE SET notice_on = $3, data = $4";
    Ok(store
        .sql()
        .execute(sql, params![&barcode_key(&loan.barcode), &loan.patron, &notice_on.to_string(), &json(loan)])
        .map(drop)?)
}

pub(super) fn delete_loan(store: &Store, loan: &Loan) -> Result<()> {
    let sql = "DELETE FROM loans WHERE barcode_key = $1";
    Ok(store.sql().execute(sql, params![&barcode_key(&loan.barcode)]).map(drop)?)
}

pub(super) fn add_past_loan(store: &Store, loan: &Loan) -> Result<()> {
    let sql = "INSERT INTO past_loans (id, card, data) VALUES ($1, $2, $3)";
    Ok(store
        .sql()
        .execute(sql, params![store.sql().next_number("past_loans")?, &loan.patron, &json(loan)])
        .map(drop)?)
}

const TABLES_OF_RECORDS: [&str; 3] = ["absences", "holds", "readings"];

/// For a merge: the loans, holds and readings of one record pass to another.
pub(crate) fn pass_on(store: &Store, from: RecordId, to: RecordId) -> Result<()> {
    store.sql().execute("DELETE FROM readings WHERE record_id = $1 AND course IN (SELECT course FROM readings WHERE record_id = $2)", params![from, to])?;
    for table in TABLES_OF_RECORDS {
        let sql = format!(
            "UPDATE {table} SET merged_from = coalesce(merged_from, $1), record_id = $2 WHERE record_id = $1"
        );
        store.sql().execute(&sql, params![from, to])?;
    }
    // Whoever stood in both queues keeps the better place.
    let sql = "DELETE FROM holds WHERE record_id = $1 AND barcode_key IS NULL AND EXISTS (SELECT 1 FROM holds AS other WHERE other.record_id = $1
               AND other.card = holds.card AND other.volume = holds.volume AND (other.id < holds.id OR other.barcode_key IS NOT NULL))";
    Ok(store.sql().execute(sql, params![to]).map(drop)?)
}

/// For a record that an undo has restored: what a merge took from it comes back.
pub(crate) fn pass_back(store: &Store, writer: &mut Writer<'_>, to: RecordId) -> Result<()> {
    for table in TABLES_OF_RECORDS {
        for holder in store.sql().all(
            &format!("SELECT DISTINCT record_id FROM {table} WHERE merged_from = $1"),
            params![to],
            |row| row.get(0),
        )? {
            store
                .sql()
                .execute(&format!("UPDATE {table} SET record_id = $1 WHERE merged_from = $1"), params![to])?;
            [holder, to].into_iter().try_for_each(|record| writer.touch(record))?;
        }
    }
    Ok(())
}

pub(super) fn patron(store: &Store, card: &str) -> Result<Option<Patron>> {
    let sql = "SELECT data FROM patrons WHERE card = $1";
    Ok(store.sql().first(sql, params![card], document)?)
}

pub(super) fn patrons_named(
    store: &Store,
    name_key: &str,
    department_key: Option<String>,
    limit: u64,
    offset: u64,
) -> Result<Vec<Patron>> {
    let mut texts: Vec<String> =
        name_key.split_whitespace().take(5).map(|word| format!("%{word}%")).collect();
    let mut conditions: String =
        (1..=texts.len()).map(|number| format!(" AND name_key LIKE ${number}")).collect();
    if let Some(key) = department_key {
        texts.push(key);
        conditions += &format!(" AND department_key = ${}", texts.len());
    }
    let sql = format!(
        "SELECT data FROM patrons WHERE 1 = 1{conditions} ORDER BY name_key, card LIMIT {limit} OFFSET {offset}"
    );
    Ok(store.sql().all(&sql, &texts.iter().map(Into::into).collect::<Vec<_>>(), document)?)
}

pub(super) fn has_department(store: &Store, key: &str) -> Result<bool> {
    Ok(store.sql().integer("SELECT 1 FROM patrons WHERE department_key = $1 LIMIT 1", params![key])? > 0)
}

pub(super) fn has_patrons(store: &Store) -> Result<bool> {
    Ok(store.sql().integer("SELECT 1 FROM patrons LIMIT 1", &[])? > 0)
}

pub(super) fn put_patron(store: &Store, patron: &Patron) -> Result<()> {
    let sql =
        "INSERT INTO patrons (card, name_key, department_key, data, email_key) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT (card) DO UPDATE SET name_key = $2, department_key = $3, data = $4, email_key = $5";
    Ok(store
        .sql()
        .execute(
            sql,
            params![
                &patron.id,
                &fold::key(&patron.name),
                &fold::key(&patron.department),
                &json(patron),
                &patron.email.to_lowercase()
            ],
        )
        .map(drop)?)
}

pub(super) fn patrons_of_department(store: &Store, key: &str) -> Result<Vec<Patron>> {
    let sql = "SELECT data FROM patrons WHERE department_key = $1";
    Ok(store.sql().all(sql, params![key], document)?)
}

/// Counts no further than 2.
pub(super) fn count_cards_at(store: &Store, address: &str) -> Result<i64> {
    let sql = "SELECT count(*) FROM (SELECT 1 FROM patrons WHERE email_key = $1 LIMIT 2) AS cards";
    Ok(store.sql().integer(sql, params![&address.to_lowercase()])?)
}

pub(super) fn erase_patron(store: &Store, card: &str) -> Result<()> {
    for table in ["patrons", "patron_secrets", "past_loans"] {
        store.sql().execute(&format!("DELETE FROM {table} WHERE card = $1"), params![card])?;
    }
    store.sql().execute("UPDATE receipts SET card = '' WHERE card = $1", params![card])?;
    Ok(store.erase_later(&["patrons", "patron_secrets", "past_loans", "receipts"])?)
}

pub(super) fn course(store: &Store, code: &str) -> Result<Option<Course>> {
    let sql = "SELECT data FROM courses WHERE code = $1";
    Ok(store.sql().first(sql, params![code], document)?)
}

pub(super) fn courses_from(store: &Store, day: &str) -> Result<Vec<Course>> {
    let sql = "SELECT data FROM courses WHERE ends_on >= $1 ORDER BY code";
    Ok(store.sql().all(sql, params![day], document)?)
}

/// Each with its course's code.
pub(super) fn readings_with_word(store: &Store, word: &str) -> Result<Vec<(RecordId, String)>> {
    let sql = "SELECT record_id, course FROM readings WHERE title_key LIKE $1";
    Ok(store.sql().all(sql, params![&format!("%{word}%")], |row| Ok((row.get(0)?, row.get(1)?)))?)
}

pub(super) fn readings_of(store: &Store, course: &Course) -> Result<Vec<RecordId>> {
    let sql = "SELECT record_id FROM readings WHERE course = $1 ORDER BY title_key";
    Ok(store.sql().all(sql, params![&course.code], |row| row.get(0))?)
}

pub(super) fn courses_of(store: &Store, record: RecordId, today: Day) -> Result<Vec<(Course, String)>> {
    let sql = "SELECT data, barcode_keys FROM readings JOIN courses ON code = course WHERE record_id = $1 AND ends_on >= $2 ORDER BY code";
    Ok(store.sql().all(sql, params![record, &today.to_string()], |row| {
        row.get(1).and_then(|keys| Ok((document(row)?, keys)))
    })?)
}

pub(super) fn put_course(store: &Store, course: &Course) -> Result<()> {
    let sql = "INSERT INTO courses (code, ends_on, data) VALUES ($1, $2, $3) ON CONFLICT (code) DO UPDATE SET ends_on = $2, data = $3";
    Ok(store.sql().execute(sql, params![&course.code, &course.ends.to_string(), &json(course)]).map(drop)?)
}

pub(super) fn reserved_barcodes(store: &Store, course: &Course, record: RecordId) -> Result<Option<String>> {
    let sql = "SELECT barcode_keys FROM readings WHERE course = $1 AND record_id = $2";
    Ok(store.sql().first(sql, params![&course.code, record], |row| row.get(0))?)
}

pub(super) fn put_reading(
    store: &Store,
    course: &Course,
    record: RecordId,
    title_key: &str,
    barcode_keys: &str,
) -> Result<()> {
    let sql = "INSERT INTO readings (course, record_id, title_key, barcode_keys) VALUES ($1, $2, $3, $4)
             ON CONFLICT (course, record_id) DO UPDATE SET barcode_keys = $4";
    Ok(store.sql().execute(sql, params![&course.code, record, title_key, barcode_keys]).map(drop)?)
}

/// Without a record, all of them.
pub(super) fn delete_readings(store: &Store, course: &Course, record: Option<RecordId>) -> Result<usize> {
    let sql = "DELETE FROM readings WHERE course = $1 AND record_id = coalesce($2, record_id)";
    Ok(store.sql().execute(sql, params![&course.code, record])?)
}

pub(super) fn delete_course(store: &Store, course: &Course) -> Result<()> {
    let sql = "DELETE FROM courses WHERE code = $1";
    Ok(store.sql().execute(sql, params![&course.code]).map(drop)?)
}

pub(super) fn set_password_hash(store: &Store, card: &str, hash: Option<&str>) -> Result<()> {
    let sql = "UPDATE patrons SET password = $1 WHERE card = $2";
    Ok(store.sql().execute(sql, params![hash, card]).map(drop)?)
}

pub(super) fn password_hash(store: &Store, card: &str) -> Result<Option<Option<String>>> {
    let sql = "SELECT password FROM patrons WHERE card = $1";
    Ok(store.sql().first(sql, params![card], |row| row.get(0))?)
}

pub(super) fn delete_secrets_of(store: &Store, card: &str) -> Result<()> {
    let sql = "DELETE FROM patron_secrets WHERE card = $1";
    Ok(store.sql().execute(sql, params![card]).map(drop)?)
}

pub(super) fn delete_secret(store: &Store, secret: &str) -> Result<()> {
    let sql = "DELETE FROM patron_secrets WHERE digest = $1";
    Ok(store.sql().execute(sql, params![&digest(secret)]).map(drop)?)
}

pub(super) fn has_secret(store: &Store, card: &str, kind: Secret, now: i64) -> Result<bool> {
    let sql = "SELECT 1 FROM patron_secrets WHERE card = $1 AND is_link = $2 AND expires_at >= $3";
    Ok(store.sql().integer(sql, params![card, kind as i64, now])? > 0)
}

pub(super) fn owner_of_secret(store: &Store, secret: &str, kind: Secret, now: i64) -> Result<Option<Patron>> {
    let sql = "SELECT data FROM patron_secrets JOIN patrons USING (card) WHERE digest = $1 AND is_link = $2 AND expires_at >= $3";
    Ok(store.sql().first(sql, params![&digest(secret), kind as i64, now], document)?)
}

pub(super) fn delete_expired_secrets(store: &Store, now: i64) -> Result<()> {
    let sql = "DELETE FROM patron_secrets WHERE expires_at < $1";
    Ok(store.sql().execute(sql, params![now]).map(drop)?)
}

pub(super) fn add_secret(
    store: &Store,
    secret: &str,
    card: &str,
    kind: Secret,
    expires_at: i64,
) -> Result<()> {
    let sql = "INSERT INTO patron_secrets (digest, card, is_link, expires_at) VALUES ($1, $2, $3, $4)";
    Ok(store.sql().execute(sql, params![&digest(secret), card, kind as i64, expires_at]).map(drop)?)
}

pub(super) fn add_withdrawal(store: &Store, entry: &Withdrawal) -> Result<()> {
    let sql = "INSERT INTO withdrawals (id, data) VALUES ($1, $2)";
    Ok(store.sql().execute(sql, params![entry.id, &json(entry)]).map(drop)?)
}

pub(super) fn withdrawals_before(store: &Store, before: u64, limit: u64) -> Result<Vec<Withdrawal>> {
    let sql = "SELECT data FROM withdrawals WHERE id < $1 ORDER BY id DESC LIMIT $2";
    Ok(store.sql().all(sql, params![before, limit], document)?)
}

pub(super) fn records_with_sought_items(store: &Store) -> Result<Vec<RecordId>> {
    let sql = "SELECT record_id FROM absences WHERE cause IN ('missing', 'lost')
          UNION SELECT record_id FROM title_copies WHERE absence IN ('missing', 'lost') AND is_checked_in = 0 LIMIT 200";
    Ok(store.sql().all(sql, &[], |row| row.get(0))?)
}

pub(super) fn count_loan(store: &Store, day: Day, item_type: &str, is_renewal: bool) -> Result<()> {
    let sql = "INSERT INTO loan_counts (month, item_type, loans, renewals) VALUES ($1, $2, $3, $4)
               ON CONFLICT (month, item_type) DO UPDATE SET loans = loan_counts.loans + $3, renewals = loan_counts.renewals + $4";
    let month = day.0.strftime("%Y-%m").to_string();
    Ok(store
        .sql()
        .execute(sql, params![&month, &item_type.to_lowercase(), !is_renewal, is_renewal])
        .map(drop)?)
}

/// The patron's row keeps its password. Sign-ins and links end, as whoever found the card may have had them.
pub(super) fn change_card(store: &Store, old: &str, new: &str) -> Result<()> {
    let sql = store.sql();
    for (table, key) in
        [("loans", "barcode_key"), ("past_loans", "CAST(id AS TEXT)"), ("holds", "CAST(id AS TEXT)")]
    {
        let read =
            |row: carrel_store::Row<'_>| Ok((row.get::<String>(1)?, document::<serde_json::Value>(row)?));
        for (own, mut data) in
            sql.all(&format!("SELECT data, {key} FROM {table} WHERE card = $1"), params![old], read)?
        {
            data["patron"] = new.into();
            sql.execute(
                &format!("UPDATE {table} SET data = $1 WHERE card = $2 AND {key} = $3"),
                params![&json(&data), old, &own],
            )?;
        }
    }
    for table in ["patrons", "loans", "past_loans", "holds", "fines", "receipts"] {
        sql.execute(&format!("UPDATE {table} SET card = $1 WHERE card = $2"), params![new, old])?;
        store.erase_later(&[table])?;
    }
    sql.execute("DELETE FROM replaced_cards WHERE card IN ($1, $2)", params![old, new])?;
    sql.execute(
        "INSERT INTO replaced_cards (card, successor) VALUES ($1, $2)",
        params![old, &crate::accounts::digest(new)],
    )?;
    delete_secrets_of(store, old)
}

/// The digest of the card that has replaced this one.
pub(super) fn successor_of(store: &Store, card: &str) -> Result<Option<String>> {
    Ok(store
        .sql()
        .first("SELECT successor FROM replaced_cards WHERE card = $1", params![card], |row| row.get(0))?)
}

pub(super) fn records_with_barcodes(store: &Store) -> Result<Vec<RecordId>> {
    let sql = "SELECT DISTINCT record_id FROM title_copies WHERE barcode <> '' ORDER BY record_id";
    Ok(store.sql().all(sql, &[], |row| row.get(0))?)
}
