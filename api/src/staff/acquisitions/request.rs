//! One request: where it stands, and the steps that it can take.

use carrel_query::wording::capitalised;
use carrel_services::acquisitions::{Action, Answer, Item, Request, Stage, last_step, register, take_step};
use carrel_services::links;
use strum::VariantArray;

use super::super::screens::Next;
use super::{Scene, detail_fields, shelving_fields, stage_cell, vendor_cell, vendor_field};
use crate::Failure;
use crate::address::Address;
use crate::components::{Component, Field, Form, Page, Posted, Style, Table, cell, maybe};

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let request = &register::get(scene.store, scene.id()?)?;
    let mut page = Page::new("/staff/requests", format!("Request {}: {}", request.id, request.title));
    page.add(Component::Left);
    describe(scene, request, &mut page)?;
    page.heading("Items");
    let row = |item: &Item| {
        let ending = item
            .accession
            .map(|number| format!("accession {number}"))
            .or(item.invoice.as_ref().map(|(number, _)| format!("invoice {number}")));
        vec![cell(item.label()), cell(item.state()).note(ending.unwrap_or_default()), maybe(item.received)]
    };
    page.add(Table::of(&["Item", "State", "#Received"], "", request.items.iter().map(row)));
    page.add(Component::Right);
    if request.stage.is_open() {
        page.heading("Next step");
    }
    let invoice = request.vendors_to_invoice().into_iter().map(|vendor| {
        cell(format!("Enter the invoice of {vendor}"))
            .to(Address::default().with("vendor", vendor).link("/staff/invoices"))
    });
    page.links(
        invoice.chain(
            request
                .stage
                .is_open()
                .then(|| cell("Write about it").to(format!("/staff/letters?requests={}", request.id))),
        ),
    );
    for (place, form) in forms(scene, request)?.into_iter().enumerate() {
        // The likeliest step stands open.
        page.add(if place == 0 && ["accept", "order", "receive", "catalogue", "expect"].contains(&form.id) {
            form.folded("")
        } else {
            form
        });
    }
    page.heading("History");
    if let Some(what) = last_step(scene.store, request)? {
        let note = Field::line("note", "Why").hint(what);
        page.add(Form::post(Action::Undo, "Take it back", [note]).quiet().folded("Take back the last step"));
    }
    let entries = request.history.iter().rev().map(|entry| {
        vec![cell(entry.on), cell(capitalised(&entry.what)).note(entry.stage.label()), cell(&entry.by)]
    });
    page.add(Table::of(&["#Date", "What", "By"], "", entries));
    page.add(Component::Whole);
    Ok(page)
}

fn describe(scene: &Scene<'_>, request: &Request, page: &mut Page) -> Result<(), Failure> {
    let ([committed, invoiced], order) = (request.sums(), request.order());
    let joined = |parts: &[&String]| {
        cell(
            parts
                .iter()
                .filter(|part| !part.is_empty())
                .map(|part| part.as_str())
                .collect::<Vec<_>>()
                .join(", "),
        )
    };
    let confirmed = request
        .confirmed
        .iter()
        .map(|(vendor, quote)| quote.as_ref().map_or(vendor.clone(), |quote| format!("{vendor} at {quote}")));
    let marks = [(request.rush, "rush"), (request.held, "held back from cancelling")]
        .into_iter()
        .filter_map(|(is_so, mark)| is_so.then_some(mark));
    let record = request.record.filter(|_| request.stage != Stage::Cancelled);
    let link = format!("{}/requests/{}", links::site(scene.store)?, request.key);
    page.facts([
        ("Stage", stage_cell(request).note(marks.collect::<Vec<_>>().join(", "))),
        ("Due", maybe(request.due).warning_if(request.due.is_some_and(|due| due < scene.today))),
        ("Kind", cell(request.kind.name())),
        ("Author", cell(&request.author)),
        (
            "Edition",
            joined(&[&request.edition, &request.publisher, &request.year, &request.binding, &request.isbn]),
        ),
        (
            "Record",
            record.map(|id| cell(format!("#{id}")).to(format!("/staff/records/{id}"))).unwrap_or_default(),
        ),
        ("Requester", joined(&[&request.requester, &request.department, &request.email])),
        ("Their page", cell("To follow this request").to(link)),
        ("Library", cell(&request.library)),
        ("Fund", cell(&request.fund)),
        ("List price", maybe(request.price.as_ref())),
        ("Vendor", vendor_cell(&request.vendor)),
        ("Confirmed by", cell(confirmed.collect::<Vec<_>>().join("; "))),
        (
            "Order",
            maybe(order.map(|order| match request.price {
                None if order.price.amount == Default::default() => {
                    format!("Without a price, on {}", order.on)
                }
                _ => format!("{} each at the rate {}, on {}", order.price, order.rate, order.on),
            })),
        ),
        ("Committed", maybe((!request.orders.is_empty()).then_some(committed))),
        ("Invoiced", maybe((!request.orders.is_empty()).then_some(invoiced))),
        ("Note", cell(&request.note)),
    ]);
    page.links(
        record
            .map(|id| cell("Another request for this title").to(format!("/staff/requests/new?record={id}"))),
    );
    Ok(())
}

/// Those that its stage allows, the likeliest first. Each form's id is its step's name.
fn forms(scene: &Scene<'_>, request: &Request) -> Result<Vec<Form>, Failure> {
    let vendor =
        |chosen: &str| vendor_field(scene, "vendor").map(|field| field.or("").required().value(chosen));
    let (note, day) = (|| Field::line("note", "Note"), || Field::line("on", "On").hint("Today"));
    let (price, overriding) = (
        |hint: &str| Field::line("price", "Price of each").hint(hint),
        || Field::check("override", "Go past a budget"),
    );
    let choice = |is_open: fn(&Item) -> bool| {
        let open = request.items.iter().zip(1..).filter(|(item, _)| is_open(item) && request.items.len() > 1);
        let row = |(item, place): (&Item, usize)| {
            vec![cell(item.label()).style(Style::Check("places", place.to_string())), cell(item.label())]
        };
        Table::of(&["", "Only these; with none chosen, all"], "", open.map(row))
    };
    let answers =
        Answer::VARIANTS.iter().map(|answer| (answer.stage().name(), capitalised(answer.stage().label())));
    let form =
        |id: Action, label: &'static str, fields: Vec<Field>| Form::post(id, label, fields).folded(label);
    let list_price = maybe(request.price.as_ref()).text;
    let all = [
        (
            Action::Accept,
            Form {
                forcing: ("override", "/staff/records/"),
                ..form(Action::Accept, "Accept the suggestion", Vec::new())
            },
        ),
        (
            Action::Catalogue,
            form(Action::Catalogue, "Catalogue what has come", shelving_fields(scene)?.into()),
        ),
        (Action::Receive, form(Action::Receive, "Receive", vec![day()]).over(choice(Item::is_awaited))),
        (
            Action::Order,
            form(
                Action::Order,
                "Order",
                vec![
                    vendor(request.next_vendor().unwrap_or(&request.vendor))?,
                    price(&list_price),
                    overriding(),
                ],
            ),
        ),
        (
            Action::Expect,
            form(
                Action::Expect,
                "Expect further parts",
                vec![Field::line("items", "Parts").hint("v. 4").required(), price("As before"), overriding()],
            ),
        ),
        (
            Action::Reply,
            form(
                Action::Reply,
                "Note a vendor's reply",
                vec![
                    vendor(&request.vendor)?,
                    Field::choice("answer", "Answer", answers),
                    price("If quoted"),
                    day(),
                    note(),
                ],
            ),
        ),
        (
            Action::Return,
            form(Action::Return, "Send back what has come", vec![note()]).over(choice(Item::is_in_hand)),
        ),
        (
            Action::AskApproval,
            form(
                Action::AskApproval,
                "Ask for it on approval",
                vec![vendor(request.next_vendor().unwrap_or(&request.vendor))?],
            ),
        ),
        (Action::Decide, form(Action::Decide, "Set aside, to order it elsewhere", vec![note()])),
        (Action::Hold, form(Action::Hold, "Hold back from cancelling", vec![note()])),
        (Action::Release, form(Action::Release, "Let the weekly run cancel it", Vec::new())),
        (Action::Want, form(Action::Want, "Put on the wants list", vec![note()])),
        (
            Action::Edit,
            form(
                Action::Edit,
                "Change its details",
                [
                    detail_fields(scene, request)?,
                    vec![Field::line("items", "Other copies").hint("As they are"), overriding()],
                ]
                .into_iter()
                .flatten()
                .collect(),
            ),
        ),
        (
            Action::Cancel,
            form(
                Action::Cancel,
                if request.stage == Stage::OnApproval { "Send it back" } else { "Cancel" },
                vec![note()],
            )
            .over(choice(if request.stage == Stage::OnApproval {
                Item::is_in_hand
            } else {
                Item::is_awaited
            })),
        ),
    ];
    Ok(all.into_iter().filter(|(action, _)| request.allows(*action)).map(|(_, form)| form).collect())
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let action = posted.text("form").parse::<Action>().map_err(|_| Failure::not_found("step"))?;
    take_step(scene.catalogue, &[scene.id()?], action, &posted.read()?, &scene.actor)?;
    Ok(Next::Go(format!("/staff/requests/{}", scene.id()?)))
}
