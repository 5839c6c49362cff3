//! The cataloguer's pages and API.

use carrel_corpora::SAMPLE_COPY;
use serde_json::json;

use crate::support::server::{Server, encoded};
use crate::support::staff_client::value_of;
use crate::support::{Library, book, titled};

const ORDERS: &str = "author,title,year,isbn,requester\n\
    \"Woolf, Virginia\",To the lighthouse,1927,,Patron One\n\
    V. Woolf,To the light house,1927,,Patron Two\n\
    George Darwin,The tides and kindred phenomena,,,\n\
    Ann Wren,Mosses of the northern shore,1990,,\n";

/// The five records of copy have the ids 1 to 5.
fn with_item(records: &str) -> Server {
    let library = Library::new();
    library.load(SAMPLE_COPY.replace("=500", "=852  \\\\$bElsewhere$pTHEIRS\n=500"), &["--into", "copy"]);
    library.load(records, &[]);
    Server::of(library)
}

#[test]
fn copy_is_taken_once_without_the_other_librarys_copies() {
    let server = with_item("");
    let clerk = server.clerk("one", "cataloguer");
    let found = clerk
        .get(&format!(
            "/staff/desk?q={}",
            encoded("darwin / tides and kindred phenomena in the solar system / 1898")
        ))
        .body;
    assert!(
        found.contains("3 records in copy")
            && found.contains("<mark>1911</mark>")
            && found.contains("electronic"),
        "{found}"
    );
    assert_eq!(value_of(&found, "copy"), "3");
    assert!(clerk.get("/staff/desk?q=FIND+T+(").body.contains("value=\"FIND T (\""));
    assert!(
        clerk
            .post("/staff/take", &[("copy", "3"), ("into", "in-process")])
            .body
            .contains("Done: <bdi>take #3")
    );
    assert!(clerk.post("/staff/take", &[("copy", "3")]).body.contains("already, as #6"));
    assert!(clerk.get("/staff/desk?q=T+tides").body.contains("In the library already"));
    assert_eq!(server.json("/api/search?q=tides")["hits"][0]["copies"], json!([]));

    server.library.settings("[weekly]\nretention_days = 1");
    assert_eq!(server.library.json(&["weekly", "--today", "2099-01-01"])["purged"]["deleted"], 4);
}

#[test]
fn an_overlay_keeps_the_id_the_number_the_local_fields_and_the_copies() {
    let server = with_item(&book(
        "brief",
        r"100  1\$aWoolf, V.|245  10$aTo the lighthouse|590  \\$aSigned.|852  \\$bMain$pB1|949  \\$aFund 7",
    ));
    let clerk = server.clerk("one", "cataloguer");
    clerk.call("POST", "records/6/items", json!({ "barcodes": ["I1"] }));
    assert!(clerk.get("/staff/desk?for=6").body.contains("Overlay #6"));
    clerk.post("/staff/take", &[("copy", "1"), ("over", "6")]);
    let record = clerk.call("GET", "records/6", ().into()).json();
    for part in ["=001  brief", "(CarrelSample)sample0201", "Hogarth", "Signed.", "Fund 7"] {
        assert!(record["text"].as_str().unwrap().contains(part), "{part}");
    }
    assert_eq!(
        record["copies"].as_array().unwrap().iter().map(|copy| &copy["barcode"]).collect::<Vec<_>>(),
        ["B1", "I1"]
    );

    let history = clerk.call("GET", "records/6/history", ().into()).json();
    assert_eq!([&history[0]["operator"], &history[0]["description"]], ["one", "overlay #6 with #1"]);
    assert!(clerk.get("/staff/records/6/history").body.contains("<del>− =245  10$aTo the lighthouse</del>"));
    clerk.post("/staff/records/6/history", &[("sequence", &history[1]["sequence"].to_string())]);
    assert_eq!(server.search("q=hogarth"), "");
}

#[test]
fn a_batch_is_accepted_reviewed_and_left_waiting() {
    let server = with_item("");
    let (clerk, library) = (server.clerk("one", "cataloguer"), &server.library);
    assert!(clerk.upload("/staff/batches", "in-process", ORDERS).body.contains("Accept all matches (2)"));
    let accepted = clerk.post("/staff/batches/1", &[("action", "accept")]).body;
    assert!(accepted.contains("1 added, 0 replaced, 1 unchanged") && accepted.contains("Held already"));
    assert_eq!(String::from_utf8(library.export("mrk")).unwrap().matches("$bPatron").count(), 2);
    clerk.post("/staff/undo", &[("load", &value_of(&accepted, "load"))]);
    assert!(clerk.get("/staff/batches/1").body.contains("Accept all matches (2)"));

    assert_eq!(value_of(&clerk.get("/staff/batches/1/review").body, "row"), "3");
    let reviewed = clerk.post("/staff/batches/1/review", &[("row", "3"), ("choice", "4")]).body;
    assert_eq!(server.search("q=tides"), "sample0204");
    assert!(
        clerk
            .post("/staff/batches/1/review", &[("row", "3"), ("choice", "3")])
            .body
            .contains("settled already")
    );
    clerk.post("/staff/undo", &[("load", &value_of(&reviewed, "load"))]);
    assert!(clerk.get("/staff/batches/1").body.contains("review queue (1)"));

    clerk.post("/staff/batches/1", &[("wait", "4")]);
    library.load(
        book("near", r"100  1\$aFinch, Bo.|245  10$aMosses of the southern hills"),
        &["--into", "copy"],
    );
    assert!(library.standing_run().is_empty());
    library.load(
        book("it", r"100  1\$aWren, A.|245  14$aThe mosses of the nothern shore|260  \\$c1990"),
        &["--into", "copy"],
    );
    assert_eq!(library.standing_run(), ["1: it"]);
    assert!(clerk.get("/staff/standing").body.contains("Found on"));
    assert!(clerk.get("/staff/standing/1").body.contains("nothern shore"));
}

#[test]
fn a_batch_of_the_librarys_own_brief_records_overlays_them() {
    let brief = book("brief", r"100  1\$aWoolf, V.|245  10$aTo the lighthouse|260  \\$c1927");
    let server = with_item(&brief);
    let clerk = server.clerk("one", "cataloguer");
    clerk.upload("/staff/batches", "in-process", &brief);
    assert!(clerk.post("/staff/batches/1", &[("action", "accept")]).body.contains("Taken"));
    assert_eq!(server.search("q=lighthouse+hogarth"), "brief");
    assert!(
        clerk
            .upload("/staff/batches", "catalog", &(brief + &book("bad", "24  x")))
            .body
            .contains("has a fault at")
    );
}

#[test]
fn a_file_is_loaded_from_the_page_with_its_report() {
    let server = Server::of(Library::new());
    let clerk = server.clerk("one", "cataloguer");
    let report =
        clerk.upload("/staff/load", "catalog", &(titled("a", "Tides") + &book("bad", "24  <b>"))).body;
    assert!(
        report.contains("1 added") && report.contains("1 rejected") && report.contains("&#60;b&#62;"),
        "{report}"
    );
    assert_eq!(
        (server.search("q=tides"), &server.library.json(&["loads"])["loads"][0]["operator"]),
        ("a".to_owned(), &json!("one"))
    );
}

#[test]
fn the_second_of_two_editors_sees_the_conflict_and_keeps_their_typing() {
    let server = Server::with(&[titled("a", "Tides")]);
    let [first, second] = ["one", "two"].map(|name| server.clerk(name, "cataloguer"));
    let version = value_of(&second.get("/staff/edit?id=1").body, "version");
    let enter = |clerk: &crate::support::staff_client::Clerk<'_>, version: &str, title: &str| {
        clerk.post(
            "/staff/edit",
            &[
                ("id", "1"),
                ("version", version),
                ("text", &titled("a", title).replace('\n', "\r\n")),
                ("action", "enter"),
            ],
        )
    };
    assert_eq!(enter(&first, &version, "Waves").status, 200);
    let conflict = enter(&second, &version, "Foam </textarea>");
    assert!(
        conflict.status == 409
            && conflict.body.contains("<bdi>one</bdi> changed")
            && conflict.body.contains("$aFoam &#60;/textarea&#62;\r\n")
    );
    assert_eq!(server.library.find("T waves"), "a");
    assert_eq!(
        second.call("PUT", "records/1", json!({ "text": titled("a", "Foam"), "version": version })).status,
        409
    );
    assert_eq!(enter(&second, &value_of(&conflict.body, "version"), "Foam").status, 200);
    assert_eq!(server.library.find("T foam"), "a");
}

#[test]
fn a_form_with_errors_comes_back_filled_in_and_headings_are_looked_up() {
    let authority = "=LDR  00000nz  a2200000n  4500\n=001  n\n=100  1\\$aTwain, Mark,$d1835-1910\n=400  1\\$aClemens, Samuel\n\n";
    let server = Server::with(&[titled("a", "The tides"), authority.to_owned()]);
    let clerk = server.clerk("one", "cataloguer");
    let text = book("b", r"020  \\$a0306406153|100  1\$aClemens, Samuel.|245  10$aRoughing it");
    let refused = clerk.post(
        "/staff/edit",
        &[("text", &text), ("action", "enter"), ("heading", "clem"), ("file", "in-process")],
    );
    for part in [
        "check digit",
        "$a0306406153\n",
        "the authorities have",
        r"add =700  1\$aTwain, Mark,$d1835-1910",
        r#"value="in-process" selected"#,
        "Save anyway",
    ] {
        assert!(refused.status == 422 && refused.body.contains(part), "{part}");
    }
    assert!(
        clerk
            .post("/staff/edit", &[("text", &text), ("action", r"add =110  2\$aX")])
            .body
            .contains("Samuel.\n=110  2\\$aX\n=245")
    );
    assert_eq!(server.library.find("T roughing"), "");
    let version = clerk.call("GET", "records/1", ().into()).json()["version"].clone();
    let keeps_an_old_fault = json!({ "text": titled("a", "The tides again"), "version": version });
    assert_eq!(clerk.call("PUT", "records/1", keeps_an_old_fault).status, 200);

    let refused = clerk.post("/staff/records/1", &[("items", "9999c"), ("location", "Annex")]);
    assert!(
        refused.status == 400
            && refused.body.contains("1,000 items")
            && value_of(&refused.body, "location") == "Annex"
    );
}

#[test]
fn a_call_number_is_offered_from_the_same_subject_and_cards_are_in_filing_order() {
    let server = Server::with(&[
        book("a", r"050  00$aGC301$b.W7|100  1\$aWren, Ann.|245  14$aThe beaches|650  \0$aTides."),
        book("b", r"100  1\$aFinch, Bo.|245  10$aUndertow|650  \0$aTides.|700  1\$aAvocet, Cy."),
    ]);
    let clerk = server.clerk("one", "cataloguer");
    assert_eq!(clerk.call("GET", "records/2", ().into()).json()["call_numbers"][0]["call_number"], "GC301");
    let cards = clerk.get("/staff/print?kind=cards&q=SU+tides").body;
    let first_text = |card: &str| card.split_once("<bdi>").unwrap().1.split('<').next().unwrap().to_owned();
    let headings: Vec<String> = cards.split("class=\"card\"").skip(1).map(first_text).collect();
    assert_eq!(
        headings,
        ["Avocet, Cy.", "The beaches", "Finch, Bo.", "Tides", "Tides", "Undertow", "Wren, Ann", "Wren, Ann"]
    );
    assert!(cards.contains("1. Tides. I. Title. II. Avocet, Cy."));
    assert_eq!(clerk.get("/staff/print?kind=subjects&q=SU+tides").body.matches("<h3>").count(), 1);
}

#[test]
fn a_row_gets_the_copy_that_came_before_it_was_left_waiting() {
    let server = with_item("");
    let clerk = server.clerk("one", "cataloguer");
    clerk.upload("/staff/batches", "catalog", ORDERS);
    server.library.load(
        book("it", r"100  1\$aWren, A.|245  10$aMosses of the northern shore|260  \\$c1990"),
        &["--into", "copy"],
    );
    assert!(clerk.post("/staff/batches/1", &[("wait", "4")]).body.contains("Accept all matches (3)"));
}

#[test]
fn the_editor_makes_no_twin_and_gives_the_typing_back_when_the_sign_in_has_ended() {
    let mosses = book("a", r"100  1\$aWren, A.|245  10$aMosses|260  \\$c1990");
    let server = Server::with(&[mosses.clone(), titled("b", "Rocks")]);
    let clerk = server.clerk("one", "cataloguer");
    assert!(
        clerk.call("POST", "records", json!({ "text": mosses })).body.contains("has this edition already")
    );
    let version = clerk.call("GET", "records/2", ().into()).json()["version"].clone();
    assert!(
        clerk
            .call("PUT", "records/2", json!({ "text": titled("a", "Rocks"), "version": version }))
            .body
            .contains("has this 001")
    );
    server.library.run(&["user", "revoke", "one"]);
    let refused = clerk.post("/staff/edit", &[("text", &titled("c", "Long typing")), ("action", "enter")]);
    assert!(refused.status == 403 && refused.body.contains("Long typing"));
}

#[test]
fn restoring_keeps_the_copies_that_a_merge_brought() {
    let server = Server::with(&[titled("a", "Tides"), book("b", r"245  00$aTides|852  \\$pB1")]);
    let clerk = server.clerk("one", "cataloguer");
    clerk.post("/staff/merge", &[("keep", "1"), ("drop", "2")]);
    assert_eq!(
        ["1/restore/1", "2/restore/2"]
            .map(|path| clerk.call("POST", &format!("records/{path}"), ().into()).status),
        [200, 400]
    );
    assert_eq!(server.library.find("BARCODE b1"), "a");
}
