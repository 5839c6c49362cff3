use carrel_corpora::{SAMPLE_CATALOG, SAMPLE_COPY, SAMPLE_IN_PROCESS, THINGS_TO_TRY};

use crate::support::{Library, finish};

#[test]
fn everything_that_the_demo_suggests_finds_records_and_nothing_is_left_behind() {
    let library = Library::new();
    let scratch = tempfile::tempdir().unwrap();
    let script: String = THINGS_TO_TRY.iter().map(|(command, _)| format!("{command}\n")).collect();
    let run = finish(
        library.command(&["demo", "--format", "json"]).env("TMPDIR", scratch.path()),
        script.as_bytes(),
    );
    assert_eq!((run.code, run.json_lines().len()), (0, THINGS_TO_TRY.len()));
    assert!(run.json_lines().iter().all(|answer| answer["total"].as_u64() > Some(1)), "{}", run.text());
    run.assert_says("the name is demo, and the password ");
    assert!(!library.data().exists() && scratch.path().read_dir().unwrap().next().is_none());
}

#[test]
fn the_sample_loads_without_a_warning_and_says_that_its_numbers_are_made_up() {
    let library = Library::new();
    let run = library.load([SAMPLE_CATALOG, SAMPLE_COPY, SAMPLE_IN_PROCESS].join("\n"), &[]);
    assert_eq!(run.stderr, "");
    assert_eq!(library.total("ANY \"are made up\""), run.counts()[0]);
}
