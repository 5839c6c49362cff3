//! Turns batches of documents into tantivy segments.
//!
//! tantivy's own writer takes a document at a time through one table of all terms, and each of its threads
//! makes a segment. Here a thread takes one field of a whole batch, whose table stays in the processor's cache,
//! and all threads make one segment. tantivy encodes the files, and commits and merges them.

mod batch;
mod columns;
mod dictionary;
mod occurrences;
mod postings;
mod ranked;
mod superseded;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use carrel_config::Profile;
use carrel_record::text::stem::Language;
use carrel_store::{RecordId, Sequence};
use rayon::iter::{IntoParallelIterator, ParallelBridge, ParallelIterator};
use rayon::{Scope, ThreadPool, ThreadPoolBuilder};
use tantivy::{DocId, IndexWriter, Segment};

use crate::Result;
use crate::mapping::schema::{NumberField, Terms};
pub(crate) use batch::Batch;
use columns::Columns;
use postings::{Inverted, Inverter, PostingsFiles};
use superseded::Superseded;

pub(crate) struct SegmentMaker {
    threads: ThreadPool,
    draft: Draft,
    /// Taken into the draft while the next one is filled.
    waiting: Batch,
    spare: Batch,
}

/// A segment in memory.
struct Draft {
    count: DocId,
    columns: Columns,
    ids: Inverter,
    /// By slot.
    fields: Vec<Inverter>,
    languages: Vec<[Language; 2]>,
    superseded: Vec<(RecordId, Sequence)>,
}

impl SegmentMaker {
    pub(crate) fn new(profile: &'static Profile, threads: usize) -> Result<SegmentMaker> {
        let threads = ThreadPoolBuilder::new().num_threads(threads).thread_name(|_| "indexing".to_owned());
        let threads = threads.build().map_err(std::io::Error::other)?;
        Ok(SegmentMaker {
            threads,
            draft: Draft::new(profile),
            waiting: Batch::new(profile),
            spare: Batch::new(profile),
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
        let Draft { columns, ids, fields, superseded, .. } = &self.draft;
        let inverted: usize = fields.iter().chain([ids]).map(Inverter::memory).sum();
        inverted + columns.memory() + size_of_val(&superseded[..])
    }

    /// Hands the writer all that was added, for its next commit.
    pub(crate) fn flush(&mut self, writer: &IndexWriter) -> Result<()> {
        self.add(|_| Ok(()))?;
        let profile = self.spare.profile;
        let mut draft = std::mem::replace(&mut self.draft, Draft::new(profile));
        let superseded = std::mem::take(&mut draft.superseded);
        if draft.count > 0 {
            let segment = writer.new_segment().with_max_doc(draft.count);
            self.threads.install(|| draft.write(profile, &segment))?;
            writer.add_segment(segment.meta().clone())?;
        }
        // Only now: adding a segment may start a merge, which would publish a deletion that came before it.
        if !superseded.is_empty() {
            writer.delete_query(Box::new(Superseded(superseded.into())))?;
        }
        Ok(())
    }
}

impl Draft {
    fn new(profile: &Profile) -> Draft {
        Draft {
            count: 0,
            columns: Columns::new(),
            ids: Inverter::of_ids(),
            fields: (0..profile.fields.len()).map(|slot| Inverter::of_text(profile, slot)).collect(),
            languages: Vec::new(),
            superseded: Vec::new(),
        }
    }

    fn take<'a>(&'a mut self, batch: &'a Batch, scope: &Scope<'a>) {
        let Draft { count, columns, ids, fields, languages, superseded } = self;
        superseded.extend(&batch.superseded);
        languages.extend(&batch.languages);
        if batch.count == 0 {
            return;
        }
        let first = std::mem::replace(count, *count + batch.count);
        scope.spawn(move |_| columns.add(batch, first));
        for ((inverter, texts), &(field, normalization)) in
            fields.iter_mut().zip(&batch.fields).zip(&batch.profile.fields)
        {
            scope.spawn(move |_| inverter.add_texts(Terms::of(field, normalization), texts, first));
        }
        scope.spawn(move |_| ids.add_numbers(&batch.numbers[NumberField::Id as usize], first));
    }

    fn write(self, profile: &'static Profile, segment: &Segment) -> Result<()> {
        let files = PostingsFiles::create(segment)?;
        let inverters: Vec<Inverter> = self.fields.into_iter().chain([self.ids]).collect();
        let inverted: Vec<Inverted> = inverters.into_par_iter().map(Inverter::sorted).collect();
        // The largest first, so that the threads end together.
        let mut by_size: Vec<&Inverted> = inverted.iter().collect();
        by_size.sort_by_key(|field| Reverse(field.size()));
        let (ranked, (columns, postings)) = rayon::join(
            || ranked::write(profile, &inverted, &self.languages, &files),
            || {
                rayon::join(
                    || self.columns.write(segment),
                    || by_size.into_iter().par_bridge().try_for_each(|field| field.write(&files)),
                )
            },
        );
        ranked?;
        columns?;
        postings?;
        Ok(files.close()?)
    }
}
