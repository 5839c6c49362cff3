//! RIS and BibTeX.

use crate::support::Library;

const FOUND: &str = "T \"Über die Gezeiten\" AND PN Müller, Anna AND PN van Beispiel, J. AND DATE 1987 AND TYPE article AND SU tides AND ANY sample journal";

#[test]
fn ris_references_load() {
    let library = Library::new();
    let ris = "Provider: Sample\r\n\r\nTY  - JOUR\r\nAU  - Müller, Anna\r\nAU  - van Beispiel, J.\r\nTI  - Über die\r\n Gezeiten\r\nJO\u{a0} – Sample journal\r\nPY  - 1987/05//\r\n\
               SP  - 10\r\nEP  - 19\r\nKW  - moon\r\ntides\r\nSN  - 0028-0836\r\nC1  - extra\r\nER  - \r\n\r\nTY  - BOOK\r\nER  -\r\nTY  - RPRT\r\nT1  - Moss counts\r\nSN  - 0306406152\r\nER  -";
    let run = library.load(ris, &[]);
    assert_eq!(run.counts(), [2, 0, 0, 0, 1]);
    assert_eq!(
        [FOUND, "ISSN 00280836", "TYPE report AND ISBN 0306406152"].map(|request| library.total(request)),
        [1; 3]
    );
    let mrk = String::from_utf8(library.export("mrk")).unwrap();
    assert!(mrk.contains("$gp. 10-19") && mrk.contains("$ac1$bextra"), "{mrk}");
}

#[test]
fn bibtex_entries_load_and_a_broken_one_costs_no_other() {
    let bibtex = r#"% A comment
@String{sj = "Sample" # " journal"}
@ARTICLE{one,
  author = {Anna M{\"u}ller and J. van Beispiel and others},
  title = "{\"U}ber die \emph{Gezeiten}",
  journal = sj, year = 1987, month = may, keywords = {moon, tides},
}
@book{broken, title = {Never closed, year = 1990}
@techreport(three, title = {Costs of 5$ \& more}, author = {{Sample Field Station}}) 
@misc{one, title = {Same key}} @misc{five, title = {Same line}}
"#;
    let library = Library::new();
    let run = library.load(bibtex, &[]);
    assert_eq!(run.counts(), [4, 0, 0, 0, 1], "{}", run.stderr);
    run.assert_says("line 8");
    assert_eq!(
        [FOUND, "CN sample field station AND TYPE report", "T same"].map(|request| library.total(request)),
        [1, 1, 2]
    );
    assert_eq!(library.json(&["find", "T costs"])["hits"][0]["title"], "Costs of 5$ & more");
}

#[test]
fn bibtex_strings_cannot_grow_without_end() {
    let doubling: String =
        (1..60).map(|step| format!("@string{{s{step} = s{0} # s{0}}}\n", step - 1)).collect();
    let run =
        Library::new().load(format!("@string{{s0 = \"ha\"}}\n{doubling}@book{{a, title = {{Tides}}}}"), &[]);
    assert_eq!(run.counts()[0], 1);
    run.assert_says("larger than the limit");
}
