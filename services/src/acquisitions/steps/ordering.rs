//! The steps with vendors, from the query to the reminder.

use carrel_query::wording::counted;
use rust_decimal::Decimal;

use crate::acquisitions::intake::{self};
use crate::acquisitions::letters::{self, Kind as Letter};
use crate::acquisitions::rates::Price;
use crate::acquisitions::{Answer, Order, Stage, budgets, vendors};
use crate::common::input::{given, refused};
use crate::{Result, ServiceError};

use super::Taking;

const VENDORS_KEPT: usize = 3;
const MOST_ITEMS: usize = 5_000;

impl Taking<'_, '_> {
    pub(super) fn query(&mut self) -> Result<String> {
        let vendor = self.vendor()?;
        vendors::note(self.work, &vendor, |record| record.queries += 1)?;
        self.request.queried.retain(|(own, _)| *own != vendor);
        self.request.queried.push((vendor.clone(), self.on));
        if !matches!(self.request.stage, Stage::Confirmed | Stage::Wanted) {
            self.request.stage = Stage::Queried;
        }
        Ok(format!("asked {vendor}"))
    }

    pub(super) fn ask_approval(&mut self) -> Result<String> {
        let next = self.request.next_vendor().map(str::to_owned);
        let vendor = self.named_vendor()?.or(next).map_or_else(|| self.vendor(), Ok)?;
        letters::settle(self.work, self.request.id, Letter::Approval)?;
        letters::owe(self.work, self.request.id, Letter::Approval, &vendor)?;
        (self.request.stage, self.request.vendor) = (Stage::ApprovalAsked, vendor);
        Ok(format!("asked {} for it on approval", self.request.vendor))
    }

    pub(super) fn reply(&mut self) -> Result<String> {
        let (vendor, quote) = (self.vendor()?, self.price()?);
        let answer =
            self.step.answer.ok_or_else(|| ServiceError::Refused("give the vendor's answer".to_owned()))?;
        let is_on_approval = self.request.stage == Stage::ApprovalAsked && self.request.vendor == vendor;
        if answer == Answer::Despatched
            && !is_on_approval
            && self.request.order().is_none_or(|order| order.vendor != vendor)
        {
            return refused(format!("request {} is not on order from {vendor}", self.request.id));
        }
        self.count_response(&vendor)?;
        let request = &mut *self.request;
        let place = request.confirmed.iter().position(|(own, _)| *own == vendor);
        match (answer, place) {
            (Answer::Confirmed, Some(place)) if quote.is_some() => {
                request.confirmed[place].1.clone_from(&quote)
            }
            (Answer::Confirmed, None) if request.confirmed.len() < VENDORS_KEPT => {
                request.confirmed.push((vendor.clone(), quote.clone()))
            }
            (Answer::OutOfPrint | Answer::OutOfStock, Some(place)) => drop(request.confirmed.remove(place)),
            _ => {}
        }
        match request.order().map(|order| order.vendor == vendor) {
            Some(true) if answer == Answer::Confirmed => self.await_delivery()?,
            Some(true) if answer == Answer::Despatched => {
                let days = vendors::get(self.work.store, &vendor)?.second_reminder;
                (request.stage, request.due, request.claims) =
                    (Stage::Despatched, request.due.max(Some(self.on.plus(days))), 0);
            }
            Some(true) => request.stage = answer.stage(),
            Some(false) => {}
            None if request.stage == Stage::ApprovalAsked
                && (!is_on_approval || matches!(answer, Answer::Confirmed | Answer::Despatched)) => {}
            // One vendor's bad news does not undo another's confirmation.
            None if request
                .confirmed
                .iter()
                .any(|(own, _)| *own != vendor || answer == Answer::Confirmed) =>
            {
                request.stage = Stage::Confirmed
            }
            // Nor does it end the wait for the others.
            None if request.stage == Stage::Queried && !request.queried.is_empty() => {}
            None if request.stage != Stage::Wanted => request.stage = answer.stage(),
            None => {}
        }
        Ok(format!(
            "{vendor} says: {}{}",
            answer.stage().name().replace('-', " "),
            quote.map(|price| format!(", at {price}")).unwrap_or_default()
        ))
    }

    /// The first word from a vendor after a query or an order counts for its record.
    pub(super) fn count_response(&mut self, vendor: &str) -> Result<()> {
        let place = self.request.queried.iter().position(|(own, _)| own == vendor);
        let queried_on = place.map(|place| self.request.queried.remove(place).1);
        let order = self.request.orders.last_mut().filter(|order| order.stands && order.vendor == vendor);
        let ordered_on =
            order.and_then(|order| (!std::mem::replace(&mut order.answered, true)).then_some(order.on));
        let days = ordered_on.or(queried_on).map(|asked_on| self.on.days_since(asked_on));
        days.into_iter()
            .try_for_each(|days| vendors::note(self.work, vendor, |record| record.response.add(days)))
    }

    /// Starts the reminders anew.
    pub(super) fn await_delivery(&mut self) -> Result<()> {
        let has_part =
            self.request.items.iter().any(|item| item.received.is_some() && item.accession.is_none());
        self.request.stage = if has_part { Stage::PartlyReceived } else { Stage::Ordered };
        self.request.due =
            Some(self.on.plus(vendors::get(self.work.store, &self.request.vendor)?.first_reminder));
        self.request.claims = 0;
        Ok(())
    }

    /// Frees what the standing order has committed for items that have not come.
    pub(super) fn withdraw_order(&mut self) -> Result<()> {
        if self.request.items.iter().any(|item| item.is_awaited() && item.invoice.is_some()) {
            return refused(format!(
                "request {} has been paid in advance; receive it or cancel it",
                self.request.id
            ));
        }
        self.request.items.iter_mut().filter(|item| item.is_awaited()).for_each(|item| item.order = None);
        self.end_order()
    }

    pub(super) fn end_order(&mut self) -> Result<()> {
        let Some(order) = self.request.orders.last_mut().filter(|order| order.stands) else { return Ok(()) };
        order.stands = false;
        let (vendor, id) = (order.vendor.clone(), self.request.id);
        vendors::note(self.work, &vendor, |record| record.cancellations += 1)?;
        letters::settle(self.work, id, Letter::Order)?;
        letters::owe(self.work, id, Letter::Cancellation, &vendor)
    }

    pub(super) fn order(&mut self) -> Result<String> {
        let (store, next) = (self.work.store, self.request.next_vendor().map(str::to_owned));
        let vendor = vendors::get(store, &self.named_vendor()?.or(next).map_or_else(|| self.vendor(), Ok)?)?;
        let quote = self
            .request
            .confirmed
            .iter()
            .find(|(own, _)| *own == vendor.code)
            .and_then(|(_, quote)| quote.clone());
        let is_approval = self.request.stage == Stage::OnApproval;
        if is_approval && vendor.code != self.request.vendor {
            return refused(format!(
                "request {} came on approval from {}",
                self.request.id, self.request.vendor
            ));
        }
        self.request.price = self.price()?.or(quote).or(self.request.price.take());
        if let Some(fund) = given(&self.step.details.fund) {
            self.request.fund = budgets::fund(store, fund)?;
        }
        let is_repeated = self.request.order().is_some_and(|order| order.vendor == vendor.code);
        self.withdraw_order()?;
        let list = self.request.price.clone().unwrap_or_default();
        let price = Price {
            amount: list.amount.times(Decimal::ONE - vendor.discount / Decimal::ONE_HUNDRED),
            ..list
        };
        let year = budgets::year_of(store, self.on);
        let order = Order {
            vendor: vendor.code.clone(),
            on: self.on,
            year,
            rate: price.rate(store)?,
            price,
            stands: true,
            answered: is_approval,
        };
        if order.cost().is_too_large() {
            return refused(format!("{} at {} is too large a sum", order.price, order.rate));
        }
        let terms = if self.request.price.is_some() {
            format!(" at {} each", order.price)
        } else {
            ", with no price, so nothing is committed".to_owned()
        };
        let (what, place) = (format!("ordered from {}{terms}", vendor.code), self.request.orders.len());
        self.request
            .items
            .iter_mut()
            .filter(|item| !item.cancelled && item.order.is_none())
            .for_each(|item| item.order = Some(place));
        self.request.orders.push(order);
        self.request.vendor = vendor.code;
        self.await_delivery()?;
        vendors::note(self.work, &self.request.vendor, |record| {
            record.orders += 1;
            // An order that is placed anew with its vendor was not taken from it.
            record.cancellations -= u64::from(is_repeated);
        })?;
        letters::forget(self.work, self.request.id, Letter::Cancellation, &self.request.vendor)?;
        letters::owe(self.work, self.request.id, Letter::Order, &self.request.vendor).map(|()| what)
    }

    pub(super) fn claim(&mut self) -> Result<String> {
        let vendor = vendors::get(self.work.store, &self.request.vendor)?;
        vendors::note(self.work, &vendor.code, |record| record.reminders += 1)?;
        self.request.claims = self.request.claims.saturating_add(1);
        self.request.stage =
            if self.request.claims == 1 { Stage::FirstReminder } else { Stage::SecondReminder };
        self.request.due = Some(self.on.plus(vendor.second_reminder));
        Ok(format!(
            "reminded {} of {}",
            vendor.code,
            counted(self.request.items.iter().filter(|item| item.is_awaited()).count(), "item")
        ))
    }

    pub(super) fn expect(&mut self) -> Result<String> {
        let mut items =
            intake::items_in(given(&self.step.details.items).unwrap_or_default(), &self.request.items)?;
        if self.request.items.len() + items.len() > MOST_ITEMS {
            return refused("a request has 5,000 items at most; end this one, and add another");
        }
        // Each delivery is charged to its own year, at the rate and price of its day.
        let mut order = self.request.orders[self.request.orders.len() - 1].clone();
        order.price = self.price()?.unwrap_or(order.price);
        (order.on, order.year, order.rate) =
            (self.on, budgets::year_of(self.work.store, self.on), order.price.rate(self.work.store)?);
        if order.cost().is_too_large() {
            return refused(format!("{} at {} is too large a sum", order.price, order.rate));
        }
        items.iter_mut().for_each(|item| item.order = Some(self.request.orders.len()));
        let what = format!("expecting {}", counted(items.len(), "more item"));
        self.request.orders.push(order);
        self.request.items.extend(items);
        self.await_delivery().map(|()| what)
    }
}
