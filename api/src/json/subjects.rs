use axum::Json;
use axum::extract::State;
use carrel_query::{Exploration, HeadingEntry, Search};

use crate::Failure;
use crate::address::Address;
use crate::pages::TERMS_OF_A_LEVEL;
use crate::state::App;

/// The five subject levels of a search, with the terms above and below those chosen. It takes the parameters of `/api/search`.
#[utoipa::path(get, path = "/api/subjects",
    params(("f" = Option<Vec<String>>, Query), ("under" = Option<Vec<String>>, Query)),
    responses((status = 200, body = Exploration), (status = "4XX", body = Failure)))]
pub(super) async fn explore(State(app): State<App>, address: Address) -> Result<Json<Exploration>, Failure> {
    app.work(move |catalogue| {
        Ok(Json(catalogue.explore(&Search { facet_size: TERMS_OF_A_LEVEL, ..address.search(catalogue)? })?))
    })
    .await
}

/// A name or a subject: its variants, how many works are by and about it, and the headings around it.
#[utoipa::path(get, path = "/api/heading", params(("text" = String, Query)),
    responses((status = 200, body = HeadingEntry), (status = 404, body = Failure)))]
pub(super) async fn heading(State(app): State<App>, address: Address) -> Result<Json<HeadingEntry>, Failure> {
    app.work(move |catalogue| {
        catalogue.heading_entry(address.text("text"))?.map(Json).ok_or_else(|| Failure::not_found("heading"))
    })
    .await
}
