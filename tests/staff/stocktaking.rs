//! Stocktaking, and the yearly figures.

use serde_json::{Value, json};

use crate::staff::circulation::lending;
use crate::support::book;
use crate::support::server::Server;
use crate::support::visitor::assert_has;

fn barcodes(items: &Value) -> String {
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["barcode"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn a_scanned_shelf_shows_what_is_missing_misplaced_and_recorded_as_on_loan() {
    let library = lending();
    let item = |number: u8, place: &str| {
        book(
            &format!("r{number}"),
            &format!(r"245  00$aTides {number}|852  \\$b{place}$hGC{number}$pB{number}"),
        )
    };
    library.load(
        [item(6, "Main"), item(7, "Main"), item(8, "Annex"), item(9, "Main"), item(10, "Main")].concat(),
        &[],
    );
    library.does("loan issue P1 B3");
    library.does("loan issue P1 B5");
    let shelf = "B2\r\nB10\r\nb3\r\nB8\r\nB6\r\nX0\r\nB7\r\nB7\r\n";
    let check = |flags: &[&str]| {
        library.pipe(&[&["stocktake", "-", "--format", "json"], flags].concat(), shelf).json()
    };
    let found = check(&[]);
    let lists =
        ["missing", "misplaced", "out_of_order", "recorded_as_away"].map(|list| barcodes(&found[list]));
    assert_eq!(
        (lists, &found["range"]),
        (["B4", "B8", "B10", "B3"].map(str::to_owned), &json!(["GC2", "GC7"]))
    );
    assert!(found["unknown"][0].as_str().unwrap().contains("X0") && !found.to_string().contains("P1"));
    assert_eq!(barcodes(&check(&["--whole"])["missing"]), "B1 B4 B9");

    let server = Server::of(library);
    let clerk = server.clerk("one", "circulation");
    assert_has(
        &clerk.post("/staff/stocktaking", &[("form", "shelf"), ("barcodes", shelf)]).body,
        &["Missing: 1", r#"value="B4""#],
    );
    clerk.post("/staff/stocktaking", &[("form", "missing"), ("barcode", "B4"), ("barcode", "B5")]);
    assert_eq!(server.library.does("patron show P1")["loans"].as_array().unwrap().len(), 2);
    assert_eq!(server.library.does("find ID_r4")["hits"][0]["copies"][0]["absence"], "missing");
}

#[test]
fn the_yearly_figures_count_stock_loans_and_spending_and_name_nobody() {
    let library = lending();
    for line in [
        "loan issue P1 B1",
        "loan return B1",
        "loan issue P2 B1",
        "item add 1",
        "item withdraw B5 --reason worn",
        "daily",
        "vendor add V --name V",
        "request add --author Wren --title Mosses --price 7 --vendor V",
        "request order 1",
        "request receive 1",
        "invoice add V A 1",
    ] {
        library.does(&format!("{line} --today 2020-03-02"));
    }
    library.does("loan renew B1 --today 2021-01-04");
    library.does("item add 2 --today 2021-01-04");
    let csv = library.run(&["figures", "--csv", "--today", "2021-06-01"]).text();
    assert_eq!(
        csv.lines().skip(1).collect::<Vec<_>>(),
        ["2020,5,5,1,1,2,0,7.00,0.00", "2021,5,6,1,0,0,1,0.00,0.00"]
    );
    let server = Server::of(library);
    let clerk = server.clerk("one", "administrator");
    let page = clerk.get("/staff/figures").body;
    assert_has(&page, &["bar-chart", "Loans of 2020 by month", "2020-03"]);
    assert!(
        clerk.get("/staff/figures.csv").body.contains("2020,5,5")
            && !page.contains("P1")
            && !page.contains("Reader")
    );
}
