//! Where a load has changed what staff had changed too.

use askama::Template;
use axum::response::Response;
use carrel_services::sources::{self, Conflict, PAGE, Side};

use super::{Frame, Visit, go_to, id_in, text};
use crate::address::Form;

#[derive(Template)]
#[template(path = "staff/conflicts.html")]
struct ConflictsPage {
    frame: Frame,
    conflicts: Vec<Conflict>,
    next: Option<u64>,
}

pub(super) async fn page(visit: Visit) -> Response {
    visit
        .page(|catalogue, frame, address| {
            let mut conflicts =
                sources::conflicts(catalogue.store(), address.number("from")?.unwrap_or(0), PAGE + 1)?;
            let next =
                conflicts.split_off(conflicts.len().min(PAGE as usize)).pop().map(|conflict| conflict.id);
            Ok(ConflictsPage { frame, conflicts, next })
        })
        .await
}

pub(super) async fn resolve(visit: Visit, Form(input): Form) -> Response {
    visit
        .respond(move |catalogue, frame, _| {
            let side = if input.text("keep") == "source" { Side::Source } else { Side::Staff };
            let done =
                sources::resolve(catalogue.store(), id_in(input.text("conflict"))?, side, &frame.stamp)?;
            Ok(go_to(&if side == Side::Source {
                format!("/staff/conflicts?done={}", done.change_set)
            } else {
                "/staff/conflicts".to_owned()
            }))
        })
        .await
}
