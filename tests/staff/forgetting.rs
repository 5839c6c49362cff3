//! What the library has forgotten about a patron is gone, from its files too.

use std::fs;

use serde_json::json;

use crate::staff::circulation::{lending, lending_in};
use crate::support::server::{Server, form};
use crate::support::staff_client::PASSWORD;
use crate::support::{Library, eventually};

fn files_have(library: &Library, text: &str) -> bool {
    let bytes = |name| fs::read(library.data().join(name)).unwrap_or_default();
    ["carrel.db", "carrel.db-wal"]
        .map(bytes)
        .iter()
        .any(|file| file.windows(text.len()).any(|own| own == text.as_bytes()))
}

/// Enough of them that SQLite moves their rows between pages.
#[test]
fn returned_loans_cannot_be_read_in_the_stores_files() {
    let library = lending_in(Library::on_store(None));
    library.settings("[[circulation.rules]]\nlimit = 999");
    let barcodes: Vec<String> = (0..300).map(|number| format!("L{}", number * 7 % 300)).collect();
    library.does(&format!("item add 1 --items 300c --barcode {}", barcodes.join(",")));
    let server = Server::of(library);
    let (clerk, trace) = (server.clerk("desk", "circulation"), r#""patron":"P1""#);
    for (number, barcode) in barcodes.iter().enumerate() {
        let loan = json!({ "barcode": barcode, "patron": if number % 3 == 0 { "P2" } else { "P1" }, "override": true });
        assert_eq!(clerk.call("POST", "loans/issue", loan).status, 200);
    }
    assert!(files_have(&server.library, trace));
    for (_, barcode) in barcodes.iter().enumerate().filter(|(number, _)| number % 3 > 0) {
        assert_eq!(clerk.call("POST", "loans/return", json!({ "barcode": barcode })).status, 200);
    }
    eventually("the loans are erased", || (!files_have(&server.library, trace)).then_some(()));
    server.library.does("loan issue p1 B2");
    let library = server.stop();
    library.does("loan return B2");
    assert!(!files_have(&library, trace));
    assert_eq!(library.does("patron show p2")["loans"].as_array().unwrap().len(), 100);
    library.assert_sound();
}

#[test]
fn correcting_an_address_shuts_out_whoever_reads_the_wrong_one() {
    let server = Server::of(lending());
    let link = |number| {
        server.submit("/account/sign-in", &[("form", "link"), ("card", "p1")]);
        server.library.wait_for_mail(number).link("/account/password/")
    };
    let use_link = |link: &str| {
        server
            .send_with("POST", link, &[], form(&[("form", "password"), ("password", PASSWORD)]).as_bytes())
            .status
    };
    let sign_in = || {
        server.send(
            "POST",
            "/api/account/sign-in",
            &json!({ "card": "P1", "password": PASSWORD }).to_string(),
        )
    };

    let first = link(1);
    server.library.does("patron set p1 --email second@example.org");
    assert_eq!(use_link(&first), 400);

    assert_eq!(use_link(&link(2)), 303);
    let bearer = format!("Bearer {}", sign_in().json()["token"].as_str().unwrap());
    server.library.pipe(&["patron", "load", "-"], "id,email\np1,third@example.org\n");
    let account = server.send_with("GET", "/api/account", &[("authorization", &bearer)], b"");
    assert_eq!([account.status, sign_in().status], [401, 403]);

    server.library.pipe(&["patron", "password", "p1"], PASSWORD);
    server.library.does("patron set p1 --email fourth@example.org");
    assert_eq!(sign_in().status, 200);
}

#[test]
fn removing_a_patron_removes_their_searches_and_their_name_from_requests() {
    let library = lending();
    library.does("patron add P9 --name Reader_Quill --email quill@example.org");
    library.does("vendor add V --name V");
    library.does("request add --author Wren --title Mosses --price 5 --vendor V --patron p9");
    library.does("request add --author Lark --title Ferns --requester R._Quill --email Quill@example.org");
    library.does("request add --author Kite --title Sedges --patron p1");
    for line in ["request order 1", "request receive 1", "invoice add V I1 1", "request catalogue 1"] {
        library.does(line);
    }
    let server = Server::of(library);
    server.send("POST", "/api/standing", r#"{"request": "T waves", "email": "quill@example.org"}"#);
    let library = server.stop();
    assert_eq!(library.total("REQUESTER quill"), 2);
    let spent = library.does("budget")["total"].clone();

    library.does("patron remove p9");
    for command in [
        "request list",
        "request show 1",
        "request show 2",
        "letter list",
        "spending --by requester",
        "standing list",
        "outbox list",
    ] {
        assert!(!library.does(command).to_string().to_lowercase().contains("quill"), "{command}");
    }
    assert_eq!([library.total("REQUESTER quill"), library.total("REQUESTER one")], [0, 1]);
    assert_eq!(library.does("budget")["total"], spent);
    assert!(!files_have(&library, "quill") && !files_have(&library, "Quill"));
}

#[test]
fn standing_searches_follow_a_patron_to_a_new_address() {
    let library = lending();
    library.does("patron set p1 --email first@example.org");
    library.does("standing add T_mosses --email first@example.org");
    library.does("patron set p1 --email second@example.org");
    assert_eq!(library.does("standing list")["searches"][0]["email"], "second@example.org");
    library.does("patron remove p1");
    assert!(!library.does("standing list").to_string().contains("example.org"));
}
