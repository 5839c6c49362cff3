//! Backing up and restoring.

use std::fs;

use carrel_store::Store;

use crate::staff::circulation::lending;
use crate::support::server::Server;
use crate::support::{Library, titled};

#[test]
fn a_backup_of_a_running_library_restores_whole_and_overwrites_nothing_unasked() {
    let server = Server::of(lending());
    let (library, file) = (&server.library, server.library.data().join("../library.backup"));
    library.settings("name = 'Town Library'");
    library.does("loan issue p1 B1");
    library.does("backup library.backup");
    library.refuses("backup library.backup", "exists already");
    library.refuses("restore library.backup --force", "Carrel is running");

    let (other, restore) =
        (Library::with(titled("x", "Mosses")), ["restore", file.to_str().unwrap(), "--force"]);
    other.run(&restore[..2]).assert_says("holds a catalogue");
    assert_eq!(other.find("T mosses"), "x");
    let aside = other.json(&restore)["replaced"].clone();
    assert_eq!(
        (other.export("mrk"), other.does("patron show p1")),
        (library.export("mrk"), library.does("patron show p1"))
    );
    assert_eq!(fs::read_to_string(other.data().join("carrel.toml")).unwrap(), "name = 'Town Library'");
    assert_eq!([other.total("T mosses"), other.total("T tides")], [0, 5]);
    let (aside, third) = (other.data().join("..").join(aside.as_str().unwrap()), Library::on_store(None));
    let set_aside = if aside.is_dir() {
        &["--data", aside.to_str().unwrap(), "find", "T mosses"][..]
    } else {
        &["restore", aside.to_str().unwrap()]
    };
    assert_eq!(third.json(set_aside)[if aside.is_dir() { "total" } else { "records" }], 1);
    other.assert_sound();
}

#[test]
fn what_is_not_a_whole_backup_is_refused_and_changes_nothing() {
    let library = lending();
    library.does("backup good");
    let good = fs::read(library.data().join("../good")).unwrap();
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for bytes in [&good[..good.len() - 1], &flipped, b"", b"a letter"] {
        library.write("bad", bytes);
        library.refuses("restore bad --force", "not a whole backup");
    }
    assert_eq!(library.total("T tides"), 5);
    fs::write(library.data().join("carrel.db"), "damaged").unwrap();
    assert_eq!(library.does("restore good --force")["records"], 5);
    Library::new().refuses("backup nothing", "no catalogue");
}

#[test]
fn a_store_of_a_newer_format_is_refused_untouched() {
    let library = Library::in_a_file(titled("b", "Tides"));
    Store::open(&library.data()).unwrap().sql().set_property("format", "999").unwrap();
    let before = fs::read(library.data().join("carrel.db")).unwrap();
    library.load(titled("a", "Mosses"), &[]).assert_says("newer Carrel");
    assert!(fs::read(library.data().join("carrel.db")).unwrap() == before);
}
