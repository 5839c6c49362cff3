//! Over any run of exports, edits, merges and loans, no barcode vanishes unreported and none is doubled.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use crate::load::sources::{edit, koha};
use crate::support::Library;

const TITLES: u64 = 5;

/// Each shown barcode with its title's id.
fn shown(library: &Library) -> BTreeMap<String, u64> {
    let mut shown = BTreeMap::new();
    for hit in library.json(&["find", "TYPE book", "--limit", "all"])["hits"].as_array().unwrap() {
        for copy in hit["copies"].as_array().unwrap().iter().filter(|copy| copy["barcode"] != "") {
            let barcode = copy["barcode"].as_str().unwrap().to_owned();
            assert_eq!(shown.insert(barcode, hit["id"].as_u64().unwrap()), None, "doubled: {copy}");
        }
    }
    shown
}

fn reported(report: &Value) -> BTreeSet<&str> {
    let losses = report["lost_copies"].as_array().unwrap().iter();
    losses
        .flat_map(|loss| loss["barcodes"].as_array().unwrap())
        .map(|barcode| barcode.as_str().unwrap())
        .collect()
}

fn run(seed: u64) {
    let (mut random, library) = (fastrand::Rng::with_seed(seed), Library::new());
    // The other system's titles, each with its revision and barcodes.
    let mut source: BTreeMap<u64, (u32, Vec<String>)> =
        (1..=TITLES).map(|number| (number, (0, vec![format!("B{number}")]))).collect();
    let (mut own, mut lent): (BTreeSet<String>, BTreeSet<String>) = Default::default();
    library.does("patron add P1 --name Sample_Patron");
    for step in 0..14 {
        let before = shown(&library);
        let mut export: Vec<String> = source
            .iter()
            .map(|(number, (revision, barcodes))| {
                koha(*number, &format!("Title {number} rev{revision}"), barcodes, "")
            })
            .collect();
        random.shuffle(&mut export);
        let report = library.load(export.concat(), &["--complete", "--yes"]).json();
        let (after, context) = (shown(&library), format!("seed {seed}, step {step}: {report}"));
        let sent: BTreeSet<&String> = source.values().flat_map(|(_, barcodes)| barcodes).collect();
        assert!(
            sent.iter().copied().chain(&own).all(|barcode| after.contains_key(barcode)),
            "{after:?} {sent:?} {context}"
        );
        assert!(
            after
                .keys()
                .all(|barcode| sent.contains(barcode) || own.contains(barcode) || lent.contains(barcode)),
            "{after:?} {context}"
        );
        let is_accounted_for =
            |barcode: &String| after.contains_key(barcode) || reported(&report).contains(barcode.as_str());
        assert!(before.keys().all(is_accounted_for), "{before:?} {context}");

        let records = library.export("mrk");
        let again = library.load(export.concat(), &["--complete", "--yes"]).counts();
        assert_eq!(
            (again[0] + again[1] + again[3], library.export("mrk") == records),
            (0, true),
            "{context}"
        );

        let ids: Vec<u64> = after.values().copied().collect();
        for turn in 0..3 {
            let (number, fresh) = (random.u64(1..=TITLES), format!("N{step}X{turn}"));
            let [one, other] = [(); 2].map(|()| random.choice(&ids).copied().unwrap_or(1));
            // Staff's steps may rightly be refused, as for a record that has just been merged.
            let tries = |line: String| library.run(&line.split(' ').collect::<Vec<_>>()).code == 0;
            match random.u8(0..10) {
                0 | 1 => source.entry(number).or_default().1.push(fresh),
                2 => drop(source.get_mut(&number).and_then(|(_, barcodes)| barcodes.pop())),
                3 => {
                    let moved =
                        source.get_mut(&random.u64(1..=TITLES)).and_then(|(_, barcodes)| barcodes.pop());
                    source.entry(number).or_default().1.extend(moved);
                }
                4 => source.entry(number).or_default().0 += 1,
                5 => drop(source.remove(&number)),
                6 => edit(&library, &format!("Title {number} "), &format!("Title {number} edited ")),
                7 => drop(tries(format!("merge {one} {other} --force"))),
                8 => own.extend(tries(format!("item add {one} --barcode {fresh}")).then_some(fresh)),
                _ => {
                    let barcode = random.choice(after.keys()).cloned().unwrap_or(fresh);
                    lent.extend(tries(format!("loan issue P1 {barcode}")).then_some(barcode));
                }
            }
        }
    }
    library.assert_sound();
}

#[test]
fn no_barcode_vanishes_unreported_or_is_doubled() {
    (0..std::env::var("CARREL_TEST_SEEDS").map_or(6, |count| count.parse().unwrap())).for_each(run);
}
