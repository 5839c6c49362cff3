//! Zip files, folders, and the limits on what they unpack to.

use crate::support::{Library, gzip, iso2709, titled, zip};

#[test]
fn a_zip_file_gives_every_member_that_can_be_read() {
    let inner = zip(&[("deep.csv", b"title,control number\nTides,c\n")]);
    let archive = zip(&[
        ("one.mrc", &iso2709(&titled("a", "Tides"))),
        ("notes.txt", b"Dear colleague"),
        ("sub/two.gz", &gzip(titled("b", "Tides").as_bytes())),
        ("__MACOSX/._one.mrc", b"\0\x05"),
        ("../inner.zip", &inner),
    ]);
    let library = Library::new();
    let run = library.load(archive, &[]);
    assert_eq!((run.code, run.stderr.lines().count()), (1, 1));
    run.assert_says("standard input: notes.txt is not MARC");
    assert_eq!(library.find("T tides"), "a b c");
}

#[test]
fn a_folder_is_loaded_in_name_order_without_litter_or_the_data_folder() {
    let library = Library::with(titled("z", "Mosses"));
    library.write("weeks/2/later.mrk", titled("a", "Second"));
    library.write("weeks/1.mrk", titled("a", "First"));
    library.write("weeks/.DS_Store", "\0\0");
    let run = library.run(&["load", ".", "--format", "json"]);
    assert_eq!((run.code, run.counts()), (0, [1, 1, 0, 0, 0]), "{}", run.stderr);
    assert_eq!(library.find("T second"), "a");
}

#[test]
fn what_cannot_be_unpacked_is_refused_with_advice() {
    let nested = (0..5).fold(titled("a", "Tides").into_bytes(), |bytes, _| gzip(&bytes));
    let cut = zip(&[("one.mrk", titled("a", "Tides").as_bytes())])[..60].to_vec();
    for (bytes, message) in [
        (nested, "packed more than 4 times"),
        (cut, "damaged zip file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(), "save it as .xlsx or CSV"),
        (zip(&[("[Content_Types].xml", b"<Types/>")]), "not a workbook"),
    ] {
        let run = Library::new().load(bytes, &[]);
        assert_eq!(run.code, 1);
        run.assert_says(message);
    }
}

#[test]
fn a_file_that_unpacks_without_end_is_stopped() {
    let padding = gzip(&vec![b' '; 1 << 20]);
    let bomb = gzip(&[gzip(&iso2709(&titled("a", "Tides"))), padding.repeat(2000)].concat());
    let run = Library::new().load(bomb, &[]);
    assert_eq!((run.code, run.counts()[0]), (1, 1));
    run.assert_says("unpacks to more than the limit");
}

#[test]
fn a_record_past_the_size_limit_is_rejected_alone() {
    let run = Library::new()
        .load(titled("a", "Tides") + &titled("b", &"x".repeat(17 << 20)) + &titled("c", "Tides"), &[]);
    assert_eq!(run.counts(), [2, 0, 0, 0, 1]);
    run.assert_says("limit of 16 MB");
}
