//! Slows the guessing of passwords, without letting one client lock out another.

use std::num::NonZero;
use std::sync::Mutex;
use std::time::Duration;

use axum::http::StatusCode;
use lru::LruCache;

use crate::Failure;
use crate::rate_limiter::{Client, RateLimiter};
use crate::state::locked;

const PERIOD: Duration = Duration::from_secs(15 * 60);
/// Failures in one period. No client can use up a name's share alone.
const OF_A_NAME_AT_A_CLIENT: u32 = 5;
const OF_A_CLIENT: u32 = 20;
const OF_A_NAME: u32 = 50;
const PAIRS_REMEMBERED: NonZero<usize> = NonZero::new(10_000).unwrap();

/// Staff have one and patrons another, as they may share an address.
pub(crate) struct SignInLimits {
    by_pair: RateLimiter<(String, Client)>,
    by_client: RateLimiter<Client>,
    by_name: RateLimiter<String>,
    /// Whoever has signed in from an address is not held to others' failures there.
    trusted: Mutex<LruCache<(String, Client), ()>>,
}

impl Default for SignInLimits {
    fn default() -> SignInLimits {
        SignInLimits {
            by_pair: RateLimiter::new(OF_A_NAME_AT_A_CLIENT, PERIOD),
            by_client: RateLimiter::new(OF_A_CLIENT, PERIOD),
            by_name: RateLimiter::new(OF_A_NAME, PERIOD),
            trusted: Mutex::new(LruCache::sparse(PAIRS_REMEMBERED)),
        }
    }
}

impl SignInLimits {
    /// An attempt is counted before it is tried, so that many at once cannot slip through.
    pub(crate) fn attempt<T>(
        &self,
        client: Client,
        name: &str,
        check: impl FnOnce() -> carrel_services::Result<T>,
    ) -> Result<T, Failure> {
        // A hash, since a name may be as long as a request.
        let pair = (carrel_services::accounts::digest(name), client);
        let is_trusted = locked(&self.trusted).get(&pair).is_some();
        if !((is_trusted || self.by_client.admits(&client))
            && self.by_pair.admits(&pair)
            && (is_trusted || self.by_name.admits(&pair.0)))
        {
            let reason = "there have been too many attempts; wait a quarter of an hour";
            return Err(Failure::new(StatusCode::TOO_MANY_REQUESTS, reason));
        }
        let outcome = match check() {
            Err(refusal) if !refusal.is_fault() => {
                return Err(Failure::new(StatusCode::FORBIDDEN, refusal.to_string()));
            }
            outcome => outcome,
        };
        self.by_pair.forgive(&pair);
        if !is_trusted {
            self.by_client.forgive(&client);
            self.by_name.forgive(&pair.0);
        }
        Ok(outcome.inspect(|_| _ = locked(&self.trusted).put(pair, ()))?)
    }
}
