//! A library adds indexes, facets and lines by its settings alone.

use crate::support::server::{Server, encoded};
use crate::support::{Library, assert_finds, book, eventually};

const DONOR: &str = r#"
[[index]]
name = "DONOR"
label = "Donor"
fields = "971a 972ab"
facet = true

[[line]]
label = "Given by"
fields = "971a"
after = "Title"
"#;

fn gifts() -> Library {
    Library::with(
        [
            book("a", r"245  00$aTides|971  \\$aSmith Fund$bPaid 400"),
            book("b", r"245  00$aTides and winds|972  \\$aJones$bBequest"),
            book("c", r"100  1\$aSmith, Ann|245  00$aMosses|973  \\$aSealed"),
        ]
        .concat(),
    )
}

#[test]
fn settings_alone_add_an_index_a_facet_and_a_line() {
    let library = gifts();
    library.settings(DONOR);
    assert_finds(&library, &[("DONOR smith", "a"), ("donor beq* OR smith", "a b"), ("DONOR paid", "")]);
    let server = Server::of(library);
    assert_eq!(server.search("q=donor:smith"), "a");
    let sru = server.page(&format!("/sru?query={}", encoded("donor = jones")));
    assert!(sru.contains("numberOfRecords>1<") && sru.contains("Tides and winds"), "{sru}");
    assert!(server.page("/sru").contains(">donor<"));

    let results = server.page("/search?q=tides");
    assert!(results.contains("Donor") && results.contains("Jones Bequest"), "{results}");
    assert_eq!(server.search(&format!("q=tides&f={}", encoded("donor:Smith Fund"))), "a");
    let record = server.page("/record/1");
    assert!(record.contains("Given by") && record.contains("Smith Fund"));
    assert!(!server.page("/record/1/marc").contains("Paid"), "only the named subfields are published");
    server.library.assert_sound();
}

#[test]
fn a_running_server_answers_while_a_changed_profile_rebuilds_the_index() {
    let server = Server::of(gifts().holding(crate::operations::faults::many("m", 3_000)));
    let finds_donor = || {
        assert_eq!(server.json("/api/search?q=tides")["total"], 2);
        server.get("/api/find?q=DONOR+smith").json()["total"] == 1
    };
    assert!(!finds_donor());
    server.library.settings(DONOR);
    eventually("the new index is searched", || finds_donor().then_some(()));
    server.library.settings("[[index]]\nname = 'DONOR'\nfields = '97'");
    assert!(finds_donor(), "wrong settings leave the last good ones in force");
    server.library.run(&["find", "T tides"]).assert_says("line 3");
    server.library.settings("");
    eventually("the index is gone", || (!finds_donor()).then_some(()));
}

#[test]
fn a_private_index_is_for_staff_alone() {
    let library = gifts();
    library.settings("[[index]]\nname = 'SEAL'\nfields = '973a'\nprivate = true");
    assert_eq!(library.find("SEAL sealed"), "c");
    let server = Server::of(library);
    for path in
        ["/api/find?q=SEAL+seal*", "/api/search?q=seal:seal*", "/sru?query=seal%3Dseal*", "/record/3/marc"]
    {
        let body = server.get(path).body;
        assert!(!body.contains("Sealed") && (path.contains("record") || !body.contains("Mosses")), "{path}");
    }
}

#[test]
fn a_built_in_index_takes_more_fields_and_a_weight_makes_words_keywords() {
    let library = gifts();
    library.settings(
        "[[index]]\nname = 'title'\nadd_fields = '973a'\naliases = ['TITLE', 'TITEL']\n\
         [[index]]\nname = 'GIFT'\nfields = '972ab'\nweight = 1\nbrowse = 'gifts'",
    );
    assert_finds(&library, &[("TITEL sealed", "c"), ("ANY bequest", "b")]);
    let server = Server::of(library);
    assert_eq!(server.search("q=bequests"), "b");
    assert!(server.page("/browse/gifts").contains("Jones Bequest"));
}

#[test]
fn the_profile_in_force_and_a_records_terms_are_printed() {
    let library = gifts();
    library.settings(DONOR);
    assert!(library.run(&["profile"]).text().contains("name = \"DONOR\""));
    let explained = library.does("profile explain 1");
    let donor = explained["indexes"].as_array().unwrap().iter().find(|own| own["index"] == "DONOR").unwrap();
    assert_eq!(donor["terms"].to_string(), r#"["smith","fund"]"#);
    assert_eq!(donor["headings"].to_string(), r#"["Smith Fund"]"#);
    library.refuses("profile explain 9", "record #9");
}
