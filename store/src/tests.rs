use carrel_record::Record;
use carrel_record::read::{Event, Options, read};

use super::*;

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
    let outcome = writer.put(record, Destination { file, source }, None).unwrap();
    writer.commit().unwrap();
    outcome
}

#[test]
fn every_version_is_kept_and_an_id_is_never_used_again() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path()).unwrap();
    let [first, second] =
        ["First", "Second"].map(|title| record('n', &format!("=001  a\n=245  00$a{title}")));
    let deletion = record('d', "=001  a");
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
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path()).unwrap();
    let book = record('n', "=001  a\n=245  00$aTides");
    for (file, source) in [(RecordFile::Catalog, ""), (RecordFile::Copy, ""), (RecordFile::Copy, "vendor")] {
        assert_eq!(put(&store, &book, file, source), Outcome::Added);
    }
}

#[test]
fn an_uncommitted_writer_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path()).unwrap();
    store
        .writer(1)
        .unwrap()
        .put(&record('n', "=001  a"), Destination { file: RecordFile::Catalog, source: "" }, None)
        .unwrap();
    assert_eq!((store.last_sequence().unwrap(), store.record(1).unwrap()), (0, None));
}

#[test]
fn a_store_of_a_newer_format_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::create(folder.path()).unwrap();
    store.connection.execute("UPDATE properties SET value = '999' WHERE name = 'format'", &[]).unwrap();
    assert!(matches!(Store::open(folder.path()), Err(StoreError::TooNew { found: 999, .. })));
}
