//! Patrons' lists. The bearer token is that of a sign-in, or the key that is given with a first list.

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};
use axum::response::Response;
use carrel_query::{Catalogue, Hit};
use carrel_services::circulation::sign_in;
use carrel_services::lists::{self, Change, Mailed, TitleList, Visitor};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::records::FormatName;
use crate::address::Address;
use crate::appearance::Language;
use crate::download::download;
use crate::rate_limiter::Client;
use crate::state::App;
use crate::{Failure, credentials};

#[derive(Serialize, ToSchema)]
pub(super) struct OwnLists {
    lists: Vec<TitleList>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct ListAnswer {
    #[serde(flatten)]
    list: TitleList,
    hits: Vec<Hit>,
    /// Only with a first list. It is the bearer token from then on.
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct SharedList {
    name: String,
    hits: Vec<Hit>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Recipient {
    /// Without it, the account's, or the one that has been confirmed.
    email: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct MailAnswer {
    mailed: Mailed,
}

/// A token that opens nothing is an error, or a sign-in that has ended would start lists outside its account.
fn visitor_of(catalogue: &Catalogue, headers: &HeaderMap) -> Result<Visitor, Failure> {
    let Some(token) = credentials::bearer(headers) else { return Ok(Visitor::default()) };
    let visitor =
        Visitor::new(catalogue.store(), sign_in::holder_of(catalogue.store(), &token)?, Some(token))?;
    if visitor.is_new() {
        return Err(Failure::new(
            StatusCode::UNAUTHORIZED,
            "this token is neither a sign-in nor the key of any list",
        ));
    }
    Ok(visitor)
}

fn number(id: &str) -> Result<u64, Failure> {
    id.parse().map_err(|_| Failure::not_found("list"))
}

fn answer(catalogue: &Catalogue, list: TitleList, key: Option<String>) -> Result<Json<ListAnswer>, Failure> {
    Ok(Json(ListAnswer { hits: catalogue.hits_with_items(&list.records)?, list, key }))
}

/// The token's lists.
#[utoipa::path(get, path = "/api/lists", operation_id = "lists_all", responses((status = 200, body = OwnLists), (status = "4XX", body = Failure)))]
pub(super) async fn all(State(app): State<App>, headers: HeaderMap) -> Result<Json<OwnLists>, Failure> {
    app.work(move |catalogue| {
        Ok(Json(OwnLists { lists: visitor_of(catalogue, &headers)?.lists(catalogue.store())? }))
    })
    .await
}

/// Starts a list, with or without a token.
#[utoipa::path(post, path = "/api/lists", operation_id = "lists_create", request_body = Change, responses((status = 201, body = ListAnswer), (status = "4XX", body = Failure)))]
pub(super) async fn create(
    State(app): State<App>,
    client: Client,
    headers: HeaderMap,
    body: Result<Json<Change>, JsonRejection>,
) -> Result<(StatusCode, Json<ListAnswer>), Failure> {
    let Json(change) = body?;
    app.clone()
        .work(move |catalogue| {
            let mut visitor = visitor_of(catalogue, &headers)?;
            let (is_new, list) =
                (visitor.is_new(), app.create_list(catalogue, client, &mut visitor, &change)?);
            Ok((StatusCode::CREATED, answer(catalogue, list, visitor.key.filter(|_| is_new))?))
        })
        .await
}

/// One list with its titles.
#[utoipa::path(get, path = "/api/lists/{id}", operation_id = "lists_show", params(("id" = u64, Path)), responses((status = 200, body = ListAnswer), (status = "4XX", body = Failure)))]
pub(super) async fn show(
    State(app): State<App>,
    headers: HeaderMap,
    Path(id): Path<String>,
) -> Result<Json<ListAnswer>, Failure> {
    app.work(move |catalogue| {
        answer(catalogue, visitor_of(catalogue, &headers)?.list(catalogue.store(), number(&id)?)?, None)
    })
    .await
}

/// Renames or shares it, or adds and removes titles.
#[utoipa::path(post, path = "/api/lists/{id}", operation_id = "lists_change", params(("id" = u64, Path)), request_body = Change,
    responses((status = 200, body = ListAnswer), (status = "4XX", body = Failure)))]
pub(super) async fn change(
    State(app): State<App>,
    headers: HeaderMap,
    Path(id): Path<String>,
    body: Result<Json<Change>, JsonRejection>,
) -> Result<Json<ListAnswer>, Failure> {
    let (Json(change), clock) = (body?, app.clock);
    app.work(move |catalogue| {
        answer(
            catalogue,
            visitor_of(catalogue, &headers)?.change(catalogue, number(&id)?, &change, clock)?,
            None,
        )
    })
    .await
}

/// Deletes it.
#[utoipa::path(delete, path = "/api/lists/{id}", operation_id = "lists_delete", params(("id" = u64, Path)),
    responses((status = 204, description = "It is deleted"), (status = "4XX", body = Failure)))]
pub(super) async fn delete(
    State(app): State<App>,
    headers: HeaderMap,
    Path(id): Path<String>,
) -> Result<StatusCode, Failure> {
    app.work(move |catalogue| {
        visitor_of(catalogue, &headers)?.delete(catalogue.store(), number(&id)?)?;
        Ok(StatusCode::NO_CONTENT)
    })
    .await
}

/// The list as a file.
#[utoipa::path(get, path = "/api/lists/{id}/export", operation_id = "lists_export", params(("id" = u64, Path), ("as" = inline(FormatName), Query)),
    responses((status = 200, description = "The file"), (status = "4XX", body = Failure)))]
pub(super) async fn export(
    State(app): State<App>,
    headers: HeaderMap,
    Path(id): Path<String>,
    address: Address,
) -> Result<Response, Failure> {
    app.work(move |catalogue| {
        let list = visitor_of(catalogue, &headers)?.list(catalogue.store(), number(&id)?)?;
        download(catalogue, &list.records, address.text("as"), "list")
    })
    .await
}

/// Mails it. An address that has not been confirmed is asked to confirm first.
#[utoipa::path(post, path = "/api/lists/{id}/mail", operation_id = "lists_mail", params(("id" = u64, Path)), request_body = Recipient,
    responses((status = 200, body = MailAnswer), (status = "4XX", body = Failure)))]
pub(super) async fn mail(
    State(app): State<App>,
    client: Client,
    Language(locale): Language,
    headers: HeaderMap,
    Path(id): Path<String>,
    body: Result<Json<Recipient>, JsonRejection>,
) -> Result<Json<MailAnswer>, Failure> {
    let Json(Recipient { email }) = body?;
    app.clone()
        .work(move |catalogue| {
            let visitor = visitor_of(catalogue, &headers)?;
            Ok(Json(MailAnswer {
                mailed: app.mail_list(catalogue, client, &visitor, number(&id)?, email.as_deref(), locale)?,
            }))
        })
        .await
}

/// A list that has been shared.
#[utoipa::path(get, path = "/api/lists/shared/{key}", operation_id = "lists_shared", params(("key" = String, Path)),
    responses((status = 200, body = SharedList), (status = 404, body = Failure)))]
pub(super) async fn shared(
    State(app): State<App>,
    Path(key): Path<String>,
) -> Result<Json<SharedList>, Failure> {
    app.work(move |catalogue| {
        let list = lists::shared(catalogue.store(), &key)?;
        Ok(Json(SharedList { hits: catalogue.hits_with_items(&list.records)?, name: list.name }))
    })
    .await
}
