use std::fs;

use proptest::prelude::*;

use crate::support::{Library, gzip, iso2709, seeded_runner, titled};

fn three_records() -> [Vec<u8>; 3] {
    ["a", "b", "c"].map(|id| iso2709(&titled(id, "Tables of tides, marées")))
}

#[test]
fn a_rejected_record_is_named_and_its_bytes_kept() {
    let [first, mut second, third] = three_records();
    second.truncate(60);
    let library = Library::new();
    library.write("week.mrc", [&first[..], &second, &third].concat());
    let run = library.run(&["load", "week.mrc", "--format", "json"]);
    assert_eq!((run.code, run.counts()), (1, [2, 0, 0, 0, 1]));
    assert!(
        run.stderr.contains(&format!("week.mrc, record 2, byte {}: it is cut off", first.len())),
        "{}",
        run.stderr
    );
    assert_eq!(fs::read(library.data().join("rejects/load-1.rejects")).unwrap(), second);
    assert_eq!(library.find("T tides"), "a c");
}

#[test]
fn a_repair_is_a_warning_and_the_export_is_sound() {
    let sound = three_records().concat();
    let mut damaged = sound.clone();
    damaged[..5].copy_from_slice(b"00999");
    let library = Library::new();
    let run = library.load(&damaged, &[]);
    assert_eq!((run.code, run.counts()), (0, [3, 0, 0, 0, 0]));
    assert!(run.stderr.starts_with("warning: standard input, record 1, byte 0"), "{}", run.stderr);
    assert_eq!(library.export("marc"), sound);
}

#[test]
fn an_invalid_byte_is_marked_and_the_original_kept() {
    let [mut record, ..] = three_records();
    let place = record.iter().position(|&byte| byte == b',').unwrap();
    record[place] = 0xFF;
    let library = Library::new();
    assert!(library.load(&record, &[]).stderr.contains("not UTF-8 (FF) in field 245"));
    assert_eq!(library.json(&["find", "T marees"])["hits"][0]["title"], "Tables of tides\u{FFFD} marées");
    assert_eq!(fs::read(library.data().join("rejects/load-1.originals")).unwrap(), record);
}

#[test]
fn a_file_that_is_not_marc_gets_one_message_and_the_others_load() {
    let library = Library::new();
    let mut random = fastrand::Rng::with_seed(1);
    library.write("noise", (0..300_000).map(|_| random.u8(..)).collect::<Vec<u8>>());
    library.write("letter", "Dear reader,\n\nthis is a letter.\n".repeat(100));
    library.write("empty", "");
    library.write("good", titled("a", "Tides"));
    let run = library.run(&["load", "noise", "letter", "empty", "missing", "good", "--format", "json"]);
    assert_eq!((run.code, run.counts()), (1, [1, 0, 0, 0, 0]));
    let messages: Vec<&str> = run.stderr.lines().collect();
    let starts = [
        "error: noise is not MARC",
        "error: letter is not MARC",
        "error: empty is empty",
        "error: missing cannot be opened",
    ];
    assert!(
        messages.len() == 4 && messages.iter().zip(starts).all(|(message, start)| message.starts_with(start)),
        "{messages:?}"
    );
}

#[test]
fn a_cut_off_gzip_file_gives_the_records_before_the_cut() {
    let mut packed =
        gzip(&iso2709(&(0..2000).map(|number| titled(&number.to_string(), "Tides")).collect::<String>()));
    packed.truncate(packed.len() / 2);
    let run = Library::new().load(&packed, &[]);
    assert!(run.code == 1 && run.counts()[0] > 500, "{run:?}");
    assert!(run.stderr.contains("cannot be read to its end"), "{}", run.stderr);
}

#[test]
fn random_damage_to_one_record_never_costs_another() {
    let edit = (
        any::<prop::sample::Index>(),
        0..4_usize,
        prop::collection::vec(prop_oneof![0x1B..=0x20_u8, any::<u8>()], 0..4),
    );
    let outcome = seeded_runner(3000).run(&prop::collection::vec(edit, 1..5), |edits| {
        let [first, mut second, third] = three_records();
        for (place, removed, inserted) in edits {
            let start = place.index(second.len() - removed);
            second.splice(start..start + removed, inserted);
        }
        let found = crate::support::records(&[first, second, third].concat());
        let ends =
            [found.first(), found.last()].map(|record| record.and_then(|record| record.control_number()));
        prop_assert_eq!(ends, [Some("a"), Some("c")]);
        Ok(())
    });
    outcome.unwrap();
}
