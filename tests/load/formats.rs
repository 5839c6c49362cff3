//! MARCXML, MARC-in-JSON, Aleph sequential and UNIMARC.

use carrel_record::Record;
use carrel_record::edit::Draft;

use crate::support::{Library, assert_finds, book, iso2709, records, titled, utf16};

fn xml(prefix: &str, id: &str, title: &str) -> String {
    format!(
        r#"<{prefix}record><{prefix}leader>00000nam a2200000 a 4500</{prefix}leader>
        <{prefix}controlfield tag="001">{id}</{prefix}controlfield>
        <{prefix}datafield tag="245" ind1="0" ind2='0'><{prefix}subfield code="a">{title}</{prefix}subfield></{prefix}datafield>
        </{prefix}record>"#
    )
}

fn json(id: &str, title: &str) -> String {
    format!(
        r#"{{"leader":"00000nam a2200000 a 4500","fields":[{{"001":"{id}"}},{{"245":{{"ind1":"0","ind2":"0","subfields":[{{"a":"{title}"}}]}}}}]}}"#
    )
}

fn harvested(records: &[(&str, Option<String>)]) -> String {
    let record = |(identifier, metadata): &(&str, Option<String>)| match metadata {
        Some(marc) => format!(
            "<record><header><identifier>{identifier}</identifier></header><metadata>{marc}</metadata></record>"
        ),
        None => format!(
            r#"<record><header status="deleted"><identifier>{identifier}</identifier></header></record>"#
        ),
    };
    format!(
        "<OAI-PMH><ListRecords>{}</ListRecords></OAI-PMH>",
        records.iter().map(record).collect::<String>()
    )
}

#[test]
fn every_form_gives_the_same_records() {
    let expected =
        records((titled("a", "Fish & Äpfel") + &titled("b", "Tides")).replace("=003  Test\n", "").as_bytes());
    // Aleph's records keep their system number too.
    let records = |bytes: &[u8]| {
        let without_number = |record: Record| {
            let mut draft = Draft::of(&record);
            draft.retain(|field| field.tag != "SYS");
            draft.finish()
        };
        records(bytes).into_iter().map(without_number).collect::<Vec<_>>()
    };
    let both = |prefix| {
        xml(prefix, "a", "Fish &amp; &#xC4;pfel")
            + "<!-- <record> -->"
            + &xml(prefix, "b", "<![CDATA[Tides]]>")
    };
    let sru = |data: [String; 2]| {
        let wrapped =
            data.map(|data| format!("<zs:record><zs:recordData>{data}</zs:recordData></zs:record>")).concat();
        format!("<zs:searchRetrieveResponse><zs:records>{wrapped}</zs:records></zs:searchRetrieveResponse>")
    };
    let pair = [xml("", "a", "Fish &amp; Äpfel"), xml("", "b", "Tides")];
    let objects = [json("a", r"Fish & \u00c4pfel"), json("b", "Tides")];
    let aleph = |id, title| {
        format!(
            "00000000{id} LDR   L 00000nam^a2200000^a^4500\n00000000{id} 001   L {}\n00000000{id} 24500 L $$a{title}\n",
            ["a", "b"][id]
        )
    };
    let forms = [
        format!(
            "<?xml version=\"1.0\"?>\n<collection xmlns=\"http://www.loc.gov/MARC21/slim\">{}</collection>",
            both("")
        ),
        format!(
            "\u{feff}\n<mx:collection xmlns:mx=\"info:lc/xmlns/marcxchange-v2\">{}</mx:collection>",
            both("mx:")
        ),
        both("marc:"),
        sru(pair.clone()),
        sru(pair.clone().map(|text| text.replace('&', "&amp;").replace('<', "&lt;"))),
        harvested(&[("oai:x:1", Some(pair[0].clone())), ("oai:x:2", Some(pair[1].clone()))]),
        objects.join("\r\n"),
        objects.concat(),
        format!("[\n{}\n]", objects.join(",\n")),
        format!("{{\"total\": 2, \"records\": [{}], \"next\": {{\"page\": null}}}}", objects.join(",")),
        aleph(0, "Fish & Äpfel") + &aleph(1, "Tides"),
    ];
    for form in forms {
        let run = Library::new().load(&form, &[]);
        assert_eq!((run.code, run.stderr.as_str()), (0, ""), "{form}");
        assert_eq!(records(form.as_bytes()), expected, "{form}");
        assert_eq!(records(&utf16(&form)), expected, "{form}");
    }
}

#[test]
fn a_broken_record_costs_no_other() {
    let (xml_record, json_record) = (xml("", "b", "Tides"), json("b", "Tides"));
    let mut files = Vec::new();
    for broken in [
        xml_record.replace("</subfield>", ""),
        xml_record.replace("tag=\"245\"", ""),
        xml("", "b", "x < y"),
        xml("", "b", "<!-- open"),
        xml("", "b", &"<i>".repeat(100_000)),
    ] {
        files.push(format!(
            "<collection>{}{broken}{}</collection>",
            xml("", "a", "Tides"),
            xml("", "c", "Tides")
        ));
    }
    files.push(format!(
        "<collection>{}{}{}</collection>",
        xml("", "a", "Tides"),
        &xml_record[..150],
        xml("", "c", "Tides")
    ));
    let cut = (1..json_record.len()).step_by(7).map(|length| json_record[..length].to_owned());
    for broken in cut.chain([
        "not JSON".to_owned(),
        "{\"title\": 1}".to_owned(),
        json("b", "a \" b"),
        format!("{{\"leader\":{}", "[".repeat(100_000)),
    ]) {
        files.push([json("a", "Tides"), broken.clone(), json("c", "Tides")].join("\n"));
        files.push(format!("[{},{broken},{}]", json("a", "Tides"), json("c", "Tides")));
    }
    for file in files {
        let library = Library::new();
        let run = library.load(&file, &[]);
        assert_eq!(
            (run.code, run.counts()),
            (1, [2, 0, 0, 0, 1]),
            "{}: {}",
            &file[..file.len().min(900)],
            run.stderr
        );
        run.assert_says("record 2, line ");
    }
}

#[test]
fn a_file_that_is_cut_off_between_records_says_so() {
    for file in [format!("<collection>{}", xml("", "a", "Tides")), format!("[{},", json("a", "Tides"))] {
        let run = Library::new().load(file, &[]);
        assert_eq!((run.code, run.counts()[0]), (1, 1));
        run.assert_says("is cut off");
    }
}

#[test]
fn entities_are_not_expanded() {
    let library = Library::new();
    let secret = library.write("secret", "classified");
    let doctype = format!(
        r#"<!DOCTYPE collection [<!ENTITY in "inner"><!ENTITY out SYSTEM "file://{}">]>"#,
        secret.display()
    );
    let run =
        library.load(format!("{doctype}<collection>{}</collection>", xml("", "a", "R&D &in; &out;")), &[]);
    run.assert_says("the entity \"&out;\" was left as it stands");
    assert_eq!(library.json(&["find", "ID a"])["hits"][0]["title"], "R&D &in; &out");
}

#[test]
fn other_xml_is_refused_with_one_message_and_an_empty_reply_is_not() {
    let run =
        Library::new().load(format!("<html>{}</html>", "<record><title>x</title></record>".repeat(50)), &[]);
    assert_eq!((run.code, run.stderr.lines().count()), (1, 1));
    let run = Library::new().load(r#"<OAI-PMH><error code="noRecordsMatch">None</error></OAI-PMH>"#, &[]);
    assert_eq!(run.code, 0);
    run.assert_says("noRecordsMatch None");
}

#[test]
fn an_oai_deletion_finds_its_record_by_identifier_or_control_number() {
    let library = Library::with(book("77", "003  X|245  00$aTides") + &titled("1", "Tides"));
    library.load(harvested(&[("oai:x:1", Some(xml("", "own", "Tides")))]), &[]);
    let deletions = harvested(&[("oai:x:1", None), ("oai:x:77", None), ("oai:x:404", None)]);
    assert_eq!(library.load(deletions, &[]).counts(), [0, 0, 1, 2, 0]);
    assert_eq!(library.find("T tides"), "1");
}

#[test]
fn an_aleph_record_is_known_by_its_system_number_and_can_be_deleted() {
    let library = Library::with(
        "000000042 FMT   L BK\n000000042 LDR   L 00000nam^^2200000^a^4500\n000000042 24510 L $$aUS$$$bTides\n",
    );
    assert_eq!(library.json(&["find", "ID 000000042"])["hits"][0]["title"], "US$ Tides");
    assert_eq!(
        library.load("000000042 LDR   L 00000nam^^2200000^a^4500\n000000042 DEL   L $$aY\n", &[]).counts()[3],
        1
    );
}

#[test]
fn an_aleph_deletion_needs_no_leader() {
    let library = Library::with("000000042 LDR   L 00000nam^^2200000^a^4500\n000000042 24510 L $$aTides\n");
    let run = library.load("000000042 DEL   L $$aY\n", &[]);
    assert_eq!(run.counts()[3], 1);
    assert!(!run.stderr.contains("no leader"), "{}", run.stderr);
}

#[test]
fn unimarc_is_searched_by_its_own_tags_and_exported_as_it_came() {
    let bytes = iso2709(&book(
        "u",
        r"010  \\$a2-07-036024-5|020  \\$aFR$b09876543|100  \\$a19961119d1862    k  y0frey50      ba|101  0\$afre|200  1\$aLes misérables$fVictor Hugo|210  \\$aParis$cPagnerre|500  10$aOriginal|606  \\$aPauvres$yFrance|610  0\$aRoman|700  \1$aHugo$bVictor|712  02$aAcadémie|995  \\$f123$kR HUG",
    ));
    let library = Library::new();
    let run = library.load(&bytes, &[]);
    assert_eq!((run.stderr.as_str(), &run.json()["unimarc_records"]), ("", &1.into()));
    let found = "T miserables original AND PN Hugo, V. AND CN academie AND S3 pauvres AND S1 france AND SU roman AND ISBN 2070360245 \
                 AND DATE 1862 AND LANGUAGE French AND PUBLISHER pagnerre AND BARCODE 123";
    assert_finds(
        &library,
        &[(found, "u"), ("CRD 2-070360245 OR PN 19961119d1862 OR S2 roman OR T pagnerre OR DATE 1996", "")],
    );
    assert_eq!(library.export("marc"), bytes);
}
