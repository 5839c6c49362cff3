//! Likely duplicates in the catalogue, and merging two records.

use askama::Template;
use axum::response::Response;
use carrel_query::Hit;
use carrel_services::matching::{self, Duplicate};
use carrel_services::{Clock, cataloguing};
use carrel_store::{RecordFile, RecordId};
use serde::{Deserialize, Serialize};

use super::comparison::Comparison;
use super::jobs::Jobs;
use super::{Frame, Visit, go_to, id_in, text};
use crate::address::Form;

const PAIRS_ON_A_PAGE: usize = 100;
const CACHE_KIND: &str = "latest";
const SECONDS_KEPT: i64 = 30 * 24 * 60 * 60;

#[derive(Serialize, Deserialize)]
struct Pair {
    /// The one to keep comes first.
    ids: [RecordId; 2],
    verdict: String,
    reasons: String,
}

#[derive(Template)]
#[template(path = "staff/duplicates.html")]
struct DuplicatesPage {
    frame: Frame,
    sought_at: Option<String>,
    found: usize,
    /// Those that have not been merged since.
    shown: Vec<(Pair, Vec<Hit>)>,
    next: Option<usize>,
}

#[derive(Template)]
#[template(path = "staff/merge.html")]
struct MergePage {
    frame: Frame,
    ids: [u64; 2],
    are_alike: bool,
    comparison: Comparison,
}

pub(super) async fn page(visit: Visit) -> Response {
    let app = visit.app.clone();
    visit
        .page(move |catalogue, frame, address| {
            let entry = app.jobs.duplicates.get(catalogue.store(), CACHE_KIND, Clock::default().seconds())?;
            let (sought_at, all): (Option<String>, Vec<Pair>) = entry.unwrap_or_default();
            let mut page =
                DuplicatesPage { frame, sought_at, found: all.len(), shown: Vec::new(), next: None };
            for (place, pair) in all.into_iter().enumerate().skip(address.number("offset")?.unwrap_or(0)) {
                let hits = catalogue.hits(&pair.ids)?;
                if hits.len() < 2 {
                    continue;
                }
                if page.shown.len() == PAIRS_ON_A_PAGE {
                    page.next = Some(place);
                    break;
                }
                page.shown.push((pair, hits));
            }
            Ok(page)
        })
        .await
}

pub(super) async fn seek(visit: Visit) -> Response {
    let app = visit.app.clone();
    let started = Jobs::start(&visit, "Looking for duplicates".to_owned(), move |catalogue, job| {
        let report = |read: usize| job.report(0, None, format!("{} read.", text::counted(read, "record")));
        let found = matching::duplicates(catalogue.store(), RecordFile::Catalog, &report)?;
        let pair = |Duplicate { keep, drop, judgement }| Pair {
            ids: [keep.id, drop.id],
            verdict: judgement.verdict.name().to_owned(),
            reasons: judgement.reasons.join("; "),
        };
        let entry = (app.clock.stamp(), found.into_iter().map(pair).collect::<Vec<_>>());
        app.jobs.duplicates.put(
            catalogue.store(),
            CACHE_KIND,
            &entry,
            Clock::default().seconds() + SECONDS_KEPT,
        )?;
        Ok("/staff/duplicates".to_owned())
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) async fn compare(visit: Visit) -> Response {
    visit
        .page(|catalogue, frame, address| {
            let (ids, mut comparison) =
                ([id_in(address.text("one"))?, id_in(address.text("other"))?], Comparison::default());
            let [one, other] = ids.map(|id| cataloguing::own_record(catalogue.store(), id));
            let judgement = matching::compare(catalogue.store(), &one?.record, &other?.record)?;
            let are_alike = judgement.as_ref().is_some_and(matching::Judgement::allows_merging);
            comparison.add(catalogue, ids[0], None)?;
            comparison.add(catalogue, ids[1], judgement)?;
            Ok(MergePage { frame, ids, are_alike, comparison })
        })
        .await
}

pub(super) async fn merge(visit: Visit, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let merged = cataloguing::merge(
                catalogue.store(),
                id_in(input.text("keep"))?,
                id_in(input.text("drop"))?,
                true,
                &frame.stamp,
            )?;
            Ok(go_to(&format!("/staff/duplicates?done={}", merged.change_set)))
        })
        .await
}
