//! The page of one record, and its MARC view.

use askama::Template;
use axum::extract::{Path, State};
use axum::response::Response;
use carrel_query::{Catalogue, Title};
use carrel_record::bibliographic::description;
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::series::{self, Series};
use carrel_record::formats::write::{context_object, linked_data, page_tags};
use carrel_record::items::{Holding, Item};
use carrel_services::circulation::{self, reserves};
use carrel_services::links;

use super::summary::Summary;
use super::{Frame, Link, respond, text};
use crate::Failure;
use crate::address::{Address, title_at};
use crate::state::App;

const NEIGHBOURS_EACH_SIDE: u32 = 3;
pub(crate) const MOST_SIMILAR: usize = 5;

#[derive(Template)]
#[template(path = "record.html")]
struct RecordPage {
    frame: Frame,
    summary: Summary,
    entry: Vec<Group>,
    items: Vec<Item>,
    tells_shelf: bool,
    holdings: Vec<Holding>,
    /// The titles in whose items it is bound or contained.
    hosts: Vec<(Summary, Vec<Item>)>,
    links: Vec<Link>,
    can_be_held: bool,
    /// Those that have it on reserve.
    courses: Vec<Link>,
    editions: Option<Link>,
    /// Each with the record's numbering in it.
    series: Vec<(Link, String)>,
    similar: Vec<Summary>,
    /// Each with its call number.
    neighbours: Vec<(String, Summary)>,
    shelf: String,
    /// These two are for reference managers.
    citation: Vec<(&'static str, String)>,
    context_object: String,
    /// These two are for search engines.
    canonical_url: String,
    linked_data: String,
}

#[derive(Template)]
#[template(path = "marc.html")]
struct MarcPage {
    frame: Frame,
    summary: Summary,
    fields: Vec<(String, String)>,
}

/// The lines under one label.
pub(super) struct Group {
    pub label: String,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub text: String,
    pub(crate) original: Option<String>,
    pub(crate) href: Option<String>,
}

pub(super) fn entry(catalogue: &Catalogue, title: &Title) -> Result<Vec<Group>, Failure> {
    let described = description::entry(&title.stored.record, &catalogue.profile().lines)
        .into_iter()
        .filter(|line| line.label != "Online")
        .map(|line| {
            let href = line
                .heading
                .filter(|(list, _)| *list != List::Title)
                .map(|(list, heading)| Address::heading_link(list, &heading));
            (line.label.to_owned(), Line { text: line.text, original: line.original, href })
        });
    let terms = catalogue.level_terms(title.stored.id)?.into_iter().map(|(level, keyword)| {
        let href = Some(Address::heading_link(List::LEVELS[usize::from(level - 1)], &keyword));
        ("Keywords".to_owned(), Line { text: keyword, original: None, href })
    });
    let mut groups: Vec<Group> = Vec::new();
    for (label, line) in described.chain(terms) {
        match groups.last_mut().filter(|group| group.label == label) {
            Some(group) => group.lines.push(line),
            None => groups.push(Group { label, lines: vec![line] }),
        }
    }
    Ok(groups)
}

pub(super) async fn page(State(app): State<App>, Path(id): Path<String>) -> Response {
    let clock = app.clock;
    respond(app, "", move |catalogue, frame| {
        let title = title_at(catalogue, &id)?;
        let is_lending = circulation::is_in_use(catalogue.store())?;
        let summary = Summary::of(&title, is_lending);
        let courses = reserves::courses_of(
            catalogue.store(),
            summary.id,
            circulation::today(catalogue.store(), clock),
        )?;
        let editions = catalogue.edition_count(summary.id)?;
        let editions_link = Address::default().with("editions", summary.id).link("/search");
        let canonical_url = format!("{}/record/{}", links::site(catalogue.store())?, summary.id);
        let series_link = |(series, numbering): (Series, String)| {
            (Link { text: series.label(), href: Address::of_series(&series).link("/series") }, numbering)
        };
        Ok(RecordPage {
            frame,
            // Without a "<", no text can end the script element.
            linked_data: linked_data(&title.stored.record, &canonical_url)
                .to_string()
                .replace('<', "\\u003c"),
            canonical_url,
            series: series::of(&title.stored.record.as_marc21()).into_iter().map(series_link).collect(),
            similar: Summary::all(catalogue, catalogue.more_like(&title.stored, MOST_SIMILAR)?)?,
            citation: page_tags(&title.stored.record),
            context_object: form_urlencoded::Serializer::new(String::new())
                .extend_pairs(context_object(&title.stored.record))
                .finish(),
            courses: courses.iter().map(|(course, _)| super::reserves::link_to(course)).collect(),
            can_be_held: is_lending
                && courses.iter().all(|(_, barcodes)| !barcodes.is_empty())
                && (summary.is_on_order || title.items.iter().any(can_come)),
            entry: entry(catalogue, &title)?,
            links: title.links().into_iter().map(|(href, text)| Link { text, href }).collect(),
            editions: (editions > 1).then(|| Link {
                text: format!("All {} of this work", text::counted(editions, "edition")),
                href: editions_link,
            }),
            neighbours: neighbours(catalogue, &title, &summary.call_number, is_lending)?,
            shelf: Address::default().with("from", &summary.call_number).link("/browse/shelf"),
            hosts: catalogue
                .hosts(&title)?
                .into_iter()
                .map(|host| (Summary::of(&host, is_lending), host.items))
                .collect(),
            tells_shelf: summary.shelf.is_some(),
            holdings: title.holdings,
            items: title.items,
            summary,
        })
    })
    .await
}

fn can_come(item: &Item) -> bool {
    !item.barcode.is_empty()
        && !item.not_for_loan
        && item.status.is_none_or(|status| status.is_for_a_patron())
}

fn neighbours(
    catalogue: &Catalogue,
    title: &Title,
    call_number: &str,
    is_lending: bool,
) -> Result<Vec<(String, Summary)>, Failure> {
    if call_number.is_empty() {
        return Ok(Vec::new());
    }
    let mut neighbours = Vec::new();
    for entry in catalogue
        .browse(List::Shelf, call_number, NEIGHBOURS_EACH_SIDE, 2 * NEIGHBOURS_EACH_SIDE + 1)?
        .entries
    {
        let id = if List::Shelf.key(&entry.heading) == List::Shelf.key(call_number) {
            title.stored.id
        } else {
            entry.record
        };
        neighbours.extend(catalogue.title(id)?.map(|title| (entry.heading, Summary::of(&title, is_lending))));
    }
    Ok(neighbours)
}

pub(super) async fn marc(State(app): State<App>, Path(id): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        let title = title_at(catalogue, &id)?;
        Ok(MarcPage {
            frame,
            summary: Summary::of(&title, circulation::is_in_use(catalogue.store())?),
            fields: description::tagged(&title.stored.record),
        })
    })
    .await
}
