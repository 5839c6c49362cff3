//! The settings of acquisitions.

use serde::Deserialize;

use super::Settings;

/// The table `[acquisitions]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Acquisitions {
    /// The library's own, in three letters. A price without a currency is in it anyway.
    pub currency: Option<String>,
    /// The month, from 1.
    pub fiscal_year_starts: i8,
    /// How long an answer to a query, and an invoice, are waited for.
    pub query_days: u16,
    /// How long the invoice for a delivery is waited for.
    pub invoice_days: u16,
    /// After this many the weekly run cancels an order.
    pub claims: u16,
}

impl Default for Acquisitions {
    fn default() -> Acquisitions {
        Acquisitions { currency: None, fiscal_year_starts: 1, query_days: 14, invoice_days: 30, claims: 2 }
    }
}

pub(super) fn fault(Settings { acquisitions, .. }: &Settings) -> Option<String> {
    let is_code = |code: &str| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_alphabetic());
    let faults = [
        (
            !acquisitions.currency.as_deref().is_none_or(is_code),
            "currency under [acquisitions] has three letters, such as \"EUR\"",
        ),
        (
            !(1..=12).contains(&acquisitions.fiscal_year_starts),
            "fiscal_year_starts under [acquisitions] is a month from 1 to 12",
        ),
        (
            acquisitions.query_days.min(acquisitions.invoice_days) == 0,
            "query_days and invoice_days under [acquisitions] must be 1 or more",
        ),
    ];
    faults.into_iter().find_map(|(applies, cause)| applies.then(|| cause.to_owned()))
}
