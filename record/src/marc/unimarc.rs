//! Recognises UNIMARC, and gives the MARC 21 that is searched and shown in its place.

use std::borrow::Cow;

use crate::marc::builder::Builder;
use crate::marc::repairs::Repairs;
use crate::{Field, Record};

/// UNIMARC tags, the MARC 21 tag and indicators they become, and pairs of subfield codes: theirs, then its.
#[rustfmt::skip]
const CROSSWALK: &[(&str, &str, &str, &str)] = &[
    ("010", "020", "  ", "aa bq zz"),
    ("011", "022", "  ", "aa fl yz zy"),
    ("035", "035", "  ", "aa zz"),
    ("101", "041", "  ", "aa ch"),
    ("200", "245", "00", "aa ca db eb fc gc hn ip"),
    ("205", "250", "  ", "aa bb fb"),
    ("207", "362", "0 ", "aa"),
    ("210 214 219", "264", " 1", "aa cb dc"),
    ("215", "300", "  ", "aa cb dc ee"),
    ("225", "490", "0 ", "aa ea ia vv xx"),
    ("300 301 302 303 304 305 306 307 308 310 311 312 313 314 316 317 321 324", "500", "  ", "aa"),
    ("320", "504", "  ", "aa"),
    ("326", "310", "  ", "aa"),
    ("327", "505", "0 ", "aa"),
    ("328", "502", "  ", "aa"),
    ("330", "520", "  ", "aa"),
    ("410", "830", " 0", "ta vv"),
    ("454 500", "730", "0 ", "aa ta hn ip kf ml"),
    ("461 463", "773", "0 ", "tt vg"),
    ("464", "740", "02", "ta"),
    ("510 512 513 514 515 516 517 518 520 532 540 541", "246", "3 ", "aa eb hn ip"),
    ("530 531", "222", " 0", "aa bb"),
    ("600", "600", "14", "aa cc db fd gq jv xx yz zy"),
    ("601", "610", "24", "aa bb cg dn ec fd jv xx yz zy"),
    ("602", "600", "34", "aa fd jv xx yz zy"),
    ("604 605", "630", "04", "aa ta hn ip jv xx yz zy"),
    ("606 615", "650", " 4", "aa jv xx yz zy"),
    ("607", "651", " 4", "aa jv xx yz zy"),
    ("608", "655", " 4", "aa jv xx yz zy"),
    ("610", "653", "  ", "aa"),
    ("675", "080", "  ", "aa"),
    ("676", "082", "04", "aa"),
    ("680", "050", " 4", "aa bb"),
    ("700", "100", "1 ", "aa cc db fd gq"),
    ("701 702", "700", "1 ", "aa cc db fd gq"),
    ("710", "110", "2 ", "aa bb cg dn ec fd"),
    ("711 712", "710", "2 ", "aa bb cg dn ec fd"),
    ("720 721 722", "700", "3 ", "aa fd"),
    ("852", "852", "  ", "aa bb jh mp"),
    ("856", "856", "4 ", "uu zz"),
    ("995", "852", "  ", "cb ec kh fp"),
];

/// UNIMARC has its title in 200, and coded data where MARC 21 has its author.
pub(crate) fn is_unimarc(record: &Record) -> bool {
    let is_coded = |text: &str| {
        text.len() >= 20 && text.bytes().take(8).all(|byte| byte.is_ascii_digit() || byte == b' ')
    };
    // MARC 21 nearly always has an 008 among its first fields, so this is soon decided.
    let has_marc21_fields =
        record.fields().any(|field| (field.tag == "008" && field.data.len() >= 30) || field.tag == "245");
    !has_marc21_fields && (record.field("200").is_some() || record.values("100", "a").any(is_coded))
}

pub(crate) fn as_marc21(record: &Record) -> Cow<'_, Record> {
    if !is_unimarc(record) {
        return Cow::Borrowed(record);
    }
    let mut repairs = Repairs::default();
    let mut builder = Builder::new(&mut repairs);
    let form = match record.leader_byte(6) {
        b'b' => 't',
        b'l' => 'm',
        b'm' => 'o',
        same => same.into(),
    };
    builder.leader(&format!("{}{form}{}", &record.leader()[..6], &record.leader()[7..]));
    builder.control_field("001", record.control_number().unwrap_or_default());
    builder.control_field("003", record.control_text("003").unwrap_or_default());
    let coded = |tag: &'static str| record.values(tag, "a").next().unwrap_or_default();
    let [date, language] = [coded("100").get(9..13), coded("101").get(..3)]
        .map(|text| text.filter(|text| text.is_ascii()).unwrap_or_default());
    builder.control_field("008", &format!("{:6}s{date:4}{:24}{language:3} d", "", ""));
    for field in record.fields() {
        if field.tag == "020" && field.value('a').is_some_and(|country| country.eq_ignore_ascii_case("us")) {
            builder.data_field("010", "  ", field.values("b").map(|number| ('a', number)));
        }
        let has_tag = |tags: &str| tags.split(' ').any(|tag| field.tag == tag);
        if let Some((_, tag, indicators, codes)) = CROSSWALK.iter().find(|(tags, ..)| has_tag(tags)) {
            builder.data_field(tag, indicators, crossed(field, tag, codes));
        }
    }
    builder.finish().map_or(Cow::Borrowed(record), Cow::Owned)
}

/// The subfields under their MARC 21 codes, with the punctuation that UNIMARC leaves to the display.
fn crossed(field: Field<'_>, tag: &str, codes: &str) -> Vec<(char, String)> {
    let is_person = matches!(tag, "100" | "600" | "700");
    let is_link = field.tag.number().is_some_and(|number| number / 100 == 4);
    let mut embedded = "";
    let mut subfields: Vec<(char, String)> = Vec::new();
    for subfield in field.subfields() {
        let text = subfield
            .text
            .replace(['\u{88}', '\u{89}', '\u{98}', '\u{9c}'], "")
            .replace("<<", "")
            .replace(">>", "");
        let text = text.trim().trim_start_matches([',', ' ']);
        // A link holds whole fields, each after a $1 with its tag. Only the title is taken.
        let code = match subfield.code {
            '1' if is_link => {
                embedded = subfield.text;
                continue;
            }
            'a' if is_link && embedded.starts_with("200") => 't',
            'a' if is_link => continue,
            code => code,
        };
        let new_code = codes.split(' ').find_map(|pair| pair.strip_prefix(code)?.chars().next());
        let sign = match (tag, new_code) {
            ("245" | "246" | "264" | "300", Some('b')) => " :",
            ("245", Some('c')) if code == 'f' => " /",
            ("245" | "264", Some('a')) | ("245" | "300", Some('c')) | ("490" | "830", Some('v')) => " ;",
            ("264", Some('c')) | ("100" | "600" | "700", Some('c' | 'd')) => ",",
            ("245", Some('n' | 'p')) | ("110" | "610" | "710", Some('b')) => ".",
            _ => "",
        };
        match (new_code, subfields.last_mut()) {
            (None, Some((_, surname))) if is_person && code == 'b' => {
                *surname = format!("{}, {text}", surname.trim_end_matches([',', ' ']))
            }
            (Some(new_code), last) if !text.is_empty() => {
                last.into_iter()
                    .filter(|(_, last)| !last.ends_with([',', ':', ';', '/']))
                    .for_each(|(_, last)| last.push_str(sign));
                subfields.push((new_code, text.to_owned()));
            }
            _ => {}
        }
    }
    subfields
}

#[cfg(test)]
mod tests {
    use crate::bibliographic::description;
    use crate::testing::{book, lines};

    #[test]
    fn unimarc_is_shown_by_its_own_tags() {
        let record = book(concat!(
            "=001  u1\n=010  \\\\$a2-07-036024-5\n=100  \\\\$a19961119d1862    k  y0frey50      ba\n=101  0\\$afre\n",
            "=200  1\\$a<<Les >>misérables$eroman$fVictor Hugo\n=210  \\\\$aParis$cPagnerre$d1862\n",
            "=410  \\0$12001 $aFolio$v3\n=606  \\\\$aPauvres$yFrance$z19e siècle\n=700  \\1$aHugo$bVictor$f1802-1885",
        ));
        let definitions = lines(&[
            ("Title", "245"),
            ("Author", "100"),
            ("Published", "260 264"),
            ("Series", "440 490 830"),
            ("Subject", "650"),
            ("ISBN", "020"),
        ]);
        let lines: Vec<String> = description::entry(&record, definitions)
            .iter()
            .map(|line| format!("{}: {}", line.label, line.text))
            .collect();
        let expected = [
            "Title: Les misérables : roman / Victor Hugo",
            "Author: Hugo, Victor, 1802-1885",
            "Published: Paris : Pagnerre, 1862",
            "Series: Folio ; 3",
            "Subject: Pauvres -- France -- 19e siècle",
            "ISBN: 2-07-036024-5",
            "Language: French",
            "Type: book",
        ];
        assert_eq!(lines, expected);
    }
}
