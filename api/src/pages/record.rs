//! The page of one record, its citations and its MARC view.

use askama::Template;
use axum::extract::{Path, State};
use axum::response::Response;
use carrel_query::{Catalogue, Search, Title};
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::material::Material;
use carrel_record::bibliographic::series::{self, Series};
use carrel_record::bibliographic::{description, languages};
use carrel_record::formats::write::{context_object, linked_data, page_tags};
use carrel_record::items::{Holding, Item};
use carrel_services::circulation::{self, reserves};
use carrel_services::citations::{self, Citation, Style};
use carrel_services::locale::Argument::Count;
use carrel_services::{images, links};

use super::results::{PAGE_SIZE, search_at};
use super::summary::Summary;
use super::{Frame, Link, respond};
use crate::Failure;
use crate::address::{Address, MAX_DEPTH, title_at};
use crate::state::App;

const NEIGHBOURS_EACH_SIDE: u32 = 3;
pub(crate) const MOST_SIMILAR: usize = 5;

#[derive(Template)]
#[template(path = "record.html")]
struct RecordPage {
    frame: Frame,
    summary: Summary,
    place: Option<Place>,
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

/// Where the record stands in the result that led to it.
struct Place {
    text: String,
    back: String,
    previous: Option<String>,
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "cite.html")]
struct CitePage {
    frame: Frame,
    summary: Summary,
    /// Each with the name of its style.
    citations: Vec<(&'static str, Citation)>,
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
    /// With its language tag.
    pub(crate) original: Option<(String, String)>,
    pub(crate) href: Option<String>,
    /// The tag of the text's language. Empty where that is not known.
    pub(crate) language: String,
}

pub(super) fn entry(catalogue: &Catalogue, frame: &Frame, title: &Title) -> Result<Vec<Group>, Failure> {
    let record = &*title.stored.record.as_marc21();
    let codes = languages::codes_of(record);
    let (of_item, of_cataloguing) =
        (codes.first().map_or("", String::as_str), record.values("040", "b").next().unwrap_or("eng"));
    let line = |description::Line { label, text, original, heading }| {
        let is_transcribed = matches!(
            label,
            "Title" | "Other title" | "Edition" | "Published" | "Series" | "Contents" | "Other script"
        );
        let language = languages::tag_for(if is_transcribed { of_item } else { of_cataloguing }, &text);
        let (text, language) = match label {
            "Language" => {
                let name = |code: &String| frame.by_english("language", code).or(languages::name_of(code));
                (codes.iter().filter_map(name).collect::<Vec<_>>().join("; "), frame.tag.clone())
            }
            "Type" => {
                let names: Vec<&str> =
                    Material::of(record).into_iter().map(|own| frame.label(own.name())).collect();
                (names.join(frame.text("comma")), frame.tag.clone())
            }
            _ => (text, language),
        };
        let href = heading
            .filter(|(list, _)| *list != List::Title)
            .map(|(_, heading)| Address::heading_page(&heading));
        let original = original.map(|text| (languages::tag_for(of_item, &text), text));
        (frame.label(label).to_owned(), Line { text, original, href, language })
    };
    let described = description::entry(&title.stored.record, &catalogue.profile().lines)
        .into_iter()
        .filter(|line| line.label != "Online")
        .map(line);
    let terms = catalogue.level_terms(title.stored.id)?.into_iter().map(|(_, keyword)| {
        let href = Some(Address::heading_page(&keyword));
        (
            frame.text("label-keywords").to_owned(),
            Line { text: keyword, original: None, href, language: String::new() },
        )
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

pub(super) async fn page(State(app): State<App>, Path(id): Path<String>, address: Address) -> Response {
    let (clock, words) = (app.clock, address.text("q").to_owned());
    respond(app, &words, move |catalogue, frame| {
        let title = title_at(catalogue, &id)?;
        let is_lending = circulation::is_in_use(catalogue.store())?;
        let cover = images::cover_finder(catalogue.store())?(title.stored.id, &title.stored.record)?;
        let summary = Summary { cover, ..Summary::of(&title, is_lending) };
        let courses = reserves::courses_of(catalogue.store(), summary.id, clock.today_in(catalogue.store()))?;
        let editions = catalogue.edition_count(summary.id)?;
        let editions_link = Address::default().with("editions", summary.id).link("/search");
        let canonical_url = format!("{}/record/{}", links::site(catalogue.store())?, summary.id);
        let series_link = |(series, numbering): (Series, String)| {
            (Link { text: series.label(), href: Address::of_series(&series).link("/series") }, numbering)
        };
        Ok(RecordPage {
            place: place(catalogue, &frame, &address, summary.id)?,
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
            entry: entry(catalogue, &frame, &title)?,
            links: title
                .links()
                .into_iter()
                .map(|(href, text)| Link { text: frame.label(&text).to_owned(), href })
                .collect(),
            editions: (editions > 1)
                .then(|| Link { text: frame.counted("all-editions", editions), href: editions_link }),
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
            frame,
        })
    })
    .await
}

/// The address has the search, and as `hit` the record's number in it. The result may have changed since.
fn place(catalogue: &Catalogue, frame: &Frame, address: &Address, id: u64) -> Result<Option<Place>, Failure> {
    let Some(number) = address.text("hit").parse().ok().filter(|number| (1..=MAX_DEPTH).contains(number))
    else {
        return Ok(None);
    };
    let address = address.without(&["hit"]);
    let Ok(search) = search_at(catalogue, &address) else { return Ok(None) };
    let offset = number.saturating_sub(2);
    let results = catalogue.search(&Search { offset, limit: number + 1 - offset, ..search })?;
    let link = |number: usize| {
        let hit = results.hits.get(number.checked_sub(offset + 1)?).filter(|_| number <= MAX_DEPTH)?;
        Some(address.with("hit", number).link(&format!("/record/{}", hit.id)))
    };
    let page = number.div_ceil(PAGE_SIZE);
    Ok(Some(Place {
        text: frame.format(
            "result-of",
            &[("count", Count(number)), ("total", Count(results.hit_total.max(number)))],
        ),
        back: format!(
            "{}#hit-{id}",
            if page > 1 { address.with("page", page) } else { address.clone() }.link("/search")
        ),
        previous: link(number - 1),
        next: link(number + 1),
    }))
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

pub(super) async fn cite(State(app): State<App>, Path(id): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        let (summary, mut cited) = (Summary::of(&title_at(catalogue, &id)?, false), Vec::new());
        for style in Style::ALL {
            cited.extend(
                citations::bibliography(catalogue, &[summary.id], style)?
                    .into_iter()
                    .map(|own| (style.name(), own)),
            );
        }
        Ok(CitePage { frame, summary, citations: cited })
    })
    .await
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
