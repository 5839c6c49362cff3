//! A patron's signing in and out, and choosing a password.

use axum::extract::Path;
use axum::response::{IntoResponse, Redirect, Response};
use carrel_query::Catalogue;
use carrel_services::circulation::patrons;
use carrel_services::circulation::sign_in::{self, SECONDS};
use carrel_services::locale::Locale;

use super::super::{Frame, component_page, respond_with};
use super::Visit;
use crate::Failure;
use crate::address::own_path;
use crate::components::FormId;
use crate::components::{Component, Field, Form, Input, Page, Posted};
use crate::credentials::{PATRON_COOKIES, check_origin, set_patron_cookies};

fn sign_in_page(locale: &'static Locale) -> Page {
    let mut page = Page::in_language(locale, locale.text("your-account"));
    let card = || Field::line("card", locale.text("card-number")).required();
    let password =
        Field::of(Input::Password("current-password"), "password", locale.text("password")).required();
    page.add(Form::post("sign-in", locale.text("sign-in"), [card().focused(), password]));
    page.add(
        Form::post(FormId::Link, locale.text("mail-me-a-link"), [card()]).folded(locale.text("no-password")),
    );
    page
}

fn password_page(locale: &'static Locale) -> Page {
    let mut page = Page::in_language(locale, locale.text("choose-a-password"));
    let password =
        Field::of(Input::Password("new-password"), "password", locale.text("password-length")).required();
    page.add(Form::post(FormId::Password, locale.text("set-password"), [password]));
    page
}

/// Only to a page that knows who is signed in.
fn go_on(next: &str) -> Redirect {
    let is_own = |next: &&str| PATRON_COOKIES.iter().any(|cookie| next.starts_with(cookie.path));
    Redirect::to(own_path(next).filter(is_own).unwrap_or("/account"))
}

impl Visit {
    /// Goes on with the secret of a sign-in, or shows the page again with the refusal.
    fn enter(
        &self,
        catalogue: &Catalogue,
        frame: Frame,
        secret: Result<String, Failure>,
        mut page: Page,
        posted: &Posted,
    ) -> Result<Response, Failure> {
        match secret {
            Ok(secret) => {
                if let Some(patron) = sign_in::holder_of(catalogue.store(), &secret)? {
                    patrons::set_language(catalogue.store(), &patron, self.locale)?;
                }
                Ok((set_patron_cookies(&self.app, &secret, SECONDS), go_on(self.address.text("next")))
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
    respond_with(visit.app, "", move |_, frame| component_page(frame, sign_in_page(visit.locale), "")).await
}

pub(super) async fn submit(visit: Visit, posted: Posted) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, frame| {
        check_origin(&visit.headers)?;
        let (card, mut page) = (posted.text("card"), sign_in_page(visit.locale));
        if posted.form() == Some(FormId::Link) {
            visit.app.mail_password_link(catalogue, visit.client, card, visit.locale)?;
            page.components.insert(0, Component::Done(visit.locale.text("link-sent").to_owned()));
            return component_page(frame, page, "");
        }
        visit.enter(
            catalogue,
            frame,
            visit.app.sign_patron_in(catalogue, visit.client, card, posted.text("password")),
            page,
            &posted,
        )
    })
    .await
}

pub(super) async fn sign_out(visit: Visit, posted: Posted) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, _| {
        check_origin(&visit.headers)?;
        sign_in::end(catalogue.store(), &PATRON_COOKIES[0].read(&visit.headers).unwrap_or_default())?;
        Ok((
            set_patron_cookies(&visit.app, "", 0),
            [("clear-site-data", "\"cache\"")],
            go_on(posted.text("next")),
        )
            .into_response())
    })
    .await
}

pub(super) async fn password_form(visit: Visit) -> Response {
    respond_with(visit.app, "", move |_, frame| component_page(frame, password_page(visit.locale), "")).await
}

pub(super) async fn set_password(visit: Visit, Path(link): Path<String>, posted: Posted) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, frame| {
        check_origin(&visit.headers)?;
        let secret = sign_in::use_link(catalogue.store(), &link, posted.text("password"));
        visit.enter(catalogue, frame, secret.map_err(Failure::from), password_page(visit.locale), &posted)
    })
    .await
}
