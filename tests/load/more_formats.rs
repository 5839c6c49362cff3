//! The formats and sheets that become brief records.

use rust_xlsxwriter::{Format, Workbook};
use serde_json::json;

use crate::support::{Library, gzip, outside_data, titled, zip};

const ONIX: &str = r#"<ONIXMessage release="3.0"><Product><RecordReference>r1</RecordReference>
<ProductIdentifier><ProductIDType>15</ProductIDType><IDValue>9780306406157</IDValue></ProductIdentifier><DescriptiveDetail>
<TitleDetail><TitleType>01</TitleType><TitleElement><TitleElementLevel>01</TitleElementLevel><TitleText>Tides</TitleText></TitleElement></TitleDetail>
<Contributor><ContributorRole>A01</ContributorRole><NamesBeforeKey>Ann</NamesBeforeKey><KeyNames>Wren</KeyNames></Contributor></DescriptiveDetail>
<PublishingDetail><PublishingDate><PublishingDateRole>01</PublishingDateRole><Date>19870301</Date></PublishingDate></PublishingDetail></Product></ONIXMessage>"#;

fn ods(cells: &[[&str; 4]]) -> Vec<u8> {
    let cell = |text: &&str| {
        format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
    };
    let rows: String = cells
        .iter()
        .map(|row| format!("<table:table-row>{}</table:table-row>", row.iter().map(cell).collect::<String>()))
        .collect();
    let content = format!(
        r#"<office:document-content><table:table table:name="One">{rows}</table:table></office:document-content>"#
    );
    zip(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn each_format_gives_title_author_year_and_isbn() {
    let texts = [
        "%0 Book\n%T Tides\n%A Wren, Ann\n%D 1987\n%@ 0306406152\n",
        "FN Clarivate\nVR 1.0\nPT B\nAU Lind, E\n   Wren, Ann\nTI Tides\nPY 1987\nBN 978-0-306-40615-7\nER\n\nEF\n",
        r#"[{"type":"book","title":"<i>Tides</i>","author":[{"family":"Wren","given":"Ann"}],"issued":{"date-parts":[[1987]]},"ISBN":"0306406152"}]"#,
        ONIX,
        r#"<modsCollection><mods><titleInfo><title>Tides</title></titleInfo><name><namePart type="family">Wren</namePart><namePart type="given">Ann</namePart></name>
           <originInfo><dateIssued>1987</dateIssued></originInfo><identifier type="isbn">0306406152</identifier></mods></modsCollection>"#,
        r#"<OAI-PMH><record><header><identifier>oai:x:1</identifier></header><metadata><oai_dc:dc><dc:title>Tides</dc:title><dc:creator>Wren, Ann</dc:creator>
           <dc:date>2019-03-01T10:00:00Z</dc:date><dc:date>1987</dc:date><dc:identifier>urn:isbn:0306406152</dc:identifier></oai_dc:dc></metadata></record></OAI-PMH>"#,
        "Book Id\tTitle\tPrimary Author\tPublication\tISBN\tPrivate Comment\n7\tTides\tWren, Ann\tHarbour (1987), Hardcover\t[0306406152]\tSecret\n",
        "Book Id,Title,Author,Author l-f,Additional Authors,ISBN,Year Published,Private Notes\n7,Tides,Ann Wren,\"Wren, Ann\",,\"=\"\"0306406152\"\"\",1987,Secret\n",
        "author_sort,authors,comments,isbn,pubdate,title,uuid\n\"Wren, Ann\",Eva Lind & Ann Wren,<p>Sea</p>,0306406152,1987-03-01T00:00:00+00:00,Tides,u1\n",
        "Key,Item Type,Publication Year,Author,Title,Publication Title,ISBN,Date,Notes\nK1,book,1987,\"Wren, Ann\",Tides,,0306406152,1987-03,Secret\n",
    ];
    let workbook = ods(&[["Title", "Author", "Year", "ISBN"], ["Tides", "Wren, Ann", "1987", "0306406152"]]);
    let library = Library::new();
    for (number, input) in texts.iter().map(|text| text.as_bytes()).chain([&workbook[..]]).enumerate() {
        let run = library.load(input, &["--source", &number.to_string()]);
        assert_eq!((run.counts(), run.stderr.as_str()), ([1, 0, 0, 0, 0], ""), "{number}");
        assert_eq!(
            library.total("T tides AND PN Wren, Ann AND DATE 1987 AND ISBN 9780306406157 NOT ANY secret"),
            number as u64 + 1
        );
    }
    let deletion = "<ONIXMessage><Product><RecordReference>r1</RecordReference><NotificationType>05</NotificationType></Product></ONIXMessage>";
    assert_eq!(library.load(deletion, &["--source", "3"]).counts()[3], 1);
}

#[test]
fn a_tar_archive_and_a_list_of_isbns_are_read() {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, text) in
        [("a.mrk", titled("a", "Tides")), ("isbns.txt", "0-306-40615-2\n\n9780804429573\n".to_owned())]
    {
        let mut header = tar::Header::new_ustar();
        header.set_size(text.len() as u64);
        archive.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    let library = Library::with(gzip(&archive.into_inner().unwrap()));
    assert_eq!(library.total("T tides OR ISBN 9780306406157 OR 080442957X"), 3);
}

#[test]
fn a_workbook_is_read_as_it_is_shown() {
    let mut workbook = Workbook::new();
    let (sheet, padded) = (workbook.add_worksheet(), Format::new().set_num_format("00000"));
    sheet
        .write_row(0, 0, ["Title", "Barcode"])
        .unwrap()
        .merge_range(1, 0, 2, 0, "Tides", &Format::new())
        .unwrap();
    sheet.write_with_format(1, 1, 123, &padded).unwrap().write_with_format(2, 1, 124, &padded).unwrap();
    workbook.add_worksheet().write_column(0, 0, ["Title", "Weeded"]).unwrap().set_hidden(true);
    let library = Library::new();
    let run = library.load(workbook.save_to_buffer().unwrap(), &[]);
    run.assert_says("it is hidden");
    assert_eq!((run.counts()[0], library.total("T tides AND BARCODE 00123 AND 00124")), (1, 1));
}

#[test]
fn a_sheet_without_titles_is_refused_with_the_flag_that_helps() {
    let library = Library::new();
    library.load("Nr;Buchtitel;Autor\n1;Die Gezeiten;Wren\n", &[]).assert_says("--map 'Buchtitel=title'");
    let prose = library
        .load("Dear colleague,\nthe list has a, title, and more\nof each book.\nYours, as ever\n", &[]);
    assert_eq!((prose.code, prose.counts()), (1, [0; 5]));
    let run = library
        .load("Tides,\"Wren, Ann\"\nOwls,\"Lind, Eva\"\n", &["--map", "column 1=title,column 2=author"]);
    assert_eq!((run.counts()[0], library.total("T tides AND PN Wren")), (2, 1));
}

#[test]
#[ignore = "needs outside data"]
fn other_systems_exports_load_and_can_be_searched() {
    for (name, request) in [
        (
            "cds-isis.iso",
            "T transpiration individual plants AND PN Franco, C. AND DATE 1965 AND SU plant physiology",
        ),
        ("kbart.txt", "T medieval canon law AND ISSN 0146-2989 AND DATE 1971"),
        ("koha-sample.xml.gz", "T street shuffle AND PN Heylin AND DATE 2013 AND ISBN 9780670026623"),
        ("mods.xml", "T miscellaneous compilation AND PN Higden AND DATE 1400"),
        ("onix-short-tags.xml", "T acts apostles AND PN Barr, Beth AND DATE 2009 AND ISBN 160258186X"),
        ("onix.xml", "T picture dictionary AND PN Shapiro AND DATE 1998 AND ISBN 0194351890"),
        ("ovid.ris", "T self criticism AND PN Irons, Chris AND DATE 2019 AND ISSN 1063-3995"),
        ("pubmed.txt", "T nitrate AND PN Neilen, Amanda AND DATE 2017 AND ISSN 1879-1026 AND ID 28441597"),
        ("scopus.bib", "T soil fauna AND PN Dou, Z. AND DATE 2020 AND ISSN 2096-4129"),
        ("sirsi-split-records.mrc", "T first split AND DATE 1939 AND BARCODE 101 AND 103 AND 105"),
        ("turbomarc.xml", "T code4lib AND DATE 2007 AND ISSN 1940-5758"),
        ("web-of-science.ciw", "T soil fauna AND PN Pan, Xu AND DATE 2020 AND ISSN 2332-8878"),
    ] {
        let (library, path) = (Library::new(), outside_data("exports").join(name));
        let run = library.load_path(&path);
        assert_eq!((run.code, library.total(request)), (0, 1), "{name}: {}", run.stderr);
        assert_eq!(library.load_path(&path).counts()[..2], [0, 0], "{name}");
        assert_eq!(library.load(library.export("csv"), &[]).counts()[..2], [0, 0], "{name}");
    }
}

#[test]
#[ignore = "needs outside data"]
fn kohas_sample_has_the_same_titles_after_its_items_change() {
    let library = Library::new();
    library.load_path(&outside_data("exports/koha-sample.xml.gz"));
    let exported = String::from_utf8(library.export("mrk")).unwrap();
    for night in 0..2 {
        let records = exported.split("=LDR").skip(1).enumerate();
        let export: String = records
            .map(|(number, record)| {
                format!("=LDR{}\n=952  \\\\$aMAIN$pB{number}$l{night}\n\n", record.trim_end())
            })
            .collect();
        assert_eq!(library.load(export, &["--complete"]).counts(), [0, 436, 0, 0, 0]);
    }
    assert_eq!(
        (library.json(&["check"])["records"]["catalog"].clone(), library.total("BARCODE B*")),
        (json!(436), 436)
    );
}

#[test]
fn a_corrected_row_takes_its_copy_to_the_right_title() {
    let sheet = "Acc No,Title\n1,Mosses\n2,Owls\n3,Moses\n4,Mosses\n";
    let library = Library::with(sheet);
    assert_eq!(library.load(sheet.replace("Moses", "Mosses"), &[]).counts(), [0, 1, 1, 1, 0]);
    assert_eq!(library.total("T mosses AND BARCODE 1 AND 3 AND 4"), 1);
    library.load("Acc No,Title\n1,Cooking\n", &[]).assert_says("the barcode 1 is on a copy of #1");
}
