use axum::Json;
use axum::extract::{Path, State};
use carrel_query::{FacetPage, FacetWindow};

use crate::Failure;
use crate::address::{Address, facet_list};
use crate::state::App;

const DEFAULT_LIMIT: usize = 50;
const MAX_LIMIT: usize = 1_000;

/// Any part of one facet of a result. It takes the parameters of `/api/search` too, but for its own values of `or`.
#[utoipa::path(get, path = "/api/facets/{name}",
    params(
        ("name" = String, Path, description = "As `/api/search` gives it"),
        ("q" = Option<String>, Query),
        ("among" = Option<String>, Query, description = "Only values with words that start with these"),
        ("order" = Option<String>, Query, description = "`alphabetical`; without it, the commonest come first"),
        ("limit" = Option<usize>, Query, description = "1,000 at most, and 50 without it"),
        ("offset" = Option<usize>, Query),
    ),
    responses((status = 200, body = FacetPage), (status = "4XX", body = Failure)))]
pub(super) async fn values(
    State(app): State<App>,
    Path(name): Path<String>,
    address: Address,
) -> Result<Json<FacetPage>, Failure> {
    let (list, limit) =
        (facet_list(app.profile(), &name)?, address.number("limit")?.unwrap_or(DEFAULT_LIMIT));
    if limit > MAX_LIMIT {
        return Err(Failure::bad_request("\"limit\" may be 1,000 at most"));
    }
    app.work(move |catalogue| {
        let window = FacetWindow {
            among: address.text("among"),
            is_alphabetical: address.text("order") == "alphabetical",
            offset: address.number("offset")?.unwrap_or(0),
            limit,
        };
        Ok(Json(catalogue.facet_page(address.search(catalogue)?, list, &window)?))
    })
    .await
}
