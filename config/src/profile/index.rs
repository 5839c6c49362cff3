//! One index of the profile, and the table that adds or overrides it.

use carrel_record::Symbol;
use carrel_record::bibliographic::headings::List;
use carrel_record::marc::selector::Selectors;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{CQL_SETS, IndexField, Normalization, Role};

const RESERVED_NAMES: [&str; 4] = ["AND", "OR", "NOT", "FIND"];
const HIGHEST_WEIGHT: f32 = 10.0;

/// An index as it is in force. Its fields are the keys of its table.
#[derive(Clone, Debug, Serialize)]
pub struct IndexDefinition {
    /// In capitals. FIND, the search box and CQL all take it.
    pub name: String,
    /// Only built-in indexes have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
    /// What pages call it.
    pub label: String,
    /// Whether it can be searched by its name.
    #[serde(skip_serializing_if = "Clone::clone")]
    pub find: bool,
    /// Further names, in capitals.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) aliases: Vec<String>,
    /// Further names in the search box alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub prefixes: Vec<String>,
    /// Its names in CQL. Those without a context set are also Zebra's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cql: Vec<String>,
    /// Its Bib-1 use attributes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub bib1: Vec<i64>,
    /// Where its values come from.
    #[serde(skip_serializing_if = "Selectors::is_empty")]
    pub fields: Selectors,
    /// All the terms that it can have, where they are a fixed list.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub terms: Vec<String>,
    /// How they become terms.
    pub normalize: Normalization,
    /// What a word here counts for in the search box. `None` if ranking does not read the index.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<f64>,
    /// Whether only staff can search it.
    #[serde(skip_serializing_if = "is_false")]
    pub private: bool,
    /// The list of headings that the code makes for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub headings: Option<List>,
    /// Whether results are counted by it.
    #[serde(skip_serializing_if = "is_false")]
    pub facet: bool,
    /// Whether its facet starts unfolded.
    #[serde(skip_serializing_if = "is_false")]
    pub open: bool,
    /// The name of its browse list, as in `/browse/NAME`.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub browse: String,
    /// The other parameters of BM25F.
    #[serde(skip_serializing_if = "Ranking::is_default")]
    pub ranking: Ranking,
    /// The field that holds its terms, if it has its own.
    #[serde(skip)]
    pub field: Option<IndexField>,
    /// The list of the values that `fields` give, where a facet or a browse list needs one.
    #[serde(skip)]
    pub values: Option<List>,
}

/// How BM25F takes one index, besides its weight.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Ranking {
    /// How far a longer text counts for less, from 0 to 1.
    pub b: f64,
    /// The usual length in terms. It is fixed, so that a record's score does not depend on its segment.
    pub length: f64,
    /// The most occurrences that count.
    pub cap: u32,
}

/// An `[[index]]` as it was written. What it leaves out stays as it is.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct IndexTable {
    pub name: Spanned<String>,
    role: Option<Role>,
    label: Option<String>,
    find: Option<bool>,
    aliases: Option<Vec<String>>,
    prefixes: Option<Vec<String>>,
    cql: Option<Vec<String>>,
    bib1: Option<Vec<i64>>,
    fields: Option<Selectors>,
    add_fields: Option<Selectors>,
    terms: Option<Vec<String>>,
    #[serde(alias = "normalise")]
    normalize: Option<Normalization>,
    weight: Option<f64>,
    #[serde(default)]
    ranking: RankingTable,
    private: Option<bool>,
    headings: Option<List>,
    facet: Option<bool>,
    open: Option<bool>,
    browse: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct RankingTable {
    b: Option<f64>,
    length: Option<f64>,
    cap: Option<u32>,
}

fn is_false(value: &bool) -> bool {
    !value
}

impl Default for Ranking {
    fn default() -> Ranking {
        Ranking { b: 0.3, length: 8.0, cap: 2 }
    }
}

impl Ranking {
    fn is_default(&self) -> bool {
        *self == Ranking::default()
    }
}

impl IndexDefinition {
    pub(super) fn new(written_name: &str) -> IndexDefinition {
        let name = written_name.trim().to_uppercase();
        IndexDefinition {
            label: written_name.trim().to_owned(),
            role: None,
            find: true,
            aliases: Vec::new(),
            prefixes: Vec::new(),
            cql: Vec::new(),
            bib1: Vec::new(),
            fields: Selectors::default(),
            terms: Vec::new(),
            normalize: Normalization::default(),
            weight: None,
            ranking: Ranking::default(),
            private: false,
            headings: None,
            facet: false,
            open: false,
            browse: String::new(),
            field: None,
            values: None,
            name,
        }
    }

    /// The names by which it is searched. It has none without `find`.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        [&self.name].into_iter().chain(&self.aliases).filter(|_| self.find).map(String::as_str)
    }

    /// The list that its facet counts.
    pub fn facet_list(&self) -> Option<List> {
        self.headings.filter(|list| list.can_be_counted()).or(self.values).filter(|_| self.facet)
    }

    /// The list that is browsed under its `browse`.
    pub fn browse_list(&self) -> Option<List> {
        self.headings.or(self.values).filter(|_| !self.browse.is_empty())
    }

    /// Whether its weight makes its words keywords, as those of notes are.
    pub fn adds_keywords(&self) -> bool {
        self.role.is_none() && self.weight.is_some_and(|weight| weight > 0.0)
    }

    pub(super) fn apply(&mut self, table: IndexTable) {
        macro_rules! take {
            ($($key:ident),*) => { $(if let Some(value) = table.$key { self.$key = value; })* };
        }
        take!(
            label, find, aliases, prefixes, cql, bib1, fields, terms, normalize, private, facet, open, browse
        );
        let (RankingTable { b, length, cap }, own) = (table.ranking, self.ranking);
        self.ranking = Ranking {
            b: b.unwrap_or(own.b),
            length: length.unwrap_or(own.length),
            cap: cap.unwrap_or(own.cap),
        };
        self.fields.append(table.add_fields.unwrap_or_default());
        (self.role, self.weight) = (table.role.or(self.role), table.weight.or(self.weight));
        self.headings = table.headings.or(self.headings);
        self.aliases.iter_mut().for_each(|alias| *alias = alias.trim().to_uppercase());
        self.field = match self.role {
            Some(Role::Field(field)) => Some(field),
            Some(_) => None,
            None => Some(IndexField::Plain(Symbol::intern(&self.name))),
        };
        if self.role.is_none() {
            // So that it can be searched from the start of a value too.
            self.normalize =
                if self.normalize == Normalization::Words { Normalization::Phrases } else { self.normalize };
            let is_listed = self.cql.is_empty() && self.find && !self.private;
            self.cql.extend(is_listed.then(|| format!("local.{}", self.name.to_lowercase())));
        }
        let needs_values = (self.facet && !self.headings.is_some_and(List::can_be_counted))
            || (!self.browse.is_empty() && self.headings.is_none());
        self.values = needs_values.then(|| List::Plain(Symbol::intern(&self.name.to_lowercase())));
    }

    /// What is wrong with it alone. `before` is the same index before a library's table was applied.
    pub(super) fn mistake(&self, before: &IndexDefinition) -> Option<String> {
        let is_word = |word: &str| {
            word.starts_with(|sign: char| sign.is_ascii_alphabetic())
                && word.chars().all(|sign| sign.is_ascii_alphanumeric() || sign == '_')
                && !RESERVED_NAMES.contains(&word)
        };
        let has_known_set = |name: &String| {
            name.split_once('.').is_none_or(|(set, _)| CQL_SETS.iter().any(|own| own.name == set))
        };
        let (is_plain, Ranking { b, length, cap }) = (before.role.is_none(), self.ranking);
        let can_be_ranked = if is_plain { self.normalize.is_of_words() } else { before.weight.is_some() };
        let takes_fields = self.field.is_some() && self.normalize != Normalization::Verbatim;
        let mistakes = [
            (
                !is_word(&self.name) || !self.aliases.iter().all(|alias| alias.split(' ').all(is_word)),
                "a name is one word of letters and digits that starts with a letter, and is not AND, OR, NOT or FIND",
            ),
            (
                self.role != before.role || self.headings != before.headings || self.terms != before.terms,
                "only the built-in profile sets role, headings and terms",
            ),
            (
                !is_plain
                    && (self.normalize != before.normalize
                        || self.private != before.private
                        || (before.find && !self.find)),
                "a built-in index keeps its normalize and private, and its name stays searchable; add an index of your own",
            ),
            (
                self.find && !before.find && !(takes_fields && self.normalize.is_of_words()),
                "it cannot be searched by its name",
            ),
            (is_plain && self.fields.is_empty(), "it needs fields, as in fields = \"971a 972ab\""),
            (
                !takes_fields && !is_plain && !self.fields.is_empty(),
                "it takes no fields; add them to the indexes that it is made of, or to NOTE",
            ),
            (
                is_plain && matches!(self.normalize, Normalization::Names | Normalization::Verbatim),
                "normalize is words, whole, number, call-number, isbn, issn, lccn or oclc; for names, add the fields to PN",
            ),
            (self.weight.is_some() && !can_be_ranked, "ranking does not read it, so it takes no weight"),
            (
                self.weight.is_some_and(|weight| !(0.0..=HIGHEST_WEIGHT.into()).contains(&weight)),
                "weight is from 0 to 10",
            ),
            (
                !((0.0..=1.0).contains(&b) && length >= 1.0 && cap > 0),
                "under ranking, b is from 0 to 1, and length and cap are 1 or more",
            ),
            (
                self.private
                    && (self.facet
                        || !self.browse.is_empty()
                        || self.weight.is_some()
                        || !self.cql.is_empty()
                        || !self.bib1.is_empty()),
                "a private index has no facet, browse list, weight, cql or bib1, since patrons use those",
            ),
            (
                self.values.is_some() && self.fields.is_empty(),
                "it has no fields to make a facet or a browse list of",
            ),
            (
                self.values.is_some_and(|list| List::named(list.name()) != Some(list)),
                "a built-in facet has that name; give the index another",
            ),
            (
                !self.browse.chars().all(|sign| sign.is_ascii_lowercase() || sign == '-'),
                "browse is a name in small letters, as in \"donors\"",
            ),
            (
                !self.cql.iter().all(has_known_set),
                "a name in CQL has the context set local, dc, bath, rec or cql",
            ),
        ];
        mistakes.into_iter().find(|&(applies, _)| applies).map(|(_, cause)| cause.to_owned())
    }

    /// A name or number that both have.
    pub(super) fn clash_with(&self, other: &IndexDefinition) -> Option<String> {
        let keys = |index: &IndexDefinition| -> Vec<String> {
            let names = index
                .names()
                .chain(index.prefixes.iter().map(String::as_str))
                .map(|name| format!("the name {}", name.to_uppercase()));
            let cql = index.cql.iter().map(|name| format!("the CQL name {}", name.to_lowercase()));
            let uses = index.bib1.iter().map(|number| format!("the use attribute {number}"));
            let browse = index.browse_list().map(|_| format!("the browse list {}", index.browse));
            names.chain(cql).chain(uses).chain(browse).collect()
        };
        let theirs = keys(other);
        keys(self)
            .into_iter()
            .find(|key| theirs.contains(key))
            .map(|key| format!("{} has {key} already", other.name))
    }
}
