//! `match`, `duplicates` and `merge`.

use serde_json::Value;

use crate::support::server::Server;
use crate::support::visitor::assert_has;
use crate::support::{Library, book, outside_data};

const TIDES: &str = r"020  \\$a0306406152|100  1\$aWren, Ann.|245  14$aThe tides of the northern seas /$cAnn Wren.|250  \\$a2nd ed.|260  \\$aLeith :$bHarbour Press,$c1990.|300  \\$axi, 240 p. ;$c23 cm.";

fn with_item(records: &[String]) -> Library {
    let library = Library::new();
    assert_eq!(library.load(records.concat(), &["--into", "copy"]).code, 0);
    library
}

/// Each candidate as its control number and verdict.
fn verdicts(answer: &Value) -> String {
    let candidates = answer["candidates"].as_array().unwrap().iter();
    candidates
        .map(|found| {
            format!("{} {}", found["control_number"].as_str().unwrap(), found["verdict"].as_str().unwrap())
        })
        .collect::<Vec<_>>()
        .join(", ")
}

fn matched(library: &Library, file: &str) -> Value {
    library.pipe(&["match", "-", "--format", "json"], file).json()
}

#[test]
fn slips_initials_and_missing_values_do_not_hide_a_match() {
    let library = with_item(&[book("c", TIDES)]);
    let without_isbn = TIDES.split_once('|').unwrap().1;
    for fields in [
        TIDES,
        without_isbn,
        &without_isbn.replace("northern", "nothern").replace("Wren, Ann.", "Wren, A."),
        &without_isbn
            .replace("2nd ed.", "Second edition")
            .replace("xi, 240 p.", "240 pages")
            .replace("Harbour Press", "Harbour Pr. Ltd."),
        r"020  \\$a978-0-306-40615-7|245  10$aTides of the northern seas",
    ] {
        assert_eq!(verdicts(&matched(&library, &book("in", fields))), "c match", "{fields}");
    }
    let row = "author,title,year,edition\nAnn Wren,Tides of the northern seas,1990,2nd ed.\n";
    assert_eq!(verdicts(&matched(&library, row)), "c match");
}

#[test]
fn another_version_of_the_work_is_never_a_match() {
    let first = TIDES.split_once('|').unwrap().1.replace(r"250  \\$a2nd ed.|", "");
    let first =
        format!(r"008  900101s1990    stk           000 0 eng d|{first}|700  1\$aBerg, Eva,$etranslator.");
    let library = with_item(&[book("c", &first)]);
    let with = |field: &str| format!("{first}|{field}");
    for same in
        [with(r"250  \\$a1st ed."), with(r"250  \\$aPaperback ed."), with("856  41$uhttps://example.org/")]
    {
        assert_eq!(verdicts(&matched(&library, &book("in", &same))), "c match", "{same}");
    }
    for (fields, reason) in [
        (with(r"250  \\$aRev. ed."), "later or special"),
        (with(r"250  \\$aNouv. éd."), "later or special"),
        (with(r"250  \\$a2nd ed."), "later or special"),
        (first.replace("xi, 240 p.", "3 v."), "a set"),
        (first.replace(" eng d", " por d"), "languages"),
        (with(r"041  1\$apor$heng"), "languages"),
        (with("240  10$aTides.$lPortuguese"), "languages"),
        (first.replace("Berg, Eva", "Shaw, Al"), "translators"),
        (with("856  40$uhttps://example.org/"), "online"),
        (with(r"020  \\$a0306406152$q(electronic bk.)"), "electronic"),
        (with(r"020  \\$a0306406152 (lg. print)"), "large print"),
    ] {
        let answer = matched(&library, &book("in", &fields));
        assert!(
            verdicts(&answer) == "c review"
                && answer["candidates"][0]["reasons"][0].to_string().contains(reason),
            "{fields}: {answer}"
        );
    }
}

#[test]
#[ignore = "needs outside data"]
fn no_near_twin_of_a_real_book_is_a_match_and_no_same_edition_is_lost() {
    let (library, path) = (Library::new(), |name: &str| outside_data(name).display().to_string());
    assert_eq!(library.run(&["load", "--into", "copy", &path("catalogs/uva-marc8.mrc")]).code, 0);
    let answers = |file: &str| library.run(&["match", &path(file), "--format", "json"]).json_lines();
    let verdict = |answers: &[Value], sought: &str, found: &str| {
        let answer = answers.iter().find(|answer| answer["control_number"] == sought).unwrap();
        let candidate =
            answer["candidates"].as_array().unwrap().iter().find(|own| own["control_number"] == found);
        candidate.map(|own| own["verdict"] == "match")
    };
    let (twins, labels) = (
        answers("matching/near-twins.mrc"),
        std::fs::read_to_string(path("matching/near-twins.csv")).unwrap(),
    );
    assert_eq!(labels.lines().count(), 841);
    for line in labels.lines().skip(1) {
        let [twin, _, source, is_same] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let found = verdict(&twins, twin, source);
        assert!(if is_same == "1" { found.is_some() } else { found != Some(true) }, "{line}");
    }
    assert_ne!(verdict(&answers("catalogs/uva-marc8.mrc"), "u234", "u993"), Some(true));
}

#[test]
fn what_may_be_another_book_is_never_a_match_and_the_reason_is_given() {
    let library = with_item(&[book("c", &TIDES.replace(" /$c", ".$nVolume 1 /$c"))]);
    for (fields, reason) in [
        (r"020  \\$a0306406152", "no title"),
        (r"020  \\$a0306406152|245  10$aA grammar of Basque", "titles differ"),
        (r"245  14$aThe tides of the northern seas", "too little"),
        (&TIDES.replace("xi, 240 p.", "1 online resource (xi, 240 p.)"), "electronic"),
        (&TIDES.replace("2nd", "3rd"), "editions differ"),
        (&TIDES.replace(" /$c", ".$nv. II /$c"), "volumes or parts"),
        (&TIDES.replace("$a0306", "$z0306"), "$z"),
        (&TIDES.replace("0306406152", "080442957X"), "ISBNs differ"),
        (&TIDES.replace("Wren", "Finch").replace("Ann", "Bo"), "authors differ"),
        (&TIDES.replace("1990", "1996"), "dates differ"),
    ] {
        let answer = matched(&library, &book("in", fields));
        assert!(
            verdicts(&answer) == "c review"
                && answer["candidates"][0]["reasons"].to_string().contains(reason),
            "{fields}: {answer}"
        );
    }
    assert_eq!(
        verdicts(&matched(
            &library,
            "author,title,year,volume\nAnn Wren,Tides of the northern seas,1990,2\n"
        )),
        "c review"
    );
    assert_eq!(verdicts(&matched(&library, "author,title\nBo Finch,A grammar of the seas\n")), "");
}

#[test]
fn the_reports_of_a_series_are_not_taken_for_each_other() {
    let study = |place: &str, more: &str| {
        format!(
            r"110  1\$aFlood Office.|245  10$aFlood insurance study of the county :$bborough of {place}|260  \\$bThe Office,$c1979.|300  \\$a14 p.{more}"
        )
    };
    let library = with_item(&[
        book("a", &study("Ambridge", r"|086  0\$aH 7:1")),
        book("b", &study("Baden.$nVolume 1, part 2", "")),
    ]);
    let row = |title: &str, kind: &str| {
        format!(
            "author,title,year,type\nFlood Office,Flood insurance study of the county{title},1979,{kind}\n"
        )
    };
    assert!(verdicts(&matched(&library, &row(" : borough of Ambrige", ""))).starts_with("a match"));
    for file in [
        book("in", &study("Vanport", "")),
        book("in", &study("Ambridge", r"|086  0\$aH 7:2")),
        book("in", &study("Baden.$nVolume 2, part 1", "")),
        row("", ""),
        row(" : borough of Ambridge : teacher's guide", ""),
        row(" : borough of Ambridge", "DVD"),
        "TY  - EBOOK\nAU  - Flood Office\nTI  - Flood insurance study of the county : borough of Ambridge\nPY  - 1979\nER  - \n".to_owned(),
    ] {
        assert!(!verdicts(&matched(&library, &file)).contains("match"), "{file}");
    }
    assert_eq!(library.json(&["duplicates", "--in", "copy"])["pairs"], serde_json::json!([]));
}

#[test]
fn names_and_words_in_another_order_bring_up_the_book() {
    let names = r"100  1\$aCox, N. S. M.|700  1\$aDews, J. D.|700  1\$aDolby, J. L.";
    let library = with_item(&[
        book(
            "cox",
            &format!(
                r"{names}|245  14$aThe computer and the library :$bthe role of the computer in handling information|260  \\$c1967"
            ),
        ),
        book("other", r"100  1\$aWren, Ann.|245  14$aThe library and the computer"),
    ]);
    for answer in [
        library.json(&["match", "--book", "computer and the library / Dolby"]),
        library.json(&["match", "--book", "dolby dews cox / the library and computer"]),
        matched(&library, "author,title\ndolby dews cox,the library and computer\n"),
    ] {
        assert!(verdicts(&answer).starts_with("cox review"), "{answer}");
    }
}

#[test]
fn the_fuller_of_equals_comes_first_and_the_thresholds_are_settings() {
    let library = with_item(&[book("thin", TIDES), book("full", &format!(r"{TIDES}|650  \0$aTides."))]);
    let row = "author,title,year,edition\nAnn Wren,Tides of the northern seas,1990,2\n";
    assert_eq!(verdicts(&matched(&library, row)), "full match, thin match");
    assert_eq!(
        verdicts(&library.pipe(&["match", "-", "--in", "catalog", "--format", "json"], row).json()),
        ""
    );
    library.settings("[matching]\nmatch = 1.0");
    assert_eq!(verdicts(&matched(&library, row)), "full review, thin review");
}

#[test]
fn a_bad_record_or_file_is_reported_and_the_rest_are_matched() {
    let library = with_item(&[book("c", TIDES)]);
    library.write("some.mrk", book("bad", "24  x") + &book("good", TIDES));
    let run = library.run(&["match", "missing.mrc", "some.mrk", "--format", "json"]);
    assert_eq!((run.code, run.json()["control_number"].as_str()), (1, Some("good")));
    run.assert_says("missing.mrc cannot be opened");
    run.assert_says("rejected: some.mrk");
}

#[test]
fn duplicates_are_listed_and_a_merge_keeps_every_copy_and_can_be_undone() {
    let library = Library::with(
        book("a", &format!(r"{TIDES}|650  \0$aTides.|852  \\$bMain$pA1"))
            + &book(
                "b",
                &format!(
                    r"{}|590  \\$aSigned.|852  \\$bAnnex$pB1",
                    TIDES.split_once('|').unwrap().1.replace("northern", "nothern")
                ),
            )
            + &book("later", &TIDES.replace("2nd", "3rd"))
            + "=LDR  00000nx  a2200000   4500\n=001  h\n=004  b\n=852  \\\\$bStore$pH1\n",
    );
    library.json(&["item", "add", "2", "--barcode", "I1"]);
    let pairs = library.json(&["duplicates"])["pairs"].clone();
    assert_eq!(
        (pairs.as_array().unwrap().len(), &pairs[0]["keep"]["id"], &pairs[0]["drop"]["id"]),
        (1, &1.into(), &2.into())
    );
    let (before, holders) = (library.export("mrk"), || {
        ["A1", "B1", "H1", "I1"].map(|barcode| library.find(&format!("BARCODE {barcode}")))
    });
    library.run(&["merge", "1", "3"]).assert_says("the editions differ");
    let merged = library.json(&["merge", "1", "2"]);
    assert_eq!((holders(), library.find("ANY signed")), (["a"; 4].map(String::from), "a".to_owned()));
    assert_eq!([library.run(&["merge", "1", "2"]).code, library.run(&["merge", "1", "1"]).code], [1, 1]);
    library.json(&["undo", &merged["load"].to_string()]);
    assert_eq!((holders(), library.export("mrk")), (["a", "b", "b", "b"].map(String::from), before));
    library.assert_sound();
}

#[test]
fn an_overlay_by_another_book_is_warned_of() {
    let library =
        with_item(&[book("c", TIDES), book("d", r"020  \\$a080442957X|245  10$aA grammar of Basque")]);
    library.load(book("own", r"245  10$aTides of the northern seas"), &[]);
    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    assert!(!clerk.get("/staff/desk?for=3&q=0306406152").body.contains("anyway"));
    assert_has(
        &clerk.get("/staff/desk?for=3&q=080442957X").body,
        &["seem to be different books", "Overlay #3 anyway"],
    );
    assert_eq!(clerk.post("/staff/take", &[("copy", "2"), ("over", "3")]).status, 400);
    assert_has(
        &clerk.post("/staff/take", &[("copy", "2"), ("over", "3"), ("force", "true")]).body,
        &["Basque"],
    );
    let headers = [("authorization", clerk.bearer.as_str()), ("content-type", "application/json")];
    let reply = server.send_with("POST", "/api/staff/take", &headers, br#"{"copy": 1, "over": 3}"#);
    assert_has(&reply.body, &["\"load\":", "seem to be different books"]);
}
