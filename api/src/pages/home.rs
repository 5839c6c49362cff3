//! The home page, the advanced form and new acquisitions.

use std::collections::BTreeMap;

use askama::Template;
use axum::extract::State;
use axum::response::Response;
use carrel_query::{Catalogue, FacetValue, Query, Search, Sort, form_query};
use carrel_record::bibliographic::headings::List;
use carrel_record::text::fold;
use carrel_store::RecordFile;

use super::summary::Summary;
use super::{Frame, respond};
use crate::Failure;
use crate::address::{Address, BOXES};
use crate::state::App;

const NEW_ON_HOME_PAGE: usize = 5;
const NEW_TITLES: usize = 60;
const MOST_CHOICES: usize = 200;

#[derive(Template)]
#[template(path = "home.html")]
struct HomePage {
    frame: Frame,
    total: usize,
    hits: Vec<Summary>,
}

#[derive(Template)]
#[template(path = "advanced.html")]
struct AdvancedPage {
    frame: Frame,
    address: Address,
    /// The parameter and label of each list to choose from, with what the catalogue has of it.
    choices: Vec<(&'static str, &'static str, Vec<FacetValue>)>,
}

#[derive(Template)]
#[template(path = "new.html")]
struct NewTitlesPage {
    frame: Frame,
    subject: String,
    groups: Vec<(String, Vec<Summary>)>,
}

/// The number of records that match, and the first `search.limit` of them.
pub(super) fn listed(catalogue: &Catalogue, search: &Search) -> Result<(usize, Vec<Summary>), Failure> {
    let results = catalogue.search(search)?;
    Ok((results.total, Summary::all(catalogue, results.ids())?))
}

pub(super) async fn home(State(app): State<App>) -> Response {
    respond(app, "", |catalogue, frame| {
        let (total, hits) =
            listed(catalogue, &Search { sort: Sort::Newest, limit: NEW_ON_HOME_PAGE, ..Search::default() })?;
        Ok(HomePage { frame, total, hits })
    })
    .await
}

pub(super) async fn advanced(State(app): State<App>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let choice = |(list, label): (List, &'static str)| {
            let mut values = catalogue.facet_values(list, MOST_CHOICES)?;
            values.iter_mut().for_each(|own| {
                own.label = frame.value_label(list, &own.value, std::mem::take(&mut own.label))
            });
            values.sort_by(|one, other| one.label.cmp(&other.label));
            Ok((list.name(), label, values))
        };
        let choices = [(List::Language, "Language"), (List::Type, "Type")]
            .into_iter()
            .map(choice)
            .collect::<Result<_, Failure>>()?;
        Ok(AdvancedPage { frame, address, choices })
    })
    .await
}

impl AdvancedPage {
    /// The boxes that are typed in: each one's parameter and label.
    fn boxes(&self) -> impl Iterator<Item = (&str, &str)> {
        BOXES
            .iter()
            .filter(|(name, ..)| self.choices.iter().all(|(chosen, ..)| chosen != name))
            .map(|&(name, _, label)| (name, label))
    }
}

pub(super) async fn new_titles(State(app): State<App>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let subject = address.text("subject").to_owned();
        let queries = form_query(&[("SU", &subject)])?
            .into_iter()
            .chain([Query::in_file(RecordFile::Catalog)])
            .collect();
        let (_, hits) = listed(
            catalogue,
            &Search { queries, sort: Sort::Newest, limit: NEW_TITLES, ..Search::default() },
        )?;
        // Titles without a subject come last.
        let mut groups: BTreeMap<(bool, String), (String, Vec<Summary>)> = BTreeMap::new();
        for hit in hits {
            let topic = hit.topic.clone().unwrap_or(frame.text("other-subjects").to_owned());
            groups.entry((hit.topic.is_none(), fold::key(&topic))).or_insert((topic, Vec::new())).1.push(hit);
        }
        Ok(NewTitlesPage { frame, subject, groups: groups.into_values().collect() })
    })
    .await
}
