//! Where a record leads: to records like it, and to its series.

use std::collections::HashSet;

use carrel_record::text::fold;
use serde_json::Value;

use crate::support::server::Server;
use crate::support::{Library, book, control_numbers, outside_data};

#[test]
fn more_like_this_has_one_record_of_each_other_work_that_patrons_may_see() {
    let by = |number, author, title, subjects| {
        book(number, &format!("100  1\\$a{author}|245  10$a{title}|{subjects}"))
    };
    let (both, one) = ("650  \\0$aOwls|650  \\0$aNests", "650  \\0$aOwls");
    let server = Server::with(&[
        by("a", "Wren, Ann", "Night flight", both),
        by("edition", "Wren, Ann", "Night flight", both),
        by("near", "Lark, Bo", "Hollow trees", both),
        by("far", "Teal, Cy", "Hooting", one),
        by("far again", "Teal, Cy", "Hooting", one),
        by("other", "Wren, Ann", "Soups", "650  \\0$aCooking"),
    ]);
    server.library.load(by("copy", "Rook, Di", "Unowned", both), &["--into", "copy"]);
    assert_eq!(control_numbers(&server.json("/api/records/1/similar")), ["near", "far again"]);
    let page = server.page("/record/1");
    assert!(
        page.contains("More like this") && page.contains("Hollow trees") && !page.contains("Soups"),
        "{page}"
    );
}

#[test]
fn a_series_is_in_the_order_of_its_numbering() {
    let part = |number, series| book(number, &format!("245  00$aPart {number}|{series}"));
    let server = Server::with(&[
        part("ten", "830  \\0$aTide tables ;$vno. 10."),
        part("none", "490  0\\$aTide tables"),
        part("nine", "440  \\0$aTide tables ;$vv. 9"),
        part("board", "810  2\\$aHarbour Board.$tTide tables ;$v1"),
        book("namesake", "245  00$aTide tables"),
    ]);
    let answer = server.json("/api/series?series=tide+tables");
    assert_eq!(control_numbers(&answer), ["nine", "ten", "none"]);
    assert_eq!(answer["hits"][0]["numbering"], "v. 9");
    assert_eq!(
        control_numbers(&server.json("/api/series?series=Tide+tables&series_by=Harbour+Board")),
        ["board"]
    );
    assert!(server.page("/record/1").contains("href=\"/series?series=Tide+tables\""));
    let page = server.page("/series?series=Tide+tables");
    assert!(page.find("Part nine").unwrap() < page.find("Part ten").unwrap(), "{page}");
    assert_eq!([server.get("/series?series=Waves").status, server.get("/api/series").status], [404, 400]);
}

#[test]
#[ignore = "needs outside data"]
fn four_in_five_similar_records_share_a_subject_heading() {
    const RECORDS: usize = 100_000;
    let library = Library::new();
    for part in 1..=4 {
        library.load_path(&outside_data(&format!("catalogs/gpo-{part}.mrc.gz")));
    }
    let server = Server::of(library);
    let subjects = |id: &Value| -> HashSet<String> {
        let record = server.json(&format!("/api/records/{id}"));
        let filters = record["lines"].as_array().unwrap().iter().filter_map(|line| line["filter"].as_str());
        filters.filter_map(|filter| filter.strip_prefix("subject:")).map(fold::key).collect()
    };
    let (mut listed, mut sharing) = (0, 0);
    for id in (1..RECORDS).step_by(333) {
        let own = subjects(&id.into());
        let editions = server.json(&format!("/api/search?editions={id}&limit=all&facets=0"));
        for hit in server.json(&format!("/api/records/{id}/similar"))["hits"].as_array().unwrap() {
            assert!(
                editions["hits"].as_array().unwrap().iter().all(|edition| edition["id"] != hit["id"]),
                "{id}: {hit}"
            );
            listed += usize::from(!own.is_empty());
            sharing += usize::from(!own.is_disjoint(&subjects(&hit["id"])));
        }
    }
    println!("{sharing} of {listed} share a subject heading");
    assert!(listed > 1_000 && sharing * 5 >= listed * 4, "{sharing} of {listed}");
}
