//! Loads a library's subject vocabulary from a table.

use std::io::Read;
use std::path::Path;

use carrel_indexer::load::{Report, Reporter, Watcher};
use carrel_record::bibliographic::levels::{Term, Vocabulary};
use carrel_record::formats::cells::heading_key;
use carrel_record::formats::read::table::{Row, Table};
use carrel_record::formats::read::{Event, InputPosition, TextEncoding};
use carrel_record::text::fold;
use carrel_store::{Stamp, Store};

use crate::{Result, ServiceError, finish};

const ADVICE: &str = "a vocabulary has the columns level, code, keyword, broader and synonyms";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Level,
    Code,
    Keyword,
    Broader,
    Synonyms,
}

/// What loading a vocabulary has done.
pub struct Loaded {
    /// Its `added` is the number of terms.
    pub report: Report,
    /// How many records gained or lost a term.
    pub records_changed: usize,
}

/// A vocabulary's table, as it is read.
pub struct Source<'a, R> {
    /// What messages call it.
    pub name: &'a str,
    /// CSV, TSV or a workbook.
    pub input: R,
    /// Overrides what its bytes suggest.
    pub encoding: Option<TextEncoding>,
}

/// Replaces the vocabulary with the good rows of the table. With none, the old one stays.
pub fn load(
    folder: &Path,
    source: Source<'_, impl Read>,
    stamp: &Stamp,
    watcher: &dyn Watcher,
) -> Result<Loaded> {
    let name = source.name;
    let (terms, events) = read_terms(source)?;
    if terms.is_empty() {
        let first_cause = events.iter().find_map(|event| {
            if let Event::Rejected { cause, .. } = event {
                Some(format!(" (in the first, {cause})"))
            } else {
                None
            }
        });
        return Err(ServiceError::Refused(format!(
            "{name} has no row with a term{}; {ADVICE}",
            first_cause.unwrap_or_default()
        )));
    }
    let store = Store::create(folder)?;
    let mut writer = store.start_change_set(stamp, &format!("load the vocabulary {name}"))?;
    let mut reporter = Reporter::new(folder, writer.change_set(), watcher);
    reporter.start_input(name);
    events.into_iter().try_for_each(|event| reporter.pass_on(event))?;
    let version = writer.keep_vocabulary(&terms)?;
    let records_changed = writer.use_vocabulary(version)?;
    let mut report = reporter.finish()?;
    report.counts.added = terms.len() as u64;
    finish(&store, writer, report.counts)?;
    Ok(Loaded { report, records_changed })
}

fn column(heading: &str) -> Option<Column> {
    match heading_key(heading).trim_end_matches('s') {
        "level" | "subjectlevel" => Some(Column::Level),
        "code" | "notation" => Some(Column::Code),
        "keyword" | "term" | "preferredterm" => Some(Column::Keyword),
        "broader" | "broaderkeyword" | "broaderterm" | "bt" | "parent" => Some(Column::Broader),
        "synonym" | "usedfor" | "uf" | "variant" => Some(Column::Synonyms),
        _ => None,
    }
}

fn read_terms(source: Source<'_, impl Read>) -> Result<(Vec<Term>, Vec<Event>)> {
    let mut vocabulary = Vocabulary::default();
    let (mut places, mut events) = (Vec::new(), Vec::new());
    let weight = |heading: &str| column(heading).is_some().into();
    let table = Table::new(&weight, ADVICE);
    let mut keep = |event: Event| {
        events.push(event);
        Ok(())
    };
    let fate = format!("is not used; {ADVICE}");
    let read = table.read(source.input, source.encoding, &mut keep, &mut |row, sink| {
        crate::common::sheet::warn_of_other_columns(&row, sink, |heading| column(heading).is_some(), &fate)?;
        match term_of(&row, &vocabulary) {
            Ok(term) => {
                vocabulary.push(term);
                places.push(row.place);
                Ok(())
            }
            Err(cause) => sink(Event::Rejected { place: row.place, cause, bytes: row.bytes.to_vec() }),
        }
    });
    // Half a vocabulary would take terms from records without anyone meaning it.
    read.map_err(|error| ServiceError::Refused(format!("{} {error}", source.name)))?;
    let terms = with_sound_links(&vocabulary, &places, &mut events);
    Ok((terms, events))
}

fn term_of(row: &Row<'_>, earlier: &Vocabulary) -> Result<Term, String> {
    let cells = |wanted: Column| {
        row.headings
            .iter()
            .zip(row.cells)
            .filter(move |(heading, _)| column(heading) == Some(wanted))
            .map(|(_, cell)| cell.as_str())
    };
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let [level, code, keyword, broader] = [Column::Level, Column::Code, Column::Keyword, Column::Broader]
        .map(|wanted| one_line(cells(wanted).next().unwrap_or_default()));
    let number = heading_key(level.trim_end_matches(".0"))
        .trim_start_matches("level")
        .trim_start_matches('s')
        .parse()
        .ok();
    let level = number
        .filter(|level| (1..=5).contains(level))
        .ok_or(format!("the level \"{level}\" is not one of 1 to 5"))?;
    if fold::key(&keyword).is_empty() {
        return Err("it has no keyword".to_owned());
    }
    let is_taken = |text: &&String| {
        earlier.find(level, text).is_some_and(|term| {
            fold::key(&term.keyword) == fold::key(text)
                || !term.synonyms.iter().any(|synonym| fold::key(synonym) == fold::key(text))
        })
    };
    if let Some(taken) = [&keyword, &code].into_iter().find(is_taken) {
        return Err(format!("level {level} has \"{taken}\" already"));
    }
    let synonyms = cells(Column::Synonyms)
        .flat_map(|cell| cell.split([';', '|', '\n']))
        .map(one_line)
        .filter(|synonym| !synonym.is_empty());
    Ok(Term { level, code, keyword, broader, synonyms: synonyms.collect() })
}

/// A term whose broader one is unknown, or leads back to itself, is kept without it.
fn with_sound_links(vocabulary: &Vocabulary, places: &[InputPosition], events: &mut Vec<Event>) -> Vec<Term> {
    let sound = |(term, &place): (&Term, &InputPosition)| {
        let fault = match vocabulary.find(term.level, &term.broader) {
            None if term.broader.is_empty() => return term.clone(),
            None => format!("is not on level {}", term.level),
            Some(_) if vocabulary.broader(term).any(|above| std::ptr::eq(above, term)) => {
                "leads back to it".to_owned()
            }
            Some(_) => return term.clone(),
        };
        let message = format!(
            "\"{}\" is kept without its broader keyword \"{}\", which {fault}",
            term.keyword, term.broader
        );
        events.push(Event::Warning { place: Some(place), message });
        Term { broader: String::new(), ..term.clone() }
    };
    vocabulary.terms().iter().zip(places).map(sound).collect()
}
