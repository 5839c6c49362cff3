//! Numbers of one width in bytes, side by side in a mapped file.

use std::ops::Range;
use std::sync::Arc;

use tantivy::directory::OwnedBytes;

use crate::read::checked_directory::{BLOCK, CheckedFile};

/// So many bytes follow each column. Reads of a fixed size, which need no loop, may then pass its end.
pub(super) const OVERREAD: usize = 32;

pub(crate) struct Column {
    bytes: OwnedBytes,
    len: usize,
    width: usize,
    /// With the column's offset in it. `None` if it has been tested as a whole.
    file: Option<(Arc<CheckedFile>, usize)>,
}

/// A column, for the length of one loop.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    bytes: &'a [u8],
    len: usize,
    width: usize,
    mask: u64,
    file: Option<(&'a CheckedFile, usize)>,
}

impl Column {
    /// `bytes` go on for [`OVERREAD`] after it.
    pub(super) fn new(bytes: OwnedBytes, width: usize, file: Option<(Arc<CheckedFile>, usize)>) -> Column {
        Column { len: (bytes.len() - OVERREAD) / width, bytes, width, file }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(&self, place: usize) -> u64 {
        self.view(0).get(place)
    }

    /// For about so many reads. If they would meet most of its blocks, all are tested now, and not at each read.
    #[inline]
    pub(crate) fn view(&self, reads: usize) -> View<'_> {
        let mut view = View {
            bytes: &self.bytes,
            len: self.len,
            width: self.width,
            mask: u64::MAX >> (64 - 8 * self.width),
            file: self.file.as_ref().map(|(file, offset)| (&**file, *offset)),
        };
        if reads > self.bytes.len() / BLOCK && view.is_sound(0..self.len) {
            view.file = None;
        }
        view
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u64> + Clone {
        self.view(usize::MAX).range(0..self.len)
    }
}

impl<'a> View<'a> {
    #[inline]
    fn is_sound(&self, places: Range<usize>) -> bool {
        places.start <= places.end
            && places.end <= self.len
            && self.file.is_none_or(|(file, offset)| {
                file.is_sound(offset + places.start * self.width..offset + places.end * self.width)
            })
    }

    /// 0 past the end.
    #[inline]
    pub(crate) fn get(&self, place: usize) -> u64 {
        if self.is_sound(place..place + 1) { self.number_at(self.bytes, place * self.width) } else { 0 }
    }

    #[inline]
    pub(crate) fn range(self, places: Range<usize>) -> impl Iterator<Item = u64> + Clone + use<'a> {
        let places = if self.is_sound(places.clone()) { places } else { 0..0 };
        places.map(move |place| self.number_at(self.bytes, place * self.width))
    }

    /// Those of the numbers, and how many they are. They go on for [`OVERREAD`] more.
    #[inline]
    pub(super) fn bytes(&self, places: Range<usize>) -> (&'a [u8], usize) {
        let places = if self.is_sound(places.clone()) { places } else { 0..0 };
        (&self.bytes[places.start * self.width..], places.len() * self.width)
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// One of this column's width. Eight bytes must be there.
    #[inline]
    pub(super) fn number_at(&self, bytes: &[u8], offset: usize) -> u64 {
        let eight = bytes.get(offset..offset + size_of::<u64>()).and_then(<[u8]>::first_chunk);
        eight.map_or(0, |&eight| u64::from_le_bytes(eight) & self.mask)
    }
}

/// The first of `places` for which `is_before` is false.
pub(crate) fn partition_point(mut places: Range<usize>, mut is_before: impl FnMut(usize) -> bool) -> usize {
    while !places.is_empty() {
        let middle = places.start.midpoint(places.end);
        if is_before(middle) { places.start = middle + 1 } else { places.end = middle }
    }
    places.start
}
