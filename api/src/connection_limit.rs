//! Bounds the open connections, and keeps some for clients that have few.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::rate_limiter::Client;
use crate::state::locked;

/// The last quarter is only for clients with fewer than this.
const FEW: usize = 8;

pub(crate) struct ConnectionLimit {
    most: usize,
    /// In all, and by client.
    open: Mutex<(usize, HashMap<Client, usize>)>,
}

pub(crate) struct Admission(Arc<ConnectionLimit>, Client);

impl ConnectionLimit {
    pub(crate) fn new(most: usize) -> Arc<ConnectionLimit> {
        Arc::new(ConnectionLimit { most, open: Mutex::default() })
    }

    pub(crate) fn admit(self: &Arc<ConnectionLimit>, client: Client) -> Option<Admission> {
        let (all, by_client) = &mut *locked(&self.open);
        let has_few = by_client.get(&client).is_none_or(|&own| own < FEW);
        (*all < if has_few { self.most } else { self.most - self.most / 4 }).then(|| {
            *all += 1;
            *by_client.entry(client).or_default() += 1;
            Admission(Arc::clone(self), client)
        })
    }
}

impl Drop for Admission {
    fn drop(&mut self) {
        let (all, by_client) = &mut *locked(&self.0.open);
        *all -= 1;
        if let Some(own @ 2..) = by_client.remove(&self.1) {
            by_client.insert(self.1, own - 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_client_cannot_take_every_connection() {
        let (limit, client) = (ConnectionLimit::new(100), |last: u8| Client::at([10, 0, 0, last].into()));
        let mut taken: Vec<Admission> = std::iter::from_fn(|| limit.admit(client(1))).collect();
        assert_eq!(taken.len(), 75);
        assert!(limit.admit(client(2)).is_some());
        taken.pop();
        assert!(limit.admit(client(1)).is_some());
    }
}
