//! What of a record patrons may see.

use crate::read::{Builder, Repairs};
use crate::{Field, Record};

/// The record without prices, requesters, donors and staff notes. All 9XX and lettered fields go,
/// since that is where systems keep orders; the copies in them are shown on their own.
pub fn public_part(record: &Record) -> Record {
    let is_unimarc = record.is_unimarc();
    let mut repairs = Repairs::default();
    let mut builder = Builder::new(&mut repairs);
    builder.leader(record.leader());
    for field in record.fields() {
        let Some(hidden) = field.meaning().and_then(|tag| hidden_codes(field, tag, is_unimarc)) else {
            continue;
        };
        if let Some(text) = field.control_text() {
            builder.control_field(field.tag.as_str(), text);
            continue;
        }
        let subfields = field.subfields().filter(|subfield| !hidden.contains(subfield.code));
        // Older records have the price after the ISBN, in the same subfield.
        let has_price = field.tag == "020" && !is_unimarc;
        let texts = subfields.map(|subfield| {
            (
                subfield.code,
                if has_price {
                    subfield.text.split(':').next().unwrap_or_default().trim_end()
                } else {
                    subfield.text
                },
            )
        });
        builder.data_field(field.tag.as_str(), &String::from_iter(field.indicators()), texts);
    }
    builder.finish().unwrap_or_else(|_| Record::from_packed(record.leader().to_owned()))
}

/// The subfields to hide, or `None` to hide the whole field.
fn hidden_codes(field: Field<'_>, tag: u16, is_unimarc: bool) -> Option<&'static str> {
    match (tag, is_unimarc) {
        (900.. | 850..=855 | 857..=879 | 881..=899, _) if tag != 852 => None,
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
