//! LOGON, SET, EDIT, ENTER and CANCEL in the shell.

use serde_json::Value;

use crate::support::{Library, PROGRAM, finish, titled};

fn edit_with(library: &Library, editor: &str, script: &str) -> Vec<Value> {
    finish(library.command(&["shell", "--format", "json"]).env("EDITOR", editor), script.as_bytes())
        .json_lines()
}

#[test]
fn nothing_is_stored_until_enter_and_the_change_is_recorded_under_the_operator() {
    let library = Library::with(titled("a", "Tides"));
    library.pipe(&["user", "add", "Clerk", "--role", "cataloguer"], "long enough\n");
    let before = library.export("mrk");
    let answers = edit_with(
        &library,
        "sed -i s/Tides/Waves/",
        "ENTER\nFIND T tides\nEDIT\nCANCEL\nLOGON clerk\nwrong\nEDIT #1",
    );
    assert_eq!(answers[2]["differences"][1]["line"], "=245  00$aWaves");
    assert!(
        answers[0]["error"].is_string()
            && answers[4]["error"].as_str().unwrap().contains("password is wrong")
    );
    assert_eq!(library.export("mrk"), before);

    let answers = edit_with(
        &library,
        "sed -i s/Tides/Waves/",
        "LOGON clerk\nlong enough\nSET LIB Main\nSET FUNCTION=recon\nEDI #1\nENT in-process\nFIND T waves",
    );
    assert_eq!(answers[5]["hits"][0]["file"], "in-process");
    let load = &library.json(&["loads"])["loads"][1];
    assert_eq!([&load["operator"], &load["library"], &load["function"]], ["Clerk", "Main", "recon"]);
}

#[test]
fn a_new_record_is_checked_before_it_is_stored() {
    let library = Library::new();
    let editor = r"sed -i -e 's/10$a$b/00$aThe tides$b/'";
    let answers = edit_with(
        &library,
        editor,
        "EDIT NEW scroll\nEDIT NEW map\nENTER\nENTER ANYWAY\nFIND T tides AND TYPE map",
    );
    assert!(answers[0]["error"].as_str().unwrap().contains("serial"));
    assert!(answers[2]["review"]["findings"][0].as_str().unwrap().contains("non-filing count is 4"));
    assert_eq!(answers[4]["hits"][0]["control_number"], "crl0000001");
    assert!(
        edit_with(&library, "true", "EDIT NEW\nENTER ANYWAY")[1]["review"]["faults"][0]
            .as_str()
            .unwrap()
            .contains("no title")
    );
    assert!(edit_with(&library, "false", "EDIT #1")[0]["error"].as_str().unwrap().contains("editor"));
}

#[test]
fn an_edit_that_another_has_overtaken_is_kept_and_not_stored_unasked() {
    let library = Library::with(titled("a", "Tides"));
    library.write("theirs.mrk", titled("a", "Foam"));
    let editor = format!("'{PROGRAM}' load theirs.mrk --operator Other; sed -i s/Tides/Waves/");
    let answers = edit_with(&library, &editor, "EDIT #1\nENTER\nFIND T foam\nENTER\nFIND T waves");
    assert_eq!(answers[1]["conflict"]["operator"], "Other");
    assert_eq!([&answers[2]["total"], &answers[4]["total"]], [1, 1]);
}

#[test]
fn a_new_book_gets_the_year_of_its_imprint_in_the_008_and_a_serial_does_not() {
    for (kind, dates) in [("book", r"s2025\\\\xx"), ("serial", "nuuuuuuuuxx")] {
        let library = Library::new();
        let editor = r"sed -i -e 's/10$a$b/00$aTides$b/' -e '/^=264/s/$/[2025]/'";
        edit_with(&library, editor, &format!("EDIT NEW {kind}\nENTER"));
        let text = String::from_utf8(library.export("mrk")).unwrap();
        assert!(text.contains(dates), "{text}");
    }
}

#[test]
fn enter_and_cancel_link_with_other_commands_and_may_be_cut() {
    let library = Library::with(titled("a", "Tides") + &titled("b", "Glory yes/can"));
    let answers = edit_with(
        &library,
        "sed -i s/Tides/Waves/",
        "FIN T yes/can\nEDIT #1\nCAN/DIS\nEDI #1/ENT/FIN T waves\nENT/FIN T glory",
    );
    assert_eq!((&answers[0]["total"], &answers[2]["cancelled"]), (&1.into(), &true.into()));
    assert!(
        answers[3]["error"].is_null() && answers[5]["load"].is_u64() && answers[6]["total"] == 1,
        "{answers:?}"
    );
    assert!(answers[8]["error"].as_str().unwrap().starts_with("not run"));
}
