//! Patrons' standing searches, by page and by API.

use serde_json::json;

use crate::support::server::Server;
use crate::support::{Library, book, titled};

#[test]
fn a_patron_confirms_gets_notices_of_a_faceted_search_and_stops_with_one_click() {
    let in_india = |number: &str, title: &str| book(number, &format!("245  00$a{title}|651  \\0$aIndia."));
    let server = Server::with(&[in_india("a", "Tides")]);
    let (library, address) = (&server.library, "/alerts/new?q=tides&f=place%3AIndia");
    assert!(server.page("/search?q=tides&f=place:India").replace("&#38;", "&").contains(address));
    assert!(server.page("/search?q=nothing").contains("Follow this search"));
    let refused = server.submit(address, &[("email", "<b>one")]);
    assert!(refused.status == 400 && refused.body.contains("&#60;b&#62;one"));
    assert!(server.submit(address, &[("email", "one@example.org")]).body.contains("Check your mail"));
    let confirmation = library.wait_for_mail(1).link("confirm");

    library.load(in_india("b", "The &lt;b> tide") + &titled("c", "Tides") + &in_india("d", "Tidal"), &[]);
    library.load(in_india("e", "Tides in copy"), &["--into", "copy"]);
    assert!(server.page(&confirmation).contains("tides; place: India"));
    assert!(library.standing_run().is_empty());
    assert!(server.submit(&confirmation, &[]).body.contains("followed since"));
    assert_eq!(library.standing_run(), ["1: b"]);

    let notice = library.wait_for_mail(2);
    let stop = notice.link("/stop");
    assert_eq!(notice.header("List-Unsubscribe"), Some(&*format!("<{}{stop}>", server.url)));
    assert_eq!(notice.header("List-Unsubscribe-Post"), Some("List-Unsubscribe=One-Click"));
    let feed = server.get(&stop.replace("stop", "feed"));
    assert_eq!(feed.headers["cache-control"], "no-store");
    let feed = roxmltree::Document::parse(&feed.body).unwrap();
    let texts =
        |name| feed.descendants().filter(move |node| node.has_tag_name(name)).filter_map(|node| node.text());
    assert_eq!(texts("a").collect::<Vec<_>>(), ["The &lt;b> tide"]);
    assert_eq!(texts("id").count(), 2);

    server.page(&stop);
    assert_eq!(library.json(&["standing", "list"])["searches"][0]["state"], "active");
    for _ in 0..2 {
        assert_eq!(server.submit(&stop, &[("List-Unsubscribe", "One-Click")]).status, 200);
    }
    assert_eq!(library.json(&["standing", "list"])["searches"], json!([]));
    assert_eq!(server.get(&stop.replace("stop", "feed")).status, 404);
}

#[test]
fn words_are_watched_as_typed_and_match_what_the_search_box_would() {
    let server = Server::with(&[titled("a", "Tiles")]);
    server.library.load(
        "=LDR  00000nz  a2200000n  4500\n=001  n\n=150  \\\\$aAutomobiles\n=450  \\\\$aMotorcars\n",
        &[],
    );
    assert!(server.page("/alerts/new?q=tides").contains("Did you mean"));
    for search in ["q=tides", "q=motorcars", "q=0-306-40615-2", "q=%22red+tiles%22", "title=tiles&from=1990"]
    {
        assert_eq!(server.submit(&format!("/alerts/new?{search}"), &[("by", "feed")]).status, 200);
    }
    let records = [
        titled("b", "Tiles, red"),
        titled("c", "Red tiles at high tide"),
        book("d", "020  \\\\$a9780306406157|245  00$aTiles|260  \\\\$c1995|650  \\0$aAutomobiles"),
    ];
    server.library.load(records.concat(), &[]);
    assert_eq!(server.library.standing_run(), ["1: c", "2: d", "3: d", "4: c", "5: d"]);
}

#[test]
fn a_key_reaches_only_its_own_searches() {
    let server = Server::with(&[titled("a", "Tides")]);
    let add = |body: serde_json::Value| server.send("POST", "/api/standing", &body.to_string()).json();
    let key = add(json!({ "request": "T tides" }))["key"].as_str().unwrap().to_owned();
    assert_eq!(add(json!({ "request": "T waves", "kind": "until-found", "key": key }))["key"], key);
    assert!(add(json!({ "request": "T tides", "email": "one@example.org" }))["key"].is_null());
    assert_eq!(add(json!({ "request": "T (" }))["column"], 4);
    server.library.load(titled("b", "Tides"), &[]);
    server.library.standing_run();
    assert_eq!(
        server.json(&format!("/api/standing/{key}/notices"))["notices"][0]["hits"][0]["control_number"],
        "b"
    );
    assert_eq!(
        [3, 1, 1].map(|id| server.send("DELETE", &format!("/api/standing/{key}/{id}"), "").status),
        [404, 204, 404]
    );
    assert_eq!(server.json(&format!("/api/standing/{key}"))["searches"][0]["id"], 2);

    let session =
        format!("/api/sessions/{}", server.send("POST", "/api/sessions", "").json()["id"].as_str().unwrap());
    let give = |command: &str| server.send("POST", &session, &json!({ "command": command }).to_string());
    assert_eq!(give("FIND T tides/KEEP").json()["kept"]["id"], 4);
    assert_eq!([give("SCRATCH 2").status, give("SCRATCH 4").status], [404, 200]);
    assert!(server.page("/command?step=FIND+T+tides&line=KEEP").contains("Keep this request"));
    assert_eq!(server.library.json(&["standing", "list"])["searches"].as_array().unwrap().len(), 2);
}

#[test]
fn sign_ups_are_limited_for_each_address_and_each_client_and_lapse_unconfirmed() {
    let library = Library::new();
    library.settings("[standing]\nsign_ups_per_hour = 5");
    let server = Server::of(library);
    let sign_up = |name: &str| {
        server.submit("/alerts/new?q=tides", &[("email", &format!("{name}@example.org"))]).status
    };
    assert_eq!(["a", "a", "A", "a", "b", "c", "d"].map(sign_up), [200, 200, 200, 429, 200, 200, 429]);
    let confirmation = server.library.wait_for_mail(1).link("confirm");
    server.library.json(&["standing", "run", "--today", "2099-01-01"]);
    assert_eq!(server.submit(&confirmation, &[]).status, 404);
}
