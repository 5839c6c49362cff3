//! What each step does to a request.

mod delivery;
mod ordering;
pub(super) mod undo;

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use carrel_store::RecordFile;
use serde::Deserialize;
use utoipa::ToSchema;

use super::intake::{self, Details};
use super::letters::{self};
use super::rates::Price;
use super::{Action, Answer, Request, Stage, register, vendors};
use crate::common::input::{self, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Day, Result, ServiceError};

/// What a step may need. `items` chooses some of a request's items, where the step is not an edit.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
#[schema(as = RequestStep)]
pub struct Step {
    /// For reply: what the vendor says.
    pub answer: Option<Answer>,
    /// For receive and cancel: the items by their places in the request, counted from 1.
    pub places: Vec<usize>,
    /// The day on which it happened, if that was not today.
    pub on: Option<String>,
    /// Goes past a budget; accepts a suggestion that seems to be a duplicate.
    #[serde(rename = "override")]
    pub overrides: bool,
    /// For catalogue.
    pub location: Option<String>,
    /// For catalogue; without it, that of the record.
    pub call_number: Option<String>,
    /// For catalogue: one for each item; without any, they are made from the accession numbers.
    pub barcodes: Vec<String>,
    /// What an edit changes, or an order is placed with.
    #[serde(flatten)]
    pub details: Details,
}

/// For all of the requests, or for none.
pub fn take_step(
    catalogue: &Catalogue,
    ids: &[u64],
    action: Action,
    step: &Step,
    actor: &Actor,
) -> Result<Vec<Request>> {
    let named = if let [id] = ids { format!("request {id}") } else { counted(ids.len(), "request") };
    UnitOfWork::run(catalogue, actor, &format!("{named} {}", action.done()), |work| {
        let one = |&id: &u64| match action {
            Action::Undo => undo::take_back(work, id, step),
            _ => undo::recording(work, id, step, |work| take(work, id, action, step)),
        };
        ids.iter().map(one).collect()
    })
}

pub(super) fn take(work: &mut UnitOfWork<'_>, id: u64, action: Action, step: &Step) -> Result<Request> {
    let mut request = register::get(work.store, id)?;
    request.check(action)?;
    let on = given(&step.on).map_or(Ok(work.today), str::parse)?;
    if given(&step.on).is_some()
        && (on > work.today || Some(on) < request.order().map(|order| order.on).max(request.requested_on()))
    {
        return refused(format!("{on} is after today, or before the request or its order"));
    }
    intake::describe_from_record(work.store, &mut request)?;
    let had_come = request.items.iter().any(|item| item.received.is_some());
    let mut taking = Taking { work, request: &mut request, step, on };
    let what = taking.take(action)?;
    let note = input::line(&step.details.note, "a note")?;
    let what = if note.is_empty() || action == Action::Edit { what } else { format!("{what}: {note}") };
    register::save(work, &mut request, what, on, step.overrides)?;
    if request.stage != Stage::ApprovalAsked {
        letters::settle(work, id, letters::Kind::Approval)?;
    }
    match action {
        Action::Cancel => drop_unwanted_record(work, &request)?,
        Action::Catalogue if !request.email.is_empty() => {
            return letters::tell_requester(work, id, letters::Kind::Arrival);
        }
        Action::Receive if !request.email.is_empty() && !had_come && request.order().is_some() => {
            return letters::tell_requester(work, id, letters::Kind::Receipt);
        }
        _ => {}
    }
    Ok(request)
}

/// A record that only cancelled requests had would stay "on order" for ever.
pub(super) fn drop_unwanted_record(work: &mut UnitOfWork<'_>, request: &Request) -> Result<()> {
    let Some(stored) =
        request.record.filter(|_| request.owns_record).map(|id| work.store.record(id)).transpose()?.flatten()
    else {
        return Ok(());
    };
    let is_unwanted =
        register::of_record(work.store, stored.id)?.iter().all(|other| other.stage == Stage::Cancelled);
    if is_unwanted
        && stored.file == RecordFile::InProcess
        && work.store.items_of(stored.id)?.is_empty()
        && work.store.use_of(stored.id)?.is_none()
    {
        work.writer.set(stored.id, None)?;
    }
    Ok(())
}

struct Taking<'a, 'w> {
    work: &'a mut UnitOfWork<'w>,
    request: &'a mut Request,
    step: &'a Step,
    on: Day,
}

impl Taking<'_, '_> {
    /// Returns the line for the history.
    fn take(&mut self, action: Action) -> Result<String> {
        match action {
            Action::Accept => {
                intake::apply(self.work.store, self.request, &self.step.details)?;
                let source = intake::source_of(self.work.catalogue, self.request, None, self.step.overrides)?;
                self.request.stage = Stage::Requested;
                return intake::attach(self.work, self.request, source);
            }
            Action::Edit => return self.edit(),
            Action::Query => return self.query(),
            Action::Reply => return self.reply(),
            Action::Order => return self.order(),
            Action::Claim => return self.claim(),
            Action::Decide => self.request.stage = Stage::NeedsDecision,
            Action::Want => {
                self.withdraw_order()?;
                self.request.stage = Stage::Wanted;
            }
            Action::Hold | Action::Release => self.request.held = action == Action::Hold,
            Action::Expect => return self.expect(),
            Action::Receive => return self.receive(),
            Action::Return => return self.send_back(),
            Action::Catalogue => return self.catalogue(),
            Action::Cancel => return self.cancel(),
            Action::AskApproval => return self.ask_approval(),
            Action::Undo => return refused("a letter takes no step back"),
        }
        Ok(action.done().to_owned())
    }

    fn named_vendor(&self) -> Result<Option<String>> {
        given(&self.step.details.vendor).map(|code| Ok(vendors::get(self.work.store, code)?.code)).transpose()
    }

    /// The one named, or else the request's own.
    fn vendor(&self) -> Result<String> {
        let own = Some(self.request.vendor.clone()).filter(|vendor| !vendor.is_empty());
        self.named_vendor()?
            .or(own)
            .ok_or_else(|| ServiceError::Refused(format!("name the vendor for request {}", self.request.id)))
    }

    fn price(&self) -> Result<Option<Price>> {
        let usual = self.request.price.as_ref().map_or("", |price| &price.currency);
        given(&self.step.details.price).map(|price| Price::read(self.work.store, price, usual)).transpose()
    }

    fn edit(&mut self) -> Result<String> {
        let before = self.request.clone();
        intake::apply(self.work.store, self.request, &self.step.details)?;
        let (has_new_price, has_new_vendor) =
            (before.price != self.request.price, before.vendor != self.request.vendor);
        if (has_new_price || has_new_vendor) && before.order().is_some() {
            return refused("the vendor and price of an order stay; set it aside, and order it again");
        }
        if given(&self.step.details.items).is_some()
            && before.items.iter().any(|item| item.order.is_some() || !item.is_awaited())
        {
            return refused(
                "the items stay once any is ordered or has come; cancel or return some, or add a request",
            );
        }
        self.request.vendor_is_chosen |= has_new_vendor;
        self.request.confirmed.iter_mut().filter(|_| has_new_price).for_each(|(_, quote)| *quote = None);
        let [old, new] = [&before, &*self.request].map(|request| serde_json::json!(request));
        let changed = old.as_object().into_iter().flatten().filter(|&(name, value)| {
            new[name] != *value && !matches!(name.as_str(), "confirmed" | "vendor_is_chosen")
        });
        let names = changed.map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ");
        Ok(format!("changed {}", if names.is_empty() { "nothing" } else { &names }))
    }
}
