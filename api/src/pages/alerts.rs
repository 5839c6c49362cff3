//! Following a search: signing up, confirming and stopping. Only a POST changes anything,
//! since mail scanners open every link.

use askama::Template;
use axum::extract::{Path, State};
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Redirect, Response};
use carrel_query::{Catalogue, Search};
use carrel_services::ServiceError;
use carrel_services::circulation::patrons::{self, Patron};
use carrel_services::links::site;
use carrel_services::standing::{
    self, Confirmation, Draft, Kind, PREVIEW_DAYS, Saved, SignUp, Standing, Subscriber,
};

use super::summary::Summary;
use super::{Frame, Link, html, respond, respond_with};
use crate::Failure;
use crate::address::{Address, Form};
use crate::credentials::{check_origin, signed_in_patron};
use crate::rate_limiter::Client;
use crate::state::App;

pub(crate) const MOST_PREVIEWED: usize = 10;

#[derive(Template)]
#[template(path = "alerts/new.html")]
struct SignUpPage {
    frame: Frame,
    form: SignUpForm,
    /// To the same form for the corrected words.
    instead: Option<Link>,
    /// What it would have reported lately.
    preview: Vec<Summary>,
}

pub(super) struct SignUpForm {
    pub address: Address,
    pub query_text: String,
    pub input: Address,
    pub(crate) holding_days: u16,
    /// Then their own address needs no confirmation.
    pub(crate) is_signed_in: bool,
    pub failure: Option<Failure>,
}

#[derive(Template)]
#[template(path = "alerts/message.html")]
pub(super) struct MessagePage {
    frame: Frame,
    heading: &'static str,
    text: String,
    /// Posts to the page's own address.
    button: Option<&'static str>,
}

#[derive(Template)]
#[template(path = "alerts/own.html")]
struct OwnPage {
    frame: Frame,
    path: String,
    site: String,
    is_library: bool,
    searches: Vec<Standing>,
    /// The one that has just been left.
    followed: Option<u64>,
}

impl MessagePage {
    /// The text's id is the heading's, with `-text` after it.
    pub(super) fn of(frame: Frame, id: &str, button: Option<&str>) -> MessagePage {
        let (heading, text) = (frame.text(id), frame.text(&format!("{id}-text")).to_owned());
        MessagePage { heading, text, button: button.map(|id| frame.text(id)), frame }
    }
}

impl SignUpForm {
    pub(super) fn of(
        catalogue: &Catalogue,
        frame: &Frame,
        address: Address,
        input: Address,
    ) -> Result<SignUpForm, Failure> {
        let query_text = frame.describe(&address.query(catalogue)?);
        let holding_days = catalogue.store().settings().standing.holding_days;
        Ok(SignUpForm { address, query_text, input, holding_days, is_signed_in: false, failure: None })
    }
}

impl SignUpPage {
    fn of(catalogue: &Catalogue, frame: Frame, form: SignUpForm) -> Result<SignUpPage, Failure> {
        let address = &form.address;
        let changes =
            catalogue.search(&Search { words: address.text("q").to_owned(), ..Search::default() })?.changes;
        let link =
            |text: String| Link { href: address.without(&["q"]).with("q", &text).link("/alerts/new"), text };
        let preview = Summary::all(
            catalogue,
            standing::preview(catalogue, &address.query(catalogue)?, MOST_PREVIEWED)?,
        )?;
        Ok(SignUpPage { instead: changes.corrected.or(changes.suggestion).map(link), preview, frame, form })
    }
}

/// The patron who is signed in, if the library has an address that is theirs alone.
fn known_patron(catalogue: &Catalogue, headers: &HeaderMap) -> Result<Option<Patron>, Failure> {
    let Some(patron) = signed_in_patron(catalogue, headers)? else { return Ok(None) };
    Ok(patrons::own_address(catalogue.store(), &patron)?.is_some().then_some(patron))
}

pub(super) async fn form(State(app): State<App>, headers: HeaderMap, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let email = known_patron(catalogue, &headers)?.map(|patron| patron.email);
        let input = Address::default()
            .with("kind", address.text("kind"))
            .with("email", email.as_deref().unwrap_or_default());
        let form = SignUpForm {
            is_signed_in: email.is_some(),
            ..SignUpForm::of(catalogue, &frame, address, input)?
        };
        SignUpPage::of(catalogue, frame, form)
    })
    .await
}

/// One click for a patron who is signed in. Anyone else is led to the form.
pub(super) async fn follow(
    State(app): State<App>,
    client: Client,
    headers: HeaderMap,
    address: Address,
) -> Response {
    respond_with(app.clone(), "", move |catalogue, frame| {
        let Some(patron) = known_patron(catalogue, &headers)? else {
            return Ok(Redirect::to(&address.link("/alerts/new")).into_response());
        };
        check_origin(&headers)?;
        let draft = draft(catalogue, &address, &address)?;
        Ok(next_page(app.sign_up(catalogue, client, &draft, SignUp::Account(&patron), frame.locale)?))
    })
    .await
}

pub(super) async fn sign_up(
    State(app): State<App>,
    client: Client,
    headers: HeaderMap,
    address: Address,
    Form(input): Form,
) -> Response {
    respond_with(app.clone(), "", move |catalogue, frame| {
        let (draft, patron, email) =
            (draft(catalogue, &address, &input)?, known_patron(catalogue, &headers)?, input.text("email"));
        let way = match patron.as_ref().filter(|patron| patron.email.eq_ignore_ascii_case(email)) {
            _ if input.text("by") == "feed" => SignUp::Feed,
            Some(patron) => check_origin(&headers).map(|()| SignUp::Account(patron))?,
            None => SignUp::Email(email),
        };
        match app.sign_up(catalogue, client, &draft, way, frame.locale) {
            Ok(kept) => Ok(next_page(kept)),
            Err(failure) => {
                let (status, is_signed_in) = (failure.status, patron.is_some());
                let form = SignUpForm {
                    failure: Some(failure),
                    is_signed_in,
                    ..SignUpForm::of(catalogue, &frame, address, input)?
                };
                Ok((status, html(&SignUpPage::of(catalogue, frame, form)?)?).into_response())
            }
        }
    })
    .await
}

fn draft(catalogue: &Catalogue, search: &Address, choices: &Address) -> Result<Draft, Failure> {
    let kind = Kind::until_found_if(choices.text("kind") == "until-found");
    Ok(Draft { query: search.query(catalogue)?, kind, days: None, is_daily: choices.text("every") == "day" })
}

fn next_page((saved, subscriber): (Saved, Option<Subscriber>)) -> Response {
    let own_page = |subscriber: Subscriber| match saved.search.email {
        Some(_) => format!("{}?followed={}", subscriber.path(), saved.search.id),
        None => subscriber.path(),
    };
    Redirect::to(&subscriber.map_or_else(|| "/alerts/sent".to_owned(), own_page)).into_response()
}

pub(super) async fn sent(State(app): State<App>) -> Response {
    respond(app, "", |_, frame| Ok(MessagePage::of(frame, "check-your-mail", None))).await
}

pub(super) async fn ask_to_confirm(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        let Confirmation(search) = Confirmation::with_secret(catalogue.store(), &secret)?;
        let text = frame.with("confirm-search-text", "search", search.description(&frame));
        Ok(MessagePage {
            heading: frame.text("confirm-search"),
            text,
            button: Some(frame.text("confirm")),
            frame,
        })
    })
    .await
}

pub(super) async fn confirm(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond_with(app, "", move |catalogue, frame| {
        let subscriber = Confirmation::with_secret(catalogue.store(), &secret)?
            .confirm(catalogue.store(), frame.locale)?;
        Ok(Redirect::to(&subscriber.path()).into_response())
    })
    .await
}

pub(super) async fn own(State(app): State<App>, Path(secret): Path<String>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let (store, subscriber) = (catalogue.store(), Subscriber::with_secret(catalogue.store(), &secret)?);
        Ok(OwnPage {
            frame,
            path: subscriber.path(),
            site: site(store)?,
            is_library: subscriber.is_library(),
            searches: subscriber.searches(store)?,
            followed: address.number("followed")?,
        })
    })
    .await
}

pub(super) async fn change(
    State(app): State<App>,
    Path(secret): Path<String>,
    Form(input): Form,
) -> Response {
    respond_with(app, "", move |catalogue, _| {
        let subscriber = Subscriber::with_secret(catalogue.store(), &secret)?;
        match (input.number("daily")?, input.number("weekly")?) {
            (Some(id), _) => subscriber.set_daily(catalogue.store(), id, true)?,
            (_, Some(id)) => subscriber.set_daily(catalogue.store(), id, false)?,
            _ => subscriber.remove(catalogue.store(), input.number("remove")?.unwrap_or(0))?,
        };
        Ok(Redirect::to(&subscriber.path()).into_response())
    })
    .await
}

pub(super) async fn ask_to_stop(State(app): State<App>) -> Response {
    respond(app, "", |_, frame| Ok(MessagePage::of(frame, "stop-all", Some("stop-them")))).await
}

/// Mail programs post here for `List-Unsubscribe`, and must get no redirect.
pub(super) async fn stop(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        match Subscriber::with_secret(catalogue.store(), &secret) {
            Err(ServiceError::NotFound(_)) => {}
            subscriber => subscriber?.stop(catalogue.store())?,
        }
        Ok(MessagePage::of(frame, "stopped", None))
    })
    .await
}
