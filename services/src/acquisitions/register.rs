//! Keeps requests with all that is derived from them, and lists them.

use carrel_query::Catalogue;
use carrel_store::{Annotation, RecordId, Store, Writer};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::sql;
use super::{Entry, Request, Stage, budgets, letters};
use crate::common::input::{code_key, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Amount, Day, Result, ServiceError};

/// How many requests a page has, unless more are asked for.
pub const PAGE: usize = 25;
const DAYS_TO_LOOK_AGAIN: u16 = 30;
const LATEST_OF_PATRON: i64 = 100;
const LONGEST_PAGE: usize = 1_000;

/// With no stage named, only open requests are listed.
#[derive(Clone, Default, Deserialize, ToSchema, utoipa::IntoParams)]
#[serde(default, deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    /// A stage, or `all`.
    pub stage: Option<String>,
    /// Only those of the vendor with this code.
    pub vendor: Option<String>,
    /// Only those of the fund with this code.
    pub fund: Option<String>,
    /// Only those with something due by today, the longest due first.
    pub due: bool,
    /// Only those of the titles that this FIND query finds.
    pub q: Option<String>,
    /// The last of the page before, to get the next.
    pub before: Option<u64>,
    /// Up to 1,000; without it, 25.
    pub limit: Option<usize>,
}

/// One page of a list of requests.
#[derive(Serialize, ToSchema)]
#[schema(as = RequestPage)]
pub struct Page {
    /// The latest first, or the longest due.
    pub requests: Vec<Request>,
    /// What to give as `before` for the next page.
    pub next: Option<u64>,
}

/// The requests in one stage.
#[derive(Serialize, ToSchema)]
pub struct Tally {
    /// Which stage.
    pub stage: Stage,
    /// How many there are.
    pub requests: u64,
    /// How many of them have something due.
    pub due: u64,
}

/// What acquisitions has to see to.
#[derive(Serialize, ToSchema)]
pub struct Dashboard {
    /// Each stage, in order.
    pub stages: Vec<Tally>,
    /// How many titles wait for each kind of letter.
    pub letters: Vec<(letters::Kind, u64)>,
    /// The whole budget of this fiscal year.
    pub budget: budgets::Line,
}

/// One entry of the accession register.
#[derive(Serialize, ToSchema)]
pub struct Accession {
    /// The item.
    #[serde(flatten)]
    pub item: carrel_store::EnteredItem,
    /// Of its record.
    pub title: String,
    /// These are known of items that came through a request.
    pub request: Option<u64>,
    /// The vendor's code, or the kind of request.
    pub source: String,
    /// The code of the fund that paid.
    pub fund: String,
    /// The invoice's number, and what the item cost.
    pub invoice: Option<(String, Amount)>,
}

/// The request with this id.
pub fn get(store: &Store, id: u64) -> Result<Request> {
    sql::request(store, id)?.ok_or_else(|| ServiceError::NotFound(format!("request {id}")))
}

/// The request whose requester was given this key.
pub fn with_key(store: &Store, key: &str) -> Result<Request> {
    sql::request_with_key(store, key)?.ok_or_else(|| ServiceError::NotFound("such request".to_owned()))
}

pub(crate) fn of_record(store: &Store, record: RecordId) -> Result<Vec<Request>> {
    sql::requests_of_record(store, record)
}

/// The latest first.
pub(crate) fn of_patron(store: &Store, patron: &str) -> Result<Vec<Request>> {
    sql::requests_of_patron(store, patron, LATEST_OF_PATRON)
}

/// Those with items that are ready for the shelf, the oldest first.
pub fn arrivals(store: &Store) -> Result<Vec<Request>> {
    sql::requests_ready_for_shelf(store)
}

/// One page of those that pass the filter.
pub fn list(catalogue: &Catalogue, filter: &Filter, today: Day) -> Result<Page> {
    let limit = filter.limit.unwrap_or(PAGE).clamp(1, LONGEST_PAGE);
    let stages = match given(&filter.stage).map(|name| (name, Stage::named(name))) {
        // Only open requests are ever due.
        None if filter.due => sql::Stages::All,
        None => sql::Stages::Open,
        Some((_, Some(stage))) => sql::Stages::Only(stage),
        Some(("all", _)) => sql::Stages::All,
        Some((name, None)) => {
            return refused(format!(
                "\"{name}\" is no stage; they are {}",
                Stage::all().map(Stage::name).collect::<Vec<_>>().join(", ")
            ));
        }
    };
    let titles =
        given(&filter.q).map(|query| catalogue.every_hit(&catalogue.parse(query)?, None)).transpose()?;
    let selection = sql::RequestSelection {
        stages,
        vendor: given(&filter.vendor).map(code_key),
        fund: given(&filter.fund).map(code_key),
        due_by: filter.due.then_some(today),
        records: titles.as_ref().map(|titles| titles.ids()),
        before: filter.before,
    };
    let store = catalogue.store();
    store.snapshot(|| {
        let ids = sql::request_ids(store, &selection, limit + 1)?;
        let requests = ids.iter().take(limit).map(|&id| get(store, id)).collect::<Result<_>>()?;
        Ok(Page { requests, next: (ids.len() > limit).then(|| ids[limit - 1]) })
    })
}

/// As things stand today.
pub fn dashboard(store: &Store, today: Day) -> Result<Dashboard> {
    store.snapshot(|| {
        let counts: Vec<(String, u64, u64)> = sql::tallies(store, today)?;
        let of = |name: &str| {
            counts.iter().find(|(own, ..)| own == name).map_or((0, 0), |&(_, all, due)| (all, due))
        };
        let stages: Vec<Tally> = Stage::all()
            .map(|stage| Tally { stage, requests: of(stage.name()).0, due: of(stage.name()).1 })
            .collect();
        let waiting = |kind: letters::Kind| {
            let by_stage = stages.iter().filter_map(|tally| {
                kind.takes(tally.stage).map(|only_due| if only_due { tally.due } else { tally.requests })
            });
            (kind, of(&kind.tally_name()).0 + by_stage.sum::<u64>())
        };
        let letters = letters::Kind::ALL.into_iter().map(waiting).filter(|&(_, count)| count > 0).collect();
        Ok(Dashboard { letters, budget: budgets::total(store, budgets::year_of(store, today))?, stages })
    })
}

/// By accession number, from `first` on.
pub fn accessions(store: &Store, first: u64, limit: usize) -> Result<Vec<Accession>> {
    let entry = |item: carrel_store::EnteredItem| {
        let request = sql::request_of_accession(store, item.accession)?;
        let own = request.as_ref().and_then(|request| {
            Some((request, request.items.iter().find(|own| own.accession == Some(item.accession))?))
        });
        let source = |(request, own): (&Request, _)| {
            request.order_of(own).map_or_else(|| request.kind.name().to_owned(), |order| order.vendor.clone())
        };
        Ok(Accession {
            title: store
                .record(item.record)?
                .map(|stored| carrel_record::bibliographic::description::title(&stored.record))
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

/// The one way in which a request changes. `what` goes into its history.
pub(super) fn save(
    work: &mut UnitOfWork<'_>,
    request: &mut Request,
    what: String,
    on: Day,
    may_exceed: bool,
) -> Result<()> {
    let before = sql::request(work.store, request.id)?;
    request.settle_stage();
    if before.as_ref().is_none_or(|before| before.stage != request.stage) && !request.stage.is_with_vendor() {
        request.due = first_due(work, request, on);
    }
    write(work, before, request, what, on, may_exceed)
}

/// Makes an earlier state the present one, with the day on which it was due. No budget stands in the way.
pub(super) fn restore(work: &mut UnitOfWork<'_>, request: &mut Request, what: String) -> Result<()> {
    write(work, sql::request(work.store, request.id)?, request, what, work.today, true)
}

fn write(
    work: &mut UnitOfWork<'_>,
    before: Option<Request>,
    request: &mut Request,
    what: String,
    on: Day,
    may_exceed: bool,
) -> Result<()> {
    let status = request.status().to_owned();
    request.history.push(Entry {
        on,
        by: work.actor.stamp.operator.clone(),
        stage: request.stage,
        what,
        status,
    });
    budgets::post(work, before.as_ref(), request, may_exceed)?;
    before.iter().try_for_each(|before| sql::tally(work.store, before.stage.name(), before.due, -1))?;
    sql::tally(work.store, request.stage.name(), request.due, 1)?;
    sql::put_request(work.store, request)?;
    request.record.into_iter().try_for_each(|record| annotate_record(work.store, &mut work.writer, record))
}

/// In a stage that the vendor is not waited for.
fn first_due(work: &UnitOfWork<'_>, request: &Request, on: Day) -> Option<Day> {
    let settings = &work.store.settings().acquisitions;
    match request.stage {
        Stage::Queried => Some(on.plus(settings.query_days)),
        Stage::Received | Stage::AwaitingInvoice if !request.is_free() => {
            Some(on.plus(settings.invoice_days))
        }
        Stage::OutOfStock | Stage::NotYetPublished | Stage::OnApproval | Stage::ApprovalAsked => {
            Some(on.plus(DAYS_TO_LOOK_AGAIN))
        }
        Stage::Wanted | Stage::Standing | Stage::Catalogued | Stage::Cancelled => None,
        _ => Some(on),
    }
}

/// What staff search a title by, what patrons are told of it, and what keeps it from being deleted.
pub(super) fn annotate_record(store: &Store, writer: &mut Writer<'_>, record: RecordId) -> Result<()> {
    let (requests, mut annotations) = (of_record(store, record)?, Vec::new());
    for request in &requests {
        let vendors = request.orders.iter().map(|order| &order.vendor).chain([&request.vendor]);
        annotations.extend(vendors.map(|vendor| (Annotation::Vendor, vendor.clone())));
        annotations.extend([
            (Annotation::Requester, request.requester.clone()),
            (Annotation::Fund, request.fund.clone()),
        ]);
        annotations.extend([
            (Annotation::Stage, request.stage.name().to_owned()),
            (Annotation::Order, request.id.to_string()),
        ]);
        annotations.extend(request.requested_on().map(|day| (Annotation::Requested, day.to_string())));
        annotations.extend(
            request
                .stage
                .is_open()
                .then(|| (Annotation::OpenRequest, format!("request {} is open", request.id))),
        );
    }
    let open = requests.iter().filter(|request| request.stage.is_open());
    let furthest = [Stage::Received, Stage::Ordered, Stage::Requested]
        .map(Stage::for_patrons)
        .into_iter()
        .find(|&status| open.clone().any(|request| request.status() == status));
    annotations.extend(furthest.map(|status| (Annotation::Status, status.to_owned())));
    Ok(writer.set_annotations(record, annotations)?)
}

/// For a merge: the requests of one record pass to another.
pub(crate) fn pass_on(store: &Store, writer: &mut Writer<'_>, from: RecordId, to: RecordId) -> Result<()> {
    sql::mark_requests_merged(store, from)?;
    for request in of_record(store, from)? {
        sql::put_request(store, &Request { record: Some(to), owns_record: false, ..request })?;
    }
    [from, to].into_iter().try_for_each(|record| annotate_record(store, writer, record))
}

/// For a record that an undo has restored: the requests that a merge took from it come back.
pub(crate) fn pass_back(store: &Store, writer: &mut Writer<'_>, to: RecordId) -> Result<()> {
    for request in sql::requests_merged_from(store, to)? {
        let holder = request.record;
        sql::put_request(store, &Request { record: Some(to), ..request })?;
        holder.into_iter().chain([to]).try_for_each(|record| annotate_record(store, writer, record))?;
    }
    Ok(())
}
