//! The five subject levels side by side, where each choice narrows the others.

use askama::Template;
use axum::extract::State;
use axum::response::Response;
use carrel_query::{ChosenTerm, CountedHeading, Exploration, Level, Search};
use carrel_record::bibliographic::headings::List;

use super::results::{limits, title_of};
use super::summary::Summary;
use super::{Frame, Link, respond};
use crate::address::Address;
use crate::state::App;

pub(crate) const TERMS_OF_A_LEVEL: usize = 10;
const HITS_SHOWN: usize = 5;

#[derive(Template)]
#[template(path = "subjects.html")]
struct SubjectsPage {
    frame: Frame,
    address: Address,
    total: usize,
    /// Each with its title.
    levels: Vec<(&'static str, Level)>,
    /// Each takes one choice back.
    limits: Vec<Link>,
    hits: Vec<Summary>,
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let limit = if address.pairs().is_empty() { 0 } else { HITS_SHOWN };
        let search = Search {
            facet_size: TERMS_OF_A_LEVEL,
            limit,
            groups_editions: true,
            ..address.search(catalogue)?
        };
        let Exploration { total, levels, ids } = catalogue.explore(&search)?;
        Ok(SubjectsPage {
            levels: levels
                .into_iter()
                .map(|level| (title_of(&frame, catalogue.profile(), level.list), level))
                .collect(),
            limits: limits(&frame, catalogue.profile(), &address, "/subjects"),
            hits: Summary::all(catalogue, ids)?,
            total,
            address,
            frame,
        })
    })
    .await
}

/// Each with the id of its message.
fn groups(ChosenTerm { relatives, .. }: &ChosenTerm) -> [(&'static str, &[CountedHeading]); 3] {
    [("broader", &relatives.broader), ("narrower", &relatives.narrower), ("see-also", &relatives.related)]
}

impl SubjectsPage {
    fn link_with(&self, list: &List, heading: &str) -> String {
        self.address.with("f", format!("{}:{heading}", list.name())).link("/subjects")
    }

    fn link_instead(&self, list: &List, chosen: &ChosenTerm, other: &CountedHeading) -> String {
        let filter = format!("{}:{}", list.name(), chosen.heading);
        self.address
            .without_pair("f", &filter)
            .without_pair("under", &filter)
            .with_heading(other)
            .link("/subjects")
    }

    fn link_to_all(&self, list: &List) -> String {
        self.address.link(&format!("/facet/{}", list.name()))
    }

    /// What the search for words must send along.
    fn kept(&self) -> Vec<(String, String)> {
        self.address.without(&["q"]).pairs().to_vec()
    }
}
