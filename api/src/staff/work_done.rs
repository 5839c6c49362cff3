//! The report of work done, by operator and month.

use axum::response::Response;
use carrel_services::cataloguing::work_done::{self, COUNTS, Month};

use super::screens::Scene;
use super::{Visit, text};
use crate::Failure;
use crate::components::{Field, Form, Page, Table, cell};
use crate::download::csv_download;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, year) = (Page::new("/staff/work", "Work report"), scene.address.number("year")?);
    page.add(
        Form::get(
            "when",
            "Show",
            [Field::line("year", "Year").hint("All").value(scene.address.text("year"))],
        )
        .quiet(),
    );
    let row = |month: &Month| {
        [cell(&month.month), cell(&month.operator)]
            .into_iter()
            .chain(month.counts().map(|count| cell(text::number(count))))
            .collect()
    };
    let heads =
        ["Month", "Operator"].map(str::to_owned).into_iter().chain(COUNTS.map(|head| format!("#{head}")));
    let table =
        Table::of(&[], "Nothing has been done.", work_done::report(scene.store, year)?.iter().map(row));
    page.add(Table { heads: heads.collect(), ..table });
    page.text("The first four columns count records. What has been undone does not count, and loans leave no trace.");
    page.links([cell("As a spreadsheet").to(scene.address.link("/staff/work.csv"))]);
    Ok(page)
}

pub(super) async fn file(visit: Visit) -> Response {
    visit
        .respond(|catalogue, _, address| {
            let months = work_done::report(catalogue.store(), address.number("year")?)?;
            Ok(csv_download("work", work_done::as_csv(&months)?))
        })
        .await
}
