//! Why a hit matched, the way through a result, and formatted citations.

use carrel_query::Catalogue;
use carrel_services::citations::{self, Style};

use crate::support::server::Server;
use crate::support::visitor::{assert_has, link_in};
use crate::support::{Library, book, outside_data, titled};

#[test]
fn a_hit_marks_its_words_and_shows_the_line_that_its_title_lacks() {
    let server = Server::with(&[book(
        "a",
        "100  1\\$aRoe, Ann.|245  10$aTides & <b>shores</b>|505  0\\$aSand -- The otter's holt -- Kelp",
    )]);
    let page = server.page("/search?q=tide+roe+kelp");
    assert_has(
        &page,
        &[
            "<mark>Tides</mark> &#38; &#60;b&#62;shores",
            "<mark>Roe</mark>, Ann",
            "Contents:</span> <bdi><mark>Kelp</mark></bdi>",
        ],
    );
    assert!(
        !server.page("/search?q=tides").contains("Contents:") && !server.page("/search").contains("<mark>")
    );
}

#[test]
fn a_record_leads_to_its_neighbours_in_the_result_and_back() {
    let server = Server::with(&Vec::from_iter(
        (10..22).map(|number| titled(&number.to_string(), &format!("Tides {number}"))),
    ));
    let first = server.page(&link_in(&server.page("/search?q=tides&sort=title"), "/record/"));
    assert!(first.contains("1 of 12") && !first.contains("rel=\"prev\""));
    let step = |page: &str, way: &str| {
        server.page(&link_in(page.split_once(&format!("rel=\"{way}\"")).unwrap().1, "/record/"))
    };
    let last = (1..12).fold(first, |page, _| step(&page, "next"));
    assert!(last.contains("<title>Tides 21") && !last.contains("rel=\"next\""));
    assert_eq!(link_in(&last, "/search?q"), "/search?q=tides&sort=title&page=2#hit-12");
    assert_has(&step(&last, "prev"), &["<title>Tides 20", "11 of 12"]);
    for odd in ["hit=0", "hit=x", "hit=99999", "hit=500&q=tides", "hit=1&sort=odd", "hit=1&step=("] {
        assert_has(&server.page(&format!("/record/1?{odd}")), &["<title>Tides 10"]);
    }
}

#[test]
fn a_book_is_cited_in_three_styles() {
    let fields = "100  1\\$aRoe, Ann,$eauthor.|245  10$aTides :$ba guide to <i>shores /$cAnn Roe.|250  \\\\$a2nd ed.|\
        260  \\\\$aOslo :$bFjord Press,$c1999.|700  1\\$aBerg, Eva,$etranslator.|700  1\\$aShaw, Al,$eformer owner.";
    let server =
        Server::with(&[book("a", fields), book("b", "110  2\\$aRoe, Shaw and Co.|245  10$aAnchors")]);
    let cited = |query: &str| {
        server.json(&format!("/api/citations?{query}"))["citations"][0]["text"].as_str().unwrap().to_owned()
    };
    assert_eq!(
        cited("id=1"),
        "Roe, A. (1999). Tides: a guide to <i>shores (E. Berg, Trans.; 2nd ed.). Fjord Press."
    );
    assert!(
        cited("id=1&style=mla").starts_with("Roe, Ann. Tides: A Guide to ")
            && cited("id=1&style=mla").ends_with("Fjord Press, 1999.")
    );
    assert!(cited("id=1&style=chicago").contains("Translated by Eva Berg"));
    assert!(cited("q=anchors").starts_with("Roe, Shaw and Co. (n.d.)"));
    assert_has(&server.page("/record/1/cite"), &["<i>Tides: a guide to &#60;i&#62;shores</i>", "Chicago"]);
    assert_has(&server.page("/bibliography?q=tides&style=apa"), &["Roe, A. (1999)"]);
    assert_eq!(server.get("/bibliography?style=odd").status, 400);
}

#[test]
fn double_surnames_editors_and_years_are_cited_as_the_styles_ask() {
    let server = Server::with(&[
        book(
            "a",
            "100  1\\$aRuiz Roe, Ana.|245  10$aTides|250  \\\\$a2019 edition.|260  \\\\$c[between 1900 and 1950]",
        ),
        book(
            "b",
            "245  00$aShores|260  \\\\$aOslo :$bFjord,$c1999.|700  1\\$aBerg, Eva,$eeditor.|700  1\\$aRoe, Al,$eeditor.",
        ),
    ]);
    let cited =
        |query: &str| server.json(&format!("/api/citations?{query}"))["citations"][0]["text"].to_string();
    assert_has(&cited("id=1"), &["Ruiz Roe, A. (n.d.). Tides (2019 edition)"]);
    assert_has(&cited("id=1&style=mla"), &["Ruiz Roe, Ana. Tides. 2019 edition"]);
    assert_has(&cited("id=1&style=chicago"), &["Ruiz Roe, Ana. Tides. 2019 edition"]);
    assert_has(&cited("id=2&style=chicago"), &["Berg, Eva, and Al Roe, eds. Shores."]);
}

#[test]
#[ignore = "needs outside data"]
fn real_records_are_cited_with_their_titles() {
    let library = Library::new();
    library.load_path(&outside_data("catalogs/uva-marc8.mrc"));
    library.load_path(&outside_data("catalogs/lc-sample.xml"));
    let catalogue = Catalogue::open(&library.data()).unwrap();
    for (style, first) in Style::ALL.into_iter().zip(1..) {
        let ids = Vec::from_iter((first..=catalogue.size().unwrap()).step_by(7));
        let cited = citations::bibliography(&catalogue, &ids, style).unwrap();
        assert!(cited.len() > 250);
        for citation in cited {
            let title = carrel_record::text::fold::key(&catalogue.hits(&[citation.id]).unwrap()[0].title);
            let first_word = title.split(' ').next().unwrap();
            assert!(carrel_record::text::fold::key(&citation.text).contains(first_word), "{}", citation.text);
        }
    }
}
