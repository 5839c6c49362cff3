//! What is due today.

use carrel_query::wording::{capitalised, number};
use carrel_services::acquisitions::budgets;
use carrel_services::acquisitions::register::{self, Filter, Tally};

use super::{Scene, money, stage_cell, title_cell, vendor_cell};
use crate::Failure;
use crate::components::{Cell, Component, Page, Table, cell, maybe};

const DUE_SHOWN: usize = 10;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, board) = (
        Page::new("/staff/acquisitions", format!("Acquisitions on {}", scene.today)),
        register::dashboard(scene.store, scene.today)?,
    );
    let due_count: u64 = board.stages.iter().map(|tally| tally.due).sum();
    let due = register::list(
        scene.catalogue,
        &Filter { due: true, limit: Some(DUE_SHOWN), ..Filter::default() },
        scene.today,
    )?;
    page.add(Component::Left);
    page.heading(format!("Due: {}", number(due_count)));
    let rows = due.requests.iter().map(|request| {
        vec![
            title_cell(request),
            stage_cell(request),
            vendor_cell(&request.vendor),
            maybe(request.due).warning_if(request.due < Some(scene.today)),
        ]
    });
    page.add(Table::of(&["Title", "Stage", "Vendor", "#Due"], "Nothing is due.", rows));
    page.links(due.next.is_some().then(|| cell("All that is due").to("/staff/requests?due=true")));
    if !board.letters.is_empty() {
        page.heading("Titles that wait for a letter");
        page.links(board.letters.iter().map(|(kind, count)| {
            cell(capitalised(kind.label()))
                .note(number(*count))
                .to(format!("/staff/letters?kind={}", kind.name()))
        }));
    }
    page.add(Component::Right);
    page.heading("Open requests");
    let row = |&Tally { stage, requests, due }: &Tally| {
        let path = format!("/staff/requests?stage={}", stage.name());
        let due = if due > 0 { cell(number(due)).to(format!("{path}&due=true")) } else { Cell::default() };
        vec![cell(capitalised(stage.label())).to(path), cell(number(requests)), due]
    };
    let open = board.stages.iter().filter(|tally| tally.stage.is_open() && tally.requests > 0);
    page.add(Table::of(&["Stage", "#Requests", "#Due"], "There are none. Add one under New.", open.map(row)));
    page.heading(format!("Budget for {}", budgets::year_of(scene.store, scene.today)));
    page.add(money::budget_table([(cell("In all").to("/staff/budgets"), &board.budget)]));
    page.add(Component::Whole);
    Ok(page)
}
