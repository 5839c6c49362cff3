//! One library's wish for one title, with its orders, its items and its history.

use std::collections::BTreeSet;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rates::Price;
use super::{Action, Stage};
use crate::common::input::refused;
use crate::{Amount, Day, Result};

/// How a title comes to the library.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    ToSchema,
    strum::EnumString,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[schema(as = RequestKind)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Kind {
    /// It is bought.
    #[default]
    Purchase,
    /// It is given.
    Gift,
    /// It comes in exchange.
    Exchange,
    /// It is sent on approval.
    Approval,
    /// Its parts come as they are published.
    Standing,
}

/// Stores keep this as JSON, so the JSON names of its fields never change. What is not known is empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Request {
    /// Also the number of its order.
    pub id: u64,
    /// The title's record. A suggestion has none yet.
    pub record: Option<u64>,
    /// Whether the record was made for a request, and so goes when the last is cancelled.
    pub(crate) owns_record: bool,
    /// How the title comes.
    pub kind: Kind,
    /// Where it stands.
    pub stage: Stage,
    /// As on the book.
    pub title: String,
    /// Who wrote it.
    pub author: String,
    /// As it was given.
    pub isbn: String,
    /// Who publishes it.
    pub publisher: String,
    /// Of publication.
    pub year: String,
    /// The edition that is wanted.
    pub edition: String,
    /// The binding that is wanted.
    pub binding: String,
    /// Under which its cost is reported.
    pub subject: String,
    /// Who asked for it.
    pub requester: String,
    /// The requester's address.
    pub email: String,
    /// The requester's card.
    pub patron: String,
    /// The requester's department.
    pub department: String,
    /// The library that it is for.
    pub library: String,
    /// The code of the fund that pays.
    pub fund: String,
    /// Whether it is urgent, and so may be catalogued before its invoice.
    pub rush: bool,
    /// For staff.
    pub note: String,
    /// The list price of each item.
    pub price: Option<Price>,
    /// The one it is meant for, or was last ordered from.
    pub vendor: String,
    /// Staff have named it since the confirmations, so it comes before them.
    pub(crate) vendor_is_chosen: bool,
    /// Those who have been asked and have not answered, with the day.
    pub(crate) queried: Vec<(String, Day)>,
    /// The first three who have confirmed, in that order, each with its quote if it gave one.
    pub confirmed: Vec<(String, Option<Price>)>,
    /// Each time that it was ordered.
    pub orders: Vec<Order>,
    /// One for each part of each copy.
    pub items: Vec<Item>,
    /// Since the last order, or the last word from its vendor.
    pub(crate) claims: u16,
    /// The weekly run does not cancel it.
    pub held: bool,
    /// When something must next be done.
    pub due: Option<Day>,
    /// Whoever has it can follow the request at `/requests/KEY`.
    pub key: String,
    /// Every step, the oldest first.
    pub history: Vec<Entry>,
}

/// One order of a request, with one vendor.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Order {
    /// The vendor's code.
    pub vendor: String,
    /// When it was placed.
    pub on: Day,
    /// The fiscal year that it is charged to.
    pub year: i16,
    /// Of each item, less the discount.
    pub price: Price,
    /// Of its currency, when it was placed.
    #[schema(value_type = String)]
    pub rate: Decimal,
    /// False once it is cancelled, or passed to another vendor.
    pub stands: bool,
    /// Whether the vendor has responded.
    pub answered: bool,
}

/// One physical piece that is wanted or has come.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = RequestItem)]
pub struct Item {
    /// Such as "v.3", or nothing.
    pub part: String,
    /// Its copy number.
    pub copy: u32,
    /// The place in `orders` of the one that it is on.
    pub order: Option<usize>,
    /// The day on which it came.
    pub received: Option<Day>,
    /// Whether it is no longer wanted.
    pub cancelled: bool,
    /// The vendors who have been written to about that.
    pub told: Vec<String>,
    /// The invoice's number, and the cost in the library's currency.
    pub invoice: Option<(String, Amount)>,
    /// Its number once it is on the shelf.
    pub accession: Option<u64>,
    /// The number that its inventory slip has given it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reserved_accession: Option<u64>,
}

/// One step in a request's history.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Entry {
    /// Its day.
    pub on: Day,
    /// The operator who took it.
    pub by: String,
    /// That it led to.
    pub stage: Stage,
    /// In a few words.
    pub what: String,
    /// What patrons were then told.
    pub status: String,
}

/// All that its requester is told of a request.
#[derive(Serialize, ToSchema)]
pub struct Progress {
    /// The secret by which the requester follows it.
    pub key: String,
    /// As on the book.
    pub title: String,
    /// Who wrote it.
    pub author: String,
    /// Its record in the catalogue.
    pub record: Option<u64>,
    /// What patrons are told.
    pub status: String,
    /// Each status that it has had, with its first day.
    pub steps: Vec<(Day, String)>,
}

impl Order {
    /// Of each item, in the library's currency.
    pub fn cost(&self) -> Amount {
        self.price.amount.times(self.rate)
    }
}

impl Item {
    /// Whether it has neither come nor been cancelled.
    pub fn is_awaited(&self) -> bool {
        !self.cancelled && self.received.is_none()
    }

    /// Whether it has come, and is not yet catalogued.
    pub fn is_in_hand(&self) -> bool {
        !self.cancelled && self.received.is_some() && self.accession.is_none()
    }

    /// Such as "v.2 c.3".
    pub fn label(&self) -> String {
        format!("{} c.{}", self.part, self.copy).trim_start().to_owned()
    }

    /// In a word or two.
    pub fn state(&self) -> &'static str {
        match self {
            Item { cancelled: true, .. } => "cancelled",
            Item { accession: Some(_), .. } => "catalogued",
            Item { received: None, invoice: Some(_), .. } => "paid in advance",
            Item { invoice: Some(_), .. } => "invoiced",
            Item { received: Some(_), .. } => "received",
            _ => "awaited",
        }
    }
}

impl Request {
    pub(crate) fn requested_on(&self) -> Option<Day> {
        self.history.first().map(|entry| entry.on)
    }

    /// The one that stands, if any does.
    pub fn order(&self) -> Option<&Order> {
        self.orders.last().filter(|order| order.stands)
    }

    /// The order under which the item was last asked for.
    pub fn order_of(&self, item: &Item) -> Option<&Order> {
        self.orders.get(item.order?)
    }

    pub(crate) fn is_free(&self) -> bool {
        matches!(self.kind, Kind::Gift | Kind::Exchange)
    }

    pub(crate) fn awaits_invoice(&self, item: &Item) -> bool {
        !item.cancelled && item.received.is_some() && item.order.is_some() && item.invoice.is_none()
    }

    /// Before it has come, only if the vendor wants to be paid in advance.
    pub fn can_be_invoiced(&self, item: &Item) -> bool {
        let is_prepaid = self.stage == Stage::AdvanceWanted
            && item.is_awaited()
            && item.order.is_some()
            && item.invoice.is_none();
        is_prepaid || self.awaits_invoice(item)
    }

    /// Each once.
    pub fn vendors_to_invoice(&self) -> BTreeSet<&str> {
        self.items
            .iter()
            .filter(|item| self.can_be_invoiced(item))
            .filter_map(|item| Some(self.order_of(item)?.vendor.as_str()))
            .collect()
    }

    /// Whether the item's order is with this vendor.
    pub fn is_from(&self, item: &Item, vendor: &str) -> bool {
        self.order_of(item).is_some_and(|order| order.vendor == vendor)
    }

    /// Whether the item can be catalogued now.
    pub fn is_ready_for_shelf(&self, item: &Item) -> bool {
        item.is_in_hand() && (self.is_free() || item.invoice.is_some() || (self.rush && item.order.is_some()))
    }

    /// What an item's order has committed, and what has been invoiced for it.
    pub(crate) fn sums_of(&self, item: &Item) -> [Amount; 2] {
        match (&item.invoice, self.order_of(item)) {
            (Some((_, cost)), _) => [Amount::ZERO, *cost],
            (None, Some(order)) if !item.cancelled => [order.cost(), Amount::ZERO],
            _ => [Amount::ZERO; 2],
        }
    }

    /// Committed and invoiced.
    pub fn sums(&self) -> [Amount; 2] {
        [0, 1].map(|which| self.items.iter().map(|item| self.sums_of(item)[which]).sum())
    }

    /// The first who has confirmed and has not been tried.
    pub fn next_vendor(&self) -> Option<&str> {
        let confirmed = self.confirmed.iter().map(|(vendor, _)| vendor.as_str());
        let mut untried = self.vendor_is_chosen.then_some(self.vendor.as_str()).into_iter().chain(confirmed);
        untried.find(|vendor| self.orders.iter().all(|order| order.vendor != *vendor))
    }

    /// In words for patrons.
    pub fn status(&self) -> &'static str {
        if self.stage.is_stalled() && self.order().is_some() { Stage::Ordered } else { self.stage }
            .for_patrons()
    }

    /// What its requester may see of it.
    pub fn progress(&self) -> Progress {
        let mut steps: Vec<(Day, String)> =
            self.history.iter().map(|entry| (entry.on, entry.status.clone())).collect();
        steps.dedup_by(|next, last| next.1 == last.1);
        let (key, title, author) = (self.key.clone(), self.title.clone(), self.author.clone());
        let record = self.record.filter(|_| self.stage != Stage::Cancelled);
        Progress { key, title, author, record, status: self.status().to_owned(), steps }
    }

    /// Why the step cannot be taken now, if it cannot.
    fn obstacle(&self, action: Action) -> Option<&'static str> {
        let has = |test: &dyn Fn(&Item) -> bool| self.items.iter().any(test);
        let is_standing = self.kind == Kind::Standing && self.order().is_some();
        match action {
            _ if !self.stage.allows(action) => Some(""),
            Action::Claim | Action::Receive
                if self.order().is_none() && self.stage != Stage::ApprovalAsked =>
            {
                Some("it has not been ordered")
            }
            Action::Query | Action::AskApproval if self.order().is_some() => Some("it is on order"),
            Action::AskApproval if self.kind != Kind::Purchase || has(&|item| item.received.is_some()) => {
                Some("only a purchase of which nothing has come can be")
            }
            Action::Expect if !is_standing => Some("it is no standing order"),
            Action::Hold if self.held => Some("it is held back already"),
            Action::Release if !self.held => Some("it is not held back"),
            Action::Catalogue if !has(&|item| self.is_ready_for_shelf(item)) => Some(
                "nothing of it is both received and invoiced, and only a rush order may go before its invoice",
            ),
            Action::Return if !has(&Item::is_in_hand) => Some("nothing of it has come and is not catalogued"),
            Action::Cancel if !has(&Item::is_awaited) && self.stage != Stage::OnApproval && !is_standing => {
                Some("all of it has come; return that first")
            }
            _ => None,
        }
    }

    /// Whether this step can be taken now.
    pub fn allows(&self, action: Action) -> bool {
        self.obstacle(action).is_none()
    }

    pub(super) fn check(&self, action: Action) -> Result<()> {
        let Some(obstacle) = self.obstacle(action) else { return Ok(()) };
        let reason = if obstacle.is_empty() {
            format!("its stage is \"{}\"", self.stage.label())
        } else {
            obstacle.to_owned()
        };
        refused(format!("request {} cannot be {}: {reason}", self.id, action.done()))
    }

    /// Once nothing is awaited, the stage follows from the items.
    pub(super) fn settle_stage(&mut self) {
        let living = || self.items.iter().filter(|item| !item.cancelled);
        self.stage = match () {
            () if living().any(Item::is_awaited) => self.stage,
            () if living().any(|item| item.order.is_none()) && self.kind == Kind::Approval => {
                Stage::OnApproval
            }
            () if living().any(|item| item.invoice.is_none() && item.accession.is_none()) => Stage::Received,
            () if living().any(|item| item.accession.is_none()) => Stage::Invoiced,
            () if (self.rush || self.stage == Stage::AwaitingInvoice)
                && living().any(|item| self.awaits_invoice(item))
                && self.kind != Kind::Standing =>
            {
                Stage::AwaitingInvoice
            }
            () if self.kind == Kind::Standing && self.order().is_some() => Stage::Standing,
            () if living().next().is_some() => Stage::Catalogued,
            () => Stage::Cancelled,
        };
    }
}
