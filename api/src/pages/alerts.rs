//! "Tell me about new matches": signing up, confirming and stopping. Only a POST changes anything,
//! since mail scanners open every link.

use askama::Template;
use axum::extract::{Path, State};
use axum::response::{IntoResponse, Redirect, Response};
use carrel_query::{Catalogue, Search};
use carrel_services::ServiceError;
use carrel_services::links::site;
use carrel_services::standing::{Confirmation, Draft, Kind, SignUp, Standing, Subscriber};

use super::{Frame, Link, html, respond, respond_with, text};
use crate::Failure;
use crate::address::{Address, Form};
use crate::rate_limiter::Client;
use crate::state::App;

#[derive(Template)]
#[template(path = "alerts/new.html")]
struct SignUpPage {
    frame: Frame,
    form: SignUpForm,
    /// To the same form for the corrected words.
    instead: Option<Link>,
}

pub(super) struct SignUpForm {
    pub address: Address,
    pub query_text: String,
    pub input: Address,
    pub(crate) holding_days: u16,
    pub failure: Option<Failure>,
}

#[derive(Template)]
#[template(path = "alerts/message.html")]
struct MessagePage {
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
}

impl SignUpForm {
    pub(super) fn of(catalogue: &Catalogue, address: Address, input: Address) -> Result<SignUpForm, Failure> {
        let query_text = address.query(catalogue)?.description();
        let holding_days = catalogue.store().settings().standing.holding_days;
        Ok(SignUpForm { address, query_text, input, holding_days, failure: None })
    }
}

pub(super) async fn form(State(app): State<App>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| {
        let changes =
            catalogue.search(&Search { words: address.text("q").to_owned(), ..Search::default() })?.changes;
        let link =
            |text: String| Link { href: address.without(&["q"]).with("q", &text).link("/alerts/new"), text };
        let instead = changes.corrected.or(changes.suggestion).map(link);
        let input = Address::default().with("kind", address.text("kind"));
        Ok(SignUpPage { frame, instead, form: SignUpForm::of(catalogue, address, input)? })
    })
    .await
}

pub(super) async fn sign_up(
    State(app): State<App>,
    client: Client,
    address: Address,
    Form(input): Form,
) -> Response {
    respond_with(app.clone(), "", move |catalogue, frame| {
        let kind = Kind::until_found_if(input.text("kind") == "until-found");
        let draft = Draft { query: address.query(catalogue)?, kind, days: None };
        let way = if input.text("by") == "feed" { SignUp::Feed } else { SignUp::Email(input.text("email")) };
        match app.sign_up(catalogue, client, &draft, way) {
            Ok((_, Some(subscriber))) => Ok(Redirect::to(&subscriber.path()).into_response()),
            Ok((_, None)) => Ok(Redirect::to("/alerts/sent").into_response()),
            Err(failure) => {
                let status = failure.status;
                let form =
                    SignUpForm { failure: Some(failure), ..SignUpForm::of(catalogue, address, input)? };
                Ok((status, html(&SignUpPage { frame, form, instead: None })?).into_response())
            }
        }
    })
    .await
}

pub(super) async fn sent(State(app): State<App>) -> Response {
    let text =
        "We have sent you a link. Notices start when you have confirmed your address by it.".to_owned();
    respond(app, "", |_, frame| Ok(MessagePage { frame, heading: "Check your mail", text, button: None }))
        .await
}

pub(super) async fn ask_to_confirm(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        let Confirmation(search) = Confirmation::with_secret(catalogue.store(), &secret)?;
        let text = format!("We will write to you about new titles that match: {}", search.query_text);
        Ok(MessagePage { frame, heading: "Confirm your search", text, button: Some("Confirm") })
    })
    .await
}

pub(super) async fn confirm(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond_with(app, "", move |catalogue, _| {
        let subscriber = Confirmation::with_secret(catalogue.store(), &secret)?.confirm(catalogue.store())?;
        Ok(Redirect::to(&subscriber.path()).into_response())
    })
    .await
}

pub(super) async fn own(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        let (store, subscriber) = (catalogue.store(), Subscriber::with_secret(catalogue.store(), &secret)?);
        Ok(OwnPage {
            frame,
            path: subscriber.path(),
            site: site(store)?,
            is_library: subscriber.is_library(),
            searches: subscriber.searches(store)?,
        })
    })
    .await
}

pub(super) async fn remove(
    State(app): State<App>,
    Path(secret): Path<String>,
    Form(input): Form,
) -> Response {
    respond_with(app, "", move |catalogue, _| {
        let subscriber = Subscriber::with_secret(catalogue.store(), &secret)?;
        subscriber.remove(catalogue.store(), input.number("remove")?.unwrap_or(0))?;
        Ok(Redirect::to(&subscriber.path()).into_response())
    })
    .await
}

pub(super) async fn ask_to_stop(State(app): State<App>) -> Response {
    let text = "This deletes your searches, and we forget your address.".to_owned();
    respond(app, "", |_, frame| {
        Ok(MessagePage { frame, heading: "Stop all notices", text, button: Some("Stop them") })
    })
    .await
}

/// Mail programs post here for `List-Unsubscribe`, and must get no redirect.
pub(super) async fn stop(State(app): State<App>, Path(secret): Path<String>) -> Response {
    respond(app, "", move |catalogue, frame| {
        match Subscriber::with_secret(catalogue.store(), &secret) {
            Err(ServiceError::NotFound(_)) => {}
            subscriber => subscriber?.stop(catalogue.store())?,
        }
        Ok(MessagePage {
            frame,
            heading: "Stopped",
            text: "You will get no more notices.".to_owned(),
            button: None,
        })
    })
    .await
}
