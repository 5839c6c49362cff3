//! Circulation in the staff API. A barcode goes in the body, as it may have a slash.

use axum::Json;
use axum::body::Bytes;
use axum::extract::Path;
use axum::http::Method;
use carrel_services::SheetReport;
use carrel_services::accounts::Role;
use carrel_services::circulation::account::{self, PatronAccount};
use carrel_services::circulation::fines::{self, Receipt, Settlement};
use carrel_services::circulation::fines::{Fine, NewCharge};
use carrel_services::circulation::holds::{self, Hold, Shelves};
use carrel_services::circulation::loans::{self, Loan, Scanned};
use carrel_services::circulation::patrons::{self, Filter, Patron, PatronDetails};
use carrel_services::circulation::reserves::{self, Course, CourseDetails, NewReading, Reading};
use carrel_services::circulation::stock::{self, Withdrawal};
use carrel_services::circulation::stocktaking::{self, ShelfScan, Stocktake};
use carrel_services::circulation::{ItemAction, Scan, daily};
use serde::Deserialize;
use utoipa::{OpenApi, ToSchema};

use super::{Answer, Body};
use crate::Failure;
use crate::components::read_query;
use crate::staff::{StaffRoute, Visit, id_in, route};

#[derive(OpenApi)]
#[openapi(paths(
    all_patrons,
    add_patron,
    load_patrons,
    patron,
    change_patron,
    remove_patron,
    settle,
    charge,
    stocktake,
    scan,
    overdue,
    shelves,
    place_hold,
    cancel_hold,
    withdrawals,
    withdraw,
    set_course,
    add_reading,
    remove_course,
    run_daily
))]
pub(super) struct Description;

pub(super) fn routes() -> impl Iterator<Item = StaffRoute> {
    use Method as M;
    let routes = [
        route(M::GET, "/api/staff/patrons", all_patrons),
        route(M::POST, "/api/staff/patrons", add_patron),
        route(M::POST, "/api/staff/patrons/load", load_patrons),
        route(M::GET, "/api/staff/patrons/{id}", patron),
        route(M::PUT, "/api/staff/patrons/{id}", change_patron),
        route(M::DELETE, "/api/staff/patrons/{id}", remove_patron),
        route(M::POST, "/api/staff/patrons/{id}/fines/{step}", settle),
        route(M::POST, "/api/staff/loans/{step}", scan),
        route(M::POST, "/api/staff/patrons/{id}/charges", charge),
        route(M::POST, "/api/staff/stocktake", stocktake),
        route(M::GET, "/api/staff/overdue", overdue),
        route(M::GET, "/api/staff/holds", shelves),
        route(M::POST, "/api/staff/holds", place_hold),
        route(M::DELETE, "/api/staff/holds/{id}", cancel_hold),
        route(M::GET, "/api/staff/withdrawals", withdrawals),
        route(M::POST, "/api/staff/withdrawals", withdraw),
        route(M::PUT, "/api/staff/courses/{id}", set_course),
        route(M::POST, "/api/staff/courses/{id}", add_reading),
        route(M::DELETE, "/api/staff/courses/{id}", remove_course),
        route(M::POST, "/api/staff/daily", run_daily),
    ];
    routes.into_iter().map(|route| StaffRoute { role: Some(Role::Circulation), ..route })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewHold {
    patron: String,
    record: u64,
    volume: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewWithdrawal {
    barcode: String,
    reason: String,
}

/// 50, by name.
#[utoipa::path(get, path = "/api/staff/patrons", params(Filter), responses((status = 200, body = Vec<Patron>), (status = "4XX", body = Failure)))]
async fn all_patrons(visit: Visit) -> Answer<Vec<Patron>> {
    visit
        .perform(|catalogue, address, _| {
            Ok(patrons::list(catalogue.store(), &read_query(address.pairs(), &[])?)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/patrons", request_body = PatronDetails, responses((status = 200, body = Patron), (status = "4XX", body = Failure)))]
async fn add_patron(visit: Visit, body: Body<PatronDetails>) -> Answer<Patron> {
    let Json(details) = body?;
    visit.perform(move |catalogue, _, actor| Ok(patrons::add(catalogue, &details, actor)?)).await
}

/// The body is a spreadsheet.
#[utoipa::path(post, path = "/api/staff/patrons/load", params(("department" = Option<String>, Query)),
    request_body(content = String, content_type = "application/octet-stream"), responses((status = 200, body = SheetReport), (status = "4XX", body = Failure)))]
async fn load_patrons(visit: Visit, body: Bytes) -> Answer<SheetReport> {
    visit
        .perform(move |catalogue, address, actor| {
            Ok(patrons::load(catalogue, &body[..], None, address.all("department").last(), actor)?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/patrons/{id}", params(("id" = String, Path)), responses((status = 200, body = PatronAccount), (status = "4XX", body = Failure)))]
async fn patron(visit: Visit, Path(id): Path<String>) -> Answer<PatronAccount> {
    visit.perform(move |catalogue, _, _| Ok(account::of(catalogue.store(), &id)?)).await
}

#[utoipa::path(put, path = "/api/staff/patrons/{id}", params(("id" = String, Path)), request_body = PatronDetails,
    responses((status = 200, body = Patron), (status = "4XX", body = Failure)))]
async fn change_patron(visit: Visit, Path(id): Path<String>, body: Body<PatronDetails>) -> Answer<Patron> {
    let Json(details) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(patrons::change(catalogue, &PatronDetails { id, ..details }, actor)?)
        })
        .await
}

#[utoipa::path(delete, path = "/api/staff/patrons/{id}", params(("id" = String, Path)), responses((status = 200, body = Patron), (status = "4XX", body = Failure)))]
async fn remove_patron(visit: Visit, Path(id): Path<String>) -> Answer<Patron> {
    visit.perform(move |catalogue, _, actor| Ok(patrons::remove(catalogue, &id, actor)?)).await
}

/// It is done once for each `Idempotency-Key` header.
#[utoipa::path(post, path = "/api/staff/patrons/{id}/fines/{step}", params(("id" = String, Path), ("step" = String, Path, description = "pay, waive or refund")),
    request_body = Settlement, responses((status = 200, body = Receipt), (status = "4XX", body = Failure)))]
async fn settle(
    visit: Visit,
    Path((id, step)): Path<(String, String)>,
    body: Body<Settlement>,
) -> Answer<Receipt> {
    let (Json(settlement), action) = (body?, step.parse().map_err(|_| Failure::not_found("step"))?);
    visit
        .perform(move |catalogue, _, actor| Ok(fines::settle(catalogue, &id, &settlement, action, actor)?))
        .await
}

#[utoipa::path(post, path = "/api/staff/loans/{step}", params(("step" = String, Path, description = "issue, renew, return, recall, missing or lost")),
    request_body = Scan, responses((status = 200, body = Scanned), (status = "4XX", body = Failure)))]
async fn scan(visit: Visit, Path(step): Path<String>, body: Body<Scan>) -> Answer<Scanned> {
    let (Json(scan), action) = (body?, step.parse::<ItemAction>().map_err(|_| Failure::not_found("step"))?);
    visit.perform(move |catalogue, _, actor| Ok(action.perform(catalogue, &scan, actor)?)).await
}

/// 100, the oldest first.
#[utoipa::path(get, path = "/api/staff/overdue", params(("offset" = Option<u32>, Query)), responses((status = 200, body = Vec<Loan>), (status = "4XX", body = Failure)))]
async fn overdue(visit: Visit) -> Answer<Vec<Loan>> {
    visit
        .perform(|catalogue, address, actor| {
            Ok(loans::overdue(
                catalogue.store(),
                actor.clock.today_in(catalogue.store()),
                address.number("offset")?.unwrap_or(0),
            )?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/holds", responses((status = 200, body = Shelves), (status = "4XX", body = Failure)))]
async fn shelves(visit: Visit) -> Answer<Shelves> {
    visit.perform(|catalogue, _, actor| Ok(holds::shelves(catalogue, actor)?)).await
}

#[utoipa::path(post, path = "/api/staff/holds", request_body = NewHold, responses((status = 200, body = Hold), (status = "4XX", body = Failure)))]
async fn place_hold(visit: Visit, body: Body<NewHold>) -> Answer<Hold> {
    let Json(NewHold { patron, record, volume }) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(holds::place(catalogue, &patron, record, &volume.unwrap_or_default(), actor)?)
        })
        .await
}

#[utoipa::path(delete, path = "/api/staff/holds/{id}", params(("id" = u64, Path)), responses((status = 200, body = Hold), (status = "4XX", body = Failure)))]
async fn cancel_hold(visit: Visit, Path(id): Path<String>) -> Answer<Hold> {
    visit.perform(move |catalogue, _, actor| Ok(holds::cancel(catalogue, id_in(&id)?, None, actor)?.0)).await
}

/// The latest 100.
#[utoipa::path(get, path = "/api/staff/withdrawals", params(("before" = Option<u64>, Query)), responses((status = 200, body = Vec<Withdrawal>), (status = "4XX", body = Failure)))]
async fn withdrawals(visit: Visit) -> Answer<Vec<Withdrawal>> {
    visit
        .perform(|catalogue, address, _| {
            Ok(stock::withdrawals(catalogue.store(), address.number("before")?)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/withdrawals", request_body = NewWithdrawal, responses((status = 200, body = Withdrawal), (status = "4XX", body = Failure)))]
async fn withdraw(visit: Visit, body: Body<NewWithdrawal>) -> Answer<Withdrawal> {
    let Json(NewWithdrawal { barcode, reason }) = body?;
    visit
        .perform(move |catalogue, _, actor| Ok(stock::withdraw(catalogue, &barcode, &Some(reason), actor)?))
        .await
}

#[utoipa::path(put, path = "/api/staff/courses/{id}", params(("id" = String, Path)), request_body = CourseDetails,
    responses((status = 200, body = Course), (status = "4XX", body = Failure)))]
async fn set_course(visit: Visit, Path(code): Path<String>, body: Body<CourseDetails>) -> Answer<Course> {
    let Json(details) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(reserves::set(catalogue, &CourseDetails { code, ..details }, actor)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/courses/{id}", params(("id" = String, Path)), request_body = NewReading,
    responses((status = 200, body = Reading), (status = "4XX", body = Failure)))]
async fn add_reading(visit: Visit, Path(code): Path<String>, body: Body<NewReading>) -> Answer<Reading> {
    let Json(new) = body?;
    visit.perform(move |catalogue, _, actor| Ok(reserves::add_reading(catalogue, &code, &new, actor)?)).await
}

/// With `record`, only that title is taken off the list.
#[utoipa::path(delete, path = "/api/staff/courses/{id}", params(("id" = String, Path), ("record" = Option<u64>, Query)),
    responses((status = 200, body = Course), (status = "4XX", body = Failure)))]
async fn remove_course(visit: Visit, Path(code): Path<String>) -> Answer<Course> {
    visit
        .perform(move |catalogue, address, actor| {
            Ok(reserves::remove(catalogue, &code, address.number("record")?, actor)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/daily", responses((status = 200, body = daily::DailySummary), (status = "4XX", body = Failure)))]
async fn run_daily(visit: Visit) -> Answer<daily::DailySummary> {
    visit.perform(|catalogue, _, actor| Ok(daily::run(catalogue, actor.clock)?)).await
}

/// Charges for something other than a late or lost item.
#[utoipa::path(post, path = "/api/staff/patrons/{id}/charges", params(("id" = String, Path)), request_body = NewCharge,
    responses((status = 200, body = Fine), (status = "4XX", body = Failure)))]
async fn charge(visit: Visit, Path(id): Path<String>, body: Body<NewCharge>) -> Answer<Fine> {
    let Json(new) = body?;
    visit.perform(move |catalogue, _, actor| Ok(fines::add_charge(catalogue, &id, &new, actor)?)).await
}

/// Holds a scanned shelf against the catalogue. Nothing is changed.
#[utoipa::path(post, path = "/api/staff/stocktake", request_body = ShelfScan, responses((status = 200, body = Stocktake), (status = "4XX", body = Failure)))]
async fn stocktake(visit: Visit, body: Body<ShelfScan>) -> Answer<Stocktake> {
    let Json(scan) = body?;
    visit.answer(move |catalogue, _, _| Ok(stocktaking::check(catalogue, &scan)?)).await
}
