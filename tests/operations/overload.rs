//! No client, and no writer that waits, stops the server for the others.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use carrel_query::protocols::parse_pqf;
use carrel_store::Store;
use carrel_z3950::client::{Client, ClientError};
use serde_json::json;

use crate::staff::circulation::lending_in;
use crate::support::editing::{Editor, to_edit};
use crate::support::server::{Server, encoded, form};
use crate::support::staff_client::PASSWORD;
use crate::support::{Library, book, eventually};

/// With 450,000 different words, so that a search for a part of a word takes long.
fn wordy(library: Library) -> Library {
    let mut random = fastrand::Rng::with_seed(1);
    let mut word = |_| (0..8).map(|_| random.lowercase()).chain("ing ".chars()).collect::<String>();
    let mut record = |number: usize| {
        let [title, publisher, note, summary, body] =
            [(); 5].map(|()| (0..90).map(&mut word).collect::<String>());
        book(
            &format!("w{number}"),
            &format!(
                r"245  00$a{title}|260  \\$b{publisher}|500  \\$a{note}|520  \\$a{summary}|710  2\$a{body}"
            ),
        )
    };
    lending_in(library).holding((0..1_000).map(&mut record).collect::<String>())
}

/// Several minutes' work.
fn costly_address(variant: usize) -> String {
    let step = |number: usize| format!("&step=OR+ANY+x{variant}y{number}{}", "+OR+*ing".repeat(55));
    format!("/command?step=FIND+T+tides{}", (0..29).map(step).collect::<String>())
}

fn begin_get(server: &Server, path: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    write!(stream, "GET {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n").unwrap();
    stream
}

fn is_unanswered(stream: &TcpStream) -> bool {
    stream.set_nonblocking(true).unwrap();
    stream.peek(&mut [0]).is_err()
}

/// Its clock ticks stop rising.
fn wait_until_idle(server: &Server) {
    let ticks = || {
        let status = fs::read_to_string(format!("/proc/{}/stat", server.process_id())).unwrap();
        status.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
    };
    let is_idle = |_| {
        let before = ticks();
        thread::sleep(Duration::from_millis(500));
        ticks() - before < 3
    };
    assert!((0..60).any(is_idle), "the server goes on working");
}

#[test]
fn costly_searches_leave_room_for_all_else_and_stop_when_their_clients_go() {
    let library = wordy(Library::new());
    library.settings("search_seconds = 3600");
    let server = Server::of(library);
    let clerk = server.clerk("desk", "circulation");
    let session =
        format!("/api/sessions/{}", server.send("POST", "/api/sessions", "").json()["id"].as_str().unwrap());
    let costly: Vec<TcpStream> = (0..8).map(|variant| begin_get(&server, &costly_address(variant))).collect();
    for _ in 0..5 {
        assert_eq!(server.json("/api/search?q=tides")["total"], 5);
        assert_eq!(
            server.send("POST", &session, r#"{"command": "FIND T tides/AND T 1"}"#).json()["total"],
            1
        );
        assert_eq!(server.json(&format!("/api/find?q={}", encoded("T *ing")))["total"], 1_000);
        assert_eq!(clerk.call("POST", "loans/issue", json!({ "patron": "P1", "barcode": "B1" })).status, 200);
        assert_eq!(clerk.call("POST", "loans/return", json!({ "barcode": "B1" })).status, 200);
        server.page("/readyz");
    }
    assert!(costly.iter().all(is_unanswered));
    drop(costly);
    wait_until_idle(&server);

    let mut impatient = Client::connect(&server.z3950, None, Duration::from_millis(700)).unwrap();
    let failure = impatient.search("Default", &parse_pqf(&costly_pqf()).unwrap(), 0).unwrap_err();
    assert!(!matches!(failure, ClientError::Refused(_)), "{failure}");
    drop(impatient);
    wait_until_idle(&server);
}

fn costly_pqf() -> String {
    format!("@attr 4=6 @attr 5=2 \"{}\"", "ing ".repeat(60))
}

#[test]
fn a_search_that_meets_its_deadline_is_told_so_in_every_protocol() {
    let library = wordy(Library::new());
    library.settings("search_seconds = 1");
    let server = Server::of(library);
    eventually("the server is ready", || (server.get("/readyz").status == 200).then_some(()));
    let mut page = String::new();
    begin_get(&server, &costly_address(0)).read_to_string(&mut page).unwrap();
    assert!(page.starts_with("HTTP/1.1 503") && page.contains("took too long and was stopped"), "{page}");
    let sru = server.get(&format!("/sru?query={}", encoded(&vec!["cql.anywhere = *ing"; 60].join(" or "))));
    assert!(sru.status == 503 && sru.body.contains("took too long"), "{}", sru.body);
    let mut client = Client::connect(&server.z3950, None, Duration::from_secs(120)).unwrap();
    let refusal = client.search("Default", &parse_pqf(&costly_pqf()).unwrap(), 0).unwrap_err();
    assert!(
        matches!(&refusal, ClientError::Refused(_)) && refusal.to_string().contains("took too long"),
        "{refusal}"
    );
    wait_until_idle(&server);
}

#[test]
fn edits_are_saved_and_found_while_another_program_writes_the_index() {
    let server = Server::of(lending_in(Library::with(to_edit(8))));
    let (bearer, desk) = (server.clerk("one", "cataloguer").bearer, server.clerk("desk", "circulation"));
    let (store, rebuilding) = (
        Store::open(&server.library.data()).unwrap(),
        fs::File::open(server.library.data().join("index.lock")).unwrap(),
    );
    let before = store.last_sequence().unwrap();
    server.page("/readyz");
    rebuilding.lock().unwrap();
    let mut editors: Vec<Editor> = (1..=8).map(|id| Editor::of(id, &bearer)).collect();
    assert!(editors.iter_mut().all(|editor| editor.edit(&server).is_some()));
    editors[0].edit(&server).unwrap();
    server.library.does("delete --yes T r2");
    assert_eq!(desk.call("POST", "loans/issue", json!({ "patron": "P1", "barcode": "B1" })).status, 200);
    assert_eq!(server.json("/readyz")["index_lag"], store.last_sequence().unwrap() - before);
    let assert_found = || {
        let totals =
            ["e0", "e1", "e2"].map(|word| server.json(&format!("/api/find?q=T+{word}"))["total"].clone());
        assert_eq!(totals, [0, 6, 1]);
        assert_eq!(server.library.total("T e1"), 6);
        let found = server.json("/api/search?q=edited");
        assert_eq!((&found["total"], &found["facets"][0]["values"][0]["count"]), (&json!(7), &json!(7)));
        let titles = server.page("/browse/titles?from=edited");
        assert!(
            titles.contains("Edited r1 e2") && !titles.contains("r1 e0") && !titles.contains("Edited r2")
        );
    };
    assert_found();
    drop(rebuilding);
    eventually("the index is level", || (server.json("/readyz")["index_lag"] == 0).then_some(()));
    assert_found();
    server.library.assert_sound();
}

#[test]
fn sign_ins_that_wait_for_another_writer_hold_up_no_search_and_are_told_why_they_fail() {
    let library = lending_in(Library::new());
    library.settings("search_seconds = 12\nbehind_proxy = true");
    let server = Server::logging_to(library, Stdio::null());
    server.add_user("one", "cataloguer");
    let store = Store::open(&server.library.data()).unwrap();
    let stuck = store.sql().begin_write().unwrap();
    thread::scope(|scope| {
        let server = &server;
        let sign_ins: Vec<_> =
            (0..8).map(|client| scope.spawn(move || sign_in_from(server, client, "one", PASSWORD))).collect();
        thread::sleep(Duration::from_secs(1));
        assert_eq!(server.json("/api/search?q=tides")["total"], 5);
        server.page("/readyz");
        assert!(sign_ins.iter().all(|sign_in| !sign_in.is_finished()));
        assert!(sign_ins.into_iter().all(|sign_in| sign_in.join().unwrap() == 503));
    });
    drop(stuck);
    assert_eq!(sign_in_from(&server, 0, "one", PASSWORD), 303);
}

fn address_of(client: usize) -> String {
    format!("10.0.{}.{}", client / 256, client % 256)
}

fn sign_in_from(server: &Server, client: usize, name: &str, password: &str) -> u16 {
    let headers =
        [("content-type", "application/x-www-form-urlencoded"), ("x-forwarded-for", &address_of(client))];
    server
        .send_with(
            "POST",
            "/staff/sign-in",
            &headers,
            form(&[("name", name), ("password", password)]).as_bytes(),
        )
        .status
}

#[test]
fn no_clients_failures_lock_out_another() {
    let library = lending_in(Library::new());
    library.settings("behind_proxy = true");
    let server = Server::of(library);
    ["one", "two"].iter().for_each(|name| server.add_user(name, "cataloguer"));
    let guess_card = |number: usize| {
        let headers = [("content-type", "application/json"), ("x-forwarded-for", &address_of(1))];
        let body = json!({ "card": format!("X{number}"), "password": "guess" }).to_string();
        server.send_with("POST", "/api/account/sign-in", &headers, body.as_bytes()).status
    };
    assert!((0..40).map(guess_card).any(|status| status == 429));
    assert_eq!(sign_in_from(&server, 1, "one", PASSWORD), 303);

    assert_eq!([(); 6].map(|()| sign_in_from(&server, 2, "two", "guess")), [403, 403, 403, 403, 403, 429]);
    assert_eq!(sign_in_from(&server, 3, "two", PASSWORD), 303);

    assert!((0..40).any(|number| sign_in_from(&server, 1, &format!("x{number}"), "guess") == 429));
    assert_eq!(sign_in_from(&server, 1, "one", PASSWORD), 303);
}

#[test]
fn a_client_that_takes_all_sessions_loses_them_to_others() {
    let library = lending_in(Library::new());
    library.settings("behind_proxy = true\nrequests_per_minute = 0");
    let server = Server::of(library);
    let start =
        |client| server.send_with("POST", "/api/sessions", &[("x-forwarded-for", &address_of(client))], b"");
    let own = format!("/api/sessions/{}", start(1).json()["id"].as_str().unwrap());
    assert_eq!((0..1_010).filter(|_| start(2).status == 201).count(), 999);
    assert_eq!(
        [start(3).status, start(1).status, start(2).status, server.get(&own).status],
        [201, 201, 429, 200]
    );
}
