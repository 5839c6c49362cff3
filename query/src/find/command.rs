//! The commands of a session, and how a line is split into them.

use std::ops::Range;

use carrel_store::RecordFile;

use super::lexer::{self, is_quote};
use super::parser::starts_with_index;
use crate::Mistake;
use crate::criteria::IndexNames;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Command {
    /// With the place of its terms.
    Find(Range<usize>),
    /// The whole command is terms, the first with or without an operator.
    Refine {
        has_operator: bool,
    },
    Backup,
    Display(Display),
    Page(Paging),
    /// `None` for all three files.
    Search(Option<RecordFile>),
    Keep {
        until_found: bool,
    },
    Scratch(u64),
    History,
    Help,
    Logoff,
}

/// What DISPLAY asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Display {
    /// Which record of the result, counted from 1.
    pub number: Option<usize>,
    /// Tagged MARC instead of the labelled entry.
    pub is_tagged: bool,
    /// Every record of the result, and not one screen.
    pub is_all: bool,
}

/// A move through what is displayed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paging {
    /// `+`.
    NextScreen,
    /// `-`.
    PreviousScreen,
    /// `+B`.
    NextRecord,
    /// `-B`.
    PreviousRecord,
}

const VERBS: [&str; 14] = [
    "FIND", "AND", "OR", "NOT", "BACKUP", "DISPLAY", "SEARCH", "KEEP", "SCRATCH", "HISTORY", "HELP",
    "LOGOFF", "QUIT", "EXIT",
];

/// Three letters are enough, or any longer start of the word.
fn is_short_for(word: &str, full: &str) -> bool {
    word.len() >= full.len().min(3)
        && full.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

/// The verb that `text` starts with, and the place after it.
fn verb(text: &str) -> Option<(&'static str, usize)> {
    let start = text.len() - text.trim_start().len();
    let end = text[start..]
        .find(|character: char| character.is_whitespace() || "(\"“".contains(character))
        .map_or(text.len(), |length| start + length);
    VERBS.into_iter().find(|verb| is_short_for(&text[start..end], verb)).map(|verb| (verb, end))
}

pub(crate) fn has_verb(text: &str) -> bool {
    verb(text).is_some()
}

pub(crate) fn after_find(text: &str) -> Option<usize> {
    verb(text).filter(|&(verb, _)| verb == "FIND").map(|(_, end)| end)
}

/// The places of a line's commands. A slash links only where a command follows it.
pub(crate) fn split(line: &str) -> Vec<Range<usize>> {
    let mut slashes = Vec::new();
    let mut is_inside = false;
    for (at, character) in line.char_indices() {
        is_inside ^= is_quote(line, at, is_inside);
        if character == '/' && !is_inside {
            slashes.push(at);
        }
    }
    // From the right, so that each candidate is known up to its own end.
    let mut commands = Vec::new();
    let mut end = line.len();
    for slash in slashes.into_iter().rev() {
        if is_link(line, slash, end) {
            commands.push(slash + 1..end);
            end = slash;
        }
    }
    commands.push(0..end);
    commands.into_iter().rev().filter(|command| !line[command.clone()].trim().is_empty()).collect()
}

fn is_link(line: &str, slash: usize, end: usize) -> bool {
    let (before, after) = (&line[..slash], &line[slash + 1..end]);
    let previous = before.rsplit('/').next().unwrap_or(before);
    let ends_whole_command = previous.len() == before.len()
        && matches!(parse(line, 0..slash, IndexNames::default()), Ok(command) if !matches!(command, Command::Find(_) | Command::Refine { .. }));
    let has_terms = |start: usize| !after[start..].trim().is_empty();
    ends_whole_command
        || match verb(after) {
            Some(("FIND" | "AND" | "NOT", start)) => has_terms(start),
            Some(("OR", start)) => {
                has_terms(start)
                    && !before.rsplit(' ').next().is_some_and(|word| {
                        word.eq_ignore_ascii_case("and") || word.eq_ignore_ascii_case("either")
                    })
            }
            _ => parse(line, slash + 1..end, IndexNames::default())
                .is_ok_and(|command| !matches!(command, Command::Refine { .. })),
        }
}

pub(crate) fn parse(line: &str, range: Range<usize>, names: IndexNames) -> Result<Command, Mistake> {
    let text = &line[range.clone()];
    let paging = [
        ("+", Paging::NextScreen),
        ("-", Paging::PreviousScreen),
        ("+B", Paging::NextRecord),
        ("-B", Paging::PreviousRecord),
    ];
    if let Some((_, paging)) = paging.into_iter().find(|(name, _)| text.trim().eq_ignore_ascii_case(name)) {
        return Ok(Command::Page(paging));
    }
    let Some((verb, verb_end)) = verb(text) else { return without_verb(line, range, names) };
    let argument = text[verb_end..].trim();
    let at = range.end - text[verb_end..].trim_start().len();
    match verb {
        "FIND" => Ok(Command::Find(range.start + verb_end..range.end)),
        "AND" | "OR" | "NOT" => Ok(Command::Refine { has_operator: true }),
        "DISPLAY" => display(argument, at).map(Command::Display),
        "SEARCH" if argument.is_empty() || argument.eq_ignore_ascii_case("all") => Ok(Command::Search(None)),
        "SEARCH" => file(argument, at).map(|file| Command::Search(Some(file))),
        "KEEP" => keep(argument, at),
        "SCRATCH" => argument.trim_start_matches('#').parse().map(Command::Scratch).map_err(|_| {
            Mistake::new(
                at,
                "SCRATCH needs the number of a standing search",
                "KEEP gave it, as in SCRATCH 12.",
            )
        }),
        "HELP" if argument.is_empty() || self::verb(argument).is_some() => Ok(Command::Help),
        _ if !argument.is_empty() => {
            Err(Mistake::new(at, format!("{verb} takes nothing after it"), format!("Type {verb} alone.")))
        }
        "BACKUP" => Ok(Command::Backup),
        "HISTORY" => Ok(Command::History),
        _ => Ok(Command::Logoff),
    }
}

fn without_verb(line: &str, range: Range<usize>, names: IndexNames) -> Result<Command, Mistake> {
    let text = line[range.clone()].trim_start();
    if text.starts_with('(') || starts_with_index(line, &lexer::tokens(line, range.clone())?, names) {
        return Ok(Command::Refine { has_operator: false });
    }
    let word = text.split_whitespace().next().unwrap_or_default();
    let typed = word.to_uppercase();
    let hint = match VERBS.into_iter().find(|verb| verb.len() > 3 && strsim::osa_distance(verb, &typed) <= 1)
    {
        Some(verb) => format!("Did you mean {verb}?"),
        None => "To search, type FIND, an index and a value, as in FIND ANY hamlet. HELP lists the commands."
            .to_owned(),
    };
    Err(Mistake::new(range.end - text.len(), format!("\"{word}\" is not a command"), hint))
}

fn keep(argument: &str, at: usize) -> Result<Command, Mistake> {
    match argument.split([' ', '\t', '-']).filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        [] => Ok(Command::Keep { until_found: false }),
        [word] if is_short_for(word, "FOLLOW") => Ok(Command::Keep { until_found: false }),
        [word, ref rest @ ..]
            if is_short_for(word, "UNTIL") && rest.iter().all(|word| is_short_for(word, "FOUND")) =>
        {
            Ok(Command::Keep { until_found: true })
        }
        _ => Err(Mistake::new(
            at,
            "KEEP saves the query that has been made",
            "Type KEEP, or KEEP UNTIL FOUND.",
        )),
    }
}

fn display(argument: &str, at: usize) -> Result<Display, Mistake> {
    let mut display = Display::default();
    for word in argument.split_whitespace() {
        match word.parse() {
            Ok(number) => display.number = Some(number),
            Err(_) if is_short_for(word, "MARC") || is_short_for(word, "TAGGED") => display.is_tagged = true,
            Err(_) if is_short_for(word, "ALL") => display.is_all = true,
            Err(_) => {
                return Err(Mistake::new(
                    at,
                    format!("DISPLAY does not know \"{word}\""),
                    "It takes a record's number in the result, MARC and ALL.",
                ));
            }
        }
    }
    Ok(display)
}

fn file(name: &str, at: usize) -> Result<RecordFile, Mistake> {
    let abbreviated = RecordFile::ALL.into_iter().find(|file| is_short_for(name, file.name()));
    RecordFile::searched(abbreviated.map_or(name, |file| file.name())).map_err(|error| {
        Mistake::new(at, error.to_string(), "SEARCH chooses a file; to look for words, use FIND.")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slash_links_only_before_a_command() {
        for marked in [
            "FIN T GLORY|DIS",
            "fin t pl/1|and t a/b|dis 2 marc|+b|BAC|log",
            "FIND T \"input/display\" / Smith",
            "FIND T love and/or war",
            "FIND CALL Y 4.IN 8/13:G 93/5",
            "FIND T his/hers/search engines",
            "FIND T AC/DC ID 5/",
            "BACKUP|T glory",
            "SEA cat|FIND PN smith|NOT jones",
        ] {
            let line = marked.replace('|', "/");
            let commands: Vec<&str> = split(&line).into_iter().map(|range| &line[range]).collect();
            assert_eq!(commands.join("|"), marked);
        }
    }

    #[test]
    fn commands_may_be_cut_to_three_letters() {
        let parsed = |line: &str| parse(line, 0..line.len(), IndexNames::default());
        for line in ["BAC", "back", "Backup"] {
            assert_eq!(parsed(line), Ok(Command::Backup));
        }
        assert!(parsed("BA").is_err());
        assert_eq!(parsed("sea in process"), Ok(Command::Search(Some(RecordFile::InProcess))));
        assert_eq!(parsed("title glory"), Ok(Command::Refine { has_operator: false }));
        assert_eq!(parsed("FNID T x").unwrap_err().hint, "Did you mean FIND?");
    }
}
