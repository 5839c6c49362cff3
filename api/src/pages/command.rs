//! The command page. Its result stack is the list of steps in its address.

use askama::Template;
use axum::extract::State;
use axum::response::Response;
use carrel_query::{Catalogue, HELP, Paging, Reply, Session, Step};
use carrel_record::bibliographic::description;
use carrel_services::locale::Argument::Count;

use super::alerts::SignUpForm;
use super::record::{Group, entry};
use super::summary::Summary;
use super::{Frame, respond};
use crate::Failure;
use crate::address::{Address, MAX_STEPS, check_depth};
use crate::state::App;

const HITS_SHOWN: usize = 10;

#[derive(Template)]
#[template(path = "command.html")]
struct CommandPage {
    frame: Frame,
    /// The steps that rebuild this stack.
    address: Address,
    steps: Vec<Step>,
    file: Option<String>,
    total: usize,
    hits: Vec<Summary>,
    displayed: Option<Displayed>,
    message: Option<&'static str>,
    /// After KEEP. A link to this page must not save anything, so it takes a press of a button.
    keeping: Option<SignUpForm>,
    /// With the line that had it, cut where it stands.
    mistake: Option<(Failure, String, String)>,
    /// What stands in the box: a line to mend, or nothing.
    line: String,
    shows_help: bool,
}

struct Displayed {
    /// Counted from 1.
    position: usize,
    id: u64,
    entry: Vec<Group>,
    tagged: Vec<(String, String)>,
}

/// Runs every command of a line. After an error the session is of no further use.
pub(crate) fn run_line(
    session: &mut Session,
    catalogue: &Catalogue,
    line: &str,
) -> Result<Vec<Reply>, Failure> {
    let commands = Session::commands_in(line)?;
    if commands.len() > MAX_STEPS {
        return Err(Failure::bad_request(format!("a line may link {MAX_STEPS} commands at most")));
    }
    let replies =
        commands.into_iter().map(|command| session.run(catalogue, line, command)).collect::<Result<_, _>>();
    if session.steps().len() > MAX_STEPS {
        return Err(Failure::bad_request(format!(
            "a search may have {MAX_STEPS} steps at most; use BACKUP, or start again with FIND"
        )));
    }
    replies.map_err(|error| Failure::in_line(error, line))
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    respond(app, "", move |catalogue, frame| build(catalogue, frame, &address)).await
}

fn build(catalogue: &Catalogue, frame: Frame, address: &Address) -> Result<CommandPage, Failure> {
    let (before, line) = (address.session(catalogue)?, address.text("line"));
    let mut session = before.clone();
    let (replies, mistake) = match run_line(&mut session, catalogue, line) {
        Ok(replies) => (replies, None),
        Err(fault) if fault.status.is_server_error() => return Err(fault),
        Err(mistake) => {
            session = before;
            let column = mistake.column.unwrap_or(1) - 1;
            (
                Vec::new(),
                Some((mistake, line.chars().take(column).collect(), line.chars().skip(column).collect())),
            )
        }
    };
    let (mut position, mut is_tagged, mut message) = (address.number::<usize>("show")?, false, None);
    let mut kept = None;
    for reply in &replies {
        match reply {
            Reply::Result(_) | Reply::File(_) => position = None,
            Reply::BackedUp { .. } => message = Some(frame.text("command-taken-back")),
            Reply::AtBottom(_) => message = Some(frame.text("command-at-bottom")),
            Reply::Display(display) => {
                (position, is_tagged) =
                    (display.number.or(position.filter(|_| display.is_tagged)).or(Some(1)), display.is_tagged)
            }
            Reply::Page(Paging::NextRecord) => {
                position = Some(position.map_or(1, |position| position.saturating_add(1)))
            }
            Reply::Page(Paging::PreviousRecord) => position = Some(position.unwrap_or(1).saturating_sub(1)),
            Reply::Page(_) => message = Some(frame.text("command-shown-whole")),
            Reply::Keep { until_found, .. } => {
                kept = Some(if *until_found { "until-found" } else { "follow" })
            }
            Reply::Scratch(_) => message = Some(frame.text("command-scratch")),
            Reply::Logoff => session = Session::default(),
            Reply::History(_) | Reply::Help => {}
        }
    }
    check_depth(position.unwrap_or(0), 0)?;
    let found = session.result(catalogue, HITS_SHOWN.max(position.unwrap_or(0)))?;
    let position = position
        .or((found.total == 1).then_some(1))
        .filter(|_| found.total > 0)
        .map(|position| position.clamp(1, found.ids.len()));
    let file = session.file().map(|file| file.to_string());
    let commands = file
        .iter()
        .map(|file| format!("SEARCH {file}"))
        .chain(session.steps().into_iter().map(|step| step.command));
    let address = commands.fold(Address::default(), |address, command| address.with("step", command));
    let form = |kind: &str| {
        SignUpForm::of(catalogue, &frame, address.clone(), Address::default().with("kind", kind))
    };
    Ok(CommandPage {
        keeping: kept.map(form).transpose()?,
        address,
        steps: session.steps(),
        file,
        total: found.total,
        hits: Summary::all(
            catalogue,
            found.ids.iter().copied().take(if position.is_some() { 0 } else { HITS_SHOWN }),
        )?,
        displayed: position
            .map(|position| display(catalogue, &frame, found.ids[position - 1], position, is_tagged))
            .transpose()?,
        message,
        line: if mistake.is_some() { line.to_owned() } else { String::new() },
        mistake,
        shows_help: session.steps().is_empty() || replies.iter().any(|reply| matches!(reply, Reply::Help)),
        frame,
    })
}

impl CommandPage {
    fn place_of(&self, displayed: &Displayed) -> String {
        self.frame.format("record-of", &[("count", Count(displayed.position)), ("total", Count(self.total))])
    }
}

fn display(
    catalogue: &Catalogue,
    frame: &Frame,
    id: u64,
    position: usize,
    is_tagged: bool,
) -> Result<Displayed, Failure> {
    let title = catalogue.title(id)?.ok_or_else(|| Failure::not_found("record any more"))?;
    let (entry, tagged) = if is_tagged {
        (Vec::new(), description::tagged(&title.stored.record))
    } else {
        (entry(catalogue, frame, &title)?, Vec::new())
    };
    Ok(Displayed { position, id, entry, tagged })
}
