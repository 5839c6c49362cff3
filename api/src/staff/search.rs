//! The search box for staff. Each hit leads to its staff page.

use axum::response::Response;
use carrel_query::{Catalogue, Hit};
use carrel_services::cataloguing::search::{self, Results};
use carrel_store::RecordFile;

use super::screens::Department;
use super::{Visit, file_in, text, title_cell};
use crate::Failure;
use crate::address::{Address, check_depth};
use crate::components::{Field, Form, Page, Style, Table, cell, maybe};

const PATH: &str = "/staff/search";
const HITS_ON_A_PAGE: usize = 25;
const ITEMS_SHOWN: usize = 3;
const FILES: [(&str, &str); 3] =
    [("catalog", "Catalogue"), ("in-process", "In process"), ("copy", "MARC copy")];

pub(super) fn results(catalogue: &Catalogue, address: &Address, limit: usize) -> Result<Results, Failure> {
    let file = address.all("in").last().map(|name| file_in(name, RecordFile::Catalog)).transpose()?;
    let offset = address.number("offset")?.unwrap_or(0);
    check_depth(offset, limit)?;
    Ok(search::search(catalogue, address.text("q"), file, offset, limit)?)
}

pub(super) async fn page(visit: Visit) -> Response {
    visit
        .respond(|catalogue, frame, address| {
            let mut page = Page::new(PATH, "Search all records");
            let fields = [
                Field::line("q", "Words, a number, a barcode or a FIND query").value(address.text("q")),
                Field::choice("in", "In", FILES).or("All files").value(address.text("in")),
            ];
            page.add(Form::get("search", "Search", fields));
            if !address.text("q").is_empty() {
                add_results(catalogue, &address, &mut page)?;
            }
            Department { tabs: frame.tabs(), ..super::CATALOGUING }.render(frame, page)
        })
        .await
}

fn add_results(catalogue: &Catalogue, address: &Address, page: &mut Page) -> Result<(), Failure> {
    let Results { total, hits, changes, in_staff_indexes } = results(catalogue, address, HITS_ON_A_PAGE)?;
    let asking = |words: &str| address.without(&["q", "offset"]).with("q", words);
    for index in &in_staff_indexes {
        page.heading(format!("{}: {}", index.label, text::counted(index.total, "record")));
        page.add(table(catalogue, &index.hits)?);
        page.links(
            (index.total > index.hits.len()).then(|| cell("All of them").to(asking(&index.query).link(PATH))),
        );
    }
    if total > 0 || in_staff_indexes.is_empty() {
        let corrected = changes.corrected.map(|words| format!(" for \"{words}\"")).unwrap_or_default();
        page.heading(text::counted(total, "record") + &corrected);
        page.links(
            changes
                .suggestion
                .map(|words| cell(format!("Did you mean {words}?")).to(asking(&words).link(PATH))),
        );
        page.add(table(catalogue, &hits)?);
    }
    let next = address.number("offset")?.unwrap_or(0_usize) + HITS_ON_A_PAGE;
    page.links(
        (next < total)
            .then(|| cell("Next →").to(address.without(&["offset"]).with("offset", next).link(PATH))),
    );
    Ok(())
}

fn table(catalogue: &Catalogue, hits: &[Hit]) -> Result<Table, Failure> {
    let mut rows = Vec::new();
    for hit in hits {
        let (store, items) = (catalogue.store(), hit.items.as_deref().unwrap_or_default());
        let layout = store.layout_of(hit.id)?;
        let is_hidden = store.record(hit.id)?.is_some_and(|stored| layout.hides(&stored.record));
        let file = FILES.iter().find(|(name, _)| *name == hit.file).map_or(hit.file, |(_, label)| label);
        let places = items
            .iter()
            .take(ITEMS_SHOWN)
            .map(|item| [item.place(), &item.call_number, &item.whereabouts()].join(" ").trim().to_owned());
        let lacking = if hit.missing.is_empty() {
            String::new()
        } else {
            format!(" · lacks: {}", hit.missing.join(", "))
        };
        let title = if hit.title.is_empty() { "[No title]" } else { &hit.title };
        rows.push(vec![
            title_cell(title, hit.id).note(maybe(hit.author.as_ref()).text + &lacking),
            maybe(hit.date.as_ref()),
            if is_hidden { cell("Hidden").style(Style::Warning) } else { cell(file).style(Style::Badge) },
            maybe((!items.is_empty()).then_some(items.len())).note(places.collect::<Vec<_>>().join("; ")),
        ]);
    }
    Ok(Table::of(&["Title", "#Date", "File", "Copies"], "", rows))
}
