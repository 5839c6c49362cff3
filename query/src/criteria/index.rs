//! How each index of the profile is searched, and which of them a user may name.

use carrel_config::Profile;
use carrel_config::profile::{IndexDefinition, Normalization, Role};
use carrel_indexer::IndexField::{self, *};

/// How an index's values are read and matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Index {
    Words(&'static [IndexField]),
    /// Each value is one term.
    Keys(&'static [IndexField], Normalization),
    Level(u8),
    PersonalName,
    Author,
    Any,
    CardNumber,
    Isbn,
    Issn,
    Oclc,
    Id,
    CallNumber,
    Barcode,
    Date,
    Language,
    Type,
    Staff(IndexField),
}

/// The indexes that one user may name. To a patron, the name of a private one is a word like any other.
#[derive(Clone, Copy, Default)]
pub(crate) struct IndexNames {
    pub profile: &'static Profile,
    pub audience: Audience,
}

/// Who sees what a query finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Audience {
    #[default]
    Patrons,
    /// Staff wrote the query for somebody else. It searches what is private only where it names that index.
    Addressee,
    Staff,
}

impl Audience {
    pub(crate) fn staff_if(is_staff: bool) -> Audience {
        if is_staff { Audience::Staff } else { Audience::Patrons }
    }
}

impl Index {
    /// `None` for an index that is only a facet, or that only the protocols have.
    pub(crate) fn of(definition: &'static IndexDefinition) -> Option<Index> {
        let own = definition.field.as_slice();
        Some(match definition.role {
            Some(Role::Any) => Index::Any,
            Some(Role::Author) => Index::Author,
            Some(Role::Date) => Index::Date,
            Some(Role::AnyHeading) => Index::Words(&[Title, Subject, CorporateName, PersonalName]),
            Some(Role::Availability | Role::AllRecords | Role::AnyName | Role::Field(OtherNumber)) => {
                return None;
            }
            Some(Role::Field(PersonalName)) => Index::PersonalName,
            Some(Role::Field(CardNumber)) => Index::CardNumber,
            Some(Role::Field(Isbn)) => Index::Isbn,
            Some(Role::Field(Issn)) => Index::Issn,
            Some(Role::Field(Oclc)) => Index::Oclc,
            Some(Role::Field(ControlNumber)) => Index::Id,
            Some(Role::Field(CallNumber)) => Index::CallNumber,
            Some(Role::Field(Barcode)) => Index::Barcode,
            Some(Role::Field(Language)) => Index::Language,
            Some(Role::Field(Material)) => Index::Type,
            Some(Role::Field(field)) if definition.private => Index::Staff(field),
            _ if !definition.normalize.is_of_words() => Index::Keys(own, definition.normalize),
            _ => IndexField::LEVELS
                .iter()
                .zip(1..)
                .find(|(level, _)| own.contains(level))
                .map_or(Index::Words(own), |(_, level)| Index::Level(level)),
        })
    }

    /// A library can give a built-in index further names, but not another first one.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Index::Words([Plain(name)]) | Index::Keys([Plain(name)], _) => name.as_str(),
            _ => Profile::built_in()
                .indexes
                .iter()
                .find(|own| Index::of(own) == Some(self))
                .map_or("", |own| &own.name),
        }
    }
}

impl IndexNames {
    /// Each name with its index.
    pub(crate) fn all(self) -> impl Iterator<Item = (&'static str, &'static IndexDefinition)> {
        self.definitions().flat_map(|index| index.names().map(move |name| (name, index)))
    }

    pub(crate) fn definitions(self) -> impl Iterator<Item = &'static IndexDefinition> {
        self.profile.indexes.iter().filter(move |index| self.audience != Audience::Patrons || !index.private)
    }

    /// In any case.
    pub(crate) fn index(self, name: &str) -> Option<Index> {
        self.all().find(|(own, _)| own.eq_ignore_ascii_case(name)).and_then(|(_, index)| Index::of(index))
    }
}

/// A built-in one, or else `ANY`.
pub(crate) fn index_named(name: &str) -> Index {
    IndexNames::default().index(name).unwrap_or(Index::Any)
}
