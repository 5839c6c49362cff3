//! Amounts that could cost money unnoticed.

use crate::staff::acquisitions::{sums, with_vendors};
use crate::support::Library;
use crate::support::server::Server;
use crate::support::visitor::assert_has;

fn received(library: &Library, id: u8, details: &str) {
    library.does(&format!(
        "request add --author Wren --title Mosses_{id} --vendor VAL --force --today 2027-01-04{details}"
    ));
    library.does(&format!("request order {id} --today 2027-01-04"));
    library.does(&format!("request receive {id} --today 2027-01-05"));
}

#[test]
fn postage_on_a_foreign_invoice_needs_its_currency_and_the_slip_converts_it() {
    let library = with_vendors();
    received(&library, 1, " --price 5_USD");
    library.refuses("invoice add VAL A 1 --charges 12", "which costs 9480.00");
    let invoice = library.does("invoice add VAL A 1 --charges 12_own");
    assert_eq!(sums(&library, "VAL"), "0.00 3962.00");
    assert_has(
        library.does(&format!("letter show {}", invoice["slip"]))["body"].as_str().unwrap(),
        &["5.00 USD = 3950.00 each", "accession no. 1", "charges of 12.00"],
    );
    library.load(crate::support::titled("a", "Tides"), &[]);
    assert_eq!(library.does("item add 2")["items"][0]["accession"], 2);
    assert_eq!(library.does("request catalogue 1")["items"][0]["accession"], 1);
}

#[test]
fn an_unpriced_order_is_invoiced_only_at_a_price_that_somebody_has_given() {
    let library = with_vendors();
    received(&library, 1, "");
    library.refuses("invoice add VAL A 1", "ordered without a price");
    library.refuses("invoice add VAL A 1 --override", "ordered without a price");
    assert_eq!(library.does("invoice add VAL A 1:1:20")["cost"], "20.00");
}

#[test]
fn a_refusal_names_the_price_and_every_budget_and_each_is_overridden_by_itself() {
    let library = with_vendors();
    library.does("budget set 50 --fund F --today 2027-01-01");
    library.does("budget set 60 --today 2027-01-01");
    received(&library, 1, " --price 10 --fund F");
    let refusal = library.refuses("invoice add VAL A 1:1:70", "ordered at 10.00");
    assert_eq!(refusal["error"].as_str().unwrap().matches("left for 2027").count(), 2, "{refusal}");
    library.refuses("invoice add VAL A 1:1:70 --override-price", "left for 2027");
    library.refuses("invoice add VAL A 1:1:70 --override-budget", "ordered at 10.00");
    assert_eq!(sums(&library, "VAL"), "10.00 0.00");
    let server = Server::of(library);
    let page = server.clerk("one", "acquisitions").get("/staff/invoices?vendor=VAL").body;
    assert!(
        page.contains("override_price")
            && page.contains("override_budget")
            && !page.contains("name=\"override\"")
    );
    server.library.does("invoice add VAL A 1:1:70 --override-price --override-budget");
}

#[test]
fn doubtful_prices_are_asked_about() {
    let library = with_vendors();
    for (price, question) in [
        ("$.5", "could be"),
        (".5", "could be"),
        ("USD.5", "could be"),
        ("050", "decimal point"),
        ("1,234", "thousands"),
    ] {
        library.refuses(&format!("request add --author A --title B --price {price}"), question);
    }
    assert_eq!(library.does("request add --author A --title B --price $0.50")["price"]["amount"], "0.50");
}

#[test]
fn steps_are_dated_in_the_librarys_time_zone() {
    // These two are 25 hours apart, so their dates always differ.
    let days = ["Pacific/Kiritimati", "Pacific/Pago_Pago"].map(|zone| {
        let library = with_vendors();
        library.settings(&format!("[circulation]\ntime_zone = '{zone}'"));
        library.does("request add --author Wren --title Mosses --vendor VAL");
        let ordered = library.does("request order 1");
        ordered["history"].as_array().unwrap().last().unwrap()["on"].as_str().unwrap().to_owned()
    });
    assert!(days[0] > days[1], "{days:?}");
}
