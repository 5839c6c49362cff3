//! Dry runs, the list of loads, undo and delete.

use crate::support::{Library, deletion, titled};

fn first() -> String {
    titled("a", "First") + &titled("b", "Mosses")
}

fn second() -> String {
    titled("a", "Second") + &titled("a", "Third") + &deletion("b") + &titled("c", "New") + "=LDR  x\n"
}

#[test]
fn a_dry_run_counts_exactly_and_changes_nothing() {
    let library = Library::new();
    assert_eq!(library.load(first(), &["--dry-run"]).counts(), [2, 0, 0, 0, 0]);
    assert!(!library.data().exists());
    library.load(first(), &[]);
    let before = library.export("mrk");
    let rehearsed = library.load(second(), &["--dry-run"]);
    assert!(library.export("mrk") == before && !library.data().join("rejects").exists());
    assert_eq!(library.json(&["loads"])["loads"].as_array().unwrap().len(), 1);
    assert_eq!((rehearsed.code, rehearsed.counts()), (1, library.load(second(), &[]).counts()));
}

#[test]
fn loads_are_listed_with_their_counts_and_warnings() {
    let library = Library::with(first());
    library.load(second(), &["--today", "2027-01-04", "--source", ""]);
    let load = &library.json(&["loads"])["loads"][1];
    assert_eq!(
        (&load["id"], &load["replaced"], &load["rejected"], &load["finished"]),
        (&2.into(), &2.into(), &1.into(), &true.into())
    );
    let text = library.run(&["loads", "2"]).text();
    assert!(
        text.contains("2027-01-04") && text.contains("record 5") && text.contains("it has no fields"),
        "{text}"
    );
}

#[test]
fn undo_restores_records_with_their_ids_and_can_itself_be_undone() {
    let library = Library::with(first());
    let state = || (library.export("mrk"), library.json(&["find", "TYPE book"]));
    let before = state();
    library.load(second(), &[]);
    let after = state();
    assert_eq!(library.run(&["undo", "2"]).code, 0);
    assert_eq!(state(), before);
    library.run(&["undo", "2"]).assert_says("undone already");
    library.run(&["undo", "3"]);
    assert_eq!(state(), after);
    library.run(&["undo", "2"]);
    library.run(&["undo", "1"]);
    assert_eq!(library.total("TYPE book"), 0);
    library.assert_sound();
}

#[test]
fn undo_never_throws_away_later_work() {
    let library = Library::with(first());
    library.load(titled("a", "Second") + &titled("c", "New"), &[]);
    library.load(titled("a", "Third") + &deletion("b"), &[]);
    library.load(titled("b", "Mosses again"), &[]);
    let before = library.export("mrk");
    for (load, message) in [
        ("2", "#1 has been changed since load 2; undo load 3 first"),
        ("3", "#2 has been loaded again, as #4; undo load 4 first"),
        ("5", "there is no load 5"),
    ] {
        let run = library.run(&["undo", load]);
        assert_eq!((run.code, library.export("mrk")), (1, before.clone()));
        run.assert_says(message);
    }
}

#[test]
fn delete_asks_first_and_can_be_undone() {
    let library = Library::with(first());
    for reply in ["", "n\n", "\n"] {
        let run = library.pipe(&["delete", "T first"], reply);
        run.assert_says("Delete 1 record? [y/N]");
        assert_eq!((run.code, library.total("T first")), (1, 1));
    }
    assert_eq!(library.pipe(&["delete", "T first"], "Y\n").code, 0);
    assert_eq!(library.json(&["delete", "T mosses", "--yes"])["deleted"], 1);
    assert_eq!(library.find("TYPE book"), "");
    library.run(&["undo", "2"]);
    assert_eq!(library.find("TYPE book"), "a");
}
