//! Why a query is not answered, by the numbers of both protocols.

use carrel_store::StoreError;
use carrel_z3950::{Condition, Diagnostic};

use crate::QueryError;

/// One cause of refusal, by its Bib-1 and SRU numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(crate) bib1: Condition,
    /// In `info:srw/diagnostic/1/`.
    pub sru: u16,
}

/// A query that is not answered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// Why.
    pub problem: Problem,
    /// The part of the query that it is about.
    pub detail: String,
}

/// Why a protocol's search has no result.
#[derive(Debug)]
pub enum ProtocolError {
    /// The client can mend it.
    Refused(Refusal),
    /// The index or the store failed.
    Fault(QueryError),
}

impl Problem {
    pub(super) const SYNTAX: Problem = Problem::of(Condition::MALFORMED_QUERY, 10);
    pub(super) const TOO_LONG: Problem = Problem::of(Condition::TOO_MANY_CHARACTERS, 12);
    pub(super) const PARENTHESES: Problem = Problem::of(Condition::MALFORMED_QUERY, 13);
    pub(super) const QUOTES: Problem = Problem::of(Condition::MALFORMED_QUERY, 14);
    pub(super) const CONTEXT_SET: Problem = Problem::of(Condition::ATTRIBUTE_SET, 15);
    pub(super) const INDEX: Problem = Problem::of(Condition::USE, 16);
    pub(super) const TERM_LIST: Problem = Problem::of(Condition::TERM_LIST, 16);
    pub(super) const RELATION: Problem = Problem::of(Condition::RELATION, 19);
    pub(super) const RELATION_MODIFIER: Problem = Problem::of(Condition::RELATION, 20);
    pub(super) const RELATION_FOR_INDEX: Problem = Problem::of(Condition::RELATION, 22);
    pub(super) const ANCHOR_FOR_INDEX: Problem = Problem::of(Condition::ATTRIBUTE_COMBINATION, 22);
    pub(super) const ESCAPE: Problem = Problem::of(Condition::MALFORMED_TERM, 26);
    pub(super) const EMPTY_TERM: Problem = Problem::of(Condition::MALFORMED_TERM, 27);
    pub(super) const MASK: Problem = Problem::of(Condition::TRUNCATION, 28);
    pub(super) const MASKED_WORD_TOO_SHORT: Problem = Problem::of(Condition::TRUNCATED_WORD_TOO_SHORT, 29);
    pub(super) const TOO_MANY_MASKS: Problem = Problem::of(Condition::TOO_MANY_TRUNCATED_WORDS, 30);
    pub(super) const ANCHOR_PLACE: Problem = Problem::of(Condition::POSITION, 32);
    pub(super) const TERM_FORMAT: Problem = Problem::of(Condition::ILLEGAL_TERM, 36);
    pub(super) const TOO_MANY_OPERATORS: Problem = Problem::of(Condition::TOO_MANY_OPERATORS, 38);
    pub(super) const PROXIMITY: Problem = Problem::of(Condition::OPERATOR, 39);
    pub(super) const BOOLEAN_MODIFIER: Problem = Problem::of(Condition::OPERATOR, 46);
    pub(super) const RESULT_SETS: Problem = Problem::of(Condition::USE, 50);
    pub(super) const SORT_MODIFIER: Problem = Problem::of(Condition::CANNOT_SORT, 82);
    pub(super) const TOO_MANY_SORT_KEYS: Problem = Problem::of(Condition::TOO_MANY_SORT_KEYS, 84);
    pub(super) const SORT_INDEX: Problem = Problem::of(Condition::CANNOT_SORT, 88);
    pub(super) const SORT_CASE: Problem = Problem::of(Condition::CANNOT_SORT, 91);
    pub(super) const SORT_MISSING_VALUE: Problem = Problem::of(Condition::MISSING_VALUE_ACTION, 92);

    const fn of(bib1: Condition, sru: u16) -> Problem {
        Problem { bib1, sru }
    }

    pub(super) fn with(self, detail: impl ToString) -> Refusal {
        Refusal { problem: self, detail: detail.to_string().chars().take(200).collect() }
    }
}

/// To SRU, what only a type-1 query can have is an unsupported feature.
impl From<Diagnostic> for Refusal {
    fn from(Diagnostic { condition, detail }: Diagnostic) -> Refusal {
        Problem::of(condition, 48).with(detail)
    }
}

impl From<Refusal> for Diagnostic {
    fn from(refusal: Refusal) -> Diagnostic {
        refusal.problem.bib1.with(refusal.detail)
    }
}

impl From<Refusal> for ProtocolError {
    fn from(refusal: Refusal) -> ProtocolError {
        ProtocolError::Refused(refusal)
    }
}

impl From<QueryError> for ProtocolError {
    fn from(error: QueryError) -> ProtocolError {
        match error {
            // The one mistake that shows only when a query runs: a mask that stands for too many words.
            QueryError::Mistake(mistake) => Problem::MASKED_WORD_TOO_SHORT.with(mistake).into(),
            fault => ProtocolError::Fault(fault),
        }
    }
}

impl From<StoreError> for ProtocolError {
    fn from(error: StoreError) -> ProtocolError {
        ProtocolError::Fault(error.into())
    }
}
