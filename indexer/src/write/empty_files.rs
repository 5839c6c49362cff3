//! Writes the files that tantivy expects of a segment, and for which Carrel has nothing.

use tantivy::columnar::ColumnarWriter;
use tantivy::directory::TerminatingWrite;
use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::SegmentComponent;
use tantivy::store::StoreWriter;
use tantivy::{Segment, TantivyDocument};

pub(super) fn write(segment: &Segment) -> tantivy::Result<()> {
    let count = segment.meta().max_doc();
    let mut file = segment.open_write(SegmentComponent::FastFields)?;
    ColumnarWriter::default().serialize(count, None, &mut file)?;
    file.terminate()?;

    FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?.close()?;

    let (settings, schema, nothing) = (segment.index().settings(), segment.schema(), TantivyDocument::new());
    let file = segment.open_write(SegmentComponent::Store)?;
    let mut stored =
        StoreWriter::new(file, settings.docstore_compression, settings.docstore_blocksize, false)?;
    (0..count).try_for_each(|_| stored.store(&nothing, &schema))?;
    Ok(stored.close()?)
}
