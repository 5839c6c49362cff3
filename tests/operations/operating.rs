//! What an operator sees of the server.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, chown};
use std::path::Path;

use serde_json::{Value, json};

use crate::staff::circulation::lending;
use crate::support::server::Server;
use crate::support::{Library, PROGRAM, outside_program, titled};

#[test]
fn health_readiness_and_metrics_are_served() {
    let server = Server::of(lending());
    server.page("/record/1");
    assert_eq!(
        (server.page("/healthz").as_str(), server.json("/readyz")),
        ("ok\n", json!({ "records": 5, "index_lag": 0, "outbox": 0 }))
    );
    let metrics = server.page("/metrics");
    for line in ["carrel_http_requests_total{route=\"/record/{id}\",status=\"200\"} 1", "carrel_records 5"] {
        assert!(metrics.lines().any(|own| own == line), "{metrics}");
    }
}

#[test]
fn the_log_holds_no_search_or_secret_and_a_signal_ends_the_server_well() {
    let library = lending();
    let mut child =
        library.command(&["serve", "--listen", "0", "--log-requests", "--format", "json"]).spawn().unwrap();
    let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let agent: ureq::Agent =
        ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
    for path in ["search?q=private", "requests/private"] {
        agent
            .get(format!("{}{path}", serde_json::from_str::<Value>(&line).unwrap()["url"].as_str().unwrap()))
            .call()
            .unwrap();
    }
    outside_program("sh", &["-c", &format!("kill -TERM {}", child.id())]);
    let output = child.wait_with_output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    let routes: Vec<Value> = log
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["route"].clone())
        .filter(Value::is_string)
        .collect();
    assert!(
        output.status.success()
            && !log.contains("private")
            && log.contains("stopping")
            && routes == ["/search", "/requests/{key}"],
        "{log}"
    );
}

#[test]
fn each_client_has_its_own_share_of_requests() {
    let library = Library::new();
    library.settings("behind_proxy = true\nrequests_per_minute = 2");
    let server = Server::of(library);
    let ask = |client: &str| server.send_with("GET", "/", &[("x-forwarded-for", client)], b"");
    assert_eq!(
        ["192.0.2.1", "192.0.2.1", "192.0.2.2", "192.0.2.1"].map(|client| ask(client).status),
        [200, 200, 200, 429]
    );
    assert!(ask("192.0.2.1").headers.contains_key("retry-after"));
}

#[test]
fn a_wrong_setting_is_named_and_completions_know_the_commands() {
    let library = Library::new();
    assert!(library.run(&["completions", "bash"]).text().contains("restore"));
    library.settings("[mail]\nhots = 'localhost'");
    library.run(&["serve", "--listen", "0"]).assert_says("hots");
}

#[test]
fn a_new_data_folder_is_closed_to_other_users() {
    let library = Library::with(titled("a", "Tides"));
    library.json(&["backup", "library.backup"]);
    let restored = Library::new();
    restored.json(&["restore", &library.data().with_file_name("library.backup").to_string_lossy()]);
    for folder in [library.data(), restored.data()] {
        assert_eq!(folder.metadata().unwrap().mode() & 0o007, 0);
    }
}

#[test]
#[ignore = "needs unshare"]
fn root_is_warned_of_a_data_folder_that_is_another_users() {
    let library = Library::with(titled("a", "Tides"));
    let is_warned = |folder: &Path| {
        let arguments = ["-r", PROGRAM, "--data", folder.to_str().unwrap(), "completions", "bash"];
        outside_program("unshare", &arguments).stderr.contains("belongs to user")
    };
    assert!(!is_warned(&library.data()));
    // Only root can give a folder away, and for anybody else /usr is another's.
    let given_away = chown(library.data(), Some(65534), None);
    assert!(is_warned(&given_away.map_or("/usr".into(), |()| library.data())));
}
