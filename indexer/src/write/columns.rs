//! Writes what a segment keeps by document: its columns, and two files that tantivy expects.

use tantivy::columnar::{ColumnType, ColumnarWriter};
use tantivy::directory::TerminatingWrite;
use tantivy::fieldnorm::{FieldNormReader, FieldNormsSerializer};
use tantivy::index::SegmentComponent;
use tantivy::store::StoreWriter;
use tantivy::{DocId, Segment, TantivyDocument};

use super::Batch;
use crate::mapping::schema::{HeadingColumn, NumberField};
use crate::mapping::tokenizer;

pub(super) struct Columns(ColumnarWriter);

impl Columns {
    pub(super) fn new() -> Columns {
        let mut writer = ColumnarWriter::default();
        for field in NumberField::ALL {
            writer.record_column_type(field.name(), ColumnType::U64, false);
        }
        for column in HeadingColumn::ALL {
            writer.record_column_type(column.name(), ColumnType::Str, false);
        }
        Columns(writer)
    }

    /// `first` is the number that the batch's first document has in the segment.
    pub(super) fn add(&mut self, batch: &Batch, first: DocId) {
        for (field, numbers) in NumberField::ALL.into_iter().zip(&batch.numbers) {
            for &(document, number) in numbers {
                self.0.record_numerical(first + document, field.name(), number);
            }
        }
        for (column, texts) in HeadingColumn::ALL.into_iter().zip(&batch.headings) {
            for (document, text) in texts.iter() {
                tokenizer::keys(text).for_each(|key| self.0.record_str(first + document, column.name(), key));
            }
        }
    }

    pub(super) fn memory(&self) -> usize {
        self.0.mem_usage()
    }

    pub(super) fn write(mut self, segment: &Segment) -> tantivy::Result<()> {
        let count = segment.meta().max_doc();
        let mut file = segment.open_write(SegmentComponent::FastFields)?;
        self.0.serialize(count, None, &mut file)?;
        file.terminate()?;

        let mut norms = FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?;
        let one_term_each = vec![FieldNormReader::fieldnorm_to_id(1); count as usize];
        norms.serialize_field(NumberField::Id.field(), &one_term_each)?;
        norms.close()?;

        let (settings, schema, nothing) =
            (segment.index().settings(), segment.schema(), TantivyDocument::new());
        let file = segment.open_write(SegmentComponent::Store)?;
        let mut stored =
            StoreWriter::new(file, settings.docstore_compression, settings.docstore_blocksize, false)?;
        (0..count).try_for_each(|_| stored.store(&nothing, &schema))?;
        Ok(stored.close()?)
    }
}
