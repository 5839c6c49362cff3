//! Answers the requests of one connection.

use std::rc::Rc;

use axum::http::StatusCode;
use carrel_config::{Profile, settings};
use carrel_query::protocols::{ProtocolError, Refusal, ResultSet, cql, type1};
use carrel_query::{Catalogue, QueryError};
use carrel_z3950::{
    Charset, CloseReason, Condition, Diagnostic, Init, Options, Present, Query, Records, Request, Response,
    Scan, ScanTerm, Search, Sort,
};

use super::super::database::{self, Credentials, Database};
use super::super::sru::MOST_TERMS;
use super::retrieval::Terms;
use super::sets::{Set, Sets};
use crate::Failure;
use crate::rate_limiter::Client;
use crate::state::App;

const LARGEST_MESSAGE: usize = 4 << 20;
const SERVICES: u32 = Options::SEARCH_AND_PRESENT
    | Options::DELETE
    | Options::SCAN
    | Options::SORT
    | Options::NAMED_SETS
    | Options::NEGOTIATION;

pub(super) struct Session {
    app: App,
    client: Client,
    has_left: Rc<dyn Fn() -> bool>,
    /// `None` until Init.
    terms: Option<Terms>,
    /// Checked only when `copy` is asked for, since clients send made-up ones to public servers.
    credentials: Option<Credentials>,
    is_staff: bool,
    sets: Sets,
}

/// Whatever goes wrong, the client is told in a diagnostic.
pub(super) struct Trouble(Diagnostic);

/// What the terms and set names of a query mean.
struct Operands<'a> {
    profile: &'static Profile,
    terms: Terms,
    sets: &'a Sets,
    database: Database,
}

impl Session {
    pub(super) fn new(app: App, client: Client, has_left: Rc<dyn Fn() -> bool>) -> Session {
        Session {
            app,
            client,
            has_left,
            terms: None,
            credentials: None,
            is_staff: false,
            sets: Sets::default(),
        }
    }

    pub(super) async fn answer(&mut self, request: Request) -> Option<Response> {
        let broken = |cause: &str| Response::Close(CloseReason::ProtocolError, cause.to_owned());
        let told = |Trouble(diagnostic)| diagnostic;
        Some(match (request, self.terms) {
            (Request::Close, _) => Response::Close(CloseReason::Finished, String::new()),
            (Request::Init(init), _) => Response::Init(self.start(init)),
            (_, None) => broken("the first message must be Init"),
            (Request::Other, _) => broken("this service is not offered"),
            (Request::Trigger, _) => return None,
            (Request::Search(search), Some(terms)) => {
                Response::Search(self.search(search, terms).await.map_err(told))
            }
            (Request::Present(present), Some(terms)) => {
                Response::Present(self.present(present, terms).await.map_err(told))
            }
            (Request::Scan(scan), Some(terms)) => Response::Scan(self.scan(scan, terms).await.map_err(told)),
            (Request::Sort(sort), _) => Response::Sort(self.sort(sort).await.map_err(told)),
            (Request::Delete(None), _) => {
                self.sets = Sets::default();
                Response::Delete(None)
            }
            (Request::Delete(Some(names)), _) => Response::Delete(Some(
                names.into_iter().map(|name| (name.clone(), self.sets.remove(&name))).collect(),
            )),
        })
    }

    fn start(&mut self, asked: Init) -> Init {
        let is_marc8 = match asked.charset {
            Some(Charset::Other) | None => self.app.settings.z3950.charset == settings::Charset::Marc8,
            Some(charset) => charset == Charset::Marc8,
        };
        // Some clients ask for 0 and mean any size.
        let bounded = |size: usize| if size == 0 { LARGEST_MESSAGE } else { size.min(LARGEST_MESSAGE) };
        let (message_size, record_size) =
            (bounded(asked.message_size), bounded(asked.record_size.max(asked.message_size)));
        *self = Session {
            terms: Some(Terms { is_marc8, message_size, record_size }),
            credentials: asked.credentials,
            ..Session::new(self.app.clone(), self.client, Rc::clone(&self.has_left))
        };
        Init {
            versions: asked.versions & 0b111,
            options: asked.options & SERVICES,
            message_size,
            record_size,
            credentials: None,
            charset: asked.charset,
        }
    }

    /// The two public files together are `Default`. `copy` stands alone.
    async fn database(&mut self, names: &[String]) -> Result<Database, Trouble> {
        let named = names.iter().map(|name| {
            Database::named(name, &self.app.settings).ok_or_else(|| Condition::NO_SUCH_DATABASE.with(name))
        });
        let database = joined(&named.collect::<Result<Vec<_>, _>>()?)?;
        if database.needs_staff() && !self.is_staff {
            let admitted = database::admit(&self.app, self.client, self.credentials.clone()).await;
            admitted.map_err(|failure| Condition::ACCESS_DENIED.with(failure.error))?;
            self.is_staff = true;
        }
        Ok(database)
    }

    async fn work<T>(
        &self,
        database: Database,
        job: impl FnOnce(&Catalogue) -> Result<T, Trouble>,
    ) -> Result<T, Trouble> {
        let pool = if database.needs_staff() { &self.app.staff } else { &self.app.patrons };
        pool.run_here(Rc::clone(&self.has_left), |catalogue| Ok(job(catalogue))).await?
    }

    async fn search(
        &mut self,
        search: Search,
        terms: Terms,
    ) -> Result<(usize, Option<Result<Records, Diagnostic>>), Trouble> {
        Sets::check_name(&search.set)?;
        if !search.replaces && self.sets.get(&search.set).is_ok() {
            return Err(Condition::SET_EXISTS.with(&search.set).into());
        }
        let request = self.database(&search.databases).await.and_then(|database| {
            let operands = Operands { profile: self.app.profile(), terms, sets: &self.sets, database };
            Ok(match &search.query {
                Query::Rpn(query) => (database, type1::query(query, &operands)?),
                Query::Cql(text) => (database, cql::query(operands.profile, &terms.decode(text))?),
            })
        });
        // Even a search that fails ends the set that had its name.
        self.sets.remove(&search.set);
        let ((database, request), name) = (request?, search.set.clone());
        let (set, records) = self
            .work(database, move |catalogue| {
                let set = Set { records: catalogue.result_set(request, database.file)?, database };
                let total = set.records.ids().len();
                let (count, form) = match total as i64 {
                    small if small <= search.small_bound => (total, &search.small),
                    large if large >= search.large_bound => (0, &search.medium),
                    _ => (total.min(search.medium_number.try_into().unwrap_or(0)), &search.medium),
                };
                let records = (count > 0)
                    .then(|| terms.records(catalogue, &set, 0, count, form).map_err(|trouble| trouble.0));
                Ok((set, records))
            })
            .await?;
        let total = set.records.ids().len();
        self.sets.put(name, set);
        Ok((total, records))
    }

    /// A range that only ends past the set is cut, as many clients ask for a fixed number.
    async fn present(&self, present: Present, terms: Terms) -> Result<Records, Trouble> {
        let set = self.sets.get(&present.set)?.clone();
        let total = set.records.ids().len();
        if present.has_further_ranges {
            return Err(Condition::ADDITIONAL_RANGES.with("").into());
        }
        let skipped = usize::try_from(present.start)
            .ok()
            .and_then(|start| start.checked_sub(1))
            .filter(|&skipped| skipped < total);
        let range = skipped.zip(usize::try_from(present.count).ok());
        let (skipped, count) = range.ok_or_else(|| Condition::PRESENT_OUT_OF_RANGE.with(present.start))?;
        self.work(set.database, move |catalogue| {
            terms.records(catalogue, &set, skipped, count.min(total - skipped), &present.retrieval)
        })
        .await
    }

    async fn scan(&mut self, scan: Scan, terms: Terms) -> Result<(Vec<ScanTerm>, usize, usize), Trouble> {
        let database = self.database(&scan.databases).await?;
        let start = type1::scan_start(
            &scan.term?,
            &Operands { profile: self.app.profile(), terms, sets: &Sets::default(), database },
        )?;
        let (count, position) = match (usize::try_from(scan.count), usize::try_from(scan.position)) {
            _ if scan.step != 0 => Err(Condition::STEP_SIZE.with(scan.step)),
            (Err(_), _) => Err(Condition::MALFORMED_SCAN.with(scan.count)),
            (Ok(count), _) if count > MOST_TERMS => Err(Condition::TOO_MANY_TERMS.with(MOST_TERMS)),
            (Ok(count), Ok(position)) if position <= count + 1 => Ok((count, position)),
            _ => Err(Condition::POSITION_IN_RESPONSE.with(scan.position)),
        }?;
        let (found, position) = self
            .work(database, move |catalogue| Ok(catalogue.scan(&start, database.file, position, count)?))
            .await?;
        let found = found.iter().map(|one| ScanTerm {
            term: terms.encode(&one.term),
            shown: terms.encode(&one.shown),
            records: one.records,
        });
        Ok((found.collect(), position, count))
    }

    async fn sort(&mut self, sort: Sort) -> Result<(), Trouble> {
        Sets::check_name(&sort.output)?;
        if sort.inputs.is_empty() || sort.output.is_empty() {
            return Err(Condition::NO_SET_TO_SORT.with("").into());
        }
        let inputs =
            sort.inputs.iter().map(|name| self.sets.get(name).cloned()).collect::<Result<Vec<_>, _>>()?;
        let database = joined(&inputs.iter().map(|set| set.database).collect::<Vec<_>>())?;
        let keys = sort
            .keys
            .into_iter()
            .map(|key| Ok(type1::sort_key(self.app.profile(), &key?)?))
            .collect::<Result<Vec<_>, Trouble>>()?;
        let merged = move || ResultSet::union(inputs.iter().map(|set| &set.records));
        let records = self
            .work(database, move |catalogue| Ok(catalogue.sorted(merged(), &keys, database.file)?))
            .await?;
        self.sets.put(sort.output, Set { records, database });
        Ok(())
    }
}

fn joined(databases: &[Database]) -> Result<Database, Diagnostic> {
    match databases {
        [first, others @ ..] if others.iter().all(|other| other == first) => Ok(*first),
        _ if databases.iter().any(|database| database.needs_staff()) => {
            Err(Condition::DATABASE_COMBINATION.with("copy is searched alone"))
        }
        _ => Ok(Database::PUBLIC),
    }
}

impl type1::Context for Operands<'_> {
    fn profile(&self) -> &'static Profile {
        self.profile
    }

    fn text_of(&self, bytes: &[u8]) -> String {
        self.terms.decode(bytes)
    }

    fn set(&self, name: &str) -> Result<&ResultSet, Diagnostic> {
        let set = self.sets.get(name)?;
        let is_within = joined(&[self.database, set.database])? == self.database;
        if is_within {
            Ok(&set.records)
        } else {
            Err(Condition::DATABASE_COMBINATION.with(format!("set {name} is of another database")))
        }
    }
}

impl From<Diagnostic> for Trouble {
    fn from(diagnostic: Diagnostic) -> Trouble {
        Trouble(diagnostic)
    }
}

impl From<Refusal> for Trouble {
    fn from(refusal: Refusal) -> Trouble {
        Trouble(refusal.into())
    }
}

impl From<Failure> for Trouble {
    fn from(failure: Failure) -> Trouble {
        let is_passing = failure.status == StatusCode::SERVICE_UNAVAILABLE;
        Trouble(
            if is_passing { Condition::TEMPORARY_ERROR } else { Condition::SYSTEM_ERROR }.with(failure.error),
        )
    }
}

impl From<QueryError> for Trouble {
    fn from(fault: QueryError) -> Trouble {
        Failure::from(fault).into()
    }
}

impl From<ProtocolError> for Trouble {
    fn from(error: ProtocolError) -> Trouble {
        match error {
            ProtocolError::Refused(refusal) => refusal.into(),
            ProtocolError::Fault(fault) => fault.into(),
        }
    }
}
