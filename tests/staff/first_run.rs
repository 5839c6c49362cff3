//! From an empty folder to a library at work, without a command.

use serde_json::json;

use crate::search::browser::browse;
use crate::support::server::{Server, form};
use crate::support::staff_client::PASSWORD;
use crate::support::visitor::assert_has;
use crate::support::{Library, eventually};

#[test]
fn only_the_printed_address_sets_the_library_up_and_only_once() {
    let server = Server::of(Library::new());
    let path = server.setup.clone().unwrap();
    let set_up = |key: &str, again: &str, headers: &[(&str, &str)]| {
        let fields =
            [("key", key), ("library", "Town"), ("name", "one"), ("password", PASSWORD), ("again", again)];
        server.send_with("POST", "/staff/setup", headers, form(&fields).as_bytes())
    };
    let key = path.split_once('=').unwrap().1;
    assert_eq!(
        ["/staff/setup", "/staff/setup?key=", "/staff/setup?key=0", &path]
            .map(|path| server.get(path).status),
        [403, 403, 403, 200]
    );
    assert_eq!(
        [set_up("", PASSWORD, &[]).status, set_up(key, PASSWORD, &[("origin", "http://example.org")]).status],
        [403; 2]
    );
    assert!(["/", "/staff/sign-in", "/staff/setup"].iter().all(|path| !server.get(path).body.contains(key)));
    let refused = set_up(key, "another password", &[]).body;
    assert_has(&refused, &["passwords differ", r#"value="Town""#]);
    assert!(!refused.contains(PASSWORD));
    assert_eq!(set_up(key, PASSWORD, &[]).headers["location"], "/staff/files");
    assert!(server.page("/").contains("Town") && server.get(&path).status == 403);
    server.library.does("user remove one");
    assert_eq!(set_up(key, PASSWORD, &[]).status, 403);
    server.add_user("two", "administrator");
    assert_eq!(Server::of(server.stop()).setup, None);
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn one_librarian_sets_it_up_lends_changes_a_rule_and_downloads_a_backup() {
    let (server, downloads) = (Server::of(Library::new()), tempfile::tempdir().unwrap());
    let (setup, folder) = (server.setup.clone().unwrap(), downloads.path().to_owned());
    let options =
        json!({ "args": ["--window-size=1280,900"], "prefs": { "download.default_directory": folder } });
    browse(&server, options, |browser| async move {
        browser.open(&setup).await;
        browser.assert_accessible().await;
        for (name, text) in [
            ("#library", "Town Library"),
            ("#name", "librarian"),
            ("#password", PASSWORD),
            ("#again", PASSWORD),
        ] {
            browser.wait_for(name).await.send_keys(text).await.unwrap();
        }
        browser.follow("#setup button").await;
        browser
            .upload(
                "/staff/load",
                "#load-file",
                "Title,Author,Barcode\nTides,Ann Wren,B1\nMosses,Bo Lark,B2\n",
            )
            .await;
        browser.follow("#see-catalogue").await;
        assert_has(&browser.text_of("body").await, &["Town Library", "Tides", "Mosses"]);

        browser.open("/staff/edit?face=plain").await;
        for (name, text) in [("#title", "Ferns"), ("[name=person]", "Rook, Cy"), ("[name=barcode]", "B3")] {
            browser.wait_for(name).await.send_keys(text).await.unwrap();
        }
        browser.follow("#enter").await;
        for (card, name) in [("P1", "Sample Reader"), ("P2", "Other Reader")] {
            browser.open("/staff/patrons").await;
            browser.click("#patron-fold summary").await;
            browser.submit("patron", &[("id", card), ("name", name)]).await;
        }
        browser.scan("P1").await;
        assert_has(&browser.scan("B3").await, &["\"Ferns\" is lent until"]);
        browser.scan("P2").await;
        browser.click("#hold-fold summary").await;
        browser.submit("hold", &[("title", "ferns")]).await;
        browser.follow("#titles button").await;
        browser.scan("").await;
        assert_has(&browser.scan("B3").await, &["Hold for Other Reader", "HOLD for Other Reader"]);
        browser.scan("").await;

        browser.open("/staff/rules").await;
        browser.click("#rule-fold summary").await;
        browser.submit("rule", &[("limit", "1")]).await;
        browser.open("/staff/circulation").await;
        for (code, answer) in [("P2", "Lending to"), ("B3", "is lent until"), ("B1", "limit of 1 loan")] {
            assert_has(&browser.scan(code).await, &[answer]);
        }
        browser.open("/staff/backups").await;
        browser.submit("make", &[]).await;
        browser.click("a[href^='/staff/backups/download']").await;
        let is_whole =
            |file: &std::fs::DirEntry| file.path().extension().is_some_and(|ending| ending == "backup");
        eventually("it is downloaded", || folder.read_dir().unwrap().flatten().find(is_whole));
    });
    let (restored, file) =
        (Library::new(), downloads.path().read_dir().unwrap().next().unwrap().unwrap().path());
    assert_eq!(restored.json(&["restore", file.to_str().unwrap()])["records"], 3);
    restored.refuses("loan issue P2 B1", "limit of 1 loan");
    restored.assert_sound();
    let again = Server::of(restored);
    assert!(again.page("/").contains("Town Library") && again.sign_in("librarian", PASSWORD).status == 303);
}
