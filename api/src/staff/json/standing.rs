use axum::Json;
use axum::extract::Path;
use axum::response::{IntoResponse, Response};
use carrel_query::SavedQuery;
use carrel_services::standing::{self, Draft, Kind, Run, Saved, Standing};
use carrel_store::RecordFile;
use serde::Deserialize;
use utoipa::ToSchema;

use super::{Answer, Body};
use crate::Failure;
use crate::staff::{Visit, file_in, id_in};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct StaffSearch {
    /// A FIND query.
    #[serde(rename = "request")]
    query_text: String,
    /// Without it, all three files.
    file: Option<String>,
    #[serde(default)]
    kind: Kind,
    /// It is not asked to confirm.
    email: Option<String>,
}

/// The searches that staff have left, and for an administrator those of patrons too.
#[utoipa::path(get, path = "/api/staff/standing", operation_id = "standing_list", responses((status = 200, body = Vec<Standing>), (status = "4XX", body = Failure)))]
pub(super) async fn list(visit: Visit) -> Answer<Vec<Standing>> {
    visit
        .answer(|catalogue, visit, _| {
            Ok(standing::list(catalogue.store())?
                .into_iter()
                .filter(|search| standing::is_open_to(search, &visit.member.account))
                .collect())
        })
        .await
}

/// Leaves a search standing, which covers `copy` too.
#[utoipa::path(post, path = "/api/staff/standing", operation_id = "standing_add", request_body = StaffSearch, responses((status = 200, body = Saved), (status = "4XX", body = Failure)))]
pub(super) async fn add(visit: Visit, body: Body<StaffSearch>) -> Answer<Saved> {
    let Json(StaffSearch { query_text, file, kind, email }) = body?;
    visit
        .answer(move |catalogue, visit, _| {
            let file = file.map(|name| file_in(&name, RecordFile::Copy)).transpose()?;
            let query = SavedQuery::from_staff_query(catalogue.profile(), &query_text, file)
                .map_err(|mistake| Failure::in_line(mistake.into(), &query_text))?;
            Ok(standing::add(
                catalogue,
                &Draft { query, kind, days: None, is_daily: false },
                email.as_deref(),
                visit.app.clock,
            )?)
        })
        .await
}

/// Deletes a search.
#[utoipa::path(delete, path = "/api/staff/standing/{id}", operation_id = "standing_remove", params(("id" = u64, Path)), responses((status = 200, body = Standing), (status = "4XX", body = Failure)))]
pub(super) async fn remove(visit: Visit, Path(id): Path<String>) -> Answer<Standing> {
    visit
        .answer(move |catalogue, visit, _| {
            Ok(standing::remove_as(catalogue.store(), id_in(&id)?, &visit.member.account)?)
        })
        .await
}

/// Runs every search, and queues the notices.
#[utoipa::path(post, path = "/api/staff/standing/run", operation_id = "standing_run", responses((status = 200, body = Run), (status = "4XX", body = Failure)))]
pub(super) async fn run(visit: Visit) -> Result<Response, Failure> {
    let clock = visit.app.clock;
    let run = visit.app.work_for_staff(move |catalogue| Ok(standing::run(catalogue, clock)?)).await?;
    // Only now, since a run that outlasts the time limit has been shown to nobody.
    let answer = Json(&run).into_response();
    visit
        .answer(move |catalogue, visit, _| {
            Ok(run.acknowledge(catalogue.store()).map(|()| visit.app.mail.fire())?)
        })
        .await
        .map(|_| answer)
}
