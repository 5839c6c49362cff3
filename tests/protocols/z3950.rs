//! The Z39.50 server.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use carrel_query::protocols::parse_pqf;
use carrel_z3950::client::{Client, ClientError};
use unicode_normalization::UnicodeNormalization;

use crate::support::peers::{yaz_client, zoomsh};
use crate::support::protocol_samples::{assert_has, lines_after, sample_server};
use crate::support::server::Server;
use crate::support::staff_client::PASSWORD;
use crate::support::{Library, outside_data, outside_program, records};

/// Each query with the FIND that means the same, if there is one, and what both find.
pub const QUERIES: &[(&str, &str, &str)] = &[
    ("species", "ANY species", "a b c order"),
    ("@attr 1=4 \"species origin\"", "T species origin", "a b"),
    ("@attr 1=4 @attr 4=1 \"species origin\"", "T \"species origin\"", ""),
    ("@attr 1=4 @attr 2=3 @attr 3=3 @attr 4=2 @attr 5=100 @attr 6=1 origin", "T origin", "a b e"),
    ("@attr 1=4 @attr 4=105 \"zoology sketch\"", "T zoology OR sketch", "a d"),
    ("@attr 1=1 \"darwin, c.\"", "PN darwin, c.", "a"),
    ("@attr 1=1 @attr 4=101 \"charles darwin\"", "PN charles darwin", "a"),
    ("@attr 1=1003 darwin", "AUTHOR darwin", "a b d"),
    ("@attr 1=1003 Łoś", "AUTHOR los", "c"),
    ("@attr 1=2 darwin", "CN darwin", "b"),
    ("@attr 1=3 congress", "CONFERENCE congress", "e"),
    ("@attr 1=21 evolution", "SU evolution", "a b e"),
    ("@attr 1=7 978-0-306-40615-7", "ISBN 9780306406157", "a"),
    ("@attr 1=7 @attr 5=1 0306406152", "ISBN 0306406152", "a"),
    ("@attr 1=8 0028-0836", "ISSN 00280836", "b"),
    ("@attr 1=9 73103412", "CRD 73-103412", "a"),
    ("@attr 1=12 c", "ID c", "c"),
    ("@attr 1=1007 @attr 3=1 @attr 4=1 0028-0836", "", "b"),
    ("@or @attr 1=1007 0306406152 @attr 1=1007 10.1000/XYZ.1", "", "a c"),
    ("@attr 1=1035 图书", "ANY 图书", "c"),
    ("@attr 1=31 @attr 4=4 1959", "DATE 1959", "b"),
    ("@attr 1=31 @attr 2=1 1959", "DATE -1958", "a"),
    ("@attr 1=31 @attr 2=2 1959", "DATE -1959", "a b"),
    ("@attr 1=31 @attr 2=4 1990", "DATE 1990-", "c e"),
    ("@attr 1=31 @attr 2=5 1990", "DATE 1991-", "c"),
    ("@attr 1=31 @attr 2=6 1990", "", "a b c"),
    ("@attr 1=33 @attr 4=6 @attr 5=0 origin", "T origin", "a b e"),
    ("@attr 1=4 @attr 5=1 geol", "T geol*", "d"),
    ("@attr 1=4 @attr 5=2 ology", "T *ology", "d"),
    ("@attr 1=4 @attr 5=3 rigi", "T *rigi*", "a b e"),
    ("@attr 1=4 @attr 4=6 @attr 5=1 \"geo zoo\"", "T geo* zoo*", "d"),
    ("@attr 1=4 @attr 4=1 @attr 5=101 \"or#n of\"", "", "a b"),
    ("@attr 1=4 @attr 5=104 not#s", "", "b"),
    ("@attr 1=4 @attr 5=104 no#s", "", ""),
    ("@attr 1=4 @attr 3=1 origin", "", "a e"),
    ("@attr 1=4 @attr 3=1 @attr 4=1 @attr 5=1 \"species o\"", "", "c order"),
    ("@attr 1=4 @attr 6=3 origin", "", "e"),
    ("@attr 1=4 @attr 6=3 \"origin of species\"", "", "a"),
    ("@attr 1=4 @attr 6=3 \"The origin of species: a sketch\"", "", "a"),
    ("@attr 1=21 @attr 3=1 evolution", "", "a b"),
    ("@attr 1=21 @attr 6=3 evolution", "", "b"),
    ("@attr 1=1003 @attr 3=1 darwin", "", "a b"),
    ("@attr 1=1003 @attr 6=3 \"Smith, Darwin\"", "", "d"),
    (
        "@not @attr 1=4 species @or @attr 1=4 women @attr 1=1 darwin",
        "T species NOT (T women OR PN darwin)",
        "b order",
    ),
    ("@attr 1=_ALLRECORDS @attr 2=103 \"\"", "", "a b c d e order"),
    ("@attr 2=102 origin", "", "e a b"),
];

const REFUSED: &[(&str, i64)] = &[
    ("@attr 1=4 @attr 5=2 of", 9),
    ("@set nothing", 30),
    ("@attr 9=1 a", 113),
    ("@attr 1=6 a", 114),
    ("@attr 2=100 a", 117),
    ("@attr 1=4 @attr 2=5 a", 117),
    ("@attr 4=104 a", 118),
    ("@attr 1=4 @attr 3=2 a", 119),
    ("@attr 5=102 a", 120),
    ("@attr 1=4 @attr 6=2 a", 122),
    ("@attr 1=1016 @attr 6=3 a", 123),
    ("@attr 1=4 \"...\"", 125),
    ("@attr 1=31 soon", 126),
];

fn connect(server: &Server, credentials: Option<(&str, &str)>) -> Result<Client, ClientError> {
    let credentials = credentials.map(|(name, password)| (name.to_owned(), password.to_owned()));
    Client::connect(&server.z3950, credentials, Duration::from_secs(60))
}

/// The control numbers, or the diagnostic's.
fn search(client: &mut Client, database: &str, query: &str) -> Result<String, i64> {
    match client.search(database, &parse_pqf(query).unwrap(), 10) {
        Ok((_, sent)) => Ok(sent
            .iter()
            .map(|one| records(one)[0].control_number().unwrap().to_owned())
            .collect::<Vec<_>>()
            .join(" ")),
        Err(ClientError::Refused(diagnostic)) => Err(diagnostic.condition.0),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn attributes_find_what_find_does_or_get_their_diagnostic() {
    let server = sample_server("");
    let mut client = connect(&server, None).unwrap();
    for (query, find, expected) in QUERIES {
        assert_eq!(search(&mut client, "Default", query).as_deref(), Ok(*expected), "{query}");
        assert!(find.is_empty() || server.library.find(find).replace(" secret", "") == *expected, "{find}");
    }
    for (query, number) in REFUSED {
        assert_eq!(search(&mut client, "Default", query), Err(*number), "{query}");
    }
    assert_eq!(search(&mut client, "in-process", "species").unwrap(), "order");
    assert_eq!(search(&mut client, "other", "species"), Err(235));
}

#[test]
fn copy_needs_a_password_or_a_token() {
    let server = sample_server("");
    let token = server.clerk("one", "cataloguer").bearer.replace("Bearer ", "");
    for (credentials, expected) in [
        (None, Err(236)),
        (Some(("one", "wrong")), Err(236)),
        (Some(("one", PASSWORD)), Ok("secret")),
        (Some(("", &token)), Ok("secret")),
    ] {
        let mut client = connect(&server, credentials).unwrap();
        assert_eq!(search(&mut client, "copy", "species"), expected.map(str::to_owned));
        assert_eq!(search(&mut client, "Default", "secret").unwrap(), "");
        assert_eq!(search(&mut client, "Default+copy", "secret"), Err(23));
    }
}

#[test]
fn a_malformed_message_closes_its_own_connection_only() {
    let server = sample_server("");
    let mut bystander = connect(&server, None).unwrap();
    let present_before_init = b"\xb8\x0a\x9f\x1f\x01a\x9e\x01\x01\x9d\x01\x01";
    let deep = b"\xb4\x80".repeat(5_000);
    for message in [
        &b"GET / HTTP/1.1\r\n\r\n"[..],
        b"\xb4\x84\x7f\xff\xff\xff",
        b"\xb4\x02\x83\x05",
        b"\xb4\x00",
        present_before_init,
        &deep,
    ] {
        let (mut stream, mut answer) = (TcpStream::connect(&server.z3950).unwrap(), Vec::new());
        stream.write_all(message).unwrap();
        stream.read_to_end(&mut answer).unwrap();
        assert_eq!(
            (&answer[..2], &answer[3..8]),
            (&b"\xbf\x30"[..], &b"\x9f\x81\x53\x01\x06"[..]),
            "a Close for a protocol error"
        );
    }
    assert_eq!(search(&mut bystander, "Default", "women").unwrap(), "c");
}

#[test]
fn connections_and_idle_time_are_bounded() {
    let server = sample_server("[z3950]\nconnections = 1");
    let first = connect(&server, None).unwrap();
    assert!(connect(&server, None).is_err());
    drop(first);
    crate::support::eventually("the place is free again", || connect(&server, None).ok());

    let (server, mut answer) = (sample_server("[z3950]\nidle_seconds = 1"), Vec::new());
    let mut stream = TcpStream::connect(&server.z3950).unwrap();
    stream.write_all(b"\xb4\x20half").unwrap();
    stream.read_to_end(&mut answer).unwrap();
    assert_eq!(answer, b"\xbf\x30\x05\x9f\x81\x53\x01\x07", "a Close for lack of activity");
}

fn session(server: &Server, commands: &str) -> String {
    yaz_client(&format!("open tcp:{}\n{commands}", server.z3950)).0
}

#[test]
#[ignore = "needs YAZ"]
fn yaz_client_gets_the_same_counts_and_diagnostics() {
    let server = sample_server("");
    let output =
        session(&server, &QUERIES.iter().map(|(query, ..)| format!("find {query}\n")).collect::<String>());
    let counts: Vec<usize> = lines_after(&output, "Number of hits:")
        .iter()
        .map(|line| line.split(',').next().unwrap().parse().unwrap())
        .collect();
    assert_eq!(
        counts,
        QUERIES.iter().map(|(.., found)| found.split_whitespace().count()).collect::<Vec<_>>()
    );
    let more = [("@prox 0 1 1 2 k 2 a b", 110), ("@attrset gils @attr 1=4 a", 121)];
    for (query, number) in REFUSED.iter().chain(&more) {
        assert_has(&session(&server, &format!("find {query}")), &[&format!("[{number}]")]);
    }
    assert_has(
        &session(&server, "querytype ccl\nfind a\nquerytype cql\nfind dc.title=origin"),
        &["[107]", "hits: 3"],
    );
}

#[test]
#[ignore = "needs YAZ"]
fn sets_are_named_combined_sorted_and_deleted() {
    let server = sample_server("");
    let shown = |commands: &str| lines_after(&session(&server, commands), "001 ").join(" ");
    assert_eq!(shown("find origin\nfind darwin\nfind @not @set 2 @set 1\nshow 1\nshow 2+9+1"), "d b e");
    assert_eq!(shown("ssub 1\nlslb 4\nmspn 2\nfind women\nfind origin\nfind species"), "c a b");
    for (keys, expected) in
        [("1=4 <i", "b e a c order"), ("1=31 >i", "c e b a order"), ("author <i", "a b c e order")]
    {
        assert_eq!(shown(&format!("find @or origin species\nsort {keys}\nshow 1+5")), expected);
    }
    assert_eq!(shown("find origin\nsort+ 1=31 >i\nshow 1+1+2\nshow 1+1+1"), "e a");
    assert_has(
        &session(&server, "find origin\nshow 4\nsort 1=7 <\ndelete 1\nshow 1\nclose"),
        &["[13]", "[207]", "status=0", "[30]", "Reason: finished"],
    );
    assert_has(
        &session(&server, &("find origin\n".repeat(101) + "show 1+1+1\nshow 1+1+2")),
        &["[27]", "001 a"],
    );
}

#[test]
#[ignore = "needs YAZ"]
fn a_set_stays_as_it_was_found() {
    let server = sample_server("");
    let change = format!("! {} delete --yes ID a", server.library.program());
    let output = session(&server, &format!("find origin\n{change}\nshow 1+3\nfind origin"));
    assert_has(&output, &["[1028]", "001 b", "001 e", "hits: 2"]);
}

#[test]
#[ignore = "needs YAZ"]
fn a_scan_gives_words_or_headings_and_none_of_copy() {
    let server = sample_server("");
    let scan = |commands: &str| {
        let output = session(&server, commands);
        let terms = output.lines().filter(|line| line.starts_with(['*', ' ']) && line.ends_with(')'));
        terms.map(str::trim).collect::<Vec<_>>().join(" | ")
    };
    assert_eq!(scan("scansize 3\nscanpos 2\nscan @attr 1=4 s"), "origin (3) | * sketch (1) | species (4)");
    assert_eq!(scan("scansize 1\nscanpos 0\nscan @attr 1=4 origin"), "sketch (1)");
    assert_eq!(
        scan("scansize 2\nscan @attr 1=1003 @attr 3=1 @attr 4=1 d"),
        "* Darwin, Charles, 1809-1882 (1) | Darwin Society (1)"
    );
    assert_eq!(
        scan("scansize 2\nscan @attr 1=4 @attr 6=3 \"the origin\""),
        "* Origin (1) | The origin of species (1)"
    );
    assert_has(&session(&server, "scan @attr 1=31 1900\nscanstep 2\nscan a"), &["[232]", "[205]"]);
}

#[test]
#[ignore = "needs YAZ"]
fn records_come_in_every_syntax_without_what_is_private() {
    let server = sample_server("");
    let shown = |commands: &str| session(&server, &format!("find sketch\n{commands}\nshow 1"));
    for (commands, parts) in [
        ("format usmarc", &["245 14 $a The origin", "852"][..]),
        ("format xml", &["http://www.loc.gov/MARC21/slim", "<subfield code=\"a\">The origin"]),
        ("format usmarc\nelements FI", &["The origin of species"]),
        ("format xml\nelements dc", &["<dc:title>The origin of species : a sketch</dc:title>"]),
        ("format sutrs", &["Title: The origin of species : a sketch", "Copy: Main QH365"]),
        (
            "format opac",
            &["245 14", "localLocation: Main", "callNumber: QH365", "availableNow: 1", "itemId: B1"],
        ),
        ("format grs-1", &["[239]"]),
        ("elements other", &["[25]"]),
    ] {
        let output = shown(commands);
        assert_has(&output, parts);
        assert!(!output.contains("Patron One") && !output.contains("9.99"), "{output}");
    }
    assert!(!shown("elements B").contains("Evolution"));
}

#[test]
#[ignore = "needs YAZ"]
fn marc8_is_sent_when_it_is_proposed_or_set() {
    for (settings, proposal, coding) in [
        ("", "", b'a'),
        ("", "charset marc-8", b' '),
        ("[z3950]\ncharset = \"marc-8\"", "", b' '),
        ("[z3950]\ncharset = \"marc-8\"", "charset utf-8", b'a'),
    ] {
        let server = sample_server(settings);
        let sent = yaz_client(&format!("{proposal}\nopen tcp:{}\nfind women\nshow 1", server.z3950)).1;
        assert_eq!(sent[9], coding);
        let file = server.library.write("sent.mrc", sent);
        let read = outside_program(
            "yaz-marcdump",
            &["-f", if coding == b'a' { "utf-8" } else { "marc-8" }, "-t", "utf-8", file.to_str().unwrap()],
        );
        assert_has(&read.text().nfc().collect::<String>(), &["Łoś, Jerzy", "Река 圖書館"]);
    }
}

#[test]
#[ignore = "needs YAZ"]
fn zoomsh_searches_sorts_and_signs_in() {
    let server = sample_server("");
    server.add_user("one", "cataloguer");
    let output = zoomsh(&[
        &format!("connect {}", server.z3950),
        "search @attr 1=4 origin",
        "sort 1=31 >",
        "show 0 3",
        "scan @attr 1=4 zoo",
    ]);
    assert_has(&output, &["3 hits", "zoology 1"]);
    assert_eq!(lines_after(&output, "001 "), ["e", "b", "a"]);
    let staff = zoomsh(&[
        "set user one",
        &format!("set password {PASSWORD}"),
        &format!("connect {}/copy", server.z3950),
        "search species",
        "show 0 1",
    ]);
    assert_has(&staff, &["1 hits", "Local note"]);
}

#[test]
#[ignore = "needs YAZ and outside data"]
fn real_records_lose_nothing_in_marc8() {
    for name in ["catalogs/nyu-arabic.mrc.gz", "catalogs/uva-marc8.mrc"] {
        let library = Library::new();
        library.load_path(&outside_data(name));
        let server = Server::of(library);
        let [plain, old] = ["utf-8", "marc-8"].map(|charset| {
            records(
                &yaz_client(&format!(
                    "charset {charset}\nopen tcp:{}\nfind @attr 1=_ALLRECORDS \"\"\nshow 1+500\nshow 501+500",
                    server.z3950
                ))
                .1,
            )
        });
        assert_eq!((plain.len(), old.len()), (1_000, 1_000));
        let text = |record: &carrel_record::Record| {
            let all: String =
                record.fields().flat_map(|field| field.subfields()).map(|subfield| subfield.text).collect();
            // The two halves of a tie are read as the one mark.
            all.replace('\u{FE20}', "\u{361}").replace('\u{FE21}', "").nfc().collect::<String>()
        };
        plain.iter().zip(&old).for_each(|(plain, old)| assert_eq!(text(plain), text(old)));
    }
}
