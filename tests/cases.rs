//! Searches with known right results, modelled on faults that users of other catalogues reported.

use serde_json::Value;

use crate::support::Library;

fn cases_with(kind: &str) -> Vec<Value> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("cases/cases.json")).unwrap();
    let cases: Vec<Value> = cases.into_iter().filter(|case| case[kind].is_string()).collect();
    assert!(!cases.is_empty());
    cases
}

#[test]
fn every_find_case_gives_exactly_its_records() {
    let library = Library::with(include_str!("cases/records.mrk"));
    for case in cases_with("find") {
        let mut expected: Vec<&str> =
            case["exactly"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect();
        expected.sort_unstable();
        assert_eq!(library.find(case["find"].as_str().unwrap()), expected.join(" "), "{case}");
    }
}

#[test]
fn every_search_case_puts_its_record_first() {
    let library = Library::with(include_str!("cases/records.mrk"));
    for case in cases_with("search") {
        let answer = library.json(&["search", case["search"].as_str().unwrap()]);
        assert_eq!(answer["hits"][0]["control_number"], case["first"].as_str().unwrap(), "{case}");
    }
}
