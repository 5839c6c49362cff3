//! What standing searches have found: as a list to print, and as an Atom feed.

use askama::Template;
use axum::extract::{Path, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use carrel_query::Hit;
use carrel_services::Clock;
use carrel_services::links;
use carrel_services::standing::{self, Notice, Selection, Subscriber};

use super::{Frame, respond, respond_with};
use crate::Failure;
use crate::address::Address;
use crate::state::App;

const RECORDS_ON_A_PAGE: usize = 1_000;
const NOTICES_IN_FEED: u32 = 200;
const RECORDS_IN_ENTRY: usize = 20;

#[derive(Template)]
#[template(path = "alerts/matches.html")]
struct MatchesPage {
    frame: Frame,
    path: String,
    sections: Vec<Section>,
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "alerts/feed.xml")]
struct Feed {
    frame: Frame,
    site: String,
    page: String,
    /// Starts each id, and is the same wherever the server moves.
    name: String,
    updated: String,
    sections: Vec<Section>,
}

struct Section {
    notice: Notice,
    /// The number of the first hit in its notice.
    first: usize,
    hits: Vec<Hit>,
}

pub(super) async fn list(State(app): State<App>, Path(secret): Path<String>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let (store, subscriber) = (catalogue.store(), Subscriber::with_secret(catalogue.store(), &secret)?);
        let (search, notice) = (address.number("search")?, address.number("notice")?);
        let selection = Selection { subscriber: Some(&subscriber), search, notice, ..Selection::default() };
        let start: usize = address.number("offset")?.unwrap_or(0);
        let (end, mut passed, mut sections) = (start.saturating_add(RECORDS_ON_A_PAGE), 0, Vec::new());
        for notice in standing::shown_notices(catalogue, &selection)? {
            let [first, last] = [start, end].map(|place| place.saturating_sub(passed).min(notice.ids.len()));
            passed += notice.ids.len();
            if first < last {
                sections.push(Section {
                    hits: notice.hits(store, &notice.ids[first..last])?,
                    first: first + 1,
                    notice,
                });
            }
        }
        let path = subscriber.path();
        let next = (passed > end)
            .then(|| address.without(&["offset"]).with("offset", end).link(&format!("{path}/matches")));
        Ok(MatchesPage { frame, path, sections, next })
    })
    .await
}

pub(super) async fn feed(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond_with(app.clone(), "", move |catalogue, frame| {
        let (store, subscriber) = (catalogue.store(), Subscriber::with_secret(catalogue.store(), &secret)?);
        let selection =
            Selection { subscriber: Some(&subscriber), limit: Some(NOTICES_IN_FEED), ..Selection::default() };
        let mut sections = Vec::new();
        for notice in standing::shown_notices(catalogue, &selection)? {
            let hits = notice.hits(store, &notice.ids[..notice.ids.len().min(RECORDS_IN_ENTRY)])?;
            sections.push(Section { notice, first: 1, hits });
        }
        let site = links::site(store)?;
        let feed = Feed {
            frame,
            page: format!("{site}{}", subscriber.path()),
            name: format!("urn:carrel:{}:{}", store.identity()?, subscriber.number()),
            updated: Clock::moment(
                sections.first().map_or(app.clock.seconds(), |latest| latest.notice.made_at),
            ),
            site,
            sections,
        };
        let is_not_xml =
            |sign: char| matches!(sign, '\u{FFFE}' | '\u{FFFF}') || (sign.is_control() && sign != '\n');
        let xml = feed.render().map_err(Failure::fault)?.replace(is_not_xml, " ");
        Ok(([(header::CONTENT_TYPE, "application/atom+xml; charset=utf-8")], xml).into_response())
    })
    .await
}
