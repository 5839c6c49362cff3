//! The SQL of acquisitions.

use std::ops::ControlFlow;

use carrel_store::{RecordId, Store, Value, params};

use super::budgets::{Line, Scope};
use super::invoices::Invoice;
use super::letters::{Kind, Letter};
use super::rates::Rate;
use super::steps::undo::TakenStep;
use super::vendors::Vendor;
use super::{Request, Stage};
use crate::common::input::code_key;
use crate::common::unit_of_work::{document, json};
use crate::{Amount, Day, Result};

const MOST_IDS_IN_A_STATEMENT: usize = 1_000;

pub(super) fn put_budget(
    store: &Store,
    scope: Scope,
    code: &str,
    year: i16,
    amount: Option<String>,
) -> Result<()> {
    let sql = "INSERT INTO budgets (scope, code, year, amount) VALUES ($1, $2, $3, $4) ON CONFLICT (scope, code, year) DO UPDATE SET amount = $4";
    Ok(store.sql().execute(sql, params![scope.name(), code, i64::from(year), amount.as_ref()]).map(drop)?)
}

pub(super) fn funds_with_budgets(store: &Store) -> Result<Vec<String>> {
    let sql = "SELECT DISTINCT code FROM budgets WHERE scope = 'fund' ORDER BY code";
    Ok(store.sql().all(sql, &[], |row| row.get(0))?)
}

pub(super) fn latest_budget(
    store: &Store,
    scope: Scope,
    code: &str,
    year: i16,
) -> Result<Option<Option<Amount>>> {
    let sql =
        "SELECT amount FROM budgets WHERE scope = $1 AND code = $2 AND year <= $3 ORDER BY year DESC LIMIT 1";
    Ok(store.sql().first(sql, params![scope.name(), code, i64::from(year)], |row| row.get(0))?)
}

/// Committed and invoiced.
pub(super) fn sums(store: &Store, scope: Scope, code: &str, year: i16) -> Result<Option<(Amount, Amount)>> {
    let sql = "SELECT committed, invoiced FROM ledger WHERE scope = $1 AND code = $2 AND year = $3";
    Ok(store
        .sql()
        .first(sql, params![scope.name(), code, i64::from(year)], |row| Ok((row.get(0)?, row.get(1)?)))?)
}

pub(super) fn vendor_codes(store: &Store) -> Result<Vec<String>> {
    Ok(store.sql().all("SELECT code FROM vendors ORDER BY code", &[], |row| row.get(0))?)
}

/// Those with a budget, and those that have been spent from.
pub(super) fn fund_codes(store: &Store) -> Result<Vec<String>> {
    let sql = "SELECT code FROM budgets WHERE scope = 'fund'
               UNION SELECT code FROM ledger WHERE scope = 'fund' AND code <> '' ORDER BY code";
    Ok(store.sql().all(sql, &[], |row| row.get(0))?)
}

pub(super) fn ledger(store: &Store, by: Scope, year: i16) -> Result<Vec<Line>> {
    let sql = "SELECT code, committed, invoiced FROM ledger WHERE scope = $1 AND year = $2 ORDER BY code";
    Ok(store.sql().all(sql, params![by.name(), i64::from(year)], |row| {
        Ok(Line { code: row.get(0)?, committed: row.get(1)?, invoiced: row.get(2)?, ..Line::default() })
    })?)
}

/// Committed and invoiced. Sums of nothing take no row.
pub(super) fn put_sums(store: &Store, scope: Scope, code: &str, year: i16, sums: [Amount; 2]) -> Result<()> {
    let key = params![scope.name(), code, i64::from(year)];
    store.sql().execute("DELETE FROM ledger WHERE scope = $1 AND code = $2 AND year = $3", key)?;
    if sums != [Amount::ZERO; 2] {
        let [committed, invoiced] = sums.map(String::from);
        let sql = "INSERT INTO ledger (scope, code, year, committed, invoiced) VALUES ($1, $2, $3, $4, $5)";
        store.sql().execute(sql, &[&key[..], params![&committed, &invoiced]].concat())?;
    }
    Ok(())
}

pub(super) fn add_invoice(store: &Store, invoice: &Invoice, key: &str) -> Result<()> {
    let sql = "INSERT INTO invoices (id, vendor, number_key, data) VALUES ($1, $2, $3, $4)";
    Ok(store.sql().execute(sql, params![invoice.id, &invoice.vendor, key, &json(invoice)]).map(drop)?)
}

pub(super) fn invoice(store: &Store, vendor: &str, key: &str) -> Result<Option<Invoice>> {
    let sql = "SELECT data FROM invoices WHERE vendor = $1 AND number_key = $2";
    Ok(store.sql().first(sql, params![vendor, key], document)?)
}

/// Frees its number.
pub(super) fn put_void_invoice(store: &Store, invoice: &Invoice) -> Result<()> {
    let sql = "UPDATE invoices SET number_key = $1, data = $2 WHERE id = $3";
    Ok(store
        .sql()
        .execute(sql, params![&format!("void {}", invoice.id), &json(invoice), invoice.id])
        .map(drop)?)
}

pub(super) fn invoices_before(store: &Store, before: u64, limit: u64) -> Result<Vec<Invoice>> {
    let sql = "SELECT data FROM invoices WHERE id < $1 ORDER BY id DESC LIMIT $2";
    Ok(store.sql().all(sql, params![before, limit], document)?)
}

pub(super) fn requests_to_invoice(store: &Store, vendor: &str) -> Result<Vec<Request>> {
    requests_where(
        store,
        "invoice_from <> '' AND invoice_from LIKE $1 ORDER BY id LIMIT 200",
        params![&format!("%|{vendor}|%")],
    )
}

pub(super) fn letter(store: &Store, number: u64) -> Result<Option<Letter>> {
    let sql = "SELECT data FROM letters WHERE number = $1";
    Ok(store.sql().first(sql, params![number], document)?)
}

pub(super) fn letters_before(store: &Store, before: u64, limit: u64) -> Result<Vec<Letter>> {
    let sql = "SELECT data FROM letters WHERE number < $1 ORDER BY number DESC LIMIT $2";
    Ok(store.sql().all(sql, params![before, limit], document)?)
}

/// An empty vendor or day narrows nothing.
pub(super) fn ids_in_stage(
    store: &Store,
    stage: Stage,
    vendor: &str,
    due_by: &str,
    limit: u64,
) -> Result<Vec<u64>> {
    let sql = "SELECT id FROM requests WHERE stage = $1 AND ($2 = '' OR vendor = $2 OR stage IN ('confirmed', 'received')) AND ($3 = '' OR due_on <= $3)
                           AND (stage <> 'received' OR invoice_from <> '') ORDER BY id LIMIT $4";
    Ok(store.sql().all(sql, params![stage.name(), vendor, due_by, limit], |row| row.get::<u64>(0))?)
}

pub(super) fn add_letter(store: &Store, letter: &Letter) -> Result<()> {
    let sql = "INSERT INTO letters (number, data) VALUES ($1, $2)";
    Ok(store.sql().execute(sql, params![letter.number, &json(letter)]).map(drop)?)
}

pub(super) fn add_owed_letter(store: &Store, request: u64, kind: Kind, vendor: &str) -> Result<usize> {
    let sql = "INSERT INTO letters_owed (request, kind, vendor) VALUES ($1, $2, $3) ON CONFLICT (request, kind, vendor) DO NOTHING";
    Ok(store.sql().execute(sql, params![request, kind.name(), vendor])?)
}

pub(super) fn delete_owed_letter(store: &Store, request: u64, kind: Kind, vendor: &str) -> Result<usize> {
    let sql = "DELETE FROM letters_owed WHERE request = $1 AND kind = $2 AND vendor = $3";
    Ok(store.sql().execute(sql, params![request, kind.name(), vendor])?)
}

pub(super) fn vendors_owed(store: &Store, request: u64, kind: Kind) -> Result<Vec<String>> {
    let sql = "SELECT vendor FROM letters_owed WHERE request = $1 AND kind = $2";
    Ok(store.sql().all(sql, params![request, kind.name()], |row| row.get(0))?)
}

/// With an empty vendor, to anyone.
pub(super) fn requests_owed(store: &Store, kind: Kind, vendor: &str, limit: u64) -> Result<Vec<u64>> {
    let sql = "SELECT request FROM letters_owed WHERE kind = $1 AND ($2 = '' OR vendor = $2) ORDER BY request LIMIT $3";
    Ok(store.sql().all(sql, params![kind.name(), vendor, limit], |row| row.get(0))?)
}

pub(super) fn template(store: &Store, kind: Kind) -> Result<Option<String>> {
    let sql = "SELECT text FROM letter_templates WHERE kind = $1";
    Ok(store.sql().first(sql, params![kind.name()], |row| row.get(0))?)
}

pub(super) fn delete_template(store: &Store, kind: Kind) -> Result<()> {
    let sql = "DELETE FROM letter_templates WHERE kind = $1";
    Ok(store.sql().execute(sql, params![kind.name()]).map(drop)?)
}

pub(super) fn add_template(store: &Store, kind: Kind, text: &str) -> Result<()> {
    let sql = "INSERT INTO letter_templates (kind, text) VALUES ($1, $2)";
    Ok(store.sql().execute(sql, params![kind.name(), text]).map(drop)?)
}

pub(super) fn put_rate(store: &Store, rate: &Rate) -> Result<()> {
    let sql =
        "INSERT INTO rates (currency, data) VALUES ($1, $2) ON CONFLICT (currency) DO UPDATE SET data = $2";
    Ok(store.sql().execute(sql, params![&rate.currency, &json(rate)]).map(drop)?)
}

pub(super) fn rates(store: &Store) -> Result<Vec<Rate>> {
    let sql = "SELECT data FROM rates ORDER BY currency";
    Ok(store.sql().all(sql, &[], document)?)
}

pub(super) fn rate(store: &Store, currency: &str) -> Result<Option<Rate>> {
    let sql = "SELECT data FROM rates WHERE currency = $1";
    Ok(store.sql().first(sql, params![currency], document)?)
}

pub(super) fn put_vendor(store: &Store, vendor: &Vendor) -> Result<()> {
    let sql = "INSERT INTO vendors (code, data) VALUES ($1, $2) ON CONFLICT (code) DO UPDATE SET data = $2";
    Ok(store.sql().execute(sql, params![&vendor.code, &json(vendor)]).map(drop)?)
}

pub(super) fn vendor(store: &Store, code: &str) -> Result<Option<Vendor>> {
    let sql = "SELECT data FROM vendors WHERE code = $1";
    Ok(store.sql().first(sql, params![&code_key(code)], document)?)
}

pub(super) fn vendors(store: &Store) -> Result<Vec<Vendor>> {
    let sql = "SELECT data FROM vendors ORDER BY code";
    Ok(store.sql().all(sql, &[], document)?)
}

fn requests_where(store: &Store, condition: &str, values: &[Value<'_>]) -> Result<Vec<Request>> {
    Ok(store.sql().all(&format!("SELECT data FROM requests WHERE {condition}"), values, document)?)
}

pub(super) fn request(store: &Store, id: u64) -> Result<Option<Request>> {
    Ok(requests_where(store, "id = $1", params![id])?.pop())
}

pub(super) fn request_with_key(store: &Store, key: &str) -> Result<Option<Request>> {
    Ok(requests_where(store, "key = $1", params![key])?.pop())
}

pub(super) fn requests_of_record(store: &Store, record: RecordId) -> Result<Vec<Request>> {
    requests_where(store, "record_id = $1 ORDER BY id", params![record])
}

pub(super) fn requests_of_patron(store: &Store, patron: &str, limit: i64) -> Result<Vec<Request>> {
    requests_where(store, "patron = $1 ORDER BY id DESC LIMIT $2", params![patron, limit])
}

pub(super) fn requests_ready_for_shelf(store: &Store) -> Result<Vec<Request>> {
    requests_where(store, "is_ready = 1 ORDER BY id LIMIT 100", &[])
}

pub(super) fn request_of_accession(store: &Store, accession: u64) -> Result<Option<Request>> {
    Ok(requests_where(
        store,
        "id = (SELECT request FROM accessions WHERE accession = $1)",
        params![accession],
    )?
    .pop())
}

pub(super) fn requests_merged_from(store: &Store, record: RecordId) -> Result<Vec<Request>> {
    requests_where(store, "merged_from = $1", params![record])
}

pub(super) fn mark_requests_merged(store: &Store, from: RecordId) -> Result<()> {
    let sql = "UPDATE requests SET merged_from = coalesce(merged_from, $1) WHERE record_id = $1";
    Ok(store.sql().execute(sql, params![from]).map(drop)?)
}

/// Each name with its requests, and how many of them are due.
pub(super) fn tallies(store: &Store, today: Day) -> Result<Vec<(String, u64, u64)>> {
    let sql = "SELECT name, CAST(sum(requests) AS BIGINT), CAST(sum(CASE WHEN due_on <> '' AND due_on <= $1 THEN requests ELSE 0 END) AS BIGINT)
                   FROM request_tallies GROUP BY name";
    Ok(store
        .sql()
        .all(sql, params![&today.to_string()], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?)
}

pub(super) fn tally(store: &Store, name: &str, due: Option<Day>, change: i64) -> Result<()> {
    let due = due.map(|day| day.to_string()).unwrap_or_default();
    store.sql().execute(
        "INSERT INTO request_tallies (name, due_on, requests) VALUES ($1, $2, $3)
         ON CONFLICT (name, due_on) DO UPDATE SET requests = request_tallies.requests + $3",
        params![name, &due, change],
    )?;
    Ok(store
        .sql()
        .execute(
            "DELETE FROM request_tallies WHERE name = $1 AND due_on = $2 AND requests = 0",
            params![name, &due],
        )
        .map(drop)?)
}

pub(super) fn put_request(store: &Store, request: &Request) -> Result<()> {
    let Request { id, record, stage, vendor, fund, key, patron, .. } = request;
    let (due, is_ready) = (
        request.due.map(|day| day.to_string()),
        request.items.iter().any(|item| request.is_ready_for_shelf(item)),
    );
    let invoice_from: String =
        request.vendors_to_invoice().iter().map(|vendor| format!("|{vendor}|")).collect();
    let patron = Some(patron).filter(|patron| !patron.is_empty());
    store.sql().execute(
        "INSERT INTO requests (id, record_id, stage, is_open, is_ready, vendor, fund, due_on, key, patron, data, invoice_from)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) ON CONFLICT (id) DO UPDATE
         SET record_id = $2, stage = $3, is_open = $4, is_ready = $5, vendor = $6, fund = $7, due_on = $8, patron = $10, data = $11,
         invoice_from = $12",
        params![*id, *record, stage.name(), stage.is_open(), is_ready, vendor, fund, due.as_ref(), key, patron, &json(request), &invoice_from],
    )?;
    Ok(())
}

pub(super) enum Stages {
    All,
    Open,
    Only(Stage),
}

pub(super) struct RequestSelection<'a> {
    pub stages: Stages,
    pub vendor: Option<String>,
    pub fund: Option<String>,
    /// With it, the longest due come first. Without it, the latest do.
    pub(crate) due_by: Option<Day>,
    /// Sorted.
    pub records: Option<&'a [RecordId]>,
    /// The last request of the page before.
    pub before: Option<u64>,
}

pub(super) fn request_ids(store: &Store, selection: &RequestSelection<'_>, limit: usize) -> Result<Vec<u64>> {
    let RequestSelection { stages, vendor, fund, due_by, records, before } = selection;
    let mut conditions = vec![match before.map(|id| id.min(i64::MAX as u64)) {
        Some(id) if due_by.is_some() => {
            format!("(due_on, id) > (SELECT due_on, id FROM requests WHERE id = {id})")
        }
        Some(id) => format!("id < {id}"),
        None => "1 = 1".to_owned(),
    }];
    let mut texts: Vec<(&str, String)> = Vec::new();
    match stages {
        Stages::All => {}
        Stages::Open => conditions.push("is_open = 1".to_owned()),
        Stages::Only(stage) => texts.push(("stage =", stage.name().to_owned())),
    }
    texts.extend(vendor.clone().map(|code| ("vendor =", code)));
    texts.extend(fund.clone().map(|code| ("fund =", code)));
    texts.extend(due_by.map(|day| ("due_on <=", day.to_string())));
    conditions.extend(texts.iter().zip(1..).map(|((test, _), number)| format!("{test} ${number}")));
    if let Some(few) = records.filter(|ids| ids.len() <= MOST_IDS_IN_A_STATEMENT) {
        conditions
            .push(format!("record_id IN (0{})", few.iter().map(|id| format!(", {id}")).collect::<String>()));
    }
    let order = if due_by.is_some() { "due_on, id" } else { "id DESC" };
    // The index holds these columns, so no row is read but those of the page.
    let sql =
        format!("SELECT id, record_id FROM requests WHERE {} ORDER BY {order}", conditions.join(" AND "));
    let (values, mut ids): (Vec<Value<'_>>, _) =
        (texts.iter().map(|(_, text)| text.into()).collect(), Vec::new());
    store.sql().each_while(&sql, &values, |row| -> Result<_> {
        let record = row.get::<Option<u64>>(1)?.unwrap_or(0);
        if records.is_none_or(|records| records.binary_search(&record).is_ok()) {
            ids.push(row.get(0)?);
        }
        Ok(if ids.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    Ok(ids)
}

pub(super) fn requests_due(store: &Store, stages: &[Stage], today: Day, limit: u64) -> Result<Vec<Request>> {
    let stages: Vec<String> = stages.iter().map(|stage| format!("'{}'", stage.name())).collect();
    let condition = format!("stage IN ({}) AND due_on <= $1 ORDER BY vendor, id LIMIT $2", stages.join(", "));
    requests_where(store, &condition, params![&today.to_string(), limit])
}

/// May give others too, since an address can hold the wildcards of LIKE.
pub(super) fn cardless_requests_mentioning(store: &Store, address: &str) -> Result<Vec<Request>> {
    let like = format!("%{}%", address.to_ascii_lowercase());
    requests_where(store, "patron IS NULL AND lower(data) LIKE $1", params![&like])
}

pub(super) fn letters_to_requesters(store: &Store) -> Result<Vec<Letter>> {
    let sql = "SELECT data FROM letters WHERE data LIKE '%\"kind\":\"arrival\"%' OR data LIKE '%\"kind\":\"receipt\"%'";
    Ok(store.sql().all(sql, &[], document)?)
}

pub(super) fn replace_letter(store: &Store, letter: &Letter) -> Result<()> {
    let sql = "UPDATE letters SET data = $1 WHERE number = $2";
    Ok(store.sql().execute(sql, params![&json(letter), letter.number]).map(drop)?)
}

pub(super) fn add_accession(store: &Store, accession: u64, request: u64) -> Result<()> {
    let sql = "INSERT INTO accessions (accession, request) VALUES ($1, $2)";
    Ok(store.sql().execute(sql, params![accession, request]).map(drop)?)
}

pub(super) fn delete_accession(store: &Store, accession: u64) -> Result<()> {
    Ok(store.sql().execute("DELETE FROM accessions WHERE accession = $1", params![accession]).map(drop)?)
}

/// Each with its vendor.
pub(super) fn letters_owed(store: &Store, request: u64) -> Result<Vec<(Kind, String)>> {
    let sql = "SELECT kind, vendor FROM letters_owed WHERE request = $1";
    let owed: Vec<(String, String)> =
        store.sql().all(sql, params![request], |row| Ok((row.get(0)?, row.get(1)?)))?;
    owed.into_iter().map(|(kind, vendor)| Ok((Kind::named(&kind)?, vendor))).collect()
}

pub(super) fn last_letter(store: &Store) -> Result<u64> {
    Ok(store.sql().integer("SELECT max(number) FROM letters", &[])?.cast_unsigned())
}

pub(super) fn put_step(store: &Store, request: u64, step: &TakenStep) -> Result<()> {
    let sql = "INSERT INTO request_steps (request, place, data) VALUES ($1, $2, $3) ON CONFLICT (request, place) DO UPDATE SET data = $3";
    Ok(store.sql().execute(sql, params![request, step.place as u64, &json(step)]).map(drop)?)
}

pub(super) fn last_step(store: &Store, request: u64) -> Result<Option<TakenStep>> {
    let sql = "SELECT data FROM request_steps WHERE request = $1 ORDER BY place DESC LIMIT 1";
    Ok(store.sql().first(sql, params![request], document)?)
}

pub(super) fn delete_step(store: &Store, request: u64, place: usize) -> Result<()> {
    let sql = "DELETE FROM request_steps WHERE request = $1 AND place = $2";
    Ok(store.sql().execute(sql, params![request, place as u64]).map(drop)?)
}
