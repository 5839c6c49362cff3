//! A day of the calendar.

use std::fmt;
use std::str::FromStr;

use carrel_store::{Column, Row, StoreError};
use jiff::Span;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::refused;
use crate::{Result, ServiceError};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// A date, which JSON and the store write as YYYY-MM-DD.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[schema(value_type = String, example = "2027-01-04")]
pub struct Day(pub Date);

impl Day {
    /// So many days later, or earlier if they are negative.
    pub fn plus(self, days: impl Into<i64>) -> Day {
        Day(self.0.saturating_add(Span::new().days(days.into().clamp(-100_000, 100_000))))
    }

    pub(crate) fn days_since(self, earlier: Day) -> i64 {
        self.0.duration_since(earlier.0).as_hours() / 24
    }
}

impl FromStr for Day {
    type Err = ServiceError;

    fn from_str(typed: &str) -> Result<Day> {
        let lower = typed.trim().to_lowercase();
        // A spreadsheet may add the time.
        let text = lower
            .split_once(':')
            .map_or(&*lower, |(before, _)| before.rsplit_once([' ', 't']).map_or(before, |(day, _)| day));
        let mut parts: Vec<&str> =
            text.split(['-', '/', '.', ',', ' ']).filter(|part| !part.is_empty()).collect();
        if let [digits] = parts[..]
            && digits.len() == 8
            && digits.is_ascii()
        {
            parts = vec![&digits[..4], &digits[4..6], &digits[6..]];
        }
        let named = |part: &str| {
            MONTHS
                .iter()
                .position(|name| part.len() >= 3 && name.starts_with(part))
                .map(|place| place as i8 + 1)
        };
        let number = |part: &str| {
            ["st", "nd", "rd", "th", ""]
                .iter()
                .find_map(|ending| part.strip_suffix(ending)?.parse::<i8>().ok())
        };
        let date = |year: &str, month: &str, day: &str| {
            Date::new(
                year.parse().ok().filter(|_| year.len() == 4)?,
                named(month).or(number(month))?,
                number(day)?,
            )
            .ok()
        };
        let readings = match parts[..] {
            [year, month, day] if year.len() == 4 && named(year).is_none() => [date(year, month, day), None],
            // Nobody puts the month first between full stops.
            [day, month, year] if text.contains('.') && named(day).is_none() => {
                [date(year, month, day), None]
            }
            [one, other, year] => [date(year, other, one), date(year, one, other)],
            _ => [None, None],
        };
        match readings {
            [Some(one), Some(other)] if one != other => {
                refused(format!("\"{typed}\" could be {one} or {other}; write it in that form"))
            }
            [Some(date), _] | [_, Some(date)] => Ok(Day(date)),
            _ => refused(format!("\"{typed}\" is not a date; write it as in 2027-01-04 or 4 Jan 2027")),
        }
    }
}

impl fmt::Display for Day {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Column for Day {
    fn read(row: &Row<'_>, column: usize) -> carrel_store::Result<Day> {
        row.text(column)?
            .parse()
            .map(Day)
            .map_err(|_| StoreError::Damaged("a date cannot be read".to_owned()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_is_read_however_it_is_written_unless_it_could_be_two() {
        for typed in [
            "2027-01-14",
            "2027/1/14",
            "20270114",
            "14 Jan 2027",
            "January 14th, 2027",
            "Jan. 14, 2027",
            "14/01/2027",
            "1/14/2027",
            "14.1.2027",
            "2027-01-14T00:00:00",
            "14-Jan-2027 09:30",
        ] {
            assert_eq!(typed.parse::<Day>().unwrap().to_string(), "2027-01-14", "{typed}");
        }
        for typed in ["01/02/2027", "14/01/27", "2027-02-30", "soon", "", "2027", "éééé"] {
            assert!(typed.parse::<Day>().is_err(), "{typed}");
        }
    }
}
