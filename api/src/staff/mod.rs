//! The staff pages and the staff API. Every route is in the one table here, and behind the gate.

mod acquisitions;
mod administration;
mod authorities;
mod batches;
mod circulation;
mod comparison;
mod conflicts;
mod desk;
mod duplicates;
mod editor;
mod files;
mod gate;
mod global_change;
mod idempotency;
mod jobs;
mod json;
mod locations;
mod patrons_pages;
mod print;
mod records;
mod screens;
mod search;
mod setup;
mod sign_in;
mod standing;
mod work_done;

use askama::Template;
use axum::Router;
use axum::extract::{DefaultBodyLimit, FromRequestParts};
use axum::handler::Handler;
use axum::http::Method;
use axum::http::request::Parts;
use axum::middleware::from_fn_with_state;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{MethodFilter, MethodRouter, get, on};
use carrel_query::{Catalogue, wording as text};
use carrel_services::Actor;
use carrel_services::accounts::Role;
use carrel_store::{ChangeSet, RecordFile, Stamp};

use crate::Failure;
use crate::address::Address;
use crate::components::{Cell, cell};
use crate::pages::{asset, html};
use crate::routes::Routes;
use crate::state::App;
use gate::{Gate, Member};
pub(crate) use idempotency::Answers;
pub(crate) use jobs::Jobs;
pub(crate) use json::Description;
use screens::Department;

/// A long record in the editor, or some hundred records to match.
const MAX_BODY_BYTES: usize = 2 << 20;

const CATALOGUING: Department = Department {
    role: Role::Cataloguer,
    tabs: &[
        ("Find copy", "/staff/desk"),
        ("New record", "/staff/new"),
        ("Import", "/staff/files"),
        ("New arrivals", "/staff/arrivals"),
        ("Standing searches", "/staff/standing"),
        ("Global change", "/staff/change"),
        ("Authority control", "/staff/authorities"),
        ("Duplicates", "/staff/duplicates"),
        ("Labels and cards", "/staff/print"),
        ("Work report", "/staff/work"),
    ],
};

/// One route behind the staff gate.
pub struct StaffRoute {
    /// Its HTTP method.
    pub method: Method,
    /// Its path, with parameters in braces.
    pub path: &'static str,
    /// `None` admits all staff.
    pub role: Option<Role>,
    takes_file: bool,
    handler: MethodRouter<App>,
}

/// Every staff route, so that a test can try the gate on each.
pub fn staff_routes() -> Vec<StaffRoute> {
    use Method as M;
    let for_all = |route: StaffRoute| StaffRoute { role: None, ..route };
    let upload = |route: StaffRoute| StaffRoute { takes_file: true, ..route };
    let mut routes = vec![
        for_all(route(M::GET, "/staff", sign_in::home)),
        for_all(route(M::POST, "/staff/sign-out", sign_in::sign_out)),
        route(M::GET, "/staff/desk", desk::page),
        route(M::POST, "/staff/take", desk::take),
        route(M::POST, "/staff/wait", desk::wait),
        route(M::POST, "/staff/undo", files::undo),
        route(M::GET, "/staff/edit", editor::open),
        route(M::POST, "/staff/edit", editor::submit),
        route(M::GET, "/staff/new", editor::new),
        route(M::GET, "/staff/headings", editor::headings),
        for_all(route(M::GET, "/staff/search", search::page)),
        for_all(route(M::GET, "/staff/records/{id}", records::page)),
        route(M::POST, "/staff/records/{id}/delete", records::delete),
        route(M::POST, "/staff/isbns", files::start_batch_of_isbns),
        CATALOGUING.page("/staff/change", global_change::page),
        route(M::POST, "/staff/change", global_change::apply),
        route(M::GET, "/staff/authorities", authorities::page),
        route(M::POST, "/staff/authorities", authorities::perform),
        CATALOGUING.page("/staff/work", work_done::page),
        route(M::GET, "/staff/work.csv", work_done::file),
        route(M::POST, "/staff/records/{id}", records::change_items),
        route(M::POST, "/staff/records/{id}/hidden", records::set_hidden),
        route(M::GET, "/staff/records/{id}/history", records::history),
        route(M::POST, "/staff/records/{id}/history", records::restore),
        route(M::GET, "/staff/files", files::page),
        route(M::POST, "/staff/remove-absent", files::remove_absent),
        route(M::GET, "/staff/conflicts", conflicts::page),
        route(M::POST, "/staff/conflicts", conflicts::resolve),
        upload(route(M::POST, "/staff/load", files::load)),
        upload(route(M::POST, "/staff/batches", files::start_batch)),
        route(M::GET, "/staff/batches/{id}", batches::page),
        route(M::POST, "/staff/batches/{id}", batches::perform),
        route(M::GET, "/staff/batches/{id}/review", batches::review),
        route(M::POST, "/staff/batches/{id}/review", batches::settle),
        for_all(route(M::GET, "/staff/jobs/{id}", jobs::page)),
        route(M::GET, "/staff/duplicates", duplicates::page),
        route(M::POST, "/staff/duplicates", duplicates::seek),
        route(M::GET, "/staff/merge", duplicates::compare),
        route(M::POST, "/staff/merge", duplicates::merge),
        route(M::GET, "/staff/standing", standing::page),
        route(M::POST, "/staff/standing", standing::remove),
        route(M::GET, "/staff/standing/{id}", standing::matches),
        route(M::GET, "/staff/print", print::page),
    ];
    routes.extend(acquisitions::routes());
    routes.extend(administration::routes());
    routes.extend(circulation::routes());
    routes.extend(patrons_pages::routes());
    routes.extend(json::routes());
    routes
}

/// For cataloguers.
fn route<H: Handler<T, App>, T: 'static>(method: Method, path: &'static str, handler: H) -> StaffRoute {
    let filter = MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET);
    StaffRoute { method, path, role: Some(Role::Cataloguer), takes_file: false, handler: on(filter, handler) }
}

pub(crate) fn open_routes() -> Routes {
    Routes::default()
        .route("/staff/sign-in", get(sign_in::form).post(sign_in::submit))
        .route("/staff/setup", get(setup::form).post(setup::submit))
        .route("/assets/staff.css", asset("text/css; charset=utf-8", include_str!("../../assets/staff.css")))
        .route(
            "/assets/editor.js",
            asset("text/javascript; charset=utf-8", include_str!("../../assets/editor.js")),
        )
        .route(
            "/assets/marc-names.txt",
            asset("text/plain; charset=utf-8", include_str!("../../assets/marc-names.txt")),
        )
        .route(
            "/assets/staff.js",
            asset("text/javascript; charset=utf-8", include_str!("../../assets/staff.js")),
        )
}

pub(crate) fn routes(app: &App) -> Router<App> {
    staff_routes().into_iter().fold(
        Router::new(),
        |router, StaffRoute { path, role, takes_file, handler, .. }| {
            let limit =
                DefaultBodyLimit::max(if takes_file { files::MAX_UPLOAD_BYTES } else { MAX_BODY_BYTES });
            let gate = from_fn_with_state(Gate { app: app.clone(), role, takes_file }, gate::admit);
            router.route(path, handler.route_layer::<_>(limit).route_layer(gate))
        },
    )
}

/// A request that the gate has admitted.
#[derive(Clone)]
struct Visit {
    app: App,
    member: Member,
    path: String,
    address: Address,
    /// From the header `Idempotency-Key`.
    idempotency_key: Option<String>,
}

/// What the staff layout needs.
struct Frame {
    library_name: String,
    member: Member,
    /// The request's, to mark its tab.
    path: String,
    stamp: Stamp,
    /// The change that led to this page, to say so and offer to undo it.
    done: Option<ChangeSet>,
    /// Why searches lack the latest changes, if they do.
    index_fault: Option<String>,
}

impl Frame {
    fn may_act_as(&self, role: Role) -> bool {
        self.member.account.may_act_as(role)
    }

    /// Of a page that has no others of its own.
    fn tabs(&self) -> &'static [(&'static str, &'static str)] {
        if self.may_act_as(Role::Cataloguer) { CATALOGUING.tabs } else { &[] }
    }
}

#[derive(Template)]
#[template(path = "staff/failure.html")]
struct FailurePage {
    frame: Frame,
    failure: Failure,
}

impl FromRequestParts<App> for Visit {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Visit, Failure> {
        let member =
            parts.extensions.get().cloned().ok_or_else(|| Failure::fault("a staff route has no gate"))?;
        let Ok(address) = Address::from_request_parts(parts, app).await;
        let idempotency_key =
            parts.headers.get(idempotency::HEADER).map(|key| format!("{} {key:?}", parts.uri.path()));
        Ok(Visit { app: app.clone(), member, path: parts.uri.path().to_owned(), address, idempotency_key })
    }
}

impl Visit {
    fn stamp(&self) -> Stamp {
        self.app.clock.stamp_of(&self.member.account.name)
    }

    fn actor(&self) -> Actor {
        Actor { stamp: self.stamp(), clock: self.app.clock, idempotency_key: self.idempotency_key.clone() }
    }

    fn frame(&self) -> Frame {
        Frame {
            library_name: self.app.latest_settings().library_name().to_owned(),
            member: self.member.clone(),
            path: self.path.clone(),
            stamp: self.stamp(),
            done: None,
            index_fault: self.app.index.fault(),
        }
    }

    async fn page<P: Template>(
        self,
        build: impl FnOnce(&Catalogue, Frame, Address) -> Result<P, Failure> + Send + 'static,
    ) -> Response {
        self.respond(move |catalogue, frame, address| html(&build(catalogue, frame, address)?)).await
    }

    /// Off the async threads. A failure becomes a page.
    async fn respond(
        self,
        build: impl FnOnce(&Catalogue, Frame, Address) -> Result<Response, Failure> + Send + 'static,
    ) -> Response {
        let (frame, address) = (self.frame(), self.address.clone());
        let job = move |catalogue: &Catalogue| {
            let done =
                address.number("done")?.map(|load| catalogue.store().change_set(load)).transpose()?.flatten();
            build(catalogue, Frame { done, ..frame }, address)
        };
        self.app.work_for_staff(job).await.unwrap_or_else(|failure| self.failure_page(failure))
    }

    fn failure_page(&self, failure: Failure) -> Response {
        (failure.status, html(&FailurePage { frame: self.frame(), failure })).into_response()
    }
}

fn go_to(path: &str) -> Response {
    Redirect::to(path).into_response()
}

fn title_cell(title: &str, record: u64) -> Cell {
    cell(title).to(format!("/staff/records/{record}"))
}

fn record_done(id: u64, load: u64) -> Response {
    go_to(&format!("/staff/records/{id}?done={load}"))
}

fn id_in(text: &str) -> Result<u64, Failure> {
    text.trim_start_matches('#')
        .parse()
        .map_err(|_| Failure::new(axum::http::StatusCode::NOT_FOUND, format!("\"{text}\" is not a number")))
}

/// Without a name, `usual`.
fn file_in(text: &str, usual: RecordFile) -> Result<RecordFile, Failure> {
    if text.is_empty() {
        Ok(usual)
    } else {
        RecordFile::searched(text).map_err(|error| Failure::bad_request(error.to_string()))
    }
}
