//! Vendors, with their terms and their record.

use carrel_services::acquisitions::vendors::{self, Days, Vendor, VendorDetails};

use super::super::screens::Next;
use super::{Scene, vendor_cell};
use crate::Failure;
use crate::address::Address;
use crate::components::{Cell, Field, Form, Input, Page, Posted, Table, cell, maybe};

const SECTION: &str = "/staff/vendors";

fn fields(vendor: Option<&Vendor>) -> Vec<Field> {
    let blank = Vendor::default();
    let own = vendor.unwrap_or(&blank);
    vec![
        Field::line("name", "Name").required().value(&own.name),
        Field::line("agent", "Agent").value(&own.agent),
        Field::line("email", "E-mail").value(&own.email),
        Field::of(Input::Area(3), "address", "Address").value(&own.address),
        Field::line("discount", "Discount, in percent").value(own.discount),
        Field::line("terms", "Terms").value(&own.terms),
        Field::line("first_reminder", "Days to the first reminder")
            .hint("60")
            .value(maybe(vendor.map(|own| own.first_reminder)).text),
        Field::line("second_reminder", "Days to each further one")
            .hint("30")
            .value(maybe(vendor.map(|own| own.second_reminder)).text),
        Field::yes_or_no("publisher", "Is a publisher", own.publisher),
        Field::line("budget", "Budget from this year on").hint(if vendor.is_some() {
            "As it is"
        } else {
            "No limit"
        }),
    ]
}

fn record_table(vendors: &[Vendor]) -> Table {
    let days = |days: &Days| {
        if days.count == 0 {
            Cell::default()
        } else {
            cell(format!("{:.1} ± {:.1}", days.mean, days.deviation))
        }
    };
    let row = |Vendor { code, name, record, .. }: &Vendor| {
        let counts = [record.queries, record.orders, record.cancellations, record.reminders].map(cell);
        [vendor_cell(code).note(name)]
            .into_iter()
            .chain(counts)
            .chain([days(&record.response), days(&record.delivery)])
            .collect()
    };
    let heads =
        &["Vendor", "#Queries", "#Orders", "#Cancelled", "#Reminders", "#Days to answer", "#Days to deliver"];
    Table::of(heads, "There are none yet.", vendors.iter().map(row))
}

pub(super) fn all(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, all) = (Page::new(SECTION, "Vendors and publishers"), vendors::list(scene.store)?);
    let form =
        Form::post("vendor", "Add", [Field::line("code", "Code").required()].into_iter().chain(fields(None)));
    page.add(record_table(&all));
    page.add(if all.is_empty() { form } else { form.folded("Add one") });
    Ok(page)
}

pub(super) fn add(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    Ok(Next::Stay(format!(
        "{} is added.",
        vendors::add(scene.catalogue, &posted.read()?, &scene.actor)?.code
    )))
}

pub(super) fn one(scene: &Scene<'_>) -> Result<Page, Failure> {
    let vendor = vendors::get(scene.store, &scene.name)?;
    let (mut page, own) = (
        Page::new(SECTION, format!("{}: {}", vendor.code, vendor.name)),
        Address::default().with("vendor", &vendor.code),
    );
    page.add(record_table(std::slice::from_ref(&vendor)));
    page.links([
        cell("Its open requests").to(own.link("/staff/requests")),
        cell("Enter its invoice").to(own.link("/staff/invoices")),
    ]);
    page.add(Form::post("vendor", "Save", fields(Some(&vendor))));
    Ok(page)
}

pub(super) fn change(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    vendors::change(
        scene.catalogue,
        &VendorDetails { code: scene.name.clone(), ..posted.read()? },
        &scene.actor,
    )?;
    Ok(Next::Stay("It is saved.".to_owned()))
}
