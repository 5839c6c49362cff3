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
use carrel_services::circulation::patrons::Patron;
use carrel_services::circulation::{self, holds};

use super::suggestions::suggestion_form;
use super::{component_page, respond_with};
use crate::Failure;
use crate::address::{Address, title_at};
use crate::components::FormId;
use crate::components::account::{add_fines, add_holds, add_loans, title_cell};
use crate::components::{Field, Form, Page, Posted, Table, cell};
use crate::credentials::{self, Cookie};
use crate::rate_limiter::Client;
use crate::routes::Routes;
use crate::state::App;

const COOKIE: Cookie = Cookie { name: "carrel_patron", path: "/account" };

struct Visit {
    app: App,
    client: Client,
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
            let secret = COOKIE.read(&self.headers).unwrap_or_default();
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
                return Ok("Thank you. It is listed under your requests.".to_owned());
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
        Ok(account::grant(catalogue, patron, &wish, self.app.clock)?)
    }
}

fn sign_out_form(label: &'static str) -> Form {
    Form::post("sign-out", label, []).to("/account/sign-out")
}

fn overview(catalogue: &Catalogue, visit: &Visit, patron: &Patron) -> Result<Page, Failure> {
    let (store, today) = (catalogue.store(), circulation::today(catalogue.store(), visit.app.clock));
    let OwnAccount { account, history, requests, searches, searches_path } = account::own(store, patron)?;
    let mut page = Page::new("", format!("Account of {}", patron.name));
    page.add(sign_out_form("Sign out").quiet());
    if let Some(last) = patron.expires {
        page.text(format!(
            "Your card {} good until {last}.",
            if patron.has_expired(today) { "was" } else { "is" }
        ));
    }
    page.links(
        store.settings().circulation.self_service.then(|| cell("Borrow a book").to("/account/borrow")),
    );
    add_loans(&mut page, store, &account, today, false);
    add_holds(&mut page, &account);
    add_fines(&mut page, &account);
    page.heading("Requests");
    let rows = requests.iter().map(|request| {
        vec![cell(&request.title).to(format!("/requests/{}", request.key)), cell(&request.status)]
    });
    page.add(Table::of(&["Title", "Now"], "You have asked for no book.", rows));
    page.add(suggestion_form(true, &Address::default()).folded("Suggest a book"));
    page.heading("Standing searches");
    let rows = searches.iter().map(|search| {
        vec![cell(&search.query_text).to(searches_path.clone().unwrap_or_default()), cell(search.reported)]
    });
    page.add(Table::of(
        &["Search", "#Titles reported"],
        "Those that you leave with your e-mail address are listed here.",
        rows,
    ));
    page.heading("What you have borrowed");
    let keeps = account.patron.keeps_history;
    let rows = history.iter().map(|loan| vec![title_cell(&loan.title, loan.record), cell(loan.issued_on)]);
    page.add(Table::of(
        &["Title", "#Borrowed"],
        if keeps {
            "Nothing yet."
        } else {
            "The library forgets each loan when it is returned and any fine is settled."
        },
        rows,
    ));
    page.add(
        Form::post(FormId::History, if keeps { "Forget it all" } else { "Keep a list for me" }, [])
            .hiding("keep", !keeps)
            .quiet(),
    );
    page.post_to("/account");
    Ok(page)
}

fn hold(catalogue: &Catalogue, visit: &Visit, _: &Patron) -> Result<Page, Failure> {
    let (stored, mut page) =
        (title_at(catalogue, visit.address.text("record"))?.stored, Page::new("", "Place a hold"));
    page.facts([("Title", title_cell(&description::title(&stored.record), stored.id))]);
    page.text("When it is your turn, a copy is put on the pick-up shelf for you, and your account says so.");
    let volumes = holds::volumes(catalogue, stored.id)?;
    let choice = (!volumes.is_empty())
        .then(|| Field::choice("volume", "Volume", volumes.iter().map(|volume| (volume, volume))));
    page.add(Form::post(FormId::Hold, "Place the hold", choice).hiding("record", stored.id));
    Ok(page)
}

fn self_service(catalogue: &Catalogue, visit: &Visit, patron: &Patron) -> Result<Page, Failure> {
    let mut page = Page::new("", format!("Borrowing as {}", patron.name));
    page.add(Form::post(
        FormId::Borrow,
        "Borrow",
        [Field::line("barcode", "Scan the book's barcode").focused()],
    ));
    add_loans(
        &mut page,
        catalogue.store(),
        &account::of(catalogue.store(), &patron.id)?,
        circulation::today(catalogue.store(), visit.app.clock),
        false,
    );
    page.add(sign_out_form("Finish and sign out").hiding("next", "/account/borrow").quiet());
    Ok(page)
}
