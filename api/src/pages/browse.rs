//! The browse lists.

use askama::Template;
use axum::extract::{Path, State};
use axum::response::Response;
use carrel_config::Profile;
use carrel_query::BrowseEntry;
use carrel_query::wording::capitalised;
use carrel_record::bibliographic::headings::List;

use super::summary::Summary;
use super::{Frame, respond};
use crate::address::{Address, browse_list};
use crate::state::App;

const PAGE_SIZE: u32 = 25;

#[derive(Template)]
#[template(path = "browse.html")]
struct BrowsePage {
    frame: Frame,
    profile: &'static Profile,
    name: String,
    from: String,
    rows: Vec<Row>,
    previous: Option<String>,
    next: Option<String>,
}

struct Row {
    entry: BrowseEntry,
    href: String,
    /// On the shelf, what stands at this number.
    book: Option<Summary>,
}

pub(super) async fn page(State(app): State<App>, Path(name): Path<String>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let (list, from) = (browse_list(catalogue.profile(), &name)?, address.text("from"));
        let page = catalogue.browse(list, from, 0, PAGE_SIZE)?;
        let (mut rows, is_lending) =
            (Vec::new(), carrel_services::circulation::is_in_use(catalogue.store())?);
        for entry in page.entries {
            let href = match (list, entry.records) {
                (List::Title | List::Shelf, 1) => format!("/record/{}", entry.record),
                _ => Address::heading_link(list, entry.see.as_ref().unwrap_or(&entry.heading)),
            };
            let book = if list == List::Shelf { catalogue.title(entry.record)? } else { None };
            rows.push(Row { book: book.as_ref().map(|book| Summary::of(book, is_lending)), entry, href });
        }
        let link = |from: String| Address::default().with("from", from).link(&format!("/browse/{name}"));
        let (previous, next) = (page.previous.map(link), page.next.map(link));
        Ok(BrowsePage {
            frame,
            from: if from.starts_with('=') { "" } else { from }.to_owned(),
            profile: catalogue.profile(),
            name,
            rows,
            previous,
            next,
        })
    })
    .await
}

impl BrowsePage {
    /// Each list's name and label, and whether it is this one.
    fn tabs(&self) -> impl Iterator<Item = (&str, String, bool)> {
        let names =
            self.profile.indexes.iter().map(|index| index.browse.as_str()).filter(|name| !name.is_empty());
        let label = |name: &str| {
            self.frame.by_english("browse", name).map_or_else(
                || self.frame.label(&capitalised(name.replace('-', " "))).to_owned(),
                str::to_owned,
            )
        };
        names.map(move |name| (name, label(name), name == self.name))
    }
}
