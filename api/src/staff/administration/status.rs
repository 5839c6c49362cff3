//! What needs attention.

use carrel_services::administration::status::{self, Finding, Topic};

use super::super::screens::{Next, Scene};
use super::super::text;
use crate::Failure;
use crate::components::{Component, Form, Page, Posted, cell};

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, findings) =
        (Page::new("/staff/status", "Status"), status::findings(scene.store, scene.actor.clock)?);
    if findings.is_empty() {
        page.add(Component::Done("Nothing needs attention.".to_owned()));
    }
    for Finding { topic, text } in &findings {
        page.add(Component::Alert(text.clone()));
        page.links(match topic {
            Topic::Backup => Some(cell("Make a backup").to("/staff/backups")),
            Topic::Outbox | Topic::MailFiles => Some(cell("See to the mail").to("/staff/mail")),
            Topic::Load(load) => Some(cell("See the load's report").to(format!("/staff/files?done={load}"))),
            Topic::Removals => Some(cell("Decide").to("/staff/files")),
            Topic::Conflicts => Some(cell("Review the conflicts").to("/staff/conflicts")),
            Topic::Weekly => Some(cell("See the remote targets").to("/staff/targets")),
            Topic::Cards => Some(cell("Find the patrons").to("/staff/patrons")),
            Topic::Settings => None,
        });
    }
    if findings.iter().any(|finding| finding.topic.is_past()) {
        page.add(Form::post("dismiss", "Dismiss these loads and mail files", []).quiet());
    }
    page.facts([
        ("Records", cell(text::number(scene.catalogue.size()?))),
        ("Carrel", cell(env!("CARGO_PKG_VERSION"))),
    ]);
    Ok(page)
}

pub(super) fn dismiss(scene: &Scene<'_>, _: &Posted) -> Result<Next, Failure> {
    status::dismiss(scene.store)?;
    Ok(Next::Go("/staff/status".to_owned()))
}
