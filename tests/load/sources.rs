//! A library system's export, loaded night after night beside staff's work.

use serde_json::json;

use crate::support::server::Server;
use crate::support::{Library, assert_finds, book};

/// With `|` between further fields.
pub fn koha(number: u64, title: &str, barcodes: &[String], fields: &str) -> String {
    let items: String =
        barcodes.iter().map(|barcode| format!("=952  \\\\$aMAIN$o500$p{barcode}\n")).collect();
    let fields: String =
        fields.split('|').filter(|field| !field.is_empty()).map(|field| format!("={field}\n")).collect();
    format!(
        "=LDR  00000nam a2200000 a 4500\n=001  k{number}\n=245  00$a{title}\n{fields}{items}=999  \\\\$c{number}$d{number}\n\n"
    )
}

fn title(number: u64, barcodes: &str) -> String {
    koha(
        number,
        &format!("Title {number}"),
        &barcodes.split_whitespace().map(str::to_owned).collect::<Vec<_>>(),
        "",
    )
}

/// As staff do, through our own CSV.
pub fn edit(library: &Library, from: &str, to: &str) {
    let run = library.load(String::from_utf8(library.export("csv")).unwrap().replace(from, to), &[]);
    assert_eq!(run.code, 0, "{}", run.stderr);
}

#[test]
fn the_report_names_the_system_and_the_titles_that_lost_a_copy() {
    let library = Library::with(title(1, "A B") + &title(2, "C"));
    let run = library.load(title(1, "A D E") + &title(2, ""), &[]);
    run.assert_says("#1 \"Title 1\": 1 copy removed (B)");
    let report = run.json();
    assert_eq!(
        [&report["systems"], &report["copies_added"], &report["copies_removed"]],
        [&json!({ "Koha": 2 }), &json!(2), &json!(2)]
    );
}

#[test]
fn a_record_from_elsewhere_leaves_the_copies() {
    let server = Server::of(Library::with(title(1, "A")));
    let download = server.page("/api/records/1/export?as=mrk");
    assert_eq!(server.library.load(download, &[]).counts(), [0, 0, 1, 0, 0]);
    assert_eq!(
        server.library.load(book("k1", r"245  00$aTitle 1|520  \\$aFrom a vendor"), &[]).counts()[1],
        1
    );
    assert_eq!(server.library.find("BARCODE A AND ANY vendor"), "k1");
    assert_eq!(server.library.load(title(1, "B"), &[]).counts()[1], 1);
}

#[test]
fn a_barcode_is_on_one_copy_only() {
    let library = Library::with(title(1, "A B"));
    library.load(title(7, "A"), &["--source", "branch"]).assert_says("the barcode A is on a copy of #1");
    library.does("patron add P1 --name Sample_Patron");
    library.does("loan issue P1 B");
    library.load(title(2, "B"), &[]).assert_says("#1 \"Title 1\": 1 copy removed (B)");
    assert_finds(&library, &[("BARCODE A", "k1"), ("BARCODE B", "k2")]);
    assert_eq!(library.json(&["find", "ID k2"])["hits"][0]["copies"][0]["absence"], "on-loan");
    library.load(title(1, ""), &[]);
    assert_eq!(library.find("BARCODE A"), "k7");
    library.assert_sound();
}

#[test]
fn a_copy_on_loan_in_the_other_system_can_be_returned_and_lent() {
    let library = Library::with(title(1, "A$q2027-01-15"));
    for line in ["patron add P1 --name Sample_Patron", "loan return A", "loan issue P1 A", "loan return A"] {
        library.does(line);
    }
    let status = || library.json(&["find", "ID k1"])["hits"][0]["copies"][0]["absence"].clone();
    assert_eq!(status(), json!(null));
    library.load(title(1, "A$q2027-03-01"), &[]);
    assert_eq!(status(), "on-loan");
}

#[test]
fn a_changed_record_is_merged_with_staffs_edits() {
    let library = Library::with(title(1, "A") + &title(2, "B"));
    edit(&library, "Title 1", "Staff's title");
    library.does("delete --yes ID k2");
    assert_eq!(library.load(title(1, "A") + &title(2, "B"), &[]).counts(), [0, 0, 2, 0, 0]);
    library.load(koha(1, "Title 1", &["C".to_owned()], r"650  \0$aSea"), &[]);
    assert_finds(&library, &[("T staff* AND SU sea AND BARCODE C", "k1"), ("BARCODE A OR B", "")]);

    let report = library.load(koha(1, "Source's title", &[], "") + &title(2, "B D"), &[]).json();
    let conflicts = library.does("conflicts")["conflicts"].clone();
    assert_eq!(
        (&report["conflicts"], &conflicts[0]["source"]),
        (&json!(2), &json!("245 00 $a Source's title"))
    );
    assert_eq!(library.find("T staff*"), "k1");
    (0..2).for_each(|place| drop(library.does(&format!("conflicts take {}", conflicts[place]["id"]))));
    assert_finds(&library, &[("T source*", "k1"), ("BARCODE D", "k2")]);
    assert_eq!(library.does("conflicts")["conflicts"], json!([]));
}

#[test]
fn overwrite_and_undo_set_staffs_work_aside() {
    let library = Library::with(title(1, "A"));
    library.does("delete --yes ID k1");
    assert_eq!(library.load(title(1, "A"), &[]).json()["kept_deletions"], 1);
    let load = library.load(title(1, "A"), &["--overwrite"]).json()["load"].clone();
    assert_eq!(library.find("BARCODE A"), "k1");
    library.does(&format!("undo {load}"));
    assert_eq!((library.load(title(1, "A"), &[]).counts()[0], library.total("T title")), (0, 0));
}

#[test]
fn an_exported_item_is_changed_and_not_doubled() {
    let library = Library::with(title(1, ""));
    library.does("item add 1 --barcode S1 --location Annex");
    let exported = String::from_utf8(library.export("mrk")).unwrap();
    assert_eq!(library.load(&exported, &[]).counts(), [0, 0, 1, 0, 0]);
    assert_eq!(
        library.load(exported.replace("Annex", "Attic").replace("$pS1", "$pS2"), &[]).counts(),
        [0, 1, 0, 0, 0]
    );
    edit(&library, "Attic", "Cellar");
    assert_eq!(
        library.json(&["find", "ID k1"])["hits"][0]["copies"],
        json!([{ "location": "Cellar", "call_number": "", "barcode": "S2" }])
    );
}

#[test]
fn a_complete_load_removes_what_it_lacks_and_asks_if_that_is_much() {
    let export =
        |count: u64| (1..=count).map(|number| title(number, &format!("B{number}"))).collect::<String>();
    let library = Library::with(export(20));
    library.load(title(99, ""), &["--source", "other"]);
    assert_eq!(library.load(export(18), &["--complete"]).counts(), [0, 0, 18, 2, 0]);
    let stopped = library.load(export(9), &["--complete"]);
    assert_eq!(
        (stopped.code, stopped.json()["unremoved"].clone(), library.total("T title")),
        (1, json!(9), 19)
    );
    assert_eq!(library.load(export(9) + "=LDR  00000nam\n", &["--complete", "--yes"]).counts()[3], 0);
    library.write("nine.mrk", export(9));
    let load =
        library.pipe(&["load", "nine.mrk", "--complete", "--format", "json"], "y\n").json()["load"].clone();
    assert_eq!(library.total("T title"), 10);
    library.does(&format!("undo {load}"));
    assert_eq!(library.total("BARCODE B*"), 18);
}

#[test]
fn a_source_has_its_own_fields_and_its_folder_in_the_inbox() {
    let library = Library::new();
    library.settings(
        "[[sources]]\nname = 'old'\nnumber = '035a'\nhidden = ['930 s=hide']\ninbox = 'old'\ncomplete = true\n\
         [[sources.copies]]\ntag = '960'\nbarcode = 'b'\nlost = ['s=L']\n",
    );
    let record = |number: u64, fields: &str| {
        format!("=LDR  00000nam a2200000 a 4500\n=035  \\\\$a{number}\n{fields}\n\n")
    };
    let hidden = record(2, "=245  00$aMosses\n=930  \\\\$shide");
    library.write("carrel-data/inbox/old/1.mrk", record(1, "=245  00$aTides\n=960  \\\\$bA") + &hidden);
    library.write("carrel-data/inbox/old/2.mrk", record(1, "=245  00$aThe tides\n=960  \\\\$bA$sL"));
    assert_eq!(library.json(&["weekly"])["loaded"][1]["unremoved"], 1);
    assert_eq!(
        library.json(&["find", "T tides", "--in", "catalog"])["hits"][0]["copies"][0]["absence"],
        "lost"
    );
    assert_eq!(
        (library.total("T tides OR mosses"), library.json(&["search", "mosses"])["total"].clone()),
        (2, json!(0))
    );

    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    assert!(clerk.get("/staff/files").body.contains("lacks 1 record"));
    clerk.post("/staff/remove-absent", &[("load", "2")]);
    crate::support::eventually("the title is removed", || {
        (server.library.total("T mosses") == 0).then_some(())
    });
}

#[test]
fn a_title_bound_with_another_shows_its_copy() {
    let server = Server::of(Library::with(title(1, "A") + &koha(2, "Pamphlet", &[], r"773  0\$01$tTitle 1")));
    assert!(server.page("/record/2").contains("Shelved with"));
    assert_eq!(server.get("/api/records/2").json()["hosts"][0]["copies"][0]["barcode"], "A");
}

#[test]
fn a_mistyped_name_makes_no_load_and_a_missing_folder_is_an_error() {
    let library = Library::on_store(None);
    assert_eq!((library.run(&["load", "nothing.mrc"]).code, library.data().exists()), (1, false));
    library.refuses("check", "there is no catalogue");
    assert_eq!(library.run(&["export", "--as", "marc"]).code, 1);
}
