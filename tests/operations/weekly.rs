//! The weekly routine, by command and on the server's schedule.

use crate::support::server::Server;
use crate::support::{Library, eventually, gzip, notices, titled};

#[test]
fn the_inbox_is_loaded_once_in_the_order_of_its_names_and_left_as_it_is() {
    let library = Library::new();
    library.json(&["standing", "add", "T tides"]);
    library.write("carrel-data/inbox/week10.gz", gzip(titled("a", "Tides corrected").as_bytes()));
    let earlier = library.write("carrel-data/inbox/week9.mrk", titled("a", "Tides"));
    library.write("carrel-data/inbox/week11.mrk.part", titled("b", "Tides"));
    library.write("carrel-data/inbox/junk.bin", [0, 1, 2, 255, 0, 0]);
    let run = library.run(&["weekly", "--format", "json"]);
    run.assert_says("junk.bin");
    assert_eq!((run.code, notices(&run.json())), (1, vec!["1: a".to_owned()]));

    std::fs::copy(&earlier, earlier.with_file_name("week9 again.mrk")).unwrap();
    let again = library.run(&["weekly"]);
    assert!(
        again.code == 0
            && again.text().contains("0 new files")
            && again.text().contains("0 records reported")
    );
    assert_eq!(library.json(&["find", "T corrected"])["hits"][0]["file"], "copy");
}

#[test]
fn old_copy_is_purged_only_if_the_library_says_so_and_never_when_in_use() {
    let library = Library::with(titled("held", "Held"));
    library.json(&["standing", "add", "T awaited", "--until-found"]);
    let old = titled("old", "Old")
        + &titled("held", "Held")
        + &titled("awaited", "Awaited")
        + &titled("mended", "Mended");
    library.load(old, &["--into", "copy", "--today", "2026-01-01"]);
    library.load(titled("mended", "Mended since"), &["--into", "copy", "--today", "2026-03-02"]);
    let weekly = || library.json(&["weekly", "--today", "2026-04-01"])["purged"].clone();
    assert!(weekly().is_null());
    library.settings("[weekly]\nretention_days = 30");
    let purged = weekly();
    assert_eq!(
        (purged["deleted"].as_u64(), library.find("T old OR held OR awaited OR mended")),
        (Some(1), "awaited held held mended".to_owned())
    );
    assert!(weekly().is_null());
    library.json(&["undo", &purged["load"].to_string()]);
    assert_eq!(library.find("T old"), "old");
}

#[test]
fn the_server_makes_up_a_run_that_it_missed() {
    let library = Library::new();
    library.json(&["standing", "add", "T tides", "--email", "one@example.org"]);
    library.json(&["weekly", "--today", "2020-01-01"]);
    library.write("carrel-data/inbox/week.mrk", titled("a", "Tides"));
    let server = Server::of(library);
    assert!(server.library.wait_for_mail(1).body.contains("In copy: FIND ID #1"));
    eventually("the record is found", || (server.library.find("T tides") == "a").then_some(()));
}

#[test]
fn a_wrong_setting_is_named() {
    let library = Library::with(titled("a", "Tides"));
    for (settings, cause) in [
        ("[weekly]\nschedule = \"monday 25:00\"", "a schedule is"),
        ("[weekly]\nretention_days = 0", "retention_days"),
        ("[mail]\nhost = \"localhost\"", "needs from"),
        ("[mail]\ntls = \"maybe\"", "starttls"),
        ("url = \"catalogue.example.org\"", "url must be"),
    ] {
        library.settings(settings);
        library.run(&["weekly"]).assert_says(cause);
    }
    library.settings("[weekly]\ninbox = \"nowhere\"");
    assert!(library.run(&["weekly"]).text().contains("nowhere: No such file"));
}
