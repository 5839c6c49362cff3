//! Finding, adding and changing patrons, and their bills.

use axum::extract::Multipart;
use axum::extract::multipart::MultipartRejection;
use axum::response::Response;
use carrel_query::wording::{capitalised, counted};
use carrel_services::circulation::patrons::{self, Filter, PAGE, Patron, PatronDetails};
use carrel_services::circulation::{account, fines, sign_in};

use super::super::files::Upload;
use super::super::screens::{Next, Scene};
use super::super::{Jobs, Visit};
use super::{for_patron, patron_cell};
use crate::Failure;
use crate::components::FormId;
use crate::components::{Component, Field, Form, Input, Page, Posted, Table, cell, maybe, read_query};

const PATH: &str = "/staff/patrons";

fn fields(patron: &Patron) -> [Field; 8] {
    [
        Field::line("name", "Name").required().value(&patron.name),
        Field::line("email", "E-mail").value(&patron.email),
        Field::line("phone", "Phone").value(&patron.phone),
        Field::line("address", "Address").value(&patron.address),
        Field::line("category", "Category").value(&patron.category),
        Field::line("department", "Department").value(&patron.department),
        Field::line("expires", "Good until").hint("Never").value(maybe(patron.expires).text),
        Field::line("note", "Note, shown at the desk").value(&patron.note),
    ]
}

pub(super) fn all(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, address) = (Page::new(PATH, "Patrons"), &scene.address);
    let filter: Filter = read_query(address.pairs(), &[])?;
    let boxes = [Field::line("q", "Card or name"), Field::line("department", "Department")];
    page.add(Form::get(
        "filter",
        "Find",
        boxes.map(|field| Field { value: address.text(field.name).to_owned(), ..field }),
    ));
    page.add(
        Form::post(
            "patron",
            "Add",
            [Field::line("id", "Card number").required()].into_iter().chain(fields(&Patron::default())),
        )
        .folded("Add one"),
    );
    let file = Field::of(
        Input::File,
        "file",
        "CSV or xlsx, with the columns id and name, and any of email, phone, address, category, department, expires and note",
    )
    .required();
    page.add(
        Form::post("sheet", "Load", [Field::line("department", "Only for this department"), file])
            .to("/staff/patrons/load")
            .folded("Add or update from a spreadsheet"),
    );
    page.add(
        Form::post(
            FormId::Leavers,
            "Remove its patrons",
            [Field::line("department", "Department").required()],
        )
        .folded("Remove a department"),
    );
    match patrons::list(scene.store, &filter) {
        Ok(found) => {
            let row = |one: &Patron| {
                let expires = maybe(one.expires).warning_if(one.has_expired(scene.today));
                vec![
                    patron_cell(&one.id),
                    cell(&one.name).to(for_patron("/staff/patron", &one.id)).note(&one.email),
                    cell(&one.category),
                    cell(&one.department),
                    expires,
                ]
            };
            page.add(Table::of(
                &["Card", "Name", "Category", "Department", "#Good until"],
                "There are none.",
                found.iter().map(row),
            ));
            let next = address.without(&["offset"]).with("offset", filter.offset as usize + PAGE).link(PATH);
            page.links((found.len() == PAGE).then(|| cell("Next →").to(next)));
        }
        Err(refusal) => page.add(Component::Alert(Failure::from(refusal).sentence())),
    }
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    if posted.form() == Some(FormId::Leavers) {
        let (removed, kept) =
            patrons::remove_department(scene.catalogue, posted.text("department"), &scene.actor)?;
        return Ok(Next::Stay(
            kept.iter().fold(format!("Removed {}.", counted(removed, "patron")), |text, reason| {
                format!("{text} {reason}.")
            }),
        ));
    }
    Ok(Next::Go(for_patron(
        "/staff/circulation",
        &patrons::add(scene.catalogue, &posted.read()?, &scene.actor)?.id,
    )))
}

pub(super) async fn load(visit: Visit, form: Result<Multipart, MultipartRejection>) -> Response {
    let started = Upload::of(&visit, form).await.and_then(|upload| {
        let actor = visit.actor();
        Jobs::start(&visit, format!("Loading {}", upload.name), move |catalogue, job| {
            let (file, department) = (
                upload.file.reopen().map_err(Failure::fault)?,
                upload.fields.all("department").find(|name| !name.is_empty()),
            );
            Ok(job.end_with_report(&patrons::load(catalogue, file, None, department, &actor)?, PATH))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) fn one(scene: &Scene<'_>) -> Result<Page, Failure> {
    let own = account::of(scene.store, scene.address.text("patron"))?;
    let mut page = Page::new(PATH, format!("{}: {}", own.patron.id, own.patron.name));
    page.links([cell("Loans, holds and fines").to(for_patron("/staff/circulation", &own.patron.id))]);
    page.add(Form::post("patron", "Save", fields(&own.patron)));
    page.add(
        Form::post("card", "Change it", [Field::line("new_card", "The new card's number").required()])
            .folded("Replace a lost card"),
    );
    let password =
        Field::of(Input::Password("new-password"), "password", "Of 8 characters or more").required();
    page.add(Form::post(FormId::Password, "Set it", [password]).folded("Set the account's password"));
    page.add(Form::post(FormId::Remove, "Remove for good", []).folded("Remove this patron"));
    let rows = own.receipts.iter().map(|one| {
        vec![
            cell(one.id),
            cell(one.on),
            cell(capitalised(one.what())).note(&one.note),
            cell(one.amount),
            cell(&one.by),
        ]
    });
    page.add(Table::of(&["#Receipt", "#Date", "What", "#Amount", "By"], "", rows));
    Ok(page)
}

pub(super) fn change(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let id = scene.address.text("patron");
    let patron = match posted.form() {
        Some(FormId::Remove) => {
            return Ok(patrons::remove(scene.catalogue, id, &scene.actor).map(|_| Next::Go(PATH.to_owned()))?);
        }
        Some(FormId::Password) => sign_in::set_password(scene.store, id, posted.text("password"))?,
        _ => patrons::change(
            scene.catalogue,
            &PatronDetails { id: id.to_owned(), ..posted.read()? },
            &scene.actor,
        )?,
    };
    Ok(if patron.id == patrons::card(id) {
        Next::Stay("It is saved.".to_owned())
    } else {
        Next::Go(for_patron("/staff/patron", &patron.id))
    })
}

pub(super) fn bill(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new(PATH, "Bill");
    page.add(Component::Sheet(
        "letter",
        fines::bill(scene.store, scene.address.text("patron"), scene.today)?,
    ));
    Ok(page)
}
