//! The editor's plain form and field editor, items in a record's fields, and suggestions.

use fantoccini::key::Key;
use serde_json::json;

use super::global_change::AUTHORITY;
use crate::search::browser::{Browser, in_browser};
use crate::support::server::Server;
use crate::support::{book, outside_data, records};

impl Browser {
    /// Presses the last key while the others are held.
    async fn chord(&self, keys: &[&str]) {
        self.client.active_element().await.unwrap().send_keys(&(keys.concat() + &Key::Null)).await.unwrap();
    }

    async fn fields(&self) -> String {
        self.wait_for(".done").await;
        self.text_of("main")
            .await
            .split_once("Fields")
            .unwrap()
            .1
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
    }
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn a_book_is_entered_and_corrected_in_the_plain_form() {
    in_browser(json!({ "args": ["--window-size=1280,900"] }), |browser| async move {
        browser.sign_in().await;
        browser.enter("a[href$='face=plain']", "").await;
        browser.wait_for("#title").await;
        browser.press("The origin of coral reefs").await;
        browser.enter("[name=person]", "Ann Wren").await;
        browser.press("Lark, Bo").await;
        for (selector, text) in [
            ("#publisher", "Harbour"),
            ("#year", "1950"),
            ("[name=isbn]", "0306406153"),
            ("[name=barcode]", "B77"),
        ] {
            browser.tab_to(selector).await;
            browser.press(text).await;
        }
        browser.follow("#enter").await;
        assert!(browser.text_of("[role=alert]").await.contains("is no ISBN"));
        browser.wait_for("[name=isbn]").await.send_keys(&format!("{}2", &*Key::Backspace)).await.unwrap();
        browser.follow("[value=suggest]").await;
        browser.assert_accessible().await;
        let subject = browser.text_of(".suggested summary bdi").await;
        browser.follow(".suggested button").await;
        browser.follow("#enter").await;
        let fields = browser.fields().await;
        for part in
            ["Wren, Ann", "Lark, Bo", "Harbour,", "0306406152", "s1950", subject.split(" --").next().unwrap()]
        {
            assert!(fields.contains(part), "{part} in {fields}");
        }
        assert!(browser.text_of(".items").await.contains("B77"));

        browser.follow("a[href*='face=plain']").await;
        browser.wait_for("#subtitle").await.send_keys("a survey").await.unwrap();
        browser.wait_for("[name=location]").await.send_keys("Annex").await.unwrap();
        browser.follow("#enter").await;
        assert!(
            browser.text_of("h1").await.ends_with("reefs : a survey")
                && browser.text_of(".items").await.contains("Annex")
        );
    });
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn the_field_editor_names_everything_and_takes_keys_alone() {
    in_browser(json!({ "args": ["--window-size=1280,900"] }), |browser| async move {
        browser.sign_in().await;
        browser.upload("/staff/load", "#load-file", AUTHORITY).await;
        browser.open("/staff/edit?face=fields&template=book").await;
        browser.wait_for("#fields[data-ready]").await;
        let title = browser.text_of(".field:focus-within").await;
        assert!(
            title.contains("Title statement · Added entry: Yes") && title.contains("Remainder of title"),
            "{title}"
        );
        browser.press(&format!("Care{}pHomes", &*Key::Enter)).await;
        browser.chord(&[&Key::Shift, &Key::Enter]).await;
        browser.press("500  aGone").await;
        browser.chord(&[&Key::Alt, "x"]).await;
        browser.chord(&[&Key::Shift, &Key::Enter]).await;
        browser.press("650 ").await;
        assert!(browser.text_of("#hints").await.contains("2 Medical Subject Headings"));
        browser.press("0aAge").await;
        assert_eq!(browser.text_of("#completions").await, "Aged → Older people");
        browser.assert_accessible().await;
        browser.press(&[&*Key::Down, &Key::Enter].concat()).await;
        browser.tab_to("[aria-label^='100 $a']").await;
        browser.press("Wren, Ann").await;
        browser.tab_to("[aria-label='008']").await;
        browser.chord(&[&Key::Alt, "h"]).await;
        browser.tab_to(".helper[open] select:has([value=p]):has([value=j]):has([value='1'])").await;
        browser.press("p").await;
        browser.chord(&[&Key::Control, &Key::Enter]).await;
        let fields = browser.fields().await;
        for part in ["Care", "Homes", "Older people", "p eng"] {
            assert!(fields.contains(part) && !fields.contains("Gone"), "{part} in {fields}");
        }
    });
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn a_global_change_is_seen_applied_and_undone() {
    in_browser(json!({}), |browser| async move {
        browser.sign_in().await;
        browser.follow(".tabs a[href='/staff/change']").await;
        browser
            .submit("change", &[("q", "PN darwin"), ("field", "100$a"), ("old", "Darwin"), ("new", "Darwyn")])
            .await;
        assert!(browser.text_of(".differences ins").await.contains("Darwyn"));
        browser.assert_accessible().await;
        browser.click("#apply button").await;
        assert!(browser.text_of("form.done").await.contains("global change of PN darwin"));
        let total = async || {
            browser
                .client
                .execute_async(
                    "fetch('/api/find?q=PN+darwyn').then(r => r.json()).then(r => arguments[0](r.total))",
                    vec![],
                )
                .await
                .unwrap()
        };
        assert!(total().await.as_u64() > Some(1));
        browser.click("form.done button").await;
        browser.wait_for("#load-file").await;
        assert_eq!(total().await, 0);
    });
}

#[test]
fn an_item_in_a_records_own_field_is_changed_like_any_other() {
    let server = Server::with(&[book(
        "a",
        r"245  00$aTides|952  \\$aMAIN$bMAIN$cGEN$o599$pB1$xPaid|952  \\$aMAIN$pB2",
    )]);
    server.library.does("patron add P1 --name Reader");
    server.library.does("loan issue P1 B2");
    let clerk = server.clerk("one", "cataloguer");
    assert!(clerk.get("/staff/records/1?key=b1").body.contains("value=\"MAIN, GEN\""));
    let change = |key: &str, barcode: &str| {
        clerk
            .post(
                "/staff/records/1",
                &[("key", key), ("location", "MAIN, REF"), ("call_number", "600"), ("barcodes", barcode)],
            )
            .body
    };
    assert!(change("b1", "B2").contains("already") && change("b2", "B3").contains("on loan"));
    change("b1", "B9");
    assert!(
        String::from_utf8(server.library.export("mrk"))
            .unwrap()
            .contains(r"=952  \\$aMAIN$bMAIN$cREF$o600$pB9$xPaid")
    );
    assert_eq!(
        clerk
            .call("PUT", "records/1/items?barcode=B9", json!({ "barcode": "B9", "location": "Annex" }))
            .status,
        200
    );
    clerk.post("/staff/records/1", &[("key", "b9"), ("action", "remove")]);
    assert_eq!(server.library.find("BARCODE B9 OR B2"), "a");
    assert_eq!(server.library.find("BARCODE B9"), "");
}

#[test]
fn subjects_of_all_levels_and_a_class_come_with_their_evidence() {
    let subjects =
        r"050  00$aGC309.N6$bW7|610  20$aTide Office.|650  \0$aTides$xMeasurement$zNorth Sea$vTables.";
    let books = ["Tides of the North Sea", "North Sea tide tables"]
        .map(|title| book(title, &format!("245  00$a{title}|{subjects}")));
    let server = Server::with(&[books.concat(), book("m", r"245  00$aMosses|650  \0$aMosses.")]);
    let clerk = server.clerk("one", "cataloguer");
    let offered = clerk
        .call("POST", "suggest-subjects", json!({ "text": book("x", "245  00$aMeasuring North Sea tides") }))
        .json();
    let levels: Vec<_> = offered["levels"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| format!("{} {}", own["level"], own["text"].as_str().unwrap()))
        .collect();
    assert_eq!(levels, ["1 North Sea", "2 Tide Office", "3 Tides", "4 Measurement", "5 Tables"]);
    assert_eq!(
        (&offered["classes"][0]["field"], &offered["subjects"][0]["records"]),
        (&json!(r"=050  \4$aGC309"), &json!(2))
    );
    assert!(
        clerk
            .get("/staff/desk?q=Wren+/+Measuring+North+Sea+tides+by+radar")
            .body
            .contains("Describe this book")
    );
}

#[test]
fn every_tag_that_the_editor_checks_has_a_name() {
    let names = include_str!("../../api/assets/marc-names.txt");
    let rules = include_str!("../../record/data/bibliographic_fields.txt")
        .lines()
        .filter(|line| !line.starts_with('#'));
    for tag in rules.flat_map(|line| line.split(' ').next().unwrap().split(',')) {
        assert!(
            names.lines().any(|line| line.starts_with(&format!("{tag} ")) && !line.ends_with('+')),
            "{tag}"
        );
    }
}

#[test]
#[ignore = "needs outside data"]
fn the_plain_form_changes_one_field_of_any_real_record_and_nothing_else() {
    use carrel_record::edit::plain::PlainForm;
    for record in records(&std::fs::read(outside_data("catalogs/uva-marc8.mrc")).unwrap()) {
        let mut form = PlainForm::of(&record);
        assert_eq!(form.applied_to(&record).unwrap(), record);
        form.set("publisher", "Harbour Press");
        let changed = form.applied_to(&record).unwrap();
        let lost = record.fields().filter(|&field| changed.fields().all(|own| own != field));
        assert!(lost.count() <= 1);
        assert_eq!(PlainForm::of(&changed).text("publisher"), "Harbour Press");
    }
}
