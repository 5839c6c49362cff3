//! BibTeX. Each entry is parsed on its own, so that a broken one costs no other.

use std::collections::HashMap;
use std::io::Read;

use biblatex::{Bibliography, ChunksExt, Entry, Pair, Person, RawBibliography, RawChunk};

use super::emitter::Emitter;
use super::lines::{self, lines_of};
use super::{MAX_NESTING, ReadError, Repairs, excerpt, too_deep};
use crate::Record;
use crate::formats::brief::{Brief, Element};

/// Strings may be made of other strings, and so grow without bound.
const MAX_VALUE_BYTES: usize = 1 << 20;
const MAX_STRINGS_BYTES: usize = 16 << 20;

/// The `@string` definitions so far.
#[derive(Default)]
struct Strings {
    values: HashMap<String, String>,
    bytes: usize,
}

pub(super) fn is_bibtex(head: &[u8]) -> bool {
    lines_of(head).take(500).any(|line| entry_type(line).is_some())
}

pub(super) fn read(_: &[u8], input: &mut dyn Read, emitter: &mut Emitter<'_, '_>) -> Result<(), ReadError> {
    let mut strings = Strings::default();
    let starts_entry = |_: &[u8], line: &[u8], _: bool| entry_type(line).is_some();
    lines::each_group(input, starts_entry, |start, mut rest| {
        // Text between entries is a comment, but several entries may share a line.
        while let Some(kind) = entry_type(rest) {
            let (entry, after) = rest.split_at(entry_length(rest));
            match kind.as_str() {
                "comment" | "preamble" => {}
                "string" => {
                    let text = emitter.decoder.decode_text(entry, &mut Repairs::default());
                    strings.define(&text).or_else(|cause| emitter.reject(start, entry, cause))?;
                }
                _ => emitter.record(start, entry, |decoder, repairs| {
                    parse(&decoder.decode_text(entry, repairs), &strings, repairs)
                })?,
            }
            rest = after;
        }
        Ok(())
    })?;
    if emitter.count() == 0 {
        emitter.warn("it holds no entries")?;
    }
    Ok(())
}

/// The type of the entry that starts here, in lower case.
fn entry_type(text: &[u8]) -> Option<String> {
    let text = text
        .strip_prefix(super::UTF8_BOM)
        .unwrap_or(text)
        .trim_ascii_start()
        .strip_prefix(b"@")?
        .trim_ascii_start();
    let (name, rest) =
        text.split_at(text.iter().position(|byte| !byte.is_ascii_alphabetic()).filter(|&length| length > 0)?);
    matches!(rest.trim_ascii_start(), [b'{' | b'(', ..]).then(|| String::from_utf8_lossy(name).to_lowercase())
}

/// The depth of braces after each byte.
fn depths(text: &[u8]) -> impl Iterator<Item = isize> {
    text.iter().scan((0, false), |(depth, is_escaped), &byte| {
        *depth += if *is_escaped { 0 } else { isize::from(byte == b'{') - isize::from(byte == b'}') };
        *is_escaped = byte == b'\\' && !*is_escaped;
        Some(*depth)
    })
}

/// An entry ends at its closing brace, unless fields follow: then it has one brace too many.
fn entry_length(text: &[u8]) -> usize {
    let is_braced = text.iter().find(|byte| b"{(".contains(byte)) == Some(&b'{');
    let end =
        depths(text).zip(text).position(|(depth, &byte)| depth == 0 && byte == b'}').filter(|_| is_braced);
    let has_stray_fields =
        |end: &usize| matches!(text[end + 1..].trim_ascii_start(), [b',', rest @ ..] if rest.contains(&b'='));
    end.filter(|end| !has_stray_fields(end)).map_or(text.len(), |end| end + 1)
}

/// Checks the nesting, and rewrites the rare `@book(…)` with braces.
fn prepared(text: &str) -> Result<String, String> {
    if depths(text.as_bytes()).any(|depth| depth > MAX_NESTING as isize) {
        return Err(too_deep());
    }
    if depths(text.as_bytes()).last() != Some(0) {
        return Err("its braces do not pair up".to_owned());
    }
    let text = text.trim_start_matches('\u{feff}').trim();
    Ok(match (text.find(['{', '(']), text.rfind(')')) {
        (Some(open), Some(close)) if text[open..].starts_with('(') && open < close => {
            format!("{}{{{}}}", &text[..open], &text[open + 1..close])
        }
        _ => text.to_owned(),
    })
}

/// Scopus writes names such as `funding_text 1`.
fn with_plain_field_names(text: &str) -> String {
    let depths: Vec<isize> = depths(text.as_bytes()).collect();
    let (mut plain, mut copied, mut name_start, mut is_quoted) = (String::new(), 0, None, false);
    for (place, character) in text.char_indices().filter(|&(place, _)| depths[place] == 1) {
        match character {
            '"' => is_quoted = !is_quoted,
            ',' if !is_quoted => name_start = Some(place + 1),
            '=' if !is_quoted => {
                let Some(start) =
                    name_start.take().filter(|&start| !text[start..place].trim().contains('\n'))
                else {
                    continue;
                };
                plain.push_str(&text[copied..start]);
                plain.push_str(&text[start..place].split_whitespace().collect::<Vec<_>>().join("_"));
                copied = place;
            }
            _ => {}
        }
    }
    plain + &text[copied..]
}

fn invalid(error: biblatex::ParseError) -> String {
    format!("it is not valid BibTeX: {}", error.kind)
}

impl Strings {
    fn define(&mut self, text: &str) -> Result<(), String> {
        for pair in RawBibliography::parse(&prepared(text)?).map_err(invalid)?.abbreviations {
            let value = self.expanded(&pair, &mut Repairs::default())?;
            self.bytes += pair.key.v.len() + value.len();
            if self.bytes > MAX_STRINGS_BYTES {
                return Err(format!(
                    "the strings together are larger than the limit of {} MB",
                    MAX_STRINGS_BYTES >> 20
                ));
            }
            self.values.insert(pair.key.v.to_lowercase(), value);
        }
        Ok(())
    }

    fn expanded(&self, pair: &Pair<'_>, repairs: &mut Repairs) -> Result<String, String> {
        let mut value = String::new();
        for chunk in &pair.value.v {
            value += match chunk.v {
                RawChunk::Normal(text) => text,
                RawChunk::Abbreviation(name) => self.values.get(&name.to_lowercase()).map_or_else(
                    || {
                        if !pair.key.v.eq_ignore_ascii_case("month") {
                            repairs.add(format!(
                                "the string {} is not defined, and stands for itself",
                                excerpt(name.as_bytes())
                            ));
                        }
                        name
                    },
                    String::as_str,
                ),
            };
            if value.len() > MAX_VALUE_BYTES {
                return Err("a value is larger than the limit of 1 MB".to_owned());
            }
        }
        Ok(value)
    }
}

fn parse(text: &str, strings: &Strings, repairs: &mut Repairs) -> Result<Record, String> {
    let text = with_plain_field_names(&prepared(text)?);
    let raw =
        RawBibliography::parse(&text).map_err(invalid)?.entries.pop().ok_or("it is not valid BibTeX")?.v;
    let (category, is_part) = category_of(&raw.kind.v.to_lowercase());
    let mut brief = Brief::default();
    let mut size = 0;
    for pair in &raw.fields {
        let (name, value) = (pair.key.v.to_lowercase(), strings.expanded(pair, repairs)?);
        size += value.len();
        if size > super::MAX_RECORD_BYTES {
            return Err(super::too_large());
        }
        add_field(&mut brief, &name, &value, is_part);
    }
    if brief.is_empty() {
        return Err("it has no fields".to_owned());
    }
    brief.push(Element::Category, category);
    brief.push(Element::Other("citation key".to_owned()), raw.key.v);
    brief.to_record(repairs)
}

/// Has the library turn one value's TeX into text. What it cannot read, such as a lone `$`, is escaped first.
fn decoded(value: &str) -> Option<Entry> {
    let parse = |value: &str| {
        Bibliography::parse(&format!("@misc{{key, title = {{{value}}}}}")).ok()?.into_vec().pop()
    };
    parse(value).or_else(|| parse(&value.replace("\\$", "$").replace('$', "\\$")))
}

fn add_field(brief: &mut Brief, name: &str, value: &str, is_part: bool) {
    let entry = if matches!(name, "url" | "doi" | "file") { None } else { decoded(&without_styles(value)) };
    let text = entry
        .as_ref()
        .and_then(|entry| entry.get("title"))
        .map_or_else(|| value.to_owned(), ChunksExt::format_verbatim);
    let element = match name {
        "author" | "editor" | "translator" => {
            let people =
                entry.and_then(|entry| entry.get_as::<Vec<Person>>("title").ok()).unwrap_or_default();
            let role = match name {
                "author" => Element::Name,
                "editor" => Element::Editor,
                _ => Element::Translator,
            };
            let names = if people.is_empty() { vec![text] } else { people.iter().map(inverted).collect() };
            return names
                .iter()
                .filter(|name| *name != "others")
                .for_each(|name| brief.push(role.clone(), name));
        }
        "keywords" | "author_keywords" => {
            return text
                .split(if text.contains(';') { ';' } else { ',' })
                .for_each(|word| brief.push(Element::Subject, &word.replace(" – ", " -- ")));
        }
        "title" => Element::Title,
        "subtitle" => Element::Subtitle,
        "booktitle" if !is_part => Element::Series,
        "journal" | "journaltitle" | "booktitle" => Element::Journal,
        "publisher" | "institution" | "school" | "organization" => Element::Publisher,
        "address" | "location" => Element::Place,
        "year" | "date" => Element::Year,
        "edition" => Element::Edition,
        "series" => Element::Series,
        "volume" => Element::Volume,
        "number" | "issue" => Element::Issue,
        "pages" | "pagetotal" => Element::Pages,
        "issn" if text.contains(';') && brief.push_standard_numbers(&text) => return,
        "isbn" if text.contains(';') => return brief.push_cell(&Element::Isbn, &text),
        "isbn" => Element::Isbn,
        "issn" => Element::Issn,
        "lccn" if !text.contains('.') => Element::CardNumber,
        "doi" => return brief.push(Element::Doi, &text.replace("\\_", "_")),
        "url" => Element::Url,
        "abstract" => Element::Summary,
        "note" | "annote" => Element::Note,
        "language" | "langid" => return brief.push_cell(&Element::Language, &text),
        other => Element::Other(other.to_owned()),
    };
    brief.push(element, &text);
}

/// Italics and the like would otherwise stay in the text as commands.
fn without_styles(value: &str) -> String {
    let styles = [
        "\\emph{",
        "\\textit{",
        "\\textbf{",
        "\\textsc{",
        "\\texttt{",
        "\\mbox{",
        "\\url{",
        "{\\em ",
        "{\\it ",
        "{\\bf ",
        "{\\sc ",
    ];
    // A tilde is a space, unless it is the accent.
    let spaced = value.split("\\~").map(|part| part.replace('~', " ")).collect::<Vec<_>>().join("\\~");
    styles.into_iter().fold(spaced, |value, style| value.replace(style, "{"))
}

fn inverted(person: &Person) -> String {
    let join = |parts: [&str; 3], between: &str| {
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(between)
    };
    join([&join([&person.prefix, &person.name, ""], " "), &person.given_name, &person.suffix], ", ")
}

/// The type of material, and whether it is part of a larger work.
fn category_of(kind: &str) -> (&'static str, bool) {
    match kind {
        "article" | "inproceedings" | "conference" => ("article", true),
        "incollection" | "inbook" => ("chapter", true),
        "techreport" | "report" => ("report", false),
        "phdthesis" | "mastersthesis" | "thesis" => ("thesis", false),
        "proceedings" => ("conference", false),
        "periodical" => ("serial", false),
        "unpublished" => ("manuscript", false),
        "software" | "dataset" => ("software", false),
        _ => ("book", false),
    }
}
