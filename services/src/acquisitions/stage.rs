//! The state machine: the stages of a request, and the steps that each allows.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Where a request stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Stage {
    /// A patron has suggested it.
    Suggested,
    /// Staff have taken it up.
    #[default]
    Requested,
    /// Vendors have been asked.
    Queried,
    /// None has answered in time.
    NoReply,
    /// A vendor can supply it.
    Confirmed,
    /// The order has gone out.
    Ordered,
    /// The vendor has been reminded once.
    FirstReminder,
    /// The vendor has been reminded again.
    SecondReminder,
    /// Staff must say how it goes on.
    NeedsDecision,
    /// The vendor says that it is out of print.
    OutOfPrint,
    /// The vendor says that it is out of stock.
    OutOfStock,
    /// The vendor says that it has not appeared.
    NotYetPublished,
    /// The vendor asks for more particulars.
    ParticularsWanted,
    /// The vendor asks to be paid first.
    AdvanceWanted,
    /// It is on the list of out-of-print wants.
    Wanted,
    /// It is here, and may be kept or sent back.
    OnApproval,
    /// Some of its items have come.
    PartlyReceived,
    /// All of its items have come.
    Received,
    /// It has come and been billed.
    Invoiced,
    /// A standing order with nothing awaited.
    Standing,
    /// It is on the shelf.
    Catalogued,
    /// It has been given up.
    Cancelled,
    /// The vendor says that it is on its way.
    Despatched,
    /// The vendor has been asked to send it on approval.
    ApprovalAsked,
    /// A rush order is on the shelf, and its invoice has not come.
    AwaitingInvoice,
}

/// A step that staff take with a request.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    ToSchema,
    strum::EnumString,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Action {
    /// Make a patron's suggestion a request.
    Accept,
    /// Change what is known of it. The book itself is described in its record.
    Edit,
    /// Note that vendors have been asked.
    Query,
    /// Note what a vendor says.
    Reply,
    /// Order it, or order it again; keep a book that came on approval.
    Order,
    /// Note that the vendor has been reminded.
    Claim,
    /// Set it aside for a decision.
    Decide,
    /// Put it on the list of out-of-print wants.
    Want,
    /// Keep the weekly run from cancelling it.
    Hold,
    /// Let the weekly run cancel it again.
    Release,
    /// Add the next parts of a standing order.
    Expect,
    /// Note that it has come, or some of it.
    Receive,
    /// Send back what has come, or take back a receipt; it is then awaited again.
    Return,
    /// Put what has come on the shelf, and the title in the catalogue.
    Catalogue,
    /// Cancel what has not come; send back a book on approval.
    Cancel,
    /// Ask a vendor to send it on approval.
    AskApproval,
    /// Take back the last step.
    Undo,
}

/// What a vendor can say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema, strum::VariantArray)]
#[serde(rename_all = "kebab-case")]
#[schema(as = VendorAnswer)]
pub enum Answer {
    /// It can be supplied.
    Confirmed,
    /// It is out of print.
    OutOfPrint,
    /// It is out of stock.
    OutOfStock,
    /// It has not appeared.
    NotYetPublished,
    /// More particulars are needed.
    ParticularsWanted,
    /// It must be paid for first.
    AdvanceWanted,
    /// It is on its way.
    #[serde(alias = "dispatched")]
    Despatched,
}

/// In the order of [`Stage`]: each with its name, what staff call it, and what patrons are told.
#[rustfmt::skip]
const STAGES: [(Stage, &str, &str, &str); 25] = [
    (Stage::Suggested, "suggested", "suggested by a patron", "Suggested"),
    (Stage::Requested, "requested", "requested", "Requested"),
    (Stage::Queried, "queried", "query sent", "Requested"),
    (Stage::NoReply, "no-reply", "no reply", "Requested"),
    (Stage::Confirmed, "confirmed", "vendor confirmed", "Requested"),
    (Stage::Ordered, "ordered", "ordered", "On order"),
    (Stage::FirstReminder, "first-reminder", "first reminder", "On order"),
    (Stage::SecondReminder, "second-reminder", "second reminder", "On order"),
    (Stage::NeedsDecision, "needs-decision", "needs a decision", "Requested"),
    (Stage::OutOfPrint, "out-of-print", "out of print", "Requested"),
    (Stage::OutOfStock, "out-of-stock", "out of stock", "Requested"),
    (Stage::NotYetPublished, "not-yet-published", "not yet published", "Requested"),
    (Stage::ParticularsWanted, "particulars-wanted", "more particulars wanted", "Requested"),
    (Stage::AdvanceWanted, "advance-wanted", "advance payment wanted", "Requested"),
    (Stage::Wanted, "wanted", "on the wants list", "Requested"),
    (Stage::OnApproval, "on-approval", "here on approval", "Requested"),
    (Stage::PartlyReceived, "partly-received", "received in part", "On order"),
    (Stage::Received, "received", "received", "Being catalogued"),
    (Stage::Invoiced, "invoiced", "invoiced", "Being catalogued"),
    (Stage::Standing, "standing", "standing order, nothing awaited", "On order"),
    (Stage::Catalogued, "catalogued", "catalogued", "In the library"),
    (Stage::Cancelled, "cancelled", "cancelled", "Cancelled"),
    (Stage::Despatched, "despatched", "despatched", "On order"),
    (Stage::ApprovalAsked, "approval-asked", "asked for on approval", "Requested"),
    (Stage::AwaitingInvoice, "awaiting-invoice", "catalogued, awaits its invoice", "In the library"),
];

impl Stage {
    /// In their usual order.
    pub fn all() -> impl Iterator<Item = Stage> {
        STAGES.iter().map(|&(stage, ..)| stage)
    }

    /// By its name or its label, in any case.
    pub fn named(name: &str) -> Option<Stage> {
        let key = |text: &str| carrel_record::text::fold::key(text);
        STAGES
            .iter()
            .find(|(_, own, label, _)| key(own) == key(name) || key(label) == key(name))
            .map(|&(stage, ..)| stage)
    }

    /// As commands, JSON and FIND spell it.
    pub fn name(self) -> &'static str {
        STAGES[self as usize].1
    }

    /// What staff call it.
    pub fn label(self) -> &'static str {
        STAGES[self as usize].2
    }

    pub(super) fn for_patrons(self) -> &'static str {
        STAGES[self as usize].3
    }

    /// Whether it is neither catalogued nor cancelled.
    pub fn is_open(self) -> bool {
        !matches!(self, Stage::Catalogued | Stage::Cancelled)
    }

    /// The vendor is expected to deliver, and is reminded if it does not.
    pub(crate) fn is_with_vendor(self) -> bool {
        matches!(
            self,
            Stage::Ordered
                | Stage::FirstReminder
                | Stage::SecondReminder
                | Stage::PartlyReceived
                | Stage::Despatched
        )
    }

    /// Staff must say how it goes on.
    pub fn is_stalled(self) -> bool {
        use Stage::*;
        matches!(
            self,
            NoReply
                | NeedsDecision
                | OutOfPrint
                | OutOfStock
                | NotYetPublished
                | ParticularsWanted
                | AdvanceWanted
        )
    }

    /// A request may need more for a step, such as an order to receive.
    pub(super) fn allows(self, action: Action) -> bool {
        use Stage::*;
        let is_before_order = matches!(self, Requested | Queried | Confirmed | Wanted);
        let is_sought =
            is_before_order || self.is_stalled() || self.is_with_vendor() || self == ApprovalAsked;
        match action {
            Action::Accept => self == Suggested,
            Action::Edit => self.is_open(),
            Action::Cancel => {
                is_sought || matches!(self, Suggested | OnApproval | Received | Invoiced | Standing)
            }
            Action::Undo => true,
            Action::Query | Action::AskApproval => is_before_order || self.is_stalled(),
            Action::Reply | Action::Hold | Action::Release => is_sought,
            Action::Order => is_before_order || self.is_stalled() || self == OnApproval,
            Action::Claim => self.is_with_vendor() || self.is_stalled(),
            Action::Receive => self.is_with_vendor() || self.is_stalled() || self == ApprovalAsked,
            Action::Decide => self.is_with_vendor() || self == ApprovalAsked,
            Action::Want => (is_before_order && self != Wanted) || self.is_stalled(),
            Action::Expect => self.is_with_vendor() || matches!(self, Received | Invoiced | Standing),
            Action::Catalogue | Action::Return => is_sought || matches!(self, Received | Invoiced),
        }
    }
}

impl Action {
    /// Whether it has a use for the field of a step that has this name.
    pub fn takes(self, field: &str) -> bool {
        const DETAILS: &str =
            "items price vendor fund requester patron email department branch edition binding rush overrides";
        let own = match self {
            Action::Accept | Action::Edit => DETAILS,
            Action::Query | Action::AskApproval => "vendor",
            Action::Reply => "vendor answer price",
            Action::Order => "vendor price fund overrides",
            Action::Expect => "items price overrides",
            Action::Receive | Action::Return | Action::Cancel => "items places",
            Action::Catalogue => "branch location call_number barcodes",
            _ => "",
        };
        own.split(' ').chain(["note", "on"]).any(|own| own == field)
    }

    /// As in "it cannot be ordered".
    pub fn done(self) -> &'static str {
        #[rustfmt::skip]
        const WORDS: [&str; 17] = [
            "accepted", "changed", "queried", "answered", "ordered", "claimed", "set aside", "put on the wants list",
            "held back", "released", "extended", "received", "sent back", "catalogued", "cancelled",
            "asked for on approval", "taken back",
        ];
        WORDS[self as usize]
    }
}

impl Answer {
    /// The stage that it leads to.
    pub fn stage(self) -> Stage {
        use Stage::*;
        [Confirmed, OutOfPrint, OutOfStock, NotYetPublished, ParticularsWanted, AdvanceWanted, Despatched]
            [self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_the_enum_its_json_and_find() {
        for (place, (stage, name, ..)) in STAGES.into_iter().enumerate() {
            assert_eq!((stage as usize, serde_json::json!(stage)), (place, name.into()));
        }
        let index = carrel_config::Profile::built_in().index_of(carrel_config::IndexField::Stage).unwrap();
        assert_eq!(index.terms, STAGES.map(|(_, name, ..)| name));
    }
}
