//! Amounts, days and text as people type them. What could be read in two ways is refused.

mod amount;
mod day;

use carrel_record::text::display::printable;

use crate::{Result, ServiceError};
pub use amount::Amount;
pub(crate) use amount::decimal;
pub use day::Day;

pub(crate) const LONGEST_LINE: usize = 500;
const LONGEST_TEXT: usize = 10_000;
const LONGEST_CODE: usize = 40;

pub(crate) fn refused<T>(reason: impl Into<String>) -> Result<T> {
    Err(ServiceError::Refused(reason.into()))
}

/// `None` for what was left empty.
pub(crate) fn given(text: &Option<String>) -> Option<&str> {
    text.as_deref().map(str::trim).filter(|text| !text.is_empty())
}

/// On one line. `what` names it in a refusal.
pub(crate) fn line(text: &Option<String>, what: &str) -> Result<String> {
    let line = printable(given(text).unwrap_or_default()).split_whitespace().collect::<Vec<_>>().join(" ");
    if line.chars().count() > LONGEST_LINE {
        refused(format!("{what} has {LONGEST_LINE} characters at most"))
    } else {
        Ok(line)
    }
}

pub(crate) fn lines(text: &str, what: &str) -> Result<String> {
    let text = text.trim().lines().map(|line| printable(line.trim_end())).collect::<Vec<_>>().join("\n");
    if text.chars().count() > LONGEST_TEXT {
        refused(format!("{what} has 10,000 characters at most"))
    } else {
        Ok(text)
    }
}

/// The one spelling of a code: in capitals, with single spaces.
pub(crate) fn code_key(text: &str) -> String {
    printable(text).split_whitespace().collect::<Vec<_>>().join(" ").to_uppercase()
}

/// A new code, which must be fit to stand in an address and a FIND query.
pub(crate) fn code(text: &str, what: &str) -> Result<String> {
    let code = code_key(text);
    let is_plain = code.chars().all(|sign| sign.is_alphanumeric() || "-_. ".contains(sign));
    if is_plain && code.contains(char::is_alphanumeric) && code.chars().count() <= LONGEST_CODE {
        return Ok(code);
    }
    refused(format!("{what} has 1 to {LONGEST_CODE} letters, digits, hyphens or full stops"))
}

pub(crate) fn email(text: &Option<String>) -> Result<String> {
    given(text).map_or(Ok(String::new()), crate::outbox::checked_address)
}
