//! Admits staff: to pages by a cookie, and to the API by a token.

use askama::Template;
use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use carrel_services::accounts::{self, Account, Credential, Role};

use super::{MAX_BODY_BYTES, Visit, go_to, idempotency};
use crate::Failure;
use crate::address::Address;
use crate::credentials::{self, Cookie, check_origin};
use crate::pages::{self, html};
use crate::state::App;

pub(super) const COOKIE: Cookie = Cookie { name: "carrel_staff", path: "/staff" };
const PLACES: [(Role, &str, &str); 4] = [
    (Role::Cataloguer, "Cataloguing", "/staff/desk"),
    (Role::Acquisitions, "Acquisitions", "/staff/acquisitions"),
    (Role::Circulation, "Circulation", "/staff/circulation"),
    (Role::Administrator, "Administration", "/staff/status"),
];

#[derive(Clone)]
pub(super) struct Gate {
    pub(crate) app: App,
    pub role: Option<Role>,
    /// Then the handler checks the form's token, which comes before the file.
    pub(crate) takes_file: bool,
}

#[derive(Clone)]
pub(super) struct Member {
    pub account: Account,
    pub secret: String,
}

/// Gives back what was typed in a form that cannot be taken.
#[derive(Template)]
#[template(path = "staff/not_taken.html")]
struct NotTakenPage {
    frame: pages::Frame,
    text: String,
}

impl Member {
    pub(super) fn csrf_token(&self) -> String {
        credentials::csrf_token(&self.secret)
    }

    pub(crate) fn check_csrf_token(&self, given: &str) -> Result<(), Failure> {
        credentials::check_csrf_token(&self.secret, given)
    }

    /// The pages of this member's roles, each with its label.
    pub(super) fn places(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        PLACES
            .into_iter()
            .filter(|&(role, ..)| self.account.may_act_as(role))
            .map(|(_, label, path)| (label, path))
    }
}

pub(super) async fn admit(State(gate): State<Gate>, mut request: Request, next: Next) -> Response {
    let is_api = request.uri().path().starts_with("/api/");
    let member = match member_of(&gate.app, request.headers(), is_api).await {
        Ok(Some(member)) => member,
        Ok(None) => return turn_away(&gate.app, request, is_api).await,
        Err(fault) => return fault.into_response(),
    };
    request.extensions_mut().insert(member.clone());
    let checked = match gate.role.filter(|&role| !member.account.may_act_as(role)) {
        Some(role) => {
            Err(Failure::new(StatusCode::FORBIDDEN, format!("this needs the role {}", role.name())))
        }
        None if is_api
            && !request.method().is_safe()
            && request.headers().contains_key(idempotency::HEADER) =>
        {
            idempotency::run_once(&gate.app, &member.account.name, request, next).await
        }
        None if is_api || request.method().is_safe() => Ok(next.run(request).await),
        None => check_form(&gate, &member, request, next).await,
    };
    match checked {
        Ok(response) => response,
        Err(failure) if is_api => failure.into_response(),
        Err(failure) => Visit {
            app: gate.app,
            member,
            path: String::new(),
            address: Address::default(),
            idempotency_key: None,
        }
        .failure_page(failure),
    }
}

async fn member_of(app: &App, headers: &HeaderMap, is_api: bool) -> Result<Option<Member>, Failure> {
    let (kind, secret) = if is_api {
        (Credential::Token, credentials::bearer(headers))
    } else {
        (Credential::SignIn, COOKIE.read(headers))
    };
    let Some(secret) = secret else { return Ok(None) };
    let own = app.clone();
    app.work_for_staff(move |catalogue| {
        own.renew_settings(catalogue.store())?;
        Ok(accounts::holder_of(catalogue.store(), &secret, kind)?.map(|account| Member { account, secret }))
    })
    .await
}

async fn turn_away(app: &App, request: Request, is_api: bool) -> Response {
    if is_api {
        let failure = Failure::new(
            StatusCode::UNAUTHORIZED,
            "this needs a token from `carrel user token`, as Authorization: Bearer",
        );
        return ([(header::WWW_AUTHENTICATE, "Bearer")], failure).into_response();
    }
    if request.method() == Method::GET {
        return go_to(
            &Address::default()
                .with("next", request.uri().path_and_query().map_or("", |path| path.as_str()))
                .link("/staff/sign-in"),
        );
    }
    not_taken(app, &to_bytes(request.into_body(), MAX_BODY_BYTES).await.unwrap_or_default())
}

fn not_taken(app: &App, form: &[u8]) -> Response {
    (
        StatusCode::FORBIDDEN,
        html(&NotTakenPage { frame: pages::Frame::of(app, ""), text: super::editor::typed_in(form) }),
    )
        .into_response()
}

async fn check_form(gate: &Gate, member: &Member, request: Request, next: Next) -> Result<Response, Failure> {
    check_origin(request.headers())?;
    if gate.takes_file {
        return Ok(next.run(request).await);
    }
    let (head, body) = request.into_parts();
    let too_long = |_| Failure::new(StatusCode::PAYLOAD_TOO_LARGE, "a form may have 2 MB at most");
    let body = to_bytes(body, MAX_BODY_BYTES).await.map_err(too_long)?;
    Ok(match member.check_csrf_token(Address::parse(&body).text("token")) {
        Ok(()) => next.run(Request::from_parts(head, Body::from(body))).await,
        Err(_) => not_taken(&gate.app, &body),
    })
}
