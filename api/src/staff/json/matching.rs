use axum::Json;
use axum::body::Bytes;
use carrel_query::Hit;
use carrel_services::cataloguing::{self, Entered};
use carrel_services::matching::{self, Duplicate, Matches};
use carrel_services::remote::Targets;
use carrel_store::RecordFile;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Answer, Body};
use crate::Failure;
use crate::address::check_depth;
use crate::staff::{Visit, file_in};

const MOST_RECORDS: usize = 1_000;

#[derive(Serialize, ToSchema)]
pub(super) struct StaffHits {
    total: usize,
    hits: Vec<Hit>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Matched {
    control_number: Option<String>,
    #[serde(flatten)]
    matches: Matches,
    /// About the other libraries that were asked.
    notes: Vec<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Taking {
    /// The id of a record of `copy`.
    copy: u64,
    /// `catalog`, which it is without this, or `in-process`.
    #[serde(default)]
    into: String,
    /// The id of the library's record to overlay, instead of adding one.
    over: Option<u64>,
    /// Adds it even if the library has this edition.
    #[serde(default)]
    force: bool,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Taken {
    #[serde(flatten)]
    entered: Entered,
    /// Why the overlaid record seems to have been of another book. Undoing `load` brings it back.
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Merging {
    keep: u64,
    drop: u64,
    /// Merges them even if they seem to be different books.
    #[serde(default)]
    force: bool,
}

/// As `/api/find`, in all three files.
#[utoipa::path(get, path = "/api/staff/find", params(("q" = String, Query), ("in" = Option<String>, Query), ("limit" = Option<usize>, Query)),
    responses((status = 200, body = StaffHits), (status = "4XX", body = Failure)))]
pub(super) async fn find(visit: Visit) -> Answer<StaffHits> {
    visit
        .answer(|catalogue, Visit { address, .. }, _| {
            let (request, limit) = (address.text("q"), address.number("limit")?.unwrap_or(10));
            check_depth(0, limit)?;
            let file = address.all("in").last().map(|name| file_in(name, RecordFile::Copy)).transpose()?;
            let found = catalogue
                .parse(request)
                .map_err(Into::into)
                .and_then(|query| catalogue.find(&query, file, limit));
            let found = found.map_err(|error| Failure::in_line(error, request))?;
            Ok(StaffHits { total: found.total, hits: catalogue.hits_with_items(&found.ids)? })
        })
        .await
}

/// Candidates for each record of the body, which is a file of up to 1,000 in any format that can be loaded.
#[utoipa::path(post, path = "/api/staff/match", params(("in" = Option<String>, Query, description = "Where to look; `copy` without it")),
    request_body(content = String, content_type = "application/octet-stream"), responses((status = 200, body = Vec<Matched>), (status = "4XX", body = Failure)))]
pub(super) async fn candidates(visit: Visit, body: Bytes) -> Answer<Vec<Matched>> {
    let (file, stamp) = (file_in(visit.address.text("in"), RecordFile::Copy)?, visit.stamp());
    let matched = visit.app.work_aside(move |catalogue| {
        let records = crate::staff::files::titles_in(&body[..], MOST_RECORDS)
            .map_err(|cause| Failure::bad_request(format!("the body {cause}")))?;
        let mut targets = Targets::new(catalogue, stamp);
        let matched = |record: carrel_record::Record| {
            Ok(Matched {
                control_number: record.control_number().map(Into::into),
                matches: targets.matches(&record, file)?,
                notes: targets.new_messages(),
            })
        };
        records.into_iter().map(matched).collect()
    });
    matched.await.map(Json)
}

/// Likely duplicates. For a large catalogue use the command or the page, which have no time limit.
#[utoipa::path(get, path = "/api/staff/duplicates", params(("in" = Option<String>, Query)), responses((status = 200, body = Vec<Duplicate>), (status = "4XX", body = Failure)))]
pub(super) async fn duplicates(visit: Visit) -> Answer<Vec<Duplicate>> {
    visit
        .answer(|catalogue, visit, _| {
            Ok(matching::duplicates(
                catalogue.store(),
                file_in(visit.address.text("in"), RecordFile::Catalog)?,
                &|_| (),
            )?)
        })
        .await
}

/// Takes copy into the library's files.
#[utoipa::path(post, path = "/api/staff/take", request_body = Taking, responses((status = 200, body = Taken), (status = "4XX", body = Failure)))]
pub(super) async fn take(visit: Visit, body: Body<Taking>) -> Answer<Taken> {
    let Json(Taking { copy, into, over, force }) = body?;
    visit
        .answer(move |catalogue, _, stamp| {
            let warning = over
                .map(|target| cataloguing::overlay_warning(catalogue.store(), copy, target))
                .transpose()?;
            let entered = match over {
                Some(target) => cataloguing::overlay(catalogue.store(), copy, target, stamp)?,
                None => {
                    cataloguing::take(catalogue, copy, file_in(&into, RecordFile::Catalog)?, force, stamp)?
                }
            };
            Ok(Taken { entered, warning: warning.flatten() })
        })
        .await
}

/// Makes one record of two, with the items of both.
#[utoipa::path(post, path = "/api/staff/merge", request_body = Merging, responses((status = 200, body = Entered), (status = "4XX", body = Failure)))]
pub(super) async fn merge(visit: Visit, body: Body<Merging>) -> Answer<Entered> {
    let Json(Merging { keep, drop, force }) = body?;
    visit
        .answer(move |catalogue, _, stamp| {
            Ok(cataloguing::merge(catalogue.store(), keep, drop, force, stamp)?)
        })
        .await
}
