//! `carrel harvest`.

use serde_json::Value;

use crate::protocols::oai::tides;
use crate::support::peers::{Script, free_address, marcxml};
use crate::support::{Library, deletion, notices, titled};

fn answer(body: &str) -> (&'static str, String) {
    ("200 OK", format!("<OAI-PMH><responseDate>2020-03-01T10:00:00Z</responseDate>{body}</OAI-PMH>"))
}

fn page(number: &str, token: &str) -> (&'static str, String) {
    let record = format!(
        "<record><header><identifier>oai:x:{number}</identifier></header><metadata>{}</metadata></record>",
        marcxml(number, "Tides & \u{1}waves")
    );
    answer(&format!("<ListRecords>{record}<resumptionToken>{token}</resumptionToken></ListRecords>"))
}

fn harvester_of(url: &str) -> Library {
    let library = Library::new();
    library.settings(&format!("[[harvests]]\nname = \"Union\"\nurl = \"{url}\"\nprefix = \"marc21\""));
    library
}

fn error_of(library: &Library) -> Value {
    library.json(&["harvest"])["harvests"][0]["error"].clone()
}

#[test]
fn one_library_follows_another_and_the_weekly_run_reports_what_came() {
    let (server, library) = (tides(450), Library::new());
    library.settings(&format!("[[harvests]]\nname = \"Union\"\nurl = \"{}/oai\"", server.url));
    assert_eq!(library.run(&["harvest", "--format", "json"]).counts(), [450, 0, 0, 0, 0]);
    library.json(&["standing", "add", "T waves"]);
    server
        .library
        .load([titled("t1", "Tide 1, changed"), deletion("t2"), titled("new", "Waves")].concat(), &[]);
    let run = library.json(&["weekly"]);
    assert_eq!(["added", "replaced", "deleted"].map(|name| &run["harvests"][0][name]), [1, 1, 1]);
    assert!(run["harvests"][0]["from"].is_string());
    assert_eq!(notices(&run), ["1: new"]);
    assert_eq!(library.json(&["find", "T tide", "--in", "copy"])["total"], 449);
    assert_eq!(library.run(&["harvest", "union", "--full", "--format", "json"]).counts(), [0, 0, 451, 0, 0]);
}

#[test]
fn pauses_empty_pages_and_cut_answers_are_waited_out() {
    let cut = page("b", "").1[..150].to_owned();
    let empty = answer("<ListRecords><resumptionToken>3</resumptionToken></ListRecords>");
    let script = Script::of(vec![
        ("503 Busy\r\nRetry-After: 1", String::new()),
        page("a", "x y&amp;z"),
        empty,
        ("200 OK", cut),
        page("b", ""),
        answer("<Identify><granularity>YYYY-MM-DD</granularity></Identify>"),
        answer("<error code=\"noRecordsMatch\"/>"),
    ]);
    let library = harvester_of(&script.url);
    assert_eq!([library.run(&["harvest"]).code, library.run(&["harvest"]).code], [0, 0]);
    assert_eq!(library.find("T waves"), "a b");
    let asked = script.asked().join(" ").replace("verb=ListRecords&", "");
    let expected = "metadataPrefix=marc21 metadataPrefix=marc21 resumptionToken=x%20y%26z resumptionToken=3 resumptionToken=3 verb=Identify metadataPrefix=marc21&from=2020-02-29";
    assert_eq!(asked, expected);
}

#[test]
fn a_harvest_that_breaks_off_keeps_what_came_and_goes_on_from_there() {
    let script = Script::of(vec![
        page("a", "2"),
        ("503 Busy\r\nRetry-After: 86400", String::new()),
        page("b", "3"),
        answer("<error code=\"badResumptionToken\">too old</error>"),
        page("c", "same"),
        page("c", "same"),
    ]);
    let library = harvester_of(&script.url);
    assert!(error_of(&library).as_str().unwrap().contains("left alone for 86400 s"));
    assert_eq!(library.find("T waves"), "a");
    assert_eq!(error_of(&library), "it sends the same page again and again");
    assert_eq!(library.find("T waves"), "a b c");
    assert_eq!(
        [&script.asked()[2], &script.asked()[4]],
        ["verb=ListRecords&resumptionToken=2", "verb=ListRecords&metadataPrefix=marc21"]
    );
}

#[test]
fn what_is_no_repository_of_marc_is_named_and_nothing_else_is_contacted() {
    let formats = "<metadataPrefix>oai_dc</metadataPrefix><metadataNamespace>other</metadataNamespace>";
    let other = Script::of(vec![answer("")]);
    let moved: &'static str = format!("302 Found\r\nLocation: {}", other.url).leak();
    for (reply, message) in [
        (("200 OK", "<html>Welcome</html>".to_owned()), "no <OAI-PMH>"),
        (("404 Not Found", String::new()), "HTTP 404"),
        (answer(formats), "no MARCXML, MODS or Dublin Core, only: oai_dc"),
        ((moved, String::new()), "name it in the settings"),
    ] {
        let run = Library::new().run(&["harvest", &Script::of(vec![reply]).url]);
        assert!(run.code == 1 && run.text().contains(message), "{}", run.text());
    }
    assert!(other.asked().is_empty());
    Library::new().run(&["harvest"]).assert_says("[[harvests]]");
    harvester_of(&free_address()).run(&["harvest"]).assert_says("the url of \"Union\"");
}

#[test]
fn kohas_namespace_and_dublin_core_are_taken() {
    for (prefix, namespace) in [
        ("marcxml", "http://www.loc.gov/MARC21/slim http://www.loc.gov/standards/marcxml/schema/MARC21slim"),
        ("oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/"),
    ] {
        let formats = format!(
            "<metadataPrefix>{prefix}</metadataPrefix><metadataNamespace>{namespace}</metadataNamespace>"
        );
        let record = "<record><header><identifier>oai:x:1</identifier></header><metadata><dc><title>Tides</title></dc></metadata></record>";
        let (script, library) = (Script::of(vec![answer(&formats), answer(record)]), Library::new());
        assert_eq!(library.run(&["harvest", &script.url]).code, 0);
        assert_eq!(
            (script.asked()[1].clone(), library.total("T tides")),
            (format!("verb=ListRecords&metadataPrefix={prefix}"), 1)
        );
    }
}
