//! One unit of work of acquisitions or circulation: all of it is kept, once, or none of it.

use std::cell::RefCell;

use carrel_query::Catalogue;
use carrel_store::{
    Column, Connection, Counts, Row, Stamp, Store, StoreError, Writer, verified, with_checksum,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::common::idempotency::run_once;
use crate::common::input::refused;
use crate::{Clock, Day, Result, finish};

/// Who acts, and when.
#[derive(Clone)]
pub struct Actor {
    /// What the changes are recorded with.
    pub stamp: Stamp,
    /// What day it is taken to be.
    pub clock: Clock,
    /// Work that comes again with the same key gets the first one's answer, and changes nothing.
    pub idempotency_key: Option<String>,
}

pub(crate) struct UnitOfWork<'a> {
    pub catalogue: &'a Catalogue,
    pub store: &'a Store,
    pub sql: &'a Connection,
    pub writer: Writer<'a>,
    pub actor: &'a Actor,
    pub today: Day,
    /// What stands against the work and could be overridden. They are gathered, so that a refusal names them all.
    pub objections: RefCell<Vec<String>>,
}

/// A column that holds JSON.
pub(crate) struct Json<T>(pub T);

impl Actor {
    /// Without an idempotency key.
    pub fn named(operator: &str, clock: Clock) -> Actor {
        Actor { stamp: clock.stamp_of(operator), clock, idempotency_key: None }
    }

    /// For work whose answer must not be kept, or that takes several transactions.
    pub(crate) fn without_key(&self) -> Actor {
        Actor { idempotency_key: None, ..self.clone() }
    }
}

impl<'a> UnitOfWork<'a> {
    /// Nothing is kept unless it is done through [`Work::run`].
    pub(crate) fn begin(
        catalogue: &'a Catalogue,
        actor: &'a Actor,
        description: &str,
    ) -> Result<UnitOfWork<'a>> {
        let store = catalogue.store();
        let writer = store.start_unlisted_change_set(&actor.stamp, description)?;
        Ok(UnitOfWork {
            catalogue,
            store,
            sql: store.sql(),
            writer,
            actor,
            today: actor.clock.today_in(store),
            objections: RefCell::default(),
        })
    }

    pub(crate) fn unless_objected<T>(&self, answer: T) -> Result<T> {
        let objections = self.objections.take();
        if objections.is_empty() {
            Ok(answer)
        } else {
            refused(format!("{}; override it to go on", objections.join("; ")))
        }
    }

    pub(crate) fn run<T: Serialize + DeserializeOwned>(
        catalogue: &Catalogue,
        actor: &Actor,
        description: &str,
        job: impl FnOnce(&mut UnitOfWork<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut work = UnitOfWork::begin(catalogue, actor, description)?;
        let answer = run_once(work.sql, actor, description, || {
            job(&mut work).and_then(|answer| work.unless_objected(answer))
        })?;
        finish(work.store, work.writer, Counts::default()).map(|_| answer)
    }
}

pub(crate) fn json(value: &impl Serialize) -> String {
    // Only a map whose keys are no strings could fail, and none is stored.
    with_checksum(&serde_json::to_string(value).unwrap_or_default())
}

impl<T: DeserializeOwned> Column for Json<T> {
    fn read(row: &Row<'_>, column: usize) -> carrel_store::Result<Json<T>> {
        serde_json::from_str(verified(row.text(column)?)?)
            .map(Json)
            .map_err(|error| StoreError::Damaged(format!("a row cannot be read: {error}")))
    }
}

/// Reads a row whose first column is JSON.
pub(crate) fn document<T: DeserializeOwned>(row: Row<'_>) -> carrel_store::Result<T> {
    row.get(0).map(|Json(value)| value)
}
