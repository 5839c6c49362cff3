//! The command line.

use std::path::PathBuf;

use carrel_record::text::display::printable;
use carrel_services::{Actor, Clock};
use carrel_store::Stamp;
use clap::{Args, Parser, Subcommand};
use jiff::civil::Date;

use crate::commands::acquisitions::{invoice, letter, money, request, vendor};
use crate::commands::circulation::{course, fine, hold, loan, patron, stocktake};
use crate::commands::{
    backup, change, check, conflicts, delete, duplicates, export, figures, find, harvest, item, load, loads,
    manual, matching, messages, outbox, profile, search, searches, serve, standing, stats, undo, user,
    vocabulary, work,
};
use crate::output::Format;

/// A search engine for library catalogues
#[derive(Parser)]
#[command(name = "carrel", version, after_help = "New here? Try: carrel demo")]
pub(crate) struct Arguments {
    #[command(flatten)]
    pub context: Context,
    #[command(subcommand)]
    pub command: Command,
}

/// What every command is given.
#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub(crate) struct Context {
    /// The library's data folder, made on first write
    #[arg(long, global = true, env = "CARREL_DATA", default_value = "./carrel-data", value_name = "DIR")]
    pub data: PathBuf,
    /// A PostgreSQL database to hold the store, which several machines can share
    #[arg(long, global = true, env = "CARREL_STORE", hide_env_values = true, value_name = "postgres://…")]
    pub store: Option<String>,
    /// Work as if it were this day
    #[arg(long, global = true, value_name = "YYYY-MM-DD")]
    today: Option<Date>,
    /// Whom to record as making changes, instead of the system's user
    #[arg(long, global = true, env = "CARREL_OPERATOR", value_name = "NAME")]
    pub operator: Option<String>,
    /// These two are set in the shell.
    #[arg(skip)]
    pub library: String,
    #[arg(skip)]
    pub function: String,
    /// How to print the answer
    #[arg(long, global = true, value_enum, default_value_t = Format::Text)]
    pub format: Format,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Try Carrel on a built-in sample catalogue
    Demo,
    /// Load files of records
    Load(load::Arguments),
    /// Answer one FIND query
    Find(find::Arguments),
    /// Search as the patron's search box does: ranked, and forgiving
    Search(search::Arguments),
    /// Search step by step, with FIND, AND, OR, NOT and BACKUP
    Shell,
    /// Serve the web catalogue, the JSON API, SRU, OAI-PMH and Z39.50
    Serve(serve::Arguments),
    /// Find MARC copy for each record of a file
    Match(matching::Arguments),
    /// List the records that seem to describe the same edition
    Duplicates(duplicates::Arguments),
    /// Make one record of two, with the items of both
    Merge(duplicates::Merge),
    /// Change fields or items in all the records that a query finds, after showing the differences
    Change(change::Arguments),
    /// List or correct the headings that are variants or near misses of established ones
    Headings(change::Headings),
    /// Report the work done, by month and operator
    Work(work::Arguments),
    /// Add, list, mark, withdraw or remove a record's items
    #[command(subcommand)]
    Item(item::Action),
    /// Request a book, and take it through ordering to the shelf
    #[command(subcommand)]
    Request(request::Action),
    /// Add, change or list vendors and publishers
    #[command(subcommand)]
    Vendor(vendor::Action),
    /// Set or list the rates of currencies
    #[command(subcommand)]
    Rate(money::RateAction),
    /// Show what is committed, invoiced and left, or set a budget
    Budget(money::Budget),
    /// Report spending by subject, department, requester, vendor or fund
    Spending(money::Spending),
    /// Enter or list invoices
    #[command(subcommand)]
    Invoice(invoice::Action),
    /// Preview, issue or reprint letters to vendors and requesters
    #[command(subcommand)]
    Letter(letter::Action),
    /// Add, load, show or remove patrons
    #[command(subcommand)]
    Patron(patron::Action),
    /// Issue, renew, return or recall an item
    #[command(subcommand)]
    Loan(loan::Action),
    /// Place, cancel or list holds
    #[command(subcommand)]
    Hold(hold::Action),
    /// Print a patron's bill, or charge, pay, waive or refund
    #[command(subcommand)]
    Fine(fine::Action),
    /// Keep the reading lists of courses
    #[command(subcommand)]
    Course(course::Action),
    /// Hold a scanned shelf against the catalogue: what is missing, misplaced or recorded as on loan
    Stocktake(stocktake::Arguments),
    /// Report stock, loans and spending for each year
    Figures(figures::Arguments),
    /// Send due-soon and overdue notices, and end holds that were not picked up
    Daily,
    /// Manage staff accounts and their API tokens
    #[command(subcommand)]
    User(user::Action),
    /// Keep searches standing, and run them on what is new
    #[command(subcommand)]
    Standing(standing::Action),
    /// Pull what has changed in an OAI-PMH repository into copy
    Harvest(harvest::Arguments),
    /// Harvest and load the inbox into copy, run the standing searches, claim late orders, and send the mail
    Weekly,
    /// See to mail that has not been delivered
    #[command(subcommand)]
    Outbox(outbox::Action),
    /// Write records to standard output
    Export(export::Arguments),
    /// List past loads with their counts and warnings
    Loads(loads::Arguments),
    /// List and settle the fields that both a load and staff have changed
    Conflicts(conflicts::Arguments),
    /// Restore what was there before a load or a deletion
    Undo(undo::Arguments),
    /// Delete the records that a query finds, after asking
    Delete(delete::Arguments),
    /// Load or list the library's own subject vocabulary
    #[command(subcommand)]
    Vocabulary(vocabulary::Action),
    /// Count records by file, type, language and decade, and describe the use of tags
    Stats(stats::Arguments),
    /// Report what patrons search for most, and in vain
    Searches(searches::Arguments),
    /// Check the library's own translations, or print a language's messages
    Messages(messages::Arguments),
    /// Write the whole library to one file, even while it is in use
    Backup(backup::Arguments),
    /// Check a backup, and make the data folder hold it
    Restore(backup::RestoreArguments),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the command reference, or write it as man pages
    Manual(manual::Arguments),
    /// Check the store and the index
    Check(check::Arguments),
    /// Build the index anew from the store
    Reindex,
    /// Print the index profile in force, or what it makes of one record
    Profile(profile::Arguments),
}

impl Context {
    /// For a change that is made now.
    pub(crate) fn stamp(&self) -> Stamp {
        let login = || ["USER", "LOGNAME", "USERNAME"].into_iter().find_map(|name| std::env::var(name).ok());
        let operator =
            printable(&self.operator.clone().or_else(login).unwrap_or("the command line".to_owned()));
        Stamp {
            library: self.library.clone(),
            function: self.function.clone(),
            ..self.clock().stamp_of(&operator)
        }
    }

    pub(crate) fn actor(&self) -> Actor {
        Actor { stamp: self.stamp(), clock: self.clock(), idempotency_key: None }
    }

    pub(crate) fn clock(&self) -> Clock {
        Clock { today: self.today }
    }
}
