//! Currencies, their rates, and prices.

use std::fmt;

use carrel_query::Catalogue;
use carrel_store::Store;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::sql;
use crate::common::input::{decimal, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Amount, Day, Result};

/// Names the library's currency, whatever that is.
const OWN: &str = "OWN";
const LARGEST_RATE: u32 = 1_000_000_000;

/// Each sign with the currencies that it can stand for.
const SIGNS: [(&str, &str); 8] = [
    ("$", "USD CAD AUD NZD SGD HKD MXN ARS CLP COP"),
    ("US$", "USD"),
    ("€", "EUR"),
    ("£", "GBP"),
    ("₹", "INR"),
    ("RS", "INR PKR LKR NPR"),
    ("¥", "JPY CNY"),
    ("KR", "SEK NOK DKK ISK"),
];

/// An amount in some currency.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Price {
    /// In that currency.
    pub amount: Amount,
    /// Empty for the library's own.
    pub currency: String,
}

/// What one unit of a currency costs in the library's own.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Rate {
    /// Its three letters.
    pub currency: String,
    /// What one unit of it costs in the library's currency.
    #[schema(value_type = String)]
    pub rate: Decimal,
    /// When it was last set.
    pub set_on: Day,
}

/// Orders that have been placed keep their rate.
pub fn set(catalogue: &Catalogue, currency: &str, rate: &str, actor: &Actor) -> Result<Rate> {
    let (currency, rate) = (currency.trim().to_uppercase(), decimal(rate)?);
    if currency.len() != 3 || !currency.bytes().all(|byte| byte.is_ascii_uppercase()) {
        return refused("a currency is named by its three letters, such as USD");
    }
    if is_own(catalogue.store(), &currency) {
        return refused(format!("{currency} is the library's own currency"));
    }
    if rate.is_zero() || rate > LARGEST_RATE.into() {
        return refused("a rate is above 0, and at most 1,000,000,000");
    }
    UnitOfWork::run(catalogue, actor, &format!("set the rate of {currency} to {rate}"), |work| {
        let rate = Rate { currency, rate, set_on: work.today };
        sql::put_rate(work.store, &rate)?;
        Ok(rate)
    })
}

/// By currency.
pub fn list(store: &Store) -> Result<Vec<Rate>> {
    sql::rates(store)
}

fn is_own(store: &Store, currency: &str) -> bool {
    currency == OWN
        || store
            .settings()
            .acquisitions
            .currency
            .as_deref()
            .is_some_and(|own| own.eq_ignore_ascii_case(currency))
}

impl Price {
    /// Such as "5 USD", "€ 12,50" or "250". Without a currency, it is in `usual`.
    pub(super) fn read(store: &Store, typed: &str, usual: &str) -> Result<Price> {
        let number = typed.trim_start_matches(|sign: char| !sign.is_ascii_digit() && !"-(".contains(sign));
        let before = &typed[..typed.len() - number.len()];
        // The full stop of "Rs.5" belongs to the sign, and that of "$.50" to the number.
        let point = before.strip_suffix(['.', ',']).filter(|rest| !rest.ends_with(char::is_alphabetic));
        let sign = before.trim().trim_end_matches(['.', ',']).to_uppercase();
        let is_abbreviation = point.is_some() || SIGNS.iter().any(|(own, _)| *own == sign);
        if before.ends_with(['.', ',']) && !is_abbreviation {
            return refused(format!(
                "\"{typed}\" could be {number} or 0.{number}; write one of those, with {sign} after it"
            ));
        }
        let (before, number) = typed.split_at(point.unwrap_or(before).len());
        let digits = number.trim_end_matches(|sign: char| !sign.is_ascii_digit() && sign != '-');
        let mark = format!("{before} {}", &number[digits.len()..]).replace('.', " ").to_uppercase();
        let amount = if digits.is_empty() { typed } else { digits }.parse()?;
        let currency = match mark.split_whitespace().collect::<Vec<_>>()[..] {
            [] => usual.to_owned(),
            [one] => currency_marked(store, one)?,
            [sign, code]
                if SIGNS
                    .iter()
                    .any(|(own, codes)| *own == sign && codes.split(' ').any(|own| own == code)) =>
            {
                code.to_owned()
            }
            _ => return refused(format!("\"{typed}\" is not a price; write it as in 12.50 USD")),
        };
        let price =
            Price { amount, currency: if is_own(store, &currency) { String::new() } else { currency } };
        price.rate(store).map(|_| price)
    }

    pub(super) fn rate(&self, store: &Store) -> Result<Decimal> {
        let Price { currency, .. } = self;
        let known: Option<Rate> = sql::rate(store, currency)?;
        match known {
            _ if currency.is_empty() => Ok(Decimal::ONE),
            Some(known) => Ok(known.rate),
            None => refused(format!(
                "the currency {currency} is unknown; set its rate first, or name it under [acquisitions] as the library's own"
            )),
        }
    }
}

/// A sign stands for the one of its currencies that the library uses.
fn currency_marked(store: &Store, mark: &str) -> Result<String> {
    let Some((_, codes)) = SIGNS.iter().find(|(sign, _)| *sign == mark) else { return Ok(mark.to_owned()) };
    let rates = list(store)?;
    let used: Vec<&str> = codes
        .split(' ')
        .filter(|code| is_own(store, code) || rates.iter().any(|rate| rate.currency == *code))
        .collect();
    match used[..] {
        [one] => Ok(one.to_owned()),
        [] => Ok(codes[..3].to_owned()),
        _ => refused(format!("{mark} could be {}; give the three letters", used.join(" or "))),
    }
}

impl fmt::Display for Price {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(format!("{} {}", self.amount, self.currency).trim_end())
    }
}
