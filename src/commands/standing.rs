use std::fmt::Write;

use anyhow::Result;
use carrel_query::{Catalogue, Hit, SavedQuery};
use carrel_services::ServiceError;
use carrel_services::links;
use carrel_services::outbox::{self, Round};
use carrel_services::standing::{self, Draft, Kind, Notice, Saved, Selection, Standing, State, Subscriber};
use carrel_store::{RecordFile, Store};
use serde_json::json;

use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted};

const HITS_SHOWN: usize = 10;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Keep a FIND query, to be told of the records that come to match it
    Add(Add),
    /// List the standing searches
    List {
        /// Only those that waited for a title in vain
        #[arg(long)]
        out_of_date: bool,
    },
    /// Delete a standing search
    Remove { id: u64 },
    /// Report what has come to match since the last run, and send the notices
    Run {
        /// Only the searches that are followed daily
        #[arg(long)]
        daily: bool,
    },
    /// Print the matched records, the latest first
    Matches {
        /// Only those of this search
        id: Option<u64>,
    },
}

#[derive(clap::Args)]
pub(crate) struct Add {
    /// For example: SU tides AND LANGUAGE English
    #[arg(required = true, allow_negative_numbers = true)]
    query: Vec<String>,
    /// Watch only catalog, in-process or copy
    #[arg(long = "in", value_name = "FILE", value_parser = RecordFile::searched)]
    file: Option<RecordFile>,
    /// Wait for one title: report it and close, or else go out of date
    #[arg(long)]
    until_found: bool,
    /// How long to wait, instead of the holding period in the settings
    #[arg(long, requires = "until_found", value_parser = clap::value_parser!(u16).range(1..))]
    days: Option<u16>,
    /// Have a server run it every day, and not only in the weekly routine
    #[arg(long)]
    daily: bool,
    /// Mail the notices here. The address is not asked to confirm, and is told of copy too
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    if let Action::Add(arguments) = action {
        return add(arguments, context);
    }
    let catalogue = open_catalogue(context)?;
    let store = catalogue.store();
    match action {
        Action::List { out_of_date } => list(store, out_of_date, context.format)?,
        Action::Remove { id } => remove(store, id, context.format)?,
        Action::Matches { id } => matches(store, id, context.format)?,
        Action::Run { daily: true } => {
            return show_run(standing::run_daily(&catalogue, context.clock())?, &catalogue, context);
        }
        Action::Add(_) | Action::Run { .. } => {
            return show_run(standing::run(&catalogue, context.clock())?, &catalogue, context);
        }
    }
    Ok(Ending::Done)
}

fn add(arguments: Add, context: &Context) -> Result<Ending> {
    let text = arguments.query.join(" ");
    let kept = SavedQuery::from_staff_query(
        carrel_config::Settings::read(&context.data)?.profile,
        &text,
        arguments.file,
    )
    .map_err(ServiceError::from)
    .and_then(|query| {
        let draft = Draft {
            query,
            kind: Kind::until_found_if(arguments.until_found),
            days: arguments.days,
            is_daily: arguments.daily,
        };
        keep(&draft, arguments.email.as_deref(), context)
    });
    match kept {
        Err(ServiceError::Mistake(mistake)) => {
            Ok(output::report_mistake(&text, &mistake, context.format).map(|()| Ending::Refused)?)
        }
        saved => Ok(show_saved(&saved?, context.format).map(|()| Ending::Done)?),
    }
}

/// Makes the store if there is none yet.
pub(super) fn keep(draft: &Draft, email: Option<&str>, context: &Context) -> Result<Saved, ServiceError> {
    Store::create(&context.data)?;
    standing::add(&Catalogue::open(&context.data)?, draft, email, context.clock())
}

pub(super) fn show_saved(saved: &Saved, format: Format) -> std::io::Result<()> {
    let Saved { search, matching_now } = saved;
    let promise = match &search.expires_on {
        Some(day) => format!("It waits until {day} for a new record to match."),
        None => "Each run reports the records that have come to match.".to_owned(),
    };
    let present = match matching_now {
        0 => String::new(),
        count => format!(" It leaves out the {} matching now.", counted(*count, "record")),
    };
    format.print(
        format_args!("Standing search {}: {}\n{promise}{present}", search.id, search.query_text),
        saved,
    )
}

pub(super) fn remove(store: &Store, id: u64, format: Format) -> Result<()> {
    let search = standing::remove(store, id)?;
    Ok(format.print(
        format_args!("Deleted standing search {id}: {}", search.query_text),
        &json!({ "id": id, "removed": true }),
    )?)
}

fn list(store: &Store, only_out_of_date: bool, format: Format) -> Result<()> {
    let mut searches = standing::list(store)?;
    searches.retain(|search| !only_out_of_date || search.state == State::OutOfDate);
    let mut text = String::new();
    for search in &searches {
        let whose =
            search.email.as_deref().unwrap_or(if search.staff { "the library" } else { "a patron's feed" });
        let failure = search.failure.as_ref().map(|cause| format!("; it fails: {cause}")).unwrap_or_default();
        let (id, query_text, reported) = (search.id, &search.query_text, counted(search.reported, "record"));
        writeln!(
            text,
            "{id:>4}. {query_text}\n      for {whose}; {}; {reported} reported{failure}",
            search.status()
        )?;
    }
    text +=
        if searches.is_empty() { "There are none." } else { "`carrel standing matches` prints the records." };
    let page = library_page(store, &searches)?;
    if let Some(page) = &page {
        write!(text, "\nThe library's own, with their feed, are at {page}")?;
    }
    Ok(format.print(text, &json!({ "searches": searches, "feed": page.map(|page| page + "/feed") }))?)
}

fn library_page(store: &Store, searches: &[Standing]) -> Result<Option<String>> {
    let Some(own) = searches.iter().find(|search| search.staff && search.email.is_none()) else {
        return Ok(None);
    };
    Ok(Some(links::site(store)? + &Subscriber::of(store, own)?.path()))
}

fn matches(store: &Store, search: Option<u64>, format: Format) -> Result<()> {
    search.map(|id| standing::get(store, id)).transpose()?;
    let with_hits = |notice: Notice| Ok((notice.hits(store, &notice.ids)?, notice));
    let notices = standing::notices(store, &Selection { search, ..Selection::default() })?.into_iter();
    let notices: Vec<(Vec<Hit>, Notice)> = notices.map(with_hits).collect::<Result<_>>()?;
    if format == Format::Json {
        let json = |(hits, notice): &(Vec<Hit>, Notice)| json!({ "search": notice.search.id, "date": notice.day(), "hits": hits });
        return Ok(output::print_json(&json!({ "notices": notices.iter().map(json).collect::<Vec<_>>() }))?);
    }
    for (hits, notice) in &notices {
        let Standing { id, query_text, .. } = &notice.search;
        output::print(format_args!(
            "Search {id}: {query_text}\n{}: {}\n{}",
            notice.day(),
            notice.headline(),
            output::hit_list(hits)
        ))?;
    }
    Ok(if notices.is_empty() { output::print("Nothing has matched yet.") } else { Ok(()) }?)
}

fn show_run(run: standing::Run, catalogue: &Catalogue, context: &Context) -> Result<Ending> {
    let store = catalogue.store();
    let mail = outbox::deliver(store, Round::Waiting, context.clock())?;
    if context.format == Format::Json {
        #[derive(serde::Serialize)]
        struct Answer<'a> {
            #[serde(flatten)]
            run: &'a standing::Run,
            mail: &'a outbox::Delivery,
        }
        output::print_json(&Answer { run: &run, mail: &mail })?;
    } else {
        output::print(format_args!("{}{run}\n{mail}", first_hits(catalogue, &run)?))?;
    }
    run.acknowledge(store)?;
    Ok(Ending::refused_if(!run.failed.is_empty() || !mail.failures.is_empty()))
}

pub(super) fn first_hits(catalogue: &Catalogue, run: &standing::Run) -> Result<String> {
    let mut text = String::new();
    for notice in &run.notices {
        let (id, count) = (notice.search, notice.ids.len());
        let closed = if notice.closed { " (found, and closed)" } else { "" };
        writeln!(text, "Search {id}: {}{closed}", notice.query_text)?;
        text += &output::hit_list(&catalogue.hits(&notice.ids[..count.min(HITS_SHOWN)])?);
        if count > HITS_SHOWN {
            writeln!(text, "     `carrel standing matches {id}` lists all {}.", output::number(count))?;
        }
        text.push('\n');
    }
    Ok(text)
}
