//! Money, in exact decimals.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Sub};
use std::str::FromStr;

use carrel_config::settings::Cents;
use carrel_store::{Column, Row, StoreError};
use rust_decimal::{Decimal, RoundingStrategy};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::refused;
use crate::{Result, ServiceError};

/// With these, no product or sum that is made here can overflow.
const MOST_WHOLE_DIGITS: usize = 12;
const MOST_DECIMALS: usize = 8;

/// To the hundredth. In JSON it is a string, such as "12.50".
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(into = "String", from = "Decimal")]
#[schema(value_type = String, example = "12.50")]
pub struct Amount(Decimal);

impl Amount {
    /// No money.
    pub const ZERO: Amount = Amount(Decimal::ZERO);

    /// A half is rounded up.
    pub fn times(self, factor: impl Into<Decimal>) -> Amount {
        (self.0 * factor.into()).into()
    }

    /// From 0 to 100.
    pub fn percent_of(self, whole: Amount) -> u32 {
        let share = self
            .0
            .checked_div(whole.0)
            .map(|share| share.clamp(Decimal::ZERO, Decimal::ONE) * Decimal::ONE_HUNDRED);
        share.and_then(|share| share.round().try_into().ok()).unwrap_or(0)
    }

    pub(crate) fn is_too_large(self) -> bool {
        self.0 >= Decimal::from(10_u64.pow(MOST_WHOLE_DIGITS as u32))
    }
}

impl From<Decimal> for Amount {
    fn from(exact: Decimal) -> Amount {
        Amount(exact.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero).normalize())
    }
}

impl From<Cents> for Amount {
    fn from(Cents(cents): Cents) -> Amount {
        Decimal::new(cents, 2).into()
    }
}

impl FromStr for Amount {
    type Err = ServiceError;

    fn from_str(text: &str) -> Result<Amount> {
        let exact = read(text, false)?;
        if exact.normalize().scale() > 2 {
            refused(format!("\"{text}\" has more than two decimals"))
        } else {
            Ok(exact.into())
        }
    }
}

/// A rate or a percentage, in which three decimals after a full stop are usual.
pub(crate) fn decimal(text: &str) -> Result<Decimal> {
    read(text, true).map(|exact| exact.normalize())
}

fn read(typed: &str, has_many_decimals: bool) -> Result<Decimal> {
    let text = typed.trim().trim_end_matches("/-").trim_end_matches(".-").trim_end_matches(",-");
    let text = text.replace([' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'], " ");
    let wrong = || refused(format!("\"{typed}\" is not an amount; write it as in 1234.50"));
    let point = text.rfind(['.', ',']).filter(|&place| !text[..place].contains(&text[place..=place]));
    let (whole, fraction) = point.map_or((&*text, ""), |place| (&text[..place], &text[place + 1..]));
    let groups: Vec<&str> = whole.split(['.', ',', ' ']).collect();
    let is_doubtful =
        fraction.len() == 3 && groups.len() == 1 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    // In India, all groups but the last have two digits.
    let is_grouped = match &groups[..] {
        [first, middle @ .., last] => {
            (1..=3).contains(&first.len())
                && middle.iter().all(|group| (2..=3).contains(&group.len()))
                && last.len() == 3
        }
        _ => true,
    };
    let digits = groups.concat();
    let is_number = digits.len() + fraction.len() > 0
        && digits.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    match () {
        () if !is_number || !is_grouped => wrong(),
        () if !has_many_decimals && whole.is_empty() && fraction.len() == 1 => {
            refused(format!("\"{typed}\" could be {fraction} or 0.{fraction}0; write one of those"))
        }
        () if !has_many_decimals
            && fraction.is_empty()
            && whole.starts_with('0')
            && whole.contains(|digit| digit != '0') =>
        {
            refused(format!(
                "\"{typed}\" may have lost its decimal point; write it as in 0.50, or without the first zero"
            ))
        }
        () if is_doubtful && !(has_many_decimals && text.contains('.')) => refused(format!(
            "\"{typed}\" could have thousands or decimals; write {whole}{fraction}, or give the decimals after a full stop"
        )),
        () if digits.len() > MOST_WHOLE_DIGITS || fraction.len() > MOST_DECIMALS => {
            refused(format!("\"{typed}\" has too many digits"))
        }
        () => format!("0{digits}.{fraction}0").parse().or_else(|_| wrong()),
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{:.2}", self.0);
        formatter.pad_integral(true, "", &text)
    }
}

impl From<Amount> for String {
    fn from(amount: Amount) -> String {
        amount.to_string()
    }
}

impl Add for Amount {
    type Output = Amount;

    fn add(self, other: Amount) -> Amount {
        (self.0 + other.0).into()
    }
}

impl Sub for Amount {
    type Output = Amount;

    fn sub(self, other: Amount) -> Amount {
        (self.0 - other.0).into()
    }
}

impl Sum for Amount {
    fn sum<I: Iterator<Item = Amount>>(amounts: I) -> Amount {
        amounts.fold(Amount::ZERO, Add::add)
    }
}

impl Column for Amount {
    fn read(row: &Row<'_>, column: usize) -> carrel_store::Result<Amount> {
        let exact: Decimal = row
            .text(column)?
            .parse()
            .map_err(|_| StoreError::Damaged("an amount cannot be read".to_owned()))?;
        Ok(exact.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_are_read_in_every_usual_spelling() {
        #[rustfmt::skip]
        let cases = [
            ("5", "5.00"), ("5,5", "5.50"), (".50", "0.50"), ("1,234.56", "1234.56"), ("1.234,56", "1234.56"), ("1 234,56", "1234.56"),
            ("1'234.50", "1234.50"), ("1,000,000", "1000000.00"), ("1.000.000", "1000000.00"), ("12,34,567.80", "1234567.80"), ("250/-", "250.00"),
        ];
        for (typed, expected) in cases {
            assert_eq!(typed.parse::<Amount>().unwrap().to_string(), expected);
        }
        assert_eq!(decimal("1.085").unwrap().to_string(), "1.085");
    }

    #[test]
    fn what_is_doubtful_or_no_amount_is_refused() {
        for typed in [
            "1,234",
            "1.234",
            ".5",
            "050",
            "",
            "-5",
            "5 6",
            "1,2,3",
            "1.2.3,4",
            "0.125",
            "1e3",
            "9999999999999",
            "٥",
            "1.5 0",
        ] {
            assert!(typed.parse::<Amount>().is_err(), "{typed}");
        }
        assert!(decimal("1,085").is_err());
    }
}
