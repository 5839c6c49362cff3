//! Writes a segment's tables, and makes them anew when tantivy merges segments.

use std::io;
use std::sync::Arc;

use carrel_config::Profile;
use rayon::Scope;
use tantivy::{
    DocId, Index, PluginMergeContext, PluginWriter, PluginWriterContext, SegmentPlugin, SegmentReader,
    TantivyError,
};

use super::Batch;
use super::headings::HeadingsDraft;
use crate::mapping::schema::{HeadingColumn, field_at};
use crate::tables::documents::{DocumentsDraft, WorkNumber};
use crate::tables::file::ColumnWriter;
use crate::tables::headings::is_kept_by_document;
use crate::tables::runs::RunsDraft;
use crate::tables::term_filter::{FilterKey, TermFilter};
use crate::tables::{EXTENSION, Tables};
use crate::{IndexField, ranked_term};

pub(super) struct TablesDraft {
    profile: &'static Profile,
    pub documents: DocumentsDraft,
    headings: [HeadingsDraft; 2],
}

/// Tells tantivy that the tables are part of a segment.
pub(crate) struct TablesPlugin(&'static Profile);

impl TablesDraft {
    pub(super) fn new(profile: &'static Profile) -> TablesDraft {
        let headings = HeadingColumn::ALL.map(|column| HeadingsDraft::new(profile, column));
        TablesDraft { profile, documents: DocumentsDraft::default(), headings }
    }

    pub(super) fn take<'a>(&'a mut self, batch: &'a Batch, scope: &Scope<'a>) {
        let first = self.documents.rows.len() as DocId;
        self.documents.rows.extend(&batch.documents.rows);
        let title_keys = batch.documents.title_keys.iter();
        self.documents.title_keys.extend(title_keys.map(|&(document, hash)| (first + document, hash)));
        for (draft, texts) in self.headings.iter_mut().zip(&batch.headings) {
            scope.spawn(move |_| draft.add(texts, batch.count()));
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.documents.memory() + self.headings.iter().map(HeadingsDraft::memory).sum::<usize>()
    }

    /// All but the filter of terms, which comes last.
    pub(super) fn columns(
        self,
        work_numbers: impl FnOnce(&DocumentsDraft) -> Vec<WorkNumber> + Send,
    ) -> Vec<ColumnWriter> {
        let TablesDraft { documents, headings: [facets, filed], .. } = self;
        let rows = &documents.rows;
        let (filed, (facets, documents)) = rayon::join(
            move || filed.write(rows),
            || rayon::join(move || facets.write(rows), || documents.write(&work_numbers(&documents))),
        );
        vec![documents, facets, filed]
    }

    /// Takes the segment's living documents, and gives the numbers of their works.
    fn take_living(&mut self, segment: &SegmentReader) -> io::Result<Vec<WorkNumber>> {
        let Tables { documents, headings, .. } = Tables::open(segment, None)?;
        let mut new_numbers = vec![None; segment.max_doc() as usize];
        for document in segment.doc_ids_alive() {
            new_numbers[document as usize] = Some(self.documents.rows.len() as DocId);
            self.documents.rows.push(documents.row(document));
        }
        let renumbered = |(document, hash): (DocId, u64)| Some((new_numbers[document as usize]?, hash));
        self.documents.title_keys.extend(documents.by_title.entries().filter_map(renumbered));
        for (draft, table) in self.headings.iter_mut().zip(&headings) {
            let mut entries = vec![None; table.first_combination() as usize];
            let lists =
                self.profile.lists.iter().enumerate().filter(|&(_, &list)| !is_kept_by_document(list));
            let numbers = lists
                .flat_map(|(place, _)| table.list(place))
                .flat_map(|heading| table.spellings_of(heading));
            let postings: Vec<(usize, u32)> = numbers
                .flat_map(|number| table.documents(number).map(move |document| (document as usize, number)))
                .collect();
            let others = RunsDraft::grouped(new_numbers.len(), postings.iter().copied());
            for document in segment.doc_ids_alive() {
                for number in table.numbers_of(document).chain(others.of(document as usize).iter().copied()) {
                    let entry = *entries[number as usize].get_or_insert_with(|| {
                        let (heading, is_repeat) = table.heading_of(number);
                        draft.entry(table.place_of_list_with(heading), is_repeat, &table.text(number))
                    });
                    draft.push(entry);
                }
                draft.end_document();
            }
        }
        let work = |document: DocId| documents.work_numbers.get(document as usize) as WorkNumber;
        Ok(segment.doc_ids_alive().map(work).collect())
    }
}

impl TablesPlugin {
    pub(crate) fn of(profile: &'static Profile) -> Arc<dyn SegmentPlugin> {
        Arc::new(TablesPlugin(profile))
    }

    /// An index with the profile's fields, in a directory that has none.
    pub(crate) fn new_index(
        profile: &'static Profile,
        directory: impl Into<Box<dyn tantivy::Directory>>,
    ) -> tantivy::Result<Index> {
        // No field is stored in the index: the records are in the store.
        let settings =
            tantivy::IndexSettings { docstore_compress_dedicated_thread: false, ..Default::default() };
        let builder = Index::builder().schema(crate::mapping::schema::schema(profile)).settings(settings);
        builder.register_plugin(TablesPlugin::of(profile)).open_or_create(directory)
    }

    fn filter_keys(&self, segments: &[SegmentReader]) -> tantivy::Result<Vec<FilterKey>> {
        let mut keys = Vec::new();
        for (slot, &(field, _)) in self.0.fields.iter().enumerate() {
            for segment in segments.iter().filter(|_| TermFilter::covers(self.0, field)) {
                let reader = segment.inverted_index(field_at(slot))?;
                let mut terms = reader.terms().stream()?;
                while let Some((term, _)) = terms.next() {
                    keys.push(FilterKey::of(
                        slot,
                        if field == IndexField::Ranked { ranked_term::stem(term) } else { term },
                    ));
                }
            }
        }
        keys.sort_unstable();
        keys.dedup();
        Ok(keys)
    }
}

impl SegmentPlugin for TablesPlugin {
    fn extensions(&self) -> &[&str] {
        &[EXTENSION]
    }

    fn create_writer(&self, _: &PluginWriterContext) -> tantivy::Result<Box<dyn PluginWriter>> {
        Err(TantivyError::InvalidArgument("this index takes whole segments, not single documents".to_owned()))
    }

    /// The index is not sorted, so the living documents keep their order.
    fn merge(&self, context: PluginMergeContext) -> tantivy::Result<()> {
        let (mut draft, mut work_numbers) = (TablesDraft::new(self.0), Vec::new());
        for segment in context.readers {
            work_numbers.extend(draft.take_living(segment)?);
        }
        // In a pool of its own, since the global one is for searches.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().map_err(io::Error::other)?;
        let mut columns = pool.install(|| draft.columns(|_| work_numbers));
        columns.push(TermFilter::write(&self.filter_keys(context.readers)?));
        ColumnWriter::write(&columns, context.target_segment)
    }
}
