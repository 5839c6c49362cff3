//! The MARC record, and what can be known from one record alone.

pub mod bibliographic;
pub mod edit;
pub mod formats;
pub mod items;
pub mod marc;
pub mod systems;
pub mod text;

pub use formats::brief::{ExportId, from_cells, from_description};
pub use marc::record::{Field, Kind, Record, Subfield};
pub use marc::tag::Tag;
pub use text::symbol::Symbol;

const RECORD_END: u8 = 0x1D;
const FIELD_END: u8 = 0x1E;
const SUBFIELD_MARK: u8 = 0x1F;
const LEADER_LENGTH: usize = 24;

#[cfg(test)]
pub(crate) mod testing {
    use crate::Record;
    use crate::bibliographic::description::LineDefinition;
    use crate::formats::read::{Event, Options, read};

    pub(crate) fn events(input: &[u8]) -> Vec<Event> {
        let mut events = Vec::new();
        let mut keep = |event| {
            events.push(event);
            Ok(())
        };
        read(input, &Options::default(), &mut keep).unwrap();
        events
    }

    /// Definitions of lines, from their labels and fields.
    pub(crate) fn lines(pairs: &[(&str, &str)]) -> &'static [LineDefinition] {
        let line = |&(label, fields): &(&str, &str)| LineDefinition {
            label: label.to_owned(),
            fields: fields.to_owned().try_into().unwrap(),
        };
        pairs.iter().map(line).collect::<Vec<_>>().leak()
    }

    /// A book with these `.mrk` lines.
    pub(crate) fn book(fields: &str) -> Record {
        match events(format!("=LDR  00000nam a2200000 a 4500\n{fields}").as_bytes()).remove(0) {
            Event::Record { record, .. } => record,
            other => panic!("{other:?}"),
        }
    }
}
