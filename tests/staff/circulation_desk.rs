//! What keeps the desk from costly mistakes, and its less usual work.

use serde_json::json;

use crate::staff::circulation::lending;
use crate::support::book;
use crate::support::server::Server;
use crate::support::staff_client::Clerk;
use crate::support::visitor::assert_has;

/// At the desk whose address ends with `query`.
fn scan(clerk: &Clerk<'_>, query: &str, code: &str, more: &[(&str, &str)]) -> String {
    clerk
        .post(&format!("/staff/circulation?{query}"), &[&[("form", "scan"), ("code", code)], more].concat())
        .body
}

#[test]
fn a_card_and_a_barcode_are_never_made_the_same() {
    let library = lending();
    library.refuses("patron add b1 --name Reader", "cannot be a card too");
    library.refuses("patron set P1 --new-card B2", "cannot be a card too");
    library.refuses("item add 1 --barcode p2", "cannot be a barcode too");
    library.refuses("change ID_r1 replace 852$p B1 P1 --yes", "cannot be a barcode too");
    assert_eq!(
        library.pipe(&["patron", "load", "-", "--format", "json"], "id,name\nB3,Reader\n").json()["rejected"],
        1
    );
    library.does("patron add 00000001 --name Reader");
    assert_ne!(library.does("item add 1")["items"][0]["barcode"], "00000001");
}

#[test]
fn a_loaded_barcode_that_is_a_card_is_reported_and_the_desk_asks_which_is_meant() {
    let server = Server::of(lending());
    let load = server.library.load(book("x", r"245  00$aMosses|852  \\$pP2"), &[]).json();
    assert_has(&load["notices"].to_string(), &["patron's card"]);
    let clerk = server.clerk("one", "administrator");
    assert_has(&clerk.get("/staff/status").body, &["both a patron&#39;s card and a copy&#39;s barcode: P2"]);
    assert_has(&scan(&clerk, "patron=P1", "P2", &[]), &["is both a card and a barcode", "Reader Two"]);
    assert_eq!(server.library.does("patron show P1")["loans"], json!([]));
    clerk.post("/staff/circulation?patron=P1&unknown=P2", &[("form", "book"), ("code", "P2")]);
    assert_eq!(server.library.does("patron show P1")["loans"][0]["title"], "Mosses");
}

#[test]
fn after_an_unknown_code_no_book_is_lent_or_returned_until_somebody_has_looked() {
    let server = Server::of(lending());
    server.library.does("loan issue P2 B2");
    let clerk = server.clerk("one", "circulation");
    let loans =
        |card: &str| server.library.does(&format!("patron show {card}"))["loans"].as_array().unwrap().len();
    for desk in ["", "patron=P1"] {
        assert_has(&scan(&clerk, desk, "X7", &[]), &["no such card, name or barcode as X7", "Stopped"]);
        for barcode in ["B1", "B2"] {
            assert_has(
                &scan(&clerk, &format!("{desk}&unknown=X7"), barcode, &[]),
                &["as the desk is stopped"],
            );
        }
    }
    assert_eq!([loans("P1"), loans("P2")], [0, 1]);
    assert_has(&scan(&clerk, "patron=P1&unknown=X7", "", &[]), &["Lending to Reader One", "Scan a book"]);
    assert_has(&scan(&clerk, "patron=P1&unknown=X7", "P3", &[]), &["Lending to Reader Three"]);
    assert_has(&scan(&clerk, "", "two", &[]), &["Choose the patron", "/staff/circulation?patron=P2"]);
}

#[test]
fn a_hold_stops_the_desk_with_a_name_and_a_slip_and_the_fine_stands_apart() {
    let server = Server::of(lending());
    server.library.does("loan issue P1 B1 --today 2020-01-01");
    server.library.does("loan issue P2 B2");
    let clerk = server.clerk("one", "circulation");
    let found = clerk.post("/staff/circulation?patron=P3", &[("form", "hold"), ("title", "tides 1")]).body;
    assert_has(&found, &["Which title", r#"name="record" value="1/""#]);
    clerk.post("/staff/circulation?patron=P3", &[("form", "titles"), ("record", "1/")]);
    let page = scan(&clerk, "", "B1", &[("on", "2020-01-20")]);
    assert_has(
        &page,
        &["HOLD for Reader Three", "Not told by e-mail", "A fine of 0.50 is charged to the card P1"],
    );
    let stop = page.split_once(r#"<div class="hold""#).unwrap().1.split_once("</div>").unwrap().0;
    assert!(stop.contains("Hold for Reader Three") && !stop.contains("fine"));
    assert_has(&scan(&clerk, "hold=1", "B2", &[]), &["as the desk is stopped"]);
    assert_eq!(server.library.does("patron show P2")["loans"][0]["barcode"], "B2");
}

#[test]
fn a_loan_goes_by_accession_number_until_a_chosen_day_and_onto_a_slip() {
    let server = Server::of(lending());
    let library = &server.library;
    library.does("item add 1 --barcode X1");
    assert_eq!(library.does("loan issue P1 #1 --due 2027-03-01 --today 2027-01-04")["due"], "2027-03-01");
    library.refuses("loan issue P1 B2 --due 2027-01-03 --today 2027-01-04", "cannot be due");
    library.refuses("loan return X1 --on 2027-01-03 --today 2027-04-01", "was lent on");
    library.refuses("loan return X1 --on 2027-04-02 --today 2027-04-01", "after today");
    assert_eq!(library.does("loan return X1 --on 2027-03-03 --today 2027-04-01")["fine"], "0.20");
    let (clerk, day) = (
        server.clerk("one", "circulation"),
        library.does("loan issue P3 B3")["due"].as_str().unwrap().to_owned(),
    );
    library.settings("[[circulation.rules]]\ndays = 1");
    assert_has(
        &scan(&clerk, "patron=P2", "#1", &[("due", &day)]),
        &[&format!("is lent until {day}"), &format!(r#"type="date" value="{day}""#)],
    );
    assert_has(&scan(&clerk, "patron=P2", "", &[("due", &day), ("day", "")]), &["Lending to", &day]);
    assert_has(&scan(&clerk, "patron=P2", "", &[("due", &day), ("day", &day)]), &["Circulation desk"]);
    assert!(!scan(&clerk, "patron=P1", "B2", &[("due", &day), ("for", "P2")]).contains(&day));
    assert_has(&clerk.get("/staff/loan-slip?patron=P2").body, &[&format!("Due {day}  X1\nTides 1")]);
}

#[test]
fn no_more_is_refunded_than_was_paid() {
    let library = lending();
    library.does("fine charge P1 3 --reason Torn_cover");
    library.refuses("fine refund P1 1", "has paid 0.00");
    library.does("fine pay P1 2");
    assert_eq!(library.does("fine refund P1 1.50")["refunded"], true);
    library.refuses("fine refund P1 1", "has paid 0.50");
    assert_eq!(library.does("fine bill P1")["owed"], "1.00");
}

#[test]
fn a_new_card_takes_over_everything_and_the_lost_one_opens_nothing() {
    let server = Server::of(lending());
    let library = &server.library;
    for line in [
        "loan issue P1 B1",
        "hold place P1 2",
        "fine charge P1 3 --reason Copies",
        "request add --author Wren --title Mosses --patron P1",
    ] {
        library.does(line);
    }
    library.pipe(&["patron", "password", "P1"], "a long password");
    let sign_in = |card: &str| {
        server.send(
            "POST",
            "/api/account/sign-in",
            &json!({ "card": card, "password": "a long password" }).to_string(),
        )
    };
    let account = |token: &serde_json::Value| {
        server.send_with(
            "GET",
            "/api/account",
            &[("authorization", &format!("Bearer {}", token.as_str().unwrap()))],
            b"",
        )
    };
    let old = sign_in("P1").json()["token"].clone();
    let changed = library
        .does("patron set P1 --new-card N1 --phone 555_0100 --address 1_Sample_Street --note Asks_twice");
    assert_eq!([&changed["id"], &changed["phone"], &changed["note"]], ["N1", "555 0100", "Asks twice"]);
    assert_eq!([account(&old).status, sign_in("P1").status], [401, 403]);
    let own = account(&sign_in("N1").json()["token"]).body;
    assert_has(&own, &["Tides 1", "Tides 2", "Copies", "Mosses"]);
    assert!(!own.contains("Asks twice") && !own.contains("P1"));
    library.refuses("loan issue P1 B3", "no patron P1");
    library.refuses("patron set P2 --new-card P1", "has been replaced");
    library.refuses("patron add p1 --name Finder", "has been replaced");
    assert_has(&scan(&server.clerk("one", "circulation"), "", "P1", &[]), &["was lost"]);
    assert_eq!(library.does("loan return B1")["patron"], "N1");
    assert_eq!(library.does("patron set N1 --new-card P1")["id"], "P1");
    library.assert_sound();
}
