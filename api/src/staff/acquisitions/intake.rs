//! New requests, one at a time or from a spreadsheet.

use axum::extract::Multipart;
use axum::extract::multipart::MultipartRejection;
use axum::response::Response;
use carrel_query::wording::capitalised;
use carrel_services::Actor;
use carrel_services::acquisitions::{Kind, Request, intake};
use strum::VariantArray;

use super::super::files::Upload;
use super::super::screens::Next;
use super::super::{Jobs, Visit};
use super::{Scene, detail_fields};
use crate::Failure;
use crate::components::{Field, Form, Input, Page, Posted};

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/requests/new", "New request");
    let known = scene
        .address
        .number("record")?
        .map(|id| scene.catalogue.hits(&[id]))
        .transpose()?
        .and_then(|mut hits| hits.pop());
    let mut fields = match &known {
        Some(hit) => {
            page.text(format!("For {} #{}: {}", hit.file, hit.id, hit.title));
            Vec::new()
        }
        None => vec![
            Field::line("isbn", "ISBN").hint("Enough by itself"),
            Field::line("author", "Author"),
            Field::line("title", "Title"),
            Field::line("publisher", "Publisher"),
            Field::line("year", "Year"),
        ],
    };
    fields.push(Field::line("items", "Copies").hint("1c, or 2c (v. 1-3)"));
    fields.push(Field::choice(
        "kind",
        "Kind",
        Kind::VARIANTS.iter().map(|kind| (kind.name(), capitalised(kind.name()))),
    ));
    fields.extend(detail_fields(scene, &Request::default())?);
    let form =
        Form { forcing: ("force", "/staff/records/"), ..Form::post("request", "Add the request", fields) };
    page.add(known.into_iter().fold(form, |form, hit| form.hiding("record", hit.id)));
    let file = Field::of(
        Input::File,
        "file",
        "CSV or xlsx, with the columns author and title, and any of those above",
    )
    .required();
    page.add(
        Form::post("sheet", "Load", [Field::check("force", "Take likely duplicates too"), file])
            .to("/staff/requests/load")
            .folded("From a spreadsheet"),
    );
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    Ok(Next::Go(format!(
        "/staff/requests/{}",
        intake::add(scene.catalogue, &posted.read()?, &scene.actor)?.id
    )))
}

pub(super) async fn load(visit: Visit, form: Result<Multipart, MultipartRejection>) -> Response {
    let started = Upload::of(&visit, form).await.and_then(|upload| {
        let actor = Actor { idempotency_key: upload.key(), ..visit.actor() };
        Jobs::start(&visit, format!("Loading {}", upload.name), move |catalogue, job| {
            let (file, is_forced) =
                (upload.file.reopen().map_err(Failure::fault)?, upload.fields.text("force") == "true");
            Ok(job
                .end_with_report(&intake::load(catalogue, file, None, is_forced, &actor)?, "/staff/requests"))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}
