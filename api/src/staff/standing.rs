//! The standing searches that staff have left.

use askama::Template;
use axum::extract::Path;
use axum::response::Response;
use carrel_query::Hit;
use carrel_services::standing::{self, Notice, Selection, Standing, State};

use super::{Frame, Visit, go_to, id_in, text};
use crate::address::Form;

const SEARCHES_ON_A_PAGE: usize = 200;
const FINDS_SHOWN: usize = 3;
const NOTICES_ON_A_PAGE: u32 = 5;
const RECORDS_OF_A_NOTICE: usize = 2_000;

#[derive(Template)]
#[template(path = "staff/matches.html")]
struct MatchesPage {
    frame: Frame,
    search: Standing,
    notices: Vec<(Vec<Hit>, Notice)>,
}

#[derive(Template)]
#[template(path = "staff/standing.html")]
struct StandingPage {
    frame: Frame,
    kept: Option<u64>,
    /// The latest first, each with the first of what it has found.
    searches: Vec<(Standing, Vec<Hit>)>,
    next: Option<u64>,
}

pub(super) async fn page(visit: Visit) -> Response {
    visit
        .page(|catalogue, frame, address| {
            let (store, from, mut searches) =
                (catalogue.store(), address.number("from")?.unwrap_or(u64::MAX), Vec::new());
            let mut all =
                standing::list(store)?.into_iter().rev().filter(|search| search.staff && search.id <= from);
            for search in all.by_ref().take(SEARCHES_ON_A_PAGE) {
                let latest = standing::notices(
                    store,
                    &Selection { search: Some(search.id), limit: Some(1), ..Selection::default() },
                )?
                .pop();
                let hits = latest
                    .map(|notice| notice.hits(store, &notice.ids[..notice.ids.len().min(FINDS_SHOWN)]))
                    .transpose()?;
                searches.push((search, hits.unwrap_or_default()));
            }
            Ok(StandingPage {
                frame,
                kept: address.number("kept")?,
                searches,
                next: all.next().map(|search| search.id),
            })
        })
        .await
}

/// Not the subscriber's own list, whose key also opens the searches that they left as a patron.
pub(super) async fn matches(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .page(move |catalogue, frame, address| {
            let store = catalogue.store();
            let search = Some(standing::get(store, id_in(&id)?)?)
                .filter(|search| search.staff)
                .ok_or_else(|| crate::Failure::not_found("search of staff"))?;
            let selection = Selection {
                search: Some(search.id),
                before: address.number("before")?,
                limit: Some(NOTICES_ON_A_PAGE),
                ..Selection::default()
            };
            let with_hits = |notice: Notice| {
                Ok((notice.hits(store, &notice.ids[..notice.ids.len().min(RECORDS_OF_A_NOTICE)])?, notice))
            };
            let notices = standing::notices(store, &selection)?
                .into_iter()
                .map(with_hits)
                .collect::<Result<_, crate::Failure>>()?;
            Ok(MatchesPage { frame, search, notices })
        })
        .await
}

pub(super) async fn remove(visit: Visit, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            standing::remove_as(catalogue.store(), id_in(input.text("remove"))?, &frame.member.account)?;
            Ok(go_to("/staff/standing"))
        })
        .await
}
