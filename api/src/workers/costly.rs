//! Shares a few cores among costly searches. The one that has run least goes next, so a search that is merely slow
//! is not held up by those that will never end.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use carrel_store::supervision::Interruption;

use crate::state::locked;

/// How often a search that waits looks for a reason to stop.
const POLL: Duration = Duration::from_millis(50);

pub(super) type Ticket = u64;

pub(super) struct CostlyQueue {
    most_running: usize,
    most_members: usize,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    members: Vec<Member>,
    last_ticket: Ticket,
}

struct Member {
    ticket: Ticket,
    used: Duration,
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Queued,
    Running,
    /// It waits for something else.
    Aside,
}

impl CostlyQueue {
    pub(super) fn new(most_running: usize, most_members: usize) -> CostlyQueue {
        CostlyQueue { most_running, most_members, state: Mutex::default(), changed: Condvar::new() }
    }

    /// If the queue is full, the search that has run longest is stopped, which may be the caller's.
    /// `None` if none has run for longer than `protected`.
    pub(super) fn join(&self, used: Duration, protected: Duration) -> Result<Option<Ticket>, Interruption> {
        let mut state = locked(&self.state);
        if state.members.len() >= self.most_members {
            let longest = state.members.iter().map(|member| (member.used, member.ticket)).max();
            match longest.filter(|&(most, _)| most > used.max(protected)) {
                Some((_, ticket)) => state.members.retain(|member| member.ticket != ticket),
                None if used > protected => return Err(Interruption::Overloaded),
                None => return Ok(None),
            }
        }
        state.last_ticket += 1;
        let ticket = state.last_ticket;
        state.members.push(Member { ticket, used, phase: Phase::Aside });
        Ok(Some(ticket))
    }

    pub(crate) fn wait_for_slice(
        &self,
        ticket: Ticket,
        used: Duration,
        reason_to_stop: impl Fn() -> Result<(), Interruption>,
    ) -> Result<(), Interruption> {
        let mut state = locked(&self.state);
        let own = state.member(ticket).ok_or(Interruption::Overloaded)?;
        (own.used, own.phase) = (used, Phase::Queued);
        self.changed.notify_all();
        loop {
            let is_ahead = |other: &&Member| match other.phase {
                Phase::Queued => (other.used, other.ticket) < (used, ticket),
                phase => phase == Phase::Running,
            };
            let has_permit = state.members.iter().filter(is_ahead).count() < self.most_running;
            let own = state.member(ticket).ok_or(Interruption::Overloaded)?;
            if has_permit {
                own.phase = Phase::Running;
                return Ok(());
            }
            state = self.changed.wait_timeout(state, POLL).unwrap_or_else(PoisonError::into_inner).0;
            reason_to_stop()?;
        }
    }

    pub(crate) fn step_aside(&self, ticket: Ticket) {
        locked(&self.state).member(ticket).into_iter().for_each(|own| own.phase = Phase::Aside);
        self.changed.notify_all();
    }

    pub(crate) fn leave(&self, ticket: Ticket) {
        locked(&self.state).members.retain(|member| member.ticket != ticket);
        self.changed.notify_all();
    }
}

impl State {
    fn member(&mut self, ticket: Ticket) -> Option<&mut Member> {
        self.members.iter_mut().find(|member| member.ticket == ticket)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_queue_stops_the_search_that_has_run_longest_unless_all_are_young() {
        let (queue, seconds) = (CostlyQueue::new(1, 2), Duration::from_secs);
        let [young, old] = [1, 9].map(|used| queue.join(seconds(used), seconds(5)).unwrap().unwrap());
        assert_eq!(queue.join(seconds(10), seconds(5)), Err(Interruption::Overloaded));
        let newcomer = queue.join(seconds(2), seconds(5)).unwrap().unwrap();
        assert_eq!(queue.wait_for_slice(old, seconds(9), || Ok(())), Err(Interruption::Overloaded));
        assert_eq!(queue.join(seconds(3), seconds(5)), Ok(None));
        assert_eq!(queue.wait_for_slice(young, seconds(1), || Ok(())), Ok(()));
        let gives_up = || Err(Interruption::Abandoned);
        assert_eq!(queue.wait_for_slice(newcomer, seconds(2), gives_up), Err(Interruption::Abandoned));
    }
}
