//! The MARC record, and what can be known from one record alone.

pub mod authority;
mod brief;
mod builder;
pub mod call_number;
pub mod cells;
pub mod copies;
pub mod dates;
pub mod description;
pub mod display;
pub mod document_numbers;
pub mod dublin_core;
pub mod edit;
pub mod fold;
pub mod headings;
pub mod identifiers;
pub mod identity;
pub mod languages;
mod leader;
pub mod levels;
pub mod marc8;
pub mod material;
mod mnemonics;
pub mod names;
mod packed;
pub mod privacy;
pub mod profile;
pub mod read;
mod record;
mod repairs;
pub mod revision;
pub mod selector;
pub mod stem;
pub mod subject_keys;
mod symbol;
pub mod systems;
mod tag;
mod unimarc;
pub mod work;
pub mod write;

pub use brief::{ExportId, from_cells, from_description};
pub use record::{Field, Kind, Record, Subfield};
pub use symbol::Symbol;
pub use tag::Tag;

const RECORD_END: u8 = 0x1D;
const FIELD_END: u8 = 0x1E;
const SUBFIELD_MARK: u8 = 0x1F;
const LEADER_LENGTH: usize = 24;

#[cfg(test)]
pub(crate) mod testing {
    use crate::Record;
    use crate::description::LineDefinition;
    use crate::read::{Event, Options, read};

    pub fn events(input: &[u8]) -> Vec<Event> {
        let mut events = Vec::new();
        let mut keep = |event| {
            events.push(event);
            Ok(())
        };
        read(input, &Options::default(), &mut keep).unwrap();
        events
    }

    /// Definitions of lines, from their labels and fields.
    pub fn lines(pairs: &[(&str, &str)]) -> &'static [LineDefinition] {
        let line = |&(label, fields): &(&str, &str)| LineDefinition {
            label: label.to_owned(),
            fields: fields.to_owned().try_into().unwrap(),
        };
        pairs.iter().map(line).collect::<Vec<_>>().leak()
    }

    /// A book with these `.mrk` lines.
    pub fn book(fields: &str) -> Record {
        match events(format!("=LDR  00000nam a2200000 a 4500\n{fields}").as_bytes()).remove(0) {
            Event::Record { record, .. } => record,
            other => panic!("{other:?}"),
        }
    }
}
