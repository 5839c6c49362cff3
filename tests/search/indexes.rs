//! What each index holds, and how values are matched in it.

use crate::support::{Library, assert_finds, book, titled};

#[test]
fn a_personal_name_matches_within_one_name() {
    let library = Library::with(
        [
            book("james", r"100  1\$aJames, Henry,$d1843-1916,$eauthor.|700  1\$aAdams, Susan."),
            book("henry", r"100  1\$aHenry, James P."),
            book("tolkien", r"100  1\$aTolkien, J. R. R.$q(John Ronald Reuel)"),
            book("ortega", r"700  12$aOrtega y Gasset, José.$tMeditations.|600  10$aJames, Henry."),
            book("leonardo", r"100  0\$aLeonardo,$cda Vinci"),
            book("king", r"800  1\$aKing, Martin Luther,$cJr."),
            book("an", r"100  1\$aAn, Li.|880  1\$6100-01$a安莉"),
            book("li", r"100  1\$aLi, Ma."),
            book("mueller", r"100  1\$aMüller, Émile.|700  1\$aO'Brien, Pat."),
        ]
        .concat(),
    );
    assert_finds(
        &library,
        &[
            ("PN Henry James", "henry james"),
            ("PN James, Henry", "james"),
            ("PN James, H.", "james"),
            ("PN James, S.", ""),
            ("PN Susan James", ""),
            ("PN James, J.", ""),
            ("PN Henry, James J.", ""),
            ("PN James 1843", "james"),
            ("PN \"author\"", ""),
            ("PN J.R.R. Tolkien", "tolkien"),
            ("PN Tolkien, R. J.", ""),
            ("PN John Tolkien", "tolkien"),
            ("PN tolk*, j", "tolkien"),
            ("ANY J.R.R. Tolkien", "tolkien"),
            ("PN J. Ortega y Gasset", "ortega"),
            ("PN meditations", ""),
            ("T meditations", "ortega"),
            ("PN Vinci, Leonardo da", "leonardo"),
            ("PN Martin Luther King, Jr.", "king"),
            ("PN \"Martin Luther King\"", "king"),
            ("PN \"Luther Martin\"", ""),
            ("PN An, Li", "an"),
            ("PN 安莉", "an"),
            ("PN Ma", "li"),
            ("PN Li, An", ""),
            ("PN JRR Tolkien AND tolkien jr", "tolkien"),
            ("PN Müller, Th.", ""),
            ("AU Mueller, E.", "mueller"),
            ("AU obrien", "mueller"),
        ],
    );
}

#[test]
fn each_field_goes_to_its_indexes_only() {
    let library = Library::with(book(
        "a",
        r"008  900101s1987    xx                  ger d|041  1\$ageraeng$hrus|130  0\$aUniform.$lKlingon|245  10$aMain :$bsub /$cby Stated.|246  3\$aVariant|264  \1$aTown :$bPress House,$c1987.|490  0\$aSerial run ;$v12|505  0\$aChapter / Writer -- Coda.|520  \\$aSummary.|600  10$aPerson, A.$xInfluence.|610  20$aBody.|650  \0$aTopic$zRegion$yEra$vMaps.|651  \0$aCountry.|655  \7$aGenre.$2code|710  2\$aInstitute.$bBranch.$tWorks.|880  \0$6650-00$aТема|955  \\$aPrivate",
    ));
    let found = [
        "T uniform main sub variant serial chapter coda works",
        "CN institute branch",
        "S1 region country",
        "S2 person body",
        "S3 topic тема",
        "S4 influence",
        "S5 maps genre",
        "SU \"topic region era maps\"",
        "PUBLISHER \"press house\"",
        "ANY stated town writer summary klingon main institute era",
        "LANGUAGE German AND LANGUAGE de",
        "TYPE books",
        "DATE 1987 AND 198* AND 1980s AND 1900- AND -1987",
    ];
    let not_found = [
        "T stated OR writer OR klingon OR institute",
        "T \"chapter coda\" OR \"sub variant\"",
        "CN body OR works",
        "PN person",
        "S1 topic OR S3 region OR S2 influence OR S5 code",
        "PUBLISHER town",
        "ANY private",
        "LANGUAGE rus",
        "TYPE serial",
        "DATE 1988-",
    ];
    assert_finds(&library, &found.map(|request| (request, "a")));
    assert_finds(&library, &not_found.map(|request| (request, "")));
}

#[test]
fn numbers_are_found_in_any_usual_spelling() {
    let library = Library::with(
        [
            book("a", r"010  \\$a  2001000002|020  \\$a9780306406157|022  \\$a0028-083X|050  00$aQA76.73.C15$bK47 1988|082  04$a005.13/3"),
            book("ocm00000077", r"050  00$aQA761|086  0\$aY 4.IN 8/13:G 93/5"),
            titled("1", "Third"),
        ]
        .concat(),
    );
    assert_finds(
        &library,
        &[
            ("LCCN 2001-2 AND CRD 2001*", "a"),
            ("ISBN 0 306 40615 2 AND ISBN 030640* AND ANY 0-306-40615-2", "a"),
            ("ISSN 0028083x AND ANY 0028-083X", "a"),
            ("CALL qa 76.73 .c15 k47 1988 AND CALL QA76 AND CALL 005.133 AND CALL 005.1*", "a"),
            ("CALL QA76*", "a ocm00000077"),
            ("CALL QA7", ""),
            ("CALL 005.1 AND ISBN: 0306406152", "a"),
            ("OCLC (OCoLC) 77", "ocm00000077"),
            ("CALL Y4.IN8/13:G93/5 AND OCLC (OCoLC)77", "ocm00000077"),
            ("ID 1", "1 a"),
            ("ID #1", "a"),
            ("ID OCM00000077", "ocm00000077"),
        ],
    );
}

#[test]
fn phrases_follow_the_folding() {
    let library = Library::with(
        [
            titled("us", "The U. S. Army & Navy"),
            titled("homme", "L'homme et les fées"),
            titled("mash", "M*A*S*H"),
            titled("han", "中國圖書館史"),
            titled("scattered", "图说书法馆"),
            titled("women", "Women of Köln"),
        ]
        .concat(),
    );
    assert_finds(
        &library,
        &[
            ("T \"U.S. army and navy\" AND US", "us"),
            ("T \"army navy\"", ""),
            ("T u.s* AND U.S.* AND (U.S.) army-*", "us"),
            ("T *中國*", "han"),
            ("T \"homme et les\" AND l’homme AND «lhomme et»", "homme"),
            ("T \"M*A*S*H\"", "mash"),
            ("T 图书馆 AND 図書*", "han"),
            ("T 图 书 馆", "han scattered"),
            ("T \"wom* of koeln\" AND wom*n AND *öln", "women"),
        ],
    );
}

#[test]
fn a_truncation_that_stands_for_too_many_words_is_refused() {
    let words = |record: usize| (0..1000).map(|word| format!("zz{record}x{word} ")).collect::<String>();
    let library =
        Library::with((0..500).map(|record| titled(&record.to_string(), &words(record))).collect::<String>());
    let run = library.run(&["find", "T nothing AND zz*"]);
    assert_eq!(run.code, 1);
    assert!(run.stderr.contains("more than 100,000"), "{}", run.stderr);
    assert_eq!(library.total("T zz49*"), 11);
}

#[test]
fn very_long_records_are_all_indexed_though_they_end_a_step_early() {
    let note = format!("520  \\\\$a{}", "estuary ".repeat(500_000));
    let library = Library::with((0..10).map(|number| book(&number.to_string(), &note)).collect::<String>());
    library.json(&["reindex"]);
    assert_eq!(library.total("ANY estuary"), 10);
    library.assert_sound();
}
