//! Counts what the catalogue holds, and how its records use a tag.

use std::collections::BTreeMap;

use carrel_record::bibliographic::dates::Years;
use carrel_record::bibliographic::languages;
use carrel_record::bibliographic::material::Material;
use carrel_record::{Field, Record, Tag};
use carrel_store::{RecordFile, Store, StoreError};
use serde::Serialize;

use crate::Result;

const UNKNOWN: &str = "unknown";

/// Each bibliographic record counts once under its main type, its main language and its decade.
#[derive(Debug, Default, Serialize)]
pub struct Statistics {
    /// The bibliographic ones.
    pub records: u64,
    /// Records by file.
    pub files: BTreeMap<String, u64>,
    /// Records by type of material.
    pub types: BTreeMap<String, u64>,
    /// Records by language.
    pub languages: BTreeMap<String, u64>,
    /// Records by decade.
    pub decades: BTreeMap<String, u64>,
    /// Each tag that was asked about.
    pub tags: Vec<TagUse>,
}

/// How the records use one tag.
#[derive(Debug, Serialize)]
pub struct TagUse {
    /// Such as 650.
    pub tag: String,
    /// How many records have it.
    pub records: u64,
    /// How many fields have it.
    pub fields: u64,
    /// Of the tag in a record, over all records counted.
    pub occurrences: Option<Distribution>,
    /// The characters of a field's text, without indicators and subfield codes.
    pub length: Option<Distribution>,
}

/// How some counts are spread.
#[derive(Debug, PartialEq, Serialize)]
pub struct Distribution {
    /// The lowest.
    pub minimum: usize,
    /// The highest.
    pub maximum: usize,
    /// The arithmetic mean.
    pub mean: f64,
    /// The standard deviation of the population.
    pub deviation: f64,
    /// By nearest rank.
    pub percentiles: BTreeMap<u64, usize>,
}

/// How often each value was seen.
#[derive(Clone, Default)]
struct Histogram(BTreeMap<usize, u64>);

/// Tags are counted in the bibliographic records, or in all records of `file` if one is given.
pub fn statistics(store: &Store, file: Option<RecordFile>, tags: &[Tag]) -> Result<Statistics> {
    let mut statistics = Statistics::default();
    let mut histograms = vec![(Histogram::default(), Histogram::default()); tags.len()];
    store.each_record(|stored| {
        if file.is_some_and(|file| file != stored.file) {
            return Ok::<(), StoreError>(());
        }
        *statistics.files.entry(stored.file.to_string()).or_default() += 1;
        if stored.file.is_searched() {
            statistics.count(&stored.record.as_marc21());
        }
        for (&tag, (occurrences, lengths)) in
            tags.iter().zip(&mut histograms).filter(|_| stored.file.is_searched() || file.is_some())
        {
            let fields = || stored.record.fields().filter(|field| field.tag == tag);
            occurrences.add(fields().count());
            fields().for_each(|field| lengths.add(length_of(field)));
        }
        Ok(())
    })?;
    let tag_use = |(tag, (occurrences, lengths)): (&Tag, (Histogram, Histogram))| TagUse {
        tag: tag.to_string(),
        records: occurrences.0.range(1..).map(|(_, count)| count).sum(),
        fields: lengths.size(),
        occurrences: occurrences.distribution(),
        length: lengths.distribution(),
    };
    Ok(Statistics { tags: tags.iter().zip(histograms).map(tag_use).collect(), ..statistics })
}

fn length_of(field: Field<'_>) -> usize {
    field
        .control_text()
        .into_iter()
        .chain(field.subfields().map(|subfield| subfield.text))
        .map(|text| text.chars().count())
        .sum()
}

impl Statistics {
    fn count(&mut self, record: &Record) {
        let decade = Years::of(record)
            .filter(|years| years.first / 10 == years.last / 10)
            .map(|years| format!("{:03}0", years.first / 10));
        self.records += 1;
        *self.types.entry(Material::of(record)[0].name().to_owned()).or_default() += 1;
        *self
            .languages
            .entry(languages::codes_of(record).into_iter().next().unwrap_or(UNKNOWN.to_owned()))
            .or_default() += 1;
        *self.decades.entry(decade.unwrap_or(UNKNOWN.to_owned())).or_default() += 1;
    }
}

impl Histogram {
    fn add(&mut self, value: usize) {
        *self.0.entry(value).or_default() += 1;
    }

    fn size(&self) -> u64 {
        self.0.values().sum()
    }

    fn distribution(&self) -> Option<Distribution> {
        let (&minimum, &maximum) = (self.0.keys().next()?, self.0.keys().next_back()?);
        let average = |of: &dyn Fn(f64) -> f64| {
            self.0.iter().map(|(&value, &count)| of(value as f64) * count as f64).sum::<f64>()
                / self.size() as f64
        };
        let mean = average(&|value| value);
        let at_rank = |rank: u64| {
            let mut seen = 0;
            let reaches = |&(_, count): &(&usize, &u64)| {
                seen += count;
                seen >= rank
            };
            self.0.iter().find(reaches).map_or(maximum, |(&value, _)| value)
        };
        let percentiles = [25, 50, 75, 90, 95, 99]
            .map(|percent| (percent, at_rank((self.size() * percent).div_ceil(100))))
            .into();
        Some(Distribution {
            minimum,
            maximum,
            mean,
            deviation: average(&|value| (value - mean).powi(2)).sqrt(),
            percentiles,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distribution_has_the_textbook_figures() {
        let mut histogram = Histogram::default();
        assert_eq!(histogram.distribution(), None);
        [2, 4, 4, 4, 5, 5, 7, 9].into_iter().for_each(|value| histogram.add(value));
        let percentiles = [(25, 4), (50, 4), (75, 5), (90, 9), (95, 9), (99, 9)].into();
        assert_eq!(
            histogram.distribution(),
            Some(Distribution { minimum: 2, maximum: 9, mean: 5.0, deviation: 2.0, percentiles })
        );
    }
}
