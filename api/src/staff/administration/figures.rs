//! The yearly figures, as a table, as charts and as a spreadsheet.

use axum::response::Response;
use carrel_services::yearly::{self, HEADS, Year};

use super::super::Visit;
use super::super::screens::Scene;
use crate::Failure;
use crate::components::{Component, Page, Style, Table, cell};
use crate::download::csv_download;

/// Each row is a label, and a figure as it is written.
fn add_chart(page: &mut Page, heading: &str, heads: [&str; 2], rows: impl Iterator<Item = (String, String)>) {
    let rows: Vec<_> =
        rows.filter_map(|(label, text)| Some((label, text.parse::<f64>().ok()?, text))).collect();
    let highest = rows.iter().map(|row| row.1).fold(f64::MIN_POSITIVE, f64::max);
    let row = |(label, figure, text): (String, f64, String)| {
        vec![
            cell(label),
            cell(&text),
            cell(text).style(Style::Bar((figure / highest * 100.0).round() as u32, 0)),
        ]
    };
    page.heading(heading);
    page.add(Table::of(&[heads[0], heads[1], ""], "There are none.", rows.into_iter().map(row)));
}

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, years) =
        (Page::new("/staff/figures", "Yearly figures"), yearly::figures(scene.store, scene.actor.clock)?);
    let wanted = scene.address.number::<i16>("year")?;
    let row = |year: &Year| {
        let others = year.cells().into_iter().skip(1).map(cell);
        [cell(year.year).to(format!("?year={}", year.year))].into_iter().chain(others).collect()
    };
    page.add(Table {
        heads: HEADS.map(|head| format!("#{head}")).into(),
        ..Table::of(&[], "", years.iter().map(row))
    });
    page.text(
        "Each is a fiscal year. Titles and copies are as last counted in it. No figure tells who borrowed.",
    );
    page.links([cell("As a spreadsheet").to("/staff/figures.csv")]);
    let by_year =
        |figure: fn(&Year) -> String| years.iter().map(move |year| (year.year.to_string(), figure(year)));
    page.add(Component::Left);
    add_chart(
        &mut page,
        "Stock",
        ["Year", "#Copies"],
        by_year(|year| year.items.map(|count| count.to_string()).unwrap_or_default()),
    );
    add_chart(&mut page, "Loans", ["Year", "#Loans"], by_year(|year| year.loans.to_string()));
    add_chart(&mut page, "Spending", ["Year", "#Invoiced"], by_year(|year| year.invoiced.into()));
    page.add(Component::Right);
    if let Some(year) =
        years.iter().find(|year| Some(year.year) == wanted).or(years.iter().rfind(|year| year.loans > 0))
    {
        for (head, counts) in [("Month", &year.loans_by_month), ("Type", &year.loans_by_type)] {
            let heading = format!("Loans of {} by {}", year.year, head.to_lowercase());
            add_chart(
                &mut page,
                &heading,
                [head, "#Loans"],
                counts.iter().map(|(label, count)| (label.clone(), count.to_string())),
            );
        }
    }
    page.add(Component::Whole);
    Ok(page)
}

pub(super) async fn file(visit: Visit) -> Response {
    let clock = visit.app.clock;
    visit
        .respond(move |catalogue, _, _| {
            Ok(csv_download("figures", yearly::as_csv(&yearly::figures(catalogue.store(), clock)?)?))
        })
        .await
}
