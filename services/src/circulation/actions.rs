//! What staff can do with a scanned item. The desk, the API and the command line all go through here.

use carrel_query::Catalogue;

use super::items::barcode_for;
use super::loans::{self, Scanned};
use super::stock::{self, Mark};
use crate::common::input::{given, refused};
use crate::{Actor, Day, Result};

/// By the name that it has in the API's routes.
#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "kebab-case")]
pub enum ItemAction {
    /// Lends it to the patron.
    Issue,
    /// Charges any fine, and lends it anew.
    Renew,
    /// Takes it back, or puts it aside for a hold.
    Return,
    /// Asks for it back early.
    Recall,
    /// Marks it as missing.
    Missing,
    /// Marks it as lost, and bills its borrower.
    Lost,
}

/// An item at the desk, with what some actions need.
#[derive(Default, serde::Deserialize, utoipa::ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Scan {
    /// The item's, or `#` and its accession number.
    pub barcode: String,
    /// For issue: the borrower's card.
    pub patron: Option<String>,
    /// For issue: lends despite the patron's expiry, fines or limit.
    #[serde(default, rename = "override")]
    pub overrides: bool,
    /// For lost: instead of the usual fee.
    pub fee: Option<String>,
    /// For issue and renew: instead of the day that the rules give.
    pub due: Option<String>,
    /// For return: the day on which it came back, if that was not today.
    pub on: Option<String>,
}

impl Scan {
    /// Of an item alone.
    pub fn of(barcode: impl Into<String>) -> Scan {
        Scan { barcode: barcode.into(), ..Scan::default() }
    }
}

impl ItemAction {
    /// Does it, in one transaction.
    pub fn perform(self, catalogue: &Catalogue, scan: &Scan, actor: &Actor) -> Result<Scanned> {
        let Scan { barcode, patron, overrides, fee, due, on } = scan;
        let barcode = &barcode_for(catalogue.store(), barcode)?;
        let [due, on] = [due, on].map(|day| given(day).map(str::parse::<Day>).transpose());
        match (self, patron) {
            (ItemAction::Issue, Some(patron)) => {
                loans::issue(catalogue, patron, barcode, due?, *overrides, actor)
            }
            (ItemAction::Issue, None) => refused("a loan needs its patron"),
            (ItemAction::Renew, _) => loans::renew(catalogue, barcode, None, due?, actor),
            (ItemAction::Return, _) => loans::take_back(catalogue, barcode, on?, actor),
            (ItemAction::Recall, _) => loans::recall(catalogue, barcode, actor),
            (ItemAction::Missing, _) => stock::mark(catalogue, barcode, Mark::Missing, &None, actor),
            (ItemAction::Lost, _) => stock::mark(catalogue, barcode, Mark::Lost, fee, actor),
        }
    }
}
