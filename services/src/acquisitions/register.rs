//! Keeps requests with all that is derived from them, and lists them.

use carrel_query::Catalogue;
use carrel_store::{Note, RecordId, Store, Value, Writer, params};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Entry, Request, Stage, budgets, letters};
use crate::typed::{code_key, given, refused};
use crate::work::{Work, document, json};
use crate::{Amount, Day, Result, ServiceError};

pub const PAGE: usize = 25;
const DAYS_TO_LOOK_AGAIN: u16 = 30;
const LONGEST_PAGE: usize = 1_000;

/// With no stage named, only open requests are listed.
#[derive(Clone, Default, Deserialize, ToSchema, clap::Args, utoipa::IntoParams)]
#[serde(default, deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    /// A stage, or `all`
    #[arg(long)]
    pub stage: Option<String>,
    #[arg(long, value_name = "CODE")]
    pub vendor: Option<String>,
    #[arg(long, value_name = "CODE")]
    pub fund: Option<String>,
    /// Only those with something due by today, the longest due first
    #[arg(long)]
    pub due: bool,
    /// Only those of the titles that this FIND request finds
    #[arg(long = "find", value_name = "REQUEST")]
    pub q: Option<String>,
    /// The last of the page before, to get the next
    #[arg(long, value_name = "ID")]
    pub before: Option<u64>,
    /// Up to 1,000; without it, 25
    #[arg(long)]
    pub limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = RequestPage)]
pub struct Page {
    /// The latest first, or the longest due.
    pub requests: Vec<Request>,
    /// What to give as `before` for the next page.
    pub next: Option<u64>,
}

#[derive(Serialize, ToSchema)]
pub struct Tally {
    pub stage: Stage,
    pub requests: u64,
    /// How many of them have something due.
    pub due: u64,
}

#[derive(Serialize, ToSchema)]
pub struct Dashboard {
    pub stages: Vec<Tally>,
    /// How many titles wait for each kind of letter.
    pub letters: Vec<(letters::Kind, u64)>,
    pub budget: budgets::Line,
}

#[derive(Serialize, ToSchema)]
pub struct Accession {
    #[serde(flatten)]
    pub item: carrel_store::Item,
    pub title: String,
    /// These are known of copies that came through a request.
    pub request: Option<u64>,
    pub source: String,
    pub fund: String,
    pub invoice: Option<(String, Amount)>,
}

pub(super) fn all(store: &Store, condition: &str, values: &[Value<'_>]) -> Result<Vec<Request>> {
    Ok(store.sql().all(&format!("SELECT data FROM requests WHERE {condition}"), values, document)?)
}

pub fn get(store: &Store, id: u64) -> Result<Request> {
    all(store, "id = $1", params![id])?.pop().ok_or_else(|| ServiceError::NotFound(format!("request {id}")))
}

pub fn with_key(store: &Store, key: &str) -> Result<Request> {
    all(store, "key = $1", params![key])?
        .pop()
        .ok_or_else(|| ServiceError::NotFound("such request".to_owned()))
}

pub fn of_record(store: &Store, record: RecordId) -> Result<Vec<Request>> {
    all(store, "record_id = $1 ORDER BY id", params![record])
}

pub fn of_patron(store: &Store, patron: &str) -> Result<Vec<Request>> {
    all(store, "patron = $1 ORDER BY id DESC LIMIT 100", params![patron])
}

/// Those with copies that are ready for the shelf, the oldest first.
pub fn arrivals(store: &Store) -> Result<Vec<Request>> {
    all(store, "is_ready = 1 ORDER BY id LIMIT 100", &[])
}

pub fn list(catalogue: &Catalogue, filter: &Filter, today: Day) -> Result<Page> {
    let limit = filter.limit.unwrap_or(PAGE).clamp(1, LONGEST_PAGE);
    let mut texts: Vec<(&str, String)> = Vec::new();
    let (before, order) =
        (filter.before.map(|id| id.min(i64::MAX as u64)), if filter.due { "due_on, id" } else { "id DESC" });
    let mut conditions = vec![match before {
        Some(id) if filter.due => format!("(due_on, id) > (SELECT due_on, id FROM requests WHERE id = {id})"),
        Some(id) => format!("id < {id}"),
        None => "1 = 1".to_owned(),
    }];
    match given(&filter.stage).map(|name| (name, Stage::named(name))) {
        // Only open requests are ever due.
        None if filter.due => {}
        None => conditions.push("is_open = 1".to_owned()),
        Some((_, Some(stage))) => texts.push(("stage =", stage.name().to_owned())),
        Some(("all", _)) => {}
        Some((name, None)) => {
            return refused(format!(
                "\"{name}\" is no stage; they are {}",
                Stage::all().map(Stage::name).collect::<Vec<_>>().join(", ")
            ));
        }
    }
    texts.extend(
        [("vendor =", &filter.vendor), ("fund =", &filter.fund)]
            .into_iter()
            .filter_map(|(test, code)| Some((test, code_key(given(code)?)))),
    );
    texts.extend(filter.due.then(|| ("due_on <=", today.to_string())));
    conditions.extend(texts.iter().zip(1..).map(|((test, _), number)| format!("{test} ${number}")));
    let titles =
        given(&filter.q).map(|request| catalogue.every_hit(&catalogue.parse(request)?, None)).transpose()?;
    let (store, values) =
        (catalogue.store(), texts.iter().map(|(_, text)| text.into()).collect::<Vec<Value<'_>>>());
    if let Some(few) = titles.as_ref().map(|titles| titles.ids()).filter(|ids| ids.len() <= LONGEST_PAGE) {
        conditions
            .push(format!("record_id IN (0{})", few.iter().map(|id| format!(", {id}")).collect::<String>()));
    }
    // The index holds these columns, so no row is read but those of the page.
    let sql =
        format!("SELECT id, record_id FROM requests WHERE {} ORDER BY {order}", conditions.join(" AND "));
    store.snapshot(|| {
        let mut ids: Vec<u64> = Vec::new();
        store.sql().each_while(&sql, &values, |row| -> Result<_> {
            let record = row.get::<Option<u64>>(1)?.unwrap_or(0);
            if titles.as_ref().is_none_or(|titles| titles.ids().binary_search(&record).is_ok()) {
                ids.push(row.get(0)?);
            }
            Ok(if ids.len() > limit {
                std::ops::ControlFlow::Break(())
            } else {
                std::ops::ControlFlow::Continue(())
            })
        })?;
        let requests = ids.iter().take(limit).map(|&id| get(store, id)).collect::<Result<_>>()?;
        Ok(Page { requests, next: (ids.len() > limit).then(|| ids[limit - 1]) })
    })
}

pub fn dashboard(store: &Store, today: Day) -> Result<Dashboard> {
    store.snapshot(|| {
        let sql = "SELECT name, CAST(sum(requests) AS BIGINT), CAST(sum(CASE WHEN due_on <> '' AND due_on <= $1 THEN requests ELSE 0 END) AS BIGINT)
                   FROM request_tallies GROUP BY name";
        let counts: Vec<(String, u64, u64)> = store.sql().all(sql, params![&today.to_string()], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
        let of = |name: &str| counts.iter().find(|(own, ..)| own == name).map_or((0, 0), |&(_, all, due)| (all, due));
        let stages: Vec<Tally> = Stage::all().map(|stage| Tally { stage, requests: of(stage.name()).0, due: of(stage.name()).1 }).collect();
        let waiting = |kind: letters::Kind| {
            let by_stage = stages.iter().filter_map(|tally| kind.takes(tally.stage).map(|only_due| if only_due { tally.due } else { tally.requests }));
            (kind, of(&kind.tally_name()).0 + by_stage.sum::<u64>())
        };
        let letters = letters::Kind::ALL.into_iter().map(waiting).filter(|&(_, count)| count > 0).collect();
        Ok(Dashboard { letters, budget: budgets::total(store, budgets::year_of(store, today))?, stages })
    })
}

/// By accession number, from `first` on.
pub fn accessions(store: &Store, first: u64, limit: usize) -> Result<Vec<Accession>> {
    let entry = |item: carrel_store::Item| {
        let request = all(
            store,
            "id = (SELECT request FROM accessions WHERE accession = $1)",
            params![item.accession],
        )?
        .pop();
        let own = request.as_ref().and_then(|request| {
            Some((request, request.items.iter().find(|own| own.accession == Some(item.accession))?))
        });
        let source = |(request, own): (&Request, _)| {
            request.order_of(own).map_or_else(|| request.kind.name().to_owned(), |order| order.vendor.clone())
        };
        Ok(Accession {
            title: store
                .record(item.record)?
                .map(|stored| carrel_record::description::title(&stored.record))
                .unwrap_or_default(),
            request: own.map(|(request, _)| request.id),
            source: own.map(source).unwrap_or_default(),
            fund: own.map(|(request, _)| request.fund.clone()).unwrap_or_default(),
            invoice: own.and_then(|(_, own)| own.invoice.clone()),
            item,
        })
    };
    store
        .items_between(first.min(i64::MAX as u64), i64::MAX as u64, limit.min(LONGEST_PAGE) as u64)?
        .into_iter()
        .map(entry)
        .collect()
}

pub(super) fn tally(work: &Work<'_>, name: &str, due: Option<Day>, change: i64) -> Result<()> {
    let due = due.map(|day| day.to_string()).unwrap_or_default();
    work.sql.execute(
        "INSERT INTO request_tallies (name, due_on, requests) VALUES ($1, $2, $3)
         ON CONFLICT (name, due_on) DO UPDATE SET requests = request_tallies.requests + $3",
        params![name, &due, change],
    )?;
    Ok(work
        .sql
        .execute(
            "DELETE FROM request_tallies WHERE name = $1 AND due_on = $2 AND requests = 0",
            params![name, &due],
        )
        .map(drop)?)
}

/// The one way in which a request changes. `what` goes into its history.
pub(super) fn save(
    work: &mut Work<'_>,
    request: &mut Request,
    what: String,
    on: Day,
    may_exceed: bool,
) -> Result<()> {
    let before = all(work.store, "id = $1", params![request.id])?.pop();
    request.settle_stage();
    if before.as_ref().is_none_or(|before| before.stage != request.stage) && !request.stage.is_with_vendor() {
        request.due = first_due(work, request, on);
    }
    let status = request.status().to_owned();
    request.history.push(Entry {
        on,
        by: work.actor.stamp.operator.clone(),
        stage: request.stage,
        what,
        status,
    });
    budgets::post(work, before.as_ref(), request, may_exceed)?;
    before.iter().try_for_each(|before| tally(work, before.stage.name(), before.due, -1))?;
    tally(work, request.stage.name(), request.due, 1)?;
    put(work.store, request)?;
    request.record.into_iter().try_for_each(|record| note_on_record(work.store, &mut work.writer, record))
}

/// In a stage that the vendor is not waited for.
fn first_due(work: &Work<'_>, request: &Request, on: Day) -> Option<Day> {
    let settings = &work.store.settings().acquisitions;
    match request.stage {
        Stage::Queried => Some(on.plus(settings.query_days)),
        Stage::Received if !request.is_free() => Some(on.plus(settings.invoice_days)),
        Stage::OutOfStock | Stage::NotYetPublished | Stage::OnApproval => Some(on.plus(DAYS_TO_LOOK_AGAIN)),
        Stage::Wanted | Stage::Standing | Stage::Catalogued | Stage::Cancelled => None,
        _ => Some(on),
    }
}

pub(super) fn put(store: &Store, request: &Request) -> Result<()> {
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

/// What staff search a title by, what patrons are told of it, and what keeps it from being deleted.
pub(super) fn note_on_record(store: &Store, writer: &mut Writer<'_>, record: RecordId) -> Result<()> {
    let (requests, mut notes) = (of_record(store, record)?, Vec::new());
    for request in &requests {
        let vendors = request.orders.iter().map(|order| &order.vendor).chain([&request.vendor]);
        notes.extend(vendors.map(|vendor| (Note::Vendor, vendor.clone())));
        notes.extend([(Note::Requester, request.requester.clone()), (Note::Fund, request.fund.clone())]);
        notes.extend([(Note::Stage, request.stage.name().to_owned()), (Note::Order, request.id.to_string())]);
        notes.extend(request.requested_on().map(|day| (Note::Requested, day.to_string())));
        notes.extend(
            request.stage.is_open().then(|| (Note::OpenRequest, format!("request {} is open", request.id))),
        );
    }
    let open = requests.iter().filter(|request| request.stage.is_open());
    let furthest = [Stage::Received, Stage::Ordered, Stage::Requested]
        .map(Stage::for_patrons)
        .into_iter()
        .find(|&status| open.clone().any(|request| request.status() == status));
    notes.extend(furthest.map(|status| (Note::Status, status.to_owned())));
    Ok(writer.set_notes(record, notes)?)
}

/// For a merge: the requests of one record pass to another.
pub(crate) fn pass_on(store: &Store, writer: &mut Writer<'_>, from: RecordId, to: RecordId) -> Result<()> {
    store.sql().execute(
        "UPDATE requests SET merged_from = coalesce(merged_from, $1) WHERE record_id = $1",
        params![from],
    )?;
    for request in of_record(store, from)? {
        put(store, &Request { record: Some(to), owns_record: false, ..request })?;
    }
    [from, to].into_iter().try_for_each(|record| note_on_record(store, writer, record))
}

/// For a record that an undo has restored: the requests that a merge took from it come back.
pub(crate) fn pass_back(store: &Store, writer: &mut Writer<'_>, to: RecordId) -> Result<()> {
    for request in all(store, "merged_from = $1", params![to])? {
        let holder = request.record;
        put(store, &Request { record: Some(to), ..request })?;
        holder.into_iter().chain([to]).try_for_each(|record| note_on_record(store, writer, record))?;
    }
    Ok(())
}
