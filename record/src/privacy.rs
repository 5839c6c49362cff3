//! What of a record patrons may see.

use crate::systems::Layout;
use crate::{FIELD_END, Field, Record, SUBFIELD_MARK};

/// The record without prices, requesters, donors and staff notes. All 9XX and lettered fields go,
/// since that is where systems keep orders; the copies in them are shown on their own.
pub fn public_part(record: &Record) -> Record {
    let is_unimarc = record.is_unimarc();
    let mut packed = String::with_capacity(record.size());
    packed.push_str(record.leader());
    for field in record.fields() {
        let Some(hidden) = field.meaning().and_then(|tag| hidden_codes(field, tag, is_unimarc)) else {
            continue;
        };
        let filtered = (!hidden.is_empty() && !field.is_control()).then(|| without(field, hidden));
        let data = filtered.as_deref().unwrap_or(field.data);
        if data.len() > 2 || field.is_control() {
            packed.extend(field.tag.bytes().map(char::from));
            packed.push_str(data);
            packed.push(FIELD_END.into());
        }
    }
    Record::from_packed(packed)
}

fn without(field: Field<'_>, hidden: &str) -> String {
    let mut data = String::from_iter(field.indicators());
    for subfield in field.subfields().filter(|subfield| !hidden.contains(subfield.code)) {
        // Older records have the price after the ISBN, in the same subfield.
        let text = match subfield.text.split_once(':') {
            Some((number, _)) if field.tag == "020" => number.trim_end(),
            _ => subfield.text,
        };
        if !text.is_empty() {
            data.extend([SUBFIELD_MARK.into(), subfield.code]);
            data.push_str(text);
        }
    }
    data
}

/// The subfields to hide, or `None` to hide the whole field.
fn hidden_codes(field: Field<'_>, tag: u16, is_unimarc: bool) -> Option<&'static str> {
    match (tag, is_unimarc) {
        (900.. | 850..=855 | 857..=879 | 881..=899, _) if tag != 852 => None,
        (852, _) if Layout::default().copy_fields(field).is_some_and(|codes| !codes.is_public(field)) => None,
        (852, _) => Some("xyg"),
        (856, _) => Some("xkl"),
        (10..=19, true) => Some("d"),
        (345 | 830, true) => None,
        (_, true) => Some(""),
        (20 | 24, _) => Some("c"),
        (37 | 265 | 350 | 365 | 366 | 541 | 542 | 561 | 583 | 591..=599, _) => None,
        (590, _) if field.indicators()[0] == '0' => None,
        (526 | 588, _) => Some("x"),
        _ => Some(""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn prices_and_requesters_are_taken_out() {
        let whole = book(
            "=001  a\n=020  \\\\$a0306406152 : {dollar}5$c9.99\n=245  00$aTides\n=541  \\\\$aDonor\n=852  \\\\$bMain$xPaid 9\n=989  \\\\$arequester$bPatron One\n=CAT  \\\\$aStaff",
        );
        assert_eq!(
            public_part(&whole),
            book("=001  a\n=020  \\\\$a0306406152\n=245  00$aTides\n=852  \\\\$bMain")
        );
    }
}
