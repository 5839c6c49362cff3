//! The pages of acquisitions.

mod dashboard;
mod intake;
mod invoices;
mod letters;
pub(super) mod money;
mod request;
mod requests;
mod vendors;

use axum::http::Method;
use carrel_services::accounts::Role;
use carrel_services::acquisitions::{self as service, Request};

use super::locations::Locations;
use super::screens::{Department, Scene};
use super::{StaffRoute, route};
use crate::Failure;
use crate::components::{Cell, Field, Style, cell};

const TABS: &[(&str, &str)] = &[
    ("Today", "/staff/acquisitions"),
    ("Requests", "/staff/requests"),
    ("New", "/staff/requests/new"),
    ("Letters", "/staff/letters"),
    ("Invoices", "/staff/invoices"),
    ("Vendors", "/staff/vendors"),
    ("Budgets", "/staff/budgets"),
    ("Reports", "/staff/reports"),
    ("Accessions", "/staff/accessions"),
];
const ACQUISITIONS: Department = Department { role: Role::Acquisitions, tabs: TABS };

pub(super) fn routes() -> Vec<StaffRoute> {
    let own = ACQUISITIONS;
    let mut routes = vec![
        own.page("/staff/acquisitions", dashboard::page),
        own.page("/staff/letters/{id}", letters::issued),
        own.page("/staff/reports", money::report),
        own.page("/staff/accessions", requests::accessions),
        own.own(route(Method::GET, "/staff/reports.csv", money::report_file)),
        own.own(StaffRoute { takes_file: true, ..route(Method::POST, "/staff/requests/load", intake::load) }),
    ];
    let screens = [
        own.screen("/staff/requests", requests::page, requests::perform),
        own.screen("/staff/requests/new", intake::page, intake::perform),
        own.screen("/staff/requests/{id}", request::page, request::perform),
        own.screen("/staff/letters", letters::page, letters::perform),
        own.screen("/staff/templates/{id}", letters::template, letters::change_template),
        own.screen("/staff/invoices", invoices::page, invoices::perform),
        own.screen("/staff/vendors", vendors::all, vendors::add),
        own.screen("/staff/vendors/{id}", vendors::one, vendors::change),
        own.screen("/staff/budgets", money::budgets, money::perform),
        super::CATALOGUING.screen("/staff/arrivals", requests::arrivals, requests::shelve),
    ];
    routes.extend(screens.into_iter().flatten());
    routes
}

fn title_cell(request: &Request) -> Cell {
    cell(&request.title).to(format!("/staff/requests/{}", request.id)).note(format!(
        "{}{}",
        if request.rush { "RUSH · " } else { "" },
        request.author
    ))
}

fn stage_cell(request: &Request) -> Cell {
    cell(request.stage.label()).style(if request.stage.is_stalled() { Style::Warning } else { Style::Badge })
}

fn vendor_cell(code: &str) -> Cell {
    if code.is_empty() {
        Cell::default()
    } else {
        cell(code).to(format!("/staff/vendors/{}", crate::address::in_path(code)))
    }
}

fn vendor_field(scene: &Scene<'_>, name: &'static str) -> Result<Field, Failure> {
    let all = service::vendors::list(scene.store)?;
    Ok(Field::choice(
        name,
        "Vendor",
        all.iter().map(|vendor| (&vendor.code, format!("{}: {}", vendor.code, vendor.name))),
    ))
}

/// Until a fund has a budget, any code may be typed.
fn fund_field(scene: &Scene<'_>, present: &str) -> Result<Field, Failure> {
    let mut funds = service::budgets::funds(scene.store)?;
    if funds.is_empty() {
        return Ok(Field::line("fund", "Fund").value(present));
    }
    funds.extend(
        (!present.is_empty() && !funds.iter().any(|fund| fund == present)).then(|| present.to_owned()),
    );
    Ok(Field::choice("fund", "Fund", funds.iter().map(|fund| (fund, fund))).or("").value(present))
}

/// The fields that a new request and an edit share.
fn detail_fields(scene: &Scene<'_>, request: &Request) -> Result<Vec<Field>, Failure> {
    let mut fields = Vec::new();
    if request.order().is_none() {
        fields.push(
            Field::line("price", "Price of each")
                .hint("12.50 USD")
                .value(crate::components::maybe(request.price.as_ref()).text),
        );
        fields.push(vendor_field(scene, "vendor")?.or("").value(&request.vendor));
    }
    fields.push(fund_field(scene, &request.fund)?);
    let texts = [
        ("edition", "Edition", &request.edition),
        ("binding", "Binding", &request.binding),
        ("requester", "Requester", &request.requester),
        ("patron", "Requester's card", &request.patron),
        ("email", "Requester's e-mail", &request.email),
        ("department", "Department", &request.department),
        ("library", "Library", &request.library),
        ("note", "Note", &request.note),
    ];
    fields.extend(texts.map(|(name, label, value)| Field::line(name, label).value(value)));
    fields.push(Field::yes_or_no("rush", "Rush", request.rush));
    Ok(fields)
}

fn shelving_fields(scene: &Scene<'_>) -> Result<[Field; 3], Failure> {
    Ok([
        Locations::of(scene.catalogue)?.field("location"),
        Field::line("call_number", "Call number").hint("That of the record"),
        Field::line("barcodes", "Barcodes").hint("Made if left empty"),
    ])
}
