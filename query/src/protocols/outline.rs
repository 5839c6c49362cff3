//! A query as another library's server can take it.

use carrel_indexer::IndexField;
use carrel_record::bibliographic::identifiers;
use carrel_z3950::rpn::{self, Rpn};

use crate::Query;
use crate::tree::{MASKS, Node, Operator, Pattern, Spellings};

impl Query {
    /// `None` where nothing of it has a counterpart in Bib-1. What has none is left out, so the records that
    /// come back must still be held against the query.
    pub fn outline(&self) -> Option<Rpn> {
        outline(&self.0)
    }
}

fn outline(node: &Node) -> Option<Rpn> {
    match node {
        Node::Chain(links) => {
            let mut whole = outline(&links.first()?.1);
            for (operator, node) in &links[1..] {
                whole = match (operator, whole, outline(node)) {
                    (Operator::Not, whole, _) => whole,
                    (_, one, other) if one == other => one,
                    (Operator::And, one, other) => {
                        Rpn::joined(rpn::Operator::And, one.into_iter().chain(other))
                    }
                    (Operator::Or, one, other) => {
                        Rpn::joined(rpn::Operator::Or, one.into_iter().chain(other))
                    }
                };
            }
            whole
        }
        Node::Phrase { fields, words } => {
            let use_attribute = match fields {
                [IndexField::Isbn] => return isbns(words.first()?),
                [IndexField::Title] => 4,
                [IndexField::CorporateName] => 1003,
                [IndexField::Issn] => 8,
                [IndexField::CardNumber] => 9,
                [IndexField::Publisher] => 1018,
                [field] if *field == IndexField::Subject || IndexField::LEVELS.contains(field) => 21,
                [_] => return None,
                _ => 1016,
            };
            Rpn::joined(rpn::Operator::And, words.iter().filter_map(|word| term(use_attribute, word)))
        }
        Node::Name(name) => {
            let words = name.words.iter().filter(|word| !word.is_initial);
            Rpn::joined(rpn::Operator::And, words.filter_map(|word| term(1003, &word.spellings)))
        }
        Node::Years { first, last } if first == last => Some(Rpn::term(&[(1, 31)], &first.to_string())),
        _ => None,
    }
}

fn term(use_attribute: i64, word: &Spellings) -> Option<Rpn> {
    match word.first()? {
        Pattern::Exact(issn) if use_attribute == 8 => {
            issn.split_at_checked(4).map(|(start, end)| Rpn::term(&[(1, 8)], &format!("{start}-{end}")))
        }
        Pattern::Exact(text) => Some(Rpn::term(&[(1, use_attribute)], text)),
        Pattern::Between(..) => None,
        Pattern::Truncated { text, .. } => {
            let start = text.split(MASKS).next().filter(|start| !start.is_empty())?;
            Some(Rpn::term(&[(1, use_attribute), (5, 1)], start))
        }
    }
}

/// Each in both of its forms.
fn isbns(spellings: &Spellings) -> Option<Rpn> {
    let whole = spellings
        .iter()
        .filter_map(|pattern| if let Pattern::Exact(isbn) = pattern { Some(isbn) } else { None });
    let forms = whole.flat_map(|isbn| [Some(isbn.clone()), identifiers::short_isbn(isbn)]).flatten();
    Rpn::joined(rpn::Operator::Or, forms.map(|isbn| Rpn::term(&[(1, 7)], &isbn)))
}
