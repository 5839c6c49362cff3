//! Searches with known right results, modelled on faults that users of other catalogues reported.

use serde_json::Value;

use crate::support::{Library, control_numbers};

fn cases_with(kind: &str) -> Vec<Value> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/cases.json")).unwrap();
    let cases: Vec<Value> = cases.into_iter().filter(|case| case[kind].is_string()).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn every_find_case_gives_exactly_its_records() {
    let library = Library::with(include_str!("../cases/records.mrk"));
    for case in cases_with("find") {
        let mut expected: Vec<&str> =
            case["exactly"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect();
        expected.sort_unstable();
        assert_eq!(library.find(case["find"].as_str().unwrap()), expected.join(" "), "{case}");
    }
}

#[test]
fn every_search_case_puts_its_record_first() {
    let library = Library::with(include_str!("../cases/records.mrk"));
    for case in cases_with("search") {
        let answer = library.json(&["search", case["search"].as_str().unwrap()]);
        assert_eq!(answer["hits"][0]["control_number"], case["first"].as_str().unwrap(), "{case}");
    }
}

#[test]
fn every_search_box_case_holds_in_either_order_of_loading() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../cases/search-box/cases.json")).unwrap();
    let records = include_str!("../cases/search-box/records.mrk");
    let backwards: Vec<&str> = records.trim().rsplit("\n\n").collect();
    for library in [Library::with(records), Library::with(backwards.join("\n\n"))] {
        for case in &cases {
            let answer = library.json(&["search", case["search"].as_str().unwrap()]);
            let mut hits = control_numbers(&answer);
            if case["first"].is_string() {
                assert_eq!(hits[0], case["first"], "{case}");
            } else {
                hits.truncate(answer["complete"].as_u64().unwrap() as usize);
                hits.sort();
                assert_eq!(case["exactly"], serde_json::json!(hits), "{case}");
            }
        }
    }
}
