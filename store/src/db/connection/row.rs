//! What a statement is given, and what it answers.

use super::postgres::Cell;
use crate::{Result, StoreError};

/// A parameter of a statement.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// SQL's NULL.
    Null,
    /// Also for booleans and ids.
    Integer(i64),
    /// UTF-8.
    Text(&'a str),
    /// A blob.
    Bytes(&'a [u8]),
}

/// One row of an answer. Columns are counted from 0.
pub struct Row<'a>(pub(super) Cells<'a>);

pub(super) enum Cells<'a> {
    Sqlite(&'a rusqlite::Row<'a>),
    Postgres(&'a [Cell]),
}

pub(super) fn lacks(what: &str, column: usize) -> StoreError {
    StoreError::Damaged(format!("column {column} of a row holds no {what}"))
}

impl<'a> Row<'a> {
    #[inline]
    pub(crate) fn value(&self, column: usize) -> Result<Value<'a>> {
        match self.0 {
            Cells::Sqlite(row) => super::sqlite::value_in(row, column),
            Cells::Postgres(cells) => {
                cells.get(column).map(Cell::value).ok_or_else(|| lacks("value", column))
            }
        }
    }

    /// Whether the column is NULL.
    pub fn is_null(&self, column: usize) -> Result<bool> {
        Ok(matches!(self.value(column)?, Value::Null))
    }

    /// Any other type is an error.
    pub fn integer(&self, column: usize) -> Result<i64> {
        if let Value::Integer(integer) = self.value(column)? {
            Ok(integer)
        } else {
            Err(lacks("number", column))
        }
    }

    /// An id, a count or a hash.
    pub fn count(&self, column: usize) -> Result<u64> {
        self.integer(column).map(i64::cast_unsigned)
    }

    /// Any other type is an error.
    pub fn text(&self, column: usize) -> Result<&'a str> {
        if let Value::Text(text) = self.value(column)? { Ok(text) } else { Err(lacks("text", column)) }
    }

    /// Any other type is an error.
    pub fn bytes(&self, column: usize) -> Result<&'a [u8]> {
        if let Value::Bytes(bytes) = self.value(column)? { Ok(bytes) } else { Err(lacks("bytes", column)) }
    }
}
