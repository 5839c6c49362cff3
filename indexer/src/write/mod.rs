//! Turns batches of documents into tantivy segments.
//!
//! tantivy's own writer takes a document at a time through one table of all terms, and each of its threads
//! makes a segment. Here a thread takes one field of a whole batch, whose table stays in the processor's cache,
//! and all threads make one segment. tantivy encodes the files, and commits and merges them.

mod batch;
mod dictionary;
mod empty_files;
mod headings;
mod occurrences;
mod postings;
mod ranked;
mod superseded;
mod tables;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::sync::Arc;

use carrel_config::Profile;
use carrel_record::text::stem::Language;
use carrel_store::{RecordId, Sequence};
use rayon::iter::{IntoParallelIterator, ParallelBridge, ParallelIterator};
use rayon::{Scope, ThreadPool, ThreadPoolBuilder};
use tantivy::{DocId, Index, IndexWriter, Segment, SegmentReader};

use crate::mapping::schema::Terms;
use crate::read::checked_directory::CheckedDirectory;
use crate::tables::Tables;
use crate::tables::documents::DocumentTable;
use crate::tables::file::ColumnWriter;
use crate::tables::term_filter::TermFilter;
use crate::{Result, Snapshot};
pub(crate) use batch::Batch;
use postings::{Inverted, Inverter, PostingsFiles};
use superseded::Superseded;
use tables::TablesDraft;
pub(crate) use tables::TablesPlugin;

pub(crate) struct SegmentMaker {
    threads: ThreadPool,
    draft: Draft,
    /// Taken into the draft while the next one is filled.
    waiting: Batch,
    spare: Batch,
    /// Of the segments that the new ones will stand beside, whose works they share.
    others: Vec<Arc<Tables>>,
    directory: Option<CheckedDirectory>,
}

/// A segment in memory.
struct Draft {
    tables: TablesDraft,
    /// By slot.
    fields: Vec<Inverter>,
    languages: Vec<[Language; 2]>,
    superseded: Vec<(RecordId, Sequence)>,
}

impl SegmentMaker {
    /// Its segments will stand beside those of `index`.
    pub(crate) fn new(profile: &'static Profile, threads: usize, index: &Snapshot) -> Result<SegmentMaker> {
        let threads = ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "indexing".to_owned());
        let threads = threads.build().map_err(std::io::Error::other)?;
        Ok(SegmentMaker {
            threads,
            draft: Draft::new(profile),
            waiting: Batch::new(profile),
            spare: Batch::new(profile),
            others: index.segments().iter().map(|segment| Arc::clone(segment.tables())).collect(),
            directory: index.directory.clone(),
        })
    }

    /// Adds the batch that `fill` makes, on the caller's thread. If that fails, none of it is added.
    pub(crate) fn add<T>(&mut self, fill: impl FnOnce(&mut Batch) -> Result<T>) -> Result<T> {
        self.spare.clear();
        let outcome = self.threads.in_place_scope(|scope| {
            self.draft.take(&self.waiting, scope);
            fill(&mut self.spare)
        });
        self.waiting.clear();
        outcome.inspect(|_| std::mem::swap(&mut self.waiting, &mut self.spare))
    }

    /// In bytes. Writing takes about half as much again.
    pub(crate) fn memory(&self) -> usize {
        let Draft { tables, fields, superseded, .. } = &self.draft;
        fields.iter().map(Inverter::memory).sum::<usize>() + tables.memory() + size_of_val(&superseded[..])
    }

    /// Writes the documents that were added, if there are any.
    pub(crate) fn write(&mut self, index: &Index) -> Result<Option<Segment>> {
        self.add(|_| Ok(()))?;
        let profile = self.spare.profile;
        let draft = std::mem::replace(&mut self.draft, Draft::new(profile));
        if draft.count() == 0 {
            return Ok(None);
        }
        let segment = index.new_segment().with_max_doc(draft.count());
        let others: Vec<&DocumentTable> = self.others.iter().map(|tables| &tables.documents).collect();
        self.threads.install(|| draft.write(profile, &segment, &others))?;
        // Works may have been numbered by what could not be read.
        self.directory.iter().try_for_each(CheckedDirectory::unless_damaged)?;
        Ok(Some(segment))
    }

    /// Hands the writer all that was added, for its next commit.
    pub(crate) fn flush(&mut self, writer: &IndexWriter) -> Result<()> {
        self.add(|_| Ok(()))?;
        let superseded = std::mem::take(&mut self.draft.superseded);
        if let Some(segment) = self.write(writer.index())? {
            self.others
                .push(Arc::new(Tables::open(&SegmentReader::open(&segment)?, self.directory.as_ref())?));
            writer.add_segment(segment.meta().clone())?;
        }
        // Only now: adding a segment may start a merge, which would publish a deletion that came before it.
        if !superseded.is_empty() {
            writer.delete_query(Box::new(Superseded {
                changes: superseded.into(),
                directory: self.directory.clone(),
            }))?;
        }
        Ok(())
    }
}

impl Draft {
    fn new(profile: &'static Profile) -> Draft {
        Draft {
            tables: TablesDraft::new(profile),
            fields: (0..profile.fields.len()).map(|slot| Inverter::new(profile, slot)).collect(),
            languages: Vec::new(),
            superseded: Vec::new(),
        }
    }

    fn count(&self) -> DocId {
        self.languages.len() as DocId
    }

    fn take<'a>(&'a mut self, batch: &'a Batch, scope: &Scope<'a>) {
        let first = self.count();
        let Draft { tables, fields, languages, superseded } = self;
        superseded.extend(&batch.superseded);
        languages.extend(&batch.languages);
        if batch.count() == 0 {
            return;
        }
        tables.take(batch, scope);
        for ((inverter, texts), &(field, normalization)) in
            fields.iter_mut().zip(&batch.fields).zip(&batch.profile.fields)
        {
            scope.spawn(move |_| inverter.add_texts(Terms::of(field, normalization), texts, first));
        }
    }

    fn write(self, profile: &'static Profile, segment: &Segment, others: &[&DocumentTable]) -> Result<()> {
        let files = PostingsFiles::create(segment)?;
        let inverted: Vec<Inverted> = self.fields.into_par_iter().map(Inverter::sorted).collect();
        // The largest first, so that the threads end together.
        let mut by_size: Vec<&Inverted> = inverted.iter().collect();
        by_size.sort_by_key(|field| Reverse(field.size()));
        let (stems, (mut columns, postings)) = rayon::join(
            || ranked::write(profile, &inverted, &self.languages, &files),
            || {
                rayon::join(
                    || self.tables.columns(|documents| documents.work_numbers(others)),
                    || by_size.into_iter().par_bridge().try_for_each(|field| field.write(&files)),
                )
            },
        );
        postings?;
        let mut keys = stems?;
        let filtered = inverted
            .iter()
            .zip(&profile.fields)
            .filter(|(_, (field, _))| TermFilter::covers(profile, *field));
        keys.extend(filtered.flat_map(|(field, _)| field.filter_keys()));
        columns.push(TermFilter::write(&keys));
        // Each waits for the disk.
        let (tables, postings) = rayon::join(
            || ColumnWriter::write(&columns, segment).and_then(|()| empty_files::write(segment)),
            || files.close(),
        );
        tables?;
        Ok(postings?)
    }
}
