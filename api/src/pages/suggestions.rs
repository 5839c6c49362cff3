//! Suggesting a book, and following a request.

use axum::extract::{Path, State};
use axum::response::{IntoResponse, Redirect, Response};
use carrel_services::acquisitions::register;
use carrel_services::locale::Locale;

use super::{component_page, respond_with};
use crate::address::Address;
use crate::components::FormId;
use crate::components::account::table;
use crate::components::{Field, Form, Page, Posted, Style, cell};
use crate::rate_limiter::Client;
use crate::state::App;

/// A patron who is signed in need not say who they are. `known` may have the title or ISBN that a search did not find.
pub(super) fn suggestion_form(locale: &Locale, is_signed_in: bool, known: &Address) -> Form {
    let book = [
        Field::line("title", locale.text("label-title")).required().value(known.text("title")),
        Field::line("author", locale.text("label-author")).required(),
        Field::line("isbn", locale.text("suggestion-isbn")).value(known.text("isbn")),
        Field::line("year", locale.text("year")),
        Field::line("note", locale.text("suggestion-why")),
    ];
    let person = [
        Field::line("requester", locale.text("your-name")),
        Field::line("department", locale.text("your-department")),
        Field::line("email", locale.text("suggestion-email")),
    ];
    let fields = book.into_iter().chain(person.into_iter().filter(|_| !is_signed_in));
    Form {
        forcing: ("force", "/record/"),
        ..Form::post(FormId::Suggestion, locale.text("suggest-it"), fields)
    }
}

fn form_page(locale: &'static Locale, known: &Address) -> Page {
    let mut page = Page::in_language(locale, locale.text("suggest-a-book"));
    page.text(locale.text("suggestion-explained"));
    page.add(suggestion_form(locale, false, known));
    page
}

pub(super) async fn form(State(app): State<App>, address: Address) -> Response {
    respond_with(app, "", move |_, frame| {
        let page = form_page(frame.locale, &address);
        component_page(frame, page, "")
    })
    .await
}

pub(super) async fn submit(State(app): State<App>, client: Client, posted: Posted) -> Response {
    respond_with(app.clone(), "", move |catalogue, frame| {
        match posted
            .read()
            .and_then(|suggestion| app.suggest(catalogue, client, &suggestion, None, posted.key.clone()))
        {
            Ok(request) => Ok(Redirect::to(&format!("/requests/{}", request.key)).into_response()),
            Err(failure) => {
                let mut page = form_page(frame.locale, &Address::default());
                let status = page.refill(&posted, failure);
                Ok((status, component_page(frame, page, "")?).into_response())
            }
        }
    })
    .await
}

pub(super) async fn progress(State(app): State<App>, Path(key): Path<String>) -> Response {
    respond_with(app, "", move |catalogue, frame| {
        let locale = frame.locale;
        let (progress, mut page) = (
            register::with_key(catalogue.store(), &key)?.progress(),
            Page::in_language(locale, locale.text("your-request")),
        );
        let title =
            cell(&progress.title).to(progress.record.map(|id| format!("/record/{id}")).unwrap_or_default());
        page.facts([
            (locale.text("label-title"), title),
            (locale.text("label-author"), cell(&progress.author)),
            (locale.text("now"), cell(locale.label(&progress.status)).style(Style::Badge)),
        ]);
        page.add(table(
            locale,
            &["request-since", "request-state"],
            "",
            progress.steps.iter().map(|(day, status)| vec![cell(day), cell(locale.label(status))]),
        ));
        page.text(locale.text("request-bookmark"));
        component_page(frame, page, "")
    })
    .await
}
