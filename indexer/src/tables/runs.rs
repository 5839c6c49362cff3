//! A list of numbers for each row, as in a compressed sparse row matrix.

use std::io;
use std::ops::Range;

use super::column::{Column, OVERREAD};
use super::file::{ColumnReader, ColumnWriter};

/// The runs of so many rows are gathered at a time. They then stay in the processor's first cache.
const ROWS_AT_A_TIME: usize = 256;

pub(crate) struct Runs {
    /// One more than there are rows.
    starts: Column,
    values: Column,
}

/// Runs in memory, while they are made.
pub(crate) struct RunsDraft<T> {
    starts: Vec<u32>,
    pub values: Vec<T>,
}

impl Runs {
    pub(crate) fn read(columns: &mut ColumnReader) -> io::Result<Runs> {
        Ok(Runs { starts: columns.column()?, values: columns.column()? })
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    fn places(&self, row: usize) -> Range<usize> {
        let mut bounds = self.starts.view(0).range(row..row + 2);
        bounds.next().zip(bounds.next()).map_or(0..0, |(start, end)| start as usize..end as usize)
    }

    #[inline]
    pub(crate) fn of(&self, row: usize) -> impl Iterator<Item = u64> + Clone {
        self.values.view(0).range(self.places(row))
    }

    /// Of runs that were written as bytes.
    #[inline]
    pub(crate) fn bytes(&self, row: usize) -> &[u8] {
        let (bytes, length) = self.values.view(0).bytes(self.places(row));
        &bytes[..length]
    }

    /// Gives the values of all these rows. They are fetched in separate passes, so that cache misses overlap.
    #[inline]
    pub(crate) fn each_of(&self, rows: &[u32], mut take: impl FnMut(u64)) {
        let (starts, values) = (self.starts.view(rows.len()), self.values.view(rows.len()));
        let (mut bounds, mut gathered) = ([(0, 0); ROWS_AT_A_TIME], Vec::new());
        for rows in rows.chunks(ROWS_AT_A_TIME) {
            let (mut room, mut end) = (OVERREAD, 0);
            for (bounds, &row) in bounds.iter_mut().zip(rows) {
                *bounds = (starts.get(row as usize) as usize, starts.get(row as usize + 1) as usize);
                room += bounds.1.saturating_sub(bounds.0) * values.width();
            }
            gathered.resize(room.max(gathered.len()), 0);
            for &(start, run_end) in &bounds[..rows.len()] {
                let (bytes, length) = values.bytes(start..run_end);
                if let Some((to, from)) =
                    gathered[end..].first_chunk_mut::<OVERREAD>().zip(bytes.first_chunk())
                {
                    *to = *from;
                }
                if length > OVERREAD {
                    copy_long_run(&bytes[..length], &mut gathered[end..]);
                }
                end += length;
            }
            // With the width known, the loop has no tests of bounds.
            match values.width() {
                2 => each_number::<2>(&gathered[..end], &mut take),
                3 => each_number::<3>(&gathered[..end], &mut take),
                width => (0..end).step_by(width).for_each(|offset| take(values.number_at(&gathered, offset))),
            }
        }
    }
}

#[inline]
fn each_number<const WIDTH: usize>(bytes: &[u8], take: impl FnMut(u64)) {
    let number =
        |bytes: &[u8; WIDTH]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte));
    bytes.as_chunks().0.iter().map(number).for_each(take);
}

/// Apart, or the compiler would make both copies one of unknown length.
#[inline(never)]
fn copy_long_run(from: &[u8], to: &mut [u8]) {
    to[..from.len()].copy_from_slice(from);
}

impl<T> Default for RunsDraft<T> {
    fn default() -> RunsDraft<T> {
        RunsDraft { starts: vec![0], values: Vec::new() }
    }
}

impl<T: Copy + Default + Into<u64>> RunsDraft<T> {
    /// Each value goes to the row that it comes with, and keeps its order there.
    pub(crate) fn grouped(rows: usize, values: impl Iterator<Item = (usize, T)> + Clone) -> RunsDraft<T> {
        let mut starts = vec![0_u32; rows + 2];
        values.clone().for_each(|(row, _)| starts[row + 2] += 1);
        (1..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut grouped = vec![T::default(); starts[rows + 1] as usize];
        values.for_each(|(row, value)| {
            grouped[starts[row + 1] as usize] = value;
            starts[row + 1] += 1;
        });
        starts.pop();
        RunsDraft { starts, values: grouped }
    }

    /// The values that were pushed since the last call are one row's.
    pub(crate) fn end_row(&mut self) {
        self.starts.push(self.values.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn of(&self, row: usize) -> &[T] {
        &self.values[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    pub(crate) fn memory(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.values[..])
    }

    pub(crate) fn write(&self, columns: &mut ColumnWriter) {
        columns.numbers(self.starts.iter().copied());
        columns.numbers(self.values.iter().copied());
    }
}

impl RunsDraft<u8> {
    pub(crate) fn write_as_bytes(self, columns: &mut ColumnWriter) {
        columns.numbers(self.starts.into_iter());
        columns.bytes(self.values);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_of_any_length_and_width_are_read_as_they_were_written() {
        let mut random = fastrand::Rng::with_seed(1);
        for bits in [1, 8, 9, 24, 57, 64] {
            let values: Vec<(usize, u64)> = (0..5_000)
                .map(|_| ((random.f32().powi(4) * 699.0) as usize, random.u64(..) >> (64 - bits)))
                .collect();
            let mut columns = ColumnWriter::default();
            RunsDraft::grouped(700, values.iter().copied()).write(&mut columns);
            let runs = Runs::read(&mut columns.into_reader()).unwrap();
            let expected = |row: usize| values.iter().filter(move |own| own.0 == row).map(|own| own.1);
            assert!((0..701).all(|row| runs.of(row).eq(expected(row))));
            let (rows, mut gathered): (Vec<u32>, _) = ((0..700).step_by(2).collect(), Vec::new());
            runs.each_of(&rows, |value| gathered.push(value));
            assert!(gathered.into_iter().eq(rows.iter().flat_map(|&row| expected(row as usize))));
        }
    }
}
