//! From a request to the shelf, on the command line.

use serde_json::{Value, json};

use crate::support::{Library, book, deletion, titled, utf16};

const ITEMS: &str = "3c_(volume_1,_part_A;_volume_2;_volume_3,_part_A-C;_volume_4-6)";

pub fn with_vendors() -> Library {
    let library = Library::new();
    library.does(
        "vendor add VAL --name Valley_Books --budget 100000 --email val@example.org --today 2027-01-01",
    );
    library.does("vendor add HIL --name Hill_Books");
    library.does("rate set USD 790");
    library
}

pub fn sums(library: &Library, vendor: &str) -> String {
    let budget = library.does("budget --year 2027");
    let line = budget["vendors"].as_array().unwrap().iter().find(|line| line["code"] == vendor).unwrap();
    format!("{} {}", line["committed"].as_str().unwrap(), line["invoiced"].as_str().unwrap())
}

fn body(letters: &Value) -> String {
    letters["letters"][0]["body"].as_str().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_request_becomes_the_catalogue_record_and_its_money_moves_with_it() {
    let library = with_vendors();
    let request = library.does("request add --author Wren,_Ann --title Mosses --price 5_USD --vendor val --requester A._Reader --email reader@example.org --today 2027-01-04");
    library.refuses("request receive 1", "cannot be received");
    library.does("request order 1 --today 2027-01-05");
    library.does("rate set USD 800");
    assert_eq!(sums(&library, "VAL"), "3950.00 0.00");
    library.refuses("request order 1", "cannot be ordered");
    library.refuses("invoice add VAL A-1 1", "0 items received");
    library.refuses("request receive 1 --items 2c", "more than was ordered");
    library.does("request receive 1 --today 2027-01-25");
    library.refuses("invoice add HIL A-1 1", "not been ordered from HIL");
    library.refuses("invoice add VAL A-1 1:1:6", "ordered at 5.00 USD");
    library.refuses("invoice add VAL A-1 1 --total 6_USD", "add up to 5.00 USD");
    library.refuses("invoice add VAL A-1 1 --date 01/02/2027", "could be");
    library.does("invoice add VAL A-1 1 --total 5_USD");
    library.refuses("invoice add VAL a1 1", "entered already");
    assert_eq!(sums(&library, "VAL"), "0.00 3950.00");
    assert_eq!(library.does("request catalogue 1 --location Stacks")["stage"], "catalogued");
    let hit = &library.does("find T_mosses")["hits"][0];
    assert_eq!(
        [&hit["id"], &hit["file"], &hit["copies"][0]["location"]],
        [&request["record"], &json!("catalog"), &json!("Stacks")]
    );
    assert_eq!(library.does("request accessions")["accessions"][0]["invoice"], json!(["A-1", "3950.00"]));
    assert_eq!(library.does("vendor list")["vendors"][1]["record"]["delivery"]["mean"], 20.0);
    assert!(library.mail()[0].body.contains("Mosses"));
    library.assert_sound();
}

#[test]
fn only_what_is_missing_is_claimed_and_then_cancelled_unless_held_back() {
    let library = with_vendors();
    let request = library.does(&format!(
        "request add --author Wren --title Flora --items {ITEMS} --price 10 --vendor VAL --today 2027-01-04"
    ));
    assert_eq!(request["items"].as_array().unwrap().len(), 24);
    library.does("request add --author Lark --title Tides --price 7 --vendor HIL --today 2027-01-04");
    library.does("request order 1 2 --today 2027-01-04");
    library.does("request hold 2");
    library.does("request receive 1 --items 3c_(v._1,_pt._A;_v._3,_pt._A-C;_v._4-5) --today 2027-02-01");
    library.does("request receive 1 --items 1c_(v._6) --today 2027-02-01");
    let due = |flags: &str| {
        library.does(&format!("request list --due --limit 1 --today 2027-03-05{flags}"))["requests"][0]["id"]
            .clone()
    };
    assert_eq!(["", " --before 1", " --before 2"].map(due), [json!(1), json!(2), json!(null)]);
    let weekly = |day: &str| library.does(&format!("weekly --today {day}"))["orders"].clone();
    assert_eq!(weekly("2027-03-04")["claimed"], json!([]));
    assert_eq!(
        [&weekly("2027-03-05")["claimed"], &weekly("2027-03-05")["claimed"]],
        [&json!([2, 1]), &json!([])]
    );
    assert!(library.mail()[0].body.contains("v.2 (3 copies), v.6 (2 copies), ordered on 2027-01-04"));
    assert_eq!(library.find("STAGE first reminder").split(' ').count(), 2);
    weekly("2027-04-04");
    let last = weekly("2027-05-04");
    assert_eq!([&last["cancelled"], &last["to_decide"]], [&json!([1]), &json!([2])]);
    assert_eq!([sums(&library, "VAL"), sums(&library, "HIL")], ["190.00 0.00", "7.00 0.00"]);
    library.does("request order 2 --vendor VAL --today 2027-05-05");
    assert_eq!([sums(&library, "VAL"), sums(&library, "HIL")], ["197.00 0.00", "0.00 0.00"]);
}

#[test]
fn a_likely_duplicate_needs_forcing_and_marc_copy_is_used() {
    let library = Library::new();
    library.does(
        "request add --author Cox,_N._S._M.;_Dews,_J._D.;_Dolby,_J._L. --title The_computer_and_the_library",
    );
    let again = "request add --author dolby_dews_cox --title the_library_and_computer";
    assert_eq!(library.refuses(again, "--force")["duplicates"][0]["id"], 1);
    assert_eq!(library.does(&format!("{again} --force"))["id"], 2);
    assert_eq!(library.does("request add --record 1 --library Branch")["record"], 1);
    library.load(
        book("c1", r"100  1\$aWren, Ann.|245  10$aMosses of the north /$cAnn Wren.|650  \0$aBryology."),
        &["--into", "copy"],
    );
    assert_eq!(
        library.does("request add --author Ann_Wren --title Mosses_of_the_north")["subject"],
        "Bryology"
    );
    assert_eq!(library.does("request add --author Lark,_Tom --title Mosses_of_the_north")["subject"], "");
    library.does("request add --author Wren,_Ann --title Ferns");
    library.does("request add --author Wren,_Ann --title Liverworts_of_the_northern_fens_and_their_allies");
    library.refuses(
        "request add --author A._Wren --title Ferns:_a_guide_to_those_of_woods_and_walls",
        "--force",
    );
    library.refuses("request add --title Alone", "an author and a title");
    library.refuses("request add --author A --title B --price 5_XYZ", "XYZ is unknown");
    library.refuses("request add --author A --title B --price 1,234", "thousands or decimals");
}

#[test]
fn the_first_three_confirmations_are_kept_and_bad_news_does_not_undo_them() {
    let library = with_vendors();
    library.does("request add --author Wren --title Mosses --price 9 --today 2027-01-04");
    ["C", "D", "E"]
        .into_iter()
        .for_each(|code| drop(library.does(&format!("vendor add {code} --name {code}"))));
    assert_eq!(library.does("letter issue query --today 2027-01-04")["letters"].as_array().unwrap().len(), 5);
    assert_eq!(library.does("request run --today 2027-01-18")["no_reply"], json!([1]));
    for vendor in ["D --price 8", "HIL", "C", "VAL"] {
        library.does(&format!("request reply 1 --answer confirmed --vendor {vendor}"));
    }
    let request = library.does("request reply 1 --answer out-of-stock --vendor E");
    assert_eq!([&request["stage"], &request["confirmed"][2][0]], ["confirmed", "C"]);
    assert_eq!(library.does("request order 1 --today 2027-01-20")["orders"][0]["price"]["amount"], "8.00");
    library.does("request reply 1 --answer out-of-print");
    assert_eq!(library.does("request order 1")["vendor"], "HIL");
}

#[test]
fn an_order_past_any_budget_needs_an_override() {
    let library = with_vendors();
    library.does("budget set 100 --fund bio --year 2027");
    library.refuses("request add --author Wren --title Mosses --fund boi", "no fund BOI");
    library.does("request add --author Wren --title Mosses --price 60 --items 2c --fund bio --vendor VAL");
    library.refuses("request order 1 --today 2027-03-01", "fund BIO has 100.00 left");
    assert_eq!(sums(&library, "VAL"), "0.00 0.00");
    library.does("request order 1 --override --today 2027-03-01");
    assert_eq!(
        [2027, 2028].map(|year| library.does(&format!("budget --year {year}"))["funds"][0]["left"].clone()),
        ["-20.00", "100.00"]
    );
}

#[test]
fn a_preview_changes_nothing_and_an_issued_letter_is_kept() {
    let library = with_vendors();
    library.does("request add --author Wren --title Mosses_{total} --price 5_USD --vendor VAL --rush");
    let template = library.write("order.txt", utf16("Order {number}\r\nTo {name}: {titles} Sum {total}\r\n"));
    library.json(&["letter", "template", "order", "--set", template.to_str().unwrap()]);
    let (before, preview) =
        (library.does("request show 1"), library.does("letter preview order --request 1"));
    assert_eq!(
        body(&preview),
        "To Valley Books: No. 1 Wren. Mosses {total}. 1 copy, at 5.00 USD each. RUSH Sum 5.00 USD"
    );
    assert_eq!(
        (library.does("request show 1"), library.does("letter list")),
        (before, json!({ "letters": [] }))
    );
    assert_eq!(library.does("letter issue order --request 1"), preview);
    assert_eq!(
        [&library.does("letter show 1"), &library.does("request show 1")["stage"]],
        [&preview["letters"][0], &json!("ordered")]
    );
    library.refuses("letter issue order --request 1", "has had its purchase order");
    assert!(body(&library.does("letter issue cancellation --request 1")).contains("Please cancel"));
    assert_eq!(library.total("T mosses"), 0);
}

#[test]
fn gifts_approvals_standing_orders_and_wants_have_their_own_ways() {
    let library = with_vendors();
    let stage = |line: &str| {
        library.does(&format!("request {line} --today 2027-01-04"))["stage"].as_str().unwrap().to_owned()
    };
    assert_eq!(
        ["add --author Wren --title Mosses --kind gift", "catalogue 1"].map(stage),
        ["received", "catalogued"]
    );
    assert_eq!(
        ["add --author Lark --title Tides --kind approval --vendor VAL --price 4", "order 2"].map(stage),
        ["on-approval", "received"]
    );
    assert_eq!(
        [
            "add --author Rook --title Yearbook --kind standing --items v._1 --vendor HIL --price 3",
            "order 3",
            "receive 3"
        ]
        .map(stage)[2],
        "received"
    );
    library.does("invoice add HIL 1 3");
    assert_eq!(
        ["catalogue 3", "expect 3 --items v._2", "cancel 3"].map(stage),
        ["standing", "ordered", "catalogued"]
    );
    assert_eq!(["add --author Crow --title Ferns", "want 4"].map(stage), ["requested", "wanted"]);
    assert!(body(&library.does("letter issue quote")).contains("Ferns"));
    assert_eq!([sums(&library, "VAL"), sums(&library, "HIL")], ["4.00 0.00", "0.00 3.00"]);
}

#[test]
fn staff_find_requests_by_their_own_indexes() {
    let library = with_vendors();
    let sheet = "Title;Author;Requested by;Fund;Vendor;Price;Copies\nAn atlas;Wren;Pat Reader;geo;VAL;1.234,50;2\nTides;Lark;Sam Reader;bio;VAL;;\nFerns;Crow;;;NOBODY;;\nMosses;Rook;;;HIL;;\n";
    let load = || library.pipe(&["request", "load", "-", "--today", "2027-01-04", "--format", "json"], sheet);
    load().assert_says("row 4: there is no vendor NOBODY");
    assert_eq!(
        [&load().json()["added"], &library.does("request show 1")["price"]["amount"]],
        [&json!(0), &json!("1234.50")]
    );
    library.does("request order 1 2");
    for (request, total) in [
        ("FIND VENDOR VAL AND STAGE ORDERED NOT T *atlas*", 1),
        ("REQUESTER reader", 2),
        ("FUND geo OR ORDER 3", 2),
        ("REQUESTED 2027-01", 3),
        ("REQUESTED 2027-01-05..", 0),
        ("ANY reader OR ANY val", 0),
    ] {
        assert_eq!(library.total(request), total, "{request}");
    }
    assert_eq!(library.shell("FIND STAGE ordered\nFUND bio\n")[1]["total"], 1);
    library.does("standing add STAGE_received");
    library.does("request receive 2");
    assert_eq!(library.standing_run().len(), 1);
}

#[test]
fn a_record_with_an_open_request_stays() {
    let library = Library::with(titled("a", "Tides") + &titled("b", "Tides"));
    library.does("request add --record 1");
    let run = library.load(deletion("a"), &[]);
    assert_eq!((run.code, run.counts()), (1, [0, 0, 0, 0, 1]));
    library.refuses("delete ID_a --yes", "request 1 is open");
    library.refuses("undo 1", "request 1 is open");
    library.does("merge 2 1 --force");
    assert_eq!(library.find("ORDER 1"), "b");
    library.does("request cancel 1");
    assert_eq!(library.load(deletion("b"), &[]).counts(), [0, 0, 0, 1, 0]);
}

#[test]
fn a_wrong_receipt_gift_or_invoice_can_be_taken_back() {
    let library = with_vendors();
    let on_day = |line: &str| library.does(&format!("{line} --today 2027-01-04"));
    for line in [
        "add --author Wren --title Mosses --price 5_USD --items 3c --vendor VAL",
        "order 1 --price 6",
        "receive 1",
    ] {
        on_day(&format!("request {line}"));
    }
    on_day("invoice add VAL A 1:1:600 --override");
    on_day("invoice void VAL A");
    assert_eq!(sums(&library, "VAL"), "14220.00 0.00");
    assert_eq!(on_day("request return 1 --items 2c")["stage"], "partly-received");
    on_day("request decide 1");
    on_day("request order 1 --vendor HIL --price 10_own");
    assert_eq!(on_day("letter preview invoice-claim --request 1")["letters"][0]["to"], "VAL");
    on_day("invoice add VAL A 1 --charges 1 --total 7");
    assert_eq!([sums(&library, "VAL"), sums(&library, "HIL")], ["0.00 5530.00", "20.00 0.00"]);
    on_day("request add --author Lark --title Tides --kind gift --items 10c");
    on_day("request return 2 --items 9c");
    on_day("request catalogue 2");
    assert_eq!(library.does("request accessions")["accessions"].as_array().unwrap().len(), 1);
    assert_eq!(library.run(&["request", "receive", "1", "--price", "9"]).code, 2);
}

#[test]
fn each_cancellation_names_only_what_is_new_and_a_standing_order_outlives_a_part() {
    let library = with_vendors();
    library.does("request add --author Rook --title Yearbook --kind standing --items v._1-2 --vendor HIL");
    library.does("request order 1");
    library.refuses("request reply 1 --answer confirmed --on 2001-01-01", "before the request");
    let cancel = |flags: &str| {
        (
            library.does(&format!("request cancel 1{flags}"))["stage"].clone(),
            body(&library.does("letter issue cancellation")),
        )
    };
    cancel(" --item 1");
    let (stage, letter) = cancel(" --item 2");
    assert!(stage == "standing" && letter.contains("v.2") && !letter.contains("v.1"), "{letter}");
    assert!(cancel("").1.contains("This ends the standing order"));
}
