//! The weekly look at what is due.

use std::fmt;

use carrel_query::Catalogue;
use carrel_query::wording::counted;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::letters::{self, Kind, Selection};
use super::sql;
use super::{Action, Request, Stage, Step, register, steps};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Result};

/// Requests in one transaction, so that other writers get their turn.
const AT_ONCE: u64 = 500;

/// Each list has the ids of requests.
#[derive(Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Claimed {
    pub(crate) no_reply: Vec<u64>,
    pub(crate) claimed: Vec<u64>,
    /// The requests that were given up after their last claim.
    pub cancelled: Vec<u64>,
    /// Held back, and so not cancelled.
    pub(crate) to_decide: Vec<u64>,
    /// The numbers of the letters that were issued.
    pub letters: Vec<u64>,
    /// Those of them that were not mailed, for want of an address or a mail server.
    pub(crate) to_print: Vec<u64>,
}

/// Every request that it handles is then not due, so a second run finds nothing.
pub fn claim_due(catalogue: &Catalogue, actor: &Actor) -> Result<Claimed> {
    let stages: Vec<Stage> =
        Stage::all().filter(|stage| stage.is_with_vendor() || *stage == Stage::Queried).collect();
    let due = |limit: u64| {
        sql::requests_due(catalogue.store(), &stages, actor.clock.today_in(catalogue.store()), limit)
    };
    // A key would answer for each batch after the first, which would then stay due.
    let (mut done, actor) = (Claimed::default(), &actor.without_key());
    while !due(1)?.is_empty() {
        UnitOfWork::run(catalogue, actor, "claim what is due", |work| {
            handle(work, due(AT_ONCE)?, &mut done)
        })?;
    }
    Ok(done)
}

fn handle(work: &mut UnitOfWork<'_>, due: Vec<Request>, done: &mut Claimed) -> Result<()> {
    let (mut claimed, mut cancelled) = (Vec::new(), Vec::new());
    for mut request in due {
        let id = request.id;
        if request.stage == Stage::Queried {
            request.stage = Stage::NoReply;
            register::save(work, &mut request, "no vendor has answered".to_owned(), work.today, false)?;
            done.no_reply.push(id);
        } else if request.claims < work.store.settings().acquisitions.claims {
            claimed.push(id);
        } else if request.held || request.items.iter().any(|item| item.is_awaited() && item.invoice.is_some())
        {
            // What has been paid for is not given up unseen either.
            done.to_decide.push(steps::take(work, id, Action::Decide, &Step::default())?.id);
        } else {
            let places = request
                .items
                .iter()
                .zip(1..)
                .filter(|(item, _)| item.is_awaited())
                .map(|(_, place)| place)
                .collect();
            cancelled.push(steps::take(work, id, Action::Cancel, &Step { places, ..Step::default() })?.id);
        }
    }
    for (kind, requests) in [(Kind::Claim, &claimed), (Kind::Cancellation, &cancelled)]
        .into_iter()
        .filter(|(_, ids)| !ids.is_empty())
    {
        for letter in letters::write(
            work,
            kind,
            &Selection { requests: requests.clone(), send: true, ..Selection::default() },
        )? {
            done.letters.push(letter.number);
            done.to_print.extend(letter.sent_to.is_empty().then_some(letter.number));
        }
    }
    done.claimed.extend(claimed);
    done.cancelled.extend(cancelled);
    Ok(())
}

impl Claimed {
    /// Whether nothing was due.
    pub fn is_empty(&self) -> bool {
        [&self.no_reply, &self.claimed, &self.cancelled, &self.to_decide].iter().all(|ids| ids.is_empty())
    }
}

impl fmt::Display for Claimed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [no_reply, claimed, cancelled, to_decide] =
            [&self.no_reply, &self.claimed, &self.cancelled, &self.to_decide].map(Vec::len);
        write!(
            formatter,
            "Orders: {claimed} claimed, {cancelled} cancelled, {to_decide} to decide; {no_reply} without a reply to their query."
        )?;
        match &self.to_print[..] {
            [first, ..] => write!(
                formatter,
                " {} to print, from `carrel letter show {first}` on.",
                counted(self.to_print.len(), "letter")
            ),
            [] => Ok(()),
        }
    }
}
