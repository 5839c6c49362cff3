//! Acquisitions on the web, for staff and for patrons.

use serde_json::json;

use crate::search::browser::{Browser, in_browser, screens};
use crate::staff::acquisitions::with_vendors;
use crate::support::server::{Server, encoded};

#[test]
fn a_form_or_a_call_sent_twice_orders_once() {
    let server = Server::of(with_vendors());
    let clerk = server.clerk("buyer", "acquisitions");
    let fields = [
        ("once", "1"),
        ("author", "Wren"),
        ("title", "Mosses"),
        ("vendor", "VAL"),
        ("price", "5 USD"),
        ("rush", "true"),
        ("force", "true"),
    ];
    for (path, fields) in
        [("/staff/requests/new", &fields[..]), ("/staff/requests/1", &[("once", "2"), ("form", "order")])]
    {
        assert_eq!([(); 2].map(|()| clerk.post(path, fields).status), [200; 2]);
    }
    let headers =
        [("content-type", "application/json"), ("authorization", &clerk.bearer), ("idempotency-key", "k")];
    let add = || {
        server.send_with("POST", "/api/staff/requests", &headers, br#"{"record": 1, "rush": true}"#).json()["id"].clone()
    };
    assert_eq!([add(), add()], [2, 2]);
    assert_eq!(clerk.call("GET", "budgets", json!(null)).json()["total"]["committed"], "3950.00");
    assert_eq!(clerk.call("POST", "requests/1/order", json!({})).status, 400);
    assert_eq!(clerk.call("POST", "requests/1/receive", json!({ "itmes": "2c" })).status, 422);
    let edited = clerk.post("/staff/requests/2", &[("form", "edit"), ("items", "3c")]);
    assert_eq!(
        [edited.status, clerk.call("POST", "requests/2/order", json!({ "vendor": "VAL" })).status],
        [200; 2]
    );
    let refused =
        clerk.post("/staff/requests/2", &[("form", "receive"), ("places", "2"), ("on", "01/02/2026")]);
    assert_eq!((refused.status, refused.body.matches(" checked").count()), (400, 1));
    let twin = clerk.call("POST", "requests", json!({ "author": "wren", "title": "mosses" }));
    assert_eq!((twin.status, &twin.json()["duplicates"][0]["id"]), (409, &json!(1)));
    assert!(
        clerk
            .upload("/staff/requests/load", "", "author,title\nLark,Tides\n,Ferns\n")
            .body
            .contains("row 3: a request needs")
    );
}

#[test]
fn patrons_neither_see_nor_search_what_is_for_staff() {
    let library = with_vendors();
    library.does("request add --author Wren --title Mosses --price 77.77 --vendor VAL --requester Secretname --fund HIDDEN --department ==cmd");
    let key = library.does("request order 1")["key"].as_str().unwrap().to_owned();
    let server = Server::of(library);
    for path in [
        "/record/1",
        "/record/1/marc",
        "/api/records/1",
        "/search?q=mosses",
        "/sru?query=mosses",
        &format!("/requests/{key}"),
        &format!("/api/requests/{key}"),
    ] {
        let page = server.page(path);
        assert!(
            page.contains("Mosses")
                && !["Secretname", "HIDDEN", "77.77", "VAL"].iter().any(|secret| page.contains(secret)),
            "{path}"
        );
    }
    for request in
        ["VENDOR val", "T mosses AND REQUESTER secretname", "T mosses AND STAGE ordered", "ANY secretname"]
            .map(encoded)
    {
        for path in [format!("/api/find?q={request}"), format!("/api/search?step=FIND+{request}")] {
            assert!(!server.get(&path).body.contains("Mosses"), "{path}");
        }
    }
    assert_eq!(server.get("/requests/1").status, 404);
    let suggested = server.send("POST", "/api/requests", r#"{"author": "Lark", "title": "Tides"}"#).json();
    assert_eq!((&suggested["status"], server.library.total("T tides")), (&json!("Suggested"), 0));
    assert!(
        server
            .clerk("buyer", "acquisitions")
            .get("/staff/reports.csv?by=department")
            .body
            .contains("'==cmd,77.77")
    );
}

impl Browser {
    async fn assert_patrons_see(&self, own_page: &str, status: &str, badge: &str) {
        self.open(own_page).await;
        assert_eq!(self.text_of(".pairs .badge").await, status);
        self.open("/search?q=wren+liverworts+fens").await;
        assert!(self.text_of(if badge.is_empty() { "main" } else { ".hit .where" }).await.contains(badge));
        assert_eq!(self.text_of("main").await.contains("Liverworts of the fens"), !badge.is_empty());
        self.open("/staff/requests/1").await;
    }

    /// Returns the path of the patron's own page.
    async fn suggest_a_book(&self) -> String {
        self.open("/suggest").await;
        self.submit(
            "suggestion",
            &[("title", "Liverworts of the fens"), ("author", "Ann Wren"), ("requester", "Sample Reader")],
        )
        .await;
        let own_page = self.client.current_url().await.unwrap().path().to_owned();
        self.sign_in().await;
        self.open("/staff/vendors").await;
        self.submit("vendor", &[("code", "VAL"), ("name", "Valley Books"), ("budget", "500")]).await;
        own_page
    }
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_suggestion_becomes_a_catalogued_book_and_the_patron_sees_each_step() {
    in_browser(json!({ "args": ["--window-size=1280,900"] }), |browser| async move {
        let own_page = browser.suggest_a_book().await;
        browser.assert_patrons_see(&own_page, "Suggested", "").await;
        browser.submit("accept", &[]).await;
        browser.assert_patrons_see(&own_page, "Requested", "Requested").await;
        browser.submit("order", &[("vendor", "VAL"), ("price", "12,50")]).await;
        browser.assert_patrons_see(&own_page, "On order", "On order").await;
        browser.open("/staff/acquisitions").await;
        browser.follow("a[href$='kind=order']").await;
        browser.submit("issue", &[]).await;
        assert!(browser.text_of(".paper").await.contains("1 copy, at 12.50 each"));
        browser.open("/staff/requests/1").await;
        browser.submit("receive", &[]).await;
        browser.assert_patrons_see(&own_page, "Being catalogued", "Being catalogued").await;
        browser.follow("a[href^='/staff/invoices?']").await;
        browser.submit("invoice", &[("number", "A-1")]).await;
        assert!(browser.text_of(".paper").await.contains("Total: 12.50"));
        browser.assert_patrons_see(&own_page, "Being catalogued", "Being catalogued").await;
        browser.submit("catalogue", &[("location", "Reading room")]).await;
        browser.assert_patrons_see(&own_page, "In the library", "Reading room").await;
        browser.open("/staff/budgets").await;
        assert!(browser.text_of("tbody tr:last-child").await.contains("500.00 0.00 12.50 487.50"));
    });
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn no_page_of_acquisitions_has_an_accessibility_fault() {
    for (options, _) in screens() {
        in_browser(options, |browser| async move {
            let own_page = browser.suggest_a_book().await;
            for (step, fields) in
                [("accept", &[][..]), ("order", &[("vendor", "VAL"), ("price", "9")]), ("receive", &[])]
            {
                browser.open("/staff/requests/1").await;
                browser.assert_accessible().await;
                browser.submit(step, fields).await;
            }
            let staff = "acquisitions requests requests/new letters?kind=labels templates/order invoices?vendor=VAL vendors/VAL budgets reports accessions";
            for path in
                staff.split(' ').map(|path| format!("/staff/{path}")).chain([own_page, "/suggest".to_owned()])
            {
                browser.open(&path).await;
                browser.assert_accessible().await;
            }
        });
    }
}

#[test]
fn a_title_that_came_through_acquisitions_has_a_history_and_can_be_restored() {
    let library = with_vendors();
    library.does("request add --author Wren --title Mosses --price 5 --vendor VAL");
    for line in ["request order 1", "request receive 1", "invoice add VAL I1 1", "request catalogue 1"] {
        library.does(line);
    }
    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    let record = clerk.call("GET", "records/1", json!(null)).json();
    let text = record["text"].as_str().unwrap().replace("Mosses", "Ferns");
    clerk.call("PUT", "records/1", json!({ "text": text, "version": record["version"], "anyway": true }));
    let history = clerk.call("GET", "records/1/history", json!(null)).json();
    assert_eq!((history.as_array().unwrap().len(), &history[2]["description"]), (3, &json!("add a request")));
    let page = clerk.post("/staff/records/1/history", &[("sequence", &history[2]["sequence"].to_string())]);
    assert_eq!([page.status, clerk.get("/staff/records/1/history").status], [200; 2]);
    let hit = &server.library.does("find T_mosses")["hits"][0];
    assert_eq!((&hit["file"], hit["copies"].as_array().unwrap().len()), (&json!("catalog"), 1));
}
