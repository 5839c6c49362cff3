//! The OAI-PMH repository.

use serde_json::json;

use crate::support::protocol_samples::{assert_has, numbers_in, sample_server, texts};
use crate::support::server::{Server, encoded};
use crate::support::{deletion, eventually, outside_program, titled};

pub fn tides(count: usize) -> Server {
    Server::with(
        &(1..=count)
            .map(|number| titled(&format!("t{number}"), &format!("Tide {number}")))
            .collect::<Vec<_>>(),
    )
}

fn list(server: &Server, arguments: &str) -> String {
    server.page(&format!("/oai?verb=ListRecords&{arguments}"))
}

#[test]
fn the_verbs_give_the_public_records_by_set() {
    let server =
        sample_server("[oai]\nrepository = \"library.example.org\"\nadmin_email = \"desk@example.org\"");
    let identity = server.send_with("POST", "/oai", &[], b"verb=Identify").body;
    assert_eq!(
        [texts(&identity, "baseURL"), texts(&identity, "adminEmail")].concat(),
        [format!("{}/oai", server.url), "desk@example.org".into()]
    );
    let all = list(&server, "metadataPrefix=marc21");
    assert_eq!(numbers_in(&all), "a b c d e order");
    assert!(texts(&all, "resumptionToken").is_empty() && !all.contains("Patron One"));
    assert!(texts(&all, "datestamp").iter().all(|stamp| *stamp >= texts(&identity, "earliestDatestamp")[0]));
    assert_eq!(numbers_in(&list(&server, "metadataPrefix=marc21&set=in-process")), "order");
    assert_eq!(numbers_in(&list(&server, "metadataPrefix=marc21&set=type:book")), "a b c d e order");
    assert_has(&server.page("/oai?verb=ListSets"), &["<setSpec>catalog<", "<setSpec>type:map<"]);
    let one = server.page("/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:library.example.org:3");
    assert_eq!(texts(&one, "title")[0], "Species of women <&> woman");
}

#[test]
fn what_is_wrong_gets_its_error() {
    let server = sample_server("[oai]\nrepository = \"a.example\"");
    for (arguments, code) in [
        ("", "badVerb"),
        ("verb=Identify&verb=Identify", "badVerb"),
        ("verb=Identify&%3Cx=%01", "badArgument"),
        ("verb=ListRecords", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&metadataPrefix=oai_dc", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&resumptionToken=a", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2001-02-30", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2001-01-01&until=2002-01-01T00:00:00Z", "badArgument"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=2002-01-01&until=2001-01-01", "badArgument"),
        ("verb=ListRecords&resumptionToken=oai_dc....1.1.00000000", "badResumptionToken"),
        ("verb=ListSets&resumptionToken=a", "badResumptionToken"),
        ("verb=ListIdentifiers&metadataPrefix=mods", "cannotDisseminateFormat"),
        ("verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:a.example:7", "idDoesNotExist"),
        ("verb=ListMetadataFormats&identifier=%22%3C", "idDoesNotExist"),
        ("verb=ListRecords&metadataPrefix=oai_dc&set=copy", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=oai_dc&set=type:map", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=oai_dc&until=2001-01-01", "noRecordsMatch"),
        ("verb=ListRecords&metadataPrefix=oai_dc&from=9999-12-31", "noRecordsMatch"),
    ] {
        let answer = server.page(&format!("/oai?{arguments}"));
        assert_eq!(texts(&answer, "error").len(), 1);
        assert_has(&answer, &[&format!("code=\"{code}\"")]);
        assert_eq!(answer.contains("<request>"), matches!(code, "badVerb" | "badArgument"), "{answer}");
    }
}

#[test]
fn a_list_stays_right_while_records_change_and_the_next_has_the_changes() {
    let server = tides(250);
    let loaded_at = texts(&list(&server, "metadataPrefix=marc21"), "datestamp").pop().unwrap();
    let first = eventually("a second has passed", || {
        Some(list(&server, "metadataPrefix=marc21")).filter(|page| texts(page, "responseDate")[0] > loaded_at)
    });
    server.library.load(
        [
            titled("t1", "Tide 1, changed"),
            titled("t240", "Tide 240, changed"),
            deletion("t2"),
            deletion("t241"),
            titled("new", "New"),
        ]
        .concat(),
        &[],
    );
    let resume = format!("resumptionToken={}", encoded(&texts(&first, "resumptionToken")[0]));
    let second = list(&server, &resume);
    let ids = |page: &str| {
        texts(page, "identifier")
            .iter()
            .map(|name| name.rsplit(':').next().unwrap().parse().unwrap())
            .collect::<Vec<u64>>()
    };
    assert_eq!([ids(&first), ids(&second)].concat(), (1..=251).collect::<Vec<_>>());
    assert_has(&second, &["Tide 240, changed", "status=\"deleted\"", "<resumptionToken cursor=\"200\"></"]);
    assert_eq!(ids(&list(&server, &resume)), ids(&second));

    let began_at = &texts(&first, "responseDate")[0];
    assert_eq!(
        ids(&list(&server, &format!("metadataPrefix=marc21&set=type:book&from={began_at}"))),
        [1, 2, 240, 241, 251]
    );
    assert_eq!(
        ids(&server.page(&format!("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc&until={loaded_at}")))
            .len(),
        246
    );
}

#[test]
#[ignore = "needs Sickle"]
fn sickle_harvests_every_record() {
    let (server, root) = (tides(1_050), env!("CARGO_MANIFEST_DIR"));
    server.library.load(deletion("t7"), &[]);
    let run = outside_program(
        &format!("{root}/target/python/bin/python"),
        &[&format!("{root}/tests/oai_harvester.py"), &format!("{}/oai", server.url)],
    );
    let living = server.library.total("T tide");
    let expected = json!({"deleted_record": "persistent", "formats": ["oai_dc", "marc21"], "sets": ["catalog", "in-process"], "identifiers": 1_050, "deleted": 1, "titles": living, "last": ["Tide 1050"]});
    assert_eq!(run.json(), expected);
}
