use serde_json::{Value, json};

use crate::support::server::{Server, encoded};
use crate::support::{Library, book, titled};

fn dated(year: &str, language: &str) -> String {
    format!("008  800101s{year}    xx            000 0 {language} d")
}

fn birds() -> Server {
    let bird = |number, year, language, fields| book(number, &format!("{}|{fields}", dated(year, language)));
    Server::with(&[
        bird(
            "a",
            "1951",
            "eng",
            "050  00$aQL761|100  1\\$aWren, Z.|245  14$aThe birds|650  \\0$aBirds$zPeru|852  \\\\$bMain",
        ),
        bird(
            "b",
            "1975",
            "eng",
            "050  00$aQL76.5|100  1\\$aWren, Z.|245  10$aBirds|650  \\0$aBirds$zChile|650  \\0$aBirds$xFood",
        ),
        bird("c", "1962", "fre", "050  00$aQL9|100  1\\$aAuk, Y.|245  10$aAlpine birds|650  \\0$aMountains"),
    ])
}

fn column(items: &Value, name: &str) -> Vec<String> {
    items.as_array().unwrap().iter().map(|item| item[name].as_str().unwrap().to_owned()).collect()
}

#[test]
fn every_facet_count_is_what_its_filter_finds() {
    let server = birds();
    let answer = server.json("/api/search?q=birds");
    let mut counted = Vec::new();
    for facet in answer["facets"].as_array().unwrap() {
        for value in facet["values"].as_array().unwrap() {
            let filter = format!("{}:{}", facet["name"].as_str().unwrap(), value["value"].as_str().unwrap());
            let narrowed = server.json(&format!("/api/search?q=birds&f={}", encoded(&filter)));
            assert_eq!(narrowed["total"], value["count"], "{filter}");
            counted.push(format!("{filter}={}", value["count"]));
        }
    }
    for expected in
        ["type:book=3", "language:eng=2", "topic:Birds=2", "place:Peru=1", "aspect:Food=1", "location:Main=1"]
    {
        assert!(counted.contains(&expected.to_owned()), "{expected} in {counted:?}");
    }
    assert_eq!(answer["decades"][1], json!({"first_year": 1960, "count": 1}));
    assert_eq!(server.search("q=birds&from=1960&to=1969"), "c");
}

#[test]
fn results_sort_page_and_group() {
    let server = birds();
    for (sort, order) in
        [("date", "b c a"), ("oldest", "a c b"), ("call-number", "c b a"), ("newest", "c b a")]
    {
        assert_eq!(server.search(&format!("q=birds&sort={sort}")), order, "{sort}");
    }
    assert_eq!(server.search("q=birds&sort=title&limit=1"), "c");
    assert_eq!(server.search("q=birds&sort=author&limit=1"), "c");
    assert_eq!(server.search("q=birds&sort=date&offset=1&limit=1"), "c");
    let grouped = server.json("/api/search?q=birds&group=true");
    assert_eq!([&grouped["total"], &grouped["works"], &grouped["hits"][0]["editions"]], [3, 2, 2]);
    assert_eq!(server.search(&format!("editions={}&sort=date", grouped["hits"][0]["id"])), "b a");
    assert_eq!(server.search("author=wren&subject=chile"), "b");
}

#[test]
fn lists_are_in_filing_order_and_suggest_as_one_types() {
    let server = birds();
    let headings = |list: &str| column(&server.json(&format!("/api/browse/{list}"))["entries"], "heading");
    assert_eq!(headings("shelf"), ["QL9", "QL76.5", "QL761"]);
    assert_eq!(headings("names?from=b").len(), 1);
    let titles = server.json("/api/browse/titles?from=birds");
    assert_eq!(
        (titles["entries"].as_array().unwrap().len(), &titles["entries"][0]["records"]),
        (1, &json!(2))
    );
    for (typed, expected) in [("alp", "Alpine birds"), ("wre", "Wren, Z"), ("moun", "Mountains")] {
        let texts = column(&server.json(&format!("/api/suggest?q={typed}"))["suggestions"], "text");
        assert!(texts[0].starts_with(expected), "{texts:?}");
    }
}

#[test]
fn records_and_references_loaded_while_serving_appear_at_once() {
    let server = Server::of(Library::new());
    assert_eq!(server.search("q=roughing"), "");
    server.library.load(
        book("t", "100  1\\$aTwain, Mark,$d1835-1910.|245  10$aRoughing it|650  \\0$aAutomobiles"),
        &[],
    );
    assert_eq!(server.search("q=roughing"), "t");
    assert_eq!(server.search("q=samuel+clemens"), "");
    let authority = |number, fields| book(number, fields).replace("00000nam", "00000nz ");
    let authorities =
        authority("n1", "100  1\\$aTwain, Mark,$d1835-1910|400  1\\$aClemens, Samuel Langhorne,$d1835-1910")
            + &authority("n2", "150  \\\\$aAutomobiles|450  \\\\$aMotorcars");
    server.library.load(authorities, &[]);
    for words in ["samuel+clemens", "clemens+roughing+it", "motorcars"] {
        assert_eq!(server.search(&format!("q={words}")), "t", "{words}");
    }
    assert_eq!(server.json("/api/browse/names?from=clemens")["entries"][0]["see"], "Twain, Mark, 1835-1910");
    assert_eq!(server.json("/api/browse/subjects?from=motor")["entries"][0]["see"], "Automobiles");
}

#[test]
fn a_session_keeps_its_stack_through_mistakes_until_it_is_ended() {
    let server = birds();
    let path =
        format!("/api/sessions/{}", server.send("POST", "/api/sessions", "").json()["id"].as_str().unwrap());
    let give = |command: &str| server.send("POST", &path, &json!({ "command": command }).to_string());
    assert_eq!(give("FIND T birds").json()["total"], 3);
    assert_eq!(give("AND PN wren").json()["total"], 2);
    assert_eq!(give("AND T zebra").json()["backed_up"], true);
    assert_eq!(give("AND (").status, 400);
    assert_eq!(server.json(&path)["stack"].as_array().unwrap().len(), 2);
    assert_eq!(give("BACKUP").json()["total"], 3);
    assert_eq!(server.send("POST", &path, "{").status, 400);
    assert_eq!(give(&"x".repeat(70_000)).status, 413);
    assert_eq!([server.send("DELETE", &path, "").status, server.get(&path).status], [204, 404]);
}

#[test]
fn bad_requests_get_a_4xx_that_names_the_cause() {
    let server = Server::with(&[titled("a", "Birds")]);
    for (path, status, cause) in [
        ("/api/search?offset=10000", 400, "10,000"),
        ("/api/search?limit=-1", 400, "limit"),
        ("/api/search?sort=size", 400, "relevance"),
        ("/api/search?f=colour:red", 400, "filter"),
        ("/api/find?q=T+(", 400, "column"),
        ("/api/find?q=T+birds&in=copy", 403, "staff"),
        ("/api/records/99", 404, "record"),
        ("/api/records/18446744073709551615", 404, "record"),
        ("/api/records/1/export?as=pdf", 400, "bibtex"),
        ("/search?page=18446744073709551615", 400, "10,000"),
        ("/browse/colours", 404, "list"),
        (&format!("/search?q={}", "a".repeat(20_000)), 414, "16 KB"),
    ] {
        let reply = server.get(path);
        assert!(
            reply.status == status && reply.body.contains(cause),
            "{path:.60}: {} {}",
            reply.status,
            reply.body
        );
    }
}

#[test]
fn every_described_route_answers() {
    let server = birds();
    let description = server.json("/api/openapi.json");
    let paths = description["paths"].as_object().unwrap();
    assert!(paths.contains_key("/api/search") && paths.contains_key("/api/sessions/{id}"));
    for path in paths.keys().filter(|path| {
        !["sessions", "standing", "staff", "requests", "account", "lists/", "heading"]
            .iter()
            .any(|part| path.contains(part))
    }) {
        let path = path.replace("{id}", "1").replace("{list}", "names").replace("{name}", "topic");
        server.page(&format!("{path}?q=T+birds&as=ris&series=Nests"));
    }
    for reference in description.to_string().split("#/components/schemas/").skip(1) {
        let name = reference.split('"').next().unwrap();
        assert!(description["components"]["schemas"][name].is_object(), "{name}");
    }
}

#[test]
fn a_short_page_or_facet_is_the_start_of_the_whole_one() {
    let mut random = fastrand::Rng::with_seed(1);
    let bird = |number: usize| {
        let (title, topic) = (random.u32(..400), random.u32(1..300) * random.u32(1..300) / 300);
        let year = dated(&random.u32(1900..2000).to_string(), "eng");
        book(&number.to_string(), &format!("{year}|245  00$aBirds {title}|650  \\0$aTopic {topic}"))
    };
    let server = Server::with(&(0..900).map(bird).collect::<Vec<_>>());
    for query in ["q=birds", "q=birds&group=true", "q=birds&sort=date&group=true"] {
        let whole = server.json(&format!("/api/search?{query}&limit=all&facets=1000"));
        let short = server.json(&format!("/api/search?{query}&offset=5&limit=5&facets=5"));
        let hits = whole["hits"].as_array().unwrap();
        assert_eq!(short["hits"], json!(hits[5..10]), "{query}");
        assert_eq!(hits.iter().map(|hit| hit["editions"].as_u64().unwrap_or(1)).sum::<u64>(), 900);
        let topics = whole["facets"][4]["values"].as_array().unwrap();
        assert_eq!(short["facets"][4]["values"], json!(topics[..5]));
        assert_eq!(topics.iter().map(|topic| topic["count"].as_u64().unwrap()).sum::<u64>(), 900);
    }
}

#[test]
fn a_server_that_has_followed_many_changes_has_the_headings_of_a_new_one() {
    let (server, mut random) = (Server::of(Library::new()), fastrand::Rng::with_seed(3));
    let paths = [
        "/api/search?q=",
        "/api/search?q=&sort=title",
        "/browse/titles",
        "/browse/subjects",
        "/browse/names",
    ];
    let answers = |server: &Server| paths.map(|path| server.page(path));
    for round in 0..24 {
        let change = |_| {
            let number = random.u8(..30).to_string();
            let [title, topic, other, name] = [(); 4]
                .map(|()| format!("{}{}", ["Fern", "FERN", "Moss"][random.usize(..3)], random.u8(..5)));
            match random.u8(..5) {
                0 => crate::support::deletion(&number),
                _ => book(
                    &number,
                    &format!(r"100  1\$a{name}|245  00$a{title}|650  \0$a{topic}|650  \0$a{other}"),
                ),
            }
        };
        server.library.load((0..6).map(change).collect::<String>(), &[]);
        let followed = answers(&server);
        if round % 6 == 5 {
            let (fresh, file) = (Library::new(), server.library.write("copy", ""));
            server.library.does("backup copy");
            fresh.json(&["restore", file.to_str().unwrap()]);
            assert_eq!(followed, answers(&Server::of(fresh)));
        }
    }
}

#[test]
fn highlights_mark_the_matched_words_and_give_the_line_that_the_title_lacks() {
    let server = Server::with(&[book(
        "a",
        "100  1\\$aWren, Ann|245  10$aThe Tides|505  0\\$aSprings -- Neap floods -- Ebbs",
    )]);
    let marked = |parts: &Value| -> String {
        let text = |part: &Value| part["text"].as_str().unwrap().to_owned();
        parts
            .as_array()
            .unwrap()
            .iter()
            .map(|part| if part["matched"] == true { format!("[{}]", text(part)) } else { text(part) })
            .collect()
    };
    let found = &server.json("/api/search?q=wren+tide+neap&highlight=true")["highlights"][0];
    assert_eq!(
        [&found["title"], &found["author"], &found["line"]["parts"]].map(marked),
        ["The [Tides]", "[Wren], Ann", "[Neap] floods"]
    );
    assert_eq!(found["line"]["label"], "Contents");
    assert!(server.json("/api/search?q=tides&highlight=true")["highlights"][0]["line"].is_null());
    assert!(server.json("/api/search?q=tides")["highlights"].is_null());
}
