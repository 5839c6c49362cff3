//! The small inputs of `cases/files`, each of a kind that is easily misread.

use std::path::Path;

use serde_json::{Value, json};

use crate::support::Library;
use crate::support::server::Server;

fn path(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/files").join(name).display().to_string()
}

fn holding(name: &str) -> Library {
    let library = Library::new();
    let run = library.run(&["load", &path(name)]);
    assert_eq!(run.code, 0, "{name}: {}", run.stderr);
    library
}

fn copies(library: &Library, request: &str) -> Value {
    library.json(&["find", request])["hits"][0]["copies"].clone()
}

#[test]
fn each_file_gives_its_titles_and_loads_again_unchanged() {
    for (name, titles, found, not_found) in [
        ("split-record.mrc", 1, &["BARCODE G1 AND G4"][..], &[][..]),
        ("same-001-other-book.mrk", 2, &["T tides AND BARCODE A1", "BARCODE E1"], &[]),
        ("koha-two-biblios-one-001.mrk", 2, &["BARCODE B1", "BARCODE B2"], &["BARCODE B1 AND B2"]),
        ("koha-no-001-two-nights.zip", 1, &["BARCODE B4"], &[]),
        ("register-date-and-year.csv", 1, &["DATE 1987"], &["DATE 2019"]),
        ("authors-with-commas.csv", 2, &["PN Lind, Eva", "PN Adams, D."], &["PN Okoro, Eva"]),
        ("sierra-list.txt", 2, &["BARCODE 3001 AND 3002", "PN Okoro, Ben"], &[]),
        ("barcode-thousands.csv", 2, &["BARCODE 30001", "BARCODE 30002"], &["BARCODE 30"]),
        (
            "two-call-number-columns.csv",
            1,
            &["CALL 551.46", "CALL GC301 .W7", "BARCODE 3000101"],
            &["BARCODE 17"],
        ),
        ("total-row.csv", 2, &["T owls"], &["T total"]),
        ("imprint.csv", 1, &["DATE 1987 AND PUBLISHER harbour"], &[]),
        ("ovid.ris", 2, &["T owls"], &["TYPE book"]),
        ("scopus.bib", 1, &["T tides"], &[]),
        ("scopus-sn.ris", 1, &["ISBN 9780306406157 AND ISSN 0302-9743"], &[]),
        ("pubmed.nbib", 1, &["T tides AND PN Wren, Ann AND ANY \"type and place\""], &[]),
        ("kbart.txt", 1, &["T tide journal AND ISSN 0002-7316 AND TYPE serial"], &[]),
        ("libib.csv", 1, &["ISBN 9780306406157 AND DATE 1987 AND PN Wren, Ann"], &[]),
        ("row-per-copy.csv", 1, &["BARCODE 101 AND 102 AND 103"], &[]),
        ("corrected-sheet.zip", 1, &["BARCODE 101 AND T \"the north\""], &["T teh"]),
        ("slims.csv", 1, &["BARCODE B2 AND PN Okoro, Ben AND ISBN 0306406152 AND DATE 1987"], &[]),
        ("winisis.iso", 1, &["T measurement AND PN Wren, A. AND DATE 1987 AND PUBLISHER harbour"], &[]),
    ] {
        let library = holding(name);
        found.iter().for_each(|request| assert_eq!(library.total(request), 1, "{name}: {request}"));
        not_found.iter().for_each(|request| assert_eq!(library.total(request), 0, "{name}: {request}"));
        let again = library.load_path(Path::new(&path(name))).counts();
        // An archive of two nights goes back to the first.
        assert!(again[0] == 0 && (again[1] == 0 || name.ends_with(".zip")), "{name}: {again:?}");
        let findings = library.json(&["check"]);
        assert_eq!(
            (&findings["ok"], &findings["records"]["catalog"]),
            (&json!(true), &json!(titles)),
            "{name}"
        );
    }
}

#[test]
fn two_books_with_one_number_are_both_named() {
    let (library, file) = (Library::new(), path("same-001-other-book.mrk"));
    library
        .run(&["load", &file])
        .assert_says("\"Cooking for crowds\" has the same control number as #1 \"Tides of the north\"");
    let trusting = Library::with(crate::support::book("1", r"245  00$aMosses|852  \\$pM1")).run(&[
        "load",
        &file,
        "--trust-numbers",
    ]);
    trusting.assert_says("1 copy removed (M1)");
}

#[test]
fn items_stand_on_the_shelf_that_they_name() {
    let expected = json!([
        { "location": "main", "call_number": "A1", "barcode": "I1", "part": "v.1" },
        { "location": "annex", "call_number": "B2", "barcode": "I2" },
    ]);
    assert_eq!(copies(&holding("alma-items.mrk"), "BARCODE I1"), expected);
    assert_eq!(copies(&holding("two-call-number-columns.csv"), "T tides").as_array().unwrap().len(), 1);
}

#[test]
fn a_hidden_title_and_a_withdrawn_copy_are_not_offered() {
    let library = holding("koha-suppressed.mrk");
    assert_eq!(
        (library.json(&["search", "staff only"])["total"].clone(), library.total("T staff only")),
        (json!(0), 1)
    );
    assert_eq!(copies(&library, "BARCODE B2"), json!([]));
    let server = Server::of(library);
    assert_eq!(server.get("/record/1").status, 404);
    assert!(
        server.page("/record/2").contains("no longer has a copy")
            && server.page("/search?q=weeded").contains("No longer held")
    );
    for path in [
        "/api/find?q=T+staff",
        "/api/suggest?q=staf",
        "/browse/titles",
        "/oai?verb=ListRecords&metadataPrefix=oai_dc",
        "/sru?query=only",
    ] {
        assert!(!server.page(path).contains("Staff only"), "{path}");
    }
}

#[test]
fn the_desk_and_the_pages_honour_a_copys_state() {
    let library = holding("private-and-holdings.mrk");
    library.does("patron add P1 --name Sample_Patron");
    for (barcode, reason) in
        [("1002", "withdrawn"), ("1003", "lost"), ("1004", "on loan in the system"), ("1005", "not for loan")]
    {
        library.refuses(&format!("loan issue P1 {barcode}"), reason);
    }
    let server = Server::of(library);
    let page = server.page("/record/2");
    for text in ["Lost", "On loan, due 2027-01-15", "not for loan", "v.2 c.3", "Ask at the desk"] {
        assert!(page.contains(text), "{text}");
    }
    assert!(!page.contains("100 WIT") && server.page("/search?q=withdrawn").contains("All copies out"));
    assert!(server.page("/record/3").contains("Closed until 2040"));
    let page = server.page("/record/4");
    assert!(
        page.contains("v.1 (1990)-v.12 (2001); Lacks v.7") && page.contains("Current issues in reading room")
    );
}

#[test]
fn holdings_show_their_volumes_and_links() {
    let library = holding("serial-holdings.mrk");
    let shown = library.pipe(&["shell"], "FIND T tide journal").text();
    assert!(shown.contains("v.1-40 (1950-1990)") && shown.contains("http://example.org/tj"), "{shown}");
    assert_eq!(copies(&library, "T encyclopedia")[1]["part"], "v.2");
}

#[test]
fn words_that_do_not_file_are_shown_without_their_marks() {
    let library = holding("nonsort-brackets.mrk").holding(crate::support::titled("2", "Meer"));
    assert_eq!(library.json(&["search", "zauberberg"])["hits"][0]["title"], "Der Zauberberg am Meer");
    let page = Server::of(library).page("/browse/titles");
    assert!(page.find(">Meer<").unwrap() < page.find("Der Zauberberg").unwrap());
}

#[test]
fn a_translator_is_no_author() {
    let ris = String::from_utf8(holding("translator-export.mrk").export("ris")).unwrap();
    assert!(ris.contains("AU  - Harbour Board,\r\nA4  - Lind, Eva\r\n"), "{ris}");
}

#[test]
fn an_unchanged_export_leaves_a_merge_and_its_loan_alone() {
    let library = holding("nightly.mrk");
    for line in ["merge 1 2", "patron add P1 --name Sample_Patron", "loan issue P1 B3"] {
        library.does(line);
    }
    assert_eq!(library.load_path(Path::new(&path("nightly.mrk"))).counts(), [0, 0, 2, 0, 0]);
    assert_eq!(
        (library.total("BARCODE B3"), &copies(&library, "BARCODE B3")[1]["absence"]),
        (1, &json!("on-loan"))
    );
}

#[test]
fn our_own_csv_changes_only_the_cells_that_were_edited() {
    let library = holding("round-trip.mrk");
    let (before, csv) = (
        String::from_utf8(library.export("mrk")).unwrap(),
        String::from_utf8(library.export("csv")).unwrap(),
    );
    assert_eq!(library.load(&csv, &[]).counts(), [0, 0, 1, 0, 0]);
    let edited = csv
        .replace("Tides", "Tides and ebbs")
        .replace("Wren, Ann", "Wren, Anne")
        .replace("\"551\"", "\"552\"");
    assert_eq!([(); 2].map(|()| library.load(&edited, &[]).counts()[1]), [1, 0]);
    library.load_path(Path::new(&path("round-trip.mrk")));
    let fields = |mrk: &str| mrk.lines().skip(1).collect::<Vec<_>>().join("\n");
    let expected = before
        .replace("$aTides", "$aTides and ebbs")
        .replace("Wren, Ann", "Wren, Anne")
        .replace("$o551", "$o552");
    assert_eq!(fields(&String::from_utf8(library.export("mrk")).unwrap()), fields(&expected));
}

#[test]
fn patrons_ids_and_days_are_read_as_their_sheet_means_them() {
    let library = Library::new();
    assert_eq!(library.json(&["patron", "load", &path("patrons-day-first.csv")])["added"], 3);
    library.json(&["patron", "load", &path("patrons-decimal.csv")]);
    assert!(library.does("patron show 2").to_string().contains("2027-04-03"));
    assert!(library.does("patron show 1001").to_string().contains("Ann Sample"));
}
