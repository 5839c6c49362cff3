//! The report of what patrons search for.

use serde_json::json;

use crate::support::server::Server;
use crate::support::visitor::assert_has;
use crate::support::{Library, titled};

fn searched(library: Library) -> Library {
    let server = Server::of(library);
    for query in ["Tides", "tides++", "zebras", "reader%40example.org"] {
        (0..3).for_each(|_| drop(server.page(&format!("/search?q={query}&typed=true"))));
    }
    // As by "Back to results".
    (0..3).for_each(|_| drop(server.page("/search?q=kelp")));
    (0..2).for_each(|_| drop(server.page("/api/search?q=quillwort")));
    server.stop()
}

#[test]
fn nothing_is_counted_until_the_library_asks() {
    let report = searched(Library::with(titled("a", "Tides"))).does("searches");
    assert_eq!(report, json!({ "enabled": false, "commonest": [], "found_nothing": [] }));
}

#[test]
fn rare_searches_are_neither_reported_nor_stored() {
    let library = Library::in_a_file(titled("a", "Tides"));
    library.settings("[search]\nreport = true");
    let library = searched(library);
    let (tides, zebras) = (json!({ "words": "tides", "count": 6 }), json!({ "words": "zebras", "count": 3 }));
    assert_eq!(
        library.does("searches"),
        json!({ "enabled": true, "commonest": [tides, zebras], "found_nothing": [zebras] })
    );
    for file in
        library.data().read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
    {
        assert!(!String::from_utf8_lossy(&std::fs::read(&file).unwrap()).contains("quillwort"), "{file:?}");
    }
}

#[test]
fn an_administrator_reads_the_report_and_starts_it_again() {
    let library = Library::with(titled("a", "Tides"));
    library.settings("[search]\nreport = true");
    let server = Server::of(searched(searched(library)));
    let clerk = server.clerk("clerk", "administrator");
    assert_has(&clerk.get("/staff/searches").body, &["quillwort", "<bdi>12</bdi>"]);
    assert!(!clerk.post("/staff/searches", &[]).body.contains("zebras"));
}

#[test]
fn only_the_search_box_leads_to_a_search_that_counts() {
    let library = Library::with(titled("a", "Tides"));
    library.settings("[search]\nreport = true");
    let page = Server::of(library).page("/search?q=tides&typed=true");
    assert_has(&page, &[r#"name="typed" value="true""#]);
    assert_eq!(page.matches("typed=").count() + page.matches("typed%3D").count(), 0, "{page}");
}
