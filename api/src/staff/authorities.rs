//! Authority control: the headings that are not in their established form, to correct all at once.

use std::collections::HashSet;

use axum::response::Response;
use carrel_query::Catalogue;
use carrel_record::edit::corrections::Correction;
use carrel_services::Clock;
use carrel_services::cataloguing::authority_control::{self, Finding};

use super::global_change::{ending, progress};
use super::jobs::Jobs;
use super::{CATALOGUING, Visit, text};
use crate::Failure;
use crate::components::{Field, Form, Page, Posted, Style, Table, cell};
use crate::state::App;

const PATH: &str = "/staff/authorities";
const CACHE_KEY: &str = "findings";
const SECONDS_KEPT: i64 = 7 * 24 * 60 * 60;
const ROWS_ON_A_PAGE: usize = 500;

/// When the headings were last checked, and what was found.
fn last_check(app: &App, catalogue: &Catalogue) -> Result<Option<(String, Vec<Finding>)>, Failure> {
    Ok(app.jobs.headings.get(catalogue.store(), CACHE_KEY, Clock::default().seconds())?)
}

pub(super) async fn page(visit: Visit) -> Response {
    let app = visit.app.clone();
    visit
        .respond(move |catalogue, frame, address| {
            let mut page = Page::new(PATH, "Authority control");
            page.add(Form::post("check", "Check the headings", []).to(PATH).quiet());
            match last_check(&app, catalogue)? {
                None => page.text("This holds the names and subjects of the library's records against the authority records that have been imported."),
                Some((at, findings)) => add_findings(&mut page, &at, &findings, address.number("offset")?.unwrap_or(0)),
            }
            CATALOGUING.render(frame, page)
        })
        .await
}

fn add_findings(page: &mut Page, at: &str, findings: &[Finding], offset: usize) {
    page.heading(format!("{} to correct, as of {at}", text::counted(findings.len(), "heading")));
    let row = |Finding { correction, records, ids }: &Finding| {
        let Correction { reason, heading, established } = correction;
        let mut tick = cell(format!("Correct {heading}"))
            .style(Style::Check("chosen", serde_json::json!(correction).to_string()));
        tick.is_ticked = reason.is_sure();
        let first = ids.first().copied().unwrap_or(0);
        vec![
            tick,
            cell(heading),
            cell(established),
            cell(reason.label()),
            cell(records).to(format!("/staff/records/{first}")),
        ]
    };
    let rows = findings.iter().skip(offset).take(ROWS_ON_A_PAGE).map(row);
    let table = Table::of(&["", "In the records", "Established", "Why", "#Records"], "", rows);
    if !findings.is_empty() {
        page.text(
            "Variants are ticked. The others may be right as they stand, so look before you tick them.",
        );
        let has_more = findings.len() > ROWS_ON_A_PAGE;
        let all = has_more.then(|| Field::check("all", "And the variants on the other pages"));
        page.add(Form::post("correct", "Correct the ticked headings", all).to(PATH).over(table));
    }
    let next = offset.saturating_add(ROWS_ON_A_PAGE);
    page.links((next < findings.len()).then(|| cell("Next →").to(format!("?offset={next}"))));
}

pub(super) async fn perform(visit: Visit, posted: Posted) -> Response {
    let (app, stamp, corrects) = (visit.app.clone(), visit.stamp(), posted.text("form") == "correct");
    let title = if corrects { "Correcting headings" } else { "Checking the headings" };
    let started = Jobs::start(&visit, title.to_owned(), move |catalogue, job| {
        let mut report = None;
        if corrects {
            let mut chosen: HashSet<Correction> =
                posted.all("chosen").filter_map(|text| serde_json::from_str(text).ok()).collect();
            if posted.text("all") == "true" {
                let known = last_check(&app, catalogue)?
                    .unwrap_or_default()
                    .1
                    .into_iter()
                    .map(|finding| finding.correction);
                chosen.extend(known.filter(|correction| correction.reason.is_sure()));
            }
            report = Some(authority_control::correct(catalogue.store(), &chosen, &stamp, &progress(job))?);
        }
        let entry = (app.clock.stamp(), authority_control::findings(catalogue.store(), &progress(job))?);
        app.jobs.headings.put(
            catalogue.store(),
            CACHE_KEY,
            &entry,
            Clock::default().seconds() + SECONDS_KEPT,
        )?;
        Ok(report.map_or(PATH.to_owned(), |report| ending(job, &report, PATH)))
    });
    started.unwrap_or_else(|failure| visit.failure_page(failure))
}
