//! Where one term stands, packed until its segment is written.

use smallvec::SmallVec;
use tantivy::DocId;

use crate::varint;

/// Delta-encoded varints. The lowest bit tells a gap between documents from one between
/// positions in the document before.
#[derive(Default)]
pub(super) struct Occurrences {
    /// Most terms are rare enough to need no allocation.
    bytes: SmallVec<[u8; 16]>,
    /// One more than the last.
    document_limit: DocId,
    last_position: u32,
}

impl Occurrences {
    /// Documents must not fall, nor positions within one.
    #[inline]
    pub(super) fn push(&mut self, document: DocId, position: Option<u32>) {
        let gap = document + 1 - std::mem::replace(&mut self.document_limit, document + 1);
        if gap > 0 {
            self.push_number(u64::from(gap) << 1 | 1);
            self.last_position = 0;
        }
        if let Some(position) = position {
            let gap = position - std::mem::replace(&mut self.last_position, position);
            self.push_number(u64::from(gap) << 1);
        }
    }

    #[inline]
    fn push_number(&mut self, number: u64) {
        varint::write(number, |byte| self.bytes.push(byte));
    }

    /// Gives each document with the gaps between its positions. `gaps` is only a buffer.
    #[inline]
    pub(super) fn each(&self, gaps: &mut Vec<u32>, mut take: impl FnMut(DocId, &[u32])) {
        let mut document_limit = 0;
        for number in varint::all(&self.bytes) {
            if number & 1 == 0 {
                gaps.push((number >> 1) as u32);
            } else {
                if document_limit > 0 {
                    take(document_limit - 1, gaps);
                }
                gaps.clear();
                document_limit += (number >> 1) as DocId;
            }
        }
        if document_limit > 0 {
            take(document_limit - 1, gaps);
        }
    }
}
