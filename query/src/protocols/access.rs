//! What each protocol calls the indexes.

use carrel_config::Profile;
use carrel_config::profile::{IndexDefinition, Role};
use carrel_indexer::IndexField::{CorporateName, OtherNumber, Subject, Title};

use crate::criteria::Audience;
use crate::criteria::{Index, IndexNames};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Find(Index),
    /// The words may be in any one of these.
    Either(&'static [Index]),
    StandardNumber,
    AllRecords,
}

pub(super) const TITLE: Index = Index::Words(&[Title]);
pub(super) const SUBJECT: Index = Index::Words(&[Subject]);
pub(super) const BODY: Index = Index::Words(&[CorporateName]);

impl Access {
    /// `None` for an index that is only a facet.
    pub(super) fn of(index: &'static IndexDefinition) -> Option<Access> {
        match index.role {
            Some(Role::AllRecords) => Some(Access::AllRecords),
            Some(Role::AnyName) => Some(Access::Either(&[Index::Author, Index::Level(2)])),
            Some(Role::Field(OtherNumber)) => Some(Access::StandardNumber),
            _ => Index::of(index).map(Access::Find),
        }
    }

    pub(crate) fn of_use(profile: &'static Profile, number: i64) -> Option<Access> {
        profile.indexes.iter().find(|index| index.bib1.contains(&number)).and_then(Access::of)
    }

    /// Without a context set: a name from any of them, of Zebra's or of FIND's.
    pub(super) fn named(profile: &'static Profile, set: Option<&str>, name: &str) -> Option<Access> {
        let is_named = |full: &String| {
            let (own_set, own) = full.split_once('.').unwrap_or(("", full));
            own.eq_ignore_ascii_case(name) && set.is_none_or(|set| set == own_set)
        };
        match profile.indexes.iter().find(|index| index.cql.iter().any(is_named)) {
            None if set.is_none() => IndexNames { profile, audience: Audience::Patrons }
                .index(&name.replace('-', " "))
                .map(Access::Find),
            listed => listed.and_then(Access::of),
        }
    }
}
