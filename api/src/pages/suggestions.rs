//! Suggesting a book, and following a request.

use axum::extract::{Path, State};
use axum::response::{IntoResponse, Redirect, Response};
use carrel_services::acquisitions::register;

use super::{component_page, respond_with};
use crate::address::Address;
use crate::components::FormId;
use crate::components::{Field, Form, Page, Posted, Style, Table, cell};
use crate::rate_limiter::Client;
use crate::state::App;

/// A patron who is signed in need not say who they are. `known` may have the title or ISBN that a search did not find.
pub(super) fn suggestion_form(is_signed_in: bool, known: &Address) -> Form {
    let book = [
        Field::line("title", "Title").required().value(known.text("title")),
        Field::line("author", "Author").required(),
        Field::line("isbn", "ISBN, if you know it").value(known.text("isbn")),
        Field::line("year", "Year"),
        Field::line("note", "Why it is needed"),
    ];
    let person = [
        Field::line("requester", "Your name"),
        Field::line("department", "Your department"),
        Field::line("email", "E-mail, to hear of its arrival"),
    ];
    let fields = book.into_iter().chain(person.into_iter().filter(|_| !is_signed_in));
    Form { forcing: ("force", "/record/"), ..Form::post(FormId::Suggestion, "Suggest it", fields) }
}

fn form_page(known: &Address) -> Page {
    let mut page = Page::new("", "Suggest a book");
    page.text("Tell us what the library should have. Only staff see who suggested it.");
    page.add(suggestion_form(false, known));
    page
}

pub(super) async fn form(State(app): State<App>, address: Address) -> Response {
    respond_with(app, "", move |_, frame| component_page(frame, form_page(&address), "")).await
}

pub(super) async fn submit(State(app): State<App>, client: Client, posted: Posted) -> Response {
    respond_with(app.clone(), "", move |catalogue, frame| {
        match posted
            .read()
            .and_then(|suggestion| app.suggest(catalogue, client, &suggestion, None, posted.key.clone()))
        {
            Ok(request) => Ok(Redirect::to(&format!("/requests/{}", request.key)).into_response()),
            Err(failure) => {
                let mut page = form_page(&Address::default());
                let status = page.refill(&posted, failure);
                Ok((status, component_page(frame, page, "")?).into_response())
            }
        }
    })
    .await
}

pub(super) async fn progress(State(app): State<App>, Path(key): Path<String>) -> Response {
    respond_with(app, "", move |catalogue, frame| {
        let (progress, mut page) =
            (register::with_key(catalogue.store(), &key)?.progress(), Page::new("", "Your request"));
        let title =
            cell(&progress.title).to(progress.record.map(|id| format!("/record/{id}")).unwrap_or_default());
        page.facts([
            ("Title", title),
            ("Author", cell(&progress.author)),
            ("Now", cell(&progress.status).style(Style::Badge)),
        ]);
        page.add(Table::of(
            &["Since", "It has been"],
            "",
            progress.steps.iter().map(|(day, status)| vec![cell(day), cell(status)]),
        ));
        page.text("Bookmark this page to see how it goes on. Whoever has its address can read it.");
        component_page(frame, page, "")
    })
    .await
}
