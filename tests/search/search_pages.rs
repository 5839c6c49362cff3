//! The search box over the web: partial matches, spelling, suggestions, clean facets and standing searches.

use serde_json::{Value, json};

use crate::support::server::Server;
use crate::support::{book, titled};

fn texts(values: &Value, name: &str) -> Vec<String> {
    values.as_array().unwrap().iter().map(|value| value[name].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_page_sets_partial_matches_apart_and_offers_what_to_do_about_a_lacking_book() {
    let server = Server::with(&[titled("a", "Hunger in Wales"), titled("b", "Hunger")]);
    let page = server.page("/search?q=hunger+wales");
    let (complete, partial) = page.split_once("Titles with some of your words").unwrap();
    assert!(
        complete.contains("1 result")
            && !complete.contains("Lacks")
            && partial.contains("Lacks: <bdi>wales</bdi>")
    );
    assert_eq!(server.json("/api/search?q=hunger+wales")["facets"][0]["values"][0]["count"], 1);
    assert_eq!(server.search("q=hunger+wales&offset=1"), "b");

    let lacking = server.page("/search?q=the+hunger+%3Cgames%3E").replace("&#38;", "&");
    assert!(lacking.contains("does not seem to have it") && !lacking.contains("<games>"));
    let [suggest, watch] =
        ["/suggest?title=the+hunger+%3Cgames%3E", "/alerts/new?q=the+hunger+%3Cgames%3E&kind=until-found"];
    assert!(lacking.contains(suggest) && lacking.contains(watch));
    assert!(server.page(suggest).contains("value=\"the hunger &#60;games&#62;\""));
    assert!(server.page(watch).contains("value=\"until-found\" checked"));

    assert!(server.page("/search?q=hungre").replace("&#38;", "&").contains("/search?q=hungre&as_typed=true"));
    assert!(
        server.page("/search?q=hungre&as_typed=true").contains("Did you mean <a href=\"/search?q=hunger\">")
    );
    assert_eq!(
        server.json("/api/search?q=hunger&explain=true")["hits"][0]["score"]["terms"][0]["fields"],
        json!(["title"])
    );
}

#[test]
fn the_advanced_form_is_exact_and_ranked() {
    let server = Server::with(&[
        book("long", "245  00$aNotes on tides and other things|260  \\\\$c2001"),
        book("it", "245  00$aTides|260  \\\\$c1950"),
        titled("stem", "Tide"),
    ]);
    assert_eq!(
        [server.search("title=tides"), server.search("title=tides&sort=date")],
        ["it long", "long it"]
    );
}

#[test]
fn suggestions_come_from_any_word_of_a_title_with_its_author_and_despite_a_slip() {
    let server = Server::with(&[
        book("a", "100  1\\$aSteinbeck, John|245  10$aCannery Row"),
        book("b", "100  1\\$aSteinbeck, John|245  14$aThe grapes of wrath"),
        titled("c", "Canals"),
    ]);
    server.library.load(titled("d", "Wrath in copy"), &["--into", "copy"]);
    for (typed, expected) in [
        ("wrat", "The grapes of wrath"),
        ("steinbeck+can", "Cannery Row"),
        ("stienbeck+can", "Cannery Row"),
        ("graeps+of", "The grapes of wrath"),
        ("cannre", "Cannery Row"),
    ] {
        assert_eq!(
            texts(&server.json(&format!("/api/suggest?q={typed}"))["suggestions"], "text"),
            [expected],
            "{typed}"
        );
    }
}

#[test]
fn facets_have_no_owner_no_heading_twice_and_no_future() {
    let server = Server::with(&[
        book(
            "a",
            "008  900101s20uu|100  1\\$6880-01$aLin, Wen|245  10$aTides|655  \\7$aBio-bibliography.|710  2\\$aTown University.$bLibrary.|880  1\\$6100-01$a林文",
        ),
        book("b", "245  00$aTides again|655  \\7$aBiobibliography|700  1\\$aOwner, An,$eformer owner."),
    ]);
    let answer = server.json("/api/search?q=tides");
    let values = |name: &str| {
        &answer["facets"].as_array().unwrap().iter().find(|facet| facet["name"] == name).unwrap()["values"]
    };
    assert_eq!(texts(values("author"), "value"), ["Lin, Wen"]);
    assert_eq!(values("form")[0]["count"], 2);
    let last_decade = answer["decades"].as_array().unwrap().last().unwrap()["first_year"].as_i64().unwrap();
    assert!(last_decade <= jiff::ZonedDateTime::now().year().into());
    assert_eq!(server.search(&format!("f=author:{}", crate::support::server::encoded("林文"))), "a");
    let record = server.page("/record/2");
    assert!(record.contains("Provenance") && !record.contains("Also by"));
}

#[test]
fn a_standing_search_reports_complete_matches_and_reads_filters_as_the_page_does() {
    let server = Server::with(&[titled("old", "Trucks in Wales")]);
    for query in ["q=otters+wales", "q=lorry", "f=availability:All+copies+out", "q=otters+-sea"] {
        assert_eq!(server.send("POST", &format!("/api/standing?{query}"), "{}").status, 201);
    }
    let library = server.stop();
    library.load(titled("both", "An otter of Wales") + &titled("one", "Otters at sea"), &[]);
    library.does("item add 2 --barcode B2");
    library.does("item add 3 --barcode B3");
    library.does("patron add p1 --name Sample");
    library.does("loan issue p1 B3");
    assert_eq!(library.standing_run(), ["1: both", "3: one", "4: both"]);

    library.settings("[search]\nsynonyms = [[\"lorry\", \"truck\"]]");
    library
        .load(book("old", "245  00$aTrucks in Wales|500  \\\\$aCorrected.") + &titled("new", "Trucks"), &[]);
    assert_eq!(library.standing_run(), ["2: new"]);
}
