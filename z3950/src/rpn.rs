//! The type-1 query.

use crate::ber::{Element, Malformed, OID, Result, SEQUENCE, Writer};
use crate::{Condition, Diagnostic};

/// The object identifier of the Bib-1 attribute set.
pub const BIB1: &str = "1.2.840.10003.3.1";

/// A type-1 query, as a tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rpn {
    /// A term to search for.
    Term(Term),
    /// An earlier result set, by its name.
    Set(String),
    /// Two queries, joined.
    Both(Operator, Box<[Rpn; 2]>),
    /// Well-formed, but of a kind that Carrel does not answer.
    Unsupported(Diagnostic),
}

/// A Boolean operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Both.
    And,
    /// Either.
    Or,
    /// The first without the second.
    AndNot,
}

/// A term with its attributes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// Each with its type. All are of Bib-1.
    pub attributes: Vec<(i64, Value)>,
    /// In the character set of the connection.
    pub bytes: Vec<u8>,
}

/// The value of an attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// As Bib-1 defines it.
    Number(i64),
    /// Such as the name of one of Zebra's indexes.
    Name(String),
}

impl std::fmt::Display for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Value::Number(number) => number.fmt(formatter),
            Value::Name(name) => name.fmt(formatter),
        }
    }
}

impl Rpn {
    /// A query of one term. Each attribute is a type and a value.
    pub fn term(attributes: &[(i64, i64)], text: &str) -> Rpn {
        let attributes = attributes.iter().map(|&(kind, value)| (kind, Value::Number(value))).collect();
        Rpn::Term(Term { attributes, bytes: text.as_bytes().to_vec() })
    }

    /// `None` without operands.
    pub fn joined(operator: Operator, operands: impl IntoIterator<Item = Rpn>) -> Option<Rpn> {
        operands.into_iter().reduce(|one, other| Rpn::Both(operator, Box::new([one, other])))
    }

    pub(crate) fn read_query(query: &Element<'_>) -> Result<Rpn> {
        Rpn::read(query.child(1)?, &query.get(OID)?.oid())
    }

    fn read(structure: &Element<'_>, attribute_set: &str) -> Result<Rpn> {
        let first = structure.child(0)?;
        match (structure.context(), first.context()) {
            (Some(0), Some(102)) => {
                Ok(Term::read(first, attribute_set)?.map_or_else(Rpn::Unsupported, Rpn::Term))
            }
            (Some(0), Some(31)) => Ok(Rpn::Set(first.text())),
            (Some(0), Some(214)) => Ok(Rpn::Unsupported(Condition::RESTRICTED_SET.with(""))),
            (Some(1), _) => {
                let operator = match structure.get(46)?.child(0)?.context() {
                    Some(0) => Operator::And,
                    Some(1) => Operator::Or,
                    Some(2) => Operator::AndNot,
                    _ => return Ok(Rpn::Unsupported(Condition::OPERATOR.with("proximity"))),
                };
                let operands =
                    [Rpn::read(first, attribute_set)?, Rpn::read(structure.child(1)?, attribute_set)?];
                Ok(Rpn::Both(operator, Box::new(operands)))
            }
            _ => Err(Malformed("the query has an operand of no known kind")),
        }
    }

    pub(crate) fn write(&self, writer: &mut Writer) {
        match self {
            Rpn::Term(term) => writer.nest(0, |writer| term.write(writer)),
            Rpn::Set(name) => writer.nest(0, |writer| writer.bytes(31, name)),
            Rpn::Both(operator, operands) => writer.nest(1, |writer| {
                operands.iter().for_each(|operand| operand.write(writer));
                writer.nest(46, |writer| writer.bytes(*operator as u32, []));
            }),
            Rpn::Unsupported(_) => {}
        }
    }
}

/// What is well-formed may still be refused.
pub(crate) type Checked<T> = Result<std::result::Result<T, Diagnostic>>;

impl Term {
    pub(crate) fn read(element: &Element<'_>, attribute_set: &str) -> Checked<Term> {
        let term = element.child(1)?;
        let bytes = match term.context() {
            Some(45 | 216) => term.bytes().into_owned(),
            Some(215) => term.integer()?.to_string().into_bytes(),
            Some(221) => Vec::new(),
            _ => return Ok(Err(Condition::TERM_TYPE.with(term.tag.1))),
        };
        Ok(read_attributes(element.get(44)?, attribute_set)?.map(|attributes| Term { attributes, bytes }))
    }

    fn write(&self, writer: &mut Writer) {
        let attribute = |(kind, value): &(i64, Value), writer: &mut Writer| {
            writer.integer(120, *kind);
            match value {
                Value::Number(number) => writer.integer(121, *number),
                Value::Name(name) => {
                    writer.nest(224, |writer| writer.nest(1, |writer| writer.bytes(1, name)))
                }
            }
        };
        writer.nest(102, |writer| {
            writer.nest(44, |writer| {
                self.attributes.iter().for_each(|one| writer.nest(SEQUENCE, |writer| attribute(one, writer)));
            });
            writer.bytes(45, &self.bytes);
        });
    }
}

pub(crate) fn read_attributes(list: &Element<'_>, usual_set: &str) -> Checked<Vec<(i64, Value)>> {
    let mut attributes = Vec::new();
    for element in &list.children {
        let set = element.find(1).map_or(usual_set.to_owned(), Element::oid);
        if set != BIB1 {
            return Ok(Err(Condition::ATTRIBUTE_SET.with(set)));
        }
        let value = match element.at(&[224, 1]).map(|list| &list.children[..]) {
            None => Value::Number(element.get(121)?.integer()?),
            Some([one]) if one.context() == Some(1) => Value::Name(one.text()),
            Some([one]) => Value::Number(one.integer()?),
            Some(_) => return Ok(Err(Condition::COMPLEX_ATTRIBUTE.with(""))),
        };
        attributes.push((element.get(120)?.integer()?, value));
    }
    Ok(Ok(attributes))
}
