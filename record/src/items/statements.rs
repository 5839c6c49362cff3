//! Which volumes of a serial or set are held: 866 to 868 in words, and 863 to 865 under the captions of 853 to 855.

use serde::Serialize;

use crate::systems::Layout;
use crate::text::display::printable;
use crate::{Field, Record};

const MONTHS: [&str; 12] =
    ["Jan.", "Feb.", "Mar.", "Apr.", "May", "June", "July", "Aug.", "Sept.", "Oct.", "Nov.", "Dec."];
/// They are coded from 21 on.
const SEASONS: [&str; 4] = ["spring", "summer", "autumn", "winter"];
const KINDS: [&str; 3] = ["", "Supplements: ", "Indexes: "];

/// What is held in one place.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
pub struct Holding {
    /// Where the volumes stand.
    pub location: String,
    /// As on their labels.
    pub call_number: String,
    /// Such as "v.1 (1990)-v.12 (2001); Lacks v.7".
    pub statements: Vec<String>,
}

/// The statements of the record and of its holdings records.
pub fn holdings_of(record: &Record, holdings: &[Record], layout: Layout<'_>) -> Vec<Holding> {
    let is_statement = |field: &Field<'_>| matches!(field.tag.number(), Some(863..=868));
    let records = std::iter::once(record).chain(holdings.iter().filter(|holdings| !layout.hides(holdings)));
    let mut all = Vec::new();
    for record in records.filter(|record| record.fields().any(|field| is_statement(&field))) {
        let mut places: Vec<(Option<&str>, Holding)> = Vec::new();
        for field in record.fields() {
            if field.tag == "852" {
                let location = field.values(if field.values("bc").next().is_some() { "bc" } else { "a" });
                let location = printable(&location.map(str::trim).collect::<Vec<_>>().join(", "));
                let call_number = printable(&field.joined("khijlm"));
                places.push((field.value('8'), Holding { location, call_number, statements: Vec::new() }));
            }
            let Some(statement) = is_statement(&field).then(|| statement(record, field)).flatten() else {
                continue;
            };
            if places.is_empty() {
                places.push(Default::default());
            }
            // Only Alma's long numbers name an 852. Others link statements to captions.
            let names = |link: &str| link.len() > 4 && field.values("08").any(|own| own == link);
            let place =
                places.iter().position(|(link, _)| link.is_some_and(names)).unwrap_or(places.len() - 1);
            places[place].1.statements.push(statement);
        }
        all.extend(
            places.into_iter().map(|(_, holding)| holding).filter(|holding| !holding.statements.is_empty()),
        );
    }
    all
}

fn statement(record: &Record, field: Field<'_>) -> Option<String> {
    let tag = field.tag.number()?;
    let text = if tag >= 866 {
        field.joined("a")
    } else {
        // Words with the link 0 stand for all coded holdings of their kind, and with another for those of that link.
        let in_words =
            record.fields().filter(|other| other.tag.number() == Some(tag + 3) && other.value('a').is_some());
        let mut links = in_words.filter_map(link_of);
        if field.value('p').is_some() || links.any(|link| link == "0" || Some(link) == link_of(field)) {
            return None;
        }
        enumeration(record, field)
    };
    let parts: Vec<String> = [text, field.joined("z")].into_iter().filter(|part| !part.is_empty()).collect();
    (!parts.is_empty())
        .then(|| printable(&format!("{}{}", KINDS[usize::from(tag - 863) % 3], parts.join("; "))))
}

/// Of an 863 with a barcode, or of the 863 to 865 that an item field names.
pub(super) fn enumeration_of(record: &Record, item: Field<'_>) -> String {
    let coded_tag = item.tag.number().map(|tag| if tag >= 876 { tag - 13 } else { tag });
    let is_named = |field: &Field<'_>| field.tag.number() == coded_tag && field.value('8') == item.value('8');
    let coded = if item.tag == "863" {
        Some(item)
    } else {
        item.value('8').and_then(|_| record.fields().find(is_named))
    };
    coded.map(|field| printable(&enumeration(record, field))).unwrap_or_default()
}

fn link_of(field: Field<'_>) -> Option<&str> {
    field.value('8')?.split(['.', '\\']).next().map(str::trim)
}

/// "v.1:no.1 (1990:Jan.)-v.12:no.4 (2001:Dec.)", with nothing after the hyphen if it goes on.
fn enumeration(record: &Record, field: Field<'_>) -> String {
    let caption_tag = field.tag.number().map(|tag| tag - 10);
    let captions =
        record.fields().find(|other| other.tag.number() == caption_tag && link_of(*other) == link_of(field));
    let side = |is_end: bool| {
        let levels = |codes: &str| {
            let level = |code: char| {
                let value = field.value(code)?.trim();
                let value =
                    value.split_once('-').map_or(value, |(first, last)| if is_end { last } else { first });
                let caption = captions.and_then(|captions| captions.value(code)).unwrap_or_default();
                (!value.is_empty()).then(|| captioned(caption.trim(), value))
            };
            codes.chars().filter_map(level).collect::<Vec<_>>().join(":")
        };
        match [levels("abcdef"), levels("ijkl")] {
            [numbers, dates] if numbers.is_empty() || dates.is_empty() => numbers + &dates,
            [numbers, dates] => format!("{numbers} ({dates})"),
        }
    };
    let is_open = field.values("ai").next().is_some_and(|value| value.trim().ends_with('-'));
    match [side(false), side(true)] {
        [start, _] if is_open => start + "-",
        [start, end] if start == end => start,
        [start, end] => format!("{start}-{end}"),
    }
}

/// A caption in parentheses is not shown.
fn captioned(caption: &str, value: &str) -> String {
    let name = |code: &str| {
        let number = code.parse::<usize>().unwrap_or(0);
        MONTHS
            .get(number.wrapping_sub(1))
            .or(SEASONS.get(number.wrapping_sub(21)))
            .map_or(code.to_owned(), |&name| name.to_owned())
    };
    match caption {
        "(month)" | "(season)" => value.split('/').map(name).collect::<Vec<_>>().join("/"),
        _ if caption.starts_with('(') => value.to_owned(),
        _ if caption.is_empty() || caption.ends_with('.') => format!("{caption}{value}"),
        _ => format!("{caption} {value}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::book;

    #[test]
    fn coded_holdings_are_put_in_words_unless_the_record_has_them_so() {
        let captions = "=852  \\\\$bMain\n=853  20$81$av.$bno.$i(year)$j(month)\n";
        for (fields, expected) in [
            (
                "=863  40$81.1$a1-12$b1-4$i1990-2001$j01-12",
                &["v.1:no.1 (1990:Jan.)-v.12:no.4 (2001:Dec.)"][..],
            ),
            ("=863  40$81.1$a3$i1992\n=863  40$81.2$a5-$i1994-$xUnpaid", &["v.3 (1992)", "v.5 (1994)-"]),
            (
                "=863  40$81.1$a1-2\n=866  41$80$av.1-2$zLacks no.3\n=868  41$av.1/2",
                &["v.1-2; Lacks no.3", "Indexes: v.1/2"],
            ),
        ] {
            let holdings = holdings_of(&book(&format!("{captions}{fields}")), &[], Layout::default());
            assert_eq!(holdings[0].location, "Main");
            assert_eq!(holdings[0].statements, expected);
        }
    }
}
