//! Patrons' lists of titles.

use serde_json::{Value, json};

use crate::support::server::Server;
use crate::support::visitor::{assert_has, link_in};
use crate::support::{Library, book, eventually, titled};

const HIDDEN: &str = "245  00$aSecret|978  \\\\$aHidden from patrons$2carrel";

fn server() -> Server {
    Server::with(&[titled("a", "Tides"), titled("b", "Kelp"), book("c", HIDDEN)])
}

#[test]
fn a_stranger_keeps_names_shares_prints_and_exports_a_list() {
    let server = server();
    let (owner, other) = (server.visitor("en"), server.visitor("en"));
    assert_eq!(owner.post("/lists/add", &[]).status, 400);
    let page =
        owner.post("/lists/add", &[("id", "2"), ("id", "3"), ("id", "99"), ("back", "//example.org")]).body;
    assert!(page.contains("Kelp") && !page.contains("Secret") && !page.contains("href=\"//"));
    assert_has(
        &owner.post("/lists/add", &[("id", "1"), ("id", "2"), ("back", "/search")]).body,
        &["2 titles", "Back to where you were"],
    );
    assert_has(
        &owner.post("/lists/1", &[("action", "rename"), ("name", "<b>Sea")]).body,
        &["&#60;b&#62;Sea"],
    );
    assert_eq!(owner.post("/lists/1", &[("action", "rename"), ("name", &"x".repeat(101))]).status, 400);
    assert_eq!(
        [other.get("/lists/1").status, other.post("/lists/1", &[("action", "delete")]).status],
        [404, 404]
    );
    assert_eq!(
        owner.send("POST", "/lists/1", &[("origin", "http://example.org")], "action=delete").status,
        403
    );

    let shared =
        link_in(&owner.post("/lists/1", &[("action", "share")]).body, &server.url).replace(&server.url, "");
    assert!(other.page(&shared).contains("Kelp") && !other.page(&shared).contains("value=\"delete\""));
    assert_has(&other.page(&format!("{shared}?as=ris")), &["TI  - Kelp", "TI  - Tides"]);
    assert_has(&other.page(&format!("{shared}?style=mla")), &["<i>Kelp</i>"]);
    assert_eq!(other.get(&shared).headers["cache-control"], "no-store");
    server.library.load(book("b", &HIDDEN.replace("Secret", "Kelp")), &[]);
    assert!(
        ["", "?as=csv", "?style=apa", "?style=plain"]
            .iter()
            .all(|form| !other.page(&format!("{shared}{form}")).contains("Kelp"))
    );
    owner.post("/lists/1", &[("action", "unshare")]);
    assert_eq!(other.get(&shared).status, 404);

    assert_has(
        &owner.post("/lists/1", &[("action", "remove"), ("id", "1")]).body,
        &["This list has no titles"],
    );
    owner.post("/lists/add", &[("name", "Second")]);
    assert_has(&owner.post("/lists/add", &[("id", "1")]).body, &["type=\"radio\"", "Second"]);
    assert_has(&owner.post("/lists/add", &[("id", "1"), ("list", "2")]).body, &["Second", "Tides"]);
    assert!(!owner.post("/lists/2", &[("action", "delete")]).body.contains("Second"));
}

#[test]
fn a_list_is_mailed_only_to_a_confirmed_address_and_not_too_often() {
    let server = server();
    let owner = server.visitor("en");
    owner.post("/lists/add", &[("id", "1"), ("name", "Buy pills")]);
    let mail = |address: &str| owner.post("/lists/1", &[("action", "mail"), ("email", address)]);
    assert_eq!(mail("a@example.org\r\nBcc: b@example.org").status, 400);
    assert_has(&mail("a@example.org").body, &["We have sent you a link"]);
    let request = server.library.wait_for_mail(1);
    assert!(!request.body.contains("pills") && !request.body.contains("Tides"));
    let (link, reader) = (request.link("/lists/confirm/"), server.visitor("en"));
    assert_eq!(
        [reader.get(&link).status, reader.post(&link, &[]).status, reader.post(&link, &[]).status],
        [200, 200, 400]
    );
    let list = server.library.wait_for_mail(2);
    assert!(list.subject.contains("Buy pills") && list.body.contains("Tides") && list.html.is_some());
    assert_has(&mail("A@example.org").body, &["on its way"]);

    assert_eq!([0; 4].map(|_| mail("b@example.org").status), [200, 200, 200, 429]);
    let statuses = Vec::from_iter((0..6).map(|number| mail(&format!("c{number}@example.org")).status));
    assert_eq!(statuses, [200, 200, 200, 200, 200, 429]);
}

#[test]
fn an_accounts_lists_follow_it_and_end_with_it() {
    let server = server();
    server.add_patron("P1");
    let (here, there) = (server.visitor("en"), server.visitor("en"));
    here.post("/lists/add", &[("id", "1"), ("name", "Before")]);
    here.sign_in("P1");
    there.sign_in("P1");
    here.post("/lists/add", &[("id", "2"), ("name", "After")]);
    assert!(there.page("/lists").contains("After") && !there.page("/lists").contains("Before"));
    here.post("/lists/1", &[("action", "keep")]);
    assert_has(
        &there.post("/lists/1", &[("action", "mail"), ("email", "p1@example.org")]).body,
        &["on its way"],
    );
    assert!(server.library.wait_for_mail(1).body.contains("Tides"));
    here.post("/account/sign-out", &[]);
    assert_eq!(here.get("/lists/2").status, 404);

    server.library.does("patron remove P1");
    server.add_patron("P1");
    there.sign_in("P1");
    assert_eq!([there.get("/lists/1").status, there.get("/lists/2").status], [404, 404]);
}

fn call(server: &Server, method: &str, path: &str, key: &str, body: Value) -> (u16, String) {
    let headers = [("authorization", &*format!("Bearer {key}")), ("content-type", "application/json")];
    let reply = server.send_with(method, path, &headers, body.to_string().as_bytes());
    (reply.status, reply.body)
}

#[test]
fn the_api_keeps_lists_under_a_key_until_they_are_old() {
    let server = server();
    let made = server.send("POST", "/api/lists", &json!({ "name": "Sea", "add": [1, 3] }).to_string()).json();
    let key = made["key"].as_str().unwrap();
    assert_eq!(made["hits"].as_array().unwrap().len(), 1);
    assert_eq!(call(&server, "POST", "/api/lists", "guess", json!({ "name": "A" })).0, 401);
    assert_eq!(call(&server, "POST", "/api/lists/1", key, json!({ "add": Vec::from_iter(0..1_001) })).0, 400);
    let (_, changed) =
        call(&server, "POST", "/api/lists/1", key, json!({ "add": [2], "remove": [1], "shared": true }));
    let share_key =
        serde_json::from_str::<Value>(&changed).unwrap()["share_key"].as_str().unwrap().to_owned();
    let shared = format!("/api/lists/shared/{share_key}");
    assert_eq!(server.json(&shared)["hits"][0]["title"], "Kelp");
    assert_has(&call(&server, "GET", "/api/lists/1/export?as=bibtex", key, Value::Null).1, &["Kelp"]);

    let library: Library = server.stop();
    let mut later = library.command(&[
        "--today",
        "2099-01-01",
        "serve",
        "--listen",
        "0",
        "--z3950",
        "0",
        "--format",
        "json",
    ]);
    let server = Server::started_by(later.stderr(std::process::Stdio::inherit()), library);
    eventually("the list is forgotten", || (server.get(&shared).status == 404).then_some(()));
}

#[test]
fn a_title_stays_on_a_list_when_its_record_is_merged_away() {
    let server = server();
    let owner = server.visitor("en");
    owner.post("/lists/add", &[("id", "2")]);
    server.library.does("merge 1 2 --force");
    eventually("the kept record", || owner.page("/lists/1").contains("Tides").then_some(()));
    assert_has(&owner.page("/lists/1"), &["1 title"]);
}
