use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::extract::{Path, State};
use carrel_services::acquisitions::intake::Suggestion;
use carrel_services::acquisitions::{Progress, register};

use crate::Failure;
use crate::rate_limiter::Client;
use crate::state::App;

/// Suggests a book. One that the library seems to have is refused with 409 and `duplicates`, unless forced.
#[utoipa::path(post, path = "/api/requests", request_body = Suggestion, responses((status = 200, body = Progress), (status = "4XX", body = Failure)))]
pub(super) async fn suggest_book(
    State(app): State<App>,
    client: Client,
    body: Result<Json<Suggestion>, JsonRejection>,
) -> Result<Json<Progress>, Failure> {
    let Json(suggestion) = body?;
    app.clone()
        .work(move |catalogue| Ok(Json(app.suggest(catalogue, client, &suggestion, None, None)?.progress())))
        .await
}

/// How far a request has come, for whoever has its key.
#[utoipa::path(get, path = "/api/requests/{key}", params(("key" = String, Path)), responses((status = 200, body = Progress), (status = "4XX", body = Failure)))]
pub(super) async fn progress(
    State(app): State<App>,
    Path(key): Path<String>,
) -> Result<Json<Progress>, Failure> {
    app.work(move |catalogue| Ok(Json(register::with_key(catalogue.store(), &key)?.progress()))).await
}
