//! A call that is repeated with its `Idempotency-Key` is done once.

use carrel_store::Store;
use serde_json::{Value, json};

use crate::staff::circulation::lending;
use crate::support::server::Server;
use crate::support::{book, titled};

const GIF: &str = "GIF89a\x01\0\x01\0\0\0\0,\0\0\0\0\x01\0\x01\0\0\x02\x02D\x01\0;";

/// One for each writing route, in an order in which all succeed: its method, path and body.
fn calls() -> Vec<(&'static str, &'static str, Value)> {
    let text = |title: &str| titled("new", title);
    let change = json!({ "q": "T owls", "operation": "add", "field": "590", "new": "Seen" });
    vec![
        ("POST", "claims", json!(null)),
        ("POST", "match", json!(text("Tides 1"))),
        ("POST", "take", json!({ "copy": 7 })),
        ("POST", "records", json!({ "text": text("Owls"), "anyway": true })),
        ("PUT", "records/5", json!({ "text": titled("r5", "Larks"), "anyway": true })),
        ("POST", "records/5/restore/5", json!(null)),
        ("PUT", "records/5/hidden", json!({ "hidden": true })),
        ("PUT", "records/5/cover", json!(GIF)),
        ("DELETE", "records/5/cover", json!(null)),
        ("PUT", "logo", json!(GIF)),
        ("DELETE", "logo", json!(null)),
        ("DELETE", "searches", json!(null)),
        ("POST", "conflicts/1?keep=source", json!(null)),
        ("POST", "records/1/items", json!({ "barcodes": ["X1", "X2"], "items": "2c" })),
        ("PUT", "records/1/items?barcode=X1", json!({ "barcode": "X1", "location": "Annex" })),
        ("POST", "suggest-subjects", json!({ "text": text("Tides") })),
        ("POST", "change/preview", change.clone()),
        ("POST", "change", change),
        ("DELETE", "items/1", json!(null)),
        ("POST", "merge", json!({ "keep": 3, "drop": 4, "force": true })),
        ("POST", "undo/3", json!(null)),
        ("POST", "standing", json!({ "request": "T waves" })),
        ("POST", "standing/run", json!(null)),
        ("DELETE", "standing/1", json!(null)),
        ("POST", "vendors", json!({ "code": "W", "name": "W" })),
        ("PUT", "vendors/W", json!({ "name": "West" })),
        ("PUT", "rates/EUR", json!({ "rate": "2" })),
        ("POST", "budgets", json!({ "amount": "900" })),
        ("PUT", "templates/claim", json!({ "text": "Late\n{titles}" })),
        ("POST", "requests", json!({ "author": "Kite", "title": "Sedges", "price": "5", "vendor": "W" })),
        ("POST", "requests/load", json!("author,title\nRook,Rushes\n")),
        ("POST", "letters/preview/order", json!({ "requests": [2] })),
        ("POST", "letters/issue/order", json!({ "requests": [2] })),
        ("POST", "requests/2/receive", json!({})),
        ("POST", "invoices", json!({ "vendor": "W", "number": "I1", "lines": [{ "request": 2 }] })),
        ("POST", "invoices/void", json!({ "vendor": "W", "number": "I1" })),
        ("POST", "patrons", json!({ "id": "P4", "name": "Reader Four" })),
        ("POST", "patrons/load", json!("id,name\np5,Reader Five\n")),
        ("PUT", "patrons/P4", json!({ "department": "Botany" })),
        ("DELETE", "patrons/P4", json!(null)),
        ("POST", "loans/issue", json!({ "patron": "P1", "barcode": "B1" })),
        ("POST", "loans/lost", json!({ "barcode": "B1" })),
        ("POST", "patrons/P1/fines/pay", json!({ "amount": "1" })),
        ("POST", "patrons/P1/charges", json!({ "amount": "2", "reason": "Copies" })),
        ("POST", "stocktake", json!({ "barcodes": "B3" })),
        ("POST", "holds", json!({ "patron": "P2", "record": 3 })),
        ("DELETE", "holds/1", json!(null)),
        ("POST", "withdrawals", json!({ "barcode": "X2", "reason": "worn" })),
        ("PUT", "courses/C1", json!({ "name": "Botany", "ends": "2099-01-01" })),
        ("POST", "courses/C1", json!({ "record": 3 })),
        ("DELETE", "courses/C1", json!(null)),
        ("POST", "daily", json!(null)),
    ]
}

fn fits(pattern: &str, path: &str) -> bool {
    let (own, given): (Vec<_>, Vec<_>) =
        (pattern.split('/').collect(), path.split('?').next().unwrap().split('/').collect());
    own.len() == given.len()
        && own.iter().zip(given).all(|(own, given)| own.starts_with('{') || *own == given)
}

#[test]
fn every_writing_route_of_the_api_does_a_repeated_call_once() {
    let library = lending();
    library.does("vendor add V --name V");
    library.does("request add --author Wren --title Mosses --price 5 --vendor V --today 2020-01-01");
    library.does("request order 1 --today 2020-01-01");
    library.load(titled("c", "Ferns"), &["--into", "copy"]);
    let server = Server::of(library);
    let (clerk, store) = (server.clerk("one", "administrator"), Store::open(&server.library.data()).unwrap());
    let version = |id: &str| clerk.call("GET", id, json!(null)).json()["version"].clone();
    let second = |title: &str| book("r2", &format!(r"245  00$a{title}|852  \\$bMain$hGC2$pB2"));
    clerk.call(
        "PUT",
        "records/2",
        json!({ "text": second("Tides 2 by staff"), "version": version("records/2"), "anyway": true }),
    );
    server.library.load(second("Tides 2 at the source"), &[]);
    let (mut calls, spare) =
        (calls(), server.library.load(titled("u", "Undone"), &[]).json()["load"].clone());
    let undo = format!("undo/{spare}");
    calls.iter_mut().filter(|call| call.1.starts_with("undo")).for_each(|call| call.1 = undo.clone().leak());

    let writing = carrel_api::staff_routes().into_iter().filter(|route| !route.method.is_safe());
    for route in writing.filter(|route| route.path.starts_with("/api/")) {
        let is_called = |(method, path, _): &(&str, &str, _)| {
            route.method == *method && fits(route.path, &format!("/api/staff/{path}"))
        };
        assert!(calls.iter().any(is_called), "add a call of {} {}", route.method, route.path);
    }
    let state = || {
        let sums =
            ["max(id) FROM loads", "max(sequence) FROM changes", "CAST(sum(value) AS BIGINT) FROM counters"];
        sums.map(|sum| store.sql().integer(&format!("SELECT {sum}"), &[]).unwrap())
    };
    for (method, path, mut body) in calls {
        if path == "records/5" {
            body["version"] = version(path);
        }
        let body = body.as_str().map_or_else(|| body.to_string(), str::to_owned);
        let headers = [
            ("content-type", "application/json"),
            ("authorization", &clerk.bearer),
            ("idempotency-key", "k"),
        ];
        let call = || server.send_with(method, &format!("/api/staff/{path}"), &headers, body.as_bytes());
        let (first, after_first, again) = (call(), state(), call());
        assert_eq!(first.status, 200, "{method} {path}: {}", first.body);
        assert_eq!((again.status, &again.body, state()), (200, &first.body, after_first), "{method} {path}");
    }
}

#[test]
fn claims_end_when_a_key_comes_again_while_another_order_is_due() {
    let mut server = Server::of(lending());
    server.library.does("vendor add V --name V");
    let bearer = server.clerk("one", "acquisitions").bearer;
    for id in 1..=2 {
        server.library.does(&format!(
            "request add --author Wren --title Mosses_{id} --price 5 --vendor V --force --today 2020-01-01"
        ));
        server.library.does(&format!("request order {id} --today 2020-01-01"));
        let reply = server.send_with(
            "POST",
            "/api/staff/claims",
            &[("authorization", &bearer), ("idempotency-key", "k")],
            b"",
        );
        assert!(
            reply.status == 200 && reply.json()["claimed"].as_array().unwrap().len() == 1,
            "{}",
            reply.body
        );
        server = Server::of(server.stop());
    }
}
