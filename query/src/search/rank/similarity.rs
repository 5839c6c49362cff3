//! Score regularisation. Records that are alike tend to answer the same need, so each of the best matches is drawn
//! towards the scores of its nearest neighbours among them.

use carrel_record::Record;
use carrel_record::text::fold::{Style, Words};
use rustc_hash::FxHashMap;

use crate::search::reading::is_stop_word;

/// How far a score moves at most.
const PULL: f32 = 0.5;
const NEIGHBOURS: usize = 8;
/// Neighbours that are hardly alike pull less.
const DAMPING: f32 = 0.4;
const MOST_WORDS: usize = 400;
/// Words that start with this many letters alike are taken for one, which is much quicker than stemming.
const LETTERS: usize = 6;

/// What to add to each record's score.
pub(super) fn adjustments(records: &[Option<Record>], scores: &[f32]) -> Vec<f32> {
    // By word, the records that have it, each with its weight.
    let mut words: FxHashMap<[u8; LETTERS], usize> = FxHashMap::default();
    let mut lists: Vec<Vec<(usize, f32)>> = Vec::new();
    let mut buffer = Words::default();
    for (number, record) in
        records.iter().enumerate().filter_map(|(number, record)| Some((number, record.as_ref()?)))
    {
        each_word(&record.as_marc21(), &mut buffer, |word, weight| {
            let mut start = [0; LETTERS];
            start.iter_mut().zip(word.trim_end_matches('s').bytes()).for_each(|(place, byte)| *place = byte);
            let list = *words.entry(start).or_insert(lists.len());
            lists.resize_with(words.len(), Vec::new);
            match lists[list].last_mut().filter(|(own, _)| *own == number) {
                Some((_, sum)) => *sum += weight,
                None => lists[list].push((number, weight)),
            }
        });
    }
    let count = records.len();
    let mut products = vec![0.0_f32; count * count];
    for list in &mut lists {
        // What all of these records have does not tell which of them are alike.
        let idf = ((count + 1) as f32 / list.len() as f32).ln();
        list.iter_mut().for_each(|(_, weight)| *weight = weight.ln_1p() * idf);
        for &(one, weight) in list.iter() {
            list.iter().for_each(|&(other, own)| products[one * count + other] += weight * own);
        }
    }
    let length = |record: usize| products[record * count + record].sqrt().max(1e-6);
    let adjustment = |one: usize| {
        let cosine =
            |other: usize| (products[one * count + other] / (length(one) * length(other)), scores[other]);
        let mut neighbours: Vec<(f32, f32)> = (0..count).filter(|&other| other != one).map(cosine).collect();
        neighbours.sort_by(|one, other| other.0.total_cmp(&one.0));
        neighbours.truncate(NEIGHBOURS);
        let pull: f32 = neighbours.iter().map(|(cosine, score)| cosine * (score - scores[one])).sum();
        PULL * pull / (DAMPING + neighbours.iter().map(|(cosine, _)| cosine).sum::<f32>())
    };
    (0..count).map(adjustment).collect()
}

fn each_word(record: &Record, words: &mut Words, mut take: impl FnMut(&str, f32)) {
    let mut left = MOST_WORDS;
    for field in record.fields() {
        let (codes, weight) = match field.tag.number() {
            Some(245) => ("abp", 2.0),
            Some(600..=653) => ("atxz", 1.5),
            Some(100 | 700 | 520) => ("a", 1.0),
            _ => continue,
        };
        for text in field.values(codes) {
            words.fill(text, Style::default());
            for word in words.iter().filter(|word| word.text.len() > 1 && !is_stop_word(word.text)).take(left)
            {
                take(word.text, weight);
                left -= 1;
            }
        }
    }
}
