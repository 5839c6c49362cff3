//! The index profile: every index with its names, fields, weight and lists, and the lines of a record's page.
//!
//! The built-in one is `profile.toml`. A library's tables are applied on top of it.

mod field;
mod index;
mod printing;
#[cfg(test)]
mod tests;

use std::sync::{LazyLock, Mutex, PoisonError};

use carrel_record::bibliographic::description::LineDefinition;
use carrel_record::bibliographic::headings::List;
use carrel_record::marc::selector::{Selector, Selectors};
use serde::{Deserialize, Serialize};
use toml::Spanned;

pub use field::{IndexField, Normalization, Role};
pub(crate) use index::IndexTable;
pub use index::{IndexDefinition, Ranking};

/// A segment marks each heading with a letter for its list.
const MOST_LISTS: usize = 26;
const MOST_INDEXES: usize = 200;

/// A context set of CQL.
pub struct CqlSet {
    /// Its usual short name.
    pub name: &'static str,
    /// Its URI.
    pub identifier: &'static str,
    /// What the identifiers of all its versions have.
    pub signs: &'static [&'static str],
}

/// The context sets that are known. `local` is for a library's own indexes.
pub const CQL_SETS: [CqlSet; 6] = [
    CqlSet {
        name: "cql",
        identifier: "info:srw/cql-context-set/1/cql-v1.2",
        signs: &["/cql-v", "/context-sets/cql/", "/srw-indexes/"],
    },
    CqlSet {
        name: "dc",
        identifier: "info:srw/cql-context-set/1/dc-v1.1",
        signs: &["/dc-v1.", "/dc-indexes/"],
    },
    CqlSet { name: "bath", identifier: "http://zing.z3950.org/cql/bath/2.0/", signs: &["/cql/bath/"] },
    CqlSet { name: "rec", identifier: "info:srw/cql-context-set/2/rec-1.1", signs: &["/2/rec-"] },
    CqlSet { name: "sort", identifier: "info:srw/cql-context-set/1/sort-v1.0", signs: &["/sort-v1."] },
    CqlSet { name: "local", identifier: "urn:carrel:local-indexes", signs: &["urn:carrel:local-indexes"] },
];

const SHIPPED: &str = include_str!("../../profile.toml");

static BUILT_IN: LazyLock<Profile> = LazyLock::new(|| Profile::shipped(SHIPPED));

/// Each distinct profile is kept for good, so that queries can refer to it freely. Settings change seldom.
static PROFILES: Mutex<Vec<&'static Profile>> = Mutex::new(Vec::new());

/// The profile in force.
#[derive(Debug, Serialize)]
pub struct Profile {
    /// In the order in which facets and browse lists are shown.
    #[serde(rename = "index")]
    pub indexes: Vec<IndexDefinition>,
    /// The labelled lines of a record, in order.
    #[serde(rename = "line")]
    pub lines: Vec<LineDefinition>,
    /// Every field of the search index, by its slot.
    #[serde(skip)]
    pub fields: Vec<(IndexField, Normalization)>,
    /// Every list of headings.
    #[serde(skip)]
    pub lists: Vec<List>,
    /// What public indexes and lines take of a record. Patrons see it even in a local field.
    #[serde(skip)]
    pub(crate) published: Vec<Selector>,
    /// A hash of all that decides what the search index holds.
    #[serde(skip)]
    pub index_version: u64,
}

/// A `[[line]]` as a library wrote it.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LineTable {
    label: Spanned<String>,
    fields: Option<Selectors>,
    add_fields: Option<Selectors>,
    /// The label of the line that it follows.
    after: Option<String>,
}

/// What is wrong with a library's table, and the byte of the settings at which it stands.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub at: usize,
    pub cause: String,
}

impl Default for &'static Profile {
    fn default() -> &'static Profile {
        &BUILT_IN
    }
}

impl Profile {
    /// That of a library that has changed nothing.
    pub fn built_in() -> &'static Profile {
        &BUILT_IN
    }

    fn shipped(text: &str) -> Profile {
        #[derive(Deserialize)]
        struct Tables {
            index: Vec<IndexTable>,
            line: Vec<LineDefinition>,
        }
        let Tables { index, line } = toml::from_str(text).expect("the built-in profile is valid");
        let define = |table: IndexTable| {
            let mut index = IndexDefinition::new(table.name.get_ref());
            index.apply(table);
            index
        };
        Profile::of(index.into_iter().map(define).collect(), line)
    }

    fn of(indexes: Vec<IndexDefinition>, lines: Vec<LineDefinition>) -> Profile {
        let normalization = |field: IndexField| {
            indexes
                .iter()
                .find(|index| index.field == Some(field))
                .map_or(Normalization::Verbatim, |index| index.normalize)
        };
        let plain = indexes.iter().filter(|index| index.role.is_none()).filter_map(|index| index.field);
        let fields = IndexField::NAMED
            .iter()
            .copied()
            .chain(plain)
            .map(|field| (field, normalization(field)))
            .collect();
        let lists = indexes.iter().flat_map(|index| index.headings.into_iter().chain(index.values)).collect();
        let public = indexes.iter().filter(|index| !index.private).map(|index| &index.fields);
        let mut published: Vec<Selector> =
            public.chain(lines.iter().map(|line| &line.fields)).flat_map(Selectors::iter).cloned().collect();
        published.retain(|selector| {
            selector.is_deliberate() && selector.tags().any(carrel_record::bibliographic::privacy::is_local)
        });
        let indexed = indexes.iter().map(
            |IndexDefinition {
                 name, fields, normalize, weight, ranking, private, headings, values, ..
             }| {
                format!(
                    "{name} {fields} {normalize:?} {weight:?} {ranking:?} {private} {headings:?} {values:?}\n"
                )
            },
        );
        let index_version =
            xxhash_rust::xxh3::xxh3_64(format!("{}{published:?}", indexed.collect::<String>()).as_bytes());
        Profile { indexes, lines, fields, lists, published, index_version }
    }

    /// The built-in profile with a library's tables applied.
    pub(crate) fn with(
        index_tables: Vec<IndexTable>,
        line_tables: Vec<LineTable>,
    ) -> Result<&'static Profile, Mistake> {
        if index_tables.is_empty() && line_tables.is_empty() {
            return Ok(&BUILT_IN);
        }
        let (indexes, mut lines) = (indexes_with(index_tables)?, BUILT_IN.lines.clone());
        line_tables.into_iter().try_for_each(|table| apply_line(&mut lines, table))?;
        let (profile, mut known) =
            (Profile::of(indexes, lines), PROFILES.lock().unwrap_or_else(PoisonError::into_inner));
        let text = profile.to_toml();
        Ok(known.iter().copied().find(|other| other.to_toml() == text).unwrap_or_else(|| {
            known.push(Box::leak(Box::new(profile)));
            known[known.len() - 1]
        }))
    }

    /// Where the field stands among [`Profile::fields`]. `None` for a plain field of another profile.
    #[inline]
    pub fn slot_of(&self, field: IndexField) -> Option<usize> {
        field.fixed_slot().or_else(|| self.fields.iter().position(|&(own, _)| own == field))
    }

    /// The index whose terms the field holds.
    pub fn index_of(&self, field: IndexField) -> Option<&IndexDefinition> {
        self.indexes.iter().find(|index| index.field == Some(field))
    }

    /// The index that a list of headings belongs to.
    pub fn index_of_list(&self, list: List) -> Option<&IndexDefinition> {
        self.indexes.iter().find(|index| index.headings == Some(list) || index.values == Some(list))
    }
}

fn indexes_with(tables: Vec<IndexTable>) -> Result<Vec<IndexDefinition>, Mistake> {
    let (mut indexes, mut written) = (BUILT_IN.indexes.clone(), Vec::<(usize, usize)>::new());
    let mistake = |at: usize, index: &IndexDefinition, cause: &str| Mistake {
        at,
        cause: format!("the index {}: {cause}", index.name),
    };
    for table in tables {
        let (at, new) = (table.name.span().start, IndexDefinition::new(table.name.get_ref()));
        let is_named = |index: &IndexDefinition| index.name == new.name || index.aliases.contains(&new.name);
        let place = indexes.iter().position(is_named).unwrap_or(indexes.len());
        indexes.extend((place == indexes.len()).then_some(new));
        let before = indexes[place].clone();
        indexes[place].apply(table);
        let lists = indexes.iter().flat_map(|index| index.headings.into_iter().chain(index.values)).count();
        let cause = match () {
            () if written.iter().any(|&(own, _)| own == place) => {
                Some("it has a table already; put its keys together".to_owned())
            }
            () if lists > MOST_LISTS => Some("there is no room for more facets and browse lists".to_owned()),
            () if indexes.len() > MOST_INDEXES => Some("there is no room for more indexes".to_owned()),
            () => indexes[place].mistake(&before),
        };
        cause.map_or(Ok(()), |cause| Err(mistake(at, &indexes[place], &cause)))?;
        written.push((place, at));
    }
    // Only now, since a later table may take a name away from another index.
    for &(place, at) in written.iter().rev() {
        let mut others = indexes.iter().enumerate().filter(|&(other, _)| other != place);
        if let Some(cause) = others.find_map(|(_, other)| indexes[place].clash_with(other)) {
            return Err(mistake(at, &indexes[place], &cause));
        }
    }
    Ok(indexes)
}

fn apply_line(lines: &mut Vec<LineDefinition>, table: LineTable) -> Result<(), Mistake> {
    let (at, label) = (table.label.span().start, table.label.into_inner());
    let mistake = |cause: String| Mistake { at, cause: format!("the line \"{label}\": {cause}") };
    let place_of = |lines: &[LineDefinition], label: &str| {
        lines.iter().position(|line| line.label.eq_ignore_ascii_case(label.trim()))
    };
    let (place, mut line) = match place_of(lines, &label) {
        Some(place) => (place, lines.remove(place)),
        None if table.fields.is_none() || label.trim().is_empty() => {
            return Err(mistake("it needs a label and fields".to_owned()));
        }
        None => {
            (lines.len(), LineDefinition { label: label.trim().to_owned(), fields: Selectors::default() })
        }
    };
    line.fields = table.fields.unwrap_or(line.fields);
    line.fields.append(table.add_fields.unwrap_or_default());
    let place = match table.after {
        Some(other) => {
            1 + place_of(lines, &other)
                .ok_or_else(|| mistake(format!("there is no line \"{other}\" for it to follow")))?
        }
        None => place,
    };
    lines.insert(place, line);
    Ok(())
}
