//! The store is the truth: whatever happens to the index, answers stay right.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use crate::support::{Library, titled};

fn many(prefix: &str, count: usize) -> String {
    (0..count)
        .map(|number| {
            titled(&format!("{prefix}{number}"), &format!("Tides {number} {}", "and more ".repeat(40)))
        })
        .collect()
}

fn index_file(library: &Library, extension: &str) -> PathBuf {
    let files = fs::read_dir(library.data().join("index")).unwrap().map(|entry| entry.unwrap().path());
    files
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .max_by_key(|path| path.metadata().unwrap().len())
        .unwrap()
}

fn scramble(path: &Path) {
    let mut bytes = fs::read(path).unwrap();
    let length = bytes.len();
    bytes[length / 8..length / 2].iter_mut().for_each(|byte| *byte = !*byte);
    fs::write(path, bytes).unwrap();
}

fn copy_index(from: &Library, to: &Path) {
    fs::remove_dir_all(to).ok();
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from.data().join("index")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
    }
}

#[test]
fn a_missing_damaged_outdated_or_foreign_index_is_rebuilt() {
    let harms: [fn(&Library); 7] = [
        |library| fs::remove_dir_all(library.data().join("index")).unwrap(),
        |library| fs::write(library.data().join("index/meta.json"), "{").unwrap(),
        |library| fs::remove_file(index_file(library, "idx")).unwrap(),
        |library| fs::write(index_file(library, "term"), "").unwrap(),
        |library| scramble(&index_file(library, "idx")),
        |library| copy_index(&Library::with(titled("x", "Mosses")), &library.data().join("index")),
        |library| {
            let meta = library.data().join("index/meta.json");
            let text = fs::read_to_string(&meta).unwrap();
            assert!(text.contains(r#"\"format\":"#));
            fs::write(meta, text.replace(r#"\"format\":"#, r#"\"format\":99"#)).unwrap();
        },
    ];
    let library = Library::with(many("a", 200));
    for harm in harms {
        harm(&library);
        assert_eq!(library.total("T tides"), 200);
        library.assert_sound();
    }
}

#[test]
fn an_index_that_is_behind_catches_up() {
    let library = Library::with(many("a", 3));
    let (index, earlier) = (library.data().join("index"), library.data().join("earlier"));
    copy_index(&library, &earlier);
    library.load(titled("a0", "Mosses") + &titled("b", "Mosses"), &[]);
    fs::remove_dir_all(&index).unwrap();
    fs::rename(earlier, index).unwrap();
    assert_eq!((library.find("T mosses"), library.find("T tides")), ("a0 b".to_owned(), "a1 a2".to_owned()));
}

#[test]
fn check_finds_silent_damage_to_the_index_and_reindex_mends_it() {
    let library = Library::with(many("a", 200));
    let file = index_file(&library, "pos");
    let modified = file.metadata().unwrap().modified().unwrap();
    scramble(&file);
    fs::File::options().write(true).open(file).unwrap().set_modified(modified).unwrap();
    let run = library.run(&["check"]);
    assert!(run.code == 1 && run.text().contains("carrel reindex"), "{run:?}");
    assert_eq!(library.json(&["reindex"])["indexed"], 200);
    library.assert_sound();
}

#[test]
fn check_finds_damage_to_the_store() {
    let library = Library::in_a_file(many("a", 2000));
    scramble(&library.data().join("carrel.db"));
    let run = library.run(&["check", "--format", "json"]);
    assert_eq!((run.code, &run.json()["ok"]), (1, &false.into()));
}

#[test]
fn loads_at_the_same_time_each_see_their_own_records() {
    let library = Library::new();
    std::thread::scope(|scope| {
        for prefix in ["a", "b", "c"] {
            let library = &library;
            scope.spawn(move || {
                assert_eq!(library.load(many(prefix, 3000), &[]).counts(), [3000, 0, 0, 0, 0]);
                assert_eq!(library.total(&format!("ID {prefix}*")), 3000);
            });
        }
    });
    library.assert_sound();
}

#[test]
fn a_load_that_is_killed_can_be_run_again() {
    let (library, records) = (Library::new(), many("a", 30_000));
    let mut child = library.command(&["load", "-"]).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(records.as_bytes()).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    library.assert_sound();
    let kept = library.total("T tides");
    assert_eq!(library.load(&records, &[]).counts(), [30_000 - kept, 0, kept, 0, 0]);
    assert_eq!(library.total("T tides"), 30_000);
}

#[test]
fn an_open_shell_sees_a_later_load() {
    let library = Library::with(titled("a", "Tides"));
    let mut shell = library.command(&["shell", "--format", "json"]).spawn().unwrap();
    let mut answers = BufReader::new(shell.stdout.take().unwrap()).lines();
    for (total, next) in [(1, "b"), (2, "c")] {
        shell.stdin.as_mut().unwrap().write_all(b"FIND T tides\n").unwrap();
        assert!(answers.next().unwrap().unwrap().starts_with(&format!("{{\"total\":{total},")));
        library.load(titled(next, "Tides"), &[]);
    }
    assert!(shell.wait().unwrap().success());
}
