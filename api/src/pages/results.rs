//! The result page.

use askama::Template;
use axum::extract::State;
use axum::response::Response;
use carrel_config::Profile;
use carrel_query::{Catalogue, Changes, Decade, Facet, FacetValue, RankedHit, Search};
use carrel_record::bibliographic::headings::List;
use carrel_services::locale::Argument::Count;
use carrel_services::search_report::Tally;

use super::summary::Summary;
use super::{Frame, Link, respond};
use crate::Failure;
use crate::address::{Address, BOXES, MAX_DEPTH, SORTS, check_depth};
use crate::state::App;

pub(super) const PAGE_SIZE: usize = 10;
const FACET_SIZE: usize = 6;
/// For the one facet that `more` names.
const LONG_FACET_SIZE: usize = 100;
const MOST_BARS: usize = 16;
/// Parameters that say which part of a result is shown, and start over when the result changes.
const POSITION: [&str; 3] = ["page", "more", FROM_THE_BOX];
/// Only the search box sends it, so that the report does not count a return to the same results.
pub(super) const FROM_THE_BOX: &str = "typed";

#[derive(Template)]
#[template(path = "results.html")]
struct ResultsPage {
    frame: Frame,
    address: Address,
    /// Of the complete matches.
    total: usize,
    works: usize,
    first_number: usize,
    hits: Vec<Summary>,
    /// Those on this page, and the number of the first.
    partial_hits: Vec<Summary>,
    first_partial_number: usize,
    has_partial_matches: bool,
    is_named_by_partial_match: bool,
    changes: Changes,
    /// Each takes one limit off.
    limits: Vec<Link>,
    /// To the pages of the names and subjects among the limits.
    headings: Vec<Link>,
    facets: Vec<FacetBox>,
    bars: Vec<Bar>,
    page: usize,
    pages: usize,
}

struct FacetBox {
    name: &'static str,
    title: &'static str,
    is_open: bool,
    choices: Vec<Choice>,
    /// To the page of all its values.
    more: Option<Link>,
}

struct Choice {
    link: Link,
    count: u32,
    is_chosen: bool,
}

struct Bar {
    label: String,
    href: String,
    count: u32,
    /// From 0 to 20.
    height: u32,
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    let words = address.text("q").to_owned();
    respond(app.clone(), &words, move |catalogue, frame| build(catalogue, frame, address, &app.searches))
        .await
}

/// The search whose hits these pages show, all but which of them.
pub(super) fn search_at(catalogue: &Catalogue, address: &Address) -> Result<Search, Failure> {
    let search = address.search(catalogue)?;
    Ok(Search { groups_editions: search.editions_of.is_none(), takes_partial_matches: true, ..search })
}

fn build(
    catalogue: &Catalogue,
    frame: Frame,
    address: Address,
    tally: &Tally,
) -> Result<ResultsPage, Failure> {
    let page = address.number::<usize>("page")?.unwrap_or(1).max(1);
    let offset = (page - 1).saturating_mul(PAGE_SIZE);
    check_depth(offset, PAGE_SIZE)?;
    let facet_size = 1 + if address.text("more").is_empty() { FACET_SIZE } else { LONG_FACET_SIZE };
    let search = Search { offset, limit: PAGE_SIZE, facet_size, ..search_at(catalogue, &address)? };
    let (mut summaries, has_words) =
        (Ok(Vec::new()), !search.words.is_empty() || !search.ranked_by.is_empty());
    let results = catalogue.search_then(&search, |results| {
        summaries = Summary::marked(catalogue, results.ids(), has_words.then_some(&results.highlighter));
    })?;
    if address.text(FROM_THE_BOX) == "true" {
        tally.add(catalogue.store(), address.text("q"), results.complete > 0);
    }
    let (start, pages) = (address.without(&POSITION), results.hit_total.min(MAX_DEPTH).div_ceil(PAGE_SIZE));
    if page > pages.max(1) {
        return build(catalogue, frame, start.with("page", pages), tally);
    }
    let (mut hits, mut partial_hits) = (Vec::new(), Vec::new());
    let link_with = start.linker("");
    for mut hit in summaries? {
        let Some(place) = results.hits.iter().position(|ranked| ranked.id == hit.id) else { continue };
        let RankedHit { id, editions, missing, .. } = &results.hits[place];
        hit.editions = (*editions > 1).then(|| Link {
            text: frame.counted("editions", *editions),
            href: start.with("editions", id).link("/search"),
        });
        hit.href += &link_with("hit", &(offset + place + 1).to_string());
        (hit.missing, hit.can_be_ticked) = (missing.clone(), true);
        if offset + place < results.complete_hits { hits.push(hit) } else { partial_hits.push(hit) }
    }
    let facets = results.facets.into_iter().filter(|facet| !facet.values.is_empty());
    Ok(ResultsPage {
        total: results.complete,
        works: results.complete_hits,
        first_number: offset + 1,
        first_partial_number: offset + hits.len() + 1,
        hits,
        partial_hits,
        has_partial_matches: results.total > results.complete,
        is_named_by_partial_match: results.is_named_by_partial_match,
        changes: results.changes,
        limits: limits(&frame, catalogue.profile(), &start, "/search"),
        headings: headings(&start),
        facets: facets
            .map(|facet| facet_box(&frame, catalogue.profile(), facet, &start, address.text("more")))
            .collect(),
        bars: bars(&frame, &results.decades, &start),
        page,
        pages,
        address: start,
        frame,
    })
}

impl ResultsPage {
    fn page_link(&self, step: isize) -> String {
        self.address.with("page", self.page.saturating_add_signed(step)).link("/search")
    }

    /// The same search for other words.
    fn link_for(&self, words: &str) -> String {
        self.address.without(&["q", "as_typed"]).with("q", words).link("/search")
    }

    fn link_as_typed(&self) -> String {
        self.address.with("as_typed", true).link("/search")
    }

    /// A standing search is never corrected, so it takes the words that these results are for.
    fn followed(&self) -> Address {
        let mut address = self.address.without(&["as_typed"]);
        if let Some(words) = &self.changes.corrected {
            address = address.without(&["q"]).with("q", words);
        }
        if self.total == 0 { address.with("kind", "until-found") } else { address }
    }

    fn page_of_pages(&self) -> String {
        self.frame.format("page-of", &[("count", Count(self.page)), ("total", Count(self.pages))])
    }

    fn suggest_link(&self) -> String {
        let name = if self.is_a_number() { "isbn" } else { "title" };
        Address::default().with(name, &self.frame.words).link("/suggest")
    }

    fn is_a_number(&self) -> bool {
        self.frame.words.matches(char::is_numeric).count() * 2 > self.frame.words.len()
    }

    fn sorts(&self) -> impl Iterator<Item = (&str, &str, bool)> {
        SORTS.iter().map(|&(_, name)| {
            (name, self.frame.by_english("sort", name).unwrap_or(name), name == self.address.text("sort"))
        })
    }

    /// What a form must send along to keep the rest of the search.
    fn kept(&self, replaced: &str) -> Vec<(String, String)> {
        self.address.without(&replaced.split(' ').collect::<Vec<_>>()).pairs().to_vec()
    }
}

pub(super) fn title_of(frame: &Frame, profile: &'static Profile, list: List) -> &'static str {
    frame.label(profile.index_of_list(list).map_or(list.name(), |index| &index.label))
}

/// Each value of `f`, `under`, `or` and `not` is one.
fn filter_in(value: &str) -> Option<(List, &str)> {
    value.split_once(':').and_then(|(list, heading)| Some((List::named(list)?, heading)))
}

fn headings(address: &Address) -> Vec<Link> {
    let filters = address.all("f").chain(address.all("under")).filter_map(filter_in);
    let has_page =
        |&(list, _): &(List, &str)| matches!(list, List::Author | List::Subject) || list.level().is_some();
    filters
        .filter(has_page)
        .map(|(_, heading)| Link { text: heading.to_owned(), href: Address::heading_page(heading) })
        .collect()
}

/// Each takes one limit off the page at `path`.
pub(super) fn limits(frame: &Frame, profile: &'static Profile, address: &Address, path: &str) -> Vec<Link> {
    let limit = |(name, value): &(String, String)| {
        let text = match (name.as_str(), filter_in(value)) {
            ("f" | "under" | "or" | "not", Some((list, heading))) => {
                let is_first =
                    address.all("or").find(|own| own.split(':').next() == Some(list.name())) == Some(value);
                let label = frame.value_label(list, heading, FacetValue::label_of(list, heading));
                let text = format!("{}: {label}", title_of(frame, profile, list));
                match name.as_str() {
                    "or" if is_first => text,
                    "or" | "not" => format!("{} {text}", frame.label(name)),
                    _ => text,
                }
            }
            ("series", _) => format!("{}: {}", frame.label("Series"), address.series()?.label()),
            ("from", _) => frame.with("from-year", "year", value),
            ("to", _) => frame.with("until-year", "year", value),
            ("editions", _) => frame.text("editions-of-one-work").to_owned(),
            _ => format!("{}: {value}", frame.label(BOXES.iter().find(|(own, ..)| own == name)?.2)),
        };
        let rest = address.without_pair(name, value);
        let rest = if name == "series" { rest.without(&["series_by"]) } else { rest };
        Some(Link { text, href: rest.link(path) })
    };
    let steps: Vec<&str> = address.all("step").collect();
    let steps = (!steps.is_empty())
        .then(|| Link { text: steps.join(" / "), href: address.without(&["step"]).link(path) });
    steps.into_iter().chain(address.pairs().iter().filter_map(limit)).collect()
}

fn facet_box(
    frame: &Frame,
    profile: &'static Profile,
    Facet { list, name, mut values }: Facet,
    address: &Address,
    opened: &str,
) -> FacetBox {
    let size = if opened == name { LONG_FACET_SIZE } else { FACET_SIZE };
    let link_with = address.linker("/search");
    let has_alternatives = address.all("or").any(|own| own.split(':').next() == Some(name));
    let more = (values.len() > 1 || has_alternatives).then(|| Link {
        text: frame.text(if values.len() > size { "more" } else { "combine-or-exclude" }).to_owned(),
        href: address.link(&["/facet/", name].concat()),
    });
    values.truncate(size);
    let chosen: Vec<(&str, String)> = address
        .all("f")
        .filter_map(|filter| Some((filter, list.key(filter.strip_prefix(name)?.strip_prefix(':')?))))
        .collect();
    let choice = |FacetValue { value, label, count }| {
        let filter = chosen.iter().find(|(_, key)| *key == list.key(&value));
        let href = filter.map_or_else(
            || link_with("f", &[name, ":", &value].concat()),
            |(filter, _)| address.without_pair("f", filter).link("/search"),
        );
        Choice {
            link: Link { text: frame.value_label(list, &value, label), href },
            count,
            is_chosen: filter.is_some(),
        }
    };
    let is_open = profile.index_of_list(list).is_some_and(|index| index.open)
        || opened == name
        || !chosen.is_empty()
        || has_alternatives;
    FacetBox {
        name,
        title: title_of(frame, profile, list),
        is_open,
        choices: values.into_iter().map(choice).collect(),
        more,
    }
}

/// A bar for each of the latest decades, empty ones too. What lies before them is reached by the form.
fn bars(frame: &Frame, decades: &[Decade], address: &Address) -> Vec<Bar> {
    let (Some(first), Some(last)) = (decades.first(), decades.last()) else { return Vec::new() };
    let count_of =
        |year: u16| decades.iter().find(|decade| decade.first_year == year).map_or(0, |decade| decade.count);
    let years: Vec<u16> = (first.first_year..=last.first_year).step_by(10).collect();
    // The stretch of decades that holds most records.
    let shown = years
        .windows(years.len().min(MOST_BARS))
        .max_by_key(|years| years.iter().map(|&year| count_of(year)).sum::<u32>())
        .unwrap_or_default();
    let highest = shown.iter().map(|&year| count_of(year)).max().unwrap_or(1).max(1);
    let link_with = address.without(&["from", "to"]).linker("/search");
    let bar = |&year: &u16| Bar {
        label: frame.with("decade", "year", year),
        href: format!("{}&to={}", link_with("from", &year.to_string()), year + 9),
        count: count_of(year),
        height: (u64::from(count_of(year)) * 20).div_ceil(highest.into()) as u32,
    };
    shown.iter().map(bar).collect()
}
