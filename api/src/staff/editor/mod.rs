//! The editor's page, with its three faces. The whole edit travels in the form.

mod fields;
mod plain;

use askama::Template;
use axum::Json;
use axum::body::Bytes;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use carrel_query::Catalogue;
use carrel_record::edit::{self, TEMPLATES, plain::PlainForm};
use carrel_services::cataloguing::editor::{Conflict, Edit, Entry, Review};
use carrel_services::cataloguing::headings::{self, Heading};
use carrel_services::cataloguing::suggestions::{self, Suggestion, Suggestions};
use carrel_store::RecordFile;
use strum::{EnumString, IntoStaticStr, VariantArray};

use super::locations::Locations;
use super::{Frame, Visit, file_in, go_to, record_done, text};
use crate::Failure;
use crate::address::Address;
use crate::components::Button;
use crate::pages::html;
use plain::ItemRow;

/// A posted form's fields in their order, with their spaces and line breaks.
type Pairs = [(String, String)];

#[derive(Clone, Copy, Default, PartialEq, Eq, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase")]
enum Face {
    Plain,
    Fields,
    #[default]
    Text,
}

#[derive(Template)]
#[template(path = "staff/editor.html")]
struct EditorPage {
    frame: Frame,
    edit: Edit,
    face: Face,
    /// What the plain face shows. It differs from the edit's text only where it has been refused.
    boxes: PlainForm,
    items: Vec<ItemRow>,
    locations: Locations,
    /// Once it has been checked.
    review: Option<Review>,
    conflict: Option<Conflict>,
    looked_up: String,
    headings: Vec<Heading>,
    suggestions: Option<Suggestions>,
}

#[derive(Template)]
#[template(path = "staff/new.html")]
struct NewPage {
    frame: Frame,
}

impl Face {
    fn name(self) -> &'static str {
        self.into()
    }

    fn label(self) -> &'static str {
        ["Plain form", "MARC fields", "MARC text"][self as usize]
    }
}

impl EditorPage {
    fn of(frame: Frame, edit: Edit, face: Face, items: Vec<ItemRow>, locations: Locations) -> EditorPage {
        let (looked_up, headings, boxes) = Default::default();
        EditorPage {
            frame,
            edit,
            face,
            boxes,
            items,
            locations,
            review: None,
            conflict: None,
            looked_up,
            headings,
            suggestions: None,
        }
    }

    fn way_back(&self) -> String {
        self.edit.id.map_or("/staff/desk".to_owned(), |id| format!("/staff/records/{id}"))
    }

    fn refuse(&mut self, faults: Vec<String>) {
        self.review = Some(Review { faults, ..Review::default() });
    }

    /// A text that cannot be read is shown as text, and UNIMARC as fields.
    fn turn_to(&mut self, face: Face) {
        self.face = match edit::from_text(&self.edit.text) {
            Ok(record) if face == Face::Plain && record.is_unimarc() => Face::Fields,
            Ok(record) => {
                self.boxes = PlainForm::of(&record);
                face
            }
            Err(faults) => {
                self.refuse(faults);
                if face == self.face && face == Face::Fields { face } else { Face::Text }
            }
        };
    }

    fn suggest(&mut self, catalogue: &Catalogue) -> Result<(), Failure> {
        let record = edit::from_text(&self.edit.text).ok();
        self.suggestions =
            record.map(|record| suggestions::for_record(catalogue, &record, self.edit.id)).transpose()?;
        Ok(())
    }

    /// The response, or the status with which the page comes back.
    fn enter(&mut self, catalogue: &Catalogue, overrides: bool) -> Result<Response, StatusCode> {
        if self.face == Face::Plain && self.boxes.text("title").is_empty() {
            self.refuse(vec!["a book needs its title".to_owned()]);
            return Err(StatusCode::UNPROCESSABLE_ENTITY);
        }
        let items: Vec<_> = self.items.iter().filter_map(ItemRow::edit).collect();
        Err(match self.edit.enter_with(catalogue, &items, overrides, &self.frame.stamp) {
            Ok(Entry::Entered(entered)) => return Ok(record_done(entered.id, entered.change_set)),
            Ok(Entry::Unchanged(_)) => return Ok(go_to(&self.way_back())),
            Ok(Entry::Conflict(conflict)) => {
                self.edit.version.clone_from(&self.conflict.insert(conflict).version);
                StatusCode::CONFLICT
            }
            Ok(Entry::Faulty(review)) => {
                self.review = Some(review);
                StatusCode::UNPROCESSABLE_ENTITY
            }
            // Whatever went wrong, the typing comes back.
            Err(error) => {
                let failure = Failure::from(error);
                self.refuse(vec![failure.error]);
                failure.status
            }
        })
    }
}

pub(super) async fn new(visit: Visit) -> Response {
    visit.page(|_, frame, _| Ok(NewPage { frame })).await
}

pub(super) async fn open(visit: Visit) -> Response {
    let clock = visit.app.clock;
    visit
        .page(move |catalogue, frame, address| {
            let mut edit = match address.number("id")? {
                Some(id) => Edit::of(catalogue.store(), id, RecordFile::Catalog)?,
                None => Edit::from_template(
                    address.all("template").last().unwrap_or("book"),
                    RecordFile::Catalog,
                    clock,
                )?,
            };
            if let Some(sought) =
                carrel_record::from_description(address.text("q")).filter(|_| edit.id.is_none())
            {
                let language = edit::from_text(&edit.text)
                    .map(|record| PlainForm::of(&record).language)
                    .unwrap_or_default();
                let mut boxes = PlainForm::of(&sought);
                boxes.language = language;
                edit.text = plain::applied(&boxes, &edit.text).unwrap_or(edit.text);
            }
            let items = plain::rows_of(catalogue, edit.id)?;
            let mut page = EditorPage::of(frame, edit, Face::Text, items, Locations::of(catalogue)?);
            page.turn_to(address.text("face").parse().unwrap_or_default());
            if !address.text("suggest").is_empty() {
                page.suggest(catalogue)?;
            }
            Ok(page)
        })
        .await
}

pub(super) async fn submit(visit: Visit, body: Bytes) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let (input, pairs) = (Address::parse(&body), pairs_in(&body));
            let face = input.text("face").parse().unwrap_or_default();
            let edit = Edit {
                id: input.number("id")?,
                version: input.text("version").to_owned(),
                file: file_in(input.text("file"), RecordFile::Catalog)?,
                text: text_in(&pairs, face),
                copy: input.number("copy")?,
            };
            let mut page =
                EditorPage::of(frame, edit, face, plain::rows_in(&pairs), Locations::of(catalogue)?);
            page.looked_up = input.text("heading").to_owned();
            page.headings = headings::look_up(catalogue.store(), &page.looked_up)?;
            if face == Face::Plain {
                page.boxes = plain::boxes_in(&pairs);
                match plain::applied(&page.boxes, &page.edit.text) {
                    Ok(text) => page.edit.text = text,
                    Err(fault) => {
                        page.refuse(vec![fault]);
                        return Ok((StatusCode::UNPROCESSABLE_ENTITY, html(&page)?).into_response());
                    }
                }
            }
            let action = all(&pairs, "action").last().unwrap_or_default();
            action.strip_prefix("add ").into_iter().for_each(|line| page.edit.add_line(line));
            page.turn_to(action.parse().unwrap_or(face));
            let mut status = StatusCode::OK;
            match action.parse() {
                Ok(button @ (Button::Enter | Button::Anyway)) => {
                    match page.enter(catalogue, button == Button::Anyway) {
                        Ok(response) => return Ok(response),
                        Err(own) => status = own,
                    }
                }
                _ if page.face != Face::Plain && action.parse::<Face>().is_err() && action != "suggest" => {
                    page.review = Some(page.edit.review(catalogue)?);
                }
                _ => {}
            }
            if action == "suggest" || !input.text("suggest").is_empty() {
                page.suggest(catalogue)?;
            }
            Ok((status, html(&page)?).into_response())
        })
        .await
}

/// For the field editor, which completes headings as they are typed.
pub(super) async fn headings(visit: Visit) -> Response {
    visit
        .respond(|catalogue, _, address| {
            Ok(Json(headings::look_up(catalogue.store(), address.text("q"))?).into_response())
        })
        .await
}

pub(super) fn lists_of(
    Suggestions { subjects, levels, classes, .. }: &Suggestions,
) -> [(&'static str, &[Suggestion]); 3] {
    [("Subjects", subjects), ("Terms of the five levels", levels), ("Class numbers", classes)]
}

pub(super) fn level_name(level: u8) -> &'static str {
    ["Place", "Person or body", "Topic", "Aspect", "Form"][usize::from(level.clamp(1, 5) - 1)]
}

fn pairs_in(form: &[u8]) -> Vec<(String, String)> {
    form_urlencoded::parse(form).into_owned().collect()
}

fn all<'a>(pairs: &'a Pairs, name: &str) -> impl Iterator<Item = &'a str> {
    pairs.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
}

fn text_in(pairs: &Pairs, face: Face) -> String {
    if face == Face::Fields {
        fields::text_in(pairs)
    } else {
        all(pairs, "text").next().unwrap_or_default().to_owned()
    }
}

/// What was typed in a form that cannot be taken.
pub(super) fn typed_in(form: &[u8]) -> String {
    let pairs = pairs_in(form);
    let face = all(&pairs, "face").next().and_then(|face| face.parse().ok()).unwrap_or_default();
    let text = text_in(&pairs, face);
    if face == Face::Plain { plain::applied(&plain::boxes_in(&pairs), &text).unwrap_or(text) } else { text }
}
