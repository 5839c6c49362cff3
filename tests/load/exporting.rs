use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::{Library, book, outside_data, outside_program, records, seeded_runner, titled};

const WHOLE_FORMATS: [&str; 4] = ["marc", "marcxml", "json", "mrk"];

/// Records in MARC-in-JSON, full of what each format has to escape.
fn any_records() -> impl Strategy<Value = Vec<Value>> {
    let awkward = [
        "$",
        "{dollar}",
        "{",
        "\\",
        "&amp;",
        "&#x41;",
        "<b>",
        "]]>",
        "\"",
        " ",
        "\n",
        "\r\n",
        "\t",
        "\u{1b}[0m",
        "\0",
        "e\u{301}",
        "\u{feff}",
        "=245  ",
        "圖😀",
    ];
    let piece = prop_oneof![
        prop::sample::select(awkward.to_vec()).prop_map(String::from),
        "[a-z ]{0,6}",
        "\\PC{0,2}"
    ];
    let text = prop::collection::vec(piece, 0..5).prop_map(|pieces| pieces.concat()).boxed();
    let control = ("00[3-9]|FMT", text.clone()).prop_map(|(tag, text)| json!({ tag: text }));
    let subfields = prop::collection::vec(
        ("[a-z0-9$&<\"{\\\\ å]", text).prop_map(|(code, text)| json!({ code: text })),
        1..4,
    );
    let data = ("0[1-9]0|[1-9][0-9]{2}|CAT", "[ -~]", "[ 0-9]", subfields)
        .prop_map(|(tag, first, second, subfields)| json!({ tag: { "ind1": first, "ind2": second, "subfields": subfields } }));
    let record = (
        "00000[nc][aemzx][ms] a2200000[ 17][ ai] 4500",
        prop::collection::vec(prop_oneof![1 => control, 4 => data], 0..6),
    );
    prop::collection::vec(record, 1..12).prop_map(|records| {
        let numbered = |(number, (leader, mut fields)): (usize, (String, Vec<Value>))| {
            fields.insert(0, json!({ "001": number.to_string() }));
            json!({ "leader": leader, "fields": fields })
        };
        records.into_iter().enumerate().map(numbered).collect()
    })
}

#[test]
fn what_is_exported_loads_again_as_equal_records() {
    let outcome = seeded_runner(120).run(&any_records(), |generated| {
        let input = json!(generated).to_string();
        let (library, expected) = (Library::with(&input), records(input.as_bytes()));
        prop_assert_eq!(expected.len(), generated.len());
        for format in WHOLE_FORMATS {
            let exported = library.export(format);
            prop_assert_eq!(&records(&exported), &expected, "{}", format);
            prop_assert_eq!(library.load(&exported, &[]).counts(), [0, 0, expected.len() as u64, 0, 0]);
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_record_too_long_for_iso_2709_is_reported_and_whole_in_other_formats() {
    let long = titled("long", &"x".repeat(12_000));
    let library = Library::with(long.clone() + &titled("short", "Tides"));
    let run = library.run(&["export", "--as", "marc"]);
    assert_eq!((run.code, records(&run.stdout).len()), (1, 1));
    run.assert_says("record #1 (long) was left out: field 245 has 12005 bytes");
    assert_eq!(records(&library.export("marcxml"))[0], records(long.as_bytes())[0]);
}

#[test]
fn a_cell_that_would_run_as_a_formula_stays_text_and_loads_again_as_it_was() {
    let titles = ["=1+1", "+x", "-x", "@SUM(A1)", "x;=1"];
    let library = Library::with(titles.map(|title| titled(title, &format!("{{U+0009}}{title}"))).concat());
    let csv = String::from_utf8(library.export("csv")).unwrap();
    assert!(
        ["\"'=1+1\"", "\"'+x\"", "\"'-x\"", "\"'@SUM(A1)\"", "\"x;=1\""]
            .iter()
            .all(|cell| csv.matches(cell).count() == 2),
        "{csv}"
    );
    assert_eq!(Library::with(csv).json(&["find", "T 1"])["hits"][0]["title"], "=1+1");
}

#[test]
fn the_brief_formats_keep_what_a_citation_needs() {
    let title = r"Costs & 100% of {lcub}x_1{rcub} \ {dollar}5 #2 ~ Brücke";
    let fields = format!(
        r"008  900101s1987|020  \\$a0306406152|100  1\$aPlaceholder, Ann,$d1900-|245  10$a{title} /$cAnn.|264  \1$aTown :$bSample Press,|650  \0$aTides.|710  2\$aSample Society and Institute."
    );
    let library = Library::with(book("a", &fields) + "=LDR  00000nz  a2200000n  4500\n=150  \\\\$aTides\n");
    for format in ["csv", "ris", "bibtex"] {
        let run = library.run(&["export", "--as", format]);
        run.assert_says("leaves out 1 authority or holdings record");
        let again = Library::with(&run.stdout);
        let answer = again.json(&["find", "PN Placeholder, A. AND CN sample society institute AND DATE 1987 AND ISBN 0306406152 AND PUBLISHER sample AND SU tides"]);
        assert_eq!(answer["hits"][0]["title"], r"Costs & 100% of {x_1} \ $5 #2 ~ Brücke", "{}", run.text());
    }
}

#[test]
fn an_export_of_nothing_is_a_well_formed_file() {
    let library = Library::with(titled("a", "Tides"));
    for format in ["marcxml", "json", "csv"] {
        let run = Library::new().load(library.run(&["export", "T nothing", "--as", format]).stdout, &[]);
        assert_eq!((run.code, run.counts()), (0, [0; 5]), "{format}");
    }
}

#[test]
#[ignore = "needs yaz-marcdump and outside data"]
fn yaz_reads_what_is_exported_without_complaint() {
    let library = Library::with(titled("control", "Red{U+001B} tide"));
    for name in [
        "catalogs/uva-marc8.mrc",
        "catalogs/lc-sample.xml",
        "catalogs/nyu-arabic.mrc.gz",
        "authorities/lc-names.xml",
        "formats/qa-catalogue/alephseq/alephseq-example2.txt",
    ] {
        assert_eq!(library.load_path(&outside_data(name)).code, 0);
    }
    library.load(carrel_corpora::ECOLOGY_COLLECTION, &[]);
    let count = records(&library.export("mrk")).len();
    for format in ["marc", "marcxml"] {
        let path = library.write(format, library.export(format));
        let dump = outside_program("yaz-marcdump", &["-i", format, "-o", "line", path.to_str().unwrap()]);
        let text = String::from_utf8_lossy(&dump.stdout);
        // YAZ prints a complaint in parentheses before the record, or as an XML comment.
        let complaints: Vec<&str> =
            text.lines().filter(|line| line.starts_with('(') || line.starts_with("<!--")).collect();
        assert_eq!((dump.code, dump.stderr.as_str(), complaints), (0, "", vec![]), "{format}");
        assert_eq!(
            text.lines()
                .filter(|line| line.len() == 24 && line.ends_with("4500") && line[..5].parse::<u32>().is_ok())
                .count(),
            count
        );
    }
}

/// Found by fuzzing: only the repair of its 100 makes this record look like UNIMARC.
#[test]
fn a_record_is_told_to_be_unimarc_after_its_repairs() {
    let library = Library::with(book("a", "100  1219961119d1862    k  y0frey50      ba"));
    assert_eq!(library.load(library.export("marcxml"), &[]).counts(), [0, 0, 1, 0, 0]);
}
