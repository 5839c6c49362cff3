//! Signing in and out.

use askama::Template;
use axum::extract::State;
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Response};
use carrel_query::Catalogue;
use carrel_services::accounts::{self, Credential, SIGN_IN_SECONDS};

use super::gate::COOKIE;
use super::{Frame, Visit, go_to, text};
use crate::Failure;
use crate::address::{Address, Form};
use crate::credentials::check_origin;
use crate::pages::{self, html};
use crate::rate_limiter::Client;
use crate::state::App;

#[derive(Template)]
#[template(path = "staff/sign_in.html")]
struct SignInPage {
    frame: pages::Frame,
    input: Address,
    has_accounts: bool,
    failure: Option<Failure>,
}

#[derive(Template)]
#[template(path = "staff/home.html")]
struct HomePage {
    frame: Frame,
}

pub(super) async fn form(State(app): State<App>, input: Address) -> Response {
    pages::respond(app, "", |catalogue, frame| {
        Ok(SignInPage {
            frame,
            input,
            has_accounts: !accounts::list(catalogue.store())?.is_empty(),
            failure: None,
        })
    })
    .await
}

pub(super) async fn submit(
    State(app): State<App>,
    client: Client,
    headers: HeaderMap,
    Form(input): Form,
) -> Response {
    pages::respond_with(app.clone(), "", move |catalogue, frame| {
        match check_origin(&headers).and_then(|()| sign_in(&app, catalogue, client, &input)) {
            Ok(secret) => {
                let is_own = |next: &&str| {
                    next.starts_with("/staff/") && next.bytes().all(|byte| byte.is_ascii_graphic())
                };
                let next = Some(input.text("next")).filter(is_own).unwrap_or("/staff");
                Ok((COOKIE.set(&app, &secret, SIGN_IN_SECONDS), go_to(next)).into_response())
            }
            Err(failure) => Ok((
                failure.status,
                html(&SignInPage { frame, input, has_accounts: true, failure: Some(failure) })?,
            )
                .into_response()),
        }
    })
    .await
}

fn sign_in(app: &App, catalogue: &Catalogue, client: Client, input: &Address) -> Result<String, Failure> {
    let account = app.check_password(catalogue, client, input.text("name"), input.text("password"))?;
    Ok(accounts::issue(catalogue.store(), &account.name, Credential::SignIn)?)
}

pub(super) async fn sign_out(visit: Visit) -> Response {
    let expired = COOKIE.set(&visit.app, "", 0);
    visit
        .respond(|catalogue, frame, _| {
            accounts::withdraw(catalogue.store(), &frame.member.secret)?;
            Ok((expired, go_to("/staff/sign-in")).into_response())
        })
        .await
}

pub(super) async fn home(visit: Visit) -> Response {
    visit
        .respond(|_, frame, _| {
            let first = frame.member.places().next();
            first.map_or_else(|| html(&HomePage { frame }), |(_, path)| Ok(go_to(path)))
        })
        .await
}
