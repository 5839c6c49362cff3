use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use carrel_query::{BrowsePage, Changes, Decade, Explanation, Facet, Hit, Search, Sort, Suggestion};
use carrel_store::RecordFile;
use serde::Serialize;
use utoipa::ToSchema;

use super::highlights::Highlight;
use crate::Failure;
use crate::address::{Address, MAX_DEPTH, browse_list, check_depth};
use crate::state::App;

const DEFAULT_LIMIT: usize = 10;
const MAX_FACET_SIZE: usize = 1_000;
const MAX_BROWSE_SIZE: u32 = 200;

#[derive(Serialize, ToSchema)]
pub(super) struct Answer {
    total: usize,
    hits: Vec<Hit>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct SearchAnswer {
    /// Records, whether or not editions are grouped, with the partial matches.
    total: usize,
    /// The records that have every content word. They come first, and only they are counted in facets and decades.
    complete: usize,
    /// With `group=true`: how many hits there are to page through.
    #[serde(skip_serializing_if = "Option::is_none")]
    works: Option<usize>,
    hits: Vec<Hit>,
    /// With `highlight=true`: why each hit matched.
    #[serde(skip_serializing_if = "Option::is_none")]
    highlights: Option<Vec<Highlight>>,
    #[serde(flatten)]
    changes: Changes,
    facets: Vec<Facet>,
    decades: Vec<Decade>,
    /// With `explain=true`.
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explanation>,
}

#[derive(Serialize, ToSchema)]
pub(super) struct Suggestions {
    suggestions: Vec<Suggestion>,
}

/// The offset and limit. `all` is allowed as long as the result is no deeper than a page may be.
struct Window {
    offset: usize,
    limit: usize,
    is_all: bool,
}

impl Window {
    fn of(address: &Address) -> Result<Window, Failure> {
        let (offset, is_all) = (address.number("offset")?.unwrap_or(0), address.text("limit") == "all");
        let limit = if is_all {
            MAX_DEPTH.saturating_sub(offset)
        } else {
            address.number("limit")?.unwrap_or(DEFAULT_LIMIT)
        };
        check_depth(offset, limit).map(|()| Window { offset, limit, is_all })
    }

    fn check(&self, total: usize) -> Result<(), Failure> {
        if self.is_all { check_depth(0, total) } else { Ok(()) }
    }
}

/// Answers a FIND query with its exact set, in card-number order.
#[utoipa::path(get, path = "/api/find",
    params(
        ("q" = String, Query, description = "The request; the word FIND is optional", example = "PN Darwin AND T origin"),
        ("in" = Option<String>, Query, description = "`catalog` or `in-process`; without it, both"),
        ("limit" = Option<String>, Query, description = "A number, or `all`; 10 without it"),
        ("offset" = Option<usize>, Query, description = "With the limit, 10,000 at most"),
    ),
    responses((status = 200, body = Answer), (status = "4XX", body = Failure)))]
pub(super) async fn find(State(app): State<App>, address: Address) -> Result<Json<Answer>, Failure> {
    let window = Window::of(&address)?;
    let file = address
        .all("in")
        .last()
        .map(RecordFile::searched)
        .transpose()
        .map_err(|error| Failure::bad_request(error.to_string()))?;
    if file == Some(RecordFile::Copy) {
        return Err(Failure::new(StatusCode::FORBIDDEN, "the copy file is for staff"));
    }
    app.work(move |catalogue| {
        let query_text = address.text("q");
        let found = catalogue
            .parse(query_text)
            .map_err(Into::into)
            .and_then(|query| catalogue.find(&query, file, window.offset + window.limit));
        let found = found.map_err(|error| Failure::in_line(error, query_text))?;
        window.check(found.total)?;
        Ok(Json(Answer {
            total: found.total,
            hits: catalogue.hits_with_items(found.ids.get(window.offset..).unwrap_or_default())?,
        }))
    })
    .await
}

/// Searches as the search box does: ranked, forgiving, with facets.
#[utoipa::path(get, path = "/api/search",
    params(
        ("q" = Option<String>, Query, description = "Anything a patron might type; without it, every record matches"),
        ("f" = Option<Vec<String>>, Query, description = "A facet's name, a colon and a value; also `subject:`, `title:` and `shelf:` with a browse heading"),
        ("under" = Option<Vec<String>>, Query, description = "Like `f` on a subject level, but a narrower term of the vocabulary will do"),
        ("or" = Option<Vec<String>>, Query, description = "Like `f`, but one of each facet's values will do"),
        ("not" = Option<Vec<String>>, Query, description = "Like `f`, but the records must not have it"),
        ("series" = Option<String>, Query, description = "The whole title of a series"),
        ("series_by" = Option<String>, Query, description = "The name under which that series is entered"),
        ("from" = Option<u16>, Query, description = "The first year"),
        ("to" = Option<u16>, Query, description = "The last year"),
        ("title" = Option<String>, Query, description = "Exact words of FIND's index T"),
        ("author" = Option<String>, Query, description = "Likewise, of AUTHOR"),
        ("subject" = Option<String>, Query, description = "Of SU"),
        ("publisher" = Option<String>, Query, description = "Of PUBLISHER"),
        ("isbn" = Option<String>, Query, description = "Of ISBN"),
        ("call" = Option<String>, Query, description = "Of CALL"),
        ("language" = Option<String>, Query, description = "Of LANGUAGE"),
        ("type" = Option<String>, Query, description = "Of TYPE"),
        ("step" = Option<Vec<String>>, Query, description = "The commands of a FIND session whose result the records must be in"),
        ("as_typed" = Option<bool>, Query, description = "Offers another spelling, but never searches for it instead"),
        ("explain" = Option<bool>, Query, description = "Tells how the text was read, and gives each hit the parts of its score"),
        ("highlight" = Option<bool>, Query, description = "Marks the words of each hit that matched"),
        ("sort" = Option<Sort>, Query),
        ("group" = Option<bool>, Query, description = "Gives one hit for the editions of each work"),
        ("editions" = Option<u64>, Query, description = "Only the editions of the work of the record with this id"),
        ("facets" = Option<usize>, Query, description = "How many values of each facet to give: 0 to 1,000, and 10 without it"),
        ("limit" = Option<String>, Query, description = "A number, or `all`; 10 without it"),
        ("offset" = Option<usize>, Query, description = "With the limit, 10,000 at most"),
    ),
    responses((status = 200, body = SearchAnswer), (status = "4XX", body = Failure)))]
pub(super) async fn search(State(app): State<App>, address: Address) -> Result<Json<SearchAnswer>, Failure> {
    let window = Window::of(&address)?;
    let facet_size = address.number("facets")?.unwrap_or(DEFAULT_LIMIT);
    if facet_size > MAX_FACET_SIZE {
        return Err(Failure::bad_request("\"facets\" may be 1,000 at most"));
    }
    app.clone()
        .work(move |catalogue| {
            let groups_editions = address.text("group") == "true";
            let results = catalogue.search(&Search {
                offset: window.offset,
                limit: window.limit,
                facet_size,
                groups_editions,
                takes_partial_matches: true,
                explains: address.text("explain") == "true",
                ..address.search(catalogue)?
            })?;
            window.check(results.hit_total)?;
            if let Some(words) = address.words_alone(&["limit", "facets", "group", "highlight"]) {
                app.searches.add(catalogue.store(), words, results.complete > 0);
            }
            let works = groups_editions.then_some(results.hit_total);
            Ok(Json(SearchAnswer {
                total: results.total,
                complete: results.complete,
                works,
                highlights: (address.text("highlight") == "true")
                    .then(|| Highlight::all(catalogue, &results))
                    .transpose()?,
                hits: catalogue.ranked_hits(results.hits, groups_editions)?,
                explanation: results.explanation,
                changes: results.changes,
                facets: results.facets,
                decades: results.decades,
            }))
        })
        .await
}

/// Titles, names and subjects that start as typed, and titles by any of their words or their author's. A typo is forgiven.
#[utoipa::path(get, path = "/api/suggest", params(("q" = String, Query)), responses((status = 200, body = Suggestions)))]
pub(super) async fn suggest(State(app): State<App>, address: Address) -> Result<Json<Suggestions>, Failure> {
    app.work(move |catalogue| Ok(Json(Suggestions { suggestions: catalogue.suggest(address.text("q"), 4)? })))
        .await
}

/// A page of a list in filing order.
#[utoipa::path(get, path = "/api/browse/{list}",
    params(
        ("list" = String, Path, description = "`names`, `subjects`, `titles` or `shelf`"),
        ("from" = Option<String>, Query, description = "Where to start: typed text, or a page's `next` or `previous`"),
        ("limit" = Option<u32>, Query, description = "Headings, not counting references: 1 to 200, and 20 without it"),
    ),
    responses((status = 200, body = BrowsePage), (status = "4XX", body = Failure)))]
pub(super) async fn browse(
    State(app): State<App>,
    Path(list): Path<String>,
    address: Address,
) -> Result<Json<BrowsePage>, Failure> {
    let (list, size) = (browse_list(app.profile(), &list)?, address.number("limit")?.unwrap_or(20));
    if !(1..=MAX_BROWSE_SIZE).contains(&size) {
        return Err(Failure::bad_request("\"limit\" must be from 1 to 200"));
    }
    app.work(move |catalogue| Ok(Json(catalogue.browse(list, address.text("from"), 0, size)?))).await
}
