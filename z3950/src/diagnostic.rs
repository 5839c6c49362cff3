//! The Bib-1 diagnostics.

use std::fmt;

use crate::ber::{Element, GENERAL_STRING, INTEGER, OID, Result, Tag, VISIBLE_STRING, Writer};

const BIB1_DIAGNOSTICS: &str = "1.2.840.10003.4.1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition(pub i64);

impl Condition {
    pub const SYSTEM_ERROR: Condition = Condition(1);
    pub const TEMPORARY_ERROR: Condition = Condition(2);
    pub const TOO_MANY_OPERATORS: Condition = Condition(6);
    pub const TOO_MANY_TRUNCATED_WORDS: Condition = Condition(7);
    pub const TRUNCATED_WORD_TOO_SHORT: Condition = Condition(9);
    pub const TOO_MANY_CHARACTERS: Condition = Condition(11);
    pub const PRESENT_OUT_OF_RANGE: Condition = Condition(13);
    pub const RECORD_TOO_LARGE: Condition = Condition(17);
    pub const SET_EXISTS: Condition = Condition(21);
    pub const DATABASE_COMBINATION: Condition = Condition(23);
    pub const ELEMENT_SET: Condition = Condition(25);
    pub const SET_DROPPED: Condition = Condition(27);
    pub const NO_SUCH_SET: Condition = Condition(30);
    pub(crate) const QUERY_TYPE: Condition = Condition(107);
    pub const MALFORMED_QUERY: Condition = Condition(108);
    pub const OPERATOR: Condition = Condition(110);
    pub const ATTRIBUTE_TYPE: Condition = Condition(113);
    pub const USE: Condition = Condition(114);
    pub const RELATION: Condition = Condition(117);
    pub const STRUCTURE: Condition = Condition(118);
    pub const POSITION: Condition = Condition(119);
    pub const TRUNCATION: Condition = Condition(120);
    pub const ATTRIBUTE_SET: Condition = Condition(121);
    pub const COMPLETENESS: Condition = Condition(122);
    pub const ATTRIBUTE_COMBINATION: Condition = Condition(123);
    pub const MALFORMED_TERM: Condition = Condition(125);
    pub const ILLEGAL_TERM: Condition = Condition(126);
    pub const SET_NAME: Condition = Condition(128);
    pub const STEP_SIZE: Condition = Condition(205);
    pub const CANNOT_SORT: Condition = Condition(207);
    pub const NO_SET_TO_SORT: Condition = Condition(208);
    pub(crate) const DATABASE_SPECIFIC_SORT: Condition = Condition(210);
    pub const TOO_MANY_SORT_KEYS: Condition = Condition(211);
    pub const MISSING_VALUE_ACTION: Condition = Condition(213);
    pub(crate) const SORT_RELATION: Condition = Condition(214);
    pub const MALFORMED_SCAN: Condition = Condition(228);
    pub(crate) const TERM_TYPE: Condition = Condition(229);
    pub const TERM_LIST: Condition = Condition(232);
    pub const POSITION_IN_RESPONSE: Condition = Condition(233);
    pub const NO_SUCH_DATABASE: Condition = Condition(235);
    pub const ACCESS_DENIED: Condition = Condition(236);
    pub const NOT_IN_THIS_SYNTAX: Condition = Condition(238);
    pub const SYNTAX: Condition = Condition(239);
    pub const ADDITIONAL_RANGES: Condition = Condition(243);
    pub(crate) const RESTRICTED_SET: Condition = Condition(245);
    pub(crate) const COMPLEX_ATTRIBUTE: Condition = Condition(246);
    pub const RECORD_DELETED: Condition = Condition(1028);
    pub const TOO_MANY_TERMS: Condition = Condition(1029);

    pub fn with(self, detail: impl ToString) -> Diagnostic {
        Diagnostic { condition: self, detail: detail.to_string().chars().take(200).collect() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub condition: Condition,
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
