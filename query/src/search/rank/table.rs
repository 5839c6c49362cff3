//! What each matching record has of each term.

use carrel_indexer::{IndexField, Segment};
use tantivy::DocId;

use super::postings::{Cell, Lookup};
use super::titles::{TitleForms, TitleMatch};
use crate::Result;
use crate::exec::{self, Candidates};
use crate::tree::Pattern;

/// A row for each document of one segment, with a cell for each term.
pub(super) struct Table {
    documents: Vec<DocId>,
    cells: Vec<Cell>,
    /// By row, how much of the text is one of its subject headings. Empty until the rows are final.
    headings: Vec<f32>,
    /// The rows whose titles the text has, in order.
    titles: Vec<(usize, TitleMatch)>,
    width: usize,
    document_limit: DocId,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub document: DocId,
    pub cells: &'a [Cell],
    pub heading: f32,
    pub title: Option<&'a TitleMatch>,
}

impl Table {
    pub(super) fn new(segment: &Segment, documents: Vec<DocId>, width: usize) -> Table {
        let width = width.max(1);
        let cells = vec![Cell::default(); documents.len() * width];
        Table {
            cells,
            documents,
            headings: Vec::new(),
            titles: Vec::new(),
            width,
            document_limit: segment.document_limit(),
        }
    }

    pub(super) fn documents(&self) -> &[DocId] {
        &self.documents
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> Row<'_> {
        let (cells, heading) =
            (&self.cells[row * self.width..][..self.width], self.headings.get(row).copied());
        let title =
            self.titles.binary_search_by_key(&row, |&(own, _)| own).ok().map(|place| &self.titles[place].1);
        Row { document: self.documents[row], cells, heading: heading.unwrap_or(0.0), title }
    }

    /// The documents and the cells of so many rows at a time.
    pub(super) fn blocks(&self, rows: usize) -> impl Iterator<Item = (&[DocId], &[Cell])> {
        self.documents.chunks(rows).zip(self.cells.chunks(rows * self.width))
    }

    /// By row, or empty if all would be 0.
    pub(super) fn headings(&self) -> &[f32] {
        &self.headings
    }

    pub(super) fn titles(&self) -> impl Iterator<Item = &TitleMatch> {
        self.titles.iter().map(|(_, title)| title)
    }

    pub(super) fn rows_with_titles(&self) -> impl Iterator<Item = usize> {
        self.titles.iter().map(|&(row, _)| row)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.documents.len()).map(|row| self.row(row))
    }

    pub(crate) fn row_of(&self, document: DocId) -> Option<Row<'_>> {
        self.documents.binary_search(&document).ok().map(|row| self.row(row))
    }

    /// Takes terms, each with its column, subject keys, each with its share of the text, and once the rows are final the titles.
    pub(super) fn fill<'a>(
        &mut self,
        segment: &Segment,
        terms: impl Iterator<Item = (usize, &'a Lookup<'a>)>,
        headings: &[(String, f32)],
        titles: Option<&TitleForms>,
    ) -> Result<()> {
        if self.documents.is_empty() {
            return Ok(());
        }
        let (candidates, width) = (Candidates::new(&self.documents, self.document_limit), self.width);
        for (column, lookup) in terms {
            lookup.each_among(&candidates, |row, cell| self.cells[row * width + column].add(cell))?;
        }
        for (key, share) in headings {
            exec::Terms::matching(segment, &[IndexField::SubjectKey], &vec![Pattern::Exact(key.clone())])?
                .each_among(&candidates, |row| {
                    self.headings.resize(self.documents.len(), 0.0);
                    self.headings[row] = self.headings[row].max(*share);
                })?;
        }
        self.titles = titles.map(|titles| titles.matching(segment, &candidates)).unwrap_or_default();
        Ok(())
    }

    pub(super) fn retain(&mut self, mut keeps: impl FnMut(DocId, &[Cell]) -> bool) {
        let (mut kept, width) = (0, self.width);
        for row in 0..self.documents.len() {
            if keeps(self.documents[row], &self.cells[row * width..][..width]) {
                self.documents[kept] = self.documents[row];
                self.cells.copy_within(row * width..(row + 1) * width, kept * width);
                kept += 1;
            }
        }
        self.documents.truncate(kept);
        self.cells.truncate(kept * width);
    }
}
