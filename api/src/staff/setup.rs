//! The first run: whoever has the address that the server printed names the library, and makes its first account.

use askama::Template;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use carrel_query::Catalogue;
use carrel_services::accounts::{self, Credential, SIGN_IN_SECONDS, digest};
use carrel_services::administration::{self, FirstRun};

use super::gate::COOKIE;
use super::{go_to, text};
use crate::Failure;
use crate::address::{Address, Form};
use crate::credentials::check_origin;
use crate::pages::{self, html};
use crate::state::{App, locked};

#[derive(Template)]
#[template(path = "staff/setup.html")]
struct SetupPage {
    frame: pages::Frame,
    input: Address,
    /// By `carrel.toml`.
    is_named: bool,
    failure: Option<Failure>,
}

impl SetupPage {
    fn of(
        app: &App,
        catalogue: &Catalogue,
        frame: pages::Frame,
        input: Address,
    ) -> Result<SetupPage, Failure> {
        // Hashed, so that the time of comparing tells nothing.
        let is_key =
            locked(&app.setup_key).as_deref().is_some_and(|key| digest(key) == digest(input.text("key")));
        if !is_key || !accounts::list(catalogue.store())?.is_empty() {
            let reason =
                "this address has been used, or is not the one that the server printed when it last started";
            return Err(Failure::new(StatusCode::FORBIDDEN, reason));
        }
        Ok(SetupPage {
            frame,
            input,
            is_named: catalogue.store().settings().origins.file.locks("name"),
            failure: None,
        })
    }

    /// Returns the secret of the new account's sign-in.
    fn set_up(&self, catalogue: &Catalogue) -> Result<String, Failure> {
        let [library, name, password, again] =
            ["library", "name", "password", "again"].map(|name| self.input.text(name));
        if password != again {
            return Err(Failure::bad_request("the two passwords differ"));
        }
        let account = administration::set_up(catalogue.store(), &FirstRun { library, name, password })?;
        Ok(accounts::issue(catalogue.store(), &account.name, Credential::SignIn)?)
    }
}

pub(super) async fn form(State(app): State<App>, input: Address) -> Response {
    pages::respond(app.clone(), "", move |catalogue, frame| SetupPage::of(&app, catalogue, frame, input))
        .await
}

pub(super) async fn submit(State(app): State<App>, headers: HeaderMap, Form(input): Form) -> Response {
    pages::respond_with(app.clone(), "", move |catalogue, frame| {
        let page = check_origin(&headers).and_then(|()| SetupPage::of(&app, catalogue, frame, input))?;
        match page.set_up(catalogue) {
            Ok(secret) => {
                *locked(&app.setup_key) = None;
                app.renew_settings(catalogue.store())?;
                Ok((COOKIE.set(&app, &secret, SIGN_IN_SECONDS), go_to("/staff/files")).into_response())
            }
            Err(failure) => {
                Ok((failure.status, html(&SetupPage { failure: Some(failure), ..page })?).into_response())
            }
        }
    })
    .await
}
