//! The MARC editor's page. The whole edit travels in the form.

use askama::Template;
use axum::body::Bytes;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use carrel_services::cataloguing::editor::{Conflict, Edit, Entry, Review};
use carrel_services::cataloguing::headings::{self, Heading};
use carrel_store::RecordFile;

use super::{Frame, Visit, file_in, go_to, record_done, text};
use crate::address::Address;
use crate::components::Button;
use crate::pages::html;

#[derive(Template)]
#[template(path = "staff/editor.html")]
struct EditorPage {
    frame: Frame,
    edit: Edit,
    /// Once it has been checked.
    review: Option<Review>,
    conflict: Option<Conflict>,
    looked_up: String,
    headings: Vec<Heading>,
}

impl EditorPage {
    fn of(frame: Frame, edit: Edit) -> EditorPage {
        EditorPage {
            frame,
            edit,
            review: None,
            conflict: None,
            looked_up: String::new(),
            headings: Vec::new(),
        }
    }

    fn way_back(&self) -> String {
        self.edit.id.map_or("/staff/desk".to_owned(), |id| format!("/staff/records/{id}"))
    }
}

pub(super) async fn open(visit: Visit) -> Response {
    let clock = visit.app.clock;
    visit
        .page(move |catalogue, frame, address| {
            let edit = match address.number("id")? {
                Some(id) => Edit::of(catalogue.store(), id, RecordFile::Catalog)?,
                None => Edit::from_template(
                    address.all("template").last().unwrap_or("book"),
                    RecordFile::Catalog,
                    clock,
                )?,
            };
            Ok(EditorPage::of(frame, edit))
        })
        .await
}

pub(super) async fn submit(visit: Visit, body: Bytes) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let (store, input) = (catalogue.store(), Address::parse(&body));
            let text = text_in(&body);
            let file = file_in(input.text("file"), RecordFile::Catalog)?;
            let edit = Edit {
                id: input.number("id")?,
                version: input.text("version").to_owned(),
                file,
                text,
                copy: input.number("copy")?,
            };
            let (mut page, action) = (EditorPage::of(frame, edit), input.text("action"));
            page.looked_up = input.text("heading").to_owned();
            page.headings = headings::look_up(store, &page.looked_up)?;
            let button = action.parse().ok();
            if !matches!(button, Some(Button::Enter | Button::Anyway)) {
                if let Some(field) = action.strip_prefix("add ") {
                    page.edit.add_line(field);
                }
                page.review = Some(page.edit.review(catalogue)?);
                return html(&page);
            }
            let status = match page.edit.enter(catalogue, button == Some(Button::Anyway), &page.frame.stamp) {
                Ok(Entry::Entered(entered)) => return Ok(record_done(entered.id, entered.change_set)),
                Ok(Entry::Unchanged(_)) => return Ok(go_to(&page.way_back())),
                Ok(Entry::Conflict(conflict)) => {
                    page.edit.version.clone_from(&page.conflict.insert(conflict).version);
                    StatusCode::CONFLICT
                }
                Ok(Entry::Faulty(review)) => {
                    page.review = Some(review);
                    StatusCode::UNPROCESSABLE_ENTITY
                }
                // Whatever went wrong, the typing comes back.
                Err(error) => {
                    let failure = crate::Failure::from(error);
                    page.review = Some(Review { faults: vec![failure.error], ..Review::default() });
                    failure.status
                }
            };
            Ok((status, html(&page)?).into_response())
        })
        .await
}

/// The record in a posted form. An address's values are on one line, and this is not.
pub(super) fn text_in(form: &[u8]) -> String {
    form_urlencoded::parse(form).find(|(name, _)| name == "text").unwrap_or_default().1.into_owned()
}
