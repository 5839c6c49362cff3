//! Staff search, the desk's shortcuts, and a title's staff page.

use serde_json::json;

use crate::support::server::Server;
use crate::support::{Library, book, control_numbers};

const TIDES: &str = r"020  \\$a0306406152|100  1\$aWren, Ann.|245  10$aTides of the north|260  \\$aLondon :$bHarbour,$c1950.|300  \\$a200 p.";

#[test]
fn staff_search_all_files_hidden_records_and_their_own_indexes() {
    let library = Library::with(
        book("a", r"100  1\$aLark, Bo.|245  10$aMosses|591  \\$aGiven by Quennell|852  \\$pB1")
            + &book("b", r"245  00$aMoss secrets|978  \\$aHidden from patrons$2carrel"),
    );
    library.load(book("c", r"100  1\$aLark, Cy.|245  10$aMoss gardens"), &["--into", "copy"]);
    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    let found = |query: &str| {
        let mut numbers = control_numbers(&clerk.call("GET", &format!("search?{query}"), ().into()).json());
        numbers.sort();
        numbers.join(" ")
    };
    assert_eq!(
        [found("q=moss"), found("q=moss&in=copy"), found("q=secrest"), found("q=find+pn+lark")],
        ["a b c", "c", "b", "a c"]
    );
    assert_eq!(server.search("q=moss"), "a");
    assert!(clerk.get("/staff/search?q=quennell").body.contains("Private notes: 1 record"));
    let desk = clerk.get("/staff/desk?q=lark").body;
    assert!(desk.contains("Mosses") && desk.contains("gardens"));
}

#[test]
fn a_titles_page_shows_its_loans_and_orders_but_names_borrowers_only_to_circulation() {
    let server = Server::with(&[book("a", r"245  00$aTides|852  \\$pB1"), book("b", "245  00$aWaves")]);
    for line in ["patron add CARD7 --name Reader", "loan issue CARD7 B1", "request add --record 1"] {
        server.library.does(line);
    }
    let [cataloguer, lender] = ["cataloguer", "circulation"].map(|role| server.clerk(role, role));
    let [one, other] = [&cataloguer, &lender].map(|clerk| clerk.get("/staff/records/1").body);
    assert!(one.contains("on loan") && one.contains("Request 1") && !one.contains("CARD7"));
    assert!(other.contains("CARD7") && !other.contains("Delete"));
    assert!(lender.get("/staff/circulation?patron=CARD7").body.contains("/staff/records/1"));
    assert!(cataloguer.post("/staff/records/1/delete", &[]).body.contains("cannot be deleted"));
    assert!(cataloguer.post("/staff/records/2/delete", &[]).body.contains("Undo"));
    assert_eq!(server.library.find("T waves"), "");
}

#[test]
fn scanned_isbns_are_accepted_in_one_step_unless_their_candidates_are_different_books() {
    let library = Library::new();
    let other =
        |number: &str, title: &str| book(number, &format!(r"020  \\$a9780140449136|245  00$a{title}"));
    library.load(
        [book("a", TIDES), book("b", TIDES), other("c", "Mosses"), other("d", "Ferns of Wales")].concat(),
        &["--into", "copy"],
    );
    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    let refused = clerk.post("/staff/isbns", &[("isbns", "0306406152\n0306406153")]).body;
    assert!(refused.contains("is no ISBN") && refused.contains("0306406152"));
    assert!(
        clerk
            .post("/staff/isbns", &[("isbns", "978 0 306 40615 7\r\n9780140449136\n")])
            .body
            .contains("Accept all matches (1)")
    );
    clerk.post("/staff/batches/1", &[("action", "accept")]);
    assert_eq!(server.library.json(&["search", ""])["hits"][0]["title"], "Tides of the north");
    assert!(
        clerk
            .upload("/staff/batches", "catalog", "0306406152\n9780140449136\n")
            .body
            .contains("Accept all matches (1)")
    );
}

#[test]
fn an_order_starts_from_an_isbn_alone() {
    let library = Library::new();
    library.load(book("a", TIDES), &["--into", "copy"]);
    let request = library.does("request add --isbn 978-0-306-40615-7");
    assert_eq!((&request["title"], &request["author"]), (&json!("Tides of the north"), &json!("Wren, Ann")));
    library.refuses("request add --isbn 0306406152", "already");
    assert_eq!(library.does("request add --isbn 9780140449136 --kind gift")["title"], "[ISBN 9780140449136]");
    library.refuses("request catalogue 2", "no title yet");
}

#[test]
fn a_first_upload_goes_to_the_catalogue_and_later_ones_to_copy() {
    let server = Server::of(Library::new());
    let clerk = server.clerk("one", "cataloguer");
    for (number, file) in [("a", "catalog"), ("b", "copy")] {
        clerk.upload("/staff/load", "", &book(number, "245  00$aTides"));
        assert_eq!(server.library.json(&["find", "ID", number])["hits"][0]["file"], file);
    }
}
