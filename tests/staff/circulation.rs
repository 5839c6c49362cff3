//! Lending, on the command line.

use serde_json::{Value, json};

use crate::support::{Library, book, deletion, titled};

/// Patrons P1 to P3, and titles 1 to 5 with the items B1 to B5.
pub fn lending() -> Library {
    lending_in(Library::new())
}

pub fn lending_in(library: Library) -> Library {
    let item = |number: u8| {
        book(&format!("r{number}"), &format!(r"245  00$aTides {number}|852  \\$bMain$hGC{number}$pB{number}"))
    };
    let library = library.holding((1..=5).map(item).collect::<String>());
    library.pipe(
        &["patron", "load", "-"],
        "id,name,email\np1,Reader One,one@example.org\np2,Reader Two,two@example.org\np3,Reader Three,\n",
    );
    library
}

impl Library {
    fn on(&self, day: &str, line: &str) -> Value {
        self.does(&format!("{line} --today 2027-{day}"))
    }

    fn subjects(&self) -> Vec<String> {
        self.mail().iter().map(|mail| format!("{}: {}", mail.header("to").unwrap(), mail.subject)).collect()
    }
}

#[test]
fn by_default_a_loan_runs_14_days_costs_a_tenth_a_day_and_a_fifth_is_refused() {
    let library = lending();
    library.does("item add 1 --barcode X9");
    for barcode in ["x9", "B2", "B3", "B4"] {
        assert_eq!(library.on("01-04", &format!("loan issue p1 {barcode}"))["due"], "2027-01-18");
    }
    library.refuses("loan issue p1 B5", "limit of 4 loans");
    library.refuses("loan issue p1 X9", "on this card already");
    library.refuses("loan issue p2 X9", "on loan to someone else");
    library.refuses("loan issue p9 B5", "there is no patron P9");
    library.refuses("loan issue p2 B*", "there is no copy with the barcode B*");
    assert_eq!(
        [library.on("01-23", "loan return X9"), library.on("01-18", "loan return B2")]
            .map(|done| done["fine"].clone()),
        ["0.50", "0.00"]
    );
    library.refuses("loan return X9", "not on loan");
    let renewed = library.on("01-20", "loan renew B3");
    assert_eq!([&renewed["due"], &renewed["fine"]], ["2027-02-03", "0.20"]);
    assert_eq!(library.on("01-20", "loan renew B3")["fine"], "0.00");
    assert_eq!(library.on("01-25", "loan renew B3")["due"], "2027-02-08");
    library.refuses("loan renew B3 --today 2027-01-30", "the limit is 2 renewals");
    assert_eq!(library.does("patron show p1")["owed"], "0.70");
}

#[test]
fn of_several_processes_lending_one_copy_just_one_succeeds() {
    let library = lending();
    for barcode in ["B1", "B2", "B3"] {
        let children = ["p1", "p2", "p3"]
            .repeat(2)
            .into_iter()
            .map(|patron| library.command(&["loan", "issue", patron, barcode]).spawn().unwrap());
        let mut codes: Vec<_> = children
            .collect::<Vec<_>>()
            .into_iter()
            .map(|child| child.wait_with_output().unwrap().status.code().unwrap())
            .collect();
        codes.sort();
        assert_eq!(codes, [0, 1, 1, 1, 1, 1]);
    }
}

#[test]
fn the_policy_goes_by_category_type_and_closed_days() {
    let library = lending();
    library.settings(
        "[circulation]\ntime_zone = 'Pacific/Auckland'\nclosed = ['sunday', '01-11', 2027-01-12]\nfine_limit = 1\n\
         [[circulation.rules]]\ncategory = 'Student'\ndays = 6\nfine_per_day = 0.25\nfine_cap = '2.00'\n\
         [[circulation.rules]]\nitem_type = 'laptop'\nlimit = 1\n[[circulation.rules]]\nitem_type = 'reference'\ndays = 0",
    );
    library.does("patron set p1 --category student --expires 30_June_2027");
    library.does("item add 1 --items 2c --barcode L1,L2 --type Laptop");
    library.does("item add 1 --barcode R1 --type reference");
    assert_eq!(
        [library.on("01-04", "loan issue p1 L1"), library.on("01-04", "loan issue p1 B1")]
            .map(|done| done["due"].clone()),
        ["2027-01-13"; 2]
    );
    library.refuses("loan issue p1 L2 --today 2027-01-04", "1 loan of the type Laptop");
    library.load(book("k", r"245  00$aAtlas|952  \\$aMAIN$oG1$pK1$yREFERENCE"), &[]);
    ["R1", "K1"]
        .into_iter()
        .for_each(|barcode| drop(library.refuses(&format!("loan issue p2 {barcode}"), "not for loan")));
    assert_eq!(
        [library.on("01-18", "loan return L1"), library.on("03-01", "loan return B1")]
            .map(|done| done["fine"].clone()),
        ["1.00", "2.00"]
    );
    library.refuses("loan issue p1 B1 --today 2027-03-01", "owes 3.00");
    library.on("01-04", "loan issue p3 B3");
    library.refuses("loan issue p3 B4 --today 2027-03-01", "with its overdue loans");
    library.does("fine waive p1");
    library.refuses("loan issue p1 B1 --today 2027-07-01", "good until 2027-06-30");
    library.on("07-01", "loan issue p1 B1 --override");
    for (wrong, cause) in [
        ("time_zone = 'Mars'", "no time zone"),
        ("lost_fee = 0.125", "two decimals"),
        ("closed = ['soon']", "a closed day"),
    ] {
        library.settings(&format!("[circulation]\n{wrong}"));
        library.run(&["daily"]).assert_says(cause);
    }
}

#[test]
fn holds_are_served_in_order_and_each_notice_goes_once() {
    let library = lending();
    library.on("01-04", "loan issue p3 B1");
    library.on("01-04", "loan issue p1 B2");
    assert_eq!(
        ["p2", "p1"].map(|patron| library.on("01-05", &format!("hold place {patron} 1"))["place"].clone()),
        [1, 2]
    );
    library.refuses("hold place p2 1", "has a hold on");
    library.refuses("loan renew B1 --today 2027-01-06", "placed a hold");
    assert_eq!(library.on("01-06", "loan return B1")["hold"]["kept_until"], "2027-01-13");
    library.refuses("loan issue p1 B1 --today 2027-01-07", "held for someone else");
    assert_eq!(library.on("01-14", "daily")["passed_on"], json!(["B1"]));
    library.on("01-14", "loan issue p1 B1");
    assert_eq!(library.on("01-15", "loan recall B1")["due"], "2027-01-22");
    let counts = |day: &str| {
        ["due_soon", "overdue"].map({
            let summary = library.on(day, "daily");
            move |name| summary[name].as_u64().unwrap()
        })
    };
    assert_eq!(
        ["01-16", "01-16", "01-19", "01-20", "01-21", "01-26"].map(counts),
        [[1, 0], [0, 0], [0, 1], [1, 0], [0, 0], [0, 2]]
    );
    let expected = [
        "two@example.org: Your hold is ready",
        "two@example.org: Your hold has ended",
        "one@example.org: Your hold is ready",
        "one@example.org: Please return a book",
    ];
    assert_eq!((&library.subjects()[..4], library.subjects().len()), (&expected.map(str::to_owned)[..], 8));

    library.does("hold place p2 3");
    library.refuses("loan issue p3 B3", "held for someone else");
    assert_eq!(library.does("hold list")["to_fetch"][0][1]["barcode"], "B3");
    library.does("item add 4 --items v._1-2");
    library.refuses("hold place p2 4", "choose a volume: v.1, v.2");
}

#[test]
fn a_loan_is_forgotten_once_it_is_back_and_paid_for() {
    let library = lending_in(Library::on_store(None));
    let mentions = || {
        let store = carrel_store::Store::open(&library.data()).unwrap();
        let tables = store
            .sql()
            .all("SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> 'records'", &[], |row| {
                row.get::<String>(0)
            })
            .unwrap();
        let has = |table: &&String| {
            let columns = store
                .sql()
                .all(&format!("SELECT name FROM pragma_table_info('{table}')"), &[], |row| {
                    row.get::<String>(0)
                })
                .unwrap();
            let text = columns
                .iter()
                .map(|column| format!("coalesce({column}, '')"))
                .collect::<Vec<_>>()
                .join(" || ");
            store
                .sql()
                .integer(&format!("SELECT count(*) FROM {table} WHERE {text} LIKE '%tides 1%'"), &[])
                .unwrap()
                > 0
        };
        tables.iter().filter(has).cloned().collect::<Vec<_>>().join(" ")
    };
    library.on("01-04", "loan issue p1 B1");
    library.refuses("patron remove p1", "having 1 loan");
    library.on("01-23", "loan return B1");
    library.refuses("patron remove p1", "owing 0.50");
    library.refuses("fine pay p1 0.60", "the 0.50 that is open");
    assert_eq!(library.does("fine pay p1 0,20")["owed"], "0.30");
    assert!(
        library.run(&["fine", "bill", "p1"]).text().contains("0.30  2027-01-23, overdue copy B1, of 0.50")
    );
    assert_eq!(mentions(), "fines");
    library.does("fine waive p1");
    assert_eq!(mentions(), "");
    library.does("patron remove p1");
}

#[test]
fn patrons_are_loaded_updated_and_removed_by_department() {
    let library = Library::new();
    let load = |sheet: &str, flags: &[&str]| {
        library.pipe(&[&["patron", "load", "-", "--format", "json"], flags].concat(), sheet)
    };
    let sheet = "Card number;Surname;First name;Dept;Expiry\n007;One;Reader;Botany;2027-06-30\n8;Two;Reader;Zoology;\n9;Three;Reader;Botany;01/02/2027\n";
    load(sheet, &["--department", "Botny"]).assert_says("no department Botny");
    load(sheet, &["--department", "botany"]).assert_says("row 4: \"01/02/2027\" could be");
    let again = load(&sheet.replace("One", "Uno").replace("01/02/2027", ""), &[]).json();
    assert_eq!(
        [&again["added"], &again["replaced"], &library.does("patron list uno")["patrons"][0]["id"]],
        [&json!(2), &json!(1), &json!("007")]
    );
    load("id,name\n1,A\n1,B\n", &[]).assert_says("row 2 has the id 1 too");
    library.refuses("patron remove --department Botny", "no department Botny");
    assert_eq!(library.does("patron remove --department Botany")["removed"], 2);
}

#[test]
fn a_copy_on_loan_keeps_its_record_and_itself_from_being_deleted() {
    let library = Library::with(titled("a", "Tides") + &titled("b", "Tides"));
    library.does("patron add p1 --name Reader");
    library.does("item add 1 --barcode B1");
    library.does("loan issue p1 B1");
    library.does("patron add p2 --name Other");
    library.does("hold place p2 1");
    assert_eq!(library.load(deletion("a"), &[]).counts(), [0, 0, 0, 0, 1]);
    for line in ["delete ID_a --yes", "undo 2", "item remove 1", "item withdraw B1 --reason worn"] {
        library.refuses(line, "on loan");
    }
    let merge = library.does("merge 2 1 --force")["load"].clone();
    library.refuses("delete ID_b --yes", "on loan");
    library.does(&format!("undo {merge}"));
    assert_eq!(library.does("find ID_a")["hits"][0]["copies"][0]["absence"], "on-loan");
    assert_eq!(library.does("loan return B1")["hold"]["record"], 1);
    let loaded = lending();
    loaded.does("loan issue p1 B1");
    loaded.refuses("undo 1", "a copy of it is on loan");
    loaded.load(titled("r1", "Tides 1"), &[]);
    assert_eq!(loaded.does("item mark B1 lost")["fine"], "30.00");
}

#[test]
fn a_lost_copy_is_billed_until_found_and_a_withdrawn_one_is_gone_for_good() {
    let library = lending();
    library.does("item add 1 --barcode X1");
    library.on("01-04", "loan issue p1 X1");
    assert_eq!(library.on("01-20", "item mark X1 lost")["fine"], "30.20");
    library.refuses("loan issue p2 X1", "marked as lost");
    library.does("loan return X1");
    assert_eq!(library.does("patron show p1")["owed"], "0.20");
    library.does("hold place p2 2");
    for barcode in ["X1", "B2"] {
        library.does(&format!("item withdraw {barcode} --reason Water_damage"));
        library.refuses(&format!("loan issue p1 {barcode}"), "withdrawn");
        assert_eq!(library.total(&format!("BARCODE {barcode}")), 0);
    }
    library.does("daily");
    assert_eq!(library.subjects(), ["two@example.org: Your hold has ended"]);
    library.refuses("item add 1 --barcode B2", "that of a withdrawn copy");
    assert_eq!(
        [
            &library.does("item withdrawals")["withdrawals"][1]["accession"],
            &library.does("item add 1")["items"][0]["accession"]
        ],
        [1, 2]
    );
    library.assert_sound();
}

#[test]
fn reserves_are_lent_briefly_until_the_end_of_term() {
    let library = lending();
    library.does("course set bio-1 --name Shores --teacher A._Teacher --ends 2027-03-31 --days 2");
    library.does("course add bio-1 --record 1");
    assert_eq!(library.does("course add bio-1 --author Wren --title Mosses")["request"], 1);
    assert_eq!(
        ["teacher", "mosses", "bio1", "ferns"]
            .map(|word| library.does(&format!("course list {word}"))["courses"].as_array().unwrap().len()),
        [1, 1, 1, 0]
    );
    assert_eq!(library.on("03-01", "loan issue p1 B1")["due"], "2027-03-03");
    library.refuses("loan renew B1 --today 2027-03-02", "on reserve");
    library.on("03-02", "loan return B1");
    assert_eq!(library.on("04-01", "loan issue p1 B1")["due"], "2027-04-15");
}
