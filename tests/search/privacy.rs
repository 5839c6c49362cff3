//! What patrons may not see, they cannot find, by any route or protocol.

use carrel_store::RecordId;
use serde_json::json;

use crate::support::peers::yaz_client;
use crate::support::server::{Server, encoded, form};
use crate::support::staff_client::PASSWORD;
use crate::support::{Library, book};

/// Every secret word ends so. Searches give only its start, or misspell it, so an answer that has it has leaked it.
const ENDING: &str = "feather";

/// Each `@` becomes a word of its own.
const PRIVATE_FIELDS: &str = r"020  \\$a0306406152$c@|024  8\$a77$c@|037  \\$a@$b@|265  \\$a@|350  \\$a@
|361  0\$a@$z@|361  \\$a@|361  1\$aDarwin$x@|363  01$i1990$x@|365  \\$b@|366  \\$e@|526  0\$aReading$x@
|541  0\$a@|541  \\$a@|541  1\$aGift$h@|542  0\$a@|542  \\$d@|561  0\$a@|561  \\$a@|561  1\$aFrom a shown library
|583  0\$a@|583  \\$a@|583  1\$aRebound$x@|588  \\$aSeen$x@|590  0\$6880-01$a@|591  \\$a@|599  \\$a@|754  \\$agenus$x@
|852  \\$bMain$hGC1$pB1$x@$y@|856  40$uhttps://example.org/$x@$k@$l@|857  40$x@|866  41$av.1$x@|876  \\$pB7$x@
|880  \\$6590-01$a@|880  0\$6561-00$a@|880  \\$6541-00$a@|885  \\$x@|952  \\$aMAIN$pB2$x@$e@|952  \\$01$a@$o@$p@
|989  \\$arequester$b@|CAT  \\$a@";
const PRIVATE_HOLDINGS: &str = r"=LDR  00000ny  a22000003n 4500
=001  h1
=004  public
=541  0\$a@
=852  0\$bAnnex$hGC2$x@
=853  20$81$av.
=863  40$81.1$a1-2$x@
=866  41$av.1$x@
=876  \\$pB8$c@$x@

";
const DESCRIPTION: &str = r"100  1\$a@, @|245  00$aTides @ :$b@|260  \\$b@|490  0\$a@|520  \\$a@|650  \0$a@$x@$z@
|773  0\$wpublic|852  \\$b@$h@$p@";

const PARAMETERS: [&str; 13] = [
    "q",
    "from",
    "title",
    "author",
    "subject",
    "publisher",
    "call",
    "words",
    "line",
    "step",
    "query",
    "scanClause",
    "request",
];

struct Secrets {
    server: Server,
    /// Without their ending.
    starts: Vec<String>,
    hidden: Vec<RecordId>,
    /// Of the pages of a standing search that has reported the records before they were hidden.
    key: String,
}

fn with_words(text: &str, starts: &mut Vec<String>) -> String {
    let mut parts = text.split('@');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |done, part| {
        let letters = [starts.len() / 26, starts.len() % 26].map(|place| char::from(b'a' + place as u8));
        starts.push(format!("qu{0}{0}{1}{1}", letters[0], letters[1]));
        format!("{done}{}{ENDING}{part}", starts[starts.len() - 1])
    })
}

/// Record 1 is public. One of the others is hidden by Koha, one by staff, and one is copy.
fn secrets() -> Secrets {
    let mut starts = Vec::new();
    let mut record = |number, fields: &str| with_words(&book(number, &fields.replace('\n', "")), &mut starts);
    let public = record("public", &format!("245  00$aTides|{PRIVATE_FIELDS}"));
    let koha = record("koha", &format!(r"{DESCRIPTION}|942  \\$n0|999  \\$c2$d2"));
    let (by_staff, copy) = (record("staff", DESCRIPTION), record("copy", DESCRIPTION));
    let server = Server::of(Library::with(public));
    let library = &server.library;
    let key = server.send("POST", "/api/standing", r#"{"request": "T tides"}"#).json()["key"].clone();
    library.load(koha.clone() + &by_staff, &[]);
    library.load(copy, &["--into", "copy"]);
    library.load(with_words(PRIVATE_HOLDINGS, &mut starts), &[]);
    assert_eq!(library.standing_run(), ["1: koha staff"]);
    library.does("course set C1 --name Botany --ends 2099-01-01");
    (1..=3).for_each(|id| drop(library.does(&format!("course add C1 --record {id}"))));
    library.load(koha.replace("$n0", "$n1"), &[]);
    let page = server.clerk("one", "cataloguer").post("/staff/records/3/hidden", &[("hidden", "true")]);
    assert!(page.body.contains("Show it to patrons"));
    Secrets { server, starts, hidden: vec![2, 3, 4], key: key.as_str().unwrap().to_owned() }
}

fn assert_keeps_secrets(request: &str, answer: &str) {
    if let Some(place) = answer.to_lowercase().find(ENDING) {
        panic!("{request} gives away {}", &answer[answer.floor_char_boundary(place.saturating_sub(200))..]);
    }
}

impl Secrets {
    /// Every public path, with each value that could stand for its parameters.
    fn paths(&self) -> Vec<String> {
        let ids = self.hidden.iter().chain(&[1]).map(u64::to_string);
        let values: Vec<String> =
            ["names", "subjects", "titles", "shelf", "topic", "author", "0", "catalog", "copy", &self.key]
                .map(str::to_owned)
                .into_iter()
                .chain(ids)
                .collect();
        let filled = |path: &str, value: &str| {
            path.split('/')
                .map(|part| if part.starts_with('{') { value } else { part })
                .collect::<Vec<_>>()
                .join("/")
        };
        let mut paths: Vec<String> = carrel_api::public_paths()
            .into_iter()
            .flat_map(|path| values.iter().map(move |value| filled(path, value)))
            .collect();
        paths.dedup();
        paths.retain(|path| path != "/metrics");
        paths
    }

    fn get(&self, path: &str, cookie: &str) -> String {
        let reply = self.server.send_with("GET", path, &[("cookie", cookie)], b"");
        assert!(reply.status < 500, "{path}: {}", reply.body);
        reply.body
    }
}

#[test]
fn no_public_route_shows_a_private_field_or_a_hidden_record() {
    let secrets = secrets();
    let (server, library) = (&secrets.server, &secrets.server.library);
    library.does("patron add P1 --name Reader");
    library.pipe(&["patron", "password", "P1"], PASSWORD);
    let token = server.send(
        "POST",
        "/api/account/sign-in",
        &json!({ "card": "P1", "password": PASSWORD }).to_string(),
    );
    let cookie = format!("carrel_patron={}", token.json()["token"].as_str().unwrap());

    let mut queries = vec![String::new()];
    let near_misses = secrets
        .starts
        .iter()
        .step_by(9)
        .flat_map(|start| [format!("{start}feater"), format!("{start}feathe")]);
    for text in ["tides", "FIND T tides/DISPLAY MARC", "qu", "qu*", "ANY qu*"]
        .map(str::to_owned)
        .into_iter()
        .chain(near_misses)
    {
        queries.extend(
            PARAMETERS.map(|name| format!("{name}={}&explain=true&as=mrk&maximumTerms=500", encoded(&text))),
        );
    }
    queries.extend(
        ["marc", "marcxml", "json", "mrk", "csv", "ris", "bibtex"]
            .map(|format| format!("q=tides&as={format}")),
    );
    for index in ["cql.anywhere", "dc.title", "dc.creator", "dc.subject", "dc.publisher"] {
        queries.push(format!("operation=scan&version=1.2&maximumTerms=500&scanClause={index}%3Da"));
    }
    for schema in ["marcxml", "dc", "opac"] {
        queries.push(format!("operation=searchRetrieve&version=1.2&query=tides&recordSchema={schema}"));
    }
    queries.extend(["marc21", "oai_dc"].map(|prefix| format!("verb=ListRecords&metadataPrefix={prefix}")));
    queries
        .extend(secrets.hidden.iter().map(|id| format!("id={id}&record={id}&editions={id}&format=marcxml")));
    let paths = secrets.paths();
    assert!(paths.len() > 100 && paths.iter().any(|path| path == "/api/search"));
    for path in &paths {
        // Most values make no page, whatever is asked of it.
        let is_there = server.get(path).status != 404;
        for query in queries.iter().take(if is_there { usize::MAX } else { 1 }) {
            let address = format!("{path}?{query}");
            assert_keeps_secrets(&address, &secrets.get(&address, &cookie));
        }
    }
    assert_eq!(server.json(&format!("/api/standing/{}/notices", secrets.key))["notices"], json!([]));
    for path in &paths {
        let json = json!({ "author": format!("{}feater", secrets.starts[60]), "title": "Tides" }).to_string();
        assert_keeps_secrets(path, &server.send("POST", path, &json).body);
        let fields = form(&[("query", "tides"), ("title", "Tides"), ("author", "Wren")]);
        let kind = ("content-type", "application/x-www-form-urlencoded");
        assert_keeps_secrets(path, &server.send_with("POST", path, &[kind], fields.as_bytes()).body);
    }
    assert_eq!(
        server.page("/oai?verb=ListIdentifiers&metadataPrefix=marc21").matches("status=\"deleted\"").count(),
        2
    );
}

/// A count or a hit gives a word away as surely as its text does.
#[test]
fn no_public_route_answers_a_secret_word_otherwise_than_one_that_no_record_has() {
    let secrets = secrets();
    let answer = |path: &str, name: &str, word: &str| {
        let text = if ["line", "step", "request"].contains(&name) || path == "/api/find" {
            format!("ANY {word} OR BARCODE {word}")
        } else {
            word.to_owned()
        };
        secrets.get(&format!("{path}?{name}={}&explain=true&as=mrk", encoded(&text)), "").replace(word, "")
    };
    let (unknown, other) = (format!("quzzzy{ENDING}"), format!("quzzzx{ENDING}"));
    let mut searches = 0;
    for path in secrets.paths().iter().filter(|path| secrets.server.get(path).status != 404) {
        for name in PARAMETERS {
            let usual = answer(path, name, &unknown);
            // Others have a time or a token in them, or do not read this parameter.
            if usual != answer(path, name, &other) || usual == answer(path, name, "tides") {
                continue;
            }
            searches += 1;
            for word in secrets.starts.iter().map(|start| format!("{start}{ENDING}")) {
                assert_eq!(answer(path, name, &word), usual, "{path}?{name}={word}");
            }
        }
    }
    assert!(searches > 20, "{searches}");
}

#[test]
#[ignore = "needs yaz-client"]
fn z3950_neither_finds_nor_scans_nor_sends_a_secret() {
    let secrets = secrets();
    let mut commands =
        format!("open {}\nfind qu*\nfind @attr 5=1 qu\nfind tides\nscansize 500", secrets.server.z3950);
    for syntax in ["usmarc", "xml", "sutrs", "opac"] {
        commands += &format!("\nformat {syntax}\nshow 1+10");
    }
    for attributes in ["1=1016", "1=4", "1=1003", "1=21", "1=1018", "1=16", "1=4 @attr 6=3", "1=21 @attr 6=3"]
    {
        commands += &format!("\nscan @attr {attributes} a");
    }
    let (printed, records) = yaz_client(&commands);
    assert_eq!(
        [printed.matches("Number of hits: 0").count(), printed.matches("Number of hits: 1,").count()],
        [2, 1]
    );
    assert!(printed.contains("Rebound") && printed.contains("rebound (1)"), "{printed}");
    assert_keeps_secrets("Z39.50", &(printed + &String::from_utf8_lossy(&records)));
}

#[test]
fn staff_find_private_notes_and_patrons_see_those_marked_not_private() {
    let note = r"245  00$aAtlas|361  0\$aDoe$xInsured|561  1\$aFrom Darwin|583  1\$aRebound$xCheaply|590  0\$6880-01$aStolen|880  \\$6590-01$aУкраден";
    let server = Server::with(&[book("a", note)]);
    for request in ["ANY doe", "ANY stolen atlas", "ANY украден", "STAFFNOTE insured", "STAFFNOTE cheaply"]
    {
        assert_eq!(server.library.find(request), "a", "{request}");
    }
    assert_eq!(
        [server.search("q=darwin"), server.search("q=rebound"), server.library.find("STAFFNOTE darwin")],
        ["a", "a", ""]
    );
    let page = server.page("/record/1");
    assert!(page.contains("From Darwin") && page.contains("Rebound"));
}

#[test]
fn a_record_that_staff_have_hidden_stays_so_through_a_reload_until_they_show_it() {
    let export = |note: &str| {
        book("a", &format!(r"245  00$aAtlas|500  \\$a{note}"))
            + &book("k", r"245  00$aRules|942  \\$n1|999  \\$c7$d7")
    };
    let server = Server::with(&[export("First")]);
    let clerk = server.clerk("one", "cataloguer");
    let set = |id: u64, hidden: bool| {
        clerk.call("PUT", &format!("records/{id}/hidden"), json!({ "hidden": hidden }))
    };
    assert_eq!(set(1, true).status, 200);
    assert_eq!(server.library.load(export("Second"), &[]).counts(), [0, 1, 1, 0, 0]);
    assert_eq!((server.get("/record/1").status, server.library.find("ANY second")), (404, "a".to_owned()));
    assert_eq!(clerk.call("GET", "records/1", json!(null)).json()["hidden"], true);
    assert_eq!((set(1, false).status, server.search("q=second")), (200, "a".to_owned()));
    assert!(set(2, false).body.contains("hidden by a field of the system"));
}

#[test]
fn a_search_that_staff_leave_for_an_address_reports_nothing_private() {
    let library = Library::with(book("old", "245  00$aMosses"));
    library.does("standing add ANY_zebra --email reader@example.org");
    library.does("standing add ANY_zebra");
    let hidden = book("hidden", "245  00$aZebra|978  \\\\$aHidden from patrons$2carrel");
    let noted = book("noted", "245  00$aHorses|591  \\\\$aZebra");
    library.load(hidden + &noted + &book("public", "245  00$aZebra stripes"), &[]);
    assert_eq!(library.standing_run(), ["1: public", "2: hidden noted public"]);
}

#[test]
fn private_notes_give_no_public_subjects_or_words() {
    let library = Library::with(
        book("note", "245  00$aOne|591  \\\\$aCensorship")
            + &book("item", "245  00$aTwo|952  \\\\$aMAIN$xcensorship")
            + &book("linked", "245  00$aThree|880  \\\\$6CAT-01$aCensorship")
            + &book("public", "245  00$aFour|653  \\\\$aCensorship"),
    );
    library.write("terms.csv", "level,keyword\n3,Censorship\n");
    library.does("vocabulary load terms.csv");
    assert_eq!(Server::of(library).search("q=censorship"), "public");
}

#[test]
fn restoring_an_earlier_version_leaves_a_record_hidden() {
    let library = Library::with(book("a", "245  00$aMemoir"));
    let (store, stamp) =
        (carrel_store::Store::open(&library.data()).unwrap(), carrel_store::Stamp::default());
    carrel_services::cataloguing::set_hidden(&store, 1, true, &stamp).unwrap();
    carrel_services::cataloguing::history::restore(&store, 1, 1, &stamp).unwrap();
    assert_eq!(Server::of(library).search("q=memoir"), "");
}
