//! Compresses each record on its own, with a dictionary of what the library's records share.
//! A checksum follows the compressed bytes.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use carrel_record::Record;
use zstd::bulk::{Compressor, Decompressor};

use crate::db::checksum;
use crate::db::connection::{Connection, Value};
use crate::{RecordId, Result, StoreError};

const LEVEL: i32 = 1;
const DICTIONARY_BYTES: usize = 64 << 10;
/// With fewer records a dictionary would fit them only.
const FEWEST_SAMPLES: usize = 500;
const MOST_SAMPLE_BYTES: usize = 1 << 20;
/// Far above any record, and a guard against a damaged length.
const MOST_RECORD_BYTES: u64 = 1 << 28;

#[derive(Default)]
pub(crate) struct Codec {
    decompressors: HashMap<i64, Decompressor<'static>>,
    buffer: Vec<u8>,
}

/// Lives no longer than the transaction that may have stored its dictionary.
pub(crate) struct Encoder {
    pub dictionary: i64,
    compressor: Compressor<'static>,
    buffer: Vec<u8>,
}

impl Codec {
    pub(crate) fn decode(
        &mut self,
        connection: &Connection,
        dictionary: i64,
        id: RecordId,
        data: &[u8],
    ) -> Result<Record> {
        let (frame, checksum) = data.split_last_chunk().ok_or(StoreError::DamagedRecord(id))?;
        let unpacked = self.unpack(connection, dictionary, id, frame)?;
        let is_sound = checksum::of_record(id, unpacked) == *checksum;
        is_sound.then(|| Record::from_stored(unpacked)).flatten().ok_or(StoreError::DamagedRecord(id))
    }

    pub(crate) fn unpack(
        &mut self,
        connection: &Connection,
        dictionary: i64,
        id: RecordId,
        data: &[u8],
    ) -> Result<&[u8]> {
        let damaged = || StoreError::DamagedRecord(id);
        let decompressor = match self.decompressors.entry(dictionary) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let dictionary = dictionary_bytes(connection, dictionary)?;
                place.insert(Decompressor::with_dictionary(&dictionary).map_err(|_| damaged())?)
            }
        };
        let size = zstd::zstd_safe::get_frame_content_size(data).ok().flatten();
        self.buffer.clear();
        self.buffer.reserve(size.filter(|&size| size <= MOST_RECORD_BYTES).ok_or_else(damaged)? as usize);
        decompressor.decompress_to_buffer(data, &mut self.buffer).map_err(|_| damaged())?;
        Ok(&self.buffer)
    }
}

impl Encoder {
    pub(crate) fn with_latest_dictionary(connection: &Connection) -> Result<Encoder> {
        let dictionary = connection.integer("SELECT max(id) FROM dictionaries", &[])?;
        // A damaged dictionary must not stop the writes that mend the store.
        Encoder::with(dictionary, &dictionary_bytes(connection, dictionary)?)
            .or_else(|_| Encoder::with(0, &[]))
            .map_err(StoreError::Compression)
    }

    fn with(dictionary: i64, bytes: &[u8]) -> std::io::Result<Encoder> {
        let mut compressor = Compressor::with_dictionary(LEVEL, bytes)?;
        // zstd looks into a dictionary only when it first uses it.
        Decompressor::with_dictionary(bytes)?.decompress(&compressor.compress(b"x")?, 1)?;
        Ok(Encoder { dictionary, compressor, buffer: Vec::new() })
    }

    /// Trains the store's dictionary, if it has none and these records are enough.
    pub(crate) fn learn_from<'a>(
        &mut self,
        connection: &Connection,
        records: impl Iterator<Item = &'a Record>,
    ) -> Result<()> {
        if self.dictionary != 0 {
            return Ok(());
        }
        let (mut samples, mut sizes) = (Vec::new(), Vec::new());
        for record in records.filter(|record| record.size() < DICTIONARY_BYTES) {
            if samples.len() > MOST_SAMPLE_BYTES && sizes.len() >= FEWEST_SAMPLES {
                break;
            }
            let stored = record.to_stored();
            samples.extend_from_slice(&stored);
            sizes.push(stored.len());
        }
        if sizes.len() < FEWEST_SAMPLES {
            return Ok(());
        }
        // Training fails on samples that are too small or too alike. They do well without.
        let Ok(dictionary) = zstd::dict::from_continuous(&samples, &sizes, DICTIONARY_BYTES) else {
            return Ok(());
        };
        connection
            .execute("INSERT INTO dictionaries (id, data) VALUES ((SELECT coalesce(max(id), 0) + 1 FROM dictionaries), $1)", &[Value::Bytes(&dictionary)])?;
        *self = Encoder::with_latest_dictionary(connection)?;
        Ok(())
    }

    pub(crate) fn encode(&mut self, id: RecordId, record: &Record) -> Result<&[u8]> {
        let stored = record.to_stored();
        self.buffer.clear();
        self.buffer.reserve(zstd::zstd_safe::compress_bound(stored.len()));
        self.compressor.compress_to_buffer(&stored, &mut self.buffer).map_err(StoreError::Compression)?;
        self.buffer.extend(checksum::of_record(id, &stored));
        Ok(&self.buffer)
    }
}

fn dictionary_bytes(connection: &Connection, id: i64) -> Result<Vec<u8>> {
    let sql = "SELECT data FROM dictionaries WHERE id = $1";
    Ok(connection.first(sql, &[id.into()], |row| Ok(row.bytes(0)?.to_vec()))?.unwrap_or_default())
}
