//! The library systems whose exports are known, and how one is recognised.

mod condition;

use std::sync::LazyLock;

use serde::Deserialize;

use crate::bibliographic::privacy;
use crate::marc::selector::Selector;
use crate::text::fold;
use crate::{Field, Record, Tag};
pub use condition::{Condition, TagCondition};

const TABLE: &str = include_str!("../../data/systems.toml");

static BUILT_IN: LazyLock<Vec<System>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct Table {
        system: Vec<System>,
    }
    toml::from_str::<Table>(TABLE).expect("the table of systems is valid").system
});

/// Most fields have none of these tags, and so need no closer look.
static SIGN_TAGS: LazyLock<TagFilter> =
    LazyLock::new(|| TagFilter::of(BUILT_IN.iter().flat_map(|system| &system.signs).map(|sign| sign.tag)));
static ITEM_TAGS: LazyLock<TagFilter> = LazyLock::new(|| {
    TagFilter::of(BUILT_IN.iter().flat_map(|system| &system.items).flat_map(|fields| fields.tag.0.clone()))
});

/// A set of tags that may hold a few others too.
struct TagFilter([bool; 1024]);

impl TagFilter {
    fn of(tags: impl Iterator<Item = Tag>) -> TagFilter {
        let mut filter = TagFilter([false; 1024]);
        tags.for_each(|tag| filter.0[TagFilter::place(tag)] = true);
        filter
    }

    #[inline]
    fn place(tag: Tag) -> usize {
        tag.bytes().into_iter().fold(0, |place, byte| place * 10 + usize::from(byte)) % 1024
    }

    #[inline]
    fn may_have(&self, tag: Tag) -> bool {
        self.0[TagFilter::place(tag)]
    }
}

/// Where one library system puts numbers and items in its exports.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct System {
    /// As a load's report and the settings give it.
    pub name: String,
    /// Any one of them shows that the system wrote the record.
    pub signs: Vec<TagCondition>,
    /// Where its own record number is.
    pub number: Option<TagCondition>,
    /// Any one of them hides the record from patrons.
    pub hidden: Vec<TagCondition>,
    /// Its kinds of item field.
    #[serde(rename = "copies")]
    pub items: Vec<ItemFields>,
}

/// Where an item field keeps each part of an item. The strings are of subfield codes.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ItemFields {
    /// The tags of such fields.
    pub tag: Tags,
    /// What tells an item field from others with its tag.
    pub when: Condition,
    /// Of alternatives, as in `bc|a`, the first is taken whose first subfield is there.
    pub location: String,
    /// The subfields of the call number.
    pub call_number: String,
    /// The subfields of the barcode.
    pub barcode: String,
    /// The subfields of the item type.
    pub item_type: String,
    /// The subfields of the volume or part.
    pub volume: String,
    /// The subfields of the copy number.
    pub copy_number: String,
    /// The public one.
    pub note: String,
    /// Only a note that starts with this is public.
    pub(crate) note_prefix: String,
    /// The subfields of the due date.
    pub due: String,
    /// Each state holds where any one of its conditions does.
    pub withdrawn: Vec<Condition>,
    /// Any one of them marks the item as lost.
    pub lost: Vec<Condition>,
    /// Any one of them marks it as missing.
    pub missing: Vec<Condition>,
    pub(crate) on_loan: Vec<Condition>,
    /// Any one of them marks it as off the shelf for another cause.
    pub unavailable: Vec<Condition>,
    /// Any one of them keeps it from being lent.
    pub not_for_loan: Vec<Condition>,
    /// Any one of them hides it from patrons.
    pub hidden: Vec<Condition>,
}

/// Tags, written with spaces between them.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Tags(pub Vec<Tag>);

/// How the records of one source are read. By default, each is recognised by its content.
#[derive(Clone, Copy, Debug, Default)]
pub struct Layout<'a> {
    /// The library's own. They take the place of the built-in reading of their tags.
    pub items: &'a [ItemFields],
    /// What the source's settings say. With a name, nothing is recognised by content.
    pub described: Option<&'a System>,
    /// The local fields that the library's profile shows to patrons.
    pub published: &'a [Selector],
}

/// A record's number in the system that exported it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SystemNumber<'a> {
    /// The field that holds it.
    pub tag: Tag,
    /// The number.
    pub text: &'a str,
}

impl TryFrom<String> for Tags {
    type Error = String;

    fn try_from(text: String) -> Result<Tags, String> {
        let tag = |tag: &str| {
            Tag::new(tag.as_bytes()).ok_or(format!("the tag \"{tag}\" does not have three characters"))
        };
        text.split_whitespace().map(tag).collect::<Result<_, _>>().map(Tags)
    }
}

/// It changes whenever the built-in table does.
pub fn table_version() -> u64 {
    xxhash_rust::xxh3::xxh3_64(TABLE.as_bytes())
}

impl System {
    /// One of the built-in systems, or an error that lists them.
    pub fn named(name: &str) -> Result<&'static System, String> {
        let key = |name: &str| fold::key(name).replace(' ', "");
        BUILT_IN.iter().find(|system| key(&system.name) == key(name)).ok_or_else(|| {
            let names: Vec<&str> = BUILT_IN.iter().map(|system| system.name.as_str()).collect();
            format!("there is no system \"{name}\"; the known ones are {}", names.join(", "))
        })
    }
}

impl ItemFields {
    pub(crate) fn is_public(&self, field: Field<'_>) -> bool {
        !self.hidden.iter().chain(&self.withdrawn).any(|condition| condition.holds(field))
    }
}

impl<'a> Layout<'a> {
    /// The system that the source's settings name.
    pub(crate) fn named_system(self) -> Option<&'a System> {
        self.described.filter(|system| !system.name.is_empty())
    }

    /// The one that the settings describe, or else the one that the record shows.
    pub fn system_of(self, record: &Record) -> Option<&'a System> {
        self.named_system().or_else(|| {
            let tags = &*SIGN_TAGS;
            let fields = record.fields_where(|tag| tags.may_have(tag));
            let system =
                |field| BUILT_IN.iter().position(|system| system.signs.iter().any(|sign| sign.holds(field)));
            fields.filter_map(system).min().map(|place| &BUILT_IN[place])
        })
    }

    fn number_field(self, record: &Record) -> Option<&'a TagCondition> {
        self.described
            .and_then(|system| system.number.as_ref())
            .or_else(|| self.system_of(record)?.number.as_ref())
    }

    /// The record's number in that system, if it has one.
    pub fn number_of<'r>(self, record: &'r Record) -> Option<SystemNumber<'r>> {
        let field = self.number_field(record)?;
        Some(SystemNumber { tag: field.tag, text: field.text_in(record)? })
    }

    fn hiding(self, record: &Record) -> &'a [TagCondition] {
        let described = self.described.filter(|system| !system.hidden.is_empty());
        described.or_else(|| self.system_of(record)).map_or(&[], |system| &system.hidden)
    }

    /// Whether staff or its system keep the record from patrons.
    pub fn hides(self, record: &Record) -> bool {
        privacy::has_hidden_mark(record)
            || self.hiding(record).iter().any(|condition| record.fields().any(|field| condition.holds(field)))
    }

    /// Whether the field numbers or hides the record, and so is true of no other.
    pub fn is_about_the_record(self, record: &Record, field: Field<'_>) -> bool {
        privacy::is_hidden_mark(field)
            || self
                .number_field(record)
                .into_iter()
                .chain(self.hiding(record))
                .any(|condition| condition.holds(field))
    }

    /// `None` for a field that stands for no item.
    #[inline]
    pub fn item_fields(self, field: Field<'_>) -> Option<&'a ItemFields> {
        let has_tag = |fields: &&ItemFields| fields.tag.0.contains(&field.tag);
        let is_item = |fields: &&ItemFields| fields.when.holds(field);
        let described = self.described.map_or(&[][..], |system| &system.items);
        let mut own = described.iter().chain(self.items).filter(has_tag).peekable();
        let is_own = own.peek().is_some();
        if let Some(fields) = own.find(is_item) {
            return Some(fields);
        }
        if !ITEM_TAGS.may_have(field.tag) {
            return None;
        }
        let first = if is_own || self.named_system().is_some() { BUILT_IN.len() - 1 } else { 0 };
        BUILT_IN[first..].iter().flat_map(|system| &system.items).filter(has_tag).find(is_item)
    }

    /// Whether the field tells of one library's items.
    pub fn is_item_field(self, field: Field<'_>) -> bool {
        matches!(field.tag.number(), Some(852..=855 | 863..=868 | 876..=878))
            || self.item_fields(field).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn each_system_is_recognised_with_its_number_and_what_it_hides() {
        for (fields, expected) in [
            ("=942  \\\\$n1\n=999  \\\\$b04$zUW\n=999  \\\\$c12$d12", "Koha 12 hidden"),
            ("=907  \\\\$a.b1015208x\n=952  \\\\$aMAIN$p1\n=999  \\\\$aQA1$c1$i1$lSTACKS", "Koha "),
            ("=901  \\\\$aocm1$bOCoLC$c77$tbiblio", "Evergreen 77"),
            ("=001  9912340\n=852  \\\\$bmain$822001", "Alma 9912340"),
            ("=SYS  000000002\n=STA  \\\\$aSUPPRESSED", "Aleph 000000002 hidden"),
            ("=907  \\\\$a.b1015208x\n=998  \\\\$amain$da$en", "Sierra .b1015208x hidden"),
            ("=907  \\\\$a.b1015208x\n=998  \\\\$b1$ed$f-", "Sierra .b1015208x"),
            ("=001  a7\n=949  \\\\$aQA1$wLC$i1$lSTACKS", "Symphony "),
            ("=001  7\n=949  \\\\$aAVR\n=999  \\\\$a1$n98\n=901  \\\\$cBind", " "),
        ] {
            let (record, layout) = (book(fields), Layout::default());
            let name = layout.system_of(&record).map_or("", |system| &system.name);
            let number = layout.number_of(&record).map_or("", |number| number.text);
            assert_eq!(
                format!("{name} {number}{}", if layout.hides(&record) { " hidden" } else { "" }),
                expected
            );
        }
    }
}
