use std::collections::BTreeMap;

use carrel_record::text::fold::{VALUE_BREAK, Words};
use tantivy::directory::RamDirectory;
use tantivy::postings::Postings;
use tantivy::tokenizer::{MAX_TOKEN_LEN, PreTokenizedString, RawTokenizer, Token};
use tantivy::{DocSet, Index, SegmentReader, TERMINATED, TantivyDocument};

use super::*;
use crate::IndexField;
use crate::mapping::schema::{named_field, schema};
use crate::mapping::tokenizer::each_term;
use crate::tables::documents::Row;

fn with_writer(index: Index) -> (Index, IndexWriter) {
    for name in Profile::built_in().fields.iter().map(|&(field, _)| terms_of(field).tokenizer_name()) {
        index.tokenizers().register(name, RawTokenizer::default());
    }
    let writer = index.writer_with_num_threads(1, 100 << 20).unwrap();
    (index, writer)
}

fn index_and_writer() -> (Index, IndexWriter) {
    with_writer(TablesPlugin::new_index(Profile::built_in(), RamDirectory::create()).unwrap())
}

fn terms_of(field: IndexField) -> Terms {
    Terms::of(field, Profile::built_in().fields[field.fixed_slot().unwrap()].1)
}

fn segments(index: &Index) -> Vec<SegmentReader> {
    index.reader().unwrap().searcher().segment_readers().to_vec()
}

/// Words of every length round the size of a head, that often start alike.
fn random_text(random: &mut fastrand::Rng) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(..12) {
        text.push_str(&"abcdefghijklmnopq"[..random.usize(..18)]);
        text.extend((0..random.usize(..3)).filter_map(|_| random.choice(['a', 'z', 'ü', '圖', '\0', '\''])));
        text.extend(random.choice([' ', ' ', VALUE_BREAK]));
    }
    if random.usize(..1000) == 0 {
        text.push_str(&"x".repeat(MAX_TOKEN_LEN + random.usize(..2)));
    }
    text
}

fn tokens_of(field: IndexField, text: &str) -> PreTokenizedString {
    let mut tokens = Vec::new();
    each_term(terms_of(field), text, &mut Words::default(), |text, position| {
        tokens.push(Token { text: text.to_owned(), position: position as usize, ..Token::default() });
    });
    PreTokenizedString { text: String::new(), tokens }
}

fn all_postings(segment: &SegmentReader) -> Vec<(u32, Vec<u8>, DocId, Vec<u32>)> {
    let mut found = Vec::new();
    for (field, entry) in
        schema(Profile::built_in()).fields().filter(|&(field, _)| field != named_field(IndexField::Ranked))
    {
        let Some(detail) = entry.field_type().get_index_record_option() else { continue };
        let reader = segment.inverted_index(field).unwrap();
        let mut terms = reader.terms().stream().unwrap();
        while let Some((term, place)) = terms.next() {
            let mut postings = reader.read_postings_from_terminfo(place, detail).unwrap();
            while postings.doc() != TERMINATED {
                let mut positions = Vec::new();
                postings.positions(&mut positions);
                found.push((field.field_id(), term.to_vec(), postings.doc(), positions));
                postings.advance();
            }
        }
    }
    found
}

#[test]
fn a_segment_holds_what_tantivys_own_writer_would_put_in_it() {
    let ((ours, mut our_writer), (theirs, mut their_writer)) =
        (index_and_writer(), with_writer(Index::create_in_ram(schema(Profile::built_in()))));
    let (mut maker, mut random) = (
        SegmentMaker::new(Profile::built_in(), 2, &Snapshot::default()).unwrap(),
        fastrand::Rng::with_seed(1),
    );
    let mut add_document = |batch: &mut Batch| {
        let mut document = TantivyDocument::new();
        for (field, _) in Profile::built_in().fields.iter().filter(|(field, _)| *field != IndexField::Ranked)
        {
            let text = random_text(&mut random);
            batch.text(*field).push_str(&text);
            document.add_pre_tokenized_text(
                named_field(*field),
                tokens_of(*field, text.trim_end_matches(VALUE_BREAK)),
            );
        }
        batch.end_document(Row::default(), &[], Default::default());
        their_writer.add_document(document).unwrap();
    };
    for size in [300, 0, 1, 200] {
        maker.add(|batch| Ok((0..size).map(|_| add_document(batch)).count())).unwrap();
    }
    maker.flush(&our_writer).unwrap();
    our_writer.commit().unwrap();
    their_writer.commit().unwrap();

    assert!(ours.validate_checksum().unwrap().is_empty());
    let postings = all_postings(&segments(&ours)[0]);
    assert!(postings.len() > 30_000 && postings == all_postings(&segments(&theirs)[0]));
    use tantivy::index::SegmentComponent::{FastFields, FieldNorms, Store};
    for part in [FastFields, FieldNorms, Store] {
        let bytes = |index: &Index| {
            index.searchable_segments().unwrap()[0].open_read(part.clone()).unwrap().read_bytes().unwrap()
        };
        assert!(bytes(&ours)[..] == bytes(&theirs)[..]);
    }
}

#[test]
fn only_a_records_last_version_lives_through_flushes_commits_and_merges() {
    let (index, mut writer) = index_and_writer();
    let (mut maker, mut random) = (
        SegmentMaker::new(Profile::built_in(), 1, &Snapshot::default()).unwrap(),
        fastrand::Rng::with_seed(2),
    );
    let mut expected = BTreeMap::new();
    for sequence in 1..=600 {
        let (id, is_deletion) = (random.u64(1..40), random.usize(..5) == 0);
        let change = |batch: &mut Batch| {
            batch.supersede(id, sequence);
            if !is_deletion {
                batch.end_document(Row { id, sequence, ..Row::default() }, &[], Default::default());
            }
            Ok(())
        };
        maker.add(change).unwrap();
        let _ = if is_deletion { expected.remove(&id) } else { expected.insert(id, sequence) };
        if random.usize(..8) == 0 || sequence % 100 == 0 {
            maker.flush(&writer).unwrap();
        }
        if sequence % 100 == 0 {
            writer.commit().unwrap();
            let snapshot = Snapshot::of(&index, None, sequence, Profile::built_in(), None).unwrap();
            let mut living: Vec<_> = snapshot.segments().iter().flat_map(crate::Segment::versions).collect();
            living.sort_unstable();
            assert_eq!(living, Vec::from_iter(expected.clone()));
        }
    }
}
