//! A connection that outlives its socket: it is made again wherever that can lose or repeat nothing.

use std::time::{Duration, Instant};

use super::link::{Link, STATEMENT_LIMIT};
use super::{Address, Cell, lock_key};
use crate::db::connection::LOCK_WAIT;
use crate::db::supervision;
use crate::{Result, StoreError};

/// Long enough for a quick restart of the database to fail no request.
const PATIENCE: Duration = Duration::from_secs(3);
const RETRY_PAUSE: Duration = Duration::from_millis(100);
/// The database ends a writer that is silent for this long, so that a frozen node does not keep the others from writing.
const WRITERS_SILENCE: Duration = Duration::from_secs(30);
/// How many rows one statement inserts. Each size is prepared once.
const BATCH_SIZES: [usize; 4] = [256, 32, 4, 1];

/// The statements are written for indexes and nested loops, and a plan that was made for an empty table
/// would be kept while a load fills it. Keep-alives free the locks of a machine that has vanished.
/// The server's idle time-outs would end a harvest that waits for its source, or an export that waits for its reader.
const PREPARATION: &str = "
    SET enable_seqscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off; SET jit = off;
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 4;
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off';
    SELECT set_config(name, '0', false) FROM pg_settings
    WHERE name IN ('idle_session_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')";

pub(super) struct Session {
    address: Address,
    link: Option<Link>,
    state: State,
    /// How many it holds. They would be gone from a new link.
    pub(crate) locks: usize,
    /// How many are open.
    pub(crate) cursors: usize,
    pub has_just_connected: bool,
    waiting: Vec<Rows>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    InTransaction,
    /// PostgreSQL would answer a commit of this with a rollback, and no error.
    Failed,
}

/// Rows that have not been sent yet.
struct Rows {
    insert: String,
    width: usize,
    cells: Vec<Cell>,
}

impl Session {
    pub(super) fn at(address: Address) -> Session {
        Session {
            address,
            link: None,
            state: State::Idle,
            locks: 0,
            cursors: 0,
            has_just_connected: false,
            waiting: Vec::new(),
        }
    }

    pub(crate) fn is_in_transaction(&self) -> bool {
        self.state != State::Idle
    }

    /// Outside a transaction, `step` is tried again on a new link, and so must be safe to repeat.
    pub(super) fn run<T>(&mut self, step: impl Fn(&mut Link) -> Result<T>) -> Result<T> {
        let started = Instant::now();
        loop {
            let outcome = self.attempt(&step);
            let is_lost = matches!(outcome, Err(StoreError::Unreachable(_)));
            let had_link = self.link.take_if(|_| is_lost).is_some();
            if outcome.is_err() && self.is_in_transaction() {
                self.state = State::Failed;
            }
            if !is_lost
                || !self.may_link_anew()
                || started.elapsed() > PATIENCE
                || supervision::time_left().is_zero()
            {
                return outcome;
            }
            if !had_link {
                // Requests that have queued behind others do not each wait anew.
                if self.address.silent_since().get_or_insert(started).elapsed() > PATIENCE {
                    return outcome;
                }
                std::thread::sleep(RETRY_PAUSE);
            }
        }
    }

    fn may_link_anew(&self) -> bool {
        self.state == State::Idle && self.locks == 0
    }

    fn attempt<T>(&mut self, step: impl Fn(&mut Link) -> Result<T>) -> Result<T> {
        if self.link.is_none() && self.may_link_anew() {
            self.link = Some(prepared_link(&self.address)?);
            self.has_just_connected = true;
            *self.address.silent_since() = None;
        }
        let link =
            self.link.as_mut().ok_or_else(|| StoreError::Unreachable("the connection broke".to_owned()))?;
        if self.state == State::Failed {
            return Err(StoreError::Database("an earlier step of this work failed".to_owned()));
        }
        self.waiting.drain(..).try_for_each(|rows| rows.send(link))?;
        step(link)
    }

    pub(crate) fn insert_soon(
        &mut self,
        insert: &str,
        row: impl ExactSizeIterator<Item = Cell>,
    ) -> Result<()> {
        let place = self.waiting.iter().position(|rows| rows.insert == insert).unwrap_or_else(|| {
            self.waiting.push(Rows { insert: insert.to_owned(), width: row.len(), cells: Vec::new() });
            self.waiting.len() - 1
        });
        let rows = &mut self.waiting[place];
        rows.cells.extend(row);
        if rows.cells.len() < rows.width * BATCH_SIZES[0] {
            return Ok(());
        }
        let (full, others) = (self.waiting.remove(place), std::mem::take(&mut self.waiting));
        self.run(|link| full.send(link))?;
        self.waiting = others;
        Ok(())
    }

    /// Each statement sees all that was committed before it, and nobody else commits until this ends.
    pub(super) fn begin_write(&mut self) -> Result<()> {
        self.begin(&format!(
            "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = {};
             SET LOCAL lock_timeout = {}; SELECT pg_advisory_xact_lock({})",
            WRITERS_SILENCE.as_millis(),
            LOCK_WAIT.min(supervision::time_left()).as_millis().max(1),
            lock_key("writer")
        ))
        .inspect(|()| supervision::mark_written())
    }

    pub(super) fn begin(&mut self, sql: &str) -> Result<()> {
        if self.is_in_transaction() {
            return Err(StoreError::Database("a transaction was begun within another".to_owned()));
        }
        self.run(|link| link.batch(sql)).inspect_err(|_| self.roll_back())?;
        self.state = State::InTransaction;
        Ok(())
    }

    pub(super) fn commit(&mut self) -> Result<()> {
        self.run(|link| {
            link.batch("COMMIT").map_err(|error| match error {
                StoreError::Unreachable(cause) => {
                    StoreError::Unreachable(format!("{cause}; the last change may or may not have been kept"))
                }
                other => other,
            })
        })?;
        self.state = State::Idle;
        Ok(())
    }

    pub(crate) fn roll_back(&mut self) {
        self.waiting.clear();
        self.state = State::Idle;
        self.or_hang_up("ROLLBACK");
    }

    /// For letting go of something, which closing the socket does too.
    pub(crate) fn or_hang_up(&mut self, sql: &str) {
        self.link.take_if(|link| link.batch(sql).is_err());
    }
}

fn prepared_link(address: &Address) -> Result<Link> {
    let mut link = Link::to(address)?;
    for (condition, need) in [
        (
            "current_schema() IS NOT NULL",
            "has no schema of the search_path that this user may use; make it with CREATE SCHEMA",
        ),
        ("current_setting('server_encoding') IN ('UTF8', 'SQL_ASCII')", "needs the encoding UTF8"),
    ] {
        if link.query_once(&format!("SELECT 1 WHERE {condition}"))?.is_empty() {
            return Err(StoreError::Database(format!("{address} {need}")));
        }
    }
    let [statement, lock] = [STATEMENT_LIMIT, LOCK_WAIT].map(|limit| limit.as_millis());
    link.batch(&format!("SET statement_timeout = {statement}; SET lock_timeout = {lock}; {PREPARATION}; SELECT pg_advisory_lock_shared({})", lock_key("presence")))?;
    Ok(link)
}

impl Rows {
    fn send(&self, link: &mut Link) -> Result<()> {
        let mut rest = &self.cells[..];
        for size in BATCH_SIZES {
            let batches = rest.chunks_exact(size * self.width);
            rest = batches.remainder();
            for batch in batches {
                link.execute(&self.statement_for(size), batch)?;
            }
        }
        Ok(())
    }

    fn statement_for(&self, rows: usize) -> String {
        let row = |row: usize| {
            let numbers = (1..=self.width).map(|column| format!("${}", row * self.width + column));
            format!(", ({})", numbers.collect::<Vec<_>>().join(", "))
        };
        (1..rows).fold(self.insert.clone(), |sql, number| sql + &row(number))
    }
}
