use serde_json::{Value, json};

use crate::support::{Library, book, control_numbers, finish, titled, utf16};

fn library() -> Library {
    let library = Library::with(
        [
            book("none", r"100  1\$aSmith, Ann.|245  10$aGlory of PL/1"),
            book("late", r"010  \\$a  2001000002|100  1\$aSmith, Bo.|245  10$aGlory and honor|520  \\$aOne.|520  \\$aTwo."),
            book("early", r"010  \\$a   73103412|100  1\$aJones, Cy.|245  10$aGlory days"),
        ]
        .concat(),
    );
    library.load(titled("copy", "Honor"), &["--into", "copy"]);
    library
}

/// Each answer's total, or `null` for a mistake.
fn totals(script: &str) -> Value {
    library().shell(script).iter().map(|answer| answer["total"].clone()).collect()
}

#[test]
fn refinements_are_stacked_and_backed_out_of() {
    assert_eq!(
        totals("FIND T glory\nOR honor\nPN smith\nNOT bo\nBACKUP\nBAC\nbackup\nBACKUP"),
        json!([3, 4, 2, 1, 2, 4, 3, 3])
    );
}

#[test]
fn a_refinement_that_finds_nothing_backs_up_by_itself() {
    assert_eq!(totals("FIND T glory\nAND PN smith\nAND T nothing\nBACKUP"), json!([3, 2, 0, 3]));
}

#[test]
fn a_mistake_leaves_the_stack_as_it_was() {
    assert_eq!(
        totals("AND T x\nFIND T glory\nAND PN smith\nFIND T (x\nWHAT\nBACKUP"),
        json!([null, 3, 2, null, null, 3])
    );
    let run = library().pipe(&["shell"], "FIND T 圖書 AND (x\n");
    assert_eq!(run.code, 1);
    assert!(
        run.stderr.starts_with(
            "  FIND T 圖書 AND (x\n                  ^\nerror: this parenthesis is not closed\nPut )"
        ),
        "{}",
        run.stderr
    );
}

#[test]
fn linked_commands_answer_a_line_each() {
    assert_eq!(
        totals("FIN T glory/AND PL/1/BAC\n\nFIND T (/BACKUP\nLOGOFF\nFIND T glory"),
        json!([3, 1, 3, null, null, null])
    );
}

#[test]
fn search_chooses_the_file() {
    assert_eq!(
        totals("SEARCH copy\nFIND T honor\nOR glory\nSEARCH\nFIND honor"),
        json!([null, 1, 1, null, 2])
    );
}

#[test]
fn history_shows_the_stack() {
    let answers = library().shell("FIND T glory\nAND nothing\nNOT days\nHISTORY");
    assert_eq!(
        answers[3]["history"],
        json!([{ "command": "FIND T glory", "total": 3 }, { "command": "NOT days", "total": 2 }])
    );
}

#[test]
fn records_are_displayed_in_card_number_order() {
    let answers = library().shell("FIND T glory/DIS/+B/+B/+B/-B");
    assert_eq!(control_numbers(&answers[0]), ["early", "late", "none"]);
    let shown: Value = answers[1..].iter().map(|answer| answer["record"]["control_number"].clone()).collect();
    assert_eq!(shown, json!(["early", "late", "none", null, "late"]));
}

#[test]
fn a_single_record_is_displayed_at_once_and_tagged_on_request() {
    let text = library().pipe(&["shell"], "FIND T days\nDISPLAY MARC\nHELP").text();
    for line in ["Title          Glory days", "Author         Jones, Cy.", "245 10 $a Glory days", "BACKUP  "]
    {
        assert!(text.contains(line), "{line} in {text}");
    }
}

#[test]
fn a_long_record_is_paged() {
    let library = library();
    let text = finish(library.command(&["shell"]).env("LINES", "6"), b"FIND PN smith, bo\n+\n+\n-\n").text();
    let screens: Vec<&str> = text.split("Record 1 of 1").skip(1).collect();
    assert!(screens[0].contains("One.") && !screens[0].contains("Two."), "{text}");
    assert!(screens[1].contains("Two.") && screens[1].contains("last screen"), "{text}");
    assert_eq!(screens[2], screens[0]);
}

#[test]
fn a_script_may_come_from_windows_and_a_bad_line_does_not_end_it() {
    let library = library();
    assert_eq!(
        library.pipe(&["shell", "--format", "json"], utf16("FIND T glory\r\nBACKUP\r\n")).json_lines()[1]["total"],
        3
    );
    let script =
        [b"FIND T caf\xe9\nFIND T ", "glory ".repeat(100_000).as_bytes(), b"\nFIND T glory\n"].concat();
    let answers = library.pipe(&["shell", "--format", "json"], script).json_lines();
    assert!(
        answers[0]["error"].as_str().unwrap().contains("UTF-8")
            && answers[1]["error"].as_str().unwrap().contains("10,000")
    );
    assert_eq!(answers[2]["total"], 3);
}

#[test]
fn control_characters_in_a_record_do_not_reach_the_terminal() {
    let text =
        Library::with(titled("a", "Red{U+001B}[31m tide")).pipe(&["shell"], "FIND T tide/DIS MARC").text();
    assert!(text.contains("Red[31m tide") && !text.contains('\x1b'), "{text}");
}
