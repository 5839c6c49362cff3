use std::io::Read;

use crate::support::{Library, book, control_numbers, deletion, gzip, iso2709, titled};

#[test]
fn files_and_standard_input_load_plain_or_gzipped() {
    let library = Library::new();
    library.write("one", iso2709(&titled("a", "Tides")));
    library.write(
        "two",
        [gzip(&iso2709(&titled("b", "Tides"))), gzip(&iso2709(&titled("c", "Tides")))].concat(),
    );
    let run =
        library.pipe(&["load", "one", "-", "two", "--format", "json"], gzip(titled("d", "Tides").as_bytes()));
    assert_eq!((run.code, run.counts(), run.stderr.as_str()), (0, [4, 0, 0, 0, 0], ""));
    assert_eq!(library.find("T tides"), "a b c d");
}

#[test]
fn a_later_version_replaces_and_keeps_its_id() {
    let library = Library::with(titled("a", "First") + &titled("b", "Other"));
    let id = library.json(&["find", "T first"])["hits"][0]["id"].clone();
    let later = titled("a", "Second") + &deletion("b") + &titled("c", "New");
    assert_eq!(library.load(&later, &[]).counts(), [1, 1, 0, 1, 0]);
    assert_eq!(library.load(&later, &[]).counts(), [0, 0, 3, 0, 0]);
    assert_eq!(library.find("T first OR other"), "");
    assert_eq!(library.json(&["find", "T second"])["hits"][0]["id"], id);
    library.assert_sound();
}

#[test]
fn unrelated_books_with_one_control_number_stay_apart() {
    let both = book("1", "003  A|245  00$aTides") + &book("1", "003  B|245  00$aMosses");
    let library = Library::with(&both);
    assert_eq!(library.load(&both, &[]).counts(), [0, 0, 2, 0, 0]);
    assert_eq!(library.load(book("1", "003  C|245  00$aMosses."), &[]).counts(), [0, 1, 0, 0, 0]);
    assert_eq!(library.total("T tides OR mosses"), 2);
}

#[test]
fn a_record_without_a_control_number_or_title_loads_once() {
    let bare = "=LDR  00000nam a2200000 a 4500\n=500  \\\\$aOnly a note\n";
    let library = Library::with(bare);
    assert_eq!(library.load(bare, &[]).counts(), [0, 0, 1, 0, 0]);
    assert_eq!(library.find("ANY note"), "-");
}

#[test]
fn the_three_files_are_kept_apart_and_authorities_from_all_of_them() {
    let library = Library::new();
    for file in ["catalog", "in-process", "copy"] {
        assert_eq!(
            library.load(titled(file, "Tides") + &titled("same", "Mosses"), &["--into", file]).counts()[0],
            2
        );
    }
    library.load("=LDR  00000nz  a2200000n  4500\n=001  n1\n=130  \\0$aTides\n", &[]);
    assert_eq!(library.find("T tides"), "catalog copy in-process");
    let answer = library.json(&["find", "T tides", "--in", "in-process"]);
    assert_eq!(
        (control_numbers(&answer), &answer["hits"][0]["file"]),
        (vec!["in-process".to_owned()], &"in-process".into())
    );
    assert_eq!(library.json(&["check"])["records"]["authority"], 1);
    assert_eq!(library.load(titled("same", "Ferns"), &["--source", "vendor"]).counts(), [1, 0, 0, 0, 0]);
}

#[test]
fn a_utf8_record_is_exported_byte_for_byte() {
    let mut bytes =
        iso2709(&(book("a", r"999  \\$zlocal|245  00$aBrücke  |CAT  \\$ax") + &titled("b", "Bru\u{308}cke")));
    bytes[22] = b'e';
    let library = Library::with(&bytes);
    assert_eq!(library.export("marc"), bytes);
    assert_eq!(
        library.run(&["export", "ID b", "--as", "marc"]).stdout,
        iso2709(&titled("b", "Bru\u{308}cke"))
    );
}

#[test]
fn marc8_is_stored_as_unicode() {
    let mut bytes = iso2709(&titled("a", "12345678901234"));
    let title = bytes.len() - 16;
    bytes[9] = b' ';
    bytes[title..title + 14].copy_from_slice(b"\xa1\xe2od\xe2z \x1b(NREKA");
    assert_eq!(Library::with(&bytes).export("marc"), iso2709(&titled("a", "Ło\u{301}dz\u{301} река")));
}

#[test]
fn searching_makes_no_data_folder() {
    let library = Library::new();
    let run = library.run(&["find", "T tides", "--format", "json"]);
    assert_eq!((run.code, &run.json()["total"]), (0, &0.into()));
    assert!(run.stderr.contains("no catalogue") && !library.data().exists());
}

#[test]
fn wrong_usage_and_refusals_have_their_own_exit_codes() {
    let library = Library::with(titled("a", "Tides"));
    assert_eq!(library.run(&["find", "T tides", "--in", "shelf"]).code, 2);
    assert_eq!(library.run(&["--today", "2027-02-30", "check"]).code, 2);
    assert_eq!(library.run(&["find", "T (tides"]).code, 1);
}

#[test]
fn a_closed_pipe_is_quiet() {
    let library = Library::with(
        (0..3000).map(|number| titled(&number.to_string(), &"long title ".repeat(20))).collect::<String>(),
    );
    let mut child = library.command(&["export", "--as", "marc"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}
