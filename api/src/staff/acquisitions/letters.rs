//! Choosing, previewing, issuing and reprinting letters, and their templates.

use carrel_query::wording::{capitalised, counted};
use carrel_services::acquisitions::letters::{self, Kind, Letter, Selection, templates};

use super::super::screens::Next;
use super::{Scene, vendor_field};
use crate::Failure;
use crate::components::{Component, Field, Form, Input, Page, Posted, Table, cell, read_query};

const SECTION: &str = "/staff/letters";
const LISTED: u64 = 25;
const MOST_SHOWN: u64 = 2_000;

fn sheet(letter: &Letter) -> Component {
    Component::Sheet(if letter.kind == Kind::Labels { "mailing" } else { "letter" }, letter.body.clone())
}

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, address) = (Page::new(SECTION, "Letters"), &scene.address);
    let selection: Selection = read_query(address.pairs(), &["kind", "before", "text"])?;
    let kinds = Kind::ALL
        .into_iter()
        .filter(|&kind| kind != Kind::Slip)
        .map(|kind| (kind.name(), capitalised(kind.label())));
    let fields = [
        Field::choice("kind", "Kind", kinds).value(address.text("kind")),
        vendor_field(scene, "vendors")?.or("Each one's own").value(address.text("vendors")),
        Field::check("override", "Go past a budget").value(selection.overrides),
    ];
    if !selection.requests.is_empty() {
        page.text(format!(
            "About request {}.",
            selection.requests.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
        ));
    }
    page.add(
        selection
            .requests
            .iter()
            .fold(Form::get("choose", "Preview", fields), |form, id| form.hiding("requests", id)),
    );
    match address.text("kind") {
        "" => list(scene, &mut page)?,
        kind => preview(scene, Kind::named(kind)?, selection, &mut page),
    }
    Ok(page)
}

fn preview(scene: &Scene<'_>, kind: Kind, selection: Selection, page: &mut Page) {
    let text = (kind == Kind::Free).then(|| "[Your text]".to_owned());
    match letters::preview(scene.catalogue, kind, &Selection { text, ..selection.clone() }, &scene.actor) {
        Err(refusal) => page.add(Component::Alert(Failure::from(refusal).sentence())),
        Ok(drafts) if drafts.is_empty() => {
            page.text(format!("Nothing waits for a {}, or there is no vendor to write to.", kind.label()))
        }
        Ok(drafts) => {
            page.heading(format!("Preview of {}; nothing has been changed", counted(drafts.len(), "letter")));
            let fields = [
                Field::of(Input::Area(3), "text", "Text to add"),
                Field::check(
                    "send",
                    if scene.store.settings().mail.host.is_some() {
                        "Send by e-mail where there is an address"
                    } else {
                        "Write e-mail files too; no mail server is set, so nothing is sent"
                    },
                ),
            ];
            let mut form = Form::post("issue", "Issue", fields).hiding("override", selection.overrides);
            // Just what is shown is issued, whatever has come to wait since.
            form.hidden.extend(
                drafts
                    .iter()
                    .flat_map(|letter| &letter.requests)
                    .map(|id| ("requests".to_owned(), id.to_string())),
            );
            form.hidden.extend(selection.vendors.into_iter().map(|vendor| ("vendors".to_owned(), vendor)));
            page.add(form);
            page.components.extend(drafts.iter().map(sheet));
        }
    }
}

fn list(scene: &Scene<'_>, page: &mut Page) -> Result<(), Failure> {
    let issued = letters::list(scene.store, scene.address.number("before")?, LISTED)?;
    let row = |letter: &Letter| {
        let kind = cell(capitalised(letter.kind.label())).to(format!("{SECTION}/{}", letter.number));
        vec![
            cell(letter.number),
            cell(letter.issued_on),
            kind,
            cell(&letter.to),
            cell(letter.requests.len()),
            cell(if letter.sent_to.is_empty() { "To print" } else { &letter.sent_to }),
        ]
    };
    page.heading("Issued");
    page.add(Table::of(
        &["#No.", "#Date", "Kind", "To", "#Titles", "Sent to"],
        "None has been issued.",
        issued.iter().map(row),
    ));
    page.link_earlier(issued.last().map(|last| last.number));
    page.heading("Templates");
    page.links(
        Kind::ALL.map(|kind| cell(capitalised(kind.label())).to(format!("/staff/templates/{}", kind.name()))),
    );
    Ok(())
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let issued = letters::issue(
        scene.catalogue,
        Kind::named(scene.address.text("kind"))?,
        &posted.read()?,
        &scene.actor,
    )?;
    let ends = issued.first().zip(issued.last());
    Ok(Next::Go(ends.map_or(SECTION.to_owned(), |(first, last)| {
        format!("{SECTION}/{}?through={}", first.number, last.number)
    })))
}

pub(super) fn issued(scene: &Scene<'_>) -> Result<Page, Failure> {
    let first = scene.id()?;
    let last =
        scene.address.number("through")?.unwrap_or(first).clamp(first, first.saturating_add(MOST_SHOWN));
    let mut page = Page::new(
        SECTION,
        if last == first { format!("Letter {first}") } else { format!("Letters {first} to {last}") },
    );
    for number in first..=last {
        let letter = letters::get(scene.store, number)?;
        if letter.kind != Kind::Labels {
            let way = letters::delivery(scene.store, &letter)?;
            page.text(format!("Letter {number} was issued on {} by {}. {way}", letter.issued_on, letter.by));
        }
        page.add(sheet(&letter));
    }
    Ok(page)
}

pub(super) fn template(scene: &Scene<'_>) -> Result<Page, Failure> {
    let kind = Kind::named(&scene.name)?;
    let mut page = Page::new(SECTION, format!("Template: {}", kind.label()));
    let blanks = templates::BLANKS.join("}, {");
    page.text(format!("The first line is the subject. These are filled in: {{{blanks}}}. A line whose blanks are all empty is left out. Save it empty to get the built-in text back."));
    page.add(Form::post(
        "template",
        "Save",
        [Field::of(Input::Area(22), "text", "Text").value(templates::get(scene.store, kind)?)],
    ));
    Ok(page)
}

pub(super) fn change_template(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    templates::set(scene.catalogue, Kind::named(&scene.name)?, posted.text("text"), &scene.actor)?;
    Ok(Next::Stay("The template is saved.".to_owned()))
}
