//! The query tree: what a query means, whatever language it came in.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use carrel_indexer::IndexField;
use carrel_record::text::fold::ANY_LETTER;
use carrel_store::RecordId;

/// A parsed query, ready to run.
#[derive(Clone, Debug, PartialEq)]
pub struct Query(pub(crate) Node);

#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) enum Node {
    /// Operands combined from left to right. The first operator is not used.
    Chain(Vec<(Operator, Node)>),
    /// Words next to each other, in this order, in any one of the fields. One word is a phrase too.
    Phrase {
        fields: &'static [IndexField],
        words: Vec<Spellings>,
    },
    Name(Name),
    /// Records whose years overlap these.
    Years {
        first: u16,
        last: u16,
    },
    Id(RecordId),
    /// A phrase at the start or the end of a value.
    Anchored {
        field: IndexField,
        words: Vec<Spellings>,
        edges: Edges,
    },
    /// Records whose title has one of these forms.
    TitleHash(Vec<u64>),
    /// Sorted.
    Ids(Arc<[RecordId]>),
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Edges {
    pub starts: bool,
    pub ends: bool,
}

impl Edges {
    pub(crate) const BOTH: Edges = Edges { starts: true, ends: true };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    And,
    Or,
    Not,
}

pub(crate) const MASKS: [char; 2] = ['*', ANY_LETTER];

/// The terms of which any one will do for a word.
pub(crate) type Spellings = Vec<Pattern>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    Exact(String),
    /// `*` stands for any text, and `ANY_LETTER` for one letter. `at` is its place in the query, for when it matches too much.
    Truncated {
        text: String,
        at: usize,
    },
    /// The keys that sort from the one to the other.
    Between(String, String),
}

/// Words that must all stand in one personal name.
#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) struct Name {
    pub words: Vec<NameWord>,
    /// The words must follow each other, in direct or inverted order.
    pub(crate) is_phrase: bool,
}

#[derive(Clone, Debug, PartialEq, Hash)]
pub(crate) struct NameWord {
    pub(crate) spellings: Spellings,
    pub(crate) is_initial: bool,
    /// One of the words before a comma must be part of the surname.
    pub(crate) is_before_comma: bool,
}

/// Where it stands in the query does not change what it matches.
impl Hash for Pattern {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Pattern::Exact(text) | Pattern::Truncated { text, .. } => text.hash(state),
            Pattern::Between(first, last) => (first, last).hash(state),
        }
    }
}

impl Node {
    pub(crate) fn joined(operator: Operator, nodes: impl IntoIterator<Item = Node>) -> Node {
        Node::chain(nodes.into_iter().map(|node| (operator, node)).collect())
    }

    /// A chain of nothing matches nothing.
    pub(crate) fn chain(mut links: Vec<(Operator, Node)>) -> Node {
        if links.len() == 1 { links.remove(0).1 } else { Node::Chain(links) }
    }

    /// Records with any of these terms in a field whose values are keys.
    pub(crate) fn key(field: &'static [IndexField], spellings: Spellings) -> Node {
        Node::Phrase { fields: field, words: vec![spellings] }
    }
}
