//! Following with one click, daily or weekly, and the digest as HTML.

use serde_json::json;

use crate::support::server::Server;
use crate::support::visitor::assert_has;
use crate::support::{book, notices, titled};

const ROE: &str = "100  1\\$aRoe, Ann.|245  10$a";

#[test]
fn a_patron_who_is_signed_in_follows_with_one_click_and_gets_html_in_their_language() {
    let server = Server::with(&[book("a", &format!("{ROE}Tides"))]);
    server.add_patron("P1");
    let (patron, path) = (server.visitor("de"), "/alerts/follow?f=author%3ARoe%2C+Ann");
    assert_has(&patron.post(path, &[]).body, &["name=\"email\"", "Tides"]);
    patron.sign_in("P1");
    assert_eq!(patron.send("POST", path, &[("sec-fetch-site", "cross-site")], "").status, 403);
    for _ in 0..2 {
        assert_has(&patron.post(path, &[]).body, &["Sie folgen jetzt", "Wöchentlich"]);
    }
    server.library.load(book("b", &format!("{ROE}Shores <b>&co")), &[]);
    assert_eq!(server.library.standing_run(), ["1: b"]);
    let mail = server.library.wait_for_mail(1);
    assert!(
        mail.header("content-type").unwrap().starts_with("multipart/alternative")
            && mail.header("list-unsubscribe").is_some()
    );
    assert_eq!((mail.header("to"), mail.header("mime-version")), (Some("p1@example.org"), Some("1.0")));
    assert!(mail.subject.starts_with("1 neuer Treffer"));
    assert_has(&mail.body, &["Shores <b>&co / Roe, Ann", "/record/2"]);
    assert_has(&mail.html.unwrap(), &["lang=\"de\"", "Shores &#60;b&#62;&#38;co", "/record/2\""]);
}

#[test]
fn another_address_than_the_accounts_must_still_be_confirmed() {
    let server = Server::with(&[titled("a", "Tides")]);
    server.add_patron("P1");
    let patron = server.visitor("en");
    patron.sign_in("P1");
    assert_has(
        &patron.post("/alerts/new?q=tides", &[("email", "p2@example.org")]).body,
        &["Check your mail"],
    );
    assert_has(
        &patron.post("/alerts/new?q=tides", &[("email", "P1@example.org"), ("every", "day")]).body,
        &["You now follow", "Daily."],
    );
    assert_has(&patron.post("/alerts/follow?q=tides", &[]).body, &["Daily."]);
}

#[test]
fn a_daily_run_takes_only_the_daily_searches() {
    let server = Server::with(&[titled("a", "Tides")]);
    let key = server.send("POST", "/api/standing?q=tides", "{}").json()["key"].clone();
    let beside =
        server.send("POST", "/api/standing?q=kelp", &json!({ "key": key, "daily": true }).to_string()).json();
    assert_eq!(beside["daily"], true);
    let (library, daily) = (server.stop(), ["standing", "run", "--daily"]);
    library.load(titled("b", "Kelp and tides"), &[]);
    assert_eq!(notices(&library.json(&daily)), ["2: b"]);
    assert_eq!(library.standing_run(), ["1: b"]);

    let server = Server::of(library);
    let set = |key: &str| server.send("PUT", &format!("/api/standing/{key}/1"), "{\"daily\":true}");
    assert_eq!((set("other").status, &set(key.as_str().unwrap()).json()["daily"]), (404, &json!(true)));
}

#[test]
fn a_preview_has_the_latest_matches_as_typed() {
    let server = Server::with(&[titled("a", "Tides"), titled("b", "Kelp"), titled("c", "More tides")]);
    let preview = |words: &str| {
        crate::support::control_numbers(&server.json(&format!("/api/standing/preview?q={words}")))
    };
    assert_eq!([preview("tides"), preview("tidse")], [vec!["c", "a"], vec![]]);
    assert_has(&server.page("/alerts/new?q=otters"), &["Nothing that matches has come in the last 30 days"]);
}
