//! Tells print from what is online, on film, in large type or in braille.

use crate::Record;
use crate::bibliographic::material::Material;

/// In an ISBN's qualifier.
const ELECTRONIC: [&str; 9] =
    ["ebook", "e-book", "ebk", "e-bk", "electronic", "epub", "pdf", "kindle", "online"];
const LARGE_PRINT: [&str; 4] = ["large print", "large type", "lg. print", "lg print"];

/// What an edition is printed or kept on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Carrier {
    /// Ordinary print.
    #[default]
    Print,
    /// Online, or on a disc.
    Electronic,
    /// Film or fiche.
    Microform,
    /// Print in large type.
    LargePrint,
    /// Tactile print.
    Braille,
}

impl Carrier {
    /// As the reasons for a verdict give it.
    pub fn name(self) -> &'static str {
        ["print", "electronic", "microform", "large print", "braille"][self as usize]
    }
}

/// Records say it in any one of several places, so all are asked.
pub(super) fn carrier(record: &Record) -> Carrier {
    let materials = Material::of(record);
    let coded = record.fixed_data(23..24).filter(|_| matches!(record.leader_byte(6), b'a' | b't' | b'm'));
    let said = [("245", "h"), ("300", "a"), ("338", "a"), ("250", "a")]
        .into_iter()
        .flat_map(|(tag, codes)| record.values(tag, codes));
    let said = said.collect::<Vec<_>>().join(" ").to_lowercase();
    // The code alone is often left on a record of the printed book by a library that also has it on film.
    let is_reproduction =
        record.field("007").is_some() || record.field("533").is_some() || record.field("300").is_none();
    let qualifiers: Vec<String> = record
        .fields_tagged("020")
        .filter(|field| field.value('a').is_some())
        .map(|field| field.joined("aq").to_lowercase())
        .collect();
    // A printed book's record often lists the ISBNs of its other forms, and links to one. But it has a physical description.
    let is_described = record.values("300", "ac").any(|text| text.contains("cm"));
    let isbns_say = |signs: &[&str]| {
        let count = qualifiers.iter().filter(|text| signs.iter().any(|sign| text.contains(sign))).count();
        count > 0 && (count == qualifiers.len() || !is_described)
    };
    let says = |signs: &[&str]| signs.iter().any(|sign| said.contains(sign));
    if materials.contains(&Material::Online)
        || materials[0] == Material::Software
        || matches!(coded, Some("s" | "q"))
        || says(&["online", "electronic", "computer", "cd-rom", "ebook", "e-book"])
        || isbns_say(&ELECTRONIC)
        || (links_to_itself(record) && !is_described)
    {
        Carrier::Electronic
    } else if says(&["microf"]) || (materials.contains(&Material::Microform) && is_reproduction) {
        Carrier::Microform
    } else if coded == Some("d") || says(&LARGE_PRINT) || isbns_say(&LARGE_PRINT) {
        Carrier::LargePrint
    } else if coded == Some("f") || says(&["braille"]) {
        Carrier::Braille
    } else {
        Carrier::Print
    }
}

/// Whether a link is coded as being to the thing itself, and not to a version or a part of it.
pub(super) fn links_to_itself(record: &Record) -> bool {
    record.fields_tagged("856").any(|field| field.indicators() == ['4', '0'] && field.value('3').is_none())
}
