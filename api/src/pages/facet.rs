//! All the values of one facet, to search among, combine and exclude.

use askama::Template;
use axum::extract::{Path, State};
use axum::response::Response;
use carrel_query::{FacetValue, FacetWindow};

use super::results::title_of;
use super::{Frame, respond};
use crate::address::{Address, MAX_ALTERNATIVES, facet_list};
use crate::state::App;

/// So that all on a page can be ticked.
const PAGE_SIZE: usize = MAX_ALTERNATIVES;

#[derive(Template)]
#[template(path = "facet.html")]
struct FacetPage {
    frame: Frame,
    title: &'static str,
    path: String,
    /// Without `page`.
    address: Address,
    /// Without this page's own parameters.
    search: Address,
    rows: Vec<Row>,
    page: usize,
    has_more: bool,
}

struct Row {
    /// As `or` and `not` take it.
    filter: String,
    label: String,
    count: u32,
    is_chosen: bool,
}

pub(super) async fn page(State(app): State<App>, Path(name): Path<String>, address: Address) -> Response {
    let words = address.text("q").to_owned();
    respond(app, &words, move |catalogue, frame| {
        let list = facet_list(catalogue.profile(), &name)?;
        let page = address.number::<usize>("page")?.unwrap_or(1).max(1);
        let window = FacetWindow {
            among: address.text("among"),
            is_alphabetical: address.text("order") == "alphabetical",
            offset: (page - 1).saturating_mul(PAGE_SIZE),
            limit: PAGE_SIZE,
        };
        let search = address.search(catalogue)?;
        let chosen: Vec<(String, String)> = (search.alternatives.iter().filter(|(own, _)| *own == list))
            .map(|(_, heading)| (list.key(heading), heading.clone()))
            .collect();
        let found = catalogue.facet_page(search, list, &window)?;
        let row = |FacetValue { value, label, count }| {
            let heading = chosen.iter().find(|(key, _)| *key == list.key(&value)).map(|(_, heading)| heading);
            Row {
                filter: format!("{name}:{}", heading.unwrap_or(&value)),
                label: frame.value_label(list, &value, label),
                count,
                is_chosen: heading.is_some(),
            }
        };
        Ok(FacetPage {
            title: title_of(&frame, catalogue.profile(), list),
            path: format!("/facet/{name}"),
            rows: found.values.into_iter().map(row).collect(),
            has_more: found.has_more,
            search: address.without(&["page", "among", "order"]),
            address: address.without(&["page"]),
            page,
            frame,
        })
    })
    .await
}

impl FacetPage {
    fn page_link(&self, step: isize) -> String {
        self.address.with("page", self.page.saturating_add_signed(step)).link(&self.path)
    }

    /// Each with its link, and whether it is the present one.
    fn orders(&self) -> [(&'static str, String, bool); 2] {
        let (rest, is_alphabetical) =
            (self.address.without(&["order"]), self.address.text("order") == "alphabetical");
        [
            (self.frame.text("commonest-first"), rest.link(&self.path), !is_alphabetical),
            (self.frame.text("a-to-z"), rest.with("order", "alphabetical").link(&self.path), is_alphabetical),
        ]
    }

    fn exclusion_link(&self, row: &Row) -> String {
        let rest = self.search.without_pair("or", &row.filter).without_pair("f", &row.filter);
        rest.with("not", &row.filter).link("/search")
    }

    /// What the search among the values must send along.
    fn kept_by_search(&self) -> Vec<(String, String)> {
        self.address.without(&["among"]).pairs().to_vec()
    }

    /// What the ticks must send along: the search, with the ticks of other pages.
    fn kept_by_ticks(&self) -> Vec<(String, String)> {
        let is_shown = |(name, value): &&(String, String)| {
            name == "or" && self.rows.iter().any(|row| row.filter == *value)
        };
        self.search.pairs().iter().filter(|pair| !is_shown(pair)).cloned().collect()
    }
}
