//! The staff pages in headless Chromium.

use fantoccini::key::Key;
use serde_json::json;

use crate::search::browser::{Browser, in_browser, screens};
use crate::support::outside_program;
use crate::support::staff_client::PASSWORD;

const ORDERS: &str = "author,title,year\nVirginia Woolf,To the lighthouse,1927\nScott Fitzgerald,The great Gatsby,\nDarwin,The tides and kindred phenomena,\nAnn Wren,Mosses,\n";

impl Browser {
    pub async fn sign_in(&self) {
        self.open("/staff").await;
        self.tab_to("#name").await;
        self.press("clerk").await;
        self.enter("#password", PASSWORD).await;
        self.wait_for("#book").await;
    }

    /// Types at the end of the record in the editor, and enters it.
    async fn append(&self, keys: &str) {
        let to_the_end = [&*Key::Control, &Key::End, &Key::Null].concat();
        self.wait_for("#text").await.send_keys(&(to_the_end + keys)).await.unwrap();
        self.enter("#enter", "").await;
    }

    pub async fn upload(&self, action: &str, input: &str, content: &str) {
        let path = self.folder.join("upload.txt");
        std::fs::write(&path, content).unwrap();
        self.open("/staff/files").await;
        self.wait_for(input).await.send_keys(path.to_str().unwrap()).await.unwrap();
        self.enter(&format!("form[action='{action}'] button"), "").await;
        self.wait_for("form.done, #row-1").await;
    }

    async fn upload_orders(&self) {
        self.upload("/staff/batches", "#batch-file", ORDERS).await;
    }
}

#[test]
#[ignore = "needs chromium, chromedriver and zbarimg"]
fn a_book_goes_from_its_isbn_to_its_label_by_keyboard_and_a_patron_then_finds_it() {
    in_browser(json!({ "args": ["--window-size=1280,900"] }), |browser| async move {
        browser.open("/api/search?q=kindred+phenomena+tides").await;
        assert!(!browser.text_of("body").await.contains("sample0203"));
        browser.sign_in().await;
        browser.enter("#book", "979-999999-903-7").await;
        assert!(browser.text_of(".comparison").await.contains("The tides and kindred phenomena"));
        browser.enter("button[value=catalog]", "").await;

        browser.enter(".chips a[href^='/staff/edit?id']", "").await;
        browser.append(r"=650  \9$aMoonlight.").await;
        assert!(browser.text_of("[role=alert]").await.contains("second indicator"));
        browser.append(&format!("{}0$aMoonlight.", Key::Backspace.repeat("9$aMoonlight.".len()))).await;

        browser.tab_to("#items").await;
        browser.press("2c (v. 1-2)").await;
        browser.enter("#location", "Reading room").await;
        assert!(browser.text_of(".items tr:nth-child(4)").await.contains("GC301 .D2 1898 v.2 c.2"));
        browser.enter("a[href*='kind=labels']", "").await;
        assert_eq!(browser.text_of(".label:last-child").await, "GC\n301\n.D2\n1898\nv.2 c.2");
        browser.open("/staff/print?kind=barcodes&first=4").await;
        let picture = browser.folder.join("label.png");
        std::fs::write(&picture, browser.wait_for(".label").await.screenshot().await.unwrap()).unwrap();
        assert_eq!(
            outside_program("zbarimg", &["--quiet", "--nodbus", picture.to_str().unwrap()]).text(),
            "CODE-128:00000004\n"
        );

        browser.enter("form[action='/staff/sign-out'] button", "").await;
        browser.wait_for("#password").await;
        browser.open("/").await;
        browser.enter("#q", "darwin tides moonlight").await;
        browser.enter(".results .hit h3 a", "").await;
        assert!(browser.text_of(".get").await.contains("Reading room GC301 .D2 1898 v.2 c.2"));
    });
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_review_queue_takes_one_key_for_each_row() {
    in_browser(json!({}), |browser| async move {
        browser.sign_in().await;
        browser.upload_orders().await;
        browser.enter("a.button[href$=review]", "").await;
        for (row, key) in [(2, "n"), (3, "1")] {
            browser.wait_for(&format!("form:focus-within [name=row][value='{row}']")).await;
            browser.press(key).await;
        }
        assert!(browser.text_of("#row-3").await.ends_with("Taken"));
        assert!(browser.text_of("#row-2").await.contains("No copy"));
    });
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn no_staff_page_has_an_accessibility_fault() {
    for (options, _) in screens() {
        in_browser(options, |browser| async move {
            browser.open("/staff").await;
            browser.assert_accessible().await;
            browser.sign_in().await;
            browser.upload_orders().await;
            for path in [
                "batches/1",
                "batches/1/review",
                "files?done=1",
                "desk?q=darwin+/+tides+and+kindred+phenomena",
                "edit?id=1",
                "edit?id=1&face=plain",
                "edit?id=1&face=fields",
                "new",
                "search?q=darwin",
                "authorities",
                "work",
                "print?kind=book-cards&q=PN+darwin",
                "records/1",
                "records/1/history",
                "records/0",
                "standing",
                "status",
                "accounts",
                "account?name=clerk",
                "look",
                "rules",
                "closed",
                "locations",
                "mail",
                "targets",
                "sources",
                "weekly",
                "backups",
                "figures",
                "duplicates",
                "merge?one=1&other=2",
                "print?kind=cards&q=PN+darwin",
                "print?kind=barcodes&q=PN+darwin",
                "print?kind=slips&q=PN+darwin",
                "print?kind=authors&q=PN+darwin",
            ] {
                browser.open(&format!("/staff/{path}")).await;
                browser.assert_accessible().await;
            }
        });
    }
}
