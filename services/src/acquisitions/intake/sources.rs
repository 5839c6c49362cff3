//! Where a request's record comes from, and whether the library has it already.

use carrel_query::Catalogue;
use carrel_record::Record;
use carrel_record::bibliographic::{description, identifiers};
use carrel_store::{RecordFile, RecordId, Store, StoredRecord};

use crate::acquisitions::Request;
use crate::common::unit_of_work::UnitOfWork;
use crate::matching::{self, Candidate, Verdict};
use crate::{Result, ServiceError, cataloguing};

/// Where a request's record comes from.
pub(in crate::acquisitions) enum Source {
    Own(RecordId),
    Copy(StoredRecord),
    Description(Record),
}

pub(super) fn described(request: &Request) -> Result<Record> {
    let Request { author, title, isbn, publisher, year, edition, .. } = request;
    let cells = [
        ("author", author),
        ("title", title),
        ("isbn", isbn),
        ("publisher", publisher),
        ("year", year),
        ("edition", edition),
    ];
    carrel_record::from_cells(&cells.map(|(heading, text)| (heading, text.as_str())))
        .map_err(ServiceError::Refused)
}

/// A cataloguer may want to see another author's book of this title, but it is no reason to refuse a request.
pub(super) fn held(catalogue: &Catalogue, record: &Record) -> Result<Vec<Candidate>> {
    Ok(cataloguing::held(catalogue, record)?
        .into_iter()
        .filter(|candidate| !candidate.judgement.is_other_work)
        .collect())
}

pub(super) fn refuse_duplicates(held: Vec<Candidate>) -> Result<()> {
    if held.is_empty() { Ok(()) } else { Err(ServiceError::Duplicates(held)) }
}

/// A forced duplicate joins the record that is surely of its book, so that one title has all its orders.
pub(in crate::acquisitions) fn source_of(
    catalogue: &Catalogue,
    request: &Request,
    named: Option<RecordId>,
    is_forced: bool,
) -> Result<Source> {
    let named = named.map(|id| cataloguing::record(catalogue.store(), id)).transpose()?;
    if let Some(own) = named.as_ref().filter(|stored| stored.file != RecordFile::Copy) {
        return Ok(Source::Own(cataloguing::own_record(catalogue.store(), own.id)?.id));
    }
    let record = named.as_ref().map_or_else(|| described(request), |copy| Ok(copy.record.clone()))?;
    let held = held(catalogue, &record)?;
    let is_same = |candidate: &&Candidate| {
        let is_retyped = || {
            catalogue
                .store()
                .record(candidate.hit.id)
                .ok()
                .flatten()
                .is_some_and(|stored| stored.record.field("245") == record.field("245"))
        };
        candidate.judgement.verdict == Verdict::Match
            || (!candidate.judgement.has_conflict()
                && held.len() == 1
                && (is_retyped() || record.field("245").is_none()))
    };
    if let Some(same) = held.iter().find(is_same).filter(|_| is_forced) {
        return Ok(Source::Own(same.hit.id));
    }
    if !is_forced {
        refuse_duplicates(held)?;
    }
    if let Some(copy) = named {
        return Ok(Source::Copy(copy));
    }
    // Author and title alone are seldom a sure match, but will do where nothing else fits or speaks against it.
    let matches = matching::find(catalogue, &record, RecordFile::Copy)?;
    let best = match &matches.candidates[..] {
        _ if record.field("245").is_none() => matches.sole_edition(catalogue.store(), &record)?,
        [best, ..] if best.judgement.verdict == Verdict::Match => Some(best.hit.id),
        [only] if !only.judgement.has_conflict() => Some(only.hit.id),
        _ => None,
    };
    Ok(best
        .map(|id| cataloguing::record(catalogue.store(), id))
        .transpose()?
        .map_or(Source::Description(record), Source::Copy))
}

/// Gives the request its record, and says which that is.
pub(in crate::acquisitions) fn attach(
    work: &mut UnitOfWork<'_>,
    request: &mut Request,
    source: Source,
) -> Result<String> {
    let (store, stamp, into) = (work.store, &work.actor.stamp, RecordFile::InProcess);
    let (id, what) = match &source {
        Source::Own(id) => (*id, format!("requested, for record #{id}")),
        Source::Copy(copy) => (
            cataloguing::add_from(store, &mut work.writer, copy, None, into, stamp)?,
            format!("requested, with MARC copy #{}", copy.id),
        ),
        Source::Description(record) => (
            cataloguing::insert(store, &mut work.writer, record.clone(), into, stamp)?,
            "requested".to_owned(),
        ),
    };
    let is_shared = |others: Vec<Request>| others.iter().any(|other| other.owns_record);
    request.owns_record =
        !matches!(source, Source::Own(_)) || is_shared(crate::acquisitions::register::of_record(store, id)?);
    request.record = Some(id);
    describe_from_record(store, request).map(|()| what)
}

/// The record is the truth about the book, and cataloguers may have improved it.
pub(in crate::acquisitions) fn describe_from_record(store: &Store, request: &mut Request) -> Result<()> {
    let Some(stored) = request.record.map(|id| store.record(id)).transpose()?.flatten() else {
        return Ok(());
    };
    let record = &*stored.record.as_marc21();
    let first = |tags: &[&str], codes: &str| {
        tags.iter()
            .find_map(|tag| record.field(tag)?.values(codes).next())
            .map(carrel_record::text::display::clean)
    };
    request.title = description::title(record);
    request.subject = first(&["650", "651", "600", "610", "690"], "a").unwrap_or_default();
    let known = [
        (&mut request.author, description::author(record)),
        (&mut request.isbn, first(&["020"], "a").and_then(|isbn| identifiers::isbn(&isbn))),
        (&mut request.publisher, first(&["260", "264"], "b")),
        (&mut request.year, first(&["260", "264"], "c")),
        (&mut request.edition, first(&["250"], "a")),
    ];
    known
        .into_iter()
        .filter(|(own, _)| own.is_empty())
        .for_each(|(own, text)| *own = text.unwrap_or_default());
    if request.title.is_empty() {
        request.title = format!("[ISBN {}]", request.isbn);
    }
    Ok(())
}
