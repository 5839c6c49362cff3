//! Aleph sequential: a line for each field, as in `000000002 24510 L $$aTitle`.

use std::io::Read;

use super::emitter::Emitter;
use super::encoding::Decoder;
use super::lines::{self, first_lines, lines_of};
use super::{ReadError, Repairs, excerpt};
use crate::marc::packed::{self, Packed};
use crate::{Record, SUBFIELD_MARK, Tag};

struct Line<'a> {
    system_number: &'a [u8],
    tag: Tag,
    indicators: &'a [u8],
    data: &'a [u8],
}

pub(super) fn is_aleph(head: &[u8]) -> bool {
    let is_marc = |line: &Line<'_>| line.tag == "LDR" || line.tag == "FMT" || line.data.starts_with(b"$$");
    first_lines(head).take(8).filter_map(split).any(|line| is_marc(&line))
}

pub(super) fn read(_: &[u8], input: &mut dyn Read, emitter: &mut Emitter<'_, '_>) -> Result<(), ReadError> {
    let mut present = Vec::new();
    let starts_record = |_: &[u8], line: &[u8], _: bool| {
        split(line).is_some_and(|line| {
            std::mem::replace(&mut present, line.system_number.to_vec()) != line.system_number
        })
    };
    Ok(lines::each_group(input, starts_record, |start, bytes| {
        emitter.record(start, bytes, |decoder, repairs| parse(bytes, decoder, repairs))
    })?)
}

fn split(line: &[u8]) -> Option<Line<'_>> {
    let (system_number, rest) =
        line.split_at(line.iter().position(|byte| !byte.is_ascii_digit()).filter(|&digits| digits >= 6)?);
    let (tag, rest) = rest.strip_prefix(b" ")?.split_at_checked(3)?;
    let (indicators, data) = match rest {
        [_, _, b' ', b'A'..=b'Z', b' ', data @ ..] => (&rest[..2], data),
        [_, _, b' ', b'A'..=b'Z'] => (&rest[..2], &[][..]),
        // Alma leaves out the letter that names the script.
        [_, _, b' ', data @ ..] => (&rest[..2], data),
        _ => return None,
    };
    Some(Line { system_number, tag: Tag::new(tag)?, indicators, data })
}

fn parse(bytes: &[u8], decoder: &mut Decoder, repairs: &mut Repairs) -> Result<Record, String> {
    let lines: Vec<Line<'_>> = lines_of(bytes).filter_map(split).collect();
    for junk in lines_of(bytes).filter(|line| split(line).is_none()) {
        repairs.add_loss(format!(
            "the line {} does not start like \"000000002 24510 L\", and was left out",
            excerpt(junk)
        ));
    }
    let blanked =
        |data: &[u8]| data.iter().map(|&byte| if byte == b'^' { b' ' } else { byte }).collect::<Vec<u8>>();
    let mut packed = Packed::with_capacity(bytes.len());
    let is_deletion = lines.iter().any(|line| line.tag == "DEL" && line.data.starts_with(b"$$aY"));
    let mut leader = lines.iter().find(|line| line.tag == "LDR").map_or_else(
        || {
            if !is_deletion {
                repairs.add("it has no leader, and was given that of a book");
            }
            packed::DEFAULT_LEADER.to_vec()
        },
        |line| blanked(line.data),
    );
    if let Some(status) = leader.get_mut(5).filter(|_| is_deletion) {
        *status = b'd';
    }
    packed.set_leader(&leader, repairs);
    packed.claim_unicode();
    if let Some(first) = lines.first().filter(|_| !lines.iter().any(|line| line.tag == "001")) {
        packed.push_field(Tag::from_checked(*b"001"), first.system_number, repairs);
    }
    let has_number = lines.iter().any(|line| line.tag == "SYS");
    let system_number = lines.first().map(|line| line.system_number).filter(|_| !has_number);
    for Line { tag, indicators, data, .. } in lines.into_iter().filter(|line| line.tag != "LDR") {
        let is_control = tag.number().is_none_or(|number| number < 10) && !data.starts_with(b"$$");
        packed.push_field(
            tag,
            &if is_control { blanked(data) } else { [indicators, &with_marks(data, tag == "010")].concat() },
            repairs,
        );
    }
    // Where the 001 is another number, only this tells which record it is.
    if let Some(number) = system_number {
        packed.push_field(Tag::from_checked(*b"SYS"), number, repairs);
    }
    Ok(packed::finish(decoder.decode(packed.require_fields()?, repairs), repairs))
}

/// Turns each `$$` before a code into the subfield mark. A card number is padded with `^`.
fn with_marks(mut data: &[u8], is_padded: bool) -> Vec<u8> {
    let mut marked = Vec::with_capacity(data.len());
    loop {
        data = match data {
            [] => return marked,
            [b'$', b'$', code, rest @ ..] if *code != b'$' => {
                marked.extend([SUBFIELD_MARK, *code]);
                rest
            }
            [byte, rest @ ..] => {
                marked.push(if is_padded && *byte == b'^' { b' ' } else { *byte });
                rest
            }
        };
    }
}
