//! A title's items, from its own item fields and from its holdings records.

mod changes;
mod fields;
mod hosts;
mod statements;

use std::collections::HashSet;

use serde::Serialize;

use crate::bibliographic::call_number;
use crate::systems::Layout;
use crate::{Record, Tag};
pub use changes::{ItemChange, with_changes};
pub(crate) use fields::{barcode_in, placed, with_item};
pub use hosts::{HostLink, host_links};
pub use statements::{Holding, holdings_of};

/// What a record does not say is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[schema(as = Copy)]
pub struct Item {
    /// The library and shelving location.
    pub location: String,
    /// What the library calls that location, if it has given it a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location_name: Option<String>,
    /// What the library calls its type, if it has given that a name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub type_name: Option<String>,
    /// As on its label.
    pub call_number: String,
    /// It may be empty.
    pub barcode: String,
    /// Its volume and copy number, such as "v.2 c.3".
    #[serde(skip_serializing_if = "String::is_empty")]
    pub part: String,
    /// For patrons.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub note: String,
    /// What the lending rules call it.
    #[serde(skip)]
    pub item_type: String,
    /// Why it is not on the shelf, as circulation or else the record says.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[serde(rename = "absence")]
    pub status: Option<ItemStatus>,
    /// When its loan ends, as YYYY-MM-DD.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub due: Option<String>,
    /// The status is the record's, and not circulation's.
    #[serde(skip)]
    pub has_status_from_source: bool,
    /// The record would say so if it were on loan.
    #[serde(skip)]
    pub source_tells_loans: bool,
    /// It is for use in the library.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub not_for_loan: bool,
    /// Only staff see it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub hidden: bool,
}

/// Why an item is not on the shelf.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[serde(rename_all = "kebab-case")]
#[schema(as = Absence)]
pub enum ItemStatus {
    /// A patron has it.
    OnLoan,
    /// On the pick-up shelf.
    Held,
    /// On order, in transit, at the binder's or the like.
    Unavailable,
    /// It is not where it should be.
    Missing,
    /// It has been given up.
    Lost,
    /// The library no longer has it.
    Withdrawn,
}

impl Item {
    /// Its part without the copy number.
    pub fn volume(&self) -> &str {
        let numbered = self.part.rsplit_once("c.").filter(|(before, number)| {
            number.parse::<u32>().is_ok() && (before.is_empty() || before.ends_with(' '))
        });
        numbered.map_or(&self.part, |(volume, _)| volume.trim_end())
    }

    /// Such as "on loan, due 2027-01-18". It is empty for one on the shelf that can be lent.
    pub fn whereabouts(&self) -> String {
        let parts = [
            self.status.map(|status| status.label().to_owned()),
            self.due.as_ref().map(|day| format!("due {day}")),
            self.not_for_loan.then(|| "not for loan".to_owned()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The name of its location, or else the code.
    pub fn place(&self) -> &str {
        self.location_name.as_deref().unwrap_or(&self.location)
    }

    /// Whether the library no longer has it.
    pub fn is_withdrawn(&self) -> bool {
        self.status == Some(ItemStatus::Withdrawn)
    }

    /// Whether it is a piece that the library has labelled, and not a line of an order.
    pub fn has_arrived(&self) -> bool {
        !self.barcode.is_empty() && self.status != Some(ItemStatus::Unavailable)
    }

    /// Whether patrons are told of it.
    pub fn is_public(&self) -> bool {
        !self.is_withdrawn() && !self.hidden
    }
}

impl ItemStatus {
    const ALL: [ItemStatus; 6] = [
        ItemStatus::OnLoan,
        ItemStatus::Held,
        ItemStatus::Unavailable,
        ItemStatus::Missing,
        ItemStatus::Lost,
        ItemStatus::Withdrawn,
    ];

    /// The one with this name.
    pub fn named(name: &str) -> Option<ItemStatus> {
        ItemStatus::ALL.into_iter().find(|status| status.name() == name)
    }

    /// As JSON and the store spell it.
    pub fn name(self) -> &'static str {
        ["on-loan", "held", "unavailable", "missing", "lost", "withdrawn"][self as usize]
    }

    /// As people read it.
    pub fn label(self) -> &'static str {
        ["on loan", "held for a patron", "not available", "missing", "lost", "withdrawn"][self as usize]
    }

    /// Whether it is lent to someone, or kept for someone.
    pub fn is_for_a_patron(self) -> bool {
        matches!(self, ItemStatus::OnLoan | ItemStatus::Held)
    }
}

/// A barcode without its case and spaces.
pub fn barcode_key(barcode: &str) -> String {
    barcode.split_whitespace().collect::<String>().to_lowercase()
}

/// Withdrawn and hidden ones too.
pub fn of(record: &Record, holdings: &[Record], layout: Layout<'_>) -> Vec<Item> {
    let mut copies = Vec::new();
    for (number, record) in std::iter::once(record).chain(holdings).enumerate() {
        let hidden = number > 0 && layout.hides(record);
        let own = placed(record, layout).into_iter();
        copies.extend(own.map(|(field, item)| (field.tag, Item { hidden: hidden || item.hidden, ..item })));
    }
    if copies.len() > 1 {
        // A system that exports both holdings and item fields names an item twice, and the item field knows more.
        let is_item = |tag: Tag| tag.number().is_none_or(|number| number >= 900);
        let items = || {
            copies
                .iter()
                .filter(|(tag, item)| is_item(*tag) && !item.barcode.is_empty())
                .map(|(_, item)| item)
        };
        let shelved: HashSet<String> =
            items().map(|item| call_number::search_key(&item.call_number)).collect();
        let (of_items, mut seen): (HashSet<String>, _) =
            (items().map(|item| barcode_key(&item.barcode)).collect(), HashSet::new());
        copies.retain(|(tag, item)| {
            let key = barcode_key(&item.barcode);
            if !key.is_empty() {
                return (is_item(*tag) || !of_items.contains(&key)) && seen.insert(key);
            }
            let number = call_number::search_key(&item.call_number);
            is_item(*tag)
                || shelved.is_empty()
                || !item.note.is_empty()
                || !(number.is_empty() || shelved.contains(&number))
        });
    }
    copies.into_iter().map(|(_, item)| item).collect()
}

/// The keys of those in the record's own fields.
pub fn barcodes_of(record: &Record, layout: Layout<'_>) -> HashSet<String> {
    let keys = placed(record, layout).into_iter().map(|(_, item)| barcode_key(&item.barcode));
    keys.filter(|key| !key.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::ItemFields;
    use crate::testing::book;

    fn listed(fields: &str, items: &[ItemFields]) -> Vec<String> {
        let line = |item: &Item| {
            let parts = [
                &item.location,
                &item.call_number,
                &item.barcode,
                &item.part,
                &item.whereabouts(),
                &item.note,
            ];
            parts.map(String::as_str).join("|").trim_end_matches('|').to_owned()
        };
        of(&book(fields), &[], Layout { items, ..Layout::default() }).iter().map(line).collect()
    }

    #[test]
    fn each_systems_item_field_gives_an_item_with_its_status() {
        for (fields, expected) in [
            (
                "=852  0\\$aORG$bMain$cStacks$hQA76$i.K4$p1$p2",
                &["Main, Stacks|QA76 .K4|1", "Main, Stacks|QA76 .K4|2"][..],
            ),
            (
                "=852  \\\\$bMain$hA1\n=876  \\\\$p5\n=876  \\\\$p6$jLost\n=852  \\\\$bAnnex",
                &["Main|A1|5", "Main|A1|6||lost", "Annex"],
            ),
            ("=852  \\\\$ba$8221\n=852  \\\\$bb$8222\n=876  \\\\$0221$p1$3v.1", &["b", "a||1|v.1"]),
            ("=852  \\\\$bMain\n=853  20$81$av.$i(year)\n=863  41$81.1$a3$i1992$p7", &["Main||7|v.3 (1992)"]),
            (
                "=952  \\\\$00$aHOME$bHERE$cGEN$o599$p3$q2027-01-15$hv.2$t3$xPaid$zAsk",
                &["HERE, GEN|599|3|v.2 c.3|on loan, due 2027-01-15|Ask"],
            ),
            (
                "=952  \\\\$01$p1\n=952  \\\\$14$p2\n=952  \\\\$71$p3",
                &["||1||withdrawn", "||2||missing", "||3||not for loan"],
            ),
            (
                "=852  4\\$bBR1$bBR1$cStacks$jQA1$p9$sChecked out$xreference",
                &["BR1, Stacks|QA1|9||on loan, not for loan"],
            ),
            (
                "=999  \\\\$aGV1$wLC$iX4$kMISSING$lSTACKS$mIVY$o.STAFF. Paid$o.PUBLIC. Torn",
                &["IVY, STACKS|GV1|X4||missing|Torn"],
            ),
            ("=945  \\\\$aQA1$b.X$cv.4$g1$i31$lmain $so$y.i100", &["main|QA1 .X|31|v.4|not for loan"]),
            ("=852  \\\\$bLW$hL.17\n=Z30  -1$1LW$2L17$3L.17$5902$pMI", &["LW, L17|L.17|902||missing"]),
            ("=852  \\\\$bMain\n=852  \\\\$bMain$p1\n=952  \\\\$11$aMAIN$p1", &["MAIN||1||lost"]),
            ("=952  \\\\$aA cataloguer's note\n=949  \\\\$aAVR\n=995  \\\\$aDrawer 133", &[]),
        ] {
            assert_eq!(listed(fields, &[]), expected);
        }
    }

    #[test]
    fn the_settings_name_other_fields() {
        let own = "tag = '949'\nlocation = 'l'\ncall_number = 'ab'\nbarcode = 'i'\nlost = ['s=gone']";
        assert_eq!(
            listed("=949  \\\\$i7$aPR1$b.X$lRef$sGone", &[toml::from_str(own).unwrap()]),
            ["Ref|PR1 .X|7||lost"]
        );
    }
}
