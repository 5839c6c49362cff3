//! The test files of other MARC libraries, and other libraries' catalogues.

use std::path::{Path, PathBuf};

use carrel_record::Record;
use unicode_normalization::UnicodeNormalization;

use crate::support::{Library, outside_data, records};

/// A line for each file: its name, and what loading it into an empty catalogue gives.
const OUTCOMES: &str = include_str!("../cases/outcomes.tsv");

/// Each line names files that hold the same records.
const TWINS: &str = "gpo/nist_gcr.xml gpo/nist_gcr_marc8.mrc gpo/nist_gcr_utf8.mrc
    gpo/nbs_monograph_marc8.mrc gpo/nbs_monograph_utf8.mrc
    marc4j/brkrtest.mrc marc4j/brkrtest.mrk marc4j/brkrtest.mrk8 marc4j/brkrtest_UTF8.mrc
    marc4j/chabon.mrc marc4j/chabon.xml
    marc4j/summerland.mrc marc4j/summerland.xml marc4j/summerland-marc-in-json.json marc4j/summerland-marc-json.json
    marc4j/marc-in-json.json marc4j/legal-json-marc-in-json.json marc4j/marc-json.json
    marc4j/u17_marc4j.mrk8 marc4j/u17_utf8.mrc
    pymarc/batch.json pymarc/batch.xml
    pymarc/one.dat pymarc/one.json
    pymarc/utf8_with_leader_flag.dat pymarc/utf8_without_leader_flag.dat pymarc/marc8.dat
    traject/test_data.utf8.json traject/test_data.utf8.marc.xml traject/test_data.utf8.mrc traject/test_data.utf8.mrc.gz
    yaz/marc0.json yaz/marc0.marc yaz/marc0.xml yaz/marc0.xml.marc
    yaz/marc1.json yaz/marc1.marc yaz/marc1.xml yaz/marc1.xml.marc
    yaz/marc2.json yaz/marc2.marc yaz/marc2.xml yaz/marc2.xml.marc
    yaz/marc3.json yaz/marc3.xml yaz/marc3.xml.marc
    yaz/marc5.json yaz/marc5.xml
    yaz/marc6.json yaz/marc6.marc yaz/marc6.xml yaz/marc6.xml.marc
    yaz/marc7.json yaz/marc7.marc yaz/marc7.xml yaz/marc7.xml.marc
    yaz/marc8.json yaz/marc8.marc yaz/marc8.xml yaz/marc8.xml.marc
    yaz/marc9.json yaz/marc9.marc yaz/marc9.xml yaz/marc9.xml.marc
    yaz/marc10.json yaz/marc10.xml yaz/marc10.xml.marc
    yaz/marc11.json yaz/marc11.xml yaz/marc11.xml.marc";

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| !path.ends_with("_upstream"));
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn outcome(path: &Path) -> String {
    let run = Library::new().load_path(path);
    let report = run.json();
    let counts = ["added", "replaced", "unchanged", "deleted", "rejected", "warnings"]
        .into_iter()
        .filter(|&name| report[name] != 0);
    let causes = report["notices"].as_array().unwrap().iter().filter(|notice| notice["kind"] != "warning");
    let counts = counts.map(|name| format!("{} {name}", report[name]));
    counts
        .chain(
            causes.map(|notice| notice["message"].as_str().unwrap().split(" (").next().unwrap().to_owned()),
        )
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
#[ignore = "needs outside data"]
fn every_file_has_its_expected_outcome() {
    let mut files =
        ["authorities", "catalogs", "formats"].map(|folder| files_under(&outside_data(folder))).concat();
    files.sort();
    let line = |path: &PathBuf| {
        format!("{}\t{}", path.strip_prefix(outside_data("")).unwrap().display(), outcome(path))
    };
    let found: Vec<String> = files.iter().map(line).collect();
    let unexpected: Vec<&String> =
        found.iter().filter(|line| !OUTCOMES.lines().any(|expected| expected == *line)).collect();
    assert!(unexpected.is_empty() && found.len() == OUTCOMES.lines().count(), "{unexpected:#?}");
}

#[test]
#[ignore = "needs outside data"]
fn twins_give_equal_records() {
    let composed = |record: &Record| {
        let lines = carrel_record::bibliographic::description::tagged(record)
            .into_iter()
            .skip(1)
            .map(|(tag, text)| format!("{tag} {text}").nfc().collect());
        std::iter::once(record.leader().to_owned()).chain(lines).collect::<Vec<String>>()
    };
    for line in TWINS.lines() {
        let read = |name: &str| {
            records(&std::fs::read(outside_data(&format!("formats/{name}"))).unwrap())
                .iter()
                .flat_map(composed)
                .collect::<Vec<_>>()
        };
        let mut names = line.split_whitespace();
        let first = read(names.next().unwrap());
        for name in names {
            let other = read(name);
            assert!(!first.is_empty());
            assert_eq!(first.iter().zip(&other).find(|(one, other)| one != other), None, "{name}");
            assert_eq!(first.len(), other.len(), "{name}");
        }
    }
}
