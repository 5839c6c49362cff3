//! The library's lending policy.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use serde::Deserialize;

use super::WEEKDAYS;

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Circulation {
    /// Without it, the machine's.
    pub time_zone: Option<Zone>,
    pub closed: Vec<Closed>,
    pub rules: Vec<Rule>,
    /// How long a held item waits on the pick-up shelf.
    pub pick_up_days: u16,
    /// How long before its due date a patron is reminded of a loan.
    pub due_soon_days: u16,
    pub recall_days: u16,
    pub hold_limit: u16,
    pub lost_fee: Cents,
    /// Who owes more may not borrow.
    pub fine_limit: Option<Cents>,
    pub self_service: bool,
}

/// Each value comes from the closest rule that has it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rule {
    pub category: Option<String>,
    pub item_type: Option<String>,
    /// With 0, it is not lent.
    pub days: Option<u16>,
    pub limit: Option<u16>,
    pub renewals: Option<u16>,
    pub fine_per_day: Option<Cents>,
    pub fine_cap: Option<Cents>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "String")]
pub struct Zone(pub TimeZone);

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Written")]
pub enum Closed {
    /// From 0 for Monday.
    Weekday(i8),
    /// A month and a day.
    Yearly(i8, i8),
    Span(Date, Date),
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Written")]
pub struct Cents(pub i64);

/// People write these with and without quotes.
#[derive(Deserialize)]
#[serde(untagged)]
enum Written {
    Text(String),
    Number(f64),
    Day(toml::value::Datetime),
}

impl Default for Circulation {
    fn default() -> Circulation {
        Circulation {
            time_zone: None,
            closed: Vec::new(),
            rules: Vec::new(),
            pick_up_days: 7,
            due_soon_days: 2,
            recall_days: 7,
            hold_limit: 10,
            lost_fee: Cents(3_000),
            fine_limit: None,
            self_service: true,
        }
    }
}

impl Written {
    fn text(self) -> String {
        match self {
            Written::Text(text) => text.trim().to_lowercase(),
            Written::Number(number) => number.to_string(),
            Written::Day(day) => day.to_string(),
        }
    }
}

impl TryFrom<String> for Zone {
    type Error = String;

    fn try_from(name: String) -> Result<Zone, String> {
        TimeZone::get(&name)
            .map(Zone)
            .map_err(|_| format!("\"{name}\" is no time zone; name one as in \"Europe/Lisbon\""))
    }
}

impl TryFrom<Written> for Cents {
    type Error = &'static str;

    fn try_from(written: Written) -> Result<Cents, &'static str> {
        let text = written.text();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        let cents = format!("{whole}{fraction:0<2}")
            .parse::<u32>()
            .ok()
            .filter(|_| fraction.len() <= 2 && !text.is_empty());
        cents.map(|cents| Cents(cents.into())).ok_or("an amount has two decimals at most, as in 0.10")
    }
}

impl TryFrom<Written> for Closed {
    type Error = &'static str;

    fn try_from(written: Written) -> Result<Closed, &'static str> {
        let text = written.text();
        let weekday = WEEKDAYS.iter().position(|name| text.len() >= 3 && name.starts_with(&text));
        let yearly =
            || format!("2000-{text}").parse::<Date>().ok().map(|day| Closed::Yearly(day.month(), day.day()));
        let (first, last) = text.split_once("..").unwrap_or((&text, &text));
        let span =
            || first.trim().parse().ok().zip(last.trim().parse().ok()).filter(|(first, last)| first <= last);
        let closed = weekday
            .map(|day| Closed::Weekday(day as i8))
            .or_else(yearly)
            .or_else(|| span().map(|(first, last)| Closed::Span(first, last)));
        closed
            .ok_or("a closed day is like \"sunday\", \"12-25\", \"2027-04-02\" or \"2027-08-01..2027-08-15\"")
    }
}

impl Circulation {
    pub fn is_open_on(&self, date: Date) -> bool {
        !self.closed.iter().any(|&closed| match closed {
            Closed::Weekday(weekday) => date.weekday().to_monday_zero_offset() == weekday,
            Closed::Yearly(month, day) => (date.month(), date.day()) == (month, day),
            Closed::Span(first, last) => (first..=last).contains(&date),
        })
    }

    pub(super) fn fault(&self) -> Option<String> {
        let is_closed = |weekday: i8| {
            self.closed.iter().any(|closed| matches!(closed, Closed::Weekday(own) if *own == weekday))
        };
        (0..7).all(is_closed).then(|| "closed under [circulation] names every day of the week".to_owned())
    }
}
