use crate::support::server::{Server, encoded};
use crate::support::{Library, book, titled};

/// Every page that can show the first record, which has the word `birds` in its title.
const PAGES: [&str; 14] = [
    "/",
    "/search?q=birds",
    "/facet/topic?q=birds",
    "/advanced",
    "/new",
    "/bibliography?q=birds",
    "/record/1",
    "/record/1/marc",
    "/browse/names",
    "/browse/subjects",
    "/browse/titles",
    "/browse/shelf",
    "/command?step=FIND+T+birds",
    "/command?step=FIND+T+birds&line=DISPLAY+MARC",
];

#[test]
fn text_from_records_requests_and_settings_stays_text() {
    let markup = "\"><img src=x onerror=alert(1)>";
    let fields = "050  00$aQL1 @|100  1\\$a@|245  10$aBirds @|260  \\\\$b@|650  \\0$a@|852  \\\\$b@|\
        856  40$ujavascript:alert(1)|856  40$udata:text/html,x|856  40$uhttps://example.org/birds$y@";
    let library = Library::with(book("a", &fields.replace('@', markup)));
    library.write("carrel-data/carrel.toml", format!("name = 'Town {markup}'"));
    let server = Server::of(library);
    let typed = [
        "/search?q=",
        "/search?f=topic:",
        "/search?not=topic:",
        "/search?series=",
        "/facet/topic?among=",
        "/advanced?title=",
        "/browse/names?from=",
        "/command?line=",
        "/new?subject=",
    ];
    for path in
        PAGES.map(String::from).into_iter().chain(typed.map(|path| path.to_owned() + &encoded(markup)))
    {
        let reply = server.get(&path);
        assert!(reply.body.contains("Town ") && !reply.body.contains("<img"), "{path}: {}", reply.body);
        assert!(!reply.body.contains("=\"javascript:") && !reply.body.contains("=\"data:"), "{path}");
        assert!(reply.headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'"));
    }
    assert!(server.page("/record/1").contains("href=\"https://example.org/birds\""));
}

#[test]
fn prices_requesters_and_the_copy_file_reach_no_patron() {
    let library = Library::new();
    let order = "020  \\\\$a0306406152 :$cUSD 987.65|245  00$aBirds on order|365  \\\\$b987.65|541  \\\\$aSamplepatron$h987.65|\
        852  \\\\$bMain$xSamplepatron|876  \\\\$c987.65|980  \\\\$aSamplepatron$e987.65";
    library.load(book("order", order), &["--into", "in-process"]);
    library.load(
        book("c", "050  00$aQL1|100  1\\$aUnowned|245  00$aBirds unowned|650  \\0$aUnowned"),
        &["--into", "copy"],
    );
    let server = Server::of(library);
    let exports = ["ris", "bibtex", "csv", "marc", "marcxml", "json", "mrk"]
        .map(|format| format!("/api/export?as={format}"));
    let others = [
        "/api/records/1",
        "/api/find?q=T+birds",
        "/api/search",
        "/api/suggest?q=birds",
        "/api/search?q=unownd",
    ];
    for path in PAGES.into_iter().chain(others).chain(exports.iter().map(String::as_str)) {
        let body = server.page(path).to_lowercase();
        assert!(
            ["987.65", "samplepatron", "unowned"].iter().all(|secret| !body.contains(secret)),
            "{path}: {body}"
        );
    }
    for path in ["/record/2", "/record/2/marc", "/api/records/2", "/api/records/2/export?as=mrk"] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    assert_eq!(server.json("/api/find?q=ANY+samplepatron")["total"], 0);
    assert!(!server.get("/command?step=SEARCH+COPY&step=FIND+T+birds").body.contains("unowned"));
    assert!(server.page("/record/1").contains("On order"));
}

#[test]
fn a_record_page_has_both_scripts_its_neighbours_and_no_made_up_year() {
    let server = Server::with(&[
        book(
            "a",
            "008  800101s19uu    xx            000 0 ara d|245  10$6880-01$aKitab al-tuyur|852  \\\\$bMain$hQL5|\
             880  10$6245-01/(3/r$aكتاب الطيور",
        ),
        book("b", "245  00$aNext door|852  \\\\$bMain$hQL6"),
        titled("c", "Elsewhere"),
    ]);
    let page = server.page("/record/1");
    for shown in ["Kitab al-tuyur", "<bdi lang=\"ar\">كتاب الطيور", "<td><bdi>Main</bdi></td>", "Next door"]
    {
        assert!(page.contains(shown), "{shown}: {page}");
    }
    assert!(!page.contains("19uu") && !page.contains(">1900<") && !page.contains("Elsewhere"), "{page}");
}

#[test]
fn public_answers_have_validators_and_are_compressed_but_private_ones_are_not() {
    let server = Server::with(&[titled("1", "Tides")]);
    for path in ["/search?q=tides", "/record/1", "/api/search?q=tides", "/assets/style.css"] {
        let tag = server.get(path).headers["etag"].to_str().unwrap().to_owned();
        let again = server.send_with("GET", path, &[("if-none-match", &format!("\"other\", {tag}"))], &[]);
        assert_eq!((again.status, again.body.as_str()), (304, ""), "{path}");
    }
    let before = server.get("/search?q=tides");
    assert_eq!(before.headers["cache-control"], "no-cache");
    server.library.load(titled("2", "More tides"), &[]);
    let after = server.send_with(
        "GET",
        "/search?q=tides",
        &[("if-none-match", before.headers["etag"].to_str().unwrap())],
        &[],
    );
    assert!(after.status == 200 && after.body.contains("More <mark>tides</mark>"));

    let agent: ureq::Agent = ureq::Agent::config_builder().proxy(None).build().into();
    let zipped = |path: &str| {
        agent.get(format!("{}{path}", server.url)).header("accept-encoding", "gzip").call().unwrap()
    };
    let mut page = zipped("/search?q=tides");
    assert_eq!(page.headers()["content-encoding"], "gzip");
    assert_eq!(
        Vec::from_iter(page.headers().get_all("vary")),
        ["accept-language, cookie", "accept-encoding"]
    );
    assert_eq!(
        std::io::read_to_string(flate2::read::GzDecoder::new(page.body_mut().as_reader())).unwrap(),
        after.body
    );
    let private = zipped("/suggest");
    assert!(!private.headers().contains_key("content-encoding") && !private.headers().contains_key("etag"));
}
