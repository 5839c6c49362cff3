//! The copies that staff enter.

use crate::support::{Library, book, titled};

#[test]
fn an_item_string_gives_serial_items_that_outlive_a_load_and_go_out_in_exports() {
    let record = |title: &str| book("a", &format!("050  00$aQA76$b.W7|245  00$a{title}"));
    let library = Library::with(record("Tides"));
    let string = "3c (volume 1, part A; volume 2; volume 3, part A-C; volume 4-6)";
    let items = library.json(&[
        "item",
        "add",
        "1",
        "--items",
        string,
        "--library",
        "Main",
        "--location",
        "Stacks",
    ])["items"]
        .clone();
    assert_eq!(
        items.as_array().unwrap().iter().map(|item| item["accession"].as_u64().unwrap()).collect::<Vec<_>>(),
        Vec::from_iter(1..=24)
    );
    library.load(record("Tides, corrected"), &[]);
    let last = &library.json(&["find", "LOCATION stacks AND BARCODE 00000024"])["hits"][0]["copies"][23];
    assert_eq!(
        [&last["location"], &last["call_number"], &last["part"]],
        ["Main, Stacks", "QA76 .W7", "v.6 c.3"]
    );
    assert_eq!(Library::with(library.export("marc")).find("BARCODE 00000024"), "a");

    library.json(&["item", "remove", "24"]);
    let added = library.json(&["item", "add", "1", "--items", "v. 2"]);
    assert_eq!([&added["items"][0]["accession"], &added["items"][0]["copy"]], [25, 4]);
    library.json(&["undo", &added["load"].to_string()]);
    assert_eq!(library.json(&["item", "add", "1"])["items"][0]["accession"], 26);
    library.assert_sound();
}

#[test]
fn what_is_refused_changes_nothing() {
    let library = Library::with(book("a", r"245  00$aTides|852  \\$pB1"));
    library.load(titled("c", "Copy"), &["--into", "copy"]);
    for (arguments, cause) in [
        (&["1", "--items", "5000c"][..], "1,000"),
        (&["1", "--barcode", "b1"], "already"),
        (&["1", "--items", "2c", "--barcode", "X,x"], "already"),
        (&["1", "--items", "2c", "--barcode", "X"], "makes 2 items"),
        (&["1", "--barcode", "<b>"], "a barcode has"),
        (&["2"], "not in copy"),
        (&["9"], "no record"),
    ] {
        let run = library.run(&[&["item", "add"], arguments].concat());
        assert_eq!(run.code, 1);
        run.assert_says(cause);
    }
    assert_eq!(library.json(&["item", "add", "1"])["items"][0]["accession"], 1);
    library.run(&["undo", "1"]).assert_says("has been given items");
}
