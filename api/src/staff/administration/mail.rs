//! The mail server, a test message, and the mail that waits.

use carrel_services::administration::groups::MAIL;
use carrel_services::outbox::{self, Round, Waiting};

use super::super::id_in;
use super::super::screens::{Next, Scene};
use super::settings::{add_group, save};
use crate::Failure;
use crate::components::{Field, Form, FormId, Page, Posted, Style, Table, cell, maybe};

const PATH: &str = "/staff/mail";
const MOST_SHOWN: usize = 100;

pub(super) fn page(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new(PATH, "Mail");
    if scene.store.settings().mail.host.is_none() {
        page.text(
            "No mail server is set, so notices and orders are only written as files, and reach nobody.",
        );
    }
    add_group(&mut page, scene, &MAIL)?;
    page.heading("Test the saved settings");
    page.add(
        Form::post(FormId::Test, "Send a test message", [Field::line("to", "To").required()])
            .to(PATH)
            .quiet(),
    );
    let waiting = outbox::waiting(scene.store)?;
    if !waiting.is_empty() {
        page.heading("Not delivered yet");
        let row = |own: &Waiting| {
            let discard = cell("Discard").style(Style::Button("discard", own.id.to_string()));
            vec![
                cell(&own.recipient).note(&own.subject),
                cell(own.attempts),
                maybe(own.failure.as_ref()),
                discard,
            ]
        };
        let table =
            Table::of(&["To", "#Attempts", "Why not", ""], "", waiting.iter().take(MOST_SHOWN).map(row));
        page.add(Form::post(FormId::Outbox, "Try them all again", []).over(table).to(PATH).quiet());
    }
    Ok(page)
}

pub(super) fn perform(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (store, clock) = (scene.store, scene.actor.clock);
    Ok(Next::Stay(match (posted.form(), posted.given("discard")) {
        (Some(FormId::Test), _) => {
            outbox::send_test(store, posted.text("to"), clock)?;
            format!("The mail server has taken a message for {}.", posted.text("to"))
        }
        (Some(FormId::Outbox), Some(id)) => {
            outbox::discard(store, id_in(&id)?).map(|()| "It is discarded.")?.to_owned()
        }
        (Some(FormId::Outbox), None) => {
            let delivery = outbox::deliver(store, Round::All, clock)?;
            format!(
                "Sent: {}. Written as files: {}. Still waiting: {}.",
                delivery.sent, delivery.written, delivery.waiting
            )
        }
        _ => return save(scene, posted, PATH, &[&MAIL]),
    }))
}
