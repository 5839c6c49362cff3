//! Interned names, so that what a library names in its settings is as cheap to copy and compare as an enum.

use std::fmt;
use std::sync::{PoisonError, RwLock};

static NAMES: RwLock<Vec<&'static str>> = RwLock::new(Vec::new());

/// An interned name. Its number means nothing outside this process.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u16);

impl Symbol {
    /// Only for names from the settings, since it is never freed.
    pub fn intern(name: &str) -> Symbol {
        let mut names = NAMES.write().unwrap_or_else(PoisonError::into_inner);
        let number = names.iter().position(|own| *own == name).unwrap_or_else(|| {
            names.push(String::from(name).leak());
            names.len() - 1
        });
        Symbol(number as u16)
    }

    /// `None` for a name that has not been interned.
    pub(crate) fn existing(name: &str) -> Option<Symbol> {
        let names = NAMES.read().unwrap_or_else(PoisonError::into_inner);
        names.iter().position(|own| *own == name).map(|number| Symbol(number as u16))
    }

    /// The name.
    pub fn as_str(self) -> &'static str {
        NAMES.read().unwrap_or_else(PoisonError::into_inner)[usize::from(self.0)]
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}
