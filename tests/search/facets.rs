//! Facet values that are combined, excluded and listed in full.

use crate::support::book;
use crate::support::server::{Server, encoded};

fn on(number: &str, topics: &[&str]) -> String {
    let topics: String = topics.iter().map(|topic| format!("|650  \\0$a{topic}")).collect();
    book(number, &format!("245  00$aNotes {number}{topics}"))
}

fn animals() -> Server {
    Server::with(&[
        on("a", &["Owls"]),
        on("b", &["Owls", "Red deer"]),
        on("c", &["Red deer"]),
        on("d", &["Éland", "Owls"]),
    ])
}

#[test]
fn values_are_combined_with_or_and_excluded() {
    let server = animals();
    for (query, expected) in [
        ("or=topic:eland&or=topic:Red+deer", "b c d"),
        ("f=topic:Owls&or=topic:eland&or=topic:Red+deer", "b d"),
        ("or=topic:eland&or=type:map", ""),
        ("not=topic:Owls", "c"),
        ("q=notes&or=topic:Owls&or=topic:Moles&not=topic:Red+deer", "a d"),
    ] {
        assert_eq!(server.search(&format!("{query}&sort=title")), expected, "{query}");
    }
    let page = server.page("/search?or=topic:Owls&or=topic:Moles&not=topic:Red+deer");
    assert!(
        [">Topic: Owls<", ">or Topic: Moles<", ">not Topic: Red deer<"]
            .iter()
            .all(|limit| page.contains(limit)),
        "{page}"
    );
    assert_eq!(server.get("/api/search?not=Owls").status, 400);
}

#[test]
fn a_facet_is_listed_in_full_and_searched() {
    let server = animals();
    let values = |query: &str| {
        let answer = server.json(&format!("/api/facets/topic?{query}"));
        let values = answer["values"].as_array().unwrap().iter();
        let values: Vec<String> =
            values.map(|one| format!("{} {}", one["label"].as_str().unwrap(), one["count"])).collect();
        (values.join(", "), answer["has_more"] == true)
    };
    assert_eq!(values("or=topic:Owls"), ("Owls 3, Red deer 2, Éland 1".into(), false));
    assert_eq!(values("order=alphabetical&limit=2"), ("Éland 1, Owls 3".into(), true));
    assert_eq!(values("offset=1&limit=1"), ("Red deer 2".into(), true));
    assert_eq!(values("among=DE&f=topic:Owls"), ("Red deer 1".into(), false));
    assert_eq!(values(&format!("offset={}", usize::MAX)), (String::new(), false));
    assert_eq!(server.get("/facet/nothing").status, 404);

    let page = server.page(&format!("/facet/topic?or=topic:owls&or={}&among=o", encoded("topic:Red deer")));
    assert!(page.contains("name=\"or\" value=\"topic:owls\" checked"), "{page}");
    let ticks = page.rsplit("<form").next().unwrap();
    assert!(ticks.contains("type=\"hidden\" name=\"or\" value=\"topic:Red deer\""), "{ticks}");
    assert!(!ticks.contains("type=\"hidden\" name=\"or\" value=\"topic:owls\""), "{ticks}");
}

#[test]
fn a_standing_search_keeps_its_alternatives_exclusions_and_series() {
    let server = animals();
    for query in ["or=topic:Owls&or=topic:Moles&not=topic:Red+deer", "series=Pocket+books"] {
        assert_eq!(server.submit(&format!("/alerts/new?{query}"), &[("by", "feed")]).status, 200);
    }
    let in_series = book("h", "245  00$aVoles|490  0\\$aPocket books");
    server.library.load(
        [on("e", &["Moles"]), on("f", &["Moles", "Red deer"]), on("g", &["Bats"]), in_series].concat(),
        &[],
    );
    assert_eq!(server.library.standing_run(), ["1: e", "2: h"]);
}
