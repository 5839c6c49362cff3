//! What a record says: its headings, numbers, dates and description.

pub mod authority;
pub mod call_number;
pub(crate) mod contributors;
pub mod dates;
pub mod description;
pub mod document_numbers;
pub mod edition;
pub mod headings;
pub mod identifiers;
pub mod languages;
pub mod levels;
pub mod material;
pub mod privacy;
pub mod series;
pub mod subject_keys;
pub mod work;
