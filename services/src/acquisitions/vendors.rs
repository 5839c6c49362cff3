//! Vendors and publishers, and how they have done.

use carrel_query::Catalogue;
use carrel_store::Store;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::budgets::{self, Scope};
use super::sql;
use crate::common::input::{self, code_key, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Result, ServiceError};

const USUAL_DAYS: [u16; 2] = [60, 30];

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Vendor {
    /// In capitals.
    pub code: String,
    /// As on letters.
    pub name: String,
    /// It is asked only about requests that name it.
    pub publisher: bool,
    /// For letters.
    pub address: String,
    /// Where letters are mailed.
    pub email: String,
    /// Whom letters are for.
    pub agent: String,
    /// In percent.
    #[schema(value_type = String)]
    pub discount: Decimal,
    /// Of payment and delivery.
    pub terms: String,
    /// From the order, and from each reminder.
    pub first_reminder: u16,
    /// Days from each reminder to the next step.
    pub second_reminder: u16,
    /// How it has done.
    pub record: Performance,
}

/// What a vendor has been asked, and how it has responded.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Performance {
    /// How many queries it was sent.
    pub queries: u64,
    /// How many orders it was given.
    pub orders: u64,
    /// How many of those were cancelled.
    pub cancellations: u64,
    /// How many reminders it was sent.
    pub reminders: u64,
    /// From a query or an order to the first word about it.
    pub response: Days,
    /// From an order to each delivery.
    pub delivery: Days,
}

/// The deviation is that of the population.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(default)]
pub struct Days {
    /// How many waits were measured.
    pub count: u64,
    /// Their mean, in days.
    pub mean: f64,
    /// Their standard deviation, in days.
    pub deviation: f64,
    sum: u64,
    squares: u64,
}

/// What is left out stays as it is.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct VendorDetails {
    /// A short code, such as VAL.
    pub code: String,
    /// As on letters.
    pub name: Option<String>,
    /// Whether it is a publisher, and so is asked only about requests that name it.
    pub publisher: Option<bool>,
    /// For letters.
    pub address: Option<String>,
    /// Where letters are mailed.
    pub email: Option<String>,
    /// Whom letters are for.
    pub agent: Option<String>,
    /// In percent of the list price.
    pub discount: Option<String>,
    /// Of payment and delivery.
    pub terms: Option<String>,
    /// Days from an order to its first reminder; 60 at first.
    pub first_reminder: Option<u16>,
    /// Days from each reminder to the next step; 30 at first.
    pub second_reminder: Option<u16>,
    /// For each fiscal year from this one on.
    pub budget: Option<String>,
}

/// Refuses a code that is taken.
pub fn add(catalogue: &Catalogue, details: &VendorDetails, actor: &Actor) -> Result<Vendor> {
    let code = input::code(&details.code, "a vendor's code")?;
    UnitOfWork::run(catalogue, actor, &format!("add vendor {code}"), |work| {
        if sql::vendor(work.store, &code)?.is_some() {
            return refused(format!("there is a vendor {code} already"));
        }
        let [first_reminder, second_reminder] = USUAL_DAYS;
        apply(work, Vendor { code, first_reminder, second_reminder, ..Vendor::default() }, details)
    })
}

/// The vendor must be there.
pub fn change(catalogue: &Catalogue, details: &VendorDetails, actor: &Actor) -> Result<Vendor> {
    UnitOfWork::run(catalogue, actor, &format!("change vendor {}", code_key(&details.code)), |work| {
        apply(work, get(work.store, &details.code)?, details)
    })
}

fn apply(work: &UnitOfWork<'_>, mut vendor: Vendor, details: &VendorDetails) -> Result<Vendor> {
    for (own, new, what) in [
        (&mut vendor.name, &details.name, "a name"),
        (&mut vendor.agent, &details.agent, "an agent"),
        (&mut vendor.terms, &details.terms, "the terms"),
    ] {
        if new.is_some() {
            *own = input::line(new, what)?;
        }
    }
    vendor.address = details
        .address
        .as_deref()
        .map_or(Ok(vendor.address), |address| input::lines(address, "an address"))?;
    vendor.email = if details.email.is_some() { input::email(&details.email)? } else { vendor.email };
    if details.discount.is_some() {
        vendor.discount = input::decimal(given(&details.discount).unwrap_or("0").trim_end_matches('%'))?;
    }
    vendor.publisher = details.publisher.unwrap_or(vendor.publisher);
    vendor.first_reminder = details.first_reminder.unwrap_or(vendor.first_reminder);
    vendor.second_reminder = details.second_reminder.unwrap_or(vendor.second_reminder);
    match () {
        () if vendor.name.is_empty() => return refused("a vendor needs a name"),
        () if vendor.discount > Decimal::ONE_HUNDRED => return refused("a discount is 0 to 100 percent"),
        () if vendor.first_reminder.min(vendor.second_reminder) == 0 => {
            return refused("a reminder comes after 1 day or more");
        }
        () => sql::put_vendor(work.store, &vendor)?,
    }
    if let Some(amount) = given(&details.budget) {
        budgets::put(work, Scope::Vendor, &vendor.code, budgets::year_of(work.store, work.today), amount)?;
    }
    Ok(vendor)
}

/// By its code, in any case.
pub fn get(store: &Store, code: &str) -> Result<Vendor> {
    sql::vendor(store, code)?.ok_or_else(|| ServiceError::NotFound(format!("vendor {}", code_key(code))))
}

/// By code.
pub fn list(store: &Store) -> Result<Vec<Vendor>> {
    sql::vendors(store)
}

pub(super) fn note(work: &UnitOfWork<'_>, code: &str, change: impl FnOnce(&mut Performance)) -> Result<()> {
    let mut vendor = get(work.store, code)?;
    change(&mut vendor.record);
    sql::put_vendor(work.store, &vendor)
}

impl Performance {
    /// Undoes the change from `before` to `after`, whatever has been added since.
    pub(super) fn take_back(&mut self, before: &Performance, after: &Performance) {
        let [before, after] = [before, after].map(|own| own.clone().counts().map(|count| *count));
        for ((count, before), after) in self.counts().into_iter().zip(before).zip(after) {
            *count = (*count + before).saturating_sub(after);
        }
        self.response.sum_up();
        self.delivery.sum_up();
    }

    fn counts(&mut self) -> [&mut u64; 10] {
        let Performance { queries, orders, cancellations, reminders, response: one, delivery: other } = self;
        [
            queries,
            orders,
            cancellations,
            reminders,
            &mut one.count,
            &mut one.sum,
            &mut one.squares,
            &mut other.count,
            &mut other.sum,
            &mut other.squares,
        ]
    }
}

impl Days {
    pub(super) fn add(&mut self, days: i64) {
        let days = days.max(0).cast_unsigned();
        (self.count, self.sum, self.squares) = (self.count + 1, self.sum + days, self.squares + days * days);
        self.sum_up();
    }

    fn sum_up(&mut self) {
        let [mean, of_squares] = [self.sum, self.squares].map(|sum| sum as f64 / self.count.max(1) as f64);
        [self.mean, self.deviation] =
            [mean, (of_squares - mean * mean).max(0.0).sqrt()].map(|figure| (figure * 100.0).round() / 100.0);
    }
}
