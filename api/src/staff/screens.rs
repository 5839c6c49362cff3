//! Serves the staff pages that are made of components.

use askama::Template;
use axum::extract::Path;
use axum::http::Method;
use axum::response::{IntoResponse, Response};
use carrel_query::Catalogue;
use carrel_services::accounts::Role;
use carrel_services::{Actor, Day};
use carrel_store::Store;

use super::{Frame, StaffRoute, Visit, go_to, id_in, route, text};
use crate::Failure;
use crate::address::Address;
use crate::components::{Component, Input, Page, Posted, Style};
use crate::pages::html;

/// What a page is built from.
pub(super) struct Scene<'a> {
    pub catalogue: &'a Catalogue,
    pub store: &'a Store,
    pub address: Address,
    /// The last part of the path, where the route has one.
    pub name: String,
    pub actor: Actor,
    pub today: Day,
}

/// What follows a form that was taken.
pub(super) enum Next {
    Go(String),
    /// The same page, saying what was done.
    Stay(String),
    /// A page that depends on what was sent.
    Show(Page),
}

pub(super) type Build = fn(&Scene<'_>) -> Result<Page, Failure>;
pub(super) type Perform = fn(&Scene<'_>, &Posted) -> Result<Next, Failure>;

/// The pages of one role, and the tabs above them, each a label and a path.
#[derive(Clone, Copy)]
pub(super) struct Department {
    pub role: Role,
    pub(crate) tabs: &'static [(&'static str, &'static str)],
}

#[derive(Template)]
#[template(path = "staff/components.html")]
struct ComponentPage {
    frame: Frame,
    tabs: &'static [(&'static str, &'static str)],
    page: Page,
    idempotency_key: String,
}

impl Scene<'_> {
    pub(super) fn id(&self) -> Result<u64, Failure> {
        id_in(&self.name)
    }
}

impl Department {
    pub(super) fn own(self, route: StaffRoute) -> StaffRoute {
        StaffRoute { role: Some(self.role), ..route }
    }

    pub(super) fn page(self, path: &'static str, build: Build) -> StaffRoute {
        self.own(route(Method::GET, path, move |visit: Visit, name: Option<Path<String>>| {
            self.serve(visit, name, build, None)
        }))
    }

    /// The page, and the route that takes its forms.
    pub(super) fn screen(self, path: &'static str, build: Build, perform: Perform) -> [StaffRoute; 2] {
        let post = move |visit: Visit, name: Option<Path<String>>, posted: Posted| {
            self.serve(visit, name, build, Some((perform, posted)))
        };
        [self.page(path, build), self.own(route(Method::POST, path, post))]
    }

    pub(crate) fn render(self, frame: Frame, page: Page) -> Result<Response, Failure> {
        html(&ComponentPage { frame, tabs: self.tabs, page, idempotency_key: carrel_services::secret()? })
    }

    async fn serve(
        self,
        visit: Visit,
        name: Option<Path<String>>,
        build: Build,
        form: Option<(Perform, Posted)>,
    ) -> Response {
        let (clock, name) = (visit.app.clock, name.map(|Path(name)| name).unwrap_or_default());
        let app = visit.app.clone();
        let job = move |catalogue: &Catalogue, frame: Frame, address: Address| {
            let actor = Actor {
                stamp: frame.stamp.clone(),
                clock,
                idempotency_key: form.as_ref().and_then(|(_, posted)| posted.key.clone()),
            };
            let scene = Scene {
                catalogue,
                store: catalogue.store(),
                address,
                name,
                actor,
                today: clock.today_in(catalogue.store()),
            };
            let outcome = form.as_ref().map(|(perform, posted)| (posted, perform(&scene, posted)));
            let renewed = outcome.as_ref().map(|_| app.after_change(catalogue)).transpose()?.flatten();
            let catalogue = renewed.as_ref().unwrap_or(catalogue);
            let (scene, frame) = (
                Scene { catalogue, store: catalogue.store(), ..scene },
                Frame { library_name: catalogue.store().settings().library_name().to_owned(), ..frame },
            );
            let outcome = match outcome {
                Some((_, Ok(Next::Go(path)))) => return Ok(go_to(&path)),
                Some((_, Ok(Next::Show(page)))) => return self.render(frame, page),
                Some((posted, Ok(Next::Stay(message)))) => Some((posted, Ok(message))),
                Some((posted, Err(failure))) => Some((posted, Err(failure))),
                None => None,
            };
            let mut page = build(&scene)?;
            let status = page.report(outcome);
            Ok((status, self.render(frame, page)?).into_response())
        };
        visit.respond(job).await
    }
}
