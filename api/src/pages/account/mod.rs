//! A patron's own pages. Whose they are comes from the cookie alone, never from an address or a form.

mod sign_in;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, Uri};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{MethodRouter, get, post};
use carrel_query::Catalogue;
use carrel_record::bibliographic::description;
use carrel_services::circulation::account::{self, OwnAccount, Wish};
use carrel_services::circulation::patrons::{self, Patron};
use carrel_services::circulation::{self, holds};
use carrel_services::locale::Locale;

use super::suggestions::suggestion_form;
use super::{component_page, respond_with};
use crate::Failure;
use crate::address::{Address, title_at};
use crate::components::FormId;
use crate::components::account::{add_fines, add_holds, add_loans, table};
use crate::components::{Field, Form, Page, Posted, cell};
use crate::credentials::{self, PATRON_COOKIES};
use crate::rate_limiter::Client;
use crate::routes::Routes;
use crate::state::App;

struct Visit {
    app: App,
    client: Client,
    locale: &'static Locale,
    headers: HeaderMap,
    uri: Uri,
    method: Method,
    address: Address,
}

type Build = fn(&Catalogue, &Visit, &Patron) -> Result<Page, Failure>;

pub(super) fn routes() -> Routes {
    let screen = |build: Build| -> MethodRouter<App> {
        get(move |visit: Visit| visit.serve(build, None))
            .post(move |visit: Visit, posted: Posted| visit.serve(build, Some(posted)))
    };
    Routes::default()
        .route("/account", screen(overview))
        .route("/account/hold", screen(hold))
        .route("/account/borrow", screen(self_service))
        .route("/account/sign-in", get(sign_in::form).post(sign_in::submit))
        .route("/account/sign-out", post(sign_in::sign_out))
        .route("/account/password/{link}", get(sign_in::password_form).post(sign_in::set_password))
}

impl FromRequestParts<App> for Visit {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Visit, Failure> {
        let Ok(address) = Address::from_request_parts(parts, app).await;
        let client = Client::from_request_parts(parts, app).await?;
        Ok(Visit {
            app: app.clone(),
            client,
            locale: app.appearance.get().locale_for(&parts.headers),
            headers: parts.headers.clone(),
            uri: parts.uri.clone(),
            method: parts.method.clone(),
            address,
        })
    }
}

impl Visit {
    async fn serve(self, build: Build, posted: Option<Posted>) -> Response {
        respond_with(self.app.clone(), "", move |catalogue, frame| {
            let secret = PATRON_COOKIES[0].read(&self.headers).unwrap_or_default();
            let Some(patron) = circulation::sign_in::holder_of(catalogue.store(), &secret)? else {
                let next = self
                    .uri
                    .path_and_query()
                    .filter(|_| self.method == Method::GET)
                    .map_or(self.uri.path(), |path| path.as_str());
                return Ok(Redirect::to(&Address::default().with("next", next).link("/account/sign-in"))
                    .into_response());
            };
            let mut outcome = None;
            if let Some(posted) = &posted {
                credentials::check_origin(&self.headers)
                    .and_then(|()| credentials::check_csrf_token(&secret, posted.text("token")))?;
                patrons::set_language(catalogue.store(), &patron, self.locale)?;
                outcome = Some((posted, self.perform(catalogue, &patron, posted)));
                self.app.mail.fire();
            }
            let is_held = matches!(&outcome, Some((posted, Ok(_))) if posted.form() == Some(FormId::Hold));
            let mut page = if is_held { overview } else { build }(catalogue, &self, &patron)?;
            let status = page.report(outcome);
            Ok((status, component_page(frame, page, &credentials::csrf_token(&secret))?).into_response())
        })
        .await
    }

    fn perform(&self, catalogue: &Catalogue, patron: &Patron, posted: &Posted) -> Result<String, Failure> {
        let number = |name: &str| posted.text(name).parse().map_err(|_| Failure::not_found(name));
        let wish = match posted.form() {
            Some(FormId::Suggestion) => {
                self.app.suggest(
                    catalogue,
                    self.client,
                    &posted.read()?,
                    Some(patron),
                    posted.key.clone(),
                )?;
                return Ok(self.locale.text("suggestion-thanks").to_owned());
            }
            Some(FormId::Borrow) => Wish::Borrow(posted.text("barcode").to_owned()),
            Some(FormId::Loans) => Wish::Renew(posted.text("renew").to_owned()),
            Some(FormId::Hold) => {
                Wish::Hold { record: number("record")?, volume: posted.text("volume").to_owned() }
            }
            Some(FormId::Holds) => Wish::CancelHold(number("cancel")?),
            Some(FormId::History) => Wish::KeepHistory(posted.text("keep") == "true"),
            _ => return Err(Failure::not_found("form")),
        };
        Ok(account::grant(catalogue, patron, &wish, self.locale, self.app.clock)?)
    }
}

fn sign_out_form(label: &'static str) -> Form {
    Form::post("sign-out", label, []).to("/account/sign-out")
}

fn overview(catalogue: &Catalogue, visit: &Visit, patron: &Patron) -> Result<Page, Failure> {
    let (store, today, locale) =
        (catalogue.store(), visit.app.clock.today_in(catalogue.store()), visit.locale);
    let OwnAccount { account, history, requests, searches, searches_path } = account::own(store, patron)?;
    let mut page = Page::in_language(locale, locale.with("account-of", "name", &patron.name));
    page.add(sign_out_form(locale.text("sign-out")).quiet());
    if let Some(last) = patron.expires {
        page.text(locale.with(
            if patron.has_expired(today) { "card-expired" } else { "card-good" },
            "day",
            last,
        ));
    }
    let borrowing = store
        .settings()
        .circulation
        .self_service
        .then(|| cell(locale.text("borrow-a-book")).to("/account/borrow"));
    page.links(borrowing.into_iter().chain([cell(locale.text("your-lists")).to("/lists")]));
    add_loans(&mut page, store, &account, today, false);
    add_holds(&mut page, &account);
    add_fines(&mut page, &account);
    page.heading(locale.text("requests"));
    let rows = requests.iter().map(|request| {
        vec![
            cell(&request.title).to(format!("/requests/{}", request.key)),
            cell(locale.label(&request.status)),
        ]
    });
    page.add(table(locale, &["label-title", "now"], locale.text("no-requests"), rows));
    page.add(suggestion_form(locale, true, &Address::default()).folded(locale.text("suggest-a-book")));
    page.heading(locale.text("standing-searches"));
    let rows = searches.iter().map(|search| {
        vec![
            cell(search.description(locale)).to(searches_path.clone().unwrap_or_default()),
            cell(search.reported),
        ]
    });
    page.add(table(
        locale,
        &["standing-search", "#titles-reported"],
        locale.text("no-standing-searches"),
        rows,
    ));
    page.heading(locale.text("history"));
    let keeps = account.patron.keeps_history;
    let rows = history
        .iter()
        .map(|loan| vec![cell(&loan.title).to(format!("/record/{}", loan.record)), cell(loan.issued_on)]);
    page.add(table(
        locale,
        &["label-title", "#borrowed"],
        locale.text(if keeps { "history-empty" } else { "history-not-kept" }),
        rows,
    ));
    let choice = locale.text(if keeps { "history-forget" } else { "history-keep" });
    page.add(Form::post(FormId::History, choice, []).hiding("keep", !keeps).quiet());
    page.post_to("/account");
    Ok(page)
}

fn hold(catalogue: &Catalogue, Visit { address, locale, .. }: &Visit, _: &Patron) -> Result<Page, Failure> {
    let (stored, mut page) = (
        title_at(catalogue, address.text("record"))?.stored,
        Page::in_language(locale, locale.text("place-a-hold")),
    );
    page.facts([(
        locale.text("label-title"),
        cell(description::title(&stored.record)).to(format!("/record/{}", stored.id)),
    )]);
    page.text(locale.text("hold-explained"));
    let volumes = holds::volumes(catalogue, stored.id)?;
    let choice = (!volumes.is_empty()).then(|| {
        Field::choice("volume", locale.text("volume"), volumes.iter().map(|volume| (volume, volume)))
    });
    page.add(Form::post(FormId::Hold, locale.text("place-the-hold"), choice).hiding("record", stored.id));
    Ok(page)
}

fn self_service(
    catalogue: &Catalogue,
    Visit { app, locale, .. }: &Visit,
    patron: &Patron,
) -> Result<Page, Failure> {
    let (store, mut page) =
        (catalogue.store(), Page::in_language(locale, locale.with("borrowing-as", "name", &patron.name)));
    page.add(Form::post(
        FormId::Borrow,
        locale.text("borrow"),
        [Field::line("barcode", locale.text("scan-barcode")).focused()],
    ));
    add_loans(&mut page, store, &account::of(store, &patron.id)?, app.clock.today_in(store), false);
    page.add(sign_out_form(locale.text("finish-and-sign-out")).hiding("next", "/account/borrow").quiet());
    Ok(page)
}
