use serde_json::json;

use crate::support::{Library, assert_finds, book, titled};

fn holdings(status: char, owner: &str, barcode: &str) -> String {
    format!(
        "=LDR  00000{status}x  a2200000 n 4500\n=001  h1\n=004  {owner}\n=852  0\\$bAnnex$hQA76$i.K4\n=876  \\\\$p{barcode}\n\n"
    )
}

#[test]
fn a_holdings_record_gives_its_title_copies_whichever_comes_first() {
    let library = Library::with(holdings('n', "a", "B1"));
    library.load(titled("a", "Tides") + &titled("b", "Mosses"), &[]);
    let copies = json!([{ "location": "Annex", "call_number": "QA76 .K4", "barcode": "B1" }]);
    assert_eq!(
        library.json(&["find", "BARCODE b1 AND LOCATION annex AND CALL QA76.K4"])["hits"][0]["copies"],
        copies
    );
    assert!(library.pipe(&["shell"], "FIND ID a").text().contains("Copy           Annex | QA76 .K4 | B1"));

    library.load(holdings('c', "b", "B2"), &[]);
    assert_finds(&library, &[("BARCODE B1", ""), ("LOCATION annex", "b")]);
    library.load(holdings('d', "b", "B2"), &[]);
    assert_eq!(library.find("LOCATION annex"), "");
    library.run(&["undo", "4"]);
    assert_eq!(library.find("BARCODE B2"), "b");
    library.assert_sound();
}

#[test]
fn a_mapping_in_the_settings_takes_effect_on_records_already_loaded() {
    let library = Library::with(book("a", r"245  00$aTides|949  \\$aPR1$iB7$lReference"));
    assert_eq!(library.find("BARCODE B7"), "");
    library.write(
        "carrel-data/carrel.toml",
        "[[copies]]\ntag = \"949\"\nlocation = \"l\"\ncall_number = \"a\"\nbarcode = \"i\"\n",
    );
    assert_eq!(library.find("BARCODE B7 AND CALL PR1 AND LOCATION reference"), "a");

    library.write("carrel-data/carrel.toml", "[[copies]]\ntag = \"949\"\nbarcod = \"i\"\n");
    let run = library.run(&["find", "T tides"]);
    assert_eq!(run.code, 2);
    run.assert_says("unknown field `barcod`");
}
