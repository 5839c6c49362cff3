//! A patron's signing in and out, and choosing a password.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect, Response};
use carrel_services::circulation::sign_in::{self, SECONDS};

use super::super::{Frame, component_page, respond_with};
use super::{COOKIE, Visit};
use crate::Failure;
use crate::components::FormId;
use crate::components::{Component, Field, Form, Input, Page, Posted};
use crate::credentials::check_origin;

fn sign_in_page() -> Page {
    let mut page = Page::new("", "Your account");
    let card = || Field::line("card", "Card number").required();
    page.add(Form::post(
        "sign-in",
        "Sign in",
        [card().focused(), Field::of(Input::Password("current-password"), "password", "Password").required()],
    ));
    page.add(
        Form::post(FormId::Link, "Mail me a link", [card()]).folded("No password yet, or forgotten it?"),
    );
    page
}

fn password_page() -> Page {
    let mut page = Page::new("", "Choose a password");
    page.add(Form::post(
        FormId::Password,
        "Set it",
        [Field::of(Input::Password("new-password"), "password", "Of 8 characters or more").required()],
    ));
    page
}

/// Only to a page of the account.
fn go_on(next: &str) -> Redirect {
    Redirect::to(if next.starts_with("/account") && next.bytes().all(|byte| byte.is_ascii_graphic()) {
        next
    } else {
        "/account"
    })
}

impl Visit {
    /// Goes on with the secret of a sign-in, or shows the page again with the refusal.
    fn enter(
        &self,
        frame: Frame,
        secret: Result<String, Failure>,
        mut page: Page,
        posted: &Posted,
    ) -> Result<Response, Failure> {
        match secret {
            Ok(secret) => {
                Ok((COOKIE.set(&self.app, &secret, SECONDS), go_on(self.address.text("next")))
                    .into_response())
            }
            Err(failure) => {
                let status = page.refill(posted, failure);
                Ok((status, component_page(frame, page, "")?).into_response())
            }
        }
    }
}

pub(super) async fn form(visit: Visit) -> Response {
    respond_with(visit.app, "", |_, frame| component_page(frame, sign_in_page(), "")).await
}

pub(super) async fn submit(visit: Visit, posted: Posted) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, frame| {
        check_origin(&visit.headers)?;
        let (card, mut page) = (posted.text("card"), sign_in_page());
        if posted.form() == Some(FormId::Link) {
            visit.app.mail_password_link(catalogue, visit.client, card)?;
            let said = "If the library has an e-mail address for that card, a link has been sent to it. If none comes, ask at the desk.";
            page.components.insert(0, Component::Done(said.to_owned()));
            return component_page(frame, page, "");
        }
        visit.enter(frame, visit.app.sign_patron_in(catalogue, visit.client, card, posted.text("password")), page, &posted)
    })
    .await
}

pub(super) async fn sign_out(visit: Visit, posted: Posted) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, _| {
        check_origin(&visit.headers)?;
        sign_in::end(catalogue.store(), &COOKIE.read(&visit.headers).unwrap_or_default())?;
        Ok((COOKIE.set(&visit.app, "", 0), [("clear-site-data", "\"cache\"")], go_on(posted.text("next")))
            .into_response())
    })
    .await
}

pub(super) async fn password_form(visit: Visit) -> Response {
    respond_with(visit.app, "", |_, frame| component_page(frame, password_page(), "")).await
}

pub(super) async fn set_password(visit: Visit, Path(link): Path<String>, posted: Posted) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, frame| {
        check_origin(&visit.headers)?;
        let secret = sign_in::use_link(catalogue.store(), &link, posted.text("password"));
        visit.enter(frame, secret.map_err(Failure::from), password_page(), &posted)
    })
    .await
}
