//! Exploring the subject levels, and the pages of names and subjects.

use serde_json::Value;

use crate::support::server::Server;
use crate::support::visitor::{assert_has, link_in};
use crate::support::{Library, book};

fn authority(number: &str, fields: &str) -> String {
    book(number, fields).replace("00000nam", "00000nz ")
}

fn server() -> Server {
    let library = Library::with(
        [
            book("a", "100  1\\$aRoe, Ann.|245  10$aOtters|650  \\0$aOtters$zKerala$xEcology$vMaps."),
            book("b", "100  1\\$aRoe, Ann.|245  10$aMinks|650  \\0$aMinks$zKarnataka$xEcology."),
            book("c", "245  00$aA life|600  10$aRoe, Ann.|650  \\0$aMustelidae$zNorway."),
            book("d", "100  1\\$aShaw, Al.|245  10$aHidden|650  \\0$aWeasels.|978  \\\\$aHidden from patrons$2carrel"),
            authority("m", "150  \\\\$aMustelidae|450  \\\\$aMustelids"),
            authority("o", "150  \\\\$aOtters|550  \\\\$wg$aMustelidae"),
            authority("w", "150  \\\\$aWeasels|550  \\\\$wg$aMustelidae"),
            authority("r", "100  1\\$aRoe, Ann|400  1\\$aRowe, Anne|500  1\\$aShaw, Al"),
        ]
        .concat(),
    );
    library.write("terms.csv", "level,code,keyword,broader,synonyms\n1,1,India,,Bharat\n1,2,Kerala,India,\n1,3,Karnataka,India,\n1,4,Goa,India,\n");
    library.does("vocabulary load terms.csv");
    Server::of(library)
}

fn counted(headings: &Value) -> Vec<String> {
    let one = |own: &Value| {
        format!(
            "{} {}",
            own["heading"].as_str().or(own["value"].as_str()).unwrap(),
            own.get("records").unwrap_or(&own["count"])
        )
    };
    headings.as_array().unwrap().iter().map(one).collect()
}

#[test]
fn each_choice_narrows_the_other_levels() {
    let server = server();
    let levels = |query: &str| server.json(&format!("/api/subjects?{query}"))["levels"].clone();
    assert_eq!(counted(&levels("")[2]["values"]), ["Minks 1", "Mustelidae 1", "Otters 1"]);
    let kerala = levels("f=place:Kerala");
    assert_eq!(
        [2, 3, 4].map(|level| counted(&kerala[level]["values"])),
        [["Otters 1"], ["Ecology 1"], ["Maps 1"]]
    );
    assert_eq!(counted(&kerala[0]["chosen"][0]["broader"]), ["India 2"]);
    assert_eq!(counted(&levels("under=place:India&f=form:Maps")[0]["chosen"][0]["narrower"]), ["Kerala 1"]);
    assert_eq!(counted(&levels("f=topic:Mustelidae")[2]["chosen"][0]["narrower"]), ["Otters 1"]);

    let india = link_in(&server.page("/subjects?f=place:Kerala"), "/subjects?under");
    assert_has(&server.page(&india), &["See all 2 titles", "Karnataka", "Narrower"]);
    assert_eq!(server.search("under=place:Bharat&sort=title"), "b a");
}

#[test]
fn a_heading_has_its_variants_works_and_neighbours() {
    let server = server();
    let name = server.json("/api/heading?text=roe+ann");
    assert_eq!([&name["by"]["records"], &name["about"]["records"]], [2, 1]);
    assert_eq!((&name["variants"][0], counted(&name["related"])), (&"Rowe, Anne".into(), vec![]));
    let subject = server.json("/api/heading?text=Otters");
    assert_eq!(
        [counted(&subject["broader"]), counted(&subject["subdivisions"])],
        [["Mustelidae 1"], ["Otters -- Kerala -- Ecology -- Maps 1"]]
    );

    let page = server.page(&link_in(&server.page("/record/1"), "/heading?text=Roe"));
    assert_has(&page, &["Works by", "Works about", "Rowe, Anne", "Follow this author", "Minks"]);
    assert_has(&server.page("/heading?text=India"), &["Bharat", "Karnataka", "under=place%3AIndia"]);
    assert_eq!(
        [server.get("/api/heading?text=Weasels").status, server.get("/heading?text=Weasels").status],
        [404, 303]
    );
}
