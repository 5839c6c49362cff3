//! CSV and its kin.
//!
//! The `csv` crate lets one unclosed quote swallow all the rows after it, without an error. Here a
//! quoted cell must end at a separator or a line's end; if it does not, only its own row is lost.

use std::io::Read;

use super::{ROWS_TO_SEARCH, RawRow, Sheet, Table, TakeRow};
use crate::formats::read::encoding::{Decoder, UTF8_BOM};
use crate::formats::read::lines::lines_of;
use crate::formats::read::window::Window;
use crate::formats::read::{
    InputPosition, MAX_RECORD_BYTES, ReadError, Repairs, Sink, TextEncoding, too_large,
};

const SEPARATORS: [u8; 4] = *b",\t;|";
/// A quoted cell that has not ended after this many bytes has lost its closing quote.
const MAX_QUOTED_BYTES: usize = 1 << 20;

pub(super) fn read(
    head: &[u8],
    input: &mut dyn Read,
    encoding: Option<TextEncoding>,
    table: &Table<'_>,
    sink: &mut Sink<'_>,
    take: &mut TakeRow<'_>,
) -> Result<(), ReadError> {
    let mut decoder = Decoder::for_stream(head, encoding);
    let separator = separator_of(head, &mut decoder, table)?;
    let mut sheet = Sheet::new(table, sink, take);
    let mut window = Window::new(input, false);
    let mut line = 1;
    loop {
        window.fill(2 * MAX_QUOTED_BYTES);
        let mut split = split_row(window.pending(), separator);
        while split.length == window.pending().len() && split.length <= MAX_RECORD_BYTES && window.read_more()
        {
            split = split_row(window.pending(), separator);
        }
        let (start, bytes) = window.take(split.length);
        if bytes.is_empty() {
            break;
        }
        let mut repairs = Repairs::default();
        let cells = match split.cells {
            _ if bytes.len() > MAX_RECORD_BYTES => Err(too_large()),
            None => Err("a quotation mark in it is not closed".to_owned()),
            Some(cells) => Ok(decoder.decode_cells(bytes, &cells, &mut repairs)),
        };
        let count = cells.as_ref().map_or(0, Vec::len);
        let is_full_row = |line: &[u8]| line.iter().filter(|&&byte| byte == separator).count() + 1 == count;
        if count > 1 && lines_of(bytes).count() > 1 && lines_of(bytes).all(is_full_row) {
            repairs
                .add("a quoted cell runs over lines that each look like a row; is a quotation mark stray?");
        }
        let place = InputPosition { number: 0, offset: Some(start.offset), line: Some(line) };
        line += bytes
            .iter()
            .zip(bytes.iter().skip(1).chain(b" "))
            .filter(|pair| matches!(pair, (b'\n', _) | (b'\r', ..=9 | 11..)))
            .count() as u64;
        if start.offset > 0 || declared_separator(head).is_none() {
            let warnings = decoder.take_warning().into_iter().chain(repairs.messages).collect();
            sheet.push(RawRow { place, cells, bytes: bytes.to_vec(), warnings })?;
        }
    }
    window.close()?;
    sheet.finish().map(drop)
}

/// Excel's `sep=;` on the first line.
fn declared_separator(head: &[u8]) -> Option<u8> {
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] = lines_of(head).next()? {
        Some(*separator)
    } else {
        None
    }
}

/// The separator that gives the best header. Without any, the file is no table of the expected kind.
fn separator_of(head: &[u8], decoder: &mut Decoder, table: &Table<'_>) -> Result<u8, ReadError> {
    if let Some(separator) = declared_separator(head) {
        return Ok(separator);
    }
    let lines: Vec<&[u8]> = lines_of(head)
        .filter(|line| line.iter().any(|byte| !b",;|\t\" ".contains(byte)))
        .take(ROWS_TO_SEARCH)
        .collect();
    let mut rows_with = |separator: u8| -> Vec<Vec<String>> {
        let cells = |line: &&[u8]| {
            decoder.decode_cells(
                line,
                &split_row(&line[..line.len().min(1 << 14)], separator).cells.unwrap_or_default(),
                &mut Repairs::default(),
            )
        };
        lines.iter().map(cells).collect()
    };
    let readings = SEPARATORS.map(|separator| (separator, rows_with(separator)));
    let is_text = !head.iter().take(1024).any(|&byte| byte < 9);
    // Of equal headers, the one with most cells has split the line rightly.
    let best_row =
        |rows: &[Vec<String>]| rows.iter().map(|row| (table.score(row), row.len())).max().unwrap_or_default();
    let (separator, rows) =
        readings.iter().rev().max_by_key(|(_, rows)| best_row(rows)).unwrap_or(&readings[0]);
    // Without a header to go by, whole rows are looked at, since a cell may run over several lines.
    let mut implied = |separator: u8| {
        let (mut rest, mut own) = (head, Vec::new());
        while !rest.is_empty() && own.len() < ROWS_TO_SEARCH {
            let Split { cells, length } = split_row(&rest[..rest.len().min(1 << 16)], separator);
            let cells =
                decoder.decode_cells(&rest[..length], &cells.unwrap_or_default(), &mut Repairs::default());
            own.extend(cells.iter().any(|cell| !cell.trim().is_empty()).then_some(cells));
            rest = &rest[length.max(1)..];
        }
        let width = own.iter().map(Vec::len).max()?;
        (is_text && width >= best_row(rows).1)
            .then(|| table.implied_headings(&own))?
            .map(|_| (width, separator))
    };
    if let Some((_, separator)) =
        SEPARATORS.into_iter().rev().filter_map(&mut implied).max_by_key(|&(width, _)| width)
    {
        return Ok(separator);
    }
    match best_row(rows) {
        // In prose, a line may happen to have one such word between its commas.
        (1..=2, _) if !is_table(rows, table) => {}
        // One column of titles has commas in it that separate nothing.
        (1.., 1) if rows.iter().find(|row| table.score(row) > 0).is_some_and(|row| row.len() == 1) => {
            return Ok(b'\n');
        }
        (1.., _) if !head[..head.len().min(1024)].contains(&0) => return Ok(*separator),
        _ => {}
    }
    let is_regular = |rows: &&Vec<Vec<String>>| {
        rows.len() > 1 && rows[0].len() > 1 && rows.iter().take(5).all(|row| row.len() == rows[0].len())
    };
    Err(ReadError::Refused(
        match readings
            .iter()
            .map(|(_, rows)| rows)
            .find(is_regular)
            .filter(|_| is_text && !head.starts_with(b"{"))
        {
            Some(rows) => table.no_header(&rows[0]),
            None => "is not MARC, nor any other format that Carrel reads".to_owned(),
        },
    ))
}

/// Whether the rows under a header with a single known heading bear it out.
fn is_table(rows: &[Vec<String>], table: &Table<'_>) -> bool {
    let Some(header) = rows.iter().position(|row| table.score(row) > 0) else { return false };
    let (width, below) = (rows[header].len(), &rows[header + 1..]);
    let is_header = rows[header].iter().filter(|cell| (table.heading_weight)(cell) > 0).count() > 1;
    let fitting = below.iter().filter(|row| row.len() == width).count();
    is_header
        || if width == 1 { header < 3 } else { 2 * fitting >= below.len() && (header < 3 || fitting > 2) }
}

struct Split {
    /// `None` when a quoted cell is not closed. The length is then that of the first line.
    cells: Option<Vec<Vec<u8>>>,
    length: usize,
}

fn split_row(bytes: &[u8], separator: u8) -> Split {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let after_line_end =
        |at: usize| (at + 1 + usize::from(bytes[at..].starts_with(b"\r\n"))).min(bytes.len());
    let mut cells = Vec::new();
    let mut at = if bytes.starts_with(UTF8_BOM) { UTF8_BOM.len() } else { 0 };
    loop {
        let rest = &bytes[at..];
        let plain_length =
            || rest.iter().position(|byte| *byte == separator || is_line_end(byte)).unwrap_or(rest.len());
        let spaces = rest.iter().take_while(|&&byte| byte == b' ').count();
        match rest[spaces..].strip_prefix(b"\"").map(|inside| quoted(inside, separator)) {
            Some(Some((cell, length))) => {
                cells.push(cell);
                at += spaces + 1 + length;
            }
            Some(None) if rest[..plain_length()].iter().filter(|&&byte| byte == b'"').count() < 2 => {
                let line_length = bytes.iter().position(is_line_end).unwrap_or(bytes.len());
                return Split { cells: None, length: after_line_end(line_length) };
            }
            // Quotes that only start the text, as in `"Hello" again`, are part of it.
            _ => {
                cells.push(
                    rest[..plain_length()]
                        .iter()
                        .copied()
                        .filter(|&byte| byte != 0x1A && byte != 0)
                        .collect(),
                );
                at += plain_length();
            }
        }
        if bytes.get(at).is_none_or(is_line_end) {
            return Split { cells: Some(cells), length: after_line_end(at) };
        }
        at += 1;
    }
}

/// The text of a cell after its opening quote, and the length up to the separator after it.
fn quoted(bytes: &[u8], separator: u8) -> Option<(Vec<u8>, usize)> {
    let bytes = &bytes[..bytes.len().min(MAX_QUOTED_BYTES)];
    let mut cell = Vec::new();
    let mut at = 0;
    loop {
        let quote = at + memchr::memchr(b'"', &bytes[at..])?;
        cell.extend_from_slice(&bytes[at..quote]);
        at = quote + 1;
        if bytes.get(at) == Some(&b'"') {
            cell.push(b'"');
            at += 1;
            continue;
        }
        at += bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
        if bytes.get(at).is_none_or(|&byte| byte == separator || matches!(byte, b'\n' | b'\r')) {
            return Some((cell, at));
        }
        // Sierra writes a cell's repeated values as "a";"b".
        if bytes[at..].starts_with(b";\"") {
            cell.extend_from_slice(b"; ");
            at += 2;
            continue;
        }
        // Some programs write a quote inside a quoted cell with a backslash.
        cell.pop_if(|last| *last == b'\\')?;
        cell.extend_from_slice(&bytes[quote..at]);
    }
}
