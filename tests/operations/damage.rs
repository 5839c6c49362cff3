//! Damage to the store is noticed, named and mended, and never reaches a good backup.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use carrel_store::{Store, Value, params};

use crate::operations::faults::many;
use crate::staff::circulation::{lending, lending_in};
use crate::support::server::Server;
use crate::support::{Library, eventually, records, titled};

/// In the last letters of its text, which zstd leaves as they are.
fn flip_a_bit(library: &Library, id: u64) {
    let store = Store::open(&library.data()).unwrap();
    let sql = "SELECT data FROM records WHERE id = $1";
    let mut data = store.sql().first(sql, params![id], |row| Ok(row.bytes(0)?.to_vec())).unwrap().unwrap();
    let place = data.len() - 8;
    data[place] ^= 1;
    store
        .sql()
        .execute("UPDATE records SET data = $1 WHERE id = $2", params![Value::Bytes(&data), id])
        .unwrap();
}

fn three() -> Library {
    Library::with(["a", "b", "c"].map(|number| titled(number, "Tides and currents")).concat())
}

#[test]
fn a_damaged_record_is_named_and_skipped_by_all_that_reads_it() {
    let library = three();
    flip_a_bit(&library, 2);
    let export = library.run(&["export", "--as", "mrk"]);
    assert_eq!((export.code, records(&export.stdout).len()), (1, 2));
    export.assert_says("record #2 is damaged");
    library.refuses("find T tides", "record #2 is damaged");
    let load = library.load(titled("b", "Tides and currents : revised") + &titled("d", "Mosses"), &[]);
    assert_eq!(load.counts(), [1, 0, 0, 0, 1]);

    let server = Server::of(library);
    let (found, page) = (server.json("/api/search?q=tides"), server.get("/record/2"));
    assert!(
        found["warning"].as_str().unwrap().contains("#2") && found["hits"].as_array().unwrap().len() == 2
    );
    assert!(page.status == 500 && page.body.contains("is damaged"));
    let library = server.stop();
    assert_eq!(library.refuses("reindex", "record #2 is damaged")["indexed"], 3);
    assert_eq!(
        (library.find("T tides"), &library.json(&["check"])["damaged"][0]),
        ("a c".to_owned(), &2.into())
    );
}

#[test]
fn repair_takes_a_record_from_a_backup_or_its_earlier_version() {
    let library = three();
    library.does("backup");
    library.load(titled("b", "Tides and currents : revised") + &titled("d", "Mosses and liverworts"), &[]);
    library.does("item add 4 --barcode X1");
    [1, 2, 4].into_iter().for_each(|id| flip_a_bit(&library, id));
    let repaired = library.refuses("check --repair", "No version of these records is left");
    assert_eq!(
        repaired["repaired"].to_string(),
        r#"[{"id":1,"outcome":"whole"},{"id":2,"outcome":"earlier-version"}]"#
    );
    assert_eq!(repaired["damaged"].to_string(), "[4]");
    assert_eq!((library.find("T tides"), library.find("T revised")), ("a b c".to_owned(), String::new()));

    assert_eq!(library.does("search tides")["total"], 2, "what was lost may have hidden it");

    let other = Library::with(titled("x", "Ferns"));
    let foreign = other.does("backup")["file"].as_str().unwrap().to_owned();
    let run = library.run(&[
        "check",
        "--repair",
        "--from",
        other.data().join("..").join(foreign).to_str().unwrap(),
    ]);
    run.assert_says("another library");
    assert_eq!(library.does("check --repair --force")["repaired"][0]["outcome"], "placeholder");
    assert_eq!(library.does("find BARCODE_X1")["hits"][0]["title"], "Damaged record #4");
}

#[test]
fn a_backup_of_a_damaged_store_replaces_none_and_still_restores() {
    let library = three();
    library.does("backup good");
    let (path, dated) = (library.data().join("../good"), library.does("backup --keep 1")["file"].clone());
    let good = fs::read(&path).unwrap();
    flip_a_bit(&library, 2);
    library.refuses("backup good --force", "was left as it is");
    assert!(fs::read(&path).unwrap() == good);
    let damaged = library.refuses("backup --keep 1", "damaged records: #2")["file"].clone();
    let [dated, damaged] =
        [dated, damaged].map(|file| library.data().join("..").join(file.as_str().unwrap()));
    assert!(dated.exists());
    assert_eq!(Library::new().json(&["restore", damaged.to_str().unwrap()])["records"], 2);
}

#[test]
fn a_changed_letter_in_a_patrons_row_is_an_error() {
    let library = lending();
    let store = Store::open(&library.data()).unwrap();
    store.sql().execute("UPDATE patrons SET data = replace(data, 'One', 'Ond')", &[]).unwrap();
    library.run(&["patron", "show", "p1"]).assert_says("the store is damaged");
    assert!(library.json(&["check"])["faults"][0].as_str().unwrap().contains("rows of patrons"));
}

#[test]
fn a_server_makes_dated_backups_when_they_are_due_and_keeps_the_latest() {
    let library = lending();
    library.settings("[backup]\nkeep = 2\nfolder = 'copies'");
    let own = library.write("carrel-data/copies/carrel-by-hand.backup", "");
    ["2020-01-01", "2020-01-02"].iter().for_each(|day| drop(library.does(&format!("backup --today {day}"))));
    let store = Store::open(&library.data()).unwrap();
    store.sql().set_property("backup_run", "2020-01-02T03:00:00").unwrap();
    let _server = Server::of(library);
    let days = || {
        let files = carrel_services::backups::list(&store, own.parent().unwrap()).unwrap();
        files
            .iter()
            .map(|file| file.file_name().unwrap().to_str().unwrap()[7..17].to_owned())
            .collect::<Vec<_>>()
    };
    eventually("the oldest goes", || (days()[0] == "2020-01-02").then_some(()));
    assert!(days().len() == 2 && own.exists());
}

#[test]
fn a_store_that_has_been_emptied_or_lost_does_not_pass_for_a_new_library() {
    for harm in [|path| fs::write(path, ""), fs::remove_file] {
        let library = lending_in(Library::on_store(None));
        library.does("backup good");
        harm(library.data().join("carrel.db")).unwrap();
        assert!(library.json(&["check"])["faults"][0].as_str().unwrap().contains("empty or missing"));
        for run in [
            library.run(&["find", "T tides"]),
            library.load(titled("a", "Mosses"), &[]),
            library.run(&["backup", "good", "--force"]),
        ] {
            assert!(run.code == 2 && run.stderr.contains("carrel restore"), "{run:?}");
        }
        assert_eq!(library.does("restore good --force")["records"], 5);
    }
}

#[test]
fn a_backup_never_lands_on_the_librarys_own_files() {
    let library = lending_in(Library::on_store(None));
    std::os::unix::fs::symlink(library.data(), library.data().join("../link")).unwrap();
    for name in [
        "carrel-data/carrel.db",
        "link/carrel.db",
        "carrel-data/carrel.db-wal",
        "link/carrel.toml",
        "link/index/meta.json",
    ] {
        library.refuses(&format!("backup {name} --force"), "a file that a library runs on");
    }
    assert_eq!(library.total("T tides"), 5);
}

#[test]
fn what_a_killed_backup_leaves_is_private_and_goes_with_the_next() {
    let library = Library::with(many("a", 20_000));
    let leftover = || {
        let folders = fs::read_dir(library.data().join("..")).unwrap().map(|entry| entry.unwrap().path());
        folders.filter(|path| path.join("carrel.db").exists()).find(|path| !path.ends_with("carrel-data"))
    };
    let left = eventually("a backup is killed at its work", || {
        let mut child = library.command(&["backup", "one", "--force"]).spawn().unwrap();
        while leftover().is_none() && child.try_wait().unwrap().is_none() {}
        child.kill().and_then(|()| child.wait()).unwrap();
        leftover()
    });
    assert_eq!(left.metadata().unwrap().permissions().mode() & 0o077, 0);
    library.does("backup two");
    assert_eq!(leftover(), None);
}

#[test]
fn a_running_server_notices_an_index_file_that_is_written_over() {
    let server = Server::with(&[many("a", 2_000)]);
    assert_eq!(server.json("/api/search?q=mosses")["total"], 2_000);
    let files = fs::read_dir(server.library.data().join("index")).unwrap().map(|entry| entry.unwrap().path());
    let postings = files.into_iter().find(|path| path.extension().is_some_and(|own| own == "idx")).unwrap();
    std::os::unix::fs::FileExt::write_at(
        &fs::File::options().write(true).open(&postings).unwrap(),
        &[0xAA; 999],
        0,
    )
    .unwrap();
    eventually("the index is built anew", || (!postings.exists()).then_some(()));
    assert_eq!(server.json("/api/search?q=mosses")["total"], 2_000);
}

#[test]
fn libraries_that_share_a_folder_prune_only_their_own_backups() {
    let folder = tempfile::tempdir().unwrap();
    for (library, day) in [(three(), "2020-01-01"), (three(), "2020-01-02")] {
        library.json(&["backup", folder.path().to_str().unwrap(), "--keep", "1", "--today", day]);
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn repair_passes_over_a_backup_that_is_cut_short() {
    let library = three();
    library.does("backup --today 2020-01-01");
    let latest = library.does("backup --today 2020-01-02")["file"].as_str().unwrap().to_owned();
    library.write(&latest, "cut");
    flip_a_bit(&library, 2);
    let run = library.run(&["check", "--repair", "--format", "json"]);
    run.assert_says("a backup was passed over");
    assert_eq!(run.json()["repaired"][0]["outcome"], "whole");
}

#[test]
fn repair_reads_records_with_the_backups_dictionary_when_the_stores_is_damaged() {
    let library = Library::with(many("a", 600));
    let before = library.export("mrk");
    library.does("backup");
    let store = Store::open(&library.data()).unwrap();
    let read = store.sql().first("SELECT data FROM dictionaries", &[], |row| Ok(row.bytes(0)?.to_vec()));
    let mut data = read.unwrap().unwrap();
    data[9] ^= 16;
    store.sql().execute("UPDATE dictionaries SET data = $1", params![Value::Bytes(&data)]).unwrap();
    assert_eq!(library.does("check --repair")["ok"], true);
    assert!(library.export("mrk") == before);
}
