//! Global change, and authority control.

use serde_json::json;

use crate::support::server::Server;
use crate::support::staff_client::value_of;
use crate::support::{Library, book, iso2709, outside_data};

fn library() -> Library {
    let books = [
        book("a", r"245  00$aTides|650  \0$aAged$xCare.|952  \\$aMAIN$bMAIN$cGEN$p1$yBK"),
        book("b", r"245  00$aWaves|650  \0$aOlder poeple.|852  \\$bGEN$p2"),
        book("c", r"245  00$aMoss|650  \2$aAged."),
    ];
    Library::with(iso2709(&books.concat()))
}

pub const AUTHORITY: &str = "=LDR  00000nz  a2200000n  4500\n=001  sh1\n=008  000000nn\\aca\n=150  \\\\$aOlder people\n=450  \\\\$aAged\n\n";

#[test]
fn a_change_shows_its_differences_is_one_load_and_survives_a_reload() {
    let library = library();
    let before = library.export("marc");
    let change = ["change", "SU aged", "replace", "650$a", "aged", "Seniors", "--whole"];
    let preview = library.json(&[&change[..], &["--dry-run"]].concat());
    assert_eq!(
        (&preview["changed"], &preview["samples"][0]["differences"][1]["line"]),
        (&json!(2), &json!(r"=650  \0$aSeniors$xCare."))
    );
    assert_eq!(library.pipe(&change, "n\n").code, 1);
    assert_eq!(library.export("marc"), before);

    let load = library.pipe(&[&change[..], &["--format", "json"]].concat(), "y\n").json()["load"].to_string();
    assert_eq!(library.find("SU seniors"), "a c");
    library.load(&before, &[]);
    assert_eq!(library.find("SU seniors"), "a c");
    library.does(&format!("undo {load}"));
    assert_eq!(library.export("marc"), before);
    library.assert_sound();
}

#[test]
fn items_of_every_origin_get_the_new_location_and_type() {
    let library = library();
    library.does("item add 3 --barcode 3 --location GEN");
    assert_eq!(library.does("change ALL location Annex --from gen --yes")["changed"], 3);
    let places = library.json(&["search", ""])["hits"].to_string();
    assert!(places.contains("MAIN, Annex") && places.matches("Annex").count() == 3, "{places}");
    library.settings("[[circulation.rules]]\nitem_type = 'short'\ndays = 1");
    library.does("change ALL type short --yes");
    library.does("patron add P1 --name Reader");
    for barcode in 1..=3 {
        assert_eq!(library.does(&format!("--today 2027-01-04 loan issue P1 {barcode}"))["due"], "2027-01-05");
    }
}

#[test]
fn a_change_neither_loses_a_title_or_a_lent_item_nor_shows_a_hidden_record() {
    let library = library().holding(book("d", r"245  00$aSecret|978  \\$aHidden from patrons$2carrel"));
    library.does("patron add P1 --name Reader");
    library.does("loan issue P1 1");
    assert_eq!(library.refuses("change ALL delete 245 --yes", "no title")["changed"], 0);
    library.refuses("change ALL delete 952 --yes", "on loan");
    library.does("change ALL delete 978 --yes");
    assert_eq!(library.does("change ALL delete 9XX --yes")["changed"], 0);
    assert_eq!(library.json(&["search", "secret"])["total"], 0);
    library.refuses("change ALL delete 65 --yes", "names no field");
    library.refuses("change ALL delete 650 --in copy --yes", "not in copy");
}

#[test]
fn the_api_refuses_a_change_whose_records_are_no_longer_those_that_were_seen() {
    let server = Server::of(library());
    let clerk = server.clerk("one", "cataloguer");
    let change = |expected: u64| json!({ "q": "SU aged", "operation": "add", "field": "590", "new": "Seen", "expected": expected });
    assert_eq!(clerk.call("POST", "change/preview", change(2)).json()["load"], json!(null));
    assert!(clerk.call("POST", "change", change(1)).body.contains("now finds 2 records"));
    assert_eq!(clerk.call("POST", "change", change(2)).json()["changed"], 2);
    let work = &clerk.call("GET", "work", ().into()).json();
    assert!(
        work.as_array().unwrap().iter().any(|month| month["operator"] == "one" && month["changed"] == 2),
        "{work}"
    );
    assert!(clerk.get("/staff/work.csv").body.contains(",one,0,2,0,0,0,0"));
}

#[test]
fn variants_are_corrected_at_once_and_near_misses_only_when_chosen() {
    let library = library();
    library.refuses("headings", "no authority records");
    library.load(AUTHORITY, &[]);
    let reasons: Vec<_> = library.does("headings")["headings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| own["reason"].clone())
        .collect();
    assert_eq!(reasons, ["variant", "near-miss"]);
    assert_eq!(library.does("headings --correct")["changed"], 1);

    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    let page = clerk.post("/staff/authorities", &[("form", "check")]).body;
    let chosen = value_of(&page, "chosen").replace("&#34;", "\"");
    assert!(
        clerk
            .post("/staff/authorities", &[("form", "correct"), ("chosen", &chosen)])
            .body
            .contains("0 headings to correct")
    );
    assert_eq!(server.library.find("S3 older people"), "a b");
    let cards = clerk.get("/staff/print?kind=references&q=T+tides").body;
    assert!(cards.contains("<bdi>Aged</bdi>") && cards.contains("<bdi>Older people</bdi>"));
}

#[test]
#[ignore = "needs outside data"]
fn undoing_a_change_of_real_records_restores_every_byte() {
    let library = Library::new();
    library.load_path(&outside_data("catalogs/uva-marc8.mrc"));
    let before = library.export("marc");
    for change in ["add 590 Checked", "move 440 490", "location Annex"] {
        let done = library.does(&format!("change ALL {change} --yes"));
        assert!(done["changed"].as_u64() > Some(50) && library.export("marc") != before, "{done}");
        library.does(&format!("undo {}", done["load"]));
        assert!(library.export("marc") == before, "{change}");
    }
}
