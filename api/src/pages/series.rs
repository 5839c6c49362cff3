//! The titles of a series, in its own order.

use std::collections::HashMap;

use askama::Template;
use axum::extract::State;
use axum::response::{IntoResponse, Redirect, Response};

use super::summary::Summary;
use super::{Frame, LONGEST_LIST, html, respond_with};
use crate::Failure;
use crate::address::Address;
use crate::state::App;

#[derive(Template)]
#[template(path = "series.html")]
struct SeriesPage {
    frame: Frame,
    label: String,
    address: Address,
    /// Each with its numbering.
    members: Vec<(String, Summary)>,
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    respond_with(app, "", move |catalogue, frame| {
        let series = address.series().ok_or_else(|| Failure::not_found("series"))?;
        let address = Address::of_series(&series);
        let Some(members) = catalogue.series_in_order(&series, LONGEST_LIST)? else {
            return Ok(Redirect::to(&address.with("sort", "oldest").link("/search")).into_response());
        };
        if members.is_empty() {
            return Err(Failure::not_found("series"));
        }
        let summaries = Summary::all(catalogue, members.iter().map(|&(id, _)| id))?;
        let mut numberings: HashMap<u64, String> = members.into_iter().collect();
        let members =
            summaries.into_iter().map(|book| (numberings.remove(&book.id).unwrap_or_default(), book));
        html(&SeriesPage { frame, label: series.label(), address, members: members.collect() })
    })
    .await
}
