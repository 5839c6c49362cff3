//! Reads what a client asks.

use crate::ber::{Element, Malformed, OID, Result};
use crate::rpn::{self, BIB1, Checked, Rpn, Term, Value};
use crate::{Condition, Diagnostic, Init, Syntax};

const CQL: &str = "1.2.840.10003.16.2";

/// One APDU from a client.
#[derive(Debug)]
pub struct Message {
    /// To be given back with the answer.
    pub reference: Option<Vec<u8>>,
    /// What it asks.
    pub request: Request,
}

/// A service that a client asks for.
#[derive(Debug)]
pub enum Request {
    /// Opens the session.
    Init(Init),
    /// Makes a result set.
    Search(Search),
    /// Fetches records of one.
    Present(Present),
    /// Without names, all result sets.
    Delete(Option<Vec<String>>),
    /// Lists an index's terms.
    Scan(Scan),
    /// Orders result sets.
    Sort(Sort),
    /// Ends the session.
    Close,
    /// A wish to cancel, which has no answer.
    Trigger,
    /// A service that was not agreed on.
    Other,
}

/// A Search request.
#[derive(Debug)]
pub struct Search {
    /// All records come with the count if there are no more than this.
    pub small_bound: i64,
    /// None come if there are this many.
    pub large_bound: i64,
    /// How many come otherwise.
    pub medium_number: i64,
    /// Whether it may replace a set of the same name.
    pub replaces: bool,
    /// The name of its result set.
    pub set: String,
    /// Those to search.
    pub databases: Vec<String>,
    /// How the records of a small result are sent.
    pub small: Retrieval,
    /// How those of a medium one are.
    pub medium: Retrieval,
    /// What is sought.
    pub query: Query,
}

/// A query in either language.
#[derive(Debug)]
pub enum Query {
    /// Type 1.
    Rpn(Rpn),
    /// Type 104.
    Cql(Vec<u8>),
}

/// In what form records are wanted.
#[derive(Debug)]
pub struct Retrieval {
    /// The one that is preferred.
    pub syntax: Syntax,
    /// The element set's name, the schema, both or neither.
    pub names: Vec<String>,
}

/// A Present request.
#[derive(Debug)]
pub struct Present {
    /// The name of the result set.
    pub set: String,
    /// Counted from 1.
    pub start: i64,
    /// How many records are wanted.
    pub count: i64,
    /// Whether it asks for more than one range.
    pub has_further_ranges: bool,
    /// How they are to be sent.
    pub retrieval: Retrieval,
}

/// A Scan request.
#[derive(Debug)]
pub struct Scan {
    /// Those to scan.
    pub databases: Vec<String>,
    /// Where to begin, with the attributes that name the index.
    pub term: std::result::Result<Term, Diagnostic>,
    /// How many terms to skip between those given.
    pub step: i64,
    /// How many terms are wanted.
    pub count: i64,
    /// Where the first term should stand among them, counted from 1.
    pub position: i64,
}

/// A Sort request.
#[derive(Debug)]
pub struct Sort {
    /// The names of the sets to sort.
    pub inputs: Vec<String>,
    /// The name of the sorted set.
    pub output: String,
    /// The first counts most.
    pub keys: Vec<std::result::Result<SortKey, Diagnostic>>,
}

/// One key of a sort.
#[derive(Debug)]
pub struct SortKey {
    /// What is compared.
    pub by: SortBy,
    /// Whether the highest comes first.
    pub is_descending: bool,
}

/// How a sort key is named.
#[derive(Debug)]
pub enum SortBy {
    /// By a word of the server's own.
    Field(String),
    /// By Bib-1 attributes.
    Attributes(Vec<(i64, Value)>),
}

impl Message {
    /// Decodes one whole APDU.
    pub fn read(bytes: &[u8]) -> Result<Message> {
        let message = Element::parse(bytes)?;
        let request = match message.context() {
            Some(20) => Request::Init(Init::read(&message)?),
            Some(22) => Request::Search(search(&message)?),
            Some(24) => Request::Present(present(&message)?),
            Some(26) if message.get(32)?.integer()? == 1 => Request::Delete(None),
            Some(26) => {
                Request::Delete(Some(message.find(crate::ber::SEQUENCE).map(texts).unwrap_or_default()))
            }
            Some(32) => Request::Trigger,
            Some(35) => Request::Scan(scan(&message)?),
            Some(43) => Request::Sort(Sort {
                inputs: texts(message.get(3)?),
                output: message.get(4)?.text(),
                keys: message.get(5)?.children.iter().map(sort_key).collect::<Result<_>>()?,
            }),
            Some(48) => Request::Close,
            Some(20..=50) => Request::Other,
            _ => return Err(Malformed("this is no message of Z39.50")),
        };
        Ok(Message { reference: message.find(2).map(|id| id.bytes().into_owned()), request })
    }
}

fn texts(list: &Element<'_>) -> Vec<String> {
    list.children.iter().map(Element::text).collect()
}

fn search(message: &Element<'_>) -> Result<Search> {
    let query = message.get(21)?.child(0)?;
    let query = match query.context() {
        Some(1 | 101) => Query::Rpn(Rpn::read_query(query)?),
        Some(104) if query.get(OID)?.oid() == CQL => {
            Query::Cql(query.get(0).and_then(|inner| inner.child(0)).or(query.get(1))?.bytes().into_owned())
        }
        _ => Query::Rpn(Rpn::Unsupported(Condition::QUERY_TYPE.with(query.tag.1))),
    };
    Ok(Search {
        small_bound: message.get(13)?.integer()?,
        large_bound: message.get(14)?.integer()?,
        medium_number: message.get(15)?.integer()?,
        replaces: message.get(16)?.boolean(),
        set: message.get(17)?.text(),
        databases: texts(message.get(18)?),
        small: retrieval(message, 100),
        medium: retrieval(message, 101),
        query,
    })
}

fn present(message: &Element<'_>) -> Result<Present> {
    Ok(Present {
        set: message.get(31)?.text(),
        start: message.get(30)?.integer()?,
        count: message.get(29)?.integer()?,
        has_further_ranges: message.find(212).is_some(),
        retrieval: retrieval(message, 19),
    })
}

fn retrieval(message: &Element<'_>, names_tag: u32) -> Retrieval {
    let of_first_database = || message.at(&[names_tag, 1])?.children.first()?.find(103);
    let simple = message.at(&[names_tag, 0]).or_else(of_first_database);
    let names = [simple, message.at(&[209, 2, 2, 1]), message.at(&[209, 2, 300])].into_iter().flatten();
    let syntax = message.find(104).or_else(|| message.at(&[209, 4])?.children.first());
    Retrieval {
        syntax: syntax.map(|oid| Syntax::of(oid.oid())).unwrap_or_default(),
        names: names.map(Element::text).chain(message.at(&[209, 2, 1]).map(Element::oid)).collect(),
    }
}

fn scan(message: &Element<'_>) -> Result<Scan> {
    Ok(Scan {
        databases: texts(message.get(3)?),
        term: Term::read(message.get(102)?, &message.find(OID).map_or(BIB1.to_owned(), Element::oid))?,
        step: message.optional_integer(5)?.unwrap_or(0),
        count: message.get(6)?.integer()?,
        position: message.optional_integer(7)?.unwrap_or(1),
    })
}

fn sort_key(specification: &Element<'_>) -> Checked<SortKey> {
    let (element, relation) = (specification.child(0)?, specification.child(1)?.integer()?);
    let key = element.child(0)?;
    let by = match (element.context(), key.context()) {
        _ if !(0..=1).contains(&relation) => Err(Condition::SORT_RELATION.with(relation)),
        _ if specification.find(3).is_some_and(|action| action.find(2).is_none()) => {
            Err(Condition::MISSING_VALUE_ACTION.with(""))
        }
        (Some(1), Some(0)) => Ok(SortBy::Field(key.text())),
        (Some(1), Some(2)) => {
            rpn::read_attributes(key.get(44)?, &key.get(OID)?.oid())?.map(SortBy::Attributes)
        }
        (Some(1), _) => Err(Condition::CANNOT_SORT.with("element specification")),
        _ => Err(Condition::DATABASE_SPECIFIC_SORT.with("")),
    };
    Ok(by.map(|by| SortKey { by, is_descending: relation == 1 }))
}
