//! Rust values as SQL parameters and columns.

use crate::Result;
use crate::db::connection::{Row, Value};

/// The parameters of a statement.
#[macro_export]
macro_rules! params {
    ($($value:expr),* $(,)?) => { &[$($crate::Value::from($value)),*] };
}

/// What a column can be read as.
pub trait Column: Sized {
    /// Any other type in the column is an error.
    fn read(row: &Row<'_>, column: usize) -> Result<Self>;
}

impl Row<'_> {
    /// The column as this type.
    pub fn get<T: Column>(&self, column: usize) -> Result<T> {
        T::read(self, column)
    }
}

impl Column for i64 {
    fn read(row: &Row<'_>, column: usize) -> Result<i64> {
        row.integer(column)
    }
}

impl Column for u64 {
    fn read(row: &Row<'_>, column: usize) -> Result<u64> {
        row.count(column)
    }
}

impl Column for bool {
    fn read(row: &Row<'_>, column: usize) -> Result<bool> {
        Ok(row.integer(column)? != 0)
    }
}

impl Column for String {
    fn read(row: &Row<'_>, column: usize) -> Result<String> {
        row.text(column).map(str::to_owned)
    }
}

impl<T: Column> Column for Option<T> {
    fn read(row: &Row<'_>, column: usize) -> Result<Option<T>> {
        if row.is_null(column)? { Ok(None) } else { T::read(row, column).map(Some) }
    }
}

impl From<i64> for Value<'_> {
    fn from(integer: i64) -> Self {
        Value::Integer(integer)
    }
}

/// Both databases have signed integers only. A hash keeps its bits.
impl From<u64> for Value<'_> {
    fn from(integer: u64) -> Self {
        Value::Integer(integer.cast_signed())
    }
}

impl From<bool> for Value<'_> {
    fn from(flag: bool) -> Self {
        Value::Integer(flag.into())
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Value::Text(text)
    }
}

impl<'a> From<&'a String> for Value<'a> {
    fn from(text: &'a String) -> Self {
        Value::Text(text)
    }
}

impl<'a> From<&'a Vec<u8>> for Value<'a> {
    fn from(bytes: &'a Vec<u8>) -> Self {
        Value::Bytes(bytes)
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Value::Null, Into::into)
    }
}

/// Many numbers as one parameter, for PostgreSQL's `string_to_array`.
pub(crate) fn listed(numbers: impl Iterator<Item = u64>) -> String {
    numbers.map(|number| number.cast_signed().to_string()).collect::<Vec<_>>().join(" ")
}
