use encoding_rs::{IBM866, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::support::{Library, Run};

fn record(leader_09: char, fields: &[(&str, &[u8])]) -> Vec<u8> {
    let (mut directory, mut data) = (String::new(), Vec::new());
    for (tag, text) in fields {
        directory += &format!("{tag}{:04}{:05}", text.len() + 5, data.len());
        data.extend([b"  \x1fa", *text, b"\x1e"].concat());
    }
    let base = directory.len() + 25;
    [
        format!("{:05}nam {leader_09}22{base:05}   4500{directory}\x1e", base + data.len() + 1).as_bytes(),
        &data,
        b"\x1d",
    ]
    .concat()
}

fn title_after(bytes: &[u8], flags: &[&str]) -> (String, Run) {
    let library = Library::new();
    let run = library.load(bytes, flags);
    (library.json(&["find", "ID 1"])["hits"][0]["title"].as_str().unwrap().nfc().collect(), run)
}

#[test]
fn the_bytes_are_trusted_over_the_leader_with_a_warning() {
    let russian = "Война и мир : роман в четырех томах";
    let cases = [
        (' ', "Les misérables".as_bytes().to_vec(), "Les misérables", "is UTF-8"),
        ('a', b"Les mis\xe2erables".to_vec(), "Les misérables", "is MARC-8"),
        ('a', b"Les mis\xe9rables".to_vec(), "Les misérables", "windows-1252"),
        (' ', WINDOWS_1252.encode("Müller à Zürich").0.into(), "Müller à Zürich", "windows-1252"),
        (' ', WINDOWS_1251.encode(russian).0.into(), russian, "windows-1251"),
        ('a', IBM866.encode(russian).0.into(), russian, "IBM866"),
    ];
    for (leader_09, bytes, expected, warning) in cases {
        let (title, run) = title_after(&record(leader_09, &[("245", &bytes)]), &[]);
        assert_eq!((title.as_str(), run.code), (expected, 0));
        run.assert_says(warning);
        run.assert_says("--encoding");
    }
}

#[test]
fn the_flag_settles_what_is_ambiguous() {
    let bytes = record(' ', &[("245", b"Mis\xe9rables")]);
    title_after(&bytes, &[]).1.assert_says("could be MARC-8 or windows-1252");
    for (name, expected) in [("latin-1", "Misérables"), ("cp1251", "Misйrables"), ("MARC8", "Misřables")] {
        let (title, run) = title_after(&bytes, &["--encoding", name]);
        assert_eq!((title.as_str(), run.stderr.as_str()), (expected, ""));
    }
    assert_eq!(Library::new().run(&["load", "-", "--encoding", "klingon"]).code, 2);
}

#[test]
fn unimarc_in_iso_5426_is_decoded() {
    let bytes =
        record(' ', &[("100", b"19961119d1862    k  y0frey0103    ba"), ("200", b"Les mis\xc2erables")]);
    assert_eq!(title_after(&bytes, &[]).0, "Les misérables");
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares_unless_the_bytes_say_otherwise() {
    let xml = r#"<?xml version="1.0" encoding="Shift_JIS"?><record><datafield tag="245"><subfield code="a">源氏物語</subfield></datafield></record>"#;
    assert_eq!(title_after(&SHIFT_JIS.encode(xml).0, &[]).0, "源氏物語");
    let (title, run) = title_after(xml.as_bytes(), &[]);
    assert_eq!(title, "源氏物語");
    run.assert_says("says it is Shift_JIS");
}

#[test]
fn a_record_over_99999_bytes_is_read_whole() {
    let note = "x".repeat(9000);
    let mut bytes = record(
        'a',
        &[[("245", &b"Long"[..])].as_slice(), &[("500", note.as_bytes()); 12], &[("520", b"Last")]].concat(),
    );
    // The length has six digits, and writers keep five.
    bytes.remove(0);
    assert_eq!(Library::with(bytes).total("T long AND ANY last"), 1);
}
