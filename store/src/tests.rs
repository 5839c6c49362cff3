use carrel_record::Record;
use carrel_record::formats::read::{Event, Options, read};

use super::*;

/// With `CARREL_TEST_STORE`, in a new schema of that PostgreSQL database.
fn new_store() -> (tempfile::TempDir, Store) {
    let folder = tempfile::tempdir().unwrap();
    if let Ok(url) = std::env::var("CARREL_TEST_STORE") {
        let schema = format!("test_{}", db::migrations::random_name());
        let database = Connection::to(db::connection::postgres::Address::parse(&url).unwrap());
        database.define(&format!("CREATE SCHEMA {schema}")).unwrap();
        let joint = if url.contains('?') { '&' } else { '?' };
        Store::share(folder.path(), &format!("{url}{joint}options=-csearch_path%3D{schema}")).unwrap();
    }
    let store = Store::create(folder.path()).unwrap();
    (folder, store)
}

fn record(status: char, fields: &str) -> Record {
    let mut found = None;
    let text = format!("=LDR  00000{status}am a2200000 a 4500\n{fields}");
    read(text.as_bytes(), &Options::default(), &mut |event| {
        if let Event::Record { record, .. } = event {
            found = Some(record);
        }
        Ok(())
    })
    .unwrap();
    found.unwrap()
}

fn put(store: &Store, record: &Record, file: RecordFile, source: &str) -> Outcome {
    let mut writer = store.writer(1).unwrap();
    let outcome = writer.put(record, Destination { file, source }).unwrap();
    writer.commit().unwrap();
    outcome
}

#[test]
fn every_version_is_kept_and_an_id_is_never_used_again() {
    let (_folder, store) = new_store();
    let [first, second] =
        ["First", "Second"].map(|title| record('n', &format!("=001  a\n=003  X\n=245  00$a{title}")));
    let deletion = record('d', "=001  a\n=003  X");
    let outcomes = [&first, &first, &second, &deletion, &deletion, &first]
        .map(|record| put(&store, record, RecordFile::Catalog, ""));
    use Outcome::*;
    assert_eq!(outcomes, [Added, Unchanged, Replaced, Deleted, NothingToDelete, Added]);

    let versions: Vec<Record> =
        store.earlier_versions(1).unwrap().into_iter().map(|stored| stored.record).collect();
    assert_eq!(versions, [first.clone(), second]);
    assert_eq!(store.record(1).unwrap(), None);
    assert_eq!(store.record(2).unwrap().unwrap().record, first);

    let mut changes = Vec::new();
    let keep = |change: Change| {
        changes.push((change.sequence, change.record_id, change.record.is_some()));
        Ok::<(), StoreError>(())
    };
    store.each_change(0, store.last_sequence().unwrap(), keep).unwrap();
    assert_eq!(changes, [(3, 1, false), (4, 2, true)]);
}

#[test]
fn files_and_sources_do_not_replace_each_other() {
    let (_folder, store) = new_store();
    let book = record('n', "=001  a\n=245  00$aTides");
    for (file, source) in [(RecordFile::Catalog, ""), (RecordFile::Copy, ""), (RecordFile::Copy, "vendor")] {
        assert_eq!(put(&store, &book, file, source), Outcome::Added);
    }
}

#[test]
fn an_uncommitted_writer_leaves_nothing() {
    let (_folder, store) = new_store();
    store
        .writer(1)
        .unwrap()
        .put(&record('n', "=001  a"), Destination { file: RecordFile::Catalog, source: "" })
        .unwrap();
    assert_eq!((store.last_sequence().unwrap(), store.record(1).unwrap()), (0, None));
}

#[test]
fn a_store_of_a_newer_format_is_refused() {
    let (folder, store) = new_store();
    store.connection.execute("UPDATE properties SET value = '999' WHERE name = 'format'", &[]).unwrap();
    assert!(matches!(Store::open(folder.path()), Err(StoreError::TooNew { found: 999, .. })));
}

#[test]
fn any_text_is_kept_and_sorts_by_its_bytes() {
    let (_folder, store) = new_store();
    let texts = [
        "",
        "\0",
        "\0\u{1}",
        "\u{1}",
        "\u{1}\0",
        "\u{1}\u{1}",
        "\u{1}\u{2}\u{1}",
        "\u{2}",
        "B",
        "a",
        "a b",
        "ab",
        "é",
    ];
    for text in texts.iter().rev() {
        store
            .sql()
            .execute("INSERT INTO inbox_files (stamp, digest) VALUES ($1, '')", params![*text])
            .unwrap();
    }
    let sorted =
        store.sql().all("SELECT stamp FROM inbox_files ORDER BY stamp", &[], |row| row.get::<String>(0));
    assert_eq!(sorted.unwrap(), texts);
}

#[test]
fn a_follower_of_many_writers_passes_no_change_by() {
    let (folder, store) = new_store();
    let write = |writer: usize| {
        let store = Store::open(folder.path()).unwrap();
        for number in 0..25 {
            put(&store, &record('n', &format!("=001  {writer}-{number}")), RecordFile::Catalog, "");
        }
    };
    let mut seen: Vec<Sequence> = Vec::new();
    std::thread::scope(|scope| {
        let writers = [0, 1, 2, 3].map(|writer| scope.spawn(move || write(writer)));
        let mut is_over = false;
        while !is_over {
            is_over = writers.iter().all(|writer| writer.is_finished());
            let (after, through) = (seen.last().copied().unwrap_or(0), store.last_sequence().unwrap());
            let note = |change: Change| -> Result<()> {
                seen.push(change.sequence);
                Ok(())
            };
            store.each_change(after, through, note).unwrap();
        }
    });
    assert!(seen.into_iter().eq(1..=100));
}

#[test]
fn a_record_that_comes_twice_in_one_batch_is_stored_once() {
    let (_folder, store) = new_store();
    let records = ["First", "First", "Second"]
        .map(|title| record('n', &format!("=001  a\n=003  X\n=245  00$a{title}")));
    let (mut writer, into) =
        (store.writer(1).unwrap(), Destination { file: RecordFile::Catalog, source: "" });
    writer.learn_from(records.iter(), "").unwrap();
    let outcomes = records.each_ref().map(|record| writer.put(record, into).unwrap());
    assert_eq!(outcomes, [Outcome::Added, Outcome::Unchanged, Outcome::Replaced]);
}
