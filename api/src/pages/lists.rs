//! Patrons' lists of titles. Result pages are the same for everyone and so carry no CSRF token; each form's origin is checked instead.

use askama::Template;
use axum::extract::{FromRequestParts, Path};
use axum::http::HeaderMap;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use carrel_query::Catalogue;
use carrel_services::links;
use carrel_services::lists::{self, Change, Mailed, TitleList, Visitor};

use super::alerts::MessagePage;
use super::bibliography::{BibliographyPage, PLAIN, Source};
use super::summary::Summary;
use super::{Frame, Link, html, respond_with};
use crate::Failure;
use crate::address::{Address, Form, own_path};
use crate::credentials::{Cookie, check_origin, signed_in_patron};
use crate::download::download;
use crate::rate_limiter::Client;
use crate::routes::Routes;
use crate::state::App;

const COOKIE: Cookie = Cookie { name: "carrel_lists", path: "/lists" };

#[derive(Template)]
#[template(path = "lists/all.html")]
struct ListsPage {
    frame: Frame,
    is_signed_in: bool,
    /// Each with how many of its titles can be seen.
    lists: Vec<(TitleList, usize)>,
}

/// Asks which list the ticked titles are for.
#[derive(Template)]
#[template(path = "lists/choose.html")]
struct ChoicePage {
    frame: Frame,
    lists: Vec<TitleList>,
    ids: Vec<u64>,
    back: String,
}

#[derive(Template)]
#[template(path = "lists/one.html")]
struct ListPage {
    frame: Frame,
    path: String,
    name: String,
    hits: Vec<Summary>,
    /// `None` for someone else's.
    own: Option<OwnList>,
}

struct OwnList {
    shared_at: Option<String>,
    in_account: bool,
    is_signed_in: bool,
    /// Where it can be mailed at once.
    address: String,
    back: Option<String>,
    /// What has just been done, or why it was refused.
    done: Option<&'static str>,
    refusal: Option<String>,
}

struct Visit {
    app: App,
    client: Client,
    headers: HeaderMap,
    address: Address,
}

pub(super) fn routes() -> Routes {
    Routes::default()
        .route("/lists", get(all))
        .route("/lists/add", post(add))
        .route("/lists/{id}", get(show).post(change))
        .route("/lists/shared/{key}", get(show_shared))
        .route("/lists/confirm/{secret}", get(ask_to_confirm).post(confirm))
}

impl FromRequestParts<App> for Visit {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Visit, Failure> {
        let Ok(address) = Address::from_request_parts(parts, app).await;
        let client = Client::from_request_parts(parts, app).await?;
        Ok(Visit { app: app.clone(), client, headers: parts.headers.clone(), address })
    }
}

impl Visit {
    async fn serve(
        self,
        build: impl FnOnce(&Catalogue, Frame, &Visit, Visitor) -> Result<Response, Failure> + Send + 'static,
    ) -> Response {
        respond_with(self.app.clone(), "", move |catalogue, frame| {
            let patron = signed_in_patron(catalogue, &self.headers)?;
            build(
                catalogue,
                frame,
                &self,
                Visitor::new(catalogue.store(), patron, COOKIE.read(&self.headers))?,
            )
        })
        .await
    }

    /// The cookie is renewed with each change, as the lists are.
    fn go_to(&self, visitor: &Visitor, link: &str) -> Response {
        (visitor.key.as_ref().map(|key| COOKIE.set(&self.app, key, lists::SECONDS_KEPT)), Redirect::to(link))
            .into_response()
    }
}

async fn all(visit: Visit) -> Response {
    visit
        .serve(|catalogue, frame, _, visitor| {
            let counted = |list: TitleList| {
                let count = catalogue.hits(&list.records)?.len();
                Ok((list, count))
            };
            let lists =
                visitor.lists(catalogue.store())?.into_iter().map(counted).collect::<Result<_, Failure>>()?;
            html(&ListsPage { frame, is_signed_in: visitor.patron.is_some(), lists })
        })
        .await
}

/// With a `name` it starts a list. Otherwise it takes `list`, or the visitor's only one, or asks which.
async fn add(visit: Visit, Form(input): Form) -> Response {
    visit
        .serve(move |catalogue, frame, visit, mut visitor| {
            check_origin(&visit.headers)?;
            let (ids, own) = (input.numbers("id")?, visitor.lists(catalogue.store())?);
            let (name, back) = (input.all("name").last(), own_path(input.text("back")).unwrap_or_default());
            if ids.is_empty() && name.is_none() {
                return Err(Failure::bad_request("tick some titles first"));
            }
            let target = match (name, input.number("list")?, &own[..]) {
                (Some(_), ..) | (None, None, []) => None,
                (None, Some(id), _) => Some(id),
                (None, None, [only]) => Some(only.id),
                (None, None, _) => {
                    return html(&ChoicePage { frame, lists: own, ids, back: back.to_owned() });
                }
            };
            let (has_titles, change) = (!ids.is_empty(), Change { add: ids, ..Change::default() });
            let list = match target {
                Some(id) => visitor.change(catalogue, id, &change, visit.app.clock)?,
                None => {
                    let name = Some(name.unwrap_or(frame.text("first-list-name")).to_owned());
                    visit.app.create_list(
                        catalogue,
                        visit.client,
                        &mut visitor,
                        &Change { name, ..change },
                    )?
                }
            };
            let next = if has_titles {
                Address::default().with("done", "added").with("back", back)
            } else {
                Address::default()
            };
            Ok(visit.go_to(&visitor, &next.link(&format!("/lists/{}", list.id))))
        })
        .await
}

async fn show(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .serve(move |catalogue, frame, visit, visitor| {
            own_page(catalogue, frame, visit, &visitor, number(&id)?, None)
        })
        .await
}

async fn show_shared(visit: Visit, Path(key): Path<String>) -> Response {
    visit
        .serve(move |catalogue, frame, visit, _| {
            let list = lists::shared(catalogue.store(), &key)?;
            page(catalogue, frame, &visit.address, format!("/lists/shared/{key}"), list, None)
        })
        .await
}

async fn change(visit: Visit, Path(id): Path<String>, Form(input): Form) -> Response {
    visit
        .serve(move |catalogue, frame, visit, visitor| {
            check_origin(&visit.headers)?;
            let (store, id, clock) = (catalogue.store(), number(&id)?, visit.app.clock);
            if input.text("action") == "delete" {
                visitor.delete(store, id)?;
                return Ok(visit.go_to(&visitor, "/lists"));
            }
            let apply = |change: Change| {
                visitor.change(catalogue, id, &change, clock).map(|_| "changed").map_err(Failure::from)
            };
            let outcome = match input.text("action") {
                "rename" => apply(Change { name: Some(input.text("name").to_owned()), ..Change::default() }),
                "remove" => apply(Change { remove: input.numbers("id")?, ..Change::default() }),
                action @ ("share" | "unshare") => {
                    apply(Change { shared: Some(action == "share"), ..Change::default() })
                }
                "keep" => {
                    visitor.keep_in_account(store, id, clock).map(|()| "changed").map_err(Failure::from)
                }
                "mail" => visit
                    .app
                    .mail_list(catalogue, visit.client, &visitor, id, Some(input.text("email")), frame.locale)
                    .map(|mailed| match mailed {
                        Mailed::List => "mailed",
                        Mailed::Confirmation => "confirm",
                    }),
                _ => Err(Failure::not_found("form")),
            };
            match outcome {
                Ok(done) => Ok(visit.go_to(&visitor, &format!("/lists/{id}?done={done}"))),
                Err(failure) => {
                    Ok((failure.status, own_page(catalogue, frame, visit, &visitor, id, Some(failure))?)
                        .into_response())
                }
            }
        })
        .await
}

/// Only a POST confirms, since mail scanners open every link.
async fn ask_to_confirm(visit: Visit) -> Response {
    respond_with(visit.app, "", |_, frame| html(&MessagePage::of(frame, "confirm-address", Some("confirm"))))
        .await
}

async fn confirm(visit: Visit, Path(secret): Path<String>) -> Response {
    respond_with(visit.app.clone(), "", move |catalogue, frame| {
        lists::confirm(catalogue, &secret, frame.locale, visit.app.clock)?;
        visit.app.mail.fire();
        html(&MessagePage::of(frame, "address-confirmed", None))
    })
    .await
}

fn number(id: &str) -> Result<u64, Failure> {
    id.parse().map_err(|_| Failure::not_found("list"))
}

fn own_page(
    catalogue: &Catalogue,
    frame: Frame,
    Visit { address, .. }: &Visit,
    visitor: &Visitor,
    id: u64,
    failure: Option<Failure>,
) -> Result<Response, Failure> {
    let (store, list) = (catalogue.store(), visitor.list(catalogue.store(), id)?);
    let site = links::site(store)?;
    let own = OwnList {
        shared_at: list.share_key.as_ref().map(|key| format!("{site}/lists/shared/{key}")),
        in_account: list.in_account,
        is_signed_in: visitor.patron.is_some(),
        address: lists::address_of(store, visitor, &list)?.unwrap_or_default(),
        back: own_path(address.text("back")).map(str::to_owned),
        done: frame.by_english("list-done", address.text("done")),
        refusal: failure.map(|failure| failure.sentence_in(&frame)),
    };
    page(catalogue, frame, address, format!("/lists/{id}"), list, Some(own))
}

/// With `as` a file, and with `style` a bibliography.
fn page(
    catalogue: &Catalogue,
    frame: Frame,
    address: &Address,
    path: String,
    list: TitleList,
    own: Option<OwnList>,
) -> Result<Response, Failure> {
    let TitleList { name, records, .. } = list;
    if !address.text("as").is_empty() {
        return download(catalogue, &records, address.text("as"), "list");
    }
    if !address.text("style").is_empty() {
        let back = Link { text: frame.text("back-to-list").to_owned(), href: path.clone() };
        let source = Source {
            name,
            ids: records,
            is_cut_short: false,
            back,
            address: Address::default(),
            download_path: path.clone(),
            path,
        };
        return html(&BibliographyPage::of(catalogue, frame, source, address.text("style"))?);
    }
    let hits = Summary::all(catalogue, records)?
        .into_iter()
        .map(|hit| Summary { can_be_ticked: true, ..hit })
        .collect();
    html(&ListPage { frame, path, name, hits, own })
}
