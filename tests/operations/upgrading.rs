//! Stores that earlier formats of the program wrote.

use std::io::Read;

use carrel_record::Record;
use serde_json::{Value, json};

use crate::support::server::Server;
use crate::support::staff_client::PASSWORD;
use crate::support::{Library, book, records, titled};

fn library_of(gzipped: &[u8]) -> Library {
    let (library, mut store) = (Library::on_store(None), Vec::new());
    flate2::read::GzDecoder::new(gzipped).read_to_end(&mut store).unwrap();
    library.write("carrel-data/carrel.db", store);
    library
}

#[test]
fn a_store_of_format_6_opens_whole_and_its_searches_report_no_old_record() {
    let library = library_of(include_bytes!("../stores/format-6.db.gz"));
    library.assert_sound();
    assert_eq!(library.total("T mosses OR BARCODE B1"), 2);
    assert_eq!(library.json(&["budget"])["vendors"][0]["code"], "V1");
    assert!(library.json(&["loan", "return", "B1"])["fine"].is_string());

    // Search 2 is "harbor pilots", which did not match "british" and "stem" when it was saved.
    let corrected =
        |number: &str, title: &str| book(number, &format!("245  00$a{title}|500  \\\\$aCorrected."));
    let changes =
        [corrected("british", "Harbour pilots"), titled("new", "Harbour piloting"), titled("tides", "Tides")];
    assert_eq!(library.load(changes.concat(), &[]).counts(), [2, 1, 0, 0, 0]);
    assert_eq!(library.standing_run(), ["1: tides", "2: new"]);
    library.load(
        corrected("stem", "Piloting in harbors") + &corrected("other", "Tides : for harbour pilots"),
        &["--trust-numbers"],
    );
    assert_eq!(library.standing_run(), ["2: other"]);
}

#[test]
fn a_store_of_the_first_format_opens_whole_and_takes_new_work() {
    let library = library_of(include_bytes!("../stores/format-1.db.gz"));
    assert_eq!(library.find("T cars AND BARCODE b1"), "a");
    library.assert_sound();
    let backup = std::fs::read_dir(library.data())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .find(|path| path.extension().is_some_and(|own| own == "backup"));
    let restored = Library::new();
    restored.json(&["restore", backup.unwrap().to_str().unwrap()]);
    assert_eq!(restored.export("mrk"), library.export("mrk"));
    assert_eq!(library.json(&["standing", "add", "T tides"])["matching_now"], 1);
    let server = Server::of(library);
    assert!(
        server.page("/oai?verb=ListRecords&metadataPrefix=oai_dc&from=2020-01-01").contains("<dc:title>")
    );
    let clerk = server.clerk("one", "cataloguer");
    assert_eq!(clerk.call("GET", "headings?q=auto", ().into()).json()[0]["heading"], "Automobiles");
    assert_eq!(clerk.call("GET", "records/1/history", ().into()).json().as_array().unwrap().len(), 2);
}

/// That format doubled "Owls" on the second night, and kept only the last part of the gazette.
#[test]
fn the_next_load_into_a_store_of_format_6_doubles_nothing_and_keeps_staffs_work() {
    let library = library_of(include_bytes!("../stores/format-6-sources.db.gz"));
    library.assert_sound();
    let export = include_str!("../stores/format-6-export.mrk");
    assert_eq!(library.load(export, &["--source", "koha"]).counts(), [0, 0, 4, 0, 0]);
    assert_eq!(library.load(include_str!("../stores/format-6-sheet.csv"), &[]).counts()[0], 0);
    assert_eq!(
        library.load(include_bytes!("../cases/files/split-record.mrc"), &[]).counts(),
        [0, 1, 0, 0, 0]
    );
    for request in [
        "T mosses",
        "T ferns",
        "T lichens",
        "T sedges",
        "BARCODE K1",
        "BARCODE K3",
        "BARCODE G1",
        "BARCODE 30001",
    ] {
        assert_eq!(library.total(request), 1, "{request}");
    }
    assert_eq!(library.total("T weeded"), 0);
    library.load(
        export.replace("$pK3", "$pK3\n=952  \\\\$aEAST$pK5"),
        &["--source", "koha", "--complete", "--yes"],
    );
    assert_eq!((library.total("T owls"), library.find("BARCODE K5")), (1, "2".to_owned()));
    library.does("loan return K3");
    library.assert_sound();
}

/// Later versions may add fields.
fn assert_covers(answer: &Value, released: &Value, command: &str) {
    match released {
        Value::Object(fields) => {
            fields.iter().for_each(|(name, own)| assert_covers(&answer[name], own, command))
        }
        Value::Array(items) => {
            assert_eq!(answer.as_array().map(Vec::len), Some(items.len()), "{command}: {answer}");
            items.iter().enumerate().for_each(|(place, own)| assert_covers(&answer[place], own, command));
        }
        _ => assert_eq!(answer, released, "{command}"),
    }
}

/// `stores/make-library` had the release make these.
#[test]
fn a_whole_library_of_format_6_and_its_backup_answer_as_the_release_did() {
    let restored = Library::new();
    restored.write("old.backup", include_bytes!("../stores/format-6-library.backup"));
    restored.does("restore old.backup");
    let released_export = records(include_bytes!("../stores/format-6-library.mrk.gz"));
    for library in [library_of(include_bytes!("../stores/format-6-library.db.gz")), restored] {
        let lines: Vec<&str> = include_str!("../stores/format-6-library.answers").lines().collect();
        for pair in lines.chunks(2) {
            let answer = library.does(&format!("{} --today 2027-01-04", pair[0]));
            assert_covers(&answer, &serde_json::from_str(pair[1]).unwrap(), pair[0]);
        }
        let export = records(&library.export("mrk"));
        assert_eq!(export.len(), released_export.len());
        for (record, released) in export.iter().zip(&released_export) {
            // An item's field has gained a subfield.
            let subfields = |record: &Record| -> Vec<String> {
                let all =
                    record.fields().flat_map(|field| field.subfields().map(move |own| (field.tag, own)));
                all.filter(|(tag, own)| *tag != "852" || own.code != 'x')
                    .map(|own| format!("{own:?}"))
                    .collect()
            };
            assert_eq!(
                (record.control_number(), subfields(record)),
                (released.control_number(), subfields(released))
            );
        }
        library.assert_sound();
        library.does("undo 4");
        assert_eq!(library.find("ID r9"), "r9");
        let server = Server::of(library);
        assert_eq!(server.sign_in("one", PASSWORD).status, 303);
        let patron = json!({ "card": "P1", "password": PASSWORD }).to_string();
        assert_eq!(server.send("POST", "/api/account/sign-in", &patron).status, 200);
        assert_eq!(
            server.clerk("two", "cataloguer").call("GET", "records/2/history", json!(null)).json()[1]["load"],
            1
        );
    }
}
