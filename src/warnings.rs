//! Tells the user, once each, of the faults that a command has gone on in spite of.

use std::collections::HashSet;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use carrel_store::Warning;

use crate::output;

static TOLD: LazyLock<Mutex<HashSet<Warning>>> = LazyLock::new(Mutex::default);

pub(crate) fn tell(warning: &Warning) {
    if told().insert(warning.clone()) {
        output::tell(format_args!("warning: {warning}"));
    }
}

/// For a server, whose log has the index's faults already.
pub(crate) fn log(warning: &Warning) {
    if matches!(warning, Warning::DamagedRecord(_)) && told().insert(warning.clone()) {
        tracing::error!("{warning}");
    }
}

pub(crate) fn has_left_out_records() -> bool {
    told().iter().any(|warning| matches!(warning, Warning::DamagedRecord(_)))
}

fn told() -> MutexGuard<'static, HashSet<Warning>> {
    TOLD.lock().unwrap_or_else(PoisonError::into_inner)
}
