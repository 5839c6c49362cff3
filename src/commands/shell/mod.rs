//! The FIND prompt.

mod desk;
mod input;
mod text_editor;
mod viewer;

use anyhow::Result;
use carrel_query::{Catalogue, Display, Found, HELP, Mistake, QueryError, Reply, Session, Step};
use carrel_services::ServiceError;
use carrel_services::cataloguing::editor::Edit;
use carrel_services::standing::{Draft, Kind};
use serde_json::{Value, json};

use super::{open_catalogue, standing};
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Answer, Format, counted, number};
use input::Input;
use viewer::Viewer;

struct Shell {
    catalogue: Catalogue,
    session: Session,
    viewer: Viewer,
    format: Format,
    context: Context,
    /// Between EDIT and ENTER or CANCEL.
    edit: Option<Edit>,
    has_ended: bool,
}

pub(super) fn run(context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let mut input = Input::open(catalogue.store().folder())?;
    if input.is_typed() {
        output::tell(format_args!(
            "Carrel has {}. HELP lists the commands; LOGOFF leaves.",
            counted(catalogue.size()?, "record")
        ));
    }
    let viewer = Viewer::new(input.is_typed());
    let mut shell = Shell {
        catalogue,
        session: Session::default(),
        viewer,
        format: context.format,
        context: context.clone(),
        edit: None,
        has_ended: false,
    };
    let mut had_mistakes = false;
    while !shell.has_ended {
        let prompt = shell.session.file().map_or("carrel> ".to_owned(), |file| format!("carrel {file}> "));
        let Some(text) = input.next_line(&prompt)? else { break };
        // Pasted text, and a script with old Macintosh line ends, come as several lines at once.
        for line in text.split(['\n', '\r']) {
            had_mistakes |= !shell.run_line(line, &mut input)?;
        }
    }
    if shell.edit.is_some() {
        output::tell("The open edit was not entered, and nothing of it is stored.");
    }
    Ok(Ending::refused_if(had_mistakes && !input.is_typed()))
}

impl Shell {
    /// Returns whether the line was free of mistakes.
    fn run_line(&mut self, line: &str, input: &mut Input) -> Result<bool> {
        let mut commands = Vec::new();
        for part in desk::parts_of(line, self.edit.is_some()) {
            let text = &line[part.clone()];
            let own = if desk::command_in(text).is_some() {
                Ok(std::iter::once(0..text.len()).collect())
            } else {
                input::check_text(line).and_then(|()| Session::commands_in(text))
            };
            match own {
                Ok(own) => commands
                    .extend(own.into_iter().map(|range| part.start + range.start..part.start + range.end)),
                Err(mistake) => {
                    return Ok(output::report_mistake(line, &mistake, self.format).map(|()| false)?);
                }
            }
        }
        let mut commands = commands.into_iter();
        while let Some(range) = commands.next().filter(|_| !self.has_ended) {
            let outcome = match desk::command_in(&line[range.clone()]) {
                Some((command, argument)) => command(self, argument, input),
                None => {
                    let reply = self.session.run(&self.catalogue, line, range.clone());
                    reply
                        .map_err(anyhow::Error::from)
                        .and_then(|reply| self.show(reply, range.start))
                        .map(|()| true)
                }
            };
            if outcome.or_else(|error| self.report(line, range.start, error).map(|()| false))? {
                continue;
            }
            // A script still gets one line for each command.
            for skipped in commands.filter(|_| self.format == Format::Json) {
                let mistake = Mistake::new(
                    skipped.start,
                    "not run, since a command linked before it failed",
                    "Mend that one.",
                );
                output::report_mistake(line, &mistake, self.format)?;
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Shows a mistake or a refusal. A fault is passed on.
    fn report(&self, line: &str, at: usize, error: anyhow::Error) -> Result<()> {
        let mistake = match (error.downcast_ref(), error.downcast_ref::<ServiceError>()) {
            (Some(QueryError::Mistake(mistake)), _) => mistake.clone(),
            (_, Some(refusal)) if !refusal.is_fault() => {
                Mistake::new(at, refusal.to_string(), "Nothing was changed.")
            }
            _ => return Err(error),
        };
        Ok(output::report_mistake(line, &mistake, self.format)?)
    }

    fn show(&mut self, reply: Reply, at: usize) -> Result<()> {
        match reply {
            Reply::Result(found) => self.show_result(&found, None),
            Reply::AtBottom(found) => {
                self.show_result(&found, Some("This is the result of the FIND; there is none before it."))
            }
            Reply::BackedUp { total } => {
                let message = format!(
                    "{} Backed up to the result before: {}.",
                    self.nothing_found(),
                    counted(total, "record")
                );
                self.say(
                    &message,
                    json!({ "total": 0, "hits": [], "backed_up_to": total, "message": message }),
                )
            }
            Reply::Display(display) => {
                self.viewer.display(&self.catalogue, &self.session, display, at, self.format)
            }
            Reply::Page(paging) => self.viewer.page(&self.catalogue, &self.session, paging, at, self.format),
            Reply::File(file) => {
                self.viewer.close();
                let text =
                    file.map_or("Searching all three files.".to_owned(), |file| format!("Searching {file}."));
                self.say(&text, json!({ "file": file.map_or("all", |file| file.name()) }))
            }
            Reply::Keep { query, until_found } => {
                let draft = Draft {
                    query: *query,
                    kind: Kind::until_found_if(until_found),
                    days: None,
                    is_daily: false,
                };
                let saved = standing::keep(&draft, None, &self.context)?;
                if self.catalogue.store().folder().is_none() {
                    self.catalogue = Catalogue::open(&self.context.data)?;
                }
                Ok(standing::show_saved(&saved, self.format)?)
            }
            Reply::Scratch(id) => standing::remove(self.catalogue.store(), id, self.format),
            Reply::History(steps) => self.say(&history(&steps), json!({ "history": steps })),
            Reply::Help => {
                let help = format!("{HELP}{}", desk::HELP);
                self.say(help.trim_end(), json!({ "help": help }))
            }
            Reply::Logoff => {
                self.has_ended = true;
                self.say("Goodbye.", json!({ "logoff": true }))
            }
        }
    }

    fn nothing_found(&self) -> String {
        let carried = self
            .session
            .carried_index()
            .map(|index| format!(" (The line names no index, so {index} carried over.)"));
        format!("No records.{}", carried.unwrap_or_default())
    }

    fn say(&self, text: &str, json: Value) -> Result<()> {
        Ok(self.format.print(text, &json)?)
    }

    fn show_result(&mut self, found: &Found, message: Option<&str>) -> Result<()> {
        self.viewer.close();
        let hits = self.catalogue.hits(&found.ids)?;
        if self.format == Format::Json {
            return Ok(output::print_json(&Answer { total: found.total, hits: &hits, message })?);
        }
        message.map_or(Ok(()), output::print)?;
        let advice = match found.total {
            0 => return Ok(output::print(self.nothing_found())?),
            1 => {
                return self.viewer.display(
                    &self.catalogue,
                    &self.session,
                    Display::default(),
                    0,
                    self.format,
                );
            }
            total if total > hits.len() => "AND or NOT narrows the result; DISPLAY shows it.",
            _ => "DISPLAY shows them.",
        };
        Ok(output::print(format_args!(
            "{}{}. {advice}",
            output::hit_list(&hits),
            counted(found.total, "record")
        ))?)
    }
}

fn history(steps: &[Step]) -> String {
    let line = |(place, step): (usize, &Step)| {
        format!(
            "{:>3}. {:>9}  {}",
            place + 1,
            number(step.total as u64),
            carrel_record::text::display::printable(&step.command)
        )
    };
    if steps.is_empty() {
        "There is no result yet.".to_owned()
    } else {
        steps.iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
    }
}
