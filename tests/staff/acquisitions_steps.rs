//! Rush orders, approvals, despatch, what is said of letters, and steps that are taken back.

use serde_json::json;

use crate::staff::acquisitions::{sums, with_vendors};
use crate::support::server::Server;
use crate::support::{Library, titled};

const MOSSES: &str = "request add --author Wren --title Mosses --price 10 --vendor VAL --today 2027-01-04";

fn stage(library: &Library, step: &str) -> String {
    library.does(&format!("request {step} --today 2027-01-05"))["stage"].as_str().unwrap().to_owned()
}

#[test]
fn a_rush_order_is_shelved_before_its_invoice_and_its_requester_is_told_twice() {
    let library = with_vendors();
    library.does(&format!("{MOSSES} --email reader@example.org"));
    assert_eq!(
        ["order 1", "reply 1 --answer despatched", "receive 1"].map(|step| stage(&library, step)),
        ["ordered", "despatched", "received"]
    );
    assert_eq!(library.mail()[0].subject, "What you asked for has come");
    library.refuses("request catalogue 1", "only a rush order");
    library.does("request edit 1 --rush");
    assert_eq!(stage(&library, "catalogue 1"), "awaiting-invoice");
    assert_eq!(
        (library.does("find T_mosses")["hits"][0]["file"].clone(), library.mail().len()),
        (json!("catalog"), 2)
    );
    assert_eq!(sums(&library, "VAL"), "10.00 0.00");
    assert_eq!(stage(&library, "edit 1 --rush false"), "awaiting-invoice");
    library.does("invoice add VAL A 1");
    assert_eq!(
        (stage(&library, "show 1"), sums(&library, "VAL")),
        ("catalogued".to_owned(), "0.00 10.00".to_owned())
    );
    assert_eq!(library.does("request accessions")["accessions"][0]["invoice"], json!(["A", "10.00"]));
    library.assert_sound();
}

#[test]
fn despatch_puts_a_claim_off_and_never_brings_it_forward() {
    let library = with_vendors();
    library.does(MOSSES);
    let due = |step: &str| library.does(&format!("request {step}"))["due"].as_str().unwrap().to_owned();
    let first = due("order 1 --today 2027-01-04");
    assert_eq!(due("reply 1 --answer despatched --today 2027-01-05"), first);
    assert!(due("reply 1 --answer despatched --today 2027-03-01") > first);
}

#[test]
fn a_book_is_asked_for_on_approval_and_costs_nothing_until_it_is_kept() {
    let library = with_vendors();
    library.does(MOSSES);
    assert_eq!(stage(&library, "ask-approval 1"), "approval-asked");
    assert!(
        library.does("letter issue approval")["letters"][0]["body"].as_str().unwrap().contains("on approval")
    );
    assert_eq!(
        (stage(&library, "receive 1"), sums(&library, "VAL")),
        ("on-approval".to_owned(), "0.00 0.00".to_owned())
    );
    assert_eq!(
        (stage(&library, "order 1"), sums(&library, "VAL")),
        ("received".to_owned(), "10.00 0.00".to_owned())
    );
}

#[test]
fn steps_are_taken_back_one_after_another_with_their_money_items_and_record() {
    let library = with_vendors();
    library.does(&format!("{MOSSES} --rush"));
    let figures = || library.does("vendor list")["vendors"][1]["record"].clone();
    let before = figures();
    for step in ["order 1", "receive 1", "catalogue 1"] {
        stage(&library, step);
    }
    assert_eq!(stage(&library, "undo 1"), "received");
    let hit = &library.does("find T_mosses")["hits"][0];
    assert_eq!((&hit["file"], &hit["copies"]), (&json!("in-process"), &json!([])));
    assert_eq!(["undo 1", "undo 1"].map(|step| stage(&library, step)), ["ordered", "requested"]);
    assert_eq!((sums(&library, "VAL").as_str(), figures()), ("0.00 0.00", before));
    assert_eq!(library.does("letter preview order")["letters"], json!([]));
    library.refuses("request undo 1", "no step to take back");
    stage(&library, "cancel 1");
    assert_eq!(
        (library.total("T mosses"), stage(&library, "undo 1").as_str(), library.total("T mosses")),
        (0, "requested", 1)
    );
    library.assert_sound();
}

#[test]
fn a_step_is_not_taken_back_once_its_letter_has_gone_or_its_item_is_lent() {
    let library = with_vendors();
    library.does(&format!("{MOSSES} --rush"));
    stage(&library, "order 1");
    library.does("letter issue order");
    library.refuses("request undo 1", "cancel the order");
    stage(&library, "receive 1");
    stage(&library, "catalogue 1 --barcode B1");
    library.does("patron add P1 --name Reader");
    library.does("loan issue P1 B1");
    library.refuses("request undo 1", "on loan");
    assert_eq!(stage(&library, "show 1"), "awaiting-invoice");
}

#[test]
fn without_a_mail_server_an_order_is_not_said_to_be_mailed() {
    let library = with_vendors();
    library.does(MOSSES);
    stage(&library, "order 1");
    let letter = &library.does("letter issue order --send")["letters"][0];
    assert_eq!((&letter["sent_to"], &letter["written_as_file"]), (&json!(""), &json!(true)));
    assert!(!library.does("request show 1")["history"].to_string().contains("val@example.org"));
    let server = Server::of(library);
    assert!(server.clerk("one", "acquisitions").get("/staff/letters/1").body.contains("It was not mailed"));
}

#[test]
fn a_title_in_process_with_an_item_on_loan_is_not_on_order() {
    let library = Library::new();
    library.load(titled("a", "Tides"), &["--into", "in-process"]);
    let server = Server::of(library);
    assert!(server.page("/search?q=tides").contains("On order"));
    for line in ["item add 1 --barcode B1", "patron add P1 --name Reader", "loan issue P1 B1"] {
        server.library.does(line);
    }
    for path in ["/search?q=tides", "/record/1", "/api/search?q=tides", "/api/records/1"] {
        assert!(!server.page(path).contains("On order"), "{path}");
    }
    assert!(server.page("/record/1").contains("On loan"));
}

#[test]
fn taking_back_is_refused_where_it_could_not_restore_everything() {
    let library = with_vendors();
    library.does("request add --author Wren --title Mosses --kind gift");
    stage(&library, "edit 1 --department Botany");
    assert_eq!(library.does("request undo 1")["department"], "");
    stage(&library, "edit 1 --requester A._Reader");
    library.refuses("request undo 1", "change of requester");
    stage(&library, "catalogue 1");
    library.does("item remove 1");
    library.refuses("request undo 1", "has been removed since");
}

#[test]
fn a_vendor_that_was_asked_for_a_book_on_approval_is_told_when_it_is_no_longer_wanted() {
    let library = with_vendors();
    library.does(MOSSES);
    stage(&library, "ask-approval 1");
    library.does("letter issue approval");
    stage(&library, "cancel 1");
    assert!(
        library.does("letter issue cancellation")["letters"][0]["body"].as_str().unwrap().contains("Mosses")
    );
}
