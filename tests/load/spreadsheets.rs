use rust_xlsxwriter::Workbook;

use crate::support::{Library, assert_finds, records, utf16};

const ROWS: [[&str; 9]; 3] = [
    ["Author", "Title", "Publisher", "Year", "ISBN", "Call number", "Category", "Subjects", "Barcode"],
    [
        "Müller, Anna; Placeholder, B.",
        "The \"tides\", again",
        "Sample Press",
        "1987",
        "0306406152",
        "551.4 MUL",
        "Book",
        "Tides; Sea -- Maps",
        "00123",
    ],
    ["Sample Field Station", "Moss counts", "", "2001", "9780804429573", "", "Report", "", ""],
];

fn delimited(separator: &str) -> String {
    let cell = |text: &&str| {
        if text.contains([',', ';', '"']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            (*text).to_owned()
        }
    };
    ROWS.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator) + "\n").collect()
}

/// As people make them: a title above, an empty column, numbers as numbers, and a sheet of notes.
fn workbook() -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Kept by the library").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "Accessions").unwrap();
    for (row, cells) in (2..).zip(ROWS) {
        for (column, text) in (1..).zip(cells) {
            match text.parse::<f64>() {
                Ok(number) if text != "00123" => sheet.write(row, column, number).unwrap(),
                _ => sheet.write(row, column, text).unwrap(),
            };
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn rows_become_records_that_every_index_finds() {
    let library = Library::new();
    let run = library.load(delimited(","), &[]);
    assert_eq!((run.counts()[0], run.stderr.as_str()), (2, ""));
    for request in [
        "T \"the tides again\" AND PN Mueller, A. AND PN placeholder AND PUBLISHER sample press AND DATE 1987",
        "ISBN 9780306406157 AND CALL 551.4 AND BARCODE 00123 AND S3 sea AND S4 maps",
        "CN sample field station AND TYPE report",
        "TYPE book",
    ] {
        assert_eq!(library.total(request), 1, "{request}");
    }
    assert_eq!(library.load(workbook(), &[]).counts(), [0, 0, 2, 0, 0]);
}

#[test]
fn the_way_a_sheet_was_saved_does_not_matter() {
    let clean = delimited(",");
    let (header, body) = clean.split_once('\n').unwrap();
    let variants = [
        delimited(";").into_bytes(),
        delimited("|").into_bytes(),
        delimited(", ").into_bytes(),
        utf16(&delimited("\t").replace('\n', "\r\n")),
        format!("\u{feff}sep=;\r\n{}", delimited(";")).into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        format!(
            "Title list, by author\n\n,,,\n{}\n,,,,,,,,\n\n{body}\n\n{}\n",
            header.to_uppercase(),
            header.to_uppercase()
        )
        .into_bytes(),
        format!("{}\n{body}", header.replace("Call number", "call_no.").replace("Author", " Author(s) "))
            .into_bytes(),
        clean
            .replace("0306406152", "306406152")
            .replace("1987", "1987.0")
            .replace("00123", "\"=\"\"00123\"\"\"")
            .into_bytes(),
        encoding_rs::WINDOWS_1252.encode(&clean).0.into_owned(),
        workbook(),
    ];
    for variant in variants {
        assert_eq!(records(&variant), records(clean.as_bytes()), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn unknown_columns_are_kept_and_reported_or_mapped() {
    let sheet = "Buchtitel;Control no;Spender;Preis;Row\nGezeiten;a;Placeholder Fund;12,50;1\n";
    let library = Library::new();
    library
        .load(sheet, &[])
        .assert_says("has no column for the title; name it, as in --map 'Buchtitel=title'");
    let run = library.load(sheet, &["--map", "Buchtitel=title"]);
    run.assert_says("the column \"Spender\" is not known, and is kept in field 989; --map");
    let run = library.load(sheet, &["--map", "buchtitel=title,Spender=590a", "--map", "Row=ignore"]);
    assert_eq!((run.counts()[1], run.stderr.lines().count()), (1, 1));
    assert_finds(&library, &[("T gezeiten AND ANY placeholder", "a"), ("ANY 12 50", "")]);
    assert!(String::from_utf8(library.export("mrk")).unwrap().ends_with("=989  \\\\$apreis$b12,50\n\n"));
    assert_eq!(library.load(sheet, &["--map", "Buchtitel=nothing"]).code, 2);
}

#[test]
fn a_table_with_no_known_heading_is_refused_with_the_flag_that_helps() {
    let run = Library::new().load("Eins;Zwei\na;b\n", &[]);
    assert_eq!(run.code, 1);
    run.assert_says("\"Eins\", \"Zwei\"); say what its columns hold, as in --map");
}

#[test]
fn a_mangled_isbn_is_reported_and_not_indexed() {
    let library = Library::new();
    let run = library.load("title;isbn\nOne;9.78E+12\nTwo;9,78031E+12\nThree;9780310000000\n", &[]);
    assert_eq!((run.counts()[0], run.stderr.matches("a spreadsheet has turned the ISBN").count()), (3, 3));
    assert_eq!(library.total("ISBN 9* OR ISBN 9.78E+12"), 0);
}

#[test]
fn a_bad_row_costs_no_other() {
    let sheet = "title,note,control number\nOne,\"two\nlines\",a\n\"Unclosed,x,b\nToo,many,cells,c\n\"Quoted\" start,12\" disc,d\n\"Last, good\",,e\n,No title,f\n";
    let library = Library::new();
    let run = library.load(sheet, &[]);
    assert_eq!((run.code, run.counts()), (1, [4, 0, 0, 0, 2]));
    run.assert_says("record 2, line 4, byte 44: a quotation mark in it is not closed");
    run.assert_says("it has 4 cells under 3 headings");
    assert_finds(&library, &[("TYPE book", "a d e f"), ("ANY \"two lines\"", "a")]);
    assert_eq!(library.json(&["find", "ID d"])["hits"][0]["title"], "\"Quoted\" start");
}

#[test]
fn one_column_of_titles_may_have_commas() {
    assert_eq!(Library::with("Title\nRed, white and blue\nGreen\n").total("T \"red white\" OR green"), 2);
}

#[test]
fn cells_that_list_several_values_are_taken_apart() {
    let sheet = "Subject,Ecology\n\ntitle,author,isbn,language,call number,location,barcode\n\
                 Tides,\"Smith, J., Jones, K. & Lee, M.\",9780804429573 0-306-40615-2,English,QA1; QA2,Main; -,1; 2\n";
    let copies = serde_json::json!([
        { "location": "Main", "call_number": "QA1", "barcode": "1" },
        { "location": "", "call_number": "QA2", "barcode": "2" },
    ]);
    let library = Library::with(sheet);
    for library in [&library, &Library::with(library.export("csv"))] {
        assert_eq!(
            library.json(&["find", "PN Jones, K. AND Lee, M. AND ISBN 0306406152 AND LANGUAGE eng"])["hits"]
                [0]["copies"],
            copies
        );
    }
}

#[test]
fn rows_that_may_have_been_lost_are_reported() {
    Library::new()
        .load("title,year\n\"Two,1991\nFour 12\",1993\n", &[])
        .assert_says("is a quotation mark stray?");
    Library::new()
        .load("title,control number\nOne,1\nTwo,1\n", &[])
        .assert_says("has the same control number");
}
