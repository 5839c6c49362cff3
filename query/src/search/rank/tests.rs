use carrel_indexer::load::{Input, Load};
use carrel_store::{Destination, RecordFile};
use tempfile::TempDir;

use super::*;
use crate::{Catalogue, Search};

/// Each load is its records, and each record its `.mrk` fields with `|` between them. They are numbered from 1.
fn catalogue(loads: &[&[&str]]) -> (Catalogue, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for records in loads {
        let record =
            |fields: &&str| format!("=LDR  00000nam a2200000 a 4500\n={}\n\n", fields.replace('|', "\n="));
        let text: String = records.iter().map(record).collect();
        let input = Input {
            name: "records".to_owned(),
            open: Box::new(move || Ok(Box::new(std::io::Cursor::new(text)))),
        };
        let into = Destination { file: RecordFile::Catalog, source: "" };
        Load::new(vec![input], into, Default::default()).run(folder.path(), &()).unwrap();
    }
    (Catalogue::open(folder.path()).unwrap(), folder)
}

/// Each hit's id and score.
fn ranked(records: &[&str], words: &str) -> Vec<(u64, Score)> {
    let search = Search {
        words: words.to_owned(),
        takes_partial_matches: true,
        limit: 10,
        explains: true,
        ..Search::default()
    };
    let hits = catalogue(&[records]).0.search(&search).unwrap().hits;
    hits.into_iter().map(|hit| (hit.id, hit.score.unwrap().parts)).collect()
}

fn order(records: &[&str], words: &str) -> Vec<u64> {
    ranked(records, words).into_iter().map(|(id, _)| id).collect()
}

#[test]
fn a_word_counts_by_its_field_its_frequency_and_the_length_of_the_text() {
    let long = format!("245  00$aC|520  \\\\$aTides {}", "and so on ".repeat(30));
    let records = [
        "245  00$aA|500  \\\\$aTides",
        "245  00$aB|520  \\\\$aTides",
        &long,
        "245  00$aD|520  \\\\$aTides, tides",
        "245  00$aSome tides seen",
    ];
    assert_eq!(order(&records, "tides"), [5, 4, 2, 3, 1]);
}

#[test]
fn the_exact_form_comes_before_its_stem_and_a_name_has_no_other_forms() {
    let records =
        ["245  00$aA|520  \\\\$aBakers", "245  00$aB|520  \\\\$aBaker", "245  00$aC|100  1\\$aBakers, Ann"];
    assert_eq!(order(&records, "baker"), [2, 1]);
}

#[test]
fn a_phrase_comes_before_near_words_and_those_before_far_ones() {
    let summary = |text: &str| format!("245  00$aNotes|520  \\\\$a{text}");
    let records = [
        "salt one two three four five marsh",
        "marsh one salt two three four five",
        "one two salt marsh three four five",
    ]
    .map(summary);
    let hits = ranked(&records.each_ref().map(String::as_str), "salt marsh");
    assert_eq!(hits.iter().map(|(id, _)| *id).collect::<Vec<_>>(), [3, 2, 1]);
    assert!(hits[0].1.text == hits[2].1.text && hits[2].1.proximity == 0.0);
}

#[test]
fn a_whole_heading_comes_before_a_subdivided_one_and_that_before_its_words() {
    let records = [
        "245  00$aA|650  \\0$aArt museums|650  \\0$aModern dance",
        "245  00$aB|650  \\0$aArt, Modern$zPeru",
        "245  00$aC|650  \\0$aArt, Modern",
    ];
    assert_eq!(order(&records, "modern art"), [3, 2, 1]);
}

#[test]
fn a_known_item_comes_before_a_better_text_match() {
    let study = "245  00$aTides and more tides|520  \\\\$aWren on tides, tides and Wren|650  \\0$aTides";
    let hits = ranked(&[study, "100  1\\$aWren, Ann|245  10$aTides"], "wren tides");
    assert!(hits[0].0 == 2 && hits[0].1.author > 0.0 && hits[0].1.text < hits[1].1.text + 0.2);
    assert_eq!(
        order(&["245  00$aIliad studies today", "100  0\\$aHomer|245  14$aThe Iliad of Homer"], "iliad"),
        [2, 1]
    );
}

#[test]
fn a_complete_match_comes_before_any_partial_one() {
    let records = [
        "245  00$aSalt marsh",
        "245  00$aNotes|500  \\\\$aSalt, a marsh and herons",
        "245  00$aHerons of Peru",
        "245  00$aMosses",
    ];
    assert_eq!(order(&records, "salt marsh herons"), [2, 1, 3]);
}

#[test]
fn equal_records_come_newest_first_in_either_order_of_loading() {
    let edition = |year: u16, note: &str| {
        format!("100  1\\$aWren, Ann|245  10$aTides|260  \\\\$c{year}|500  \\\\$a{note}")
    };
    let [old, new] = [edition(1980, "On tides"), edition(1995, "Revised")];
    assert_eq!((order(&[&old, &new], "tides"), order(&[&new, &old], "tides")), (vec![2, 1], vec![1, 2]));
    let [one, other] = ["245  00$aTides of A", "245  00$aTides of B"];
    assert_ne!(order(&[one, other], "tides"), order(&[other, one], "tides"));
}

#[test]
fn skipping_finds_the_partial_matches_that_scoring_all_would() {
    let mut random = fastrand::Rng::with_seed(1);
    // Small numbers are much the commonest.
    let word = |random: &mut fastrand::Rng| format!("w{}x", (random.f32().powi(3) * 60.0) as u32);
    let text = |random: &mut fastrand::Rng| {
        (0..random.usize(2..9)).map(|_| word(random)).collect::<Vec<_>>().join(" ")
    };
    let records: Vec<String> = (0..600)
        .map(|_| format!("245  00$a{}|520  \\\\$a{}", text(&mut random), text(&mut random)))
        .collect();
    let records: Vec<&str> = records.iter().map(String::as_str).collect();
    let (catalogue, _folder) = catalogue(&[&records[..400], &records[400..]]);
    let snapshot = catalogue.snapshot().unwrap();
    for _ in 0..50 {
        let reading = catalogue.interpreter(&snapshot).read(&text(&mut random)).unwrap();
        let ranker = Ranker::new(&snapshot, &reading).unwrap();
        let all = ranker
            .rank(snapshot.segments().iter().map(|segment| segment.living().collect()).collect())
            .unwrap();
        let text_scores = |documents: Vec<Vec<DocId>>| {
            let scores = (0..)
                .zip(documents)
                .flat_map(|(segment, own)| own.into_iter().map(move |document| (segment, document)));
            let mut scores: Vec<f32> =
                scores.map(|(segment, document)| ranker.explain(&all, segment, document).0.text).collect();
            scores.sort_by(|one, other| other.total_cmp(one));
            scores
        };
        let best = text_scores(ranker.best_by_text(5, |_, documents| Ok(documents)).unwrap());
        let expected = text_scores(all.scored.iter().map(crate::search::documents).collect());
        assert!(best.len() == 5 && best.iter().zip(expected).all(|(one, other)| (one - other).abs() < 1e-5));
    }
}
