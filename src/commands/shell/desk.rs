//! The shell's commands for staff: LOGON, SET, EDIT, ENTER and CANCEL. The last three can be linked with others.

use std::ops::Range;

use anyhow::Result;
use carrel_query::Catalogue;
use carrel_record::text::display::printable;
use carrel_services::cataloguing::editor::{Conflict, Edit, Entry, Review};
use carrel_services::cataloguing::history::Difference;
use carrel_services::{ServiceError, accounts};
use carrel_store::{RecordFile, Store};
use serde_json::json;

use super::input::Input;
use super::{Shell, text_editor};

pub(super) const HELP: &str = "\
Cataloguing
  LOGON name                sign in; changes are then recorded under that name
  SET OPERATOR name         or LIBRARY or FUNCTION; SET alone shows all three
  EDIT [#id]                open the record on the screen, or this one, in $EDITOR
  EDIT NEW [type]           start from a template: book, e-book, serial, map, …
  ENTER [file] [ANYWAY]     store the edit, if need be in catalog or in-process
  CANCEL                    throw it away; ENT/FIN T glory and CAN/DIS link commands
";

type Command = fn(&mut Shell, &str, &mut Input) -> Result<bool>;

/// Each with the fewest letters that will do. LOG is short for LOGOFF.
const COMMANDS: [(&str, usize, Command); 5] = [
    ("LOGON", 5, Shell::log_on),
    ("SET", 3, Shell::set),
    ("EDIT", 3, Shell::edit),
    ("ENTER", 3, Shell::enter),
    ("CANCEL", 3, Shell::cancel),
];

/// The command that the line is, and what follows its name.
pub(super) fn command_in(line: &str) -> Option<(Command, &str)> {
    let (word, argument) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
    let known = COMMANDS
        .into_iter()
        .find(|&(name, fewest, _)| word.len() >= fewest && name.starts_with(&word.to_uppercase()));
    known.map(|(.., command)| (command, argument.trim()))
}

/// The parts of a line. ENTER and CANCEL are each one, and so is an EDIT that starts it; what lies between goes to the
/// session whole. After a search they count only while an edit is open, as they could otherwise be words of its value.
pub(super) fn parts_of(line: &str, is_editing: bool) -> Vec<Range<usize>> {
    let name_in = |text: &str| {
        let word = text.split_whitespace().next()?.to_uppercase();
        COMMANDS
            .into_iter()
            .find(|&(name, fewest, _)| word.len() >= fewest && name.starts_with(&word))
            .map(|(name, ..)| name)
    };
    let (mut parts, mut start, mut is_editing): (Vec<(Range<usize>, bool)>, _, _) =
        (Vec::new(), 0, is_editing);
    for text in line.split('/') {
        let (range, is_quoted) =
            (start..start + text.len(), line[..start].matches(['"', '“', '”']).count() % 2 == 1);
        let follows_own = parts.last().is_none_or(|&(_, is_own)| is_own);
        let mut arguments = text.split_whitespace().skip(1);
        let is_argument = |word: &str| {
            ["anyway", "catalog", "in-process", "in", "process"].contains(&&*word.to_lowercase())
        };
        let is_own = match name_in(text) {
            Some("LOGON" | "SET") if start == 0 => return std::iter::once(0..line.len()).collect(),
            Some("EDIT" | "ENTER" | "CANCEL") if follows_own => true,
            Some("ENTER" | "CANCEL") => is_editing && !is_quoted && arguments.all(is_argument),
            _ => false,
        };
        is_editing = if is_own { name_in(text) == Some("EDIT") } else { is_editing };
        start = range.end + 1;
        match parts.last_mut().filter(|_| !is_own && !follows_own) {
            Some((last, _)) => last.end = range.end,
            None => parts.push((range, is_own)),
        }
    }
    parts.into_iter().map(|(range, _)| range).collect()
}

fn refused<T>(reason: &str) -> Result<T> {
    Err(ServiceError::Refused(reason.to_owned()).into())
}

/// Each returns whether it did what was asked.
impl Shell {
    fn log_on(&mut self, name: &str, input: &mut Input) -> Result<bool> {
        if name.is_empty() {
            return refused("LOGON needs the name of an account");
        }
        let account = accounts::check_password(self.catalogue.store(), name, &input.password()?)?;
        self.context.function = account.roles.first().map_or("", |role| role.name()).to_owned();
        self.context.operator = Some(account.name);
        self.set("", input)
    }

    fn set(&mut self, argument: &str, _: &mut Input) -> Result<bool> {
        let (name, value) = argument.split_once(['=', ' ']).unwrap_or((argument, ""));
        let (name, value) =
            (name.to_uppercase(), printable(value.trim_start_matches([' ', '=']).trim_matches('"')));
        let is = |long: &str, short: &str| name == short || (name.len() >= 3 && long.starts_with(&name));
        match () {
            () if name.is_empty() => {}
            () if is("OPERATOR", "OID") => {
                self.context.operator = Some(value).filter(|name| !name.is_empty())
            }
            () if is("LIBRARY", "LID") => self.context.library = value,
            () if is("FUNCTION", "FUN") => self.context.function = value,
            () => return refused("SET takes OPERATOR, LIBRARY or FUNCTION, and a value"),
        }
        let stamp = self.context.stamp();
        let shown = |value: &str| if value.is_empty() { "not set" } else { value }.to_owned();
        let text = format!(
            "Operator: {}. Library: {}. Function: {}.",
            stamp.operator,
            shown(&stamp.library),
            shown(&stamp.function)
        );
        self.say(
            &text,
            json!({ "operator": stamp.operator, "library": stamp.library, "function": stamp.function }),
        )
        .map(|()| true)
    }

    fn edit(&mut self, argument: &str, input: &mut Input) -> Result<bool> {
        let mut edit = match &self.edit {
            Some(open) if argument.is_empty() => open.clone(),
            Some(_) => return refused("an edit is open; ENTER or CANCEL it first"),
            None => self.open(argument)?,
        };
        edit.text = text_editor::edit(&edit.text, input.is_typed())?;
        self.edit = Some(edit.clone());
        let store = self.catalogue.store();
        let (review, differences) = (edit.review(&self.catalogue)?, edit.differences(store)?);
        let text = format!(
            "{}{}ENTER stores it in {}, EDIT goes on, CANCEL throws it away.",
            lines(&differences),
            remarks(&review),
            edit.file
        );
        self.say(&text, json!({ "id": edit.id, "differences": differences, "review": review })).map(|()| true)
    }

    fn open(&self, argument: &str) -> Result<Edit> {
        let file =
            self.session.file().filter(|&file| file != RecordFile::Copy).unwrap_or(RecordFile::Catalog);
        let (word, template) = argument.split_once(' ').unwrap_or((argument, "book"));
        if word.eq_ignore_ascii_case("new") {
            return Ok(Edit::from_template(template.trim(), file, self.context.clock())?);
        }
        let found = self.session.result(&self.catalogue, 1)?;
        let shown = self.viewer.shown().or(found.ids.first().copied().filter(|_| found.total == 1));
        match if argument.is_empty() { shown } else { argument.trim_start_matches('#').parse().ok() } {
            Some(id) => Ok(Edit::of(self.catalogue.store(), id, file)?),
            None => refused("DISPLAY a record first, or give its id as in EDIT #12, or use EDIT NEW"),
        }
    }

    fn enter(&mut self, argument: &str, _: &mut Input) -> Result<bool> {
        let Some(edit) = &mut self.edit else { return refused("there is no edit to enter; EDIT starts one") };
        let (anyway, files): (Vec<&str>, Vec<&str>) =
            argument.split_whitespace().partition(|word| word.eq_ignore_ascii_case("anyway"));
        if !files.is_empty() {
            edit.file = RecordFile::searched(&files.join(" "))
                .or_else(|_| refused("ENTER takes catalog or in-process, and ANYWAY"))?;
        }
        if self.catalogue.store().folder().is_none() {
            Store::create(&self.context.data)?;
            self.catalogue = Catalogue::open(&self.context.data)?;
        }
        let (text, json) = match edit.enter(&self.catalogue, !anyway.is_empty(), &self.context.stamp())? {
            Entry::Entered(entered) => (
                format!(
                    "Stored as #{} in {}. To take it back: `carrel undo {}`.",
                    entered.id, edit.file, entered.change_set
                ),
                json!(entered),
            ),
            Entry::Unchanged(id) => ("Nothing was changed.".to_owned(), json!({ "id": id, "load": null })),
            Entry::Faulty(review) => {
                let advice = if review.faults.is_empty() {
                    "EDIT to mend it, or ENTER ANYWAY."
                } else {
                    "EDIT to mend it."
                };
                let text = format!("{}Nothing was stored. {advice}", remarks(&review));
                return self
                    .say(&text, json!({ "error": "the record has faults", "review": review }))
                    .map(|()| false);
            }
            Entry::Conflict(conflict) => {
                let Conflict { operator, at, version, differences } = &conflict;
                edit.version.clone_from(version);
                let text = format!(
                    "{operator} changed this record at {at}. Yours would change theirs so:\n{}Nothing was stored. EDIT to take their work in, or ENTER again to replace it.",
                    lines(differences)
                );
                return self
                    .say(
                        &text,
                        json!({ "error": "somebody else has changed the record", "conflict": conflict }),
                    )
                    .map(|()| false);
            }
        };
        self.edit = None;
        self.say(&text, json).map(|()| true)
    }

    fn cancel(&mut self, _: &str, _: &mut Input) -> Result<bool> {
        if self.edit.take().is_none() {
            return refused("there is no edit to cancel");
        }
        self.say("Cancelled. All is as it was.", json!({ "cancelled": true })).map(|()| true)
    }
}

fn lines(differences: &[Difference]) -> String {
    differences
        .iter()
        .map(|Difference { added, line }| format!("{} {}\n", if *added { '+' } else { '-' }, printable(line)))
        .collect()
}

fn remarks(Review { faults, findings, notes }: &Review) -> String {
    let kinds = [("error", faults), ("check", findings), ("note", notes)];
    kinds
        .into_iter()
        .flat_map(|(kind, texts)| texts.iter().map(move |text| format!("{kind}: {}\n", printable(text))))
        .collect()
}
