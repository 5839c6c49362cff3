//! SRU, and what pages tell browsers and reference managers.

use crate::protocols::z3950::QUERIES;
use crate::support::peers::{yaz_client, zoomsh};
use crate::support::protocol_samples::{assert_has, lines_after, numbers_in, sample_server, texts};
use crate::support::server::encoded;
use crate::support::staff_client::PASSWORD;

const CQL: &[(&str, &str)] = &[
    ("species", "a b c order"),
    ("dc.title = \"of species\"", "a b"),
    ("dc.title all \"species origin\" not dc.creator=society", "a"),
    ("dc.title any \"zoology sketch\"", "a d"),
    ("dc.title == \"origin of species\"", "a"),
    ("dc.title = \"^origin\"", "a e"),
    ("dc.title = \"species^\"", "b"),
    ("dc.subject exact evolution", "b"),
    ("title = wom?n and title = *olog* or bath.isbn = 0-306-40615-2", "a"),
    ("title adj \"of w?m*n\"", "c"),
    ("title =/unmasked geol*", ""),
    ("bath.personalName = \"charles darwin\"", "a"),
    ("bath.corporateName = darwin", "b"),
    ("dc.identifier = \"10.1000/xyz.1\"", "c"),
    ("rec.id = d or rec.id = \"#1\"", "a d"),
    ("dc.date > 1900 and dc.date <= 1990", "b e"),
    ("origin sortBy dc.date/sort.descending", "e b a"),
    ("cql.allRecords = 1 sortBy date/missingLow title/descending", "d order a b e c"),
];

#[test]
fn every_version_answers_by_get_and_post() {
    let server = sample_server("");
    for (start, namespace) in [
        ("version=1.1&operation=searchRetrieve&", "http://www.loc.gov/zing/srw/"),
        ("version=1.2&operation=searchRetrieve&", "http://www.loc.gov/zing/srw/"),
        ("", "http://docs.oasis-open.org/ns/search-ws/sruResponse"),
    ] {
        for (query, expected) in CQL {
            let parameters = format!("{start}query={}", encoded(query));
            let answer = server.page(&format!("/sru?{parameters}"));
            assert_eq!(numbers_in(&answer), *expected, "{query}: {answer}");
            assert_eq!(texts(&answer, "numberOfRecords"), [expected.split_whitespace().count().to_string()]);
            assert!(texts(&answer, "diagnostics").is_empty() && answer.contains(namespace), "{answer}");
            assert_eq!(server.send_with("POST", "/sru", &[], parameters.as_bytes()).body, answer);
        }
    }
}

#[test]
fn records_are_paged_sorted_and_given_in_both_schemas() {
    let server = sample_server("");
    let page = server.page("/sru?query=species&startRecord=2&maximumRecords=2");
    assert_eq!(
        (
            numbers_in(&page),
            texts(&page, "recordPosition").join(" "),
            texts(&page, "nextRecordPosition").join("")
        ),
        ("b c".into(), "2 3".into(), "4".into())
    );
    assert!(texts(&server.page("/sru?query=species&startRecord=4"), "nextRecordPosition").is_empty());
    assert_eq!(
        numbers_in(&server.page("/sru?version=1.1&operation=searchRetrieve&query=origin&sortKeys=date,,0")),
        "e b a"
    );
    assert_eq!(
        numbers_in(&texts(&server.page("/sru?query=women&recordXMLEscaping=string"), "recordData")[0]),
        "c"
    );
    let described = server.page("/sru?query=women+or+sketch&recordSchema=dc");
    assert_eq!(
        texts(&described, "title"),
        ["The origin of species : a sketch", "Species of women <&> woman", "Река 圖書館"]
    );
    assert_has(
        &described,
        &["<dc:creator>Darwin, Charles</dc:creator>", "urn:isbn:978-0-306-40615-7", "/record/1<"],
    );
    assert!(!server.page("/sru?query=sketch").contains("Patron One"));
}

#[test]
fn explain_lists_indexes_that_can_be_searched_and_scanned() {
    let server = sample_server("name = \"A <Library>\"");
    let explained = server.page("/sru");
    assert_eq!(texts(&explained, "title")[0], "A <Library>");
    let document = roxmltree::Document::parse(&explained).unwrap();
    let names: Vec<_> = document.descendants().filter(|node| node.has_tag_name("name")).collect();
    assert!(names.len() > 20);
    for name in names {
        let index = format!("{}.{}", name.attribute("set").unwrap(), name.text().unwrap());
        let is_known = |parameter: &str| {
            !server.page(&format!("/sru?{parameter}={index}%3D1990")).contains("diagnostic/1/16")
        };
        assert!(is_known("query"), "{index}");
        assert_eq!(
            is_known("scanClause"),
            name.ancestors().any(|node| node.attribute("scan") == Some("true")),
            "{index}"
        );
    }
    let scanned = server
        .page("/sru?version=1.2&operation=scan&scanClause=dc.title%3Ds&maximumTerms=3&responsePosition=2");
    assert_eq!(
        (texts(&scanned, "value").join(" "), texts(&scanned, "numberOfRecords").join(" ")),
        ("origin sketch species".into(), "3 1 4".into())
    );
}

#[test]
fn what_is_wrong_gets_its_diagnostic() {
    let server = sample_server("");
    for (address, number) in [
        ("?version=1.2&operation=update", 4),
        ("?version=3.0&query=a", 5),
        ("?query=a&startRecord=0", 6),
        ("?query=a&maximumRecords=-1", 6),
        ("?version=1.2&operation=searchRetrieve", 7),
        ("?query=a&%3Cother%01=1", 8),
        ("?query=title%3D", 10),
        ("?query=dc.other%3Da", 16),
        ("?query=species&startRecord=99999999999999999999999", 61),
        ("?query=a&recordSchema=mods", 66),
        ("?query=a&recordPacking=other", 71),
        ("?query=a&recordXPath=/a", 72),
        ("?scanClause=a&responsePosition=99", 120),
        ("?scanClause=a&maximumTerms=9999", 121),
        ("/other?query=a", 235),
    ] {
        assert_eq!(
            texts(&server.get(&format!("/sru{address}")).body, "uri"),
            [format!("info:srw/diagnostic/1/{number}")],
            "{address}"
        );
    }
}

#[test]
fn copy_is_for_staff_over_sru_and_oai() {
    let server = sample_server("");
    let bearer = server.clerk("one", "cataloguer").bearer;
    for address in [
        "/sru/copy?query=species",
        "/sru/copy?scanClause=secret",
        "/oai/copy?verb=ListRecords&metadataPrefix=marc21",
    ] {
        // "one:wrong" and "one:" with the right password.
        for (authorization, is_admitted) in [
            ("", false),
            ("Bearer other", false),
            ("Basic b25lOndyb25n", false),
            ("Basic b25lOm5vdCB0aGUgZGVmYXVsdA==", true),
            (&bearer, true),
        ] {
            let reply = server.send_with("GET", address, &[("authorization", authorization)], b"");
            assert_eq!(
                (reply.status, reply.body.contains("secret")),
                if is_admitted { (200, true) } else { (401, false) },
                "{address}"
            );
        }
    }
}

#[test]
fn pages_lead_browsers_to_the_search_and_reference_managers_to_a_citation() {
    let server = sample_server("");
    let page = server.page("/record/3");
    assert_has(
        &page,
        &[
            "href=\"/opensearch.xml\"",
            "rel=\"unapi-server\"",
            "class=\"unapi-id\" title=\"3\"",
            "rft.au=%C5%81o%C5%9B%2C+Jerzy",
            "name=\"citation_title\" content=\"Species of women &#60;",
        ],
    );
    let description = server.page("/opensearch.xml");
    assert_eq!(texts(&description, "ShortName"), ["Library"]);
    assert_has(&description, &[&format!("{}/search?q={{searchTerms}}", server.url)]);
    assert_eq!(texts(&server.page("/unapi"), "format").len(), 2);
    let citation = server.get("/unapi?id=3&format=ris");
    assert_has(&server.page(citation.headers["location"].to_str().unwrap()), &["TY  - BOOK", "Łoś, Jerzy"]);
    assert_eq!(
        ["?id=3", "?id=3&format=mods", "?id=7&format=ris"]
            .map(|query| server.get(&format!("/unapi{query}")).status),
        [300, 406, 404]
    );
}

#[test]
#[ignore = "needs YAZ"]
fn yaz_clients_get_the_same_counts_in_every_manner() {
    let server = sample_server("");
    let count = |found: &str| found.split_whitespace().count().to_string();
    for manner in ["get 1.1", "get 1.2", "post 1.2", "soap 1.2", "get 2.0", "post 2.0"] {
        let queries: String = CQL.iter().map(|(query, _)| format!("find {query}\n")).collect();
        let output = yaz_client(&format!(
            "sru {manner}\nopen {}/sru\n{queries}show 1\nscan title=zoo\nfind other.a=b\nexplain",
            server.url
        ))
        .0;
        let expected = CQL.iter().map(|(_, found)| count(found));
        assert_eq!(
            lines_after(&output, "Number of hits:")[..CQL.len()],
            expected.collect::<Vec<_>>(),
            "{manner}"
        );
        assert_has(&output, &["Zoology and geology", "zoology: 1", "diagnostic/1/15", "<indexInfo>"]);

        let (method, version) = manner.split_once(' ').unwrap();
        let connect = [
            format!("set sru {method}"),
            format!("set sru_version {version}"),
            format!("connect {}/sru", server.url),
        ];
        let output = zoomsh(&[
            &connect[0],
            &connect[1],
            &connect[2],
            "search cql:title=origin",
            "show 0 3",
            "scan cql:title=zoo",
        ]);
        assert_has(&output, &["3 hits", "Notes on the origin", "zoology 1"]);
        let searches = QUERIES.iter().map(|(query, ..)| format!("search {query}"));
        let commands: Vec<String> = connect.into_iter().chain(searches).collect();
        let output = zoomsh(&commands.iter().map(String::as_str).collect::<Vec<_>>());
        let expected: Vec<_> = QUERIES.iter().map(|(.., found)| count(found) + " hits").collect();
        assert_eq!(lines_after(&output, &format!("{}/sru:", server.url)), expected, "{manner}");
    }
    server.add_user("one", "cataloguer");
    let password = format!("set password {PASSWORD}");
    assert_has(
        &zoomsh(&[
            "set sru get",
            "set user one",
            &password,
            &format!("connect {}/sru/copy", server.url),
            "search cql:species",
        ]),
        &["1 hits"],
    );
}
