//! The page of a name or a subject.

use askama::Template;
use axum::extract::State;
use axum::response::{IntoResponse, Redirect, Response};
use carrel_query::{CountedHeading, HeadingEntry, Search};
use carrel_record::bibliographic::headings::List;

use super::summary::Summary;
use super::{Frame, html, respond_with};
use crate::Failure;
use crate::address::Address;
use crate::state::App;

const WORKS_SHOWN: usize = 5;

#[derive(Template)]
#[template(path = "heading.html")]
struct HeadingPage {
    frame: Frame,
    entry: HeadingEntry,
    sections: Vec<Works>,
}

/// Those by it, or those about it.
struct Works {
    title: &'static str,
    follow_label: &'static str,
    address: Address,
    total: usize,
    /// Whether the page of subject levels can start from it.
    is_on_a_level: bool,
    hits: Vec<Summary>,
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    respond_with(app, "", move |catalogue, frame| {
        let Some(entry) = catalogue.heading_entry(address.text("text"))? else {
            // Such as a variant, or a heading that is too long to be filed whole.
            return Ok(Redirect::to(&Address::default().with("q", address.text("text")).link("/search")).into_response());
        };
        let works = |(own, title, follow_label): (&Option<CountedHeading>, &str, &str)| -> Result<Option<Works>, Failure> {
            let Some(own) = own else { return Ok(None) };
            let search = own.narrow(Search { limit: WORKS_SHOWN, groups_editions: true, ..Search::default() });
            Ok(Some(Works {
                title: frame.text(title),
                follow_label: frame.text(follow_label),
                address: Address::default().with_heading(own),
                total: own.records,
                is_on_a_level: own.list.level().is_some(),
                hits: Summary::all(catalogue, catalogue.search(&search)?.ids())?,
            }))
        };
        let mut sections = Vec::new();
        for kind in [(&entry.by, "works-by", "follow-author"), (&entry.about, "works-about", "follow-subject")] {
            sections.extend(works(kind)?);
        }
        sections.sort_by_key(|works| std::cmp::Reverse(works.total));
        html(&HeadingPage { frame, entry, sections })
    })
    .await
}

impl HeadingPage {
    /// Without the page's own heading at its start.
    fn shortened(&self, other: &CountedHeading) -> String {
        let subdivision =
            other.heading.strip_prefix(&self.entry.heading).filter(|rest| rest.starts_with(" -- "));
        subdivision.unwrap_or(&other.heading).replace(" -- ", " › ")
    }

    /// Each with its title. Those that are empty are left out.
    fn groups(&self) -> impl Iterator<Item = (&'static str, Vec<&CountedHeading>)> {
        let HeadingEntry { relatives, subdivisions, associated, .. } = &self.entry;
        let (names, topics) = associated.iter().partition(|own| own.list == List::Author);
        let groups = [
            ("broader", relatives.broader.iter().collect()),
            ("narrower", relatives.narrower.iter().collect()),
            ("see-also", relatives.related.iter().collect()),
            ("subdivisions", subdivisions.iter().collect()),
            ("associated-topics", topics),
            ("associated-names", names),
        ];
        groups
            .into_iter()
            .filter(|(_, group): &(_, Vec<_>)| !group.is_empty())
            .map(|(id, group)| (self.frame.text(id), group))
    }
}
