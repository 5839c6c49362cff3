//! Circulation on the web: what everybody sees, the desk, and a patron's own account.

use fantoccini::Locator;
use fantoccini::key::Key;
use serde_json::{Value, json};

use crate::search::browser::{Browser, in_browser, screens};
use crate::staff::circulation::lending;
use crate::support::server::{Server, form};
use crate::support::staff_client::{PASSWORD, value_of};

#[test]
fn availability_is_live_and_names_nobody() {
    let server = Server::of(lending());
    let facet = || {
        let values = server.json("/api/search?q=tides")["facets"][0]["values"].clone();
        values
            .as_array()
            .unwrap()
            .iter()
            .map(|value| format!("{} {}", value["count"], value["value"].as_str().unwrap()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    assert_eq!(facet(), "5 In the library");
    let clerk = server.clerk("desk", "circulation");
    server.library.does("loan issue p1 B1 --today 2037-01-04");
    assert_eq!(clerk.call("POST", "loans/missing", json!({ "barcode": "B2" })).status, 200);
    assert_eq!(
        (facet().as_str(), server.search("f=availability:All+copies+out&sort=title").as_str()),
        ("3 In the library, 2 All copies out", "r1 r2")
    );
    for path in ["/search?q=tides", "/record/1", "/api/records/1"] {
        let page = server.page(path);
        assert!(
            page.contains("2037-01-18") && !page.contains("P1") && !page.contains("Reader One"),
            "{path}"
        );
    }
    server.library.does("item add 1");
    assert_eq!(facet(), "4 In the library, 1 All copies out");
    assert!(server.page("/search?q=tides").contains("1 of 2 on the shelf"));
    clerk.call("POST", "loans/return", json!({ "barcode": "B2" }));
    assert_eq!(facet(), "5 In the library");
}

#[test]
fn no_patron_sees_or_changes_anothers_account() {
    let server = Server::of(lending());
    let library = &server.library;
    library.does("loan issue p1 B1");
    library.does("hold place p1 2");
    library.does("request add --author Wren --title Mosses --patron p1");
    let tokens = ["p1", "p2"].map(|card| {
        library.pipe(&["patron", "password", card], PASSWORD);
        let body = json!({ "card": card, "password": PASSWORD }).to_string();
        server.send("POST", "/api/account/sign-in", &body).json()["token"].as_str().unwrap().to_owned()
    });
    let call = |token: &str, method: &str, path: &str, body: Value| {
        let headers = [("content-type", "application/json"), ("authorization", &format!("Bearer {token}"))];
        server.send_with(method, path, &headers, body.to_string().as_bytes())
    };
    let before = call(&tokens[0], "GET", "/api/account", json!(null)).body;
    assert!(["Tides 1", "Tides 2", "Mosses"].iter().all(|title| before.contains(title)));
    assert!(!call(&tokens[1], "GET", "/api/account?patron=P1", json!(null)).body.contains("Tides"));
    for wish in [
        json!({ "renew": "B1" }),
        json!({ "cancel-hold": 1 }),
        json!({ "borrow": "B1" }),
        json!({ "borrow": "B2" }),
    ] {
        let reply = call(&tokens[1], "POST", "/api/account", wish);
        assert!((400..500).contains(&reply.status) && !reply.body.contains("P1"), "{}", reply.body);
    }
    assert_eq!(
        [
            call(&tokens[1], "GET", "/api/staff/patrons/P1", json!(null)).status,
            call("", "GET", "/api/account", json!(null)).status
        ],
        [401; 2]
    );
    let cookie = format!("carrel_patron={}", tokens[0]);
    let token = value_of(&server.send_with("GET", "/account", &[("cookie", &cookie)], b"").body, "token");
    for (token, origin) in [("forged", &*server.url), (&token, "http://example.org")] {
        let body = form(&[("token", token), ("form", "holds"), ("cancel", "1")]);
        assert_eq!(
            server
                .send_with("POST", "/account", &[("cookie", &cookie), ("origin", origin)], body.as_bytes())
                .status,
            403
        );
    }
    assert_eq!(call(&tokens[0], "GET", "/api/account", json!(null)).body, before);
    let guess =
        || server.send("POST", "/api/account/sign-in", r#"{"card": "P2", "password": "guess"}"#).status;
    assert_eq!([(); 6].map(|()| guess()), [403, 403, 403, 403, 403, 429]);
}

#[test]
fn a_mailed_link_sets_a_password_once_and_a_payment_sent_twice_is_taken_once() {
    let server = Server::of(lending());
    let ask = |card: &str| {
        server
            .submit("/account/sign-in", &[("form", "link"), ("card", card)])
            .body
            .contains("a link has been sent")
    };
    assert_eq!(["nobody", "p1"].map(ask), [true; 2]);
    let link = server.library.wait_for_mail(1).link("/account/password/");
    let set = || {
        server
            .send_with("POST", &link, &[], form(&[("form", "password"), ("password", PASSWORD)]).as_bytes())
            .status
    };
    assert_eq!([set(), set()], [303, 400]);
    server.library.does("loan issue p1 B1");
    server.library.does("item mark B1 lost");
    let clerk = server.clerk("desk", "circulation");
    for _ in 0..2 {
        assert!(
            clerk
                .post("/staff/circulation?patron=P1", &[("once", "1"), ("form", "settle"), ("amount", "10")])
                .body
                .contains("20.00 is still owed")
        );
    }
}

impl Browser {
    /// As a scanner does: it types wherever the focus is, and presses Enter.
    pub async fn scan(&self, code: &str) -> String {
        self.wait_for("input:focus").await;
        self.client.execute("document.body.dataset.left = ''", vec![]).await.unwrap();
        self.press(&(code.to_owned() + &Key::Enter)).await;
        self.text_of("body:not([data-left]) main").await
    }

    /// Gives record 1 the item X1 and record 2 the item X2, and adds the patrons P1 and P2.
    async fn open_the_desk(&self) {
        self.sign_in().await;
        for number in ["1", "2"] {
            self.carrel(&["item", "add", number, "--barcode", &format!("X{number}")]);
            self.open("/staff/patrons").await;
            self.click("#patron-fold summary").await;
            self.submit(
                "patron",
                &[("id", &format!("P{number}")), ("name", &format!("Sample Reader {number}"))],
            )
            .await;
        }
        self.open("/staff/patron?patron=P2").await;
        self.click("#password-fold summary").await;
        self.submit("password", &[("password", PASSWORD)]).await;
        self.open("/staff/circulation").await;
    }

    fn carrel(&self, arguments: &[&str]) {
        let run = crate::support::outside_program(
            crate::support::PROGRAM,
            &[&["--data", self.folder.to_str().unwrap(), "--store", &self.store], arguments].concat(),
        );
        assert_eq!(run.code, 0, "{}", run.stderr);
    }
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn the_desk_runs_on_a_scanner_and_a_patron_holds_borrows_and_renews() {
    in_browser(json!({ "args": ["--window-size=1280,900"] }), |browser| async move {
        browser.open_the_desk().await;
        for (code, answer) in [
            ("p1", "Lending to Sample Reader 1"),
            ("X1", "is lent until"),
            ("X1", "on this card already"),
            ("X7", "no such card, name or barcode"),
            ("X2", "as the desk is stopped"),
            ("", "Scan a book"),
            ("", "Circulation desk"),
        ] {
            assert!(browser.scan(code).await.contains(answer), "{code}");
        }
        browser.press(&["P1", "X2", "", "X2", ""].join(&Key::Enter)).await;
        browser.client.wait().for_element(Locator::XPath("//p[contains(., 'is returned')]")).await.unwrap();
        browser.open("/record/1").await;
        assert!(browser.text_of(".get").await.contains("On loan, due"));
        browser.carrel(&["item", "add", "1", "--barcode", "X3"]);
        browser.follow("a[href^='/account/hold']").await;
        browser.submit("sign-in", &[("card", "P2"), ("password", PASSWORD)]).await;
        browser.submit("hold", &[]).await;
        assert!(browser.text_of("#holds").await.contains("Number 1 in the queue"));
        browser.submit("history", &[]).await;
        browser.open("/staff/circulation").await;
        assert!(browser.scan("X1").await.contains("Hold for Sample Reader 2"));
        browser.assert_accessible().await;

        browser.open("/account").await;
        assert!(browser.text_of("#holds").await.contains("Ready until"));
        browser.follow("a[href='/account/borrow']").await;
        assert!(browser.scan("X1").await.contains("is lent until"));
        browser.carrel(&["loan", "issue", "P2", "X2", "--today", "2020-01-01"]);
        browser.carrel(&["loan", "return", "X1"]);
        browser.open("/account").await;
        browser.follow("#loans button").await;
        let page = browser.text_of("main").await;
        assert!(
            ["is renewed until", "Owed: ", "Borrowed", "Forget it all"]
                .iter()
                .all(|text| page.contains(text)),
            "{page}"
        );
        browser.submit("sign-out", &[]).await;
        browser.client.back().await.unwrap();
        browser.open("/account").await;
        browser.wait_for("#sign-in-card").await;
    });
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn no_page_of_circulation_has_an_accessibility_fault() {
    for (options, _) in screens() {
        in_browser(options, |browser| async move {
            browser.open_the_desk().await;
            for line in [
                "loan issue P2 X1 --today 2020-01-01",
                "loan renew X1 --today 2020-02-01",
                "hold place P2 2",
                "course set C --name Shores --ends 2999-01-01",
                "course add C --record 1",
            ] {
                browser.carrel(&line.split(' ').collect::<Vec<_>>());
            }
            browser.open("/account").await;
            browser.assert_accessible().await;
            browser.submit("sign-in", &[("card", "P2"), ("password", PASSWORD)]).await;
            let staff = "circulation?patron=P2 patrons patron?patron=P2 bill?patron=P2 holds overdue courses/C stock stocktaking loan-slip?patron=P2 circulation?unknown=Reader circulation?patron=P1&find=darwin";
            for path in staff
                .split(' ')
                .map(|path| format!("/staff/{path}"))
                .chain(["/account", "/account/borrow", "/reserves", "/record/1"].map(str::to_owned))
            {
                browser.open(&path).await;
                browser.assert_accessible().await;
            }
        });
    }
}
