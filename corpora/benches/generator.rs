//! Recombines any records into as many as are wanted, with a vocabulary that keeps growing.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;
use carrel_record::edit::Draft;
use carrel_record::formats::write::iso2709;
use carrel_record::{Field, Record};
use fastrand::Rng;

const CONSONANTS: &[u8] = b"bdfgklmnprstvz";
const VOWELS: &[u8] = b"aeiou";

/// The same seed gives the same records, and a longer run starts with a shorter one. `models` must not be empty.
pub fn records(models: &[Record], seed: u64) -> impl Iterator<Item = Record> {
    let mut random = Rng::with_seed(seed);
    (1..).map(move |number: u64| {
        let [base, other, named, about] = [(); 4].map(|()| &models[random.usize(..models.len())]);
        let is_in = |field: Field<'_>, tags: std::ops::Range<u16>| {
            field.tag.number().is_some_and(|tag| tags.contains(&tag))
        };
        let mut draft = Draft::of(base);
        draft.retain(|field| {
            ![0..6, 10..40, 100..200, 245..246, 600..700].into_iter().any(|tags| is_in(field, tags))
        });
        draft.set_control(b"001", Some(&format!("syn{number:09}")));
        about.fields().filter(|&field| is_in(field, 600..700)).for_each(|field| draft.insert(field));
        if random.u8(..3) == 0 {
            draft.add(
                b"100",
                &[('a', &format!("{}, {}", coined(&mut random, number), coined(&mut random, 5_000)))],
            );
        } else {
            named.fields().filter(|&field| is_in(field, 100..200)).for_each(|field| draft.insert(field));
        }
        let [start, end] = [base, other]
            .map(|record| record.values("245", "ab").flat_map(str::split_whitespace).collect::<Vec<_>>());
        let word = coined(&mut random, number);
        draft.add(
            b"245",
            &[('a', &[&start[..start.len() / 2], &[&word], &end[end.len() / 2..]].concat().join(" "))],
        );
        draft.finish()
    })
}

/// One of `known` made-up words, of which the earlier are the commoner.
fn coined(random: &mut Rng, known: u64) -> String {
    let (mut rank, mut word) = ((random.f64().powi(3) * known as f64) as usize + 5_000, String::new());
    while rank > 0 {
        for letters in [CONSONANTS, VOWELS] {
            word.push(letters[rank % letters.len()].into());
            rank /= letters.len();
        }
    }
    word
}

pub fn write_all(path: &Path, records: impl Iterator<Item = Record>) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    for record in records {
        // One that has grown too long for the format is left out.
        iso2709(&record).map_or(Ok(()), |bytes| file.write_all(&bytes))?;
    }
    Ok(file.into_inner()?.sync_all()?)
}
