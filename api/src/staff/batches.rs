//! A batch: its rows, and the queue of those that need a look.

use askama::Template;
use axum::extract::Path;
use axum::response::Response;
use carrel_query::Hit;
use carrel_record::bibliographic::description;
use carrel_services::cataloguing::batches::{Batch, Row, State};
use carrel_services::matching;
use carrel_store::RecordFile;

use super::comparison::Comparison;
use super::jobs::Jobs;
use super::{Frame, Visit, go_to, id_in, text};
use crate::address::Form;
use crate::components::Button;
use crate::pages::html;

const ROWS_ON_A_PAGE: usize = 200;
const CANDIDATES_SHOWN: usize = 4;

#[derive(Template)]
#[template(path = "staff/batch.html")]
struct BatchPage {
    frame: Frame,
    batch: Batch,
    /// Each with the copy that it would get, or the record that it has.
    rows: Vec<(Row, Option<Hit>)>,
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "staff/review.html")]
struct ReviewPage {
    frame: Frame,
    batch: Batch,
    place: u64,
    comparison: Comparison,
}

fn label_of(state: &State) -> &'static str {
    ["Match", "To review", "No copy", "Taken", "Held already", "Waiting for copy"][*state as usize]
}

pub(super) async fn page(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .page(move |catalogue, frame, address| {
            let batch = Batch::numbered(catalogue.store(), id_in(&id)?)?;
            let mut rows = batch.rows(
                catalogue.store(),
                State::named(address.text("state")),
                address.number("row")?.unwrap_or(1),
                ROWS_ON_A_PAGE + 1,
            )?;
            let next = rows
                .drain(ROWS_ON_A_PAGE.min(rows.len())..)
                .next()
                .map(|row| address.without(&["row", "done"]).with("row", row.place).link(""));
            let with_hit = |row: Row| {
                let id = match row.state {
                    State::Match | State::Review => row.copy,
                    State::Taken | State::Held => row.target,
                    _ => None,
                };
                Ok((row, catalogue.hits(id.as_slice())?.pop()))
            };
            let rows = rows.into_iter().map(with_hit).collect::<Result<_, crate::Failure>>()?;
            Ok(BatchPage { frame, batch, rows, next })
        })
        .await
}

pub(super) async fn perform(visit: Visit, Path(id): Path<String>, Form(input): Form) -> Response {
    visit
        .clone()
        .respond(move |catalogue, frame, _| {
            let batch = Batch::numbered(catalogue.store(), id_in(&id)?)?;
            match input.text("action").parse() {
                Ok(Button::Discard) => {
                    Ok(batch.discard(catalogue.store()).map(|()| go_to("/staff/files"))?)
                }
                Ok(Button::Accept) => Jobs::start(
                    &visit,
                    format!("Taking the matches of {}", batch.name),
                    move |catalogue, job| {
                        let report = |done: usize| {
                            job.report(
                                done as u64,
                                Some(batch.count(State::Match)),
                                format!("{} checked once more.", text::counted(done, "title")),
                            )
                        };
                        Ok(format!(
                            "/staff/batches/{}?done={}",
                            batch.id,
                            batch.accept_matches(catalogue, &frame.stamp, &report)?.change_set
                        ))
                    },
                ),
                _ => {
                    let place = id_in(input.text("wait"))?;
                    batch.wait(catalogue, place, visit.app.clock)?;
                    Ok(go_to(&format!(
                        "/staff/batches/{}?row={}#row-{place}",
                        batch.id,
                        input.number("row")?.unwrap_or(1_u64)
                    )))
                }
            }
        })
        .await
}

/// The row that is named, or else the first to review from a place on.
pub(super) async fn review(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .respond(move |catalogue, frame, address| {
            let (store, batch) = (catalogue.store(), Batch::numbered(catalogue.store(), id_in(&id)?)?);
            let row = match address.number("row")? {
                Some(place) => Some(batch.open_row(store, place)?),
                None => {
                    batch.rows(store, Some(State::Review), address.number("from")?.unwrap_or(1), 1)?.pop()
                }
            };
            let Some(row) = row else {
                return Ok(go_to(&address.without(&["from"]).link(&format!("/staff/batches/{}", batch.id))));
            };
            let matching::Matches { candidates, related } =
                matching::find(catalogue, &row.record, RecordFile::Copy)?;
            let mut comparison = Comparison::of_sought(catalogue, &row.record);
            comparison.add_all(catalogue, candidates.into_iter().chain(related).take(CANDIDATES_SHOWN))?;
            html(&ReviewPage { frame, batch, place: row.place, comparison })
        })
        .await
}

pub(super) async fn settle(visit: Visit, Path(id): Path<String>, Form(input): Form) -> Response {
    let clock = visit.app.clock;
    visit
        .respond(move |catalogue, frame, _| {
            let (batch, place) =
                (Batch::numbered(catalogue.store(), id_in(&id)?)?, id_in(input.text("row"))?);
            let done = match input.text("choice") {
                "none" => batch.reject(catalogue.store(), place).map(|()| String::new())?,
                "wait" => batch.wait(catalogue, place, clock).map(|()| String::new())?,
                copy => format!(
                    "&done={}",
                    batch.accept(catalogue, place, id_in(copy)?, &frame.stamp)?.change_set
                ),
            };
            Ok(go_to(&format!("/staff/batches/{}/review?from={place}{done}", batch.id)))
        })
        .await
}
