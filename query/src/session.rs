//! A session: the result stack, and the commands that work on it.

use std::ops::Range;

use carrel_store::RecordFile;
use serde::{Deserialize, Serialize};

use crate::criteria::Audience;
use crate::criteria::{Index, IndexNames};
use crate::exec::stack::StackStep;
use crate::find::command::{self, Command};
use crate::find::{Reading, Terms, check_length, parse_terms};
use crate::tree::Node;
use crate::{Catalogue, Display, Found, Mistake, Paging, Query, Result, SavedQuery};

const MAX_STEPS: usize = 1_000;
const FIRST_HITS: usize = 10;

/// Holds queries, not records: every answer is true of the catalogue at the time it is given.
#[derive(Clone, Default)]
pub struct Session {
    file: Option<RecordFile>,
    stack: Vec<Level>,
    /// What carries over when the stack is empty.
    earlier_index: Option<Index>,
    carried_index: Option<Index>,
    is_staff: bool,
    /// While steps that were given before are taken up.
    is_replaying: bool,
}

#[derive(Clone)]
struct Level {
    step: Step,
    query_text: StackStep,
    last_index: Option<Index>,
}

/// One command on the stack, with the count it gave.
#[derive(Clone, Debug, Serialize, Deserialize, utoipa::ToSchema)]
pub struct Step {
    /// As it was understood.
    pub command: String,
    /// How many records its result has.
    pub total: usize,
}

/// A session as text, from which any program can take it up.
#[derive(Default, Serialize, Deserialize)]
pub struct SavedSession {
    file: Option<String>,
    steps: Vec<Step>,
    earlier_index: Option<String>,
    is_staff: bool,
}

/// What a command came to. Showing it is the caller's part.
#[derive(Debug)]
pub enum Reply {
    /// The new top of the stack.
    Result(Found),
    /// A refinement found nothing and was taken back, leaving this many records.
    BackedUp {
        /// The count of the result that stands.
        total: usize,
    },
    /// BACKUP had only the FIND to return to.
    AtBottom(Found),
    /// Show the result's records.
    Display(Display),
    /// Move through what is shown.
    Page(Paging),
    /// From now on search this file, or all.
    File(Option<RecordFile>),
    /// The query as refined so far. Saving it is the caller's part.
    Keep {
        /// The result stack as one query.
        query: Box<SavedQuery>,
        /// Whether it closes with its first find.
        until_found: bool,
    },
    /// Delete the standing search of this number.
    Scratch(u64),
    /// The stack, from the FIND on.
    History(Vec<Step>),
    /// Show [`crate::HELP`].
    Help,
    /// End the session.
    Logoff,
}

impl Session {
    /// The places of the commands that are linked on one line.
    pub fn commands_in(line: &str) -> Result<Vec<Range<usize>>, Mistake> {
        check_length(line)?;
        Ok(command::split(line))
    }

    /// A session in which these commands have been given. Those whose results are still known are not run again.
    pub fn replay<'a>(catalogue: &Catalogue, commands: impl IntoIterator<Item = &'a str>) -> Result<Session> {
        let mut session = Session::default();
        for command in commands {
            check_length(command)?;
            session.is_replaying = true;
            session.run(catalogue, command, 0..command.len())?;
        }
        Ok(Session { is_replaying: false, ..session })
    }

    /// Runs one of the commands that [`Session::commands_in`] found. An error changes nothing.
    pub fn run(&mut self, catalogue: &Catalogue, line: &str, range: Range<usize>) -> Result<Reply> {
        let text = line[range.clone()].trim();
        let at = range.end - line[range.clone()].trim_start().len();
        let command = command::parse(line, range.clone(), catalogue.index_names())?;
        let needs_result = matches!(
            command,
            Command::Refine { has_operator: true }
                | Command::Backup
                | Command::Display(_)
                | Command::Page(_)
                | Command::Keep { .. }
        );
        if needs_result && self.stack.is_empty() {
            return Err(
                Mistake::new(at, "there is no result yet", "Start with FIND, as in FIND T hamlet.").into()
            );
        }
        let index = self.last_index();
        self.is_staff = catalogue.is_for_staff();
        let reading = Reading { is_refinement: false, index, names: catalogue.index_names() };
        match command {
            Command::Find(place) => {
                let terms = parse_terms(line, place.clone(), reading)?;
                // The stack must make sense without the one before it.
                let spelled_out =
                    terms.carried_index.map(|index| format!("FIND {} {}", index.name(), line[place].trim()));
                self.start(catalogue, spelled_out.as_deref().unwrap_or(text), terms)
            }
            Command::Refine { .. } if self.stack.is_empty() => {
                self.start(catalogue, text, parse_terms(line, range, reading)?)
            }
            Command::Refine { .. } if self.stack.len() == MAX_STEPS => Err(Mistake::new(
                at,
                "a search may have 1,000 steps at most",
                "Use BACKUP, or start again with FIND.",
            )
            .into()),
            Command::Refine { .. } => self.refine(
                catalogue,
                text,
                parse_terms(line, range, Reading { is_refinement: true, ..reading })?,
            ),
            Command::Backup if self.stack.len() == 1 => {
                self.result(catalogue, FIRST_HITS).map(Reply::AtBottom)
            }
            Command::Backup => {
                self.stack.pop();
                self.result(catalogue, FIRST_HITS).map(Reply::Result)
            }
            Command::Search(Some(file)) if !catalogue.may_search(file) => Err(Mistake::new(
                at,
                format!("the {file} file is for staff"),
                "Choose catalog or in-process.",
            )
            .into()),
            Command::Search(file) => {
                *self = Session { file, earlier_index: index, ..Session::default() };
                Ok(Reply::File(file))
            }
            Command::Keep { until_found } => Ok(Reply::Keep { query: Box::new(self.query()), until_found }),
            Command::Scratch(id) => Ok(Reply::Scratch(id)),
            Command::History => Ok(Reply::History(self.steps())),
            Command::Display(display) => Ok(Reply::Display(display)),
            Command::Page(paging) => Ok(Reply::Page(paging)),
            Command::Help => Ok(Reply::Help),
            Command::Logoff => Ok(Reply::Logoff),
        }
    }

    /// The top of the stack.
    pub fn result(&self, catalogue: &Catalogue, limit: usize) -> Result<Found> {
        catalogue.find_stack(&self.queries().collect::<Vec<_>>(), false, self.file, limit)
    }

    /// The stack, from the FIND up.
    pub fn steps(&self) -> Vec<Step> {
        self.stack.iter().map(|level| level.step.clone()).collect()
    }

    /// The query as refined so far, with the file it is confined to.
    pub fn query(&self) -> SavedQuery {
        SavedQuery {
            steps: self.stack.iter().map(|level| level.step.command.clone()).collect(),
            file: self.file.map(|file| file.name().to_owned()),
            for_staff: self.is_staff,
            ..SavedQuery::default()
        }
    }

    /// The query that the commands of a stack make, whatever each would find today.
    pub(crate) fn query_text_of(steps: &[String], names: IndexNames) -> Result<Option<Query>, Mistake> {
        let links = terms_of(steps, names)?.into_iter().flat_map(|terms| terms.links).collect();
        Ok((!steps.is_empty()).then(|| Query(Node::chain(links))))
    }

    /// What restores it, on this node or another.
    pub fn save(&self) -> SavedSession {
        SavedSession {
            file: self.file.map(|file| file.name().to_owned()),
            steps: self.steps(),
            earlier_index: self.earlier_index.map(|index| index.name().to_owned()),
            is_staff: self.is_staff,
        }
    }

    /// Nothing is searched: each step keeps the count that it gave.
    pub fn resume(
        catalogue: &Catalogue,
        SavedSession { file, steps, earlier_index, is_staff }: SavedSession,
    ) -> Result<Session, Mistake> {
        let names = IndexNames { profile: catalogue.profile(), audience: Audience::staff_if(is_staff) };
        let commands: Vec<String> = steps.iter().map(|step| step.command.clone()).collect();
        let mut stack: Vec<Level> = Vec::new();
        for (step, Terms { links, last_index, .. }) in steps.into_iter().zip(terms_of(&commands, names)?) {
            let query_text = StackStep::after(stack.last().map(|level| &level.query_text), links);
            stack.push(Level { step, query_text, last_index });
        }
        Ok(Session {
            file: file.and_then(|file| file.parse().ok()),
            stack,
            earlier_index: earlier_index.and_then(|name| catalogue.index_names().index(&name)),
            carried_index: None,
            is_staff,
            is_replaying: false,
        })
    }

    /// The file that is searched; `None` for all.
    pub fn file(&self) -> Option<RecordFile> {
        self.file
    }

    /// The index that the last query did not name but was searched in, which may explain a zero.
    pub fn carried_index(&self) -> Option<&'static str> {
        self.carried_index.map(Index::name)
    }

    fn last_index(&self) -> Option<Index> {
        self.stack.last().map_or(self.earlier_index, |level| level.last_index)
    }

    fn queries(&self) -> impl DoubleEndedIterator<Item = &StackStep> {
        self.stack.iter().map(|level| &level.query_text)
    }

    fn start(&mut self, catalogue: &Catalogue, command: &str, terms: Terms) -> Result<Reply> {
        self.carried_index = terms.carried_index;
        let query_text = StackStep::after(None, terms.links);
        let found = catalogue.find_stack(&[&query_text], !self.is_replaying, self.file, FIRST_HITS)?;
        self.stack.clear();
        Ok(self.push(command, query_text, terms.last_index, found))
    }

    fn refine(&mut self, catalogue: &Catalogue, command: &str, terms: Terms) -> Result<Reply> {
        self.carried_index = terms.carried_index;
        let step = StackStep::after(self.queries().next_back(), terms.links);
        let steps: Vec<&StackStep> = self.queries().chain([&step]).collect();
        let found = catalogue.find_stack(&steps, !self.is_replaying, self.file, FIRST_HITS)?;
        if found.total == 0 {
            return Ok(Reply::BackedUp { total: self.result(catalogue, 0)?.total });
        }
        Ok(self.push(command, step, terms.last_index, found))
    }

    fn push(
        &mut self,
        command: &str,
        query_text: StackStep,
        last_index: Option<Index>,
        found: Found,
    ) -> Reply {
        self.stack.push(Level {
            step: Step { command: command.to_owned(), total: found.total },
            query_text,
            last_index,
        });
        Reply::Result(found)
    }
}

/// Of each command of a stack.
fn terms_of(steps: &[String], names: IndexNames) -> Result<Vec<Terms>, Mistake> {
    let mut all: Vec<Terms> = Vec::new();
    for step in steps {
        let index = all.last().and_then(|terms| terms.last_index);
        let reading = Reading { is_refinement: !all.is_empty(), index, names };
        all.push(parse_terms(step, command::after_find(step).unwrap_or(0)..step.len(), reading)?);
    }
    Ok(all)
}
