//! Limits how often something may be done.

use std::hash::Hash;
use std::net::{IpAddr, Ipv6Addr};
use std::num::NonZero;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::extract::{ConnectInfo, FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use governor::Quota;
use governor::clock::{Clock, MonotonicClock};
use governor::nanos::Nanos;
use governor::state::StateStore;
use lru::LruCache;

use crate::Failure;
use crate::listener::Peer;
use crate::state::{App, locked};

/// Beyond this many, the key that has been idle longest is forgotten. A flood of keys must not shut out newcomers.
const MOST_KEYS: NonZero<usize> = NonZero::new(100_000).unwrap();

/// A rate limiter for each key. A whole share may be used at once, and comes back evenly over the period.
pub(crate) struct RateLimiter<K: Hash + Eq + Clone> {
    /// `None` for a share of 0.
    limiter: Option<governor::RateLimiter<K, States<K>, MonotonicClock>>,
    states: States<K>,
    interval: Duration,
}

/// For each key, when its whole share is back.
#[derive(Clone)]
struct States<K>(Arc<Mutex<LruCache<K, Nanos>>>);

/// The network address of whoever made a request. One IPv6 network counts as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Client(IpAddr);

impl<K: Hash + Eq + Clone> StateStore for States<K> {
    type Key = K;

    fn measure_and_replace<T, F, E>(&self, key: &K, decide: F) -> Result<T, E>
    where
        F: Fn(Option<Nanos>) -> Result<(T, Nanos), E>,
    {
        let mut states = locked(&self.0);
        let (outcome, next) = decide(states.get(key).copied())?;
        states.put(key.clone(), next);
        Ok(outcome)
    }
}

impl<K: Hash + Eq + Clone> RateLimiter<K> {
    pub(crate) fn new(share: u32, period: Duration) -> RateLimiter<K> {
        let (states, interval) =
            (States(Arc::new(Mutex::new(LruCache::sparse(MOST_KEYS)))), period / share.max(1));
        let quota = Quota::with_period(interval)
            .zip(NonZero::new(share))
            .map(|(quota, share)| quota.allow_burst(share));
        RateLimiter {
            limiter: quota.map(|quota| governor::RateLimiter::new(quota, states.clone(), MonotonicClock)),
            states,
            interval,
        }
    }

    /// Counts one more, unless the key has had its share.
    pub(crate) fn admits(&self, key: &K) -> bool {
        self.wait_for(key).is_none()
    }

    /// Takes back the last one counted.
    pub(crate) fn forgive(&self, key: &K) {
        if let Some(state) = locked(&self.states.0).get_mut(key) {
            *state = state.saturating_sub(self.interval.into());
        }
    }

    fn wait_for(&self, key: &K) -> Option<Duration> {
        let Some(limiter) = &self.limiter else { return Some(self.interval) };
        limiter.check_key(key).err().map(|refusal| refusal.wait_time_from(MonotonicClock.now()))
    }
}

pub(crate) async fn request_limiter(
    State(app): State<App>,
    client: Client,
    request: Request,
    next: Next,
) -> Response {
    match app
        .request_limiter
        .as_ref()
        .filter(|_| !client.0.is_loopback())
        .and_then(|request_limiter| request_limiter.wait_for(&client))
    {
        None => next.run(request).await,
        Some(wait) => {
            let failure = Failure::new(
                StatusCode::TOO_MANY_REQUESTS,
                "too many requests have come from here; wait a minute",
            );
            ([(header::RETRY_AFTER, wait.as_secs() + 1)], failure).into_response()
        }
    }
}

impl FromRequestParts<App> for Client {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Client, Failure> {
        let peer = parts.extensions.get::<ConnectInfo<Peer>>().map(|peer| peer.0.address.ip());
        // The proxy adds its own peer at the end. What stands before that, the client wrote.
        let header =
            parts.headers.get_all("x-forwarded-for").iter().next_back().filter(|_| app.settings.behind_proxy);
        let forwarded =
            header.and_then(|header| header.to_str().ok()?.rsplit(',').next()?.trim().parse().ok());
        forwarded.or(peer).map(Client::at).ok_or_else(|| Failure::fault("a request came from no address"))
    }
}

impl Client {
    pub(crate) fn at(address: IpAddr) -> Client {
        match address.to_canonical() {
            IpAddr::V6(address) if !address.is_loopback() => {
                Client(Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into())
            }
            address => Client(address),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_has_its_share_however_many_others_there_are() {
        let throttle = RateLimiter::new(2, Duration::from_secs(24 * 60 * 60));
        assert_eq!([0, 0, 0, 1].map(|key| throttle.admits(&key)), [true, true, false, true]);
        throttle.forgive(&0);
        assert_eq!([0, 0].map(|key| throttle.admits(&key)), [true, false]);
        assert!((2..MOST_KEYS.get() + 9).all(|key| throttle.admits(&key)));
    }
}
