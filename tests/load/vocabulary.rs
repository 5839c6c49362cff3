use carrel_corpora::{ECOLOGY_COLLECTION, ECOLOGY_VOCABULARY};

use crate::support::{Library, Run, assert_finds, book};

const VOCABULARY: &str = "Level,Code,Keyword,Broader keyword,Synonyms
1,039,Karnataka,India,Mysore State; Karnataka (India)
1,009,South Asia,,
1,020,India,009,
1,007,South America,,
2,036,Elephants,Mammals,Asiatic elephant
2,009,Mammals,,
";

fn load_vocabulary(library: &Library, table: &str) -> Run {
    library.pipe(&["vocabulary", "load", "-", "--format", "json"], table)
}

fn library() -> Library {
    let library = Library::with(
        [
            book("heading", r"650  \0$aAsiatic elephant$zMysore State."),
            book("local", r"690  \\$aKarnataka|950  \\$aElephants$c39"),
            book("partial", r"650  \0$aElephants in art$zSouth America.|999  \\$c39"),
        ]
        .concat(),
    );
    library.load("control number,level 1,level 2,title\ncodes,39,036,One\nwords,India,Lichens,Two\n", &[]);
    library
}

#[test]
fn a_search_takes_keyword_or_code_and_includes_narrower_terms() {
    let library = library();
    assert_finds(&library, &[("S1 south asia", ""), ("S1 india AND S2 lichens", "words")]);
    assert_eq!(load_vocabulary(&library, VOCABULARY).json()["records_changed"], 5);
    assert_finds(
        &library,
        &[
            ("FIND S1 SOUTH ASIA AND S2 ELEPHANTS", "codes heading local"),
            ("S1 009", "codes heading local words"),
            ("S2 9 AND S1 mysore state AND S1 south as*", "codes heading local"),
            ("S1 karnataka AND SU karnataka", "codes heading local"),
            ("S1 7", "partial"),
            ("S2 lichens", "words"),
            ("S2 south asia OR S3 mammals", ""),
        ],
    );
    assert_eq!(
        library.pipe(&["vocabulary", "load", "-"], library.run(&["vocabulary", "list"]).stdout).text().trim(),
        "Load 4: a vocabulary of 6 terms, with 0 rows rejected. It changed the subjects of 0 records."
    );
}

#[test]
fn changing_the_vocabulary_updates_the_index_and_can_be_undone() {
    let library = library();
    load_vocabulary(&library, VOCABULARY);
    load_vocabulary(&library, &VOCABULARY.replace("Karnataka,India", "Karnataka,South America"));
    assert_eq!(library.find("S1 south asia"), "words");
    library.run(&["undo", "3"]).assert_says("undo load 4 first");
    library.run(&["undo", "4"]);
    assert_eq!(library.total("S1 south asia"), 4);
    library.assert_sound();
}

#[test]
fn bad_rows_and_links_are_reported_and_a_useless_file_changes_nothing() {
    let library = library();
    let run = load_vocabulary(
        &library,
        &format!("{VOCABULARY}6,1,Sixth,,\n1,39,Twice,,\n3,1,Egg,Hen,\n3,2,Hen,Egg,\n3,3,Orphan,Nobody,\n"),
    );
    assert_eq!((run.code, &run.json()["terms"]), (1, &9.into()));
    for message in ["is not one of 1 to 5", "has \"39\" already", "leads back to it", "is not on level 3"] {
        run.assert_says(message);
    }
    assert_eq!(load_vocabulary(&library, "title,author\nTides,X\n").code, 1);
    assert_eq!(library.total("S1 south asia"), 4);
}

#[test]
fn the_example_vocabulary_fits_its_collection() {
    let library = Library::new();
    assert_eq!(
        load_vocabulary(&library, ECOLOGY_VOCABULARY).stderr + &library.load(ECOLOGY_COLLECTION, &[]).stderr,
        ""
    );
    assert_eq!(library.total("S1 south asia AND S2 elephants AND PN Sanderson"), 1);
    assert!(library.total("S2 elephants NOT S1 south asia") > 0);
    assert_eq!(
        ["TYPE book", "TYPE reprint", "TYPE report"].map(|request| library.total(request)),
        [12, 7, 5]
    );
}
