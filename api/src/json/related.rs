use std::collections::HashMap;

use axum::Json;
use axum::extract::{Path, State};
use carrel_query::Hit;
use serde::Serialize;
use utoipa::ToSchema;

use crate::Failure;
use crate::address::{Address, title_at};
use crate::pages::{LONGEST_LIST, MOST_SIMILAR};
use crate::state::App;

#[derive(Serialize, ToSchema)]
pub(super) struct SimilarAnswer {
    hits: Vec<Hit>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct SeriesAnswer {
    hits: Vec<NumberedHit>,
}

#[derive(Serialize, ToSchema)]
struct NumberedHit {
    #[serde(flatten)]
    hit: Hit,
    /// In the series. It may be empty.
    numbering: String,
}

/// Up to five other works like this one, the likest first.
#[utoipa::path(get, path = "/api/records/{id}/similar", params(("id" = u64, Path)),
    responses((status = 200, body = SimilarAnswer), (status = 404, body = Failure)))]
pub(super) async fn similar(
    State(app): State<App>,
    Path(id): Path<String>,
) -> Result<Json<SimilarAnswer>, Failure> {
    app.work(move |catalogue| {
        let ids = catalogue.more_like(&title_at(catalogue, &id)?.stored, MOST_SIMILAR)?;
        Ok(Json(SimilarAnswer { hits: catalogue.hits_with_items(&ids)? }))
    })
    .await
}

/// A series of up to 1,000 titles, by their numbering and then by date.
#[utoipa::path(get, path = "/api/series",
    params(
        ("series" = String, Query, description = "Its whole title"),
        ("series_by" = Option<String>, Query, description = "The name under which it is entered"),
    ),
    responses((status = 200, body = SeriesAnswer), (status = "4XX", body = Failure)))]
pub(super) async fn series(State(app): State<App>, address: Address) -> Result<Json<SeriesAnswer>, Failure> {
    let series =
        address.series().ok_or_else(|| Failure::bad_request("\"series\" must give the title of a series"))?;
    app.work(move |catalogue| {
        let too_long = || {
            Failure::bad_request("this series has over 1,000 titles; /api/search takes the same parameters")
        };
        let members = catalogue.series_in_order(&series, LONGEST_LIST)?.ok_or_else(too_long)?;
        let hits = catalogue.hits_with_items(&members.iter().map(|&(id, _)| id).collect::<Vec<_>>())?;
        let mut numberings: HashMap<u64, String> = members.into_iter().collect();
        let numbered =
            |hit: Hit| NumberedHit { numbering: numberings.remove(&hit.id).unwrap_or_default(), hit };
        Ok(Json(SeriesAnswer { hits: hits.into_iter().map(numbered).collect() }))
    })
    .await
}
