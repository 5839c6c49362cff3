//! MARC-8 decodes as `yaz-marcdump` decodes it.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::support::{outside_data, outside_program, records};

const FILES: &str = "catalogs/uva-marc8.mrc formats/gpo/nbs_monograph_marc8.mrc formats/gpo/nist_gcr_marc8.mrc
    formats/marc4j/185258.mrc formats/marc4j/bad_leaders_10_11.mrc formats/marc4j/brkrtest.mrc
    formats/marc4j/chabon-loc.mrc formats/marc4j/chinese_mangled_multibyte.mrc formats/marc4j/cyrillic_capital_e.mrc
    formats/marc4j/diacritic4.mrc formats/marc4j/greekmissingcharsetchange.mrc formats/marc4j/incomplete_esc_seq.mrc
    formats/marc4j/loongboonmee.mrc formats/marc4j/selectedRecs.mrc formats/marc4j/u335.mrc
    formats/pymarc/bad_eacc_encoding.dat formats/pymarc/bad_marc8_escape.dat formats/pymarc/marc.dat
    formats/pymarc/marc8.dat formats/ruby-marc/bad_eacc_encoding.marc8.marc
    formats/ruby-marc/escaped_character_reference.marc8.marc
    formats/traject/one-marc8.mrc formats/yaz/marc6.marc formats/yaz/marc7.marc formats/yaz/marc8.marc
    formats/yaz/marc9.marc formats/yaz/marc12.marc";

/// Each record's subfields and control fields.
fn texts(iso2709: &[u8]) -> Vec<Vec<String>> {
    let parts = |record: &[u8]| {
        let fields = String::from_utf8_lossy(record)
            .split_once('\x1e')
            .map(|(_, fields)| fields.to_owned())
            .unwrap_or_default();
        fields.split(['\x1e', '\x1f']).map(|part| without_references(part).nfc().collect()).collect()
    };
    iso2709.split_inclusive(|&byte| byte == 0x1D).map(parts).collect()
}

/// YAZ drops a whole subfield for one broken escape sequence, and lets a stray indicator byte
/// through. Carrel keeps the rest of the text, with a warning.
fn yaz_gave_up(text: &str) -> bool {
    text.is_empty() || text == "\u{FFFD} "
}

/// YAZ leaves `&#x…;` as it stands, and puts a mark that belongs to it on the ampersand.
fn without_references(text: &str) -> String {
    let mut text = text.to_owned();
    while let Some((at, found)) = text
        .match_indices('&')
        .map(|(at, _)| (at, text[at + 1..].chars().next()))
        .find(|&(at, next)| next.is_some_and(is_combining_mark) && text[at + 3..].starts_with("#x"))
    {
        text.remove(at + 1);
        text.insert(at + text[at..].find(';').unwrap() + 1, found.unwrap());
    }
    let mut pieces = text.split("&#x");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        let (digits, rest) = piece.split_once(';').unwrap();
        format!(
            "{text}{}{rest}",
            char::from_u32(u32::from_str_radix(digits.trim_end_matches("%x"), 16).unwrap()).unwrap()
        )
    })
}

#[test]
#[ignore = "needs yaz-marcdump and outside data"]
fn marc8_files_decode_as_yaz_decodes_them() {
    let mut differences = Vec::new();
    for name in FILES.split_whitespace() {
        let path = outside_data(name);
        let ours: Vec<u8> = records(&std::fs::read(&path).unwrap())
            .iter()
            .flat_map(|record| carrel_record::formats::write::iso2709(record).unwrap().into_owned())
            .collect();
        let theirs = outside_program(
            "yaz-marcdump",
            &["-f", "marc8", "-t", "utf8", "-o", "marc", path.to_str().unwrap()],
        )
        .stdout;
        let (ours, theirs) = (texts(&ours), texts(&theirs));
        assert_eq!(ours.len(), theirs.len(), "{name}");
        for (ours, theirs) in ours.iter().zip(&theirs) {
            assert_eq!(ours.len(), theirs.len(), "{name}");
            differences.extend(
                ours.iter()
                    .zip(theirs)
                    .filter(|(ours, theirs)| ours != theirs && !yaz_gave_up(theirs))
                    .map(|pair| format!("{name}: {pair:?}")),
            );
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
#[ignore = "needs outside data"]
fn the_paired_marc8_and_utf8_lines_agree() {
    let [marc8, utf8] = ["marc8", "utf8"]
        .map(|name| std::fs::read(outside_data(&format!("formats/pymarc/test_{name}.txt"))).unwrap());
    let lines = |bytes: &[u8]| {
        bytes
            .split(|&byte| byte == b'\n')
            .map(|line| line.trim_ascii_end().to_vec())
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
    };
    let (marc8, utf8) = (lines(&marc8), lines(&utf8));
    assert!(marc8.len() == utf8.len() && marc8.len() > 1000);
    for (marc8, utf8) in marc8.iter().zip(&utf8) {
        let record = [
            format!("00000nam  2200037   4500500{:04}00000\x1e  \x1fa", marc8.len() + 5).as_bytes(),
            marc8,
            b"\x1e\x1d",
        ]
        .concat();
        let decoded =
            records(&record).remove(0).field("500").unwrap().value('a').unwrap().nfc().collect::<String>();
        assert_eq!(decoded, String::from_utf8_lossy(utf8).nfc().collect::<String>());
    }
}
