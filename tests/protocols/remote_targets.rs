//! Other libraries' servers as sources of copy.

use std::net::TcpListener;

use serde_json::Value;

use crate::support::peers::{Peer, Script, free_address, marcxml, zoomsh};
use crate::support::protocol_samples::{assert_has, sample_server};
use crate::support::server::Server;
use crate::support::{Library, book, outside_data, records, titled};

fn targets(urls: &[&str]) -> String {
    let target = |(url, number)| format!("[[targets]]\nname = \"Library {number}\"\nurl = \"{url}\"\n");
    urls.iter().zip(1..).map(target).collect()
}

fn asking(urls: &[&str]) -> Library {
    let library = Library::with(titled("own", "Another matter"));
    library.settings(&targets(urls));
    library
}

fn best(library: &Library, book: &str) -> Value {
    let answer = library.json(&["match", "--book", book]);
    assert!(answer["notes"].is_null(), "{answer}");
    answer["candidates"][0]["control_number"].clone()
}

#[test]
fn match_fetches_from_z3950_and_sru_what_copy_lacks() {
    let other = sample_server("");
    for url in [format!("z3950://{}/Default", other.z3950), format!("{}/sru", other.url)] {
        let library = asking(&[&url]);
        assert!(library.json(&["match", "--book", "0306406152", "--local"])["candidates"][0].is_null());
        assert_eq!(best(&library, "978-0-306-40615-7"), "a");
        assert_eq!(best(&library, "adams / zoology and geology"), "d");
        assert!(best(&library, "nobody / a book that is nowhere").is_null());
        assert_eq!(library.find("T origin OR zoology"), "a d");
    }
}

#[test]
fn a_dead_target_gives_one_message_and_leaves_the_local_results() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let library = Library::new();
    library.load(titled("local", "Tides of the northern seas"), &["--into", "copy"]);
    let settings = targets(&[
        &free_address(),
        &format!("http://{}/", free_address()),
        &silent.local_addr().unwrap().to_string(),
    ]);
    library.settings(&(settings + "timeout_seconds = 1"));
    let run = library.pipe(
        &["match", "-", "--format", "json"],
        [titled("1", "Unknown"), titled("2", "Tides of the northern seas"), titled("3", "Unheard")].concat(),
    );
    assert_eq!((run.code, run.stderr.matches("could not be searched").count()), (0, 3), "{}", run.stderr);
    run.assert_says("Library 3 could not be searched: it did not answer within 1 s");
    assert_eq!(run.json_lines()[1]["candidates"][0]["control_number"], "local");
}

#[test]
fn sru_is_paged_and_waited_for_and_asked_only_when_needed() {
    let page = |total: usize, records: &str| {
        (
            "200 OK",
            format!(
                "<searchRetrieveResponse><numberOfRecords>{total}</numberOfRecords>{records}</searchRetrieveResponse>"
            ),
        )
    };
    let one = |number: &str, title: &str| {
        format!("<record><recordData>{}</recordData></record>", marcxml(number, title))
    };
    let script = Script::of(vec![
        ("429 Slow\r\nRetry-After: 1", String::new()),
        page(5, &one("x", "Cookery")),
        page(5, &one("y", "Northern tides")),
        page(5, ""),
    ]);
    let library = asking(&[&script.url]);
    assert_eq!([best(&library, "Northern tides"), best(&library, "Northern tides")], ["y", "y"]);
    let asked = script.asked();
    assert_eq!(asked.len(), 4);
    assert_has(
        &asked[2],
        &["query=dc.title%3D%22northern%22%20and%20dc.title%3D%22tides%22", "startRecord=2"],
    );
    assert_eq!(library.find("T cookery"), "");
}

#[test]
fn sru_diagnostics_are_waited_out_or_passed_on_and_words_go_as_written() {
    let reply =
        |inside: String| ("200 OK", format!("<searchRetrieveResponse>{inside}</searchRetrieveResponse>"));
    let diagnostic = |number: u8| {
        format!(
            "<diagnostic><uri>info:srw/diagnostic/1/{number}</uri><message>Not now</message></diagnostic>"
        )
    };
    let records = [diagnostic(64), marcxml("y", "Qu'as-tu fait à Война")]
        .map(|data| format!("<record><recordData>{data}</recordData></record>"));
    let script = Script::of(vec![
        reply(format!("<diagnostics>{}</diagnostics>", diagnostic(2))),
        reply(records.concat()),
    ]);
    let run = asking(&[&script.url]).run(&["match", "--book", "Qu'as-tu fait à Война", "--format", "json"]);
    assert_eq!(run.json()["candidates"][0]["control_number"], "y");
    run.assert_says("Library 1 sent diagnostic 64 (Not now) in place of a record.");
    assert!(!run.stderr.contains("damaged"), "{}", run.stderr);
    assert_has(&script.asked()[1], &["%22Qu%27as%22", "%22%D0%92%D0%BE%D0%B9%D0%BD%D0%B0%22"]);
}

#[test]
fn a_library_gives_its_database_the_name_that_clients_know() {
    let other = sample_server("[z3950]\ndatabases = [\"biblios\", \"copy\"]");
    for url in [format!("z3950://{}/Biblios", other.z3950), format!("{}/sru/biblios", other.url)] {
        assert_eq!(best(&asking(&[&url]), "0306406152"), "a");
    }
    assert_eq!([other.get("/sru/other?query=a").status, other.get("/sru/copy?query=a").status], [404, 401]);
}

#[test]
fn the_desk_shows_and_takes_what_another_library_has() {
    let other = sample_server("");
    let server = Server::of(asking(&[&free_address(), &other.z3950]));
    let clerk = server.clerk("one", "cataloguer");
    assert_has(
        &clerk.get("/staff/desk?q=0306406152").body,
        &["Library 1 could not be searched", "1 record in copy", "Darwin"],
    );
    assert_has(&clerk.post("/staff/take", &[("copy", "2")]).body, &["take #2 into catalog"]);
    assert_has(
        &clerk.get("/staff/desk?q=FIND+SU+evolution").body,
        &["1 record in copy", "Ask all other libraries too"],
    );
    assert_has(&clerk.get("/staff/desk?q=FIND+SU+evolution&remote=1").body, &["3 records in copy"]);
    assert_has(
        &clerk.upload("/staff/batches", "catalog", "title,author\nZoology and geology,Charles Adams\n").body,
        &["Library 1 could not", "copy #"],
    );
}

#[test]
#[ignore = "needs Zebra and YAZ"]
fn zebra_and_the_test_server_of_yaz_give_copy() {
    let zebra = Peer::zebra(
        &[
            book("z1", "020  \\\\$a0306406152|100  1\\$aDarwin, Charles.|245  10$aCoral reefs"),
            book("z2", "100  1\\$aCarson, Rachel.|245  10$aSilent spring"),
            book("z3", "100  1\\$aRoé, Ann.|245  10$aL'été d'Hélène à B.C."),
        ]
        .concat(),
    );
    let ztest = Peer::ztest();
    for scheme in ["z3950", "http"] {
        let library = asking(&[&format!("{scheme}://{}/Default", zebra.address)]);
        assert_eq!([best(&library, "9780306406157"), best(&library, "carson / silent spring")], ["z1", "z2"]);
        assert_eq!(best(&library, "Roé / L'été d'Hélène à B.C."), "z3");
        assert!(best(&library, "nobody / nowhere").is_null());
        let wrong = asking(&[&format!("{scheme}://{}/Other", zebra.address)]);
        wrong.run(&["match", "--book", "tides"]).assert_says("could not be searched");

        let library = asking(&[&format!("{scheme}://{}/Default", ztest.address)]);
        assert_eq!(best(&library, "collins / how to program a computer"), "11224466");
    }
}

#[test]
#[ignore = "needs Zebra, YAZ and outside data"]
fn every_title_with_an_apostrophe_or_an_accent_that_zebra_finds_as_typed_is_found() {
    let source = Library::new();
    source.load_path(&outside_data("catalogs/uva-marc8.mrc"));
    let zebra = Peer::zebra(&String::from_utf8(source.export("mrk")).unwrap());
    let (mut sheet, mut numbers) = (String::from("title\tauthor\n"), Vec::new());
    for record in records(&source.export("marc")) {
        let [title, author] =
            ["245", "100"].map(|tag| record.values(tag, "a").next().unwrap_or_default().replace('"', ""));
        let title = title.trim_end_matches([' ', '/', ':', ';', '=', '.', ',']);
        let search = || {
            zoomsh(&[&format!("connect {}/Default", zebra.address), &format!("search @attr 1=4 \"{title}\"")])
        };
        if (title.contains('\'') || !title.is_ascii())
            && Some(search()).is_some_and(|answer| answer.contains(" hits") && !answer.contains(": 0 hits"))
        {
            sheet += &format!("{title}\t{author}\n");
            numbers.push(record.control_number().unwrap().trim().to_owned());
        }
    }
    let library = asking(&[&format!("z3950://{}/Default", zebra.address)]);
    let answers = library.pipe(&["match", "-", "--format", "json"], sheet).json_lines();
    let is_found = |answer: &Value, number: &String| {
        answer["candidates"].as_array().unwrap().iter().any(|own| own["control_number"] == **number)
    };
    let missed: Vec<_> = answers
        .iter()
        .zip(&numbers)
        .filter(|(answer, number)| !is_found(answer, number))
        .map(|(answer, _)| &answer["title"])
        .collect();
    assert!(
        answers.len() == numbers.len() && numbers.len() > 400 && missed.is_empty(),
        "of {}: {missed:?}",
        numbers.len()
    );
}
