//! What search engines and reference managers read.

use serde_json::{Value, json};

use crate::support::protocol_samples::{assert_has, texts};
use crate::support::server::Server;
use crate::support::{Library, book, titled};

#[test]
fn the_sitemap_lists_the_records_that_patrons_may_see() {
    let library = Library::with(titled("a", "Tides") + &titled("b", "Waves"));
    library.load(titled("c", "Unowned"), &["--into", "copy"]);
    library.settings("url = 'https://catalogue.example.org'");
    let server = Server::of(library);
    assert_has(
        &server.page("/robots.txt"),
        &["Disallow: /facet/\n", "Sitemap: https://catalogue.example.org/sitemap.xml\n"],
    );
    assert_eq!(texts(&server.page("/sitemap.xml"), "loc"), ["https://catalogue.example.org/sitemap/0"]);
    assert_eq!(
        texts(&server.page("/sitemap/0"), "loc"),
        ["https://catalogue.example.org/record/1", "https://catalogue.example.org/record/2"]
    );
    assert_eq!(["/sitemap/1", "/sitemap/x"].map(|path| server.get(path).status), [404, 404]);
}

#[test]
fn a_record_page_has_linked_data_that_its_text_cannot_end() {
    let server = Server::with(&[book(
        "a",
        "110  2\\$aHarbour Board|245  10$aTides </script> and more|700  1\\$aLind, Eva,$etranslator.",
    )]);
    let page = server.page("/record/1");
    let script = page.split_once("ld+json\">").unwrap().1.split_once("</script>").unwrap().0;
    let data: Value = serde_json::from_str(script).unwrap();
    assert_eq!([&data["@type"], &data["name"]], ["Book", "Tides </script> and more"]);
    assert_eq!(data["author"], json!([{ "@type": "Organization", "name": "Harbour Board" }]));
    assert_eq!(data["translator"][0]["name"], "Lind, Eva");
}

#[test]
fn citations_give_each_name_its_role_and_a_chapter_its_book() {
    let names = "110  2\\$aBoard of Tides, Waves, and Foam|245  10$a<<Der>> Strom$h[microform] :$bein Bericht|\
        700  1\\$aLind, Eva,$etr.|700  1\\$aBerg, Al,$eformer owner.|710  2\\$aTown Collection$5DLC";
    let recording = book("b", "100  1\\$aRoe, Ann,$ecomposer.|245  10$aSongs|700  1\\$aShaw, Bo,$4prf")
        .replace("nam", "njm");
    let chapter = book("c", "245  00$aNeaps|773  0\\$tTides$dLeith : Harbour Press, 1990$z0306406152")
        .replace("nam", "naa");
    let server = Server::with(&[book("a", names), recording, chapter]);
    let cited = |id: u64, format: &str| server.page(&format!("/api/records/{id}/export?as={format}"));
    let start = "TY  - BOOK\r\nAU  - Board of Tides Waves and Foam,\r\nA4  - Lind, Eva\r\nTI  - Der Strom : ein Bericht\r\n";
    assert_has(&cited(1, "ris"), &[start]);
    assert_has(
        &cited(1, "bibtex"),
        &["author = {{Board of Tides, Waves, and Foam}},", "translator = {Lind, Eva},"],
    );
    assert_has(&cited(2, "ris"), &["TY  - SOUND\r\nAU  - Roe, Ann\r\nA2  - Shaw, Bo\r\n"]);
    assert_has(
        &cited(3, "bibtex"),
        &["@incollection{", "booktitle = {Tides},", "publisher = {Harbour Press},"],
    );
    assert_has(&server.page("/record/3"), &["citation_inbook_title", "rft.genre=bookitem"]);
}
