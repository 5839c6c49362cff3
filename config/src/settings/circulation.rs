//! The library's lending policy.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use serde::Deserialize;

use super::WEEKDAYS;

/// The table `[circulation]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Circulation {
    /// Without it, the machine's.
    pub time_zone: Option<Zone>,
    /// The days on which nothing falls due.
    pub closed: Vec<Closed>,
    /// Loan periods, limits and fines, by patron category and item type.
    pub rules: Vec<Rule>,
    /// How long a held item waits on the pick-up shelf.
    pub pick_up_days: u16,
    /// How long before its due date a patron is reminded of a loan.
    pub due_soon_days: u16,
    /// How many days a borrower has to bring a recalled item back.
    pub recall_days: u16,
    /// How many holds one patron may have.
    pub hold_limit: u16,
    /// What a lost item costs, unless staff name a fee.
    pub lost_fee: Cents,
    /// Who owes more may not borrow.
    pub fine_limit: Option<Cents>,
    /// Whether patrons may borrow through their accounts.
    pub self_service: bool,
}

/// Each value comes from the closest rule that has it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rule {
    /// The patrons it is for; without one, all.
    pub category: Option<String>,
    /// The items it is for; without one, all.
    pub item_type: Option<String>,
    /// With 0, it is not lent.
    pub days: Option<u16>,
    /// How many loans a patron may have at once.
    pub limit: Option<u16>,
    /// How often a loan may be renewed.
    pub renewals: Option<u16>,
    /// For each day overdue.
    pub fine_per_day: Option<Cents>,
    /// The highest fine for one loan.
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

/// An amount of money, in hundredths.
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
    /// Whether none of `closed` covers the day.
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
