use axum::Json;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use carrel_query::{Catalogue, Hit};
use carrel_services::cataloguing::editor::{self, Conflict, Edit, Entry, Review};
use carrel_services::cataloguing::headings::{self, Heading};
use carrel_services::cataloguing::history::{self, Revision};
use carrel_services::cataloguing::{self, Entered};
use carrel_services::holdings::{self, Added, NewItems, Offer};
use carrel_services::sources::{self, Side};
use carrel_store::{EnteredItem, RecordFile, Stamp};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Answer, Body};
use crate::Failure;
use crate::address::title_at;
use crate::staff::{Visit, file_in, id_in};

#[derive(Serialize, ToSchema)]
pub(super) struct WholeRecord {
    #[serde(flatten)]
    hit: Hit,
    /// Every field, as `.mrk`.
    text: String,
    /// To send back with a change.
    version: String,
    /// From patrons.
    hidden: bool,
    items: Vec<EnteredItem>,
    call_numbers: Vec<Offer>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Typed)]
pub(super) struct EditedText {
    /// As `.mrk`.
    text: String,
    /// Of the record that is replaced.
    #[serde(default)]
    version: String,
    /// `catalog` or `in-process`. Without it, where the record is, or `catalog`.
    #[serde(default)]
    file: String,
    /// Stores it in spite of findings.
    #[serde(default)]
    anyway: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Hiding {
    hidden: bool,
}

#[derive(Serialize, ToSchema)]
pub(super) struct NotEntered {
    error: &'static str,
    review: Option<Review>,
    conflict: Option<Conflict>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Changed {
    /// What `undo` takes; `null` if nothing changed.
    #[serde(rename = "load")]
    pub change_set: Option<u64>,
    /// Of the record, where one was entered.
    pub id: Option<u64>,
}

/// A record of any of the three files, whole.
#[utoipa::path(get, path = "/api/staff/records/{id}", params(("id" = u64, Path)), responses((status = 200, body = WholeRecord), (status = "4XX", body = Failure)))]
pub(super) async fn show(visit: Visit, Path(id): Path<String>) -> Answer<WholeRecord> {
    visit
        .answer(move |catalogue, _, _| {
            let carrel_query::Title { stored, items: listed, .. } = title_at(catalogue, &id)?;
            Ok(WholeRecord {
                hit: Hit { items: Some(listed), ..Hit::of(&stored) },
                text: editor::text_of(&stored.record)?,
                version: editor::version_of(&stored),
                hidden: catalogue.store().layout_of(stored.id)?.hides(&stored.record),
                items: catalogue.store().owned_items_of(stored.id)?,
                call_numbers: holdings::offers(catalogue, stored.id)?,
            })
        })
        .await
}

/// Enters a new record.
#[utoipa::path(post, path = "/api/staff/records", request_body = EditedText, responses((status = 200, body = Changed), (status = 422, body = NotEntered)))]
pub(super) async fn create(visit: Visit, body: Body<EditedText>) -> Result<Response, Failure> {
    let Json(input) = body?;
    Ok(visit.answer(move |catalogue, _, stamp| enter(catalogue, None, input, stamp)).await?.0)
}

/// Replaces a record, unless somebody else has changed it since `version`.
#[utoipa::path(put, path = "/api/staff/records/{id}", params(("id" = u64, Path)), request_body = EditedText,
    responses((status = 200, body = Changed), (status = 409, body = NotEntered), (status = 422, body = NotEntered)))]
pub(super) async fn replace(
    visit: Visit,
    Path(id): Path<String>,
    body: Body<EditedText>,
) -> Result<Response, Failure> {
    let Json(input) = body?;
    Ok(visit.answer(move |catalogue, _, stamp| enter(catalogue, Some(id_in(&id)?), input, stamp)).await?.0)
}

fn enter(
    catalogue: &Catalogue,
    id: Option<u64>,
    EditedText { text, version, file, anyway }: EditedText,
    stamp: &Stamp,
) -> Result<Response, Failure> {
    let present = id.map(|id| cataloguing::own_record(catalogue.store(), id)).transpose()?;
    let file = file_in(&file, present.map_or(RecordFile::Catalog, |stored| stored.file))?;
    let refusal = |status: StatusCode, error, review, conflict| {
        (status, Json(NotEntered { error, review, conflict })).into_response()
    };
    Ok(match (Edit { id, version, file, text, copy: None }).enter(catalogue, anyway, stamp)? {
        Entry::Entered(Entered { id, change_set }) => {
            Json(Changed { id: Some(id), change_set: Some(change_set) }).into_response()
        }
        Entry::Unchanged(id) => Json(Changed { id: Some(id), change_set: None }).into_response(),
        Entry::Faulty(review) => {
            refusal(StatusCode::UNPROCESSABLE_ENTITY, "the record has faults", Some(review), None)
        }
        Entry::Conflict(conflict) => {
            refusal(StatusCode::CONFLICT, "somebody else has changed the record", None, Some(conflict))
        }
    })
}

/// Hides a record from patrons, or shows it again.
#[utoipa::path(put, path = "/api/staff/records/{id}/hidden", params(("id" = u64, Path)), request_body = Hiding,
    responses((status = 200, body = Entered), (status = "4XX", body = Failure)))]
pub(super) async fn set_hidden(visit: Visit, Path(id): Path<String>, body: Body<Hiding>) -> Answer<Entered> {
    let Json(Hiding { hidden }) = body?;
    visit
        .answer(move |catalogue, _, stamp| {
            Ok(cataloguing::set_hidden(catalogue.store(), id_in(&id)?, hidden, stamp)?)
        })
        .await
}

/// Every version, the latest first.
#[utoipa::path(get, path = "/api/staff/records/{id}/history", params(("id" = u64, Path)), responses((status = 200, body = Vec<Revision>), (status = "4XX", body = Failure)))]
pub(super) async fn history(visit: Visit, Path(id): Path<String>) -> Answer<Vec<Revision>> {
    visit.answer(move |catalogue, _, _| Ok(history::of(catalogue.store(), id_in(&id)?)?)).await
}

/// Makes an earlier version the present one.
#[utoipa::path(post, path = "/api/staff/records/{id}/restore/{sequence}", params(("id" = u64, Path), ("sequence" = u64, Path)),
    responses((status = 200, body = Entered), (status = "4XX", body = Failure)))]
pub(super) async fn restore(visit: Visit, Path((id, sequence)): Path<(String, String)>) -> Answer<Entered> {
    visit
        .answer(move |catalogue, _, stamp| {
            Ok(history::restore(catalogue.store(), id_in(&id)?, id_in(&sequence)?, stamp)?)
        })
        .await
}

/// Adds items.
#[utoipa::path(post, path = "/api/staff/records/{id}/items", params(("id" = u64, Path)), request_body = NewItems,
    responses((status = 200, body = Added), (status = "4XX", body = Failure)))]
pub(super) async fn add_items(visit: Visit, Path(id): Path<String>, body: Body<NewItems>) -> Answer<Added> {
    let Json(new) = body?;
    visit.answer(move |catalogue, _, stamp| Ok(holdings::add(catalogue, id_in(&id)?, &new, stamp)?)).await
}

/// Removes the item with this accession number.
#[utoipa::path(delete, path = "/api/staff/items/{id}", params(("id" = u64, Path)), responses((status = 200, body = Changed), (status = "4XX", body = Failure)))]
pub(super) async fn remove_item(visit: Visit, Path(id): Path<String>) -> Answer<Changed> {
    visit
        .answer(move |catalogue, _, stamp| {
            Ok(Changed {
                id: None,
                change_set: Some(holdings::remove(catalogue.store(), id_in(&id)?, stamp)?.1.change_set),
            })
        })
        .await
}

/// Established headings that start so, or that a variant leads to.
#[utoipa::path(get, path = "/api/staff/headings", params(("q" = String, Query)), responses((status = 200, body = Vec<Heading>), (status = "4XX", body = Failure)))]
pub(super) async fn headings(visit: Visit) -> Answer<Vec<Heading>> {
    visit
        .answer(|catalogue, visit, _| Ok(headings::look_up(catalogue.store(), visit.address.text("q"))?))
        .await
}

/// Undoes the load with this number.
#[utoipa::path(post, path = "/api/staff/undo/{id}", params(("id" = u64, Path)), responses((status = 200, body = Changed), (status = "4XX", body = Failure)))]
pub(super) async fn undo(visit: Visit, Path(id): Path<String>) -> Answer<Changed> {
    visit
        .answer(move |catalogue, _, stamp| {
            Ok(Changed {
                id: None,
                change_set: Some(
                    carrel_services::undo::undo(catalogue.store(), id_in(&id)?, stamp)?.change_set,
                ),
            })
        })
        .await
}

/// Up to 200 fields that both a load and staff have changed, the oldest first.
#[utoipa::path(get, path = "/api/staff/conflicts", params(("from" = Option<u64>, Query, description = "The first id")),
    responses((status = 200, body = Vec<sources::Conflict>), (status = "4XX", body = Failure)))]
pub(super) async fn conflicts(visit: Visit) -> Answer<Vec<sources::Conflict>> {
    visit
        .answer(|catalogue, visit, _| {
            Ok(sources::conflicts(
                catalogue.store(),
                visit.address.number("from")?.unwrap_or(0),
                sources::PAGE,
            )?)
        })
        .await
}

/// Settles a conflict.
#[utoipa::path(post, path = "/api/staff/conflicts/{id}", params(("id" = u64, Path), ("keep" = String, Query, description = "`staff` or `source`")),
    responses((status = 200, body = Changed), (status = "4XX", body = Failure)))]
pub(super) async fn resolve(visit: Visit, Path(id): Path<String>) -> Answer<Changed> {
    visit
        .answer(move |catalogue, visit, stamp| {
            let side = match visit.address.text("keep") {
                "staff" => Side::Staff,
                "source" => Side::Source,
                _ => return Err(Failure::bad_request("\"keep\" must be staff or source")),
            };
            Ok(Changed {
                id: None,
                change_set: Some(sources::resolve(catalogue.store(), id_in(&id)?, side, stamp)?.change_set),
            })
        })
        .await
}
