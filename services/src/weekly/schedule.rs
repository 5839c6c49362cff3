//! When the server does the routine, or other scheduled work.

use carrel_config::settings::Schedule;
use carrel_store::Store;
use jiff::Span;
use jiff::civil::DateTime;

use crate::{Clock, Result};

pub(crate) struct Timer {
    /// It holds the local time at which the last run ended.
    pub property: &'static str,
    pub(crate) schedule: Schedule,
}

impl Timer {
    pub(super) fn weekly(store: &Store) -> Timer {
        Timer { property: "weekly_run", schedule: store.settings().weekly.schedule }
    }

    /// Whether a scheduled time has passed since the last run. In a new library the first call starts the count.
    pub(crate) fn is_due(&self, store: &Store, clock: Clock) -> Result<bool> {
        let Some(scheduled) = last_scheduled(self.schedule, clock.now().datetime()) else { return Ok(false) };
        match store.sql().property(self.property)?.and_then(|time| time.parse::<DateTime>().ok()) {
            Some(last_run) => Ok(last_run < scheduled),
            None => self.save_run(store, clock).map(|()| false),
        }
    }

    pub(crate) fn save_run(&self, store: &Store, clock: Clock) -> Result<()> {
        Ok(store.sql().set_property(self.property, &clock.stamp())?)
    }
}

pub(crate) fn is_due(store: &Store, clock: Clock) -> Result<bool> {
    Timer::weekly(store).is_due(store, clock)
}

fn last_scheduled(schedule: Schedule, now: DateTime) -> Option<DateTime> {
    let Schedule::At { weekday, hour, minute } = schedule else { return None };
    let days = (0..=7).map(|back| now.date().saturating_sub(Span::new().days(back)));
    days.filter(|day| weekday.is_none_or(|weekday| day.weekday().to_monday_zero_offset() == weekday))
        .map(|day| day.at(hour, minute, 0, 0))
        .find(|&time| time <= now)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_scheduled_time_is_never_ahead() {
        for (schedule, now, expected) in [
            ("Monday 06:00", "2027-01-04 06:00", Some("2027-01-04 06:00")),
            ("mon", "2027-01-04 05:59", Some("2026-12-28 06:00")),
            ("friday 23:30", "2027-01-04 12:00", Some("2027-01-01 23:30")),
            ("daily 13:00", "2027-01-04 12:00", Some("2027-01-03 13:00")),
            ("off", "2027-01-04 12:00", None),
        ] {
            let found = last_scheduled(schedule.to_owned().try_into().unwrap(), now.parse().unwrap());
            assert_eq!(found, expected.map(|time| time.parse().unwrap()), "{schedule}");
        }
    }
}
