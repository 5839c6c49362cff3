//! The logo, covers, and the report of searches.

use axum::body::Bytes;
use axum::extract::Path;
use carrel_services::images::{self, Subject};
use carrel_services::search_report::{self, Report};
use serde::Serialize;
use utoipa::ToSchema;

use super::super::patrons_pages::SEARCHES_IN_REPORT;
use super::super::{Visit, id_in};
use super::Answer;
use crate::Failure;

#[derive(Serialize, ToSchema)]
pub(super) struct ImageState {
    /// Whether there is an uploaded image now.
    stored: bool,
}

/// What patrons search for most, and in vain.
#[utoipa::path(get, path = "/api/staff/searches", params(("limit" = Option<u32>, Query)), responses((status = 200, body = Report), (status = "4XX", body = Failure)))]
pub(super) async fn searches(visit: Visit) -> Answer<Report> {
    let limit = visit.address.number("limit")?.unwrap_or(SEARCHES_IN_REPORT);
    visit.answer(move |catalogue, _, _| Ok(search_report::report(catalogue.store(), limit)?)).await
}

/// Starts the counts of searches again.
#[utoipa::path(delete, path = "/api/staff/searches", responses((status = 200, body = Report), (status = "4XX", body = Failure)))]
pub(super) async fn clear_searches(visit: Visit) -> Answer<Report> {
    visit
        .answer(|catalogue, _, _| {
            search_report::clear(catalogue.store())?;
            Ok(search_report::report(catalogue.store(), 0)?)
        })
        .await
}

/// The body is a PNG, JPEG, GIF or WebP image of up to 1 MB.
#[utoipa::path(put, path = "/api/staff/logo", request_body(content_type = "image/*"), responses((status = 200, body = ImageState), (status = "4XX", body = Failure)))]
pub(super) async fn put_logo(visit: Visit, file: Bytes) -> Answer<ImageState> {
    set(visit, Subject::Logo, Some(file)).await
}

/// Removes the logo.
#[utoipa::path(delete, path = "/api/staff/logo", responses((status = 200, body = ImageState), (status = "4XX", body = Failure)))]
pub(super) async fn remove_logo(visit: Visit) -> Answer<ImageState> {
    set(visit, Subject::Logo, None).await
}

/// The body is an image, as for the logo.
#[utoipa::path(put, path = "/api/staff/records/{id}/cover", params(("id" = u64, Path)), request_body(content_type = "image/*"),
    responses((status = 200, body = ImageState), (status = "4XX", body = Failure)))]
pub(super) async fn put_cover(visit: Visit, Path(id): Path<String>, file: Bytes) -> Answer<ImageState> {
    set(visit, Subject::Cover(id_in(&id)?), Some(file)).await
}

/// Removes an uploaded cover.
#[utoipa::path(delete, path = "/api/staff/records/{id}/cover", params(("id" = u64, Path)),
    responses((status = 200, body = ImageState), (status = "4XX", body = Failure)))]
pub(super) async fn remove_cover(visit: Visit, Path(id): Path<String>) -> Answer<ImageState> {
    set(visit, Subject::Cover(id_in(&id)?), None).await
}

async fn set(visit: Visit, subject: Subject, file: Option<Bytes>) -> Answer<ImageState> {
    visit
        .answer(move |catalogue, _, _| {
            match &file {
                Some(file) => images::put(catalogue, subject, &file[..])?,
                None => images::remove(catalogue, subject)?,
            }
            Ok(ImageState { stored: file.is_some() })
        })
        .await
}
