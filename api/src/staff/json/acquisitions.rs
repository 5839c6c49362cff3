//! Acquisitions in the staff API.

use axum::Json;
use axum::body::Bytes;
use axum::extract::Path;
use axum::http::Method;
use carrel_services::SheetReport;
use carrel_services::accounts::Role;
use carrel_services::acquisitions::budgets::{self, Budgets, Line, NewBudget};
use carrel_services::acquisitions::intake::{self, NewRequest};
use carrel_services::acquisitions::invoices::{self, Invoice, NewInvoice};
use carrel_services::acquisitions::letters::{self, Kind, Letter, Selection, templates};
use carrel_services::acquisitions::rates::{self, Rate};
use carrel_services::acquisitions::register::{self, Accession, Dashboard, Filter, Page};
use carrel_services::acquisitions::vendors::{self, Vendor, VendorDetails};
use carrel_services::acquisitions::{Action, Claimed, Request, Step, claim_due, take_step};
use serde::{Deserialize, Serialize};
use utoipa::{OpenApi, ToSchema};

use super::{Answer, Body};
use crate::Failure;
use crate::components::read_query;
use crate::staff::acquisitions::money::spending;
use crate::staff::{StaffRoute, Visit, id_in, route};

const LISTED: u64 = 100;

#[derive(OpenApi)]
#[openapi(
    paths(
        dashboard,
        requests,
        add_request,
        load_requests,
        request,
        step,
        run_claims,
        all_vendors,
        add_vendor,
        change_vendor,
        all_rates,
        set_rate,
        all_budgets,
        set_budget,
        report,
        all_invoices,
        add_invoice,
        void_invoice,
        all_letters,
        letter,
        preview,
        issue,
        template,
        set_template,
        accessions
    ),
    components(schemas(Action, Kind))
)]
pub(super) struct Description;

pub(super) fn routes() -> impl Iterator<Item = StaffRoute> {
    use Method as M;
    let routes = [
        route(M::GET, "/api/staff/acquisitions", dashboard),
        route(M::GET, "/api/staff/requests", requests),
        route(M::POST, "/api/staff/requests", add_request),
        route(M::POST, "/api/staff/requests/load", load_requests),
        route(M::GET, "/api/staff/requests/{id}", request),
        route(M::POST, "/api/staff/requests/{id}/{step}", step),
        route(M::POST, "/api/staff/claims", run_claims),
        route(M::GET, "/api/staff/vendors", all_vendors),
        route(M::POST, "/api/staff/vendors", add_vendor),
        route(M::PUT, "/api/staff/vendors/{id}", change_vendor),
        route(M::GET, "/api/staff/rates", all_rates),
        route(M::PUT, "/api/staff/rates/{id}", set_rate),
        route(M::GET, "/api/staff/budgets", all_budgets),
        route(M::POST, "/api/staff/budgets", set_budget),
        route(M::GET, "/api/staff/spending", report),
        route(M::GET, "/api/staff/invoices", all_invoices),
        route(M::POST, "/api/staff/invoices", add_invoice),
        route(M::POST, "/api/staff/invoices/void", void_invoice),
        route(M::GET, "/api/staff/letters", all_letters),
        route(M::GET, "/api/staff/letters/{id}", letter),
        route(M::POST, "/api/staff/letters/preview/{kind}", preview),
        route(M::POST, "/api/staff/letters/issue/{kind}", issue),
        route(M::GET, "/api/staff/templates/{kind}", template),
        route(M::PUT, "/api/staff/templates/{kind}", set_template),
        route(M::GET, "/api/staff/accessions", accessions),
    ];
    routes.into_iter().map(|route| StaffRoute { role: Some(Role::Acquisitions), ..route })
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewRate {
    rate: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct InvoiceName {
    vendor: String,
    number: String,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Template {
    text: String,
}

/// What is open, due and left to spend.
#[utoipa::path(get, path = "/api/staff/acquisitions", responses((status = 200, body = Dashboard), (status = "4XX", body = Failure)))]
async fn dashboard(visit: Visit) -> Answer<Dashboard> {
    visit
        .perform(|catalogue, _, actor| {
            Ok(register::dashboard(catalogue.store(), actor.clock.today_in(catalogue.store()))?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/requests", params(Filter), responses((status = 200, body = Page), (status = "4XX", body = Failure)))]
async fn requests(visit: Visit) -> Answer<Page> {
    visit
        .perform(|catalogue, address, actor| {
            Ok(register::list(
                catalogue,
                &read_query(address.pairs(), &[])?,
                actor.clock.today_in(catalogue.store()),
            )?)
        })
        .await
}

/// A likely duplicate is refused with 409 and `duplicates`.
#[utoipa::path(post, path = "/api/staff/requests", request_body = NewRequest, responses((status = 200, body = Request), (status = "4XX", body = Failure)))]
async fn add_request(visit: Visit, body: Body<NewRequest>) -> Answer<Request> {
    let Json(new) = body?;
    visit.perform(move |catalogue, _, actor| Ok(intake::add(catalogue, &new, actor)?)).await
}

/// The body is a spreadsheet.
#[utoipa::path(post, path = "/api/staff/requests/load", params(("force" = Option<bool>, Query)),
    request_body(content = String, content_type = "application/octet-stream"), responses((status = 200, body = SheetReport), (status = "4XX", body = Failure)))]
async fn load_requests(visit: Visit, body: Bytes) -> Answer<SheetReport> {
    visit
        .perform(move |catalogue, address, actor| {
            Ok(intake::load(catalogue, &body[..], None, address.text("force") == "true", actor)?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/requests/{id}", params(("id" = u64, Path)), responses((status = 200, body = Request), (status = "4XX", body = Failure)))]
async fn request(visit: Visit, Path(id): Path<String>) -> Answer<Request> {
    visit.perform(move |catalogue, _, _| Ok(register::get(catalogue.store(), id_in(&id)?)?)).await
}

#[utoipa::path(post, path = "/api/staff/requests/{id}/{step}", params(("id" = u64, Path), ("step" = Action, Path)), request_body = Step,
    responses((status = 200, body = Request), (status = "4XX", body = Failure)))]
async fn step(visit: Visit, Path((id, name)): Path<(String, String)>, body: Body<Step>) -> Answer<Request> {
    let (Json(step), action) = (body?, name.parse::<Action>().map_err(|_| Failure::not_found("step"))?);
    visit
        .perform(move |catalogue, _, actor| {
            Ok(take_step(catalogue, &[id_in(&id)?], action, &step, actor)?.remove(0))
        })
        .await
}

/// Claims and cancels what is due, as the weekly run does.
#[utoipa::path(post, path = "/api/staff/claims", responses((status = 200, body = Claimed), (status = "4XX", body = Failure)))]
async fn run_claims(visit: Visit) -> Answer<Claimed> {
    visit.perform(|catalogue, _, actor| Ok(claim_due(catalogue, actor)?)).await
}

#[utoipa::path(get, path = "/api/staff/vendors", responses((status = 200, body = Vec<Vendor>), (status = "4XX", body = Failure)))]
async fn all_vendors(visit: Visit) -> Answer<Vec<Vendor>> {
    visit.perform(|catalogue, _, _| Ok(vendors::list(catalogue.store())?)).await
}

#[utoipa::path(post, path = "/api/staff/vendors", request_body = VendorDetails, responses((status = 200, body = Vendor), (status = "4XX", body = Failure)))]
async fn add_vendor(visit: Visit, body: Body<VendorDetails>) -> Answer<Vendor> {
    let Json(details) = body?;
    visit.perform(move |catalogue, _, actor| Ok(vendors::add(catalogue, &details, actor)?)).await
}

#[utoipa::path(put, path = "/api/staff/vendors/{id}", params(("id" = String, Path)), request_body = VendorDetails,
    responses((status = 200, body = Vendor), (status = "4XX", body = Failure)))]
async fn change_vendor(visit: Visit, Path(code): Path<String>, body: Body<VendorDetails>) -> Answer<Vendor> {
    let Json(details) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(vendors::change(catalogue, &VendorDetails { code, ..details }, actor)?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/rates", responses((status = 200, body = Vec<Rate>), (status = "4XX", body = Failure)))]
async fn all_rates(visit: Visit) -> Answer<Vec<Rate>> {
    visit.perform(|catalogue, _, _| Ok(rates::list(catalogue.store())?)).await
}

#[utoipa::path(put, path = "/api/staff/rates/{id}", params(("id" = String, Path, description = "The currency")), request_body = NewRate,
    responses((status = 200, body = Rate), (status = "4XX", body = Failure)))]
async fn set_rate(visit: Visit, Path(currency): Path<String>, body: Body<NewRate>) -> Answer<Rate> {
    let Json(NewRate { rate }) = body?;
    visit.perform(move |catalogue, _, actor| Ok(rates::set(catalogue, &currency, &rate, actor)?)).await
}

#[utoipa::path(get, path = "/api/staff/budgets", params(("year" = Option<i16>, Query)), responses((status = 200, body = Budgets), (status = "4XX", body = Failure)))]
async fn all_budgets(visit: Visit) -> Answer<Budgets> {
    visit
        .perform(|catalogue, address, actor| {
            let year = address
                .number("year")?
                .unwrap_or(budgets::year_of(catalogue.store(), actor.clock.today_in(catalogue.store())));
            Ok(budgets::of_year(catalogue.store(), year)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/budgets", request_body = NewBudget, responses((status = 200, body = Budgets), (status = "4XX", body = Failure)))]
async fn set_budget(visit: Visit, body: Body<NewBudget>) -> Answer<Budgets> {
    let Json(new) = body?;
    visit.perform(move |catalogue, _, actor| Ok(budgets::set(catalogue, &new, actor)?)).await
}

#[utoipa::path(get, path = "/api/staff/spending",
    params(("by" = Option<String>, Query, description = "subject, department, requester, vendor or fund"), ("year" = Option<i16>, Query)),
    responses((status = 200, body = Vec<Line>), (status = "4XX", body = Failure)))]
async fn report(visit: Visit) -> Answer<Vec<Line>> {
    visit
        .perform(|catalogue, address, actor| {
            Ok(spending(address, catalogue.store(), actor.clock.today_in(catalogue.store()))?.2)
        })
        .await
}

/// The latest 100.
#[utoipa::path(get, path = "/api/staff/invoices", params(("before" = Option<u64>, Query)), responses((status = 200, body = Vec<Invoice>), (status = "4XX", body = Failure)))]
async fn all_invoices(visit: Visit) -> Answer<Vec<Invoice>> {
    visit
        .perform(|catalogue, address, _| {
            Ok(invoices::list(catalogue.store(), address.number("before")?, LISTED)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/invoices", request_body = NewInvoice, responses((status = 200, body = Invoice), (status = "4XX", body = Failure)))]
async fn add_invoice(visit: Visit, body: Body<NewInvoice>) -> Answer<Invoice> {
    let Json(new) = body?;
    visit.perform(move |catalogue, _, actor| Ok(invoices::add(catalogue, &new, actor)?)).await
}

#[utoipa::path(post, path = "/api/staff/invoices/void", request_body = InvoiceName, responses((status = 200, body = Invoice), (status = "4XX", body = Failure)))]
async fn void_invoice(visit: Visit, body: Body<InvoiceName>) -> Answer<Invoice> {
    let Json(InvoiceName { vendor, number }) = body?;
    visit.perform(move |catalogue, _, actor| Ok(invoices::void(catalogue, &vendor, &number, actor)?)).await
}

/// The latest 100.
#[utoipa::path(get, path = "/api/staff/letters", params(("before" = Option<u64>, Query)), responses((status = 200, body = Vec<Letter>), (status = "4XX", body = Failure)))]
async fn all_letters(visit: Visit) -> Answer<Vec<Letter>> {
    visit
        .perform(|catalogue, address, _| {
            Ok(letters::list(catalogue.store(), address.number("before")?, LISTED)?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/letters/{id}", params(("id" = u64, Path)), responses((status = 200, body = Letter), (status = "4XX", body = Failure)))]
async fn letter(visit: Visit, Path(id): Path<String>) -> Answer<Letter> {
    visit.perform(move |catalogue, _, _| Ok(letters::get(catalogue.store(), id_in(&id)?)?)).await
}

/// Changes nothing.
#[utoipa::path(post, path = "/api/staff/letters/preview/{kind}", params(("kind" = Kind, Path)), request_body = Selection,
    responses((status = 200, body = Vec<Letter>), (status = "4XX", body = Failure)))]
async fn preview(visit: Visit, Path(kind): Path<String>, body: Body<Selection>) -> Answer<Vec<Letter>> {
    let Json(selection) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(letters::preview(catalogue, Kind::named(&kind)?, &selection, actor)?)
        })
        .await
}

#[utoipa::path(post, path = "/api/staff/letters/issue/{kind}", params(("kind" = Kind, Path)), request_body = Selection,
    responses((status = 200, body = Vec<Letter>), (status = "4XX", body = Failure)))]
async fn issue(visit: Visit, Path(kind): Path<String>, body: Body<Selection>) -> Answer<Vec<Letter>> {
    let Json(selection) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(letters::issue(catalogue, Kind::named(&kind)?, &selection, actor)?)
        })
        .await
}

#[utoipa::path(get, path = "/api/staff/templates/{kind}", params(("kind" = Kind, Path)), responses((status = 200, body = Template), (status = "4XX", body = Failure)))]
async fn template(visit: Visit, Path(kind): Path<String>) -> Answer<Template> {
    visit
        .perform(move |catalogue, _, _| {
            Ok(Template { text: templates::get(catalogue.store(), Kind::named(&kind)?)? })
        })
        .await
}

/// An empty text brings back the built-in one.
#[utoipa::path(put, path = "/api/staff/templates/{kind}", params(("kind" = Kind, Path)), request_body = Template,
    responses((status = 200, body = Template), (status = "4XX", body = Failure)))]
async fn set_template(visit: Visit, Path(kind): Path<String>, body: Body<Template>) -> Answer<Template> {
    let Json(Template { text }) = body?;
    visit
        .perform(move |catalogue, _, actor| {
            Ok(Template { text: templates::set(catalogue, Kind::named(&kind)?, &text, actor)? })
        })
        .await
}

/// 100 entries of the accession register.
#[utoipa::path(get, path = "/api/staff/accessions", params(("first" = Option<u64>, Query)), responses((status = 200, body = Vec<Accession>), (status = "4XX", body = Failure)))]
async fn accessions(visit: Visit) -> Answer<Vec<Accession>> {
    visit
        .perform(|catalogue, address, _| {
            Ok(register::accessions(
                catalogue.store(),
                address.number("first")?.unwrap_or(1),
                LISTED as usize,
            )?)
        })
        .await
}
