//! ISO 2709, MARC's exchange format.

mod directory;
mod frame;

use std::io::Read;

use super::emitter::Emitter;
use super::encoding::Decoder;
use super::window::Window;
use super::{ReadError, Repairs};
use crate::marc::packed;
use crate::{FIELD_END, LEADER_LENGTH, Record, SUBFIELD_MARK};
use directory::Layout;

pub(super) fn is_iso2709(head: &[u8]) -> bool {
    let starts_with_length = head.get(..5).and_then(decimal).is_some();
    let ends_directory = |base: usize| head.get(base.wrapping_sub(1)) == Some(&FIELD_END);
    let has_marks = head.get(12..17).and_then(decimal).is_some_and(ends_directory)
        || (head.contains(&FIELD_END) && head.contains(&SUBFIELD_MARK));
    (starts_with_length && has_marks) || (head.contains(&FIELD_END) && frame::find_leader(head).is_some())
}

pub(super) fn read(_: &[u8], input: &mut dyn Read, emitter: &mut Emitter<'_, '_>) -> Result<(), ReadError> {
    let mut window = Window::new(input, false);
    while let Some(length) = frame::next_length(&mut window) {
        let (start, bytes) = window.take(length);
        emitter.record(start, bytes, |decoder, repairs| parse(bytes, decoder, repairs))?;
    }
    Ok(window.close()?)
}

fn parse(bytes: &[u8], decoder: &mut Decoder, repairs: &mut Repairs) -> Result<Record, String> {
    let (packed, layout) = directory::unpack(bytes, repairs)?;
    let (size, is_sound) = (packed.bytes().len(), layout != Layout::Repaired && !repairs.lost_bytes);
    let mut record = packed::finish(decoder.decode(packed, repairs), repairs);
    let is_rewritten_alike = layout == Layout::Regular
        && repairs.messages.is_empty()
        && record.size() == size
        && [5..12, 17..LEADER_LENGTH]
            .into_iter()
            .all(|part| bytes[part.clone()] == record.leader().as_bytes()[part]);
    let is_utf8 = || {
        (bytes[9] == b'a' || record.is_unimarc()) && !decoder.is_overridden() && str::from_utf8(bytes).is_ok()
    };
    if !is_rewritten_alike && is_sound && is_utf8() {
        record.keep_verbatim(bytes);
    }
    Ok(record)
}

fn decimal(digits: &[u8]) -> Option<usize> {
    digits
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0')))
}

#[cfg(test)]
mod tests {
    use crate::Record;
    use crate::formats::read::Event;
    use crate::formats::write;
    use crate::testing::{book, events};

    fn sample(id: &str) -> (Record, Vec<u8>) {
        let record = book(&format!("=001  {id}\n=100  1\\$aÅberg, Li.\n=245  10$aSea birds"));
        let bytes = write::iso2709(&record).unwrap().into_owned();
        (record, bytes)
    }

    /// Each record's 001, with a star if it was repaired, or "rejected".
    fn outcome(input: &[u8]) -> Vec<String> {
        let name = |event| match event {
            Event::Record { record, repairs, .. } => {
                assert_eq!(record, sample(record.control_number().unwrap()).0);
                format!("{}{}", record.control_number().unwrap(), if repairs.is_empty() { "" } else { "*" })
            }
            Event::Rejected { .. } => "rejected".to_owned(),
            other => format!("{other:?}"),
        };
        events(input).into_iter().map(name).collect()
    }

    fn between_good_records(damage: impl Fn(&mut Vec<u8>)) -> Vec<String> {
        let mut middle = sample("b").1;
        damage(&mut middle);
        outcome(&[sample("a").1, middle, sample("c").1].concat())
    }

    #[test]
    fn damage_that_leaves_the_content_plain_is_repaired() {
        let damages: [fn(&mut Vec<u8>); 7] = [
            |record| record[..5].copy_from_slice(b"00030"),
            |record| record[..5].copy_from_slice(b"99999"),
            |record| record[..5].copy_from_slice(b"xx xx"),
            |record| record[12..17].copy_from_slice(b"99000"),
            |record| record[39..43].copy_from_slice(b"9999"),
            |record| record[43..48].copy_from_slice(b"?????"),
            |record| record.truncate(record.len() - 1),
        ];
        for damage in damages {
            assert_eq!(between_good_records(damage), ["a", "b*", "c"]);
        }
    }

    #[test]
    fn a_length_that_reaches_the_end_of_the_next_record_does_not_swallow_it() {
        let doubled = |record: &mut Vec<u8>| {
            let length = format!("{:05}", record.len() * 2);
            record[..5].copy_from_slice(length.as_bytes());
        };
        assert_eq!(between_good_records(doubled), ["a", "b*", "c"]);
    }

    #[test]
    fn a_record_cut_off_anywhere_is_rejected_alone() {
        for length in 1..sample("b").1.len() - 2 {
            assert_eq!(
                between_good_records(|record| record.truncate(length)),
                ["a", "rejected", "c"],
                "{length}"
            );
        }
    }

    #[test]
    fn no_damaged_byte_costs_a_neighbour() {
        let middle = sample("b").1;
        for position in 0..middle.len() {
            for byte in [0, 0x1B, 0x1D, 0x1E, 0x1F, b'9', b' ', 0xFF] {
                let mut damaged = middle.clone();
                damaged[position] = byte;
                let found = events(&[sample("a").1, damaged, sample("c").1].concat());
                assert!(
                    matches!(found.first(), Some(Event::Record { record, .. }) if *record == sample("a").0)
                );
                assert!(
                    matches!(found.last(), Some(Event::Record { record, .. }) if *record == sample("c").0)
                );
            }
        }
    }

    #[test]
    fn filler_between_records_is_skipped() {
        let input = [b"\xef\xbb\xbf", &sample("a").1[..], b"\r\n\0\0  ", &sample("b").1, b"\n\x1a"].concat();
        assert_eq!(outcome(&input), ["a", "b"]);
    }

    #[test]
    fn an_unusual_but_sound_record_is_written_as_it_came() {
        let mut odd_leader = sample("a").1;
        odd_leader[22] = b'e';
        let mut reordered = sample("a").1;
        reordered[36..60].rotate_left(12);
        for bytes in [odd_leader, reordered] {
            let Event::Record { record, .. } = events(&bytes).remove(0) else { panic!() };
            let stored = Record::from_stored(&record.to_stored()).unwrap();
            assert_eq!(write::iso2709(&stored).unwrap(), bytes);
        }
    }
}
