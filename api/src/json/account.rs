//! A patron's own account, and the reading lists.

use axum::Json;
use axum::extract::State;
use axum::extract::rejection::JsonRejection;
use axum::http::{HeaderMap, StatusCode};
use carrel_query::Catalogue;
use carrel_services::circulation::account::{self, OwnAccount, Wish};
use carrel_services::circulation::patrons::Patron;
use carrel_services::circulation::reserves::{self, ReadingList};
use carrel_services::circulation::{self};
use carrel_services::locale::Locales;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::address::Address;
use crate::rate_limiter::Client;
use crate::state::App;
use crate::{Failure, credentials};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct CardAndPassword {
    card: String,
    password: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct SignedIn {
    token: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Granted {
    message: String,
}

pub(super) fn patron_of(catalogue: &Catalogue, headers: &HeaderMap) -> Result<Patron, Failure> {
    let patron = circulation::sign_in::holder_of(
        catalogue.store(),
        &credentials::bearer(headers).unwrap_or_default(),
    )?;
    patron.ok_or_else(|| {
        Failure::new(
            StatusCode::UNAUTHORIZED,
            "this needs a token from /api/account/sign-in, as Authorization: Bearer",
        )
    })
}

/// Gives a token that is good for an hour.
#[utoipa::path(post, path = "/api/account/sign-in", request_body = CardAndPassword, responses((status = 200, body = SignedIn), (status = "4XX", body = Failure)))]
pub(super) async fn sign_in(
    State(app): State<App>,
    client: Client,
    body: Result<Json<CardAndPassword>, JsonRejection>,
) -> Result<Json<SignedIn>, Failure> {
    let Json(CardAndPassword { card, password }) = body?;
    app.clone()
        .work(move |catalogue| {
            Ok(Json(SignedIn { token: app.sign_patron_in(catalogue, client, &card, &password)? }))
        })
        .await
}

/// The account of the patron whose token is given as `Authorization: Bearer`.
#[utoipa::path(get, path = "/api/account", responses((status = 200, body = OwnAccount), (status = "4XX", body = Failure)))]
pub(super) async fn own_account(
    State(app): State<App>,
    headers: HeaderMap,
) -> Result<Json<OwnAccount>, Failure> {
    app.work(move |catalogue| Ok(Json(account::own(catalogue.store(), &patron_of(catalogue, &headers)?)?)))
        .await
}

/// Borrows, renews or holds for that patron.
#[utoipa::path(post, path = "/api/account", request_body = Wish, responses((status = 200, body = Granted), (status = "4XX", body = Failure)))]
pub(super) async fn wish(
    State(app): State<App>,
    headers: HeaderMap,
    body: Result<Json<Wish>, JsonRejection>,
) -> Result<Json<Granted>, Failure> {
    let (Json(wish), clock) = (body?, app.clock);
    app.work(move |catalogue| {
        Ok(Json(Granted {
            message: account::grant(
                catalogue,
                &patron_of(catalogue, &headers)?,
                &wish,
                &Locales::built_in().all[0],
                clock,
            )?,
        }))
    })
    .await
}

/// The first 100 running courses that have these words in their code, name, teacher or titles.
#[utoipa::path(get, path = "/api/reserves", params(("words" = Option<String>, Query)), responses((status = 200, body = Vec<ReadingList>)))]
pub(super) async fn courses(
    State(app): State<App>,
    address: Address,
) -> Result<Json<Vec<ReadingList>>, Failure> {
    let clock = app.clock;
    app.work(move |catalogue| {
        Ok(Json(reserves::lists(catalogue, address.text("words"), Some(clock.today_in(catalogue.store())))?))
    })
    .await
}
