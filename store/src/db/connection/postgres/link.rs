//! One open socket to the database, for a caller that waits.
//!
//! The blocking client of the same library cannot be called from a thread that has a tokio runtime.

use std::collections::HashMap;
use std::error::Error as _;
use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::sync::LazyLock;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use futures_executor::block_on;
use tokio::runtime::{Builder, Runtime};
use tokio_postgres::error::SqlState;
use tokio_postgres::types::ToSql;
use tokio_postgres::{Client, Error, Statement};

use super::{Address, Cell};
use crate::db::supervision;
use crate::{Result, StoreError};

const MOST_STATEMENTS: usize = 256;
const TIME_TO_SIGN_IN: Duration = Duration::from_secs(30);
/// The database gives up on a statement after this. One that is silent for longer has frozen.
pub(super) const STATEMENT_LIMIT: Duration = Duration::from_secs(30 * 60);
/// How often a caller that waits looks at its deadline.
const TICK: Duration = Duration::from_millis(50);
/// Lets the database's own time-out arrive first, which says more and keeps the connection.
const GRACE: Duration = Duration::from_millis(400);

/// By what the library's message holds, as it has no kinds of error.
const ADVICE: [(&str, &str); 2] = [
    ("password missing", "; give it in PGPASSWORD"),
    ("peer certificate", "; sslrootcert=FILE names a certificate or an authority to trust"),
];

/// Only tells when a socket is ready. The caller's thread reads and writes it.
static REACTOR: LazyLock<io::Result<Runtime>> =
    LazyLock::new(|| Builder::new_multi_thread().worker_threads(1).enable_all().build());

fn reactor() -> Result<&'static Runtime> {
    REACTOR.as_ref().map_err(|error| StoreError::Database(error.to_string()))
}

/// The client is dropped first, so that the socket has nothing left to send but its goodbye.
pub(super) struct Link {
    client: Client,
    statements: HashMap<String, Statement>,
    socket: Socket,
}

type Traffic = Pin<Box<dyn Future<Output = Result<(), Error>> + Send>>;

/// `None` once it has closed.
struct Socket(Option<Traffic>);

impl Link {
    pub(super) fn to(address: &Address) -> Result<Link> {
        let reactor = reactor()?;
        let (config, tls) = (address.config.clone(), address.tls.clone());
        let limit = TIME_TO_SIGN_IN.min(supervision::time_left());
        let connecting = reactor.spawn(async move { tokio::time::timeout(limit, config.connect(tls)).await });
        let Ok(Ok(outcome)) = block_on(tokio::task::unconstrained(connecting)) else {
            return Err(StoreError::Unreachable(format!("{address} does not answer")));
        };
        let (client, traffic) = outcome.map_err(|error| {
            let mut cause = format!("{address}: {}", causes(&error));
            for (sign, advice) in ADVICE {
                if cause.contains(sign) {
                    cause += advice;
                }
            }
            let is_full = error.code() == Some(&SqlState::TOO_MANY_CONNECTIONS);
            if is_full || is_lost(&error) {
                StoreError::Unreachable(cause)
            } else {
                StoreError::Database(cause)
            }
        })?;
        Ok(Link { statements: HashMap::new(), client, socket: Socket(Some(Box::pin(traffic))) })
    }

    /// Any number of statements without parameters.
    pub(super) fn batch(&mut self, sql: &str) -> Result<()> {
        self.socket.wait(self.client.batch_execute(sql))
    }

    pub(super) fn execute(&mut self, sql: &str, parameters: &[Cell]) -> Result<usize> {
        let statement = self.prepared(sql)?;
        self.socket.wait(self.client.execute_raw(&statement, parameters)).map(|rows| rows as usize)
    }

    pub(super) fn query(&mut self, sql: &str, parameters: &[Cell]) -> Result<Vec<Vec<Cell>>> {
        let statement = self.prepared(sql)?;
        let parameters: Vec<_> = parameters.iter().map(|cell| cell as &(dyn ToSql + Sync)).collect();
        cells_of(self.socket.wait(self.client.query(&statement, &parameters))?)
    }

    /// For a statement whose columns are not always the same.
    pub(crate) fn query_once(&mut self, sql: &str) -> Result<Vec<Vec<Cell>>> {
        cells_of(self.socket.wait(self.client.query_typed(sql, &[]))?)
    }

    fn prepared(&mut self, sql: &str) -> Result<Statement> {
        if let Some(statement) = self.statements.get(sql) {
            return Ok(statement.clone());
        }
        if self.statements.len() == MOST_STATEMENTS {
            self.statements.clear();
        }
        let statement = self.socket.wait(self.client.prepare(sql))?;
        self.statements.insert(sql.to_owned(), statement.clone());
        Ok(statement)
    }
}

fn cells_of(rows: Vec<tokio_postgres::Row>) -> Result<Vec<Vec<Cell>>> {
    rows.iter().map(|row| (0..row.len()).map(|column| Ok(row.try_get(column)?)).collect()).collect()
}

impl Socket {
    fn wait<T>(&mut self, answer: impl Future<Output = Result<T, Error>>) -> Result<T> {
        let mut answer = pin!(answer);
        let mut both = poll_fn(|context| {
            let answered = answer.as_mut().poll(context);
            if answered.is_pending()
                && let Some(Poll::Ready(ending)) =
                    self.0.as_mut().map(|traffic| traffic.as_mut().poll(context))
            {
                // Dropping it wakes the answer, which then fails.
                self.0 = None;
                ending.map_err(|error| StoreError::Unreachable(causes(&error)))?;
            }
            answered.map_err(StoreError::from)
        });
        let (started, limit) = (Instant::now(), STATEMENT_LIMIT.min(supervision::time_left()) + GRACE);
        let _timers = reactor()?.enter();
        while started.elapsed() < limit {
            // Otherwise tokio would wait for the caller's task to yield, which it cannot do here.
            match block_on(tokio::task::unconstrained(tokio::time::timeout(TICK, &mut both))) {
                Ok(answer) => return answer,
                Err(_) => supervision::will_wait(),
            }
        }
        Err(StoreError::Unreachable("the database does not answer in time".to_owned()))
    }
}

impl Drop for Socket {
    fn drop(&mut self) {
        if let Some(traffic) = &mut self.0 {
            let _ = traffic.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        }
    }
}

/// Whether the connection has gone, or could not be made, for a cause that may pass.
fn is_lost(error: &Error) -> bool {
    match (error.code(), error.source().and_then(|cause| cause.downcast_ref::<io::Error>())) {
        (Some(state), _) => {
            state.code().starts_with("08")
                || state.code().starts_with("57P")
                || *state == SqlState::IDLE_IN_TRANSACTION_SESSION_TIMEOUT
        }
        // A certificate that is not believed is invalid data.
        (None, Some(cause)) => cause.kind() != io::ErrorKind::InvalidData,
        (None, None) => error.is_closed(),
    }
}

/// The database's details are left out, as they may quote what a patron typed.
pub(super) fn causes(error: &Error) -> String {
    match (error.as_db_error(), error.source()) {
        (Some(refusal), _) => refusal.message().to_owned(),
        (None, Some(cause)) => format!("{error}: {cause}"),
        (None, None) => error.to_string(),
    }
}

impl From<Error> for StoreError {
    fn from(error: Error) -> StoreError {
        match error.code() {
            _ if is_lost(&error) => StoreError::Unreachable(causes(&error)),
            Some(&SqlState::LOCK_NOT_AVAILABLE | &SqlState::QUERY_CANCELED) => StoreError::Busy,
            Some(&SqlState::DISK_FULL) => StoreError::Full,
            Some(&SqlState::DATA_CORRUPTED | &SqlState::INDEX_CORRUPTED) => {
                StoreError::Damaged(causes(&error))
            }
            Some(&SqlState::PROGRAM_LIMIT_EXCEEDED) => StoreError::Database(format!(
                "a name, code or heading is too long for PostgreSQL: {}",
                causes(&error)
            )),
            Some(&SqlState::DUPLICATE_TABLE) => {
                StoreError::Database(format!("{}; give Carrel an empty database or schema", causes(&error)))
            }
            Some(&SqlState::INSUFFICIENT_PRIVILEGE) => StoreError::Database(format!(
                "{}; Carrel's user must own its database or schema",
                causes(&error)
            )),
            _ => StoreError::Database(causes(&error)),
        }
    }
}
