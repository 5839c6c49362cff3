//! The Bib-1 diagnostics.

use std::fmt;

use crate::ber::{Element, GENERAL_STRING, INTEGER, OID, Result, Tag, VISIBLE_STRING, Writer};

const BIB1_DIAGNOSTICS: &str = "1.2.840.10003.4.1";

/// The number of a Bib-1 diagnostic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub i64);

impl Condition {
    /// Permanent system error.
    pub const SYSTEM_ERROR: Condition = Condition(1);
    /// Temporary system error.
    pub const TEMPORARY_ERROR: Condition = Condition(2);
    /// Too many Boolean operators.
    pub const TOO_MANY_OPERATORS: Condition = Condition(6);
    /// Too many truncated words.
    pub const TOO_MANY_TRUNCATED_WORDS: Condition = Condition(7);
    /// A truncated word is too short.
    pub const TRUNCATED_WORD_TOO_SHORT: Condition = Condition(9);
    /// Too many characters in the query.
    pub const TOO_MANY_CHARACTERS: Condition = Condition(11);
    /// The records asked for are not in the set.
    pub const PRESENT_OUT_OF_RANGE: Condition = Condition(13);
    /// A record is larger than the agreed size.
    pub const RECORD_TOO_LARGE: Condition = Condition(17);
    /// The set exists, and may not be replaced.
    pub const SET_EXISTS: Condition = Condition(21);
    /// These databases cannot be searched together.
    pub const DATABASE_COMBINATION: Condition = Condition(23);
    /// The element set is not known.
    pub const ELEMENT_SET: Condition = Condition(25);
    /// The server has dropped the result set.
    pub const SET_DROPPED: Condition = Condition(27);
    /// There is no such result set.
    pub const NO_SUCH_SET: Condition = Condition(30);
    pub(crate) const QUERY_TYPE: Condition = Condition(107);
    /// The query is malformed.
    pub const MALFORMED_QUERY: Condition = Condition(108);
    /// The operator is not supported.
    pub const OPERATOR: Condition = Condition(110);
    /// The attribute type is not supported.
    pub const ATTRIBUTE_TYPE: Condition = Condition(113);
    /// The use attribute is not supported.
    pub const USE: Condition = Condition(114);
    /// The relation attribute is not supported.
    pub const RELATION: Condition = Condition(117);
    /// The structure attribute is not supported.
    pub const STRUCTURE: Condition = Condition(118);
    /// The position attribute is not supported.
    pub const POSITION: Condition = Condition(119);
    /// The truncation attribute is not supported.
    pub const TRUNCATION: Condition = Condition(120);
    /// The attribute set is not supported.
    pub const ATTRIBUTE_SET: Condition = Condition(121);
    /// The completeness attribute is not supported.
    pub const COMPLETENESS: Condition = Condition(122);
    /// These attributes cannot be combined.
    pub const ATTRIBUTE_COMBINATION: Condition = Condition(123);
    /// The term is malformed.
    pub const MALFORMED_TERM: Condition = Condition(125);
    /// The term does not suit its attribute.
    pub const ILLEGAL_TERM: Condition = Condition(126);
    /// The result set's name is not allowed.
    pub const SET_NAME: Condition = Condition(128);
    /// A scan's step size must be 0.
    pub const STEP_SIZE: Condition = Condition(205);
    /// The set cannot be sorted so.
    pub const CANNOT_SORT: Condition = Condition(207);
    /// A sort names no result set.
    pub const NO_SET_TO_SORT: Condition = Condition(208);
    pub(crate) const DATABASE_SPECIFIC_SORT: Condition = Condition(210);
    /// Too many sort keys.
    pub const TOO_MANY_SORT_KEYS: Condition = Condition(211);
    /// The action for missing values is not supported.
    pub const MISSING_VALUE_ACTION: Condition = Condition(213);
    pub(crate) const SORT_RELATION: Condition = Condition(214);
    /// The scan is malformed.
    pub const MALFORMED_SCAN: Condition = Condition(228);
    pub(crate) const TERM_TYPE: Condition = Condition(229);
    /// The index cannot be scanned.
    pub const TERM_LIST: Condition = Condition(232);
    /// The position in a scan's answer is not supported.
    pub const POSITION_IN_RESPONSE: Condition = Condition(233);
    /// There is no such database.
    pub const NO_SUCH_DATABASE: Condition = Condition(235);
    /// The database is not open to this client.
    pub const ACCESS_DENIED: Condition = Condition(236);
    /// The record cannot be had in this syntax.
    pub const NOT_IN_THIS_SYNTAX: Condition = Condition(238);
    /// The record syntax is not supported.
    pub const SYNTAX: Condition = Condition(239);
    /// A Present may have only one range.
    pub const ADDITIONAL_RANGES: Condition = Condition(243);
    pub(crate) const RESTRICTED_SET: Condition = Condition(245);
    pub(crate) const COMPLEX_ATTRIBUTE: Condition = Condition(246);
    /// The record has been deleted.
    pub const RECORD_DELETED: Condition = Condition(1028);
    /// A scan asks for too many terms.
    pub const TOO_MANY_TERMS: Condition = Condition(1029);

    /// The detail is cut to 200 characters.
    pub fn with(self, detail: impl ToString) -> Diagnostic {
        Diagnostic { condition: self, detail: detail.to_string().chars().take(200).collect() }
    }
}

/// What a server says in place of an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// What is wrong.
    pub condition: Condition,
    /// The part of the request that it is about.
    pub detail: String,
}

impl Diagnostic {
    /// One in another format than the default has the condition 100, "unspecified".
    pub(crate) fn read(element: &Element<'_>) -> Result<Diagnostic> {
        let condition = element.find(INTEGER).map_or(Ok(100), Element::integer)?;
        Ok(Condition(condition).with(element.children.get(2).map(Element::text).unwrap_or_default()))
    }

    /// Version 2 knows only the visible string.
    pub(crate) fn write(&self, tag: impl Into<Tag>, writer: &mut Writer) {
        writer.nest(tag, |writer| {
            writer.oid(OID, BIB1_DIAGNOSTICS);
            writer.integer(INTEGER, self.condition.0);
            let is_visible = self.detail.bytes().all(|byte| matches!(byte, b' '..=b'~'));
            writer.bytes(if is_visible { VISIBLE_STRING } else { GENERAL_STRING }, &self.detail);
        });
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match self.condition {
            Condition(109) | Condition::NO_SUCH_DATABASE => ", no such database",
            Condition(101) | Condition::ACCESS_DENIED => ", access denied",
            Condition::USE => ", no such index",
            Condition::NOT_IN_THIS_SYNTAX | Condition::SYNTAX => ", no MARC 21",
            _ => "",
        };
        write!(formatter, "diagnostic {}{meaning}", self.condition.0)?;
        if self.detail.is_empty() { Ok(()) } else { write!(formatter, " ({})", self.detail) }
    }
}
