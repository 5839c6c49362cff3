//! Global change: describe it, see the differences, and apply it.

use axum::response::Response;
use carrel_services::cataloguing::global_change::{GlobalChange, Report};

use super::jobs::{Job, Jobs};
use super::screens::Scene;
use super::{Visit, text, title_cell};
use crate::Failure;
use crate::components::{Component, Field, Form, Page, Posted};

const PATH: &str = "/staff/change";
/// So that the page comes at once, however many records are found.
pub(super) const MOST_EXAMINED: usize = 20_000;
pub(super) const SAMPLES: usize = 25;
const OPERATIONS: [(&str, &str); 6] = [
    ("replace", "Replace text"),
    ("add", "Add a field or subfield"),
    ("delete", "Delete a field or subfield"),
    ("move", "Move a field or subfield"),
    ("location", "Change copies' location"),
    ("type", "Change copies' type"),
];

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, address) = (Page::new(PATH, "Global change"), &scene.address);
    let fields = [
        Field::line("q", "Records, by a FIND query").hint("SU aliens, or ALL").required(),
        Field::choice("in", "In", [("catalog", "Catalogue"), ("in-process", "In process")]).or("Both files"),
        Field::choice("operation", "Change", OPERATIONS),
        Field::line("field", "Field").hint("650, 6XX, 650$x, 650 ind2"),
        Field::line("having", "Only fields with the words"),
        Field::line("old", "Old text, location or type").hint("Any"),
        Field::line("new", "New text, tag, location or type"),
        Field::check("whole", "The old text is the whole subfield"),
    ];
    page.add(
        Form::get(
            "change",
            "Show the differences",
            fields.map(|field| Field { value: address.text(field.name).to_owned(), ..field }),
        )
        .quiet(),
    );
    if address.text("q").is_empty() {
        page.text("Nothing is changed until you have seen the differences. The whole change can be undone in one step.");
        return Ok(page);
    }
    let pairs = address.without(&["done"]);
    let change: GlobalChange = crate::components::read_query(pairs.pairs(), &[])?;
    let report = match change.preview(scene.catalogue, MOST_EXAMINED, SAMPLES) {
        Ok(report) => report,
        Err(refusal) => {
            page.add(Component::Alert(Failure::from(refusal).sentence()));
            return Ok(page);
        }
    };
    let Report { found, examined, changed, items_removed, .. } = report;
    page.heading(if examined < found {
        format!(
            "{} found; of the first {}, {} would change",
            text::counted(found, "record"),
            text::number(examined),
            text::number(changed)
        )
    } else {
        format!("{} found; {} would change", text::counted(found, "record"), text::number(changed))
    });
    page.components.extend((items_removed > 0).then(|| {
        Component::Alert(format!("This removes {} from the catalogue.", text::counted(items_removed, "item")))
    }));
    page.components
        .extend(report.reasons.iter().take(SAMPLES).map(|reason| Component::Alert(format!("{reason}."))));
    if changed > 0 || examined < found {
        let form = Form::post("apply", "Apply to all", []).to(PATH).hiding("expected", found);
        page.add(pairs.pairs().iter().fold(form, |form, (name, value)| form.hiding(name, value)));
    }
    for sample in report.samples {
        page.facts([("Record", title_cell(&format!("#{} {}", sample.id, sample.title), sample.id))]);
        page.add(Component::Differences(sample.differences));
    }
    Ok(page)
}

pub(super) async fn apply(visit: Visit, posted: Posted) -> Response {
    let stamp = visit.stamp();
    let started = posted.read().and_then(|change: GlobalChange| {
        Jobs::start(&visit, "Making a global change".to_owned(), move |catalogue, job| {
            Ok(ending(job, &change.apply(catalogue, &stamp, &progress(job))?, PATH))
        })
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}

pub(super) fn progress(job: &Job) -> impl Fn(usize, usize) {
    |done, all| job.report(done as u64, Some(all as u64), format!("{} read.", text::counted(done, "record")))
}

/// The address to go on to. Records that were left alone are named first.
pub(super) fn ending(job: &Job, report: &Report, path: &str) -> String {
    let path = report.change_set.map_or(path.to_owned(), |load| format!("{path}?done={load}"));
    if report.skipped > 0 || report.changed == 0 {
        let summary = format!(
            "{} changed, and {} left alone.",
            text::counted(report.changed, "record"),
            text::number(report.skipped)
        );
        job.tell([summary].into_iter().chain(report.reasons.iter().cloned()).collect());
    }
    path
}
