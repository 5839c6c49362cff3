//! Reading lists. Their items are on short loan until the course's last day, and then are so no more.

use std::fmt;

use carrel_query::{Catalogue, Hit};
use carrel_record::bibliographic::description;
use carrel_record::items::barcode_key;
use carrel_record::text::fold;
use carrel_store::{RecordId, Store};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::sql;
use super::{Desk, item_by_barcode};
use crate::acquisitions::intake::{self, Details, NewRequest};
use crate::common::input::{self, code_key, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Day, Result, ServiceError, cataloguing};

const USUAL_DAYS: u16 = 1;

/// Stores keep this as JSON, so the JSON names of its fields never change.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Course {
    /// In capitals.
    pub code: String,
    /// What the course is called.
    pub name: String,
    /// Who gives it.
    pub teacher: String,
    /// The last day of term.
    pub ends: Day,
    /// Of a loan.
    pub days: u16,
}

/// What is left out stays as it is.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct CourseDetails {
    /// A short code, such as BIO101.
    pub code: String,
    /// What the course is called.
    pub name: Option<String>,
    /// Who gives it.
    pub teacher: Option<String>,
    /// The last day of term.
    pub ends: Option<String>,
    /// How long its books are lent for; 1 at first.
    pub days: Option<u16>,
}

/// A record, some of its items, or else a title to request.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewReading {
    /// All items of this record.
    pub record: Option<u64>,
    /// Only this item.
    pub barcode: Option<String>,
    /// These two make an acquisition request for a title that the library lacks.
    pub author: Option<String>,
    /// With `author`, of a book to request.
    pub title: Option<String>,
    /// Requests it even if the library seems to have it.
    pub force: bool,
}

/// A title that has been put on a list.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Reading {
    /// Its id.
    pub record: u64,
    /// As its record gives it.
    pub title: String,
    /// The acquisition request that was made for it.
    pub request: Option<u64>,
}

/// A course with its titles.
#[derive(Serialize, ToSchema)]
pub struct ReadingList {
    /// The course.
    #[serde(flatten)]
    pub course: Course,
    /// In filing order.
    pub titles: Vec<Hit>,
}

impl fmt::Display for Course {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.code, self.name)
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let request = self.request.map(|id| format!(", and is requested as number {id}")).unwrap_or_default();
        write!(formatter, "\"{}\" is on the list{request}.", self.title)
    }
}

/// The course with this code, in any case.
pub fn get(store: &Store, code: &str) -> Result<Course> {
    let course = sql::course(store, &code_key(code))?;
    course.ok_or_else(|| ServiceError::NotFound(format!("course {}", code_key(code))))
}

/// Those that run on or after `from`, and have every word in their code, name, teacher or titles.
pub fn search(catalogue: &Catalogue, words: &str, from: Option<Day>) -> Result<Vec<Course>> {
    let store = catalogue.store();
    let from = from.map(|day| day.to_string()).unwrap_or_default();
    let mut courses: Vec<Course> = sql::courses_from(store, &from)?;
    for word in fold::key(words).split_whitespace().take(10) {
        let mut by_title: Vec<(RecordId, String)> = sql::readings_with_word(store, word)?;
        let hidden = catalogue.hidden_among(by_title.iter().map(|&(id, _)| id))?;
        by_title.retain(|(id, _)| !hidden.contains(id));
        let own = |course: &Course| {
            fold::key(&format!(
                "{} {} {}",
                course.code.replace([' ', '-', '.'], ""),
                course.name,
                course.teacher
            ))
        };
        courses.retain(|course| {
            own(course).contains(word) || by_title.iter().any(|(_, code)| *code == course.code)
        });
    }
    Ok(courses)
}

/// The ids of its records, in the order of their titles.
pub fn readings(store: &Store, course: &Course) -> Result<Vec<RecordId>> {
    sql::readings_of(store, course)
}

/// Of the first 100 courses that `search` finds.
pub fn lists(catalogue: &Catalogue, words: &str, from: Option<Day>) -> Result<Vec<ReadingList>> {
    let list = |course: Course| {
        Ok(ReadingList { titles: catalogue.hits_with_items(&readings(catalogue.store(), &course)?)?, course })
    };
    search(catalogue, words, from)?.into_iter().take(100).map(list).collect()
}

/// The running courses that have the record on their lists, each with the keys of the barcodes on reserve.
pub fn courses_of(store: &Store, record: RecordId, today: Day) -> Result<Vec<(Course, String)>> {
    sql::courses_of(store, record, today)
}

/// The shortest loan of any course for which the item is on reserve.
pub(super) fn days_of(desk: &Desk<'_>, record: RecordId, barcode: &str) -> Result<Option<u16>> {
    let has_it = |keys: &str| keys.is_empty() || keys.split(' ').any(|key| key == barcode_key(barcode));
    Ok(courses_of(desk.store, record, desk.today)?
        .iter()
        .filter(|(_, keys)| has_it(keys))
        .map(|(course, _)| course.days)
        .min())
}

/// Adds the course, or changes it. A later last day brings its list back for a new term.
pub fn set(catalogue: &Catalogue, details: &CourseDetails, actor: &Actor) -> Result<Course> {
    let (code, ends) =
        (input::code(&details.code, "a course's code")?, given(&details.ends).map(str::parse).transpose()?);
    Desk::run(catalogue, actor, |desk| {
        let before = sql::course(desk.store, &code)?;
        let text = |new: &Option<String>, own: Option<&String>| {
            input::line(&new.as_ref().or(own).cloned(), "a name")
        };
        let (name, teacher) = (
            text(&details.name, before.as_ref().map(|own| &own.name))?,
            text(&details.teacher, before.as_ref().map(|own| &own.teacher))?,
        );
        let Some(ends) = ends.or(before.as_ref().map(|own| own.ends)).filter(|_| !name.is_empty()) else {
            return refused("a course needs its name, and the last day of its term");
        };
        let course = Course {
            code,
            name,
            teacher,
            ends,
            days: details.days.or(before.map(|own| own.days)).unwrap_or(USUAL_DAYS),
        };
        sql::put_course(desk.store, &course)?;
        Ok(course)
    })
}

/// Puts a title or one item on reserve, or requests a book for it.
pub fn add_reading(catalogue: &Catalogue, code: &str, new: &NewReading, actor: &Actor) -> Result<Reading> {
    UnitOfWork::run(catalogue, actor, &format!("add a reading to {}", code_key(code)), |work| {
        let (course, item) = (
            get(work.store, code)?,
            given(&new.barcode).map(|barcode| item_by_barcode(catalogue, barcode)).transpose()?,
        );
        let (record, request) = match item.as_ref().map(|item| item.record).or(new.record) {
            Some(record) => (record, None),
            None if given(&new.title).is_none() => {
                return refused("give a record, a copy's barcode, or an author and a title to request");
            }
            None => {
                let (requester, note) =
                    (Some(course.teacher.clone()), Some(format!("For the reading list of {}", course.code)));
                let details = Details { requester, note, rush: Some(true), ..Details::default() };
                let request = intake::add_within(
                    work,
                    &NewRequest {
                        author: new.author.clone(),
                        title: new.title.clone(),
                        force: new.force,
                        details,
                        ..NewRequest::default()
                    },
                )?;
                (request.record.unwrap_or(0), Some(request.id))
            }
        };
        let stored = cataloguing::own_record(work.store, record)?;
        let before: String = sql::reserved_barcodes(work.store, &course, record)?.unwrap_or_default();
        let keys = item.map(|item| format!("{before} {}", barcode_key(&item.barcode))).unwrap_or_default();
        let title = description::title(&stored.record);
        sql::put_reading(
            work.store,
            &course,
            record,
            &fold::key(&format!("{title} {}", description::author(&stored.record).unwrap_or_default())),
            keys.trim(),
        )?;
        Ok(Reading { record, title, request })
    })
}

/// Takes a title off the list, or without one removes the course.
pub fn remove(catalogue: &Catalogue, code: &str, record: Option<RecordId>, actor: &Actor) -> Result<Course> {
    Desk::run(catalogue, actor, |desk| {
        let course = get(desk.store, code)?;
        let removed = sql::delete_readings(desk.store, &course, record)?;
        match record {
            Some(record) if removed == 0 => {
                return Err(ServiceError::NotFound(format!(
                    "record #{record} on the list of {}",
                    course.code
                )));
            }
            Some(_) => {}
            None => sql::delete_course(desk.store, &course)?,
        }
        Ok(course)
    })
}
