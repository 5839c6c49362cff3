//! The administration pages.

use crate::staff::circulation::lending;
use crate::support::cluster::Cluster;
use crate::support::peers::Peer;
use crate::support::server::Server;
use crate::support::staff_client::{Clerk, PASSWORD};
use crate::support::visitor::assert_has;
use crate::support::{Library, book, eventually, titled};

impl Clerk<'_> {
    pub fn saves(&self, page: &str, fields: &[(&str, &str)]) -> String {
        let page = self.post(&format!("/staff/{page}"), fields).body;
        assert_has(&page, &["It is saved, and in force"]);
        page
    }

    /// It must come back with the reason, and with what was typed in `field`.
    fn is_refused(&self, page: &str, form: &str, field: (&str, &str), reason: &str) {
        let reply = self.post(&format!("/staff/{page}"), &[("form", form), field]);
        assert_eq!(reply.status, 400, "{field:?}");
        let is_filled = [format!("value=\"{}\"", field.1), format!(">{}</textarea>", field.1)]
            .iter()
            .any(|own| reply.body.contains(own));
        assert!(is_filled && reply.body.contains(reason), "{field:?}: {}", reply.body);
    }
}

fn due(library: &Library, barcode: &str) -> String {
    library.does(&format!("loan issue P1 {barcode} --today 2027-01-04"))["due"].as_str().unwrap().to_owned()
}

#[test]
fn a_saved_setting_is_in_force_at_once_and_the_file_wins_and_shows_as_locked() {
    let server = Server::of(lending());
    let (clerk, library) = (server.clerk("one", "administrator"), &server.library);
    assert_has(
        &clerk.saves("look", &[("form", "look"), ("name", "Town <b>"), ("look.notice", "Shut \"today\"")]),
        &["Staff · Town &#60;b&#62;"],
    );
    assert_has(&server.page("/"), &["Town &#60;b&#62;", "Shut &#34;today"]);
    clerk.saves("rules", &[("form", "rule"), ("days", "3")]);
    clerk.saves("closed", &[("form", "closed"), ("circulation.closed", "thursday\r\n2027-01-08")]);
    assert_eq!(due(library, "B1"), "2027-01-09");
    clerk.saves("rules?rule=%2F%2F", &[("form", "rule"), ("days", "1")]);
    assert_eq!(due(library, "B2"), "2027-01-05");

    library.settings("name = 'By the file'\n[[circulation.rules]]\ndays = 2");
    assert_eq!(due(library, "B3"), "2027-01-06");
    let page = clerk.saves("look", &[("form", "look"), ("name", "Other")]);
    assert_has(&page, &["Locked by carrel.toml", r#"value="By the file""#]);
    assert!(!page.contains(r#"name="name""#));
    assert_has(&clerk.get("/staff/rules").body, &["Locked by carrel.toml"]);
    library.settings("");
    clerk.saves("rules?rule=%2F%2F", &[("form", "rule"), ("action", "remove")]);
    assert_eq!(due(library, "B4"), "2027-01-18");
    assert_has(&server.page("/"), &["Town &#60;b&#62;"]);
}

#[test]
fn a_refused_setting_comes_back_filled_in_and_the_old_one_stays() {
    let server = Server::of(lending());
    let clerk = server.clerk("one", "administrator");
    clerk.saves("closed", &[("form", "closed"), ("circulation.closed", "monday")]);
    for (page, form, field, reason) in [
        ("closed", "closed", ("circulation.closed", "31 February"), "closed day is like"),
        ("closed", "closed", ("circulation.time_zone", "Mars"), "no time zone"),
        ("rules", "rule", ("days", "two"), "Days of a loan: give a whole number"),
        ("rules", "rule", ("fine_per_day", ".5"), "could be"),
        ("look", "look", ("look.accent", "#ffff00"), "too pale"),
        ("look", "look", ("look.links", "Us = javascript:x"), "starts with https"),
        ("mail", "mail", ("mail.host", "localhost"), "needs from"),
        ("mail", "mail", ("mail.from", "nobody"), "must be like"),
        ("targets", "target", ("name", "Alone"), "Give its address"),
        ("weekly", "weekly", ("weekly.inbox", "../other"), "without / or .."),
        ("weekly", "weekly", ("weekly.schedule", "someday"), "a day and a time"),
        ("backups", "backups", ("backup.folder", "/dev/null/x"), "Cannot write in"),
        ("backups", "backups", ("backup.keep", "0"), "must be 1 or more"),
    ] {
        clerk.is_refused(page, form, field, reason);
    }
    assert_eq!(due(&server.library, "B1"), "2027-01-19");
}

#[test]
fn a_stored_password_is_never_shown_and_never_follows_a_new_host() {
    let library = Library::new();
    library.settings("[[targets]]\nname = 'Filed'\nurl = 'https://u:sesame@127.0.0.1/sru'\nusername = 'u'\npassword = 'sesame'");
    let server = Server::of(library);
    let clerk = server.clerk("one", "administrator");
    let mail = |host, password| {
        [
            ("form", "mail"),
            ("mail.host", host),
            ("mail.from", "a@example.org"),
            ("mail.username", "u"),
            ("mail.password", password),
        ]
    };
    let target = |url, password| {
        [("form", "target"), ("name", "T"), ("url", url), ("username", "u"), ("password", password)]
    };
    let mut pages = vec![
        clerk.saves("mail", &mail("127.0.0.1", "sesame")),
        clerk.saves("mail", &mail("127.0.0.1", "")),
        clerk.saves("targets", &target("z3950://127.0.0.1:1/a", "sesame")),
        clerk.get("/staff/targets?target=%2Ft").body,
        clerk
            .post(
                "/staff/mail",
                &mail("", "sesame")[..2]
                    .iter()
                    .copied()
                    .chain([("mail.password", "sesame")])
                    .collect::<Vec<_>>(),
            )
            .body,
    ];
    for moved in [
        clerk.post("/staff/mail", &mail("localhost", "")),
        clerk.post("/staff/targets?target=%2Ft", &target("z3950://localhost:1/a", "")),
    ] {
        assert_has(&moved.body, &["type its password again"]);
        pages.push(moved.body);
    }
    assert!(pages.iter().all(|page| !page.contains("sesame") && page.contains("Stored")));
}

#[test]
#[ignore = "needs yaz"]
fn a_saved_target_is_asked_at_once() {
    let (server, peer) = (Server::of(Library::new()), Peer::ztest());
    let clerk = server.clerk("one", "administrator");
    clerk.saves(
        "targets",
        &[("form", "target"), ("name", "Near"), ("url", &format!("z3950://{}/Default", peer.address))],
    );
    clerk.get("/staff/desk?q=Collins+%2F+How+to+program+a+computer");
    assert!(server.library.does("find T_computer --in copy")["total"].as_u64() > Some(0));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_saved_setting_reaches_every_node() {
    let cluster = Cluster::new();
    let nodes = [(); 2].map(|()| Server::of(cluster.node()));
    let clerk = nodes[0].clerk("one", "administrator");
    clerk.saves("look", &[("form", "look"), ("name", "First")]);
    eventually("patrons see it", || nodes[1].page("/").contains("First").then_some(()));
    clerk.saves("look", &[("form", "look"), ("name", "Second")]);
    assert_has(&clerk.at(&nodes[1]).get("/staff/look").body, &["Staff · Second", r#"value="Second""#]);
}

#[test]
fn locations_are_chosen_from_the_list_and_an_item_keeps_one_that_is_not_on_it() {
    let server = Server::of(lending());
    let clerk = server.clerk("one", "administrator");
    assert_has(&clerk.get("/staff/records/1").body, &[r#"<datalist id="locations"><option value="Main">"#]);
    clerk.saves("locations", &[("form", "locations"), ("locations", "Reading room\r\nJUV = Children")]);
    assert_has(
        &clerk.get("/staff/records/1").body,
        &[r#"<option value="JUV">Children (JUV)"#, r#"<option value="Reading room">"#],
    );
    assert_has(&clerk.get("/staff/edit?face=plain&id=1").body, &[r#"<option value="Main" selected>"#]);
}

#[test]
fn accounts_are_made_and_changed_but_an_administrator_always_remains() {
    let server = Server::of(Library::new());
    let clerk = server.clerk("one", "administrator");
    clerk.post(
        "/staff/accounts",
        &[("form", "account"), ("name", "two"), ("password", PASSWORD), ("circulation", "true")],
    );
    assert_eq!(server.sign_in("two", PASSWORD).status, 303);
    for fields in [&[("form", "remove")][..], &[("form", "roles"), ("cataloguer", "true")]] {
        assert_has(&clerk.post("/staff/account?name=one", fields).body, &["the only administrator"]);
    }
    clerk.post("/staff/account?name=two", &[("form", "password"), ("password", "another password")]);
    assert_eq!([PASSWORD, "another password"].map(|own| server.sign_in("two", own).status), [403, 303]);
    clerk.post("/staff/account?name=two", &[("form", "remove")]);
    assert_eq!(server.library.does("user list")["users"].as_array().unwrap().len(), 1);
}

#[test]
fn the_status_page_says_what_needs_attention_until_it_is_seen_to() {
    let server = Server::of(lending());
    let (clerk, library) = (server.clerk("one", "administrator"), &server.library);
    library.load([0_u8, 1, 2, 255], &[]);
    library.does("loan issue P1 B1 --today 2020-01-01");
    library.does("daily");
    let second = |title: &str| book("r2", &format!(r"245  00$a{title}|852  \\$bMain$hGC2$pB2"));
    let version = clerk.call("GET", "records/2", ().into()).json()["version"].clone();
    clerk.call(
        "PUT",
        "records/2",
        serde_json::json!({ "text": second("Tides 2 by staff"), "version": version, "anyway": true }),
    );
    library.load(second("Tides 2 at the source") + &titled("n", "New"), &[]);
    library.wait_for_mail(1);
    assert_has(
        &clerk.get("/staff/status").body,
        &[
            "No backup has been made",
            "1 message reached nobody",
            "nothing could be taken",
            "1 conflict to review",
        ],
    );
    library.does("backup --today 2020-01-01");
    assert_has(&clerk.get("/staff/status").body, &["days old"]);
    clerk.post("/staff/backups/new", &[]);
    library.does("conflicts keep 1");
    assert_has(&clerk.post("/staff/status", &[("form", "dismiss")]).body, &["Nothing needs attention"]);
    assert_eq!(clerk.get("/staff/backups/download?name=..%2Fcarrel.db").status, 404);
}
