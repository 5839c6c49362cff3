//! Which parts of a MARC record go to which field of the index.

use std::sync::LazyLock;

use carrel_store::Note;

use crate::IndexField::{self, *};

/// Each entry is a tag, in which X stands for any digit, and subfield codes, or `*` for every letter.
/// A sign between the two changes how the subfields are taken:
///
/// | sign | takes |
/// |---|---|
/// | none | the subfields together, as one value |
/// | `<` | those before $t: the name of a name and title |
/// | `>` | those from $t on: the title of a name and title |
/// | `\|` | each subfield as a value of its own |
/// | `+` | a new value at each $a or $z |
/// | `-` | the titles of a contents note; its statements of responsibility go to `Rest` |
///
/// It is applied to the public part of a record. An 880 follows the entries of the tag that its $6 names.
#[rustfmt::skip]
const MAPPING: &[(IndexField, &str)] = &[
    (Title, "245abfgknps 246abfgnp 247abfgnp 242abnp 210ab 222ab 740anp
             130adfgkmnoprst 240adfgkmnoprs 243adfgkmnoprs 730adfgkmnoprst
             440anp 490|a 830adfgkmnoprst 505|t 505-a
             100>tfknp 110>tfknp 111>tfknp 400>tfknp 410>tfknp 411>tfknp
             700>tfgkmnoprs 710>tdfgkmnoprs 711>tfgknps 800>tfgkmnoprs 810>tdfgkmnoprs 811>tfgknps"),
    (PersonalName, "100<abcdq 700<abcdq 800<abcdq"),
    (CorporateName, "110<abcdgn 410<abcdgn 710<abcdgn 810<abcdgn 111<acdegnq 411<acdegnq 711<acdegnq 811<acdegnq"),
    (Subject, "6XXabcdfghklmnopqrstvxyz"),
    (Place, "651a 6XXz"),
    (Studied, "600<abcdq 610<abcdgn 611<acdegnq"),
    (Topic, "650ab"),
    (Aspect, "6XXx"),
    (Form, "655a 6XXv"),
    (Publisher, "260|b 264|b"),
    (Summary, "520abc"),
    (Rest, "245c 130l 240l 250ab 254a 255a 260acef 264ac 361afz 362a 400<abcdq 440v 490v 720a 752abcd 880*
            500a 501a 502* 504a 505|gr 506a 508a 510a 511a 513ab 515a 516a 518* 521a 522a 524a 525a
            526a 530a 533abcfn 534* 535a 536* 538a 540a 541ac 542ad 544* 545ab 546ab 547a 550a 555a 556a 561a 563a 580a 581a 583az
            585a 586a 590a 024a 027a 028ab 074a 088a 770at 772at 773atg 774at 780at 785at"),
    (CardNumber, "010|az"),
    (Isbn, "020|az"),
    (Issn, "022|almyz"),
    (Oclc, "035|az 019|a"),
    (OtherNumber, "024|az 027|a 028|a"),
    (CallNumber, "050+ab 055+ab 060+ab 070+ab 080+ab 082+ab 086+az 090+ab 092+ab 096+ab 098a 099a"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Take {
    Together,
    Name,
    TitleOfName,
    Each,
    FromEachStart,
    Contents,
}

#[derive(Clone, Copy)]
pub(crate) struct Rule {
    pub target: IndexField,
    pub take: Take,
    /// One bit for each ASCII character.
    codes: u128,
}

impl Rule {
    pub fn has_code(&self, code: char) -> bool {
        code.is_ascii() && self.codes >> u32::from(code) & 1 == 1
    }
}

static RULES_BY_TAG: LazyLock<Vec<Vec<Rule>>> = LazyLock::new(|| {
    let mut rules = vec![Vec::new(); 1000];
    for &(target, entries) in MAPPING {
        for entry in entries.split_whitespace() {
            let (tags, selection) = entry.split_at(3);
            let take = match selection.as_bytes()[0] {
                b'<' => Take::Name,
                b'>' => Take::TitleOfName,
                b'|' => Take::Each,
                b'+' => Take::FromEachStart,
                b'-' => Take::Contents,
                _ => Take::Together,
            };
            let letters =
                (b'a'..=b'z').filter(|&code| selection == "*" || selection.as_bytes().contains(&code));
            let codes = letters.fold(0, |codes, code| codes | 1 << code);
            let [first, last] = ["0", "9"].map(|digit| tags.replace('X', digit).parse().unwrap_or(0));
            rules[first..=last].iter_mut().for_each(|rules| rules.push(Rule { target, take, codes }));
        }
    }
    rules
});

/// What acquisitions says of a record.
pub(crate) const NOTE_FIELDS: [(Note, IndexField); 6] = [
    (Note::Requester, IndexField::Requester),
    (Note::Vendor, IndexField::Vendor),
    (Note::Stage, IndexField::Stage),
    (Note::Order, IndexField::Order),
    (Note::Fund, IndexField::Fund),
    (Note::Requested, IndexField::Requested),
];

pub(crate) fn rules_for(tag: u16) -> &'static [Rule] {
    &RULES_BY_TAG[usize::from(tag)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_names_a_tag_and_some_subfields() {
        assert!(rules_for(0).is_empty());
        assert!(RULES_BY_TAG.iter().flatten().all(|rule| rule.codes != 0));
    }

    #[test]
    fn the_manual_lists_every_entry() {
        let manual: Vec<&str> = include_str!("../../docs/marc-mapping.md").split([' ', '`', '\n']).collect();
        for entry in MAPPING.iter().flat_map(|(_, entries)| entries.split_whitespace()) {
            assert!(manual.contains(&entry.replace('|', "\\|").as_str()), "{entry}");
        }
    }
}
