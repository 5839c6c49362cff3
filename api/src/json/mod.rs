//! The JSON API.

mod account;
mod facets;
mod highlights;
mod library;
mod lists;
mod openapi;
mod records;
mod related;
mod searches;
mod sessions;
mod standing;
mod subjects;
mod suggestions;

use axum::Json;
use axum::routing::{delete, get, post};
use utoipa::OpenApi;

use crate::routes::Routes;
pub(crate) use sessions::Sessions;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Carrel",
        description = "The public catalogue, which is the `catalog` and `in-process` files, and under `/api/staff` the library's own work.",
        license(name = "MIT OR Apache-2.0")
    ),
    paths(
        searches::find,
        searches::search,
        searches::suggest,
        searches::browse,
        facets::values,
        records::record,
        related::similar,
        related::series,
        records::export_record,
        records::export_result,
        records::cite,
        subjects::explore,
        subjects::heading,
        library::describe,
        lists::all,
        lists::create,
        lists::show,
        lists::change,
        lists::delete,
        lists::export,
        lists::mail,
        lists::shared,
        standing::preview,
        standing::set_daily,
        sessions::start,
        sessions::show,
        sessions::run,
        sessions::end,
        standing::add,
        standing::list,
        standing::remove,
        standing::notices,
        suggestions::suggest_book,
        suggestions::progress,
        account::sign_in,
        account::own_account,
        account::wish,
        account::courses,
    ),
    components(schemas(carrel_query::Sort))
)]
struct Description;

pub(crate) fn routes() -> Routes {
    Routes::default()
        .route(
            "/api/openapi.json",
            get(|| async {
                Json(openapi::with_described_responses(
                    Description::openapi().merge_from(crate::staff::Description::secured()),
                ))
            }),
        )
        .route("/api/find", get(searches::find))
        .route("/api/search", get(searches::search))
        .route("/api/suggest", get(searches::suggest))
        .route("/api/browse/{list}", get(searches::browse))
        .route("/api/records/{id}", get(records::record))
        .route("/api/records/{id}/similar", get(related::similar))
        .route("/api/series", get(related::series))
        .route("/api/facets/{name}", get(facets::values))
        .route("/api/records/{id}/export", get(records::export_record))
        .route("/api/export", get(records::export_result))
        .route("/api/citations", get(records::cite))
        .route("/api/subjects", get(subjects::explore))
        .route("/api/heading", get(subjects::heading))
        .route("/api/library", get(library::describe))
        .route("/api/lists", get(lists::all).post(lists::create))
        .route("/api/lists/{id}", get(lists::show).post(lists::change).delete(lists::delete))
        .route("/api/lists/{id}/export", get(lists::export))
        .route("/api/lists/{id}/mail", post(lists::mail))
        .route("/api/lists/shared/{key}", get(lists::shared))
        .route("/api/standing/preview", get(standing::preview))
        .route("/api/standing", post(standing::add))
        .route("/api/standing/{key}", get(standing::list))
        .route("/api/standing/{key}/notices", get(standing::notices))
        .route("/api/standing/{key}/{id}", delete(standing::remove).put(standing::set_daily))
        .route("/api/requests", post(suggestions::suggest_book))
        .route("/api/requests/{key}", get(suggestions::progress))
        .route("/api/account/sign-in", post(account::sign_in))
        .route("/api/account", get(account::own_account).post(account::wish))
        .route("/api/reserves", get(account::courses))
        .route("/api/sessions", post(sessions::start))
        .route("/api/sessions/{id}", get(sessions::show).post(sessions::run).delete(sessions::end))
}
