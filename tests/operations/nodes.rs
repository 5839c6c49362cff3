//! Several servers on one PostgreSQL.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::{fs, thread};

use carrel_store::{Store, StoreError};
use serde_json::{Value, json};

use crate::operations::faults::many;
use crate::staff::circulation::lending_in;
use crate::support::cluster::{Cluster, sql};
use crate::support::editing::{Editor, to_edit};
use crate::support::server::Server;
use crate::support::{Library, book, eventually, records, titled};

/// Ends the threads of a test that has failed, too.
struct Stopper<'a>(&'a AtomicBool);

impl Drop for Stopper<'_> {
    fn drop(&mut self) {
        self.0.store(true, SeqCst);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn three_nodes_lose_nothing_to_a_killed_node_or_a_crashed_database_and_then_agree() {
    let cluster = Cluster::new();
    let office = cluster.node();
    office.load(to_edit(4), &[]);
    let mut nodes: Vec<Server> = (0..3).map(|_| Server::of(cluster.node())).collect();
    let bearer = nodes[0].clerk("one", "cataloguer").bearer;
    let mut editors: Vec<Editor> = (1..=4).map(|id| Editor::of(id, &bearer)).collect();
    let (edits, is_over) = (AtomicUsize::new(0), AtomicBool::new(false));
    let work = |editor: &mut Editor| {
        for turn in (editor.id as usize..).take_while(|_| !is_over.load(SeqCst)) {
            let Some(word) = editor.edit(&nodes[turn % 3]) else { continue };
            edits.fetch_add(1, SeqCst);
            let path = format!("/api/find?q=T+r{}+AND+{word}", editor.id);
            let elsewhere = nodes[(turn + 1) % 3].try_send("GET", &path, &[], b"");
            if let Some(reply) = elsewhere.filter(|reply| reply.status != 503) {
                assert_eq!(reply.json()["total"], 1, "{path} after {edits:?} edits: {}", reply.body);
            }
        }
    };
    let let_them_work = || {
        let before = edits.load(SeqCst);
        eventually("edits go on", || (edits.load(SeqCst) >= before + 30).then_some(()));
    };
    thread::scope(|scope| {
        let _stopper = Stopper(&is_over);
        editors.iter_mut().for_each(|editor| drop(scope.spawn(|| work(editor))));
        assert_eq!(office.load(many("a", 1_500), &[]).code, 0);
        let_them_work();
        nodes[2].kill();
        let_them_work();
        cluster.crash();
        assert_eq!(nodes[0].get("/readyz").status, 503);
        cluster.start();
        let_them_work();
    });
    let killed = nodes.remove(2).library;
    nodes.extend([killed, cluster.node()].map(Server::of));
    for node in &nodes {
        assert_eq!(node.json("/readyz"), json!({ "records": 1_504, "index_lag": 0, "outbox": 0 }));
        for path in ["/api/find?q=T+edited+OR+mosses", "/api/search?q=edited", "/api/search?q=mosses+7"] {
            assert_eq!(node.json(path), nodes[0].json(path), "{path}");
        }
        editors.iter().for_each(|editor| editor.assert_kept(&node.library));
        node.library.assert_sound();
    }
    assert_eq!(sql(&cluster.url(), "SELECT max(sequence) - count(*) FROM changes"), "0");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_sign_in_a_result_stack_and_a_job_are_known_to_every_node_and_the_routine_runs_once() {
    let cluster = Cluster::new();
    let office = lending_in(cluster.node());
    office.does("standing add T_ferns --email one@example.org");
    office.does("weekly --today 2020-01-01");
    office.load(titled("f", "Ferns"), &["--into", "copy"]);
    let start = || {
        let (library, log) = (cluster.node(), tempfile::NamedTempFile::new().unwrap());
        (Server::logging_to(library, log.reopen().unwrap().into()), log)
    };
    let [(one, log), (other, other_log)] =
        thread::scope(|scope| [scope.spawn(start), scope.spawn(start)].map(|node| node.join().unwrap()));

    let path =
        format!("/api/sessions/{}", one.send("POST", "/api/sessions", "").json()["id"].as_str().unwrap());
    let say =
        |node: &Server, command| node.send("POST", &path, &json!({ "command": command }).to_string()).json();
    let lines = [
        (&one, "FIND T tides"),
        (&other, "NOT 1"),
        (&one, "NOT 2"),
        (&other, "BACKUP"),
        (&one, "SEARCH catalog"),
        (&other, "FIND 3"),
    ];
    assert_eq!(lines.map(|(node, line)| say(node, line)["total"].clone())[..4], [5, 4, 3, 4]);
    assert_eq!(one.json(&path)["stack"], json!([{ "command": "FIND T 3", "total": 1 }]));

    let clerk = one.clerk("one", "cataloguer");
    let headers = [("cookie", &*clerk.cookie), ("content-type", "application/x-www-form-urlencoded")];
    let job = one.send_with(
        "POST",
        "/staff/duplicates",
        &headers,
        format!("token={}", clerk.csrf_token).as_bytes(),
    );
    let page = clerk.at(&other).get(job.headers["location"].to_str().unwrap());
    assert!(page.body.contains("likely pair"), "{}", page.body);

    let logs = || [&log, &other_log].map(|log| fs::read_to_string(log).unwrap()).concat();
    eventually("the routine runs", || logs().contains("weekly routine has run").then_some(()));
    let mail = [one, other].map(|node| node.stop().mail().len());
    assert_eq!((logs().matches("weekly routine has run").count(), mail[0] + mail[1]), (1, 1));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_backup_goes_from_sqlite_to_postgresql_and_back() {
    let (cluster, first, last) =
        (Cluster::new(), lending_in(Library::on_store(None)), Library::on_store(None));
    first.load(many("m", 700) + &titled("r1", "Tides anew"), &[]);
    first.does("loan issue p1 B2");
    first.does("standing add T_tides");
    let (node, bystander) = (cluster.node(), cluster.node());
    let carry = |from: &Library, to: &Library| {
        let file = to.write("carried", "");
        from.json(&["backup", file.to_str().unwrap()]);
        to.does("restore carried --force")["records"].clone()
    };
    bystander.load(many("other", 3), &[]);
    assert_eq!([carry(&first, &node), carry(&node, &last)], [705, 705]);
    let state = |library: &Library| {
        (
            library.export("marc"),
            ["patron show p1", "standing list", "loads", "find T_tides"].map(|line| library.does(line)),
        )
    };
    for library in [&node, &bystander, &last] {
        assert!(state(library) == state(&first));
        library.assert_sound();
    }
    let _server = Server::of(bystander);
    node.refuses("restore carried --force", "stop every node");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn an_old_node_ranks_as_a_new_one_whatever_it_has_seen_deleted() {
    let cluster = Cluster::new();
    let ferns = |title: &str| (0..40).map(|number| titled(&format!("f{number}"), title)).collect::<String>();
    let pair = book("a", r"245  00$aFerns|500  \\$aLichens") + &book("b", r"245  00$aLichens|500  \\$aFerns");
    let lichens: String = (0..6).map(|number| titled(&format!("l{number}"), "Lichens")).collect();
    let old = cluster.node().holding(many("m", 150) + &ferns("Ferns orchids") + &pair + &lichens);
    old.load(ferns("Gone"), &[]);
    for words in ["ferns lichens", "orchads"] {
        assert_eq!(old.json(&["search", words]), cluster.node().json(&["search", words]), "{words}");
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_node_forgets_changes_that_the_database_has_lost() {
    let cluster = Cluster::new();
    let (office, server) = (lending_in(cluster.node()), Server::of(cluster.node()));
    office.load(titled("lost", "Ferns"), &[]);
    assert_eq!(server.search("q=ferns"), "lost");
    let others = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'carrel'";
    sql(
        &cluster.url(),
        &format!("DELETE FROM records WHERE id = 6; DELETE FROM changes WHERE sequence = 6; {others}"),
    );
    office.load(titled("later", "Mosses"), &[]);
    assert_eq!(server.search("q=mosses"), "later");
    assert_eq!(
        [server.json("/api/find?q=T+ferns")["total"].as_u64(), Some(office.total("T ferns"))],
        [Some(0); 2]
    );
}

#[test]
#[ignore = "needs PostgreSQL"]
fn work_whose_turn_or_transaction_went_with_the_database_does_not_go_on() {
    let cluster = Cluster::new();
    let node = lending_in(cluster.node());
    let [idle, with_permit, writing] = [(); 3].map(|()| Store::open(&node.data()).unwrap());
    let (turn, transaction) = (with_permit.lock("weekly").unwrap(), writing.sql().begin_write().unwrap());
    cluster.crash();
    cluster.start();
    for store in [&with_permit, &writing] {
        for _ in 0..2 {
            assert!(matches!(store.sql().set_property("half", "done"), Err(StoreError::Unreachable(_))));
        }
    }
    assert!(transaction.commit().is_err());
    drop(turn);
    assert!([idle, with_permit, writing].iter().all(|store| store.sql().property("half").unwrap().is_none()));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_forgotten_or_mistyped_address_makes_no_second_catalogue_and_harms_no_other_table() {
    let (cluster, library) = (Cluster::new(), Library::in_a_file(titled("a", "Tides")));
    let (url, other) = (cluster.url(), cluster.url().replace("/postgres", "/other"));
    library.does("backup moved");
    library.does(&format!("restore moved --store {url}"));
    sql(&url, "CREATE DATABASE other");
    library.refuses("restore moved --force", "give --store");
    library.run(&["patron", "add", "P", "--name", "Reader"]).assert_says("give --store");
    library
        .run(&["patron", "add", "P", "--name", "Reader", "--store", &other])
        .assert_says("holds no catalogue");
    sql(&other, "CREATE TABLE properties AS SELECT 7");
    library
        .run(&["restore", "moved", "--force", "--store", &other])
        .assert_says("an empty database or schema");
    assert_eq!(sql(&other, "TABLE properties"), "7");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_certificate_is_checked_as_asked_and_no_message_shows_the_password() {
    let (cluster, stranger) = (Cluster::new(), Cluster::new());
    let (node, url) = (lending_in(cluster.node()), cluster.url());
    let [own, foreign] =
        [&cluster, &stranger].map(|cluster| format!("sslrootcert={}/data/server.crt", cluster.path()));
    let by_name = url.replace("@127.0.0.1", "@localhost");
    for (url, fault) in [
        (format!("{url}?sslmode=require"), None),
        (format!("{url}?sslmode=disable"), None),
        (format!("{url}?sslmode=verify-ca&{own}"), None),
        (format!("{by_name}?sslmode=verify-full&{own}"), None),
        (format!("{url}?sslmode=verify-full&{own}"), Some("not valid for name")),
        (format!("{by_name}?sslmode=verify-full"), Some("certificate")),
        (format!("{by_name}?sslmode=require&{foreign}"), Some("certificate")),
        (format!("{url}?sslmode=disable&sslmode=verify-full"), Some("sslrootcert=FILE")),
        (url.replace("%20", "@"), Some("%40")),
        (format!("{url}?options=-csearch_path%3Dnone"), Some("CREATE SCHEMA")),
        (format!("{url}?sslmode=maybe"), Some("sslmode is")),
        (url.replace("tests", "tests2"), Some("password authentication failed")),
        (format!("{url}2"), Some("does not exist")),
        (url.replace("postgres:", "mysql:"), Some("must be like")),
        (String::new(), Some("give --store")),
    ] {
        let run = node.run(&["find", "T tides", "--store", &url, "--format", "json"]);
        assert_eq!(run.json()["total"], fault.map_or(5.into(), |_| Value::Null), "{url}: {}", run.stderr);
        assert!(
            run.stderr.contains(fault.unwrap_or_default()) && !run.stderr.contains("tests"),
            "{url}: {}",
            run.stderr
        );
    }
    assert!(!node.run(&["--help"]).text().contains("tests@"));
    let _server = Server::of(node);
    let plain = "SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'carrel'";
    assert_eq!(sql(&url, plain), "t");
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_node_that_freezes_in_a_transaction_is_cut_off_and_others_write_again() {
    let cluster = Cluster::new();
    let (frozen, other) = (lending_in(cluster.node()), cluster.node());
    let store = Store::open(&frozen.data()).unwrap();
    let transaction = store.sql().begin_write().unwrap();
    store.sql().set_property("half", "done").unwrap();
    other.does("loan issue p1 B1");
    assert!(matches!(transaction.commit(), Err(StoreError::Unreachable(_))));
    assert_eq!(store.sql().property("half").unwrap(), None);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_servers_own_time_outs_end_neither_a_slow_export_nor_work_that_holds_a_turn() {
    let cluster = Cluster::new();
    let library = cluster.node().holding(many("a", 5_000));
    for limit in
        ["idle_session_timeout", "idle_in_transaction_session_timeout", "statement_timeout", "lock_timeout"]
    {
        sql(&cluster.url(), &format!("SET statement_timeout = 0; ALTER ROLE carrel SET {limit} = 500"));
    }
    let store = Store::open(&library.data()).unwrap();
    let (_lock, unread) =
        (store.lock("harvest").unwrap(), library.command(&["export", "--as", "mrk"]).spawn().unwrap());
    thread::sleep(std::time::Duration::from_secs(2));
    assert_eq!(store.sql().integer("SELECT 1 FROM pg_sleep(1)", &[]).unwrap(), 1);
    let output = unread.wait_with_output().unwrap();
    assert_eq!((output.status.code(), records(&output.stdout).len()), (Some(0), 5_000));
}

#[test]
#[ignore = "needs PostgreSQL"]
fn a_frozen_database_gives_503_and_is_named() {
    let cluster = Cluster::new();
    let library = lending_in(cluster.node());
    library.settings("search_seconds = 3");
    let server = Server::logging_to(library, std::process::Stdio::null());
    eventually("the server is ready", || (server.get("/readyz").status == 200).then_some(()));
    cluster.signal("STOP");
    let replies =
        ["/api/search?q=tides", "/api/find?q=T+tides", "/readyz", "/healthz"].map(|path| server.get(path));
    cluster.signal("CONT");
    assert_eq!(replies.each_ref().map(|reply| reply.status), [503, 503, 503, 200]);
    assert!(replies[..3].iter().all(|reply| reply.body.contains("database")), "{}", replies[0].body);
    eventually("it answers again", || (server.get("/api/search?q=tides").status == 200).then_some(()));
}
