//! Front-coded texts: each is how many bytes it shares with the one before, how many follow, and those.
//! Blocks of them are compressed by FSST, which replaces common pieces with one byte each and is very quick to undo.

use std::borrow::Cow;
use std::io;
use std::sync::OnceLock;

use fsst::{Compressor, Decompressor, Symbol};

use super::column::Column;
use super::file::{ColumnReader, ColumnWriter};
use super::runs::{Runs, RunsDraft};
use crate::varint;

/// The first text of each block shares nothing.
const TEXTS_IN_BLOCK: usize = 16;

/// With less, finding the symbols would cost an edit more than they save.
const FEWEST_BYTES_TO_COMPRESS: usize = 64 << 10;
const SYMBOLS: usize = 255;

/// The symbols and their lengths.
type SymbolTable = ([Symbol; SYMBOLS], [u8; SYMBOLS]);

pub(crate) struct Texts {
    blocks: Runs,
    /// Both are empty if the blocks are not compressed.
    symbols: Column,
    symbol_lengths: Column,
    /// `None` if they are damaged.
    unpacked: OnceLock<Option<Box<SymbolTable>>>,
}

/// Keeps the last block that it has read.
pub(crate) struct TextReader<'a> {
    texts: &'a Texts,
    number: usize,
    block: Cow<'a, [u8]>,
}

impl Texts {
    pub(crate) fn write<'a>(texts: impl Iterator<Item = &'a str>, columns: &mut ColumnWriter) {
        let (mut blocks, mut last) = (RunsDraft::<u8>::default(), "");
        for (place, text) in texts.enumerate() {
            if place > 0 && place % TEXTS_IN_BLOCK == 0 {
                blocks.end_row();
                last = "";
            }
            let shared = last.bytes().zip(text.bytes()).take_while(|(one, other)| one == other).count();
            for number in [shared, text.len() - shared] {
                varint::write(number as u64, |byte| blocks.values.push(byte));
            }
            blocks.values.extend_from_slice(&text.as_bytes()[shared..]);
            last = text;
        }
        blocks.end_row();
        let plain: Vec<&[u8]> = (0..blocks.len()).map(|block| blocks.of(block)).collect();
        let compressor = (blocks.values.len() >= FEWEST_BYTES_TO_COMPRESS).then(|| Compressor::train(&plain));
        if let Some(compressor) = &compressor {
            let mut compressed = RunsDraft::default();
            for block in plain {
                compressed.values.extend(compressor.compress(block));
                compressed.end_row();
            }
            blocks = compressed;
        }
        blocks.write_as_bytes(columns);
        columns.numbers(compressor.iter().flat_map(Compressor::symbol_table).map(|symbol| symbol.to_u64()));
        columns.numbers(compressor.iter().flat_map(Compressor::symbol_lengths).copied());
    }

    pub(crate) fn read(columns: &mut ColumnReader) -> io::Result<Texts> {
        let (blocks, symbols, symbol_lengths) = (Runs::read(columns)?, columns.column()?, columns.column()?);
        Ok(Texts { blocks, symbols, symbol_lengths, unpacked: OnceLock::new() })
    }

    fn block(&self, number: usize) -> Cow<'_, [u8]> {
        if self.symbols.len() == 0 {
            return self.blocks.bytes(number).into();
        }
        let unpacked = self.unpacked.get_or_init(|| {
            let [symbols, lengths] =
                [&self.symbols, &self.symbol_lengths].map(|column| Vec::from_iter(column.iter()));
            let at = |numbers: &[u64], code: usize| numbers.get(code).copied().unwrap_or(0);
            (!symbols.is_empty() && !lengths.is_empty()).then(|| {
                let symbols =
                    std::array::from_fn(|code| Symbol::from_slice(&at(&symbols, code).to_le_bytes()));
                Box::new((symbols, std::array::from_fn(|code| at(&lengths, code) as u8)))
            })
        });
        let Some((symbols, lengths)) = unpacked.as_deref() else { return Cow::default() };
        Decompressor::new(symbols, lengths).decompress(self.blocks.bytes(number)).into()
    }

    pub(crate) fn reader(&self) -> TextReader<'_> {
        TextReader { texts: self, number: usize::MAX, block: Cow::default() }
    }
}

impl TextReader<'_> {
    pub(crate) fn get(&mut self, place: usize) -> String {
        if std::mem::replace(&mut self.number, place / TEXTS_IN_BLOCK) != self.number {
            self.block = self.texts.block(self.number);
        }
        let mut block = &self.block[..];
        let mut next = || {
            let (shared, length) = (varint::read(&mut block)?, varint::read(&mut block)?);
            Some((shared as usize, block.split_off(..length as usize)?))
        };
        let mut entries = [(0, &[][..]); TEXTS_IN_BLOCK];
        let entries = &mut entries[..=place % TEXTS_IN_BLOCK];
        entries.fill_with(|| next().unwrap_or_default());
        // Backwards, so that each byte is copied once.
        let mut lacking = entries.last().map_or(0, |(shared, own)| shared + own.len());
        let mut text = vec![0; lacking];
        for &(shared, own) in entries.iter().rev() {
            if let Some(part) = lacking.checked_sub(shared).and_then(|length| own.get(..length)) {
                text[shared..lacking].copy_from_slice(part);
                lacking = shared;
            }
        }
        String::from_utf8(text).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn texts_are_read_as_they_were_written() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text =
            || String::from_iter((0..random.usize(..150)).filter_map(|_| random.choice(['a', 'é', 'è'])));
        for count in [0, 16, 500, 5_000] {
            let mut texts: Vec<String> = (0..count).map(|_| text()).collect();
            texts[count / 5..].sort();
            let mut columns = ColumnWriter::default();
            Texts::write(texts.iter().map(String::as_str), &mut columns);
            let written = Texts::read(&mut columns.into_reader()).unwrap();
            assert_eq!(written.symbols.len() > 0, count == 5_000);
            assert_eq!(Vec::from_iter((0..count).map(|place| written.reader().get(place))), texts);
        }
    }
}
