//! Gets copy from the servers that the settings name, and from no others.

pub mod harvest;
mod queries;
mod reply;
mod sql;
mod sru;
mod targets;
mod web;

use std::io;
use std::time::Duration;

pub use targets::Targets;

const FIRST_PAUSE: Duration = Duration::from_millis(500);

/// Why one attempt failed.
#[derive(Debug)]
enum Setback {
    /// Worth another, after the pause that the server asks for if it does.
    Passing(String, Option<Duration>),
    TimedOut,
    Lasting(String),
}

/// Why a search of one target gave nothing.
enum Miss {
    /// It may take another query.
    Refused(String),
    Dead(String),
}

#[derive(Clone, Copy)]
struct Patience {
    /// For one answer.
    timeout: Duration,
    attempts: u32,
    /// A server that asks for more is given up for now.
    longest_pause: Duration,
    /// Not while somebody waits at the desk.
    retries_timeouts: bool,
}

impl From<io::Error> for Setback {
    fn from(error: io::Error) -> Setback {
        match error.kind() {
            io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => Setback::TimedOut,
            _ => Setback::Passing(error.to_string(), None),
        }
    }
}

impl Patience {
    fn retry<T>(self, mut attempt: impl FnMut() -> Result<T, Setback>) -> Result<T, String> {
        let (mut usual_pause, mut left) = (FIRST_PAUSE, self.attempts);
        loop {
            left -= 1;
            let silence = || format!("it did not answer within {} s", self.timeout.as_secs());
            let (cause, pause) = match attempt() {
                Ok(answer) => return Ok(answer),
                Err(Setback::Lasting(cause)) => return Err(cause),
                Err(Setback::TimedOut) if self.retries_timeouts => (silence(), usual_pause),
                Err(Setback::TimedOut) => return Err(silence()),
                Err(Setback::Passing(cause, Some(pause))) if pause > self.longest_pause => {
                    return Err(format!("{cause}, and asks to be left alone for {} s", pause.as_secs()));
                }
                Err(Setback::Passing(cause, pause)) => (cause, pause.unwrap_or(usual_pause)),
            };
            if left == 0 {
                return Err(cause);
            }
            std::thread::sleep(pause);
            usual_pause *= 2;
        }
    }
}

fn credentials(name: Option<&String>, password: Option<&String>) -> Option<(String, String)> {
    name.or(password).map(|_| (name.cloned().unwrap_or_default(), password.cloned().unwrap_or_default()))
}
