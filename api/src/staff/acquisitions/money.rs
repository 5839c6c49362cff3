//! Budgets, rates, and reports of spending.

use axum::response::Response;
use carrel_query::wording::capitalised;
use carrel_services::Day;
use carrel_services::acquisitions::budgets::{self, Line, Scope};
use carrel_services::acquisitions::rates;
use carrel_store::Store;
use strum::VariantArray;

use super::super::Visit;
use super::super::screens::Next;
use super::{Scene, vendor_cell, vendor_field};
use crate::Failure;
use crate::address::Address;
use crate::components::FormId;
use crate::components::{Cell, Component, Field, Form, Page, Posted, Style, Table, cell, maybe};
use crate::download::csv_download;

const LINES_SHOWN: usize = 50;

pub(super) fn budget_table<'a>(lines: impl IntoIterator<Item = (Cell, &'a Line)>) -> Table {
    let row = |(name, line): (Cell, &Line)| {
        let bar = line.budget.map(|budget| bar(line, budget));
        let left = maybe(line.left).warning_if(line.left.is_some_and(|left| left < Default::default()));
        vec![
            name,
            maybe(line.budget),
            cell(line.committed),
            cell(line.invoiced),
            left,
            bar.unwrap_or_default(),
        ]
    };
    Table::of(
        &["", "#Budget", "#Committed", "#Invoiced", "#Left", ""],
        "There are none.",
        lines.into_iter().map(row),
    )
}

fn bar(line: &Line, whole: carrel_services::Amount) -> Cell {
    let [invoiced, all] =
        [line.invoiced, line.invoiced + line.committed].map(|amount| amount.percent_of(whole));
    cell(format!("{} invoiced and {} committed", line.invoiced, line.committed))
        .style(Style::Bar(invoiced, all - invoiced))
}

fn year_in(address: &Address, store: &Store, today: Day) -> Result<i16, Failure> {
    Ok(address.number::<i16>("year")?.unwrap_or(budgets::year_of(store, today)).clamp(1901, 9998))
}

pub(super) fn budgets(scene: &Scene<'_>) -> Result<Page, Failure> {
    let all = budgets::of_year(scene.store, year_in(&scene.address, scene.store, scene.today)?)?;
    let mut page = Page::new("/staff/budgets", format!("Budgets for {}", all.year));
    page.links([all.year - 1, all.year + 1].map(|year| cell(year).to(format!("?year={year}"))));
    let funds = all.funds.iter().map(|line| (cell(&line.code).note("fund"), line));
    let vendors = all.vendors.iter().map(|line| (vendor_cell(&line.code).note("vendor"), line));
    page.add(budget_table([(cell("In all"), &all.total)].into_iter().chain(funds).chain(vendors)));
    page.add(Component::Left);
    page.heading("Set a budget");
    let fields = [
        Field::line("amount", "Amount").hint("Or: none").required(),
        Field::line("fund", "For a fund, new or old"),
        vendor_field(scene, "vendor")?.or(""),
    ];
    page.text("With neither a fund nor a vendor, it is the budget for all. It holds for later years until it is changed.");
    page.add(Form::post("budget", "Set", fields).hiding("year", all.year));
    page.add(Component::Right);
    page.heading("Rates");
    let rows = rates::list(scene.store)?
        .into_iter()
        .map(|rate| vec![cell(rate.currency), cell(rate.rate), cell(rate.set_on)]);
    page.add(Table::of(&["Currency", "#Rate", "#Set on"], "", rows));
    page.add(Form::post(
        FormId::Rate,
        "Set",
        [
            Field::line("currency", "Currency").hint("USD").required(),
            Field::line("rate", "What one of it costs").required(),
        ],
    ));
    page.add(Component::Whole);
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    if posted.form() == Some(FormId::Rate) {
        let rate = rates::set(scene.catalogue, posted.text("currency"), posted.text("rate"), &scene.actor)?;
        return Ok(Next::Stay(format!("New orders in {} are at {}.", rate.currency, rate.rate)));
    }
    budgets::set(scene.catalogue, &posted.read()?, &scene.actor)?;
    Ok(Next::Stay("The budget is set.".to_owned()))
}

pub(in super::super) fn spending(
    address: &Address,
    store: &Store,
    today: Day,
) -> Result<(Scope, i16, Vec<Line>), Failure> {
    let by = address.all("by").last().map_or(Some(Scope::Subject), |name| name.parse().ok());
    let by = by.filter(|&by| by != Scope::All).ok_or_else(|| {
        Failure::bad_request("\"by\" must be subject, department, requester, vendor or fund")
    })?;
    let year = year_in(address, store, today)?;
    Ok((by, year, budgets::spending(store, year, by)?))
}

pub(super) fn report(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (by, year, lines) = spending(&scene.address, scene.store, scene.today)?;
    let mut page = Page::new("/staff/reports", format!("Spending by {} in {year}", by.name()));
    let scopes = Scope::VARIANTS
        .iter()
        .filter(|&&scope| scope != Scope::All)
        .map(|scope| (scope.name(), capitalised(scope.name())));
    page.add(Form::get(
        "report",
        "Show",
        [Field::choice("by", "By", scopes).value(by.name()), Field::line("year", "Fiscal year").value(year)],
    ));
    let largest = lines.first().map(|line| line.committed + line.invoiced).unwrap_or_default();
    let row = |line: &Line| {
        let name = cell(if line.code.is_empty() { "Not given" } else { &line.code });
        vec![
            name,
            cell(line.invoiced),
            cell(line.committed),
            cell(line.committed + line.invoiced),
            bar(line, largest),
        ]
    };
    let heads = &["Name", "#Invoiced", "#Committed", "#Total", "Invoiced, and in a lighter shade committed"];
    page.add(Table::of(
        heads,
        "Nothing has been ordered in that year.",
        lines.iter().take(LINES_SHOWN).map(row),
    ));
    page.links([cell("Download as CSV").to(format!("/staff/reports.csv?by={}&year={year}", by.name()))]);
    Ok(page)
}

pub(super) async fn report_file(visit: Visit) -> Response {
    let clock = visit.app.clock;
    visit
        .respond(move |catalogue, _, address| {
            let (by, year, lines) = spending(&address, catalogue.store(), clock.today_in(catalogue.store()))?;
            Ok(csv_download(&format!("spending-by-{}-{year}", by.name()), budgets::as_csv(by, &lines)?))
        })
        .await
}
