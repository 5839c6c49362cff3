//! What staff decide and learn of the patrons' pages: the logo, covers, and the report of searches.

use axum::extract::multipart::MultipartRejection;
use axum::extract::{Multipart, Path};
use axum::http::Method;
use axum::response::Response;
use carrel_query::wording::number;
use carrel_services::administration::groups::{LOOK, SEARCHES};
use carrel_services::images::{self, Subject};
use carrel_services::locale::Locales;
use carrel_services::search_report::{self, Counted};

use super::administration::ADMINISTRATION;
use super::administration::settings::{add_group, save};
use super::files::Upload;
use super::screens::{Next, Scene};
use super::{StaffRoute, Visit, go_to, id_in, route};
use crate::Failure;
use crate::address::Address;
use crate::components::{Component, Field, Form, Input, Page, Posted, Table, cell};

pub(super) const SEARCHES_IN_REPORT: u32 = 100;

pub(super) fn routes() -> Vec<StaffRoute> {
    let upload = |route: StaffRoute| StaffRoute { takes_file: true, ..route };
    let own = [
        ADMINISTRATION.own(upload(route(Method::POST, "/staff/logo", put_logo))),
        upload(route(Method::POST, "/staff/records/{id}/cover", put_cover)),
        route(Method::POST, "/staff/records/{id}/remove-cover", remove_cover),
    ];
    let screens = [
        ADMINISTRATION.screen("/staff/searches", searches, change_searches),
        ADMINISTRATION.screen("/staff/look", look, change_look),
    ];
    screens.into_iter().flatten().chain(own).collect()
}

fn searches(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (report, mut page) = (
        search_report::report(scene.store, SEARCHES_IN_REPORT)?,
        Page::new("/staff/searches", "What patrons search for"),
    );
    page.text(if report.enabled {
        "Only counts are kept: no address, time or session. What has been searched for fewer than three times is left out."
    } else {
        "Searches are not being counted."
    });
    add_group(&mut page, scene, &SEARCHES)?;
    let row = |Counted { words, count }: &Counted| {
        // With a second parameter, so that following the link is not counted.
        vec![cell(words).to(Address::default().with("q", words).link("/search")), cell(number(*count))]
    };
    for (side, heading, searches) in [
        (Component::Left, "Commonest", &report.commonest),
        (Component::Right, "Found nothing", &report.found_nothing),
    ] {
        page.add(side);
        page.heading(heading);
        page.add(Table::of(&["Words", "#Times"], "None has come three times.", searches.iter().map(row)));
    }
    page.add(Component::Whole);
    page.add(Form::post("clear", "Delete the counts", []).quiet().folded("Start again"));
    Ok(page)
}

fn change_searches(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    if posted.text("form") == SEARCHES.id {
        return save(scene, posted, "/staff/searches", &[&SEARCHES]);
    }
    search_report::clear(scene.store)?;
    Ok(Next::Stay("The counts start again.".to_owned()))
}

fn look(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/look", LOOK.title);
    add_group(&mut page, scene, &LOOK)?;
    page.heading("Logo");
    if images::has(scene.store, Subject::Logo)? {
        page.links([cell("See the present one").to("/logo")]);
        page.add(Form::post("remove", "Remove it", []).quiet());
    }
    let file = Field::of(Input::File, "file", "PNG, JPEG, GIF or WebP, of up to 1 MB").required();
    page.add(Form::post("logo", "Upload", [file]).to("/staff/logo"));
    page.heading("Languages");
    let locales = Locales::of(scene.store.folder()).map_err(Failure::fault)?;
    page.text(locales.all.iter().map(|locale| locale.text("language-name")).collect::<Vec<_>>().join(", "));
    locales.faults.iter().for_each(|fault| page.add(Component::Alert(fault.clone())));
    page.text("A style sheet and translations go in the data folder's look/.");
    Ok(page)
}

fn change_look(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    if posted.text("form") == LOOK.id {
        return save(scene, posted, "/staff/look", &[&LOOK]);
    }
    images::remove(scene.catalogue, Subject::Logo)?;
    Ok(Next::Stay("The logo is removed.".to_owned()))
}

async fn put_logo(visit: Visit, form: Result<Multipart, MultipartRejection>) -> Response {
    put(visit, form, Ok(Subject::Logo), "/staff/look".to_owned()).await
}

async fn put_cover(
    visit: Visit,
    Path(id): Path<String>,
    form: Result<Multipart, MultipartRejection>,
) -> Response {
    let id = id_in(&id);
    let next = id.as_ref().map(|id| format!("/staff/records/{id}")).unwrap_or_default();
    put(visit, form, id.map(Subject::Cover), next).await
}

async fn put(
    visit: Visit,
    form: Result<Multipart, MultipartRejection>,
    subject: Result<Subject, Failure>,
    next: String,
) -> Response {
    let upload = Upload::of(&visit, form).await;
    visit
        .respond(move |catalogue, _, _| {
            let file = upload?.file.reopen().map_err(Failure::fault)?;
            images::put(catalogue, subject?, file)?;
            Ok(go_to(&next))
        })
        .await
}

async fn remove_cover(visit: Visit, Path(id): Path<String>) -> Response {
    visit
        .respond(move |catalogue, _, _| {
            let id = id_in(&id)?;
            images::remove(catalogue, Subject::Cover(id))?;
            Ok(go_to(&format!("/staff/records/{id}")))
        })
        .await
}
