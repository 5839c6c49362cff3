//! Staff search, suggestions, global change and the report of work.

use axum::Json;
use axum::extract::Path;
use carrel_record::edit::from_text;
use carrel_services::cataloguing::global_change::{GlobalChange, Report};
use carrel_services::cataloguing::search::Results;
use carrel_services::cataloguing::suggestions::{self, Suggestions};
use carrel_services::cataloguing::work_done::{self, Month};
use carrel_services::holdings::listed::{self, ItemValues};
use serde::Deserialize;
use utoipa::ToSchema;

use super::records::Changed;
use super::{Answer, Body};
use crate::Failure;
use crate::staff::global_change::{MOST_EXAMINED, SAMPLES};
use crate::staff::{Visit, id_in};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Described {
    /// The record, as `.mrk`.
    text: String,
}

/// The search box, over all three files and hidden records too.
#[utoipa::path(get, path = "/api/staff/search",
    params(("q" = String, Query), ("in" = Option<String>, Query), ("offset" = Option<usize>, Query), ("limit" = Option<usize>, Query)),
    responses((status = 200, body = Results), (status = "4XX", body = Failure)))]
pub(super) async fn search(visit: Visit) -> Answer<Results> {
    visit
        .answer(|catalogue, Visit { address, .. }, _| {
            crate::staff::search::results(catalogue, address, address.number("limit")?.unwrap_or(10))
        })
        .await
}

/// Subjects and class numbers for a description, from the library's most similar records.
#[utoipa::path(post, path = "/api/staff/suggest-subjects", request_body = Described,
    responses((status = 200, body = Suggestions), (status = "4XX", body = Failure)))]
pub(super) async fn suggest(visit: Visit, body: Body<Described>) -> Answer<Suggestions> {
    let record = from_text(&body?.text).map_err(|faults| Failure::bad_request(faults.join("; ")))?;
    visit.answer(move |catalogue, _, _| Ok(suggestions::for_record(catalogue, &record, None)?)).await
}

/// What a global change would do to the first 20,000 records. Nothing is changed.
#[utoipa::path(post, path = "/api/staff/change/preview", request_body = GlobalChange,
    responses((status = 200, body = Report), (status = "4XX", body = Failure)))]
pub(super) async fn preview_change(visit: Visit, body: Body<GlobalChange>) -> Answer<Report> {
    let Json(change) = body?;
    visit.answer(move |catalogue, _, _| Ok(change.preview(catalogue, MOST_EXAMINED, SAMPLES)?)).await
}

/// Makes a global change, as one load.
#[utoipa::path(post, path = "/api/staff/change", request_body = GlobalChange,
    responses((status = 200, body = Report), (status = "4XX", body = Failure)))]
pub(super) async fn apply_change(visit: Visit, body: Body<GlobalChange>) -> Answer<Report> {
    let (Json(change), stamp) = (body?, visit.stamp());
    visit.app.work_aside(move |catalogue| Ok(Json(change.apply(catalogue, &stamp, &|_, _| ())?))).await
}

/// Gives the title's item with this barcode new values, whether staff entered it or the record has it in a field.
#[utoipa::path(put, path = "/api/staff/records/{id}/items", params(("id" = u64, Path), ("barcode" = String, Query)), request_body = ItemValues,
    responses((status = 200, body = Changed), (status = "4XX", body = Failure)))]
pub(super) async fn change_item(
    visit: Visit,
    Path(id): Path<String>,
    body: Body<ItemValues>,
) -> Answer<Changed> {
    let Json(values) = body?;
    visit
        .answer(move |catalogue, visit, stamp| {
            let (id, key) = (id_in(&id)?, carrel_record::items::barcode_key(visit.address.text("barcode")));
            Ok(Changed {
                id: Some(id),
                change_set: Some(listed::put(catalogue, id, &key, Some(&values), stamp)?.change_set),
            })
        })
        .await
}

/// Work done, by month and operator.
#[utoipa::path(get, path = "/api/staff/work", params(("year" = Option<u16>, Query)),
    responses((status = 200, body = Vec<Month>), (status = "4XX", body = Failure)))]
pub(super) async fn work(visit: Visit) -> Answer<Vec<Month>> {
    visit
        .answer(|catalogue, visit, _| {
            Ok(work_done::report(catalogue.store(), visit.address.number("year")?)?)
        })
        .await
}
