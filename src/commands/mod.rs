//! A module for each command.

pub(crate) mod acquisitions;
pub(crate) mod backup;
pub(crate) mod change;
pub(crate) mod check;
pub(crate) mod circulation;
pub(crate) mod conflicts;
pub(crate) mod delete;
mod demo;
pub(crate) mod duplicates;
pub(crate) mod export;
pub(crate) mod figures;
pub(crate) mod find;
pub(crate) mod harvest;
pub(crate) mod item;
pub(crate) mod load;
pub(crate) mod loads;
pub(crate) mod manual;
pub(crate) mod matching;
pub(crate) mod messages;
pub(crate) mod outbox;
pub(crate) mod profile;
mod reindex;
pub(crate) mod search;
pub(crate) mod searches;
pub(crate) mod serve;
mod shell;
pub(crate) mod standing;
pub(crate) mod stats;
pub(crate) mod undo;
pub(crate) mod user;
pub(crate) mod vocabulary;
mod weekly;
pub(crate) mod work;

use std::io;
use std::path::Path;

use anyhow::Result;
use carrel_query::{Catalogue, Found, QueryError};
use carrel_services::ServiceError;
use carrel_store::{RecordFile, Store, Warning};
use clap::CommandFactory;
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::arguments::{Arguments, Command, Context};
use crate::{Ending, output, warnings};

pub(crate) fn run(command: Command, context: &Context) -> Result<Ending> {
    if let Some(url) = context.store.as_deref().filter(|url| !url.is_empty()) {
        Store::share(&context.data, url)?;
    }
    #[cfg(target_os = "linux")]
    warn_root(&context.data);
    let is_server = matches!(command, Command::Serve(_) | Command::Demo);
    Warning::set_handler(if is_server { warnings::log } else { warnings::tell });
    // `check` says for itself what is damaged still.
    let may_leave_out = !is_server && !matches!(command, Command::Check(_));
    let may_forget = matches!(
        command,
        Command::Loan(_)
            | Command::Hold(_)
            | Command::Fine(_)
            | Command::Patron(_)
            | Command::Item(_)
            | Command::Daily
            | Command::Weekly
            | Command::Outbox(_)
            | Command::Standing(_)
    );
    let ending = dispatch(command, context)?;
    if may_forget && Store::is_file(&context.data) {
        // The command's own work is done, and the next one tries this again.
        if let Err(fault) = Store::open(&context.data).and_then(|store| store.erase_deleted()) {
            output::tell(format_args!(
                "warning: what was deleted is not yet erased from the store's files: {fault}"
            ));
        }
    }
    Ok(if may_leave_out && warnings::has_left_out_records() { Ending::Refused } else { ending })
}

fn dispatch(command: Command, context: &Context) -> Result<Ending> {
    match command {
        Command::Demo => demo::run(context),
        Command::Load(arguments) => load::run(arguments, context),
        Command::Find(arguments) => find::run(arguments, context),
        Command::Search(arguments) => search::run(arguments, context),
        Command::Serve(arguments) => serve::run(arguments, context),
        Command::Shell => shell::run(context),
        Command::Standing(action) => standing::run(action, context),
        Command::Match(arguments) => matching::run(arguments, context),
        Command::Duplicates(arguments) => duplicates::run(arguments, context),
        Command::Merge(arguments) => duplicates::merge(arguments, context),
        Command::Change(arguments) => change::run(arguments, context),
        Command::Headings(arguments) => change::headings(arguments, context),
        Command::Work(arguments) => work::run(arguments, context),
        Command::Item(action) => item::run(action, context),
        Command::Request(action) => acquisitions::request::run(action, context),
        Command::Vendor(action) => acquisitions::vendor::run(action, context),
        Command::Rate(action) => acquisitions::money::rate(action, context),
        Command::Budget(arguments) => acquisitions::money::budget(arguments, context),
        Command::Spending(arguments) => acquisitions::money::spending(arguments, context),
        Command::Invoice(action) => acquisitions::invoice::run(action, context),
        Command::Letter(action) => acquisitions::letter::run(action, context),
        Command::Patron(action) => circulation::patron::run(action, context),
        Command::Loan(action) => circulation::loan::run(action, context),
        Command::Hold(action) => circulation::hold::run(action, context),
        Command::Fine(action) => circulation::fine::run(action, context),
        Command::Course(action) => circulation::course::run(action, context),
        Command::Stocktake(arguments) => circulation::stocktake::run(arguments, context),
        Command::Figures(arguments) => figures::run(arguments, context),
        Command::Daily => circulation::loan::daily(context),
        Command::User(action) => user::run(action, context),
        Command::Harvest(arguments) => harvest::run(arguments, context),
        Command::Weekly => weekly::run(context),
        Command::Outbox(action) => outbox::run(action, context),
        Command::Export(arguments) => export::run(arguments, context),
        Command::Loads(arguments) => loads::run(arguments, context),
        Command::Conflicts(arguments) => conflicts::run(arguments, context),
        Command::Undo(arguments) => undo::run(arguments, context),
        Command::Delete(arguments) => delete::run(arguments, context),
        Command::Vocabulary(action) => vocabulary::run(action, context),
        Command::Searches(arguments) => searches::run(arguments, context),
        Command::Messages(arguments) => messages::run(arguments, context),
        Command::Stats(arguments) => stats::run(arguments, context),
        Command::Backup(arguments) => backup::back_up(arguments, context),
        Command::Restore(arguments) => backup::restore(arguments, context),
        Command::Completions { shell } => {
            // Written to memory first, as the library panics on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "carrel", &mut script);
            Ok(output::print(String::from_utf8_lossy(&script)).map(|()| Ending::Done)?)
        }
        Command::Check(arguments) => check::run(arguments, context),
        Command::Manual(arguments) => manual::run(arguments, context),
        Command::Profile(arguments) => profile::run(arguments, context),
        Command::Reindex => reindex::run(context),
    }
}

/// Files that root makes there would lock a service out of its own catalogue.
#[cfg(target_os = "linux")]
fn warn_root(folder: &Path) {
    use std::os::unix::fs::MetadataExt;
    let owner = |path: &Path| path.metadata().map(|about| about.uid());
    if let Ok(user @ 1..) = owner(folder)
        && owner(Path::new("/proc/self")).is_ok_and(|own| own == 0)
    {
        let folder = folder.display();
        output::tell(format_args!(
            "warning: {folder} belongs to user {user}, who cannot write files that root makes; \
             use `sudo -u '#{user}' carrel …`, or afterwards `chown -R {user}` on the folder"
        ));
    }
}

/// Says so when nothing has been loaded, as a mistyped `--data` would otherwise look like no hits.
fn open_catalogue(context: &Context) -> Result<Catalogue> {
    let catalogue = Catalogue::open(&context.data)?;
    if catalogue.store().folder().is_none() {
        let folder = Store::place_of(&context.data);
        output::tell(format_args!(
            "There is no catalogue in {folder} yet. Make one with `carrel load FILE`."
        ));
    }
    Ok(catalogue)
}

/// For a command whose empty answer would pass for a good one.
fn refuse_unless_there(store: &Store, context: &Context) -> Result<()> {
    let missing = || {
        ServiceError::Refused(format!(
            "there is no catalogue in {}; check --data",
            Store::place_of(&context.data)
        ))
    };
    Ok(store.folder().map(drop).ok_or_else(missing)?)
}

fn create_catalogue(context: &Context) -> Result<Catalogue> {
    Store::create(&context.data)?;
    Ok(Catalogue::open(&context.data)?)
}

/// UTF-8, or UTF-16 with a byte-order mark.
fn read_text(path: &Path) -> io::Result<String> {
    io::read_to_string(
        DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(load::open(path)?),
    )
}

/// Runs a query from the command line. `None` when it has a mistake, which has then been reported.
fn answer(
    catalogue: &Catalogue,
    words: &[String],
    file: Option<RecordFile>,
    limit: usize,
    context: &Context,
) -> Result<Option<Found>> {
    let text = words.join(" ");
    match catalogue
        .parse(&text)
        .map_err(QueryError::from)
        .and_then(|query| catalogue.find(&query, file, limit))
    {
        Ok(found) => Ok(Some(found)),
        Err(QueryError::Mistake(mistake)) => {
            Ok(output::report_mistake(&text, &mistake, context.format).map(|()| None)?)
        }
        Err(fault) => Err(fault.into()),
    }
}
