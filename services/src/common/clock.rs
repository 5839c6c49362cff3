//! What day and time it is, or is taken to be.

use carrel_store::{Stamp, Store};
use jiff::civil::Date;
use jiff::{Span, Timestamp, ZonedDateTime};

use crate::Day;

/// The real time, or the same time on a day that is given.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    /// The day to work on instead of the real one.
    pub today: Option<Date>,
}

impl Clock {
    /// In the machine's time zone.
    pub fn now(self) -> ZonedDateTime {
        let now = ZonedDateTime::now();
        self.today.and_then(|day| now.with().date(day).build().ok()).unwrap_or(now)
    }

    /// In the library's time zone.
    pub fn today_in(self, store: &Store) -> Day {
        match &store.settings().circulation.time_zone {
            Some(zone) if self.today.is_none() => Day(zone.0.to_datetime(Timestamp::now()).date()),
            _ => self.date(),
        }
    }

    /// Today, in the machine's time zone.
    pub(crate) fn date(self) -> Day {
        Day(self.now().date())
    }

    /// Since 1970.
    pub fn seconds(self) -> i64 {
        self.now().timestamp().as_second()
    }

    /// The local date and time, as the store keeps it.
    pub fn stamp(self) -> String {
        self.now().strftime("%Y-%m-%d %H:%M:%S").to_string()
    }

    /// For a change that this operator makes now.
    pub fn stamp_of(self, operator: &str) -> Stamp {
        Stamp { at: self.stamp(), operator: operator.to_owned(), ..Stamp::default() }
    }

    /// The date this many days from today, as the store keeps it.
    pub fn day(self, days: i32) -> String {
        self.now().date().saturating_add(Span::new().days(days)).to_string()
    }

    /// A moment in the form of RFC 3339, with the local offset.
    pub fn moment(seconds: i64) -> String {
        let moment = Timestamp::from_second(seconds).unwrap_or_default();
        moment.display_with_offset(jiff::tz::TimeZone::system().to_offset(moment)).to_string()
    }
}
