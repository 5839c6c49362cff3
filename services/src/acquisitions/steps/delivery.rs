//! The steps with items: receiving, sending back, cataloguing and cancelling.

use carrel_query::wording::counted;
use carrel_store::{RecordFile, Stamp, StoredRecord};

use crate::acquisitions::letters::{self, Kind as Letter};
use crate::acquisitions::sql;
use crate::acquisitions::{Item, Kind, Stage, vendors};
use crate::common::input::given;
use crate::holdings::{self, ItemString, NewItems};
use crate::{Result, ServiceError, cataloguing};

use super::Taking;

impl Taking<'_, '_> {
    /// The places of those that the step names, or else of all that are open to it.
    fn chosen(&self, is_open: impl Fn(&Item) -> bool) -> Result<Vec<usize>> {
        let (items, id) = (&self.request.items, self.request.id);
        let open = || (0..items.len()).filter(|&place| is_open(&items[place]));
        let mut chosen = Vec::new();
        for &number in &self.step.places {
            let place = open().find(|place| place + 1 == number && !chosen.contains(place));
            chosen.push(place.ok_or_else(|| {
                ServiceError::Refused(format!(
                    "item {number} of request {id} is {}",
                    items.get(number.wrapping_sub(1)).map_or("not there", Item::state)
                ))
            })?);
        }
        if let Some(text) = given(&self.step.details.items) {
            let ItemString { copies, parts } = text.parse().map_err(ServiceError::Refused)?;
            for part in parts {
                let left: Vec<usize> =
                    open().filter(|place| items[*place].part == part && !chosen.contains(place)).collect();
                let what = if part.is_empty() { "without a part".to_owned() } else { format!("of {part}") };
                let too_many = || {
                    format!(
                        "that is more than was ordered: request {id} has {} {what} for this step",
                        counted(left.len(), "item")
                    )
                };
                chosen.extend_from_slice(
                    left.get(..copies as usize).ok_or_else(|| ServiceError::Refused(too_many()))?,
                );
            }
        }
        Ok(if chosen.is_empty() { open().collect() } else { chosen })
    }

    pub(super) fn receive(&mut self) -> Result<String> {
        let (chosen, vendor) = (self.chosen(Item::is_awaited)?, self.request.vendor.clone());
        chosen.iter().for_each(|&place| self.request.items[place].received = Some(self.on));
        if self.request.stage == Stage::ApprovalAsked {
            // A vendor sends what it has, and nothing more is awaited.
            self.request
                .items
                .iter_mut()
                .filter(|item| item.is_awaited())
                .for_each(|item| item.cancelled = true);
            self.request.kind = Kind::Approval;
            return Ok(format!("received {} on approval", counted(chosen.len(), "item")));
        }
        self.count_response(&vendor)?;
        let days = self.request.order().map_or(0, |order| self.on.days_since(order.on));
        vendors::note(self.work, &vendor, |record| record.delivery.add(days))?;
        letters::settle(self.work, self.request.id, Letter::Order)?;
        // What is missing stays due when it was, but a vendor that delivers is not given up.
        if self.request.stage.is_stalled() || self.request.claims > 0 {
            self.await_delivery()?;
        }
        self.request.stage = Stage::PartlyReceived;
        Ok(format!("received {}", counted(chosen.len(), "item")))
    }

    /// What no running order can replace is cancelled.
    pub(super) fn send_back(&mut self) -> Result<String> {
        let chosen = self.chosen(Item::is_in_hand)?;
        for &place in &chosen {
            let is_replaced = self.request.kind != Kind::Approval
                && self
                    .request
                    .order()
                    .is_some_and(|order| self.request.is_from(&self.request.items[place], &order.vendor));
            let item = &mut self.request.items[place];
            (item.received, item.cancelled) = (item.received.filter(|_| !is_replaced), !is_replaced);
        }
        if chosen.iter().any(|&place| self.request.items[place].is_awaited()) {
            self.await_delivery()?;
        }
        Ok(format!("sent back {}", counted(chosen.len(), "item")))
    }

    pub(super) fn catalogue(&mut self) -> Result<String> {
        let (store, request) = (self.work.store, &mut *self.request);
        let stored = cataloguing::own_record(store, request.record.unwrap_or(0))?;
        if carrel_record::bibliographic::description::title(&stored.record).is_empty() {
            return Err(ServiceError::Refused(format!(
                "record #{} has no title yet; overlay it with copy, or edit it",
                stored.id
            )));
        }
        let ready: Vec<usize> = (0..request.items.len())
            .filter(|&place| request.is_ready_for_shelf(&request.items[place]))
            .collect();
        let call_number = given(&self.step.call_number).map_or_else(
            || holdings::own_call_number(self.work.catalogue, stored.id),
            |number| Ok(number.to_owned()),
        )?;
        let new = NewItems {
            library: given(&self.step.details.library).unwrap_or(&request.library).to_owned(),
            location: given(&self.step.location).unwrap_or_default().to_owned(),
            call_number,
            barcodes: self
                .step
                .barcodes
                .iter()
                .flat_map(|text| text.split_whitespace())
                .map(str::to_owned)
                .collect(),
            ..NewItems::default()
        };
        let parts: Vec<_> = ready
            .iter()
            .map(|&place| (&request.items[place].part, request.items[place].reserved_accession))
            .collect();
        let stamp = Stamp { at: self.on.to_string(), ..self.work.actor.stamp.clone() };
        let entered =
            holdings::enter(self.work.catalogue, &mut self.work.writer, stored.id, &parts, &new, &stamp)?;
        for (&place, item) in ready.iter().zip(&entered) {
            request.items[place].accession = Some(item.accession);
            sql::add_accession(store, item.accession, request.id)?;
        }
        self.work.writer.set(stored.id, Some(&StoredRecord { file: RecordFile::Catalog, ..stored }))?;
        if !request.requester.is_empty() || !request.email.is_empty() {
            letters::owe(self.work, request.id, Letter::Arrival, "")?;
        }
        Ok(format!("catalogued {}", counted(entered.len(), "item")))
    }

    pub(super) fn cancel(&mut self) -> Result<String> {
        let is_approval = self.request.stage == Stage::OnApproval;
        let chosen = self.chosen(|item| item.is_awaited() || (is_approval && !item.cancelled))?;
        chosen.iter().for_each(|&place| self.request.items[place].cancelled = true);
        // A standing order outlives the parts that are picked from it.
        let goes_on = self.request.kind == Kind::Standing
            && (!self.step.places.is_empty() || given(&self.step.details.items).is_some());
        if self.request.stage == Stage::ApprovalAsked {
            let has_been_asked =
                sql::vendors_owed(self.work.store, self.request.id, Letter::Approval)?.is_empty();
            if has_been_asked && !self.request.items.iter().any(Item::is_awaited) {
                letters::owe(self.work, self.request.id, Letter::Cancellation, &self.request.vendor)?;
            }
            return Ok(format!("cancelled {}", counted(chosen.len(), "item")));
        }
        if !(goes_on || is_approval || self.request.items.iter().any(Item::is_awaited)) {
            self.end_order()?;
        } else if is_approval || self.request.order().is_some() {
            letters::owe(self.work, self.request.id, Letter::Cancellation, &self.request.vendor)?;
        }
        Ok(format!(
            "{} {}",
            if is_approval { "sent back" } else { "cancelled" },
            counted(chosen.len(), "item")
        ))
    }
}
